//! The names that classes, features and their parts may have.

use crate::feature::violation::{Kind, Refusal, Violation};

/// Names that no parameter, face or reference element may have: a feature's methods and
/// properties, the fields that every class takes, and some kept for later.
pub const RESERVED: &[&str] = &[
    "attachments",
    "axes",
    "bounds",
    "cells",
    "centroid",
    "class",
    "coincident",
    "color",
    "colour",
    "constraints",
    "copy",
    "data",
    "datums",
    "dependants",
    "dependents",
    "drag",
    "edges",
    "equations",
    "exists",
    "export",
    "faces",
    "fields",
    "flush",
    "formulas",
    "frame",
    "freedom",
    "handles",
    "hide",
    "id",
    "imprint",
    "is",
    "label",
    "links",
    "mirror",
    "move",
    "name",
    "nature",
    "neighbours",
    "origin",
    "params",
    "preview",
    "product",
    "references",
    "remove",
    "rename",
    "render",
    "reorder",
    "request",
    "retype",
    "select",
    "set",
    "show",
    "suppress",
    "tags",
    "type",
    "vertices",
    "view",
    "violations",
    "volume",
];

const KEYWORDS: &[&str] = &[
    "and", "break", "do", "else", "elseif", "end", "false", "for", "function", "goto", "if", "in",
    "local", "nil", "not", "or", "repeat", "return", "then", "true", "until", "while",
];

/// Checks that `name`, the name of a `what`, is a Lua identifier.
pub fn check_name(what: &str, name: &str) -> Result<(), Refusal> {
    let legal = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !KEYWORDS.contains(&name);
    if legal {
        return Ok(());
    }
    Err(Violation::new(Kind::Parameter, format!("{name:?} cannot name a {what}"))
        .parameter("name")
        .advise("use letters, digits and underscores, with no digit first and no Lua keyword")
        .into())
}
