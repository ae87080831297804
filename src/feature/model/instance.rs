//! One feature: an instance of a class, with its values and what it is placed by.

use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use serde_json::{Map, Value};

use super::datum::Datum;
use super::datums::Placement;
use super::field_formula::FieldFormula;
use super::form::Form;
use crate::cells::{FeatureId, Nature, Owner};
use crate::feature::class::{Class, Data, ParamKind, Trace};
use crate::feature::formula::{Formula, Term, Unary};
use crate::feature::locus::{Locus, LocusKind};
use crate::feature::solver::Pose;
use crate::feature::violation::{Kind, Refusal, Violation, suggest};
use crate::geometry::{Bounds, Frame, tolerance};

/// Where a parameter's value comes from.
#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    /// Nobody has dimensioned it yet: placement and constraints may change it.
    Default,
    Given,
    Formula(Formula),
}

#[derive(Clone)]
pub struct Feature {
    pub id: FeatureId,
    /// Where features overlap, the one with the higher order decides.
    pub order: u64,
    pub name: Rc<str>,
    pub class: Rc<Class>,
    pub nature: Nature,
    pub pose: Pose,
    /// One for each parameter.
    pub sources: Vec<Source>,
    pub data: Vec<(usize, Data)>,
    pub field_formulas: Vec<Rc<FieldFormula>>,
    /// Whether, as a pattern of a pattern, it copies only the inner pattern's copies. Patterns that
    /// were saved in format 1 did, and keep their shape.
    pub omits_original: bool,
    /// Of a pattern, the numbers of the copies that have been taken out of it.
    pub omitted: Vec<usize>,
    /// Whether it is left out of the solid, and is there only for patterns to copy.
    pub suppressed: bool,
    /// Whether it was found in the geometry, so that nobody chose where its hidden faces lie.
    pub recognised: bool,
    pub placement: Placement,
    pub trace: Rc<Trace>,
    pub form: Rc<Form>,
    /// Overrides the class's colour.
    pub colour: Option<[u8; 3]>,
    /// Whatever its view or its user keeps with it.
    pub notes: Rc<Map<String, Value>>,
}

fn new_identity() -> FeatureId {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    FeatureId(NEXT.fetch_add(1, Ordering::Relaxed))
}

impl Feature {
    /// An unplaced feature with the class's defaults.
    pub fn blank(class: &Rc<Class>, name: &str) -> Result<Self, Refusal> {
        let values = class.defaults();
        Ok(Self {
            id: new_identity(),
            order: 0,
            name: name.into(),
            class: class.clone(),
            nature: class.nature.unwrap_or(Nature::Subtractive),
            trace: class.open_trace(&values)?,
            sources: vec![Source::Default; values.len()],
            pose: Pose { frame: Frame::WORLD, values },
            data: Vec::new(),
            field_formulas: Vec::new(),
            omits_original: false,
            omitted: Vec::new(),
            suppressed: false,
            recognised: false,
            placement: Placement::default(),
            form: Rc::default(),
            colour: None,
            notes: Rc::default(),
        })
    }

    /// A feature that stands by itself at `pose`, as recognition finds it. `Model::push` gives it
    /// a name and an order, and `Model::anchor` attaches it.
    pub fn at(class: &Rc<Class>, pose: Pose, data: Vec<(usize, Data)>) -> Result<Self, Refusal> {
        let trace = class.trace(&pose.values, &data)?;
        let mut feature = Self { pose, data, trace, recognised: true, ..Self::blank(class, "")? };
        feature.detach();
        feature.form = Rc::new(Form::build(&feature, None)?);
        Ok(feature)
    }

    /// An equal feature with an identity of its own.
    pub fn duplicate(&self) -> Self {
        let mut twin = Self { id: new_identity(), ..self.clone() };
        for (param, formula) in self.formulas() {
            twin.sources[param] = Source::Formula(formula.renamed(self.id, twin.id));
        }
        for formula in &mut twin.field_formulas {
            for term in &mut Rc::make_mut(formula).terms {
                if let Term::Param(id, _) = term
                    && *id == self.id
                {
                    *id = twin.id;
                }
            }
        }
        twin
    }

