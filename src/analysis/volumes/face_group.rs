//! Cuts the volumes of one group of faces out of the solid, or out of the air round it.

use std::sync::Arc;

use super::covers::{CoverSearch, FacePoint, HalfSpaceSet};
use super::half_space::{Enclosure, HalfSpace};
use super::interpretation::{FeatureVolume, Interpretation, VolumeError};
use crate::analysis::analysed_solid::Analysis;
use crate::analysis::limits::{
    BOOLEAN_BUDGET, EDGE_SAMPLES, ENCLOSURE_MARGIN, LEAST_BOUNDING_TURN, LEAST_OVERLAP,
    MAX_GROUP_FACES, MAX_ORDERS,
};
use crate::analysis::shape_feature::{ShapeKind, sorted};
use crate::analysis::topology::connection_faces;
use crate::brep::Brep;
use crate::cells::{CellError, Complex, Scope, Shape, partition};
use crate::geometry::{FaceId, Vec3};

/// The positions of the solid and the region among the shapes that are partitioned.
const SOLID: u32 = 0;
const REGION: u32 = 1;

/// The labels of a region's cells. A negative volume wants the air, and a positive one the material.
const IGNORED: u32 = 0;
const WANTED: u32 = 1;
const UNWANTED: u32 = 2;

/// An intersection of half-spaces, divided into air and material.
struct DividedRegion {
    shape: Shape,
    complex: Complex,
    closed: bool,
}

/// Merged faces that are interpreted together, with their half-spaces.
pub(super) struct FaceGroup<'a> {
    analysis: &'a Analysis,
    /// Sorted.
    faces: Vec<FaceId>,
    /// Whether its volumes are material.
    positive: bool,
    /// The half-spaces of its own faces, and of its connection faces: one for each surface.
    internal: Vec<HalfSpace<'a>>,
    external: Vec<HalfSpace<'a>>,
    points: Vec<FacePoint>,
    enclosure: Enclosure,
}

impl<'a> FaceGroup<'a> {
    pub fn new(analysis: &'a Analysis, faces: Vec<FaceId>, positive: bool) -> Self {
        let brep = &analysis.merged;
        let surfaces = |faces: &[FaceId]| sorted(faces.iter().map(|f| brep.surface_class(f.0)));
        let side_of = |surface: usize, material: bool| {
            HalfSpace::of(brep, FaceId(brep.surface_classes()[surface][0]), material)
        };

        let mut internal = Vec::new();
        let mut points = Vec::new();
        for surface in surfaces(&faces) {
            let mut members = faces.clone();
            members.retain(|face| brep.surface_class(face.0) == surface);
            let bounding = side_of(surface, positive).filter(|half| {
                half.is_convex() && (half.is_flat() || turn(brep, &members) > LEAST_BOUNDING_TURN)
            });
            let half_space = bounding.map(|_| internal.len());
            internal.extend(bounding);
            for (point, is_seed) in members.iter().flat_map(|&face| sample_points(brep, face)) {
                points.push(FacePoint { point, half_space, is_seed });
            }
        }
        let connections = surfaces(&connection_faces(brep, &faces)).into_iter();
        let external = connections.filter_map(|surface| side_of(surface, !positive)).collect();
        let enclosure = Enclosure::around(brep, &faces);
        Self { analysis, faces, positive, internal, external, points, enclosure }
    }

