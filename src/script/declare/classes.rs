//! `mm.class`: reads a declaration.

use std::rc::Rc;

use mlua::{Function, Lua, Table, Value};

use super::params::ParamSpec;
use super::summary::ClassRef;
use super::symbolic::{self, Symbol};
use super::tracing::{Functions, Numbers};
use super::views::{Annotate, criteria};
use crate::cells::Nature;
use crate::exchange::callout::Callout;
use crate::feature::validity::{ClassRule, ClassRules};
use crate::feature::{
    Attachment, Class, Declaration, Hooks, Kind, Param, ParamKind, RESERVED, Refusal, Role,
    check_name, suggest,
};
use crate::ordering::Orderable;
use crate::script::api::model::FeatureRef;
use crate::script::binding::arguments::{Settings, Take, choose, colour, expect, named};
use crate::script::binding::{Api, Held, Object, list};
use crate::script::runtime::errors::{Failure, Result, call};
use crate::script::runtime::registry::{self, revive};
use crate::script::runtime::session::Shared;

const FIELDS: &[(&str, &str)] = &[
    ("name: string", "A Lua identifier."),
    ("about?: string", "A sentence for `help` and the catalogue."),
    (
        "extends?: string",
        "A class from which to inherit every field that is left out. Parameters, faces, \
         constraints and rules are merged with the inherited ones.",
    ),
    (
        "nature?: \"additive\"|\"subtractive\"",
        "Whether it adds material or takes it. A class that copies a feature takes that feature's.",
    ),
    ("base?: boolean", "Whether a model starts from it."),
    ("params?: table<string, Parameter>", "Its parameters."),
    (
        "shape?: fun(p: table): Shape",
        "Its solid, from symbolic parameters, in its own coordinates: z points out of the face that it is on.",
    ),
    (
        "section?: fun(p: table): Section",
        "What it sweeps along the edges that its field `edges` selects. With a section it needs no \
         `shape`. A class that replaces the shape of its parent does not inherit the section.",
    ),
    (
        "attach?: table<string, string|table|false>",
        "For each field that attaches it, the face or the two faces attached: `{ on = \"top\", \
         between = { \"front\", \"back\" } }`. For a feature along an edge, `ends` names the two \
         faces that stop where the edge does. `to = { \"top\", decides = \"height\" }` is an alternative to \
         giving that parameter, and `required = true` makes a reference element's attachment compulsory.",
    ),
    (
        "faces?: table<string, \"on\"|\"wholly_on\"|\"off\"|\"wholly_off\"|\"any\">",
        "The role of each face: whether it must be on or off the product's boundary. By default \
         attached faces are `off` and the others `on`.",
    ),
    (
        "references?: fun(p: table): table<string, Element>",
        "Its reference planes, axes and points.",
    ),
    (
        "constraints?: string[]",
        "Inequalities between its parameters, such as `\"2 * radius <= width\"`.",
    ),
    (
        "prefer?: string[]",
        "Inequalities that choose among equivalent readings of a recognised shape, such as \
         `\"length >= width\"`.",
    ),
    (
        "forbids?: string[]",
        "The interactions that it refuses. By default: disconnection, closure, absorption and transmutation.",
    ),
    (
        "rules?: table<string, fun(feature: Feature): string?>",
        "Further validity rules. Each returns a message if the feature breaks it, and otherwise \
         nothing.",
    ),
    (
        "handles?: fun(p: table, references: table<string, Element>): table<string, HandleSettings>",
        "What can be dragged.",
    ),
    (
        "removal?: (fun(feature: Feature, contact: Contact): boolean)[]",
        "Removal criteria that replace its view's.",
    ),
    (
        "data?: fun(feature: Feature): table?",
        "What the class knows of an instance, such as its thread; `feature.data` has it.",
    ),
    (
        "callout?: string[]",
        "How a drawing gives its sizes, as phrases such as `\"Ø{diameter}\"`. A phrase is left out if a \
         parameter in it is zero or has no value.",
    ),
    ("colour?: string", "As `\"#rrggbb\"`."),
    ("icon?: string", "An SVG path in a square of 24 units, stroked in graphs."),
];

/// The fields that attach, in the order in which they orient a feature. Others come after them.
const ATTACHMENTS: [&str; 6] = ["on", "edge", "from", "against", "between", "to"];

fn entries(settings: &Settings, key: &str) -> Result<Vec<(String, Value)>> {
    Ok(settings.get::<Table>(key)?.as_ref().map(named).transpose()?.unwrap_or_default())
}

