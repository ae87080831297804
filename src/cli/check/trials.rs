//! What is tried on the samples of a class.

use std::rc::Rc;

use super::samples::{Sample, Sampler};
use crate::cells::Layers;
use crate::cli::random_features::{Draw, has_only_a_section};
use crate::cli::solids;

use crate::feature::{Field, Kind, Param, ParamKind, PlacedHandle, Refusal};
use crate::product::{Edit, ViewSpec};
use crate::recognition::{ClassOrder, Task, recognise};

type Result<T> = std::result::Result<T, Refusal>;

/// A shape alone is cheap, so this many are built for each sample that is placed.
const SHAPES: usize = 10;
/// How far a handle is dragged: a share of its value, or of a millimetre or a degree.
const DRAG: f64 = 0.02;

#[derive(Default)]
pub struct Findings {
    pub faults: Vec<String>,
    pub warnings: Vec<String>,
}

impl Findings {
    pub fn of_fault(fault: String) -> Self {
        Self { faults: vec![fault], warnings: Vec::new() }
    }

    fn of_warning(warning: &str) -> Self {
        Self { faults: Vec::new(), warnings: vec![warning.into()] }
    }

    /// What befell every sample is a fault; what befell some may be their bad luck.
    fn add(&mut self, misses: &[String], samples: usize, excused: bool) {
        let list =
            if misses.len() == samples && !excused { &mut self.faults } else { &mut self.warnings };
        let count = format!("{} of {samples} samples", misses.len());
        list.extend(misses.first().map(|first| format!("{count}: {first}")));
    }
}

fn with_values(draw: &Draw, text: impl std::fmt::Display) -> String {
    match draw.text() {
        values if values.is_empty() => text.to_string(),
        values => format!("{text}\n  with {values}"),
    }
}

/// Values that the constraints allow must make a solid.
fn shape_fault(draw: &Draw) -> Option<String> {
    // How much draft an outline can take is not for its class to say.
    if draw.class.params.iter().any(Param::is_data)
        && draw.class.open_trace(&draw.values).ok()?.template.has_draft()
    {
        return None;
    }
    let cause = match draw
        .alone()
        .filter(|_| !has_only_a_section(&draw.class))?
        .and_then(|feature| feature.form.solid())
    {
        Ok(solid) if solid.mass().volume > 0.0 => return None,
        Ok(_) => "it is empty".into(),
        Err(refusal) => refusal.first().message.clone(),
    };
    Some(with_values(draw, format!("its constraints allow a shape that cannot be built: {cause}")))
}

/// A handle must stand at its feature, and dragging it must change that.
fn handle_fault(sample: &Sample, handle: &PlacedHandle) -> Result<Option<String>> {
    let feature = sample.feature()?;
    let name = &handle.name;
    let bounds = feature.bounds().union(sample.host.layers().rough_bounds());
    if !bounds.grown(feature.bounds().diagonal()).contains(handle.at) {
        return Ok(Some(format!("handle {name} is nowhere near the feature")));
    }
    let declared = feature.trace.template.handles.iter().any(|own| own.name == *name);
    for drive in handle.drives.iter().filter(|_| declared) {
        let param = &feature.class.params[drive.param].name;
        let dragged = [DRAG, -DRAG].into_iter().find_map(|by| {
            let value = Field::Number(drive.value + by * drive.value.abs().max(1.0));
            let mut model = sample.part.model().clone();
            model.set(sample.id, &vec![(param.clone(), value)]).ok()?;
            model.get(sample.id).cloned()
        });
        match dragged {
            Some(dragged) if !dragged.form.same_as(&feature.form) => {}
            Some(_) => {
                return Ok(Some(format!("handle {name} drives {param}, which changes nothing")));
            }
            None => return Ok(Some(format!("handle {name} cannot move {param} either way"))),
        }
    }
    Ok(None)
}

/// The part must refuse values that break a constraint.
fn constraint_fault(sample: &Sample) -> Result<Option<String>> {
    let feature = sample.feature()?;
    let free =
        feature.class.params.iter().enumerate().filter(|(_, p)| p.is_symbolic() && !p.derived);
    for ((index, param), factor) in free.flat_map(|param| [(param, 0.1), (param, 10.0)]) {
        let mut values = feature.pose.values.clone();
        values[index] *= factor;
        let broken = feature.trace.template.constraints.iter().find(|rule| !rule.holds(&values));
        let edit = Edit::Set(sample.id, vec![(param.name.clone(), Field::Number(values[index]))]);
        let kept = broken.filter(|rule| {
            let after =
                sample.part.edited(edit).ok().and_then(|p| p.model().get(sample.id).cloned());
            after.is_some_and(|after| !rule.holds(&after.pose.values))
        });
        if let Some(rule) = kept {
            return Ok(Some(format!("an edit of {} may break {rule}", param.name)));
        }
    }
    Ok(None)
}

/// Given the rest of the part and this class alone, one instance must explain the solid.
fn recognition_miss(sample: &Sample) -> Result<Option<String>> {
    let class = &sample.feature()?.class;
    let target = Layers::solid(sample.shell()?);
    let library = vec![class.clone()];
    let task = Task { target, model: sample.host.clone(), library, regions: None };
    let outcome = recognise(task, &ClassOrder(vec![class.name.clone()]))?;
    let count = outcome.model.len().saturating_sub(sample.host.len());
    let why = outcome.near_misses.first().map(|miss| format!(": {miss}")).unwrap_or_default();
    Ok(match (outcome.consistent, count) {
        (true, 1) => None,
        (true, _) => Some(format!("it is recognised as {count} instances, not one")),
        (false, _) => Some(format!("it is not recognised from its own geometry{why}")),
    })
}

