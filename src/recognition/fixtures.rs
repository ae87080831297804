//! A block, a slot and a hole for unit tests, declared without Lua.

use std::rc::Rc;

use crate::cells::{Layers, Nature, Operation};
use crate::feature::{
    Attachment, Axes, Class, Declaration, Equation, Expr, Feature, Hooks, Inequality, Model, Param,
    ParamKind, Pose, Template, TracedPart, TracedProfile, TracedSide, TracedSolid, Triple,
};
use crate::geometry::{Frame, Vec3};

fn lengths(defaults: &[(&str, f64)]) -> Vec<Param> {
    defaults.iter().map(|&(name, value)| Param::new(name, ParamKind::Length, value)).collect()
}

fn variables<const N: usize>(params: &[Param]) -> [Expr; N] {
    std::array::from_fn(|index| Expr::variable(&params[index].name, index))
}

/// A box with a corner at the origin.
fn cuboid(size: [Expr; 3]) -> TracedSolid {
    let names = [["left", "right"], ["front", "back"], ["bottom", "top"]];
    let mut planes = Vec::new();
    for (axis, [low, high]) in Vec3::AXES.into_iter().zip(names) {
        planes.push((low.into(), Equation::plane(Vec3::ZERO.into(), (-axis).into())));
        planes.push((high.into(), Equation::plane(Triple(size.clone()), axis.into())));
    }
    TracedSolid::Polyhedron(planes)
}

fn attachment(name: &str, faces: &[&str]) -> Attachment {
    let elements = faces.iter().map(|&face| face.into()).collect();
    Attachment { name: name.into(), elements, ends: Vec::new(), decides: None, required: false }
}

fn class(declaration: Declaration, solid: TracedSolid, prefer: &[&str]) -> Rc<Class> {
    let parse = |text: &&str| Inequality::parse(text, &declaration.params).unwrap();
    let template = Template {
        pieces: vec![TracedPart { operation: Operation::Add, axes: Axes::default(), solid }],
        preferences: prefer.iter().map(parse).collect(),
        ..Template::default()
    };
    let class = Class::new(declaration, Hooks::default());
    class.learn(Vec::new(), template).unwrap();
    Rc::new(class)
}

pub fn block_class() -> Rc<Class> {
    let params = lengths(&[("length", 100.0), ("width", 60.0), ("height", 40.0)]);
    let solid = cuboid(variables(&params));
    let declaration = Declaration {
        name: "block".into(),
        nature: Some(Nature::Additive),
        base: true,
        params,
        ..Declaration::default()
    };
    class(declaration, solid, &["length >= width", "width >= height"])
}

/// Open at its top, front and back, and at least 3 wide.
pub fn slot_class() -> Rc<Class> {
    let mut params = lengths(&[("width", 10.0), ("length", 40.0), ("depth", 8.0)]);
    params[0].min = Some(3.0);
    params[1].derived = true;
    let solid = cuboid(variables(&params));
    let declaration = Declaration {
        name: "slot".into(),
        nature: Some(Nature::Subtractive),
        params,
        attachments: vec![attachment("on", &["top"]), attachment("between", &["front", "back"])],
        ..Declaration::default()
    };
    class(declaration, solid, &[])
}

/// A blind hole, with its origin in the middle of its floor.
pub fn hole_class() -> Rc<Class> {
    let params = lengths(&[("radius", 4.0), ("depth", 9.0)]);
    let [radius, depth] = variables(&params);
    let half =
        |x: Expr| TracedSide { from: [x, 0.0.into()], bulge: 1.0.into(), face: "wall".into() };
    let solid = TracedSolid::Prism {
        outline: TracedProfile::Loops(vec![vec![half(radius.clone()), half(-&radius)]]),
        z: [0.0.into(), depth],
        caps: ["floor".into(), "top".into()],
    };
    let declaration = Declaration {
        name: "hole".into(),
        nature: Some(Nature::Subtractive),
        params,
        attachments: vec![attachment("on", &["top"])],
        ..Declaration::default()
    };
    class(declaration, solid, &[])
}

pub fn instance(class: &Rc<Class>, origin: [f64; 3], values: &[f64]) -> Feature {
    let pose = Pose { frame: Frame::WORLD.at(origin.into()), values: values.to_vec() };
    Feature::at(class, pose, Vec::new()).unwrap()
}

/// A slot right across the block, with its left wall at `x`.
pub fn slot(x: f64, width: f64, depth: f64) -> Feature {
    instance(&slot_class(), [x, 0.0, 20.0 - depth], &[width, 30.0, depth])
}

/// A block of 50 by 30 by 20, with some features.
pub fn part(features: impl IntoIterator<Item = Feature>) -> Layers {
    let mut model = Model::default();
    model.push(instance(&block_class(), [0.0; 3], &[50.0, 30.0, 20.0]));
    for feature in features {
        model.push(feature);
    }
    model.layers().clone()
}
