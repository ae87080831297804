//! What an interpreter records about each name that is registered in it.

use std::cell::RefCell;
use std::rc::Rc;

use mlua::{Lua, Table, Value};
use rustc_hash::FxHashMap;

use super::errors::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    /// `signature` is the name of a type: an object, or a plain table with fields.
    Type,
    Function,
    Method,
    Property,
}

/// What a function reaches outside the interpreter. The sandbox goes by this alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Nothing,
    /// It reads or writes files.
    Files,
    /// It reads or writes a file unless it is called with no arguments.
    FilesIfGiven,
    /// It opens a window.
    Screen,
}

/// The documentation of one name.
#[derive(Clone, Copy, Debug)]
pub struct ApiEntry {
    pub kind: EntryKind,
    /// `mm`, a type's name, or nothing for a global.
    pub owner: &'static str,
    /// In LuaLS syntax: `open(name: string): View`, or `name: string`.
    pub signature: &'static str,
    pub about: &'static str,
    pub access: Access,
}

impl ApiEntry {
    pub fn name(&self) -> &'static str {
        self.signature.split(['(', ':', '?']).next().unwrap_or_default()
    }
}

pub type Getter = Rc<dyn Fn(&Lua, &Value) -> Result<Value>>;

/// What is known of an object type while Lua runs.
pub struct ObjectType {
    pub methods: Table,
    pub properties: RefCell<FxHashMap<&'static str, Getter>>,
    /// The members of a value, if it is of this type.
    pub members: fn(&Value) -> Option<Vec<String>>,
}
