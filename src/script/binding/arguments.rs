//! Checks what Lua hands over: arguments, and tables of named settings.

use std::path::PathBuf;

use mlua::{Function, Lua, MultiValue, Table, Value};

use crate::feature::{number, suggest};
use crate::geometry::{Bounds, Frame, Vec3};
use crate::ordering::Orderable;
use crate::script::runtime::entry::ApiEntry;
use crate::script::runtime::errors::{Failure, Result};

/// A Rust value that can be taken from a Lua one. Nothing is coerced: "5" is not a number.
pub trait Take: Sized {
    /// What it must be, in words.
    fn wanted() -> String;
    fn take(value: &Value) -> Option<Self>;
}

macro_rules! take {
    ($($type:ty, $wanted:literal, $take:expr;)*) => {$(
        impl Take for $type {
            fn wanted() -> String {
                $wanted.into()
            }
            fn take(value: &Value) -> Option<Self> {
                let take: fn(&Value) -> Option<Self> = $take;
                take(value)
            }
        }
    )*};
}

take! {
    Value, "a value", |value| Some(value.clone());
    bool, "true or false", Value::as_boolean;
    f64, "a number", |value| value.as_number().or(value.as_integer().map(|whole| whole as f64));
    usize, "a whole number that is not negative", |value| f64::take(value).filter(|n| n.fract() == 0.0 && *n >= 0.0).map(|n| n as usize);
    String, "a string", |value| value.as_string().map(|text| text.to_string_lossy());
    PathBuf, "a path", |value| String::take(value).map(PathBuf::from);
    Table, "a table", |value| value.as_table().cloned();
    Function, "a function", |value| value.as_function().cloned();
    Vec3, "{ x, y, z }", |value| Some(Vec3::from_array(Vec::<f64>::take(value)?.try_into().ok()?)).filter(|v| v.is_finite());
}

impl<T: Take> Take for Option<T> {
    fn wanted() -> String {
        T::wanted()
    }

    fn take(value: &Value) -> Option<Self> {
        if value.is_nil() { Some(None) } else { T::take(value).map(Some) }
    }
}

impl<T: Take> Take for Vec<T> {
    fn wanted() -> String {
        format!("a list in which each is {}", T::wanted())
    }

    fn take(value: &Value) -> Option<Self> {
        let table = value.as_table()?;
        let items: Option<Vec<T>> =
            table.sequence_values().map(|item| T::take(&item.ok()?)).collect();
        items.filter(|items| items.len() == table.pairs::<Value, Value>().count())
    }
}

/// A value as an error message names it.
pub fn describe(value: &Value) -> String {
    match value {
        Value::Nil => "nil".into(),
        Value::Boolean(flag) => flag.to_string(),
        Value::Integer(_) | Value::Number(_) => {
            format!("the number {}", number(f64::take(value).unwrap_or_default()))
        }
        Value::String(text) => format!("the string {:?}", text.to_string_lossy()),
        Value::UserData(data) => format!(
            "a {}",
            data.metatable()
                .and_then(|meta| meta.get("__name"))
                .unwrap_or_else(|_| "userdata".to_owned())
        ),
        other => format!("a {}", other.type_name()),
    }
}

/// Takes a value that `path` names.
pub fn expect<T: Take>(value: &Value, path: impl std::fmt::Display) -> Result<T> {
    T::take(value).ok_or_else(|| {
        Failure::wrong(
            format!("{path} cannot be {}", describe(value)),
            format!("give {}", T::wanted()),
        )
    })
}

/// The arguments of a function: a tuple of what each is taken as.
pub trait Arguments: Sized {
    fn take(values: MultiValue, entry: &ApiEntry) -> Result<Self>;
}

impl Arguments for MultiValue {
    fn take(values: MultiValue, _: &ApiEntry) -> Result<Self> {
        Ok(values)
    }
}

impl Arguments for () {
    fn take(_: MultiValue, _: &ApiEntry) -> Result<Self> {
        Ok(())
    }
}

#[inline(never)]
fn argument<T: Take>(values: &MultiValue, index: usize, entry: &ApiEntry) -> Result<T> {
    let value = values.get(index).unwrap_or(&Value::Nil);
    T::take(value).ok_or_else(|| {
        let message = format!(
            "argument {} of {} must be {}, not {}",
            index + 1,
            entry.name(),
            T::wanted(),
            describe(value)
        );
        Failure::wrong(message, entry.signature)
    })
}

