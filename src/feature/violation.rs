//! Why an edit is refused.

use std::fmt;

use crate::ordering::Orderable;
use serde::{Deserialize, Serialize};

/// The kinds of violation, the most fundamental first: a refusal takes the kind of its first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// A Lua function that the edit called failed, or is not loaded.
    Script,
    Permission,
    Parameter,
    Reference,
    Dimension,
    Constraint,
    /// The kernel could not evaluate the geometry.
    Geometry,
    Disconnection,
    Closure,
    Absorption,
    Transmutation,
    Boundary,
    Splitting,
    BoundaryClearance,
    VolumeClearance,
    Geometric,
    /// A rule that a class's author wrote.
    Rule,
    Blocked,
    Conflict,
    /// Another view would lose a formula, a copy from a pattern or an attachment.
    Loss,
}

impl Kind {
    /// The interactions that a class can forbid.
    pub const INTERACTIONS: [Kind; 9] = [
        Self::Boundary,
        Self::Splitting,
        Self::Disconnection,
        Self::Closure,
        Self::Absorption,
        Self::Transmutation,
        Self::BoundaryClearance,
        Self::VolumeClearance,
        Self::Geometric,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Script => "script",
            Self::Permission => "permission",
            Self::Parameter => "parameter",
            Self::Reference => "reference",
            Self::Dimension => "dimension",
            Self::Constraint => "constraint",
            Self::Geometry => "geometry",
            Self::Disconnection => "disconnection",
            Self::Closure => "closure",
            Self::Absorption => "absorption",
            Self::Transmutation => "transmutation",
            Self::Boundary => "boundary",
            Self::Splitting => "splitting",
            Self::BoundaryClearance => "boundary_clearance",
            Self::VolumeClearance => "volume_clearance",
            Self::Geometric => "geometric",
            Self::Rule => "rule",
            Self::Blocked => "blocked",
            Self::Conflict => "conflict",
            Self::Loss => "loss",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Violation {
    pub kind: Kind,
    pub message: String,
    /// The feature that suffers.
    pub feature: Option<String>,
    /// The feature whose edit did it.
    pub cause: Option<String>,
    pub parameter: Option<String>,
    pub face: Option<String>,
    /// The face of another feature that `face` has gone through, as `feature.face`.
    pub obstacle: Option<String>,
    /// A few words after the kind, such as "pocket to passage".
    pub detail: Option<String>,
    /// What to do about it.
    pub advice: Option<String>,
}

impl Violation {
    pub fn new(kind: Kind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
            feature: None,
            cause: None,
            parameter: None,
            face: None,
            obstacle: None,
            detail: None,
            advice: None,
        }
    }

    pub fn of(self, feature: &str) -> Self {
        Self { feature: Some(feature.into()), ..self }
    }

    pub fn parameter(self, name: &str) -> Self {
        Self { parameter: Some(name.into()), ..self }
    }

    pub fn face(self, name: &str) -> Self {
        Self { face: Some(name.into()), ..self }
    }

    pub fn advise(self, advice: impl Into<String>) -> Self {
        Self { advice: Some(advice.into()), ..self }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.detail, self.kind) {
            (_, Kind::Script) => write!(f, "{}", self.message)?,
            (Some(detail), kind) => write!(f, "{} ({}: {detail})", self.message, kind.name())?,
            (None, kind) => write!(f, "{} ({})", self.message, kind.name())?,
        }
        self.advice.iter().flat_map(|text| text.lines()).try_for_each(|l| write!(f, "\n  {l}"))
    }
}

/// A refused edit: one or more violations, the most fundamental first.
#[derive(Clone, Debug, PartialEq)]
pub struct Refusal(Vec<Violation>);

impl Refusal {
    /// A refusal, unless there is nothing wrong.
    pub fn check(mut violations: Vec<Violation>) -> Result<(), Refusal> {
        violations.order_by_key(|violation| violation.kind);
        if violations.is_empty() { Ok(()) } else { Err(Self(violations)) }
    }