fn read_params(settings: &Settings, class: &mut Declaration) -> Result<()> {
    let read = |(name, value): (String, Value)| {
        let wrong = || {
            Failure::wrong(
                format!("{}.params.{name} is not a parameter", settings.path),
                "write mm.length(), mm.angle() or the like",
            )
        };
        Ok((ParamSpec::take(&value).ok_or_else(wrong)?, name))
    };
    let mut specs =
        entries(settings, "params")?.into_iter().map(read).collect::<Result<Vec<_>>>()?;
    specs.order_by_key(|(spec, _)| spec.serial);
    for (spec, name) in specs {
        match class.param(&name) {
            Some(i) => {
                class.params[i] = spec.resolve(&class.name, &name, Some(&class.params[i]))?
            }
            None => class.params.push(spec.resolve(&class.name, &name, None)?),
        }
    }
    Ok(())
}

fn read_attachments(settings: &Settings, class: &mut Declaration) -> Result<()> {
    for (name, value) in entries(settings, "attach")? {
        class.attachments.retain(|known| known.name != name);
        let path = format!("{}.attach.{name}", settings.path);
        let mut decides = None;
        let mut required = false;
        let (elements, ends) = match &value {
            Value::Boolean(false) => continue,
            Value::Table(table) => {
                let pair = Settings::new(table.clone(), &path, &["ends", "decides", "required"])?;
                decides = pair.get::<String>("decides")?;
                required = pair.get("required")?.unwrap_or_default();
                (
                    pair.list()?.iter().map(|face| expect(face, &path)).collect::<Result<_>>()?,
                    pair.get("ends")?.unwrap_or_default(),
                )
            }
            other => (vec![expect(other, &path)?], Vec::new()),
        };
        if !(1..=2).contains(&elements.len()) {
            return Err(Failure::wrong(
                format!("{path} names {} faces", elements.len()),
                "name one face, or two",
            ));
        }
        if let Some(param) = decides
            .as_ref()
            .filter(|own| class.param(own).is_none_or(|own| !class.params[own].is_symbolic()))
        {
            return Err(Failure::wrong(
                format!("{path}.decides: there is no length '{param}'"),
                "name the parameter that moves the face",
            ));
        }
        class.attachments.push(Attachment { name, elements, ends, decides, required });
    }
    class.attachments.order_by_key(|slot| {
        ATTACHMENTS.iter().position(|name| *name == slot.name).unwrap_or(usize::MAX)
    });
    Ok(())
}

fn read_declaration(
    settings: &Settings,
    name: String,
    parent: Option<&Class>,
) -> Result<Declaration> {
    // Start from the parent. A class that extends its own earlier definition is no ancestor.
    let mut class = match parent {
        Some(parent) => {
            let ancestors = [&parent.name]
                .into_iter()
                .filter(|known| **known != name)
                .chain(&parent.ancestors)
                .cloned()
                .collect();
            Declaration { name, ancestors, ..Declaration::clone(parent) }
        }
        None => Declaration {
            name,
            forbids: [Kind::Disconnection, Kind::Closure, Kind::Absorption, Kind::Transmutation]
                .into(),
            colour: [0x8f, 0xa8, 0xc4],
            ..Declaration::default()
        },
    };
    let natures = [Nature::Additive, Nature::Subtractive].map(|nature| (nature.name(), nature));
    class.nature = settings.word("nature", &natures)?.or(class.nature);
    class.about = settings.get("about")?.unwrap_or(class.about);
    class.icon = settings.get("icon")?.unwrap_or(class.icon);
    class.base = settings.get("base")?.unwrap_or(class.base);
    if let Some(text) = settings.get::<String>("colour")? {
        class.colour = colour(&text).ok_or_else(|| {
            Failure::wrong(
                format!("{}.colour cannot be {text:?}", settings.path),
                "write it as \"#d08030\"",
            )
        })?;
    }
    if settings.get::<Function>("section")?.is_some() {
        class.sweeps = true;
    } else if settings.get::<Function>("shape")?.is_some() {
        class.sweeps = false;
        class.params.retain(|param| !param.optional);
    }
    read_params(settings, &mut class)?;
    read_attachments(settings, &mut class)?;
    for (face, role) in entries(settings, "faces")? {
        let path = format!("{}.faces.{face}", settings.path);
        class.roles.insert(face, choose(&expect::<String>(&role, &path)?, &path, &Role::NAMED)?);
    }
    if let Some(kinds) = settings.get::<Vec<String>>("forbids")? {
        let known = Kind::INTERACTIONS.map(|kind| (kind.name(), kind));
        let path = format!("{}.forbids", settings.path);
        class.forbids =
            kinds.iter().map(|kind| choose(kind, &path, &known)).collect::<Result<_>>()?;
    }

    // Only a pattern may have no nature: it takes that of the feature that it copies.
    if class.nature.is_none() && class.of_kind(ParamKind::Feature).next().is_none() {
        return Err(Failure::wrong(
            format!("{} needs the field 'nature'", settings.path),
            "give \"additive\" or \"subtractive\"",
        ));
    }
    Ok(class)
}

