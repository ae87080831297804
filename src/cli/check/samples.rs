//! Instances of one class, each on the simplest part that takes it.

use std::rc::Rc;
use std::sync::Arc;

use fastrand::Rng;

use crate::brep::Brep;
use crate::cli::random_features::{Draw, Specimen};
use crate::feature::{Class, Feature, FeatureId, Model, Refusal};
use crate::geometry::{Shell, Vec3};
use crate::picture::Camera;
use crate::product::ViewSpec;
use crate::script::runtime::registry;
use crate::script::{Failure, Session};

/// How many parts are tried for one instance, and how many of those are a bare base. The others
/// have one more feature, which gives an inner edge, a gap, or something to copy.
const HOSTS: usize = 240;
const BARE_HOSTS: usize = 24;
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

pub struct Sampler {
    pub class: Rc<Class>,
    empty: Specimen,
    bases: Vec<Rc<Class>>,
    others: Vec<Rc<Class>>,
    rng: Rng,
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

    fn host(&mut self, attempt: usize, scale: f64) -> Option<Specimen> {
        if self.class.base {
            return Some(self.empty.clone());
        }
        let rng = &mut self.rng;
        let base = if attempt % 4 < 2 { self.bases.first() } else { rng.choice(&self.bases) }?;
        let scale = scale * (1.0 + (attempt / 4 % 3) as f64 / 2.0);
        let base = self.empty.with(&Draw::new(base, scale, rng).ok()?, rng).ok()??.0;
        if attempt < BARE_HOSTS {
            return Some(base);
        }
        let other =
            Draw::new(rng.choice(&self.others)?, scale * (0.5 + 2.5 * rng.f64()), rng).ok()?;
        Some(base.with(&other, rng).ok()??.0)
    }

    /// Finds a part on which the instance is valid. Failing that, gives the commonest refusal; or
    /// nothing, if no part had faces for it.
    pub fn place(&mut self, draw: &Draw) -> Result<Option<Sample>, Refusal> {
        let size = draw.alone().transpose()?.map_or(0.0, |own| own.bounds().diagonal());
        let mut refusals: Vec<Refusal> = Vec::new();
        for attempt in 0..HOSTS {
            crate::interrupt::check()?;
            let Some(host) = self.host(attempt, (size / ROOM).max(1.0)) else { continue };
            match host.with(draw, &mut self.rng) {
                Ok(Some((part, id))) => {
                    return Ok(Some(Sample { host: host.model().clone(), part, id }));
                }
                Ok(None) => {}
                Err(refusal) => refusals.push(refusal),
            }
        }
        let alike =
            |a: &Refusal| refusals.iter().filter(|b| a.first().kind == b.first().kind).count();
        refusals.iter().rev().max_by_key(|refusal| alike(refusal)).cloned().map_or(Ok(None), Err)
    }

    /// Of some samples, the one that shows the feature best, and the camera for it.
    pub fn portrait(&mut self) -> Option<(Sample, Camera)> {
        let mut samples = Vec::new();
        for attempt in 0..HOSTS {
            samples.extend(self.draw().and_then(|draw| self.place(&draw)).ok().flatten());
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
