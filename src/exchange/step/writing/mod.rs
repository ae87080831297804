//! From solids to the text of an AP242 file: `products` writes the tree, `topology` each body's
//! faces, and `geometry` their curves and surfaces, all through one `StepWriter`. `verify` reads the
//! text back.

mod clip;
mod crossings;
mod geometry;
mod limits;
mod pace;
mod products;
mod revolved;
mod seams;
mod slitter;
#[cfg(test)]
mod tests;
mod topology;
mod verify;

use std::fmt::{self, Display, Write};

use rustc_hash::FxHashMap;

use super::StepNode;
use crate::exchange::escape;
use crate::exchange::styled_shell::{self, ExportError, StyledShell};
use crate::interrupt;

/// The text of a STEP file. It bears no date, so the same model always gives the same bytes.
pub fn write(bodies: &[StyledShell], root: &StepNode) -> Result<String, ExportError> {
    styled_shell::check(bodies, root)?;
    let mut writer = StepWriter::default();
    products::write(&mut writer, bodies, root);
    interrupt::check()?;
    let name = escape::step(&root.name);
    let version = env!("CARGO_PKG_VERSION");
    let text = format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME({name},'1970-01-01T00:00:00',(''),(''),'moonmill {version}','moonmill','');\n\
         FILE_SCHEMA(('AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF {{ 1 0 10303 442 1 1 4 }}'));\n\
         ENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
        writer.data
    );
    verify::verify(&text, bodies, root).map_err(ExportError::Unfaithful)?;
    Ok(text)
}

/// An entity's number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Id(usize);

impl Display for Id {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "#{}", self.0)
    }
}

#[derive(Default)]
struct StepWriter {
    data: String,
    count: usize,
    shared: FxHashMap<String, Id>,
}

impl StepWriter {
    fn add(&mut self, entity: impl Display) -> Id {
        self.count += 1;
        _ = writeln!(self.data, "#{}={entity};", self.count);
        Id(self.count)
    }

    /// An entity that is written once, however often it is asked for.
    fn share(&mut self, entity: String) -> Id {
        if let Some(&known) = self.shared.get(&entity) {
            return known;
        }
        let id = self.add(&entity);
        self.shared.insert(entity, id);
        id
    }
}

/// A number with every digit that it needs, and the point that the format demands.
fn real(value: f64) -> String {
    let text = format!("{:?}", value + 0.0);
    match text.split_once('e') {
        Some((digits, power)) if digits.contains('.') => format!("{digits}E{power}"),
        Some((digits, power)) => format!("{digits}.E{power}"),
        None => text,
    }
}

fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

/// A list, broken into lines that readers with fixed buffers can hold.
fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let mut text = String::from("(");
    for (index, item) in items.into_iter().enumerate() {
        let separator = match index {
            0 => "",
            _ if index % 10 == 0 => ",\n",
            _ => ",",
        };
        _ = write!(text, "{separator}{item}");
    }
    text + ")"
}
