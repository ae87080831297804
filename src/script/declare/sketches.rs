//! Reads profiles, and makes the usual ones: circles, polygons, slots, hulls and offsets.

use mlua::{IntoLua, Lua, Table, Value};

use super::symbolic::Symbol;
use crate::feature::{
    Expr, SideBend, Sketch, SketchCorner, TracedProfile, TracedSide, Unary, parse_formula,
};
use crate::script::binding::arguments::{Settings, Take, expect};
use crate::script::binding::{Api, Held, Object};
use crate::script::runtime::errors::{Failure, Result};
use crate::script::table::counted;

/// A polygon with more sides is a circle for any purpose.
const MOST_SIDES: usize = 1000;

/// Hulls and offsets may nest this deeply, which also stops a table that contains itself.
const DEEPEST: usize = 16;

/// A profile parameter, while its class is traced.
#[derive(Clone)]
pub struct ProfileParam(pub usize);

impl Object for ProfileParam {
    const NAME: &'static str = "Profile";

    fn show(&self, _: &Lua) -> Result<String> {
        Ok("a profile parameter".into())
    }
}

const CORNER: &[(&str, &str)] = &[
    (
        "bulge?: number|string",
        "Makes the side that leaves the corner an arc. As in DXF, it is the tangent of a quarter \
         of the arc's anticlockwise angle, so 1 is a half circle.",
    ),
    (
        "arc?: number|string",
        "Makes that side the shorter arc of this radius; positive is anticlockwise.",
    ),
    ("through?: (number|string)[]", "Makes that side an arc through the point `{ x, y }`."),
    ("tangent?: boolean", "Makes that side an arc that leaves the previous side smoothly."),
    ("radius?: number|string", "Rounds the corner, between any two sides."),
    ("corner?: string", "The name of the rounded corner's face."),
];

/// Whether an expression has names that a model has yet to give a meaning.
fn is_formula(expr: &Expr) -> bool {
    expr.uses(usize::MAX)
}

/// A number, a symbolic one, or a formula.
fn size(value: &Value, path: &str) -> Result<Expr> {
    let Some(text) = String::take(value) else { return expect(value, path) };
    parse_formula(&text).map_err(|error| {
        Failure::wrong(
            format!("{path}: cannot read the formula {text:?}: {error}"),
            "write a number, or a formula such as \"base.length / 5\"",
        )
    })
}

fn optional_size(settings: &Settings, key: &str) -> Result<Option<Expr>> {
    let value = settings.get::<Value>(key)?;
    value.map(|value| size(&value, &format!("{}.{key}", settings.path))).transpose()
}

fn positive_size(settings: &Settings, key: &str) -> Result<Expr> {
    let size = optional_size(settings, key)?.map_or_else(|| settings.require(key), Ok)?;
    match size.constant() {
        Some(value) if value <= 0.0 => Err(Failure::wrong(
            format!("{}.{key} must be positive", settings.path),
            "give a length",
        )),
        _ => Ok(size),
    }
}

fn point(settings: &Settings, key: &str) -> Result<Option<[Expr; 2]>> {
    let path = format!("{}.{key}", settings.path);
    match settings.get::<Vec<Value>>(key)?.as_deref() {
        None => Ok(None),
        Some([x, y]) => Ok(Some([size(x, &path)?, size(y, &path)?])),
        Some(_) => Err(Failure::wrong(format!("{path} is not a point"), "write { x, y }")),
    }
}

/// Reads sketches. `count` numbers the sides that have no name; without it, their names are empty.
struct SketchReader {
    count: Option<usize>,
}

