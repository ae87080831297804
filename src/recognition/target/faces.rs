//! What is known about the product: its faces near the work, and samples on them.

use std::cell::{OnceCell, RefCell};
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::brep::{Brep, Convexity};
use crate::cells::{Layers, Nature, Scope, Shape, partition, witness_where};
use crate::feature::{Locus, LocusKind, Model, Pose, Refusal};
use crate::geometry::{Bounds, Bvh, FaceId, Frame, Shell, Vec3, tolerance};
use crate::recognition::matching::pattern::Pattern;
use crate::recognition::target::sample_points::SamplePoint;

/// A face with more neighbours than this, like the top of a perforated plate, says nothing about
/// which of them belong together.
const CROWD: usize = 48;

/// How many samples are spread through each face, before those round its rim.
const SPREAD: usize = 5;

/// A direction, and the least and greatest offset along it.
type Extent = (Vec3, [f64; 2]);

pub struct Target {
    pub material: Layers,
    /// The product's boundary; on a reopen, that of its parts inside the regions.
    pub brep: Arc<Brep>,
    pub regions: Option<Vec<Bounds>>,
    /// Where in the world the axes are in which all this is given, and the boundary as it lies there.
    pub place: Frame,
    pub placed: OnceCell<Arc<Brep>>,
    /// The last model that was carried there, and what became of it.
    pub carried: RefCell<Option<[Model; 2]>>,
    /// How far a feature's face may be from the product's face that it stands for.
    pub tolerance: f64,
    /// How far beside a face the material is tested.
    pub nudge: f64,
    pub samples: Vec<SamplePoint>,
    /// Where each face's samples start. A face on a region's box has none.
    starts: Vec<usize>,
    index: Bvh,
    loci: Vec<Locus>,
    corners: Vec<OnceCell<Vec<Vec3>>>,
    /// Those of freeform faces, which are slow to find.
    extents: Vec<RefCell<Vec<Extent>>>,
}

fn append(all: &mut Shell, mut more: Shell) {
    for edge in &mut more.edges {
        edge.ends = edge.ends.map(|end| end + all.vertices.len());
    }
    for coedge in more.faces.iter_mut().flat_map(|face| face.loops.iter_mut().flatten()) {
        coedge.edge += all.edges.len();
    }
    all.vertices.extend(more.vertices);
    all.edges.extend(more.edges);
    all.faces.extend(more.faces);
}

/// The material inside the regions, and for each of its faces whether that is the product's.
fn clipped(material: &Layers, regions: &[Bounds]) -> Result<(Shell, Vec<bool>), Refusal> {
    let (mut all, mut real) = (Shell::default(), Vec::new());
    for &region in regions {
        let owners = material.near(Some(region));
        let shapes: Vec<&Shape> = owners.iter().map(|owner| &*owner.shape).collect();
        let adds = |&last: &u32| owners[last as usize].nature == Nature::Additive;
        let scope = Scope { within: Some(region), by_face: false };
        let complex = partition(&shapes, scope, &mut |list| list.last().is_some_and(adds).into())?;
        let (shell, faces) = complex.boundary(|cell| complex.cells[cell].label == 1);
        real.extend(faces.iter().map(|&face| !complex.faces[face].owners.is_empty()));
        append(&mut all, shell);
    }
    Ok((all, real))
}

/// A face's locus, given by a point near the face, where a file's numbers pin it down best.
fn locus_near(shell: &Shell, face: usize, sample: Option<&SamplePoint>) -> Locus {
    let mut locus = Locus::of(&shell.faces[face].surface, shell.faces[face].reversed);
    match (locus.kind, sample) {
        (LocusKind::Plane, Some(sample)) => locus.point = sample.point,
        (LocusKind::Cylinder, Some(sample)) => {
            locus.point += (sample.point - locus.point).project_onto_normalized(locus.direction);
        }
        _ => {}
    }
    locus
}

impl Target {
    pub fn new(material: Layers, regions: Option<Vec<Bounds>>) -> Result<Self, Refusal> {
        let (brep, real) = match &regions {
            Some(regions) => {
                let (shell, real) = clipped(&material, regions)?;
                (Brep::new(Arc::new(shell)), real)
            }
            None if material.as_solid().is_some() => {
                (Brep::new(material.boundary()?.shell).merged(), Vec::new())
            }
            None => (Brep::new(material.boundary()?.shell), Vec::new()),
        };
        Ok(Self { regions, ..Self::of(material, brep, &real, true) })
    }

