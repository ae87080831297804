//! The parameters that a class declares.

use serde::{Deserialize, Serialize};

use crate::feature::violation::{Kind, Violation, length_limit, number};
use crate::geometry::tolerance::{LARGEST_LENGTH, LENGTH, SMALLEST_LENGTH};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ParamKind {
    /// Positive, or also zero if `min` is zero.
    Length,
    Angle,
    Number,
    /// A distance from a face of another feature to this feature's centre.
    Position,
    /// An angle by which placement turns the whole shape.
    Turn,
    /// A whole number. It is concrete while the class is traced, as are all the kinds below.
    Count,
    /// One of some words; its value is the word's index.
    Choice(Vec<String>),
    /// True or false, as 1 or 0.
    Boolean,
    Profile,
    /// The solid of another product.
    Solid,
    /// Another feature of the same view.
    Feature,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Param {
    pub name: String,
    pub kind: ParamKind,
    pub default: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    /// Whether the attachments decide it, as two faces do the depth of a hole between them.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub derived: bool,
    /// Whether it has no value, which is kept as 0, until it is given. A class is traced again for
    /// each set of such parameters that have values.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub optional: bool,
    /// Of an optional parameter, a value that makes a valid shape with the others' defaults.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub typical: f64,
    /// Whether placement keeps it long enough to reach past all the material before the feature.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub reaches: bool,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub about: String,
}

fn is_zero(value: &f64) -> bool {
    *value == 0.0
}

impl Param {
    /// The largest count. A pattern's copies are limited to this too.
    pub const LARGEST_COUNT: f64 = 100_000.0;

    pub fn new(name: &str, kind: ParamKind, default: f64) -> Self {
        let about = String::new();
        let name = name.into();
        Self {
            name,
            kind,
            default,
            min: None,
            max: None,
            derived: false,
            optional: false,
            typical: 0.0,
            reaches: false,
            about,
        }
    }

    /// Whether it is symbolic in the trace, so that faces' equations can depend on it.
    pub fn is_symbolic(&self) -> bool {
        matches!(self.kind, ParamKind::Length | ParamKind::Angle | ParamKind::Number)
            && !self.optional
    }

    /// The same in the trace for an instance in which it has this value.
    pub fn varies(&self, value: f64) -> bool {
        self.is_symbolic() || (self.optional && value != 0.0)
    }

    /// Whether it takes any real number, and so a formula, a handle or a solver can drive it.
    pub fn is_real(&self) -> bool {
        self.is_symbolic() || self.is_placing() || self.optional
    }

    /// Whether it only places the shape, and so is not given to the shape function.
    pub fn is_placing(&self) -> bool {
        matches!(self.kind, ParamKind::Position | ParamKind::Turn)
    }

    /// Whether its value is a profile, a solid or a feature.
    pub fn is_data(&self) -> bool {
        matches!(self.kind, ParamKind::Profile | ParamKind::Solid | ParamKind::Feature)
    }

    /// Whether it is a length that may be zero, taking some faces with it.
    pub fn may_vanish(&self) -> bool {
        self.kind == ParamKind::Length && self.min == Some(0.0) && !self.optional
    }

    pub fn accepts(&self, value: f64) -> bool {
        self.fault(value).is_none()
    }

    /// The rule that a value breaks, in words that follow the value.
    pub fn fault(&self, value: f64) -> Option<(Kind, String)> {
        let vanished = self.may_vanish() && value == 0.0;
        let length = self.kind == ParamKind::Length;
        let count = self.kind == ParamKind::Count;
        let rule = match (self.min, self.max) {
            _ if self.optional && value == 0.0 => return None,
            _ if !value.is_finite() => "must be a finite number".into(),
            _ if length && value <= 0.0 && !vanished => "must be positive".into(),
            _ if length && value < SMALLEST_LENGTH && !vanished => {
                format!("must be at least {SMALLEST_LENGTH} mm, the limit for a length")
            }
            _ if self.kind == ParamKind::Boolean && value != 0.0 && value != 1.0 => {
                "must be true or false".into()
            }
            _ if count && (value.fract() != 0.0 || value < 0.0) => "must be a whole number".into(),
            _ if count && value > Self::LARGEST_COUNT => {
                format!("must be at most {}, the limit for a count", Self::LARGEST_COUNT)
            }
            _ if value.abs() > LARGEST_LENGTH && (length || self.kind == ParamKind::Position) => {
                format!("must be within {}", length_limit())
            }
            _ if value.abs() > LARGEST_LENGTH => {
                format!("must be within {LARGEST_LENGTH}, the limit for any parameter")
            }
            (Some(min), _) if value < min - LENGTH => {
                return Some((Kind::Dimension, format!("must be at least {}", number(min))));
            }
            (_, Some(max)) if value > max + LENGTH => {
                return Some((Kind::Dimension, format!("must be at most {}", number(max))));
            }
            _ => return None,
        };
        Some((Kind::Parameter, rule))
    }

    /// Checks a value of this parameter in the named feature.
    pub fn check(&self, feature: &str, value: f64) -> Result<(), Box<Violation>> {
        let Some((kind, rule)) = self.fault(value) else { return Ok(()) };
        let message = format!("{feature}.{} = {} {rule}", self.name, number(value));
        let example = format!("write, for example, {} = {}", self.name, number(self.default));
        Err(Box::new(
            Violation::new(kind, message).of(feature).parameter(&self.name).advise(example),
        ))
    }

    /// A plausible value, by a number between 0 and 1; concrete parameters keep `current`.
    pub fn sample(&self, current: f64, share: f64) -> f64 {
        let usual = if self.optional { self.typical } else { self.default };
        let (low, high) = match self.kind {
            _ if self.optional && current == 0.0 => return 0.0,
            ParamKind::Length if usual == 0.0 => (0.3, 2.0),
            ParamKind::Length => (usual * 0.6, usual * 1.6),
            ParamKind::Angle => (usual - 12.0, usual + 12.0),
            ParamKind::Number => {
                let spread = (self.default.abs() * 0.4).max(0.5);
                (self.default - spread, self.default + spread)
            }
            _ => return current,
        };
        let low = low.max(self.min.unwrap_or(low));
        let high = high.min(self.max.unwrap_or(high));
        if low <= high { low + (high - low) * share } else { usual }
    }
}
