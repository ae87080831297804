//! Finds the axes of an instance from the directions of some of its faces.

use crate::feature::{Fit, Goal, Locus, LocusKind, ParamKind, ParametricShape, Pose, Want};
use crate::geometry::{Frame, Vec3, tolerance};
use crate::recognition::matching::pattern::{Duty, Pattern};

/// A face of the class, and the direction that it must have.
pub type Aim = (usize, Vec3);

/// The most orientations that are tried for one set of faces.
const MOST: usize = 24;

fn across(a: Vec3, b: Vec3) -> bool {
    a.cross(b).length() > tolerance::CREASE
}

/// Whether a face's direction is more than a line, which can be followed either way.
fn is_signed(kind: LocusKind) -> bool {
    matches!(kind, LocusKind::Plane | LocusKind::Cone)
}

/// A pose with the right axes, and the aims that decide them.
#[derive(Clone)]
pub struct Bearing {
    pub pose: Pose,
    pub aims: Vec<Aim>,
    /// Whether an open face's direction had to be taken from the surroundings.
    pub guessed: bool,
}

impl ParametricShape for Pattern {
    fn local_locus(&self, face: usize, values: &[f64]) -> Locus {
        self.faces[face].equation.eval(values)
    }

    fn depends_on(&self, face: usize, param: usize) -> bool {
        self.faces[face].params.contains(&param)
    }

    fn is_linear(&self) -> bool {
        self.is_linear
    }

    fn steering_kind(&self, param: usize) -> Option<&ParamKind> {
        self.steering.contains(&param).then(|| &self.params[param].kind)
    }
}

impl Pattern {
    /// A system in the origin and all parameters.
    pub fn sliding<'a>(&'a self, goals: &'a [Goal]) -> Fit<'a, Pattern> {
        Fit { shape: self, goals, params: &self.sizes, slides: true, turns: false }
    }

    fn turning<'a>(&'a self, goals: &'a [Goal]) -> Fit<'a, Pattern> {
        Fit { shape: self, goals, params: &self.steering, slides: false, turns: true }
    }

    /// Goals that keep the faces that parameters can turn as they are at `pose`.
    pub fn steady(&self, pose: &Pose) -> Vec<Goal> {
        let loose = self.sizes.len() == self.unknowns.len();
        let swivelling = self.present().filter(|&face| loose && self.faces[face].swivels);
        swivelling.map(|face| (face, Want::Along(self.locus(face, pose).direction))).collect()
    }
}

/// The pose that gives faces their directions, with x towards `guide` if they leave it free.
fn aimed(pattern: &Pattern, aims: &[Aim], guide: &Frame, slack: f64) -> Option<Pose> {
    let local = |aim: &Aim| pattern.sample_locus(aim.0).direction;
    let mut pose = Pose { frame: *guide, values: pattern.sample.clone() };
    let Some(first) = aims.iter().min_by_key(|aim| pattern.faces[aim.0].swivels) else {
        return Some(pose);
    };
    let quality = |aim: &&Aim| {
        let fixed = pattern.relation(first.0, aim.0).constants[0].is_some();
        (fixed, (aim.1.cross(first.1).length() * 8.0) as u8)
    };
    let second = aims
        .iter()
        .filter(|aim| across(aim.1, first.1) && across(local(aim), local(first)))
        .max_by_key(quality);
    let clear =
        |axis: Vec3, frame: &Frame| if axis.dot(frame.x).abs() < 0.9 { frame.x } else { frame.y };
    let (own, wanted) = second
        .map_or((clear(local(first), &Frame::WORLD), clear(first.1, guide)), |aim| {
            (local(aim), aim.1)
        });
    pose.frame = Frame::new(guide.origin, first.1, wanted)
        .then(&Frame::new(Vec3::ZERO, local(first), own).inverse());
    if aims.iter().all(|aim| pose.frame.vector(local(aim)).distance(aim.1) <= slack) {
        return Some(pose);
    }
    let goals: Vec<Goal> =
        aims.iter().map(|&(face, direction)| (face, Want::Along(direction))).collect();
    aims.iter()
        .any(|aim| pattern.faces[aim.0].swivels)
        .then(|| pattern.turning(&goals).solve(&pose, slack))?
}

/// The poses that give faces the directions of their loci: two if these are all one unsigned axis.
fn bearings(pattern: &Pattern, loci: &[(usize, Locus)], guide: &Frame, slack: f64) -> Vec<Bearing> {
    let directed = || loci.iter().filter(|(_, locus)| locus.kind != LocusKind::Sphere);
    let signed = directed().filter(|(_, locus)| is_signed(locus.kind));
    let mut choices =
        vec![signed.map(|(face, locus)| (*face, locus.direction)).collect::<Vec<Aim>>()];
    for &(face, Locus { direction, .. }) in directed().filter(|(_, locus)| !is_signed(locus.kind)) {
        let own = pattern.sample_locus(face).direction;
        let both = choices.iter().flat_map(|aims| {
            [direction, -direction].map(|way| [&aims[..], &[(face, way)]].concat())
        });
        let alike = |aims: &Vec<Aim>| {
            let way = aims[aims.len() - 1].1;
            aims.iter()
                .all(|aim| pattern.sample_locus(aim.0).direction.dot(own) * aim.1.dot(way) > -0.25)
        };
        choices = both.filter(alike).take(MOST).collect();
    }
    let bearing = |aims: Vec<Aim>| {
        Some(Bearing { pose: aimed(pattern, &aims, guide, slack)?, aims, guessed: false })
    };
    choices.into_iter().filter_map(bearing).collect()
}

