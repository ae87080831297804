//! Parts of an assembly that take up the same space.

use std::sync::Arc;

use super::Arrangement;
use crate::cells::{Scope, Shape, partition};
use crate::feature::Refusal;
use crate::geometry::{Bvh, tolerance};

/// The paths to two parts that overlap, and the volume that they share.
type Interference = ([Vec<String>; 2], f64);

impl Arrangement {
    pub fn interferences(&self) -> Result<Vec<Interference>, Refusal> {
        let leaves = self.leaves();
        let mut shapes = Vec::new();
        let mut found = Vec::new();
        for leaf in &leaves {
            shapes.push(Shape::solid(Arc::new(leaf.state.boundary()?.shell.moved(&leaf.frame))));
        }
        // Parts whose boxes only touch need no closer look.
        let boxes: Vec<_> =
            shapes.iter().map(|s| s.bounds().grown(-tolerance::SMALLEST_LENGTH)).collect();
        let index = Bvh::new(boxes.iter().copied());
        for (first, bounds) in boxes.iter().enumerate() {
            let mut near: Vec<_> = index.near(bounds).filter(|&second| second > first).collect();
            near.sort_unstable();
            for second in near {
                crate::interrupt::check()?;
                let within = Some(bounds.intersection(boxes[second]).surroundings());
                let pair = [&shapes[first], &shapes[second]];
                let scope = Scope { within, by_face: false };
                let cells = partition(&pair, scope, &mut |owners| (owners.len() == 2).into())?;
                let shared = (0..cells.cells.len()).filter(|&cell| cells.cells[cell].label == 1);
                let volume: f64 = shared.map(|cell| cells.volume(cell)).sum();
                if volume > 0.0 {
                    found.push(([first, second].map(|leaf| leaves[leaf].path.clone()), volume));
                }
            }
        }
        Ok(found)
    }
}
