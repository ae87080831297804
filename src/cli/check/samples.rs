//! Instances of one class, each on the simplest part that takes it.

use std::rc::Rc;
use std::sync::Arc;

use fastrand::Rng;

use super::hosts::fitted;
use crate::cells::Nature;
use crate::cli::random_features::{Draw, Specimen};
use crate::feature::{Class, Feature, FeatureId, Model, ParamKind, Refusal};
use crate::geometry::Shell;
use crate::product::ViewSpec;
use crate::script::runtime::registry;
use crate::script::{Failure, Session};

/// How many parts are tried for one instance, and how many of those are a bare base. The others
/// have one more feature, which gives an inner edge, a gap, or something to copy.
const HOSTS: usize = 480;
const BARE_HOSTS: usize = 40;
/// Half of the bare ones, and the others up to this number, start from the first base class.
const USUAL_HOSTS: usize = 200;
/// That feature has at most this many faces, as a boss or a step has, in all but the last parts.
const PLAIN_FACES: usize = 6;
const PLAIN_HOSTS: usize = 400;
/// How many choices of faces are tried on one part.
const FACE_CHOICES: usize = 3;
/// How many valid places are tried in search of one where the feature touches nothing else.
const CLEAR_PLACES: usize = 8;
/// How often a second instance is tried on one part.
const SECOND_PLACES: usize = 16;
/// How many times its usual size an extreme angle or count may make a feature. Two walls that are
/// all but parallel meet metres away.
const MOST_GROWTH: f64 = 4.0;
/// A host is this many times as large as a bore that the feature is in.
const ROOM_ROUND_BORE: f64 = 2.0;
/// The share by which two volumes that should be equal may differ, given how they are integrated.
pub const SAME_VOLUME: f64 = 1e-5;
/// A feature with a longer diagonal than this, in millimetres, gets a larger base than the usual.
const ROOM: f64 = 70.0;
/// The sizes, over the defaults, of the base and of the other feature on the simplest parts.
const BASE_SCALES: [f64; 3] = [1.0, 2.0, 4.0];
const OTHER_SCALES: [f64; 3] = [0.5, 1.0, 3.0];
/// How often the choices of faces are tried on each of those.
const SIMPLE_TRIES: usize = 8;

pub struct Sample {
    /// The part without the feature, and with it.
    pub host: Model,
    pub part: Specimen,
    pub id: FeatureId,
}

impl Sample {
    pub fn feature(&self) -> Result<&Rc<Feature>, Refusal> {
        self.part.model().require(self.id)
    }

    pub fn shell(&self) -> Result<Arc<Shell>, Refusal> {
        Ok(self.part.state().boundary()?.shell.clone())
    }

    /// The numbers of the part's faces that the feature makes. Those that it shares with others,
    /// as a fillet does at its ends, count only if it has none to itself.
    pub fn faces(&self) -> Result<Vec<usize>, Refusal> {
        let boundary = self.part.state().boundary()?;
        let model = self.part.model();
        let is_own = |face: usize| model.makers(boundary, face).map(|d| d.feature == self.id);
        let made = (0..boundary.shell.faces.len()).filter(|&face| is_own(face).any(|own| own));
        let (alone, shared): (Vec<_>, _) = made.partition(|&face| is_own(face).all(|own| own));
        Ok(if alone.is_empty() { shared } else { alone })
    }

    /// The share of the feature that counts: of a cut, what lies in material.
    fn effect(&self) -> Result<f64, Refusal> {
        let own = self.feature()?.form.solid()?.mass().volume;
        let before = self.host.layers().boundary()?.shell.mass().volume;
        Ok((self.shell()?.mass().volume - before).abs() / own)
    }

    /// Whether all of the feature counts. One that runs into its host's other feature, or out of
    /// its side, is valid but not typical of its class.
    pub fn is_clear(&self) -> Result<bool, Refusal> {
        Ok(self.effect()? >= 1.0 - SAME_VOLUME)
    }

    /// Whether it has copies that run into each other, and so make a poor picture.
    pub fn is_crowded(&self) -> bool {
        let Ok(feature) = self.feature() else { return false };
        let boxes = Vec::from_iter(
            feature.form.shape.parts().iter().map(|part| part.body.shell().bounds()),
        );
        let original = feature.original().and_then(|id| self.host.get(id));
        original.is_some_and(|original| {
            let crosses = |i: usize| {
                boxes[..i].iter().chain([&original.bounds()]).any(|other| other.overlaps(&boxes[i]))
            };
            (0..boxes.len()).any(crosses)
        })
    }
}

/// Whether a class gives a host a few more faces and no surprises.
fn is_plain(class: &Class) -> bool {
    !class.attachments.is_empty()
        && !class.sweeps
        && !class.params.iter().any(|param| param.is_data())
        && class.open_trace(&class.defaults()).is_ok_and(|trace| trace.faces.len() <= PLAIN_FACES)
}

