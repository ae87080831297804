//! Edits, their options and their reports.

use mlua::{Function, IntoLua, Lua, Table, Value};

use super::fields::fields;
use super::references::{FeatureRef, ProductRef, ViewRef};
use crate::feature::Refusal;
use crate::product::{Dependants, Edit, Options, Report, ViewOutcome, ViewReport};
use crate::script::binding::arguments::{Settings, Take, expect};
use crate::script::binding::{Api, Held, shown_as};
use crate::script::declare::ClassRef;
use crate::script::runtime::errors::{Failure, Result, call};
use crate::script::runtime::registry;
use crate::script::runtime::session::Shared;

const OPTIONS: &[(&str, &str)] = &[
    ("discard?: boolean", "Discard a view of lower priority that cannot follow the edit."),
    ("retype?: boolean", "Let a feature become the class that it has turned into."),
    (
        "lose?: boolean",
        "Whether another view may lose a formula, a copy from a pattern or an attachment. If it is \
         not given, a script goes on and the REPL asks.",
    ),
    (
        "all_copies?: boolean",
        "Where the edit changes one copy of another view's pattern, change all of them together.",
    ),
    (
        "check?: boolean",
        "`false` accepts the violations of validity that the edit brings in, as a recognised feature \
         may have them. `feature:violations()` lists them.",
    ),
    (
        "dependants?: \"remove\"|\"keep\"",
        "What happens to the features that depend on a removed one: `remove` removes them too, \
         and `keep` leaves them in place on new datums.",
    ),
];

pub fn options(lua: &Lua, table: Option<Table>) -> Result<Options> {
    let settings = Settings::of(table, "options", OPTIONS)?;
    let can_ask = Shared::of(lua)?.ask.borrow().is_some();
    Ok(Options {
        refuse_losses: settings.get("lose")?.map_or(can_ask, |lose: bool| !lose),
        all_copies: settings.get("all_copies")?.unwrap_or_default(),
        unchecked: settings.get("check")? == Some(false),
        discard: settings.get("discard")?.unwrap_or_default(),
        retype: settings.get("retype")?.unwrap_or_default(),
        dependants: settings
            .word("dependants", &[("remove", Dependants::Remove), ("keep", Dependants::Keep)])?,
        ..Options::default()
    })
}

/// The questions that a refusal raises, in the order to ask them, each with the options for a yes.
pub fn questions(refusal: &Refusal, tried: Options) -> Vec<(&'static str, Options)> {
    let is_advised = |option: &str| {
        let mut advice = refusal.violations().iter().flat_map(|violation| &violation.advice);
        advice.any(|advice| advice.contains(&format!("{{ {option} = true }}")))
    };
    let all = [
        ("retype", "Change its class?", Options { retype: true, ..tried }),
        ("all_copies", "Change all the copies together?", Options { all_copies: true, ..tried }),
        ("lose", "Make the edit all the same?", Options { refuse_losses: false, ..tried }),
        ("discard", "Make the edit and discard that view?", Options { discard: true, ..tried }),
    ];
    let open =
        all.into_iter().filter(|(option, _, options)| *options != tried && is_advised(option));
    open.map(|(_, text, options)| (text, options)).collect()
}

/// Asks the user, if there is one, whether to go on after a refusal; gives the options to do so.
fn amended(lua: &Lua, refusal: &Refusal, tried: Options) -> Option<Options> {
    let ask = Shared::of(lua).ok()?.ask.borrow().clone()?;
    let mut unshown = Some(refusal);
    let mut questions = questions(refusal, tried).into_iter();
    questions.find(|(text, _)| ask(unshown.take(), text)).map(|(_, options)| options)
}

/// Tries an edit, and again with each question that it raises and the user says yes to.
pub fn with_answers<T>(
    lua: &Lua,
    mut options: Options,
    edit: impl Fn(Options) -> std::result::Result<T, Refusal>,
) -> Result<T> {
    loop {
        match edit(options) {
            Ok(done) => return Ok(done),
            Err(refusal) => options = amended(lua, &refusal, options).ok_or(refusal)?,
        }
    }
}

