//! Blend chains as a strategy sees them: it lists them, suppresses some, and has them put back.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use mlua::{Lua, Table, Value};

use super::context::{Context, classes};
use crate::feature::number;
use crate::geometry::{FaceId, Surface, Vec3, perpendicular, tolerance};
use crate::recognition::{
    BlendFace, ChainSection, Claimants, EdgePath, Fitting, ListedChain, Search, list_chains,
    restore_blends, start_from_base, suppress_chains,
};
use crate::script::api::analysis::BrepFaceRef;
use crate::script::binding::arguments::vector;
use crate::script::binding::{Api, Object, list};
use crate::script::runtime::errors::{Failure, Result};
use crate::script::table::columns;

#[derive(Clone)]
struct ChainRef {
    context: Context,
    listed: Rc<ListedChain>,
    /// The search as it was when the chain was listed.
    search: Rc<Search>,
}

impl ChainRef {
    fn members(&self) -> impl Iterator<Item = &BlendFace> {
        self.listed.chain.members.iter()
    }

    fn path(&self) -> &'static str {
        let all = |test: fn(&EdgePath) -> bool| self.members().all(|member| test(&member.path));
        if all(|path| matches!(path, EdgePath::Straight(_))) {
            "straight"
        } else if all(|path| matches!(path, EdgePath::Circular(_))) {
            "circular"
        } else {
            "mixed"
        }
    }

    /// To how many of the part's axes a face is parallel.
    fn squareness(&self, face: usize) -> i64 {
        let axes = self.search.reference_axes();
        let follows = |direction: Vec3, test: fn(Vec3, Vec3, f64) -> bool| {
            [axes.x, axes.y, axes.z]
                .iter()
                .filter(|&&own| test(own, direction, tolerance::CREASE))
                .count()
        };
        match self.listed.whole.brep.faces()[face].surface {
            Surface::Plane { frame } => follows(frame.z, perpendicular) as i64,
            Surface::Cylinder { .. } => 2,
            _ => 0,
        }
    }

    /// How far one support of a face reaches away from the edge.
    fn support_width(&self, member: &BlendFace, side: usize) -> f64 {
        let whole = &self.listed.whole;
        let Some(&spring) = member.springs[side].first() else { return f64::INFINITY };
        let spring = &whole.brep.shell().edges[spring].curve;
        let contact = spring.point(spring.parameter(member.apex));
        let away = (contact - member.apex).normalize_or_zero();
        whole.extent(FaceId(member.supports[side]), away)[1] - contact.dot(away)
    }

    fn faces(&self, lua: &Lua, faces: impl Iterator<Item = FaceId>) -> Result<Table> {
        let brep = self.search.target.brep_in_world();
        list(lua, faces.map(|face| BrepFaceRef(brep.clone(), face.0)))
    }
}

impl Object for ChainRef {
    const NAME: &'static str = "BlendChain";
    const HEADER: &'static [&'static str] = &["class", "size", "path", "faces"];

    fn show(&self, lua: &Lua) -> Result<String> {
        Ok(columns(Self::HEADER, &[self.row(lua)?]))
    }

    fn row(&self, _: &Lua) -> Result<Vec<String>> {
        let ListedChain { chain, class, .. } = &*self.listed;
        let faces = self.listed.faces_in(&self.search).flatten();
        let faces: Vec<_> = faces.map(|face| (face.0 + 1).to_string()).collect();
        let size = number(chain.section.sizes()[0]);
        Ok(vec![class.name.clone(), size, self.path().into(), faces.join(" ")])
    }

    fn same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.listed, &other.listed)
    }
}

