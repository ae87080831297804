//! The interface as LuaLS annotations and as a page of the manual. Both come from the entries
//! that `help` reads, so the three cannot disagree.

use mlua::Lua;

use crate::feature::{Class, Param, ParamKind};
use crate::script::runtime::entry::{ApiEntry, EntryKind};
use crate::script::runtime::errors::Result;
use crate::script::runtime::registry;
use crate::script::runtime::session::Session;

const PREAMBLE: &str = "---@meta moonmill
-- Annotations for editors, written by `moonmill stubs`. Run that again to bring them up to date.";

/// The fields that every class takes.
const COMMON_FIELDS: &str = "---@class Fields
---@field name? string
---@field origin? number[]
---@field axis? number[]
---@field axes? table
---@field flush? table<string, Face|false>
---@field colour? string
---@field data? table";

const INTRODUCTION: &str = "# Lua reference

Scripts are Lua 5.4 and see the module as the global `mm`, or as `require \"moonmill\"`. Lengths are
millimetres and angles degrees. A `?` means that a value is optional or may be nil.

`moonmill reference` prints this page, `help(anything)` a part of it, and `moonmill stubs` writes it
as annotations for an editor.";

fn members<'a>(entries: &'a [ApiEntry], owner: &'a str) -> impl Iterator<Item = &'a ApiEntry> {
    entries.iter().filter(move |entry| entry.owner == owner)
}

/// `mm` and each type, with what is said of it.
fn owners(entries: &[ApiEntry]) -> Vec<(&'static str, &'static str)> {
    let types = entries.iter().filter(|entry| entry.kind == EntryKind::Type);
    let module = ("mm", "The module.");
    [module].into_iter().chain(types.map(|entry| (entry.name(), entry.about))).collect()
}

fn function(entry: &ApiEntry, overloads: &[String]) -> String {
    let mut lines = vec![format!("--- {}", entry.about)];
    let parameters = entry.parameters();
    lines.extend(parameters.iter().map(|(name, kind)| format!("---@param {name} {kind}")));
    lines.extend(entry.results().iter().map(|kind| format!("---@return {kind}")));
    lines.extend_from_slice(overloads);
    let names: Vec<_> = parameters.iter().map(|(name, _)| name.trim_end_matches('?')).collect();
    lines.push(format!("function {}{}({}) end", entry.prefix(), entry.name(), names.join(", ")));
    lines.join("\n")
}

/// What a parameter reads as, and what may be given for it.
fn types_of(param: &Param) -> [String; 2] {
    let words = |words: &[String]| Vec::from_iter(words.iter().map(|w| format!("{w:?}"))).join("|");
    match &param.kind {
        ParamKind::Boolean => ["boolean".into(), "boolean".into()],
        ParamKind::Choice(choices) => [words(choices), words(choices)],
        ParamKind::Position => ["number", "table|number|string"].map(String::from),
        ParamKind::Profile => ["table"; 2].map(String::from),
        ParamKind::Solid => ["nil", "Product"].map(String::from),
        ParamKind::Feature => ["Feature", "Feature|Feature[]"].map(String::from),
        _ => ["number", "number|string|false"].map(String::from),
    }
}

