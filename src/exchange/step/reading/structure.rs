//! Products, their representations, and the ways in which one is placed in another.
//!
//! A component is placed either by a usage with a transformation between two representations, or
//! by a mapped item in its parent's representation. Files use one, the other, or both at once.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::errors::{ReadError, Result};
use super::geometry::space::Space;
use super::links::{Links, TRANSFORMED, Usage};
use super::solid::SOLIDS;
use super::syntax::entity::{Entity, File};
use super::{omissions, solid};
use crate::exchange::limits;
use crate::exchange::step::{StepContent, StepModel, StepNode, StepSolid};
use crate::geometry::Frame;
use crate::geometry::tolerance::{FILE_ANGLE, FILE_LENGTH};
use crate::interrupt;

pub fn model(file: &File) -> Result<StepModel> {
    let links = Links::of(file)?;
    let mut walk = Walk {
        links: &links,
        solids: Vec::new(),
        built: FxHashMap::default(),
        failures: Vec::new(),
        warnings: BTreeSet::new(),
        empty_components: BTreeSet::new(),
        components: 0,
    };
    let mut roots = Vec::new();
    for product in links.products.iter().filter(|product| !links.used.contains(&product.id)) {
        roots.extend(walk.product(product, 1.0, 0)?);
    }
    let has_products = !roots.is_empty() || !links.used.is_empty();
    for solid in file.each(&SOLIDS) {
        let solid = solid?;
        let nodes = walk.stray(file, &solid)?;
        if has_products && !nodes.is_empty() {
            let warning = format!("solid #{} is in no product, so nothing places it", solid.id);
            walk.warnings.insert(warning);
        }
        roots.extend(nodes);
    }
    let Some(root) = group(String::new(), roots) else {
        return Err(walk.failures.into_iter().next().unwrap_or_else(|| omissions::absence(file)));
    };
    let left_out = |failure: &ReadError| format!("a solid was left out: {failure}");
    let mut warnings: Vec<String> = walk.failures.iter().map(left_out).collect();
    warnings.extend(walk.warnings);
    warnings.extend(super::errors::listing(
        "components that have no solid in this file were left out",
        walk.empty_components.into_iter(),
    ));
    warnings.extend(omissions::other_bodies(file, |id| walk.built.contains_key(&id)));
    Ok(StepModel { solids: walk.solids, root, warnings })
}

/// One node for a product's contents; none if there are none.
fn group(name: String, mut children: Vec<StepNode>) -> Option<StepNode> {
    if children.len() == 1 && name.is_empty() {
        return children.pop();
    }
    (!children.is_empty()).then(|| StepNode::new(name, StepContent::Children(children)))
}

struct Walk<'a, 'file> {
    links: &'a Links<'file>,
    solids: Vec<StepSolid>,
    /// For each solid entity, the solids that it gave at each scale at which it was met.
    built: FxHashMap<u64, Vec<(f64, Range<usize>)>>,
    failures: Vec<ReadError>,
    /// Sets, since a subassembly is walked once for each occurrence.
    warnings: BTreeSet<String>,
    empty_components: BTreeSet<String>,
    components: usize,
}

impl Walk<'_, '_> {
    fn count(&mut self, entity: &Entity, depth: usize) -> Result<()> {
        interrupt::check()?;
        self.components += 1;
        let levels = limits::NESTING;
        let components = limits::COMPONENTS;
        if depth > levels {
            return Err(entity.error(format!("contains itself, or lies over {levels} levels deep")));
        }
        if self.components > components {
            return Err(entity.error(format!("exceeds the limit of {components} components")));
        }
        Ok(())
    }

    fn product(&mut self, product: &Entity, scale: f64, depth: usize) -> Result<Option<StepNode>> {
        self.count(product, depth)?;
        let links = self.links;
        let name = product_name(product);
        let usages = links.usages.get(&product.id).map_or(&[][..], Vec::as_slice);
        let mut contents = ProductContents { name: &name, ..ProductContents::default() };
        for usage in usages.iter().filter(|usage| !usage.placements.is_empty()) {
            *contents.placed.entry(usage.component.id).or_default() += usage.placements.len();
        }
        let placed = contents.placed.clone();
        for shape in links.shapes.get(&product.id).into_iter().flatten() {
            self.shape(shape, scale, depth, &mut contents)?;
        }
        for usage in usages {
            let component = &usage.component;
            let mapped = contents.mapped.get(&component.id).copied().unwrap_or(0);
            let mut places = self.places(product, usage, scale)?;
            if places.is_empty() && mapped == 0 {
                places.push((Frame::WORLD, 1.0));
            }
            let pieces = placed.get(&component.id).copied().unwrap_or(places.len()) + mapped;
            if let Some(quantity) =
                usage.quantity.filter(|&quantity| quantity.floor() > pieces as f64)
            {
                self.warnings.insert(format!(
                    "usage #{} calls for {quantity} of '{}', but the file places only {pieces}",
                    usage.id,
                    product_name(component)
                ));
            }
            for (placement, factor) in places {
                match self.product(component, scale * factor, depth + 1)? {
                    Some(node) => contents.nodes.push(StepNode {
                        placement,
                        occurrence: usage.name.clone(),
                        ..node
                    }),
                    None => {
                        let named = format!("'{}' (#{})", product_name(component), component.id);
                        self.empty_components.insert(named);
                    }
                }
            }
        }
        Ok(contents.into_node())
    }

