//! Chaining coedges into loops, and nesting the loops into faces.

use std::ops::Range;

use smallvec::SmallVec;

use super::builder::{FaceBuilder, FaceOwners};
use super::turns;
use crate::cells::error::CellError;
use crate::cells::stopping::until_stopped;
use crate::geometry::{Coedge, nest};

/// A coedge's key, the vertex at which it starts and its number. Sorted, these show at once which
/// coedges can go on from a vertex.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Departure {
    key: usize,
    vertex: usize,
    coedge: usize,
}

/// Makes the faces that have loops, and gives the range of those with each key.
pub fn add_faces(builder: &mut FaceBuilder) -> Vec<Range<usize>> {
    let edges = &builder.faces.shell.edges;
    let mut departures = Vec::with_capacity(builder.coedges.len());
    let mut first_of_edge = vec![0; edges.len()];
    for (index, used) in builder.coedges.iter().enumerate().rev() {
        let vertex = used.coedge.ends(edges)[0];
        departures.push(Departure { key: used.key, vertex, coedge: index });
        first_of_edge[used.coedge.edge] = index;
    }
    departures.sort_unstable();

    let mut is_chained = vec![false; departures.len()];
    let mut ranges = vec![0..0; builder.keys.len()];
    for group in until_stopped(departures.chunk_by(|a, b| a.key == b.key)) {
        let key = group[0].key;
        let mut loops = Vec::new();
        for start in group {
            if !is_chained[start.coedge] {
                match chain(builder, start.coedge, group, &mut is_chained) {
                    Ok(coedges) => loops.push(coedges),
                    Err(flaw) => builder.faces.flaws.push(flaw),
                }
            }
        }
        let shell = &builder.faces.shell;
        let surface = builder.carrier(key).field.surface;
        let at = shell.vertices[group[0].vertex].point;
        let faces = nest(surface, false, &shell.edges, loops).unwrap_or_else(|_| {
            builder.faces.flaws.push(CellError::OpenFace { at });
            Vec::new()
        });
        let first = builder.faces.labels.len();
        for loops in faces {
            // A face's owners are those of its coedges.
            let mut owners = FaceOwners::new();
            for &coedge in loops.iter().flatten() {
                let mut round_edge = builder.coedges[first_of_edge[coedge.edge]..].iter_mut();
                if let Some(used) = round_edge.find(|used| used.coedge == coedge && used.key == key)
                {
                    used.face = Some(builder.faces.labels.len());
                    if used.owners != owners {
                        owners.extend_from_slice(&used.owners);
                    }
                }
            }
            builder.add_face(key, loops, owners);
        }
        ranges[key] = first..builder.faces.labels.len();
    }
    ranges
}

/// The loop through a coedge. `group` lists the coedges with its key.
fn chain(
    builder: &FaceBuilder,
    first: usize,
    group: &[Departure],
    is_chained: &mut [bool],
) -> Result<Vec<Coedge>, CellError> {
    let shell = &builder.faces.shell;
    let mut coedges = Vec::with_capacity(4);
    let mut current = first;
    loop {
        is_chained[current] = true;
        let coedge = builder.coedges[current].coedge;
        coedges.push(coedge);
        let vertex = coedge.ends(&shell.edges)[1];
        let rest = &group[group.partition_point(|other| other.vertex < vertex)..];
        let leaving = &rest[..rest.iter().take_while(|other| other.vertex == vertex).count()];
        let next = match leaving {
            [] => None,
            [only] => Some(only.coedge),
            _ => {
                let choices: SmallVec<[Coedge; 4]> =
                    leaving.iter().map(|other| builder.coedges[other.coedge].coedge).collect();
                let field = &builder.carrier(group[0].key).field;
                Some(leaving[turns::leftmost(shell, field, coedge, &choices)].coedge)
            }
        };
        match next {
            Some(next) if next == first => return Ok(coedges),
            Some(next) if !is_chained[next] => current = next,
            _ => return Err(CellError::OpenFace { at: shell.vertices[vertex].point }),
        }
    }
}
