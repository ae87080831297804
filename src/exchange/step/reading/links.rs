//! The relations between products and representations, which files state from the wrong end.

use rustc_hash::{FxHashMap, FxHashSet};

use super::errors::Result;
use super::solid::SOLIDS;
use super::syntax::entity::{Entity, File};

pub const TRANSFORMED: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";

/// The usages that make one product a component of another. A complex instance has several.
const USAGES: [&str; 3] = [
    "NEXT_ASSEMBLY_USAGE_OCCURRENCE",
    "QUANTIFIED_ASSEMBLY_COMPONENT_USAGE",
    "ASSEMBLY_COMPONENT_USAGE",
];

/// Usages that only refer to a component which others place further down.
const INDIRECT_USAGES: [&str; 2] =
    ["SPECIFIED_HIGHER_USAGE_OCCURRENCE", "PROMISSORY_USAGE_OCCURRENCE"];

/// A product as a component of another.
pub struct Usage<'a> {
    pub id: u64,
    pub component: Entity<'a>,
    pub name: String,
    /// How many pieces it calls for, if it says.
    pub quantity: Option<f64>,
    /// The relationships that place it.
    pub placements: Vec<Entity<'a>>,
    /// Whether it stands for a piece of its own, and not just for a line in a list of parts.
    is_occurrence: bool,
}

/// The representations next to each one, by a relationship without a transformation, and whether
/// they are its second.
type Related<'a> = FxHashMap<u64, Vec<(Entity<'a>, bool)>>;

/// The file's relations, each indexed from the side where a walk downwards meets it.
#[derive(Default)]
pub struct Links<'a> {
    pub products: Vec<Entity<'a>>,
    /// The products that are components of others.
    pub used: FxHashSet<u64>,
    /// The representations of a product.
    pub shapes: FxHashMap<u64, Vec<Entity<'a>>>,
    /// The products that have a representation among theirs.
    holders: FxHashMap<u64, Vec<u64>>,
    /// The product that a representation stands for. A body that several share stands for none.
    pub owners: FxHashMap<u64, Entity<'a>>,
    /// The usages in a product.
    pub usages: FxHashMap<u64, Vec<Usage<'a>>>,
    /// The relationships, outside any usage, that place something in a representation.
    pub inserts: FxHashMap<u64, Vec<Entity<'a>>>,
}

impl<'a> Links<'a> {
    pub fn of(file: &'a File) -> Result<Self> {
        let mut links = Self::default();
        let mut placements = FxHashMap::<u64, Vec<Entity>>::default();
        let mut placing = FxHashSet::default();
        for placed in file.each(&["CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"]) {
            let placed = placed?;
            let relation = placed.child(0)?;
            placing.insert(relation.id);
            placements.entry(placed.child(1)?.child(2)?.id).or_default().push(relation);
        }
        links.read_usages(file, placements)?;
        let products = &["PRODUCT_DEFINITION", "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"];
        links.products = file.all(products).collect();
        for definition in file.all(&["SHAPE_DEFINITION_REPRESENTATION"]) {
            let mut product = definition.child(0).and_then(|shape| shape.child(2));
            // A body may be attached to an aspect of its product's shape.
            if let Some(aspect) = product.as_ref().ok().filter(|it| it.is("SHAPE_ASPECT")) {
                product = aspect.child(2).and_then(|shape| shape.child(2));
            }
            if let (Ok(product), Ok(shape)) = (product, definition.child(1))
                && products.contains(&product.kind())
            {
                links.owners.entry(shape.id).or_insert_with(|| product.clone());
                links.shapes.entry(product.id).or_default().push(shape);
            }
        }
        links.relate(file, &placing);
        // Drawings map a product's shape too, so only items of other products' shapes count.
        for shape in links.shapes.values().flatten() {
            let items =
                shape.list(1).unwrap_or_default().iter().flat_map(|item| shape.follow(item));
            let sources = items
                .filter(|item| item.is("MAPPED_ITEM"))
                .flat_map(|item| item.child(1)?.child(1));
            let owners = sources.filter_map(|source| links.owner(&source));
            let others: Vec<u64> =
                owners.filter(|&owner| Some(owner) != links.owner(shape)).collect();
            links.used.extend(others);
        }
        Ok(links)
    }

