//! What a class with a profile parameter can be, read from its declaration.

use std::rc::Rc;
use std::sync::Arc;

use crate::cells::{Nature, Operation};
use crate::feature::{
    Class, Data, Equation, Expr, Feature, Pose, Role, TracedPart, TracedProfile, TracedSolid,
    solve, tidy,
};
use crate::geometry::{Frame, Profile, Vec2, tolerance};
use crate::recognition::profiles::sketch::segment::window_of;
use crate::recognition::profiles::sweep::mitre::Mitre;
use crate::recognition::profiles::sweep::motion::{Span, Sweep};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// A revolution through a whole turn.
    Turned,
    /// A prism that is open at both ends.
    Passage,
    /// A prism from an open end to a real floor.
    Pocket,
    /// A prism from an open end to where its walls end.
    Contour,
    /// A prism with neither end tied down: it runs as far as the faces that it makes.
    Straight,
    /// A revolution through part of a turn, likewise.
    Curved,
    /// A prism between two planes that parameters tilt.
    Mitred,
    /// An additive prism, which stands on its lower end unless it is a base.
    Raised,
    /// An additive revolution through a whole turn.
    Spun,
}

pub struct Mould {
    pub class: Rc<Class>,
    pub kind: Kind,
    /// The profile parameter.
    param: usize,
    axes: Frame,
    /// The levels at which the sweep starts and ends, and the faces there.
    ends: Option<([Expr; 2], [String; 2])>,
    /// The planes that cut it short at its start and its end, if it is mitred.
    mitres: Vec<Equation>,
}

/// The two planes of a polyhedron that parameters tilt, the lower first, if it trims a prism.
fn mitres(class: &Class, prism: &TracedPart, trim: &TracedPart) -> Option<Vec<Equation>> {
    let (TracedSolid::Polyhedron(planes), values) = (&trim.solid, class.defaults()) else {
        return None;
    };
    let tilts = |plane: &&Equation| (0..values.len()).any(|param| plane.direction.uses(param));
    let mut ends: Vec<Equation> =
        planes.iter().map(|plane| &plane.1).filter(tilts).cloned().collect();
    ends.sort_by_key(|plane| plane.eval(&values).direction.z > 0.0);
    (trim.operation == Operation::Keep && trim.axes == prism.axes && ends.len() == 2)
        .then_some(ends)
}

impl Mould {
    /// There is one for a class whose shape is one sweep of a profile parameter, with any open end
    /// uppermost if it is subtractive, and lowermost if it is additive.
    pub fn of(class: &Rc<Class>) -> Option<Self> {
        let adds = class.nature? == Nature::Additive;
        if !class.params.iter().any(|param| param.is_data()) {
            return None;
        }
        let trace = class.open_trace(&class.defaults()).ok()?;
        let (piece, mitres) = match &trace.template.pieces[..] {
            [piece] => (piece, Vec::new()),
            [piece @ TracedPart { solid: TracedSolid::Prism { .. }, .. }, trim] if !adds => {
                (piece, mitres(class, piece, trim)?)
            }
            _ => return None,
        };
        let (kind, param, ends) = match &piece.solid {
            TracedSolid::Prism { outline: TracedProfile::Param(param), z, caps } => {
                let kind = match caps.each_ref().map(|cap| class.role(cap)) {
                    _ if !mitres.is_empty() => Kind::Mitred,
                    [_, top] if adds && top.is_open() => return None,
                    _ if adds => Kind::Raised,
                    [Role::Any, Role::Any] => Kind::Straight,
                    [_, top] if !top.is_open() => return None,
                    [Role::Any, _] => Kind::Contour,
                    [floor, _] if floor.is_open() => Kind::Passage,
                    _ => Kind::Pocket,
                };
                (kind, param, Some((z.clone(), caps.clone())))
            }
            TracedSolid::Revolution { outline: TracedProfile::Param(param), sweep, caps } => {
                let kind = match (adds, sweep) {
                    (true, Some(_)) => return None,
                    (true, None) => Kind::Spun,
                    (false, Some(_)) => Kind::Curved,
                    (false, None) => Kind::Turned,
                };
                (kind, param, sweep.clone().map(|sweep| (sweep, caps.clone())))
            }
            _ => return None,
        };
        let axes = piece.axes.eval(&class.defaults());
        Some(Self { class: class.clone(), kind, param: *param, axes, ends, mitres })
    }

    /// An instance's faces at the start and at the end of its sweep.
    pub fn caps(&self, feature: &Feature) -> [Option<usize>; 2] {
        [0, 1].map(|end| self.ends.as_ref().and_then(|ends| feature.form.face(&ends.1[end])))
    }

