//! Random features of any class, for labelled parts and for `check`.
//!
//! Nothing here knows a class. Values are drawn round a class's defaults; each attachment goes to a
//! face that stands to the others as the class's own faces do; and the engine's validity decides
//! whether the draw is kept.

use std::f64::consts::TAU;
use std::rc::Rc;
use std::sync::Arc;

use fastrand::Rng;

use crate::cells::{Body, Nature};
use crate::feature::{
    Class, Data, Datum, Feature, FeatureId, Field, Fields, Form, Kind, Locus, Model, NamedProfile,
    ParamKind, Pose, Refusal,
};
use crate::geometry::{Bounds, Frame, Profile, Vec2, Vec3, tolerance};
use crate::product::{Edit, Options, Product, State, ViewSpec};

type Result<T> = std::result::Result<T, Refusal>;

/// How many sets of values are drawn in search of one that keeps the class's constraints.
const VALUE_DRAWS: usize = 400;
/// How many places are drawn on one choice of faces.
const PLACE_DRAWS: usize = 12;

/// Values for a class's parameters.
#[derive(Clone)]
pub struct Draw {
    pub class: Rc<Class>,
    pub values: Vec<f64>,
    /// The degrees by which it is turned, if its class has a turn and that is not left to itself.
    pub turn: Option<f64>,
    /// Whether it goes in the middle of its face, and not at a random place.
    is_centred: bool,
    profile: Arc<NamedProfile>,
}

/// The faces of a part that are chosen for a feature's attachments.
#[derive(Default)]
pub struct ChosenFaces {
    fields: Fields,
    /// Each with the feature's own element, in its class's coordinates and facing as that face must.
    pub pairs: Vec<(Datum, Locus)>,
}

/// An uneven polygon, beside the axis so that it can be revolved as well as extruded.
fn profile(rng: &mut Rng, radius: f64) -> Profile {
    let sides = rng.u32(5..8);
    Profile::polygon((0..sides).map(|corner| {
        let angle = (f64::from(corner) + 0.4 * rng.f64()) * TAU / f64::from(sides);
        (Vec2::from_angle(angle) * (0.8 + 0.2 * rng.f64()) + Vec2::X * 1.3) * radius
    }))
}