fn read_hooks(lua: &Lua, settings: &Settings, parent: Option<&Class>) -> Result<Hooks> {
    let mut hooks = parent.map(|parent| parent.hooks.clone()).unwrap_or_default();
    let mut old = Functions::of(&hooks);
    let mut rules = Vec::new();
    for (name, value) in entries(settings, "rules")? {
        let function = expect::<Function>(&value, format_args!("{}.rules.{name}", settings.path))?;
        rules.push((name, function));
    }
    let shape: Option<Function> = settings.get("shape")?;
    // A class with a shape of its own inherits no optional parameter, and so no constraint on one.
    if let Some(parent) = parent.filter(|_| shape.is_some()) {
        let options = || (0..parent.params.len()).filter(|&i| parent.params[i].optional);
        old.constraints.retain(|text| {
            let parsed = crate::feature::Inequality::parse(text, &parent.params);
            !parsed.is_ok_and(|own| options().any(|param| own.uses(param)))
        });
    }
    let functions = Rc::new(Functions {
        section: settings.get("section")?.or(old.section.filter(|_| shape.is_none())),
        shape: shape.or(old.shape),
        references: settings.get("references")?.or(old.references),
        handles: settings.get("handles")?.or(old.handles),
        constraints: [old.constraints, settings.get("constraints")?.unwrap_or_default()].concat(),
        preferences: settings.get("prefer")?.unwrap_or(old.preferences),
        rules: [old.rules, rules.clone()].concat(),
    });
    // Extras are searched from the front, so these hide the parent's.
    hooks.extras.insert(0, functions.clone());
    if let Some(removal) = settings.get("removal")? {
        hooks.extras.insert(0, Rc::new(criteria(lua, removal)));
    }
    if let Some(function) = settings.get("data")? {
        hooks.extras.insert(0, Rc::new(Annotate(function)));
    }
    let weak = lua.weak();
    let plain = functions.clone();
    hooks.evaluator = Some(Rc::new(move |params, values| {
        Ok(plain.trace(&revive(&weak)?, params, values, Numbers::Plain)?)
    }));
    let weak = lua.weak();
    hooks.tracer = Some(Rc::new(move |params, values| {
        functions.trace(&revive(&weak)?, params, values, Numbers::Symbolic).map_err(|failure| {
            match failure.to_string() {
                text if text.contains(Symbol::NAME) => {
                    Refusal::new(Kind::Script, format!("{text}\n  {}", symbolic::ADVICE))
                }
                _ => failure.into(),
            }
        })
    }));
    let mut all_rules = ClassRules::of(&hooks).to_vec();
    for (name, function) in rules {
        let weak = lua.weak();
        let rule: ClassRule = Rc::new(move |model, id| {
            Ok(match call(&revive(&weak)?, &function, Held(FeatureRef::frozen(model, id)))? {
                Value::Nil | Value::Boolean(true) => None,
                Value::Boolean(false) => Some("the rule does not hold".into()),
                complaint => Some(complaint.to_string().map_err(Failure::from)?),
            })
        });
        all_rules.retain(|known| known.0 != name);
        all_rules.push((name, rule));
    }
    hooks.extras.insert(0, Rc::new(ClassRules(all_rules)));
    Ok(hooks)
}

