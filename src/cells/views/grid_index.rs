//! A persistent spatial index: grids whose cells fit the boxes in them.

use std::sync::Arc;

use imbl::OrdMap;
use smallvec::SmallVec;

use crate::geometry::{Bounds, Vec3};

/// The cell size along each axis, as a power of four. Axes differ, so long holes side by side
/// do not share one cell.
type GridLevel = [i32; 3];
type GridCells = OrdMap<[i64; 3], SmallVec<[(u64, Bounds); 1]>>;

/// This many boxes are quicker to read through than to look up in a grid for each size.
const MOST_LISTED: usize = 256;

/// The first boxes are kept in a list. Each further one is kept in the cell that holds its centre, in
/// the finest grid that it fits a cell of.
#[derive(Clone, Default)]
pub struct GridIndex {
    listed: Arc<Vec<(u64, Bounds)>>,
    grids: OrdMap<GridLevel, GridCells>,
}

fn cell_size(level: GridLevel) -> Vec3 {
    Vec3::from_array(level.map(|power| 4f64.powi(power)))
}

fn cell(point: Vec3, level: GridLevel) -> [i64; 3] {
    (point / cell_size(level)).floor().to_array().map(|index| index as i64)
}

fn place(bounds: &Bounds) -> (GridLevel, [i64; 3]) {
    let level = bounds.size().to_array().map(|size| (size.log2() / 2.0).ceil().max(-10.0) as i32);
    (level, cell(bounds.centre(), level))
}

impl GridIndex {
    pub fn insert(&mut self, id: u64, bounds: Bounds) {
        if self.listed.len() < MOST_LISTED {
            return Arc::make_mut(&mut self.listed).push((id, bounds));
        }
        let (level, cell) = place(&bounds);
        self.grids.entry(level).or_default().entry(cell).or_default().push((id, bounds));
    }

    pub fn remove(&mut self, id: u64, bounds: &Bounds) {
        if let Some(place) = self.listed.iter().position(|entry| entry.0 == id) {
            Arc::make_mut(&mut self.listed).swap_remove(place);
            return;
        }
        let (level, cell) = place(bounds);
        let Some(grid) = self.grids.get_mut(&level) else { return };
        if let Some(entries) = grid.get_mut(&cell) {
            entries.retain(|entry| entry.0 != id);
            if entries.is_empty() {
                grid.remove(&cell);
            }
        }
        if grid.is_empty() {
            self.grids.remove(&level);
        }
    }

    /// The identities of the boxes that overlap `bounds`.
    pub fn near(&self, bounds: &Bounds) -> SmallVec<[u64; 16]> {
        let mut found = SmallVec::new();
        let mut visit = |entries: &[(u64, Bounds)]| {
            found.extend(
                entries.iter().filter(|entry| entry.1.overlaps(bounds)).map(|entry| entry.0),
            );
        };
        visit(&self.listed);
        if self.grids.is_empty() {
            return found;
        }
        for (&level, grid) in &self.grids {
            let slack = cell_size(level) / 2.0;
            let low = cell(bounds.min - slack, level);
            let high = cell(bounds.max + slack, level);
            let rows: f64 = (0..2).map(|i| high[i] as f64 - low[i] as f64 + 1.0).product();
            if rows >= grid.len() as f64 || bounds.is_empty() {
                grid.values().for_each(|entries| visit(entries));
                continue;
            }
            for (x, y) in (low[0]..=high[0]).flat_map(|x| (low[1]..=high[1]).map(move |y| (x, y))) {
                grid.range([x, y, low[2]]..=[x, y, high[2]])
                    .for_each(|(_, entries)| visit(entries));
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_a_search_of_every_box_finds() {
        let bounds = |i: u64| {
            let spread = |root: f64| (i as f64 * root.sqrt()).fract();
            let corner = Vec3::new(spread(2.0), spread(3.0), spread(5.0)) * 200.0 - 100.0;
            Bounds::of([corner, corner + Vec3::new(spread(7.0), spread(11.0).powi(4), 0.1) * 30.0])
        };
        let mut index = GridIndex::default();
        (0..3000).for_each(|i| index.insert(i, bounds(i)));
        (0..1000).for_each(|i| index.remove(i, &bounds(i)));
        for query in (5000..5100).map(|i| bounds(i).grown(4.0)) {
            let mut found = index.near(&query);
            found.sort_unstable();
            let expected: Vec<_> = (1000..3000).filter(|&i| bounds(i).overlaps(&query)).collect();
            assert_eq!(found[..], expected);
        }
    }
}
