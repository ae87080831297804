//! A freeform surface cut into small tiles, from which its nearest point is found quickly.

use smallvec::SmallVec;

use super::limits::DETAIL;
use crate::geometry::projection::{Foot, FootSearch};
use crate::geometry::{Basis, Bounds, Bvh, NurbsSurface, Vec2, Vec3};

/// The most tiles along a side of the surface. On a denser net, a tile covers several spans.
const MOST_TILES: usize = 128;

#[derive(Debug)]
pub(super) struct SurfaceTile {
    pub centre: Vec3,
    pub uv: Vec2,
    pub bounds: Bounds,
}

#[derive(Debug)]
pub struct TileIndex {
    tiles: Vec<SurfaceTile>,
    index: Bvh,
    periods: [Option<f64>; 2],
    /// A typical small radius of curvature.
    pub(super) radius: f64,
}

/// The sides and middles of the tiles in one direction.
fn lines(basis: &Basis) -> Vec<f64> {
    let all = basis.samples();
    let kept = all.len().clamp(2, MOST_TILES + 1);
    let side = |i: usize| all[i * (all.len() - 1) / (kept - 1)];
    (0..2 * kept - 1).map(|i| side(i / 2).midpoint(side(i.div_ceil(2)))).collect()
}

impl TileIndex {
    pub(super) fn new(nurbs: &NurbsSurface) -> Self {
        let us = lines(&nurbs.u);
        let vs = lines(&nurbs.v);
        let places = us.iter().flat_map(|&u| vs.iter().map(move |&v| Vec2::new(u, v)));
        let points: Vec<Vec3> = places.map(|uv| nurbs.derivatives(uv)[0]).collect();
        let size = Bounds::of(points.iter().copied()).diagonal();
        let mut tiles = Vec::new();
        let mut radii = Vec::new();
        for (i, j) in
            (1..us.len()).step_by(2).flat_map(|i| (1..vs.len()).step_by(2).map(move |j| (i, j)))
        {
            let at = |di: usize, dj: usize| points[(i + di - 1) * vs.len() + j + dj - 1];
            let bounds = Bounds::of((0..9).map(|k| at(k / 3, k % 3)));
            // Each row and column of three points shows how far the tile bows, and on what radius.
            let mut sag = 0.0;
            let mut radius = size;
            for [a, b, c] in
                (0..3).flat_map(|k| [[0, 1, 2].map(|l| at(k, l)), [0, 1, 2].map(|l| at(l, k))])
            {
                let chord = a.distance(c);
                let away = (b - a).cross(c - a).length();
                if chord > DETAIL * bounds.diagonal() {
                    sag = f64::max(sag, away / chord);
                    radius = radius.min(chord.powi(3) / (8.0 * away));
                }
            }
            let mut bounds = bounds.grown(sag + 0.02 * bounds.diagonal());
            if us.len().max(vs.len()) > 2 * MOST_TILES {
                // A bump may lie between the nine points, but not outside the control points.
                let corners = [Vec2::new(us[i - 1], vs[j - 1]), Vec2::new(us[i + 1], vs[j + 1])];
                bounds = bounds.union(nurbs.bounds(corners));
            }
            tiles.push(SurfaceTile { centre: at(1, 1), uv: Vec2::new(us[i], vs[j]), bounds });
            radii.push(radius);
        }
        radii.sort_by(f64::total_cmp);
        let radius = radii.get(radii.len() / 8).copied().unwrap_or(size).max(size * DETAIL);
        Self {
            index: Bvh::new(tiles.iter().map(|tile| tile.bounds)),
            tiles,
            periods: nurbs.periods(),
            radius,
        }
    }

    pub(super) fn near(&self, place: &Bounds) -> impl Iterator<Item = &SurfaceTile> + use<'_> {
        self.index.near(place).map(|tile| &self.tiles[tile])
    }

    /// The nearest point, sought from `last` if that was near.
    pub(super) fn foot(&self, nurbs: &NurbsSurface, target: Vec3, last: Option<Foot>) -> Foot {
        let projection = FootSearch { nurbs, periods: || self.periods, target, roughness: 0.01 };
        let gap = |foot: &Foot| projection.gap(foot);
        let close = DETAIL * self.radius;
        let mut best =
            last.filter(|last| gap(last) < self.radius).map(|last| projection.from(last));
        if let Some(best) = best.filter(|best| gap(best) < close) {
            return best;
        }
        let away = |tile: &SurfaceTile| tile.centre.distance_squared(target);
        let mut starts: SmallVec<[&SurfaceTile; 8]> = self.near(&Bounds::of([target])).collect();
        starts.sort_unstable_by(|a, b| away(a).total_cmp(&away(b)));
        if starts.is_empty() && best.is_none_or(|best| gap(&best) > 0.3 * self.radius) {
            starts.extend(self.tiles.iter().min_by(|a, b| away(a).total_cmp(&away(b))));
        }
        for tile in starts.into_iter().take(3) {
            let found = projection.from(Foot::at(nurbs, tile.uv));
            let agrees =
                best.is_some_and(|best| (gap(&best) - gap(&found)).abs() < 0.01 * gap(&found));
            best = Some(best.map_or(found, |best| projection.nearer(found, best)));
            if agrees || gap(&found) < close {
                break;
            }
        }
        best.unwrap_or_else(|| Foot::at(nurbs, nurbs.domain()[0]))
    }
}