impl SketchReader {
    fn corner(&mut self, value: &Value, path: &str) -> Result<SketchCorner> {
        let settings = Settings::of(expect::<Table>(value, path)?, path, CORNER)?;
        let list = settings.list()?;
        let item = |k: usize| list.get(k).unwrap_or(&Value::Nil);
        self.count = self.count.map(|count| count + 1);
        let numbered = |stem: &str| self.count.map_or(String::new(), |n| format!("{stem}_{n}"));
        let at = [size(item(0), &format!("{path}[1]"))?, size(item(1), &format!("{path}[2]"))?];
        let side = expect::<Option<String>>(item(2), format_args!("{path}[3]"))?;
        let bends = [
            optional_size(&settings, "bulge")?.map(SideBend::Bulge),
            optional_size(&settings, "arc")?.map(SideBend::Arc),
            point(&settings, "through")?.map(SideBend::Through),
            settings.get::<bool>("tangent")?.filter(|is| *is).map(|_| SideBend::Tangent),
        ];
        let mut bends = bends.into_iter().flatten();
        let bend = bends.next().unwrap_or(SideBend::Bulge(0.0.into()));
        if bends.next().is_some() {
            let advice = "give one of bulge, arc, through and tangent";
            return Err(Failure::wrong(format!("{path} bends its side in two ways"), advice));
        }
        Ok(SketchCorner {
            at,
            bend,
            radius: optional_size(&settings, "radius")?,
            side: side.unwrap_or(numbered("side")),
            corner: settings.get("corner")?.unwrap_or(numbered("corner")),
        })
    }

    fn hull(&mut self, items: &[Value], path: &str, depth: usize) -> Result<Sketch> {
        let mut all = Vec::new();
        for (index, item) in items.iter().enumerate() {
            let path = format!("{path}[{}]", index + 1);
            let first: Value = expect::<Table>(item, &path)?.get(1)?;
            all.push(match first.is_table() || first.is_nil() {
                true => self.sketch(item, &path, depth + 1)?,
                false => Sketch::Corners(vec![self.corner(item, &path)?]),
            });
        }
        Ok(Sketch::Hull(all))
    }

    fn sketch(&mut self, value: &Value, path: &str, depth: usize) -> Result<Sketch> {
        if depth > DEEPEST {
            let message = format!("a profile has outlines nested more than {DEEPEST} deep");
            return Err(Failure::wrong(message, "check that no table contains itself"));
        }
        let table = expect::<Table>(value, path)?;
        let known: &[&str] = match table.raw_len() {
            0 => &["islands", "hull", "offset", "of", "round"],
            _ => &["islands"],
        };
        let settings = Settings::new(table, path, known)?;
        let outline = if let Some(items) = settings.get::<Vec<Value>>("hull")? {
            self.hull(&items, path, depth)?
        } else if let Some(by) = optional_size(&settings, "offset")? {
            let of = Box::new(self.sketch(&settings.require("of")?, path, depth + 1)?);
            Sketch::Offset { of, by, round: settings.get("round")?.unwrap_or_default() }
        } else {
            let list = settings.list()?;
            let corners = list.iter().enumerate();
            let corners =
                corners.map(|(i, corner)| self.corner(corner, &format!("{path}[{}]", i + 1)));
            let corners = corners.collect::<Result<Vec<_>>>()?;
            if corners.len() < 2 {
                return Err(Failure::wrong(
                    format!("{path} has {}", counted(corners.len(), "corner")),
                    "give a list of corners, such as { { 0, 0 }, { 9, 0 }, { 0, 9 } }",
                ));
            }
            Sketch::Corners(corners)
        };
        let Some(islands) = settings.get::<Vec<Value>>("islands")? else { return Ok(outline) };
        let mut all = vec![outline];
        for (index, island) in islands.iter().enumerate() {
            all.push(self.sketch(island, &format!("{path}.islands[{}]", index + 1), depth + 1)?);
        }
        Ok(Sketch::WithIslands(all))
    }
}

/// The value of a profile parameter.
pub fn sketch(value: &Value, path: &str) -> Result<Sketch> {
    SketchReader { count: None }.sketch(value, path, 0)
}

/// A profile in a function of a class.
pub(super) fn outline(value: &Value, path: &str) -> Result<TracedProfile> {
    if let Some(ProfileParam(param)) = ProfileParam::take(value) {
        return Ok(TracedProfile::Param(param));
    }
    let mut sketch = SketchReader { count: Some(0) }.sketch(value, path, 0)?;
    if let Some(formula) = sketch.numbers().into_iter().find(|number| is_formula(number)) {
        let message = format!("{path} cannot have the formula \"{formula}\" in a class");
        return Err(Failure::wrong(
            message,
            "write arithmetic over the parameters, such as p.width / 2",
        ));
    }
    let mut loops = sketch.loops(path, false)?;
    for (side, number) in loops.iter_mut().flatten().zip(1..) {
        if side.from.iter().chain([&side.bulge]).any(|own| own.size() > Expr::LARGEST) {
            let message = format!("{path}: the arithmetic of side {number} is too long to trace");
            return Err(Failure::wrong(message, "give its arc a bulge, and no radius beside it"));
        }
        if side.face.is_empty() {
            side.face = format!("side_{number}");
        }
    }
    Ok(TracedProfile::Loops(loops))
}

