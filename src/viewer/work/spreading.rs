//! Moves the knobs of handles apart on the screen, and finds the one under the pointer.

use crate::geometry::Vec2;

/// In points: an arrow's length, and how near the pointer must be to a knob or to its stem.
const ARROW: f64 = 34.0;
pub const REACH: f64 = 11.0;
const STEM_REACH: f64 = 4.0;

/// A handle as it is seen.
#[derive(Clone, Copy)]
pub struct SeenHandle {
    pub base: Vec2,
    /// The unit direction of an arrow; zero for a knob that sits on its base.
    pub heading: Vec2,
}

/// Where each knob goes, so that no place is within reach of two. Those that sit on their bases
/// come first. An arrow grows along its line, and another knob steps aside in a spiral.
pub fn spread(handles: &[SeenHandle]) -> Vec<Vec2> {
    let mut order = Vec::from_iter(0..handles.len());
    order.sort_by_key(|&index| handles[index].heading != Vec2::ZERO);
    let mut knobs = vec![Vec2::INFINITY; handles.len()];
    for index in order {
        let SeenHandle { base, heading } = handles[index];
        let place = |attempt: u32| match heading {
            Vec2::ZERO => {
                let ring = f64::from(attempt.div_ceil(8));
                let angle = f64::from(attempt + 3) * std::f64::consts::FRAC_PI_4;
                base + Vec2::from_angle(angle) * ring * ARROW
            }
            _ => base + heading * (ARROW + f64::from(attempt) * REACH / 2.0),
        };
        let is_taken = |at: &Vec2| knobs.iter().any(|other| other.distance(*at) < 2.0 * REACH);
        // Each knob blocks only a few places, so a free one comes early unless the numbers are huge.
        let attempts = 0..16 * handles.len() as u32;
        knobs[index] = attempts.map(place).find(|at| !is_taken(at)).unwrap_or(base);
    }
    knobs
}

/// The knob within reach of the pointer, or else the stem that is. Of stems that lie on one
/// another, it is that of the nearer knob.
pub fn under(handles: &[SeenHandle], knobs: &[Vec2], pointer: Vec2) -> Option<usize> {
    let on_stem = |index: &usize| {
        let base = handles[*index].base;
        let stem = knobs[*index] - base;
        let share = (pointer - base).dot(stem) / stem.length_squared();
        (0.0..=1.0).contains(&share) && (base + stem * share).distance(pointer) <= STEM_REACH
    };
    let away = |index: &usize| knobs[*index].distance(pointer);
    let near = (0..knobs.len()).filter(|index| away(index) <= REACH || on_stem(index));
    near.min_by(|a, b| away(a).total_cmp(&away(b)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn handles_at_one_point_each_get_a_place_of_their_own() {
        let headings = [Vec2::X, Vec2::X, Vec2::ZERO, Vec2::from_angle(0.1), Vec2::NEG_X];
        let headings = headings.into_iter().chain([Vec2::ZERO; 10]);
        let base = Vec2::new(50.0, 70.0);
        let handles: Vec<_> = headings.map(|heading| SeenHandle { base, heading }).collect();
        let knobs = spread(&handles);
        assert_eq!(knobs[2], base);
        assert_eq!((knobs[0].y, knobs[1].y), (70.0, 70.0));
        for (index, knob) in knobs.iter().enumerate() {
            for turn in 0..12 {
                let pointer = *knob + Vec2::from_angle(f64::from(turn)) * (REACH - 0.5);
                assert_eq!(under(&handles, &knobs, pointer), Some(index));
            }
        }
    }

    #[test]
    fn an_arrow_can_be_taken_by_its_stem() {
        let handles = [SeenHandle { base: Vec2::ZERO, heading: Vec2::Y }];
        let knobs = spread(&handles);
        assert_eq!(under(&handles, &knobs, Vec2::new(2.0, 10.0)), Some(0));
        assert_eq!(under(&handles, &knobs, Vec2::new(8.0, 10.0)), None);
    }
}
