use std::sync::Arc;

use super::examples::TeachingError;
use super::relations::RelationKind;
use super::shape_feature::sorted;
use super::*;
use crate::brep::Brep;
use crate::geometry::shell::fixtures::{ASKEW, block, drill, emboss, prism, rod};
use crate::geometry::{FaceId, Shell};

fn analysed(shell: Shell) -> Analysis {
    assert_eq!(shell.check(), Ok(()));
    Analysis::new(Arc::new(Brep::new(Arc::new(shell.moved(&ASKEW)))))
}

/// Each shape's equivalence class, faces, parent and interaction degree.
fn summary(analysis: &Analysis) -> Vec<String> {
    let line = |shape: ShapeId| {
        let class = analysis.equivalence(shape);
        let faces: Vec<usize> = analysis.faces(shape).iter().map(|face| face.0).collect();
        let parent = analysis.shape(shape).parent.map(|parent| parent.0);
        let degree = analysis.interactions(shape).len();
        format!("{class}: {faces:?} in {parent:?}, degree {degree}")
    };
    analysis.shapes().map(line).collect()
}

fn slotted(width: f64, depth: f64) -> Shell {
    let right = 10.0 + width;
    let floor = 20.0 - depth;
    prism(
        &[
            [0., 0.],
            [50., 0.],
            [50., 20.],
            [right, 20.],
            [right, floor],
            [10., floor],
            [10., 20.],
            [0., 20.],
        ],
        30.0,
    )
}

fn pocketed(length: f64, width: f64, depth: f64) -> Shell {
    let mut shell = block(100.0, 60.0, 20.0);
    emboss(&mut shell, 1, &block(length, width, depth), [10.0, 10.0, 20.0], true);
    shell
}

fn named(values: &[(&str, f64)]) -> Vec<(String, Dimension)> {
    values.iter().map(|&(name, value)| (name.into(), Dimension::Value(value))).collect()
}

fn values(found: &ExampleMatch) -> Vec<f64> {
    found.params.iter().map(|param| (param.1 * 1e6).round() / 1e6).collect()
}

#[test]
fn a_boss_in_a_pocket_and_a_hole_beside_it_form_a_tree() {
    let mut shell = pocketed(40.0, 30.0, 10.0);
    emboss(&mut shell, 10, &rod(5.0, 4.0), [30.0, 25.0, 10.0], false);
    drill(&mut shell, [80.0, 30.0], 4.0, 20.0);
    assert_eq!(
        summary(&analysed(shell)),
        [
            "strong main: [0, 1, 2, 3, 4, 5] in None, degree 0",
            "strong concavity 1: [6, 7, 8, 9, 10] in Some(0), degree 0",
            "strong convexity 1: [11, 12] in Some(1), degree 0",
            "strong concavity 1 1: [13] in Some(0), degree 0",
        ]
    );
}

#[test]
fn an_l_shaped_pocket_is_weak_and_holds_a_convexity() {
    let mut shell = block(100.0, 60.0, 20.0);
    let tool = prism(&[[0., 0.], [40., 0.], [40., 10.], [20., 10.], [20., 30.], [0., 30.]], 5.0);
    emboss(&mut shell, 1, &tool, [10.0, 10.0, 20.0], true);
    assert_eq!(
        summary(&analysed(shell))[1..],
        [
            "weak concavity 1: [6, 7, 8, 9, 10, 11, 12] in Some(0), degree 1",
            "strong convexity 4: [8, 9] in Some(1), degree 1",
        ]
    );
}

