//! `moonmill evaluate`. It scores the very lines that `recognize --json` prints, so results that
//! were made elsewhere, or in shards, are scored in the same way.

mod chart;
mod pictures;
mod report;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::Value;

use self::pictures::Mistakes;
use super::inputs::part_name;
use super::output::{Result, Stop, note, say};
use super::recognize::journal;
use super::recognize::{BatchOptions, items};
use super::setup::Setup;
use crate::exchange::labels::{self, Labels};
use crate::exchange::text;
use crate::product::ViewSpec;
use crate::recognition::score::Score;

#[derive(clap::Args)]
pub struct Evaluate {
    /// Folders of labelled STEP files, or such files
    #[arg(required = true, value_name = "FOLDER")]
    paths: Vec<PathBuf>,
    /// The name of a view, or a Lua file that returns one; give several to compare them
    #[arg(long = "view", value_name = "NAME", required_unless_present = "results")]
    views: Vec<String>,
    /// Score the lines that `recognize --json` wrote, in place of running a view
    #[arg(long = "from", value_name = "FILE", num_args = 1.., conflicts_with = "output")]
    results: Vec<PathBuf>,
    /// Print one line of JSON for each view
    #[arg(long)]
    json: bool,
    /// Draw the confusion matrix of each view
    #[arg(long, value_name = "FILE.svg")]
    confusion: Option<PathBuf>,
    /// Draw the worst parts into this folder, with their wrong faces marked
    #[arg(long, value_name = "FOLDER")]
    pictures: Option<PathBuf>,
    /// How many of the worst parts to name, and to draw
    #[arg(long, value_name = "N", default_value_t = 10)]
    worst: usize,
    #[command(flatten)]
    batch: BatchOptions,
}

struct ScoredPart {
    file: PathBuf,
    faces: usize,
    wrong: usize,
    mistakes: Mistakes,
    consistent: bool,
    failed: bool,
    time: Option<Duration>,
}

/// How one view did.
#[derive(Default)]
struct ViewScores {
    view: String,
    score: Score,
    parts: Vec<ScoredPart>,
}

fn ids(list: &Value) -> impl Iterator<Item = u64> {
    items(list).iter().filter_map(Value::as_u64)
}

impl ViewScores {
    /// A part that failed has all its faces wrong.
    fn add(&mut self, file: &Path, labels: &Labels, lines: &[Value], time: Option<Duration>) {
        let features = lines.iter().flat_map(|line| items(&line["features"]));
        let found =
            features.filter_map(|f| Some((f["class"].as_str()?, ids(&f["faces"]).collect())));
        let found: Vec<(&str, BTreeSet<u64>)> = found.collect();
        let mut faces: BTreeSet<u64> = found.iter().flat_map(|found| &found.1).copied().collect();
        faces.extend(lines.iter().flat_map(|line| ids(&line["unexplained_faces"])));
        let stray = labels.keys().find(|face| !faces.contains(face));
        let error = match (lines.iter().find_map(|line| line["error"].as_str()), stray) {
            (Some(error), _) => Some(error.into()),
            _ if lines.is_empty() => Some("the results have no line for it".into()),
            (_, stray) => stray.map(|id| format!("#{id} has a label, but is none of its faces")),
        };
        error.iter().for_each(|error| note(format_args!("{}: {error}", file.display())));
        let truth =
            labels.iter().map(|(&id, label)| (id, (&*label.class, label.instance.as_deref())));
        let mut mistakes = Mistakes::new();
        for (&face, label) in labels {
            let given = found.iter().find(|found| found.1.contains(&face)).map(|found| found.0);
            if given != Some(&label.class) {
                mistakes.insert(
                    face,
                    format!("{} taken for {}", label.class, given.unwrap_or("nothing")),
                );
            }
        }
        self.parts.push(ScoredPart {
            mistakes,
            file: file.into(),
            faces: labels.len(),
            wrong: self.score.add(&truth.collect(), found),
            consistent: error.is_none() && lines.iter().all(|line| line["consistent"] == true),
            failed: error.is_some(),
            time,
        });
    }
}

/// The same file, however its path was written.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

/// Names the labels that a view cannot give, since a misspelt one only shows as a lower score.
fn warn_of_strangers(view: &ViewSpec, labelled: &BTreeMap<PathBuf, Labels>) {
    let labels = labelled.values().flat_map(|labels| labels.values());
    let mut classes: BTreeSet<&str> = labels.map(|label| &label.class[..]).collect();
    view.library.iter().for_each(|class| _ = classes.remove(view.label(class)));
    if !classes.is_empty() {
        let classes = Vec::from_iter(classes).join(", ");
        note(format_args!("warning: view {} has no class for these labels: {classes}", view.name));
    }
}

