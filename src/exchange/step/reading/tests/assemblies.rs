//! The ways in which files place components.

use super::*;
use crate::exchange::step::StepContent;

/// An assembly in inches, with a rod in millimetres placed at (1, 0, 0) and at (0, 2, 0).
fn assembly(usages: bool, mapped: bool, backwards: bool) -> Sample {
    let mut sample = Sample::default();
    let rod = sample.rod();
    let datum = frame([0.0, 0.0, 5.0]);
    let datum = sample.add(&datum[1..datum.len() - 1]);
    let solid = sample.shape(&rod, [MILLIMETRE, RADIAN]);
    let part = sample.shape(&datum, [MILLIMETRE, RADIAN]);
    sample.add(format!("SHAPE_REPRESENTATION_RELATIONSHIP('','',{solid},{part})"));
    let places = [[1.0, 0.0, 0.0], [0.0, 2.0, 0.0]];
    let places = places.map(|at| sample.add(format!("AXIS2_PLACEMENT_3D('',{},$,$)", point(at))));
    let item =
        |place: &String| format!("<MAPPED_ITEM('',<REPRESENTATION_MAP({datum},{part})>,{place})>");
    let items = if mapped { places.each_ref().map(item) } else { places.clone() };
    let whole = sample.shape(&items.join(","), [INCH, RADIAN]);
    let child = sample.product("rod", &part);
    let parent = sample.product("pair", &whole);
    for place in places.iter().filter(|_| usages) {
        let (shapes, frames) = match backwards {
            false => (format!("{part},{whole}"), format!("{datum},{place}")),
            true => (format!("{whole},{part}"), format!("{place},{datum}")),
        };
        sample.add(format!(
            "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(<(REPRESENTATION_RELATIONSHIP('','',{shapes}) \
             REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(<ITEM_DEFINED_TRANSFORMATION('','',{frames})>) \
             SHAPE_REPRESENTATION_RELATIONSHIP())>,<PRODUCT_DEFINITION_SHAPE('','',\
             <NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{parent},{child},$)>)>)"
        ));
    }
    sample
}

#[test]
fn usages_and_mapped_items_place_components_alike() {
    for [usages, mapped, backwards] in
        [[true, false, false], [true, false, true], [false, true, false], [true, true, false]]
    {
        let model = assembly(usages, mapped, backwards).model();
        let StepContent::Children(children) = &model.root.content else { panic!("no assembly") };
        assert_eq!((model.root.name.as_str(), children[1].name.as_str()), ("pair", "rod"));
        let placed = model.root.placed_solids();
        assert_eq!((model.solids.len(), placed.len()), (1, 2));
        assert!(placed[0].1.origin.distance(Vec3::new(25.4, 0.0, -5.0)) < 1e-12);
        assert!(placed[1].1.origin.distance(Vec3::new(0.0, 50.8, -5.0)) < 1e-12);
    }
}

#[test]
fn a_mirrored_component_is_a_solid_of_its_own() {
    let mut sample = Sample::default();
    let shell = sample.cube(1.0, 2.0);
    let datum = frame([0.0, 0.0, 5.0]);
    let part = sample.shape(&format!("<FACETED_BREP('cube',{shell})>"), [MILLIMETRE, RADIAN]);
    let item = |x: &str| {
        let axes = format!("<DIRECTION('',({x},0.,0.))>,<DIRECTION('',(0.,1.,0.))>");
        let at = point([10.0, 0.0, 0.0]);
        format!(
            "<MAPPED_ITEM('',<REPRESENTATION_MAP({datum},{part})>,\
             <CARTESIAN_TRANSFORMATION_OPERATOR_3D('','',{axes},{at},1.,<DIRECTION('',(0.,0.,1.))>)>)>"
        )
    };
    let whole = sample.shape(&["1.", "-1."].map(item).join(","), [MILLIMETRE, RADIAN]);
    sample.product("pair", &whole);
    let model = sample.model();
    let placed = model.root.placed_solids();
    assert_eq!((model.solids.len(), placed.len()), (2, 2));
    for ((solid, frame), x) in placed.into_iter().zip([12.0, 8.0]) {
        let shell = model.solids[solid].shell.moved(&frame);
        assert_volume(&shell, 8.0);
        assert!(shell.mass().centroid().distance(Vec3::new(x, 2.0, -3.0)) < 1e-12);
    }
}

#[test]
fn a_solid_that_no_product_owns_is_still_read_in_its_units() {
    let mut sample = Sample::default();
    let shell = sample.cube(0.0, 1.0);
    sample.shape(&format!("<FACETED_BREP('loose',{shell})>"), [INCH, RADIAN]);
    let model = sample.model();
    assert_eq!(model.root.name, "loose");
    assert_volume(&model.solids[0].shell, 16387.064);
}

#[test]
fn one_broken_solid_is_reported_and_the_others_are_kept() {
    let both = |sample: &mut Sample| format!("{},<MANIFOLD_SOLID_BREP('',#9999)>", sample.rod());
    let model = Sample::part("pair", [MILLIMETRE, RADIAN], both).model();
    assert_eq!(model.solids.len(), 1);
    assert!(model.warnings[0].contains("left out") && model.warnings[0].contains("#9999"));
}
