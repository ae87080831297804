//! Candidates as a strategy sees them.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use mlua::{Lua, Table};

use super::context::Context;
use crate::brep::Brep;
use crate::feature::{Feature, ParamKind, number};
use crate::geometry::FaceId;
use crate::recognition::{Candidate, Search, merit, preferred_feature};
use crate::script::api::analysis::BrepFaceRef;
use crate::script::binding::arguments::{bounds, frame};
use crate::script::binding::{Api, Object, list};
use crate::script::runtime::errors::Result;
use crate::script::table::columns;

#[derive(Clone)]
pub(super) struct CandidateRef {
    pub context: Context,
    pub candidate: Rc<Candidate>,
    pub brep: Arc<Brep>,
    /// Its feature as it would enter the model, in the world's coordinates.
    in_world: Rc<OnceCell<Feature>>,
}

impl CandidateRef {
    pub fn new(context: &Context, search: &Search, candidate: Rc<Candidate>) -> Self {
        Self {
            context: context.clone(),
            candidate,
            brep: search.target.brep_in_world().clone(),
            in_world: Rc::default(),
        }
    }

    fn feature(&self) -> &Feature {
        self.in_world.get_or_init(|| {
            let moved = self.context.with(|search| {
                let feature = preferred_feature(&search.surroundings(), &self.candidate);
                Ok(search.target.to_world.feature(&feature)?)
            });
            moved.unwrap_or_else(|_| self.candidate.feature.clone())
        })
    }

    /// The parameters that give its shape; the others wait until it is attached.
    fn params(&self) -> impl Iterator<Item = usize> + '_ {
        let params = &self.feature().class.params;
        (0..params.len()).filter(|&i| {
            !params[i].is_placing() && !params[i].is_data() && self.feature().has_value(i)
        })
    }

    /// Asks the search about it, unless the search has moved on to other faces since.
    fn ask<T: Default>(&self, question: impl FnOnce(&Search, &Candidate) -> T) -> Result<T> {
        self.context.with(|search| {
            Ok(if Arc::ptr_eq(search.target.brep_in_world(), &self.brep) {
                question(search, &self.candidate)
            } else {
                T::default()
            })
        })
    }

    fn faces(&self, lua: &Lua, faces: &[FaceId]) -> Result<Table> {
        list(lua, faces.iter().map(|face| BrepFaceRef(self.brep.clone(), face.0)))
    }
}

impl Object for CandidateRef {
    const NAME: &'static str = "Candidate";
    const HEADER: &'static [&'static str] =
        &["class", "volume", "faces", "missing", "loose", "parameters"];

    fn show(&self, lua: &Lua) -> Result<String> {
        Ok(columns(Self::HEADER, &[self.row(lua)?]))
    }

    fn row(&self, _: &Lua) -> Result<Vec<String>> {
        let Feature { class, pose, .. } = self.feature();
        let candidate = &self.candidate;
        let params: Vec<_> = self
            .params()
            .map(|i| format!("{} = {}", class.params[i].name, class.shown(i, pose.values[i])))
            .collect();
        let faces: Vec<_> = candidate.faces.iter().map(|face| (face.0 + 1).to_string()).collect();
        let volume = number((candidate.volume * 1e3).round() / 1e3);
        Ok(vec![
            class.name.clone(),
            volume,
            faces.join(" "),
            candidate.missing.to_string(),
            candidate.loose.to_string(),
            params.join(", "),
        ])
    }

    fn same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.candidate, &other.candidate)
    }
}

pub(super) fn install(api: &Api) -> Result<()> {
    let candidate = api.object::<CandidateRef>(
        "A valid instance of a class, which a strategy may accept.",
        Vec::new(),
    )?;
    candidate.property("class: string", "Its class.", |_, this| {
        Ok(this.candidate.feature.class.name.clone())
    });
    candidate.property(
        "params: table<string, number|string|boolean>",
        "Its dimensions, when it is extended through its open faces as far as it can go.",
        |lua, this| {
            let Feature { class, pose, .. } = this.feature();
            let params = lua.create_table()?;
            for i in this.params() {
                match class.params[i].kind {
                    ParamKind::Choice(_) => {
                        params.set(&class.params[i].name[..], class.shown(i, pose.values[i]))?
                    }
                    ParamKind::Boolean => {
                        params.set(&class.params[i].name[..], pose.values[i] != 0.0)?
                    }
                    _ => params.set(&class.params[i].name[..], pose.values[i])?,
                }
            }
            Ok(params)
        },
    );
    candidate.property("frame: Frame", "Its origin and axes.", |lua, this| {
        frame(lua, this.feature().pose.frame)
    });
    candidate.property("bounds: Bounds", "A box round it.", |lua, this| {
        bounds(lua, this.feature().bounds())
    });
    candidate.property(
        "volume: number",
        "The volume of its shape. For an additive candidate, an estimate of the volume that it \
         would add to the model.",
        |_, this| Ok(this.candidate.volume),
    );
    candidate.property(
        "missing: integer",
        "How many of its real faces (those that should be on the boundary) the product lacks.",
        |_, this| Ok(this.candidate.missing),
    );
    candidate.property(
        "loose: integer",
        "The number of its open faces that overhang the model or lie on no face of it, plus the \
         number of its walls that continue smoothly beyond it.",
        |_, this| Ok(this.candidate.loose),
    );
    candidate.property(
        "attached: boolean",
        "Whether its open faces lie on the model's boundary, or beyond it.",
        |_, this| this.ask(|search, candidate| candidate.is_attached(&search.model)),
    );
    candidate.property(
        "merit: integer",
        "Its rank in a lenient round: 4 for each surface that it would newly explain, -3 for each \
         missing face, -2 for each loose face, and -1 if it is not attached.",
        |_, this| this.ask(merit),
    );
    candidate.method(
        "faces(): BrepFace[]",
        "The product's faces that lie on it.",
        |lua, this, ()| this.faces(lua, &this.candidate.faces),
    )?;
    candidate.method(
        "gains(): BrepFace[]",
        "The faces that it would newly explain.",
        |lua, this, ()| this.faces(lua, &this.ask(Search::gains)?),
    )?;
    candidate.method(
        "lids(): BrepFace[]",
        "The product's faces that cover its open faces, partly or wholly.",
        |lua, this, ()| {
            let lids = this.ask(|search, candidate| candidate.closing_faces(&search.target))?;
            this.faces(lua, &lids)
        },
    )
}
