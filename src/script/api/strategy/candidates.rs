//! Candidates as a strategy sees them, and the trace of those that were tried.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use mlua::{IntoLua, Lua, Table, Value};

use super::{Context, classes};
use crate::brep::Brep;
use crate::feature::{Feature, ParamKind, number};
use crate::recognition::{Candidate, Search, Task};
use crate::script::api::analysis::FaceRef;
use crate::script::api::model::ViewRef;
use crate::script::binding::arguments::{Settings, bounds, frame};
use crate::script::binding::{Api, Held, Object, list, shown_as};
use crate::script::runtime::errors::{Failure, Result};
use crate::script::table::columns;

#[derive(Clone)]
pub(super) struct CandidateRef {
    pub context: Context,
    pub candidate: Rc<Candidate>,
    pub brep: Arc<Brep>,
    named: Rc<OnceCell<Feature>>,
}

impl CandidateRef {
    pub fn new(context: &Context, search: &Search, candidate: Rc<Candidate>) -> Self {
        Self {
            context: context.clone(),
            candidate,
            brep: search.brep_in_world().clone(),
            named: Rc::default(),
        }
    }

    fn feature(&self) -> &Feature {
        let named = || {
            self.context.with(|search| Ok(search.feature_in_world(&search.named(&self.candidate))?))
        };
        self.named.get_or_init(|| named().unwrap_or_else(|_| self.candidate.feature.clone()))
    }

