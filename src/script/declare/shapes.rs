//! The solids that a shape function is made of.

use mlua::{Lua, MultiValue, Table, Value};

use super::elements::ReferenceElement;
use crate::cells::{Body, Operation};
use crate::feature::{
    Axes, Binary, Equation, Expr, LocusKind, NamedProfile, TracedPart, TracedProfile, TracedSide,
    TracedSolid, Triple, Unary, length_limit, number, suggest,
};
use crate::geometry::{Frame, Vec3, tolerance};
use crate::script::binding::arguments::{Settings, Take, expect, named};
use crate::script::binding::{Api, Held, Object};
use crate::script::runtime::errors::{Failure, Result};
use crate::script::table::counted;

#[derive(Clone)]
pub struct ShapeValue(pub Vec<TracedPart>);

/// A profile parameter, while its class is traced.
#[derive(Clone)]
pub struct ProfileParam(pub usize);

impl Object for ShapeValue {
    const NAME: &'static str = "Shape";

    fn show(&self, _: &Lua) -> Result<String> {
        Ok(format!("a shape of {}", counted(self.0.len(), "solid")))
    }
}

impl Object for ProfileParam {
    const NAME: &'static str = "Profile";

    fn show(&self, _: &Lua) -> Result<String> {
        Ok("a profile parameter".into())
    }
}

impl ShapeValue {
    pub fn of(axes: Axes, solid: TracedSolid) -> Self {
        Self(vec![TracedPart { operation: Operation::Add, axes, solid }])
    }

    fn moved(mut self, by: &Axes) -> Held<Self> {
        self.0.iter_mut().for_each(|piece| piece.axes = by.then(&piece.axes));
        Held(self)
    }
}

const CORNER: &[(&str, &str)] = &[
    (
        "bulge?: number",
        "Makes the side that leaves the corner an arc. As in DXF, it is the tangent of a quarter \
         of the arc's anticlockwise angle, so 1 is a half circle.",
    ),
    ("radius?: number", "Rounds the corner, between two straight sides."),
    ("corner?: string", "The name of the rounded corner's face."),
];

/// Rounds the corner `at` between straight sides; gives the arc's start and end, and its bulge.
fn rounded(
    before: &[Expr; 2],
    at: &[Expr; 2],
    after: &[Expr; 2],
    radius: &Expr,
) -> ([Expr; 2], [Expr; 2], Expr) {
    let unit =
        |a: &[Expr; 2], b: &[Expr; 2]| Triple([&b[0] - &a[0], &b[1] - &a[1], 0.0.into()]).unit();
    let arriving = unit(before, at);
    let leaving = unit(at, after);
    let sine = &arriving.0[0] * &leaving.0[1] - &arriving.0[1] * &leaving.0[0];
    let cosine = arriving.dot(&leaving);
    // Unlike `abs`, a root of a square lets tracing see that the corner's angle is constant.
    let size = (&sine * &sine).unary(Unary::Sqrt);
    let setback = radius * &(&size / &(cosine.clone() + 1.0));
    let start = [0, 1].map(|i| &at[i] - &(&arriving.0[i] * &setback));
    let end = [0, 1].map(|i| &at[i] + &(&leaving.0[i] * &setback));
    (start, end, (sine.binary(Binary::Atan2, &cosine) / 4.0).unary(Unary::Tan))
}

