//! A class traced for one choice of its concrete parameters.

use std::any::Any;
use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::declaration::{Declaration, Role};
use super::equation::Equation;
use super::param::Param;
use super::tape::Tape;
use super::template::{Template, TracedPart};
use crate::cells::Operation;
use crate::feature::formula::Expr;
use crate::feature::locus::LocusKind;
use crate::feature::rounding::tidy;
use crate::feature::violation::{Kind, Refusal, Violation};
use crate::geometry::tolerance;

pub struct TracedFace {
    pub name: Rc<str>,
    pub role: Role,
    /// Oriented outwards from the feature's own shape, whatever its nature.
    pub equation: Equation,
}

/// A template with its face data table.
pub struct Trace {
    pub template: Template,
    /// The template's pieces at the values that it was traced for, if those make a difference.
    drafted: Option<Vec<TracedPart>>,
    pub faces: Vec<TracedFace>,
    /// For each side of a profile that has a name of its own: its `side_N`, and that name.
    pub aliases: Vec<(Rc<str>, Rc<str>)>,
    /// For each piece, the number in `faces` of each of its solid's faces.
    pub numbers: Vec<Vec<u32>>,
    /// Valid values of the parameters, in general position.
    pub samples: Vec<Vec<f64>>,
    /// Where recognition keeps what it derives from the trace.
    pub derived: OnceCell<Box<dyn Any>>,
}

const SAMPLES: usize = 8;

/// Values spread round the defaults that satisfy the constraints.
fn samples(params: &[Param], template: &Template, values: &[f64]) -> Vec<Vec<f64>> {
    // Multiples of the roots of primes are evenly spread, and never in step with each other.
    const PRIMES: [f64; 12] = [2., 3., 5., 7., 11., 13., 17., 19., 23., 29., 31., 37.];
    let draw = |round: usize| -> Vec<f64> {
        let share = |i: usize| ((round + 100 * (i / 12)) as f64 * PRIMES[i % 12].sqrt()).fract();
        params.iter().enumerate().map(|(i, param)| param.sample(values[i], share(i))).collect()
    };
    let valid = |values: &Vec<f64>| template.constraints.iter().all(|c| c.holds(values));
    (1..4000).map(draw).filter(valid).take(SAMPLES).collect()
}

/// Makes each term a plain linear one, if it is such at every sample. Normals then come out as
/// constants, which stay defined when a side shrinks to nothing.
fn straighten(equation: &mut Equation, params: &[Param], samples: &[Vec<f64>]) {
    const STEP: f64 = 0.125;
    if samples.len() < SAMPLES || equation.terms().all(|expr| expr.size() == 1) {
        return;
    }
    let tape = Tape::new(equation);
    let base = &samples[0];
    let found: Vec<_> = samples.iter().map(|sample| tape.terms(sample)).collect();
    let nudge = |i: usize| {
        let mut values = base.clone();
        values[i] += STEP;
        samples.iter().any(|sample| sample[i] != base[i]).then(|| tape.terms(&values))
    };
    let used = (0..params.len()).filter(|&i| equation.uses(i));
    let nudged: Vec<_> = used.map(|i| (i, nudge(i))).collect();
    let linear = |term: usize, expr: &Expr| {
        let mut linear = Expr::from(0.0);
        let at_base = found[0][term];
        for (i, moved) in nudged.iter().filter(|(i, _)| expr.uses(*i)) {
            let slope = tidy(((*moved)?[term] - at_base) / STEP);
            linear = linear + Expr::from(slope) * Expr::variable(&params[*i].name, *i);
        }
        let linear = linear.clone() + tidy(at_base - linear.eval(base));
        let mut pairs = samples.iter().zip(&found);
        pairs.all(|(at, found)| (linear.eval(at) - found[term]).abs() < 1e-11).then_some(linear)
    };
    for (term, expr) in equation.terms().enumerate() {
        if expr.size() > 1
            && !expr.is_piecewise()
            && let Some(linear) = linear(term, expr)
        {
            *expr = linear;
        }
    }
}

fn simplify(equation: &mut Equation, params: &[Param], samples: &[Vec<f64>]) {
    straighten(equation, params, samples);
    // With the foot of the normal as its point, a plane depends only on what really moves it.
    if equation.kind == LocusKind::Plane && equation.direction.0.iter().all(|e| e.size() == 1) {
        equation.point = equation.direction.times(&equation.point.dot(&equation.direction));
        straighten(equation, params, samples);
    }
}

/// Whether two faces lie on one surface, and face one way, at all the samples.
fn coincide(a: &Equation, b: &Equation, samples: &[Vec<f64>]) -> bool {
    samples.iter().all(|values| a.eval(values).meets(&b.eval(values)))
}

/// Gives an attached name to the outermost of the parallel planes that were written with it: the
/// `bottom` of a counterbored hole is that of the hole, whichever solid comes first. A face through
/// the origin keeps its name. `namesakes` pairs a name's first face with each later one.
fn attach_outermost(
    class: &Declaration,
    faces: &mut [TracedFace],
    namesakes: &[[usize; 2]],
    samples: &[Vec<f64>],
) {
    let mut holders: FxHashMap<usize, usize> = FxHashMap::default();
    for &[first, later] in namesakes {
        let holder = holders.entry(first).or_insert(first);
        let is_beyond = |values: &Vec<f64>| {
            let [own, other] = [*holder, later].map(|face| faces[face].equation.eval(values));
            own.is_plane()
                && own.direction.distance(other.direction) < tolerance::SOLVED
                && own.offset().abs() > tolerance::SOLVED
                && other.is_plane()
                && other.offset() > own.offset()
        };
        if class.attaches(&faces[*holder].name)
            && samples.iter().all(is_beyond)
            && let Ok([own, other]) = faces.get_disjoint_mut([*holder, later])
        {
            std::mem::swap(&mut own.name, &mut other.name);
            std::mem::swap(&mut own.role, &mut other.role);
            *holder = later;
        }
    }
}

