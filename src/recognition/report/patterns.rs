//! Finds rows, grids, circles and mirror pairs among the equal features of a model.
//!
//! Features of one class and size form a family. Their centroids suggest motions: two give a step,
//! and three that are equally spaced give a turn. A motion is followed for as long as it takes a
//! feature's whole shape to another's. The largest patterns are kept, and no feature is in two.

use std::f64::consts::TAU;

use super::congruence::Fingerprint;
use super::limits::{PATTERN_NEIGHBOURS, PATTERN_TOLERANCE};
use crate::feature::{Feature, FeatureId, Locus, Model};
use crate::geometry::{Frame, Vec3, parallel, tolerance};
use crate::ordering::Orderable;

#[derive(Clone, Debug)]
pub enum PatternLayout {
    Row {
        step: Vec3,
    },
    /// Its members go along the first step, and then along the second, which is square to it.
    Grid {
        columns: usize,
        steps: [Vec3; 2],
    },
    /// `step` is in radians, anticlockwise about `axis`. The radius is that of the centroids.
    Circle {
        centre: Vec3,
        axis: Vec3,
        radius: f64,
        step: f64,
    },
    Mirror {
        point: Vec3,
        normal: Vec3,
    },
}

#[derive(Clone, Debug)]
pub struct FeaturePattern {
    pub layout: PatternLayout,
    /// In the order of the layout.
    pub members: Vec<FeatureId>,
}

/// A pattern that may be kept. Its members are indices into a family.
struct Proposal {
    layout: PatternLayout,
    members: Vec<usize>,
    /// Whether it runs along the base's axes, or about the axis of one of its round faces.
    suits_base: bool,
}

/// What a designer lays patterns out from.
struct PatternDatums {
    base: Frame,
    base_centre: Vec3,
    base_axes: Vec<Locus>,
    /// The round faces of every feature.
    all_axes: Vec<Locus>,
}

fn round_faces(feature: &Feature) -> impl Iterator<Item = Locus> + '_ {
    feature.form.faces.iter().map(|face| face.locus).filter(|locus| locus.kind.has_axis())
}

fn has_axis(axes: &[Locus], centre: Vec3, direction: Vec3) -> bool {
    axes.iter().any(|axis| {
        parallel(axis.direction, direction, tolerance::FILE_ANGLE)
            && (centre - axis.point).cross(axis.direction).length() <= PATTERN_TOLERANCE
    })
}

impl PatternDatums {
    fn of(model: &Model) -> Option<Self> {
        let base = model.features().next()?;
        Some(Self {
            base: base.pose.frame,
            base_centre: base.bounds().centre(),
            base_axes: round_faces(base).collect(),
            all_axes: model.features().flat_map(|feature| round_faces(feature)).collect(),
        })
    }

    fn is_along_base(&self, step: Vec3) -> bool {
        let axes = [self.base.x, self.base.y, self.base.z];
        axes.iter().any(|axis| axis.cross(step).length() <= PATTERN_TOLERANCE)
    }
}

fn shift(step: Vec3) -> Frame {
    Frame::WORLD.at(step)
}

fn rotation(centre: Vec3, axis: Vec3, angle: f64) -> Frame {
    let turn = Frame::WORLD.turned(axis * angle);
    turn.at(centre - turn.vector(centre))
}

fn reflection(point: Vec3, normal: Vec3) -> Frame {
    let [x, y, z] = Vec3::AXES.map(|axis| axis - normal * (2.0 * axis.dot(normal)));
    Frame { origin: normal * (2.0 * point.dot(normal)), x, y, z }
}

/// The features of one class and size that are in no pattern yet.
struct Family<'a> {
    /// In the model's order.
    members: Vec<&'a (FeatureId, Fingerprint)>,
    /// Each member's height along [`Family::SLANT`] and its index, lowest first.
    by_height: Vec<(f64, usize)>,
    datums: &'a PatternDatums,
}

impl<'a> Family<'a> {
    /// A direction, shorter than 1, along which the members of a regular layout all differ.
    const SLANT: Vec3 = Vec3::new(0.7549, 0.5698, 0.3247);

    fn new(members: Vec<&'a (FeatureId, Fingerprint)>, datums: &'a PatternDatums) -> Self {
        let heights = members.iter().map(|member| member.1.centroid.dot(Self::SLANT));
        let mut by_height = Vec::from_iter(heights.zip(0..));
        by_height.order_by(|a, b| a.0.total_cmp(&b.0));
        Self { members, by_height, datums }
    }

    fn centroid(&self, member: usize) -> Vec3 {
        self.members[member].1.centroid
    }