macro_rules! arguments {
    ($(($($type:ident $index:tt),*))*) => {$(
        impl<$($type: Take),*> Arguments for ($($type,)*) {
            #[inline(never)]
            fn take(values: MultiValue, entry: &ApiEntry) -> Result<Self> {
                Ok(($(argument::<$type>(&values, $index, entry)?,)*))
            }
        }
    )*};
}
arguments!((A 0)(A 0, B 1)(A 0, B 1, C 2)(A 0, B 1, C 2, D 3));

/// A table's named entries, in the order of their names, so that errors do not vary from run to run.
pub fn named(table: &Table) -> Result<Vec<(String, Value)>> {
    let mut entries = Vec::new();
    for pair in table.pairs::<Value, Value>() {
        let (key, value) = pair?;
        entries.extend(String::take(&key).map(|key| (key, value)));
    }
    entries.order_by(|a, b| a.0.cmp(&b.0));
    Ok(entries)
}

/// A table of settings in which every name is known.
pub struct Settings {
    table: Option<Table>,
    pub path: String,
}

impl Settings {
    /// `path` names the table in messages. A name outside `known` is an error with a suggestion.
    pub fn new(
        table: impl Into<Option<Table>>,
        path: impl Into<String>,
        known: &[&str],
    ) -> Result<Self> {
        let table = table.into();
        let path = path.into();
        for (key, _) in table.as_ref().map(named).transpose()?.unwrap_or_default() {
            if !known.contains(&&key[..]) {
                return Err(Failure::wrong(
                    format!("{path} has no field '{key}'"),
                    suggest(&key, known),
                ));
            }
        }
        Ok(Self { table, path })
    }

    /// Like `new`, with the names of a documented record.
    pub fn of(
        table: impl Into<Option<Table>>,
        path: impl Into<String>,
        fields: &[(&str, &str)],
    ) -> Result<Self> {
        let names: Vec<_> =
            fields.iter().filter_map(|field| field.0.split([':', '?']).next()).collect();
        Self::new(table, path, &names)
    }

    pub fn get<T: Take>(&self, key: &str) -> Result<Option<T>> {
        let value = self.table.as_ref().map_or(Ok(Value::Nil), |table| table.get(key))?;
        expect(&value, format_args!("{}.{key}", self.path))
    }

    pub fn require<T: Take>(&self, key: &str) -> Result<T> {
        self.get(key)?.ok_or_else(|| {
            Failure::wrong(
                format!("{} needs the field '{key}'", self.path),
                format!("give {}", T::wanted()),
            )
        })
    }

    /// The table's list part.
    pub fn list(&self) -> Result<Vec<Value>> {
        Ok(self.table.iter().flat_map(Table::sequence_values).collect::<mlua::Result<_>>()?)
    }

    /// The value of one of some words.
    pub fn word<T: Copy>(&self, key: &str, words: &[(&str, T)]) -> Result<Option<T>> {
        self.get::<String>(key)?
            .map(|word| choose(&word, &format!("{}.{key}", self.path), words))
            .transpose()
    }
}

/// The value of `word`, which `path` names, among some words.
pub fn choose<T: Copy>(word: &str, path: &str, words: &[(&str, T)]) -> Result<T> {
    let found = words.iter().find(|known| known.0 == word).map(|known| known.1);
    found.ok_or_else(|| {
        Failure::wrong(
            format!("{path} cannot be '{word}'"),
            suggest(word, words.iter().map(|known| known.0)),
        )
    })
}

/// A colour written `#rrggbb`.
pub fn colour(text: &str) -> Option<[u8; 3]> {
    let digits = text
        .strip_prefix('#')
        .filter(|digits| digits.len() == 6 && digits.chars().all(|c| c.is_ascii_hexdigit()))?;
    let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    Some([red, green, blue])
}

pub fn colour_text([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// A point or a direction as Lua gets it: `{ x, y, z }`.
pub fn vector(vector: Vec3) -> [f64; 3] {
    vector.to_array().map(|coordinate| coordinate + 0.0)
}

pub fn bounds(lua: &Lua, bounds: Bounds) -> Result<Option<Table>> {
    let corners = [("min", bounds.min), ("max", bounds.max), ("size", bounds.size())];
    Ok((!bounds.is_empty())
        .then(|| lua.create_table_from(corners.map(|(name, at)| (name, vector(at)))))
        .transpose()?)
}

pub fn frame(lua: &Lua, Frame { origin, x, y, z }: Frame) -> Result<Table> {
    Ok(lua.create_table_from(
        [("origin", origin), ("x", x), ("y", y), ("z", z)].map(|(name, v)| (name, vector(v))),
    )?)
}
