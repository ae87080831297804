//! Words a refusal in terms of what the user set, and keeps only the advice that works.
//!
//! Validity knows that a pocket's front wall is lost, and that `width` moves that wall. It does not
//! know that the user set `y`.

use super::edit::Options;
use super::solved::{SolvedEdit, validate};
use crate::feature::{
    Feature, Field, Fields, Kind, Model, Refusal, Source, Violation, carry_hidden_faces, number,
    tidy,
};
use crate::product::report::ViewReport;
use crate::product::views::View;

/// How far within an advised limit the advice is tried, as a share of the way back to the old value.
const WITHIN_LIMIT: f64 = 0.01;

const RETYPE: &str = "pass { retype = true }";

/// Makes a violation name the setting that caused it.
fn blame(violation: &mut Violation, feature: &str, param: &str, setting: &str) {
    if !(Kind::Dimension..=Kind::Rule).contains(&violation.kind) {
        return;
    }
    if violation.feature.as_deref() == Some(feature) && violation.parameter.is_some() {
        violation.parameter = Some(param.into());
    }
    if !violation.message.contains(&format!("{feature}.{param} =")) {
        let message = violation.message.trim_end_matches(&format!(", because of {feature}"));
        let joined = message.strip_prefix("with ").map(|rest| format!("with {setting} and {rest}"));
        violation.message = joined.unwrap_or_else(|| format!("with {setting}, {message}"));
    }
}

/// The refusal of fields that could not even be solved, naming the one number among them.
pub fn blame_field(refusal: Refusal, feature: &Feature, fields: &Fields) -> Refusal {
    let [(name, Field::Number(value))] = &fields[..] else { return refusal };
    let setting = format!("{}.{name} = {}", feature.name, number(*value));
    refusal.map(|violation| blame(violation, &feature.name, name, &setting))
}

/// A parameter that the edit gave another value.
struct Setting<'a> {
    feature: &'a Feature,
    param: usize,
    was: f64,
}

struct RefusedEdit<'a> {
    view: &'a View,
    draft: &'a SolvedEdit,
}

impl RefusedEdit<'_> {
    fn settings(&self) -> Vec<Setting<'_>> {
        let mut settings = Vec::new();
        for &id in &self.draft.edited {
            let Some((old, feature)) = self.view.model.get(id).zip(self.draft.model.get(id)) else {
                continue;
            };
            let given = ViewReport::changed_params(old, feature).filter(|&param| {
                feature.sources[param] == Source::Given && !feature.class.params[param].derived
            });
            settings.extend(given.map(|param| Setting {
                feature,
                param,
                was: old.pose.values[param],
            }));
        }
        settings
    }

    /// The draft's model with another value for one setting.
    fn with(&self, Setting { feature, param, .. }: &Setting, value: f64) -> Option<Model> {
        let mut model = self.draft.model.clone();
        let field = (feature.class.params[*param].name.clone(), Field::Number(value));
        model.set(feature.id, &vec![field]).ok()?;
        carry_hidden_faces(&self.draft.model, &mut model, &[feature.id]).ok()?;
        Some(model)
    }

    fn is_valid(&self, model: Model, options: Options) -> bool {
        validate(self.view, &mut SolvedEdit { model, ..self.draft.clone() }, options).is_ok()
    }

    /// Advice on the value of a setting at which a lost face would reach the face that it went through.
    fn limit(&self, setting: &Setting, violation: &Violation) -> Option<String> {
        let (owner, obstacle) = violation.obstacle.as_ref()?.split_once('.')?;
        let wall = |model: &Model| {
            let own =
                model.find(violation.feature.as_ref()?)?.locus(violation.face.as_ref()?).ok()?;
            Some((model.find(owner)?.locus(obstacle).ok()?.point - own.point).dot(own.direction))
        };
        let value = setting.feature.pose.values[setting.param];
        let before = wall(&self.with(setting, setting.was)?)?;
        let after = wall(&self.draft.model)?;
        let limit = (before > 0.0 && after <= 0.0)
            .then(|| tidy(setting.was + (value - setting.was) * before / (before - after)))?;
        let within = self.with(setting, limit + (setting.was - limit) * WITHIN_LIMIT)?;
        let name = &setting.feature.class.params[setting.param].name;
        let owner =
            Some(&*setting.feature.name).filter(|&own| Some(own) != violation.feature.as_deref());
        let name = owner.map_or(name.clone(), |owner| format!("{owner}.{name}"));
        let side = if value > setting.was { "below" } else { "above" };
        self.is_valid(within, Options::default())
            .then(|| format!("keep {name} {side} {}", number(limit)))
    }
}

/// The refusal of an edit that is invalid in its own view, in the user's terms. Trying a change of
/// class takes a recognition, so it is left to a caller who is not `in_a_hurry`.
pub fn explain(refusal: Refusal, view: &View, draft: &SolvedEdit, in_a_hurry: bool) -> Refusal {
    let edit = RefusedEdit { view, draft };
    let settings = edit.settings();
    let retypes = std::cell::LazyCell::new(|| {
        in_a_hurry
            || edit.is_valid(draft.model.clone(), Options { retype: true, ..Options::default() })
    });
    let mut is_first = true;
    refusal.map(|violation| {
        let mut cause = settings.first().filter(|_| settings.len() == 1);
        let offered = violation.advice.as_deref().and_then(|advice| advice.strip_suffix(RETYPE));
        if let Some(offered) = offered {
            let mut limit = Some(offered.trim_end_matches(", or ").to_owned());
            if !settings.is_empty() {
                let tried = settings.iter().filter(|_| is_first);
                let found = tried.filter_map(|own| Some((own, edit.limit(own, violation)?))).next();
                cause = found.as_ref().map(|found| found.0).or(cause);
                limit = found.map(|found| found.1);
            }
            let advice = limit.filter(|limit| !limit.is_empty()).into_iter();
            let advice = Vec::from_iter(advice.chain(retypes.then(|| RETYPE.to_owned())));
            violation.advice = Some(advice.join(", or ")).filter(|advice| !advice.is_empty());

            // The dimension that moves the lost face is not to blame unless it was set.
            let sufferer = violation.feature.as_deref().and_then(|name| draft.model.find(name));
            if let Some((own, cause)) = sufferer.zip(cause)
                && let Some(param) = violation.parameter.as_deref().and_then(|p| own.class.param(p))
            {
                let is_own = own.id == cause.feature.id;
                let subject = if is_own { own.setting(cause.param) } else { own.name.to_string() };
                violation.message = violation.message.replacen(&own.setting(param), &subject, 1);
            }
        }
        if let Some(Setting { feature, param, .. }) = cause {
            let name = &feature.class.params[*param].name;
            blame(violation, &feature.name, name, &feature.setting(*param));
        }
        is_first = false;
    })
}