#[test]
fn slots_of_any_section_are_equivalent_and_a_step_is_not() {
    let outline = [
        [0., 0.],
        [60., 0.],
        [60., 15.],
        [55., 15.],
        [55., 20.],
        [40., 20.],
        [35., 12.],
        [30., 20.],
        [20., 20.],
        [20., 10.],
        [10., 10.],
        [10., 20.],
        [0., 20.],
    ];
    let analysis = analysed(prism(&outline, 30.0));
    let [main, step, v_slot, slot] = [0, 1, 2, 3].map(ShapeId);
    assert_eq!(analysis.equivalence_classes(), [vec![main], vec![step], vec![v_slot, slot]]);
    assert_eq!(analysis.equivalence(slot).to_string(), "strong concavity 4/3");
    assert_eq!(analysis.connection_faces(slot), [0, 1, 9, 13].map(FaceId));
}

#[test]
fn a_slot_needs_seven_of_its_twenty_one_relations() {
    let slot = Description::of_shape(&analysed(slotted(12.0, 7.0)), ShapeId(1), false);
    let minimal = slot.minimal_relations();
    let count = |kind| minimal.iter().filter(|relation| relation.kind == kind).count();
    assert_eq!((slot.relations().len(), minimal.len()), (21, 7));
    let kinds = [RelationKind::Perpendicular, RelationKind::Parallel, RelationKind::Coplanar];
    assert_eq!(kinds.map(count), [3, 3, 1]);
    let distances = minimal.iter().filter_map(|relation| Some(relation.value?.round() as usize));
    assert_eq!(sorted(distances), [7, 12, 30]);
}

#[test]
fn a_taught_pocket_is_found_with_its_parameters_after_saving() {
    let mut library = ExampleLibrary::default();
    let example = Description::of_shape(&analysed(pocketed(40.0, 30.0, 10.0)), ShapeId(1), false);
    let dimensions = named(&[("length", 40.0), ("width", 30.0), ("depth", 10.0)]);
    library.teach("pocket", example, &dimensions).unwrap();
    let library = ExampleLibrary::from_json(&library.to_json()).unwrap();
    let found = library.find_in(&analysed(pocketed(8.0, 22.0, 15.0)), 100.0);
    assert_eq!((found.len(), values(&found[0].1)), (1, vec![22.0, 8.0, 15.0]));
    let slot = analysed(slotted(12.0, 7.0));
    assert!(library.find_in(&slot, 80.0).is_empty());
    assert!((40.0..80.0).contains(&library.find_in(&slot, 0.0)[0].1.similarity));
}

#[test]
fn a_counterbore_takes_its_faces_before_a_plain_hole_can() {
    let bored = |wide: f64, narrow: f64| {
        let mut shell = block(60.0, 60.0, 20.0);
        emboss(&mut shell, 1, &rod(wide / 2.0, 4.0), [30.0, 30.0, 20.0], true);
        emboss(&mut shell, 7, &rod(narrow / 2.0, 9.0), [30.0, 30.0, 16.0], true);
        analysed(shell)
    };
    let mut library = ExampleLibrary::default();
    let example = bored(12.0, 6.0);
    library.teach("hole", Description::of_shape(&example, ShapeId(2), false), &[]).unwrap();
    library
        .teach(
            "counterbore",
            Description::of_shape(&example, ShapeId(1), true),
            &named(&[("wide", 12.0), ("narrow", 6.0)]),
        )
        .unwrap();
    let found = library.find_in(&bored(20.0, 5.0), 80.0);
    assert_eq!(
        (found.len(), &*found[0].1.name, values(&found[0].1)),
        (1, "counterbore", vec![20.0, 5.0])
    );
}

#[test]
fn a_wrong_value_or_file_is_refused_with_its_cause() {
    let slot = Description::of_shape(&analysed(slotted(12.0, 7.0)), ShapeId(1), false);
    let error =
        ExampleLibrary::default().teach("slot", slot, &named(&[("width", 11.0)])).unwrap_err();
    assert_eq!(error.to_string(), "width: the example has no dimension of 11; it has 12, 30, 7");
    assert_eq!(
        ExampleLibrary::from_json(r#"{"format": 2, "examples": []}"#),
        Err(TeachingError::Format(2))
    );
    assert!(matches!(ExampleLibrary::from_json("[1]"), Err(TeachingError::Unreadable(_))));
}
