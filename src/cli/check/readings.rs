//! Recognises samples, and says what is wrong with the result.

use std::rc::Rc;
use std::sync::Arc;

use fastrand::Rng;

use super::samples::{SAME_VOLUME, Sample};
use crate::brep::Brep;
use crate::cells::{Layers, Nature};
use crate::cli::random_features::is_seated;
use crate::cli::solids;
use crate::feature::{Class, Feature, Field, Model, Param, ParamKind, Refusal, Role, number};
use crate::geometry::{Frame, Shell, Vec3};
use crate::product::{Edit, ViewSpec};
use crate::recognition::{ClassOrder, Task, recognise};

/// What went wrong in recognising a solid.
pub struct Misreading {
    pub complaint: String,
    pub solid: Arc<Shell>,
}

impl Misreading {
    /// The same, with the circumstances in front.
    pub fn when(self, circumstances: &str) -> Self {
        Self { complaint: format!("{circumstances}, {}", self.complaint), ..self }
    }
}

pub type Miss = Result<Option<Misreading>, Refusal>;

/// The diameters that are tried for a hole through a face, as shares of the root of its area. The
/// largest that leaves something of every face is used. The first cuts a round wall in two.
const DRILL_SIZES: [f64; 3] = [0.63, 0.29, 0.11];

/// The share of a part's thickness that the hole may take, so that a sheet stays in one piece.
const WIDEST_DRILL: f64 = 0.6;

fn volume(feature: &Feature) -> Result<f64, Refusal> {
    Ok(feature.form.solid()?.mass().volume)
}

/// A feature's sizes, as a script would give them.
fn sizes(feature: &Feature) -> String {
    let params = feature.class.params.iter().zip(&feature.pose.values);
    let sizes = params.filter(|(param, _)| param.is_symbolic() && !param.optional);
    Vec::from_iter(sizes.map(|(param, &value)| format!("{} = {}", param.name, number(value))))
        .join(", ")
}

/// Given the `host` and one class, recognition must find the instances that the `part` has besides:
/// no more, and each of the same size. The solid may be right although a hidden size is not.
pub fn miss(class: &Rc<Class>, host: &Model, part: &Model) -> Miss {
    let solid = part.layers().boundary()?.shell;
    let complaint = complaint_of_miss(class, host, part, Layers::solid(solid.clone()))?;
    Ok(complaint.map(|complaint| Misreading { complaint, solid }))
}

fn complaint_of_miss(
    class: &Rc<Class>,
    host: &Model,
    part: &Model,
    target: Layers,
) -> Result<Option<String>, Refusal> {
    let task = Task { target, model: host.clone(), library: vec![class.clone()], regions: None };
    let outcome = recognise(task, &ClassOrder(vec![class.name.clone()]))?;
    if !outcome.consistent {
        let why = outcome.near_misses.first().map(|miss| format!(": {miss}")).unwrap_or_default();
        return Ok(Some(format!("it is not recognised from its own geometry{why}")));
    }
    let is_new = |feature: &&Rc<Feature>| host.get(feature.id).is_none();
    let built = Vec::from_iter(part.features().filter(is_new));
    let found = Vec::from_iter(outcome.model.features().filter(is_new));
    if found.len() != built.len() {
        return Ok(Some(format!(
            "it is recognised as {} instances, not {}",
            found.len(),
            built.len()
        )));
    }
    if class.attachments.is_empty() || class.params.iter().any(Param::is_data) {
        return Ok(None);
    }
    let volumes = built.iter().map(|feature| volume(feature)).collect::<Result<Vec<_>, _>>()?;
    for feature in found {
        let own = volume(feature)?;
        if volumes.iter().all(|built| (built - own).abs() > SAME_VOLUME * built) {
            return Ok(Some(format!("it is recognised with other sizes: {}", sizes(feature))));
        }
        if feature.placement.attached.is_empty() {
            return Ok(Some("it is recognised, but not attached to anything".into()));
        }
    }
    Ok(None)
}

/// The same with the sample turned to each of some angles at which it is valid.
pub fn miss_when_turned(sample: &Sample, angles: &[f64]) -> Miss {
    let class = &sample.feature()?.class;
    let Some(turn) = class.of_kind(ParamKind::Turn).next() else { return Ok(None) };
    let name = &class.params[turn].name;
    for &angle in angles {
        let edit = Edit::Set(sample.id, vec![(name.clone(), Field::Number(angle))]);
        if let Ok(part) = sample.part.edited(edit)
            && let turned = (Sample { host: sample.host.clone(), part, id: sample.id })
            && turned.is_clear()?
            && is_seated(turned.part.model(), turned.feature()?)
            && let Some(miss) = miss(class, &sample.host, turned.part.model())?
        {
            return Ok(Some(miss.when(&format!("at {name} = {}", number(angle)))));
        }
    }
    Ok(None)
}

/// How many of a feature's own faces are on a model's boundary.
fn shown_count(model: &Model, sample: &Sample) -> Result<usize, Refusal> {
    let boundary = model.layers().boundary()?;
    let makers = (0..boundary.shell.faces.len()).flat_map(|face| model.makers(&boundary, face));
    let own = makers.filter(|datum| datum.feature == sample.id).map(|datum| datum.element);
    Ok(std::collections::BTreeSet::from_iter(own).len())
}

