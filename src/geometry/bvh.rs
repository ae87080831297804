//! A tree of boxes, built once, that finds the boxes near a place or along a ray.

use super::{Bounds, Vec3};

const LEAF: usize = 4;

/// A bounding volume hierarchy. Boxes are known by their position in the list it was built from.
#[derive(Clone, Debug, Default)]
pub struct Bvh {
    /// Depth first, so that a search needs no stack: it steps into a node or jumps over it.
    nodes: Vec<BvhNode>,
}

#[derive(Clone, Copy, Debug)]
struct BvhNode {
    bounds: Bounds,
    /// The first node that is not under it.
    after: u32,
    /// The position of its box, or [`BRANCH`].
    item: u32,
}

const BRANCH: u32 = u32::MAX;

/// How far along a ray it enters a box, given the reciprocal of its direction.
fn entry(bounds: &Bounds, origin: Vec3, reciprocal: Vec3) -> f64 {
    let mut near = 0.0f64;
    let mut far = f64::INFINITY;
    for axis in 0..3 {
        let low = bounds.min[axis] - origin[axis];
        let high = bounds.max[axis] - origin[axis];
        if reciprocal[axis].is_finite() {
            let a = low * reciprocal[axis];
            let b = high * reciprocal[axis];
            near = near.max(a.min(b));
            far = far.min(a.max(b));
        } else if low > 0.0 || high < 0.0 {
            return f64::INFINITY;
        }
    }
    if near <= far { near } else { f64::INFINITY }
}

impl Bvh {
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        Self::of_items(boxes.into_iter().zip(0..).filter(|item| !item.0.is_empty()).collect())
    }

    fn of_items(mut items: Vec<(Bounds, u32)>) -> Self {
        let mut tree = Self { nodes: Vec::with_capacity(2 * items.len() + 1) };
        tree.build(&mut items);
        tree
    }

    fn build(&mut self, items: &mut [(Bounds, u32)]) -> Bounds {
        let node = self.nodes.len();
        self.nodes.push(BvhNode { bounds: Bounds::EMPTY, after: 0, item: BRANCH });
        let bounds = if items.len() <= LEAF {
            for &(bounds, item) in &*items {
                self.nodes.push(BvhNode { bounds, after: self.nodes.len() as u32 + 1, item });
            }
            items.iter().fold(Bounds::EMPTY, |all, item| all.union(item.0))
        } else {
            let axis = Bounds::of(items.iter().map(|item| item.0.centre())).size().max_position();
            let place = |item: &(Bounds, u32)| item.0.min[axis] + item.0.max[axis];
            let middle = items.len() / 2;
            items.select_nth_unstable_by(middle, |a, b| place(a).total_cmp(&place(b)));
            let (low, high) = items.split_at_mut(middle);
            self.build(high).union(self.build(low))
        };
        self.nodes[node] = BvhNode { bounds, after: self.nodes.len() as u32, item: BRANCH };
        bounds
    }

    /// The box round all the boxes.
    pub fn bounds(&self) -> Bounds {
        self.nodes.first().map_or(Bounds::EMPTY, |root| root.bounds)
    }

    /// The boxes that overlap or touch `place`, in no particular order.
    pub fn near(&self, place: &Bounds) -> impl Iterator<Item = usize> + use<'_> {
        let place = *place;
        self.search(move |bounds| bounds.overlaps(&place))
    }

    /// The boxes that pass `test`, which must also pass every box round one that it passes.
    pub fn search<T: Fn(&Bounds) -> bool>(&self, test: T) -> impl Iterator<Item = usize> {
        let mut next = 0;
        std::iter::from_fn(move || {
            loop {
                let node = self.nodes.get(next)?;
                if !test(&node.bounds) {
                    next = node.after as usize;
                    continue;
                }
                next += 1;
                if node.item != BRANCH {
                    return Some(node.item as usize);
                }
            }
        })
    }

    /// Visits the boxes that a ray enters, roughly the nearest first. `visit` answers with the
    /// distance, in lengths of `direction`, beyond which boxes no longer matter.
    pub fn along(&self, origin: Vec3, direction: Vec3, mut visit: impl FnMut(usize) -> f64) {
        let reciprocal = direction.recip();
        let distance_to = |node: usize| entry(&self.nodes[node].bounds, origin, reciprocal);
        let mut reach = f64::MAX;
        // Each level leaves one half waiting, and fewer than 2³² boxes have no more levels than this.
        let mut waiting = [(0.0, 0); 32];
        let mut count = usize::from(self.nodes.len() > 1);
        while count > 0 {
            count -= 1;
            let (distance, node) = waiting[count];
            if distance > reach {
                continue;
            }
            let first = node + 1;
            if self.nodes[first].item == BRANCH {
                let second = self.nodes[first].after as usize;
                let high = (distance_to(first), first);
                let low = (distance_to(second), second);
                (waiting[count], waiting[count + 1]) =
                    if low.0 < high.0 { (high, low) } else { (low, high) };
                count += 2;
                continue;
            }
            for leaf in first..self.nodes[node].after as usize {
                if distance_to(leaf) <= reach {
                    reach = reach.min(visit(self.nodes[leaf].item as usize));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_of_boxes_is_searched_by_place_and_by_ray() {
        let unit = |i: i32| Bounds::of([Vec3::X * f64::from(2 * i)]).grown(0.5);
        let tree = Bvh::new((0..37).map(unit));
        let mut near: Vec<_> = tree.near(&Bounds::of([Vec3::X * 9.0, Vec3::X * 13.5])).collect();
        near.sort();
        assert_eq!(near, [5, 6, 7]);
        let mut met = Vec::new();
        tree.along(Vec3::new(20.0, -5.0, 0.5), Vec3::Y, |item| {
            met.push(item);
            f64::INFINITY
        });
        assert_eq!(met, [10]);
        assert_eq!(Bvh::default().near(&unit(0)).count(), 0);
    }
}
