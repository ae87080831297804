//! Formats 1 and 2. Features, faces and parameters are referred to by their names.
//!
//! Format 2 adds blends that are swept along edges, the names of a profile's sides and the instances
//! that have left a pattern. In it a pattern of a pattern copies the original too.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::feature::{Declaration, Relation, Sketch, WrittenValue};
use crate::geometry::{Corner, Frame, Shell};
use crate::product::{Verdict, ViewSpec};

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Serialize, Deserialize)]
pub struct Document {
    pub format: u64,
    pub kind: String,
    pub name: String,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub variables: BTreeMap<String, f64>,
    pub material: Material,
    pub views: Vec<SavedView>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub requests: Vec<SavedRequest>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub remainder: Option<SavedRemainder>,
    /// By the name that features use: the class's own, with a number if two share it.
    pub classes: BTreeMap<String, SavedClass>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub face_ids: Option<Vec<u64>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub solids: Vec<Arc<Shell>>,
}

/// What says where the product has material.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Material {
    Empty,
    View(String),
    Solid(usize),
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "struct Class")]
pub struct SavedClass {
    #[serde(flatten)]
    pub declaration: Declaration,
    pub traces: Vec<SavedTrace>,
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "struct Trace")]
pub struct SavedTrace {
    /// The values of the whole-number and choice parameters.
    pub key: Vec<u32>,
    pub template: Value,
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "struct View")]
pub struct SavedView {
    #[serde(flatten)]
    pub spec: ViewSpec,
    pub consistent: bool,
    pub recognised: bool,
    /// The features that were recognised in a modelled view, or modelled in a recognised one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub except: Vec<String>,
    pub features: Vec<SavedFeature>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub constraints: Vec<SavedConstraint>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[serde(expecting = "struct Feature")]
pub struct SavedFeature {
    pub name: String,
    pub class: String,
    pub order: u64,
    /// Numbers, and the words of choices.
    pub params: Map<String, Value>,
    /// The parameters that nobody has given.
    #[serde(default, skip_serializing_if = "is_default")]
    pub open: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub formulas: BTreeMap<String, String>,
    /// Profiles, solids and features.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub values: BTreeMap<String, SavedField>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub attached: BTreeMap<String, Vec<String>>,
    /// The attachments that run up to the next face.
    #[serde(default, skip_serializing_if = "is_default")]
    pub next: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub measured_from: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub measured_to: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub flush: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub edges: Option<SavedEdges>,
    /// The profiles, origins and the like that have formulas.
    #[serde(default, skip_serializing_if = "is_default")]
    pub field_formulas: BTreeMap<String, WrittenValue>,
    /// How far round a cylinder it stands.
    #[serde(default, skip_serializing_if = "is_default")]
    pub angle: f64,
    /// The pattern whose pose it takes.
    #[serde(default, skip_serializing_if = "is_default")]
    pub follows: Option<String>,
    /// The frame that settles what the rest leaves open.
    #[serde(default, skip_serializing_if = "is_default")]
    pub held_at: Option<Frame>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub pinned: bool,
    /// Where all that has put it.
    pub frame: Frame,
    /// Whether other faces cut its ends off, so that its frame and parameters are not all.
    #[serde(default, skip_serializing_if = "is_default")]
    pub trimmed: bool,
    /// Whether a pattern of a pattern leaves the original out, as all do in format 1.
    #[serde(default, skip_serializing_if = "is_default")]
    pub omits_original: bool,
    /// The numbers of the copies that have left a pattern.
    #[serde(default, skip_serializing_if = "is_default")]
    pub omitted: Vec<usize>,
    /// Whether it is left out of the solid, and only copied.
    #[serde(default, skip_serializing_if = "is_default")]
    pub suppressed: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub colour: Option<[u8; 3]>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub data: Map<String, Value>,
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(expecting = "struct Edges")]
pub struct SavedEdges {
    /// Each is one face or a pair. `base.*` is all of `base`.
    pub items: Vec<Vec<String>>,
    /// The two faces of each edge that has a number, and that number.
    pub numbers: Vec<(String, String, u32)>,
    pub last_number: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "struct Profile")]
pub struct SavedProfile {
    pub loops: Vec<Vec<Corner>>,
    /// Absent if the sides have no names, and are numbered in their order.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sides: Option<SavedSides>,
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "struct Sides")]
pub struct SavedSides {
    pub numbers: Vec<u32>,
    pub names: Vec<Option<String>>,
    pub last_number: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SavedField {
    Number(f64),
    Text(String),
    Flag(bool),
    Face(String),
    Feature(String),
    Profile(SavedProfile),
    Sketch(Sketch),
    Solid(usize),
    Colour([u8; 3]),
    Data(Map<String, Value>),
    Table(Vec<SavedField>, BTreeMap<String, SavedField>),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[serde(expecting = "struct Constraint")]
pub struct SavedConstraint {
    pub name: String,
    pub relation: Relation,
    pub elements: Vec<Vec<String>>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub value: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub limits: [Option<f64>; 2],
    pub side: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SavedEdit {
    Add(String, BTreeMap<String, SavedField>),
    Set(String, BTreeMap<String, SavedField>),
    Remove(String),
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "struct Request")]
pub struct SavedRequest {
    pub view: String,
    pub summary: String,
    pub reason: String,
    pub verdict: Verdict,
    /// Absent once it is decided, or what it names is gone.
    pub edit: Option<SavedEdit>,
    pub answer: Option<(String, String)>,
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "struct Remainder")]
pub struct SavedRemainder {
    pub view: String,
    pub solid: usize,
    /// The view's features as they were recognised.
    pub explained: Vec<SavedFeature>,
    /// The present names of those that are still there.
    pub now: BTreeMap<String, String>,
}
