//! Derives a class's patterns from its trace alone, by measuring a few example instances.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use super::invariants::constant;
use super::limits::{EXTRAPOLATION, MOST_COUNTS, MOST_VARIANTS};
use super::pattern::{MatchRole, Pattern, PatternFace};
use crate::brep::{Brep, Convexity};
use crate::cells::Nature;
use crate::feature::{Class, Feature, Form, Param, ParamKind, Pose, Role, Tape, Trace};
use crate::geometry::{Frame, Vec3, tolerance};
use crate::recognition::target::SamplePoint;

/// For each parameter, its value if the variant fixes it.
type Variant = Vec<Option<f64>>;

/// The patterns of a class. One whose shape is a profile, a solid or a copy has none.
pub fn patterns_of(class: &Rc<Class>) -> Vec<Rc<Pattern>> {
    let kept = class.open_trace(&class.defaults()).ok().and_then(|trace| {
        trace.derived.get_or_init(|| Box::new(derive(class))).downcast_ref().cloned()
    });
    kept.unwrap_or_else(|| derive(class))
}

/// The pattern of which a feature is an instance.
pub fn pattern_of(feature: &Feature) -> Option<Rc<Pattern>> {
    patterns_of(&feature.class).into_iter().find(|pattern| pattern.is_proper(&feature.pose.values))
}

fn derive(class: &Rc<Class>) -> Vec<Rc<Pattern>> {
    let mut patterns = Vec::new();
    if let Some(nature) = class.nature
        && !class.params.iter().any(Param::is_data)
    {
        for variant in variants(class) {
            // Not every combination of concrete values need make a shape.
            if let Ok(trace) = class.open_trace(&in_variant(&class.defaults(), &variant)) {
                patterns.extend(pattern(class, &trace, nature, &variant).map(Rc::new));
            }
        }
    }
    patterns
}

/// The values of a parameter that give different sets of faces.
fn cases(param: &Param) -> Vec<Option<f64>> {
    match &param.kind {
        ParamKind::Choice(words) => (0..words.len()).map(|word| Some(word as f64)).collect(),
        ParamKind::Boolean => vec![Some(0.0), Some(1.0)],
        ParamKind::Count => {
            let least = param.min.unwrap_or(1.0).ceil();
            let counts = (0..MOST_COUNTS).map(|more| least + more as f64);
            counts.filter(|&count| param.accepts(count)).map(Some).collect()
        }
        _ if param.may_vanish() => vec![None, Some(0.0)],
        _ => vec![None],
    }
}

/// Every combination of the parameters' cases.
fn variants(class: &Class) -> Vec<Variant> {
    let mut variants = vec![Variant::new()];
    for param in &class.params {
        let mut longer = Vec::new();
        for head in &variants {
            longer.extend(cases(param).into_iter().map(|case| [&head[..], &[case]].concat()));
        }
        longer.truncate(MOST_VARIANTS);
        variants = longer;
    }
    variants
}

fn in_variant(values: &[f64], variant: &Variant) -> Vec<f64> {
    values.iter().zip(variant).map(|(&value, fixed)| fixed.unwrap_or(value)).collect()
}

fn pattern(class: &Rc<Class>, trace: &Trace, nature: Nature, variant: &Variant) -> Option<Pattern> {
    let mut examples = Vec::new();
    for sample in &trace.samples {
        let pose = Pose { frame: Frame::WORLD, values: in_variant(sample, variant) };
        if trace.accepts(class, &pose.values) {
            examples.extend(Feature::at(class, pose, Vec::new()).ok());
        }
    }
    let example = examples.first()?.pose.values.clone();
    let forms: Vec<Rc<Form>> = examples.iter().map(|example| example.form.clone()).collect();

    let is_unknown = |&param: &usize| class.params[param].is_symbolic() && variant[param].is_none();
    let unknowns: Vec<usize> = (0..variant.len()).filter(is_unknown).collect();
    let count = trace.faces.len();
    let faces: Vec<PatternFace> =
        (0..count).map(|face| pattern_face(class, trace, &forms, &unknowns, face)).collect();

    // Directions settle the angles that tilt faces. If a length tilts one too, directions and
    // positions depend on each other, and every unknown is solved for again with the positions.
    let tilts = |&param: &usize| {
        (0..count).any(|face| faces[face].tilts && trace.faces[face].equation.direction.uses(param))
    };
    let tilting: Vec<usize> = unknowns.iter().copied().filter(tilts).collect();
    let by_angles = tilting.iter().all(|&param| class.params[param].kind == ParamKind::Angle);
    let mut sizes = unknowns.clone();
    sizes.retain(|param| !by_angles || !tilting.contains(param));

    let mut pattern = Pattern {
        class: Rc::downgrade(class),
        params: class.params.clone(),
        constraints: trace.template.constraints.clone(),
        preferences: trace.template.preferences.clone(),
        nature,
        example,
        unknowns,
        tilting,
        sizes,
        is_compact: is_compact(&forms[0], &faces),
        is_linear: false,
        faces,
        forms,
        relations: vec![OnceCell::new(); count * count],
        symmetries: OnceCell::new(),
    };
    pattern.is_linear =
        by_angles && examples.iter().all(|other| is_linear_towards(&pattern, &other.pose.values));
    Some(pattern)
}

