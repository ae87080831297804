//! What all instances of a class have in common, derived from its trace alone.

use std::cell::OnceCell;
use std::rc::{Rc, Weak};
use std::sync::Arc;

use smallvec::SmallVec;

use crate::brep::{Brep, Convexity};
use crate::cells::Nature;
use crate::feature::{
    Class, Feature, Form, Inequality, Locus, LocusKind, Param, ParamKind, Pose, Role, Tape, Trace,
};
use crate::geometry::{Frame, Vec3, tolerance};
use crate::recognition::matching::symmetry::Symmetry;
use crate::recognition::target::sample_points::SamplePoint;

/// The most values of one whole-number parameter that are tried, and the most variants of a class.
const COUNTS: usize = 12;
const VARIANTS: usize = 64;

/// Where a face of an instance is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    /// On the product's boundary.
    Real,
    /// On the boundary of the model so far, and off the product's.
    Open,
    /// Where the real faces end, whatever lies beyond.
    End,
    /// Anywhere.
    Free,
    /// Nowhere: it has no area in this variant.
    Absent,
}

pub struct PatternFace {
    pub name: Rc<str>,
    pub equation: Tape,
    pub duty: Duty,
    pub kind: LocusKind,
    pub hollow: bool,
    /// The parameters that move it.
    pub params: SmallVec<[usize; 4]>,
    /// Whether one of them turns it.
    pub swivels: bool,
}

/// How a second face stands to a first.
#[derive(Clone, Copy, Default)]
pub struct Relation {
    /// Those of [`measures`] that are the same in all instances.
    pub constants: [Option<f64>; 4],
    /// The first is a plane, and the second is wholly behind it.
    pub behind: bool,
    /// The first is a plane, and the second extends to it.
    pub reaches: bool,
}

/// Numbers that no motion changes: the cosine between two faces; the difference of their sizes;
/// the gap between a plane and a round face, or between two axes; how far that plane is from the axis.
pub fn measures(a: &Locus, b: &Locus) -> [f64; 4] {
    let signed = |locus: &Locus| matches!(locus.kind, LocusKind::Plane | LocusKind::Cone);
    let (cosine, apart) = (a.direction.dot(b.direction), b.point - a.point);
    let parallel = a.direction.cross(b.direction).length() < tolerance::CREASE;
    let mut all = [f64::NAN; 4];
    if a.kind != LocusKind::Sphere && b.kind != LocusKind::Sphere {
        all[0] = if signed(a) && signed(b) { cosine } else { cosine.abs() };
    }
    match (a.kind, b.kind) {
        (LocusKind::Plane, LocusKind::Plane) => {
            all[2] = if parallel && cosine > 0.0 { apart.dot(a.direction) } else { f64::NAN }
        }
        (LocusKind::Plane, LocusKind::Cylinder) if cosine.abs() < tolerance::CREASE => {
            all[3] = apart.dot(a.direction);
            all[2] = all[3].abs() - b.sizes[0];
        }
        (LocusKind::Cylinder, LocusKind::Plane) => return measures(b, a),
        (one, other) if one.has_axis() && other.has_axis() => {
            all[1] = if one == other { a.sizes[0] - b.sizes[0] } else { f64::NAN };
            all[2] = if parallel { apart.cross(a.direction).length() } else { f64::NAN };
        }
        _ => {}
    }
    all
}

/// One variant of a class: its concrete parameters chosen, and each length that may vanish zero or not.
pub struct Pattern {
    /// Weak, because the class's trace keeps the pattern.
    class: Weak<Class>,
    pub params: Vec<Param>,
    pub constraints: Vec<Inequality>,
    pub preferences: Vec<Inequality>,
    pub nature: Nature,
    /// Valid values in general position.
    pub sample: Vec<f64>,
    /// The parameters to solve for, and those of them that turn a face.
    pub unknowns: Vec<usize>,
    pub steering: Vec<usize>,
    /// Those that remain once the directions are known: all but the angles that steer.
    pub sizes: Vec<usize>,
    /// Whether its real faces form one group, joined by edges that are convex on its shape.
    pub is_compact: bool,
    /// Whether every face moves in proportion to the sizes.
    pub is_linear: bool,
    pub faces: Vec<PatternFace>,
    /// Each sample's shape, from which relations are worked out as they are asked for.
    forms: Vec<Rc<Form>>,
    relations: Vec<OnceCell<Relation>>,
    /// Each sample's loci.
    loci: Vec<Vec<Locus>>,
    /// They cost more than all the rest, and only a class that matches somewhere needs them.
    pub symmetries: OnceCell<Vec<Symmetry>>,
}

