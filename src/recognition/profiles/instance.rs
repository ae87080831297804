//! Makes a feature of a profile class from a sweep and a profile, and tests it at sample points.

use std::sync::Arc;

use super::class_kind::{ProfileClass, ProfileKind};
use super::limits::MITRE_CLEARANCE;
use super::sketch::rect::Rect;
use super::sweep::mitre::Mitre;
use super::sweep::motion::{Span, Sweep};
use crate::cells::Layers;
use crate::feature::{Data, Feature, Pose, solve, tidy};
use crate::geometry::{Frame, Profile, Vec2, Vec3, tolerance};
use crate::recognition::matching::Rejection;
use crate::recognition::target::{SampleId, Target};

/// The instance that sweeps a profile through a span, if it is within the class's limits. Its
/// origin is in the middle of a prism's profile, and at the open end of a revolution's axis.
pub fn swept_instance(
    class: &ProfileClass,
    sweep: &Sweep,
    [from, to]: Span,
    profile: Profile,
) -> Option<Feature> {
    let bounds = corner_bounds(&profile)?;
    let origin = match class.kind {
        _ if !sweep.revolves => bounds.centre(),
        ProfileKind::RevolvedBoss => Vec2::Y * bounds.low.y,
        _ => Vec2::Y * bounds.high.y,
    };
    let length = if sweep.revolves { (to - from).to_degrees() } else { to - from };
    let (values, start) = values_for_length(class, length)?;
    let frame = if sweep.revolves {
        let x = sweep.frame.radial(from - start.to_radians());
        Frame::new(sweep.point_at(origin, 0.0), sweep.frame.z, x)
    } else {
        sweep.frame.at(sweep.point_at(origin, from - start))
    };
    instance(class, frame, values, relative_to(origin, profile))
}

/// The instance that extrudes a profile from one plane to another.
pub fn mitred_instance(
    class: &ProfileClass,
    sweep: &Sweep,
    ends: [Mitre; 2],
    profile: Profile,
) -> Option<Feature> {
    let bounds = corner_bounds(&profile)?;
    let origin = bounds.centre();
    let ends = ends.map(|end| Mitre { level: end.level_at(origin), ..end });
    // An arc may bulge beyond the corners, so the radius is generous.
    let (values, level) = values_for_mitres(class, ends, bounds.size().length())?;
    let frame = sweep.frame.at(sweep.point_at(origin, level));
    instance(class, frame, values, relative_to(origin, profile))
}

fn corner_bounds(profile: &Profile) -> Option<Rect> {
    Some(Rect::around(profile.loops.first()?.iter().map(|corner| corner.point)))
}

fn relative_to(origin: Vec2, mut profile: Profile) -> Profile {
    profile.loops.iter_mut().flatten().for_each(|corner| corner.point -= origin);
    profile
}

/// Values that give a class's sweep a length, and the level at which it then starts.
fn values_for_length(class: &ProfileClass, length: f64) -> Option<(Vec<f64>, f64)> {
    let mut values = class.class.defaults();
    let Some(ends) = &class.ends else { return Some((values, 0.0)) };
    let [from, to] = &ends.levels;
    let length_with = |values: &[f64]| to.eval(values) - from.eval(values);

    // Take the length to be linear in the first parameter that moves an end, and check that it was.
    let param = (0..values.len()).find(|&param| from.uses(param) || to.uses(param))?;
    values[param] = 0.0;
    let at_zero = length_with(&values);
    values[param] = 1.0;
    let at_one = length_with(&values);
    values[param] = (length - at_zero) / (at_one - at_zero);
    let start = from.eval(&values);
    ((length_with(&values) - length).abs() < tolerance::LENGTH).then_some((values, start))
}

/// Values that put a class's ends on two planes, with room for a profile that reaches `radius` from
/// its origin; and the sweep's level of that origin.
fn values_for_mitres(
    class: &ProfileClass,
    wanted: [Mitre; 2],
    radius: f64,
) -> Option<(Vec<f64>, f64)> {
    let prism_start = &class.ends.as_ref()?.levels[0];
    let equations = class.mitres.as_ref()?;
    let planes_with = |values: &[f64]| {
        let planes = equations.each_ref().map(|equation| equation.eval(values));
        planes.map(|plane| Mitre::new(plane.point, plane.direction))
    };
    let angles = |plane: &Mitre| plane.slope.map(|slope| slope.atan().to_degrees());

    // How far the prism must run on beyond a plane. A power of two does not vary with rounding.
    let steepest = wanted.iter().map(|end| end.slope.length()).fold(1.0, f64::max);
    let overrun = 2f64.powf((MITRE_CLEARANCE * radius * steepest).log2().ceil());

    let mut values = class.class.defaults();
    let residual = solve(&mut values, &mut |values, gaps| {
        let planes = planes_with(values);
        for (plane, wanted) in planes.iter().zip(&wanted) {
            gaps.extend((angles(plane) - angles(wanted)).to_array());
        }
        gaps.push(planes[1].level - planes[0].level - (wanted[1].level - wanted[0].level));
        gaps.push(planes[0].level - prism_start.eval(values) - overrun);
    });
    values.iter_mut().for_each(|value| *value = tidy(*value));
    let level = wanted[0].level - planes_with(&values)[0].level;
    (residual < tolerance::SOLVED).then_some((values, level))
}

/// The instance whose sweep has a frame, if its values are within the class's limits.
fn instance(
    ProfileClass { class, param, axes, .. }: &ProfileClass,
    frame: Frame,
    values: Vec<f64>,
    profile: Profile,
) -> Option<Feature> {
    let pose = Pose { frame: frame.then(&axes.inverse()), values };
    let data = vec![(*param, Data::Profile(Arc::new(profile.into())))];
    let feature = Feature::at(class, pose, data).ok()?;
    let values = &feature.pose.values;
    let mut params = class.params.iter().zip(values);
    let is_valid = params.all(|(param, &value)| !param.is_symbolic() || param.accepts(value))
        && feature.trace.template.constraints.iter().all(|rule| rule.holds(values));
    is_valid.then_some(feature)
}

pub fn holds(feature: &Feature, point: Vec3) -> bool {
    feature.form.shape.contains(point) == Some(true)
}

/// The product's sample points on a feature's boundary. If it must be `clean`, a cut that holds
/// material or a boss that holds air is rejected.
pub fn boundary_samples(
    target: &Target,
    feature: &Feature,
    clean: bool,
) -> Result<Vec<SampleId>, Rejection> {
    target.samples_on_feature(feature, clean, &Layers::default()).map_err(|first_met| {
        // The next attempt avoids the point of the rejection. Which one is met first depends on how
        // the part lies, so the one with the lowest number is given instead.
        let mut samples: Vec<SampleId> = target.samples_near(feature.bounds()).collect();
        samples.sort_unstable();
        for sample in samples {
            let point = target.samples[sample].outside_for(feature.nature, target.nudge);
            if holds(feature, point) && !target.allows(feature.nature, point) {
                return Rejection::Trespass(point);
            }
        }
        first_met.into()
    })
}
