//! A file's entities, and access to their attributes with errors that give its place.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::exchange::limits;
use crate::exchange::step::reading::errors::{ReadError, Result};
use crate::exchange::step::strings;

/// Where one entity lies.
pub(super) struct Record {
    pub(super) id: u64,
    pub(super) line: usize,
    /// What follows `#id=`.
    pub(super) body: Range<usize>,
}

/// A scanned file, whose entities are decoded on demand.
pub struct File {
    /// The entities without line breaks and, outside strings, in capitals without spaces or comments.
    pub(super) compact: Vec<u8>,
    pub(super) records: Vec<Record>,
    pub(super) by_id: FxHashMap<u64, usize>,
}

impl File {
    /// The entity with a number, unless the file lacks it.
    pub fn get(&self, id: u64) -> Option<Result<Entity<'_>>> {
        self.by_id.get(&id).map(|&index| self.decode(&self.records[index]))
    }

    fn decode(&self, record: &Record) -> Result<Entity<'_>> {
        Entity::parse(self, record.id, record.line, &self.compact[record.body.clone()])
    }

    /// The well-formed entities of any of these types, in the file's order.
    pub fn all<'a>(&'a self, kinds: &'a [&str]) -> impl Iterator<Item = Entity<'a>> {
        self.each(kinds).flatten()
    }

    /// The entities of any of these types, in the file's order.
    pub fn each<'a>(&'a self, kinds: &'a [&str]) -> impl Iterator<Item = Result<Entity<'a>>> {
        let named = |text: &[u8]| {
            let opens = |kind: &&str| text.get(kind.len()) == Some(&b'(');
            kinds.iter().any(|kind| opens(kind) && text.starts_with(kind.as_bytes()))
        };
        let chosen = move |record: &&Record| match &self.compact[record.body.clone()] {
            [b'(', parts @ ..] => parts.split(|&byte| byte == b')').any(named),
            simple => named(simple),
        };
        self.records.iter().filter(chosen).map(|record| self.decode(record))
    }

    /// The well-formed entities whose type has this ending.
    pub fn all_ending<'a>(&'a self, ending: &'a str) -> impl Iterator<Item = Entity<'a>> {
        let chosen = move |record: &&Record| {
            let kind = self.compact[record.body.clone()].split(|&byte| byte == b'(').next();
            kind.is_some_and(|kind| kind.ends_with(ending.as_bytes()))
        };
        self.records.iter().filter(chosen).flat_map(|record| self.decode(record))
    }
}