fn constant(mut values: impl Iterator<Item = f64>) -> Option<f64> {
    let first = values.next().filter(|first| first.is_finite())?;
    values.all(|value| (value - first).abs() < tolerance::LENGTH).then_some(first)
}

fn relation(forms: &[Rc<Form>], first: usize, second: usize) -> Relation {
    let measured: SmallVec<[_; 8]> =
        forms.iter().map(|f| measures(&f.faces[first].locus, &f.faces[second].locus)).collect();
    let measure = |i: usize| measured.iter().map(move |all| all[i]);
    let mut relation =
        Relation { constants: [0, 1, 2, 3].map(|i| constant(measure(i))), ..Relation::default() };
    if forms[0].faces[first].locus.is_plane() {
        let height = |form: &Rc<Form>| {
            let plane = form.faces[first].locus;
            form.extent(second, plane.direction).map(|end| end - plane.offset())
        };
        let (heights, slack): (Vec<_>, _) =
            (forms.iter().map(height).collect(), tolerance::SMALLEST_LENGTH);
        relation.behind = heights.iter().all(|[low, high]| *low < -slack && *high < slack);
        relation.reaches = heights.iter().any(|[low, high]| *low < -slack && *high > -slack);
    }
    relation
}

/// Whether the other parts of a shape leave nothing of a face.
fn is_hidden(form: &Form, face: usize) -> bool {
    form.shape.parts().len() > 1 && SamplePoint::of_form(form, face, tolerance::NUDGE).is_empty()
}

fn is_compact(form: &Form, faces: &[PatternFace]) -> bool {
    let [part] = form.shape.parts() else { return false };
    let brep = Brep::new(Arc::new(part.body.shell().clone()));
    let is_real = |patch: usize| {
        faces[part.faces[part.body.sources(patch) as usize] as usize].duty == Duty::Real
    };
    let real: Vec<usize> = (0..brep.faces().len()).filter(|&patch| is_real(patch)).collect();
    let (mut group, mut next) = (Vec::from_iter(real.first().copied()), 0);
    while let Some(&patch) = group.get(next) {
        let joins = |&&other: &&usize| {
            !group.contains(&other)
                && brep
                    .edges_between(patch, other)
                    .any(|edge| brep.convexity(edge) != Convexity::Concave)
        };
        group.extend(real.iter().filter(joins).collect::<Vec<_>>());
        next += 1;
    }
    group.len() == real.len()
}

/// The values of the concrete parameters and the vanished lengths of each variant; NaN elsewhere.
fn variants(class: &Class) -> Vec<Vec<f64>> {
    class.params.iter().fold(vec![Vec::new()], |heads, param| {
        let options: Vec<f64> = match &param.kind {
            ParamKind::Choice(words) => (0..words.len()).map(|word| word as f64).collect(),
            ParamKind::Count => {
                let counts = (0..COUNTS).map(|more| param.min.unwrap_or(1.0).ceil() + more as f64);
                counts.filter(|&count| param.accepts(count)).collect()
            }
            _ if param.may_vanish() => vec![f64::NAN, 0.0],
            _ => vec![f64::NAN],
        };
        let extended = heads
            .iter()
            .flat_map(|head| options.iter().map(|&value| [&head[..], &[value]].concat()));
        extended.take(VARIANTS).collect()
    })
}

/// Sets the values that a variant fixes.
fn with(values: &[f64], fixed: &[f64]) -> Vec<f64> {
    values
        .iter()
        .zip(fixed)
        .map(|(&value, &fixed)| if fixed.is_nan() { value } else { fixed })
        .collect()
}

