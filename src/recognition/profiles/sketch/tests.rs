use std::f64::consts::{PI, TAU};

use super::arrangement::SketchArrangement;
use super::curve::{SketchCurve, join_angles};
use super::outline::profile_within;
use super::rect::Rect;
use crate::geometry::Vec2;

/// A rectangle of 10 by 6, and some more curves.
fn arrange(more: &[SketchCurve]) -> SketchArrangement {
    let window = Rect::from_ranges([0.0, 10.0], [0.0, 6.0]);
    SketchArrangement::new(&[&SketchCurve::sides_of(window), more].concat(), window, 1e-6)
}

fn line(from: [f64; 2], to: [f64; 2]) -> SketchCurve {
    SketchCurve::line(from.into(), to.into())
}

/// The area of the regions at some points, and the corners in each loop of their profile.
fn select(sketch: &SketchArrangement, points: &[[f64; 2]]) -> (f64, Option<Vec<usize>>) {
    let regions: Vec<_> = points.iter().map(|&at| sketch.locate(at.into()).unwrap()).collect();
    let border = sketch.border(&regions);
    let profile = profile_within(&sketch.graph, &border);
    (sketch.graph.area(&border), profile.map(|found| found.loops.iter().map(Vec::len).collect()))
}

#[test]
fn three_quarters_make_an_l_and_opposite_quarters_no_profile() {
    // The vertical line is drawn in two pieces that overlap, and both lines overshoot.
    let sketch =
        arrange(&[line([4., -1.], [4., 4.]), line([4., 9.], [4., 3.]), line([-1., 2.], [11., 2.])]);
    assert_eq!(sketch.regions.len(), 4);
    let (area, corners) = select(&sketch, &[[1., 1.], [9., 1.], [1., 5.]]);
    assert!((area - (60.0 - 6.0 * 4.0)).abs() < 1e-9);
    assert_eq!(corners, Some(vec![6]));
    assert_eq!(select(&sketch, &[[1., 1.], [9., 5.]]).1, None);
}

#[test]
fn a_circle_is_a_hole_in_the_region_round_it() {
    let centre = Vec2::new(5.0, 3.0);
    let sketch = arrange(&[SketchCurve::circle(centre, 2.0)]);
    let (area, corners) = select(&sketch, &[[1., 1.]]);
    assert!((area - (60.0 - 4.0 * PI)).abs() < 1e-9);
    assert_eq!(corners, Some(vec![4, 2]));
    let plate = sketch.locate(Vec2::ONE).unwrap();
    assert!(sketch.interior_points(plate).all(|point| point.distance(centre) > 2.0));
}

#[test]
fn a_tangent_arc_cuts_off_a_corner() {
    let arc = SketchCurve { range: [0.0, PI / 2.0], ..SketchCurve::circle(Vec2::new(8., 4.), 2.) };
    let (area, corners) = select(&arrange(&[arc]), &[[9.9, 5.9]]);
    assert!((area - (4.0 - PI)).abs() < 1e-9);
    assert_eq!(corners, Some(vec![3]));
}

#[test]
fn angles_are_joined_across_a_whole_turn() {
    assert_eq!(
        join_angles(vec![[6.0, 7.0], [0.5, 1.0], [2.0, 3.0]], 0.0),
        [[2.0, 3.0], [6.0, 1.0 + TAU]]
    );
}