fn view_report(lua: &Lua, view: &ViewReport, table: Table) -> Result<Table> {
    for (name, features) in
        [("added", &view.added), ("removed", &view.removed), ("changed", &view.changed)]
    {
        table.set(name, features.clone())?;
    }
    let lost = lua.create_table()?;
    for loss in &view.lost {
        let entry = lua.create_table_from([
            ("kind", Some(loss.kind.name())),
            ("feature", Some(&loss.feature)),
            ("parameter", loss.parameter.as_deref()),
            ("copy", loss.copy.as_deref()),
            ("message", Some(&loss.message())),
        ])?;
        lost.push(shown_as(lua, entry, loss.message())?)?;
    }
    table.set("lost", lost)?;
    Ok(table)
}

/// A report as a plain table that prints readably.
pub fn report(lua: &Lua, report: &Report) -> Result<Table> {
    let table = lua.create_table()?;
    let views = lua.create_table()?;
    let edited = report.views.iter().find(|view| view.outcome == ViewOutcome::Edited);
    table.set("view", edited.map(|view| &view.view[..]))?;
    for view in
        report.views.iter().filter(|view| edited.is_none_or(|edited| edited.view != view.view))
    {
        let entry = view_report(
            lua,
            view,
            lua.create_table_from([
                ("outcome", Some(view.outcome.name())),
                ("reason", view.reason.as_deref()),
            ])?,
        )?;
        views.set(
            &view.view[..],
            shown_as(lua, entry, Report { views: vec![view.clone()] }.to_string())?,
        )?;
    }
    table.set("views", views)?;
    shown_as(
        lua,
        view_report(lua, edited.unwrap_or(&ViewReport::default()), table)?,
        report.to_string(),
    )
}

impl ViewRef {
    /// Makes an edit, through the usual questions, and gives its report.
    pub fn edit(&self, lua: &Lua, edit: &Edit, given: Option<Table>) -> Result<Table> {
        with_answers(lua, options(lua, given)?, |options| {
            self.product.edit(&self.name, edit, options)
        })?;
        report(lua, &self.product.report())
    }
}

/// The edit that adds an instance of a class, given by its name or itself.
pub(super) fn addition(lua: &Lua, class: &Value, table: Option<&Table>) -> Result<Edit> {
    // A class that a script has kept may have been defined again since.
    let name = match ClassRef::take(class) {
        Some(ClassRef(class)) => class.name.clone(),
        None => expect(class, "the name of a class")?,
    };
    let class = registry::class(lua, &name)?;
    let fields = fields(&class, table)?;
    Ok(Edit::Add(class, fields))
}

