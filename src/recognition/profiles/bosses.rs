//! Finds additive instances: bodies and bosses whose outline is extruded or revolved.
//!
//! An outline is first drawn from the walls alone, so that what is later cut from the feature does
//! not break it. If they do not close it, it is the region that is material all the way.

use crate::geometry::FaceId;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::cells::Nature;
use crate::feature::{Model, Refusal};
use crate::geometry::{Bounds, Vec2, Vec3, tolerance};
use crate::recognition::matching::{Candidate, Rejection};
use crate::recognition::profiles::class_kind::{Kind, Mould};
use crate::recognition::profiles::cuts::finder::{RETRIES, survey};
use crate::recognition::profiles::sketch::segment::Window;
use crate::recognition::profiles::sweep::motion::{Span, Sweep, WHOLE_TURN};
use crate::recognition::profiles::sweep::section::{Filling, Section};
use crate::recognition::profiles::sweep::workpiece::Site;
use crate::recognition::target::{Target, largest_first, volume};

/// How many outlines are drawn in one search, those at the largest faces first.
const OUTLINES: usize = 48;

/// Which hollows within an outline are filled, because the library can cut them again.
#[derive(Clone, Copy)]
pub struct Hollows {
    pub round: bool,
    pub any: bool,
}

pub struct Builder<'a> {
    pub target: &'a Target,
    pub site: &'a Site,
    pub model: &'a Model,
    pub hollows: Hollows,
    /// The faces that the model lacks, each with a point of the material behind it.
    pub seeds: Vec<(usize, Vec3)>,
}

/// Where an outline is sought: the walls in `walls` draw it, and it is swept through `span`.
struct Plan {
    sweep: Rc<Sweep>,
    walls: Span,
    span: Span,
    window: Window,
}

