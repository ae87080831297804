//! Change requests: a view that may not make an edit asks one that may.

use serde::{Deserialize, Serialize};

use super::edit::Edit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Pending,
    Accepted,
    Rejected,
}

#[derive(Clone)]
pub struct Request {
    /// The view that filed it, and in which the edit is made.
    pub view: String,
    /// Present while it is pending.
    pub edit: Option<Edit>,
    /// The edit in words, which outlast the features that it names.
    pub summary: String,
    pub reason: String,
    pub verdict: Verdict,
    /// The view that decided, and what it said.
    pub answer: Option<(String, String)>,
}