    /// Whether two features take up the same space in the same way, whatever their faces are called.
    pub fn is_twin_of(&self, other: &Self) -> bool {
        let loci = |own: &Self| -> Vec<Locus> {
            let present = own.form.present().map(|face| own.form.faces[face].locus);
            present.filter(|locus| locus.kind != LocusKind::Freeform).collect()
        };
        let covers = |a: &Self, b: &Self| {
            let (own, theirs) = (loci(a), loci(b));
            // Mostly the faces are in the same order, which spares a large pattern the search.
            theirs.iter().enumerate().all(|(index, locus)| {
                own.get(index).into_iter().chain(&own).any(|own| own.meets(locus))
            })
        };
        let [a, b] = [self, other].map(Self::bounds);
        let apart = a.min.distance(b.min) + a.max.distance(b.max);
        self.nature == other.nature
            && (apart < tolerance::SMALLEST_LENGTH || a.is_empty() && b.is_empty())
            && covers(self, other)
            && covers(other, self)
    }

    /// Its element that lies on a locus: the one with the `usual` name, if that does.
    pub fn element_on(&self, locus: &Locus, usual: &str) -> Option<Datum> {
        let lies_on = |name: &&str| {
            self.locus(name).is_ok_and(|own| own.meets_within(locus, tolerance::RECOVERY))
        };
        [usual].into_iter().chain(self.elements()).find(lies_on).map(|name| self.datum(name))
    }

    /// Cuts every tie to other features, leaving the feature where it is.
    pub fn detach(&mut self) {
        self.field_formulas.retain(|formula| self.class.param(&formula.field).is_some());
        self.placement =
            Placement { frame: Some(self.pose.frame), pinned: true, ..Placement::default() };
        for (i, param) in self.class.params.iter().enumerate() {
            let placing = param.is_placing();
            self.sources[i] =
                if placing || param.derived { Source::Default } else { Source::Given };
            if placing {
                self.pose.values[i] = 0.0;
            }
        }
    }

    pub fn bounds(&self) -> Bounds {
        self.form.shape.bounds()
    }

    pub fn colour(&self) -> [u8; 3] {
        self.colour.unwrap_or(self.class.colour)
    }

    pub fn owner(&self) -> Owner {
        Owner {
            id: self.id,
            order: self.order,
            nature: self.nature,
            shape: self.form.shape.clone(),
        }
    }

    pub fn datum(&self, element: &str) -> Datum {
        Datum { feature: self.id, element: element.into() }
    }

    pub fn data_of(&self, param: usize) -> Option<&Data> {
        self.data.iter().find(|(i, _)| *i == param).map(|(_, data)| data)
    }

    pub fn set_data(&mut self, param: usize, data: Data) {
        match self.data.iter_mut().find(|(known, _)| *known == param) {
            Some((_, known)) => *known = data,
            None => self.data.push((param, data)),
        }
    }

    /// Its frame before its turn: the one that, as its placement's frame, leaves it where it is.
    pub fn unturned_frame(&self) -> Frame {
        let frame = self.pose.frame;
        match self.class.of_kind(ParamKind::Turn).next().map(|turn| self.pose.values[turn]) {
            None | Some(0.0) => frame,
            Some(angle) => {
                let [cos, sin] = [Unary::Cos, Unary::Sin].map(|f| f.apply(angle));
                Frame::new(frame.origin, frame.z, frame.x * cos - frame.y * sin)
            }
        }
    }

    /// Whether it repeats another feature, which then counts as the first of its instances.
    pub fn is_pattern(&self) -> bool {
        self.class.nature.is_none() && self.original().is_some()
    }

    /// The feature that this one copies, as a pattern does.
    pub fn original(&self) -> Option<FeatureId> {
        self.data
            .iter()
            .find_map(|(_, data)| if let Data::Feature(id) = data { Some(*id) } else { None })
    }

    /// Whether the parameter has a value: a position has none until it has a datum, an optional one
    /// none until it is given, and a derived one none if it is for a shape that is not used.
    pub fn has_value(&self, param: usize) -> bool {
        match &self.class.params[param] {
            own if own.kind == ParamKind::Position => self.placement.position(param).is_some(),
            own if own.reaches => self.reads(param),
            own if own.optional => self.pose.values[param] != 0.0,
            own => !(own.derived && self.trace.faces.is_empty() && self.is_swept()),
        }
    }

