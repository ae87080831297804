//! Names faces after the world's axes, by turning symmetric features in their places.
//!
//! The search worked in the part's own axes. No shape or dimension changes here.

use crate::feature::{Feature, FeatureId, Model, Pose, tidy};
use crate::geometry::Frame;
use crate::recognition::matching::symmetry::{better_turned, following};
use crate::recognition::matching::{Pattern, pattern_of};
use crate::recognition::search::{Accepted, Search};

/// Turns the base until its top is as near +z, and its left as near -x, as its dimensions allow.
/// If it turns, the new features turn to follow it.
pub fn turn_to_world(search: &Search, model: &mut Model) {
    let world = search.target.to_world.frame.inverse();
    let base = model.features().next().filter(|first| first.class.base).cloned();
    if let Some(base) = base
        && let Some(pattern) = pattern_of(&base)
        && let Some(base_axes) = turn_to_follow(model, base.id, &pattern, world)
    {
        for Accepted { id, candidate } in &search.accepted {
            if let Some(pattern) = candidate.pattern() {
                turn_to_follow(model, *id, pattern, base_axes);
            }
        }
    }
}

/// Turns a feature to follow some axes better, if it can. Gives its new frame.
fn turn_to_follow(
    model: &mut Model,
    id: FeatureId,
    pattern: &Pattern,
    axes: Frame,
) -> Option<Frame> {
    let old = model.get(id)?;
    let Pose { frame, values } = better_turned(pattern, &old.pose, following(axes))?;
    let new = pattern.build(Pose { frame: frame.at(frame.origin.map(tidy)), values })?;
    let frame = new.pose.frame;
    let mut turned =
        Feature { pose: new.pose, form: new.form, trace: new.trace, ..Feature::clone(old) };
    // The frame that holds it must turn too, or its next edit would turn it back.
    turned.detach();
    model.put(turned);
    Some(frame)
}
