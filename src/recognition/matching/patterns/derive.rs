//! Derives a class's patterns from its trace alone, by measuring a few example instances.

use std::cell::OnceCell;
use std::rc::Rc;

use super::examples::{Adjacency, ExampleInstance, examples_at, probe_loci};
use super::invariants::constant;
use super::limits::{EXTRAPOLATION, MOST_COUNTS, MOST_NEARBY_FACES, MOST_VARIANTS};
use super::pattern::{Cohesion, MatchRole, Pattern, PatternFace};
use super::proportions::LengthTable;
use crate::cells::Nature;
use crate::feature::{Class, Feature, LocusKind, Param, ParamKind, Role, Tape, Trace};
use crate::geometry::{Vec3, tolerance};
use crate::ordering::Orderable;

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
                patterns.extend(patterns_in(class, &trace, nature, &variant));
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

/// A pattern for each set of real faces that shows on some example of a variant, the fullest first.
fn patterns_in(
    class: &Rc<Class>,
    trace: &Trace,
    nature: Nature,
    variant: &Variant,
) -> Vec<Rc<Pattern>> {
    let samples = Vec::from_iter(trace.samples.iter().map(|sample| in_variant(sample, variant)));
    let examples = examples_at(class, trace, &samples);
    let real = Vec::from_iter((0..trace.faces.len()).filter(|&face| is_sought(class, trace, face)));
    let mut known: Vec<Vec<usize>> = Vec::new();
    let mut patterns = Vec::new();
    for (index, example) in examples.iter().enumerate() {
        let shown = Vec::from_iter(real.iter().copied().filter(|&face| example.shows(face)));
        if !known.contains(&shown) {
            known.push(shown);
            let mut ordered = examples.clone();
            ordered.swap(0, index);
            patterns.push(Rc::new(pattern(class, trace, nature, variant, &ordered)));
        }
    }
    patterns.order_by_key(|pattern| std::cmp::Reverse(pattern.present().count()));
    patterns
}

/// The pattern with the real faces of the first example, and with what all the examples share.
fn pattern(
    class: &Rc<Class>,
    trace: &Trace,
    nature: Nature,
    variant: &Variant,
    examples: &[ExampleInstance],
) -> Pattern {
    let is_unknown = |&param: &usize| class.params[param].is_symbolic() && variant[param].is_none();
    let unknowns: Vec<usize> = (0..variant.len()).filter(is_unknown).collect();
    let count = trace.faces.len();
    let faces: Vec<PatternFace> =
        (0..count).map(|face| pattern_face(class, trace, examples, &unknowns, face)).collect();

    // Directions settle the angles that tilt faces. If a length tilts one too, directions and
    // positions depend on each other, and every unknown is solved for again with the positions.
    let tilts = |&param: &usize| {
        (0..count).any(|face| faces[face].tilts && trace.faces[face].equation.direction.uses(param))
    };
    let tilting: Vec<usize> = unknowns.iter().copied().filter(tilts).collect();
    let by_angles = tilting.iter().all(|&param| class.params[param].kind == ParamKind::Angle);
    let mut sizes = unknowns.clone();
    sizes.retain(|param| !by_angles || !tilting.contains(param));

    let real = || (0..count).filter(|&face| faces[face].role == MatchRole::Real);
    let lengths =
        || unknowns.iter().filter(|&&param| class.params[param].kind == ParamKind::Length);
    let is_taper = |face: usize| {
        let half_angle = &trace.faces[face].equation.sizes[0];
        faces[face].kind == LocusKind::Cone && lengths().any(|&param| half_angle.uses(param))
    };
    let is_hard =
        real().any(is_taper) || !by_angles && real().filter(|&face| faces[face].tilts).count() > 2;

    let mut pattern = Pattern {
        is_hard,
        class: Rc::downgrade(class),
        params: class.params.clone(),
        constraints: trace.template.constraints.clone(),
        preferences: trace.template.preferences.clone(),
        nature,
        example: examples[0].values.clone(),
        other_examples: examples[1..].iter().map(|other| other.values.clone()).collect(),
        lengths: LengthTable::new(probe_loci(trace, examples, &unknowns)),
        unknowns,
        tilting,
        sizes,
        cohesion: cohesion(examples, &faces),
        is_combined: trace.pieces().len() > 1,
        is_linear: false,
        faces,
        forms: examples.iter().map(|example| example.form.clone()).collect(),
        relations: vec![OnceCell::new(); count * count],
        symmetries: OnceCell::new(),
        orientations: Default::default(),
    };
    pattern.is_linear =
        by_angles && examples.iter().all(|other| is_linear_towards(&pattern, &other.values));
    pattern
}

