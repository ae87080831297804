//! Rules: a check that the author of a class wrote fails.

use std::rc::Rc;

use crate::feature::{Feature, FeatureId, Hooks, Kind, Model, Refusal, Violation};

/// Gives a complaint about one feature of a model, or nothing.
pub type ClassRule = Rc<dyn Fn(&Model, FeatureId) -> Result<Option<String>, Refusal>>;

/// A class's rules by name. They read whole models, which a class knows nothing of, so it keeps
/// them among its [`Hooks::extras`].
pub struct ClassRules(pub Vec<(String, ClassRule)>);

impl ClassRules {
    /// The rules that are loaded, inherited ones included.
    pub fn of(hooks: &Hooks) -> &[(String, ClassRule)] {
        let rules = hooks.extras.iter().find_map(|extra| extra.downcast_ref::<Self>());
        rules.map_or(&[], |rules| &rules.0)
    }
}

pub fn check(model: &Model, feature: &Feature) -> Result<Vec<Violation>, Refusal> {
    let class = &feature.class;
    let loaded = ClassRules::of(&class.hooks);
    if let Some(missing) =
        class.rules.iter().find(|name| loaded.iter().all(|rule| rule.0 != **name))
    {
        let message = format!(
            "{} must be checked by the rule '{missing}' of class {}, which is not loaded",
            feature.name, class.name
        );
        let advice = "load the Lua library that defines the class before the product";
        return Err(Violation::new(Kind::Script, message).of(&feature.name).advise(advice).into());
    }
    let mut violations = Vec::new();
    for (name, rule) in loaded {
        if let Some(complaint) = rule(model, feature.id)? {
            let violation = Violation::new(Kind::Rule, format!("{}: {complaint}", feature.name));
            violations
                .push(Violation { detail: Some(name.clone()), ..violation.of(&feature.name) });
        }
    }
    Ok(violations)
}
