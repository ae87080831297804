//! UV-Net's grids of faces and edges, as NumPy's `.npz`: a ZIP archive of `.npy` arrays.

use std::io;

use super::NumberedLabel;
use super::grids::FaceGraph;
use crate::exchange::compression;
use crate::geometry::Vec3;

/// The points along an edge, and along each side of a face's grid.
pub const GRID: usize = 10;

/// An array in version 1 of the format, whose data starts at a multiple of 64 bytes.
fn array(kind: &str, shape: &[usize], data: impl Iterator<Item = u8>) -> Vec<u8> {
    const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
    let shape = String::from_iter(shape.iter().map(|size| format!("{size},")));
    let header = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({shape})}}");
    let before = MAGIC.len() + size_of::<u16>();
    let width = (before + header.len() + 1).next_multiple_of(64) - before - 1;
    let header = format!("{header:width$}\n");
    let mut bytes = [MAGIC, &(header.len() as u16).to_le_bytes(), header.as_bytes()].concat();
    bytes.extend(data);
    bytes
}

fn reals(shape: &[usize], values: &[f32]) -> Vec<u8> {
    array("<f4", shape, values.iter().flat_map(|value| value.to_le_bytes()))
}

fn integers(values: impl ExactSizeIterator<Item = i64>) -> Vec<u8> {
    array("<i8", &[values.len()], values.flat_map(i64::to_le_bytes))
}

fn coordinates(vectors: [Vec3; 2]) -> impl Iterator<Item = f32> {
    vectors.into_iter().flat_map(|vector| vector.as_vec3().to_array())
}

/// The archive for one solid, in the file's own coordinates and in millimetres.
pub fn archive(
    graph: &FaceGraph,
    size: usize,
    face_ids: &[u64],
    labels: Option<&[NumberedLabel]>,
) -> io::Result<Vec<u8>> {
    let mut faces = Vec::new();
    for own in (0..face_ids.len()).flat_map(|face| graph.face_grid(face, size)) {
        faces.extend(coordinates([own.point, own.normal]));
        faces.push((own.is_inside || own.is_on_boundary).into());
    }
    let edges = graph.arcs.values().flat_map(|&coedge| graph.edge_grid(coedge, size));
    let edges = Vec::from_iter(edges.flat_map(coordinates));
    let mut arrays = vec![
        ("graph_face_feat.npy", reals(&[face_ids.len(), size, size, 7], &faces)),
        ("graph_edge_feat.npy", reals(&[graph.arcs.len(), size, 6], &edges)),
        ("src.npy", integers(graph.arcs.keys().map(|arc| arc[0] as i64))),
        ("dst.npy", integers(graph.arcs.keys().map(|arc| arc[1] as i64))),
        ("face_ids.npy", integers(face_ids.iter().map(|&id| id as i64))),
    ];
    if let Some(labels) = labels {
        arrays.push(("labels.npy", integers(labels.iter().map(|label| label.0 as i64))));
        let instances = labels.iter().map(|label| label.1.map_or(-1, |number| number as i64));
        arrays.push(("instances.npy", integers(instances)));
    }
    compression::zip(&arrays)
}
