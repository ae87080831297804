//! Tests of the reader, on files that are written out here entity by entity.

mod archives;
mod arcs;
mod assemblies;
mod boundaries;
mod data;
mod faults;
mod forms;
mod gaps;
mod lumps;
mod overlays;
mod products;
mod shapes;

use super::*;
use crate::geometry::{Shell, SurfaceKind, Vec3};

const MILLIMETRE: &str = "(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))";
const RADIAN: &str = "(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))";

/// The text of a file. In an entity, `<...>` is another entity written in place.
#[derive(Default)]
struct Sample {
    entities: Vec<String>,
}

impl Sample {
    fn add(&mut self, entity: impl AsRef<str>) -> String {
        let mut entity = entity.as_ref().to_owned();
        while let Some(end) = entity.find('>') {
            let start = entity[..end].rfind('<').unwrap();
            let inner = self.add(&entity[start + 1..end]);
            entity.replace_range(start..=end, &inner);
        }
        self.entities.push(entity);
        format!("#{}", self.entities.len())
    }

    fn text(&self) -> String {
        let lines =
            self.entities.iter().zip(1..).map(|(entity, id)| format!("#{id} = {entity};\n"));
        let data: String = lines.collect();
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('CONFIG_CONTROL_DESIGN'));\nENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n"
        )
    }

    fn model(&self) -> StepModel {
        read_bytes(self.text().as_bytes()).unwrap()
    }

    /// The shell of a cube whose faces are polygons with corners of their own.
    fn cube(&mut self, low: f64, side: f64) -> String {
        let corners =
            [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
        let corner =
            |bits: u8| point([0, 1, 2].map(|axis| low + side * f64::from(bits >> axis & 1)));
        let faces = corners.map(|face| {
            format!(
                "<FACE('',(<FACE_OUTER_BOUND('',<POLY_LOOP('',({}))>,.T.)>))>",
                face.map(corner).join(",")
            )
        });
        self.add(format!("CLOSED_SHELL('',({}))", faces.join(",")))
    }

    /// A solid with discs at z = 0 and z = `height` about the z axis, and `side` between them.
    fn turned(&mut self, side: &str, sense: &str, radii: [f64; 2], height: f64) -> String {
        let places = [0.0, height].map(|z| frame([0.0, 0.0, z]));
        let rims = [0, 1].map(|end| {
            let vertex = self
                .add(format!("VERTEX_POINT('',{})", point([radii[end], 0.0, height * end as f64])));
            self.add(format!(
                "EDGE_CURVE('',{vertex},{vertex},<CIRCLE('',{},{})>,.T.)",
                places[end], radii[end]
            ))
        });
        let bound = |end: usize, forward: &str| {
            format!(
                "<FACE_BOUND('',<EDGE_LOOP('',(<ORIENTED_EDGE('',*,*,{},{forward})>))>,.T.)>",
                rims[end]
            )
        };
        let faces = [
            format!(
                "<ADVANCED_FACE('side',({},{}),<{side}>,{sense})>",
                bound(0, ".T."),
                bound(1, ".F.")
            ),
            format!("<ADVANCED_FACE('',({}),<PLANE('',{})>,.F.)>", bound(0, ".F."), places[0]),
            format!("<ADVANCED_FACE('',({}),<PLANE('',{})>,.T.)>", bound(1, ".T."), places[1]),
        ];
        self.add(format!("MANIFOLD_SOLID_BREP('',<CLOSED_SHELL('',({}))>)", faces.join(",")))
    }

    /// A rod of radius 2 and height 5.
    fn rod(&mut self) -> String {
        self.turned(
            &format!("CYLINDRICAL_SURFACE('',{},2.)", frame([0.0; 3])),
            ".T.",
            [2.0; 2],
            5.0,
        )
    }

    fn shape(&mut self, items: &str, units: [&str; 2]) -> String {
        let [length, angle] = units;
        self.add(format!(
            "SHAPE_REPRESENTATION('',({items}),<(GEOMETRIC_REPRESENTATION_CONTEXT(3) \
             GLOBAL_UNIT_ASSIGNED_CONTEXT((<{length}>,<{angle}>)) REPRESENTATION_CONTEXT('',''))>)"
        ))
    }

    fn product(&mut self, name: &str, shape: &str) -> String {
        let formation =
            format!("<PRODUCT_DEFINITION_FORMATION('','',<PRODUCT('1','{name}','',())>)>");
        let definition = self.add(format!("PRODUCT_DEFINITION('','',{formation},$)"));
        self.add(format!("SHAPE_DEFINITION_REPRESENTATION(<PRODUCT_DEFINITION_SHAPE('','',{definition})>,{shape})"));
        definition
    }

    /// A file with one part.
    fn part(name: &str, units: [&str; 2], solid: impl FnOnce(&mut Self) -> String) -> Self {
        let mut sample = Self::default();
        let solid = solid(&mut sample);
        let shape = sample.shape(&solid, units);
        sample.product(name, &shape);
        sample
    }
}

fn point([x, y, z]: [f64; 3]) -> String {
    format!("<CARTESIAN_POINT('',({x:?},{y:?},{z:?}))>")
}

fn direction([x, y, z]: [f64; 3]) -> String {
    format!("<DIRECTION('',({x:?},{y:?},{z:?}))>")
}

fn frame(origin: [f64; 3]) -> String {
    format!("<AXIS2_PLACEMENT_3D('',{},$,$)>", point(origin))
}

const INCH: &str = "(CONVERSION_BASED_UNIT('INCH',<LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(2.54),\
    <(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.CENTI.,.METRE.))>)>) LENGTH_UNIT() NAMED_UNIT($))";

fn rod_file() -> String {
    Sample::part("rod", [MILLIMETRE, RADIAN], Sample::rod).text()
}

#[track_caller]
fn assert_volume(shell: &Shell, expected: f64) {
    shell.check().unwrap();
    let volume = shell.mass().volume;
    assert!((volume / expected - 1.0).abs() < 1e-9, "{volume} is not {expected}");
}

#[track_caller]
fn assert_refused(text: &str, cause: &str) {
    let error = read_bytes(text.as_bytes()).unwrap_err().to_string();
    assert!(error.contains(cause), "{error}");
}

/// Checks the volume of each occurrence of a solid, in the order of the tree.
#[track_caller]
fn assert_placed_volumes(model: &StepModel, expected: &[f64]) {
    let placed = model.root.placed_solids();
    assert_eq!(placed.len(), expected.len());
    for ((solid, _), &volume) in placed.into_iter().zip(expected) {
        assert_volume(&model.solids[solid].shell, volume);
    }
}

/// The warnings of a file and of its solids, one a line.
fn warnings(model: &StepModel) -> String {
    let own = model.solids.iter().flat_map(|solid| &solid.warnings);
    model.warnings.iter().chain(own).map(|warning| format!("{warning}\n")).collect()
}
