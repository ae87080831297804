//! `mm.length` and the other kinds of parameter.

use mlua::{Lua, Table, Value};

use crate::feature::{Param, ParamKind, number};
use crate::script::binding::arguments::{Settings, Take, choose, expect};
use crate::script::binding::{Api, Held, Object};
use crate::script::runtime::errors::{Failure, Result};

/// A parameter as it was written; what it leaves out comes from the class that is extended.
#[derive(Clone)]
pub struct ParamSpec {
    pub serial: u64,
    kind: ParamKind,
    default: Option<f64>,
    min: Option<f64>,
    max: Option<f64>,
    derived: Option<bool>,
    optional: Option<bool>,
    reaches: bool,
    about: Option<String>,
}

impl Object for ParamSpec {
    const NAME: &'static str = "Parameter";

    fn show(&self, _: &Lua) -> Result<String> {
        Ok(kind_name(&self.kind).into())
    }
}

pub fn kind_name(kind: &ParamKind) -> &'static str {
    match kind {
        ParamKind::Length => "length",
        ParamKind::Angle => "angle",
        ParamKind::Number => "number",
        ParamKind::Position => "position",
        ParamKind::Turn => "turn",
        ParamKind::Count => "count",
        ParamKind::Boolean => "boolean",
        ParamKind::Choice(_) => "choice",
        ParamKind::Profile => "profile",
        ParamKind::Solid => "solid",
        ParamKind::Feature => "feature",
    }
}

const FIELDS: &[(&str, &str)] = &[
    (
        "default?: number|string|boolean",
        "The value used until one is given. It may also be the first item of the table.",
    ),
    ("min?: number", "The least value. A length with `min = 0` may be zero."),
    ("max?: number", "The greatest value."),
    (
        "derived?: boolean",
        "Whether the attachments decide it, as two faces do the depth of a hole between them.",
    ),
    (
        "optional?: boolean",
        "Whether it is a length or an angle that has no value until one is given. The class's functions get nil until then, and constraints that name it are passed over. Its default is only an example.",
    ),
    ("about?: string", "What it means."),
];

impl ParamSpec {
    fn read(kind: ParamKind, value: Value) -> Result<Self> {
        let path = format!("mm.{}", kind_name(&kind));
        let table =
            if f64::take(&value).is_some() || value.is_boolean() && kind == ParamKind::Boolean {
                None
            } else {
                expect::<Option<Table>>(&value, &path)?
            };
        let bare = Some(value.clone()).filter(|value| table.is_none() && !value.is_nil());
        let settings = Settings::of(table, &path, FIELDS)?;
        let (kind, default) = match kind {
            ParamKind::Choice(_) => {
                let words: Vec<String> = settings
                    .list()?
                    .iter()
                    .map(|word| expect(word, "a word of mm.choice"))
                    .collect::<Result<_>>()?;
                if words.is_empty() {
                    return Err(Failure::wrong(
                        "mm.choice has no words",
                        "write mm.choice { \"flat\", \"round\" }",
                    ));
                }
                let numbered: Vec<_> =
                    words.iter().zip(0u32..).map(|(word, i)| (&word[..], f64::from(i))).collect();
                let default = settings
                    .get::<String>("default")?
                    .map(|word| choose(&word, "mm.choice.default", &numbered));
                let default = default.transpose()?.or(Some(0.0));
                (ParamKind::Choice(words), default)
            }
            ParamKind::Boolean => {
                let first = settings.list()?.into_iter().next().or(bare);
                let first = first
                    .map(|first| expect::<bool>(&first, "the default of mm.boolean"))
                    .transpose()?;
                (kind, first.or(settings.get("default")?).map(f64::from))
            }
            kind => {
                let first = settings
                    .list()?
                    .first()
                    .map(|first| expect(first, format_args!("the default of {path}")))
                    .transpose()?;
                (kind, f64::take(&value).or(first).or(settings.get("default")?))
            }
        };
        let min = settings.get("min")?;
        let max = settings.get("max")?;
        Ok(Self {
            serial: super::serial(),
            kind,
            default,
            min,
            max,
            derived: settings.get("derived")?,
            optional: settings.get("optional")?,
            reaches: false,
            about: settings.get("about")?,
        })
    }