/// One loop. `count` numbers the sides that have no name; without it, their names are empty.
fn sides(corners: &[Value], path: &str, count: &mut Option<usize>) -> Result<Vec<TracedSide>> {
    let mut read = Vec::new();
    for (i, corner) in corners.iter().enumerate() {
        let path = format!("{path}[{}]", i + 1);
        let settings = Settings::of(expect::<Table>(corner, &path)?, &path, CORNER)?;
        let list = settings.list()?;
        let item = |k: usize| list.get(k).unwrap_or(&Value::Nil);
        *count = count.map(|count| count + 1);
        let numbered = |stem: &str| count.map_or(String::new(), |count| format!("{stem}_{count}"));
        let from = [
            expect(item(0), format_args!("{path}[1]"))?,
            expect(item(1), format_args!("{path}[2]"))?,
        ];
        let face = expect::<Option<String>>(item(2), format_args!("{path}[3]"))?
            .unwrap_or(numbered("side"));
        let side = TracedSide { from, bulge: settings.get("bulge")?.unwrap_or(0.0.into()), face };
        read.push((
            side,
            settings.get::<Expr>("radius")?,
            settings.get("corner")?.unwrap_or(numbered("corner")),
        ));
    }
    if read.len() < 2 {
        return Err(Failure::wrong(
            format!("{path} has {}", counted(read.len(), "corner")),
            "give a list of corners, such as { { 0, 0 }, { 9, 0 }, { 0, 9 } }",
        ));
    }
    let mut sides = Vec::new();
    for (i, (side, radius, corner)) in read.iter().enumerate() {
        let before = &read[(i + read.len() - 1) % read.len()].0;
        let after = &read[(i + 1) % read.len()].0;
        match radius {
            Some(_) if [before, side].iter().any(|side| side.bulge.constant() != Some(0.0)) => {
                return Err(Failure::wrong(
                    format!("{path}[{}] has a radius beside an arc", i + 1),
                    "round only corners between straight sides",
                ));
            }
            Some(radius) => {
                let (from, end, bulge) = rounded(&before.from, &side.from, &after.from, radius);
                sides.extend([
                    TracedSide { from, bulge, face: corner.clone() },
                    TracedSide { from: end, ..side.clone() },
                ]);
            }
            None => sides.push(side.clone()),
        }
    }
    Ok(sides)
}

pub(super) fn outline(
    value: &Value,
    path: &str,
    mut count: Option<usize>,
) -> Result<TracedProfile> {
    if let Some(ProfileParam(param)) = ProfileParam::take(value) {
        return Ok(TracedProfile::Param(param));
    }
    let settings = Settings::new(expect::<Table>(value, path)?, path, &["islands"])?;
    let mut loops = vec![sides(&settings.list()?, path, &mut count)?];
    for (i, island) in
        settings.get::<Vec<Vec<Value>>>("islands")?.unwrap_or_default().iter().enumerate()
    {
        loops.push(sides(island, &format!("{path}.islands[{}]", i + 1), &mut count)?);
    }
    Ok(TracedProfile::Loops(loops))
}

/// The value of a profile parameter.
pub fn profile(value: &Value, path: &str) -> Result<NamedProfile> {
    let outline = outline(value, path, None)?;
    let profile = outline.eval(&[]);
    for corner in profile.loops.iter().flatten() {
        if corner.point.abs().max_element() > tolerance::LARGEST_LENGTH {
            let [x, y] = corner.point.to_array().map(number);
            return Err(Failure::wrong(
                format!("{path}: the corner {{ {x}, {y} }} is beyond {}", length_limit()),
                "keep each coordinate within that limit",
            ));
        }
    }
    Body::prism(&Frame::WORLD, &profile, [0.0, 1.0]).map_err(|error| {
        Failure::wrong(
            format!("{path}: {error}"),
            "give a closed outline that does not cross itself",
        )
    })?;
    let names = outline.loops().iter().flatten().map(|side| side.face.clone());
    let names = names.map(|name| Some(name).filter(|name| !name.is_empty())).collect();
    Ok(NamedProfile::written(profile, names))
}

fn range(settings: &Settings, key: &str) -> Result<Option<[Expr; 2]>> {
    let wrong = |_| {
        Failure::wrong(
            format!("{}.{key} must be a range", settings.path),
            format!("write {key} = {{ from, to }}"),
        )
    };
    settings.get::<Vec<Expr>>(key)?.map(|ends| ends.try_into().map_err(wrong)).transpose()
}

/// The names that `names = { bottom = "floor" }` gives to a solid's faces.
fn names<const N: usize>(settings: &Settings, usual: [&str; N]) -> Result<[String; N]> {
    let mut names = usual.map(String::from);
    for (old, new) in
        settings.get::<Table>("names")?.as_ref().map(named).transpose()?.unwrap_or_default()
    {
        let index = usual.iter().position(|name| *name == old);
        let index = index.ok_or_else(|| {
            Failure::wrong(
                format!("{} has no face '{old}' to rename", settings.path),
                suggest(&old, usual),
            )
        })?;
        names[index] = expect(&new, format_args!("{}.names.{old}", settings.path))?;
    }
    Ok(names)
}