    /// Where a usage puts its component in `parent`, and by how much it scales it. A usage may
    /// place several pieces, or each representation of one piece in the same place.
    fn places(&self, parent: &Entity, usage: &Usage, scale: f64) -> Result<Vec<(Frame, f64)>> {
        let mut places: Vec<(Frame, f64)> = Vec::new();
        for relation in &usage.placements {
            let holds = |product: u64, index: usize| {
                relation
                    .child(index)
                    .is_ok_and(|shape| self.links.holders(&shape).contains(&product))
            };
            let forwards = holds(usage.component.id, 2) && holds(parent.id, 3);
            let backwards = !forwards && (holds(parent.id, 2) || holds(usage.component.id, 3));
            let (frame, factor) = placement(relation, backwards, scale)?;
            let is_known = |(known, known_factor): &(Frame, f64)| {
                *known_factor == factor
                    && known.origin.distance(frame.origin) <= FILE_LENGTH
                    && known.x.distance(frame.x).max(known.z.distance(frame.z)) <= FILE_ANGLE
            };
            if !places.iter().any(is_known) {
                places.push((frame, factor));
            }
        }
        Ok(places)
    }

    fn shape(
        &mut self,
        shape: &Entity,
        scale: f64,
        depth: usize,
        into: &mut ProductContents,
    ) -> Result<()> {
        let links = self.links;
        let space = || scaled(shape, scale);
        for value in shape.list(1).unwrap_or_default() {
            // A broken item may be a mere annotation; a broken solid is met again among the strays.
            let Ok(item) = shape.follow(value).map(Entity::afresh) else { continue };
            if (item.is_any(&SOLIDS) || item.is("SOLID_REPLICA")) && into.solids.insert(item.id) {
                into.nodes.extend(self.solid(&item, space()?, into.name));
            } else if item.is("MAPPED_ITEM") {
                self.mapped_item(shape, &item, scale, depth, into)?;
            }
        }
        for relation in links.inserts.get(&shape.id).into_iter().flatten() {
            let (placement, factor) = placement(relation, false, scale)?;
            let source = relation.child(2)?;
            into.note_mapped(links.holders(&source));
            let node = self.source(shape, &source, scale * factor, depth + 1)?;
            into.nodes.extend(node.map(|node| StepNode { placement, ..node }));
        }
        Ok(())
    }

    fn mapped_item(
        &mut self,
        host: &Entity,
        item: &Entity,
        scale: f64,
        depth: usize,
        into: &mut ProductContents,
    ) -> Result<()> {
        let Ok(source) = item.child(1).and_then(|map| map.child(1)) else { return Ok(()) };
        let holders = self.links.holders(&source);
        if holders.iter().any(|holder| into.placed.contains_key(holder)) {
            // The item repeats what a usage says, as long as there are usages left to repeat.
            match holders
                .iter()
                .find(|holder| into.placed.get(holder).is_some_and(|&left| left > 0))
            {
                Some(holder) => *into.placed.entry(*holder).or_default() -= 1,
                None => {
                    self.warnings.insert(format!(
                        "mapped item #{} places a component more often than its usages do, and \
                         was left out",
                        item.id
                    ));
                }
            }
            return Ok(());
        }
        into.note_mapped(holders);
        let target = scaled(host, scale).and_then(|space| space.transformation(&item.child(2)?));
        let scale = scale * target.as_ref().map_or(1.0, |target| target.1);
        // A bad placement matters only if it places a solid.
        if let Some(node) = self.source(host, &source, scale, depth + 1)? {
            let origin = scaled(&source, scale)?.frame(&item.child(1)?.child(0)?)?;
            let placement = target?.0.then(&origin.inverse());
            into.nodes.push(StepNode { placement, occurrence: item.text(0), ..node });
        }
        Ok(())
    }

    /// The component that a representation placed in `host` stands for.
    fn source(
        &mut self,
        host: &Entity,
        shape: &Entity,
        scale: f64,
        depth: usize,
    ) -> Result<Option<StepNode>> {
        let links = self.links;
        match links.owners.get(&shape.id) {
            Some(owner) if !links.holders(host).contains(&owner.id) => {
                self.product(owner, scale, depth)
            }
            _ => {
                self.count(shape, depth)?;
                let name = shape.text(0);
                let mut contents = ProductContents { name: &name, ..ProductContents::default() };
                self.shape(shape, scale, depth, &mut contents)?;
                Ok(contents.into_node())
            }
        }
    }