    /// The member that a motion takes another to.
    fn image(&self, member: usize, motion: &Frame) -> Option<usize> {
        let own = &self.members[member].1;
        let height = motion.point(own.centroid).dot(Self::SLANT);
        let first = self.by_height.partition_point(|entry| entry.0 < height - PATTERN_TOLERANCE);
        let level = self.by_height[first..].iter();
        let level = level.take_while(|entry| entry.0 <= height + PATTERN_TOLERANCE);
        level
            .map(|entry| entry.1)
            .find(|&other| own.maps_to(motion, &self.members[other].1, PATTERN_TOLERANCE))
    }

    /// A member and its images under ever larger motions, until one is missing or comes again.
    fn run(&self, first: usize, motion: impl Fn(f64) -> Frame) -> Vec<usize> {
        let mut run = vec![first];
        while let Some(next) = self.image(first, &motion(run.len() as f64))
            && !run.contains(&next)
        {
            run.push(next);
        }
        run
    }

    fn neighbours(&self, member: usize) -> Vec<usize> {
        let distance = |other: &usize| self.centroid(*other).distance(self.centroid(member));
        let mut others = Vec::from_iter(0..self.members.len());
        others.retain(|other| distance(other) > PATTERN_TOLERANCE);
        others.order_by(|a, b| distance(a).total_cmp(&distance(b)));
        others.truncate(PATTERN_NEIGHBOURS);
        others
    }

    /// The rows and grids that start at a member.
    fn rows_and_grids(&self, first: usize, neighbours: &[usize], found: &mut Vec<Proposal>) {
        let mut rows = Vec::new();
        for &second in neighbours {
            let step = self.centroid(second) - self.centroid(first);
            if self.image(first, &shift(-step)).is_some() {
                continue;
            }
            let row = self.run(first, |count| shift(step * count));
            if let [_, .., last] = row[..] {
                let whole = self.centroid(last) - self.centroid(first);
                rows.push((whole / (row.len() - 1) as f64, row));
            }
        }
        for (index, (step, row)) in rows.iter().enumerate() {
            let suits_base = self.datums.is_along_base(*step);
            if row.len() > 2 {
                let layout = PatternLayout::Row { step: *step };
                found.push(Proposal { layout, members: row.clone(), suits_base });
            }
            for (across, column) in &rows[index + 1..] {
                if step.normalize().dot(*across).abs() > PATTERN_TOLERANCE {
                    continue;
                }
                let mut members = row.clone();
                for level in 1..column.len() {
                    let motion = shift(*across * level as f64);
                    let images = row.iter().map(|&member| self.image(member, &motion));
                    let Some(images) = images.collect::<Option<Vec<_>>>() else { break };
                    members.extend(images);
                }
                if members.len() > row.len() {
                    let layout =
                        PatternLayout::Grid { columns: row.len(), steps: [*step, *across] };
                    found.push(Proposal { layout, members, suits_base });
                }
            }
        }
    }

    /// The circle, or the part of one, that starts with three members.
    fn circle(&self, three: [usize; 3]) -> Option<Proposal> {
        let [a, b, c] = three.map(|member| self.centroid(member));
        let chord = a.distance(b);
        let normal = (b - a).cross(c - b);
        if (chord - b.distance(c)).abs() > PATTERN_TOLERANCE
            || normal.length() <= PATTERN_TOLERANCE * chord
        {
            return None;
        }
        let axis = normal.normalize();
        let step = (b - a).angle_between(c - b);
        let radius = chord / (2.0 * (step / 2.0).sin());
        let centre = b + (a + c - 2.0 * b).normalize() * radius;
        let members = self.run(three[0], |count| rotation(centre, axis, step * count));
        let count = members.len() as f64;
        let is_whole = (step * count - TAU).abs() * radius <= PATTERN_TOLERANCE * count;
        // Three members are on an arc whenever two distances agree, which may be chance.
        let fewest = if is_whole || has_axis(&self.datums.all_axes, centre, axis) { 3 } else { 4 };
        let starts_here =
            is_whole || self.image(three[0], &rotation(centre, axis, -step)).is_none();
        if members.len() < fewest || !starts_here || !is_whole && step * count > TAU {
            return None;
        }
        // All of a whole circle gives its centre better than three neighbours do.
        let mean = members.iter().map(|&member| self.centroid(member)).sum::<Vec3>() / count;
        let (centre, radius, step) = match is_whole {
            true => (mean, mean.distance(a), TAU / count),
            false => (centre, radius, step),
        };
        let suits_base = has_axis(&self.datums.base_axes, centre, axis);
        Some(Proposal {
            layout: PatternLayout::Circle { centre, axis, radius, step },
            members,
            suits_base,
        })
    }