    pub fn new(kind: Kind, message: impl Into<String>) -> Self {
        Violation::new(kind, message).into()
    }

    pub fn first(&self) -> &Violation {
        &self.0[0]
    }

    pub fn violations(&self) -> &[Violation] {
        &self.0
    }

    /// The refusal with each of its violations reworded.
    pub fn map(mut self, reword: impl FnMut(&mut Violation)) -> Self {
        self.0.iter_mut().for_each(reword);
        self
    }

    /// Names `feature` in the violations that name none.
    pub fn of(mut self, feature: &str) -> Self {
        for violation in &mut self.0 {
            violation.feature.get_or_insert_with(|| feature.into());
        }
        self
    }
}

impl From<Violation> for Refusal {
    fn from(violation: Violation) -> Self {
        Self(vec![violation])
    }
}

impl From<crate::cells::CellError> for Refusal {
    fn from(error: crate::cells::CellError) -> Self {
        match error {
            crate::cells::CellError::Interrupted(reason) => reason.into(),
            _ => Self::new(Kind::Geometry, error.to_string()),
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 12;
        let lines: Vec<_> = self.0.iter().take(SHOWN).map(Violation::to_string).collect();
        write!(f, "{}", lines.join("\n"))?;
        match self.0.len().saturating_sub(SHOWN) {
            0 => Ok(()),
            more => write!(f, "\nand {more} more, listed in the error's violations"),
        }
    }
}

/// Advice for a name that is not among `known`: the nearest of them, or else the list.
pub fn suggest<S: AsRef<str>>(name: &str, known: impl IntoIterator<Item = S>) -> String {
    suggest_among(name, known.into_iter().map(|name| name.as_ref().to_owned()).collect())
}

fn suggest_among(name: &str, known: Vec<String>) -> String {
    const LISTED: usize = 24;
    let lower = name.to_lowercase();
    let likeness = |other: &String| {
        let part =
            lower.len() > 2 && other.len() > 2 && (other.contains(&lower) || lower.contains(other));
        strsim::normalized_damerau_levenshtein(&lower, other).max(if part { 0.55 } else { 0.0 })
    };
    let nearest = known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    // A word that several names share, such as `hole`, is no misspelling of one of them.
    let kin: Vec<_> =
        known.iter().filter(|other| other.split('_').any(|word| word == lower)).collect();
    match nearest {
        _ if (2..=LISTED).contains(&kin.len()) && !known.contains(&lower) => {
            format!("choose from {}", Vec::from_iter(kin.iter().map(|name| &name[..])).join(", "))
        }
        Some(nearest) if likeness(nearest) >= 0.5 => format!("did you mean '{nearest}'?"),
        Some(_) if known.len() > LISTED => {
            format!("choose from {}, ...", known[..LISTED].join(", "))
        }
        Some(_) => format!("choose from {}", known.join(", ")),
        None => "there are none".into(),
    }
}

/// A number as people write it: at most six decimals, and no trailing zeros.
pub fn number(value: f64) -> String {
    if value != 0.0 && !(1e-4..1e12).contains(&value.abs()) && value.abs() > 1e-9 {
        return format!("{value:e}");
    }
    let text = format!("{value:.6}");
    match if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text }
    {
        "-0" => "0".into(),
        trimmed => trimmed.into(),
    }
}

/// The longest length and the largest coordinate, as messages name it.
pub fn length_limit() -> String {
    let limit = crate::geometry::tolerance::LARGEST_LENGTH;
    format!("the limit of {} km ({} mm)", number(limit / 1e6), number(limit))
}

impl From<crate::interrupt::Interrupted> for Refusal {
    fn from(reason: crate::interrupt::Interrupted) -> Self {
        Self::new(Kind::Script, reason.to_string())
    }
}