fn to_lua(lua: &Lua, expr: Expr) -> Result<Value> {
    Ok(match expr.constant() {
        Some(value) => Value::Number(value),
        None if is_formula(&expr) => expr.to_string().into_lua(lua)?,
        None => Held(Symbol(expr)).into_lua(lua)?,
    })
}

fn corner_table(lua: &Lua, [x, y]: [Expr; 2], bulge: Expr) -> Result<Table> {
    let corner = lua.create_sequence_from([to_lua(lua, x)?, to_lua(lua, y)?])?;
    if bulge.constant() != Some(0.0) {
        corner.set("bulge", to_lua(lua, bulge)?)?;
    }
    Ok(corner)
}

/// Corners with their bulges, turned by `angle`, moved to `at` and rounded by `radius`.
fn placed(lua: &Lua, settings: &Settings, corners: Vec<([Expr; 2], f64)>) -> Result<Table> {
    let [left, front] = point(settings, "at")?.unwrap_or([0.0.into(), 0.0.into()]);
    let angle = optional_size(settings, "angle")?.unwrap_or(0.0.into());
    let [cos, sin] = [Unary::Cos, Unary::Sin].map(|function| angle.unary(function));
    let profile = lua.create_table()?;
    for ([x, y], bulge) in corners {
        let at = [&left + &(&x * &cos - &y * &sin), &front + &(&x * &sin + &y * &cos)];
        let corner = corner_table(lua, at, bulge.into())?;
        corner.set("radius", settings.get::<Value>("radius")?)?;
        profile.push(corner)?;
    }
    Ok(profile)
}

fn circle(lua: &Lua, table: Table) -> Result<Table> {
    let settings = Settings::new(table, "mm.circle", &["diameter", "at"])?;
    let radius = positive_size(&settings, "diameter")? / 2.0;
    placed(lua, &settings, vec![([radius.clone(), 0.0.into()], 1.0), ([-&radius, 0.0.into()], 1.0)])
}

/// The corners of a rectangle about the origin, whose two ends have a bulge.
fn oblong(x: Expr, y: Expr, bulge: f64) -> Vec<([Expr; 2], f64)> {
    let left = -&x;
    let front = -&y;
    vec![
        ([left.clone(), front.clone()], 0.0),
        ([x.clone(), front], bulge),
        ([x, y.clone()], 0.0),
        ([left, y], bulge),
    ]
}

fn rectangle(lua: &Lua, table: Table) -> Result<Table> {
    let settings =
        Settings::new(table, "mm.rectangle", &["length", "width", "radius", "at", "angle"])?;
    let [length, width] = ["length", "width"].map(|key| positive_size(&settings, key));
    placed(lua, &settings, oblong(length? / 2.0, width? / 2.0, 0.0))
}

fn slot(lua: &Lua, table: Table) -> Result<Table> {
    let settings = Settings::new(table, "mm.slot", &["length", "width", "at", "angle"])?;
    let width = positive_size(&settings, "width")?;
    let straight = positive_size(&settings, "length")? - width.clone();
    if straight.constant().is_some_and(|straight| straight < 0.0) {
        return Err(Failure::wrong(
            "mm.slot is wider than it is long",
            "measure length over both ends",
        ));
    }
    placed(lua, &settings, oblong(straight / 2.0, width / 2.0, 1.0))
}

