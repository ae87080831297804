//! Changes to a given solid.

use std::f64::consts::PI;
use std::sync::Arc;

use super::*;
use crate::geometry::shell::fixtures;

fn grafted(solid: &Shell, operation: Operation, tool: Body) -> Shell {
    let solid = Shape::solid(Arc::new(solid.clone()));
    let tool = Shape::from(tool);
    let material =
        |list: &[u32], _| if list.contains(&1) { operation == Add } else { !list.is_empty() };
    let shell = edit_locally(&[&solid, &tool], &[&tool], &material).unwrap();
    shell.check().unwrap();
    shell
}

#[test]
fn flush_crossing_and_floating_tools_give_their_volumes_and_faces() {
    for bench in [Bench(Frame::WORLD), Bench(askew())] {
        let bore = || bench.rod([5.0, 5.0, 0.0], Vec3::Z, 2.0, 10.0);
        let (block, _) =
            solid(&shape([(Add, bench.cuboid([0.0; 3], [20.0, 10.0, 10.0])), (Cut, bore())]));
        for (operation, tool, gain, faces) in [
            (Add, bore(), 40.0 * PI, 6),
            (Cut, bench.rod([5.0, 5.0, 0.0], Vec3::Z, 3.0, 10.0), -50.0 * PI, 7),
            (Cut, bench.cuboid([18.0, 8.0, 8.0], [2.0; 3]), -8.0, 10),
            (Cut, bench.cuboid([12.0, -1.0, -1.0], [2.0, 12.0, 12.0]), -200.0, 13),
            (Add, bench.cuboid([20.0, 0.0, 0.0], [5.0, 10.0, 10.0]), 500.0, 7),
            (Cut, bench.ball([15.0, 5.0, 5.0], 3.0), -36.0 * PI, 8),
            (Add, bench.cuboid([40.0; 3], [1.0; 3]), 1.0, 13),
            (Cut, bench.cuboid([40.0; 3], [1.0; 3]), 0.0, 7),
        ] {
            let shell = grafted(&block, operation, tool);
            assert_close(shell.mass().volume, 2000.0 - 40.0 * PI + gain, 1e-10);
            assert_eq!(shell.faces.len(), faces, "{gain}");
        }
    }
}

#[test]
fn faces_that_a_change_does_not_reach_stay_as_they_are() {
    let rod = fixtures::spline_rod();
    let shell = grafted(&rod, Cut, Bench(Frame::WORLD).rod([0.0; 3], Vec3::Z, 1.9, 3.0));
    assert_close(shell.mass().volume, PI * (4.0 - 1.9 * 1.9) * 3.0, 1e-6);
    for (old, new) in rod.faces.iter().zip(&shell.faces) {
        assert_eq!((&old.surface, old.reversed), (&new.surface, new.reversed));
    }
    for old in &rod.edges {
        assert!(shell.edges.iter().any(|new| (&new.curve, new.range) == (&old.curve, old.range)));
    }
}
