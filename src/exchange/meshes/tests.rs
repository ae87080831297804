use std::f64::consts::PI;
use std::io::Read;

use rustc_hash::FxHashMap;

use super::*;
use crate::cells::Operation::{Add, Cut};
use crate::exchange::samples::{body, cube, rod, solid};
use crate::geometry::Vec3;

/// Two cubes that share an edge, one of them drilled, placed 100 along x.
fn with_scene<T>(tolerance: f64, write: impl FnOnce(&MeshedBodies) -> T) -> T {
    let hole = rod([5.0, 5.0, 0.0], Vec3::Z, 2.0, 10.0);
    let shell =
        solid([(Add, cube([0.0; 3], 10.0)), (Add, cube([10.0, 10.0, 0.0], 10.0)), (Cut, hole)]);
    let root = StepNode {
        placement: Frame::WORLD.at(Vec3::X * 100.0),
        ..StepNode::new("a <b>", StepContent::Solid(0))
    };
    write(&MeshedBodies::new(&[body(shell)], &root, Fineness { tolerance, angle: 1.0 }).unwrap())
}

/// Chords leave more material in a hole, but by less than its wall's area times the tolerance.
#[track_caller]
fn assert_volume(triangles: impl Iterator<Item = [Vec3; 3]>, tolerance: f64) {
    let volume: f64 = triangles.map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum();
    let excess = volume - (2000.0 - 40.0 * PI);
    assert!((0.0..40.0 * PI * tolerance).contains(&excess), "{excess}");
}

/// Checks the volume, and that each side belongs to just one triangle in each direction.
#[track_caller]
fn assert_watertight(points: &[Vec3], triangles: &[[usize; 3]]) {
    let mut sides = FxHashMap::default();
    for &[a, b, c] in triangles {
        [(a, b), (b, c), (c, a)].into_iter().for_each(|side| *sides.entry(side).or_insert(0) += 1);
    }
    assert!(sides.keys().all(|&(from, to)| sides.get(&(to, from)) == Some(&1)));
    assert_volume(triangles.iter().map(|triangle| triangle.map(|corner| points[corner])), 0.01);
}

fn vectors(bytes: &[u8]) -> Vec<Vec3> {
    let numbers: Vec<f64> =
        bytes.as_chunks().0.iter().map(|&b| f32::from_le_bytes(b).into()).collect();
    numbers.chunks_exact(3).map(Vec3::from_slice).collect()
}

#[test]
fn stl_follows_the_tolerance() {
    for tolerance in [0.1, 0.001] {
        let bytes = with_scene(tolerance, stl).unwrap();
        let records = bytes[84..].chunks(50).map(vectors);
        assert_eq!(bytes[80..84], (records.len() as u32).to_le_bytes());
        assert!(records.clone().all(|record| record[1].x >= 100.0));
        assert_volume(records.map(|record| [record[1], record[2], record[3]]), tolerance);
    }
}

#[test]
fn stl_is_watertight_by_position_where_the_solid_touches_itself() {
    let bytes = with_scene(0.01, stl).unwrap();
    let points: Vec<Vec3> =
        bytes[84..].chunks(50).flat_map(|record| vectors(&record[12..])).collect();
    let first = |point: &Vec3| points.iter().position(|other| other == point).unwrap();
    assert_watertight(&points, points.iter().map(first).collect::<Vec<_>>().as_chunks().0);
}

#[test]
fn obj_is_watertight_even_where_the_solid_touches_itself() {
    let text = String::from_utf8(with_scene(0.01, obj).unwrap()).unwrap();
    let rows = |key: &str| -> Vec<Vec3> {
        let row =
            |line: &str| line.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<_>>();
        text.lines()
            .filter_map(|line| Some(Vec3::from_slice(&row(line.strip_prefix(key)?))))
            .collect()
    };
    let triangles: Vec<_> =
        rows("f ").iter().map(|f| f.to_array().map(|i| i as usize - 1)).collect();
    assert_watertight(&rows("v "), &triangles);
}

fn model_in(archive: Vec<u8>) -> String {
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(archive)).unwrap();
    let mut xml = String::new();
    archive.by_name("3D/3dmodel.model").unwrap().read_to_string(&mut xml).unwrap();
    xml
}

#[test]
fn a_3mf_assembly_is_one_item_made_of_components() {
    let at = |node: &StepNode, x: f64| StepNode {
        placement: Frame::WORLD.at(Vec3::X * x),
        ..node.clone()
    };
    let block = StepNode::new("block", StepContent::Solid(0));
    let pair = StepNode::new("pair", StepContent::Children(vec![at(&block, 0.0), at(&block, 2.0)]));
    let empty = StepNode::new("empty", StepContent::Children(Vec::new()));
    let root =
        StepNode::new("four", StepContent::Children(vec![at(&pair, 10.0), empty, at(&pair, 20.0)]));
    let bodies = [body(solid([(Add, cube([0.0; 3], 1.0))]))];
    let scene = MeshedBodies::new(&bodies, &root, Fineness::default()).unwrap();
    let xml = model_in(three_mf(&scene).unwrap());
    let is_structure =
        |line: &&str| ["<object", "<component ", "<item"].iter().any(|tag| line.starts_with(tag));
    let expected = [
        r#"<object id="2" name="block" type="model" pid="1" pindex="0">"#,
        r#"<object id="3" name="pair" type="model">"#,
        r#"<component objectid="2" transform="1 0 0 0 1 0 0 0 1 0 0 0"/>"#,
        r#"<component objectid="2" transform="1 0 0 0 1 0 0 0 1 2 0 0"/>"#,
        r#"<object id="4" name="four" type="model">"#,
        r#"<component objectid="3" transform="1 0 0 0 1 0 0 0 1 10 0 0"/>"#,
        r#"<component objectid="3" transform="1 0 0 0 1 0 0 0 1 20 0 0"/>"#,
        r#"<item objectid="4" transform="1 0 0 0 1 0 0 0 1 0 0 0"/>"#,
    ];
    assert_eq!(xml.lines().filter(is_structure).collect::<Vec<_>>(), expected);
}

#[test]
fn three_mf_holds_a_watertight_placed_object() {
    let xml = model_in(with_scene(0.01, three_mf).unwrap());
    assert!(xml.contains(r#"name="a &lt;b&gt;""#) && xml.contains("1 0 0 0 1 0 0 0 1 100 0 0"));
    let rows = |tag: &str| -> Vec<Vec3> {
        let row = |line: &str| line.split('"').flat_map(str::parse).collect::<Vec<_>>();
        xml.lines()
            .filter_map(|line| Some(Vec3::from_slice(&row(line.strip_prefix(tag)?))))
            .collect()
    };
    let triangles: Vec<_> =
        rows("<triangle ").iter().map(|t| t.to_array().map(|i| i as usize)).collect();
    assert_watertight(&rows("<vertex "), &triangles);
}

#[test]
fn glb_holds_a_watertight_mesh_in_metres() {
    let bytes = with_scene(0.01, glb).unwrap();
    let words: Vec<usize> =
        bytes.as_chunks().0.iter().map(|&b| u32::from_le_bytes(b) as usize).collect();
    assert_eq!(words[2], bytes.len());
    let document: serde_json::Value = serde_json::from_slice(&bytes[20..20 + words[3]]).unwrap();
    assert_eq!(document["nodes"][1]["scale"][0], 0.001);
    let start = 28 + words[3];
    let middle = start + document["bufferViews"][1]["byteOffset"].as_u64().unwrap() as usize;
    assert_watertight(&vectors(&bytes[start..middle]), words[middle / 4..].as_chunks().0);
}
