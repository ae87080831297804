//! The ways in which one shape can be an instance of one class, and which of them is reported.
//!
//! A pocket turned by a right angle is the same pocket with its length and width exchanged.
//! Matching need try only one of such readings; the class's limits and preferences choose later.

use crate::feature::{Form, Locus, LocusKind, Pose, Want, tidy};
use crate::geometry::{Frame, Vec3, tolerance};
use crate::recognition::matching::orient;
use crate::recognition::matching::pattern::{Duty, Pattern, handedness, measures};

/// How many permutations are looked at, which bounds the work on a class with very many faces.
const STEPS: usize = 20_000;

pub struct Symmetry {
    /// Face `i` of the new reading lies where face `faces[i]` of the old one does.
    pub faces: Vec<usize>,
    /// The sample in the new reading, from which others are found.
    sample: Pose,
}

/// Whether `face` can stand where `image` does, given where the faces before it stand.
fn can_stand(pattern: &Pattern, images: &[usize], image: usize) -> bool {
    let face = images.len();
    let (own, other) = (&pattern.faces[face], &pattern.faces[image]);
    if own.duty == Duty::Absent || other.duty == Duty::Absent {
        return face == image;
    }
    let present = || (0..face).filter(|&before| pattern.faces[before].duty != Duty::Absent);
    let related = |before: usize| {
        let found = measures(pattern.sample_locus(images[before]), pattern.sample_locus(image));
        let wanted = pattern.relation(before, face);
        wanted.behind == pattern.relation(images[before], image).behind
            && wanted
                .constants
                .iter()
                .zip(found)
                .all(|(a, b)| a.is_none_or(|a| (a - b).abs() < tolerance::LENGTH))
    };
    let planes = || {
        present().filter(|&before| {
            own.kind == LocusKind::Plane && pattern.faces[before].kind == own.kind
        })
    };
    let unmirrored = |(a, b): (usize, usize)| {
        let normals =
            [images[a], images[b], image].map(|face| pattern.sample_locus(face).direction);
        pattern
            .handedness([a, b, face])
            .is_none_or(|sign| sign == handedness(normals, tolerance::LENGTH))
    };
    (own.duty, own.kind, own.hollow) == (other.duty, other.kind, other.hollow)
        && !images.contains(&image)
        && present().all(related)
        && planes().zip(planes().skip(1)).all(unmirrored)
}

/// Whether a pose gives the sample's shape. The same surfaces may bound another.
fn is_sample(pattern: &Pattern, pose: &Pose) -> bool {
    if pattern.accepts(&pose.values)
        && pose.values.iter().zip(&pattern.sample).all(|(a, b)| (a - b).abs() < tolerance::LENGTH)
    {
        return true;
    }
    let bounds = |form: &Form| Some(form.shape.parts().first()?.body.shell().bounds());
    let found = pattern.build(pose.clone()).and_then(|feature| bounds(&feature.form));
    let both = found.zip(bounds(pattern.sample_form()));
    both.is_some_and(|(a, b)| {
        a.min.distance(b.min) + a.max.distance(b.max) < tolerance::SMALLEST_LENGTH
    })
}

fn extend(
    pattern: &Pattern,
    images: &mut Vec<usize>,
    steps: &mut usize,
    found: &mut Vec<Symmetry>,
) {
    if images.len() == pattern.faces.len() {
        let loci: Vec<Locus> = images.iter().map(|&image| *pattern.sample_locus(image)).collect();
        let pose =
            orient::onto(pattern, &loci, tolerance::LENGTH).filter(|pose| is_sample(pattern, pose));
        return found.extend(pose.map(|sample| Symmetry { faces: images.clone(), sample }));
    }
    // The face itself comes first, so that the first symmetry is the one that changes nothing.
    let face = images.len();
    for image in (face..pattern.faces.len()).chain(0..face) {
        if *steps < STEPS && can_stand(pattern, images, image) {
            *steps += 1;
            images.push(image);
            extend(pattern, images, steps, found);
            images.pop();
        }
    }
}

