//! Where to look for a cut that explains a face: along which sweep, how far, and in what window.
//!
//! Plans come in the order in which a machinist would think of them: what is turned, what is
//! milled from each main direction, and then the forms along edges that those leave.

use crate::geometry::FaceId;
use std::cmp::Reverse;
use std::f64::consts::{PI, TAU};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::geometry::{Vec2, Vec3, tolerance};
use crate::recognition::profiles::class_kind::Kind;
use crate::recognition::profiles::sketch::segment::{Window, window_of};
use crate::recognition::profiles::sweep::mitre::Mitre;
use crate::recognition::profiles::sweep::motion::{Span, Sweep, WHOLE_TURN, parallel, square};
use crate::recognition::profiles::sweep::section::Fence;
use crate::recognition::profiles::sweep::workpiece::Site;

/// How many walls make a main direction of one that the raw material does not have, and how many
/// such directions are tried.
const QUORUM: usize = 4;
const OBLIQUE: usize = 8;

/// The share of the raw material's size by which a contour runs outside it.
const MARGIN: f64 = 0.02;

/// The share of a path below which a face on it is short.
const SHORT: f64 = 0.25;

#[derive(Clone)]
pub struct Plan {
    pub kind: Kind,
    pub sweep: Rc<Sweep>,
    pub span: Span,
    pub window: Window,
    pub fence: Fence,
    /// Whether walls must close the region all round.
    pub walled: bool,
    /// Where the cut ends, if not square at the ends of the span.
    pub mitres: Option<[Mitre; 2]>,
}

/// Which plans are made for a face.
#[derive(Clone)]
pub enum Stage {
    Turning,
    Milling(Kind, Rc<Sweep>),
    /// Passages and pockets that do not reach the outside of the raw material.
    Inner(Rc<Sweep>),
    /// Faces at a slant or with a curve.
    Forming,
    /// Those of them that run into each other.
    Mitring,
    /// Whatever is left, with the space beside it.
    Clearing,
}

impl Plan {
    fn local(kind: Kind, sweep: &Rc<Sweep>, span: Span, window: Window) -> Option<Self> {
        let least = 10.0 * sweep.solid.nudge;
        let fence = Fence { window, circle: None };
        ((window[1] - window[0]).min_element() > least && span[1] - span[0] > 10.0 * sweep.slack())
            .then(|| Self {
                kind,
                sweep: sweep.clone(),
                span,
                window,
                fence,
                walled: false,
                mitres: None,
            })
    }
}

impl Site {
    /// The main directions, those that most of the faces share first.
    fn directions(&self, faces: &[usize]) -> Vec<Rc<Sweep>> {
        let mut tally: Vec<(Vec3, usize)> = self.axes().map(|axis| (axis, 0)).into();
        for way in faces.iter().flat_map(|&face| self.rulings(face)) {
            match tally.iter_mut().find(|known| parallel(known.0, way)) {
                Some(known) => known.1 += 1,
                None => tally.push((way, 1)),
            }
        }
        tally[3..].sort_by_key(|way| Reverse(way.1));
        let oblique = tally[3..].iter().take(OBLIQUE).take_while(|way| way.1 >= QUORUM).count();
        let mut sweeps: Vec<_> = tally[..3 + oblique].iter().map(|way| self.along(way.0)).collect();
        let shared = |sweep: &Rc<Sweep>| {
            let along = |&&face: &&usize| {
                sweep.follows(&self.solid.brep.faces()[face].surface)
                    || parallel(self.locus(face).direction, sweep.frame.z)
            };
            Reverse(faces.iter().filter(along).count())
        };
        sweeps.sort_by_cached_key(shared);
        sweeps
    }

    pub fn stages(&self, faces: &[usize]) -> Vec<Stage> {
        let (directions, mut stages) = (self.directions(faces), vec![Stage::Turning]);
        let both = |sweep: &Rc<Sweep>| [sweep.clone(), self.along(-sweep.frame.z)];
        for sweep in &directions {
            stages.push(Stage::Milling(Kind::Passage, sweep.clone()));
            for kind in [Kind::Pocket, Kind::Contour] {
                stages.extend(both(sweep).map(|sweep| Stage::Milling(kind, sweep)));
            }
        }
        stages.extend(directions.iter().flat_map(both).map(Stage::Inner));
        stages.extend([Stage::Forming, Stage::Mitring, Stage::Clearing]);
        stages
    }

