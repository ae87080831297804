//! `moonmill recognize`.

pub mod hints;
pub mod journal;
pub mod picture;
mod table;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde_json::Value;

use super::batch::Jobs;
use super::inputs::{Shard, step_files};
use super::output::{Result, Stop, note, say};
use super::setup::Setup;
use super::solids::{InputFile, Recogniser};
use hints::HintFolder;
use journal::Journal;
use picture::SolidScenes;
pub use table::items;
use table::{table, text};

#[derive(clap::Args)]
pub struct Recognize {
    /// STEP files, which may be gzipped, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The name of a view, or a Lua file that returns one
    #[arg(long, value_name = "NAME", default_value = "manufacturing")]
    view: String,
    /// Print one line of JSON for each distinct solid
    #[arg(long)]
    json: bool,
    /// Show the candidates for a face (its entity number) or of a class, and why each lost
    #[arg(long, value_name = "FACE|CLASS")]
    trace: Option<InputFile>,
    /// Draw what was found in each solid, from two sides, as .png or .svg
    #[arg(long, value_name = "FILE", conflicts_with = "resume")]
    picture: Option<PathBuf>,
    #[command(flatten)]
    batch: BatchOptions,
}

/// How a run over many files is divided and kept.
#[derive(clap::Args)]
pub struct BatchOptions {
    #[command(flatten)]
    jobs: Jobs,
    /// Give strategies another program's guesses for each face, from NAME.labels, .csv or .json here
    #[arg(long, value_name = "FOLDER")]
    pub hints: Option<PathBuf>,
    /// Take only the Ith of N equal shares of the files, counting from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Write each solid's line of JSON to this file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Keep what the output file holds, and do the files that it lacks
    #[arg(long, requires = "output")]
    resume: bool,
}

impl BatchOptions {
    pub fn files(&self, paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
        let files = step_files(paths)?;
        Ok(if let Some(shard) = self.shard { shard.of(files) } else { files })
    }

    /// Gives `take` each file's lines and, unless an earlier run made them, the time that they took.
    /// Gives the view's name.
    pub fn recognise(
        &self,
        files: &[PathBuf],
        setup: &Setup,
        (view, subject, scenes): (&str, Option<&InputFile>, Option<&SolidScenes>),
        mut take: impl FnMut(&Path, &[Value], Option<Duration>) -> Result,
    ) -> Result<String> {
        if let Some(folder) = self.hints.as_ref().filter(|folder| !folder.is_dir()) {
            return Err(Stop::Usage(format!(
                "--hints takes a folder, and {} is none",
                folder.display()
            )));
        }
        let hints = self.hints.clone().map(HintFolder::new);
        let worker = || -> Result<_> {
            Ok(Recogniser::new(setup, view, subject)?
                .with_hints(hints.as_ref())
                .with_scenes(scenes))
        };
        let first = worker()?;
        let name = first.view.name.clone();
        let journal = self.output.as_ref().map(|path| Journal::open(path, self.resume, &name));
        let (mut journal, finished) = journal.transpose()?.unzip();
        let mut left = Vec::new();
        for file in files {
            match finished.as_ref().and_then(|finished| finished.get(&*file.to_string_lossy())) {
                Some(lines) => take(file, lines, None)?,
                None => left.push(file),
            }
        }
        let work = |recogniser: &Recogniser, index: usize| {
            let start = Instant::now();
            (recogniser.lines(left[index], setup), start.elapsed())
        };
        self.jobs.run(left.len(), &first, worker, work, |index, (lines, time)| {
            journal.as_mut().map(|journal| journal.append(&lines)).transpose()?;
            take(left[index], &lines, Some(time))
        })?;
        hints.iter().for_each(|hints| hints.warn(&first.view));
        Ok(name)
    }
}

impl Recognize {
    pub fn run(&self, setup: &Setup) -> Result {
        let files = self.batch.files(&self.paths)?;
        let scenes =
            self.picture.as_ref().map(|path| SolidScenes::new(path, &files)).transpose()?;
        let view = (&*self.view, self.trace.as_ref(), scenes.as_ref());
        let mut failed = false;
        let mut traced = false;
        let mut gap = "";
        self.batch.recognise(&files, setup, view, |file, lines, _| {
            for line in lines {
                let solid = (lines.len() > 1).then(|| format!(", solid {}", line["solid"]));
                let title = format!("{}{}", file.display(), solid.unwrap_or_default());
                let error = line["error"].as_str().inspect(|e| note(format_args!("{title}: {e}")));
                failed |= error.is_some();
                traced |= line.get("trace").is_some();
                match (&self.batch.output, self.json, error) {
                    (None, true, _) => say(line)?,
                    (None, false, None) => {
                        say(format_args!("{gap}{}", table(line, &title)))?;
                        gap = "\n";
                        for warning in items(&line["warnings"]) {
                            note(format_args!("warning: {title}: {}", text(warning)));
                        }
                    }
                    _ => {}
                }
            }
            Ok(())
        })?;
        if let Some((scenes, path)) = scenes.zip(self.picture.as_ref()) {
            setup.limited(|| scenes.write(&files, path))?;
        }
        match self.trace {
            Some(InputFile::Face(id)) if !traced && !failed => {
                Err(format!("there is no face #{id} to trace").into())
            }
            _ => Stop::unless(!failed),
        }
    }
}
