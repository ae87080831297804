//! The product's faces, each with its surface, its sample points and its extent.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;
use std::sync::Arc;

use super::canonical_pose::ToWorld;
use super::limits::{
    AREA_SAMPLES, EXACT_SOLID, FACES_SAMPLED_AT_ONCE, FEW_EDGES, HULL_POINTS, MANY_SAMPLES,
    MOST_NEIGHBOURS, SNAPS_PER_UNIT, TOLERANCES_PER_NUDGE,
};
use super::sample_points::{SampleId, SamplePoint};
use crate::brep::Brep;
use crate::cells::{Layers, Nature, Scope, Shape, film_thickness, partition};
use crate::feature::{Locus, LocusKind, Pose, Refusal};
use crate::geometry::{Bounds, Bvh, Coedge, Curve, Face, FaceId, Shell, Vec3, parallel, tolerance};
use crate::parallel::in_batches;

/// The solid that a model is to describe.
pub struct Target {
    pub material: Layers,
    /// The product's boundary; on a reopen, that of its parts inside the regions.
    pub brep: Arc<Brep>,
    /// On a reopen, the boxes that hold all disagreement.
    pub regions: Option<Vec<Bounds>>,
    /// From the axes in which all this is given to the world's.
    pub to_world: ToWorld,
    /// How far a feature's face may be from the product's face that it stands for.
    pub tolerance: f64,
    /// How far beside a face the material is tested.
    pub nudge: f64,
    /// Those of each face in turn: first over its area, then along its edges.
    pub samples: Vec<SamplePoint>,
    sample_index: Bvh,
    faces: Vec<TargetFace>,
}