    /// Values that give the sweep a length, in which it is linear, and the level at which it starts.
    fn values(&self, length: f64) -> Option<(Vec<f64>, f64)> {
        let mut values = self.class.defaults();
        let Some(([from, to], _)) = &self.ends else { return Some((values, 0.0)) };
        let gap = |values: &[f64]| to.eval(values) - from.eval(values);
        let param = (0..values.len()).find(|&param| from.uses(param) || to.uses(param))?;
        values[param] = 0.0;
        let least = gap(&values);
        values[param] = 1.0;
        values[param] = (length - least) / (gap(&values) - least);
        let start = from.eval(&values);
        ((gap(&values) - length).abs() < tolerance::LENGTH).then_some((values, start))
    }

    /// Values that put the ends on two planes, with room for a profile that reaches `radius` from
    /// its origin; and how far the class's levels are below the sweep's.
    fn mitred(&self, ends: [Mitre; 2], radius: f64) -> Option<(Vec<f64>, f64)> {
        let (from, mut values) = (&self.ends.as_ref()?.0[0], self.class.defaults());
        let steepest = ends.iter().map(|end| end.slope.length()).fold(1.0, f64::max);
        let room = 2f64.powf((1.1 * radius * steepest).log2().ceil());
        let own = |end: usize, values: &[f64]| {
            let plane = self.mitres[end].eval(values);
            Mitre::new(plane.point, plane.direction)
        };
        let left = solve(&mut values, &mut |values, gaps| {
            let own = [0, 1].map(|end| own(end, values));
            for (own, wanted) in own.iter().zip(&ends) {
                let angles = |mitre: &Mitre| mitre.slope.map(|slope| slope.atan().to_degrees());
                gaps.extend((angles(own) - angles(wanted)).to_array());
            }
            gaps.push(own[1].level - own[0].level - (ends[1].level - ends[0].level));
            gaps.push(own[0].level - from.eval(values) - room);
        });
        values.iter_mut().for_each(|value| *value = tidy(*value));
        let below = ends[0].level - own(0, &values).level;
        (left < tolerance::SOLVED).then_some((values, below))
    }

    /// The instance that sweeps a profile from one plane to another.
    pub fn cast_between(
        &self,
        sweep: &Sweep,
        ends: [Mitre; 2],
        mut profile: Profile,
    ) -> Option<Feature> {
        let [low, high] = window_of(profile.loops.first()?.iter().map(|corner| corner.point));
        let middle = low.midpoint(high);
        profile.loops.iter_mut().flatten().for_each(|corner| corner.point -= middle);
        let ends = ends.map(|end| Mitre { level: end.at(middle), ..end });
        // An arc may bulge beyond the corners, so the radius is generous.
        let (values, level) = self.mitred(ends, low.distance(high))?;
        self.instance(sweep.frame.at(sweep.place(middle, level)), values, profile)
    }

    /// The instance that sweeps a profile through a span, if it is within the class's limits. Its
    /// origin is in the middle of a prism's profile, and at the end of a revolution's that is open.
    pub fn cast(&self, sweep: &Sweep, [from, to]: Span, mut profile: Profile) -> Option<Feature> {
        let [low, high] = window_of(profile.loops.first()?.iter().map(|corner| corner.point));
        let open = if self.kind == Kind::Spun { low.y } else { high.y };
        let middle = if sweep.turns { Vec2::Y * open } else { low.midpoint(high) };
        profile.loops.iter_mut().flatten().for_each(|corner| corner.point -= middle);
        let length = if sweep.turns { (to - from).to_degrees() } else { to - from };
        let (values, start) = self.values(length)?;
        let frame = if sweep.turns {
            let x = sweep.frame.radial(from - start.to_radians());
            Frame::new(sweep.place(middle, 0.0), sweep.frame.z, x)
        } else {
            sweep.frame.at(sweep.place(middle, from - start))
        };
        self.instance(frame, values, profile)
    }

    fn instance(&self, frame: Frame, values: Vec<f64>, profile: Profile) -> Option<Feature> {
        let pose = Pose { frame: frame.then(&self.axes.inverse()), values };
        let data = vec![(self.param, Data::Profile(Arc::new(profile.into())))];
        let feature = Feature::at(&self.class, pose, data).ok()?;
        let values = &feature.pose.values;
        let params = self.class.params.iter().zip(values);
        let valid =
            params.filter(|pair| pair.0.is_symbolic()).all(|(param, &value)| param.accepts(value))
                && feature.trace.template.constraints.iter().all(|rule| rule.holds(values));
        valid.then_some(feature)
    }
}

/// Whether a class's shape sweeps a profile parameter, so that its instances are found here.
pub fn is_profile_class(class: &Rc<Class>) -> bool {
    Mould::of(class).is_some()
}

/// Whether a class's shape is round about one axis.
pub fn is_round(class: &Rc<Class>) -> bool {
    class.open_trace(&class.defaults()).is_ok_and(|trace| {
        trace.template.pieces.iter().all(|piece| match &piece.solid {
            TracedSolid::Revolution { sweep, .. } => sweep.is_none(),
            TracedSolid::Prism { outline, .. } => {
                outline.loops().iter().flatten().all(|side| side.bulge.constant() == Some(1.0))
            }
            _ => false,
        })
    })
}