/// The size of a feature, or of the part round a bore that it lies in.
fn room_needed(feature: &Feature) -> f64 {
    let attached = feature.form.faces.iter().filter(|face| feature.class.attaches(&face.name));
    let in_bore =
        attached.filter(|face| face.locus.hollow == (feature.nature == Nature::Subtractive));
    let diameters = in_bore.map(|face| 2.0 * face.locus.sizes[0] * ROOM_ROUND_BORE);
    diameters.fold(feature.bounds().diagonal(), f64::max)
}

/// A draw, and then the same with each other word for a choice that the attachments decide. A
/// chamfer is straight on a block, but a round bar has only circular edges.
fn forms_of(draw: &Draw) -> Vec<Draw> {
    let mut forms = vec![draw.clone()];
    for (index, param) in draw.class.params.iter().enumerate().filter(|(_, param)| param.derived) {
        let ParamKind::Choice(words) = &param.kind else { continue };
        for word in
            (0..words.len()).map(|word| word as f64).filter(|&word| word != draw.values[index])
        {
            let mut other = draw.clone();
            other.values[index] = word;
            forms.push(other);
        }
    }
    forms
}

pub struct Sampler {
    pub class: Rc<Class>,
    empty: Specimen,
    bases: Vec<Rc<Class>>,
    others: Vec<Rc<Class>>,
    pub rng: Rng,
}

impl Sampler {
    /// The parts are made of a view's classes, or else of the design view's and any base class.
    pub fn new(
        session: &Session,
        class: &str,
        view: Option<&Rc<ViewSpec>>,
        seed: u64,
    ) -> Result<Self, Failure> {
        let lua = session.lua();
        let spec = view.cloned().map_or_else(|| registry::view(lua, "design"), Ok)?;
        let (mut bases, others): (Vec<_>, _) = spec.classes()?.into_iter().partition(|c| c.base);
        if view.is_none() {
            let names = session.shared()?.registry.classes.names();
            let all = names.iter().filter_map(|name| registry::class(lua, name).ok());
            bases.extend(all.filter(|class| class.base));
        }
        // A random outline seldom has room for another feature.
        if bases.iter().any(|base| !base.params.iter().any(|param| param.is_data())) {
            bases.retain(|base| !base.params.iter().any(|param| param.is_data()));
        }
        let seed =
            class.bytes().fold(seed, |seed, byte| Rng::with_seed(seed ^ u64::from(byte)).u64(..));
        let class = registry::class(lua, class)?;
        let empty = Specimen::empty(&spec)?;
        Ok(Self { class, empty, bases, others, rng: Rng::with_seed(seed) })
    }

    pub fn draw(&mut self) -> Result<Draw, Refusal> {
        Draw::new(&self.class, 1.0, &mut self.rng)
    }

    /// A draw from all that the class allows: any count, any angle in a declared range, and any turn.
    pub fn draw_widely(&mut self) -> Result<Draw, Refusal> {
        let mut draw = self.draw()?;
        draw.turn = Some((self.rng.f64() * 3600.0).round() / 10.0);
        let size = |draw: &Draw| Some(draw.alone()?.ok()?.bounds().diagonal());
        let largest = size(&draw).map(|usual| MOST_GROWTH * usual);
        for (index, param) in self.class.params.iter().enumerate() {
            let is_free = matches!(param.kind, ParamKind::Count | ParamKind::Angle)
                && !(param.derived || param.optional || self.class.attachments.is_empty());
            let (Some(min), Some(max), true) = (param.min, param.max, is_free) else { continue };
            let mut other = draw.clone();
            other.values[index] = (min + (max - min) * self.rng.f64()).round();
            let trace = self.class.open_trace(&other.values);
            if trace.is_ok_and(|trace| trace.accepts(&self.class, &other.values))
                && size(&other).zip(largest).is_none_or(|(own, largest)| own <= largest)
            {
                draw = other;
            }
        }
        Ok(draw)
    }

    fn host(&mut self, attempt: usize, scale: f64) -> Option<Specimen> {
        if self.class.base {
            return Some(self.empty.clone());
        }
        let rng = &mut self.rng;
        let is_usual = attempt < BARE_HOSTS / 2 || (BARE_HOSTS..USUAL_HOSTS).contains(&attempt);
        let base = if is_usual { self.bases.first() } else { rng.choice(&self.bases) }?;
        let scale = scale * (1.0 + (attempt / 4 % 3) as f64 / 2.0);
        let base = self.empty.with(&Draw::new(base, scale, rng).ok()?, rng).ok()??.0;
        if attempt < BARE_HOSTS {
            return Some(base);
        }
        let mut others = Vec::from_iter(&self.others);
        others.retain(|other| attempt >= PLAIN_HOSTS || is_plain(other));
        let other = Draw::new(rng.choice(others)?, scale * (0.5 + 2.5 * rng.f64()), rng).ok()?;
        Some(base.with(&other, rng).ok()??.0)
    }

