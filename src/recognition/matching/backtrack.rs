//! Matches a class's real faces to the product's, by backtracking on their relations.

use crate::geometry::FaceId;
use smallvec::SmallVec;

use crate::feature::LocusKind;
use crate::geometry::tolerance;
use crate::recognition::matching::pattern::{Duty, Pattern, handedness, measures};
use crate::recognition::target::faces::Target;

/// For each face of the class, the product's face that it stands for.
pub type Assignment = SmallVec<[Option<usize>; 8]>;

/// The most partial matches that are extended, and the most complete ones kept, for one seed.
const STEPS: usize = 600;
const MOST: usize = 32;

pub struct Matcher<'a> {
    pub pattern: &'a Pattern,
    pub target: &'a Target,
    /// The faces that may join the seed, the likeliest first.
    pub pool: &'a [usize],
    /// How far cosines may be from those of the class.
    pub slack: f64,
}

struct Progress {
    assignment: Assignment,
    /// The class's faces that are matched, in the order in which they were.
    matched: SmallVec<[usize; 8]>,
    steps: usize,
    found: Vec<Assignment>,
}

impl Matcher<'_> {
    fn is_like(&self, own: usize, face: usize) -> bool {
        let (own, locus) =
            (&self.pattern.faces[own], self.target.locus(FaceId(face), self.pattern.nature));
        own.kind == locus.kind && own.hollow == locus.hollow
    }

    /// Whether two of the product's faces stand to each other as two of the class's must.
    fn are_related(&self, [own, other_own]: [usize; 2], [face, other]: [usize; 2]) -> bool {
        let Self { pattern, target, .. } = self;
        let [a, b] = [face, other].map(|face| target.locus(FaceId(face), pattern.nature));
        let (wanted, found) = (pattern.relation(own, other_own), measures(&a, &b));
        let angled = match wanted.constants[0] {
            Some(cosine) => (cosine - found[0]).abs() <= self.slack,
            // An angle that varies does not pass through zero, where the class would lose a face.
            None => found[0].is_nan() || found[0].abs() < 1.0 - tolerance::ANGLE,
        };
        let measured = |i: usize| {
            wanted.constants[i].is_none_or(|value| (value - found[i]).abs() <= 4.0 * target.nudge)
        };
        let is_behind = |plane: &crate::feature::Locus, face: usize| {
            target
                .corners(face)
                .iter()
                .any(|&corner| (corner - plane.point).dot(plane.direction) < -target.nudge)
        };
        angled
            && (1..4).all(measured)
            && (!wanted.behind || is_behind(&a, other))
            && (!pattern.relation(other_own, own).behind || is_behind(&b, face))
    }

    fn joins(&self, progress: &Progress, own: usize, face: usize) -> bool {
        let pairs =
            || progress.matched.iter().filter_map(|&own| Some((own, progress.assignment[own]?)));
        let is_plane = |own: usize| self.pattern.faces[own].kind == LocusKind::Plane;
        let planes = || pairs().filter(|pair| is_plane(own) && is_plane(pair.0));
        let unmirrored = |(a, b): ((usize, usize), (usize, usize))| {
            let normals = [a.1, b.1, face]
                .map(|face| self.target.locus(FaceId(face), self.pattern.nature).direction);
            self.pattern
                .handedness([a.0, b.0, own])
                .is_none_or(|sign| sign == handedness(normals, self.slack))
        };
        self.is_like(own, face)
            && pairs().all(|pair| pair.1 != face && self.are_related([pair.0, own], [pair.1, face]))
            && planes().zip(planes().skip(1)).all(unmirrored)
    }

    fn extend(&self, progress: &mut Progress, rest: &[usize], missing: usize) {
        let Some((&own, rest)) = rest.split_first() else {
            let least = self.canonical(&progress.assignment);
            if !progress.found.contains(&least) {
                progress.found.push(least);
            }
            return;
        };
        progress.steps += 1;
        let mut surfaces: SmallVec<[usize; 8]> = SmallVec::new();
        for &face in self.pool.iter().filter(|_| rest.len() >= missing) {
            if progress.steps > STEPS || progress.found.len() >= MOST {
                return;
            }
            // The nearest piece of a surface stands for the rest, which growing will take in.
            if self.joins(progress, own, face)
                && !surfaces.contains(&self.target.brep.surface_class(face))
            {
                surfaces.push(self.target.brep.surface_class(face));
                progress.assignment[own] = Some(face);
                progress.matched.push(own);
                self.extend(progress, rest, missing);
                progress.matched.pop();
                progress.assignment[own] = None;
            }
        }
        if missing > 0 {
            self.extend(progress, rest, missing - 1);
        }
    }

    /// The least of the assignments that symmetry makes of one.
    fn canonical(&self, assignment: &Assignment) -> Assignment {
        let image =
            |faces: &Vec<usize>| faces.iter().map(|&face| assignment[face]).collect::<Assignment>();
        self.pattern
            .symmetries()
            .iter()
            .map(|symmetry| image(&symmetry.faces))
            .fold(assignment.clone(), Ord::min)
    }

    /// The assignments that use `seed`, and leave just `missing` real faces unmatched.
    pub fn matches(&self, seed: usize, missing: usize) -> Vec<Assignment> {
        let pattern = self.pattern;
        let assignment = SmallVec::from_elem(None, pattern.faces.len());
        let mut progress =
            Progress { assignment, matched: SmallVec::new(), steps: 0, found: Vec::new() };
        let starts = pattern.with_duty(Duty::Real).chain(pattern.with_duty(Duty::Free));
        // Symmetries only save work until something matches, so they are not derived before.
        let is_first = |own: usize| pattern.symmetries.get().is_none() || pattern.orbit(own) == own;
        for own in starts.filter(|&own| self.is_like(own, seed) && is_first(own)) {
            // Faces at a fixed angle to the seed have the fewest candidates.
            let mut rest: SmallVec<[usize; 8]> =
                pattern.with_duty(Duty::Real).filter(|&other| other != own).collect();
            rest.sort_by_key(|&other| pattern.relation(own, other).constants[0].is_none());
            if rest.len() >= missing {
                (progress.assignment[own], progress.steps) = (Some(seed), 0);
                progress.matched.push(own);
                self.extend(&mut progress, &rest, missing);
                progress.matched.clear();
                progress.assignment[own] = None;
                if !is_first(own) {
                    progress.found.clear();
                }
            }
        }
        progress.found
    }
}
