//! Strategies written in Lua, and the context through which they drive a search.

mod candidates;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use mlua::{Function, Lua, Table, Value, WeakLua};

use self::candidates::CandidateRef;
use super::analysis::{BrepRef, FaceRef};
use super::model::{FeatureRef, Home};
use crate::cells::{Comparison, Nature};
use crate::feature::{Class, Refusal};
use crate::recognition::{ClassOrder, Fitting, Leniency, Search, Strategy};
use crate::script::binding::arguments::{Settings, Take, bounds, expect};
use crate::script::binding::{Api, Held, Object, list};
use crate::script::runtime::errors::{Failure, Result, call};
use crate::script::runtime::registry::revive;

/// How many calls a strategy may make without getting further than it has been: this many, and
/// this many more for each face of the product.
const IDLE_CALLS: [usize; 2] = [20_000, 200];

const LENIENCY: &[(&str, &str)] = &[
    ("missing?: integer", "How many of its real faces the product may lack. By default none."),
    (
        "loose?: boolean",
        "Its open faces need not lie on the model's faces, and its real faces need not touch each other.",
    ),
    (
        "partial?: boolean",
        "Its open faces may be partly closed, and it may take only part of a face.",
    ),
    (
        "covered?: boolean",
        "One of its open faces may be covered by the product's material, even wholly. That face \
         then counts as neither loose nor unattached.",
    ),
    (
        "slanted?: boolean",
        "It may start on a slanted face, although it overhangs the model when it is extended \
         through that face.",
    ),
    (
        "late?: boolean",
        "For an additive class: its instances go after the subtractive features in the model, so \
         a cut may remove material that they restore.",
    ),
];

struct Written {
    lua: WeakLua,
    function: Function,
}

struct Run {
    /// Taken back when the strategy returns.
    search: RefCell<Option<Search>>,
    /// The fewest wrong points so far, and the calls since.
    least: Cell<usize>,
    idle: Cell<usize>,
}

#[derive(Clone)]
pub(in crate::script) struct Context(Rc<Run>);

#[derive(Clone)]
struct Checkpoint(Context, Rc<Search>);

impl Strategy for Written {
    fn run(&self, search: Search) -> std::result::Result<Search, Refusal> {
        let run =
            Run { search: RefCell::new(Some(search)), least: usize::MAX.into(), idle: 0.into() };
        let context = Context(Rc::new(run));
        let result = call::<()>(&revive(&self.lua)?, &self.function, Held(context.clone()));
        let search = context.0.search.take();
        result?;
        Ok(search.ok_or_else(Context::gone)?)
    }
}

pub(in crate::script) fn from_lua(lua: &Lua, value: Value) -> Result<Rc<dyn Strategy>> {
    Ok(match Function::take(&value) {
        Some(function) => Rc::new(Written { lua: lua.weak(), function }),
        None => Rc::new(ClassOrder(expect(&value, "strategy")?)),
    })
}

impl Object for Context {
    const NAME: &'static str = "Context";

    fn show(&self, _: &Lua) -> Result<String> {
        self.with(|search| {
            let left = search.faces().filter(|&face| !search.is_explained(face)).count();
            Ok(format!(
                "a search with {} features and {left} unexplained faces",
                search.model().len()
            ))
        })
    }

    fn same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Object for Checkpoint {
    const NAME: &'static str = "Checkpoint";

    fn show(&self, _: &Lua) -> Result<String> {
        Ok(format!("a checkpoint at {} features", self.1.model().len()))
    }
}

impl Context {
    fn gone() -> Failure {
        Failure::new("a context can be used only by its own strategy, while that runs")
    }