/// Whether a face is looked for on the product, if it shows. So is one that is free only because it
/// shares a name with an open face, like the `bottom` of a counterbore: nothing is attached there.
fn is_sought(class: &Class, trace: &Trace, face: usize) -> bool {
    let face = &trace.faces[face];
    face.role.is_real() || face.role == Role::Any && class.declared_role(&face.name).is_none()
}

fn pattern_face(
    class: &Class,
    trace: &Trace,
    examples: &[ExampleInstance],
    unknowns: &[usize],
    index: usize,
) -> PatternFace {
    let face = &trace.faces[index];
    let mut ends = class.attachments.iter().flat_map(|attachment| &attachment.ends);
    let is_end = ends.any(|end| **end == *face.name);
    let role = match face.role {
        _ if is_sought(class, trace, index) && examples[0].shows(index) => MatchRole::Real,
        _ if is_sought(class, trace, index) || !examples.iter().any(|one| one.shows(index)) => {
            MatchRole::Absent
        }
        _ if is_end => MatchRole::End,
        role if role.is_open() => MatchRole::Open,
        _ => MatchRole::Free,
    };
    let varies = |axis: usize| {
        constant(examples.iter().map(|one| Some(one.form.faces[index].locus.direction[axis])))
            .is_none()
    };
    PatternFace {
        name: face.name.clone(),
        equation: Tape::new(&face.equation),
        role,
        kind: face.equation.kind,
        hollow: face.equation.hollow,
        params: unknowns.iter().copied().filter(|&param| face.equation.uses(param)).collect(),
        tilts: role != MatchRole::Absent && (0..3).any(varies),
        is_shared: role == MatchRole::Real && class.attaches(&face.name),
    }
}

/// Whether some group of patches that are joined by edges has a patch of each of the `real` faces.
fn are_joined(real: &[usize], edges: &[Adjacency], crosses_concave: bool) -> bool {
    let mut left = Vec::from_iter(edges.iter().filter(|edge| {
        (crosses_concave || !edge.is_concave) && edge.faces.iter().all(|face| real.contains(face))
    }));
    while let Some(first) = left.pop() {
        let mut group = vec![first];
        let mut next = 0;
        while let Some(&edge) = group.get(next) {
            let touches = |other: &mut &Adjacency| {
                other.patches.iter().any(|patch| edge.patches.contains(patch))
            };
            group.extend(left.extract_if(.., touches));
            next += 1;
        }
        if real.iter().all(|face| group.iter().any(|edge| edge.faces.contains(face))) {
            return true;
        }
    }
    false
}

/// How the real faces hang together on the first example, and on the last that has them all.
fn cohesion(examples: &[ExampleInstance], faces: &[PatternFace]) -> Cohesion {
    let real = Vec::from_iter((0..faces.len()).filter(|&face| faces[face].role == MatchRole::Real));
    if real.len() < 2 {
        return Cohesion::Compact;
    }
    let last = examples.iter().rfind(|one| real.iter().all(|&face| one.shows(face)));
    let graphs = [&examples[0], last.unwrap_or(&examples[0])].map(ExampleInstance::adjacencies);
    let floods_all = |crosses_concave: bool| {
        graphs.iter().all(|edges| are_joined(&real, edges, crosses_concave))
    };
    if real.len() > MOST_NEARBY_FACES || !floods_all(true) {
        Cohesion::Scattered
    } else if floods_all(false) {
        Cohesion::Compact
    } else {
        Cohesion::Connected
    }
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
