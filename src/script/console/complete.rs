//! Completes names from the live interpreter: globals, members, classes, views and fields.

use mlua::{Lua, Table, Value};

use super::tokens::{Token, TokenKind, is_word, tokens};
use crate::script::api::model::{FeatureRef, ViewRef};
use crate::script::binding::arguments::{Take, named};
use crate::script::docs::help;
use crate::script::runtime::entry::EntryKind;
use crate::script::runtime::errors::{Result, call};
use crate::script::runtime::registry;
use crate::script::runtime::session::Shared;

/// The methods that may be called to learn what an expression is. They change nothing.
const LOOKUPS: [&str; 3] = ["feature", "features", "find"];

/// The bracket that is still open at the end of `tokens`, and how many commas follow it.
fn open_bracket(tokens: &[Token]) -> Option<(usize, usize)> {
    let mut depth = 0;
    let mut commas = 0;
    for (index, token) in tokens.iter().enumerate().rev() {
        match token.text {
            ")" | "}" | "]" => depth += 1,
            "(" | "{" | "[" if depth == 0 => return Some((index, commas)),
            "(" | "{" | "[" => depth -= 1,
            "," if depth == 0 => commas += 1,
            _ => {}
        }
    }
    None
}

/// Where the expression that ends `tokens` starts, if it only looks things up.
fn path_start(tokens: &[Token]) -> Option<usize> {
    let is_literal = |token: &Token| matches!(token.kind, TokenKind::Text | TokenKind::Number);
    let rest = match tokens {
        [rest @ .., dot, name] if dot.text == "." && name.kind == TokenKind::Name => rest,
        [rest @ .., name] if name.kind == TokenKind::Name => return Some(rest.len()),
        [rest @ .., open, key, _] if open.text == "[" && is_literal(key) => rest,
        [inside @ .., close] if close.text == ")" => {
            let (open, _) = open_bracket(inside)?;
            let [rest @ .., colon, name] = &inside[..open] else { return None };
            let looks_up = colon.text == ":" && LOOKUPS.contains(&name.text);
            (looks_up && inside[open + 1..].iter().all(is_literal)).then_some(rest)?
        }
        _ => return None,
    };
    path_start(rest)
}

/// The value of the expression that ends `tokens`.
fn value(lua: &Lua, tokens: &[Token]) -> Option<Value> {
    let words: Vec<_> = tokens[path_start(tokens)?..].iter().map(|token| token.text).collect();
    call(lua, &lua.load(format!("return {}", words.join(" "))).into_function().ok()?, ()).ok()
}

fn keys(table: &Table) -> Result<Vec<String>> {
    Ok(named(table)?.into_iter().map(|(name, _)| name).collect())
}

fn members(lua: &Lua, value: &Value, methods: bool) -> Result<Vec<String>> {
    let shared = Shared::of(lua)?;
    match (value, help::type_of(&shared, value)) {
        (_, Some((name, own))) => {
            let wanted = if methods { EntryKind::Method } else { EntryKind::Property };
            let entries = shared.entries().into_iter();
            let fixed = entries.filter(|entry| entry.owner == name && entry.kind == wanted);
            let own = own.into_iter().filter(|_| !methods);
            Ok(fixed.map(|entry| entry.name().into()).chain(own).collect())
        }
        (Value::Table(table), _) => keys(table),
        (Value::String(_), _) if methods => keys(&lua.globals().get("string")?),
        _ => Ok(Vec::new()),
    }
}

/// The call that a value after some tokens would be an argument of.
struct Call<'a> {
    name: &'a str,
    /// The tokens before the `.` or `:`.
    receiver: &'a [Token<'a>],
    /// Those of the earlier arguments.
    arguments: &'a [Token<'a>],
    position: usize,
}

impl<'a> Call<'a> {
    fn after(tokens: &'a [Token<'a>]) -> Option<Self> {
        let (callee, arguments, position) = match tokens.last()?.kind {
            TokenKind::Name => (tokens, &[][..], 0),
            _ => {
                let (open, commas) = open_bracket(tokens).filter(|at| tokens[at.0].text == "(")?;
                (&tokens[..open], &tokens[open + 1..], commas)
            }
        };
        let receiver = &callee[..callee.len().saturating_sub(2)];
        Some(Self { name: callee.last()?.text, receiver, arguments, position })
    }
}

