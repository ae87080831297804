//! `mm.view`: reads a view's declaration.

use std::rc::Rc;

use mlua::{Function, Lua, Table, Value};

use crate::feature::{check_name, number, suggest};
use crate::product::{
    Contact, Criteria, Criterion, LossKind, Permission, Permissions, ViewCode, ViewSpec,
};
use crate::recognition::{ClassOrder, CutOperation, Strategy, WithCutOrder, place_in_library};
use crate::script::api::model::FeatureRef;
use crate::script::api::strategy;
use crate::script::binding::arguments::{Settings, Take, choose, expect, named};
use crate::script::binding::{Api, Held, Object};
use crate::script::runtime::errors::{Failure, Result, call};
use crate::script::runtime::registry::{self, load_bundled, revive};
use crate::script::runtime::session::Shared;

const FIELDS: &[(&str, &str)] = &[
    ("name: string", "A Lua identifier."),
    ("about?: string", "A sentence for `help`."),
    (
        "extends?: string",
        "A view from which to inherit every field that is left out. Permissions and labels are \
         merged with the inherited ones.",
    ),
    (
        "priority?: number",
        "The higher number wins a conflict; design is 10, manufacturing 5, and the default 1.",
    ),
    ("library?: string[]", "Its classes."),
    (
        "adds?: string[]",
        "Further classes, for a library that is inherited. Each goes before the first class that is \
         more general, also in an inherited list strategy.",
    ),
    (
        "any_class?: boolean",
        "Whether users may add classes from outside the library, as they may in `design`.",
    ),
    (
        "permissions?: table<string, table>",
        "For a class, or `default`, a list of `\"add\"`, `\"remove\"` and `\"set\"`; `set = { \"width\" }` allows single parameters.",
    ),
    (
        "strategy?: string[]|function",
        "Class names in the order to try them, or a function of a context. By default, the library.",
    ),
    (
        "cut_order?: string[]",
        "The order in which cuts of profile classes are sought, among `turning`, `milling`, `inner_milling`, `forming`, `mitring` and `clearing`. One that is left out is not tried. By default, all in that order.",
    ),
    (
        "removal?: (fun(feature: Feature, contact: Contact): boolean)[]",
        "The criteria by which a reopen takes features out. By default, all of `mm.removal`.",
    ),
    (
        "protects?: string[]",
        "What it will not lose by following an edit, among `formulas`, `patterns` and `attachments`. \
         Priorities then decide, as for its constraints.",
    ),
    (
        "later_operations?: boolean",
        "Whether it follows an edit that removes material which its classes cannot, and leaves that \
         unexplained, as `turning` does a keyway.",
    ),
    ("connections?: string[]", "The connection classes of an assembly in this view."),
    ("labels?: table<string, string>", "What classes are called in `recognize` and `evaluate`."),
    (
        "data?: fun(feature: Feature): table?",
        "The view's own data on a feature, such as its tool; `feature.data` has it.",
    ),
];

/// A view's or a class's function that gives its data on a feature.
pub struct Annotate(pub Function);

/// The names of a view's connection classes.
pub struct Connections(pub Vec<String>);

/// Marks a view whose strategy is a Lua function, as opposed to a list of classes.
struct FunctionStrategy;

/// The names that a view gives as its strategy, if that is not simply its library.
struct ListStrategy(Vec<String>);

#[derive(Clone)]
pub struct ViewDefinition(pub Rc<ViewSpec>);

impl Object for ViewDefinition {
    const NAME: &'static str = "ViewDefinition";

    fn show(&self, _: &Lua) -> Result<String> {
        let ViewSpec { name, about, priority, library, .. } = &*self.0;
        Ok(format!(
            "view {name} (priority {}): {about}\n  library: {}",
            number(*priority),
            library.join(", ")
        ))
    }

