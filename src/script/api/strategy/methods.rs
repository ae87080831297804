//! What a strategy can ask of its context, and do with it.

use std::rc::Rc;
use std::sync::Arc;

use mlua::{Lua, Table, Value};

use super::candidates::CandidateRef;
use super::context::{Context, classes};
use crate::cells::{Comparison, Nature};
use crate::geometry::FaceId;
use crate::recognition::{
    Fitting, Leniency, Search, accept, candidates_of, differences, is_consistent, owners_in,
    run_in_order, start_from_base,
};
use crate::script::api::analysis::{BrepFaceRef, BrepRef};
use crate::script::api::model::{FeatureRef, Home};
use crate::script::binding::arguments::{Settings, bounds, choose};
use crate::script::binding::{Api, Held, Object, list};
use crate::script::runtime::errors::{Failure, Result};
use crate::script::runtime::registry;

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
        "emerging?: boolean",
        "Its open faces need not lie on any face, if the model has no material beyond them. That is \
         so for a cut that starts on a curved face, or runs out through several bodies.",
    ),
    (
        "late?: boolean",
        "For an additive class: its instances go after the subtractive features in the model, so \
         a cut may remove material that they restore.",
    ),
];

#[derive(Clone)]
struct Checkpoint(Context, Rc<Search>);

impl Object for Checkpoint {
    const NAME: &'static str = "Checkpoint";

    fn show(&self, _: &Lua) -> Result<String> {
        Ok(format!("a checkpoint at {} features", self.1.model.len()))
    }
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
        emerging: flag("emerging")?,
        late: flag("late")?,
    })
}

fn cells(lua: &Lua, search: &Search) -> Result<Table> {
    let all = lua.create_table()?;
    for complex in differences(search) {
        for (index, cell) in complex.cells.iter().enumerate().filter(|(_, cell)| cell.label != 0) {
            let needs = if cell.label == Comparison::FIRST {
                Nature::Additive
            } else {
                Nature::Subtractive
            };
            let entry = lua.create_table_from([("volume", complex.volume(index))])?;
            entry.set("bounds", bounds(lua, cell.bounds.moved(&search.target.to_world.frame))?)?;
            entry.set("needs", needs.name())?;
            all.push(entry)?;
        }
    }
    Ok(all)
}

/// The candidates of the named classes, or of all in the library that can have any.
fn candidates(
    context: &Context,
    names: Option<Value>,
    leniency: Leniency,
) -> Result<Vec<CandidateRef>> {
    context.with(|search| {
        let classes = match names {
            Some(names) => classes(search, &names)?,
            None => search.library.iter().filter(|class| !class.base).cloned().collect(),
        };
        let mut found = Vec::new();
        for class in classes {
            if class.base {
                let message = format!("{} is a base class, which has no candidates", class.name);
                return Err(Failure::wrong(
                    message,
                    format!("call context:start(\"{}\")", class.name),
                ));
            }
            for candidate in candidates_of(search, &class, leniency)? {
                found.push(CandidateRef::new(context, search, candidate));
            }
        }
        Ok(found)
    })
}

fn install_questions(api: &Api) -> Result<()> {
    let context = api.object::<Context>(
        "A search in progress, which a strategy is given and drives.",
        Vec::new(),
    )?;
    context.property("library: string[]", "The names of the view's classes.", |_, this| {
        this.with(|search| {
            Ok(search.library.iter().map(|class| class.name.clone()).collect::<Vec<_>>())
        })
    });
    let about = "The product's faces and edges; on a reopen, those near the edit.";
    context.property("brep: Brep", about, |_, this| {
        this.with(|search| Ok(Held(BrepRef(search.target.brep_in_world().clone()))))
    });
    context.method(
        "consistent(): boolean",
        "Whether the model is proved to describe the product.",
        |_, this, ()| this.with(|search| Ok(is_consistent(search))),
    )?;
    context.method(
        "faces(): BrepFace[]",
        "The product's faces that the model does not yet explain.",
        |lua, this, ()| {
            this.with(|search| {
                let unexplained = search.unexplained_faces();
                list(
                    lua,
                    unexplained
                        .map(|face| BrepFaceRef(search.target.brep_in_world().clone(), face.0)),
                )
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
            let model = Rc::new(
                this.with(|search| Ok(search.target.to_world.model(&search.whole_model())?))?,
            );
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
            list(lua, candidates(&this, Some(names), leniency(options)?)?)
        },
    )?;
    context.method(
        "candidates_at(face: BrepFace, classes?: string|string[], leniency?: Leniency): Candidate[]",
        "Those candidates that have a face, of some classes or of the whole library.",
        |lua, this, (BrepFaceRef(brep, face), names, options): (_, Option<Value>, Option<Table>)| {
            if !this.with(|search| Ok(Arc::ptr_eq(search.target.brep_in_world(), &brep)))? {
                let fault = "the face is of another solid";
                return Err(Failure::wrong(fault, "take it from context:faces() or context.brep"));
            }
            let mut found = candidates(&this, names, leniency(options)?)?;
            found.retain(|own| own.candidate.faces.contains(&FaceId(face)));
            list(lua, found)
        },
    )?;
    context.method(
        "owners(): table<integer, Feature>",
        "By a face's `index`, the feature that it belongs to so far. An unexplained face has none.",
        |lua, this, ()| {
            this.with(|search| {
                let model = search.whole_model();
                let owners = owners_in(&search.target, &model);
                let in_world = Rc::new(search.target.to_world.model(&model)?);
                let home = Home::Frozen(in_world.clone());
                let owned = (1..).zip(owners).filter_map(|(index, id): (usize, _)| {
                    Some((index, Held(home.feature(&in_world, id?))))
                });
                Ok(lua.create_table_from(owned)?)
            })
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
            let fitting = choose(fit.as_deref().unwrap_or("enclosing"), "fit", &fits)?;
            this.with(|search| {
                let classes = classes(search, &names)?;
                if let Some(class) = classes.iter().find(|class| !class.base) {
                    return Err(Failure::wrong(
                        format!("{} is not a base class", class.name),
                        "declare it with base = true",
                    ));
                }
                start_from_base(search, &classes, fitting)?;
                let model = search.target.to_world.model(&search.model)?;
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
                if !Arc::ptr_eq(search.target.brep_in_world(), &candidate.brep) {
                    return Ok(None);
                }
                let Some(id) = accept(search, &candidate.candidate)? else { return Ok(None) };
                Ok(Some(Held(FeatureRef::frozen(&search.target.to_world.model(&search.whole_model())?, id))))
            })
        },
    )?;
    context.method(
        "run(classes: string|string[]): boolean",
        "Runs the list strategy on these classes, and returns whether the model is then \
         consistent.",
        |_, this, (names,): (Value,)| {
            this.with(|search| {
                let classes = classes(search, &names)?;
                run_in_order(search, &classes)?;
                Ok(is_consistent(search))
            })
        },
    )?;
    context.method(
        "delegate(view: string): boolean",
        "Lets another view's strategy go on from here, and returns whether the model is then consistent. \
         Its classes must be in this view's library.",
        |lua, this, (name,): (String,)| {
            let strategy = registry::view(lua, &name)?.code()?.strategy.clone();
            this.with(|search| {
                *search = strategy.run(search.clone())?;
                Ok(is_consistent(search))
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

pub(super) fn install(api: &Api) -> Result<()> {
    install_questions(api)?;
    install_actions(api)
}
