//! Real parts against tools that coincide with their own faces, as recognised features do.

use std::f64::consts::TAU;
use std::sync::Arc;

use crate::cells::tests::{Bench, askew, bits, profile, volume_where};
use crate::cells::{Body, Scope, Shape, partition_leniently};
use crate::geometry::{Frame, Locator, Shell, Surface, Vec2};

/// The body that a face of revolution sweeps towards its axis, lengthened if it is a cylinder.
fn core(locator: &Locator, face: usize, longer: f64, wider: f64) -> Option<Body> {
    let surface = &locator.shell().faces[face].surface;
    let frame = surface.frame()?;
    let [low, high] = locator.uv_bounds(face);
    let (longer, bulge) = match surface {
        Surface::Cylinder { .. } => (longer, 0.0),
        Surface::Cone { .. } => (0.0, 0.0),
        Surface::Torus { .. } | Surface::Sphere { .. } => (0.0, ((high.y - low.y) / 4.0).tan()),
        _ => return None,
    };
    let [a, b] = [low.y - longer, high.y + longer]
        .map(|v| frame.local_point(surface.point(Vec2::new(0.0, v))));
    let corners =
        [[0.0, a.z, 0.0], [a.x + wider, a.z, bulge], [b.x + wider, b.z, 0.0], [0.0, b.z, 0.0]];
    Body::revolution(frame, &profile(&corners), [0.0, TAU]).ok()
}

/// A block that stands on a flat face and just covers it.
fn block(shell: &Shell, face: usize, height: f64) -> Option<Body> {
    let Surface::Plane { frame } = &shell.faces[face].surface else { return None };
    let [x0, x1] = shell.extent(face, frame.x);
    let [y0, y1] = shell.extent(face, frame.y);
    let level = frame.origin.dot(frame.z);
    let other = level + if shell.faces[face].reversed { -height } else { height };
    let z0 = level.min(other);
    let z1 = level.max(other);
    Body::polyhedron(&[
        (-frame.x, -x0),
        (frame.x, x1),
        (-frame.y, -y0),
        (frame.y, y1),
        (-frame.z, -z0),
        (frame.z, z1),
    ])
    .ok()
}

/// Named sets of tools for a solid, and whether to look only near them.
fn tools(shell: &Arc<Shell>) -> Vec<(String, Vec<Body>, bool)> {
    let bounds = shell.bounds();
    let locator = Locator::new(shell.clone());
    let bench = Bench(Frame::WORLD);
    let size = bounds.diagonal();
    let centre = bounds.centre();
    let stock = bench.cuboid(bounds.min.into(), bounds.size().into());
    let mut tools = vec![
        ("alone".to_string(), vec![], false),
        ("twice".to_string(), vec![Body::solid(shell.clone())], false),
        ("stock".to_string(), vec![stock.clone()], false),
        (
            "halved".to_string(),
            vec![bench.cuboid([centre.x, centre.y - size, centre.z - size], [2.0 * size; 3])],
            false,
        ),
        (
            "slanted".to_string(),
            vec![Bench(askew().at(centre)).cuboid([0.0, -size, -size], [2.0 * size; 3])],
            false,
        ),
        (
            "drilled".to_string(),
            vec![bench.rod((centre - askew().z * size).into(), askew().z, size / 13.0, 2.0 * size)],
            false,
        ),
    ];
    let faces = || 0..shell.faces.len();
    let mut each = |name: &str, make: &dyn Fn(usize) -> Option<Body>| {
        let all: Vec<_> = faces().filter_map(|face| Some((face, make(face)?))).collect();
        let some = all.iter().step_by(all.len() / 8 + 1);
        tools.extend(some.map(|(face, body)| (format!("{name} {face}"), vec![body.clone()], true)));
    };
    each("filled", &|face| core(&locator, face, 0.0, 0.0));
    each("lengthened", &|face| core(&locator, face, size / 20.0, 0.0));
    each("widened", &|face| core(&locator, face, 0.0, size / 200.0));
    each("covered", &|face| block(shell, face, size / 20.0));
    let hollow = faces()
        .filter(|&face| shell.faces[face].reversed)
        .filter_map(|face| core(&locator, face, 0.0, 0.0));
    tools.push((
        "machined".to_string(),
        [stock].into_iter().chain(hollow.take(30)).collect(),
        false,
    ));
    tools
}

/// Checks that volumes add up, and returns whether there were flaws.
fn is_flawed(name: &str, solid: &Shape, tools: Vec<Body>, near: bool) -> bool {
    let tools: Vec<Shape> = tools.into_iter().map(Shape::from).collect();
    let shapes: Vec<&Shape> = [solid].into_iter().chain(&tools).collect();
    let scope = Scope { within: near.then(|| tools[0].bounds()), by_face: true };
    let (complex, flaws) = partition_leniently(&shapes, scope, &mut bits);
    let edges = &solid.parts()[0].body.shell().edges;
    let slop = edges.iter().map(|edge| edge.tolerance).fold(1e-5, f64::max);
    for (index, shape) in shapes.iter().enumerate().skip(usize::from(near)) {
        let found = volume_where(&complex, |label| label >> index & 1 == 1);
        let whole = shape.parts()[0].body.shell().mass();
        let adds_up = (found - whole.volume).abs() <= 1e-6 * whole.volume + slop * whole.area;
        assert!(
            adds_up || !flaws.is_empty(),
            "{name}: {found} of shape {index}'s {}",
            whole.volume
        );
    }
    flaws.first().inspect(|flaw| println!("{name}: {flaw}")).is_some()
}

#[test]
#[ignore = "needs ../shared/data"]
fn real_parts_add_up() {
    let folder = std::fs::read_dir("../shared/data/real").unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "step"));
    paths.sort();
    let mut count = 0;
    let mut flawed = 0;
    for path in paths {
        for solid in crate::exchange::step::read(&path).unwrap().solids {
            let shape = Shape::solid(solid.shell.clone());
            for (name, tools, near) in tools(&solid.shell) {
                count += 1;
                flawed += usize::from(is_flawed(
                    &format!("{} {name}", path.display()),
                    &shape,
                    tools,
                    near,
                ));
            }
        }
    }
    println!("{flawed} of {count} are flawed");
    assert!(count > 2000 && flawed * 400 <= count);
}