pub(super) fn install(api: &Api) -> Result<()> {
    api.record(
        "Options",
        "Answers, in advance, to what the REPL would ask about an edit.",
        OPTIONS,
    );
    api.record(
        "Report",
        "What an edit did. Features are given by their names.",
        &[
            ("view?: string", "The view in which it was made."),
            ("added: string[]", "The features added to that view."),
            ("removed: string[]", "Those removed from it."),
            ("changed: string[]", "Those changed in it."),
            ("views: table<string, ViewReport>", "How each other view followed."),
        ],
    );
    api.record(
        "ViewReport",
        "How a view followed an edit in another.",
        &[
            ("outcome: string", "`unchanged`, `propagated`, `reopened` or `discarded`."),
            ("reason?: string", "Why the view could not follow through links."),
            ("added: string[]", "The features added."),
            ("removed: string[]", "Those removed."),
            ("changed: string[]", "Those changed."),
            ("lost: Loss[]", "What its remaining features have lost."),
        ],
    );
    api.record(
        "Loss",
        "Something that an edit in one view has taken from another.",
        &[
            ("kind: string", "`formula`, `pattern` or `attachment`."),
            ("feature: string", "The feature that had it. For a copy, that is its pattern."),
            ("parameter?: string", "The field that had the formula or the attachment."),
            ("copy?: string", "The feature that a copy is now, unless it is gone."),
            ("message: string", "The same in words."),
        ],
    );
    api.record(
        "Error",
        "What a refused edit raises. It reads as its message wherever a string is wanted.",
        &[
            ("kind: string", "The kind of its first violation."),
            ("feature?: string", "The feature of its first violation."),
            ("violations: Violation[]", "All that is wrong, the most fundamental first."),
            ("message: string", "The text, with the script's line."),
        ],
    );
    api.record(
        "Violation",
        "One thing that is wrong.",
        &[
            ("kind: string", "Such as `dimension` or `transmutation`."),
            ("message: string", "The text."),
            ("feature?: string", "The feature that suffers."),
            ("cause?: string", "The feature that caused it."),
            ("parameter?: string", "The parameter concerned."),
            ("face?: string", "The face concerned."),
            ("advice?: string", "What to do."),
        ],
    );
    api.on::<ViewRef>()?.method("add(class: string|Class, fields?: table, options?: Options): Feature", "Adds a feature. Besides its class's parameters and attachments it takes `name`, `origin`, `axis`, `axes`, `flush`, `colour` and `data`.",
        |lua, this, (class, table, given): (Value, Option<Table>, Option<Table>)| {
            let edit = addition(lua, &class, table.as_ref())?;
            let added = with_answers(lua, options(lua, given)?, |options| this.product.edit(&this.name, &edit, options))?;
            Ok(Held(this.feature(this.get()?.model.require(added[0])?)))
        })?;
    let feature = api.on::<FeatureRef>()?;
    feature.method(
        "set(fields: table, options?: Options): Report",
        "Changes any of the fields that `add` takes. `false` takes a value or an attachment away.",
        |lua, this, (table, given): (Table, Option<Table>)| {
            this.view()?.edit(
                lua,
                &Edit::Set(this.id, fields(&this.feature()?.class, Some(&table))?),
                given,
            )
        },
    )?;
    feature.method(
        "remove(options?: Options): Report",
        "Removes it. If others need it, `dependants` must say what becomes of them.",
        |lua, this, (given,)| this.view()?.edit(lua, &Edit::Remove(this.id), given),
    )?;
    let product = api.on::<ProductRef>()?;
    product.method(
        "report(): Report",
        "The report of the last edit; an empty one after undo or redo.",
        |lua, this, ()| report(lua, &this.0.report()),
    )?;
    product.method(
        "batch(edits: function, options?: Options): Report",
        "Makes the function's edits as one, validated at the end. If anything fails, none is made.",
        |lua, this, (work, given): (Function, Option<Table>)| {
            let done = this.0.batch::<Failure>(
                options(lua, given)?,
                || call(lua, &work, ()),
                &|refusal, tried| amended(lua, refusal, tried),
            )?;
            report(lua, &done)
        },
    )?;
    product.method(
        "undo(): boolean",
        "Takes the last edit back in every view; false if there is none.",
        |_, this, ()| Ok(this.0.undo()?),
    )?;
    product.method(
        "redo(): boolean",
        "Makes an undone edit again; false if there is none.",
        |_, this, ()| Ok(this.0.redo()?),
    )?;
    product.method(
        "variable(name: string, value?: number, options?: Options): number|Report",
        "Gives a named variable, which formulas can read; or sets it, and gives the report.",
        |lua, this, (name, value, given): (String, Option<f64>, Option<Table>)| {
            let Some(value) = value else {
                let variables = this.0.state().variables;
                let unknown = || {
                    Failure::unknown(
                        format!("there is no variable '{name}'"),
                        crate::feature::suggest(&name, variables.keys()),
                    )
                };
                return Ok(Value::Number(*variables.get(&name[..]).ok_or_else(unknown)?));
            };
            Ok(report(
                lua,
                &with_answers(lua, options(lua, given)?, |options| {
                    this.0.set_variable(&name, value, options)
                })?,
            )?
            .into_lua(lua)?)
        },
    )
}