/// The pose that puts every face on its locus.
pub fn onto(pattern: &Pattern, loci: &[Locus], tolerance: f64) -> Option<Pose> {
    let loci: Vec<(usize, Locus)> = pattern.present().map(|face| (face, loci[face])).collect();
    let guide = Frame::WORLD.at(loci.first()?.1.point);
    bearings(pattern, &loci, &guide, tolerance).into_iter().find_map(|Bearing { pose, .. }| {
        let mut goals = pattern.steady(&pose);
        goals.extend(loci.iter().map(|&(face, locus)| (face, Want::On(locus))));
        pattern.sliding(&goals).solve(&pose, tolerance)
    })
}

/// What orients an instance where its real faces do not.
pub struct Compass<'a> {
    pub pattern: &'a Pattern,
    pub guide: Frame,
    /// Directions of faces nearby, found only if they are needed.
    pub hints: &'a dyn Fn() -> Vec<Vec3>,
    pub slack: f64,
}

impl Compass<'_> {
    /// The planes that it orients. Slanting ends are settled afterwards.
    fn planes(&self) -> impl Iterator<Item = usize> + '_ {
        let pattern = self.pattern;
        let planes = pattern.present().filter(|&face| pattern.faces[face].kind == LocusKind::Plane);
        planes.filter(|&face| !pattern.is_mitre(face))
    }

    /// A plane whose direction the aims leave free: an open one if there is one.
    fn loose(&self, Bearing { pose, aims, .. }: &Bearing) -> Option<usize> {
        let pattern = self.pattern;
        let mut unaimed: Vec<usize> =
            self.planes().filter(|face| aims.iter().all(|aim| aim.0 != *face)).collect();
        unaimed.sort_by_key(|&face| pattern.faces[face].duty != Duty::Open);
        let firm = || aims.iter().filter(|aim| !pattern.faces[aim.0].swivels);
        let framed = firm().any(|a| firm().any(|b| across(a.1, b.1)));
        unaimed.into_iter().find(|&face| {
            let direction = pattern.locus(face, pose).direction;
            if !pattern.faces[face].swivels
                && (framed || firm().any(|aim| !across(aim.1, direction)))
            {
                return false;
            }
            let goals = aims
                .iter()
                .copied()
                .chain([(face, direction)])
                .map(|aim| (aim.0, Want::Along(aim.1)));
            pattern.steering.is_empty()
                || pattern.turning(&goals.collect::<Vec<_>>()).leaves_last_free(pose)
        })
    }

    fn complete(&self, bearing: Bearing, hints: &mut Option<Vec<Vec3>>, found: &mut Vec<Bearing>) {
        let Some(face) = self.loose(&bearing) else { return found.push(bearing) };
        let fits = |direction: &Vec3| {
            bearing.aims.iter().all(|&(other, aim)| {
                let cosine = if is_signed(self.pattern.faces[other].kind) {
                    aim.dot(*direction)
                } else {
                    aim.dot(*direction).abs()
                };
                match self.pattern.relation(other, face).constants[0] {
                    Some(wanted) => (cosine - wanted).abs() <= self.slack,
                    None => across(aim, *direction),
                }
            })
        };
        let mut ways: Vec<Vec3> =
            hints.get_or_insert_with(self.hints).iter().copied().filter(fits).collect();
        if ways.is_empty() && self.pattern.faces[face].duty == Duty::Free {
            ways.push(self.pattern.locus(face, &bearing.pose).direction);
        }
        for direction in ways {
            let aims = [&bearing.aims[..], &[(face, direction)]].concat();
            if let Some(pose) =
                aimed(self.pattern, &aims, &self.guide, self.slack).filter(|_| found.len() < MOST)
            {
                self.complete(Bearing { pose, aims, guessed: true }, hints, found);
            }
        }
    }

    /// Whether two poses give the same directions to faces that symmetry exchanges. A symmetry that
    /// moves a matched face does not count: it would put that face on another's locus.
    fn is_same(&self, a: &Pose, b: &Pose, matched: &[(usize, Locus)]) -> bool {
        let pattern = self.pattern;
        let symmetries = pattern.symmetries().iter().map(|symmetry| &symmetry.faces);
        let fixing = symmetries.filter(|faces| matched.iter().all(|own| faces[own.0] == own.0));
        self.planes().all(|face| {
            let direction = pattern.locus(face, a).direction;
            fixing.clone().map(|faces| faces[face]).chain([face]).any(|other| {
                pattern.locus(other, b).direction.distance(direction) < tolerance::CREASE
            })
        })
    }

    /// The distinct orientations in which faces can lie on their loci.
    pub fn bearings(&self, loci: &[(usize, Locus)]) -> Vec<Bearing> {
        let (mut found, mut hints) = (Vec::new(), None);
        for bearing in bearings(self.pattern, loci, &self.guide, self.slack) {
            self.complete(bearing, &mut hints, &mut found);
        }
        // Of two readings of one orientation, keep the one whose angles are in range.
        let Pattern { params, steering, .. } = self.pattern;
        found.sort_by_key(|b| steering.iter().any(|&i| !params[i].accepts(b.pose.values[i])));
        let mut distinct: Vec<Bearing> = Vec::new();
        for bearing in found {
            if !distinct.iter().any(|other| self.is_same(&other.pose, &bearing.pose, loci)) {
                distinct.push(bearing);
            }
        }
        distinct
    }
}