    /// A plan for all the raw material's section, from a level up to its top.
    fn whole(&self, kind: Kind, sweep: &Rc<Sweep>, from: Option<f64>) -> Option<Plan> {
        let fence = self.fence(sweep)?;
        if sweep.turns {
            return Plan::local(kind, sweep, WHOLE_TURN, fence.window);
        }
        let ([bottom, top], [low, high]) = (self.reach(sweep, sweep.frame.z), fence.window);
        let margin = 10f64.powf((MARGIN * (high - low).max_element()).log10().round());
        let span = [from.unwrap_or(bottom), top];
        Some(Plan { fence, ..Plan::local(kind, sweep, span, [low - margin, high + margin])? })
    }

    /// The window of the walls that hang together with one, through those that pass a test.
    pub fn chain(&self, sweep: &Sweep, face: usize, joins: impl Fn(usize) -> bool) -> Window {
        let (mut chain, mut seen, mut done) = (vec![face], FxHashSet::from_iter([face]), 0);
        while let Some(&face) = chain.get(done) {
            let next = self.solid.brep.neighbours(face).iter().copied();
            chain.extend(
                next.filter(|&next| seen.insert(next) && sweep.wall(next).is_some() && joins(next)),
            );
            done += 1;
        }
        window_of(
            chain.into_iter().filter_map(|face| sweep.wall(face)).flat_map(|wall| wall.window()),
        )
    }

    pub fn is_floor(&self, sweep: &Sweep, face: usize) -> bool {
        let locus = self.locus(face);
        locus.is_plane() && locus.direction.distance(sweep.frame.z) < tolerance::FILE_ANGLE
    }

    fn turning(&self, face: usize, open: &dyn Fn(usize) -> bool) -> Vec<Option<Plan>> {
        let bar = self.bar().map(|bar| self.about(bar.point, bar.direction));
        let mut plans = Vec::new();
        if let Some(sweep) = bar.filter(|sweep| sweep.wall(face).is_some()) {
            let round = !self.locus(face).is_plane() || self.is_ring(face, &sweep);
            plans.extend(round.then(|| self.whole(Kind::Turned, &sweep, None)));
        }
        for sweep in self.turns(face).into_iter().take(1) {
            let turn = |&piece: &usize| sweep.span(piece)[1] - sweep.span(piece)[0];
            let level = |&&piece: &&usize| {
                let heights = [face, piece].map(|face| sweep.extent(face, sweep.frame.z));
                heights[0][0] < heights[1][1] && heights[1][0] < heights[0][1]
            };
            if self.solid.brep.cosurface(face).iter().filter(level).map(turn).sum::<f64>()
                < 1.5 * PI
            {
                continue;
            }
            let joins =
                |next| open(next) && (!self.locus(next).is_plane() || self.is_ring(next, &sweep));
            let chain = self.chain(&sweep, face, joins);
            for [low, high] in [chain, self.chain(&sweep, face, |_| false)] {
                let bore = self.locus(face).hollow.then_some([Vec2::Y * low.y, high]);
                let windows = bore.into_iter().chain([[low, high]]);
                plans.extend(
                    windows.map(|window| Plan::local(Kind::Turned, &sweep, WHOLE_TURN, window)),
                );
            }
        }
        plans
    }

    fn milling(&self, face: usize, kind: Kind, sweep: &Rc<Sweep>) -> Option<Plan> {
        let fits = if kind == Kind::Pocket {
            self.is_floor(sweep, face)
        } else {
            sweep.wall(face).is_some()
        };
        let foot = fits.then(|| sweep.span(face)[0])?;
        let plan = self.whole(kind, sweep, (kind != Kind::Passage).then_some(foot))?;
        // Nobody crosses a whole part at a slant to make a short face: that is a form.
        let oblique = !self.axes().iter().any(|&axis| parallel(axis, sweep.frame.z));
        let short = sweep.span(face)[1] - foot < SHORT * (plan.span[1] - plan.span[0]);
        (kind != Kind::Passage || !oblique || !short).then_some(plan)
    }

