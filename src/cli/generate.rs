//! `moonmill generate`: random parts of a view's classes, each with the labels of its faces.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::rc::Rc;

use fastrand::Rng;

use super::batch::Jobs;
use super::output::{Result, Stop, note, say};
use super::random_features::{Draw, Specimen};
use super::setup::Setup;
use super::solids::{Recogniser, isolated};
use crate::cells::Layers;
use crate::exchange::labels::{self, Label, Labels};
use crate::exchange::step::{self, StepContent, StepNode};
use crate::exchange::{StyledShell, write_atomically};
use crate::feature::{Class, FeatureId};
use crate::product::ViewSpec;
use crate::recognition::explain;
use crate::script::table::counted;

/// How often a class is tried before another is drawn, how many classes are drawn for one feature,
/// and how often a part is begun.
const TRIES: usize = 12;

#[derive(clap::Args)]
pub struct Generate {
    /// Where the parts go, as NNNN.step and NNNN.labels
    folder: PathBuf,
    /// The view whose library gives the classes, or a Lua file that returns one
    #[arg(long, value_name = "NAME", default_value = "manufacturing")]
    view: String,
    /// How many parts to make
    #[arg(short = 'n', long, value_name = "N", default_value_t = 100)]
    count: usize,
    /// How many features each has besides its base: a number or a range
    #[arg(long, value_name = "N|A-B", default_value = "3-6", value_parser = range)]
    features: RangeInclusive<usize>,
    /// The same seed gives the same parts
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    jobs: Jobs,
}

fn range(text: &str) -> std::result::Result<RangeInclusive<usize>, &'static str> {
    let (low, high) = text.split_once('-').unwrap_or((text, text));
    let range = low.parse().ok().zip(high.parse().ok()).map(|(low, high)| low..=high);
    range.filter(|range| !range.is_empty()).ok_or("write a number, or a range such as 3-6")
}

/// The part with a feature of one of the classes. A class keeps its turn for a while, or those
/// that are hard to place would be rare.
fn grown(part: &Specimen, classes: &[Rc<Class>], rng: &mut Rng) -> Option<Specimen> {
    (0..TRIES).find_map(|_| {
        let class = rng.choice(classes)?;
        (0..TRIES).find_map(|_| {
            let draw = Draw::new(class, 0.7 + 0.7 * rng.f64(), rng).ok()?;
            Some(part.with(&draw, rng).ok()??.0)
        })
    })
}

/// The STEP text, with nameless faces, and the labels of those faces as a reader finds them.
fn files(part: &Specimen, view: &ViewSpec) -> Option<(String, Labels)> {
    let body =
        StyledShell { shell: part.state().boundary().ok()?.shell.clone(), styles: Vec::new() };
    let text = step::write(&[body], &StepNode::new("part", StepContent::Solid(0))).ok()?;
    let [solid] = &step::read_bytes(text.as_bytes()).ok()?.solids[..] else { return None };
    let owners = explain(&Layers::solid(solid.shell.clone()), part.model(), true).ok()?.faces;
    let label = |owner: Option<FeatureId>| {
        let (number, feature) =
            part.model().features().enumerate().find(|f| Some(f.1.id) == owner)?;
        let instance = (!feature.class.base).then(|| number.to_string());
        Some(Label { class: view.label(&feature.class.name).into(), instance })
    };
    let labels = solid.face_ids.iter().zip(owners).map(|(&id, owner)| Some((id, label(owner)?)));
    Some((text, labels.collect::<Option<_>>()?))
}

impl Generate {
    /// Each part has a generator of its own, so neither `--jobs` nor `--count` changes it.
    fn part(
        &self,
        view: &Rc<ViewSpec>,
        index: usize,
    ) -> std::result::Result<(String, Labels), String> {
        let mut rng = Rng::with_seed(Rng::with_seed(self.seed).u64(..).wrapping_add(index as u64));
        let classes = view.classes().map_err(|error| error.to_string())?;
        let (bases, others): (Vec<_>, Vec<_>) = classes.into_iter().partition(|class| class.base);
        let empty = Specimen::empty(view).map_err(|error| error.to_string())?;
        let count = rng.usize(self.features.clone());
        let made = (0..TRIES).find_map(|_| {
            let base = grown(&empty, &bases, &mut rng)?;
            files(&(0..count).try_fold(base, |part, _| grown(&part, &others, &mut rng))?, view)
        });
        crate::interrupt::check().map_err(|error| error.to_string())?;
        made.ok_or_else(|| format!("no valid part with {} was found", counted(count, "feature")))
    }

    pub fn run(&self, setup: &Setup) -> Result {
        let worker = || Recogniser::new(setup, &self.view, None);
        let first = worker()?;
        if !first.view.classes()?.iter().any(|class| class.base) {
            return Err(format!("view {} has no base class to start from", first.view.name).into());
        }
        let unwritable =
            |path: &PathBuf, error| format!("cannot write {}: {error}", path.display());
        std::fs::create_dir_all(&self.folder).map_err(|error| unwritable(&self.folder, error))?;
        let work =
            |worker: &Recogniser, i| setup.limited(|| isolated(|| self.part(&worker.view, i)));
        let mut made = 0;
        self.jobs.run(self.count, &first, worker, work, |index, part| {
            let path = |ending: &str| self.folder.join(format!("{index:04}.{ending}"));
            match part {
                Ok((step, labels)) => {
                    for (path, text) in
                        [(path("labels"), labels::write(&labels)), (path("step"), step)]
                    {
                        write_atomically(&path, text.as_bytes())
                            .map_err(|e| unwritable(&path, e))?;
                    }
                    made += 1;
                }
                Err(error) => note(format_args!("{}: {error}", path("step").display())),
            }
            Ok(())
        })?;
        say(format_args!("{} in {}", counted(made, "part"), self.folder.display()))?;
        Stop::unless(made == self.count)
    }
}