    /// A node for each solid that an entity gives; none if it fails.
    fn solid(&mut self, solid: &Entity, space: Space, product: &str) -> Vec<StepNode> {
        let built = self.built.entry(solid.id).or_default();
        if solid.is("SOLID_REPLICA") {
            let nodes = self.replica(solid, space, product);
            return nodes.map_err(|failure| self.failures.push(failure)).unwrap_or_default();
        }
        let known = built.iter().find(|known| known.0 == space.length).map(|known| known.1.clone());
        let indices = known.unwrap_or_else(|| {
            let first = self.solids.len();
            let made = solid::build(solid, space.scaled(space.length.signum()));
            for made in made.map_err(|failure| self.failures.push(failure)).unwrap_or_default() {
                let name = if product.is_empty() { solid.text(0) } else { product.to_owned() };
                let shell =
                    if space.length < 0.0 { made.shell.inverted().into() } else { made.shell };
                self.solids.push(StepSolid { name, shell, ..made });
            }
            built.push((space.length, first..self.solids.len()));
            first..self.solids.len()
        });
        let name = Some(solid.text(0)).filter(|name| !name.is_empty() && name != "NONE");
        let name = name.unwrap_or_else(|| product.to_owned());
        indices.map(|index| StepNode::new(&name, StepContent::Solid(index))).collect()
    }

    /// A copy of another solid, somewhere else.
    fn replica(&mut self, replica: &Entity, space: Space, product: &str) -> Result<Vec<StepNode>> {
        let (frame, factor) = space.transformation(&replica.child(2)?)?;
        let mut nodes = self.solid(&replica.child(1)?, space.scaled(factor), product);
        nodes.iter_mut().for_each(|node| node.placement = frame.then(&node.placement));
        Ok(nodes)
    }

    /// A solid that no product led to.
    fn stray(&mut self, file: &File, solid: &Entity) -> Result<Vec<StepNode>> {
        if self.built.contains_key(&solid.id) {
            return Ok(Vec::new());
        }
        interrupt::check()?;
        let holder = file.all_ending("SHAPE_REPRESENTATION").find(|shape| shape.lists(1, solid.id));
        let space = holder.map_or(Ok(Space::MILLIMETRES), |shape| Space::of(&shape))?;
        Ok(self.solid(solid, space, ""))
    }
}

/// What has been found in one product so far.
#[derive(Default)]
struct ProductContents<'a> {
    name: &'a str,
    nodes: Vec<StepNode>,
    solids: FxHashSet<u64>,
    /// The components that usages place, each with how many of its places no mapped item has repeated.
    placed: FxHashMap<u64, usize>,
    /// How often each other component has been placed without a usage.
    mapped: FxHashMap<u64, usize>,
}

impl ProductContents<'_> {
    fn note_mapped(&mut self, components: &[u64]) {
        for &component in components {
            *self.mapped.entry(component).or_default() += 1;
        }
    }

    /// A product of one solid is that solid.
    fn into_node(mut self) -> Option<StepNode> {
        if let ([only], 1) = (self.nodes.as_mut_slice(), self.solids.len())
            && !self.name.is_empty()
            && only.placement == Frame::WORLD
        {
            only.name = self.name.to_owned();
            return self.nodes.pop();
        }
        let children = Some(self.nodes).filter(|nodes| !nodes.is_empty())?;
        match children.as_slice() {
            [only] if self.name.is_empty() && only.placement == Frame::WORLD => Some(only.clone()),
            _ => Some(StepNode::new(self.name, StepContent::Children(children))),
        }
    }
}

fn product_name(definition: &Entity) -> String {
    let Ok(product) = definition.child(2).and_then(|formation| formation.child(2)) else {
        return String::new();
    };
    Some(product.text(1)).filter(|name| !name.is_empty()).unwrap_or_else(|| product.text(0))
}

fn scaled(shape: &Entity, scale: f64) -> Result<Space> {
    Space::of(shape).map(|space| space.scaled(scale))
}

/// Where a relationship puts its first representation in its second (or, `backwards`, its second
/// in its first), and by how much it scales it.
fn placement(relation: &Entity, backwards: bool, scale: f64) -> Result<(Frame, f64)> {
    let Some(transformed) = relation.part(TRANSFORMED, 4) else { return Ok((Frame::WORLD, 1.0)) };
    let first = relation.child(2)?;
    let second = relation.child(3)?;
    let operator = transformed.child(0)?;
    if !operator.is("ITEM_DEFINED_TRANSFORMATION") {
        let (frame, factor) = scaled(&second, scale)?.transformation(&operator)?;
        let inverse = frame.at(frame.origin / factor).inverse();
        return Ok(if backwards { (inverse, 1.0 / factor) } else { (frame, factor) });
    }
    let mut from = operator.child(2)?;
    let mut to = operator.child(3)?;
    let fits = |a: &Entity, b: &Entity| first.lists(1, a.id) && second.lists(1, b.id);
    if fits(&to, &from) && !fits(&from, &to) {
        (from, to) = (to, from);
    }
    let from = scaled(&first, scale)?.frame(&from)?;
    let to = scaled(&second, scale)?.frame(&to)?;
    Ok((if backwards { from.then(&to.inverse()) } else { to.then(&from.inverse()) }, 1.0))
}
