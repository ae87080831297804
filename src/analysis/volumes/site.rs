//! The volumes of one set of faces.

use std::f64::consts::PI;
use std::sync::Arc;

use super::half_space::{Enclosure, HalfSpace};
use super::maximal::{Probe, Search, Walls};
use super::{Interpretation, MOST_FACES, Volume, VolumeError};
use crate::analysis::topology::connection_faces;
use crate::analysis::{Analysis, Kind, sorted};
use crate::brep::Brep;
use crate::cells::{self, CellError, Complex};
use crate::geometry::Vec3;

/// How many cuts, times the site's faces, may be spent on alternatives. Counting work rather than
/// time keeps the answer the same on every machine.
const EFFORT: usize = 1000;

/// The labels of cells: the volume's own kind of space, and the other kind inside its region.
const WANTED: u32 = 1;
const CONTRARY: u32 = 2;

/// A face's samples, and points along its edges.
fn points(brep: &Brep, face: usize) -> impl Iterator<Item = (Vec3, bool)> {
    let edges = brep.faces()[face].coedges().map(|coedge| &brep.shell().edges[coedge.edge]);
    let rim =
        edges.flat_map(|edge| [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| (edge.point(share), false)));
    brep.samples(face).iter().map(|&point| (point, true)).chain(rim)
}

/// The concavity round a convexity: the faces on which it stands, and its own but for its summit.
pub(super) fn surroundings(brep: &Brep, faces: &[usize], tolerance: f64) -> Vec<usize> {
    let all = sorted(connection_faces(brep, faces).into_iter().chain(faces.iter().copied()));
    let is_summit = |face: usize| {
        let below = HalfSpace::of(brep, face, true).filter(|_| faces.contains(&face));
        below.is_some_and(|half| {
            all.iter().flat_map(|&f| points(brep, f)).all(|p| half.depth(p.0) >= -tolerance)
        })
    };
    all.iter().copied().filter(|&face| !is_summit(face)).collect()
}

/// Merged faces that are read together, with their half-spaces.
pub(super) struct Site<'a> {
    analysis: &'a Analysis,
    faces: Vec<usize>,
    positive: bool,
    internal: Vec<HalfSpace<'a>>,
    external: Vec<HalfSpace<'a>>,
    probes: Vec<Probe>,
    enclosure: Enclosure,
}

impl<'a> Site<'a> {
    pub fn new(analysis: &'a Analysis, faces: Vec<usize>, positive: bool) -> Self {
        let brep = &analysis.merged;
        let classes = |faces: &[usize]| sorted(faces.iter().map(|&face| brep.surface_class(face)));
        let first = |class: usize| brep.surface_classes()[class][0];
        let (mut internal, mut probes) = (Vec::new(), Vec::new());
        for class in classes(&faces) {
            let members =
                || faces.iter().copied().filter(|&face| brep.surface_class(face) == class);
            // Less than half a turn is a blend or a round end, which bounds nothing by itself.
            let turn = || {
                members()
                    .map(|face| brep.locator().uv_bounds(face))
                    .map(|[a, b]| b.x - a.x)
                    .sum::<f64>()
            };
            let half = HalfSpace::of(brep, first(class), positive);
            let half =
                half.filter(|half| half.is_convex() && (half.is_flat() || turn() > 1.05 * PI));
            let wall = half.map(|_| internal.len());
            internal.extend(half);
            let points = members().flat_map(|face| points(brep, face));
            probes.extend(points.map(|(point, is_seed)| Probe { point, wall, is_seed }));
        }
        let external = classes(&connection_faces(brep, &faces)).into_iter();
        let external =
            external.filter_map(|class| HalfSpace::of(brep, first(class), !positive)).collect();
        let enclosure = Enclosure::round(brep, &faces);
        Self { analysis, faces, positive, internal, external, probes, enclosure }
    }

