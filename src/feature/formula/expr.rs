//! Arithmetic over named variables: what tracing a class leaves, and what a formula is.

use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::rc::Rc;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use crate::geometry::Vec3;

/// Functions of one number. Angles are degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary {
    Neg,
    Abs,
    Sqrt,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Floor,
    Ceil,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Min,
    Max,
    Atan2,
}

/// A sine that is exact at right angles, so that a quarter turn leaves planes on their axes.
fn sine(degrees: f64) -> f64 {
    match degrees.rem_euclid(360.0) {
        0.0 | 180.0 => 0.0,
        reduced => reduced.to_radians().sin(),
    }
}

impl Unary {
    pub const NAMED: [(&'static str, Unary); 10] = [
        ("abs", Self::Abs),
        ("sqrt", Self::Sqrt),
        ("sin", Self::Sin),
        ("cos", Self::Cos),
        ("tan", Self::Tan),
        ("asin", Self::Asin),
        ("acos", Self::Acos),
        ("atan", Self::Atan),
        ("floor", Self::Floor),
        ("ceil", Self::Ceil),
    ];

    pub fn apply(self, x: f64) -> f64 {
        match self {
            Self::Neg => -x,
            Self::Abs => x.abs(),
            Self::Sqrt => x.sqrt(),
            Self::Sin => sine(x),
            Self::Cos => sine(x + 90.0),
            Self::Tan => sine(x) / sine(x + 90.0),
            Self::Asin => x.asin().to_degrees(),
            Self::Acos => x.acos().to_degrees(),
            Self::Atan => x.atan().to_degrees(),
            Self::Floor => x.floor(),
            Self::Ceil => x.ceil(),
        }
    }
}

impl Binary {
    pub const NAMED: [(&'static str, Binary); 3] =
        [("min", Self::Min), ("max", Self::Max), ("atan2", Self::Atan2)];

    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Pow => a.powf(b),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Atan2 => a.atan2(b).to_degrees(),
        }
    }
}

#[derive(Debug, PartialEq)]
pub enum Node {
    Number(f64),
    /// A name, and where its value stands among those that the expression is evaluated with.
    Variable(Rc<str>, usize),
    Unary(Unary, Expr),
    Binary(Binary, Expr, Expr),
}

/// An immutable expression. It is saved as the text that it prints as.
#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub node: Rc<Node>,
    size: u32,
    /// A bit for each variable that it may use, and [`PIECEWISE`]. Shared parts make walks long.
    marks: u32,
}

const PIECEWISE: u32 = 1 << 31;

/// The variables from this one on share a bit.
const CROWDED: usize = 30;

fn mark(variable: usize) -> u32 {
    1 << variable.min(CROWDED)
}

impl From<f64> for Expr {
    fn from(value: f64) -> Self {
        Self { node: Rc::new(Node::Number(value + 0.0)), size: 1, marks: 0 }
    }
}

impl Expr {
    /// The most operations that users' expressions may have; evaluation recurses through them.
    pub const LARGEST: u32 = 4000;

    pub fn variable(name: &str, index: usize) -> Self {
        Self { node: Rc::new(Node::Variable(name.into(), index)), size: 1, marks: mark(index) }
    }

    /// How many operations the expression has when it is written out.
    pub fn size(&self) -> u32 {
        self.size
    }

    pub fn constant(&self) -> Option<f64> {
        if let Node::Number(value) = *self.node { Some(value) } else { None }
    }

    pub fn unary(&self, op: Unary) -> Self {
        match (&*self.node, op) {
            (Node::Number(value), _) => op.apply(*value).into(),
            (Node::Unary(Unary::Neg, inner), Unary::Neg) => inner.clone(),
            _ => Self {
                node: Rc::new(Node::Unary(op, self.clone())),
                size: self.size.saturating_add(1),
                marks: self.marks
                    | if matches!(op, Unary::Abs | Unary::Floor | Unary::Ceil) {
                        PIECEWISE
                    } else {
                        0
                    },
            },
        }
    }

    pub fn binary(&self, op: Binary, other: &Self) -> Self {
        use Binary::{Add, Div, Mul, Pow, Sub};
        match (self.constant(), op, other.constant()) {
            (Some(a), _, Some(b)) => op.apply(a, b).into(),
            (Some(0.0), Mul | Div, _) | (_, Mul, Some(0.0)) => 0.0.into(),
            (Some(0.0), Add, _) | (Some(1.0), Mul, _) => other.clone(),
            (_, Add | Sub, Some(0.0)) | (_, Mul | Div | Pow, Some(1.0)) => self.clone(),
            (Some(0.0), Sub, _) | (Some(-1.0), Mul, _) => -other,
            (_, Mul, Some(-1.0)) => -self,
            (_, Sub, _) if self == other => 0.0.into(),
            _ => Self {
                node: Rc::new(Node::Binary(op, self.clone(), other.clone())),
                size: self.size.saturating_add(other.size).saturating_add(1),
                marks: self.marks
                    | other.marks
                    | if matches!(op, Binary::Min | Binary::Max) { PIECEWISE } else { 0 },
            },
        }
    }

    pub fn eval(&self, values: &[f64]) -> f64 {
        match &*self.node {
            Node::Number(value) => *value,
            Node::Variable(_, index) => values.get(*index).copied().unwrap_or(f64::NAN),
            Node::Unary(op, x) => op.apply(x.eval(values)),
            Node::Binary(op, a, b) => op.apply(a.eval(values), b.eval(values)),
        }
    }

