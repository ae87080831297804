//! The solids that a shape function is made of.

use mlua::{Lua, MultiValue, Table, Value};

use super::elements::ReferenceElement;
use super::sketches::outline;
use crate::cells::Operation;
use crate::feature::{
    Axes, Equation, Expr, LocusKind, TracedPart, TracedProfile, TracedSide, TracedSolid, Triple,
    Unary, suggest,
};
use crate::geometry::{Frame, Vec3};
use crate::ordering::Orderable;
use crate::script::binding::arguments::{Settings, Take, choose, expect, named};
use crate::script::binding::{Api, Held, Object};
use crate::script::runtime::errors::{Failure, Result};
use crate::script::table::counted;

#[derive(Clone)]
pub struct ShapeValue(pub Vec<TracedPart>);

impl Object for ShapeValue {
    const NAME: &'static str = "Shape";

    fn show(&self, _: &Lua) -> Result<String> {
        Ok(format!("a shape of {}", counted(self.0.len(), "solid")))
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
    let outline = outline(side)?;
    let z = [low, high];
    let caps = [first, second];
    Ok(ShapeValue::of(
        frame.into(),
        match settings.get("draft")? {
            Some(draft) => TracedSolid::Drafted { outline, z, caps, draft },
            None => TracedSolid::Prism { outline, z, caps },
        },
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

/// A whole turn of a section, whose corners are a radius, a height, a bulge and a name.
fn turned(corners: Vec<(Expr, Expr, f64, &str)>) -> ShapeValue {
    let side = |(radius, z, bulge, face): (Expr, Expr, f64, &str)| TracedSide {
        from: [radius, z],
        bulge: bulge.into(),
        face: face.into(),
    };
    let outline = TracedProfile::Loops(vec![corners.into_iter().map(side).collect()]);
    let caps = ["start", "finish"].map(String::from);
    ShapeValue::of(Axes::default(), TracedSolid::Revolution { outline, sweep: None, caps })
}

fn sphere(table: Table) -> Result<ShapeValue> {
    let settings = Settings::new(table, "mm.sphere", &["diameter", "names"])?;
    let radius = settings.require::<Expr>("diameter")? / 2.0;
    let [side] = names(&settings, ["side"])?;
    Ok(turned(vec![(0.0.into(), -&radius, 1.0, &side), (0.0.into(), radius, 0.0, "")]))
}

fn cone(table: Table) -> Result<ShapeValue> {
    let settings = Settings::new(table, "mm.cone", &["diameter", "top_diameter", "z", "names"])?;
    let foot = settings.require::<Expr>("diameter")? / 2.0;
    let head = settings.get::<Expr>("top_diameter")?.map(|diameter| diameter / 2.0);
    let ends = range(&settings, "z")?;
    let [from, to] = ends
        .ok_or_else(|| Failure::wrong("mm.cone needs the field 'z'", "write z = { from, to }"))?;
    let [bottom, side, top] = names(&settings, ["bottom", "side", "top"])?;
    let mut corners =
        vec![(0.0.into(), from.clone(), 0.0, &bottom[..]), (foot, from, 0.0, &side[..])];
    corners.extend(head.map(|head| (head, to.clone(), 0.0, &top[..])));
    corners.push((0.0.into(), to, 0.0, ""));
    Ok(turned(corners))
}

fn torus(table: Table) -> Result<ShapeValue> {
    let settings = Settings::new(table, "mm.torus", &["diameter", "tube_diameter", "names"])?;
    let major = settings.require::<Expr>("diameter")? / 2.0;
    let minor = settings.require::<Expr>("tube_diameter")? / 2.0;
    let [side] = names(&settings, ["side"])?;
    Ok(turned(
        [&major + &minor, major - minor].map(|radius| (radius, 0.0.into(), 1.0, &side[..])).into(),
    ))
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
    planes.order_by_key(|(plane, _)| plane.serial);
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
        if operand.iter().any(|piece| matches!(piece.solid, TracedSolid::Cavity { .. })) {
            return Err(Failure::wrong(
                format!("shape {} of {name} is a cavity", i + 1),
                "return mm.cavity by itself",
            ));
        }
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
         named as on a box. With `draft = degrees` it narrows away from its profile, which lies at the \
         end nearer 0, or at 0 if it goes both ways.",
        |_, (table,): (Table,)| {
            let settings = Settings::new(table, "mm.prism", &["profile", "x", "y", "z", "draft", "names"])?;
            prism(&settings, |_| {
                outline(&settings.require("profile")?, "mm.prism.profile")
            })
            .map(Held)
        },
    )?;
    api.function("revolve(settings: table): Shape", "An outline of `{ radius, z }` corners turned about z: `{ profile = corners }`. With `sweep = { from, to }` in degrees it has the faces start and finish.", |_, (table,): (Table,)| {
        let settings = Settings::new(table, "mm.revolve", &["profile", "sweep", "names"])?;
        let outline = outline(&settings.require("profile")?, "mm.revolve.profile")?;
        let solid = TracedSolid::Revolution { outline, sweep: range(&settings, "sweep")?, caps: names(&settings, ["start", "finish"])? };
        Ok(Held(ShapeValue::of(Axes::default(), solid)))
    })?;
    api.function(
        "polyhedron(planes: table<string, Element>): Shape",
        "The convex solid bounded by some named planes, whose normals point outwards.",
        |_, (table,)| polyhedron(table).map(Held),
    )?;
    api.function(
        "sphere(settings: table): Shape",
        "A ball round the origin: `{ diameter = d }`, with the face side.",
        |_, (table,)| sphere(table).map(Held),
    )?;
    api.function("cone(settings: table): Shape", "A cone about z: `{ diameter = d, z = { from, to } }`, with faces bottom and side. It ends in a point, or with `top_diameter` in the face top.", |_, (table,)| cone(table).map(Held))?;
    api.function("torus(settings: table): Shape", "A ring about z: `{ diameter = d, tube_diameter = t }`, with the face side. The diameter is that of the tube's centre line.", |_, (table,)| torus(table).map(Held))?;
    api.function("cavity(thickness: number): Shape", "What hollowing the model before the feature takes away, if it leaves a wall of this thickness. It is a class's whole shape, and gives the class the field `open`.", |_, (thickness,): (Expr,)| Ok(Held(ShapeValue::of(Axes::default(), TracedSolid::Cavity { thickness }))))?;
    api.function("mirror(shape: Shape, axis: \"x\"|\"y\"|\"z\"): Shape", "A shape with one coordinate reversed. Joined to the original, its faces' names end in `_mirrored` where they lie on other surfaces.",
|_, (shape, axis): (ShapeValue, String)| {
let reversed = choose(&axis, "the axis of mm.mirror", &[("x", 0), ("y", 1), ("z", 2)])?;
let [x, y, z] = [0, 1, 2].map(|own| Triple::from(Vec3::AXES[own] * if own == reversed { -1.0 } else { 1.0 }));
Ok(shape.moved(&Axes { x, y, z, ..Axes::default() }))
})?;
    api.function(
        "union(...: Shape|Shape[]): Shape",
        "Shapes joined. Faces with one name and one surface are one face; on another surface, the later gets a number, as in `side_2`.",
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
            let about = choose(&axis, "the axis of mm.rotate", &[("x", 0), ("y", 1), ("z", 2)])?;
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