    /// The target of `brep`, leaving out the faces that `real` says are not the product's.
    /// Only a search needs samples round the `rims` of faces.
    pub fn of(material: Layers, brep: Brep, real: &[bool], rims: bool) -> Self {
        let tolerance = brep.tolerance();
        let (shell, nudge) = (brep.shell(), (3.0 * tolerance).max(tolerance::NUDGE));
        let (mut samples, mut starts, mut loci) = (Vec::new(), vec![0], Vec::new());
        for (index, face) in shell.faces.iter().enumerate() {
            let start = samples.len();
            if real.get(index) != Some(&false) {
                let inside = |sample: &SamplePoint| {
                    brep.locator().contains(index, face.surface.parameters(sample.point))
                };
                samples.extend(SamplePoint::spread(shell, index, SPREAD));
                // Finding the nearest point of a spline is too slow to do round its rim.
                if rims && face.surface.frame().is_some() {
                    samples.extend(SamplePoint::rim(shell, index, nudge).filter(inside));
                }
            }
            loci.push(locus_near(shell, index, samples.get(start)));
            starts.push(samples.len());
        }
        let index = Bvh::new(samples.iter().map(|sample| Bounds::of([sample.point])));
        let corners = loci.iter().map(|_| OnceCell::new()).collect();
        Self {
            material,
            brep: Arc::new(brep),
            regions: None,
            place: Frame::WORLD,
            placed: OnceCell::new(),
            carried: RefCell::default(),
            tolerance,
            nudge,
            samples,
            starts,
            index,
            extents: loci.iter().map(|_| RefCell::default()).collect(),
            loci,
            corners,
        }
    }