fn polygon(lua: &Lua, table: Table) -> Result<Table> {
    let known = ["sides", "diameter", "across_flats", "radius", "at", "angle"];
    let settings = Settings::new(table, "mm.polygon", &known)?;
    let sides: usize = settings.require("sides")?;
    let step = 360.0 / sides as f64;
    let radius = match [settings.get::<Value>("diameter")?, settings.get("across_flats")?] {
        _ if !(3..=MOST_SIDES).contains(&sides) => {
            let advice = format!("give 3 to {MOST_SIDES}");
            return Err(Failure::wrong(format!("mm.polygon.sides cannot be {sides}"), advice));
        }
        [Some(_), None] => positive_size(&settings, "diameter")? / 2.0,
        [None, Some(_)] => {
            positive_size(&settings, "across_flats")? / (2.0 * Unary::Cos.apply(step / 2.0))
        }
        _ => {
            return Err(Failure::wrong(
                "mm.polygon needs one size",
                "give diameter or across_flats",
            ));
        }
    };
    let corner = |index: usize| {
        ([Unary::Cos, Unary::Sin].map(|f| radius.clone() * f.apply(step * index as f64)), 0.0)
    };
    placed(lua, &settings, (0..sides).map(corner).collect())
}

/// The corners of a hull or an offset. With formulas it stays as it was asked for, and is worked out
/// whenever they change.
fn worked_out(lua: &Lua, request: Table, path: &str) -> Result<Table> {
    let sketch = sketch(&Value::Table(request.clone()), path)?;
    if !sketch.is_constant() {
        return Ok(request);
    }
    sketch.profile(path)?;
    let mut loops = Vec::new();
    for sides in sketch.loops(path, true)? {
        let outline = lua.create_table()?;
        for TracedSide { from, bulge, face } in sides {
            let corner = corner_table(lua, from, bulge)?;
            corner.set(3, Some(face).filter(|name| !name.is_empty()))?;
            outline.push(corner)?;
        }
        loops.push(outline);
    }
    let outer = loops.remove(0);
    outer.set("islands", Some(loops).filter(|islands| !islands.is_empty()))?;
    Ok(outer)
}

pub(super) fn install(api: &Api) -> Result<()> {
    api.object::<ProfileParam>(
        "A profile parameter in a shape function. Its faces are `side_1`, `side_2` and so on, and have the names that an instance's profile gives them.",
        Vec::new(),
    )?;
    api.record("Corner", "A corner of an outline: `{ x, y, \"name\" }`, with the name of the side that leaves it. An outline is a list of corners, and may have `islands`, a list of more outlines. In a feature, each number may be a formula.", CORNER);
    api.function(
        "circle(settings: table): table",
        "A circle as a profile: `{ diameter = d, at = { x, y } }`. Here and below, `at` is the centre, and the origin unless given.",
        |lua, (table,)| circle(lua, table),
    )?;
    api.function(
        "rectangle(settings: table): table",
        "A rectangle as a profile: `{ length = l, width = w }`, perhaps with a corner `radius`, `at` and `angle`.",
        |lua, (table,)| rectangle(lua, table),
    )?;
    api.function(
        "slot(settings: table): table",
        "A profile with two round ends: `{ length = l, width = w }`, perhaps with `at` and `angle`. The length is over both ends.",
        |lua, (table,)| slot(lua, table),
    )?;
    api.function(
        "polygon(settings: table): table",
        "A regular polygon with a corner on the x axis: `{ sides = n, diameter = d }`, or `across_flats` in place of the diameter, perhaps with a corner `radius`, `at` and `angle`.",
        |lua, (table,)| polygon(lua, table),
    )?;
    api.function(
        "hull(items: table[]): table",
        "The convex profile round a list of profiles and points `{ x, y }`, as a belt lies round pulleys.",
        |lua, (items,): (Table,)| worked_out(lua, lua.create_table_from([("hull", items)])?, "mm.hull"),
    )?;
    api.function(
        "offset(profile: table, distance: number|string, options?: table): table",
        "A profile grown by a distance, or shrunk by a negative one. Corners stay sharp, unless `{ round = true }`. A side that is used up vanishes.",
        |lua, (profile, distance, options): (Table, Value, Option<Table>)| {
            size(&distance, "the distance of mm.offset")?;
            let round = Settings::new(options, "mm.offset", &["round"])?.get::<bool>("round")?;
            let request = lua.create_table_from([("of", Value::Table(profile)), ("offset", distance)])?;
            request.set("round", round)?;
            worked_out(lua, request, "mm.offset")
        },
    )
}