impl Pattern {
    pub fn symmetries(&self) -> &[Symmetry] {
        self.symmetries.get_or_init(|| {
            let mut found = Vec::new();
            extend(self, &mut Vec::new(), &mut 0, &mut found);
            found
        })
    }

    /// The first face that some symmetry exchanges with this one.
    pub fn orbit(&self, face: usize) -> usize {
        self.symmetries().iter().map(|symmetry| symmetry.faces[face]).fold(face, usize::min)
    }

    /// The same shape in another reading.
    fn reread(&self, pose: &Pose, symmetry: &Symmetry) -> Option<Pose> {
        let loci: Vec<Locus> = symmetry.faces.iter().map(|&face| self.locus(face, pose)).collect();
        if !self.steering.is_empty() {
            return orient::onto(self, &loci, tolerance::SOLVED);
        }
        let start =
            Pose { frame: pose.frame.then(&symmetry.sample.frame), values: pose.values.clone() };
        let goals: Vec<_> = self.present().map(|face| (face, Want::On(loci[face]))).collect();
        self.sliding(&goals).solve(&start, tolerance::SOLVED)
    }

    /// Whether some reading of the shape is within the class's limits.
    pub fn admits(&self, pose: &Pose) -> bool {
        let accepted = |pose: &Pose| self.accepts(&pose.values);
        accepted(pose)
            || self
                .symmetries()
                .iter()
                .skip(1)
                .filter_map(|s| self.reread(pose, s))
                .any(|p| accepted(&p))
    }

    /// The reading with the same values whose axes `liking` rates highest, unless that is `pose`.
    pub fn restated(&self, pose: &Pose, liking: impl Fn(&Frame) -> f64) -> Option<Pose> {
        let rate = |symmetry: &Symmetry| liking(&pose.frame.then(&symmetry.sample.frame));
        let mut better: Vec<_> = self.symmetries().iter().skip(1).map(|s| (rate(s), s)).collect();
        better.retain(|rated| rated.0 > liking(&pose.frame));
        better.sort_by(|a, b| b.0.total_cmp(&a.0));
        let is_same = |reading: &Pose| {
            let mut pairs = reading.values.iter().zip(&pose.values);
            pairs.all(|(a, b)| (a - b).abs() < tolerance::ROUNDING)
        };
        let frame =
            better.iter().filter_map(|rated| self.reread(pose, rated.1)).find(is_same)?.frame;
        Some(Pose { frame, values: pose.values.clone() })
    }

    /// The reading that is within the class's limits and meets most of its preferences; of several,
    /// the one whose axes `liking` rates highest.
    pub fn named(&self, pose: &Pose, liking: impl Fn(&Frame) -> f64) -> Option<Pose> {
        let axes = |symmetry: &Symmetry| liking(&pose.frame.then(&symmetry.sample.frame));
        let rigid = self.steering.is_empty();
        let mut order: Vec<&Symmetry> = self.symmetries().iter().collect();
        order.sort_by(|a, b| axes(b).total_cmp(&axes(a)));
        let preferences = &self.preferences;
        let mut best: Option<((usize, f64), Pose)> = None;
        for mut reading in order.into_iter().filter_map(|symmetry| self.reread(pose, symmetry)) {
            self.unknowns
                .iter()
                .for_each(|&param| reading.values[param] = tidy(reading.values[param]));
            let met =
                preferences.iter().filter(|preference| preference.holds(&reading.values)).count();
            let merit = (met, liking(&reading.frame));
            if self.accepts(&reading.values) && best.as_ref().is_none_or(|best| merit > best.0) {
                best = Some((merit, reading));
                if rigid && met == preferences.len() {
                    break;
                }
            }
        }
        let unread = || self.accepts(&pose.values).then(|| pose.clone());
        best.map(|best| best.1).or_else(unread)
    }
}

/// Rates axes by how well they follow those of `guide`: z above all, then x.
pub fn following(guide: Frame) -> impl Fn(&Frame) -> f64 {
    move |frame| {
        let [z, x] = [frame.z, frame.x].map(|axis| guide.local_vector(axis));
        z.dot(Vec3::new(13.0, -37.0, 100.0)) + x.dot(Vec3::new(1.0, 0.37, 0.13))
    }
}
