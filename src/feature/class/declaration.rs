//! The plain data of a class's declaration: parameters, attachments and the roles of faces.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::param::{Param, ParamKind};
use crate::cells::Nature;
use crate::feature::violation::Kind;

/// Where a face must be, relative to the product's boundary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// At least partly on it, like a wall.
    On,
    WhollyOn,
    /// At least partly off it, like the mouth of a hole.
    Off,
    WhollyOff,
    /// Anywhere.
    Any,
}

impl Role {
    pub const NAMED: [(&'static str, Role); 5] = [
        ("on", Self::On),
        ("wholly_on", Self::WhollyOn),
        ("off", Self::Off),
        ("wholly_off", Self::WhollyOff),
        ("any", Self::Any),
    ];

    /// Whether the face closes the feature's volume without being part of the product.
    pub fn is_open(self) -> bool {
        matches!(self, Self::Off | Self::WhollyOff)
    }

    /// Whether the face must show on the product.
    pub fn is_real(self) -> bool {
        matches!(self, Self::On | Self::WhollyOn)
    }
}

/// A field, such as `on`, that attaches some of the class's elements to other features.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Attachment {
    pub name: String,
    /// One or two faces, or a reference element.
    pub elements: Vec<String>,
    /// Faces that stop where the faces attached to stop.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub ends: Vec<String>,
    /// The parameter that it decides, if it is an alternative to giving that one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub decides: Option<String>,
    /// Whether it must be given, though it attaches only a reference element.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub required: bool,
}

/// The plain data of a class's declaration.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Declaration {
    pub name: String,
    pub about: String,
    /// The classes that it extends, the nearest first.
    pub ancestors: Vec<String>,
    /// `None` for a class that takes the nature of the feature that it copies.
    pub nature: Option<Nature>,
    /// Whether a model starts from it, so that a reopen refits it instead of removing it.
    pub base: bool,
    /// Whether it has a section, and so takes the field `edges`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub sweeps: bool,
    pub params: Vec<Param>,
    pub attachments: Vec<Attachment>,
    pub roles: BTreeMap<String, Role>,
    pub forbids: BTreeSet<Kind>,
    /// The names of its rules, which are code and so are not saved.
    pub rules: Vec<String>,
    pub colour: [u8; 3],
    pub icon: String,
}

impl Declaration {
    pub fn param(&self, name: &str) -> Option<usize> {
        self.params.iter().position(|param| param.name == name)
    }

    pub fn defaults(&self) -> Vec<f64> {
        self.params.iter().map(|param| param.default).collect()
    }

    /// The indices of the parameters of one kind.
    pub fn of_kind(&self, kind: ParamKind) -> impl Iterator<Item = usize> + '_ {
        (0..self.params.len()).filter(move |&i| self.params[i].kind == kind)
    }

    /// Whether its instances take the field `angle`, which is no parameter, when they are on a cylinder.
    pub fn takes_an_angle(&self) -> bool {
        self.attachments.first().is_some_and(|slot| slot.name == "on")
            && self.param("angle").is_none()
            && self.of_kind(ParamKind::Turn).next().is_none()
    }

    /// Whether this is the named class or extends it.
    pub fn is(&self, name: &str) -> bool {
        self.name == name || self.ancestors.iter().any(|ancestor| ancestor == name)
    }

    /// The role that `faces` gives a face. One for `side` holds for `side_1`, `side_2` and so on.
    pub fn declared_role(&self, face: &str) -> Option<Role> {
        let stem = face.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches('_');
        self.roles.get(face).or_else(|| self.roles.get(stem)).copied()
    }

    /// Whether an attachment places a face, or ends it.
    pub fn attaches(&self, face: &str) -> bool {
        let mut attached = self.attachments.iter().flat_map(|a| a.elements.iter().chain(&a.ends));
        attached.any(|name| name == face)
    }

    /// A face's role: attached faces are off the boundary and others on it, unless declared otherwise.
    pub fn role(&self, face: &str) -> Role {
        let usual = if self.attaches(face) { Role::Off } else { Role::On };
        self.declared_role(face).unwrap_or(usual)
    }

    /// Whether an attached element faces against the face that it is on, and so into the material.
    /// A boss's foot does, and a hole's top does not. A face that stays on the boundary is the
    /// other way round, like the side of an undercut that continues a shoulder.
    pub fn faces_against_support(&self, nature: Nature, element: &str) -> bool {
        let stays = self.declared_role(element).is_some_and(Role::is_real);
        (nature == Nature::Additive) != stays
    }

    pub fn concrete(&self) -> impl Iterator<Item = usize> + '_ {
        let concrete = |kind: &ParamKind| {
            matches!(kind, ParamKind::Count | ParamKind::Choice(_) | ParamKind::Boolean)
        };
        (0..self.params.len()).filter(move |&i| concrete(&self.params[i].kind))
    }
}