    fn search(&self) -> CoverSearch<'_> {
        // A point on an edge may be off each of its two faces by the edge's tolerance.
        let shell = self.analysis.merged.shell();
        let coedges = self.faces.iter().flat_map(|&face| shell.faces[face].coedges());
        let gaps = coedges.map(|coedge| 2.0 * shell.edges[coedge.edge].tolerance);
        let tolerance = gaps.fold(self.analysis.tolerance, f64::max);
        CoverSearch { half_spaces: &self.internal, points: &self.points, tolerance }
    }

    /// The interpretations as one volume, and as each cover by largest volumes. If they may be of
    /// `mixed` signs, there is also the one volume with its islands filled in and then put back.
    pub fn interpretations(&self, mixed: bool) -> Result<Vec<Interpretation>, VolumeError> {
        let search = self.search();
        let whole = self.region(&search.whole())?;
        let mut found = vec![Interpretation::disjoint(self.volumes(&whole))];
        if mixed {
            found.extend(self.with_islands_restored(&whole));
        }
        if self.faces.len() > MAX_GROUP_FACES {
            return Ok(found);
        }
        // Each region of a cover costs one Boolean operation, and one more for each order.
        let mut budget = BOOLEAN_BUDGET / self.faces.len().max(1);
        for cover in search.covers().into_iter().filter(|cover| cover.len() > 1) {
            let orders = (budget / cover.len()).saturating_sub(1).min(cover.len()).min(MAX_ORDERS);
            if orders > 0 {
                budget -= cover.len() * (orders + 1);
                // A cover that cannot be cut out is no reason to lose the other interpretations.
                found.extend(self.interpret_cover(&cover, orders).unwrap_or_default());
            }
        }
        Ok(found)
    }

    /// A cover's volumes made disjoint in some orders, and then as they overlap.
    fn interpret_cover(
        &self,
        cover: &[HalfSpaceSet],
        orders: usize,
    ) -> Result<Vec<Interpretation>, VolumeError> {
        let regions = cover.iter().map(|set| self.region(set)).collect::<Result<Vec<_>, _>>()?;
        let mut found = Vec::new();
        for first in 0..orders {
            found.push(Interpretation::disjoint(self.disjoint_volumes(&regions, first)?));
        }
        let total = |volumes: &[FeatureVolume]| volumes.iter().map(|v| v.volume).sum::<f64>();
        let volumes: Vec<_> = regions.iter().flat_map(|region| self.volumes(region)).collect();
        let overlap = total(&volumes) - total(&found[0].volumes);
        if overlap > LEAST_OVERLAP * total(&volumes) {
            found.push(Interpretation { volumes, overlap });
        }
        Ok(found)
    }

    /// The volumes of some regions, each without what those before it hold, starting at `first`.
    fn disjoint_volumes(
        &self,
        regions: &[DividedRegion],
        first: usize,
    ) -> Result<Vec<FeatureVolume>, VolumeError> {
        let mut volumes = self.volumes(&regions[first]);
        let mut earlier = vec![&regions[first].shape];
        for region in regions[first + 1..].iter().chain(&regions[..first]) {
            let complex = self.divide(&region.shape, &earlier)?;
            for cell in self.touching_cells(&complex) {
                volumes.push(self.volume(&complex, &[cell], self.positive, region.closed));
            }
            earlier.push(&region.shape);
        }
        Ok(volumes)
    }

    /// The intersection of some internal half-spaces, closed by external ones.
    fn region(&self, internal: &HalfSpaceSet) -> Result<DividedRegion, VolumeError> {
        let search = self.search();
        let mut points: Vec<Vec3> = self.points.iter().map(|point| point.point).collect();
        points.retain(|&point| search.contains(internal, point));

        // An external half-space may be used if it cuts off none of the faces in the region.
        let mut half_spaces: Vec<_> = internal.iter().map(|&half| self.internal[half]).collect();
        for half in &self.external {
            let depths = points.iter().map(|&point| half.depth(point));
            let [least, most] =
                depths.fold([f64::MAX, f64::MIN], |[least, most], d| [least.min(d), most.max(d)]);
            if least >= -search.tolerance && most > search.tolerance {
                half_spaces.push(*half);
            }
        }

        // If the half-spaces do not close it within a roomy box, it ends at the tight one.
        let shape = self.enclosure.region(self.enclosure.size * ENCLOSURE_MARGIN, &half_spaces)?;
        let complex = self.divide(&shape, &[])?;
        if !self.touching_cells(&complex).any(|cell| reaches_enclosure(&complex, cell)) {
            return Ok(DividedRegion { shape, complex, closed: true });
        }
        let shape = self.enclosure.region(0.0, &half_spaces)?;
        Ok(DividedRegion { complex: self.divide(&shape, &[])?, shape, closed: false })
    }

    /// Divides a region, less some others, into air and material.
    fn divide(&self, region: &Shape, less: &[&Shape]) -> Result<Complex, CellError> {
        let shapes = [&[self.analysis.solid(), region], less].concat();
        let scope = Scope { within: Some(region.bounds()), by_face: true };
        partition(&shapes, scope, &mut |owners| match (owners, self.positive) {
            ([SOLID, REGION], true) | ([REGION], false) => WANTED,
            ([SOLID, REGION], false) | ([REGION], true) => UNWANTED,
            _ => IGNORED,
        })
    }

    fn has_face(&self, face: FaceId) -> bool {
        self.faces.binary_search(&face).is_ok()
    }

    /// The wanted cells that the group's faces bound.
    fn touching_cells(&self, complex: &Complex) -> impl Iterator<Item = usize> {
        (0..complex.cells.len()).filter(move |&cell| {
            complex.cells[cell].label == WANTED
                && solid_faces(complex, cell).any(|face| self.has_face(face))
        })
    }

    fn volumes(&self, region: &DividedRegion) -> Vec<FeatureVolume> {
        let DividedRegion { complex, closed, .. } = region;
        let cells = self.touching_cells(complex);
        cells.map(|cell| self.volume(complex, &[cell], self.positive, *closed)).collect()
    }

    /// The union of some cells. It accounts for the faces of the first.
    fn volume(
        &self,
        complex: &Complex,
        cells: &[usize],
        positive: bool,
        closed: bool,
    ) -> FeatureVolume {
        let (shell, _) = complex.boundary(|cell| cells.contains(&cell));
        let shell = Brep::new(Arc::new(shell)).merged().shell().clone();
        let mass = shell.mass();
        // An island has none of the group's faces, and keeps all of its own.
        let mut faces = sorted(solid_faces(complex, cells[0]));
        if faces.iter().any(|&face| self.has_face(face)) {
            faces.retain(|&face| self.has_face(face));
        }
        let faces = self.analysis.originals(&faces);
        let centroid = mass.centroid();
        FeatureVolume { positive, shell, volume: mass.volume, centroid, faces, closed }
    }

    /// A region's one volume with the islands in it filled, followed by those islands: a pocket,
    /// and then the boss on its floor.
    fn with_islands_restored(&self, region: &DividedRegion) -> Option<Interpretation> {
        let complex = &region.complex;
        let mut cells: Vec<usize> = self.touching_cells(complex).collect();
        let [only] = cells[..] else { return None };

        let island_kind = if self.positive { ShapeKind::Concavity } else { ShapeKind::Convexity };
        let is_island = |&cell: &usize| {
            let mut shapes = solid_faces(complex, cell).flat_map(|f| self.analysis.holders(f));
            complex.cells[cell].label == UNWANTED
                && !reaches_enclosure(complex, cell)
                && shapes.any(|&shape| self.analysis.shape(shape).kind == island_kind)
        };
        let faces = complex.cells[only].faces.iter().map(|&face| &complex.faces[face]);
        let neighbours = sorted(faces.flat_map(|face| [face.front, face.back]));
        cells.extend(neighbours.into_iter().filter(is_island));

        let mut volumes = vec![self.volume(complex, &cells, self.positive, region.closed)];
        for &island in &cells[1..] {
            volumes.push(self.volume(complex, &[island], !self.positive, true));
        }
        Some(Interpretation::disjoint(volumes))
    }

    /// Interprets a concavity as the material that stands on its largest floor: a slot is then the
    /// gap between two ribs. A floor is a flat face with all the other faces above it.
    pub fn material_on_floor(mut self) -> Result<Option<Interpretation>, VolumeError> {
        let brep = &self.analysis.merged;
        let tolerance = self.search().tolerance;
        let mut floors = Vec::new();
        for &face in &self.faces {
            if let Some(above) = HalfSpace::of(brep, face, false).filter(HalfSpace::is_flat)
                && self.points.iter().all(|point| above.depth(point.point) >= -tolerance)
            {
                floors.push((brep.area(face.0), above));
            }
        }
        let Some((_, above)) = floors.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return Ok(None);
        };
        let shape = self.enclosure.region(2.0 * brep.bounds().diagonal(), &[above])?;
        self.positive = true;
        let region = DividedRegion { complex: self.divide(&shape, &[])?, shape, closed: true };
        Ok(Some(Interpretation::disjoint(self.volumes(&region))))
    }
}

