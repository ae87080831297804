//! Bodies that products share, the forms of a usage, and warnings of what is left out.

use super::*;
use crate::exchange::step::StepContent;

const UNITS: [&str; 2] = [MILLIMETRE, RADIAN];
const PLAIN: &str = "NEXT_ASSEMBLY_USAGE_OCCURRENCE('','first','',PARENT,CHILD,$)";

/// An assembly, to which components are added.
struct Whole {
    sample: Sample,
    shape: String,
    product: String,
}

impl Whole {
    fn new() -> Self {
        let mut sample = Sample::default();
        let shape = sample.shape("", UNITS);
        let product = sample.product("whole", &shape);
        Self { sample, shape, product }
    }

    /// A representation with one cube.
    fn body(&mut self, side: f64) -> String {
        let shell = self.sample.cube(0.0, side);
        self.sample.shape(&format!("<FACETED_BREP('',{shell})>"), UNITS)
    }

    /// Makes a product of a representation, and places it at each `x` by a usage.
    fn place(&mut self, name: &str, shape: &str, usage: &str, xs: &[f64]) {
        let child = self.sample.product(name, shape);
        let usage =
            self.sample.add(usage.replace("PARENT", &self.product).replace("CHILD", &child));
        for &x in xs {
            self.sample.add(format!(
                "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(<(REPRESENTATION_RELATIONSHIP('','',{shape},{}) \
                 REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(<ITEM_DEFINED_TRANSFORMATION('','',{},{})>) \
                 SHAPE_REPRESENTATION_RELATIONSHIP())>,<PRODUCT_DEFINITION_SHAPE('','',{usage})>)",
                self.shape,
                frame([0.0; 3]),
                frame([x, 0.0, 0.0])
            ));
        }
    }

    fn relate(&mut self, mut pair: [&str; 2], backwards: bool) {
        if backwards {
            pair.reverse();
        }
        self.sample.add(format!("SHAPE_REPRESENTATION_RELATIONSHIP('','',{})", pair.join(",")));
    }
}

fn places(model: &StepModel) -> Vec<f64> {
    model.root.placed_solids().iter().map(|(_, frame)| frame.origin.x).collect()
}

#[test]
fn each_product_that_shares_a_body_gets_it() {
    for backwards in [[false, false], [true, true], [false, true]] {
        // Whether each product has the body as its very shape, or is only related to it.
        for direct in [[false, false], [true, false], [false, true], [true, true]] {
            let mut whole = Whole::new();
            let body = whole.body(2.0);
            for (index, (name, x)) in [("left", 10.0), ("right", 20.0)].into_iter().enumerate() {
                let mut shape = body.clone();
                if !direct[index] {
                    shape = whole.sample.shape("", UNITS);
                    whole.relate([&shape, &body], backwards[index]);
                }
                whole.place(name, &shape, PLAIN, &[x]);
            }
            let model = whole.sample.model();
            assert_placed_volumes(&model, &[8.0, 8.0]);
            assert_eq!((places(&model), warnings(&model)), (vec![10.0, 20.0], String::new()));
        }
    }
}

#[test]
fn a_shared_body_does_not_bring_the_other_products_bodies() {
    let mut whole = Whole::new();
    let shared = whole.body(2.0);
    for (name, side) in [("left", 3.0), ("right", 4.0)] {
        let shape = whole.sample.shape("", UNITS);
        let own = whole.body(side);
        whole.relate([&shape, &own], false);
        whole.relate([&own, &shared], false);
        whole.place(name, &shape, PLAIN, &[side]);
    }
    assert_placed_volumes(&whole.sample.model(), &[27.0, 8.0, 64.0, 8.0]);
}

fn quantified(quantity: usize) -> [String; 2] {
    let measure = format!("<MEASURE_WITH_UNIT(COUNT_MEASURE({quantity}.),$)>");
    [
        format!(
            "(ASSEMBLY_COMPONENT_USAGE($) NEXT_ASSEMBLY_USAGE_OCCURRENCE() \
             PRODUCT_DEFINITION_RELATIONSHIP('','first','',PARENT,CHILD) PRODUCT_DEFINITION_USAGE() \
             QUANTIFIED_ASSEMBLY_COMPONENT_USAGE({measure}))"
        ),
        format!("QUANTIFIED_ASSEMBLY_COMPONENT_USAGE('','first','',PARENT,CHILD,$,{measure})"),
    ]
}

#[test]
fn a_quantified_usage_places_its_component_and_tells_of_pieces_without_a_place() {
    for (quantity, xs) in [(1, &[5.0][..]), (2, &[5.0, 9.0]), (3, &[5.0])] {
        for usage in quantified(quantity) {
            let mut whole = Whole::new();
            let body = whole.body(2.0);
            whole.place("block", &body, &usage, xs);
            let model = whole.sample.model();
            let StepContent::Children(children) = &model.root.content else {
                panic!("no assembly")
            };
            assert_eq!((&places(&model)[..], &children[0].occurrence[..]), (xs, "first"));
            let told = warnings(&model);
            assert_eq!(told.is_empty(), quantity == xs.len(), "{told}");
            assert!(told.is_empty() || told.contains("3 of 'block', but the file places only 1"));
        }
    }
}

#[test]
fn a_replica_is_its_parent_somewhere_else() {
    let sample = Sample::part("pair", UNITS, |sample| {
        let shell = sample.cube(0.0, 2.0);
        let cube = sample.add(format!("FACETED_BREP('',{shell})"));
        let motion = format!(
            "CARTESIAN_TRANSFORMATION_OPERATOR_3D('','',$,$,{},1.5,$)",
            point([7.0, 0.0, 0.0])
        );
        format!("{cube},<SOLID_REPLICA('',{cube},<{motion}>)>")
    });
    let model = sample.model();
    assert_placed_volumes(&model, &[8.0, 27.0]);
    assert_eq!((places(&model), warnings(&model)), (vec![0.0, 7.0], String::new()));
}

#[test]
fn whatever_is_left_out_gets_a_warning() {
    for (item, warning) in [
        ("CSG_SOLID('',<SPHERE('',1.,$)>)", "solids that have no B-rep were left out: #"),
        ("EXTRUDED_AREA_SOLID('',$,$,1.)", "(EXTRUDED_AREA_SOLID)"),
        ("BLOCK('',$,1.,1.,1.)", "(BLOCK)"),
        ("TESSELLATED_SOLID('',(),$)", "(TESSELLATED_SOLID)"),
        ("UNHEARD_OF_BREP('',<CLOSED_SHELL('',())>)", "bodies that nothing uses were left out"),
        ("SOLID_REPLICA('',$,$)", "a solid was left out"),
    ] {
        let model = Sample::part("", UNITS, |sample| format!("{},<{item}>", sample.rod())).model();
        let told = warnings(&model);
        assert!(told.contains(warning) && told.lines().count() == 1, "{told}");
    }
    let mut whole = Whole::new();
    let body = whole.body(2.0);
    let elsewhere = whole.sample.shape("", UNITS);
    whole.place("block", &body, PLAIN, &[0.0]);
    whole.place("bolt", &elsewhere, PLAIN, &[5.0]);
    assert!(
        warnings(&whole.sample.model()).contains("no solid in this file were left out: 'bolt'")
    );
}

#[test]
fn a_name_that_a_translator_made_up_is_no_name() {
    let name =
        |given: &str| Sample::part(given, UNITS, Sample::rod).model().name_of(0).map(String::from);
    assert_eq!(name("Drive shaft").as_deref(), Some("Drive shaft"));
    assert_eq!(name("Open CASCADE STEP translator 7.9 1"), None);
}