    /// The product's faces.
    pub fn faces(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.loci.len()).filter(|&face| !self.marks_of(face).is_empty())
    }

    pub fn faces_near(&self, place: Bounds) -> impl Iterator<Item = usize> + '_ {
        let near = self.brep.locator().faces_near(&place.grown(self.nudge));
        near.filter(|&face| !self.marks_of(face).is_empty())
    }

    pub fn marks_of(&self, face: usize) -> Range<usize> {
        self.starts[face]..self.starts[face + 1]
    }

    /// The sample points of a face. One on the box of a region has none.
    pub fn samples_on(&self, face: FaceId) -> &[SamplePoint] {
        &self.samples[self.marks_of(face.0)]
    }

    /// Those that are spread through the face, and so stand for its area.
    pub fn area_samples_on(&self, face: FaceId) -> &[SamplePoint] {
        &self.samples[self.spread_of(face.0)]
    }

    /// The samples of a face that stand for its area.
    pub fn spread_of(&self, face: usize) -> Range<usize> {
        self.starts[face]..self.starts[face + 1].min(self.starts[face] + SPREAD)
    }

    pub fn samples_near(&self, place: Bounds) -> impl Iterator<Item = usize> + '_ {
        self.index.near(&place.grown(2.0 * self.nudge))
    }

    /// A face as a feature of this nature would have it, facing out of the feature's shape.
    pub fn locus(&self, FaceId(face): FaceId, nature: Nature) -> Locus {
        if nature == Nature::Subtractive { self.loci[face].flipped() } else { self.loci[face] }
    }

    /// A few points whose hull is about that of a face.
    pub fn corners(&self, face: usize) -> &[Vec3] {
        self.corners[face].get_or_init(|| {
            let (shell, samples) = (self.brep.shell(), &self.samples[self.marks_of(face)]);
            if samples.len() > 4 * CROWD {
                return samples
                    .iter()
                    .step_by(samples.len() / CROWD)
                    .map(|sample| sample.point)
                    .collect();
            }
            let (mut points, mut curved) = (Vec::new(), !self.loci[face].is_plane());
            for coedge in shell.faces[face].coedges() {
                points.push(shell.vertices[coedge.ends(&shell.edges)[0]].point);
                curved |=
                    !matches!(shell.edges[coedge.edge].curve, crate::geometry::Curve::Line { .. });
            }
            points.extend(samples.iter().filter(|_| curved).map(|sample| sample.point));
            points
        })
    }

    /// The least and greatest offset of a face along a direction.
    pub fn extent(&self, FaceId(face): FaceId, direction: Vec3) -> [f64; 2] {
        let shell = self.brep.shell();
        if shell.faces[face].surface.frame().is_some() {
            return shell.extent(face, direction);
        }
        let mut known = self.extents[face].borrow_mut();
        let along =
            known.iter().find(|(way, _)| way.cross(direction).length() < tolerance::PARAMETER);
        match along.copied() {
            Some((way, [low, high])) if way.dot(direction) < 0.0 => [-high, -low],
            Some((_, ends)) => ends,
            None => {
                let ends = shell.extent(face, direction);
                known.push((direction, ends));
                ends
            }
        }
    }

    /// The other faces at a face's edges, unless there is a crowd of them.
    pub fn neighbours(&self, face: usize) -> &[usize] {
        let all = self.brep.neighbours(face);
        if all.len() > CROWD { &[] } else { all }
    }

    /// The faces that a feature with the face `seed` may also have, the nearest by edges first.
    /// The search goes on from a face only if it passes `leads_on`.
    pub fn around(&self, seed: usize, leads_on: impl Fn(usize) -> bool) -> Vec<usize> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::from_iter([seed]));
        let mut waiting = VecDeque::from([seed]);
        while let Some(face) = waiting.pop_front().filter(|_| found.len() < CROWD) {
            let next =
                if face == seed { self.brep.neighbours(seed) } else { self.neighbours(face) };
            for &other in next.iter().take(CROWD) {
                if !self.marks_of(other).is_empty() && seen.insert(other) {
                    found.push(other);
                    waiting.extend(Some(other).filter(|&other| leads_on(other)));
                }
            }
        }
        found
    }

    /// The faces that hang together with `seed` through edges that are not convex.
    pub fn hollow_with(&self, seed: usize) -> Vec<usize> {
        let (mut group, mut next) = (vec![seed], 0);
        while let Some(&face) = group.get(next).filter(|_| group.len() < CROWD) {
            let crowded = self.brep.faces()[face].loops.len() > CROWD && face != seed;
            for coedge in self.brep.faces()[face].coedges().take_while(|_| !crowded) {
                let other = self
                    .brep
                    .across(face, coedge)
                    .filter(|other| group.len() < CROWD && !group.contains(other));
                group.extend(other.filter(|&other| {
                    self.brep.convexity(coedge.edge) != Convexity::Convex
                        && !self.marks_of(other).is_empty()
                }));
            }
            next += 1;
        }
        group.split_off(1)
    }

    /// The faces round a point, out to where they are a crowd.
    pub fn nearest(&self, point: Vec3) -> Vec<usize> {
        let whole = self.brep.bounds().with(point).diagonal();
        let within = |share: f64| self.faces_near(Bounds::of([point]).grown(whole * share));
        let mut shares = (0..12).map(|halvings| 0.5f64.powi(halvings));
        let share = shares.find(|&share| within(share).nth(3 * CROWD).is_none()).unwrap_or(0.0);
        let mut faces: Vec<usize> = within(share).collect();
        faces.sort_unstable();
        faces
    }

    /// The face that a point lies on.
    pub fn face_at(&self, point: Vec3) -> Option<usize> {
        self.faces_near(Bounds::of([point]))
            .find(|&face| self.brep.locator().on_face(face, point, self.tolerance))
    }

    /// A pose with the file's rounding taken off values that are all but short decimals.
    pub fn snapped(&self, pattern: &Pattern, mut pose: Pose) -> Pose {
        let snap = |value: f64| {
            let short = (value * 1e3).round() / 1e3;
            if (short - value).abs() < self.tolerance * tolerance::SNAP {
                short + 0.0
            } else {
                value
            }
        };
        pattern.unknowns.iter().for_each(|&param| pose.values[param] = snap(pose.values[param]));
        pose.frame.origin = pose.frame.origin.map(snap);
        pose
    }

    /// The faces that some samples, in rising order, lie on.
    pub fn faces_of<'a>(&self, samples: impl IntoIterator<Item = &'a usize>) -> Vec<usize> {
        let mut faces: Vec<usize> =
            samples.into_iter().map(|&sample| self.samples[sample].face).collect();
        faces.dedup();
        faces
    }

    /// Whether a feature of this nature may hold a point.
    pub fn allows(&self, nature: Nature, point: Vec3) -> bool {
        self.material.contains(point) != Some(nature == Nature::Subtractive)
    }

    /// Where the product's boundary first crosses the way from one point to another.
    pub fn obstacle(&self, from: Vec3, to: Vec3) -> Option<Vec3> {
        let way = (to - from).try_normalize()?;
        let (distance, face) = self.brep.locator().ray(from, way)?;
        let hit = from + way * distance;
        (distance < from.distance(to) && !self.marks_of(face).is_empty()).then(|| {
            let normal = self.brep.faces()[face].normal(hit);
            hit + normal * self.nudge.copysign(normal.dot(way))
        })
    }

    /// A point at which a shape would take the product's material, or add to its empty space.
    /// `None` is a proof that there is no such point outside the `later` shapes.
    pub fn trespass(&self, shape: &Shape, nature: Nature, later: &Layers) -> Option<Vec3> {
        let within = shape.bounds().surroundings();
        let mut owners = self.material.near(Some(within));
        let count = owners.len();
        owners.extend(later.near(Some(within)));
        let shapes: Vec<&Shape> = owners.iter().map(|owner| &*owner.shape).chain([shape]).collect();
        let adds = |&last: &u32| owners[last as usize].nature == Nature::Additive;
        let wrong = &mut |list: &[u32]| match list.split_last() {
            Some((_, [.., last])) if *last as usize >= count => false,
            Some((&own, product)) if own as usize == owners.len() => {
                product.last().is_some_and(adds) == (nature == Nature::Subtractive)
            }
            _ => false,
        };
        let exact = nature == Nature::Additive || self.tolerance <= 10.0 * tolerance::LENGTH;
        witness_where(&shapes, Some(within), wrong, &|point| exact || self.cuts_deep(shape, point))
    }
}
