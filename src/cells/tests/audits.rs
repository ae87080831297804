//! The audit, shown a result in which an intersection was missed.

use super::*;
use crate::cells::audit;
use crate::cells::operands::Operands;
use crate::geometry::tolerance::ATTEMPTS;

/// A wide cone, a thin rod that dips 0.001 into its side, and the place.
fn grazed() -> ([Shape; 2], Vec3) {
    let bench = Bench(askew());
    let cone = bench.cone([0.0; 3], Vec3::Z, [80.0, 20.0], 60.0);
    let contact = Vec3::new(50.0, 0.0, 30.0);
    let centre = contact + Vec3::new(1.0, 0.0, 1.0).normalize() * (0.1 - 0.001);
    let rod = bench.rod((centre - Vec3::Y * 40.0).into(), Vec3::Y, 0.1, 100.0);
    ([cone.into(), rod.into()], askew().point(contact))
}

#[test]
fn a_solid_that_lacks_the_edge_of_a_graze_is_refused() {
    let ([cone, rod], contact) = grazed();
    let shapes = [&cone, &rod];
    let operands = Operands::new(&shapes, None, ATTEMPTS[0]);
    let cut = &mut |owners: &[u32], _| u32::from(owners == [0]);
    let mut uncut = cone.parts()[0].body.shell().clone();
    let Err(CellError::Missed { at }) = audit::check_result(&operands, &mut uncut, cut) else {
        panic!("the cone passed for the cone less the rod");
    };
    // The scratch is 2 √(2 × 70.7 × 0.001) long, where 70.7 is the cone's radius of curvature.
    assert!(at.distance(contact) < 0.38);
    let mut whole = partition(&shapes, Scope::default(), &mut |list| cut(list, at)).unwrap().shell;
    assert_eq!(audit::check_result(&operands, &mut whole, cut), Ok(()));
}

#[test]
fn the_overlap_of_a_graze_is_witnessed_without_sections() {
    let ([cone, rod], contact) = grazed();
    let shapes = [&cone, &rod];
    let operands = Operands::new(&shapes, None, ATTEMPTS[0]);
    let found = audit::witness(&operands, &mut |owners| owners.len() == 2).unwrap();
    assert!(found.distance(contact) < 0.38);
}

#[test]
fn a_face_that_the_shapes_do_not_have_is_found_before_an_export() {
    let bench = Bench(askew());
    let mut layers = Layers::default();
    let mut insert = |id, nature, body: Body| {
        layers.insert(Owner {
            id: FeatureId(id),
            order: id,
            nature,
            shape: Shape::from(body).into(),
        });
        layers.clone()
    };
    let block = insert(1, Nature::Additive, bench.cuboid([0.0; 3], [10.0; 3]));
    let drilled = insert(2, Nature::Subtractive, bench.rod([5.0, 5.0, -1.0], Vec3::Z, 1.0, 12.0));
    let shell = drilled.boundary().unwrap().shell;
    assert_eq!(drilled.check_faces(&shell), Ok(()));
    assert!(matches!(block.check_faces(&shell), Err(CellError::Misplaced { .. })));
}

#[test]
fn stopped_work_gives_no_cells_and_proves_nothing() {
    let ([cone, rod], _) = grazed();
    crate::interrupt::limit(Some(std::time::Duration::ZERO));
    let cells = partition(&[&cone, &rod], Scope::default(), &mut bits);
    let found = witness(&[&cone, &rod], None, &mut |_| false);
    crate::interrupt::limit(None);
    assert!(matches!(cells, Err(CellError::Interrupted(_))));
    assert!(found.is_some());
}