    fn inner(
        &self,
        face: usize,
        sweep: &Rc<Sweep>,
        open: &dyn Fn(usize) -> bool,
    ) -> Vec<Option<Plan>> {
        if sweep.wall(face).is_none() {
            return Vec::new();
        }
        let span = sweep.span(face);
        let window = self.chain(sweep, face, |next| {
            open(next) && sweep.meet(sweep.span(next), span, sweep.slack())
        });
        let plan = |kind| Some(Plan { walled: true, ..Plan::local(kind, sweep, span, window)? });
        vec![plan(Kind::Passage), plan(Kind::Pocket)]
    }

    /// The sweeps under which a face is a wall, each with the face's span and its kind of cut.
    fn forms(&self, face: usize) -> Vec<(Kind, Rc<Sweep>, Span)> {
        let straight = self.rulings(face).into_iter().map(|way| self.along(way));
        let sweeps = straight.chain(self.turns(face)).filter(|sweep| sweep.wall(face).is_some());
        let form = |sweep: Rc<Sweep>| match sweep.span(face) {
            [from, to] if sweep.turns && to - from > TAU - sweep.slack() => {
                (Kind::Turned, sweep, WHOLE_TURN)
            }
            span => (if sweep.turns { Kind::Curved } else { Kind::Straight }, sweep, span),
        };
        sweeps.map(form).collect()
    }

    /// The span of a straight cut that leaves the raw material at a slant: it goes on until all its
    /// window is out, which is beyond where its face ends.
    fn run_out(&self, face: usize, sweep: &Sweep, [low, high]: Window) -> Option<Span> {
        let mut span = Some(sweep.span(face)).filter(|_| !sweep.turns)?;
        let (reach, z) = (self.reach(sweep, sweep.frame.z), sweep.frame.z);
        for exit in self.solid.brep.neighbours(face).iter().map(|&next| self.locus(next)) {
            if exit.is_plane()
                && !square(exit.direction, z)
                && !parallel(exit.direction, z)
                && self.is_raw(&exit)
            {
                for corner in [low, high, low.with_x(high.x), high.with_x(low.x)] {
                    let level = (exit.point - sweep.place(corner, 0.0)).dot(exit.direction)
                        / exit.direction.dot(z);
                    let level = level.max(reach[0]).min(reach[1]);
                    span = if exit.direction.dot(z) > 0.0 {
                        [span[0], span[1].max(level)]
                    } else {
                        [span[0].min(level), span[1]]
                    };
                }
            }
        }
        Some(span)
    }

    fn forming(&self, face: usize, open: &dyn Fn(usize) -> bool) -> Vec<Option<Plan>> {
        let (mut chained, mut single) = (Vec::new(), Vec::new());
        for (kind, sweep, span) in self.forms(face) {
            let own = self.chain(&sweep, face, |_| false);
            let alongside = |next: usize| {
                let other = sweep.span(next);
                open(next) && (0..2).all(|end| (other[end] - span[end]).abs() <= sweep.slack())
            };
            let chain = self.chain(&sweep, face, alongside);
            for (plans, window) in [(&mut chained, chain), (&mut single, own)] {
                let longer = self.run_out(face, &sweep, window).filter(|&longer| longer != span);
                plans.extend(
                    longer
                        .into_iter()
                        .chain([span])
                        .map(|span| Plan::local(kind, &sweep, span, window)),
                );
            }
        }
        chained.extend(single);
        chained
    }

    fn mitring(&self, face: usize, open: &dyn Fn(usize) -> bool) -> Vec<Option<Plan>> {
        let mut plans = Vec::new();
        for (_, sweep, _) in self.forms(face).into_iter().filter(|form| form.0 == Kind::Straight) {
            let Some((ends, core)) = self.mitres(&sweep, face) else { continue };
            let alongside = |next: usize| {
                let alike = |(other, _): ([Mitre; 2], Span)| {
                    (0..2).all(|end| ends[end].is(&other[end], sweep.slack()))
                };
                open(next) && self.mitres(&sweep, next).is_some_and(alike)
            };
            let ([low, high], own) =
                (self.chain(&sweep, face, alongside), self.chain(&sweep, face, |_| false));
            let corners = [low, high, low.with_x(high.x), high.with_x(low.x)];
            let clear = corners
                .iter()
                .fold(core, |[from, to], &at| [from.max(ends[0].at(at)), to.min(ends[1].at(at))]);
            let chained = ([low, high] != own).then_some((clear, [low, high]));
            plans.extend(chained.into_iter().chain([(core, own)]).map(|(span, window)| {
                Some(Plan {
                    mitres: Some(ends),
                    ..Plan::local(Kind::Mitred, &sweep, span, window)?
                })
            }));
        }
        plans
    }