    pub fn uses(&self, index: usize) -> bool {
        match &*self.node {
            _ if self.marks & mark(index) == 0 => false,
            _ if index < CROWDED => true,
            Node::Number(_) => false,
            Node::Variable(_, own) => *own == index,
            Node::Unary(_, x) => x.uses(index),
            Node::Binary(_, a, b) => a.uses(index) || b.uses(index),
        }
    }

    /// Whether the expression has kinks or steps, which sampling could miss.
    pub fn is_piecewise(&self) -> bool {
        self.marks & PIECEWISE != 0
    }

    /// The expression with each variable, given by name and index, replaced.
    pub fn substitute<E>(
        &self,
        with: &mut impl FnMut(&str, usize) -> Result<Expr, E>,
    ) -> Result<Expr, E> {
        Ok(match &*self.node {
            Node::Number(_) => self.clone(),
            Node::Variable(name, index) => with(name, *index)?,
            Node::Unary(op, x) => x.substitute(with)?.unary(*op),
            Node::Binary(op, a, b) => a.substitute(with)?.binary(*op, &b.substitute(with)?),
        })
    }

    /// Writes the expression, in brackets if it binds less tightly than `least`.
    fn write(&self, f: &mut fmt::Formatter<'_>, least: u8) -> fmt::Result {
        let (level, sign) = match &*self.node {
            Node::Binary(Binary::Add, ..) => (1, " + "),
            Node::Binary(Binary::Sub, ..) => (1, " - "),
            Node::Binary(Binary::Mul, ..) => (2, " * "),
            Node::Binary(Binary::Div, ..) => (2, " / "),
            Node::Binary(Binary::Pow, ..) => (4, " ^ "),
            Node::Unary(Unary::Neg, _) => (3, ""),
            Node::Number(value) if *value < 0.0 => (3, ""),
            _ => (5, ""),
        };
        if level < least {
            return write!(f, "({self})");
        }
        match &*self.node {
            Node::Number(value) => write!(f, "{value}"),
            Node::Variable(name, _) => f.write_str(name),
            Node::Unary(op, x) => match Unary::NAMED.iter().find(|named| named.1 == *op) {
                Some((name, _)) => write!(f, "{name}({x})"),
                None => f.write_str("-").and_then(|()| x.write(f, 4)),
            },
            Node::Binary(op, a, b) => match Binary::NAMED.iter().find(|named| named.1 == *op) {
                Some((name, _)) => write!(f, "{name}({a}, {b})"),
                None => {
                    a.write(f, if level == 4 { 5 } else { level })?;
                    f.write_str(sign)?;
                    b.write(f, level + 1)
                }
            },
        }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, 0)
    }
}

macro_rules! operator {
    ($($op:ident $method:ident),*) => {$(
        impl $op<&Expr> for &Expr {
            type Output = Expr;
            fn $method(self, other: &Expr) -> Expr {
                self.binary(Binary::$op, other)
            }
        }
        impl $op<Expr> for Expr {
            type Output = Expr;
            fn $method(self, other: Expr) -> Expr {
                self.binary(Binary::$op, &other)
            }
        }
        impl $op<f64> for Expr {
            type Output = Expr;
            fn $method(self, other: f64) -> Expr {
                self.binary(Binary::$op, &other.into())
            }
        }
    )*};
}

operator!(Add add, Sub sub, Mul mul, Div div);

impl Neg for &Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        self.unary(Unary::Neg)
    }
}

impl Serialize for Expr {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// The variables of a loaded expression have names only, until [`Expr::substitute`] binds them.
impl<'de> Deserialize<'de> for Expr {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        super::parse::parse(&String::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}

/// A point or a vector whose coordinates are expressions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Triple(pub [Expr; 3]);

impl From<Vec3> for Triple {
    fn from(vector: Vec3) -> Self {
        Self(vector.to_array().map(Expr::from))
    }
}

impl Triple {
    pub fn eval(&self, values: &[f64]) -> Vec3 {
        let [x, y, z] = &self.0;
        Vec3::new(x.eval(values), y.eval(values), z.eval(values))
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|i| &self.0[i] + &other.0[i]))
    }

    pub fn times(&self, factor: &Expr) -> Self {
        Self(std::array::from_fn(|i| &self.0[i] * factor))
    }

    pub fn dot(&self, other: &Self) -> Expr {
        (0..3).fold(0.0.into(), |sum, i| sum + &self.0[i] * &other.0[i])
    }

    pub fn length(&self) -> Expr {
        self.dot(self).unary(Unary::Sqrt)
    }

    pub fn unit(&self) -> Self {
        let length = self.length();
        Self(std::array::from_fn(|i| &self.0[i] / &length))
    }

    pub fn uses(&self, index: usize) -> bool {
        self.0.iter().any(|expr| expr.uses(index))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variables_that_share_a_bit_are_told_apart() {
        let sum = Expr::variable("a", 2) + Expr::variable("b", 40).unary(Unary::Sqrt);
        assert_eq!(Vec::from_iter((0..64).filter(|&index| sum.uses(index))), [2, 40]);
        assert!(!sum.is_piecewise() && (sum.unary(Unary::Abs) * 2.0).is_piecewise());
    }
}
