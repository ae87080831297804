//! Removing seams: edges that have the same face on both sides.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::geometry::{Coedge, Face, Shell, Surface};

/// Removes every seam, and then the edges and vertices that nothing uses. The two sides of a
/// freeform surface are joined at a seam if they are within `reach`.
pub fn remove_seams(shell: &mut Shell, reach: f64) {
    shell.faces.iter_mut().for_each(|face| remove_from(face, reach));
    *shell = shell.subset(0..shell.faces.len());
}

fn remove_from(face: &mut Face, reach: f64) {
    let coedges: Vec<Coedge> = face.coedges().collect();
    let mut first_use = FxHashMap::default();
    let mut twins = vec![None; coedges.len()];
    for (place, coedge) in coedges.iter().enumerate() {
        match first_use.remove(&coedge.edge) {
            Some(earlier) => (twins[place], twins[earlier]) = (Some(earlier), Some(place)),
            None => drop(first_use.insert(coedge.edge, place)),
        }
    }
    if twins.iter().all(Option::is_none) {
        return;
    }
    close_surface(&mut face.surface, reach);
    let mut next = Vec::new();
    for coedges in &face.loops {
        let start = next.len();
        next.extend((1..=coedges.len()).map(|step| start + step % coedges.len()));
    }
    // A walk that comes to a seam goes on from where the seam's other use ends.
    let mut done: Vec<bool> = twins.iter().map(Option::is_some).collect();
    face.loops.clear();
    for start in 0..coedges.len() {
        let mut place = start;
        let mut walked = Vec::new();
        while !std::mem::replace(&mut done[place], true) {
            walked.push(coedges[place]);
            place = next[place];
            while let Some(twin) = twins[place] {
                place = next[twin];
            }
        }
        face.loops.extend((!walked.is_empty()).then_some(walked));
    }
}

/// Makes a spline whose opposite sides nearly meet at a seam meet exactly.
fn close_surface(surface: &mut Surface, reach: f64) {
    let Surface::Freeform(spline) = surface else { return };
    let rows = spline.u.count();
    let columns = spline.v.count();
    let sides: [Vec<[usize; 2]>; 2] = [
        (0..columns).map(|j| [j, (rows - 1) * columns + j]).collect(),
        (0..rows).map(|i| [i * columns, (i + 1) * columns - 1]).collect(),
    ];
    for (pairs, period) in sides.into_iter().zip(spline.periods()) {
        let near = |&[a, b]: &[usize; 2]| spline.points[a].distance(spline.points[b]) <= reach;
        if period.is_none() && pairs.iter().all(near) {
            let points = &mut Arc::make_mut(spline).points;
            pairs.into_iter().for_each(|[a, b]| points[b] = points[a]);
        }
    }
}