fn pattern_face(
    class: &Class,
    trace: &Trace,
    forms: &[Rc<Form>],
    unknowns: &[usize],
    index: usize,
) -> PatternFace {
    let face = &trace.faces[index];
    let mut ends = class.attachments.iter().flat_map(|attachment| &attachment.ends);
    let is_end = ends.any(|end| **end == *face.name);
    let role = match face.role {
        _ if forms[0].patches(index).next().is_none() => MatchRole::Absent,
        Role::Any if forms.iter().all(|form| is_hidden(form, index)) => MatchRole::Absent,
        role if role.is_real() => MatchRole::Real,
        _ if is_end => MatchRole::End,
        role if role.is_open() => MatchRole::Open,
        _ => MatchRole::Free,
    };
    let varies = |axis: usize| {
        constant(forms.iter().map(|form| Some(form.faces[index].locus.direction[axis]))).is_none()
    };
    PatternFace {
        name: face.name.clone(),
        equation: Tape::new(&face.equation),
        role,
        kind: face.equation.kind,
        hollow: face.equation.hollow,
        params: unknowns.iter().copied().filter(|&param| face.equation.uses(param)).collect(),
        tilts: role != MatchRole::Absent && (0..3).any(varies),
    }
}

/// Whether the other parts of a shape leave nothing of a face.
fn is_hidden(form: &Form, face: usize) -> bool {
    form.shape.parts().len() > 1 && SamplePoint::of_form(form, face, tolerance::NUDGE).is_empty()
}

/// Whether a flood from one real face, across edges that are not concave, reaches all the others.
fn is_compact(form: &Form, faces: &[PatternFace]) -> bool {
    let [part] = form.shape.parts() else { return false };
    let brep = Brep::new(Arc::new(part.body.shell().clone()));
    let is_real = |&patch: &usize| {
        faces[part.faces[part.body.sources(patch) as usize] as usize].role == MatchRole::Real
    };
    let real: Vec<usize> = (0..brep.faces().len()).filter(is_real).collect();
    let mut reached = Vec::from_iter(real.first().copied());
    let mut next = 0;
    while let Some(&patch) = reached.get(next) {
        for &other in &real {
            let mut edges = brep.edges_between(patch, other);
            if !reached.contains(&other)
                && edges.any(|edge| brep.convexity(edge) != Convexity::Concave)
            {
                reached.push(other);
            }
        }
        next += 1;
    }
    reached.len() == real.len()
}

/// Whether the faces move evenly on the line through the first example and `values`, far beyond both.
fn is_linear_towards(pattern: &Pattern, values: &[f64]) -> bool {
    let stops = [0.0, 1.0, EXTRAPOLATION].map(|share| {
        let mut moved = pattern.example.clone();
        for &param in &pattern.sizes {
            moved[param] += (values[param] - moved[param]) * share;
        }
        moved
    });
    pattern.present().all(|face| {
        let [start, end, far] = stops.each_ref().map(|values| {
            let locus = pattern.faces[face].equation.eval(values);
            [locus.point, Vec3::new(locus.sizes[0], locus.sizes[1], 0.0)]
        });
        (0..2).all(|i| start[i].lerp(end[i], EXTRAPOLATION).distance(far[i]) < tolerance::LENGTH)
    })
}
