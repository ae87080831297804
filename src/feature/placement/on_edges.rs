//! Places a feature whose section is swept along edges of the model before it.
//!
//! With `edges`, the sweep is all that there is to the feature. With `edge`, the class's own shape is
//! placed first, since its parameters are what recognition and links work with. The sweep takes its
//! place only where the two would leave different solids, or where the shape does not suit the edge.

use std::cell::RefCell;
use std::rc::Rc;

use super::blend_faces::named_form;
use super::blend_refusal::Sweeper;
use crate::cells::{Body, Nature, Owner, Shape, witness};
use crate::feature::blend::{
    BlendError, BlendSection, EdgeChoice, FaceChoice, PlainShape, Stock, StockBoundary, Swept,
    sweep,
};
use crate::feature::class::{Template, Trace, TracedSection};
use crate::feature::model::{BlendInputs, BlendRecord, Datum, Feature, Form, Model, Source};
use crate::feature::violation::{Kind, Refusal, Violation};
use crate::geometry::{Bounds, Frame, tolerance};

/// The boundary is found this many times the section's size round the named faces.
const BOUNDARY_MARGIN: f64 = 4.137;

/// Earlier features count up to this many times that size away: as far as an end may overrun.
const OWNER_MARGIN: f64 = 40.0;

fn size_of(section: &BlendSection) -> f64 {
    match section {
        BlendSection::Ball { radius } => *radius,
        BlendSection::Bevel { distances: [first, second] } => first.max(*second),
        BlendSection::Slope { distance, .. } => *distance,
        BlendSection::Outline(outline) => {
            outline.segments().map(|side| side.from.length()).fold(0.0, f64::max)
        }
    }
}

impl Model {
    /// A box round all the edges that a selection can start from.
    pub(super) fn selection_bounds(&self, items: &[Vec<Datum>]) -> Bounds {
        let of_datum = |datum: &Datum| {
            let form = &self.get(datum.feature)?.form;
            let face = form.face(&datum.element).map(|face| form.face_bounds(face));
            Some(face.unwrap_or(form.shape.bounds()).grown(tolerance::FILE_LENGTH))
        };
        let of_item =
            |item: &Vec<Datum>| item.iter().filter_map(of_datum).reduce(Bounds::intersection);
        items
            .iter()
            .filter_map(of_item)
            .filter(|b| !b.is_empty())
            .fold(Bounds::EMPTY, Bounds::union)
    }
}

/// The question whose answer is the boundary of a whole model, with the owners of its faces.
#[derive(PartialEq)]
pub struct WholeBoundary;

/// The boundary of some owners, if they are all of a model's and its edges have been listed before.
fn whole_boundary(model: &Model, owners: &[Owner]) -> Option<Rc<StockBoundary>> {
    let known = model.findings().known::<_, Option<Rc<StockBoundary>>>(&WholeBoundary)??;
    (model.layers().near(None).len() == owners.len()).then_some(known)
}

/// A feature on its way to being swept.
struct EdgePlacer<'a> {
    model: &'a Model,
    /// As it was, with the form that it had.
    feature: &'a Feature,
    traced: &'a TracedSection,
    items: Vec<Vec<Datum>>,
}

