//! Products, their shapes, and the usages that place one in another.

use rustc_hash::FxHashSet;

use super::topology::{self, WrittenBody};
use super::{Id, StepWriter, list, real};
use crate::exchange::step::{StepContent, StepNode};
use crate::exchange::{StyledShell, escape};
use crate::geometry::Frame;

pub fn write(writer: &mut StepWriter, bodies: &[StyledShell], root: &StepNode) {
    let application = writer.add("APPLICATION_CONTEXT('managed model based 3d engineering')");
    writer.add(format!(
        "APPLICATION_PROTOCOL_DEFINITION('international standard',\
         'ap242_managed_model_based_3d_engineering',2014,{application})"
    ));
    let mut products = Products {
        writer,
        bodies,
        application,
        written: Vec::new(),
        ids: FxHashSet::default(),
        usages: 0,
    };
    if root.placement == Frame::WORLD {
        products.product(root);
    } else {
        products.product(&StepNode::new(&root.name, StepContent::Children(vec![root.clone()])));
    }
}

#[derive(Clone, Copy)]
struct WrittenProduct {
    definition: Id,
    shape: Id,
    origin: Id,
}

struct Products<'a> {
    writer: &'a mut StepWriter,
    bodies: &'a [StyledShell],
    application: Id,
    written: Vec<(StepNode, WrittenProduct)>,
    /// The ids that products have taken.
    ids: FxHashSet<String>,
    usages: usize,
}

impl Products<'_> {
    /// The product of a node, which its other occurrences share.
    fn product(&mut self, node: &StepNode) -> WrittenProduct {
        if let Some(known) = self.written.iter().find(|known| known.0.is_same_product(node)) {
            return known.1;
        }
        let product = match &node.content {
            StepContent::Solid(body) => self.part(&node.name, &self.bodies[*body]),
            StepContent::Children(children) => self.assembly(&node.name, children),
        };
        self.written.push((node.clone(), product));
        product
    }

    fn part(&mut self, name: &str, body: &StyledShell) -> WrittenProduct {
        let WrittenBody { solids, styled, accuracy } = topology::write(self.writer, body, name);
        let context = self.context(accuracy);
        if !styled.is_empty() {
            let styled = list(styled);
            self.writer.add(format!(
                "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{styled},{context})"
            ));
        }
        self.define(name, "ADVANCED_BREP_SHAPE_REPRESENTATION", &solids, context)
    }

    fn assembly(&mut self, name: &str, children: &[StepNode]) -> WrittenProduct {
        let components: Vec<WrittenProduct> =
            children.iter().map(|child| self.product(child)).collect();
        let places: Vec<Id> =
            children.iter().map(|child| self.writer.frame(&child.placement)).collect();
        let context = self.context(crate::geometry::tolerance::LENGTH);
        let parent = self.define(name, "SHAPE_REPRESENTATION", &places, context);
        for ((child, component), place) in children.iter().zip(components).zip(places) {
            self.usages += 1;
            let writer = &mut *self.writer;
            let name = if child.occurrence.is_empty() { &child.name } else { &child.occurrence };
            let number = self.usages;
            let name = escape::step(name);
            let usage = writer.add(format!(
                "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{number}',{name},'',{},{},$)",
                parent.definition, component.definition
            ));
            let shape = writer.add(format!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
            let motion = writer
                .add(format!("ITEM_DEFINED_TRANSFORMATION('','',{},{place})", component.origin));
            let relation = writer.add(format!(
                "(REPRESENTATION_RELATIONSHIP('','',{},{})\
                 REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion})\
                 SHAPE_REPRESENTATION_RELATIONSHIP())",
                component.shape, parent.shape
            ));
            writer.add(format!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{shape})"));
        }
        parent
    }

    /// An id that no other product has, since readers take products with one id for one part. It
    /// is the name, with a number if that is taken.
    fn fresh_id(&mut self, name: &str) -> String {
        let name = if name.is_empty() { "part" } else { name };
        let mut id = name.to_owned();
        let mut number = 1;
        while !self.ids.insert(id.clone()) {
            number += 1;
            id = format!("{name}-{number}");
        }
        id
    }

    /// A product whose shape is a representation of some kind with these items.
    fn define(&mut self, name: &str, kind: &str, items: &[Id], context: Id) -> WrittenProduct {
        let id = escape::step(&self.fresh_id(name));
        let writer = &mut *self.writer;
        let application = self.application;
        let name = escape::step(name);
        let origin = writer.frame(&Frame::WORLD);
        let items = list([origin].iter().chain(items));
        let shape = writer.add(format!("{kind}({name},{items},{context})"));
        let discipline = writer.share(format!("PRODUCT_CONTEXT('',{application},'mechanical')"));
        let product = writer.add(format!("PRODUCT({id},{name},'',({discipline}))"));
        writer.add(format!("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"));
        let formation = writer.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let stage = writer
            .share(format!("PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"));
        let definition = writer.add(format!("PRODUCT_DEFINITION('design','',{formation},{stage})"));
        let property = writer.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        writer.add(format!("SHAPE_DEFINITION_REPRESENTATION({property},{shape})"));
        WrittenProduct { definition, shape, origin }
    }

    /// A coordinate space in millimetres and radians.
    fn context(&mut self, accuracy: f64) -> Id {
        let writer = &mut *self.writer;
        let units = [
            "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))",
            "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))",
            "(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())",
        ];
        let units = units.map(|unit| writer.share(unit.into()));
        let uncertainty = writer.share(format!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{},'distance_accuracy_value','')",
            real(accuracy),
            units[0]
        ));
        writer.add(format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty}))\
             GLOBAL_UNIT_ASSIGNED_CONTEXT({})REPRESENTATION_CONTEXT('',''))",
            list(units)
        ))
    }
}
