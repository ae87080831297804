//! A tree of boxes, built once, that finds the boxes near a place or along a ray.

use smallvec::{SmallVec, smallvec};

use super::{Bounds, Vec3};

const LEAF: usize = 4;

/// A bounding volume hierarchy. Boxes are known by their position in the list it was built from.
#[derive(Clone, Debug, Default)]
pub struct Bvh {
    items: Vec<(Bounds, usize)>,
    /// A heap: node `n` halves its items between the nodes `2n + 1` and `2n + 2`.
    nodes: Vec<Bounds>,
}

/// A node, and the range of items under it.
type Subtree = (usize, usize, usize);

fn halves((node, from, to): Subtree) -> [Subtree; 2] {
    let middle = from.midpoint(to);
    [(2 * node + 1, from, middle), (2 * node + 2, middle, to)]
}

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
        let items: Vec<_> = boxes.into_iter().zip(0..).filter(|item| !item.0.is_empty()).collect();
        let leaves = items.len().div_ceil(LEAF).next_power_of_two();
        let mut tree = Self { nodes: vec![Bounds::EMPTY; 2 * leaves - 1], items };
        tree.build((0, 0, tree.items.len()));
        tree
    }

    fn build(&mut self, branch @ (node, from, to): Subtree) -> Bounds {
        let items = &mut self.items[from..to];
        self.nodes[node] = if items.len() <= LEAF {
            items.iter().fold(Bounds::EMPTY, |all, item| all.union(item.0))
        } else {
            let axis = Bounds::of(items.iter().map(|item| item.0.centre())).size().max_position();
            let place = |item: &(Bounds, usize)| item.0.min[axis] + item.0.max[axis];
            items.select_nth_unstable_by(items.len() / 2, |a, b| place(a).total_cmp(&place(b)));
            let [low, high] = halves(branch).map(|half| self.build(half));
            low.union(high)
        };
        self.nodes[node]
    }

    /// The box round all the boxes.
    pub fn bounds(&self) -> Bounds {
        self.nodes.first().copied().unwrap_or_default()
    }

    /// The boxes that overlap or touch `place`, in no particular order.
    pub fn near(&self, place: &Bounds) -> impl Iterator<Item = usize> + use<'_> {
        let place = *place;
        self.search(move |bounds| bounds.overlaps(&place))
    }

    /// The boxes that pass `test`, which must also pass every box round one that it passes.
    pub fn search<T: Fn(&Bounds) -> bool>(&self, test: T) -> impl Iterator<Item = usize> {
        let mut waiting: SmallVec<[Subtree; 24]> = smallvec![(0, 0, self.items.len())];
        let mut leaf = self.items[..0].iter();
        std::iter::from_fn(move || {
            loop {
                if let Some(item) = leaf.find(|item| test(&item.0)) {
                    return Some(item.1);
                }
                let branch @ (node, from, to) = waiting.pop()?;
                if from == to || !test(&self.nodes[node]) {
                    continue;
                }
                if to - from <= LEAF {
                    leaf = self.items[from..to].iter();
                } else {
                    let [low, high] = halves(branch);
                    waiting.push(low);
                    waiting.push(high);
                }
            }
        })
    }

    /// Visits the boxes that a ray enters, roughly the nearest first. `visit` answers with the
    /// distance, in lengths of `direction`, beyond which boxes no longer matter.
    pub fn along(&self, origin: Vec3, direction: Vec3, mut visit: impl FnMut(usize) -> f64) {
        let reciprocal = direction.recip();
        let mut reach = f64::MAX;
        let mut waiting: SmallVec<[(f64, Subtree); 24]> =
            smallvec![(0.0, (0, 0, self.items.len()))];
        while let Some((distance, branch @ (_, from, to))) = waiting.pop() {
            if distance > reach {
                continue;
            }
            if to - from > LEAF {
                let [a, b] =
                    halves(branch).map(|b| (entry(&self.nodes[b.0], origin, reciprocal), b));
                waiting.extend(if a.0 < b.0 { [b, a] } else { [a, b] });
                continue;
            }
            for (bounds, item) in &self.items[from..to] {
                if entry(bounds, origin, reciprocal) <= reach {
                    reach = reach.min(visit(*item));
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