/// Checks that the names in a declaration fit the shape, and that the defaults make a solid.
fn check(class: &Rc<Class>, own_roles: &[(String, Value)]) -> Result<()> {
    let trace = class.open_trace(&class.defaults())?;
    let faces = trace.faces.iter().map(|face| &*face.name);
    let elements: Vec<&str> =
        faces.chain(trace.template.references.iter().map(|reference| &reference.0[..])).collect();
    let names: Vec<&str> =
        class.params.iter().map(|param| &param.name[..]).chain(elements.iter().copied()).collect();
    for (i, name) in names.iter().enumerate() {
        check_name("parameter or face", name)?;
        if RESERVED.contains(name) || names[..i].contains(name) {
            return Err(Failure::wrong(
                format!("class {}: the name '{name}' is reserved, or used twice", class.name),
                "choose another; help(\"reserved\") lists the reserved names",
            ));
        }
    }
    // With choices, counts or data, other traces have other faces.
    let fixed = class.params.iter().all(|own| own.is_real() && !own.optional) && !class.sweeps;
    let attached = class.attachments.iter().flat_map(|slot| &slot.elements);
    for name in attached.chain(own_roles.iter().map(|role| &role.0).filter(|_| fixed)) {
        if !elements.iter().any(|element| {
            element == name
                || element.strip_prefix(&name[..]).is_some_and(|rest| rest.starts_with('_'))
        }) {
            return Err(Failure::unknown(
                format!("class {}: its shape has no face '{name}'", class.name),
                suggest(name, &elements),
            ));
        }
    }
    if !class.params.iter().any(Param::is_data) {
        let pose = crate::feature::Pose {
            frame: crate::geometry::Frame::WORLD,
            values: trace.samples[0].clone(),
        };
        crate::feature::Feature::at(class, pose, Vec::new())?;
    }
    Ok(())
}

fn define(lua: &Lua, table: Table) -> Result<ClassRef> {
    let name: String = expect(&table.get("name")?, "the name of a class")?;
    check_name("class", &name)?;
    let settings = Settings::of(table, format!("class {name}"), FIELDS)?;
    let parent = settings
        .get::<String>("extends")?
        .map(|parent| registry::class(lua, &parent))
        .transpose()?;
    let mut declaration = read_declaration(&settings, name, parent.as_deref())?;
    let mut hooks = read_hooks(lua, &settings, parent.as_deref())?;
    if let Some(phrases) = settings.get("callout")? {
        hooks.extras.insert(0, Rc::new(Callout::new(phrases, &declaration)?));
    }
    declaration.rules = ClassRules::of(&hooks).iter().map(|rule| rule.0.clone()).collect();
    let class = Rc::new(Class::new(declaration, hooks));
    let shared = Shared::of(lua)?;
    if !shared.registry.classes.is_loading() {
        check(&class, &entries(&settings, "faces")?)?;
        update_instances(lua, &class)?;
    }
    shared.registry.classes.define(&class.name, class.clone());
    Ok(ClassRef(class))
}

/// Moves every product's instances to a new definition, or none of them.
fn update_instances(lua: &Lua, class: &Rc<Class>) -> Result<()> {
    let shared = Shared::of(lua)?;
    let classes = &shared.registry.classes;
    if !classes.has(&class.name) {
        return Ok(());
    }
    let mut previous = None;
    if shared.products().iter().any(|product| product.uses(&class.name)) {
        // A product that no script can reach any more should have no say.
        lua.gc_collect()?;
        // A view that is reopened on the way must be recognised with the new definition.
        previous = Some(classes.get(lua, &class.name)?);
        classes.define(&class.name, class.clone());
    }
    let mut accepted = Vec::new();
    for product in shared.products() {
        match product.try_redefinition(class) {
            Ok(redefinition) => accepted.push((product, redefinition)),
            Err(refusal) => {
                if let Some(previous) = previous {
                    classes.define(&class.name, previous);
                }
                let mut first = refusal.first().clone();
                first.message = format!(
                    "class {} stays as it was, because in {}: {}",
                    class.name, product.name, first.message
                );
                return Err(first.into());
            }
        }
    }
    for (product, redefinition) in accepted {
        product.redefine(redefinition)?;
    }
    Ok(())
}

pub(super) fn install(api: &Api) -> Result<()> {
    api.record("ClassDeclaration", "What `mm.class` takes. This one table gives modelling, validity, recognition, propagation and dragging.", FIELDS);
    api.function(
        "class(declaration: ClassDeclaration|string): Class",
        "Defines a class, or returns the class of that name if given only a name. Redefining a \
         class updates its instances, or fails with the reason.",
        |lua, (value,): (Value,)| {
            match String::take(&value) {
                Some(name) => registry::class(lua, &name).map(ClassRef),
                None => define(lua, expect(&value, "a class's declaration")?),
            }
            .map(Held)
        },
    )?;
    api.function("classes(): Class[]", "Every class, bundled or defined.", |lua, ()| {
        let names = Shared::of(lua)?.registry.classes.names();
        list(
            lua,
            names
                .iter()
                .map(|name| registry::class(lua, name).map(ClassRef))
                .collect::<Result<Vec<_>>>()?,
        )
    })?;
    super::summary::install(api)
}
