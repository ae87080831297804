//! Chooses the best base among some classes, and which way up it is.

use std::rc::Rc;

use super::enclose::enclosures;
use super::limits::{CONTACT_CREDIT, Z_WEIGHT};
use super::part::MeasuredPart;
use super::shrink::{RatedBase, shrink};
use crate::feature::{Class, Feature};
use crate::geometry::{Frame, Vec3, tolerance};
use crate::recognition::matching::symmetry::{preferred, within_limits};
use crate::recognition::matching::{Pattern, patterns_of};
use crate::recognition::target::{axes, largest_first, volume};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fitting {
    /// The tightest instance that holds all the material, as a stock does.
    Enclosing,
    /// The instance with the most material and the least space outside the part.
    Largest,
}

/// A base with the right shape, in any of its equivalent poses.
pub struct FittedBase {
    pub pattern: Rc<Pattern>,
    pub feature: Feature,
}

impl FittedBase {
    /// The base in the pose that its class prefers, if any is within the class's limits. Its axes
    /// stay near `old` ones if there are any; otherwise the part's worked side is its top.
    pub fn in_preferred_pose(&self, part: &MeasuredPart, old: Option<Frame>) -> Option<Feature> {
        let Self { pattern, feature } = self;
        let Frame { x, y, z, .. } = feature.pose.frame;
        let middle: Vec3 = [x, y, z].map(|axis| part.middle_along(axis)).iter().sum();
        let uprightness = axes::uprightness(part.target, middle);
        let rate = |frame: &Frame| match old {
            Some(old) => frame.z.dot(old.z) * Z_WEIGHT + frame.x.dot(old.x),
            None => uprightness(frame),
        };
        let pose = preferred(pattern, &feature.pose, rate)?;
        pattern.build(part.target.snapped(pose, &pattern.unknowns))
    }
}

/// The best instance of any of the classes. Of two that tie, the earlier class wins.
pub fn best_fit(
    part: &MeasuredPart,
    classes: &[Rc<Class>],
    fitting: Fitting,
) -> Option<FittedBase> {
    let mut best = None;
    let mut best_rating: Option<f64> = None;
    for pattern in classes.iter().flat_map(patterns_of) {
        let base = match fitting {
            Fitting::Enclosing => best_enclosing(part, &pattern, best_rating.unwrap_or(0.0)),
            Fitting::Largest => largest(part, &pattern),
        };
        if let Some(RatedBase { feature, rating }) = base
            && best_rating.is_none_or(|best| rating > best + best.abs() * tolerance::TIE)
        {
            best = Some(FittedBase { pattern, feature });
            best_rating = Some(rating);
        }
    }
    best
}

/// A pattern's enclosures, each rated: a small one is good, and so is one that has much of the
/// part's surface.
fn rated_enclosures(part: &MeasuredPart, pattern: &Pattern) -> Vec<RatedBase> {
    let area: f64 = part.surfaces.iter().map(|surface| surface.area).sum();
    let rated = |feature: Feature| {
        let contact = part.contact_area(&feature) + area * CONTACT_CREDIT + f64::MIN_POSITIVE;
        RatedBase { rating: contact / volume(&feature).powi(2), feature }
    };
    enclosures(part, pattern).into_iter().map(rated).collect()
}

/// The best of some enclosures that beats a rating and is proved to hold the part. The proof is
/// slow for a round one, so it is tried only on those that would win.
fn best_proved(part: &MeasuredPart, mut all: Vec<RatedBase>, to_beat: f64) -> Option<RatedBase> {
    largest_first(&mut all, |base| base.rating);
    (all.into_iter())
        .take_while(|base| base.rating > to_beat * (1.0 + tolerance::TIE))
        .find(|base| part.is_within(&base.feature))
}

fn best_enclosing(part: &MeasuredPart, pattern: &Pattern, to_beat: f64) -> Option<RatedBase> {
    let mut all = rated_enclosures(part, pattern);
    all.retain(|base| within_limits(pattern, &base.feature.pose));
    best_proved(part, all, to_beat)
}

/// The best enclosure, shrunk. It may start beyond its class's limits.
fn largest(part: &MeasuredPart, pattern: &Rc<Pattern>) -> Option<RatedBase> {
    let feature = best_proved(part, rated_enclosures(part, pattern), 0.0)?.feature;
    let enclosure = FittedBase { pattern: pattern.clone(), feature };
    let start = enclosure.in_preferred_pose(part, None).unwrap_or(enclosure.feature);
    let all_faces: Vec<usize> = pattern.present().collect();
    Some(shrink(part, pattern, start, &all_faces))
}
