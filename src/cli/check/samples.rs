//! Instances of one class, each on the simplest part that takes it.

use std::rc::Rc;
use std::sync::Arc;

use fastrand::Rng;

use super::hosts::fitted;
use crate::brep::Brep;
use crate::cells::Nature;
use crate::cli::random_features::{Draw, Specimen};
use crate::feature::{Class, Feature, FeatureId, Model, ParamKind, Refusal};
use crate::geometry::{Shell, Vec3};
use crate::picture::Camera;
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
/// How many samples a picture is chosen from.
const PORTRAITS: usize = 12;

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
    fn is_crowded(&self) -> bool {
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

    /// The share of the part's surface that the feature's faces show to an eye in a direction.
    fn exposure(&self, brep: &Brep, faces: &[usize], towards: Vec3) -> f64 {
        let material = self.part.model().layers();
        let step = brep.bounds().diagonal() / 100.0;
        let seen = |face: usize, point: Vec3| {
            let mut ray = (1..100).map(|i| point + towards * step * f64::from(i));
            let cosine = brep.faces()[face].normal(point).dot(towards);
            if cosine > 0.0 && !ray.any(|at| material.contains(at) == Some(true)) {
                cosine
            } else {
                0.0
            }
        };
        let shown = faces.iter().map(|&face| {
            let points = brep.samples(face);
            let sum: f64 = points.iter().map(|&point| seen(face, point)).sum();
            brep.area(face) * sum / points.len().max(1) as f64
        });
        shown.sum::<f64>() / (0..brep.faces().len()).map(|face| brep.area(face)).sum::<f64>()
    }

    /// How much of the feature can be seen, from the best corner of its frame, and the camera there.
    fn best_camera(&self) -> Result<(f64, Camera), Refusal> {
        let brep = Brep::new(self.shell()?);
        let faces = self.faces()?;
        let frame = self.feature()?.pose.frame;
        let usual = Camera::default();
        let mut best = (0.0, usual.clone());
        for corner in 0..8 {
            let [x, y, z] = [1, 2, 4].map(|bit| if corner & bit == 0 { 1.0 } else { -1.0 });
            let from = frame.vector(usual.from * Vec3::new(x, y, 1.3 * z)).normalize();
            let exposure = self.exposure(&brep, &faces, from);
            if exposure > best.0 * 1.01 {
                best = (exposure, Camera { from, up: frame.z * z, ..usual.clone() });
            }
        }
        Ok(best)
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

    /// Of some samples, the one that shows the feature best, and the camera for it.
    pub fn portrait(&mut self) -> Option<(Sample, Camera)> {
        let mut samples = Vec::new();
        for attempt in 0..HOSTS {
            samples.extend(self.draw().and_then(|draw| self.place(&draw, 1.0)).ok().flatten());
            if attempt + 1 >= PORTRAITS && !samples.last().is_some_and(Sample::is_crowded) {
                break;
            }
        }
        if !samples.iter().all(Sample::is_crowded) {
            samples.retain(|sample| !sample.is_crowded());
        }
        let pictures =
            samples.into_iter().filter_map(|sample| Some((sample.best_camera().ok()?, sample)));
        let ((_, camera), sample) = pictures.max_by(|a, b| a.0.0.total_cmp(&b.0.0))?;
        Some((sample, camera))
    }
}
