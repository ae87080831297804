//! The instances of a class whose every face touches the part from outside.

use super::limits::{EDGE_STEPS, MOST_AXES};
use super::part::MeasuredPart;
use crate::feature::{Feature, Locus, LocusKind, Pose, Want};
use crate::geometry::{Curve, Edge, Frame, Vec3, parallel, tolerance};
use crate::recognition::matching::{Pattern, solve};
use crate::recognition::target::{largest_first, volume};

/// One such instance for each way of laying the class along the part's axes that gives another
/// shape. Whether a round one holds all the part is not yet proved.
pub fn enclosures(part: &MeasuredPart, pattern: &Pattern) -> Vec<Feature> {
    let mut found = Vec::new();
    for Frame { origin, x, y, z } in part.frames() {
        // For each frame that has been tried, the directions of the faces in it.
        let mut tried: Vec<Vec<Vec3>> = Vec::new();
        for (own_z, own_x) in [(z, x), (x, y), (y, z), (z, y), (x, z), (y, x)] {
            let frame = Frame::new(origin, own_z, own_x);
            let directions: Vec<Vec3> = (pattern.present())
                .map(|face| frame.vector(pattern.example_locus(face).direction))
                .collect();
            if !tried.iter().any(|earlier| are_all_among(&directions, earlier)) {
                tried.push(directions);
                found.extend(enclosure(part, pattern, frame));
                // A cone opens one way, and the part's axes do not say which.
                if pattern.present().any(|face| pattern.faces[face].kind == LocusKind::Cone) {
                    found.extend(enclosure(part, pattern, Frame::new(origin, -own_z, own_x)));
                }
            }
        }
    }
    found
}

fn are_all_among(directions: &[Vec3], others: &[Vec3]) -> bool {
    directions.iter().all(|a| others.iter().any(|b| a.distance(*b) < tolerance::CREASE))
}

/// The smallest instance round the part, within its class's limits or not.
pub fn tightest(part: &MeasuredPart, pattern: &Pattern) -> Option<Feature> {
    let mut all = enclosures(part, pattern);
    largest_first(&mut all, |feature| volume(feature).recip());
    all.into_iter().find(|feature| part.is_within(feature))
}

/// The instance with given axes.
fn enclosure(part: &MeasuredPart, pattern: &Pattern, frame: Frame) -> Option<Feature> {
    let start = Pose { frame, values: pattern.example.clone() };
    let loci = || pattern.present().map(|face| (face, pattern.locus(face, &start)));
    let mut goals = solve::keep_directions(pattern, &start);
    // Cylinders come first, so that a plane yields to them where the two disagree.
    for (face, locus) in loci() {
        if locus.kind == LocusKind::Cylinder && !locus.hollow {
            goals.push((face, Want::On(enclosing_cylinder(part, locus, &frame))));
        } else if locus.kind == LocusKind::Cone && !locus.hollow {
            // Many cones touch a part from outside, so only one that the part has is a reading of it.
            let is_alike = |other: &Locus| {
                locus.can_meet(other)
                    && other.direction.distance(locus.direction) < tolerance::CREASE
            };
            goals.push((face, Want::On(part.loci().find(is_alike)?)));
        }
    }
    for (face, plane) in loci().filter(|(_, locus)| locus.is_plane()) {
        goals.push((face, Want::At(plane.direction, part.farthest(plane.direction))));
    }
    pattern.build(solve::for_position(pattern, &goals).solve(&start, part.target.tolerance)?)
}

/// The narrowest cylinder round the part that is parallel to `own`. Its axis is one of the part's,
/// or goes through the part's middle.
fn enclosing_cylinder(part: &MeasuredPart, own: Locus, frame: &Frame) -> Locus {
    let is_along = |direction: Vec3| parallel(direction, own.direction, tolerance::CREASE);
    let x = if is_along(frame.x) { frame.y } else { frame.x };
    let section = Frame::new(Vec3::ZERO, own.direction, x);
    let centres = (part.loci())
        .filter(|locus| locus.kind.has_axis() && !locus.hollow && is_along(locus.direction))
        .take(MOST_AXES)
        .map(|locus| locus.point)
        .chain([part.middle_along(section.x) + part.middle_along(section.y)]);

    let mut narrowest: Option<Locus> = None;
    for point in centres {
        let edges = part.target.brep.shell().edges.iter();
        let at_edges = edges.map(|edge| farthest_from_axis(edge, point, own.direction, section.x));
        // A curved face may bulge beyond its edges.
        let at_faces = [section.x, section.y].map(|way| part.farthest(way) - point.dot(way));
        let radius = at_edges.chain(at_faces).fold(0.0, f64::max);
        if narrowest.is_none_or(|best| radius < best.sizes[0] - part.target.nudge) {
            narrowest = Some(Locus { point, sizes: [radius, 0.0], ..own });
        }
    }
    narrowest.unwrap_or(own)
}

/// How far an edge gets from the axis through `centre`. `across` is any direction square to that.
fn farthest_from_axis(edge: &Edge, centre: Vec3, axis: Vec3, across: Vec3) -> f64 {
    let radial = |point: Vec3| (point - centre).reject_from_normalized(axis);
    // What is left of a point on the axis is noise, and need not even be square to it.
    let unit = |way: Vec3| (way.length() > tolerance::FILE_LENGTH).then(|| way.normalize());

    // The edge's extent towards its farthest point is the answer. Two guesses at that direction are
    // tried: to the farthest of some points, and to the centre of a conic, exact for a circle.
    let steps = if matches!(edge.curve, Curve::Line { .. }) { 1 } else { EDGE_STEPS };
    let points = (0..=steps).map(|step| radial(edge.point(f64::from(step) / f64::from(steps))));
    let farthest = points.max_by(|a, b| a.length().total_cmp(&b.length()));
    let to_point = farthest.and_then(unit).unwrap_or(across);
    let to_centre = edge.curve.conic().and_then(|conic| unit(radial(conic[0]))).unwrap_or(to_point);
    let extent = |way: Vec3| edge.curve.extent(edge.range, way)[1] - centre.dot(way);
    extent(to_point).max(extent(to_centre))
}