/// Whether its shape is its own. Copies, given solids, sections, shapes that are built from the
/// model and outlines with draft or with no rules are not sought.
fn is_recognisable(sampler: &Sampler) -> bool {
    let class = &sampler.class;
    let template =
        class.open_trace(&class.defaults()).map(|own| own.template.clone()).unwrap_or_default();
    let is_borrowed =
        |own: &Param| own.reaches || matches!(own.kind, ParamKind::Feature | ParamKind::Solid);
    let is_free_outline = (template.has_draft() || class.forbids.is_empty())
        && class.params.iter().any(Param::is_data);
    !class.params.iter().any(is_borrowed)
        && template.wall().is_none()
        && !is_free_outline
        && !has_only_a_section(class)
}

/// Nothing ties a class without attachments to the part, so other readings of it are as right.
fn is_loose(sampler: &Sampler) -> bool {
    sampler.class.attachments.is_empty() && !sampler.class.base
}

const NO_PLACE: &str = "not tried on a part: no simple one has faces that suit its attachments";

pub fn of_class(sampler: &mut Sampler, count: usize) -> Result<Findings> {
    let mut findings = Findings::default();
    if !sampler
        .class
        .open_trace(&sampler.class.defaults())?
        .accepts(&sampler.class, &sampler.class.defaults())
    {
        findings.warnings.push("its defaults break its own limits or constraints".into());
    }
    for _ in 0..count * SHAPES {
        if let Some(fault) = shape_fault(&sampler.draw()?) {
            return Ok(Findings { faults: vec![fault], ..findings });
        }
    }
    let mut refused = Vec::new();
    let mut missed = Vec::new();
    for _ in 0..count {
        let draw = sampler.draw()?;
        let sample = match sampler.place(&draw) {
            Ok(Some(sample)) => sample,
            Ok(None) => return Ok(Findings::of_warning(NO_PLACE)),
            Err(refusal) if refusal.first().kind == Kind::Script => return Err(refusal),
            Err(refusal) => {
                refused
                    .push(with_values(&draw, format!("it is valid nowhere: {}", refusal.first())));
                continue;
            }
        };
        let handles = sample.part.model().handles(sample.feature()?);
        let faults = handles.iter().map(|handle| handle_fault(&sample, handle));
        for fault in faults.chain([constraint_fault(&sample)]) {
            let new = fault?.filter(|fault| !findings.faults.contains(fault));
            findings.faults.extend(new);
        }
        if is_recognisable(sampler) {
            missed.extend(recognition_miss(&sample)?.map(|miss| with_values(&draw, miss)));
        }
    }
    findings.add(&refused, count, false);
    findings.add(&missed, count - refused.len(), is_loose(sampler));
    Ok(findings)
}

/// What the view's strategy makes of the feature's faces, if that is not its class; and whether it read
/// them with the other nature, or as the class that it extends.
/// A view may well take a step for a protrusion, or a rib for two cuts.
fn confusion(sample: &Sample, view: &Rc<ViewSpec>) -> Result<(Option<String>, bool)> {
    let (opened, explanation) = solids::open(view, sample.shell()?)?;
    let label = |face: usize| {
        let found = explanation.faces.get(face).copied().flatten();
        Some(view.label(&opened.model.get(found?)?.class.name))
    };
    let mut found = Vec::from_iter(sample.faces()?.into_iter().map(label));
    found.sort_unstable();
    found.dedup();
    let nature = sample.feature()?.nature;
    let mut opposites = opened.model.features().filter(|feature| feature.nature != nature);
    let inverted = opposites.any(|other| found.contains(&Some(view.label(&other.class.name))));
    // A class that lets faces be anywhere is there for when its parent does not fit; here that does.
    let class = &sample.feature()?.class;
    let lenient = class.roles.values().any(|role| *role == crate::feature::Role::Any);
    let parent = class.ancestors.first().filter(|_| lenient).map(|name| view.label(name));
    let general = parent.is_some() && found == [parent];
    let complaint = match found.iter().copied().collect::<Option<Vec<_>>>() {
        Some(labels) if labels == [view.label(&sample.feature()?.class.name)] => None,
        Some(labels) => Some(format!("the strategy confuses it with {}", labels.join(" and "))),
        None => Some("the strategy leaves it unexplained".into()),
    };
    Ok((complaint, (inverted || general) && opened.consistent))
}

pub fn in_view(sampler: &mut Sampler, view: &Rc<ViewSpec>, count: usize) -> Result<Findings> {
    if !view.classes()?.iter().any(|class| class.base) {
        return Ok(Findings::of_warning("not tried: the view has no base class to start from"));
    }
    let mut findings = Findings::default();
    let mut confused = Vec::new();
    let mut placed = 0;
    let mut excused = is_loose(sampler);
    if !is_recognisable(sampler) {
        return Ok(findings);
    }
    for _ in 0..count {
        let draw = sampler.draw()?;
        let Ok(Some(sample)) = sampler.place(&draw) else { break };
        let (complaint, inverted) = confusion(&sample, view)?;
        confused.extend(complaint.map(|what| with_values(&draw, what)));
        excused |= inverted;
        placed += 1;
    }
    findings.warnings.extend((placed == 0).then(|| NO_PLACE.into()));
    findings.add(&confused, placed, excused);
    Ok(findings)
}
