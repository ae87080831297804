//! Reads the settings of cameras.

use std::ops::RangeInclusive;

use mlua::{Table, Value};

use super::looks::colour;
use crate::feature::number;
use crate::geometry::Vec3;
use crate::geometry::tolerance::LARGEST_LENGTH;
use crate::picture::{Camera, Colour, GraphCamera, SectionPlane, Technique, VIEWPOINTS, palette};
use crate::script::binding::arguments::{Settings, Take, choose};
use crate::script::runtime::errors::{Failure, Result};

type Field = (&'static str, &'static str);

const SELECT: Field = (
    "select?: any",
    "A feature; the name of a feature or a class; a box `{ min = ..., max = ... }` for the features inside it; a function that says whether a feature is selected; or a list of these. In an assembly, components and connections, or their names.",
);
const COLOURS: Field = (
    "colours?: table<string, string>",
    "Colours by the name of a feature, a class or a component.",
);
const BACKGROUND: Field = ("background?: string", "A colour, or `none`; white by default.");
const TITLE: Field = ("title?: string", "Stands above the picture.");
const SCALE: Field = ("scale?: number", "Magnifies the whole picture, lines and text included.");

pub const CAMERA: &[Field] = &[
    (
        "from?: string|number[]",
        "The direction to the eye, or `front`, `back`, `left`, `right`, `top`, `bottom` or `iso`. By default the corner that shows most features.",
    ),
    ("up?: number[]", "The direction that is upwards; z by default."),
    ("target?: number[]", "The point in the middle of the picture."),
    ("zoom?: number", "At 1, the default, the model just fits."),
    (
        "perspective?: boolean|number",
        "The angle in degrees that the model takes up at the eye; `true` is 30. By default the projection is parallel.",
    ),
    ("size?: number[]", "Width and height in pixels; 960 × 720 by default."),
    (
        "section?: string|table",
        "Cuts the model and hatches the cut: `x`, `y` or `z` through its middle, or such as `{ y = 30 }`, removing the side towards the eye; or `{ normal = ..., point = ... }`, removing the side that the normal points to.",
    ),
    SELECT,
    ("hide?: any", "Leaves out the faces of these features or components, given as for `select`."),
    ("isolate?: any", "Leaves out the faces of all but these."),
    (
        "model?: string",
        "The technique for what is not selected: `wireframe`, `visible`, `dashed`, `shaded`, `shaded_wireframe`, `shaded_visible`, `shaded_dashed` or `none`. By default `shaded_visible`, or `visible` beside a selection.",
    ),
    (
        "on_boundary?: string",
        "The technique for the selected features' faces that are on the part's boundary; \
         `shaded_dashed` by default.",
    ),
    (
        "off_boundary?: string",
        "The technique for their faces that are not on the boundary; `none` by default.",
    ),
    ("occluded?: boolean", "`false` leaves out the edges that a selected feature hides."),
    COLOURS,
    (
        "face_colour?: fun(face: BrepFace, feature: Feature?): string?, string?",
        "Gives each face of the solid its colour, and perhaps a line for the legend. `feature` is the one that the \
         face belongs to in the view. A face that gets nil is plain.",
    ),
    ("model_colour?: string", "One colour for all that is not selected."),
    ("off_boundary_colour?: string", "One colour in place of the features' darker variants."),
    ("intersection_colour?: string", "The colour of regions that selected features share."),
    ("inconsistent?: boolean", "Highlights the cells on which the view and the product disagree."),
    (
        "violations?: boolean|Violation[]",
        "Shows in red the features that these name, or with `true` those that are invalid now.",
    ),
    (
        "preview?: table",
        "`{ feature, fields }`: highlights what that change would add and remove, and what it \
         would violate.",
    ),
    ("explode?: number", "Draws an assembly's components apart; at 1, by half its size."),
    ("legend?: boolean", "`false` leaves it out."),
    BACKGROUND,
    TITLE,
    SCALE,
];

pub const GRAPH_CAMERA: &[Field] = &[
    ("nodes?: string", "What a node shows: `labels`, `icons` or, by default, `both`."),
    (
        "open?: boolean|string[]",
        "The names of the nodes that show their parameters; `true` for all.",
    ),
    (
        "group?: boolean",
        "Whether a pattern, or features of one class and size, are one node; by default, above 20 features.",
    ),
    (
        "base_arcs?: boolean",
        "Whether the arcs from the base are drawn; by default, up to 20 features.",
    ),
    ("direction?: string", "`down` or `right`; by default down, unless a layer is long."),
    ("kind?: string", "For an assembly: `relational`, the default, `hierarchical` or `full`."),
    (
        "expand?: boolean|string[]",
        "The compound components, by name, whose contents are shown; `true` for all.",
    ),
    ("zoom?: number", "Magnifies the graph."),
    ("size?: number[]", "Width and height in pixels; by default, what the graph needs."),
    SELECT,
    COLOURS,
    BACKGROUND,
    TITLE,
    SCALE,
];

pub(super) fn bounded(
    settings: &Settings,
    key: &str,
    range: RangeInclusive<f64>,
) -> Result<Option<f64>> {
    match settings.get::<f64>(key)? {
        Some(value) if !range.contains(&value) => Err(Failure::wrong(
            format!("{}.{key} cannot be {}", settings.path, number(value)),
            format!("give a number from {} to {}", range.start(), range.end()),
        )),
        value => Ok(value),
    }
}

pub(super) fn scale(settings: &Settings) -> Result<f64> {
    Ok(bounded(settings, "scale", 0.1..=20.0)?.unwrap_or(1.0))
}