/// Gives a face with no declared role that of an open face which it is flush with. The tops of two
/// joined solids are one opening, whatever they are called.
fn open_flush_faces(class: &Declaration, faces: &mut [TracedFace], samples: &[Vec<f64>]) {
    let open = Vec::from_iter((0..faces.len()).filter(|&face| faces[face].role.is_open()));
    for face in 0..faces.len() {
        let own = &faces[face];
        if !own.role.is_open()
            && class.declared_role(&own.name).is_none()
            && let Some(&flush) =
                open.iter().find(|&&other| coincide(&own.equation, &faces[other].equation, samples))
        {
            faces[face].role = faces[flush].role;
        }
    }
}

impl Trace {
    pub fn new(
        class: &Declaration,
        template: Template,
        values: &[f64],
        aliases: Vec<(Rc<str>, Rc<str>)>,
    ) -> Result<Self, Refusal> {
        let samples = samples(&class.params, &template, values);
        if samples.is_empty() {
            let message =
                format!("class {}: no values near its defaults meet its constraints", class.name);
            let advice = "give its parameters defaults that make a valid shape";
            return Err(Violation::new(Kind::Dimension, message).advise(advice).into());
        }
        let mut faces: Vec<TracedFace> = Vec::new();
        let mut known: FxHashMap<String, u32> = FxHashMap::default();
        let mut numbers: Vec<Vec<u32>> = Vec::new();
        let mut namesakes = Vec::new();
        let drafted = template.has_draft().then(|| template.pieces_at(values));
        for piece in drafted.as_ref().unwrap_or(&template.pieces) {
            let is_mirrored = piece.axes.eval(values).is_mirrored();
            let of_earlier_pieces = faces.len();
            let mut number = |(written, equation): (String, Equation)| {
                // A class knows the sides of a profile only by their numbers.
                let alias = aliases.iter().find(|alias| *alias.1 == *written);
                let mut role = class.role(alias.map_or(&written, |alias| &alias.0));
                let mut equation = equation.moved(&piece.axes);
                if piece.operation == Operation::Cut {
                    equation = equation.flipped();
                }

                // One name is one surface, so a face gets another if an earlier piece has its name.
                let is_taken = |name: &String| {
                    let first = known.get(name).map(|&first| first as usize);
                    first.filter(|&first| first < of_earlier_pieces).is_some_and(|first| {
                        let first = &faces[first].equation;
                        !coincide(&equation, first, &samples)
                            && (is_mirrored
                                || !coincide(&equation.clone().flipped(), first, &samples))
                    })
                };
                let mirrored = is_mirrored.then(|| format!("{written}_mirrored"));
                let numbered = (2..).map(|number| format!("{written}_{number}"));
                let mut names = [written.clone()].into_iter().chain(mirrored).chain(numbered);
                let name = names.find(|name| !is_taken(name)).unwrap_or_default();
                // The `top` of a second box may be a second opening, or a ceiling.
                if name != written && !is_mirrored && role.is_open() {
                    role = class.declared_role(&name).unwrap_or(Role::Any);
                }

                if name != written
                    && piece.operation == Operation::Add
                    && !known.contains_key(&name)
                {
                    namesakes.push([known[&written] as usize, faces.len()]);
                }

                *known.entry(name).or_insert_with_key(|name| {
                    simplify(&mut equation, &class.params, &samples);
                    faces.push(TracedFace { name: name[..].into(), role, equation });
                    faces.len() as u32 - 1
                })
            };
            let equations = piece.solid.equations(&samples).into_iter();
            numbers.push(equations.map(|face| face.map_or(0, &mut number)).collect());
        }
        if numbers.len() > 1 {
            attach_outermost(class, &mut faces, &namesakes, &samples);
            open_flush_faces(class, &mut faces, &samples);
        }
        Ok(Self { template, drafted, faces, aliases, numbers, samples, derived: OnceCell::new() })
    }

    /// The solids of which an instance is built.
    pub fn pieces(&self) -> &[TracedPart] {
        self.drafted.as_ref().unwrap_or(&self.template.pieces)
    }

    pub fn face(&self, name: &str) -> Option<usize> {
        let alias = self.aliases.iter().find(|alias| *alias.0 == *name);
        let name = alias.map_or(name, |alias| &alias.1);
        self.faces.iter().position(|face| *face.name == *name)
    }

    pub fn reference(&self, name: &str) -> Option<&Equation> {
        self.template.references.iter().find(|(known, _)| known == name).map(|(_, found)| found)
    }

    /// The equation of a face or a reference element.
    pub fn element(&self, name: &str) -> Option<&Equation> {
        self.face(name).map(|face| &self.faces[face].equation).or_else(|| self.reference(name))
    }

    /// Whether the values are in range and satisfy the class's constraints.
    pub fn accepts(&self, class: &Declaration, values: &[f64]) -> bool {
        class.params.iter().zip(values).all(|(param, &value)| param.accepts(value))
            && self.template.constraints.iter().all(|constraint| constraint.holds(values))
    }
}
