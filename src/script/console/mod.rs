//! What the REPL needs of Lua: reading a line as an expression or as statements, showing values,
//! and completing words.
//!
//! Each line is a chunk of its own, so its locals would end with it. People paste scripts, and
//! expect their names to last; so a `local` outside any block is read as a global.

mod complete;
pub mod locals;
pub(super) mod pretty;
mod tokens;

use mlua::{Function, MultiValue};

use super::runtime::errors::{Failure, Result, call};
use super::runtime::session::Session;
use super::runtime::sources::NO_TAIL_CALL;
use locals::without_locals;

/// A compiled line.
pub struct Chunk(Function);

pub enum Parsed {
    Ready(Chunk),
    /// More lines may complete it; if none come, this is what is wrong.
    Incomplete(Failure),
    Wrong(Failure),
}

impl Session {
    /// Compiles input, which has `lines_before` lines before it.
    pub fn parse(&self, source: &str, lines_before: usize) -> Parsed {
        let compile = |source: &str| {
            let source = "\n".repeat(lines_before) + NO_TAIL_CALL + source;
            let chunk = self.lua().load(source).set_mode(mlua::chunk::ChunkMode::Text);
            chunk.set_name("=stdin").into_function().map(Chunk)
        };
        let is_open = |error: &mlua::Error| {
            matches!(error, mlua::Error::SyntaxError { incomplete_input: true, .. })
        };
        let as_expression = match compile(&format!("return {source}")) {
            Ok(chunk) => return Parsed::Ready(chunk),
            Err(error) => error,
        };
        match compile(source).and_then(|_| compile(&without_locals(source))) {
            Ok(chunk) => Parsed::Ready(chunk),
            Err(error) if is_open(&error) => Parsed::Incomplete(error.into()),
            Err(_) if is_open(&as_expression) => Parsed::Incomplete(as_expression.into()),
            Err(error) => Parsed::Wrong(error.into()),
        }
    }

    /// Runs a line and gives its values as text, if it has any. The first is kept in `_`.
    pub fn evaluate(&self, Chunk(chunk): &Chunk) -> Result<Option<String>> {
        let values: MultiValue = call(self.lua(), chunk, ())?;
        let Some(first) = values.front() else { return Ok(None) };
        self.lua().globals().raw_set("_", first)?;
        let texts = values.iter().map(|value| pretty::show(self.lua(), value));
        let texts = texts.collect::<Result<Vec<_>>>()?;
        Ok(Some(texts.join(if texts.iter().any(|text| text.contains('\n')) { "\n" } else { "\t" })))
    }

    pub fn has_global(&self, name: &str) -> bool {
        self.lua().globals().raw_get::<mlua::Value>(name).is_ok_and(|value| !value.is_nil())
    }

    /// How many bytes at the end of `text` are a word being typed, and what that may become.
    pub fn complete(&self, text: &str) -> (usize, Vec<String>) {
        complete::complete(self.lua(), text).unwrap_or_default()
    }
}