    /// The parameter, on top of the one that it overrides.
    pub fn resolve(self, class: &str, name: &str, inherited: Option<&Param>) -> Result<Param> {
        let usual = match self.kind {
            ParamKind::Length => 10.0,
            ParamKind::Angle => 45.0,
            ParamKind::Number => 1.0,
            ParamKind::Count => 3.0,
            _ => 0.0,
        };
        let base = inherited.cloned().unwrap_or_else(|| Param::new(name, self.kind.clone(), usual));
        let min = self.min.or(base.min);
        let max = self.max.or(base.max);
        let within = base.default.max(min.unwrap_or(f64::MIN)).min(max.unwrap_or(f64::MAX));
        let optional = self.optional.unwrap_or(base.optional);
        if optional && !matches!(self.kind, ParamKind::Length | ParamKind::Angle) {
            let message = format!("class {class}: parameter {name} cannot be optional");
            return Err(Failure::wrong(message, "only a length or an angle can"));
        }
        let default = self.default.unwrap_or(if base.optional { base.typical } else { within });
        let derived = self.derived.unwrap_or(base.derived);
        let param = Param {
            kind: self.kind,
            reaches: self.reaches,
            default: if optional { 0.0 } else { default },
            typical: if optional { default } else { 0.0 },
            min,
            max,
            derived,
            optional,
            about: self.about.unwrap_or(base.about),
            ..base
        };
        let unbounded = [min, max].iter().flatten().any(|limit| !limit.is_finite());
        let rule = param.fault(default).map(|(_, rule)| rule);
        if let Some(rule) = rule.or(unbounded.then(|| "needs a finite min and max".into())) {
            let message = format!(
                "class {class}: parameter {name} cannot have the default {}: it {rule}",
                number(default)
            );
            return Err(Failure::wrong(
                message,
                "give a default between min and max; a length must be positive, unless min = 0",
            ));
        }
        Ok(param)
    }
}

pub(super) fn install(api: &Api) -> Result<()> {
    api.object::<ParamSpec>("A parameter's declaration, for the `params` of a class.", Vec::new())?;
    api.record("ParameterSettings", "How a parameter is declared.", FIELDS);
    api.function("reach(): Parameter", "Declares a length that is kept long enough to reach from the shape's origin past all the material before the feature.", |_, ()| {
let length = ParamSpec::read(ParamKind::Length, Value::Number(100.0))?;
Ok(Held(ParamSpec { reaches: true, derived: Some(true), ..length }))
})?;
    for (signature, about, kind) in [
        (
            "length(settings?: ParameterSettings|number): Parameter",
            "Declares a positive length in millimetres.",
            ParamKind::Length,
        ),
        (
            "angle(settings?: ParameterSettings|number): Parameter",
            "Declares an angle of the shape, in degrees.",
            ParamKind::Angle,
        ),
        (
            "number(settings?: ParameterSettings|number): Parameter",
            "Declares any real number.",
            ParamKind::Number,
        ),
        (
            "count(settings?: ParameterSettings|number): Parameter",
            "Declares a whole number, which the shape function may loop over.",
            ParamKind::Count,
        ),
        (
            "boolean(settings?: ParameterSettings|boolean): Parameter",
            "Declares true or false, on which the shape function may branch.",
            ParamKind::Boolean,
        ),
        (
            "choice(words: table): Parameter",
            "Declares a choice among words, on which the shape function may branch. If it is \
             `derived`, it takes the first word that suits the faces that the feature is attached \
             to.",
            ParamKind::Choice(Vec::new()),
        ),
        (
            "position(settings?: ParameterSettings): Parameter",
            "Declares a distance from another feature's face to the shape's origin. A class's \
             first position sets the direction of its x axis, and the second that of its y axis.",
            ParamKind::Position,
        ),
        (
            "turn(settings?: ParameterSettings|number): Parameter",
            "Declares an angle that turns the whole shape anticlockwise about its z axis.",
            ParamKind::Turn,
        ),
        (
            "profile(settings?: ParameterSettings): Parameter",
            "Declares an outline of lines and arcs, for `mm.prism` or `mm.revolve`.",
            ParamKind::Profile,
        ),
        (
            "solid(settings?: ParameterSettings): Parameter",
            "Declares a parameter that takes a product, and is a shape in the shape function.",
            ParamKind::Solid,
        ),
        (
            "feature(settings?: ParameterSettings): Parameter",
            "Declares a parameter that takes another feature, and is that feature's shape in the shape function.",
            ParamKind::Feature,
        ),
    ] {
        api.function(signature, about, move |_, (value,): (Value,)| {
            ParamSpec::read(kind.clone(), value).map(Held)
        })?;
    }
    Ok(())
}