impl Evaluate {
    fn score_results(&self, labelled: &BTreeMap<PathBuf, Labels>) -> Result<ViewScores> {
        let mut lines = BTreeMap::<_, Vec<Value>>::new();
        let mut views = BTreeSet::new();
        for path in &self.results {
            let text =
                text::read(path).map_err(|e| format!("cannot read {}: {e}", path.display()))?;
            for (index, line) in text.lines().enumerate().filter(|line| !line.1.trim().is_empty()) {
                let (file, line) = journal::parse(line.as_bytes(), path, index)?;
                views.extend(line["view"].as_str().map(String::from));
                let known = lines.entry(identity(Path::new(&file))).or_default();
                known.retain(|earlier| earlier["solid"] != line["solid"]);
                known.push(line);
            }
        }
        if views.len() > 1 {
            let views = Vec::from_iter(views).join(" and ");
            return Err(Stop::Usage(format!("--from takes the results of one view, not {views}")));
        }
        let view = views.pop_first().unwrap_or_else(|| "results".into());
        let mut trial = ViewScores { view, ..ViewScores::default() };
        for (file, labels) in labelled {
            trial.add(file, labels, &lines.remove(&identity(file)).unwrap_or_default(), None);
        }
        Ok(trial)
    }

    /// Draws each view's worst parts, under names that put them in order.
    fn draw_worst(&self, folder: &Path, trials: &[ViewScores]) -> Result {
        std::fs::create_dir_all(folder)
            .map_err(|error| format!("cannot write {}: {error}", folder.display()))?;
        let digits = self.worst.to_string().len();
        for trial in trials {
            for (part, rank) in
                trial.worst(self.worst).into_iter().filter(|part| !part.failed).zip(1..)
            {
                let name = part_name(&part.file);
                let title = format!(
                    "{name} in view {}: {} of {} faces wrong",
                    trial.view, part.wrong, part.faces
                );
                let path = folder.join(format!("{}-{rank:0digits$}-{name}.png", trial.view));
                pictures::draw(&part.file, &part.mistakes, title, &path)?;
            }
        }
        Ok(())
    }

    fn check_usage(&self) -> Result {
        let is_svg =
            |path: &PathBuf| path.extension().is_some_and(|e| e.eq_ignore_ascii_case("svg"));
        if self.confusion.as_ref().is_some_and(|path| !is_svg(path)) {
            return Err(Stop::Usage("the name of the confusion matrix must end in .svg".into()));
        }
        if self.views.is_empty() && self.batch.hints.is_some() {
            return Err(Stop::Usage(
                "--hints are for a view's strategy, so they need --view".into(),
            ));
        }
        if self.views.len() > 1 && self.batch.output.is_some() {
            return Err(Stop::Usage("--output keeps the results of one view only".into()));
        }
        Ok(())
    }

    pub fn run(&self, setup: &Setup) -> Result {
        self.check_usage()?;
        // A wrong second view should not show only after the first has run.
        let views = self.views.iter().map(|view| setup.view(&setup.quiet_session()?, view));
        let views = views.collect::<Result<Vec<_>>>()?;
        let all = self.batch.files(&self.paths)?;
        let mut labelled = BTreeMap::new();
        let mut unlabelled = 0;
        for file in all {
            match labels::read(&file) {
                Ok(labels) => _ = labelled.insert(file, labels),
                Err(error) => {
                    note(error);
                    unlabelled += 1;
                }
            }
        }
        if labelled.is_empty() {
            return Err("there is no labelled part to score".into());
        }
        views.iter().for_each(|view| warn_of_strangers(view, &labelled));
        let files = Vec::from_iter(labelled.keys().cloned());
        let mut trials = Vec::new();
        for view in &self.views {
            let mut trial = ViewScores::default();
            trial.view =
                self.batch.recognise(&files, setup, (view, None, None), |file, lines, time| {
                    trial.add(file, &labelled[file], lines, time);
                    Ok(())
                })?;
            trials.push(trial);
        }
        if !self.results.is_empty() {
            trials.push(self.score_results(&labelled)?);
        }
        if self.json {
            trials.iter().try_for_each(|trial| say(report::json(trial, self.worst)))?;
        } else {
            say(report::text(&trials, self.worst))?;
        }
        self.confusion.as_ref().map(|path| chart::write(path, &trials)).transpose()?;
        self.pictures.as_ref().map(|folder| self.draw_worst(folder, &trials)).transpose()?;
        Stop::unless(unlabelled == 0 && !trials.iter().flat_map(|t| &t.parts).any(|p| p.failed))
    }
}