    /// The optional parameters that have values.
    pub fn options_given(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.sources.len()).filter(|&i| self.class.params[i].optional && self.has_value(i))
    }

    /// Whether a parameter moves any of its faces.
    pub fn reads(&self, param: usize) -> bool {
        self.trace.faces.iter().any(|face| face.equation.uses(param))
    }

    /// Whether any of its formulas reads a variable.
    pub fn reads_variable(&self, name: &str) -> bool {
        self.formulas().any(|(_, formula)| formula.reads(name))
            || self.field_formulas.iter().any(|formula| formula.reads(name))
    }

    /// Whether its attachments decide a parameter.
    pub fn is_derived(&self, param: usize) -> bool {
        let own = &self.class.params[param];
        let mut slots =
            self.placement.attached.iter().map(|attached| &self.class.attachments[attached.slot]);
        own.derived || slots.any(|slot| slot.decides.as_ref() == Some(&own.name))
    }

    /// Whether its shape is the cavity in the model before it. Its `edges` are then its open faces.
    pub fn is_cavity(&self) -> bool {
        self.trace.template.wall().is_some()
    }

    /// Whether its shape depends on all the features before it, wherever they are.
    pub fn rests_on_all_before(&self) -> bool {
        let mut params = self.class.params.iter().enumerate();
        self.is_cavity() || params.any(|(index, param)| param.reaches && self.reads(index))
    }

    /// Whether it is built from the model before it, and not only from the features that it names.
    pub fn rests_on_model(&self) -> bool {
        self.has_edges() || self.rests_on_all_before()
    }

    /// Whether it is placed by the field `edges`.
    pub fn has_edges(&self) -> bool {
        !self.placement.edges.items.is_empty()
    }

    /// Whether its form is its section swept along edges, which its trace and its pose do not give.
    pub fn is_swept(&self) -> bool {
        self.form.blend_record().is_some_and(|record| record.is_swept)
    }

    /// `name.param = value`, as messages write it.
    pub fn setting(&self, param: usize) -> String {
        format!(
            "{}.{} = {}",
            self.name,
            self.class.params[param].name,
            self.class.shown(param, self.pose.values[param])
        )
    }

    /// The features that it is placed by or copies.
    pub fn supports(&self) -> impl Iterator<Item = FeatureId> + '_ {
        // The face that was met is a finding, not a need: without it another is met.
        let met = |datum: &Datum| {
            self.placement
                .attached
                .iter()
                .any(|a| a.next && a.datums.iter().any(|d| std::ptr::eq(d, datum)))
        };
        self.placement
            .datums()
            .filter(move |datum| !met(datum))
            .map(|datum| datum.feature)
            .chain(self.original())
            .chain(self.placement.leader)
    }

    /// The other features that it is placed by, copies or has formulas over.
    pub fn needs(&self) -> impl Iterator<Item = FeatureId> + '_ {
        let formulas = self.formulas().flat_map(|(_, formula)| formula.features());
        let in_fields = self.field_formulas.iter().flat_map(|formula| formula.features());
        self.supports().chain(formulas).chain(in_fields).filter(|&id| id != self.id)
    }

    pub fn formulas(&self) -> impl Iterator<Item = (usize, &Formula)> {
        self.sources.iter().enumerate().filter_map(|(i, source)| match source {
            Source::Formula(formula) => Some((i, formula)),
            _ => None,
        })
    }

    /// The names of its faces and reference elements.
    pub fn elements(&self) -> impl Iterator<Item = &str> {
        let references = self.trace.template.references.iter().map(|(name, _)| &name[..]);
        self.form.faces.iter().map(|face| &*face.name).chain(references)
    }

    /// A face, facing out of the feature's own shape, or a reference element.
    pub fn locus(&self, element: &str) -> Result<Locus, Refusal> {
        let mut omitted = self
            .omitted
            .iter()
            .filter_map(|number| self.form.copies.iter().find(|copy| copy.number == *number));
        if omitted.any(|copy| self.form.face(element).is_some_and(|own| copy.faces.contains(&own)))
        {
            let message =
                format!("{}.{element} belongs to a copy that has left the pattern", self.name);
            return Err(Refusal::new(Kind::Reference, message));
        }
        let face = self.form.face(element).map(|face| self.form.faces[face].locus);
        let reference = || {
            self.trace.reference(element).map(|e| e.eval(&self.pose.values).moved(&self.pose.frame))
        };
        face.or_else(reference).ok_or_else(|| {
            let message = format!("{} has no face '{element}'", self.name);
            Violation::new(Kind::Reference, message)
                .advise(suggest(element, self.elements()))
                .into()
        })
    }

    /// An element facing away from material, as something attached to it sees it.
    pub fn facing(&self, element: &str) -> Result<Locus, Refusal> {
        let wall =
            self.form.face(element).is_some_and(|face| !self.form.faces[face].role.is_open());
        let locus = self.locus(element)?;
        Ok(if wall && self.nature == Nature::Subtractive { locus.flipped() } else { locus })
    }
}
