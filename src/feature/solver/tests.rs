use super::{Condition, Pose, Want, fit_equations, is_met, rank, solve};
use crate::feature::{Equation, Expr, Gaps, Locus, LocusKind, Triple, tidy};
use crate::geometry::{Frame, Vec3};

const WIDTH: [usize; 1] = [0];
const TOLERANCE: f64 = 1e-4;

/// The walls of a slot, at `x = ±width / 2`.
fn walls() -> [Equation; 2] {
    [-1.0, 1.0].map(|sign| {
        let x = Expr::variable("width", 0) * (sign / 2.0);
        Equation::plane(Triple([x, 0.0.into(), 0.0.into()]), (Vec3::X * sign).into())
    })
}

fn on(wall: &Equation, x: f64) -> Condition<'_> {
    (Some(wall), Want::On(Locus::new(LocusKind::Plane, Vec3::X * x, wall.direction.eval(&[]))))
}

fn start() -> Pose {
    Pose { frame: Frame::WORLD.at(Vec3::new(0.0, 5.0, 7.0)), values: vec![2.0] }
}

/// The origin and the width.
fn numbers(pose: &Pose) -> [f64; 4] {
    let origin = pose.frame.origin;
    [origin.x, origin.y, origin.z, pose.values[0]].map(tidy)
}

#[test]
fn what_no_gap_depends_on_stays_put() {
    let mut unknowns = [1.0, 1.0, 7.0];
    let gaps = &mut |u: &[f64], gaps: &mut Gaps| gaps.extend([u[0] * u[0] - 9.0, u[1] - u[0]]);
    assert!(solve(&mut unknowns, gaps) < 1e-10);
    assert_eq!(unknowns.map(tidy), [3.0, 3.0, 7.0]);
    assert_eq!(rank(&mut unknowns, gaps), 2);
}

#[test]
fn both_kinds_of_step_find_the_nearest_pose() {
    let [left, right] = &walls();
    // The right wall is 10 short, and moves by dx + dw / 2. The shortest such change is along
    // (1, 1/2), so dx = 8 and dw = 4. Asking twice changes nothing.
    for (goals, expected, freedom) in [
        (vec![on(left, 10.0), on(right, 16.0)], [13.0, 5.0, 7.0, 6.0], 2),
        (vec![on(right, 11.0)], [8.0, 5.0, 7.0, 6.0], 3),
        (vec![on(right, 11.0), on(right, 11.0)], [8.0, 5.0, 7.0, 6.0], 3),
    ] {
        let fit = fit_equations(&goals, &WIDTH, false);
        let (pose, met) = fit.least_squares(&start());
        assert!(met);
        assert_eq!(numbers(&pose), expected);
        assert_eq!(numbers(&fit.solve(&start(), TOLERANCE).unwrap()), expected);
        assert_eq!(fit.freedom(&pose), freedom);
    }
}

#[test]
fn a_contradiction_is_spread_over_all_goals_or_left_to_the_last() {
    let [left, right] = &walls();
    let goals = [on(left, 10.0), on(right, 16.0), (None, Want::At(Vec3::X, 16.0))];
    let fit = fit_equations(&goals, &WIDTH, false);
    // The two walls ask for x = 13 and the origin for 16, whose mean is 14.
    let (pose, met) = fit.least_squares(&start());
    assert_eq!((numbers(&pose), met), ([14.0, 5.0, 7.0, 6.0], false));
    assert!(goals.iter().all(|goal| !is_met(goal, &pose)));

    let pose = fit.solve(&start(), TOLERANCE).unwrap();
    assert_eq!(numbers(&pose), [13.0, 5.0, 7.0, 6.0]);
    assert!(!fit.leaves_last_free(&pose));
    assert!(fit_equations(&goals[1..], &WIDTH, false).leaves_last_free(&pose));
}

#[test]
fn required_goals_may_disagree_only_within_the_tolerance() {
    let [_, right] = &walls();
    for (error, solved) in [(TOLERANCE / 2.0, true), (TOLERANCE * 2.0, false)] {
        let goals = [on(right, 11.0), on(right, 11.0 + error)];
        assert_eq!(
            fit_equations(&goals, &WIDTH, false).solve(&start(), TOLERANCE).is_some(),
            solved
        );
    }
}

#[test]
fn a_pose_turns_no_further_than_it_must() {
    let [_, right] = &walls();
    let normal = Vec3::new(0.6, 0.8, 0.0);
    let goals = [(Some(right), Want::Along(normal))];
    let fit = fit_equations(&goals, &[], true);
    for pose in [fit.least_squares(&start()).0, fit.solve(&start(), TOLERANCE).unwrap()] {
        assert!(pose.frame.x.distance(normal) < 1e-9 && pose.frame.z.distance(Vec3::Z) < 1e-7);
    }
}

#[test]
fn a_fit_with_no_unknowns_only_checks_its_goals() {
    let [_, right] = &walls();
    for (x, solved) in [(1.0, true), (2.0, false)] {
        let goals = [on(right, x)];
        let mut fit = fit_equations(&goals, &[], false);
        fit.slides = false;
        assert_eq!(fit.solve(&start(), TOLERANCE).is_some(), solved);
        assert_eq!(fit.least_squares(&start()).1, solved);
    }
}
