//! Tracks along lines and round circles, whose section never changes.

use std::f64::consts::TAU;

use super::track::{Track, TrackPath, TrackSide};
use crate::cells::Body;
use crate::feature::blend::chains::EdgeRun;
use crate::feature::blend::error::Obstacle;
use crate::feature::blend::section::{BlendSection, Flank, Station, Wedge};
use crate::feature::blend::stock::Stock;
use crate::geometry::tolerance::{FILE_ANGLE, LENGTH, RECOVERY};
use crate::geometry::{
    Corner, Curve, Frame, Profile, Surface, Vec2, Vec3, parallel, perpendicular,
};

/// Whether a surface is swept by a line that moves in this direction.
fn is_ruled(surface: &Surface, direction: Vec3) -> bool {
    match surface {
        Surface::Plane { frame } => perpendicular(frame.z, direction, FILE_ANGLE),
        Surface::Cylinder { frame, .. } => parallel(frame.z, direction, FILE_ANGLE),
        _ => false,
    }
}

/// Whether it is a surface of revolution about the axis of a circle.
fn is_coaxial(surface: &Surface, circle: &Frame) -> bool {
    let Some(frame) = surface.frame() else { return false };
    let offset = circle.origin - frame.origin;
    match surface {
        Surface::Plane { .. } => parallel(frame.z, circle.z, FILE_ANGLE),
        Surface::Sphere { .. } => offset.cross(circle.z).length() <= RECOVERY,
        _ => parallel(frame.z, circle.z, FILE_ANGLE) && offset.cross(frame.z).length() <= RECOVERY,
    }
}

/// A point of the axis and its direction. The surfaces know them better than a file's edge does.
fn axis_of(flanks: &[Flank; 2], circle: &Frame) -> Frame {
    let turned = flanks.iter().find_map(|flank| match &flank.surface {
        Surface::Plane { .. } | Surface::Sphere { .. } => None,
        surface => surface.frame(),
    });
    *turned.unwrap_or(circle)
}

/// The plane or the cylinder that has the same trace as a flank in the section's plane. On it the
/// section can be solved even where the ball's centre is on the axis of the real one.
fn straightened(flank: &Flank, apex: Vec3, along: Vec3) -> Flank {
    let (centre, radius) = match flank.surface {
        Surface::Cylinder { frame, radius } if parallel(frame.z, along, FILE_ANGLE) => {
            (frame.origin, radius)
        }
        Surface::Sphere { frame, radius } => (frame.origin, radius),
        Surface::Torus { minor, .. } => (apex - flank.surface.normal(apex) * minor, minor),
        _ => return Flank { surface: Surface::plane(apex, flank.surface.normal(apex)), ..*flank },
    };
    Flank { surface: Surface::Cylinder { frame: Frame::along(centre, along), radius }, ..*flank }
}

/// The bulge of the shorter arc from one point to another about a centre.
fn bulge(from: Vec2, to: Vec2, centre: Option<Vec2>) -> f64 {
    centre.map_or(0.0, |centre| ((from - centre).angle_to(to - centre) / 4.0).tan())
}

/// The apex and the two contacts, in the section's plane.
fn blend_corners(station: &Station, flanks: &[Flank; 2], plane: &Frame) -> Vec<(Corner, usize)> {
    let flat = |point: Vec3| plane.local_point(point).truncate();
    let centre_of = |flank: &Flank| match &flank.surface {
        Surface::Cylinder { frame, .. } => Some(flat(frame.origin)),
        _ => None,
    };
    let points = [station.apex, station.contacts[0], station.contacts[1]].map(flat);
    let centres = [centre_of(&flanks[0]), station.centre.map(flat), centre_of(&flanks[1])];
    let corner = |i: usize| {
        (Corner { point: points[i], bulge: bulge(points[i], points[(i + 1) % 3], centres[i]) }, i)
    };
    (0..3).map(corner).collect()
}

/// An author's corners, anticlockwise in the section's plane, each with the number of its side.
fn outline_corners(outline: &Profile, concave: bool) -> Vec<(Corner, usize)> {
    // The plane's y axis points into the wedge, and the outline's out of the material.
    let sign = if concave { 1.0 } else { -1.0 };
    let mut sides: Vec<_> = outline.segments().zip(0..).collect();
    sides.retain(|(side, _)| side.from.distance(side.to) > 2.0 * LENGTH);
    let backwards = sides.iter().map(|(side, _)| side.area()).sum::<f64>() * sign < 0.0;
    if backwards {
        sides.reverse();
    }
    let mut corners = Vec::new();
    for (side, number) in sides {
        let (start, bulge) =
            if backwards { (side.to, -side.bulge) } else { (side.from, side.bulge) };
        corners.push((Corner { point: start * Vec2::new(1.0, sign), bulge: bulge * sign }, number));
    }
    corners
}

/// The kernel's own sweep of the corners, which checks them and knows the surface of each side.
fn swept_body(path: &TrackPath, plane: &Frame, corners: &[Corner]) -> Option<Body> {
    let TrackPath::Round(axis) = path else {
        return Body::prism(plane, &Profile { loops: vec![corners.to_vec()] }, [0.0, 1.0]).ok();
    };
    // A revolution sees its outline from behind, so arcs turn the other way.
    let in_meridian = |corner: &Corner| {
        let local = axis.local_point(plane.point(corner.point.extend(0.0)));
        Corner { point: Vec2::new(local.x, local.z), bulge: -corner.bulge }
    };
    let profile = Profile { loops: vec![corners.iter().map(in_meridian).collect()] };
    Body::revolution(axis, &profile, [0.0, TAU]).ok()
}