    fn same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

pub(super) fn criteria(lua: &Lua, functions: Vec<Function>) -> Criteria {
    let criterion = |function: Function| -> Criterion {
        let weak = lua.weak();
        Rc::new(move |model, id, Contact { contains, adjacent, attached, base }| {
            let lua = revive(&weak)?;
            let contact = [
                ("contains", contains),
                ("adjacent", adjacent),
                ("attached", attached),
                ("base", base),
            ];
            let contact = lua.create_table_from(contact).map_err(Failure::from)?;
            Ok(call::<bool>(&lua, &function, (Held(FeatureRef::frozen(model, id)), contact))?)
        })
    };
    Criteria(functions.into_iter().map(criterion).collect())
}

fn permission(lua: &Lua, class: &str, value: &Value, path: &str) -> Result<Permission> {
    let settings = Settings::new(expect::<Table>(value, path)?, path, &["set"])?;
    let mut permission = Permission {
        add: false,
        remove: false,
        set: Some(settings.get("set")?.unwrap_or_default()),
    };
    for word in settings.list()? {
        match choose(
            &expect::<String>(&word, path)?,
            path,
            &[("add", 0), ("remove", 1), ("set", 2)],
        )? {
            0 => permission.add = true,
            1 => permission.remove = true,
            _ => permission.set = None,
        }
    }
    for field in permission.set.iter().flatten().filter(|_| class != "default") {
        let class = registry::class(lua, class)?;
        if class.field_names().all(|known| known != field) {
            return Err(Failure::unknown(
                format!("{path}.set: {} has no field '{field}'", class.name),
                suggest(field, class.field_names()),
            ));
        }
    }
    Ok(permission)
}

/// The view's own `cut_order`, or else the one that it inherits.
fn cut_order(settings: &Settings, parent: Option<&WithCutOrder>) -> Result<Rc<[CutOperation]>> {
    let Some(words) = settings.get::<Vec<String>>("cut_order")? else {
        return Ok(parent.map_or(CutOperation::ALL.into(), |parent| parent.order.clone()));
    };
    let path = format!("{}.cut_order", settings.path);
    let known = CutOperation::ALL.map(|operation| (operation.name(), operation));
    words.iter().map(|word| choose(word, &path, &known)).collect()
}

/// A list of classes with those of the field `adds`, each in its place.
fn with_added(lua: &Lua, settings: &Settings, mut names: Vec<String>) -> Result<Vec<String>> {
    for name in settings.get::<Vec<String>>("adds")?.unwrap_or_default() {
        let class = registry::class(lua, &name)?;
        if !names.contains(&name) {
            let classes = names.iter().map(|name| registry::class(lua, name));
            names.insert(place_in_library(&classes.collect::<Result<Vec<_>>>()?, &class), name);
        }
    }
    Ok(names)
}

fn code(
    lua: &Lua,
    settings: &Settings,
    library: &[String],
    parent: Option<&ViewCode>,
) -> Result<ViewCode> {
    let mut extras = parent.map(|parent| parent.extras.clone()).unwrap_or_default();

    // The strategy is the one given, or the parent's, or else the library in its order.
    let written: Option<Value> = settings.get("strategy")?;
    for name in written.as_ref().and_then(Vec::<String>::take).unwrap_or_default() {
        if !library.contains(&name) {
            return Err(Failure::unknown(
                format!("{}.strategy: '{name}' is not in the library", settings.path),
                suggest(&name, library),
            ));
        }
    }
    // The strategy and the order of cuts are inherited separately.
    let ordered = parent.and_then(|parent| {
        parent.extras.iter().find_map(|extra| extra.downcast_ref::<WithCutOrder>())
    });
    let inherited_function = ordered.filter(|_| extras.iter().any(|e| e.is::<FunctionStrategy>()));
    // An inherited list of names would never try the classes that a new library brings.
    let inherited_list = (extras.iter().find_map(|extra| extra.downcast_ref::<ListStrategy>()))
        .filter(|_| settings.get::<Value>("library").is_ok_and(|own| own.is_none()))
        .map(|list| with_added(lua, settings, list.0.clone()))
        .transpose()?;
    extras.retain(|extra| !extra.is::<ListStrategy>());
    let strategy: Rc<dyn Strategy> = match (written, inherited_function, inherited_list) {
        (Some(value), ..) => {
            extras.retain(|extra| !extra.is::<FunctionStrategy>());
            extras.extend(value.is_function().then(|| Rc::new(FunctionStrategy) as _));
            extras.extend(Vec::take(&value).map(|names| Rc::new(ListStrategy(names)) as _));
            strategy::from_lua(lua, value)?
        }
        (None, Some(parent), _) => parent.strategy.clone(),
        (None, None, Some(names)) => {
            extras.push(Rc::new(ListStrategy(names.clone())));
            Rc::new(ClassOrder(names))
        }
        (None, None, None) => Rc::new(ClassOrder(library.to_vec())),
    };
    let strategy = Rc::new(WithCutOrder { order: cut_order(settings, ordered)?, strategy });
    extras.insert(0, strategy.clone());

    // The removal criteria likewise, with the bundled ones as the default.
    let removal = match (settings.get("removal")?, parent) {
        (Some(functions), _) => criteria(lua, functions),
        (None, Some(parent)) => parent.removal.clone(),
        (None, None) => {
            let usual = named(&load_bundled(lua, "removal.lua")?.call(())?)?;
            criteria(
                lua,
                usual.iter().filter_map(|(_, function)| Function::take(function)).collect(),
            )
        }
    };
    if let Some(names) = settings.get::<Vec<String>>("connections")? {
        let known = &Shared::of(lua)?.registry.connections;
        if let Some(name) = names.iter().find(|name| !known.has(name)) {
            return Err(known.unknown(name));
        }
        extras.insert(0, Rc::new(Connections(names)));
    }
    if let Some(function) = settings.get("data")? {
        extras.insert(0, Rc::new(Annotate(function)));
    }

    // Classes are looked up at each use, so that the view follows a redefinition. The reference is
    // weak because the interpreter owns the view.
    let weak = lua.weak();
    let classes = Rc::new(move |names: &[String]| {
        let lua = revive(&weak)?;
        names.iter().map(|name| Ok(registry::class(&lua, name)?)).collect()
    });
    Ok(ViewCode { classes, strategy, removal, extras })
}

fn define(lua: &Lua, table: Table) -> Result<ViewDefinition> {
    let name: String = expect(&table.get("name")?, "the name of a view")?;
    check_name("view", &name)?;
    let settings = Settings::of(table, format!("view {name}"), FIELDS)?;
    let shared = Shared::of(lua)?;

    // Start from the parent, and let each field that is given replace its own.
    let parent = settings
        .get::<String>("extends")?
        .map(|parent| registry::view(lua, &parent))
        .transpose()?;
    let mut spec = match &parent {
        Some(parent) => ViewSpec {
            name,
            library: settings.get("library")?.unwrap_or(parent.library.clone()),
            ..ViewSpec::clone(parent)
        },
        None => ViewSpec {
            name,
            about: String::new(),
            priority: 1.0,
            library: settings.require("library")?,
            any_class: false,
            protects: Vec::new(),
            later_operations: false,
            permissions: Permissions::default(),
            labels: Default::default(),
            code: None,
        },
    };
    spec.library = with_added(lua, &settings, spec.library)?;
    spec.about = settings.get("about")?.unwrap_or(spec.about);
    spec.priority = settings
        .get("priority")?
        .filter(|priority: &f64| priority.is_finite())
        .unwrap_or(spec.priority);
    spec.any_class = settings.get("any_class")?.unwrap_or(spec.any_class);

    spec.later_operations = settings.get("later_operations")?.unwrap_or(spec.later_operations);
    spec.protects = settings.get("protects")?.unwrap_or(spec.protects);
    for word in &spec.protects {
        let path = format!("{}.protects", settings.path);
        choose(word, &path, &LossKind::ALL.map(|kind| (kind.plural(), kind)))?;
    }

    // Permissions and labels are merged class by class. Every class that is named must exist.
    let entries = |key: &str| {
        Ok::<_, Failure>(
            settings.get::<Table>(key)?.as_ref().map(named).transpose()?.unwrap_or_default(),
        )
    };
    let permissions = entries("permissions")?;
    let labels = entries("labels")?;
    let mentioned =
        permissions.iter().chain(&labels).map(|entry| &entry.0).filter(|class| *class != "default");
    if let Some(class) =
        spec.library.iter().chain(mentioned).find(|class| !shared.registry.classes.has(class))
    {
        return Err(shared.registry.classes.unknown(class));
    }
    for (class, value) in permissions {
        let permission =
            permission(lua, &class, &value, &format!("{}.permissions.{class}", settings.path))?;
        match &class[..] {
            "default" => spec.permissions.default = permission,
            _ => _ = spec.permissions.classes.insert(class, permission),
        }
    }
    for (class, label) in labels {
        let label = expect(&label, format_args!("{}.labels.{class}", settings.path))?;
        spec.labels.insert(class, label);
    }
    spec.code = Some(code(
        lua,
        &settings,
        &spec.library,
        parent.as_ref().and_then(|parent| parent.code.as_ref()),
    )?);
    let spec = Rc::new(spec);
    shared.registry.views.define(&spec.name, spec.clone());
    Ok(ViewDefinition(spec))
}

pub(super) fn install(api: &Api) -> Result<()> {
    api.record("ViewDeclaration", "What `mm.view` takes.", FIELDS);
    api.record(
        "Contact",
        "How an edit in another view touched a feature. Removal criteria receive it.",
        &[
            ("contains: boolean", "It contains an inconsistent cell."),
            ("adjacent: boolean", "It shares a cell face with one."),
            ("attached: boolean", "It is attached to a feature that is being taken out."),
            ("base: boolean", "It is the feature that the model starts from."),
        ],
    );
    api.function("view(declaration: ViewDeclaration|string): ViewDefinition", "Defines a view; with a name alone, gives the view of that name. A view that is open keeps its old definition until it is closed.", |lua, (value,): (Value,)| {
        match String::take(&value) {
            Some(name) => registry::view(lua, &name).map(ViewDefinition),
            None => define(lua, expect(&value, "a view's declaration")?),
        }.map(Held)
    })?;
    api.function("views(): string[]", "The names of all views, bundled or defined.", |lua, ()| {
        Ok(Vec::from_iter(Shared::of(lua)?.registry.views.names()))
    })?;
    let removal: Table = load_bundled(api.lua, "removal.lua")?.call(())?;
    api.value(
        "removal: table<string, fun(feature: Feature, contact: Contact): boolean>",
        "The usual removal criteria: `touched` and `attached`.",
        removal,
    )?;
    let view = api.object::<ViewDefinition>(
        "A view's declaration, which `part:open` takes as it does a name.",
        Vec::new(),
    )?;
    view.property("name: string", "Its name.", |_, this| Ok(this.0.name.clone()));
    view.property("priority: number", "Its priority.", |_, this| Ok(this.0.priority));
    view.property("library: string[]", "A copy of its classes' names.", |_, this| {
        Ok(this.0.library.clone())
    });
    Ok(())
}
