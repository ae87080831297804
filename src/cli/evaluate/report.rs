//! Scores as JSON, and as tables in which views stand side by side.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::{ScoredPart, ViewScores};
use crate::ordering::Orderable;
use crate::recognition::score::{ClassScore, Counts, share};
use crate::script::table::{columns, indented};

/// Only the commonest confusions are listed.
const CONFUSIONS: usize = 8;
/// What a face that no feature explains was taken for.
pub const UNEXPLAINED: &str = "(unexplained)";

impl ViewScores {
    pub fn worst(&self, count: usize) -> Vec<&ScoredPart> {
        let mut parts: Vec<_> =
            self.parts.iter().filter(|p| p.wrong > 0 || !p.consistent).collect();
        parts.order_by(|a, b| (b.wrong * a.faces).cmp(&(a.wrong * b.faces)));
        parts.truncate(count);
        parts
    }

    fn count(&self, counts: fn(&ScoredPart) -> bool) -> usize {
        self.parts.iter().filter(|part| counts(part)).count()
    }

    /// The mean, the median and the longest, in seconds, of the parts that were timed.
    fn times(&self) -> Option<[f64; 3]> {
        let mut times: Vec<_> =
            self.parts.iter().filter_map(|p| Some(p.time?.as_secs_f64())).collect();
        times.order_by(f64::total_cmp);
        let longest = *times.last()?;
        let count = times.len();
        Some([times.iter().sum::<f64>() / count as f64, times[count / 2], longest])
    }
}

pub fn json(trial: &ViewScores, worst: usize) -> Value {
    let score = &trial.score;
    let instances = trial.score.instances();
    let class = |(name, class): (&String, &ClassScore)| {
        let faces = class.faces;
        let instances = class.instances().unwrap_or_default();
        json!({
            "class": name, "faces": faces.labelled, "precision": faces.precision(),
            "recall": faces.recall(), "iou": faces.iou(),
            "instances": instances.labelled, "instance_f1": instances.f1(),
        })
    };
    let confusion = (score.confusion.iter())
        .map(|((labelled, found), n)| json!({"labelled": labelled, "found": found, "faces": n}));
    let part = |ScoredPart { file, faces, wrong, consistent, .. }: &ScoredPart| {
        let file = file.to_string_lossy();
        json!({"file": file, "faces": faces, "wrong": wrong, "consistent": consistent})
    };
    let seconds =
        |[mean, median, max]: [f64; 3]| json!({"mean": mean, "median": median, "max": max});
    json!({
        "format": 1, "view": trial.view, "parts": trial.parts.len(),
        "failed": trial.count(|part| part.failed), "faces": score.faces().labelled,
        "face_accuracy": score.faces().recall(), "mean_iou": score.mean_iou(),
        "instance_f1": instances.f1(), "instance_precision": instances.precision(),
        "instance_recall": instances.recall(),
        "consistent": share(trial.count(|part| part.consistent), trial.parts.len()),
        "seconds": trial.times().map(seconds),
        "classes": Value::from_iter(score.classes.iter().map(class)),
        "confusion": Value::from_iter(confusion),
        "worst": Value::from_iter(trial.worst(worst).into_iter().map(part)),
    })
}

fn percent(share: Option<f64>) -> String {
    share.map_or("-".into(), |share| format!("{:.2}%", share * 100.0))
}

fn ratio(value: Option<f64>) -> String {
    value.map_or("-".into(), |value| format!("{value:.4}"))
}

fn summary(trials: &[ViewScores]) -> String {
    let time = |trial: &ViewScores| {
        let [mean, median, max] = trial.times()?.map(|seconds| seconds * 1e3);
        Some(format!("{mean:.1} / {median:.1} / {max:.1}"))
    };
    let row = |title: &str, cell: &dyn Fn(&ViewScores) -> String| {
        Vec::from_iter([title.into()].into_iter().chain(trials.iter().map(cell)))
    };
    let rows = [
        row("view", &|t| t.view.clone()),
        row("parts", &|t| t.parts.len().to_string()),
        row("failed", &|t| t.count(|part| part.failed).to_string()),
        row("faces", &|t| t.score.faces().labelled.to_string()),
        row("face accuracy", &|t| percent(t.score.faces().recall())),
        row("mean IoU", &|t| percent(t.score.mean_iou())),
        row("instance F1", &|t| ratio(t.score.instances().f1())),
        row("consistent", &|t| percent(share(t.count(|part| part.consistent), t.parts.len()))),
        row("ms a part: mean / median / max", &|t| time(t).unwrap_or("-".into())),
    ];
    columns(&[], &rows)
}

fn classes(trials: &[ViewScores]) -> String {
    let names: BTreeSet<_> = trials.iter().flat_map(|trial| trial.score.classes.keys()).collect();
    let row = |name: &String| {
        let of = |trial: &ViewScores| trial.score.classes.get(name).copied().unwrap_or_default();
        let cells = trials.iter().map(of).flat_map(|class| {
            let faces = class.faces;
            let f1 = ratio(class.instances().and_then(Counts::f1));
            [percent(faces.precision()), percent(faces.recall()), percent(faces.iou()), f1]
        });
        let faces = trials.first().map(of).unwrap_or_default().faces.labelled;
        [name.clone(), faces.to_string()].into_iter().chain(cells).collect()
    };
    let header = |lead: [&str; 2], each: fn(&ViewScores) -> [&str; 4]| {
        lead.into_iter().chain(trials.iter().flat_map(each)).map(String::from).collect::<Vec<_>>()
    };
    let views = (trials.len() > 1).then(|| header(["", ""], |trial| [&trial.view, "", "", ""]));
    let titles = header(["class", "faces"], |_| ["precision", "recall", "IoU", "instance F1"]);
    let rows = views.into_iter().chain([titles]).chain(names.into_iter().map(row));
    columns(&[], &Vec::from_iter(rows))
}

/// The commonest confusions and the worst parts, if there are any.
fn faults(trial: &ViewScores, worst: usize) -> impl Iterator<Item = String> {
    let confusion = trial.score.confusion.iter();
    let mut confused: Vec<_> = confusion.filter(|((a, b), _)| Some(a) != b.as_ref()).collect();
    confused.order_by_key(|(_, count)| Reverse(**count));
    let confused = confused.into_iter().take(CONFUSIONS).map(|((labelled, found), count)| {
        vec![labelled.clone(), found.as_deref().unwrap_or(UNEXPLAINED).into(), count.to_string()]
    });
    let parts = trial.worst(worst).into_iter().map(|part| {
        let wrong = format!("{} of {}", part.wrong, part.faces);
        vec![
            part.file.display().to_string(),
            wrong,
            if part.consistent { "yes" } else { "no" }.into(),
        ]
    });
    let tables = [
        ("commonest confusions", ["labelled", "taken for", "faces"], Vec::from_iter(confused)),
        ("worst parts", ["file", "wrong faces", "consistent"], Vec::from_iter(parts)),
    ];
    tables.into_iter().filter(|table| !table.2.is_empty()).map(|(title, header, rows)| {
        format!("{title} of {}:\n{}", trial.view, indented(&columns(&header, &rows)))
    })
}

pub fn text(trials: &[ViewScores], worst: usize) -> String {
    let faults = trials.iter().flat_map(|trial| faults(trial, worst));
    Vec::from_iter([summary(trials), classes(trials)].into_iter().chain(faults)).join("\n\n")
}
