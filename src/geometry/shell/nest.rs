//! Sorting the loops on one surface into faces.

use super::chart::Chart;
use super::limits::ODD_SHARE_OF_EDGE;
use super::mass::enclosed;
use super::trim::Trim;
use super::{Coedge, Edge, Face};
use crate::geometry::{Bounds, Bvh, Surface, Vec2, Vec3, tolerance};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NestError {
    #[error("loop {0} is a hole, but no loop lies round it")]
    Unbounded(usize),
    #[error("loop {0} winds round its surface, and no loop winds the other way")]
    Unpaired(usize),
}

/// A region without its holes: the inside of one loop, or the band between two.
struct OuterRegion {
    loops: Vec<usize>,
    area: f64,
    trim: Option<Trim>,
}

/// Groups loops that do not cross into connected faces, each with its outer loop first. Seen from
/// the front, the region lies to the left of each loop.
pub fn nest(
    surface: &Surface,
    reversed: bool,
    edges: &[Edge],
    mut loops: Vec<Vec<Coedge>>,
) -> Result<Vec<Vec<Vec<Coedge>>>, NestError> {
    loops.retain(|coedges| !coedges.is_empty());
    if loops.len() <= 1 {
        return Ok(loops.into_iter().map(|only| vec![only]).collect());
    }
    let chart = Chart::clear_of(surface, loops.iter().flatten().map(|c| &edges[c.edge]));
    let nesting = Nesting { chart, reversed, edges, loops: &loops };
    let (mut outlines, holes) = nesting.outlines()?;
    let mut outside = Vec::new();
    if let ([only], false) = (&mut outlines[..], nesting.chart.is_closed()) {
        only.loops.extend(holes);
    } else if !holes.is_empty() {
        let index = Bvh::new(outlines.iter().map(|outline| nesting.reach(outline)));
        for hole in holes {
            match nesting.owner(hole, &mut outlines, &index) {
                Some(owner) => outlines[owner].loops.push(hole),
                None if nesting.chart.is_closed() => outside.push(hole),
                None => return Err(NestError::Unbounded(hole)),
            }
        }
    }
    let faces = outlines.into_iter().map(|outline| outline.loops).chain([outside]);
    let take = |face: Vec<usize>| face.iter().map(|&i| std::mem::take(&mut loops[i])).collect();
    Ok(faces.filter(|face| !face.is_empty()).map(take).collect())
}

impl Face {
    /// Whether the face runs on to a side of its freeform surface, where it has no edge and the
    /// surface does not shrink to a point. Its area does not show that, as it does on a cylinder.
    pub fn lacks_rim(&self, edges: &[Edge]) -> bool {
        let (Surface::Freeform(_), periods) = (&self.surface, self.surface.periods()) else {
            return false;
        };
        let ([Some(_), None] | [None, Some(_)]) = periods else { return false };
        let chart = Chart::new(&self.surface);
        let round = usize::from(periods[0].is_none());
        let winding = |coedges: &Vec<Coedge>| {
            Trim::enclosed(chart.clone(), self.reversed, edges, [coedges]).winding()
        };
        let winding: Vec2 = self.loops.iter().map(winding).sum();
        if winding[round].abs() < 0.5 * (chart.high - chart.low)[round] {
            return false;
        }
        let side = |share: f64| {
            let mut uv = if encloses(0.0, winding) { chart.low } else { chart.high };
            uv[round] = chart.low.lerp(chart.high, share)[round];
            chart.point(uv)
        };
        [0.3, 0.6].iter().any(|&share| side(share).distance(side(0.0)) > tolerance::SEWING)
    }

    /// How often the loops together go round the surface, in u and in v. The two rims of a band
    /// cancel, so anything but zero means that the face closes at a pole or does not end.
    pub fn windings(&self, edges: &[Edge]) -> [i32; 2] {
        let chart = Chart::new(&self.surface);
        let mut total = Vec2::ZERO;
        for coedges in &self.loops {
            total += Trim::enclosed(chart.clone(), self.reversed, edges, [coedges]).winding();
        }
        [0, 1].map(|axis| {
            chart.periods[axis].map_or(0, |period| (total[axis] / period).round() as i32)
        })
    }

    /// How many times the face covers each of some points of its surface: once or not at all,
    /// unless its loops cross or run the wrong way.
    pub fn coverage(&self, edges: &[Edge], points: &[Vec3]) -> Vec<i32> {
        let trim = Trim::clear_of_poles(self, edges);
        points
            .iter()
            .map(|&point| trim.count(edges, trim.chart.surface.parameters(point)))
            .collect()
    }