fn rail(path: &TrackPath, plane: &Frame, flat: Vec2) -> Curve {
    let point = plane.point(flat.extend(0.0));
    let TrackPath::Round(axis) = path else {
        return Curve::Line { origin: point, direction: plane.z };
    };
    let local = axis.local_point(point);
    Curve::Circle { frame: axis.at(axis.origin + axis.z * local.z), radius: local.x.max(0.0) }
}

/// The path of a run and the plane of its section, if neither face changes along it.
fn path_of(stock: &Stock, run: &EdgeRun) -> Option<(TrackPath, Frame)> {
    let wedge = Wedge::new(&run.flanks);
    let both = |test: &dyn Fn(&Surface) -> bool| run.flanks.iter().all(|f| test(&f.surface));
    let apex = wedge.apex(run.middle, wedge.tangent(run.middle).try_normalize()?)?;
    let along = wedge.tangent(apex).try_normalize()?;
    let path = match &stock.shell().edges[run.edges[0].edge].curve {
        Curve::Line { .. } if both(&|surface| is_ruled(surface, along)) => TrackPath::Straight,
        Curve::Circle { frame, .. } if both(&|surface| is_coaxial(surface, frame)) => {
            let axis = axis_of(&run.flanks, frame);
            let centre = axis.origin + axis.z * (apex - axis.origin).dot(axis.z);
            let sense = axis.z.cross(apex - centre).dot(along).signum();
            TrackPath::Round(Frame::new(centre, axis.z * sense, apex - centre))
        }
        _ => return None,
    };
    let along = if let TrackPath::Round(axis) = &path { axis.y } else { along };
    Some((path, Frame::new(apex, along, wedge.across(apex)[0])))
}

/// The track of a run; nothing if the run needs a freeform one.
pub fn analytic_track(
    stock: &Stock,
    run: &EdgeRun,
    section: &BlendSection,
) -> Result<Option<Track>, Obstacle> {
    let Some((path, plane)) = path_of(stock, run) else { return Ok(None) };
    let numbered = match section {
        BlendSection::Outline(outline) => outline_corners(outline, stock.concave),
        _ => {
            let flanks = run.flanks.each_ref().map(|f| straightened(f, plane.origin, plane.z));
            let station = Wedge::new(&flanks).station(section, plane.origin);
            blend_corners(&station.ok_or(Obstacle::TightCurve)?, &flanks, &plane)
        }
    };
    let corners: Vec<Corner> = numbered.iter().map(|corner| corner.0).collect();
    let body = swept_body(&path, &plane, &corners).ok_or(Obstacle::TightCurve)?;
    let faces = &body.shell().faces;
    let mut sides = Vec::new();
    for (segment, &(_, number)) in Profile::sides(&corners).zip(&numbered) {
        let middle = plane.point(segment.point(0.5).extend(0.0));
        let flank = match (section, number) {
            (BlendSection::Outline(_), _) | (_, 1) => {
                // Sides that go straight on share a face, so it is found by place.
                let swept =
                    (0..faces.len()).filter(|&f| (body.sources(f) as usize) < corners.len());
                let gap = |face: usize| faces[face].surface.distance(middle).abs();
                let face = swept.min_by(|&a, &b| gap(a).total_cmp(&gap(b)));
                let surface = faces[face.ok_or(Obstacle::TightCurve)?].surface.clone();
                let outwards = plane.vector(-(segment.to - segment.from).perp().extend(0.0));
                Flank { reversed: surface.normal(middle).dot(outwards) < 0.0, surface }
            }
            _ => run.flanks[number / 2].clone(),
        };
        sides.push(TrackSide { flank, number, segment: Some(segment) });
    }
    let points = Profile::sides(&corners).flat_map(|side| [side.from, side.point(0.5)]);
    let mut track = Track {
        reach: points.map(Vec2::length).fold(0.0, f64::max),
        rails: corners.iter().map(|corner| rail(&path, &plane, corner.point)).collect(),
        spine: rail(&path, &plane, Vec2::ZERO),
        range: [0.0; 2],
        tolerance: LENGTH,
        path,
        plane,
        sides,
    };
    let edges = &stock.shell().edges;
    let span = |edge: usize| edges[edge].range[1] - edges[edge].range[0];
    let start = -span(run.edges[0].edge) / 2.0;
    let rough = [start, start + run.edges.iter().map(|coedge| span(coedge.edge)).sum::<f64>()];
    let vertex = |end: usize| stock.shell().vertices[run.ends[end]].point;
    track.range = [0, 1].map(|end| track.parameter(vertex(end), rough[end]));
    // A file's faces may be ruled or coaxial only as nearly as it is written.
    if !matches!(section, BlendSection::Outline(_)) {
        for t in [track.range[0], rough[0].midpoint(rough[1]), track.range[1]] {
            for (rail, flank) in [(0, 0), (0, 1), (1, 0), (2, 1)] {
                let gap = run.flanks[flank].surface.distance(track.rails[rail].point(t));
                track.tolerance = track.tolerance.max(2.0 * gap.abs());
            }
        }
    }
    Ok(Some(track))
}