impl Builder<'_> {
    /// The level of the nearest face that could cap the top of a wall, beyond any blend.
    fn cap(&self, sweep: &Sweep, face: usize) -> Option<f64> {
        let (brep, top) = (&self.site.solid.brep, sweep.span(face)[1]);
        let rises = |next: &&usize| {
            sweep.wall(**next).is_none() && sweep.span(**next)[1] > top - sweep.slack()
        };
        let next = || brep.neighbours(face).iter().filter(rises);
        let near = next().chain(next().flat_map(|&next| brep.neighbours(next)).filter(rises));
        let caps = near.filter(|&&cap| self.site.is_floor(sweep, cap));
        caps.map(|&cap| sweep.span(cap)[0]).min_by(f64::total_cmp)
    }

    /// The level of the model's highest face that looks up at a wall from below.
    fn footing(&self, sweep: &Sweep, face: usize) -> Option<f64> {
        let faces = self.model.features().flat_map(|feature| {
            let real = feature.form.faces.iter().filter(|face| !face.role.is_open());
            let adds = feature.nature == Nature::Additive;
            real.map(move |face| if adds { face.locus } else { face.locus.flipped() })
        });
        let level = faces.filter(|locus| {
            locus.is_plane() && locus.direction.distance(sweep.frame.z) < tolerance::FILE_ANGLE
        });
        let foot = sweep.span(face)[0] + sweep.slack();
        level.map(|locus| sweep.level(locus.point)).filter(|&z| z < foot).max_by(f64::total_cmp)
    }

    fn extrusion(
        &self,
        face: usize,
        way: Vec3,
        base: bool,
        open: &dyn Fn(usize) -> bool,
    ) -> Option<Plan> {
        let sweep = self.site.along(way);
        sweep.wall(face)?;
        let foot = match base {
            true => -self.cap(&self.site.along(-way), face)?,
            false => self.footing(&sweep, face)?,
        };
        let (walls, span) = (sweep.span(face), [foot, self.cap(&sweep, face)?]);
        let beside = |next: usize| open(next) && sweep.meet(sweep.span(next), walls, sweep.slack());
        Some(Plan { window: self.site.chain(&sweep, face, beside), sweep, walls, span })
    }

    /// The turn of a round face, with its axis pointing away from the model.
    fn revolution(&self, face: usize, open: &dyn Fn(usize) -> bool) -> Option<Plan> {
        let plan = |sweep: Rc<Sweep>| {
            let window = self.site.chain(&sweep, face, open);
            Plan { window, sweep, walls: WHOLE_TURN, span: WHOLE_TURN }
        };
        let first = self.site.turns(face).into_iter().next()?;
        let Plan { sweep, window: [low, high], .. } =
            plan(first.wall(face).map(|_| first.clone())?);
        let seated = |z: f64| {
            self.materials(&sweep, Vec2::new(low.x.midpoint(high.x), z), WHOLE_TURN).contains(&true)
        };
        let hangs = seated(high.y + sweep.solid.nudge) && !seated(low.y - sweep.solid.nudge);
        Some(plan(if hangs { self.site.reversed(&sweep) } else { sweep }))
    }

    /// Whether the model has material, before any cuts, at some places on the way of a point.
    fn materials(&self, sweep: &Sweep, point: Vec2, [from, to]: Span) -> [bool; 7] {
        std::array::from_fn(|i| {
            let at = sweep.place(point, from + (to - from) * (i as f64 + 0.47) / 7.0);
            let mut near = self.model.near(Bounds::of([at]));
            near.any(|near| {
                near.nature == Nature::Additive && near.form.shape.contains(at) == Some(true)
            })
        })
    }

    /// The section of the walls alone, and the region that they close round a point.
    fn walled(&self, plan: &Plan, point: Vec3) -> Option<(Section, Vec<usize>)> {
        let Plan { sweep, walls, span, window: [low, high] } = plan;
        let margin = (*high - *low).max_element() * 0.037;
        let window = match sweep.turns {
            true => [Vec2::Y * low.y, *high + Vec2::X * margin],
            false => [*low - margin, *high + margin],
        };
        let section = Section::of_walls(sweep, *walls, window)?;
        let Hollows { round, any } = self.hollows;
        let mut region = section.region(&[point], false);
        section.fill(&mut region, |hollow| match sweep.turns {
            true => round && section.is_bore(hollow),
            false => any || (round && section.is_round(hollow)),
        });
        // Where no wall bounds it, it must rest on the model or on its axis.
        let rests = |side: usize| {
            let beyond = section.tiling.beside(side ^ 1, 10.0 * sweep.solid.nudge);
            (sweep.turns && beyond.x < 0.0)
                || !self.materials(sweep, beyond, *span).contains(&false)
        };
        let mut border = section.tiling.border(&region).into_iter();
        border.all(|side| section.is_walled(&[side]) || rests(side)).then_some((section, region))
    }

    /// The instance that sweeps the region at a point that is material all the way.
    fn solid(&self, mould: &Mould, plan: &Plan, point: Vec3) -> Option<Candidate> {
        let section = Section::of_material(&plan.sweep, plan.span, plan.window)?;
        for _ in 0..RETRIES {
            match self.make(mould, plan, &section, &section.region(&[point], false)) {
                Err(Rejection::Trespass(air)) if section.block(air) => {}
                made => return made.ok(),
            }
        }
        None
    }

    fn make(
        &self,
        mould: &Mould,
        plan: &Plan,
        section: &Section,
        region: &[usize],
    ) -> Result<Candidate, Rejection> {
        let (target, profile) =
            (self.target, section.tiling.profile(&section.tiling.border(region)));
        let feature = profile
            .and_then(|profile| mould.cast(&plan.sweep, plan.span, profile))
            .ok_or(Rejection::Shapeless)?;
        let samples = survey(target, &feature, section.filling == Filling::Material)?;
        let shows = |cap: usize| {
            !feature.form.faces[cap].role.is_real()
                || samples.iter().any(|&sample| target.lies_on(sample, &feature, cap))
        };
        let rests = || {
            let under = |point| plan.sweep.place(point, plan.span[0] - plan.sweep.solid.nudge);
            let mut probes = region.iter().flat_map(|&tile| section.tiling.probes(tile));
            probes.any(|point| self.model.layers().contains(under(point)) == Some(true))
        };
        let stands = mould.class.base || plan.sweep.turns || rests();
        (stands && mould.caps(&feature).into_iter().flatten().all(shows))
            .then(|| Candidate::swept(target, volume(&feature), feature, samples))
            .ok_or(Rejection::Shapeless)
    }

    /// The area of the seeds' faces that a candidate makes.
    fn gain(&self, candidate: &Candidate) -> f64 {
        let (solid, shape) = (&self.site.solid, &candidate.feature.form.shape);
        let is_made = |&face: &usize| {
            solid.area_samples_on(FaceId(face)).iter().all(|sample| {
                shape.contains(sample.inside_for(Nature::Additive, solid.nudge)) == Some(true)
                    && shape.contains(sample.outside_for(Nature::Additive, solid.nudge))
                        == Some(false)
            })
        };
        self.seeds.iter().map(|seed| seed.0).filter(is_made).map(|face| solid.brep.area(face)).sum()
    }

    /// The instances at the seeds, those that make the most of the seeds' area first.
    pub fn candidates(mut self, moulds: &[Mould]) -> Result<Vec<Rc<Candidate>>, Refusal> {
        let brep = self.site.solid.brep.clone();
        largest_first(&mut self.seeds, |seed| brep.area(seed.0));
        let open: FxHashSet<usize> = self.seeds.iter().map(|seed| seed.0).collect();
        let (open, mut tried, mut found) =
            (&|face| open.contains(&face), FxHashSet::default(), Vec::new());
        for (number, mould) in moulds.iter().enumerate() {
            let most = tried.len() + OUTLINES;
            for &(face, point) in &self.seeds {
                crate::interrupt::check()?;
                let plans: Vec<Plan> = if tried.len() >= most {
                    break;
                } else if mould.kind == Kind::Spun {
                    self.revolution(face, open).into_iter().collect()
                } else {
                    let base = mould.class.base;
                    let ways = self.site.rulings(face).into_iter();
                    let ways =
                        ways.flat_map(|way| [way, -way].into_iter().take(if base { 1 } else { 2 }));
                    ways.filter_map(|way| self.extrusion(face, way, base, open)).collect()
                };
                for plan in plans {
                    if !tried.insert((number, plan.sweep.key(plan.window, plan.span))) {
                        continue;
                    }
                    let walled = self.walled(&plan, point).and_then(|(section, region)| {
                        self.make(mould, &plan, &section, &region).ok()
                    });
                    found.extend(walled.or_else(|| self.solid(mould, &plan, point)));
                }
            }
        }
        let mut rated: Vec<_> =
            found.into_iter().map(|found| (self.gain(&found), Rc::new(found))).collect();
        rated.retain(|rated| rated.0 > 0.0);
        largest_first(&mut rated, |rated| rated.0);
        Ok(rated.into_iter().map(|rated| rated.1).collect())
    }
}
