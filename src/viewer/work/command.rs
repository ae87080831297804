//! A call that a menu makes, as Lua.

use std::path::PathBuf;

use crate::product::{Dependants, Options};

#[derive(Clone, Default)]
pub struct Statement {
    /// Such as `design:add`.
    pub function: String,
    pub arguments: Vec<String>,
    /// Present if it is an edit, which takes them as its last argument.
    pub options: Option<Options>,
    /// The file that it saves the work to.
    pub saves: Option<PathBuf>,
    /// The view to which it adds a feature, which is then selected.
    pub adds_to: Option<String>,
}

/// The options of an edit before any question is answered.
pub fn cautious() -> Options {
    Options { refuse_losses: true, ..Options::default() }
}

impl Statement {
    pub fn call(function: String, arguments: &[String]) -> Self {
        Self { function, arguments: arguments.into(), ..Self::default() }
    }

    pub fn edit(function: String, arguments: &[String]) -> Self {
        Self { options: Some(cautious()), ..Self::call(function, arguments) }
    }

    pub fn line(&self) -> String {
        let options = self.options.unwrap_or_else(cautious);
        let answers = [
            ("dependants = \"remove\"", options.dependants == Some(Dependants::Remove)),
            ("dependants = \"keep\"", options.dependants == Some(Dependants::Keep)),
            ("retype = true", options.retype),
            ("all_copies = true", options.all_copies),
            ("lose = true", !options.refuse_losses),
            ("discard = true", options.discard),
        ];
        let given: Vec<_> = answers.iter().filter(|answer| answer.1).map(|it| it.0).collect();
        let mut arguments = self.arguments.clone();
        arguments.extend((!given.is_empty()).then(|| format!("{{ {} }}", given.join(", "))));
        format!("{}({})", self.function, arguments.join(", "))
    }
}
