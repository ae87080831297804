//! Change requests between views.

use std::rc::Rc;

use mlua::{Lua, Table, Value};

use super::edits::{addition, options, report, with_answers};
use super::fields::{fields, script_of};
use super::references::{FeatureRef, ProductRef, ViewRef};
use crate::product::{Edit, Product, Request, Verdict};
use crate::script::binding::arguments::Settings;
use crate::script::binding::{Api, Held, Object, list};
use crate::script::runtime::errors::{Failure, Result};

const FIELDS: &[(&str, &str)] = &[
    ("set?: Feature", "The feature to change."),
    ("add?: string", "The class to add an instance of."),
    ("remove?: Feature", "The feature to remove."),
    ("fields?: table", "The fields of `set` or `add`."),
    ("reason?: string", "Why."),
];

#[derive(Clone)]
struct RequestRef(Rc<Product>, usize);

impl RequestRef {
    fn get(&self) -> Result<Rc<Request>> {
        let gone = || {
            Failure::unknown(
                format!("request {} was undone", self.1),
                "part:requests() lists those that stand",
            )
        };
        self.0.state().requests.get(self.1 - 1).cloned().ok_or_else(gone)
    }

    /// Its number, once it is known to be a request about the view's product.
    fn number_for(&self, view: &ViewRef) -> Result<usize> {
        let foreign = || {
            Failure::unknown(
                format!("request {} is about another product", self.1),
                "decide it in one of that product's views",
            )
        };
        Rc::ptr_eq(&self.0, &view.product).then_some(self.1).ok_or_else(foreign)
    }
}

fn status(request: &Request) -> &'static str {
    match request.verdict {
        Verdict::Pending => "pending",
        Verdict::Accepted => "accepted",
        Verdict::Rejected => "rejected",
    }
}

impl Object for RequestRef {
    const NAME: &'static str = "Request";
    const HEADER: &'static [&'static str] = &["request", "from", "edit", "reason", "status"];

    fn show(&self, lua: &Lua) -> Result<String> {
        Ok(crate::script::table::columns(Self::HEADER, &[self.row(lua)?]))
    }

    fn row(&self, _: &Lua) -> Result<Vec<String>> {
        let request = self.get()?;
        let answer = request
            .answer
            .as_ref()
            .map_or(String::new(), |(view, remark)| format!(" by {view}: {remark}"));
        let status = format!("{}{}", status(&request), answer.trim_end_matches(": "));
        Ok(vec![
            self.1.to_string(),
            request.view.clone(),
            request.summary.clone(),
            request.reason.clone(),
            status,
        ])
    }

    fn same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0) && self.1 == other.1
    }
}

fn file(lua: &Lua, view: ViewRef, (table,): (Table,)) -> Result<Held<RequestRef>> {
    let settings = Settings::of(table, "request", FIELDS)?;
    let model = view.get()?.model;
    let given: Option<Table> = settings.get("fields")?;
    let edit = match (
        settings.get::<FeatureRef>("set")?,
        settings.get::<Value>("add")?,
        settings.get::<FeatureRef>("remove")?,
    ) {
        (Some(feature), None, None) => Edit::Set(
            feature.id,
            fields(&feature.feature()?.class, Some(&settings.require("fields")?))?,
        ),
        (None, Some(class), None) => addition(lua, &class, given.as_ref())?,
        (None, None, Some(feature)) => Edit::Remove(feature.id),
        _ => {
            return Err(Failure::wrong(
                "a request needs one of set, add and remove",
                "write view:request { set = slot, fields = { width = 8 } }",
            ));
        }
    };
    let summary = match &edit {
        Edit::Set(id, fields) => {
            format!("{}:set {}", model.name_of(*id), script_of(&model, fields))
        }
        Edit::Add(class, fields) => format!("add({:?}, {})", class.name, script_of(&model, fields)),
        Edit::Remove(id) => format!("{}:remove()", model.name_of(*id)),
        _ => String::new(),
    };
    let number = view.product.request(
        &view.name,
        edit,
        summary,
        settings.get("reason")?.unwrap_or_default(),
    )?;
    Ok(Held(RequestRef(view.product, number)))
}

pub(super) fn install(api: &Api) -> Result<()> {
    api.record("RequestSettings", "An edit that a view asks for, in its own terms.", FIELDS);
    let request =
        api.object::<RequestRef>("An edit that one view has asked another to allow.", Vec::new())?;
    request.property("view: string", "The view that filed it.", |_, this| {
        Ok(this.get()?.view.clone())
    });
    request
        .property("edit: string", "What it asks for.", |_, this| Ok(this.get()?.summary.clone()));
    request.property("reason: string", "Why.", |_, this| Ok(this.get()?.reason.clone()));
    request.property("status: string", "`pending`, `accepted` or `rejected`.", |_, this| {
        Ok(status(&*this.get()?))
    });
    request.property("answer?: string", "What the view that rejected it said.", |_, this| {
        Ok(this.get()?.answer.clone().map(|answer| answer.1))
    });
    api.on::<ProductRef>()?.method(
        "requests(): Request[]",
        "All requests that have been filed.",
        |lua, this, ()| {
            list(
                lua,
                (1..=this.0.state().requests.len())
                    .map(|number| RequestRef(this.0.clone(), number)),
            )
        },
    )?;
    let view = api.on::<ViewRef>()?;
    view.method(
        "request(settings: RequestSettings): Request",
        "Files a request for an edit that this view may not make. Nothing changes yet.",
        file,
    )?;
    view.method(
        "accept(request: Request, options?: Options): Report",
        "Makes the edit that another view requested. This view's permissions must allow the \
         changes that the edit causes in this view.",
        |lua, this, (request, given): (RequestRef, Option<Table>)| {
            let number = request.number_for(&this)?;
            report(
                lua,
                &with_answers(lua, options(lua, given)?, |options| {
                    this.product.accept(number, &this.name, options)
                })?,
            )
        },
    )?;
    view.method(
        "reject(request: Request, answer?: string)",
        "Turns a request down.",
        |_, this, (request, answer): (RequestRef, Option<String>)| {
            Ok(this.product.reject(
                request.number_for(&this)?,
                &this.name,
                &answer.unwrap_or_default(),
            )?)
        },
    )
}