    fn search(&self) -> Search<'_> {
        let edges =
            self.faces.iter().flat_map(|&face| self.analysis.merged.faces()[face].coedges());
        let vagueness =
            edges.map(|coedge| 2.0 * self.analysis.merged.shell().edges[coedge.edge].tolerance);
        Search {
            walls: &self.internal,
            probes: &self.probes,
            tolerance: vagueness.fold(self.analysis.tolerance, f64::max),
        }
    }

    /// One volume for all the faces; each cover by largest volumes, overlapping; and the same with
    /// each volume in turn taking what they share. If `mixed`, also the one volume with its islands
    /// filled in and then put back.
    pub fn readings(&self, mixed: bool) -> Result<Vec<Interpretation>, VolumeError> {
        let search = self.search();
        let whole = self.region(&search.whole())?;
        let mut found = vec![Interpretation { volumes: self.volumes(&whole), overlap: 0.0 }];
        found.extend(mixed.then(|| self.filled(&whole)).flatten());
        let covers = if self.faces.len() <= MOST_FACES { search.covers() } else { Vec::new() };
        let mut cuts_left = EFFORT / self.faces.len().max(1);
        for cover in covers.into_iter().filter(|cover| cover.len() > 1) {
            let orders = (cuts_left / cover.len()).saturating_sub(1).min(cover.len()).min(3);
            if orders > 0 {
                cuts_left -= cover.len() * (orders + 1);
                // A cover that cannot be cut out is no reason to lose the other readings.
                found.extend(self.covered(&cover, orders).unwrap_or_default());
            }
        }
        Ok(found)
    }

    /// A cover's volumes as they overlap, and taken apart in some orders.
    fn covered(&self, cover: &[Walls], orders: usize) -> Result<Vec<Interpretation>, VolumeError> {
        let regions =
            cover.iter().map(|walls| self.region(walls)).collect::<Result<Vec<_>, _>>()?;
        let apart =
            |first| Ok(Interpretation { volumes: self.apart(&regions, first)?, overlap: 0.0 });
        let mut found = (0..orders).map(apart).collect::<Result<Vec<_>, VolumeError>>()?;
        let total = |volumes: &[Volume]| volumes.iter().map(|volume| volume.volume).sum::<f64>();
        let volumes: Vec<_> = regions.iter().flat_map(|region| self.volumes(region)).collect();
        let overlap = total(&volumes) - total(&found[0].volumes);
        if overlap > 1e-9 * total(&volumes) {
            found.push(Interpretation { volumes, overlap });
        }
        Ok(found)
    }

    /// The volumes of some regions, each without what those before it hold, starting at `first`.
    fn apart(&self, regions: &[Region], first: usize) -> Result<Vec<Volume>, VolumeError> {
        let (mut volumes, mut before) =
            (self.volumes(&regions[first]), vec![&regions[first].shape]);
        for region in regions[first + 1..].iter().chain(&regions[..first]) {
            let complex = self.cut(&region.shape, &before)?;
            volumes.extend(
                self.touching(&complex, &self.faces)
                    .map(|cell| self.volume(&complex, &[cell], self.positive, region.closed)),
            );
            before.push(&region.shape);
        }
        Ok(volumes)
    }

    /// The internal volume of some walls, within the external half-spaces that hold its faces.
    fn region(&self, walls: &Walls) -> Result<Region, VolumeError> {
        let search = self.search();
        let held: Vec<_> = self
            .probes
            .iter()
            .map(|probe| probe.point)
            .filter(|&p| search.holds(walls, p))
            .collect();
        let external = self.external.iter().filter(|half| {
            let depths = held.iter().map(|&point| half.depth(point));
            let [low, high] =
                depths.fold([f64::MAX, f64::MIN], |[low, high], d| [low.min(d), high.max(d)]);
            low >= -search.tolerance && high > search.tolerance
        });
        let halves: Vec<_> =
            walls.iter().map(|&wall| self.internal[wall]).chain(external.copied()).collect();
        let shape = self.enclosure.region(self.enclosure.size / 4.0, &halves)?;
        let complex = self.cut(&shape, &[])?;
        if !self.touching(&complex, &self.faces).any(|cell| is_open(&complex, cell)) {
            return Ok(Region { shape, complex, closed: true });
        }
        let shape = self.enclosure.region(0.0, &halves)?;
        Ok(Region { complex: self.cut(&shape, &[])?, shape, closed: false })
    }

    /// Parts a region, less some others, into air and material.
    fn cut(&self, region: &cells::Shape, less: &[&cells::Shape]) -> Result<Complex, CellError> {
        let solid = self
            .analysis
            .solid
            .get_or_init(|| cells::Shape::solid(self.analysis.merged.shell().clone()));
        let scope = cells::Scope { within: Some(region.bounds()), by_face: true };
        cells::partition(&[&[solid, region], less].concat(), scope, &mut |owners| match owners {
            [0, 1] | [1] if (owners[0] == 0) == self.positive => WANTED,
            [0, 1] | [1] => CONTRARY,
            _ => 0,
        })
    }

    /// The wanted cells that some faces bound.
    fn touching(&self, complex: &Complex, faces: &[usize]) -> impl Iterator<Item = usize> {
        (0..complex.cells.len()).filter(move |&cell| {
            complex.cells[cell].label == WANTED
                && solid_faces(complex, cell).any(|face| faces.binary_search(&face).is_ok())
        })
    }

    fn volumes(&self, region: &Region) -> Vec<Volume> {
        let cells = self.touching(&region.complex, &self.faces);
        cells
            .map(|cell| self.volume(&region.complex, &[cell], self.positive, region.closed))
            .collect()
    }

    fn volume(&self, complex: &Complex, cells: &[usize], positive: bool, closed: bool) -> Volume {
        let shell = complex.boundary(|cell| cells.contains(&cell)).0;
        let shell = Brep::new(Arc::new(shell)).merged().shell().clone();
        let faces = sorted(solid_faces(complex, cells[0]));
        let own: Vec<_> =
            faces.iter().copied().filter(|face| self.faces.binary_search(face).is_ok()).collect();
        let (mass, faces) =
            (shell.mass(), self.analysis.given(if own.is_empty() { &faces } else { &own }));
        Volume { positive, shell, volume: mass.volume, centroid: mass.centroid(), faces, closed }
    }

    /// A region's one volume with the islands in it filled, followed by those islands.
    fn filled(&self, Region { complex, closed, .. }: &Region) -> Option<Interpretation> {
        let mut cells: Vec<_> = self.touching(complex, &self.faces).collect();
        let beside = |face: &usize| [complex.faces[*face].front, complex.faces[*face].back];
        let kind = if self.positive { Kind::Concavity } else { Kind::Convexity };
        let is_island = |&cell: &usize| {
            let holders = solid_faces(complex, cell).flat_map(|face| &self.analysis.holders[face]);
            complex.cells[cell].label == CONTRARY
                && !is_open(complex, cell)
                && holders.into_iter().any(|&shape| self.analysis.shapes[shape].kind == kind)
        };
        let [only] = cells[..] else { return None };
        cells.extend(
            sorted(complex.cells[only].faces.iter().flat_map(beside)).into_iter().filter(is_island),
        );
        let islands =
            cells[1..].iter().map(|&cell| self.volume(complex, &[cell], !self.positive, true));
        let volumes =
            [self.volume(complex, &cells, self.positive, *closed)].into_iter().chain(islands);
        Some(Interpretation { volumes: volumes.collect(), overlap: 0.0 })
    }

    /// An open concavity read as the material that stands on its largest floor.
    pub fn raised(mut self) -> Result<Option<Interpretation>, VolumeError> {
        let (brep, search) = (&self.analysis.merged, self.search());
        let is_floor = |&face: &usize| {
            let above = HalfSpace::of(brep, face, false).filter(HalfSpace::is_flat);
            above.is_some_and(|half| {
                self.probes.iter().all(|probe| half.depth(probe.point) >= -search.tolerance)
            })
        };
        let floor = self
            .faces
            .iter()
            .copied()
            .filter(is_floor)
            .max_by(|&a, &b| brep.area(a).total_cmp(&brep.area(b)));
        let Some(above) = floor.and_then(|face| HalfSpace::of(brep, face, false)) else {
            return Ok(None);
        };
        let shape = self.enclosure.region(2.0 * brep.bounds().diagonal(), &[above])?;
        self.positive = true;
        let region = Region { complex: self.cut(&shape, &[])?, shape, closed: true };
        Ok(Some(Interpretation { volumes: self.volumes(&region), overlap: 0.0 }))
    }
}

/// An intersection of half-spaces, parted into air and material.
struct Region {
    shape: cells::Shape,
    complex: Complex,
    closed: bool,
}

/// The faces of the solid that bound a cell.
fn solid_faces(complex: &Complex, cell: usize) -> impl Iterator<Item = usize> {
    let owners = complex.cells[cell].faces.iter().flat_map(|&face| &complex.faces[face].owners);
    owners.filter(|owner| owner.shape == 0).map(|owner| owner.face as usize)
}

/// Whether a cell reaches the enclosure.
fn is_open(complex: &Complex, cell: usize) -> bool {
    let mut owners = complex.cells[cell].faces.iter().flat_map(|&face| &complex.faces[face].owners);
    owners.any(|owner| owner.shape == 1 && owner.face < Enclosure::FACES)
}