struct TargetFace {
    locus: Locus,
    /// Empty for a face on the box of a region, which is not the product's.
    samples: Range<usize>,
    clearance: f64,
    /// Whether it has only a few straight edges.
    is_polygon: bool,
    hull: OnceCell<Vec<Vec3>>,
    /// Directions, each with the extent along it. A face with a few straight edges keeps none.
    extents: RefCell<Vec<(Vec3, [f64; 2])>>,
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
    let mut all = Shell::default();
    let mut real = Vec::new();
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
fn locus_near(face: &Face, sample: Option<&SamplePoint>) -> Locus {
    let mut locus = Locus::of(&face.surface, face.reversed);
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
    /// The target of a search: all the material, or what lies in some regions.
    pub fn new(material: Layers, regions: Option<Vec<Bounds>>) -> Result<Self, Refusal> {
        let (brep, real) = match &regions {
            Some(regions) => {
                let (shell, real) = clipped(&material, regions)?;
                (Brep::new(Arc::new(shell)), real)
            }
            // A file may split one face into several.
            None if material.as_solid().is_some() => {
                (Brep::new(material.boundary()?.shell).merged(), Vec::new())
            }
            None => (Brep::new(material.boundary()?.shell), Vec::new()),
        };
        Ok(Self { regions, ..Self::sampled(material, brep, &real, true) })
    }

    /// A target with no sample points along its edges, which only a search needs.
    pub fn coarse(material: Layers, brep: Brep) -> Self {
        Self::sampled(material, brep, &[], false)
    }

    /// Samples each face of `brep`, unless `real` says that it is not the product's.
    fn sampled(material: Layers, brep: Brep, real: &[bool], along_edges: bool) -> Self {
        let shell = brep.shell();
        let tolerance = brep.tolerance();
        let nudge = (TOLERANCES_PER_NUDGE * tolerance).max(tolerance::NUDGE);
        let locator = brep.locator();
        let sample = |id: FaceId| {
            let face = &shell.faces[id];
            let mut samples = Vec::new();
            if real.get(id.0) != Some(&false) {
                samples.extend(SamplePoint::spread(shell, id, AREA_SAMPLES));
                // Finding the nearest point of a spline is too slow to do along its edges.
                if along_edges && face.surface.frame().is_some() {
                    samples.extend(SamplePoint::along_edges(shell, id, nudge).filter(|sample| {
                        locator.contains(id.0, face.surface.parameters(sample.point))
                    }));
                }
            }
            samples
        };
        let of_faces = |batch: Range<usize>| batch.map(FaceId).map(sample).collect();
        let mut samples = Vec::new();
        let mut faces = Vec::new();
        for (face, own) in
            shell.faces.iter().zip(in_batches(shell.faces.len(), FACES_SAMPLED_AT_ONCE, &of_faces))
        {
            let start = samples.len();
            samples.extend::<Vec<SamplePoint>>(own);
            let loosest =
                face.coedges().map(|own| shell.edges[own.edge].tolerance).fold(0.0, f64::max);
            let is_straight =
                |own: Coedge| matches!(shell.edges[own.edge].curve, Curve::Line { .. });
            faces.push(TargetFace {
                is_polygon: face.surface.frame().is_some()
                    && face.coedges().enumerate().all(|(i, own)| i < FEW_EDGES && is_straight(own)),
                clearance: nudge.max(film_thickness(loosest, loosest)),
                locus: locus_near(face, samples.get(start)),
                samples: start..samples.len(),
                hull: OnceCell::new(),
                extents: RefCell::default(),
            });
        }
        Self {
            material,
            brep: Arc::new(brep),
            regions: None,
            to_world: ToWorld::default(),
            tolerance,
            nudge,
            sample_index: Bvh::new(samples.iter().map(|sample| Bounds::of([sample.point]))),
            samples,
            faces,
        }
    }

    /// Whether its faces meet exactly, as those of a sloppy file do not.
    pub fn is_exact(&self) -> bool {
        self.tolerance <= EXACT_SOLID
    }

    /// How far beside a face the material is beyond doubt: a nudge, or more if its edges are very loose.
    pub fn clearance(&self, face: FaceId) -> f64 {
        self.faces[face.0].clearance
    }

    /// The boundary as users and strategies see it.
    pub fn brep_in_world(&self) -> &Arc<Brep> {
        self.to_world.brep(&self.brep)
    }

    /// Whether a face has sample points. Recognition sees no others.
    pub fn is_sampled(&self, face: FaceId) -> bool {
        !self.faces[face.0].samples.is_empty()
    }

    /// The product's faces.
    pub fn faces(&self) -> impl Iterator<Item = FaceId> + '_ {
        FaceId::all(self.faces.len()).filter(|&face| self.is_sampled(face))
    }

