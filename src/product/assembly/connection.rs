//! Connection features and their classes.

use std::rc::Rc;

use serde_json::{Map, Value};

use super::mate::{DegreesOfFreedom, Mate};
use crate::feature::{Feature, FeatureId, Kind, Model, Refusal, Violation, number};
use crate::product::State;

pub type Params = Map<String, Value>;

/// One of the two things that a class joins.
#[derive(Clone, Debug)]
pub struct ConnectionRole {
    pub name: String,
    /// The classes of form feature that can fill it; `None` if it takes a face of any.
    pub classes: Option<Vec<String>>,
}

/// What a class makes of two features.
pub struct ConnectionFit {
    pub mates: Vec<Mate>,
    /// Why they do not fit.
    pub complaint: Option<String>,
}

type Code = Rc<dyn Fn(&[Joined; 2], &Params) -> Result<ConnectionFit, Refusal>>;

#[derive(Clone)]
pub struct ConnectionClass {
    pub name: String,
    pub about: String,
    pub roles: [ConnectionRole; 2],
    /// Each parameter's default: a number, a flag, or a list of the words to choose from.
    pub params: Params,
    /// How the one component can still move against the other.
    pub freedom: DegreesOfFreedom,
    pub colour: [u8; 3],
    pub icon: String,
    /// Absent from a class that a saved assembly names and nothing defines.
    pub code: Option<Code>,
}

/// The form feature at one end of a connection.
#[derive(Clone, Debug)]
pub struct End {
    /// The names of the components that lead to its part.
    pub path: Vec<String>,
    pub view: String,
    pub id: Option<FeatureId>,
    /// It is found by this once a reopen has given it a new identity.
    pub name: Rc<str>,
    pub face: Option<Rc<str>>,
}

#[derive(Clone)]
pub struct Connection {
    pub name: String,
    pub class: Rc<ConnectionClass>,
    /// In the order of the class's roles.
    pub ends: [End; 2],
    pub params: Params,
}

/// An end as its part is now.
#[derive(Clone)]
pub struct Joined {
    pub model: Model,
    pub feature: Rc<Feature>,
    pub face: Option<Rc<str>>,
}

impl ConnectionClass {
    /// A stand-in that keeps a saved connection, and can say only that it is missing.
    pub fn absent(name: &str, roles: [String; 2]) -> Self {
        Self {
            name: name.into(),
            about: String::new(),
            roles: roles.map(|name| ConnectionRole { name, classes: None }),
            params: Params::new(),
            freedom: DegreesOfFreedom::default(),
            colour: [0xd8, 0xd0, 0xb0],
            icon: String::new(),
            code: None,
        }
    }

    pub fn defaults(&self) -> Params {
        let default = |value: &Value| value.get(0).unwrap_or(value).clone();
        self.params.iter().map(|(name, value)| (name.clone(), default(value))).collect()
    }
}

impl End {
    pub(super) fn starts_at(&self, component: &str) -> bool {
        self.path.first().is_some_and(|first| first == component)
    }

    /// `component/part: feature.face`
    pub fn text(&self) -> String {
        let face = self.face.as_ref().map(|face| format!(".{face}")).unwrap_or_default();
        format!("{}: {}{face}", self.path.join("/"), self.name)
    }

    pub(super) fn find(&self, state: &State) -> Result<Joined, Refusal> {
        let model = state.view(&self.view)?.model.clone();
        let found = self.id.and_then(|id| model.get(id)).or_else(|| model.find(&self.name));
        let gone = || Refusal::new(Kind::Reference, format!("{} no longer exists", self.text()));
        let feature = found.cloned().ok_or_else(gone)?;
        let successor =
            self.face.as_ref().and_then(|face| model.face_of_copy_apart(&feature, face));
        if let Some(datum) = successor {
            let feature = model.require(datum.feature)?.clone();
            return Ok(Joined { model, feature, face: Some(datum.element) });
        }
        self.face.iter().try_for_each(|face| feature.locus(face).map(drop))?;
        Ok(Joined { model, feature, face: self.face.clone() })
    }
}

impl ConnectionRole {
    fn admit(&self, end: &End, feature: &Feature) -> Result<(), Refusal> {
        let wanted = match (&self.classes, &end.face) {
            (None, None) => "face".into(),
            (Some(classes), Some(_)) if classes.iter().any(|class| class == "face") => {
                return Ok(());
            }
            (Some(classes), face)
                if face.is_some() || !classes.iter().any(|class| feature.class.is(class)) =>
            {
                classes.join(" or ")
            }
            _ => return Ok(()),
        };
        let given = if end.face.is_some() { "face" } else { &feature.class.name };
        let message = format!("{} must be a {wanted}, but {} is a {given}", self.name, end.text());
        Err(Violation::new(Kind::Reference, message).parameter(&self.name).into())
    }
}

impl Connection {
    /// `name = value` for each parameter.
    pub fn settings(&self) -> impl Iterator<Item = String> {
        self.params.iter().map(|(name, value)| {
            format!("{name} = {}", value.as_f64().map_or_else(|| value.to_string(), number))
        })
    }

    /// What its class makes of its features.
    pub(super) fn demands(&self, joined: &[Joined; 2]) -> Result<ConnectionFit, Refusal> {
        let code = self.class.code.as_ref().ok_or_else(|| {
            Violation::new(Kind::Script, format!("its class {} is not loaded", self.class.name))
                .advise("load the Lua file that defines the class before the assembly")
        })?;
        for (side, role) in self.class.roles.iter().enumerate() {
            role.admit(&self.ends[side], &joined[side].feature)?;
        }
        code(joined, &self.params)
    }
}
