//! Binary glTF, with an assembly's tree as its nodes.
//!
//! A body is one primitive without normals: colours or normals that change at an edge would split
//! its vertices, and the mesh would no longer be watertight.

use serde_json::{Value, json};

use super::MeshedBodies;
use crate::exchange::ExportError;
use crate::exchange::step::{StepContent, StepNode};
use crate::geometry::Bounds;

/// glTF's codes, which are OpenGL's.
const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTICES: u32 = 34962;
const INDICES: u32 = 34963;

pub fn glb(scene: &MeshedBodies) -> Result<Vec<u8>, ExportError> {
    let mut data = Vec::new();
    let mut views = vec![];
    let mut accessors = vec![];
    let mut meshes = vec![];
    for mesh in scene.meshes.values() {
        let mut view = |bytes: Vec<u8>, target: u32| {
            views.push(json!({"buffer": 0, "byteOffset": data.len(), "byteLength": bytes.len(), "target": target}));
            data.extend(bytes);
            views.len() - 1
        };
        let numbers = mesh.points.iter().flat_map(|point| point.as_vec3().to_array());
        let points = view(numbers.flat_map(f32::to_le_bytes).collect(), VERTICES);
        let corners = mesh.triangles.iter().flat_map(|triangle| triangle.corners);
        let corners = view(corners.flat_map(u32::to_le_bytes).collect(), INDICES);
        let bounds = Bounds::of(mesh.points.iter().map(|point| point.as_vec3().as_dvec3()));
        accessors.push(json!({
            "bufferView": points, "componentType": FLOAT, "type": "VEC3",
            "count": mesh.points.len(), "min": bounds.min, "max": bounds.max,
        }));
        accessors.push(json!({
            "bufferView": corners, "componentType": UNSIGNED_INT, "type": "SCALAR",
            "count": 3 * mesh.triangles.len(),
        }));
        let primitive =
            json!({"attributes": {"POSITION": points}, "indices": corners, "material": 0});
        meshes.push(json!({"primitives": [primitive]}));
    }
    let mut nodes = Vec::new();
    let root = add_node(scene, scene.root, &mut nodes);
    // glTF is in metres, with y up.
    let half = 0.5f64.sqrt();
    let scale = [0.001; 3];
    nodes.push(json!({"children": [root], "rotation": [-half, 0.0, 0.0, half], "scale": scale}));
    let finish = json!({"baseColorFactor": [0.6, 0.6, 0.6, 1.0], "metallicFactor": 0.1, "roughnessFactor": 0.6});
    let document = json!({
        "asset": {"version": "2.0", "generator": "moonmill"},
        "scene": 0, "scenes": [{"nodes": [nodes.len() - 1]}], "nodes": nodes, "meshes": meshes,
        "materials": [{"pbrMetallicRoughness": finish}],
        "accessors": accessors, "bufferViews": views, "buffers": [{"byteLength": data.len()}],
    });
    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let long =
        |size: usize| u32::try_from(size).map(u32::to_le_bytes).or(Err(ExportError::TooLarge));
    let total = long(28 + text.len() + data.len())?;
    let head = [*b"glTF", long(2)?, total, long(text.len())?, *b"JSON"].concat();
    Ok([&head[..], &text, &long(data.len())?, b"BIN\0", &data].concat())
}

/// Appends a node after its children, and gives its index.
fn add_node(scene: &MeshedBodies, node: &StepNode, nodes: &mut Vec<Value>) -> usize {
    let frame = &node.placement;
    let columns =
        [frame.x.extend(0.0), frame.y.extend(0.0), frame.z.extend(0.0), frame.origin.extend(1.0)];
    let mut entry =
        json!({"name": node.name, "matrix": columns.map(|column| column.to_array()).concat()});
    match &node.content {
        StepContent::Solid(body) => entry["mesh"] = scene.meshes.range(..body).count().into(),
        StepContent::Children(children) if children.is_empty() => {}
        StepContent::Children(children) => {
            entry["children"] =
                children.iter().map(|child| add_node(scene, child, nodes)).collect();
        }
    }
    nodes.push(entry);
    nodes.len() - 1
}