/// The concavity round a convexity: the faces on which it stands, and its own except for its top,
/// which is any face that has all the others on its material side.
pub(super) fn surrounding_concavity(brep: &Brep, own: &[FaceId], tolerance: f64) -> Vec<FaceId> {
    let all = sorted(connection_faces(brep, own).into_iter().chain(own.iter().copied()));
    let is_top = |face: FaceId| {
        let Some(below) = HalfSpace::of(brep, face, true) else { return false };
        let mut points = all.iter().flat_map(|&other| sample_points(brep, other));
        own.contains(&face) && points.all(|(point, _)| below.depth(point) >= -tolerance)
    };
    all.iter().copied().filter(|&face| !is_top(face)).collect()
}

/// Points of a face, each with whether it is well inside the face, rather than on an edge.
fn sample_points(brep: &Brep, face: FaceId) -> impl Iterator<Item = (Vec3, bool)> {
    let edges = brep.faces()[face].coedges().map(|coedge| &brep.shell().edges[coedge.edge]);
    let on_edges = edges.flat_map(|edge| EDGE_SAMPLES.map(|share| (edge.point(share), false)));
    brep.samples(face.0).iter().map(|&point| (point, true)).chain(on_edges)
}

/// How far some faces of one round surface together go round its axis.
fn turn(brep: &Brep, faces: &[FaceId]) -> f64 {
    let bounds = faces.iter().map(|face| brep.locator().uv_bounds(face.0));
    bounds.map(|[low, high]| high.x - low.x).sum()
}

/// The faces of the solid that bound a cell.
fn solid_faces(complex: &Complex, cell: usize) -> impl Iterator<Item = FaceId> {
    let owners = complex.cells[cell].faces.iter().flat_map(|&face| &complex.faces[face].owners);
    owners.filter(|owner| owner.shape == SOLID).map(|owner| FaceId(owner.face as usize))
}

fn reaches_enclosure(complex: &Complex, cell: usize) -> bool {
    let mut owners = complex.cells[cell].faces.iter().flat_map(|&face| &complex.faces[face].owners);
    owners.any(|owner| owner.shape == REGION && owner.face < Enclosure::FACES)
}