fn install_chain(api: &Api) -> Result<()> {
    let about =
        "Faces of the product that could be one round, fillet or chamfer along a chain of edges.";
    let chain = api.object::<ChainRef>(about, Vec::new())?;
    chain.property("class: string", "The class that would make it.", |_, this| {
        Ok(this.listed.class.name.clone())
    });
    chain.property("convex: boolean", "Whether its edges are convex.", |_, this| {
        Ok(this.listed.chain.convex)
    });
    chain.property("radius?: number", "Its radius, unless it is a bevel.", |_, this| {
        Ok(match this.listed.chain.section {
            ChainSection::Ball { radius } => Some(radius),
            ChainSection::Bevel { .. } => None,
        })
    });
    let about = "How far a bevel reaches along its two supports, the further first.";
    chain.property("distances?: number[]", about, |_, this| {
        let section = this.listed.chain.section;
        Ok((!section.is_ball()).then(|| section.sizes()))
    });
    chain.property("count: integer", "The number of its edges.", |_, this| {
        Ok(this.members().count())
    });
    chain.property(
        "path: 'straight'|'circular'|'mixed'",
        "Whether its edges are all lines, all arcs, or neither.",
        |_, this| Ok(this.path()),
    );
    chain.property(
        "turn: number",
        "The greatest angle between the normals of its supports.",
        |_, this| Ok(this.members().map(|member| member.turn.to_degrees()).fold(0.0, f64::max)),
    );
    chain.property(
        "prominence: number",
        "The greatest ratio of its width to that of a support. A face that is wider than its \
         neighbours is seldom a blend between them.",
        |_, this| {
            let ratios = this.members().flat_map(|member| {
                [0, 1].map(|side| member.width / this.support_width(member, side))
            });
            Ok(ratios.fold(0.0, f64::max))
        },
    );
    chain.property(
        "slant: integer",
        "Positive if its faces follow fewer of the part's axes than their supports do, as a \
         chamfer's does, and negative if one follows more.",
        |_, this| {
            let slant = |member: &BlendFace| {
                let [first, second] = member.supports.map(|face| this.squareness(face));
                first.min(second) - this.squareness(member.face)
            };
            Ok(this.members().map(slant).min())
        },
    );
    chain.property(
        "overhangs: boolean",
        "Whether its sharp edges lie outside the model's base.",
        |_, this| {
            let Some(base) = this.search.surroundings().base() else { return Ok(false) };
            let nudge = this.search.target.nudge;
            Ok(this.members().any(|member| !base.form.shape.is_near(member.apex, nudge)))
        },
    );
    chain.property("centre: number[]", "The middle of a box round it.", |_, this| {
        Ok(vector(this.search.target.to_world.frame.point(this.listed.chain.bounds.centre())))
    });
    chain.method(
        "faces(): BrepFace[]",
        "Its faces; on a reopen, those near the edit.",
        |lua, this, ()| this.faces(lua, this.listed.faces_in(&this.search).flatten()),
    )?;
    chain.method(
        "claimed_by(classes: string|string[]): boolean",
        "Whether its faces belong to intact instances of these classes, as the corners of a pocket \
         do. Base classes among them give a base to try those in, if the model has none.",
        |_, this, (names,): (Value,)| {
            ask_claimants(&this.search, &names, &|claimants| this.listed.is_claimed(claimants))
        },
    )
}

/// Puts a question to the named classes, of which the base classes give a base and claim nothing.
fn ask_claimants(
    search: &Search,
    names: &Value,
    question: &dyn Fn(&Claimants) -> bool,
) -> Result<bool> {
    let (bases, mut others): (Vec<_>, Vec<_>) =
        classes(search, names)?.into_iter().partition(|class| class.base);
    others.retain(|class| !class.sweeps);
    let trial = OnceCell::new();
    let based = || {
        if search.surroundings().base().is_some() {
            return search;
        }
        trial.get_or_init(|| {
            let mut trial = search.clone();
            _ = start_from_base(&mut trial, &bases, Fitting::Enclosing);
            trial
        })
    };
    Ok(question(&Claimants { search, classes: &others, based: &based }))
}

pub(super) fn install(api: &Api) -> Result<()> {
    install_chain(api)?;
    let context = api.on::<Context>()?;
    context.method(
        "claims(classes: string|string[], faces: BrepFace[]): boolean",
        "Whether one intact instance of these classes has all of these faces. Base classes among them \
         give a base to try it in, if the model has none.",
        |_, this, (names, faces): (Value, Vec<BrepFaceRef>)| {
            this.with(|search| {
                if faces.iter().any(|face| !Arc::ptr_eq(search.target.brep_in_world(), &face.0)) {
                    let advice = "take it from context:faces() or context.brep";
                    return Err(Failure::wrong("a face is of another solid", advice));
                }
                let faces: Vec<FaceId> = faces.iter().map(|face| FaceId(face.1)).collect();
                ask_claimants(search, &names, &|claimants| claimants.claim_all(&faces))
            })
        },
    )?;
    context.method(
        "blends(classes: string|string[]): BlendChain[]",
        "The unexplained chains that one of these classes could make with its `section`, the \
         smallest first.",
        |lua, this, (names,): (Value,)| {
            this.with(|search| {
                let listed = list_chains(search, &classes(search, &names)?)?.into_iter();
                let search = Rc::new(search.clone());
                let held = |own| ChainRef {
                    context: this.clone(),
                    listed: Rc::new(own),
                    search: search.clone(),
                };
                list(lua, listed.map(held))
            })
        },
    )?;
    context.method(
        "suppress(chains: BlendChain[]): BlendChain[]",
        "Goes on as if the product had sharp edges in place of these chains, and gives those that \
         could be suppressed. List the chains again afterwards: those that were under them are now clear.",
        |lua, this, (chains,): (Vec<ChainRef>,)| {
            this.with(|search| {
                for chain in &chains {
                    this.owns(&chain.context, "chain")?;
                    let is_current = chain.search.target.material.is_copy_of(&search.target.material);
                    if !is_current || !Arc::ptr_eq(&chain.listed.whole.brep, &chains[0].listed.whole.brep) {
                        return Err(Failure::wrong(
                            "this chain is from an earlier list",
                            "call context:blends again after each context:suppress",
                        ));
                    }
                }
                let listed: Vec<&ListedChain> = chains.iter().map(|chain| &*chain.listed).collect();
                let places = suppress_chains(search, &listed)?;
                list(lua, places.into_iter().map(|place| chains[place].clone()))
            })
        },
    )?;
    context.method(
        "restore(): integer[]",
        "Finishes the model, puts the suppressed chains back as features on its edges, and goes on \
         with the product as it is. Gives those that would not go back, by the order of their suppression.",
        |_, this, ()| {
            this.with(|search| Ok(Vec::from_iter(restore_blends(search)?.into_iter().map(|place| place + 1))))
        },
    )
}