    /// Works on the search, unless the strategy has gone on too long without progress.
    pub(in crate::script) fn with<T>(
        &self,
        work: impl FnOnce(&mut Search) -> Result<T>,
    ) -> Result<T> {
        crate::interrupt::check()?;
        let mut search = self.0.search.try_borrow_mut().map_err(|_| Self::gone())?;
        let search = search.as_mut().ok_or_else(Self::gone)?;
        let progressed = search.wrong_count() < self.0.least.get();
        self.0.least.set(self.0.least.get().min(search.wrong_count()));
        self.0.idle.set(if progressed { 0 } else { self.0.idle.get() + 1 });
        if self.0.idle.get() > IDLE_CALLS[0] + IDLE_CALLS[1] * search.brep().faces().len() {
            return Err(Failure::new(format!(
                "the strategy makes no progress: its last {} calls explained nothing more\n  return when no candidate is accepted",
                self.0.idle.get() - 1
            )));
        }
        work(search)
    }

    /// Checks that something that Lua hands back came from this context.
    fn owns(&self, other: &Self, what: &str) -> Result<()> {
        if self.same(other) {
            Ok(())
        } else {
            Err(Failure::new(format!("this {what} is from another search")))
        }
    }
}

/// The classes that a name or a list of names gives.
pub(in crate::script) fn classes(search: &Search, value: &Value) -> Result<Vec<Rc<Class>>> {
    let names = String::take(value)
        .map_or_else(|| expect::<Vec<String>>(value, "classes"), |name| Ok(vec![name]))?;
    Ok(names.iter().map(|name| search.class(name)).collect::<std::result::Result<_, _>>()?)
}

fn leniency(table: Option<Table>) -> Result<Leniency> {
    let settings = Settings::of(table, "leniency", LENIENCY)?;
    let flag = |name: &str| Ok::<_, Failure>(settings.get(name)?.unwrap_or(false));
    let missing = settings.get("missing")?.unwrap_or(0);
    Ok(Leniency {
        missing,
        loose: flag("loose")?,
        partial: flag("partial")?,
        covered: flag("covered")?,
        slanted: flag("slanted")?,
        late: flag("late")?,
    })
}

fn cells(lua: &Lua, search: &Search) -> Result<Table> {
    let all = lua.create_table()?;
    for complex in search.differences() {
        for (index, cell) in complex.cells.iter().enumerate().filter(|(_, cell)| cell.label != 0) {
            let needs = if cell.label == Comparison::FIRST {
                Nature::Additive
            } else {
                Nature::Subtractive
            };
            let entry = lua.create_table_from([("volume", complex.volume(index))])?;
            entry.set("bounds", bounds(lua, cell.bounds.moved(&search.place()))?)?;
            entry.set("needs", needs.name())?;
            all.push(entry)?;
        }
    }
    Ok(all)
}

fn install_questions(api: &Api) -> Result<()> {
    let context = api.object::<Context>(
        "A search in progress, which a strategy is given and drives.",
        Vec::new(),
    )?;
    context.property("library: string[]", "The names of the view's classes.", |_, this| {
        this.with(|search| {
            Ok(search.library().iter().map(|class| class.name.clone()).collect::<Vec<_>>())
        })
    });
    let about = "The product's faces and edges; on a reopen, those near the edit.";
    context.property("brep: Brep", about, |_, this| {
        this.with(|search| Ok(Held(BrepRef(search.brep_in_world().clone()))))
    });
    context.method(
        "consistent(): boolean",
        "Whether the model is proved to describe the product.",
        |_, this, ()| this.with(|search| Ok(search.is_consistent())),
    )?;
    context.method(
        "faces(): BrepFace[]",
        "The product's faces that the model does not yet explain.",
        |lua, this, ()| {
            this.with(|search| {
                let unexplained = search.faces().filter(|&face| !search.is_explained(face));
                list(lua, unexplained.map(|face| FaceRef(search.brep_in_world().clone(), face)))
            })
        },
    )?;
    let fields = [
        ("volume: number", "In mm³."),
        ("bounds: Bounds", "A box round it."),
        (
            "needs: 'additive'|'subtractive'",
            "`additive` if the model lacks material here, `subtractive` if it has too much.",
        ),
    ];
    api.record(
        "InconsistentCell",
        "A region in which the model and the product disagree.",
        &fields,
    );
    context.method("cells(): InconsistentCell[]", "The inconsistent cells.", |lua, this, ()| {
        this.with(|search| cells(lua, search))
    })?;
    context.method(
        "features(): Feature[]",
        "The model's features so far, which can only be read.",
        |lua, this, ()| {
            let model = Rc::new(this.with(|search| Ok(search.in_world(&search.whole())?))?);
            let home = Home::Frozen(model.clone());
            list(lua, model.features().map(|feature| home.feature(&model, feature.id)))
        },
    )?;
    api.record("Leniency", "How far a candidate may fall short of its class.", LENIENCY);
    context.method(
        "candidates(classes: string|string[], leniency?: Leniency): Candidate[]",
        "The valid instances that would explain something new, class by class, and within a class \
         the largest first.",
        |lua, this, (names, options): (Value, Option<Table>)| {
            let (leniency, mut found) = (leniency(options)?, Vec::new());
            this.with(|search| {
                for class in classes(search, &names)? {
                    if class.base {
                        let advice = format!("call context:start(\"{}\")", class.name);
                        return Err(Failure::wrong(
                            format!("{} is a base class, which has no candidates", class.name),
                            advice,
                        ));
                    }
                    found.extend(
                        search
                            .candidates(&class, leniency)?
                            .into_iter()
                            .map(|c| CandidateRef::new(&this, search, c)),
                    );
                }
                Ok(())
            })?;
            list(lua, found)
        },
    )
}

fn install_actions(api: &Api) -> Result<()> {
    let context = api.on::<Context>()?;
    context.method(
        "start(classes: string|string[], fit?: 'enclosing'|'largest'): Feature?",
        "Fits the model's base, or refits the present one: the smallest instance that encloses \
         the product, or the largest that fits in it.",
        |_, this, (names, fit): (Value, Option<String>)| {
            let fits = [("enclosing", Fitting::Enclosing), ("largest", Fitting::Largest)];
            let fitting = crate::script::binding::arguments::choose(
                fit.as_deref().unwrap_or("enclosing"),
                "fit",
                &fits,
            )?;
            this.with(|search| {
                let classes = classes(search, &names)?;
                if let Some(class) = classes.iter().find(|class| !class.base) {
                    return Err(Failure::wrong(
                        format!("{} is not a base class", class.name),
                        "declare it with base = true",
                    ));
                }
                search.start(&classes, fitting)?;
                let model = search.in_world(search.model())?;
                Ok(model.features().next().map(|base| Held(FeatureRef::frozen(&model, base.id))))
            })
        },
    )?;
    context.method(
        "accept(candidate: Candidate): Feature?",
        "Adds a candidate to the model. Gives nil if it no longer explains anything, or fails its proof or a rule of its class.",
        |_, this, (candidate,): (CandidateRef,)| {
            this.owns(&candidate.context, "candidate")?;
            this.with(|search| {
                if !std::sync::Arc::ptr_eq(search.brep_in_world(), &candidate.brep) {
                    return Ok(None);
                }
                let Some(id) = search.accept(&candidate.candidate)? else { return Ok(None) };
                Ok(Some(Held(FeatureRef::frozen(&search.in_world(&search.whole())?, id))))
            })
        },
    )?;
    context.method(
        "run(classes: string|string[]): boolean",
        "Runs the list strategy on these classes, and returns whether the model is then \
         consistent.",
        |_, this, (names,): (Value,)| {
            this.with(|search| {
                search.follow(&classes(search, &names)?)?;
                Ok(search.is_consistent())
            })
        },
    )?;
    api.object::<Checkpoint>("A state of a search, to go back to.", Vec::new())?;
    context.method("checkpoint(): Checkpoint", "The present state.", |_, this, ()| {
        this.with(|search| Ok(Held(Checkpoint(this.clone(), Rc::new(search.clone())))))
    })?;
    context.method(
        "rollback(checkpoint: Checkpoint)",
        "Goes back, or forward, to a checkpoint.",
        |_, this, (Checkpoint(own, state),): (Checkpoint,)| {
            this.owns(&own, "checkpoint")?;
            this.with(|search| {
                *search = Search::clone(&state);
                Ok(())
            })
        },
    )
}

pub(in crate::script) fn install(api: &Api) -> Result<()> {
    install_questions(api)?;
    install_actions(api)?;
    candidates::install(api)
}