/// What a string that opens after `tokens` may say.
fn strings(lua: &Lua, tokens: &[Token]) -> Result<Vec<String>> {
    let shared = Shared::of(lua)?;
    let classes = &shared.registry.classes;
    let views = &shared.registry.views;
    let call = Call::after(tokens).filter(|call| call.position == 0);
    Ok(match call.as_ref().map(|call| (call.name, call.receiver)) {
        Some(("open" | "close" | "view", _)) => Vec::from_iter(views.names()),
        Some(("help", _)) => help::topics(&shared),
        Some(("feature" | "find", receiver)) => {
            let view = value(lua, receiver).as_ref().and_then(ViewRef::take);
            let view = view.map(|view| view.get()).transpose()?;
            view.iter().flat_map(|v| v.model.features()).map(|f| f.name.to_string()).collect()
        }
        Some(("drag", receiver)) => {
            let feature = value(lua, receiver).as_ref().and_then(FeatureRef::take);
            let feature = feature.map(|feature| feature.feature()).transpose()?;
            feature.iter().flat_map(|f| &f.trace.template.handles).map(|h| h.name.clone()).collect()
        }
        Some(("add" | "features" | "class" | "is", _)) | None => Vec::from_iter(classes.names()),
        Some(_) => Vec::new(),
    })
}

/// The fields of the table that opens after `tokens`.
fn fields(lua: &Lua, tokens: &[Token]) -> Option<Vec<String>> {
    let call = Call::after(tokens)?;
    let class = match (call.name, call.position) {
        ("add", 1) => registry::class(lua, call.arguments.first()?.text.trim_matches(['"', '\''])),
        ("set", 0) => {
            FeatureRef::take(&value(lua, call.receiver)?)?.feature().map(|f| f.class.clone())
        }
        _ => {
            let entries = Shared::of(lua).ok()?.entries();
            let callees = entries.iter().filter(|entry| entry.name() == call.name);
            let taken = callees.filter_map(|entry| entry.parameters().get(call.position).copied());
            let types: Vec<_> = taken.flat_map(|(_, kinds)| kinds.split('|')).collect();
            let is_object =
                |name| Shared::of(lua).is_ok_and(|s| s.types.borrow().contains_key(name));
            let own = entries.iter().filter(|e| types.contains(&e.owner) && !is_object(e.owner));
            return Some(own.map(|entry| entry.name().into()).collect());
        }
    };
    Some(class.ok()?.field_names().map(String::from).collect())
}

pub fn complete(lua: &Lua, text: &str) -> Result<(usize, Vec<String>)> {
    let mut typed = &text[text.trim_end_matches(is_word).len()..];
    let before = tokens(&text[..text.len() - typed.len()]);
    let globals = || keys(&lua.globals());
    let mut words = match &before[..] {
        [rest @ .., open] if open.kind == TokenKind::OpenText => {
            typed = &text[open.start + 1..];
            strings(lua, rest)?
        }
        [rest @ .., last] if matches!(last.text, "." | ":") => {
            members(lua, &value(lua, rest).unwrap_or(Value::Nil), last.text == ":")?
        }
        [.., last] if matches!(last.text, "{" | ",") => {
            let table = open_bracket(&before).filter(|at| before[at.0].text == "{");
            match table.and_then(|at| fields(lua, &before[..at.0])).filter(|f| !f.is_empty()) {
                Some(fields) => fields.into_iter().map(|field| field + " = ").collect(),
                None => globals()?,
            }
        }
        _ => globals()?,
    };
    words.retain(|word| word.starts_with(typed));
    words.sort();
    words.dedup();
    Ok((typed.len(), words))
}

#[cfg(test)]
mod tests {
    use crate::script::Session;

    #[test]
    fn words_come_from_the_live_model() {
        let session = Session::new().unwrap();
        let model = "part = mm.product() design = part:open('design')
            base = design:add('block', { name = 'base' })";
        session.run("model", model).unwrap();
        for (text, expected) in [
            ("print(desi", &["design"][..]),
            ("part:vol", &["volume"]),
            ("base.le", &["left", "length"]),
            ("base.faces.to", &["top"]),
            ("part:open('manuf", &["manufacturing"]),
            ("design:add(\"through_h", &["through_hole"]),
            ("design:add('pocket', { x = { base.left, 5 },\n cor", &["corner_radius = "]),
            ("design:add('pocket', { x = { bas", &["base"]),
            ("design:feature('ba", &["base"]),
            ("design:feature('base').hei", &["height"]),
            ("base:set { wi", &["width = "]),
            ("base:set({}, { ret", &["retype = "]),
            ("mm.view { prio", &["priority = "]),
            ("base:remove().", &[]),
            ("é.", &[]),
        ] {
            assert_eq!(session.complete(text).1, expected, "{text}");
        }
        session.run("after", "assert(base.exists)").unwrap();
    }
}