impl Pattern {
    /// The variants of a class. One whose shape is a profile, a solid or a copy has none.
    pub fn of(class: &Rc<Class>) -> Vec<Rc<Self>> {
        let kept = class.open_trace(&class.defaults()).ok().and_then(|trace| {
            trace.derived.get_or_init(|| Box::new(Self::derive(class))).downcast_ref().cloned()
        });
        kept.unwrap_or_else(|| Self::derive(class))
    }

    fn derive(class: &Rc<Class>) -> Vec<Rc<Self>> {
        let Some(nature) =
            class.nature.filter(|_| !class.params.iter().any(|param| param.is_data()))
        else {
            return Vec::new();
        };
        let mut patterns = Vec::new();
        for fixed in variants(class) {
            // Not every combination of concrete values need make a shape.
            if let Ok(trace) = class.open_trace(&with(&class.defaults(), &fixed)) {
                patterns.extend(Self::variant(class, &trace, nature, &fixed).map(Rc::new));
            }
        }
        patterns
    }

    fn variant(class: &Rc<Class>, trace: &Trace, nature: Nature, fixed: &[f64]) -> Option<Self> {
        let build = |sample: &Vec<f64>| {
            let pose = Pose { frame: Frame::WORLD, values: with(sample, fixed) };
            trace.accepts(class, &pose.values).then(|| Feature::at(class, pose, Vec::new()).ok())?
        };
        let instances: Vec<Feature> = trace.samples.iter().filter_map(build).collect();
        let forms: Vec<Rc<Form>> = instances.iter().map(|instance| instance.form.clone()).collect();
        let sample = instances.first()?.pose.values.clone();
        let unknowns: Vec<usize> = (0..fixed.len())
            .filter(|&i| class.params[i].is_symbolic() && fixed[i].is_nan())
            .collect();
        let face = |(index, face): (usize, &crate::feature::TracedFace)| {
            let is_end =
                class.attachments.iter().any(|a| a.ends.iter().any(|end| **end == *face.name));
            let duty = match face.role {
                _ if forms[0].patches(index).next().is_none() => Duty::Absent,
                Role::Any if forms.iter().all(|form| is_hidden(form, index)) => Duty::Absent,
                role if role.is_real() => Duty::Real,
                _ if is_end => Duty::End,
                role if role.is_open() => Duty::Open,
                _ => Duty::Free,
            };
            let direction =
                |axis: usize| constant(forms.iter().map(|f| f.faces[index].locus.direction[axis]));
            PatternFace {
                name: face.name.clone(),
                equation: Tape::new(&face.equation),
                duty,
                kind: face.equation.kind,
                hollow: face.equation.hollow,
                params: unknowns
                    .iter()
                    .copied()
                    .filter(|&param| face.equation.uses(param))
                    .collect(),
                swivels: duty != Duty::Absent && (0..3).any(|axis| direction(axis).is_none()),
            }
        };
        let faces: Vec<PatternFace> = trace.faces.iter().enumerate().map(face).collect();
        let count = faces.len();
        let steers = |&param: &usize| {
            (0..count)
                .any(|face| faces[face].swivels && trace.faces[face].equation.direction.uses(param))
        };
        let steering: Vec<usize> = unknowns.iter().copied().filter(steers).collect();
        let by_angles = steering.iter().all(|&param| class.params[param].kind == ParamKind::Angle);
        let mut pattern = Self {
            sizes: unknowns
                .iter()
                .copied()
                .filter(|param| !by_angles || !steering.contains(param))
                .collect(),
            is_compact: is_compact(&forms[0], &faces),
            class: Rc::downgrade(class),
            params: class.params.clone(),
            constraints: trace.template.constraints.clone(),
            preferences: trace.template.preferences.clone(),
            nature,
            steering,
            unknowns,
            is_linear: false,
            relations: vec![OnceCell::new(); count * count],
            loci: forms
                .iter()
                .map(|form| form.faces.iter().map(|face| face.locus).collect())
                .collect(),
            symmetries: OnceCell::new(),
            forms,
            faces,
            sample,
        };
        pattern.is_linear =
            by_angles && instances.iter().all(|i| pattern.is_straight_to(&i.pose.values));

        Some(pattern)
    }

