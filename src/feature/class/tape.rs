//! Equations flattened for speed, with each common subexpression worked out once.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::equation::Equation;
use crate::feature::formula::{Binary, Expr, Node, Unary};
use crate::feature::locus::{Locus, LocusKind};
use crate::geometry::Vec3;

/// An operation on the results of earlier ones.
#[derive(Clone, Copy)]
enum Step {
    Number(f64),
    Variable(usize),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

/// Gives what [`Equation::eval`] does.
pub struct Tape {
    steps: Vec<Step>,
    /// The steps that give the point, the direction and the sizes.
    results: [usize; 8],
    kind: LocusKind,
    hollow: bool,
}

impl Tape {
    pub fn new(equation: &Equation) -> Self {
        let Equation { kind, hollow, .. } = *equation;
        let mut tape = Self { steps: Vec::new(), results: [0; 8], kind, hollow };
        let mut known = FxHashMap::with_capacity_and_hasher(48, Default::default());
        let terms = equation.point.0.iter().chain(&equation.direction.0).chain(&equation.sizes);
        for (number, term) in terms.enumerate() {
            tape.results[number] = tape.record(term, &mut known);
        }
        tape
    }

    fn record(&mut self, expr: &Expr, known: &mut FxHashMap<[u64; 4], usize>) -> usize {
        // A part that several expressions share is walked once.
        if expr.size() <= 3 || Rc::strong_count(&expr.node) == 1 {
            return self.record_node(expr, known);
        }
        let address = [4, Rc::as_ptr(&expr.node) as u64, 0, 0];
        known.get(&address).copied().unwrap_or_else(|| {
            let step = self.record_node(expr, known);
            known.insert(address, step);
            step
        })
    }

    fn record_node(&mut self, expr: &Expr, known: &mut FxHashMap<[u64; 4], usize>) -> usize {
        let step = match &*expr.node {
            Node::Number(value) => Step::Number(*value),
            Node::Variable(_, index) => Step::Variable(*index),
            Node::Unary(op, x) => Step::Unary(*op, self.record(x, known)),
            Node::Binary(op, a, b) => {
                Step::Binary(*op, self.record(a, known), self.record(b, known))
            }
        };
        let key = match step {
            Step::Number(value) => [0, value.to_bits(), 0, 0],
            Step::Variable(index) => [1, index as u64, 0, 0],
            Step::Unary(op, x) => [2, op as u64, x as u64, 0],
            Step::Binary(op, a, b) => [3, op as u64, a as u64, b as u64],
        };
        *known.entry(key).or_insert_with(|| {
            self.steps.push(step);
            self.steps.len() - 1
        })
    }

    /// The values of the equation's terms, in their order.
    pub fn terms(&self, values: &[f64]) -> [f64; 8] {
        let mut room: SmallVec<[f64; 96]> = SmallVec::from_elem(0.0, self.steps.len());
        let done = &mut room[..];
        for (index, step) in self.steps.iter().enumerate() {
            done[index] = match *step {
                Step::Number(value) => value,
                Step::Variable(index) => values.get(index).copied().unwrap_or(f64::NAN),
                Step::Unary(op, x) => op.apply(done[x]),
                Step::Binary(op, a, b) => op.apply(done[a], done[b]),
            };
        }
        self.results.map(|step| done[step])
    }

    pub fn eval(&self, values: &[f64]) -> Locus {
        let [x, y, z, i, j, k, first, second] = self.terms(values);
        let point = Vec3::new(x, y, z);
        let direction = Vec3::new(i, j, k);
        Locus { kind: self.kind, point, direction, sizes: [first, second], hollow: self.hollow }
    }
}