    /// Any two round holes mirror each other, so a pair needs more than that: its plane is in the
    /// middle of the base, or the two are all that is left of their family.
    fn pair(&self, first: usize, second: usize) -> Option<Proposal> {
        let step = self.centroid(second) - self.centroid(first);
        let point = self.centroid(first) + step / 2.0;
        let normal = step.normalize();
        let mirrors = self.image(first, &reflection(point, normal)) == Some(second);
        let shifts = self.image(first, &shift(step)) == Some(second);
        let along_base = self.datums.is_along_base(step);
        let is_central = (self.datums.base_centre - point).dot(normal).abs() <= PATTERN_TOLERANCE;
        let are_last = self.members.len() == 2;
        let layout = if mirrors && (is_central && (along_base || are_last) || are_last && !shifts) {
            PatternLayout::Mirror { point, normal }
        } else if shifts && are_last && along_base {
            PatternLayout::Row { step }
        } else {
            return None;
        };
        Some(Proposal { layout, members: vec![first, second], suits_base: along_base })
    }

    /// Every pattern, the best first. Pairs are sought only if there is nothing larger.
    fn proposals(&self) -> Vec<Proposal> {
        let all = 0..self.members.len();
        let neighbours = Vec::from_iter(all.clone().map(|member| self.neighbours(member)));
        let mut found = Vec::new();
        for first in all.clone() {
            self.rows_and_grids(first, &neighbours[first], &mut found);
            for &second in &neighbours[first] {
                let thirds = neighbours[second].iter();
                found.extend(thirds.filter_map(|&third| self.circle([first, second, third])));
            }
        }
        if found.is_empty() {
            for first in all {
                found.extend(neighbours[first].iter().filter_map(|&other| self.pair(first, other)));
            }
        }
        // Four holes in a square are a grid on a plate, and a circle on a flange or at a slant.
        found.order_by_key(|proposal| {
            let is_circle = matches!(proposal.layout, PatternLayout::Circle { .. });
            std::cmp::Reverse((proposal.members.len(), proposal.suits_base, is_circle))
        });
        found
    }
}

/// The features that could be in a pattern, by class and size. A blend is left out, as it goes
/// where its edges are, and so is whatever a pattern feature repeats already.
fn families(model: &Model) -> Vec<Vec<(FeatureId, Fingerprint)>> {
    let mut by_class = std::collections::BTreeMap::<&str, Vec<&Feature>>::new();
    for feature in model.features() {
        let is_repeated = feature.is_pattern() || model.copies_of(feature.id).next().is_some();
        if !(is_repeated || feature.class.sweeps || feature.is_cavity() || feature.suppressed) {
            by_class.entry(&feature.class.name).or_default().push(feature);
        }
    }
    let mut families: Vec<Vec<(FeatureId, Fingerprint)>> = Vec::new();
    for features in by_class.into_values().filter(|features| features.len() > 1) {
        let start = families.len();
        for feature in features {
            let Some(own) = Fingerprint::of(feature) else { continue };
            let mut of_class = families[start..].iter_mut();
            match of_class.find(|family| family[0].1.has_size_of(&own, PATTERN_TOLERANCE)) {
                Some(family) => family.push((feature.id, own)),
                None => families.push(vec![(feature.id, own)]),
            }
        }
    }
    families
}

/// The patterns among a model's features, in the order of their earliest members.
pub fn find_patterns(model: &Model) -> Vec<FeaturePattern> {
    let Some(datums) = PatternDatums::of(model) else { return Vec::new() };
    let mut patterns = Vec::new();
    for whole_family in families(model) {
        let mut left = Vec::from_iter(&whole_family);
        while left.len() > 1 && crate::interrupt::check().is_ok() {
            let family = Family::new(left, &datums);
            let mut taken = vec![false; family.members.len()];
            let mut size = None;
            // Only the largest are taken at a time: what they leave of a smaller one may still be a pattern.
            for Proposal { layout, members, .. } in family.proposals() {
                let is_largest = *size.get_or_insert(members.len()) == members.len();
                if is_largest && members.iter().all(|&member| !taken[member]) {
                    members.iter().for_each(|&member| taken[member] = true);
                    let members = members.iter().map(|&member| family.members[member].0).collect();
                    patterns.push(FeaturePattern { layout, members });
                }
            }
            if size.is_none() {
                break;
            }
            left = family
                .members
                .into_iter()
                .zip(taken)
                .filter(|own| !own.1)
                .map(|own| own.0)
                .collect();
        }
    }
    let order = |id: &FeatureId| model.get(*id).map(|feature| feature.order);
    patterns.order_by_key(|pattern| pattern.members.iter().map(order).min());
    patterns
}