fn size(settings: &Settings) -> Result<Option<[f64; 2]>> {
    let Some(sides) = settings.get::<Vec<f64>>("size")? else { return Ok(None) };
    let fit = |sides: &[f64; 2]| sides.iter().all(|side| (64.0..=16_000.0).contains(side));
    let sides = sides.try_into().ok().filter(fit).ok_or_else(|| {
        Failure::wrong(
            format!("{}.size is not a picture's", settings.path),
            "give { width, height }, each from 64 to 16000 pixels",
        )
    })?;
    Ok(Some(sides.map(f64::round)))
}

pub(super) fn background(settings: &Settings) -> Result<Option<Colour>> {
    if settings.get::<String>("background")?.is_some_and(|word| word == "none") {
        return Ok(None);
    }
    Ok(colour(settings, "background")?.or(Some(palette::PAPER)))
}

fn direction(settings: &Settings, key: &str) -> Result<Option<Vec3>> {
    let path = format!("{}.{key}", settings.path);
    if let Some(word) = settings.get::<Value>(key)?.as_ref().and_then(String::take) {
        return choose(&word, &path, &VIEWPOINTS).map(Some);
    }
    let none =
        || Failure::wrong(format!("{path} has no direction"), "give one such as { 1, -1, 1 }");
    settings.get::<Vec3>(key)?.map(|vector| vector.try_normalize().ok_or_else(none)).transpose()
}

/// The section plane. One that is square to an axis removes the side towards `eye`.
fn section(settings: &Settings, eye: Vec3) -> Result<Option<SectionPlane>> {
    const AXES: [(&str, Vec3); 3] = [("x", Vec3::X), ("y", Vec3::Y), ("z", Vec3::Z)];
    let path = format!("{}.section", settings.path);
    let square_to = |axis: Vec3, point| {
        let side = if eye.dot(axis) == 0.0 { Camera::default().from } else { eye };
        SectionPlane { normal: axis * side.dot(axis).signum(), point }
    };
    let given = match settings.get::<Value>("section")? {
        None | Some(Value::Boolean(false)) => return Ok(None),
        Some(given) => given,
    };
    if let Some(word) = String::take(&given) {
        return Ok(Some(square_to(choose(&word, &path, &AXES)?, None)));
    }
    let unclear = || {
        Failure::wrong(
            format!("{path} does not give one plane"),
            "write \"y\", { y = 30 } or { normal = { 0, -1, 0 }, point = { 0, 30, 0 } }",
        )
    };
    let table = Table::take(&given).ok_or_else(unclear)?;
    let plane = Settings::new(table, &path, &["x", "y", "z", "normal", "point"])?;
    let point = plane.get("point")?;
    let mut planes =
        Vec::from_iter(direction(&plane, "normal")?.map(|normal| SectionPlane { normal, point }));
    let is_general = !planes.is_empty();
    for (name, axis) in AXES {
        let offset = bounded(&plane, name, -LARGEST_LENGTH..=LARGEST_LENGTH)?;
        planes.extend(offset.map(|offset| square_to(axis, Some(axis * offset))));
    }
    match planes[..] {
        [only] if is_general || point.is_none() => Ok(Some(only)),
        _ => Err(unclear()),
    }
}

pub fn camera(settings: &Settings) -> Result<Camera> {
    let usual = Camera::default();
    let technique = |key| settings.word(key, &Technique::NAMED);
    let perspective = match settings.get::<Value>("perspective")? {
        Some(Value::Boolean(wanted)) => wanted.then_some(30.0),
        _ => bounded(settings, "perspective", 1.0..=120.0)?,
    };
    let from = direction(settings, "from")?.unwrap_or(usual.from);
    Ok(Camera {
        from,
        section: section(settings, from)?,
        up: direction(settings, "up")?.unwrap_or(usual.up),
        target: settings.get("target")?,
        perspective,
        zoom: bounded(settings, "zoom", 0.01..=1000.0)?.unwrap_or(usual.zoom),
        size: size(settings)?.unwrap_or(usual.size),
        background: background(settings)?,
        model: technique("model")?,
        on_boundary: technique("on_boundary")?.unwrap_or(usual.on_boundary),
        off_boundary: technique("off_boundary")?.unwrap_or(usual.off_boundary),
        occluded: settings.get("occluded")?.unwrap_or(usual.occluded),
        legend: settings.get("legend")?.unwrap_or(usual.legend),
        title: settings.get("title")?,
    })
}

pub(super) fn graph_camera(settings: &Settings) -> Result<GraphCamera> {
    let shown = [("labels", (true, false)), ("icons", (false, true)), ("both", (true, true))];
    let (labels, icons) = settings.word("nodes", &shown)?.unwrap_or((true, true));
    Ok(GraphCamera {
        labels,
        icons,
        sideways: settings.word("direction", &[("down", false), ("right", true)])?,
        zoom: bounded(settings, "zoom", 0.01..=20.0)?.unwrap_or(1.0),
        size: size(settings)?,
        background: background(settings)?,
        title: settings.get("title")?,
    })
}

/// Refuses settings that mean nothing for a subject.
pub(super) fn without(settings: &Settings, keys: &[&str], needs: &str) -> Result<()> {
    for key in keys {
        if settings.get::<Value>(key)?.is_some() {
            let message = format!("{}.{key} needs {needs}", settings.path);
            return Err(Failure::wrong(message, "leave it out"));
        }
    }
    Ok(())
}