fn hundredths(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

impl Draw {
    /// Values within the class's limits and constraints, with lengths `scale` times the usual.
    pub fn new(class: &Rc<Class>, scale: f64, rng: &mut Rng) -> Result<Self> {
        for _ in 0..VALUE_DRAWS {
            let values = class.params.iter().map(|param| {
                let drawn = match &param.kind {
                    _ if param.optional => param.default,
                    // The faces attached to decide these, and the defaults suit the commonest.
                    ParamKind::Choice(_) | ParamKind::Angle if param.derived => param.default,
                    ParamKind::Length if param.default == 0.0 && rng.bool() => 0.0,
                    ParamKind::Length => param.sample(param.default, rng.f64()) * scale,
                    ParamKind::Choice(words) => rng.usize(..words.len().max(1)) as f64,
                    ParamKind::Boolean => f64::from(rng.bool()),
                    ParamKind::Count => param.default + f64::from(rng.u8(..2)),
                    _ => param.sample(param.default, rng.f64()),
                };
                let fallbacks = [hundredths(drawn), drawn, param.sample(param.default, rng.f64())];
                fallbacks.into_iter().find(|&value| param.accepts(value)).unwrap_or(param.default)
            });
            let values: Vec<f64> = values.collect();
            if class.open_trace(&values)?.accepts(class, &values) {
                let profile = Arc::new(profile(rng, 7.0 * scale).into());
                return Ok(Self {
                    class: class.clone(),
                    values,
                    turn: None,
                    is_centred: false,
                    profile,
                });
            }
        }
        Err(Refusal::new(Kind::Dimension, "no values near its defaults keep its constraints"))
    }

    /// The class's defaults, in the middle of its face. A profile has none, and is always the same.
    pub fn usual(class: &Rc<Class>) -> Result<Self> {
        let drawn = Self::new(class, 2.0, &mut Rng::with_seed(1))?;
        Ok(Self { values: class.defaults().to_vec(), is_centred: true, ..drawn })
    }

    /// The same with its lengths `scale` times as long.
    pub fn scaled(mut self, scale: f64) -> Self {
        self.class.of_kind(ParamKind::Length).for_each(|param| self.values[param] *= scale);
        self
    }

    /// The feature standing alone, unless its shape comes from another feature or a solid.
    pub fn alone(&self) -> Option<Result<Feature>> {
        let data = self.class.of_kind(ParamKind::Profile);
        let data = data.map(|param| (param, Data::Profile(self.profile.clone()))).collect();
        let pose = Pose { frame: Frame::WORLD, values: self.values.clone() };
        let borrows = |kind| self.class.of_kind(kind).next().is_some();
        (!self.is_cavity() && !borrows(ParamKind::Feature) && !borrows(ParamKind::Solid))
            .then(|| Feature::at(&self.class, pose, data))
    }

    /// Whether its shape is the cavity in the part.
    pub fn is_cavity(&self) -> bool {
        self.class.open_trace(&self.values).is_ok_and(|own| own.template.wall().is_some())
    }

    /// The values as a script would give them.
    pub fn text(&self) -> String {
        let shown = self.class.params.iter().enumerate().filter(|(_, param)| {
            !param.is_data()
                && !param.optional
                && !matches!(param.kind, ParamKind::Position | ParamKind::Turn)
        });
        let shown =
            shown.map(|(i, p)| format!("{} = {}", p.name, self.class.shown(i, self.values[i])));
        Vec::from_iter(shown).join(", ")
    }

    fn fields(&self, model: &Model, rng: &mut Rng) -> Option<Fields> {
        let mut fields = Fields::new();
        for (index, param) in
            self.class.params.iter().enumerate().filter(|(_, p)| !p.derived && !p.optional)
        {
            let value = self.values[index];
            let field = match param.kind {
                ParamKind::Position => continue,
                ParamKind::Turn => match self.turn {
                    Some(degrees) => Field::Number(degrees),
                    None => continue,
                },
                ParamKind::Choice(_) => Field::Text(self.class.shown(index, value)),
                ParamKind::Boolean => Field::Flag(value != 0.0),
                ParamKind::Profile => Field::Profile(self.profile.clone()),
                ParamKind::Feature => {
                    let others = model.features().filter(|other| !other.class.base);
                    Field::Feature(rng.choice(Vec::from_iter(others))?.id)
                }
                ParamKind::Solid => {
                    let adds = self.class.nature == Some(Nature::Additive);
                    let heights = if adds { [0.0, 5.0] } else { [-5.0, 0.0] };
                    let prism = Body::prism(&Frame::WORLD, &self.profile, heights).ok()?;
                    Field::Solid(prism.shell().clone().into())
                }
                _ => Field::Number(value),
            };
            fields.push((param.name.clone(), field));
        }
        Some(fields)
    }

    /// A face for each attached one. Later attachments of reference elements are optional.
    pub fn attachments(&self, model: &Model, rng: &mut Rng) -> Option<ChosenFaces> {
        let trace = self.class.open_trace(&self.values).ok()?;
        let mut faces = real_faces(model);
        let mut chosen = ChosenFaces::default();
        if has_only_a_section(&self.class) {
            chosen.fields.push(("edges".into(), Field::Element(rng.choice(faces)?.0)));
            return Some(chosen);
        }
        let mut directions = Vec::<(Locus, Locus)>::new();
        for (index, slot) in self.class.attachments.iter().enumerate() {
            if slot.decides.is_some()
                || index > 0 && slot.elements.iter().any(|element| trace.face(element).is_none())
            {
                continue;
            }
            let mut datums = Vec::new();
            for element in &slot.elements {
                let own = trace.element(element)?.eval(&self.values);
                let against = self
                    .class
                    .nature
                    .is_some_and(|nature| self.class.faces_against_support(nature, element));
                let own = if against { own.flipped() } else { own };
                let stands_alike = |face: &Locus, (other, its_face): &(Locus, Locus)| {
                    let cosines = [
                        own.direction.dot(other.direction),
                        face.direction.dot(its_face.direction),
                    ];
                    let is_signed = own.is_plane() && other.is_plane();
                    let [wanted, found] = if is_signed { cosines } else { cosines.map(f64::abs) };
                    (wanted - found).abs() < tolerance::SOLVED
                };
                rng.shuffle(&mut faces);
                let suits = |(_, face): &(Datum, Locus)| {
                    own.can_meet(face) && directions.iter().all(|pair| stands_alike(face, pair))
                };
                let (datum, face) = faces.swap_remove(faces.iter().position(suits)?);
                directions.push((own, face));
                chosen.pairs.push((datum.clone(), own));
                datums.push(Field::Element(datum));
            }
            let field =
                if datums.len() > 1 { Field::Table(datums, Vec::new()) } else { datums.pop()? };
            chosen.fields.push((slot.name.clone(), field));
        }
        Some(chosen)
    }

    /// Positions; or for a class that attaches to nothing, an origin that sets it into the top.
    fn place(&self, model: &Model, rng: &mut Rng) -> Fields {
        let Some(base) = model.features().next().and_then(|base| extent(base)) else {
            return Vec::new();
        };
        if self.is_cavity() {
            return Vec::from_iter(
                rng.choice(real_faces(model)).map(|face| ("open".into(), Field::Element(face.0))),
            );
        }
        if self.is_centred && !self.class.attachments.is_empty() {
            return Vec::new();
        }
        let mut share = || if self.is_centred { 0.5 } else { 0.1 + 0.8 * rng.f64() };
        if !self.class.attachments.is_empty() {
            let positions = self.class.of_kind(ParamKind::Position).map(|param| {
                let side = base.size()[(share() * 30.0) as usize % 3];
                (self.class.params[param].name.clone(), Field::Number(hundredths(side * share())))
            });
            return positions.collect();
        }
        if self.class.of_kind(ParamKind::Feature).next().is_some()
            || has_only_a_section(&self.class)
        {
            return Vec::new();
        }
        let own =
            self.alone().and_then(|own| extent(&own.ok()?)).unwrap_or(Bounds::of([Vec3::ZERO]));
        let level = if self.class.nature == Some(Nature::Additive) { own.min.z } else { own.max.z };
        let target = base.min + base.size() * Vec3::new(share(), share(), 1.0);
        let origin = (target - own.centre().with_z(level)).to_array().map(Field::Number);
        vec![("origin".into(), Field::Table(origin.into(), Vec::new()))]
    }
}

/// Whether a class has no shape but along edges.
pub fn has_only_a_section(class: &Class) -> bool {
    class.sweeps && class.open_trace(&class.defaults()).is_ok_and(|trace| trace.faces.is_empty())
}

/// The exact box round a feature; its own `bounds` have a margin.
fn extent(feature: &Feature) -> Option<Bounds> {
    Some(feature.form.solid().ok()?.bounds())
}

/// The faces that something can be attached to, each facing away from material.
fn real_faces(model: &Model) -> Vec<(Datum, Locus)> {
    let faces = model.features().flat_map(|feature| {
        let present = feature.form.present().map(|face| &feature.form.faces[face]);
        present
            .filter(|face| !face.role.is_open())
            .filter_map(|face| Some((feature.datum(&face.name), feature.facing(&face.name).ok()?)))
    });
    faces.collect()
}

/// Whether each attached face lies within the face that it is attached to, and a feature that is
/// not attached within the base, or above it. One that hangs over an edge may be valid, but it is not typical of its class.
pub fn is_seated(model: &Model, feature: &Feature) -> bool {
    let face_extent = |form: &Form, face: &str| Some(form.face_bounds(form.face(face)?));
    let form = feature.form.as_one_body().unwrap_or_else(|_| feature.form.clone());
    let seated = feature.placement.attached.iter().all(|attached| {
        let own = &feature.class.attachments[attached.slot].elements;
        attached.datums.iter().all(|datum| {
            let host_bounds =
                model.get(datum.feature).and_then(|owner| face_extent(&owner.form, &datum.element));
            // The box round a curved edge is not tight.
            let is_flat = model
                .get(datum.feature)
                .is_some_and(|owner| owner.locus(&datum.element).is_ok_and(|own| own.is_plane()));
            let margin = if is_flat { tolerance::SOLVED } else { tolerance::LOOSE_FIT };
            let holds = |own| host_bounds.is_none_or(|host| host.grown(margin).encloses(&own));
            // A face that stays on the boundary continues its host, and so lies beside it.
            own.iter().any(|name| {
                feature.class.role(name).is_real() || face_extent(&form, name).is_none_or(holds)
            })
        })
    });

    let free = feature.placement.attached.is_empty() && !feature.class.base;
    let headroom = if feature.nature == Nature::Additive { f64::INFINITY } else { 0.0 };
    let fits = || {
        let room = extent(model.features().next()?)?.grown(tolerance::SOLVED);
        Some(room.with(room.max.with_z(room.max.z + headroom)).encloses(&extent(feature)?))
    };
    seated && (!free || fits() == Some(true))
}

/// A part that grows by one random feature at a time.
#[derive(Clone)]
pub struct Specimen {
    state: State,
}

impl Specimen {
    /// Nothing yet, in a view.
    pub fn empty(view: &Rc<ViewSpec>) -> Result<Self> {
        let product = Product::new("part", State::default());
        product.open(Rc::new(ViewSpec { any_class: true, ..ViewSpec::clone(view) }))?;
        Ok(Self { state: product.state() })
    }

    pub fn model(&self) -> &Model {
        &self.state.views[0].model
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    /// The part after an edit, if that is valid.
    pub fn edited(&self, edit: Edit) -> Result<Self> {
        let view = &self.state.views[0].spec.name;
        let options = Options { in_a_hurry: true, ..Options::default() };
        Ok(Self { state: self.state.attempt(view, &[edit], options)?.0 })
    }

    /// Tries to add a feature, on one choice of faces. Gives nothing if those do not suit it.
    pub fn with(&self, draw: &Draw, rng: &mut Rng) -> Result<Option<(Self, FeatureId)>> {
        crate::interrupt::check()?;
        let Some((values, faces)) =
            draw.fields(self.model(), rng).zip(draw.attachments(self.model(), rng))
        else {
            return Ok(None);
        };
        self.with_fields(draw, &[faces.fields, values].concat(), rng)
    }

    /// The same on faces that are chosen already.
    pub fn with_on(
        &self,
        draw: &Draw,
        faces: &ChosenFaces,
        rng: &mut Rng,
    ) -> Result<Option<(Self, FeatureId)>> {
        let Some(values) = draw.fields(self.model(), rng) else { return Ok(None) };
        self.with_fields(draw, &[&faces.fields[..], &values].concat(), rng)
    }

    fn with_fields(
        &self,
        draw: &Draw,
        given: &Fields,
        rng: &mut Rng,
    ) -> Result<Option<(Self, FeatureId)>> {
        let model = self.model();
        for number in 1..=PLACE_DRAWS {
            // Where no position can be measured, as on a round face, the middle serves.
            let place = if number < PLACE_DRAWS { draw.place(model, rng) } else { Vec::new() };
            let last = place.is_empty();
            let mut trial = model.clone();
            let fields = [&given[..], &place].concat();
            match trial.add(&draw.class, &fields) {
                Ok(id) if is_seated(&trial, trial.require(id)?) => {
                    let grown = self.edited(Edit::Add(draw.class.clone(), fields))?;
                    let added = grown.model().features().last().map(|feature| feature.id);
                    return Ok(added.map(|id| (grown, id)));
                }
                Err(refusal) if last => return Err(refusal),
                _ if last => break,
                _ => {}
            }
        }
        Ok(None)
    }
}