/// The same with a hole of the class `drill` right through the part, square to the feature's largest face.
pub fn miss_when_drilled(sample: &Sample, drill: &Rc<Class>) -> Miss {
    let brep = Brep::new(sample.shell()?);
    let largest =
        sample.faces()?.into_iter().max_by(|&a, &b| brep.area(a).total_cmp(&brep.area(b)));
    let Some((face, &point)) = largest.and_then(|face| Some((face, brep.samples(face).first()?)))
    else {
        return Ok(None);
    };
    let axis = brep.faces()[face].normal(point);
    let reach = brep.bounds().diagonal();
    let triple =
        |vector: Vec3| Field::Table(vector.to_array().map(Field::Number).into(), Vec::new());
    let face_size = brep.area(face).sqrt().min(narrowest(&brep, face));
    let widest = WIDEST_DRILL * brep.bounds().size().min_element();
    let shown = shown_count(sample.part.model(), sample)?;
    // The largest would cut added material off the part.
    let skipped = usize::from(sample.feature()?.nature == Nature::Additive);
    for share in &DRILL_SIZES[skipped..] {
        let fields = vec![
            ("origin".into(), triple(point - axis * reach)),
            ("axis".into(), triple(axis)),
            ("height".into(), Field::Number(2.0 * reach)),
            ("diameter".into(), Field::Number((share * face_size).min(widest))),
        ];
        let mut part = sample.part.model().clone();
        let hole = part.add(drill, &fields)?;
        if shown_count(&part, sample).is_ok_and(|left| left == shown) {
            let mut host = sample.host.clone();
            host.put(Feature::clone(part.require(hole)?));
            let miss = miss(&sample.feature()?.class, &host, &part)?;
            return Ok(miss.map(|miss| miss.when("when a hole crosses it")));
        }
    }
    Ok(None)
}

/// Twice the middle one of the three sizes of a face's box: a long thin face takes only a thin hole.
fn narrowest(brep: &Brep, face: usize) -> f64 {
    let size = brep.face_bounds(face).size();
    2.0 * (size.element_sum() - size.max_element() - size.min_element())
}

/// A placing of a part that lines up with no axis.
fn tilt(rng: &mut Rng) -> Frame {
    let mut direction = || Vec3::new(rng.f64(), rng.f64(), rng.f64()) * 2.0 - 1.0;
    Frame::new(direction() * 100.0, direction().normalize(), direction())
}

/// Whether a class is there for when no other fits: its faces, its profile or its place may be anything.
fn is_general(class: &Class) -> bool {
    let shows_free_face = class.roles.values().any(|role| *role == Role::Any);
    !class.base
        && (class.attachments.is_empty()
            || shows_free_face && class.params.iter().any(Param::is_data))
}

/// How many of a feature's parameters move its faces.
fn size_count(feature: &Feature) -> usize {
    let moves = |&param: &usize| feature.trace.faces.iter().any(|face| face.equation.uses(param));
    (0..feature.pose.values.len()).filter(moves).count()
}

/// Whether a consistent `reading`, which gives a sample's faces to `owners` of other classes, is
/// one that an engineer might as well have chosen.
fn is_as_good(sample: &Sample, reading: &Model, owners: &[&Rc<Feature>]) -> Result<bool, Refusal> {
    let feature = sample.feature()?;
    let built = sample.part.model();
    // A mitred chamfer whose ends happen to be square is a chamfer.
    let is_simpler = owners.iter().all(|owner| owner.id == owners[0].id)
        && owners[0].nature == feature.nature
        && !owners[0].class.params.iter().any(Param::is_data)
        && size_count(owners[0]) < size_count(feature);
    // A step is also what a protrusion leaves, and a rib in a step is also what two cuts leave.
    let stands_in_cut = sample.host.features().any(|other| other.nature == Nature::Subtractive);
    let is_inverted = owners.iter().any(|owner| owner.nature != feature.nature)
        && (reading.len() <= built.len() || stands_in_cut);
    Ok(is_general(&feature.class) || is_simpler || is_inverted || reading.len() < built.len())
}

/// What a view's strategy makes of the feature's faces, on the part at a tilt, if that is not its
/// class and not as good a reading.
pub fn confusion(sample: &Sample, view: &Rc<ViewSpec>, rng: &mut Rng) -> Miss {
    let solid = Arc::new(sample.shell()?.moved(&tilt(rng)));
    let complaint = complaint_of_view(sample, view, solid.clone())?;
    Ok(complaint.map(|complaint| Misreading { complaint, solid }))
}

fn complaint_of_view(
    sample: &Sample,
    view: &Rc<ViewSpec>,
    solid: Arc<Shell>,
) -> Result<Option<String>, Refusal> {
    let feature = sample.feature()?;
    let class = &feature.class;
    let (opened, explanation) = solids::open(view, solid)?;
    let owner = |face: usize| opened.model.get(explanation.faces.get(face).copied().flatten()?);
    let Some(mut owners) = sample.faces()?.into_iter().map(owner).collect::<Option<Vec<_>>>()
    else {
        return Ok(Some("the strategy leaves it unexplained".into()));
    };
    let has_label = |owner: &&Rc<Feature>| view.label(&owner.class.name) == view.label(&class.name);
    // Whether a corner radius is part of a feature, or a blend on it, is the strategy's choice.
    if owners.iter().any(has_label) {
        owners.retain(|owner| !owner.class.sweeps || has_label(owner));
    }
    if owners.iter().all(has_label) {
        return Ok(None);
    }

    if opened.consistent && is_as_good(sample, &opened.model, &owners)? {
        return Ok(None);
    }
    let labels = std::collections::BTreeSet::from_iter(
        owners.iter().map(|owner| view.label(&owner.class.name)),
    );
    Ok(Some(format!("the strategy confuses it with {}", Vec::from_iter(labels).join(" and "))))
}