    /// For each loop, whether it is a hole: neither the outline, nor a rim that winds round.
    pub fn holes(&self, edges: &[Edge]) -> Vec<bool> {
        if self.loops.len() <= 1 {
            return vec![false; self.loops.len()];
        }
        let chart = Chart::clear_of(&self.surface, self.coedges().map(|c| &edges[c.edge]));
        let nesting = Nesting { chart, reversed: self.reversed, edges, loops: &self.loops };
        let is_hole = |(area, trim): (f64, Option<Trim>)| {
            area < 0.0 && trim.is_none_or(|trim| trim.winding() == Vec2::ZERO)
        };
        (0..self.loops.len()).map(|index| is_hole(nesting.area(index))).collect()
    }
}

/// Whether a loop is an outline. One that winds counts as round all that is below it, which is
/// nothing if it runs along the side of a freeform surface: so its direction decides, not its area.
fn encloses(area: f64, winding: Vec2) -> bool {
    if winding == Vec2::ZERO { area > 0.0 } else { winding.y > winding.x }
}

struct Nesting<'a> {
    chart: Chart,
    reversed: bool,
    edges: &'a [Edge],
    loops: &'a [Vec<Coedge>],
}

impl Nesting<'_> {
    fn trim(&self, loops: &[usize]) -> Trim {
        let loops = loops.iter().map(|&index| &self.loops[index]);
        Trim::enclosed(self.chart.clone(), self.reversed, self.edges, loops)
    }

    /// The signed area that a loop encloses, and its trim unless the surface is a plane.
    fn area(&self, index: usize) -> (f64, Option<Trim>) {
        if let Surface::Plane { frame } = &self.chart.surface {
            let area = enclosed(frame, self.edges, &self.loops[index]).0;
            return (if self.reversed { -area } else { area }, None);
        }
        let trim = self.trim(&[index]);
        (trim.area(self.edges), Some(trim))
    }

    /// The outlines, and the loops that are holes.
    fn outlines(&self) -> Result<(Vec<OuterRegion>, Vec<usize>), NestError> {
        let mut outlines = Vec::new();
        let mut holes = Vec::new();
        let mut winding = Vec::new();
        for index in 0..self.loops.len() {
            let (area, trim) = self.area(index);
            let way = trim.as_ref().map_or(Vec2::ZERO, Trim::winding);
            // A slit, where another face touches this one, runs along each of its edges and back.
            let coedges = &self.loops[index];
            let back = |c: &Coedge| coedges.contains(&Coedge { forward: !c.forward, ..*c });
            // A loop that winds round a torus has no inside.
            if way != Vec2::ZERO && !self.chart.periods.contains(&None) {
                winding.push((index, way));
            } else if encloses(area, way) && !coedges.iter().all(back) {
                outlines.push(OuterRegion { loops: vec![index], area, trim });
            } else {
                holes.push(index);
            }
        }
        while let Some((index, way)) = winding.pop() {
            let band = |other: usize| {
                let mut trim = self.trim(&[other, index]);
                trim.complete(self.edges);
                OuterRegion {
                    loops: vec![other, index],
                    area: trim.area(self.edges),
                    trim: Some(trim),
                }
            };
            let opposite = winding.iter().filter(|other| other.1.dot(way) < 0.0);
            let narrowest =
                opposite.map(|other| band(other.0)).min_by(|a, b| a.area.total_cmp(&b.area));
            let narrowest = narrowest.ok_or(NestError::Unpaired(index))?;
            winding.retain(|other| other.0 != narrowest.loops[0]);
            outlines.push(narrowest);
        }
        Ok((outlines, holes))
    }

    /// A box round an outline, where the surface is flat enough for its edges to give one.
    fn reach(&self, outline: &OuterRegion) -> Bounds {
        if outline.trim.is_some() {
            return Bounds::of([Default::default()]).grown(f64::MAX / 4.0);
        }
        let edges = self.loops[outline.loops[0]].iter().map(|coedge| &self.edges[coedge.edge]);
        edges.fold(Bounds::EMPTY, |all, e| all.union(e.curve.bounds(e.range).grown(e.tolerance)))
    }

    /// The smallest outline round a hole.
    fn owner(&self, hole: usize, outlines: &mut [OuterRegion], index: &Bvh) -> Option<usize> {
        let edge = &self.edges[self.loops[hole][0].edge];
        let point = edge.point(ODD_SHARE_OF_EDGE);
        let uv = self.chart.surface.parameters(point);
        let place = Bounds::of([point]).grown(edge.tolerance + tolerance::LENGTH);
        let mut around: Vec<_> = index.near(&place).collect();
        around.sort_by(|&a, &b| outlines[a].area.total_cmp(&outlines[b].area));
        around.into_iter().find(|&candidate| {
            let OuterRegion { loops, trim, .. } = &mut outlines[candidate];
            // An outline that shares the edge lies across it, inside the hole.
            let shared = |coedge: &Coedge| coedge.edge == self.loops[hole][0].edge;
            !self.loops[loops[0]].iter().any(shared)
                && trim.get_or_insert_with(|| self.trim(&loops[..1])).contains(self.edges, uv)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::Shell;
    use super::super::fixtures::{ASKEW, back, circle, spline_rod};
    use super::*;
    use crate::geometry::Frame;

    /// Nests circles given by centre, axis and radius, and answers with their numbers.
    fn nested(surface: Surface, circles: &[(Vec3, Vec3, f64)]) -> Vec<Vec<usize>> {
        let mut shell = Shell::default();
        let loops: Vec<_> = circles.iter().map(|c| circle(&mut shell, c.0, c.1, c.2)).collect();
        let [natural, reversed] = [false, true].map(|reversed| {
            let loops = loops.iter().map(|l| if reversed { back(l) } else { l.clone() }).collect();
            let faces = nest(&surface, reversed, &shell.edges, loops).unwrap();
            let mut faces: Vec<Vec<_>> =
                faces.iter().map(|face| face.iter().map(|l| l[0].edge).collect()).collect();
            faces.iter_mut().for_each(|face| face.sort());
            faces.sort();
            faces
        });
        assert_eq!(natural, reversed);
        natural
    }

    #[test]
    fn an_island_in_a_hole_keeps_its_own_hole() {
        let ring = |radius: f64, way: f64| (Vec3::ZERO, Vec3::Z * way, radius);
        let circles = [ring(1.0, -1.0), ring(4.0, 1.0), ring(2.0, 1.0), ring(3.0, -1.0)];
        assert_eq!(nested(Surface::Plane { frame: Frame::WORLD }, &circles), [[0, 2], [1, 3]]);
    }

    #[test]
    fn rims_along_the_sides_of_a_freeform_surface_bound_one_band() {
        for turn in 0..8 {
            let shell = spline_rod().moved(&ASKEW.turned(Vec3::X * f64::from(turn)));
            let wall = shell.faces.iter().find(|face| face.loops.len() == 2).unwrap();
            let Surface::Freeform(spline) = &wall.surface else { panic!("not freeform") };
            let across = Surface::Freeform(spline.transposed().into());
            for (surface, reversed) in [(wall.surface.clone(), false), (across, true)] {
                let faces = nest(&surface, reversed, &shell.edges, wall.loops.clone()).unwrap();
                assert_eq!(faces.iter().map(Vec::len).collect::<Vec<_>>(), [2]);
                let face = |loops: &[Vec<Coedge>]| Face {
                    surface: surface.clone(),
                    reversed,
                    loops: loops.into(),
                };
                assert!(!face(&wall.loops).lacks_rim(&shell.edges));
                assert!(wall.loops.chunks(1).all(|rim| face(rim).lacks_rim(&shell.edges)));
            }
        }
    }

    #[test]
    fn winding_loops_pair_into_bands() {
        let frame = Frame::WORLD;
        let at = |z: f64, way: f64, radius: f64| (Vec3::Z * z, Vec3::Z * way, radius);
        let rings = [at(0., 1., 5.), at(3., -1., 5.), at(1., -1., 5.), at(2., 1., 5.)];
        assert_eq!(nested(Surface::Cylinder { frame, radius: 5.0 }, &rings), [[0, 2], [1, 3]]);
        let rings = [at(-4., -1., 3.), at(-3., 1., 4.), at(3., -1., 4.), at(4., 1., 3.)];
        let faces = nested(Surface::Sphere { frame, radius: 5.0 }, &rings);
        assert_eq!(faces, [vec![0], vec![1, 2], vec![3]]);
        let cut =
            |u: f64, way: f64| (frame.radial(u) * 5.0, Vec3::Z.cross(frame.radial(u)) * way, 1.0);
        let cuts = [cut(1.0, 1.0), cut(2.5, 1.0), cut(2.0, -1.0), cut(5.0, -1.0)];
        let faces = nested(Surface::Torus { frame, major: 5.0, minor: 1.0 }, &cuts);
        assert_eq!(faces, [[0, 2], [1, 3]]);
    }
}
