//! `moonmill check`: tries a library's classes and views on random samples.
//!
//! `samples` places instances on simple parts, which `hosts` resizes to fit them. `trials` says what
//! is wrong with them, and has `readings` recognise them. The samples depend on the seed and the
//! class's name alone, so a finding can be had again.

mod hosts;
mod portraits;
mod readings;
mod samples;
mod trials;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::batch::Jobs;
use super::output::{Result, Stop, note, say};
use super::run::await_change;
use super::setup::Setup;
use super::solids::isolated;
use super::watch::{Rerun, Watch};
use crate::exchange::step::{self, StepContent, StepNode};
use crate::exchange::{StyledShell, write_atomically};
use crate::geometry::Shell;
use crate::picture::{Camera, Panel, Sheet, palette};
use crate::script::runtime::registry::{self, Shelf};
use crate::script::table::{counted, indented};
use crate::script::{Failure, Session};
use portraits::Portrait;
use samples::Sampler;
use trials::{Company, TrialResults};

/// The size of a picture on the sheet, and how many stand in a row.
const PANEL: [f64; 2] = [280.0, 230.0];
const COLUMNS: usize = 6;

#[derive(clap::Args)]
pub struct Check {
    /// Lua files of classes and views, or folders of them [default: the bundled library]
    #[arg(value_name = "LIBRARY.lua")]
    files: Vec<PathBuf>,
    /// Check only the class or the view of this name; may be repeated
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,
    /// How many instances of each class to try
    #[arg(long, value_name = "N", default_value = "4")]
    samples: NonZeroUsize,
    /// Another seed gives other samples
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Draw a catalogue of the classes, as .png or .svg
    #[arg(long, value_name = "PICTURE")]
    sheet: Option<PathBuf>,
    /// Write a part on which each finding occurred to this folder, as STEP
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,
    /// Check again whenever one of the files, or a file that they load, changes
    #[arg(long, requires = "files")]
    watch: bool,
    #[command(flatten)]
    jobs: Jobs,
}

/// A class by itself, or as one of a view's library.
struct CheckedItem {
    view: Option<String>,
    class: String,
}

/// The names that the user has defined on a shelf since it held `before`.
fn defined<T>(shelf: &Shelf<T>, before: &[Rc<T>], name: fn(&T) -> &String) -> Vec<String> {
    let new =
        shelf.own().into_iter().filter(|item| !before.iter().any(|old| Rc::ptr_eq(old, item)));
    new.map(|item| name(&item).clone()).collect()
}

/// What `lua/check.lua` says that a class is to be tried with.
fn company(session: &Session, class: &str) -> std::result::Result<Company, Failure> {
    let lua = session.lua();
    let (drill, view) = registry::check_company(lua, class)?;
    let view = view.map(|(own, parent)| Ok::<_, Failure>((registry::view(lua, &own)?, parent)));
    Ok(Company { drill: registry::class(lua, &drill)?, view: view.transpose()? })
}

/// Writes the solid that was misread in checking an item, and says where.
fn keep(folder: &Path, item: &CheckedItem, shell: Arc<Shell>) -> Result<PathBuf> {
    let view = item.view.as_ref().map(|view| format!("_in_{view}")).unwrap_or_default();
    let path = folder.join(format!("{}{view}.step", item.class));
    let unwritable =
        |error: &dyn std::fmt::Display| format!("cannot write {}: {error}", path.display());
    let node = StepNode::new(&item.class, StepContent::Solid(0));
    let text = step::write(&[StyledShell { shell, styles: Vec::new() }], &node)
        .map_err(|error| unwritable(&error))?;
    std::fs::create_dir_all(folder).map_err(|error| unwritable(&error))?;
    write_atomically(&path, text.as_bytes()).map_err(|error| unwritable(&error))?;
    Ok(path)
}

impl Check {
    /// Loads the library into a bare interpreter, and gives the names of its classes and views.
    fn load(&self, session: &Session, setup: &Setup) -> Result<(Vec<String>, Vec<String>)> {
        session.divert_output()?;
        setup.load_libraries(session)?;
        let registry = &session.shared()?.registry;
        let classes = &registry.classes;
        let views = &registry.views;
        if self.files.is_empty() {
            return Ok((Vec::from_iter(classes.names()), Vec::from_iter(views.names())));
        }
        let before = (classes.own(), views.own());
        self.files.iter().try_for_each(|path| setup.load(session, path))?;
        let classes = defined(classes, &before.0, |class| &class.name);
        Ok((classes, defined(views, &before.1, |view| &view.name)))
    }

    fn items(
        &self,
        session: &Session,
        classes: &[String],
        views: &[String],
    ) -> Result<Vec<CheckedItem>> {
        let mut items =
            Vec::from_iter(classes.iter().map(|c| CheckedItem { view: None, class: c.clone() }));
        for view in views {
            let library = session.view(view)?.library.clone().into_iter();
            items.extend(library.map(|class| CheckedItem { view: Some(view.clone()), class }));
        }
        let names = |item: &CheckedItem, name: &String| {
            item.class == *name || item.view.as_ref() == Some(name)
        };
        if let Some(name) = self.only.iter().find(|name| !items.iter().any(|i| names(i, name))) {
            let advice = crate::feature::suggest(name, classes.iter().chain(views));
            return Err(Stop::Usage(format!("the library has no '{name}'\n  {advice}")));
        }
        items.retain(|item| self.only.is_empty() || self.only.iter().any(|name| names(item, name)));
        Ok(items)
    }

