//! A feature that is about to be added: which classes suit the picks, and the values to enter.

use std::rc::Rc;

use super::picks::Picks;
use super::placing::{Placed, place_at};
use crate::feature::{Class, Datum, Feature, Field, Fields, Kind, Model, ParamKind, number};
use crate::product::View;

/// What was typed into a field: a number, a flag, or else a formula or a choice.
pub fn typed_field(text: &str) -> Field {
    let text = text.trim();
    let number = text.parse().ok().filter(|value: &f64| value.is_finite()).map(Field::Number);
    number.or(text.parse().ok().map(Field::Flag)).unwrap_or(Field::Text(text.into()))
}

#[derive(Clone)]
pub struct FormEntry {
    pub name: String,
    /// The field is left out while this is empty.
    pub text: String,
    /// What a position is measured from.
    pub datum: Option<Datum>,
}

#[derive(Clone)]
pub struct Addition {
    pub view: String,
    pub class: Rc<Class>,
    pub entries: Vec<FormEntry>,
    attachments: Fields,
    model: Model,
    /// The feature as it would be placed, or why it cannot be. Its validity is judged when it is added.
    pub preview: Result<Rc<Feature>, String>,
}

/// A blend goes on the picked edges and on the edges of the picked faces, and anything else on one face.
fn placement(model: &Model, class: &Rc<Class>, picks: &Picks, step: f64) -> Option<Placed> {
    if !class.sweeps {
        return place_at(model, class, picks.face()?, step);
    }
    let edges = picks.items.iter().map(|pick| pick.field()).collect::<Option<_>>()?;
    let attachments = vec![("edges".into(), Field::Table(edges, Vec::new()))];
    Some(Placed { attachments, dimensions: Vec::new() })
}

/// The classes of a view's library that it may add on the picks, by name.
pub fn addable(view: &View, picks: &Picks) -> Vec<Rc<Class>> {
    let mut classes = view.spec.classes().unwrap_or_default();
    classes.retain(|class| {
        // Whether a class stands on a cylinder is for the placer to say, and it is quick to ask.
        let is_flat = || {
            let owner = |face: &Datum| view.model.get(face.feature)?.locus(&face.element).ok();
            picks.face().and_then(|(face, _)| owner(face)).is_none_or(|locus| locus.is_plane())
        };
        let stands = |addition: Addition| {
            let added = addition.model.clone().add(class, &addition.fields());
            added
                .err()
                .is_none_or(|it| ![Kind::Constraint, Kind::Parameter].contains(&it.first().kind))
        };
        view.spec.permissions.of(class).add
            && Addition::unplaced(view, class, picks, 1.0)
                .is_some_and(|addition| class.sweeps || is_flat() || stands(addition))
    });
    classes.sort_by(|a, b| a.name.cmp(&b.name));
    classes
}

impl Addition {
    fn unplaced(view: &View, class: &Rc<Class>, picks: &Picks, step: f64) -> Option<Self> {
        let placed = placement(&view.model, class, picks, step)?;
        let mut entries = Vec::new();
        for (index, param) in class.params.iter().enumerate() {
            let is_set = placed.dimensions.iter().any(|dimension| dimension.name == param.name);
            let text = match param.kind {
                _ if param.derived || param.reaches || is_set => continue,
                ParamKind::Position => continue,
                _ if param.optional || param.kind == ParamKind::Turn => String::new(),
                ParamKind::Boolean => (param.default != 0.0).to_string(),
                _ => class.shown(index, param.default),
            };
            entries.push(FormEntry { name: param.name.clone(), text, datum: None });
        }
        entries.extend(placed.dimensions.into_iter().map(|dimension| FormEntry {
            name: dimension.name,
            text: number(dimension.value),
            datum: dimension.datum,
        }));
        Some(Self {
            view: view.spec.name.clone(),
            class: class.clone(),
            entries,
            attachments: placed.attachments,
            model: view.model.clone(),
            preview: Err(String::new()),
        })
    }

    pub fn new(view: &View, class: &Rc<Class>, picks: &Picks, step: f64) -> Option<Self> {
        let mut addition = Self::unplaced(view, class, picks, step)?;
        addition.place();
        Some(addition)
    }

    /// The sizes, the attachments and the positions, in the order in which a script gives them.
    pub fn fields(&self) -> Fields {
        let mut sizes = Vec::new();
        let mut positions = Vec::new();
        for entry in self.entries.iter().filter(|entry| !entry.text.trim().is_empty()) {
            let value = typed_field(&entry.text);
            match &entry.datum {
                None => sizes.push((entry.name.clone(), value)),
                Some(datum) => {
                    let pair = vec![Field::Element(datum.clone()), value];
                    positions.push((entry.name.clone(), Field::Table(pair, Vec::new())));
                }
            }
        }
        [sizes, self.attachments.clone(), positions].concat()
    }

    /// Brings the preview up to date with the entries.
    pub fn place(&mut self) {
        let mut model = self.model.clone();
        let added = model.add(&self.class, &self.fields());
        let feature = added.and_then(|id| model.require(id).cloned());
        self.preview = feature.map_err(|refusal| refusal.to_string());
    }
}