    /// Whether the faces move evenly on the line through the sample and `values`, far beyond both.
    fn is_straight_to(&self, values: &[f64]) -> bool {
        let at = |share: f64| -> Vec<f64> {
            let mut moved = self.sample.clone();
            self.sizes.iter().for_each(|&i| moved[i] += (values[i] - moved[i]) * share);
            moved
        };
        let stops = [at(0.0), at(1.0), at(-9.0)];
        self.present().all(|face| {
            let numbers = |values: &Vec<f64>| {
                let locus = self.faces[face].equation.eval(values);
                [locus.point, Vec3::new(locus.sizes[0], locus.sizes[1], 0.0)]
            };
            let [a, b, c] = stops.each_ref().map(numbers);
            (0..2).all(|i| a[i].lerp(b[i], -9.0).distance(c[i]) < tolerance::LENGTH)
        })
    }

    /// The faces that have an area.
    pub fn present(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.faces.len()).filter(|&face| self.faces[face].duty != Duty::Absent)
    }

    pub fn with_duty(&self, duty: Duty) -> impl Iterator<Item = usize> + '_ {
        (0..self.faces.len()).filter(move |&face| self.faces[face].duty == duty)
    }

    /// Whether it lies along an edge, and ends where that does.
    pub fn has_ends(&self) -> bool {
        self.with_duty(Duty::End).next().is_some()
    }

    pub fn relation(&self, first: usize, second: usize) -> &Relation {
        self.relations[first * self.faces.len() + second]
            .get_or_init(|| relation(&self.forms, first, second))
    }

    /// The sample's shape.
    pub fn sample_form(&self) -> &Form {
        &self.forms[0]
    }

    /// A face of the sample, in the class's own coordinates.
    pub fn sample_locus(&self, face: usize) -> &Locus {
        &self.loci[0][face]
    }

    pub fn locus(&self, face: usize, pose: &Pose) -> Locus {
        self.faces[face].equation.eval(&pose.values).moved(&pose.frame)
    }

    /// The sign of the triple product of three planes' normals, if all instances have the same.
    pub fn handedness(&self, [a, b, c]: [usize; 3]) -> Option<i8> {
        let sign = |loci: &Vec<Locus>| {
            handedness([a, b, c].map(|face| loci[face].direction), tolerance::LENGTH)
        };
        let first = sign(&self.loci[0]);
        self.loci.iter().all(|loci| sign(loci) == first).then_some(first)
    }

    /// Whether the values are within the class's limits.
    pub fn accepts(&self, values: &[f64]) -> bool {
        self.unknowns.iter().all(|&param| self.params[param].accepts(values[param]))
            && self.constraints.iter().all(|constraint| constraint.holds(values))
    }

    /// The instance at a pose, if that makes a shape.
    pub fn build(&self, pose: Pose) -> Option<Feature> {
        let class = self.class.upgrade().filter(|_| self.is_proper(&pose.values))?;
        let whole = |feature: &Feature| {
            self.present().all(|face| feature.form.patches(face).next().is_some())
        };
        Feature::at(&class, pose, Vec::new()).ok().filter(whole)
    }

    /// Whether the values make a shape with all this variant's faces, whatever the class's limits.
    pub fn is_proper(&self, values: &[f64]) -> bool {
        let length = |&&param: &&usize| self.params[param].kind == ParamKind::Length;
        self.unknowns
            .iter()
            .filter(length)
            .all(|&param| values[param] >= tolerance::SMALLEST_LENGTH)
    }
}

/// The sign of a triple product, or 0 if it is within `slack` of zero.
pub fn handedness([a, b, c]: [Vec3; 3], slack: f64) -> i8 {
    let product = a.cross(b).dot(c);
    i8::from(product > slack) - i8::from(product < -slack)
}
