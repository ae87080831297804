//! Errors on their way between Rust and Lua.

use mlua::{FromLuaMulti, Function, IntoLuaMulti, Lua, MultiValue, Table, Value};

use crate::feature::{Kind, Refusal, Violation};

/// How the names of bundled files start in tracebacks.
pub const BUNDLED_PREFIX: &str = "[moonmill]/";

/// How far up the stack to look for the user's code. Bundled code never nests this deep.
const MAX_STACK_LEVELS: usize = 64;

/// Why a function that Lua called did not finish.
#[derive(Debug)]
pub enum Failure {
    Refused(Refusal),
    /// What a Lua function raised, to be raised again as it is.
    Raised(Value),
    Lua(mlua::Error),
}

pub type Result<T> = std::result::Result<T, Failure>;

/// A script that failed.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct ScriptError {
    /// What went wrong, with the file and the line.
    pub message: String,
    /// The kind of a refused edit, such as `transmutation`; `script` for any other error.
    pub kind: String,
}

impl Failure {
    /// A plain error, such as a file that cannot be read.
    pub fn new(message: impl std::fmt::Display) -> Self {
        Refusal::new(Kind::Script, message.to_string()).into()
    }

    /// A wrong argument or field.
    pub fn wrong(message: impl Into<String>, advice: impl Into<String>) -> Self {
        Violation::new(Kind::Parameter, message).advise(advice).into()
    }

    /// A name that means nothing.
    pub fn unknown(message: impl Into<String>, advice: impl Into<String>) -> Self {
        Violation::new(Kind::Reference, message).advise(advice).into()
    }

    /// The value to raise, and whether it is a new error table.
    pub fn into_lua(self, lua: &Lua) -> mlua::Result<(Value, bool)> {
        let refusal = match self {
            Self::Raised(value) => return Ok((value, false)),
            other => Refusal::from(other),
        };
        let first = refusal.first();
        let error = lua.create_table()?;
        let text = refusal.to_string();
        let place =
            place(lua).filter(|place| !text.starts_with(place.split(':').next().unwrap_or(place)));
        error.set(
            "message",
            place.map_or_else(|| text.clone(), |place| format!("{place}: {text}")),
        )?;
        error.set("kind", first.kind.name())?;
        error.set("feature", first.feature.as_deref())?;
        error.set("violations", violations(lua, refusal.violations())?)?;
        Ok((Value::Table(error), true))
    }
}

/// Violations as a Lua list.
pub fn violations(lua: &Lua, violations: &[Violation]) -> mlua::Result<Table> {
    let list = lua.create_table()?;
    for violation in violations {
        let Violation { feature, cause, parameter, face, advice, .. } = violation.clone();
        let kind = Some(violation.kind.name().to_owned());
        let message = Some(violation.to_string());
        let named = [
            ("kind", kind),
            ("message", message),
            ("feature", feature),
            ("cause", cause),
            ("parameter", parameter),
            ("face", face),
            ("advice", advice),
        ];
        list.push(lua.create_table_from(named)?)?;
    }
    Ok(list)
}

/// The file and line of the innermost running code that is the user's.
pub fn place(lua: &Lua) -> Option<String> {
    let frames = (0..MAX_STACK_LEVELS).map_while(|level| {
        lua.inspect_stack(level, |frame| {
            let source = frame.source();
            let name = source
                .source
                .as_deref()
                .and_then(|name| name.strip_prefix(['@', '=']))
                .or(source.short_src.as_deref())?;
            (!name.starts_with(BUNDLED_PREFIX))
                .then_some(format!("{name}:{}", frame.current_line()?))
        })
    });
    frames.flatten().next()
}

/// The value of this type that the session left in its interpreter.
pub(super) fn app_data<T: Clone + 'static>(lua: &Lua) -> Result<T> {
    let data = lua.app_data_ref::<T>().map(|data| T::clone(&data));
    data.ok_or_else(|| Failure::new("the interpreter has been closed"))
}

/// Lua's own `pcall`, whatever a script later assigns to that name.
#[derive(Clone)]
struct Pcall(Function);

pub(super) fn keep_pcall(lua: &Lua) -> Result<()> {
    lua.set_app_data(Pcall(lua.globals().get("pcall")?));
    Ok(())
}

/// Calls a Lua function, keeping whatever it raises as the value that it is.
pub fn call<R: FromLuaMulti>(lua: &Lua, function: &Function, args: impl IntoLuaMulti) -> Result<R> {
    let mut results: MultiValue = app_data::<Pcall>(lua)?.0.call((function, args))?;
    match results.pop_front() {
        Some(Value::Boolean(true)) => Ok(R::from_lua_multi(results, lua)?),
        _ => Err(Failure::Raised(results.pop_front().unwrap_or(Value::Nil))),
    }
}

fn plain(error: &mlua::Error) -> String {
    match error {
        mlua::Error::CallbackError { cause, .. } => plain(cause),
        mlua::Error::SyntaxError { message, .. } => message.clone(),
        mlua::Error::RuntimeError(message) => {
            message.split("\nstack traceback:").next().unwrap_or_default().into()
        }
        other => other.to_string(),
    }
}

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Refused(refusal) => refusal.fmt(f),
            Self::Raised(Value::Error(error)) => f.write_str(&plain(error)),
            Self::Raised(value) => {
                let text = value.as_string().map(|text| Ok(text.to_string_lossy()));
                let text = text.unwrap_or_else(|| value.to_string());
                f.write_str(&text.unwrap_or_else(|error| plain(&error)))
            }
            Self::Lua(error) => f.write_str(&plain(error)),
        }
    }
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Refused(refusal) => refusal,
            other => Refusal::new(Kind::Script, other.to_string()),
        }
    }
}

impl From<Failure> for ScriptError {
    fn from(failure: Failure) -> Self {
        let kind = match &failure {
            Failure::Refused(refusal) => Some(refusal.first().kind.name().into()),
            Failure::Raised(Value::Table(error)) => error.raw_get("kind").ok(),
            _ => None,
        };
        Self {
            message: failure.to_string(),
            kind: kind.unwrap_or_else(|| Kind::Script.name().into()),
        }
    }
}

impl From<mlua::Error> for Failure {
    fn from(error: mlua::Error) -> Self {
        Self::Lua(error)
    }
}

macro_rules! refused {
    ($($source:ty),*) => {$(
        impl From<$source> for Failure {
            fn from(error: $source) -> Self {
                Self::Refused(error.into())
            }
        }
    )*};
}
refused!(Refusal, Violation, crate::cells::CellError, crate::interrupt::Interrupted);