impl EdgePlacer<'_> {
    fn section(&self) -> Result<BlendSection, Refusal> {
        let improper = |cause: &str| {
            let Feature { name, sources, .. } = self.feature;
            let used =
                (0..sources.len()).filter(|&i| self.traced.uses(i) && self.feature.has_value(i));
            let settings: Vec<_> = used.map(|param| self.feature.setting(param)).collect();
            Violation::new(Kind::Dimension, format!("{name} has no proper section: {cause}"))
                .advise(format!("check {}", settings.join(", ")))
        };
        let section = self.traced.eval(&self.feature.pose.values).map_err(improper)?;
        if let BlendSection::Outline(outline) = &section {
            let checked = Body::prism(&Frame::WORLD, outline, [0.0, 1.0]);
            checked.map_err(|error| improper(&error.to_string()))?;
            if outline.loops.len() > 1 {
                return Err(improper("it has islands").into());
            }
        }
        Ok(section)
    }

    /// Whether it goes on concave edges.
    fn is_concave(&self) -> bool {
        match self.traced {
            TracedSection::Outline { concave, .. } => *concave,
            _ => self.feature.nature == Nature::Additive,
        }
    }

    fn inputs(&self, section: BlendSection, within: Option<Bounds>) -> BlendInputs {
        let reach = within.map(|within| within.grown(OWNER_MARGIN * size_of(&section)));
        let near = self.model.layers().near(reach).into_iter();
        let is_earlier =
            |owner: &&Owner| owner.order < self.feature.order && owner.id != self.feature.id;
        let concave = self.is_concave();
        let owners = near.filter(is_earlier).cloned().collect();
        BlendInputs { section, concave, items: self.items.clone(), within, owners }
    }

    /// Whether the form that the feature has was made from what there is now.
    fn is_up_to_date(&self) -> Result<bool, Refusal> {
        let section = self.section()?;
        let Some(record) = self.feature.form.blend_record() else { return Ok(false) };
        let within = record.inputs.within;
        let named = self.model.selection_bounds(&self.items);
        if within.is_some_and(|within| !within.encloses(&named)) {
            return Ok(false);
        }
        let inputs = self.inputs(section, within);
        let Some(changed) = record.inputs.changed_places(&inputs) else { return Ok(false) };
        let margin = BOUNDARY_MARGIN * size_of(&inputs.section);
        let shells = || self.feature.form.shape.parts().iter().map(|part| &part.body);
        if changed.iter().any(|place| shells().any(|body| body.has_face_near(&place.grown(margin))))
        {
            return Ok(false);
        }
        // A change that is clear of the blend matters only if it brings new edges into the selection.
        for place in changed {
            let is_named =
                |item| self.model.selection_bounds(std::slice::from_ref(item)).overlaps(&place);
            if self.items.iter().any(is_named) {
                let choices = self.choices(&inputs.owners)?;
                let stock = Stock::new(&inputs.owners, Some(place), inputs.concave);
                if !stock.is_ok_and(|stock| {
                    matches!(stock.runs(&choices, false), Err(BlendError::NoEdges))
                }) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn choices(&self, owners: &[Owner]) -> Result<Vec<EdgeChoice>, Refusal> {
        let choice = |datum: &Datum| {
            let named = self.model.require(datum.feature)?;
            if !datum.is_whole() {
                named.locus(&datum.element)?;
            }
            let face = named.form.face(&datum.element).map(|face| face as u32);
            let owner = owners.iter().position(|owner| owner.id == named.id);
            let has_faces = face.is_some() || datum.is_whole();
            Ok::<_, Refusal>(owner.filter(|_| has_faces).map(|owner| FaceChoice { owner, face }))
        };
        let mut choices = Vec::new();
        for item in &self.items {
            match item.iter().map(choice).collect::<Result<Vec<_>, _>>()?[..] {
                [Some(first)] => choices.push((first, None)),
                [Some(first), second @ Some(_)] => choices.push((first, second)),
                _ => {}
            }
        }
        Ok(choices)
    }

    /// Sweeps the section: near the named faces if that is enough, and otherwise in the whole model.
    /// Nothing if the selection has no edges.
    fn sweep(&self, plain: Option<PlainShape>) -> Result<Option<(Swept, BlendInputs)>, Refusal> {
        let section = self.section()?;
        let follow = self.feature.has_edges();
        let near =
            self.model.selection_bounds(&self.items).grown(BOUNDARY_MARGIN * size_of(&section));
        let mut within =
            Some(near).filter(|near| !near.encloses(&self.model.layers().rough_bounds()));
        loop {
            let inputs = self.inputs(section.clone(), within);
            let choices = self.choices(&inputs.owners)?;
            let Self { model, feature, traced, .. } = *self;
            let sweeper = Sweeper { model, feature, traced, owners: &inputs.owners };
            let stock = match whole_boundary(model, &inputs.owners) {
                Some(known) => Ok(Stock::with_boundary(&inputs.owners, known, inputs.concave)),
                None => Stock::new(&inputs.owners, within, inputs.concave),
            };
            let stock = stock.map_err(|error| sweeper.refusal(error, None))?;
            let runs = stock.runs(&choices, follow);
            let swept = runs.clone().and_then(|runs| sweep(&stock, &runs, &section, plain));
            match (swept, within) {
                (Err(BlendError::NoEdges), _) => return Ok(None),
                (Ok(swept), _)
                    if within.is_none_or(|near| near.encloses(&swept.shape.bounds())) =>
                {
                    return Ok(Some((swept, inputs)));
                }
                (Err(error), None) => {
                    let runs = runs.unwrap_or_default();
                    return Err(sweeper.refusal(error, Some((&stock, &runs))));
                }
                _ => within = None,
            }
        }
    }

    /// The feature with a form. It keeps the one that it had if that is the same, so that nothing
    /// else has to follow.
    fn with_form(&self, mut placed: Feature, form: Rc<Form>, record: BlendRecord) -> Feature {
        let old = &self.feature.form;
        let is_same = form.same_as(old) && self.feature.is_swept() == record.is_swept;
        placed.form = match is_same {
            true => old.clone(),
            false => Rc::new(Form { blend: RefCell::default(), ..Rc::unwrap_or_clone(form) }),
        };
        placed.form.blend.replace(Some(Rc::new(record)));
        placed
    }

    /// The feature with nothing but the sweep: its trace has no faces.
    fn swept_alone(&self) -> Result<Option<Feature>, Refusal> {
        let mut placed = self.feature.clone();
        let values = &placed.pose.values;
        let whole = placed.class.trace(values, &placed.data)?;
        let template = Template {
            section: whole.template.section.clone(),
            constraints: whole.template.constraints.clone(),
            ..Template::default()
        };
        placed.trace = Rc::new(Trace::new(&placed.class, template, values, Vec::new())?);
        placed.check_values()?;
        // A pattern of it then runs the way that one of the first named feature would.
        placed.pose.frame = self.model.require(self.items[0][0].feature)?.pose.frame;
        if self.feature.trace.faces.is_empty() && self.is_up_to_date()? {
            return Ok(Some(placed));
        }
        let Some((swept, inputs)) = self.sweep(None)? else { return Ok(None) };
        let (form, grips) = named_form(self.model, &mut placed, &swept, &inputs.owners, &[]);
        Ok(Some(self.with_form(
            placed,
            Rc::new(form),
            BlendRecord { inputs, is_swept: true, grips },
        )))
    }

    /// The feature with its plain shape, or with the sweep if that leaves another solid.
    fn corrected(&self, mut plain: Feature) -> Result<Feature, Refusal> {
        let was_alone = self.feature.trace.faces.is_empty();
        if !was_alone && plain.pose == self.feature.pose && self.is_up_to_date()? {
            return Ok(Feature { form: self.feature.form.clone(), ..plain });
        }
        // A second distance or an angle is not in the plain shape, whose room was checked.
        let has_options = plain.options_given().next().is_some();
        let shape = plain.form.shape.clone();
        let Some((swept, inputs)) = self.sweep((!has_options).then_some(PlainShape(&shape)))?
        else {
            return Ok(plain);
        };
        let mut shapes: Vec<&Shape> = vec![&shape, &swept.shape];
        shapes.extend(inputs.owners.iter().map(|owner| &*owner.shape));
        let within = shape.bounds().union(swept.shape.bounds()).surroundings();
        let differs = &mut |list: &[u32]| {
            let (own, earlier) = list.split_at(list.partition_point(|&shape| shape < 2));
            let last = earlier.last().map(|&last| inputs.owners[last as usize - 2].nature);
            own.len() == 1 && last.unwrap_or(Nature::Subtractive) != plain.nature
        };
        let is_swept = witness(&shapes, Some(within), differs).is_some();
        crate::interrupt::check()?;
        let mut form = plain.form.clone();
        let mut grips = Vec::new();
        if is_swept {
            let faces = &form.faces[..plain.trace.faces.len()];
            let named = named_form(self.model, &mut plain, &swept, &inputs.owners, faces);
            form = Rc::new(named.0);
            grips = named.1;
        }
        Ok(self.with_form(plain, form, BlendRecord { inputs, is_swept, grips }))
    }

    fn nothing_selected(&self) -> Refusal {
        let name = &self.feature.name;
        let bend = if self.is_concave() { "concave" } else { "convex" };
        let later = self.items.iter().flatten().filter_map(|datum| self.model.get(datum.feature));
        let advice = match later.into_iter().find(|named| named.order >= self.feature.order) {
            Some(later) => format!(
                "it takes the edges of the model before it, and {} is not before it",
                later.name
            ),
            None => format!("name faces that have {bend} edges; smooth edges are passed over"),
        };
        let message = format!("{name}.edges selects no {bend} edge");
        Violation::new(Kind::Reference, message).parameter("edges").advise(advice).into()
    }
}

/// A feature that has `edges`.
pub fn place_on_edges(model: &Model, feature: &Feature) -> Result<Feature, Refusal> {
    let trace = feature.class.trace(&feature.pose.values, &feature.data)?;
    let Some(traced) = &trace.template.section else {
        let message =
            format!("{} has edges, but class {} has no section", feature.name, feature.class.name);
        return Err(Refusal::new(Kind::Reference, message));
    };
    if feature.placement.datums().any(|datum| model.get(datum.feature).is_none()) {
        let message =
            format!("{} cannot stay without the feature whose edges it is on", feature.name);
        let advice = "remove it too, or first give it other edges";
        return Err(Violation::new(Kind::Reference, message)
            .parameter("edges")
            .advise(advice)
            .into());
    }
    let placer =
        EdgePlacer { model, feature, traced, items: feature.placement.edges.items.clone() };
    placer.swept_alone()?.ok_or_else(|| placer.nothing_selected())
}

/// The two faces of a feature's `edge`, unless it has been given a length or a place of its own.
fn one_edge(feature: &Feature) -> Option<Vec<Datum>> {
    let Feature { class, placement, sources, .. } = feature;
    let is_given = |i: usize| {
        class.params[i].derived && class.params[i].is_symbolic() && sources[i] != Source::Default
    };
    let [attached] = &placement.attached[..] else { return None };
    let is_free = placement.flush.is_empty() && !(0..sources.len()).any(is_given);
    (is_free && feature.is_on_an_edge() && attached.datums.len() == 2)
        .then(|| attached.datums.clone())
}

/// Any other feature, given what became of placing its class's shape.
pub fn place_on_one_edge(
    model: &Model,
    feature: &Feature,
    plain: Result<Feature, Refusal>,
) -> Result<Feature, Refusal> {
    if !feature.class.sweeps {
        return plain;
    }
    let trace = feature.class.trace(&feature.pose.values, &feature.data)?;
    let Some((traced, pair)) = trace.template.section.as_ref().zip(one_edge(feature)) else {
        let name = &feature.name;
        let message = match feature.options_given().find(|&param| !feature.reads(param)) {
            Some(param) => format!("{} needs the whole of an edge", feature.setting(param)),
            None if trace.faces.is_empty() => format!("{name} needs the field 'edges'"),
            None => return plain,
        };
        let advice = "write, for example, edges = { base.top }";
        return Err(Violation::new(Kind::Constraint, message)
            .parameter("edges")
            .advise(advice)
            .into());
    };
    let placer = EdgePlacer { model, feature, traced, items: vec![pair] };
    let refusal = match plain {
        // Recognition has proved that the plain shape, with its neighbours, is what the part has.
        Ok(plain) if feature.recognised && !feature.is_swept() => return Ok(plain),
        Ok(plain) => return placer.corrected(plain),
        Err(refusal) => refusal,
    };
    // The plain shape suits only some faces, and cannot overhang them.
    let first = refusal.first();
    let is_too_large = first.kind == Kind::Geometric && first.parameter.is_some();
    if is_too_large || matches!(first.kind, Kind::Constraint | Kind::Dimension) {
        return placer.swept_alone()?.ok_or(refusal);
    }
    Err(refusal)
}