    fn try_item(
        &self,
        session: &Session,
        item: &CheckedItem,
    ) -> std::result::Result<TrialResults, Failure> {
        let view =
            item.view.as_ref().map(|view| registry::view(session.lua(), view)).transpose()?;
        let mut sampler = Sampler::new(session, &item.class, view.as_ref(), self.seed)?;
        let findings = match &view {
            Some(view) => trials::in_view(&mut sampler, view, self.samples.get())?,
            None => {
                let company = company(session, &item.class)?;
                trials::of_class(&mut sampler, &company, self.samples.get())?
            }
        };
        crate::interrupt::check()?;
        Ok(findings)
    }

    /// A sample of each class, in its colour on a plain part.
    fn draw(&self, session: &Session, items: &[CheckedItem], path: &Path, setup: &Setup) -> Result {
        let mut panels = Vec::new();
        let mut classes = Vec::from_iter(items.iter().map(|i| &i.class));
        classes.sort();
        classes.dedup();
        for class in classes {
            let mut sampler = Sampler::new(session, class, None, self.seed)?;
            let portrait = setup.limited(|| Portrait::of_class(&mut sampler));
            let Some(Portrait { scene, camera, .. }) = portrait else { continue };
            let camera =
                Camera { size: PANEL, legend: false, title: Some(class.clone()), ..camera };
            panels.push(Panel::Geometry(scene, camera));
        }
        let sheet =
            Sheet { panels, columns: COLUMNS, title: None, background: Some(palette::PAPER) };
        Ok(setup
            .limited(|| sheet.write(path, 1.0))
            .map_err(|e| format!("cannot write {}: {e}", path.display()))?)
    }

    pub fn run(&self, setup: &Setup) -> Result {
        let ending = self.sheet.as_ref().map(|path| path.extension().unwrap_or_default());
        if ending
            .is_some_and(|ending| !["png", "svg"].iter().any(|e| ending.eq_ignore_ascii_case(e)))
        {
            return Err(Stop::Usage("the name of the sheet must end in .png or .svg".into()));
        }
        if self.watch {
            self.run_on_changes(setup)
        } else {
            self.run_once(&setup.bare_session()?, setup)
        }
    }

    fn run_on_changes(&self, setup: &Setup) -> Result {
        let mut watch = Watch::new(&self.files[0])?;
        loop {
            let session = setup.bare_session()?;
            let changed = match watch.run(&session, || self.run_once(&session, setup))? {
                Rerun::Outdated(path) => path,
                Rerun::Finished(result) => {
                    _ = result.map_err(Stop::report);
                    await_change(&mut watch, &session)
                }
            };
            note(format_args!("\n{} changed", changed.display()));
        }
    }

    fn run_once(&self, session: &Session, setup: &Setup) -> Result {
        let (classes, views) = self.load(session, setup)?;
        let items = self.items(session, &classes, &views)?;
        if items.is_empty() {
            return Err("the library defines no class and no view".into());
        }
        let work = |session: &Session, index: usize| {
            let work = || self.try_item(session, &items[index]).map_err(|error| error.to_string());
            setup.limited(|| isolated(work)).unwrap_or_else(TrialResults::of_fault)
        };
        let mut failed = 0;
        let mut warned = 0;
        let worker = || {
            let session = setup.bare_session()?;
            self.load(&session, setup)?;
            Ok(session)
        };
        self.jobs.run(
            items.len(),
            session,
            worker,
            work,
            |index, TrialResults { faults, warnings, solid }| {
                // Under `--watch`, a change stops the work, and what is left of it means nothing.
                if self.watch && crate::interrupt::check().is_err() {
                    return Stop::unless(false);
                }
                let verdict = match (faults.is_empty(), warnings.is_empty()) {
                    (true, true) => "ok",
                    (true, false) => "warning",
                    (false, _) => "FAILED",
                };
                failed += usize::from(!faults.is_empty());
                warned += usize::from(verdict == "warning");
                let CheckedItem { view, class } = &items[index];
                let place =
                    view.as_ref().map(|view| format!(" in view {view}")).unwrap_or_default();
                say(format_args!("{verdict:8}{class}{place}"))?;
                let kept = self
                    .keep
                    .as_ref()
                    .zip(solid)
                    .map(|(folder, solid)| keep(folder, &items[index], solid));
                let kept =
                    kept.transpose()?.map(|path| format!("the part is in {}", path.display()));
                faults
                    .iter()
                    .chain(&warnings)
                    .chain(&kept)
                    .try_for_each(|line| say(indented(&indented(line))))
            },
        )?;
        say(format_args!(
            "\n{}: {failed} failed, {warned} with warnings",
            counted(items.len(), "check")
        ))?;
        self.sheet.as_ref().map(|path| self.draw(session, &items, path, setup)).transpose()?;
        Stop::unless(failed == 0)
    }
}
