//! Opens a view on each solid of a STEP file, and gives the lines that `recognize --json` prints.
//!
//! The engine gets a shell, its entity numbers and any hints. The names of files and faces, which give a data set's
//! answers away, never reach it or a strategy.

use std::cell::RefCell;
use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use serde_json::{Value, json};

use super::output::{Result, Stop};
use super::recognize::hints::HintFolder;
use super::recognize::picture::SolidScenes;
use super::setup::Setup;
use crate::exchange::labels::Hints;
use crate::exchange::step::{self, StepModel};
use crate::exchange::{patterns, table};
use crate::feature::{Refusal, suggest};
use crate::geometry::{FaceId, Frame, Shell};
use crate::product::{Product, State, ViewSpec};
use crate::recognition::{Explanation, Search, Strategy, Trial, explain, trace};
use crate::script::Session;
use crate::script::runtime::file_faces::FileFaces;

/// What `--trace` asks about.
#[derive(Clone)]
pub enum InputFile {
    /// By its entity number.
    Face(u64),
    Class(String),
}

impl From<&str> for InputFile {
    fn from(text: &str) -> Self {
        text.trim_start_matches('#').parse().map_or_else(|_| Self::Class(text.into()), Self::Face)
    }
}

/// A strategy that keeps the search that it ended with.
struct Observed {
    strategy: Rc<dyn Strategy>,
    last: RefCell<Option<Search>>,
}

impl Strategy for Observed {
    fn run(&self, search: Search) -> std::result::Result<Search, Refusal> {
        self.strategy.run(search).inspect(|search| _ = self.last.replace(Some(search.clone())))
    }
}

/// Opens a view on a bare solid, and says which feature each face stands in.
pub fn open(
    view: &Rc<ViewSpec>,
    shell: Arc<Shell>,
) -> std::result::Result<(crate::product::View, Explanation), Refusal> {
    let product = Product::new("part", State::of_solid(shell));
    product.open(view.clone())?;
    explained(&product, view)
}

/// A product's open view, and which feature each face stands in.
fn explained(
    product: &Product,
    view: &ViewSpec,
) -> std::result::Result<(crate::product::View, Explanation), Refusal> {
    let state = product.state();
    let view = state.view(&view.name)?.clone();
    let explanation = explain(state.material(), &view.model, view.consistent)?;
    // Work that was cut short may have ended quietly, with half an answer.
    crate::interrupt::check()?;
    Ok((view, explanation))
}

/// Does work that must not take the other parts with it if it panics.
pub fn isolated<T>(
    work: impl FnOnce() -> std::result::Result<T, String>,
) -> std::result::Result<T, String> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err("an internal error stopped the work on it".into()))
}

/// An interpreter with a view in it.
pub struct Recogniser<'a> {
    pub view: Rc<ViewSpec>,
    trace: Option<(InputFile, Rc<Observed>)>,
    hints: Option<&'a HintFolder>,
    scenes: Option<&'a SolidScenes>,
    session: Session,
}

impl<'a> Recogniser<'a> {
    pub fn new(setup: &Setup, view: &str, subject: Option<&InputFile>) -> Result<Self> {
        let session = setup.quiet_session()?;
        let mut view = ViewSpec::clone(&*setup.view(&session, view)?);
        if view.lacks_base() {
            // Each thread has a recogniser of its own.
            static WARNED: std::sync::Once = std::sync::Once::new();
            let warning = format!("warning: view {}: {}", view.name, crate::recognition::NO_BASE);
            WARNED.call_once(|| super::output::note(warning));
        }
        if let Some(InputFile::Class(name)) = subject {
            let names = || view.library.iter().flat_map(|class| [&class[..], view.label(class)]);
            if names().all(|known| known != name) {
                let advice = suggest(name, names().collect::<std::collections::BTreeSet<_>>());
                return Err(Stop::Usage(format!("view {} has no '{name}'\n  {advice}", view.name)));
            }
        }
        let trace = subject.zip(view.code.as_mut()).map(|(subject, code)| {
            let observed = Rc::new(Observed { strategy: code.strategy.clone(), last: None.into() });
            code.strategy = observed.clone();
            (subject.clone(), observed)
        });
        Ok(Self { view: Rc::new(view), trace, hints: None, scenes: None, session })
    }

    pub fn with_hints(self, hints: Option<&'a HintFolder>) -> Self {
        Self { hints, ..self }
    }

    pub fn with_scenes(self, scenes: Option<&'a SolidScenes>) -> Self {
        Self { scenes, ..self }
    }

