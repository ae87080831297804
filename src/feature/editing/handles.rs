//! A feature's handles in space, and the values that a mouse ray gives them.

use super::field::Field;
use crate::feature::class::{Handle, HandleKind, ParamKind};
use crate::feature::locus::LocusKind;
use crate::feature::model::{Feature, Model, Source};
use crate::feature::placement::{Placer, place};
use crate::feature::rounding::tidy;
use crate::feature::violation::{Kind, Refusal, Violation, suggest};
use crate::geometry::{Frame, Vec3, tolerance};

/// The change of a parameter from which a handle's motion is measured.
const NUDGE: f64 = 1.0 / 1024.0;

/// A handle that moves less than this for each unit of its parameter stands still.
const STILL: f64 = 1e-4;

/// A ray within this sine of a handle's line or plane says nothing about the place on it.
const GRAZING: f64 = 0.02;

/// One parameter of a placed handle.
#[derive(Clone, Debug)]
pub struct Drive {
    pub param: usize,
    pub value: f64,
    /// How the handle moves for each unit of the parameter. An angular handle turns about this
    /// vector, by as many degrees as it is long.
    pub motion: Vec3,
}

#[derive(Clone, Debug)]
pub struct PlacedHandle {
    pub name: String,
    pub kind: HandleKind,
    pub at: Vec3,
    /// The point that an angular handle turns about.
    pub pivot: Vec3,
    pub drives: Vec<Drive>,
}

impl HandleKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Linear => "linear",
            Self::Angular => "angular",
            Self::Planar => "planar",
            Self::Slider => "slider",
        }
    }
}

impl PlacedHandle {
    /// The values that bring the handle nearest to a ray, unless the ray only grazes its line or
    /// plane. Of an angle's many values, the one nearest to `current` is taken.
    pub fn aim(&self, origin: Vec3, direction: Vec3, current: &[f64]) -> Option<Vec<f64>> {
        let ray = direction.try_normalize()?;
        let first = self.drives.first()?;
        let across = |vector: Vec3| vector - ray * vector.dot(ray);
        let on_line = |motion: Vec3| {
            let seen = across(motion);
            (seen.length() > GRAZING * motion.length())
                .then(|| (origin - self.at).dot(seen) / seen.length_squared())
        };
        let on_plane = |normal: Vec3| {
            let slope = ray.dot(normal);
            (slope.abs() > GRAZING).then(|| origin + ray * (self.at - origin).dot(normal) / slope)
        };
        let changes = match (self.kind, &self.drives[..]) {
            (HandleKind::Planar, [a, b]) => {
                let normal = a.motion.cross(b.motion);
                let shift = on_plane(normal.try_normalize()?)? - self.at;
                let areas = [shift.cross(b.motion), a.motion.cross(shift)];
                areas.map(|area| area.dot(normal) / normal.length_squared()).into()
            }
            (HandleKind::Angular, _) => {
                let axis = first.motion.try_normalize()?;
                let rate = first.motion.length();
                let from = self.at - self.pivot;
                let to = on_plane(axis)? - self.pivot;
                let angle = from.cross(to).dot(axis).atan2(from.dot(to)).to_degrees();
                let turned = (current.first()? - first.value) * rate;
                vec![(angle + ((turned - angle) / 360.0).round() * 360.0) / rate]
            }
            // A slider moves up the screen, wherever that is seen from.
            (HandleKind::Slider, _) => {
                let up = Some(across(Vec3::Z)).filter(|up| up.length() > GRAZING);
                vec![on_line(up.unwrap_or(across(Vec3::Y)).normalize())?]
            }
            _ => vec![on_line(first.motion)?],
        };
        Some(self.drives.iter().zip(changes).map(|(drive, by)| tidy(drive.value + by)).collect())
    }
}

/// Where a handle sits in its class's coordinates, for any values of the parameters.
type Grip<'a> = Box<dyn Fn(&[f64]) -> Vec3 + 'a>;

