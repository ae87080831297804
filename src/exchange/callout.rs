//! How a drawing would give a feature's sizes, such as "Ø6.6, counterbore Ø11 × 6.5".

use crate::feature::{Data, Declaration, Feature, Kind, ParamKind, Refusal, Violation, suggest};

/// A class's phrases, in which `{name}` stands for a parameter's value.
pub struct Callout(Vec<String>);

fn names_in(phrase: &str) -> impl Iterator<Item = &str> {
    phrase.split('{').skip(1).map(|rest| rest.split('}').next().unwrap_or(rest))
}

impl Callout {
    pub fn new(phrases: Vec<String>, class: &Declaration) -> Result<Self, Refusal> {
        let names = Vec::from_iter(phrases.iter().flat_map(|phrase| names_in(phrase)));
        if let Some(unknown) = names.iter().find(|name| class.param(name).is_none()) {
            let message = format!("{}.callout: there is no parameter '{unknown}'", class.name);
            let advice = suggest(unknown, class.params.iter().map(|param| &param.name));
            return Err(Violation::new(Kind::Reference, message).advise(advice).into());
        }
        Ok(Self(phrases))
    }

    /// The phrases whose parameters are all among `values`, filled in, and the names that they used.
    fn filled(&self, values: &[(&str, String)]) -> (Vec<String>, Vec<&str>) {
        let mut texts = Vec::new();
        let mut used = Vec::new();
        for phrase in &self.0 {
            if names_in(phrase).all(|name| values.iter().any(|value| value.0 == name)) {
                let fill = |text: String, (name, value): &(&str, String)| {
                    text.replace(&format!("{{{name}}}"), value)
                };
                texts.push(values.iter().fold(phrase.clone(), fill));
                used.extend(names_in(phrase));
            }
        }
        (texts, used)
    }
}

/// A feature's sizes in its class's words. Those that it has no words for follow by name.
pub fn callout(feature: &Feature) -> String {
    let class = &feature.class;
    let mut values = Vec::new();
    for (index, param) in class.params.iter().enumerate() {
        let value = feature.pose.values[index];
        let text = match (&param.kind, feature.data_of(index)) {
            (_, Some(Data::Profile(profile))) => format!("{} sides", profile.segments().count()),
            (ParamKind::Choice(_), _) => class.shown(index, value),
            _ if param.is_placing() || value == 0.0 || !feature.has_value(index) => continue,
            _ => class.shown(index, (value * 1e4).round() / 1e4),
        };
        values.push((&param.name[..], text));
    }
    let own = class.hooks.extras.iter().find_map(|extra| extra.downcast_ref::<Callout>());
    let (mut phrases, used) = own.map(|own| own.filled(&values)).unwrap_or_default();
    for (name, text) in values.iter().filter(|(name, _)| !used.contains(name)) {
        let Some(index) = class.param(name) else { continue };
        let param = &class.params[index];
        let is_usual = param.kind != ParamKind::Length
            && !param.is_data()
            && feature.pose.values[index] == param.default;
        if !param.derived && !param.reaches && !is_usual {
            phrases.push(format!("{name} = {text}"));
        }
    }
    phrases.join(", ")
}