    pub fn faces_near(&self, place: Bounds) -> impl Iterator<Item = FaceId> + '_ {
        let near = self.brep.locator().faces_near(&place.grown(self.nudge));
        near.map(FaceId).filter(|&face| self.is_sampled(face))
    }

    /// The face that a point lies on.
    pub fn face_at(&self, point: Vec3) -> Option<FaceId> {
        self.faces_near(Bounds::of([point]))
            .find(|face| self.brep.locator().on_face(face.0, point, self.tolerance))
    }

    /// The faces that some sample points, in rising order, lie on.
    pub fn faces_of<'a>(&self, samples: impl IntoIterator<Item = &'a SampleId>) -> Vec<FaceId> {
        let mut faces: Vec<FaceId> = samples.into_iter().map(|&id| self.samples[id].face).collect();
        faces.dedup();
        faces
    }

    /// The sample points of a face.
    pub fn samples_on(&self, face: FaceId) -> &[SamplePoint] {
        &self.samples[self.faces[face.0].samples.clone()]
    }

    /// Those that are spread through the face, and so stand for its area.
    pub fn area_samples_on(&self, face: FaceId) -> &[SamplePoint] {
        let all = self.samples_on(face);
        &all[..all.len().min(AREA_SAMPLES)]
    }

    /// The ids of [`Self::samples_on`].
    pub fn sample_ids(&self, face: FaceId) -> impl Iterator<Item = SampleId> + use<> {
        self.faces[face.0].samples.clone().map(SampleId)
    }

    pub fn samples_near(&self, place: Bounds) -> impl Iterator<Item = SampleId> + '_ {
        self.sample_index.near(&place.grown(2.0 * self.nudge)).map(SampleId)
    }

    /// A face as a feature of this nature would have it, facing out of the feature's shape.
    pub fn locus(&self, face: FaceId, nature: Nature) -> Locus {
        let locus = self.faces[face.0].locus;
        if nature == Nature::Subtractive { locus.flipped() } else { locus }
    }

    /// A number that is the same for all the faces on one surface.
    pub fn surface_of(&self, face: FaceId) -> usize {
        self.brep.surface_class(face.0)
    }

    pub fn face_bounds(&self, face: FaceId) -> Bounds {
        self.brep.face_bounds(face.0)
    }

    pub fn is_freeform(&self, face: FaceId) -> bool {
        self.brep.faces()[face].surface.frame().is_none()
    }

    /// The other faces at a face's edges.
    pub fn all_neighbours(&self, face: FaceId) -> impl ExactSizeIterator<Item = FaceId> + '_ {
        self.brep.neighbours(face.0).iter().copied().map(FaceId)
    }

    /// The same, but none if there are too many to mean anything.
    pub fn neighbours(&self, face: FaceId) -> impl Iterator<Item = FaceId> + '_ {
        let all = self.all_neighbours(face);
        let count = if all.len() > MOST_NEIGHBOURS { 0 } else { all.len() };
        all.take(count)
    }

    /// A few points whose hull is about that of a face.
    pub fn hull(&self, face: FaceId) -> &[Vec3] {
        self.faces[face.0].hull.get_or_init(|| {
            let shell = self.brep.shell();
            let samples = self.samples_on(face).iter().map(|sample| sample.point);
            if samples.len() > MANY_SAMPLES {
                let stride = samples.len() / HULL_POINTS;
                return samples.step_by(stride).collect();
            }
            let mut points = Vec::new();
            let mut curved = !self.faces[face.0].locus.is_plane();
            for coedge in shell.faces[face].coedges() {
                points.push(shell.vertices[coedge.ends(&shell.edges)[0]].point);
                curved |= !matches!(shell.edges[coedge.edge].curve, Curve::Line { .. });
            }
            if curved {
                points.extend(samples);
            }
            points
        })
    }

    /// Whether some of a face lies clearly behind a plane.
    pub fn reaches_behind(&self, face: FaceId, plane: &Locus) -> bool {
        let height = |point: Vec3| (point - plane.point).dot(plane.direction);
        self.hull(face).iter().any(|&point| height(point) < -self.nudge)
    }

    /// The least and greatest offset of a face along a direction.
    pub fn extent(&self, face: FaceId, direction: Vec3) -> [f64; 2] {
        let shell = self.brep.shell();
        if self.faces[face.0].is_polygon {
            return shell.extent(face.0, direction);
        }
        let mut known = self.faces[face.0].extents.borrow_mut();
        let along = known.iter().find(|(way, _)| parallel(*way, direction, tolerance::PARAMETER));
        match along.copied() {
            Some((way, [low, high])) if way.dot(direction) < 0.0 => [-high, -low],
            Some((_, ends)) => ends,
            None => {
                let ends = shell.extent(face.0, direction);
                known.push((direction, ends));
                ends
            }
        }
    }

    /// A pose with the file's rounding taken off its origin and some of its parameters, where those
    /// are all but short decimals.
    pub fn snapped(&self, mut pose: Pose, params: &[usize]) -> Pose {
        let snap = |value: f64| {
            // Adding zero turns -0 into 0.
            let short = (value * SNAPS_PER_UNIT).round() / SNAPS_PER_UNIT + 0.0;
            if (short - value).abs() < self.tolerance * tolerance::SNAP { short } else { value }
        };
        for &param in params {
            pose.values[param] = snap(pose.values[param]);
        }
        pose.frame.origin = pose.frame.origin.map(snap);
        pose
    }
}
