//! STL and OBJ: triangles in millimetres and nothing else.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::{MeshedBodies, pinches};
use crate::exchange::{ExportError, escape};
use crate::geometry::shell::{Mesh, Triangle};
use crate::geometry::tolerance::LENGTH;
use crate::geometry::{Frame, Vec3};
use crate::interrupt::{self, Interrupted};

/// Binary STL.
pub fn stl(scene: &MeshedBodies) -> Result<Vec<u8>, ExportError> {
    let mesh = watertight(scene)?;
    let count = u32::try_from(mesh.triangles.len()).or(Err(ExportError::TooLarge))?;
    let mut bytes = format!("{:<80}", "moonmill binary STL, UNITS=mm").into_bytes();
    bytes.extend(count.to_le_bytes());
    for triangle in &mesh.triangles {
        let [a, b, c] = mesh.corners(triangle);
        let normal = (b - a).cross(c - a).normalize_or_zero();
        let numbers = [normal, a, b, c].into_iter().flat_map(|v| v.as_vec3().to_array());
        bytes.extend(numbers.flat_map(f32::to_le_bytes).chain([0, 0]));
    }
    Ok(bytes)
}

/// One mesh that is still watertight when its points are rounded. Parting a side adds a point,
/// which has to be rounded in its turn.
fn watertight(scene: &MeshedBodies) -> Result<Mesh, ExportError> {
    let placed =
        scene.occurrences().into_iter().map(|(_, body, frame)| (&scene.meshes[&body], frame));
    let mut mesh = welded(placed)?;
    for _ in 0..4 {
        let count = mesh.points.len();
        pinches::remove(&mut mesh)?;
        if mesh.points.len() == count && !mesh.triangles.is_empty() {
            return Ok(mesh);
        }
        mesh = welded([(&mesh, Frame::WORLD)])?;
    }
    Err(ExportError::Leaks)
}

/// Meshes as a reader of STL will see them: points that round to the same place are one.
fn welded<'a>(meshes: impl IntoIterator<Item = (&'a Mesh, Frame)>) -> Result<Mesh, Interrupted> {
    let mut whole = Mesh::default();
    let mut known = FxHashMap::default();
    for (mesh, frame) in meshes {
        interrupt::check()?;
        let mut place = |&point: &Vec3| {
            // Rounding noise about zero would survive in a float, and −0 differs in its bytes.
            let point = ((frame.point(point) / LENGTH).round() * LENGTH).as_vec3() + 0.0;
            *known.entry(point.to_array().map(f32::to_bits)).or_insert_with(|| {
                whole.points.push(point.as_dvec3());
                whole.points.len() as u32 - 1
            })
        };
        let places: Vec<u32> = mesh.points.iter().map(&mut place).collect();
        whole.triangles.extend(mesh.triangles.iter().map(|&triangle| Triangle {
            corners: triangle.corners.map(|corner| places[corner as usize]),
            ..triangle
        }));
    }
    Ok(whole)
}

pub fn obj(scene: &MeshedBodies) -> Result<Vec<u8>, ExportError> {
    let mut text = String::from("# moonmill, in millimetres\n");
    let mut first = 1;
    for (name, body, frame) in scene.occurrences() {
        let mesh = &scene.meshes[&body];
        _ = writeln!(text, "o {}", escape::word(name));
        for point in mesh.points.iter().map(|&point| frame.point(point)) {
            interrupt::check()?;
            _ = writeln!(text, "v {} {} {}", point.x, point.y, point.z);
        }
        for triangle in &mesh.triangles {
            interrupt::check()?;
            let [a, b, c] = triangle.corners.map(|corner| first + corner as usize);
            _ = writeln!(text, "f {a} {b} {c}");
        }
        first += mesh.points.len();
    }
    Ok(text.into_bytes())
}