    fn clearing(&self, face: usize) -> Vec<Option<Plan>> {
        let (locus, mut plans) = (self.locus(face), Vec::new());
        if locus.is_plane() {
            let sweep = self.along(locus.direction);
            let (floor, window) = (sweep.span(face)[0], sweep.window(face));
            let rises = self.solid.brep.neighbours(face).iter().map(|&next| sweep.span(next)[1]);
            let samples = self.solid.samples_on(FaceId(face)).iter();
            let roofs = samples
                .filter_map(|sample| self.solid.brep.locator().ray(sample.point, locus.direction));
            let roof = roofs.map(|hit| sweep.span(hit.1)[0]).min_by(f64::total_cmp);
            plans.extend(roof.is_none().then(|| self.whole(Kind::Pocket, &sweep, Some(floor))));
            let mut tops: Vec<f64> =
                rises.filter(|&top| roof.is_none_or(|roof| top < roof)).chain(roof).collect();
            tops.sort_by(|a, b| b.total_cmp(a));
            tops.dedup_by(|a, b| *b - *a <= sweep.slack());
            let tops = tops.into_iter().take(3);
            plans.extend(tops.map(|top| Plan::local(Kind::Straight, &sweep, [floor, top], window)));
        }
        for (kind, sweep, span) in self.forms(face) {
            let [low, high] = self.chain(&sweep, face, |_| false);
            let more = (high - low).max_element() / 2.0;
            let least = if sweep.turns { Vec2::new(0.0, f64::MIN) } else { Vec2::MIN };
            plans.push(Plan::local(kind, &sweep, span, [(low - more).max(least), high + more]));
        }
        plans
    }

    /// The plans for a face at a stage. `open` says which faces are unexplained.
    pub fn plans(&self, stage: &Stage, face: usize, open: &dyn Fn(usize) -> bool) -> Vec<Plan> {
        let plans = match stage {
            Stage::Turning => self.turning(face, open),
            Stage::Milling(kind, sweep) => vec![self.milling(face, *kind, sweep)],
            Stage::Inner(sweep) => self.inner(face, sweep, open),
            Stage::Forming => self.forming(face, open),
            Stage::Mitring => self.mitring(face, open),
            Stage::Clearing => self.clearing(face),
        };
        plans.into_iter().flatten().collect()
    }

    /// The plans for a point of waste that may touch no face: it is cut as deep as there is room.
    pub fn waste(&self, stage: &Stage, point: Vec3) -> Option<Plan> {
        let end = |sweep: &Sweep, way: f64| {
            let (_, face) = self.solid.brep.locator().ray(point, sweep.frame.z * way)?;
            Some(sweep.span(face)[usize::from(way < 0.0)])
        };
        let plan = match stage {
            Stage::Turning => {
                let bar = self.bar()?;
                return self.whole(Kind::Turned, &self.about(bar.point, bar.direction), None);
            }
            Stage::Milling(kind, sweep) => {
                let floor = end(sweep, -1.0);
                let fits = end(sweep, 1.0).is_none() && floor.is_none() == (*kind == Kind::Passage);
                fits.then(|| self.whole(*kind, sweep, floor))??
            }
            Stage::Inner(sweep) => {
                let [bottom, top] = self.reach(sweep, sweep.frame.z);
                let span = [end(sweep, -1.0).unwrap_or(bottom), end(sweep, 1.0).unwrap_or(top)];
                Plan::local(Kind::Straight, sweep, span, self.fence(sweep)?.window)?
            }
            Stage::Forming | Stage::Mitring | Stage::Clearing => return None,
        };
        (plan.span[0]..plan.span[1]).contains(&plan.sweep.level(point)).then_some(plan)
    }
}