impl Placer<'_> {
    /// The frame that the feature takes when a parameter changes a little, and that change.
    fn nudged(&self, param: usize) -> (Frame, f64) {
        let attempt = |by: f64| {
            let mut feature = self.feature.clone();
            feature.pose.values[param] += by;
            feature.sources[param] = Source::Given;
            Some((place(self.model, &feature).ok()?.pose.frame, by))
        };
        attempt(NUDGE).or_else(|| attempt(-NUDGE)).unwrap_or((self.feature.pose.frame, NUDGE))
    }

    /// How a grip moves for each unit of a parameter: within the feature, and in all.
    fn velocities(&self, grip: &Grip, param: usize) -> (Vec3, Vec3) {
        let pose = &self.feature.pose;
        let (frame, by) = self.nudged(param);
        let mut values = pose.values.clone();
        values[param] += by;
        let from = grip(&pose.values);
        let to = grip(&values);
        (pose.frame.vector(to - from) / by, (frame.point(to) - pose.frame.point(from)) / by)
    }

    /// Motions come from solving the placement, so a handle stays under the mouse whether its
    /// feature is placed by its centre or by a side.
    fn place_handle(&self, handle: &Handle, grip: &Grip) -> PlacedHandle {
        let Handle { name, kind, params, guides, .. } = handle;
        let pose = &self.feature.pose;
        let guide = |i: usize| guides.get(i).map(|line| line.eval(&pose.values).moved(&pose.frame));
        let mut at = pose.frame.point(grip(&pose.values));
        let mut pivot = at;
        let mut drives = Vec::new();
        for (i, &param) in params.iter().enumerate() {
            let value = pose.values[param];
            let (own, mut velocity) = self.velocities(grip, param);
            let datum = self
                .feature
                .placement
                .position(param)
                .and_then(|p| self.measuring_direction(p).ok());
            let motion = match (kind, datum) {
                (HandleKind::Slider, _) => Vec3::Z,
                (HandleKind::Angular, _) => {
                    // On a cylinder, a turn is about its axis.
                    let turns = self.feature.class.params[param].kind == ParamKind::Turn;
                    let support = self
                        .model
                        .round_support(self.feature)
                        .filter(|_| turns)
                        .map(|own| own.frame);
                    let own = support.unwrap_or(pose.frame);
                    let (point, axis) = guide(0)
                        .filter(|_| support.is_none())
                        .map_or((own.origin, own.z), |l| (l.point, l.direction));
                    pivot = point + axis * (at - point).dot(axis);
                    let arm = at - pivot;
                    let rate = (velocity.dot(axis.cross(arm)) / arm.length_squared()).to_degrees();
                    axis * if rate.abs() > STILL { (rate * 1e4).round() / 1e4 } else { 1.0 }
                }
                (_, Some((direction, _))) if velocity.length() < STILL => direction,
                (_, Some(_)) => velocity,
                (_, None) => {
                    if velocity.length() < STILL && own.length() > STILL {
                        // This side is held, so the handle goes to the opposite one, which moves.
                        (at, velocity) = (at - own * 2.0 * value, own * -2.0);
                    }
                    let line = guide(i).map(|line| line.direction);
                    let along = line.map_or(velocity, |line| line * velocity.dot(line));
                    if along.length() > STILL { along } else { line.unwrap_or(pose.frame.z) }
                }
            };
            drives.push(Drive { param, value, motion: motion.map(tidy) });
        }
        PlacedHandle { name: name.clone(), kind: *kind, at: at.map(tidy), pivot, drives }
    }

    /// A grip on the last face that a dimension moves, if that is a plane or a cylinder.
    fn grip_on_face(&self, param: usize) -> Option<Grip<'_>> {
        let Feature { trace, form, pose, .. } = self.feature;
        let moved = |&face: &usize| {
            trace.faces.get(face).is_some_and(|face| {
                matches!(face.equation.kind, LocusKind::Plane | LocusKind::Cylinder)
                    && face.equation.uses(param)
            })
        };
        // The faces of a cutter that only trims the shape may be anywhere.
        let is_combined = form.declared_parts > 1 && form.copies.is_empty();
        let form = if is_combined { form.as_one_body().ok()? } else { form.clone() };
        let face = form.present().filter(moved).last()?;
        let centre = pose.frame.local_point(form.face_bounds(face).centre());
        Some(Box::new(move |values| {
            let locus = trace.faces[face].equation.eval(values);
            let height = locus.direction * (centre - locus.point).dot(locus.direction);
            if locus.is_plane() {
                return centre - height;
            }
            let outwards = centre - locus.point - height;
            let radial = Some(outwards).filter(|out| out.length() > tolerance::FILE_LENGTH);
            let frame = Frame::new(locus.point, locus.direction, radial.unwrap_or(Vec3::X));
            locus.point + height + frame.x * locus.sizes[0]
        }))
    }

    /// The handle of a swept feature's parameter, on the point of its section that moves most.
    fn on_section(&self, param: usize) -> Option<PlacedHandle> {
        let own = &self.feature.form.blend_record()?.grips;
        let nudged = |by: f64| {
            let mut feature = self.feature.clone();
            feature.pose.values[param] += by;
            let record = place(self.model, &feature).ok()?.form.blend_record()?;
            let motions =
                own.iter().zip(&record.grips).map(|(&from, &to)| (from, (to - from) / by));
            // The first of those that move alike is taken, whatever the rounding.
            motions.reduce(|a, b| if b.1.length() > a.1.length() + STILL { b } else { a })
        };
        let (at, motion) =
            nudged(-NUDGE).or_else(|| nudged(NUDGE)).filter(|m| m.1.length() > STILL)?;
        let drive =
            Drive { param, value: self.feature.pose.values[param], motion: motion.map(tidy) };
        let name = self.feature.class.params[param].name.clone();
        let at = at.map(tidy);
        Some(PlacedHandle { name, kind: HandleKind::Linear, at, pivot: at, drives: vec![drive] })
    }

    /// The handle of a parameter that has none of its own in the class.
    fn implied(&self, param: usize) -> PlacedHandle {
        let Feature { class, trace, pose, .. } = self.feature;
        if let Some(handle) = self.feature.is_swept().then(|| self.on_section(param)).flatten() {
            return handle;
        }
        let fixed = |point: Vec3| -> Grip { Box::new(move |_| point) };
        let shared = trace.template.handles.iter().find(|handle| handle.params.contains(&param));
        let bounds = self.feature.bounds();
        let (kind, grip) = match (&class.params[param].kind, self.grip_on_face(param)) {
            (ParamKind::Position, _) => {
                (HandleKind::Linear, fixed(shared.map_or(Vec3::ZERO, |h| h.at.eval(&pose.values))))
            }
            (ParamKind::Turn, _) => (HandleKind::Angular, fixed(Vec3::X * bounds.diagonal() / 2.0)),
            (ParamKind::Length, Some(grip)) => (HandleKind::Linear, grip),
            _ => (HandleKind::Slider, fixed(pose.frame.local_point(bounds.centre()))),
        };
        let name = class.params[param].name.clone();
        let at = Vec3::ZERO.into();
        self.place_handle(
            &Handle { name, kind, params: vec![param], at, guides: Vec::new() },
            &grip,
        )
    }
}