    fn read_usages(
        &mut self,
        file: &'a File,
        mut placements: FxHashMap<u64, Vec<Entity<'a>>>,
    ) -> Result<()> {
        for entity in file.each(&USAGES) {
            let entity = entity?;
            if entity.is_any(&INDIRECT_USAGES) {
                continue;
            }
            let measure = entity.part("QUANTIFIED_ASSEMBLY_COMPONENT_USAGE", 6);
            let measure = measure.and_then(|quantified| quantified.child(0).ok());
            let relation =
                entity.part("PRODUCT_DEFINITION_RELATIONSHIP", 0).unwrap_or_else(|| entity.clone());
            let mut names = [1, 2, 0].into_iter().map(|index| relation.text(index));
            let placements = placements.remove(&entity.id).unwrap_or_default();
            let usage = Usage {
                id: entity.id,
                component: relation.child(4)?.afresh(),
                name: names.find(|name| !name.is_empty()).unwrap_or_default(),
                quantity: measure.and_then(|measure| measure.number(0).ok()),
                is_occurrence: entity.is(USAGES[0]) || !placements.is_empty(),
                placements,
            };
            self.used.insert(usage.component.id);
            self.usages.entry(relation.child(3)?.id).or_default().push(usage);
        }
        for usages in self.usages.values_mut() {
            let occurrences = usages.iter().filter(|usage| usage.is_occurrence);
            let occurring: FxHashSet<u64> = occurrences.map(|usage| usage.component.id).collect();
            usages.retain(|usage| usage.is_occurrence || !occurring.contains(&usage.component.id));
        }
        Ok(())
    }

    /// Gives each product the representations that are related to its own. `placing` are the
    /// relationships that belong to usages.
    fn relate(&mut self, file: &'a File, placing: &FxHashSet<u64>) {
        let mut related = Related::default();
        for relation in file.all(&["SHAPE_REPRESENTATION_RELATIONSHIP", TRANSFORMED]) {
            let (Ok(first), Ok(second)) = (relation.child(2), relation.child(3)) else { continue };
            if placing.contains(&relation.id) {
                continue;
            }
            if relation.is(TRANSFORMED) {
                self.used.extend(self.owners.get(&first.id).map(|owner| owner.id));
                self.inserts.entry(second.id).or_default().push(relation);
            } else {
                related.entry(first.id).or_default().push((second.clone(), true));
                related.entry(second.id).or_default().push((first, false));
            }
        }
        // Files write a relationship either way round. Keeping to one direction leads from a
        // product to a body that it shares, but not back out to the other products' bodies.
        let own: FxHashSet<u64> = self.owners.keys().copied().collect();
        for (product, shapes) in &mut self.shapes {
            let mut forwards = shapes.clone();
            spread(&mut forwards, &related, |shape, is_second| is_second && !own.contains(&shape));
            spread(shapes, &related, |shape, is_second| !is_second && !own.contains(&shape));
            shapes.extend(forwards);
            // A component with nothing of its own may be linked straight to another part's shape.
            if self.used.contains(product)
                && !self.usages.contains_key(product)
                && !shapes.iter().any(|shape| has_body(shape, &self.inserts))
            {
                let is_part = |shape: u64| {
                    self.owners.get(&shape).is_none_or(|owner| !self.usages.contains_key(&owner.id))
                };
                spread(shapes, &related, |shape, _| is_part(shape));
            }
        }
        // What that leaves over belongs to every product that reaches it in any direction.
        let taken: FxHashSet<u64> = self.shapes.values().flatten().map(|shape| shape.id).collect();
        let mut held = Vec::new();
        for product in &self.products {
            let Some(shapes) = self.shapes.get_mut(&product.id) else { continue };
            spread(shapes, &related, |shape, _| !taken.contains(&shape));
            for shape in shapes {
                self.holders.entry(shape.id).or_default().push(product.id);
                held.push((shape.id, product));
            }
        }
        for (shape, product) in held {
            if self.holders[&shape].len() == 1 {
                self.owners.entry(shape).or_insert_with(|| product.clone());
            }
        }
    }

    /// The products that have a representation among theirs.
    pub fn holders(&self, shape: &Entity) -> &[u64] {
        self.holders.get(&shape.id).map_or(&[], Vec::as_slice)
    }

    pub fn owner(&self, shape: &Entity) -> Option<u64> {
        self.owners.get(&shape.id).map(|owner| owner.id)
    }
}

/// Adds to `shapes` all that relationships lead to, as far as `may_enter` allows. It is asked with
/// a representation and whether that is the relationship's second. Repeats are dropped.
fn spread<'a>(
    shapes: &mut Vec<Entity<'a>>,
    related: &Related<'a>,
    may_enter: impl Fn(u64, bool) -> bool,
) {
    let mut seen = FxHashSet::default();
    shapes.retain(|shape| seen.insert(shape.id));
    let mut next = 0;
    while let Some(id) = shapes.get(next).map(|shape| shape.id) {
        for (other, is_second) in related.get(&id).into_iter().flatten() {
            if may_enter(other.id, *is_second) && seen.insert(other.id) {
                shapes.push(other.clone());
            }
        }
        next += 1;
    }
}

/// Whether a representation lists a solid, or places something.
fn has_body(shape: &Entity, inserts: &FxHashMap<u64, Vec<Entity>>) -> bool {
    let mut items = shape.list(1).unwrap_or_default().iter().flat_map(|item| shape.follow(item));
    inserts.contains_key(&shape.id)
        || items.any(|item| item.is_any(&SOLIDS) || item.is_any(&["MAPPED_ITEM", "SOLID_REPLICA"]))
}