fn block(table: Table) -> Result<ShapeValue> {
    let settings = Settings::new(table, "mm.box", &["x", "y", "z", "names"])?;
    let mut names =
        names(&settings, ["left", "right", "front", "back", "bottom", "top"])?.into_iter();
    let mut planes = Vec::new();
    for (key, axis) in ["x", "y", "z"].into_iter().zip(Vec3::AXES) {
        let ends = range(&settings, key)?.ok_or_else(|| {
            Failure::wrong(
                format!("mm.box needs the field '{key}'"),
                format!("write {key} = {{ from, to }}"),
            )
        })?;
        for ((end, sign), name) in ends.iter().zip([-1.0, 1.0]).zip(&mut names) {
            planes
                .push((name, Equation::plane(Triple::from(axis).times(end), (axis * sign).into())));
        }
    }
    Ok(ShapeValue::of(Axes::default(), TracedSolid::Polyhedron(planes)))
}

/// A prism along whichever of x, y and z the settings give a range for.
fn prism(
    settings: &Settings,
    outline: impl FnOnce(String) -> Result<TracedProfile>,
) -> Result<ShapeValue> {
    let (frame, [low, high], caps) =
        match (range(settings, "x")?, range(settings, "y")?, range(settings, "z")?) {
            (Some(x), None, None) => {
                (Frame::new(Vec3::ZERO, Vec3::X, Vec3::Y), x, ["left", "right"])
            }
            (None, Some([from, to]), None) => {
                (Frame::new(Vec3::ZERO, -Vec3::Y, Vec3::X), [-&to, -&from], ["back", "front"])
            }
            (None, None, Some(z)) => (Frame::WORLD, z, ["bottom", "top"]),
            _ => {
                return Err(Failure::wrong(
                    format!("{} needs one of x, y and z", settings.path),
                    "write, for example, z = { 0, p.height }",
                ));
            }
        };
    let [first, second, side] = names(settings, [caps[0], caps[1], "side"])?;
    Ok(ShapeValue::of(
        frame.into(),
        TracedSolid::Prism { outline: outline(side)?, z: [low, high], caps: [first, second] },
    ))
}

fn cylinder(table: Table) -> Result<ShapeValue> {
    let settings = Settings::new(table, "mm.cylinder", &["diameter", "x", "y", "z", "names"])?;
    let radius = settings.require::<Expr>("diameter")? / 2.0;
    prism(&settings, |face| {
        let half =
            |x: Expr| TracedSide { from: [x, 0.0.into()], bulge: 1.0.into(), face: face.clone() };
        Ok(TracedProfile::Loops(vec![vec![half(radius.clone()), half(-&radius)]]))
    })
}

fn polyhedron(table: Table) -> Result<ShapeValue> {
    let mut planes = Vec::new();
    for (name, value) in named(&table)? {
        let plane = ReferenceElement::take(&value)
            .filter(|element| element.equation.kind == LocusKind::Plane);
        planes.push((
            plane.ok_or_else(|| {
                Failure::wrong(
                    format!("mm.polyhedron.{name} is not a plane"),
                    "give mm.plane { at = ..., normal = ... }",
                )
            })?,
            name,
        ));
    }
    planes.sort_by_key(|(plane, _)| plane.serial);
    Ok(ShapeValue::of(
        Axes::default(),
        TracedSolid::Polyhedron(
            planes.into_iter().map(|(plane, name)| (name, plane.equation)).collect(),
        ),
    ))
}

/// The first shape, with the others applied to it.
fn combine(name: &str, args: MultiValue, operation: Operation) -> Result<Held<ShapeValue>> {
    let listed = args.front().and_then(Vec::<Value>::take).filter(|_| args.len() == 1);
    let mut pieces = Vec::new();
    for (i, value) in listed.unwrap_or_else(|| args.into_vec()).iter().enumerate() {
        let ShapeValue(mut operand) = expect(value, format_args!("shape {} of {name}", i + 1))?;
        if i > 0 {
            if operand.iter().any(|piece| piece.operation != Operation::Add)
                || (operation == Operation::Keep && operand.len() > 1)
            {
                return Err(Failure::wrong(
                    format!("shape {} of {name} is itself combined", i + 1),
                    "put the combined shape first",
                ));
            }
            operand.iter_mut().for_each(|piece| piece.operation = operation);
        }
        pieces.extend(operand);
    }
    Ok(Held(ShapeValue(pieces)))
}

