//! What is tried on the samples of a class.

use std::rc::Rc;
use std::sync::Arc;

use super::readings::{Misreading, Miss, confusion, miss, miss_when_drilled, miss_when_turned};
use super::samples::{Sample, Sampler};
use crate::cli::random_features::{Draw, has_only_a_section};
use crate::feature::{Class, Field, Kind, Param, ParamKind, PlacedHandle, Refusal};
use crate::geometry::Shell;
use crate::product::{Edit, ViewSpec};

type Result<T> = std::result::Result<T, Refusal>;

/// A shape alone is cheap, so this many are built for each sample that is placed.
const SHAPES: usize = 10;
/// How far a handle is dragged: a share of its value, or of a millimetre or a degree.
const DRAG: f64 = 0.02;

/// How many times larger than usual a part is made, until it has room for two instances.
const ROOMS: [f64; 2] = [1.5, 3.0];
/// How many random outlines are drawn for one that can take the draft that is drawn with it.
const OUTLINES: usize = 4;

/// The bundled classes and views that a class is tried with.
pub struct Company {
    /// The class of the hole that crosses it.
    pub drill: Rc<Class>,
    /// A bundled view with the class added, and the name that the user knows that view by.
    pub view: Option<(Rc<ViewSpec>, String)>,
}

#[derive(Default)]
pub struct TrialResults {
    pub faults: Vec<String>,
    pub warnings: Vec<String>,
    /// The first solid that was misread.
    pub solid: Option<Arc<Shell>>,
}

impl TrialResults {
    pub fn of_fault(fault: String) -> Self {
        Self { faults: vec![fault], ..Self::default() }
    }

    fn of_warning(warning: &str) -> Self {
        Self { warnings: vec![warning.into()], ..Self::default() }
    }

    /// The text for a misreading, whose solid it keeps if it is the first.
    fn noted(&mut self, draw: &Draw, Misreading { complaint, solid }: Misreading) -> String {
        self.solid.get_or_insert(solid);
        with_values(draw, complaint)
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

/// Whether its shape is its own. Copies, given solids, sections, shapes that are built from the
/// model and outlines with draft or with no rules are not sought. Nor is an outline that attaches to
/// nothing: such a class is found only where a machining operation would leave it.
fn is_recognisable(sampler: &Sampler) -> bool {
    let class = &sampler.class;
    let template =
        class.open_trace(&class.defaults()).map(|own| own.template.clone()).unwrap_or_default();
    let is_borrowed =
        |own: &Param| own.reaches || matches!(own.kind, ParamKind::Feature | ParamKind::Solid);
    let is_free_outline = (template.has_draft() || class.forbids.is_empty() || is_loose(sampler))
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

/// A draw and a sample of it. A random outline that has no room for its draft is drawn again.
fn sampled(sampler: &mut Sampler) -> Result<(Draw, Result<Option<Sample>>)> {
    let has_outline = sampler.class.params.iter().any(Param::is_data);
    let mut tries = if has_outline { OUTLINES } else { 1 };
    loop {
        let draw = sampler.draw_widely()?;
        let sample = sampler.place(&draw, 1.0);
        tries -= 1;
        if sample.is_ok() || tries == 0 {
            return Ok((draw, sample));
        }
    }
}

/// Two instances on one part must be recognised as two.
fn miss_of_two(sampler: &mut Sampler, draw: &Draw) -> Miss {
    for room in ROOMS {
        if let Ok(Some(first)) = sampler.place(draw, room)
            && let Some(part) = sampler.second(&first, draw)
        {
            let miss = miss(&sampler.class, &first.host, part.model())?;
            return Ok(miss.map(|miss| miss.when("with two on one part")));
        }
    }
    Ok(None)
}

/// The first thing that goes wrong in recognising a sample, from the easiest trial to the hardest.
fn first_miss(sampler: &mut Sampler, draw: &Draw, sample: &Sample, company: &Company) -> Miss {
    let class = sampler.class.clone();
    let alone = miss(&class, &sample.host, sample.part.model())?;
    if alone.is_some() || class.attachments.is_empty() || class.params.iter().any(Param::is_data) {
        return Ok(alone);
    }
    // Right angles have their own faults, since they make directions and distances tie.
    let angles = [90.0 * f64::from(sampler.rng.u8(..4)), 15.0 * f64::from(sampler.rng.u8(..24))];
    if let Some(miss) = miss_when_turned(sample, &angles)? {
        return Ok(Some(miss));
    }
    if let Some(miss) = miss_when_drilled(sample, &company.drill)? {
        return Ok(Some(miss));
    }
    if let Some(miss) = miss_of_two(sampler, draw)? {
        return Ok(Some(miss));
    }
    let Some((view, name)) = &company.view else { return Ok(None) };
    Ok(confusion(sample, view, &mut sampler.rng)?.map(|miss| miss.when(&format!("inside {name}"))))
}

pub fn of_class(sampler: &mut Sampler, company: &Company, count: usize) -> Result<TrialResults> {
    let mut findings = TrialResults::default();
    if !sampler
        .class
        .open_trace(&sampler.class.defaults())?
        .accepts(&sampler.class, &sampler.class.defaults())
    {
        findings.warnings.push("its defaults break its own limits or constraints".into());
    }
    for _ in 0..count * SHAPES {
        if let Some(fault) = shape_fault(&sampler.draw_widely()?) {
            return Ok(TrialResults { faults: vec![fault], ..findings });
        }
    }
    let mut refused = Vec::new();
    let mut missed = Vec::new();
    for _ in 0..count {
        let (draw, sample) = sampled(sampler)?;
        let sample = match sample {
            Ok(Some(sample)) => sample,
            Ok(None) => return Ok(TrialResults::of_warning(NO_PLACE)),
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
            let miss = first_miss(sampler, &draw, &sample, company)?;
            missed.extend(miss.map(|miss| findings.noted(&draw, miss)));
        }
    }
    findings.add(&refused, count, false);
    findings.add(&missed, count - refused.len(), is_loose(sampler));
    Ok(findings)
}

pub fn in_view(sampler: &mut Sampler, view: &Rc<ViewSpec>, count: usize) -> Result<TrialResults> {
    if !view.classes()?.iter().any(|class| class.base) {
        return Ok(TrialResults::of_warning("not tried: the view has no base class to start from"));
    }
    let mut findings = TrialResults::default();
    let mut confused = Vec::new();
    let mut placed = 0;
    if !is_recognisable(sampler) {
        return Ok(findings);
    }
    for _ in 0..count {
        let (draw, Ok(Some(sample))) = sampled(sampler)? else { continue };
        let complaint = confusion(&sample, view, &mut sampler.rng)?;
        confused.extend(complaint.map(|what| findings.noted(&draw, what)));
        placed += 1;
    }
    findings.warnings.extend((placed == 0).then(|| NO_PLACE.into()));
    findings.add(&confused, placed, is_loose(sampler));
    Ok(findings)
}