    fn trials(&self, ids: &[u64]) -> std::result::Result<Option<Value>, Refusal> {
        let Some((subject, observed)) = &self.trace else { return Ok(None) };
        let Some(search) = observed.last.take() else { return Ok(None) };
        let mut classes = search.library.to_vec();
        let mut faces = Vec::from_iter(search.target.faces());
        let asked =
            |face: FaceId| matches!(subject, InputFile::Face(id) if ids.get(face.0) == Some(id));
        match subject {
            InputFile::Face(_) => faces.retain(|&face| asked(face)),
            InputFile::Class(name) => {
                classes.retain(|class| class.name == *name || self.view.label(&class.name) == name)
            }
        }
        if faces.is_empty() {
            return Ok(None);
        }
        let record = |Trial { class, faces, verdict, reason, .. }: Trial| {
            let faces = faces.iter().map(|(name, face)| (name.to_string(), json!(ids.get(face.0))));
            let class = self.view.label(&class);
            let faces = Value::from_iter(faces);
            json!({"class": class, "verdict": verdict.name(), "faces": faces, "reason": reason})
        };
        let trials = trace(&search, &classes, &faces)?;
        Ok(Some(trials.into_iter().map(record).collect()))
    }

    fn line(
        &self,
        file: &str,
        model: &StepModel,
        index: usize,
        place: Frame,
        hints: &Hints,
    ) -> std::result::Result<Value, Refusal> {
        let solid = &model.solids[index];
        let shell = if place == Frame::WORLD {
            solid.shell.clone()
        } else {
            solid.shell.moved(&place).into()
        };
        let mut state = State::of_solid(shell.clone());
        state.face_ids = Some(solid.face_ids[..].into());
        let file_faces = FileFaces::of(&state, Some(self.view.clone()), hints.clone());
        let product = Product::new("part", state);
        self.session.shared()?.open_view(&product, self.view.clone(), file_faces.clone())?;
        if let Some(folder) =
            self.hints.filter(|_| file_faces.is_some_and(|own| own.hints_were_read.get()))
        {
            folder.note_that_a_strategy_read_them();
        }
        let (view, explanation) = explained(&product, &self.view)?;
        // What was found is worth having even if it cannot be drawn.
        let drawn = self.scenes.map(|scenes| scenes.add((file, index), &product.state(), &view));
        let undrawn = drawn.and_then(|drawn| Some(format!("it is not drawn: {}", drawn.err()?)));
        let mut faces: HashMap<_, Vec<u64>> = HashMap::new();
        for (feature, &id) in explanation.faces.iter().zip(&solid.face_ids) {
            faces.entry(*feature).or_default().push(id);
        }
        let mut faces_of = |feature| faces.remove(&feature).unwrap_or_default();
        let features = Value::from_iter(view.model.features().map(|feature| {
            let mut record = table::record(&view, feature);
            record["faces"] = faces_of(Some(feature.id)).into();
            record
        }));
        let mut line = json!({
            "format": 1, "file": file, "solid": index + 1, "name": solid.name, "view": view.spec.name,
            "consistent": view.consistent, "volume": shell.mass().volume, "features": features,
            "patterns": patterns::records(&view),
            "unexplained_faces": faces_of(None),
            "unexplained_volume": explanation.unexplained_volume,
            "unexplained_estimated": explanation.estimated,
            "unexplained_regions": Value::from_iter(explanation.regions.iter().map(|(bounds, volume)| {
                json!({"min": bounds.min.to_array(), "max": bounds.max.to_array(), "volume": volume})
            })),
            "warnings": Vec::from_iter(model.warnings.iter().chain(&solid.warnings).chain(&undrawn)),
        });
        if let Some(trials) = self.trials(&solid.face_ids)? {
            line["trace"] = trials;
        }
        Ok(line)
    }

    /// One line for each distinct solid, which stands where the file first places it.
    pub fn lines(&self, path: &Path, setup: &Setup) -> Vec<Value> {
        let file = path.to_string_lossy();
        let read = || step::read(path).map_err(|error| error.to_string());
        let model = match setup.limited(|| isolated(read)) {
            Ok(model) => model,
            Err(error) => return vec![json!({"file": file, "error": error})],
        };
        let faces =
            Vec::from_iter(model.solids.iter().flat_map(|solid| solid.face_ids.iter().copied()));
        let hints = match self.hints.map(|folder| folder.read(path, &faces)).transpose() {
            Ok(hints) => hints.unwrap_or_default(),
            Err(error) => return vec![json!({"file": file, "error": error})],
        };
        let places: HashMap<_, _> = model.root.placed_solids().into_iter().rev().collect();
        let line = |index: usize| {
            let place = places.get(&index).copied().unwrap_or_default();
            let work = || {
                self.line(&file, &model, index, place, &hints).map_err(|error| error.to_string())
            };
            setup
                .limited(|| isolated(work))
                .unwrap_or_else(|error| json!({"file": file, "solid": index + 1, "error": error}))
        };
        (0..model.solids.len()).map(line).collect()
    }
}
