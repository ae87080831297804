//! Recognition on solids that scripts cannot make, and on the labelled data sets.

use std::path::PathBuf;
use std::sync::Arc;

use super::runtime::registry;
use crate::cells::{Body, Layers};
use crate::exchange::step;
use crate::feature::{Model, ParamKind};
use crate::geometry::{Corner, Frame, Profile, Shell, Vec2, Vec3};
use crate::recognition::{Outcome, Task, recognise};
use crate::script::Session;

fn open(session: &Session, view: &str, shell: &Shell) -> Outcome {
    let view = registry::view(session.lua(), view).unwrap();
    let target = Layers::solid(Arc::new(shell.clone()));
    let library = view.classes().unwrap();
    let task = Task { target, model: Model::default(), library, regions: None };
    recognise(task, &*view.code().unwrap().strategy).unwrap()
}

fn parts(set: &str, count: usize) -> Vec<PathBuf> {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(set);
    (0..count).map(|number| folder.join(format!("{number:04}.step.gz"))).collect()
}

#[test]
fn r1_a_hole_is_one_hole_however_its_wall_is_split() {
    let session = Session::new().unwrap();
    for pieces in [2, 4] {
        let sweep = std::f64::consts::TAU / f64::from(pieces);
        let corner = |i: i32| Corner {
            point: Vec2::from_angle(sweep * f64::from(i)) * 4.0,
            bulge: (sweep / 4.0).tan(),
        };
        let mut plate =
            Profile::polygon([[-20., -9.], [30., -9.], [30., 16.], [-20., 16.]].map(Vec2::from));
        plate.loops.push((0..pieces).map(corner).collect());
        let body = Body::prism(&Frame::WORLD, &plate, [0.0, 5.0]).unwrap();
        let outcome = open(&session, "manufacturing", body.shell());
        let found: Vec<_> =
            outcome.model.features().map(|feature| &feature.class.name[..]).collect();
        assert_eq!((found, outcome.consistent), (vec!["stock", "through_hole"], true));
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn turning_and_moving_a_part_changes_none_of_its_features() {
    let session = Session::new().unwrap();
    let askew = Frame::new(Vec3::new(3.0, -70.0, 11.0), Vec3::new(0.3, 0.5, -0.7), Vec3::ONE);
    for file in parts("mfcad", 20) {
        let shell = step::read(&file).unwrap().solids[0].shell.clone();
        let [before, after] =
            [&*shell, &shell.moved(&askew)].map(|shell| open(&session, "mfcad", shell).model);
        assert_eq!(before.len(), after.len(), "{}", file.display());
        for (a, b) in before.features().zip(after.features()) {
            // Positions are measured from the stock's faces, whose names follow the world's axes.
            let is_size =
                |&i: &usize| matches!(a.class.params[i].kind, ParamKind::Length | ParamKind::Angle);
            let mut sizes = (0..a.pose.values.len()).filter(is_size);
            let in_place = a.form.present().all(|face| {
                let moved = a.form.faces[face].locus.moved(&askew);
                b.form.faces.iter().any(|other| other.locus.meets_within(&moved, 1e-6))
            });
            let alike =
                in_place && sizes.all(|i| (a.pose.values[i] - b.pose.values[i]).abs() < 1e-6);
            assert!(
                a.name == b.name && alike,
                "{}: {} {:?} {:?}",
                file.display(),
                a.name,
                a.pose.values,
                b.pose.values
            );
        }
    }
}