/// An attribute. A typed value such as `LENGTH_MEASURE(2.)` is just its content.
#[derive(Clone, Debug)]
pub enum Value<'a> {
    Unset,
    Number(f64),
    Reference(u64),
    Text(&'a [u8]),
    Word(&'a [u8]),
    List(Vec<Value<'a>>),
}

/// An entity. The attributes of a complex one are those of its parts, one after another, until
/// [`Entity::part`] chooses one.
#[derive(Clone)]
pub struct Entity<'a> {
    file: &'a File,
    pub id: u64,
    line: usize,
    /// How many references led here, which bounds definitions that go round in a circle.
    depth: usize,
    /// Each part's type, and where its attributes begin.
    parts: SmallVec<[(&'a str, usize); 1]>,
    values: Vec<Value<'a>>,
}

impl<'a> Entity<'a> {
    pub fn parse(file: &'a File, id: u64, line: usize, body: &'a [u8]) -> Result<Self> {
        let mut entity = Self { file, id, line, depth: 0, parts: SmallVec::new(), values: vec![] };
        let complex = body.strip_prefix(b"(").and_then(|body| body.strip_suffix(b")"));
        let mut parser = AttributeParser { rest: complex.unwrap_or(body) };
        while entity.parts.is_empty() || (complex.is_some() && !parser.rest.is_empty()) {
            let kind = str::from_utf8(parser.token()).unwrap_or_default();
            entity.parts.push((kind, entity.values.len()));
            if let Err(cause) = parser.list(&mut entity.values, 0) {
                return Err(entity.error(cause));
            }
        }
        if parser.rest.is_empty() { Ok(entity) } else { Err(entity.error("lacks its semicolon")) }
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> ReadError {
        let cause = format!("#{} ({}) {cause}", self.id, self.kind());
        ReadError::Malformed { line: self.line, cause }
    }

    /// The type, or that of a complex entity's first part.
    pub fn kind(&self) -> &'a str {
        self.parts.first().map_or("", |part| part.0)
    }

    pub fn is(&self, kind: &str) -> bool {
        self.parts.iter().any(|part| part.0 == kind)
    }

    pub fn is_any(&self, kinds: &[&str]) -> bool {
        kinds.iter().any(|kind| self.is(kind))
    }

    /// One part of a complex entity. Of a simple entity of that type, the attributes after the
    /// `inherited` ones, so that both are read alike.
    pub fn part(&self, kind: &str, inherited: usize) -> Option<Self> {
        let &(kind, start) = self.parts.iter().find(|part| part.0 == kind)?;
        let start = if self.parts.len() == 1 { inherited } else { start };
        let values = self.values.get(start..)?.to_vec();
        Some(Self { parts: [(kind, 0)].into(), values, ..*self })
    }

    pub fn is_complex(&self) -> bool {
        self.parts.len() > 1
    }

    pub fn values(&self) -> &[Value<'a>] {
        &self.values
    }

    pub fn value(&self, index: usize) -> &Value<'a> {
        self.values.get(index).unwrap_or(&Value::Unset)
    }

    pub fn text(&self, index: usize) -> String {
        match self.value(index) {
            Value::Text(raw) => strings::decode(raw).trim().to_owned(),
            _ => String::new(),
        }
    }

    pub fn word(&self, index: usize) -> &'a [u8] {
        if let Value::Word(word) = self.value(index) { word } else { b"" }
    }

    /// A Boolean; true unless it is plainly false.
    pub fn flag(&self, index: usize) -> bool {
        !matches!(self.word(index), b"F" | b"FALSE")
    }

    pub fn number(&self, index: usize) -> Result<f64> {
        self.number_in(self.value(index))
    }

    pub fn number_in(&self, value: &Value) -> Result<f64> {
        match value {
            Value::Number(number) => Ok(*number),
            _ => Err(self.error("lacks a number that it needs")),
        }
    }

    pub fn list(&self, index: usize) -> Result<&[Value<'a>]> {
        self.list_in(self.value(index))
    }

    pub fn list_in<'v>(&self, value: &'v Value<'a>) -> Result<&'v [Value<'a>]> {
        match value {
            Value::List(values) => Ok(values),
            _ => Err(self.error("lacks a list that it needs")),
        }
    }

    pub fn numbers(&self, index: usize) -> Result<Vec<f64>> {
        self.list(index)?.iter().map(|value| self.number_in(value)).collect()
    }

    /// The number of the entity that an attribute refers to.
    pub fn reference(&self, index: usize) -> Option<u64> {
        if let Value::Reference(id) = self.value(index) { Some(*id) } else { None }
    }

    /// Whether a list refers to an entity.
    pub fn lists(&self, index: usize, id: u64) -> bool {
        let is_it = |value: &Value| matches!(value, Value::Reference(other) if *other == id);
        self.list(index).is_ok_and(|values| values.iter().any(is_it))
    }

    pub fn child(&self, index: usize) -> Result<Self> {
        self.follow(self.value(index))
    }

    pub fn children(&self, index: usize) -> Result<Vec<Self>> {
        self.list(index)?.iter().map(|value| self.follow(value)).collect()
    }

    pub fn follow(&self, value: &Value) -> Result<Self> {
        let &Value::Reference(id) = value else {
            return Err(self.error("lacks a reference that it needs"));
        };
        if self.depth >= limits::NESTING {
            let limit = limits::NESTING;
            return Err(self.error(format!("is defined by itself, or over {limit} levels deep")));
        }
        let missing = || self.error(format!("refers to #{id}, which is not in the file"));
        Ok(Self { depth: self.depth + 1, ..self.file.get(id).ok_or_else(missing)?? })
    }

    /// The entity as the start of a new chain of references.
    pub fn afresh(self) -> Self {
        Self { depth: 0, ..self }
    }
}

struct AttributeParser<'a> {
    rest: &'a [u8],
}

impl<'a> AttributeParser<'a> {
    fn eat(&mut self, byte: u8) -> bool {
        self.rest.strip_prefix(&[byte]).map(|rest| self.rest = rest).is_some()
    }

    fn token(&mut self) -> &'a [u8] {
        let end = self.rest.iter().position(|byte| matches!(byte, b'(' | b')' | b','));
        let (token, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        token
    }

    fn list(&mut self, into: &mut Vec<Value<'a>>, depth: usize) -> std::result::Result<(), String> {
        if depth > limits::NESTING {
            return Err(format!("has lists nested deeper than the limit of {}", limits::NESTING));
        }
        if !self.eat(b'(') {
            return Err("lacks an opening bracket".into());
        }
        while !self.eat(b')') {
            into.push(self.value(depth)?);
            if !self.eat(b',') && !self.rest.starts_with(b")") {
                return Err("lacks a comma or a closing bracket".into());
            }
        }
        Ok(())
    }

    fn value(&mut self, depth: usize) -> std::result::Result<Value<'a>, String> {
        if self.eat(b'\'') {
            let mut end = 0;
            while let [first, rest @ ..] = &self.rest[end..] {
                match (first, rest.first()) {
                    (b'\'', Some(b'\'')) => end += 2,
                    (b'\'', _) => break,
                    _ => end += 1,
                }
            }
            let text = &self.rest[..end];
            self.rest = self.rest.get(end + 1..).unwrap_or_default();
            return Ok(Value::Text(text));
        }
        let token = self.token();
        if self.rest.starts_with(b"(") {
            let mut values = Vec::new();
            self.list(&mut values, depth + 1)?;
            let typed = !token.is_empty() && values.len() == 1;
            return Ok(if typed { values.swap_remove(0) } else { Value::List(values) });
        }
        let text = str::from_utf8(token).unwrap_or_default();
        let value = match token {
            [] | b"$" | b"*" | [b'"', ..] => Some(Value::Unset),
            [b'#', ..] => text[1..].parse().ok().map(Value::Reference),
            [b'.', word @ .., b'.'] => Some(Value::Word(word)),
            _ => (text.parse().or_else(|_| text.replace('D', "E").parse()).ok())
                .filter(|number: &f64| number.is_finite())
                .map(Value::Number),
        };
        value.ok_or_else(|| format!("has {text:.40} where a value should be"))
    }
}