    /// The parameters that give its shape; the others wait until it is attached.
    fn params(&self) -> impl Iterator<Item = usize> + '_ {
        let params = &self.feature().class.params;
        (0..params.len()).filter(|&i| {
            !matches!(params[i].kind, ParamKind::Position | ParamKind::Turn) && !params[i].is_data()
        })
    }

    /// Asks the search about it, unless the search has moved on to other faces since.
    fn ask<T: Default>(&self, question: impl FnOnce(&Search, &Candidate) -> T) -> Result<T> {
        self.context.with(|search| {
            Ok(if Arc::ptr_eq(search.brep_in_world(), &self.brep) {
                question(search, &self.candidate)
            } else {
                T::default()
            })
        })
    }

    fn faces(&self, lua: &Lua, faces: &[usize]) -> Result<Table> {
        list(lua, faces.iter().map(|&face| FaceRef(self.brep.clone(), face)))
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
        let (Feature { class, pose, .. }, candidate) = (self.feature(), &self.candidate);
        let params: Vec<_> = self
            .params()
            .map(|i| format!("{} = {}", class.params[i].name, class.shown(i, pose.values[i])))
            .collect();
        let faces: Vec<_> = candidate.faces.iter().map(|face| (face + 1).to_string()).collect();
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

/// The trials of one class or all, on some faces. `shown` gives a face's number and its value.
fn trials(
    lua: &Lua,
    search: &Search,
    class: Option<Value>,
    faces: &[usize],
    shown: impl Fn(usize) -> Result<(u64, Value)>,
) -> Result<Table> {
    let classes =
        class.map_or_else(|| Ok(search.library().to_vec()), |names| classes(search, &names))?;
    let (all, mut rows) = (lua.create_table()?, Vec::new());
    for trial in search.trace(&classes, faces)? {
        let entry = lua.create_table_from([
            ("class", &trial.class[..]),
            ("verdict", trial.verdict),
            ("reason", &trial.reason),
        ])?;
        let (matched, mut words) = (lua.create_table()?, Vec::new());
        for (name, face) in &trial.faces {
            let (number, value) = shown(*face)?;
            matched.set(&**name, value)?;
            words.push(format!("{name} {number}"));
        }
        entry.set("faces", matched)?;
        all.push(entry)?;
        rows.push(vec![trial.class, words.join(", "), trial.verdict.into(), trial.reason]);
    }
    shown_as(lua, all, columns(&["class", "faces", "verdict", "reason"], &rows))
}

fn trace_view(lua: &Lua, view: &ViewRef, filter: Option<Table>) -> Result<Table> {
    let (settings, own, state) =
        (Settings::new(filter, "filter", &["class", "face"])?, view.get()?, view.product.state());
    let task = Task {
        target: state.material().clone(),
        model: own.model.clone(),
        library: own.spec.classes()?,
        regions: None,
    };
    let search = Search::new(task)?;
    let id = |face: usize| {
        state.face_ids.as_ref().and_then(|ids| ids.get(face).copied()).unwrap_or(face as u64 + 1)
    };
    let ids = |face: usize| search.brep_in_world().originals(face).into_iter().map(id);
    let wanted: Option<usize> = settings.get("face")?;
    let faces: Vec<usize> = search
        .faces()
        .filter(|&face| wanted.is_none_or(|wanted| ids(face).any(|id| id == wanted as u64)))
        .collect();
    if let Some(wanted) = wanted.filter(|_| faces.is_empty()) {
        return Err(Failure::unknown(
            format!("the product has no face {wanted}"),
            "faces are numbered as in view:unexplained()",
        ));
    }
    trials(lua, &search, settings.get("class")?, &faces, |face| {
        let id = ids(face).next().unwrap_or_default();
        Ok((id, id.into_lua(lua)?))
    })
}

fn install_trace(api: &Api) -> Result<()> {
    let fields = [
        ("class: string", "The class that was tried."),
        (
            "faces: table<string, integer|BrepFace>",
            "For each face of the class, the product's face that it was matched to.",
        ),
        (
            "verdict: string",
            "`accepted`, `valid`, `superseded`, `unattached`, `limits`, `rule`, `trespass`, `closed`, `apart`, `undecided`, `hollow`, `shapeless` or `unmatched`.",
        ),
        ("reason: string", "The same in words."),
    ];
    api.record("Trial", "One attempt to read some faces as an instance of a class.", &fields);
    api.on::<Context>()?.method(
        "trace(filter?: { class?: string|string[], face?: BrepFace }): Trial[]",
        "The candidates for one face or all unexplained ones, and why each loses, the nearest to success first.",
        |lua, this, (filter,): (Option<Table>,)| {
            let settings = Settings::new(filter, "filter", &["class", "face"])?;
            let wanted: Option<FaceRef> = settings.get("face")?;
            this.with(|search| {
                let faces: Vec<usize> = match wanted {
                    Some(FaceRef(brep, face)) if Arc::ptr_eq(&brep, search.brep_in_world()) => vec![face],
                    Some(_) => return Err(Failure::wrong("filter.face is a face of another solid", "take it from context:faces()")),
                    None => search.faces().filter(|&face| !search.is_explained(face)).collect(),
                };
                let shown = |face| Ok((face as u64 + 1, Held(FaceRef(search.brep_in_world().clone(), face)).into_lua(lua)?));
                trials(lua, search, settings.get("class")?, &faces, shown)
            })
        },
    )?;
    api.on::<ViewRef>()?.method(
        "trace(filter?: { class?: string|string[], face?: integer }): Trial[]",
        "The candidates that recognition tries for a face or a class, and why each lost. Faces are numbered as in `unexplained`.",
        |lua, this, (filter,): (Option<Table>,)| trace_view(lua, &this, filter),
    )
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
        "params: table<string, number|string>",
        "Its dimensions, when it is extended through its open faces as far as it can go.",
        |lua, this| {
            let (Feature { class, pose, .. }, params) = (this.feature(), lua.create_table()?);
            for i in this.params() {
                match class.params[i].kind {
                    ParamKind::Choice(_) => {
                        params.set(&class.params[i].name[..], class.shown(i, pose.values[i]))?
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
        "merit: integer",
        "Its rank in a lenient round: 4 for each surface that it would newly explain, -3 for each \
         missing face, -2 for each loose face, and -1 if it is not attached.",
        |_, this| this.ask(Search::merit),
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
        |lua, this, ()| this.faces(lua, &this.ask(Search::lids)?),
    )?;
    install_trace(api)
}
