//! The section that a class's `section` function returns.

use mlua::{Table, Value};

use super::sketches::outline;
use crate::feature::{Expr, TracedSection};
use crate::script::binding::Api;
use crate::script::binding::arguments::Settings;
use crate::script::runtime::errors::{Failure, Result};

const FIELDS: &[(&str, &str)] = &[
    ("radius?: number", "The arc of a ball that rolls on both faces."),
    ("distance?: number", "A straight bevel that starts this far from the edge."),
    (
        "second_distance?: number",
        "How far a bevel reaches along the second face; 0 for as far as along the first.",
    ),
    (
        "angle?: number",
        "The angle between a bevel and the first face, in place of a second distance; 0 for none.",
    ),
    (
        "profile?: Corner[]|Profile",
        "An outline of your own. Its x runs from the edge across the first face, and its y out of the material.",
    ),
    (
        "on?: \"convex\"|\"concave\"",
        "The edges that a profile goes on; by default the convex ones.",
    ),
];

pub(super) fn section(table: Table) -> Result<TracedSection> {
    let settings = Settings::of(table, "the result of section", FIELDS)?;
    let second: Option<Expr> = settings.get("second_distance")?;
    let angle: Option<Expr> = settings.get("angle")?;
    let concave = settings.word("on", &[("convex", false), ("concave", true)])?;
    let bevels = second.is_some() || angle.is_some();
    match (settings.get("radius")?, settings.get("distance")?, settings.get::<Value>("profile")?) {
        (Some(radius), None, None) if !bevels && concave.is_none() => {
            Ok(TracedSection::Ball { radius })
        }
        (None, Some(first), None) if concave.is_none() => {
            let [second, angle] = [second, angle].map(|expr| expr.unwrap_or(0.0.into()));
            Ok(TracedSection::Bevel { first, second, angle })
        }
        (None, None, Some(profile)) if !bevels => Ok(TracedSection::Outline {
            outline: outline(&profile, "section.profile")?,
            concave: concave.unwrap_or(false),
        }),
        _ => Err(Failure::wrong(
            "the result of section must be of just one kind",
            "give radius; or distance, with second_distance or angle; or profile, with on",
        )),
    }
}

pub(super) fn install(api: &Api) -> Result<()> {
    let about = "What a class sweeps along its `edges`. A ball or a bevel goes on convex edges if the \
        class is subtractive, and on concave ones if it is additive.";
    api.record("Section", about, FIELDS);
    Ok(())
}