    /// The instance on a host, which is resized for it, if some of the host's faces suit it.
    fn place_on(&mut self, host: &Specimen, draw: &Draw) -> Result<Option<Sample>, Refusal> {
        let mut forms = forms_of(draw);
        forms.retain(|form| form.attachments(host.model(), &mut self.rng).is_some());
        let Some(draw) = forms.first() else { return Ok(None) };
        for _ in 0..FACE_CHOICES {
            if let Some(faces) = draw.attachments(host.model(), &mut self.rng)
                && let Some(host) = fitted(host, &faces)
                && let Some((part, id)) = host.with_on(draw, &faces, &mut self.rng)?
            {
                return Ok(Some(Sample { host: host.model().clone(), part, id }));
            }
        }
        Ok(None)
    }

    /// Finds a part on which the instance is valid, `room` times as large as usual. Failing that,
    /// gives the commonest refusal; or nothing, if no part had faces for it.
    pub fn place(&mut self, draw: &Draw, room: f64) -> Result<Option<Sample>, Refusal> {
        let size = draw.alone().transpose()?.map_or(0.0, |own| room_needed(&own));
        let mut refusals: Vec<Refusal> = Vec::new();
        let mut unclear = Vec::new();
        for attempt in 0..HOSTS {
            crate::interrupt::check()?;
            let Some(host) = self.host(attempt, room * (size / ROOM).max(1.0)) else { continue };
            match self.place_on(&host, draw) {
                Ok(Some(sample)) if self.class.attachments.is_empty() || sample.is_clear()? => {
                    return Ok(Some(sample));
                }
                Ok(Some(sample)) => unclear.push((sample.effect()?, sample)),
                Ok(None) => {}
                Err(refusal) => refusals.push(refusal),
            }
            if unclear.len() == CLEAR_PLACES {
                break;
            }
        }
        if let Some((_, clearest)) = unclear.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
            return Ok(Some(clearest));
        }
        let alike =
            |a: &Refusal| refusals.iter().filter(|b| a.first().kind == b.first().kind).count();
        refusals.iter().rev().max_by_key(|refusal| alike(refusal)).cloned().map_or(Ok(None), Err)
    }

    /// A sample's part with a second such instance, apart from the first, if there is room for one.
    pub fn second(&mut self, first: &Sample, draw: &Draw) -> Option<Specimen> {
        let taken = first.feature().ok()?.bounds().surroundings();
        (0..SECOND_PLACES).find_map(|_| {
            let (part, id) = first.part.with(draw, &mut self.rng).ok()??;
            let second = Sample { host: first.part.model().clone(), part, id };
            let feature = second.feature().ok()?;
            let is_apart = !feature.bounds().overlaps(&taken)
                && feature.placement.datums().all(|datum| datum.feature != first.id);
            (is_apart && second.is_clear().ok()? >= first.is_clear().ok()?).then_some(second.part)
        })
    }

    /// A part with one more feature, at `scale` times its defaults.
    fn grown(&mut self, part: &Specimen, class: &Rc<Class>, scale: f64) -> Option<Specimen> {
        let draw = Draw::usual(class).ok()?.scaled(scale);
        (0..FACE_CHOICES).find_map(|_| Some(part.with(&draw, &mut self.rng).ok()??.0))
    }

    /// The instance on a few of the simplest parts that take it: the first base, or else another
    /// base, or else the first base with one more feature, of as few faces as will do.
    pub fn on_simplest_parts(&mut self, draw: &Draw) -> Vec<Sample> {
        let empty = self.empty.clone();
        if self.class.base {
            return Vec::from_iter(self.place_on(&empty, draw).ok().flatten());
        }
        let bases = self.bases.clone();
        let roomy = bases.first().and_then(|base| self.grown(&empty, base, BASE_SCALES[1]));
        let mut plain = Vec::from_iter(self.others.iter().filter(|c| is_plain(c)).cloned());
        plain.sort_by_key(|class| class.open_trace(&class.defaults()).map_or(0, |t| t.faces.len()));
        let bare = bases.iter().map(|base| (&empty, base, BASE_SCALES));
        let featured =
            roomy.iter().flat_map(|part| plain.iter().map(move |c| (part, c, OTHER_SCALES)));
        let mut unclear = Vec::new();
        for (part, class, scales) in bare.chain(featured) {
            let mut samples = Vec::new();
            for scale in scales.into_iter().take_while(|_| crate::interrupt::check().is_ok()) {
                let Some(host) = self.grown(part, class, scale) else { continue };
                let sample = (0..SIMPLE_TRIES).find_map(|_| self.place_on(&host, draw).ok()?);
                samples.extend(sample.filter(|sample| !sample.is_crowded()));
            }
            let (clear, rest): (Vec<_>, Vec<_>) =
                samples.into_iter().partition(|sample| sample.is_clear().unwrap_or(false));
            if !clear.is_empty() {
                return clear;
            }
            if unclear.is_empty() {
                unclear = rest;
            }
            // One that is sized to reach beyond the part, as a trim is, is clear on none.
            if !unclear.is_empty() && self.class.params.iter().any(|param| param.reaches) {
                break;
            }
        }
        unclear
    }
}
