//! Meshing, point location, merging and shape analysis, on parts from many CAD systems.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::analysis::{Analysis, Description, ExampleLibrary, ShapeId};
use crate::brep::Brep;
use crate::exchange::step;
use crate::geometry::Location;
use crate::geometry::shell::fixtures::ASKEW;

fn real_parts() -> Vec<PathBuf> {
    let folder = Path::new("../shared/data/real");
    let manifest = std::fs::read_to_string(folder.join("manifest.tsv")).unwrap();
    let names = manifest.lines().skip(1).filter_map(|line| line.split('\t').next());
    names.map(|name| folder.join(name)).collect()
}

/// Runs a check on each solid, and expects no complaint.
fn check_solids(check: impl Fn(&Brep, &mut dyn FnMut(String))) {
    let mut faults = Vec::new();
    for path in real_parts() {
        let name = path.display();
        for (index, solid) in step::read(&path).unwrap().solids.iter().enumerate() {
            let mut complain = |text| faults.push(format!("{name}, solid {index}: {text}"));
            check(&Brep::new(solid.shell.clone()), &mut complain);
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "needs ../shared/data"]
fn meshes_are_closed_and_cover_each_face() {
    check_solids(|brep, complain| {
        let shell = brep.shell();
        let chord = brep.bounds().diagonal() * 2e-4;
        let mesh = shell.tessellate(chord, 0.4).unwrap();
        let mut areas = vec![[0.0; 2]; shell.faces.len()];
        for triangle in &mesh.triangles {
            let [a, b, c] = mesh.corners(triangle);
            let normal = (b - a).cross(c - a) / 2.0;
            let folded = triangle.normals.iter().all(|exact| exact.dot(normal) < 0.0);
            areas[triangle.face][usize::from(folded)] += normal.length();
        }
        for (face, [area, folded]) in areas.into_iter().enumerate() {
            let slack = 0.06 * brep.area(face) + chord * brep.face_bounds(face).diagonal();
            if area + folded == 0.0
                || (area - brep.area(face)).abs() > slack
                || folded > slack / 5.0
            {
                let kind = shell.faces[face].surface.kind().name();
                complain(format!(
                    "{kind} {face}: {area} and {folded} folded, not {}",
                    brep.area(face)
                ));
            }
        }
        if !mesh.is_closed() {
            complain("the mesh is open".into());
        }
    });
}

#[test]
#[ignore = "needs ../shared/data"]
fn points_beside_each_face_fall_on_the_right_side() {
    check_solids(|brep, complain| {
        for (index, face) in brep.faces().iter().enumerate() {
            let kind = face.surface.kind().name();
            if brep.samples(index).is_empty() {
                complain(format!("{kind} {index} has no samples"));
            }
            for &point in brep.samples(index) {
                let step = face.normal(point) * 1e-5;
                let found =
                    [point - step, point, point + step].map(|at| brep.locator().locate(at, 1e-7));
                let is_vague = found
                    .iter()
                    .any(|at| matches!(at, Location::OnEdge(_) | Location::OnVertex(_)));
                let is_thin = brep.locator().ray(point, -step).is_some_and(|hit| hit.0 < 2e-5);
                if !is_vague
                    && !is_thin
                    && found != [Location::Inside, Location::OnFace(index), Location::Outside]
                {
                    complain(format!("{kind} {index}: {found:?} at {point}"));
                }
            }
        }
    });
}

#[test]
#[ignore = "needs ../shared/data"]
fn merging_keeps_the_solid() {
    check_solids(|brep, complain| {
        let merged = brep.merged();
        if let Err(error) = merged.shell().check() {
            complain(error.to_string());
        }
        for face in 0..merged.faces().len() {
            let area: f64 = merged.originals(face).into_iter().map(|part| brep.area(part)).sum();
            if (merged.area(face) / area - 1.0).abs() > 1e-3 {
                complain(format!(
                    "faces {:?}: {}, not {area}",
                    merged.originals(face),
                    merged.area(face)
                ));
            }
        }
    });
}

#[test]
#[ignore = "needs ../shared/data"]
fn turning_a_real_part_changes_no_shape_and_each_is_found_again() {
    let summary = |analysis: &Analysis| {
        let facts = |shape: ShapeId| {
            let parent = analysis.shape(shape).parent;
            let degree = analysis.interactions(shape).len();
            (analysis.equivalence(shape), analysis.faces(shape), parent, degree)
        };
        analysis.shapes().map(facts).collect::<Vec<_>>()
    };
    let agree = |a: &(String, f64), b: &(String, f64)| a.0 == b.0 && (a.1 - b.1).abs() < 1e-2;
    let mut faults = Vec::new();
    for path in real_parts() {
        let name = path.display();
        let shell = step::read(&path).unwrap().solids[0].shell.clone();
        let [straight, turned] = [shell.clone(), Arc::new(shell.moved(&ASKEW))]
            .map(|shell| Analysis::new(Arc::new(Brep::new(shell))));
        if summary(&straight) != summary(&turned) {
            let mut pairs = summary(&straight).into_iter().zip(summary(&turned));
            faults.push(format!("{name}: {:?}", pairs.find(|(a, b)| a != b)));
            continue;
        }
        for shape in straight.shapes().skip(1) {
            let mut library = ExampleLibrary::default();
            let example = Description::of_shape(&straight, shape, false);
            if library.teach("it", example.clone(), &[]).is_err() {
                continue;
            }
            let here = library.compare(&example, 100.0);
            let there = library.compare(&Description::of_shape(&turned, shape, false), 100.0);
            if there.is_empty()
                || !here[0].params.iter().all(|a| there[0].params.iter().any(|b| agree(a, b)))
            {
                let count = there.first().map(|found| found.params.len());
                faults.push(format!("{name}: shape {shape} is {count:?}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