impl Model {
    /// The feature with the datum that `set` would choose for each position that has none.
    fn dimensioned(&self, feature: &Feature) -> Feature {
        let mut feature = feature.clone();
        for param in feature.class.clone().of_kind(ParamKind::Position) {
            let measured = || {
                let zero = vec![(feature.class.params[param].name.clone(), Field::Number(0.0))];
                let mut with = self.filled(feature.clone(), &zero).ok()?;
                let placer = Placer { model: self, feature: &with };
                with.pose.values[param] = placer.measure(with.placement.position(param)?).ok()?;
                Some(with)
            };
            if !feature.has_value(param)
                && let Some(with) = measured()
            {
                feature = with;
            }
        }
        feature
    }

    /// The handles that a feature's class declares, then one for each other real parameter.
    pub fn handles(&self, feature: &Feature) -> Vec<PlacedHandle> {
        let feature = &self.dimensioned(feature);
        let placer = Placer { model: self, feature };
        let params = &feature.class.params;
        let declared = feature.trace.template.handles.iter();
        let mut handles: Vec<_> = declared
            .filter(|handle| {
                handle.params.iter().all(|&param| {
                    feature.has_value(param) && feature.is_derived(param) == params[param].derived
                })
            })
            .map(|handle| {
                placer.place_handle(
                    handle,
                    &(Box::new(|values: &[f64]| handle.at.eval(values)) as Grip),
                )
            })
            .collect();
        for (i, param) in params.iter().enumerate() {
            let free = param.is_real() && !feature.is_derived(i) && feature.has_value(i);
            if free && handles.iter().all(|handle| handle.name != param.name) {
                handles.push(placer.implied(i));
            }
        }
        handles
    }

    pub fn handle(&self, feature: &Feature, name: &str) -> Result<PlacedHandle, Refusal> {
        let mut handles = self.handles(feature);
        if let Some(found) = handles.iter().position(|handle| handle.name == name) {
            return Ok(handles.swap_remove(found));
        }
        let advice = match feature.class.param(name).map(|param| &feature.class.params[param]) {
            Some(param) if param.derived => "it follows from the attachments".into(),
            Some(param) if param.is_real() => format!("first set {name} = {{ face, distance }}"),
            Some(_) => "only real numbers can be dragged; change it with set".into(),
            None => suggest(name, handles.iter().map(|handle| &handle.name)),
        };
        let message = format!("{} has no handle '{name}'", feature.name);
        Err(Violation::new(Kind::Reference, message).of(&feature.name).advise(advice).into())
    }
}