/// The type of a class's fields, and that of its instances.
fn class(class: &Class) -> Result<String> {
    let name = &class.name;
    let mut fields = vec![format!("---@class Fields.{name}: Fields")];
    let mut own =
        vec![format!("--- {}\n---@class Feature.{name}: Feature", class.about.replace('\n', " "))];
    for param in &class.params {
        let [read, given] = types_of(param);
        let about = param.about.replace('\n', " ");
        fields.push(format!("---@field {}? {given} {about}", param.name).trim_end().into());
        own.push(format!("---@field {} {read} {about}", param.name).trim_end().into());
    }
    fields.extend(class.attachments.iter().map(|slot| {
        let kind = if slot.elements.len() > 1 { "Face[]" } else { "Face|\"next\"" };
        format!("---@field {}? {kind}|false", slot.name)
    }));
    fields.extend(
        class
            .sweeps
            .then(|| "---@field edges? Face|Feature|(Face|Feature|(Face|Feature)[])[]".into()),
    );
    let trace = class.open_trace(&class.defaults())?;
    let references = trace.template.references.iter().map(|reference| &reference.0[..]);
    let elements = trace.faces.iter().map(|face| &*face.name).chain(references);
    own.extend(elements.map(|element| format!("---@field {element} Face")));
    own.push(format!(
        "---@field set fun(self: Feature, fields: Fields.{name}, options?: Options): Report"
    ));
    Ok(format!("{}\n\n{}", fields.join("\n"), own.join("\n")))
}

fn annotations(lua: &Lua, entries: &[ApiEntry], classes: &[String]) -> Result<String> {
    let overload = |name: &String| {
        format!(
            "---@overload fun(self: View, class: {name:?}, fields?: Fields.{name}, options?: Options): Feature.{name}"
        )
    };
    let additions: Vec<_> = classes.iter().map(overload).collect();
    let mut blocks = vec![PREAMBLE.to_owned()];
    for (owner, about) in owners(entries) {
        let (fields, functions): (Vec<&ApiEntry>, _) =
            members(entries, owner).partition(|entry| entry.kind == EntryKind::Property);
        let mut lines = vec![format!("--- {about}\n---@class {owner}")];
        let field =
            |e: &&ApiEntry| format!("---@field {} {}", e.signature.replacen(": ", " ", 1), e.about);
        lines.extend(fields.iter().map(field));
        // A feature's parameters and faces depend on its class.
        lines.extend((owner == "Feature").then(|| "---@field [string] any".into()));
        let scope = if owner == "mm" { "" } else { "local " };
        lines.extend((!functions.is_empty()).then(|| format!("{scope}{owner} = {{}}")));
        blocks.push(lines.join("\n"));
        blocks.extend(functions.iter().map(|entry| {
            function(entry, if (owner, entry.name()) == ("View", "add") { &additions } else { &[] })
        }));
    }
    blocks.push(COMMON_FIELDS.into());
    for name in classes {
        blocks.push(class(&*registry::class(lua, name)?)?);
    }
    Ok(blocks.join("\n\n") + "\n\nhelp = mm.help\n\nreturn mm\n")
}

fn reference(entries: &[ApiEntry]) -> String {
    let mut owners = owners(entries);
    owners[1..].sort_unstable();
    let link = |(name, _): &(&str, _)| format!("[{name}](#{})", name.to_lowercase());
    let mut blocks =
        vec![INTRODUCTION.into(), Vec::from_iter(owners.iter().map(link)).join(" ·\n")];
    for (owner, about) in owners {
        let row = |entry: &ApiEntry| {
            let prefix = entry.prefix();
            let prefix = if owner == "mm" { &prefix[..] } else { &prefix[owner.len()..] };
            let [signature, about] = [entry.signature, entry.about].map(|t| t.replace('|', "\\|"));
            format!("\n| `{prefix}{signature}` | {about} |")
        };
        let rows: String = members(entries, owner).map(row).collect();
        blocks.push(format!("## {owner}\n\n{about}"));
        blocks
            .extend((!rows.is_empty()).then(|| format!("| name | meaning |\n| --- | --- |{rows}")));
    }
    blocks.join("\n\n")
}

impl Session {
    /// LuaLS annotations of the whole interface, and of every class that is known.
    pub fn annotations(&self) -> Result<String> {
        let shared = self.shared()?;
        annotations(self.lua(), &shared.entries(), &Vec::from_iter(shared.registry.classes.names()))
    }

    /// The whole interface in Markdown.
    pub fn reference(&self) -> Result<String> {
        Ok(reference(&self.shared()?.entries()))
    }
}