pub(super) fn install(api: &Api) -> Result<()> {
    api.object::<ShapeValue>("A solid with named faces, as a shape function returns.", Vec::new())?;
    api.object::<ProfileParam>(
        "A profile parameter in a shape function. Its faces are `side_1`, `side_2` and so on, and have the names that an instance's profile gives them.",
        Vec::new(),
    )?;
    api.record("Corner", "A corner of an outline: `{ x, y, \"name\" }`, with the name of the side that leaves it. An outline is a list of corners, and may have `islands`, a list of more outlines.", CORNER);
    api.function("box(settings: table): Shape", "A box: `{ x = { from, to }, y = ..., z = ... }`, with faces left, right, front, back, bottom and top. `names = { bottom = \"floor\" }` renames faces, here and below.", |_, (table,)| block(table).map(Held))?;
    api.function(
        "cylinder(settings: table): Shape",
        "A cylinder along whichever of x, y and z is given a range: `{ diameter = d, z = { from, \
         to } }`, with faces side, bottom and top.",
        |_, (table,)| cylinder(table).map(Held),
    )?;
    api.function(
        "prism(settings: table): Shape",
        "A profile extruded along whichever of x, y and z is given a range: `{ profile = corners, \
         z = { from, to } }`. The corners are in the other two coordinates, and the ends are \
         named as on a box.",
        |_, (table,): (Table,)| {
            let settings = Settings::new(table, "mm.prism", &["profile", "x", "y", "z", "names"])?;
            prism(&settings, |_| {
                outline(&settings.require("profile")?, "mm.prism.profile", Some(0))
            })
            .map(Held)
        },
    )?;
    api.function("revolve(settings: table): Shape", "An outline of `{ radius, z }` corners turned about z: `{ profile = corners }`. With `sweep = { from, to }` in degrees it has the faces start and finish.", |_, (table,): (Table,)| {
        let settings = Settings::new(table, "mm.revolve", &["profile", "sweep", "names"])?;
        let outline = outline(&settings.require("profile")?, "mm.revolve.profile", Some(0))?;
        let solid = TracedSolid::Revolution { outline, sweep: range(&settings, "sweep")?, caps: names(&settings, ["start", "finish"])? };
        Ok(Held(ShapeValue::of(Axes::default(), solid)))
    })?;
    api.function(
        "polyhedron(planes: table<string, Element>): Shape",
        "The convex solid bounded by some named planes, whose normals point outwards.",
        |_, (table,)| polyhedron(table).map(Held),
    )?;
    api.function(
        "union(...: Shape|Shape[]): Shape",
        "Shapes joined. Faces with one name must lie on one surface.",
        |_, args| combine("mm.union", args, Operation::Add),
    )?;
    api.function(
        "cut(...: Shape|Shape[]): Shape",
        "The first shape less the others.",
        |_, args| combine("mm.cut", args, Operation::Cut),
    )?;
    api.function(
        "intersect(...: Shape|Shape[]): Shape",
        "What shapes have in common.",
        |_, args| combine("mm.intersect", args, Operation::Keep),
    )?;
    api.function(
        "move(shape: Shape, by: number[]): Shape",
        "A shape moved by `{ x, y, z }`.",
        |_, (shape, origin): (ShapeValue, Triple)| {
            Ok(shape.moved(&Axes { origin, ..Axes::default() }))
        },
    )?;
    api.function(
        "rotate(shape: Shape, axis: \"x\"|\"y\"|\"z\", degrees: number): Shape",
        "A shape turned anticlockwise about an axis.",
        |_, (shape, axis, angle): (ShapeValue, String, Expr)| {
            let about = crate::script::binding::arguments::choose(
                &axis,
                "the axis of mm.rotate",
                &[("x", 0), ("y", 1), ("z", 2)],
            )?;
            let cos = angle.unary(Unary::Cos);
            let sin = angle.unary(Unary::Sin);
            let [u, v] = [1, 2].map(|k| Triple::from(Vec3::AXES[(about + k) % 3]));
            let mut axes = [
                Vec3::AXES[about].into(),
                u.times(&cos).plus(&v.times(&sin)),
                v.times(&cos).plus(&u.times(&-&sin)),
            ];
            axes.rotate_right(about);
            let [x, y, z] = axes;
            Ok(shape.moved(&Axes { origin: Vec3::ZERO.into(), x, y, z }))
        },
    )
}
