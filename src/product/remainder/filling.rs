//! How much of what a cut has vacated becomes material.
//!
//! The view says that all of it does which lies in its material, and is right wherever it agrees
//! with the product about the cut's old wall. But a wall may run through unexplained space, where
//! the product has no such wall, or through unexplained material. Then the product's faces at which
//! its real wall ends are extended through the vacated region, and the cells beside the real wall
//! are filled. The layer by which a stock or a boss grows is filled in the same way, so that it does
//! not close an unexplained hole.

use std::sync::Arc;

use super::fate::{EditShapes, Fate, NearShape};
use super::rims;
use crate::cells::{Body, CellError, Complex, Nature, Scope, Shape, partition_leniently};
use crate::feature::{Kind, Refusal, Violation};
use crate::geometry::tolerance::{FILE_LENGTH, SEWING};
use crate::geometry::{Bounds, Location, Locator, Surface, Vec3};

/// How far freeform faces are extended in turn, in depths of the vacated layer. The least that will
/// do is best, since a long extension may cross itself; the last serves a slope of five degrees.
const EXTENSIONS: [f64; 3] = [2.3, 4.7, 12.1];

/// The view's verdict on a vacated region, and the extensions that it lies in.
type Key = (bool, Vec<u32>);

pub(super) struct Filling<'a> {
    edit: &'a EditShapes<'a>,
    /// The solid, if some of its freeform surfaces had to be made longer.
    solid: Option<Shape>,
    /// One side of each surface that is extended. Their numbers follow those of the edit's shapes.
    extensions: Vec<Shape>,
    /// The vacated cells, unless the view is right about all of them.
    cells: Option<Vec<Vacancy>>,
}

struct Vacancy {
    key: Key,
    filled: bool,
    locator: Locator,
}

/// The vacated cells of one region.
struct VacatedCells {
    complex: Complex,
    /// That of each label after 0.
    keys: Vec<Key>,
    walls: Vec<Wall>,
}

/// A part of a cut's old wall, beside a vacated cell.
struct Wall {
    face: usize,
    cell: usize,
    /// As `feature.face`.
    name: (String, String),
    /// Whether the product has it.
    real: bool,
    /// Whether the view is wrong about it.
    disputed: bool,
}

impl<'a> Filling<'a> {
    pub fn new(edit: &'a EditShapes<'a>, regions: &[Bounds]) -> Result<Self, Refusal> {
        let mut filling = Self { edit, solid: None, extensions: Vec::new(), cells: None };
        let surveys = filling.surveys(regions)?;
        let mut walls = surveys.iter().flat_map(|survey| &survey.walls);
        let Some(disputed) = walls.find(|wall| wall.disputed) else { return Ok(filling) };
        let within = regions.iter().copied().fold(Bounds::EMPTY, Bounds::union);
        let rims = rims::find(
            &edit.remainder.solid,
            surveys.iter().flat_map(VacatedCells::disputed),
            &within,
        );
        let depth = surveys.iter().map(VacatedCells::depth).fold(0.0, f64::max);
        let mut cells = None;
        for reach in EXTENSIONS.map(|factor| factor * depth) {
            let (solid, surfaces) = rims::extend(&edit.remainder.solid, &rims, reach);
            let sides = surfaces.iter().filter_map(|surface| Body::beside(surface, within));
            let is_final = solid.is_none();
            filling.solid = solid.map(|solid| Shape::solid(Arc::new(solid)));
            filling.extensions = sides.map(Shape::from).collect();
            cells = filling.vacancies(regions);
            if cells.is_some() || is_final {
                break;
            }
        }
        Ok(Self { cells: Some(cells.ok_or_else(|| filling.refusal(disputed))?), ..filling })
    }

    fn vacancies(&self, regions: &[Bounds]) -> Option<Vec<Vacancy>> {
        let surveys = self.surveys(regions).ok()?;
        let cells = surveys.iter().map(VacatedCells::vacancies).collect::<Option<Vec<_>>>();
        Some(cells?.into_iter().flatten().collect())
    }

    pub fn shapes(&self) -> Vec<&Shape> {
        let solid = self.solid.as_ref().unwrap_or(self.edit.shapes[0]);
        [solid]
            .into_iter()
            .chain(self.edit.shapes[1..].iter().copied())
            .chain(&self.extensions)
            .collect()
    }

    /// Whether there will be material in the region that lies in just these shapes, beside a point.
    pub fn is_material(&self, list: &[u32], point: Vec3) -> bool {
        let (Fate::Settled { material } | Fate::Vacated { material }) = self.edit.fate(list);
        let Some((cells, key)) = self.cells.as_ref().zip(self.key(list)) else { return material };
        let mut alike = cells.iter().filter(|cell| cell.key == key);
        match [true, false].map(|filled| alike.clone().any(|cell| cell.filled == filled)) {
            [true, true] => alike.any(|cell| {
                cell.filled && cell.locator.locate(point, FILE_LENGTH) != Location::Outside
            }),
            [filled, _] => filled,
        }
    }

    fn key(&self, list: &[u32]) -> Option<Key> {
        let Fate::Vacated { material } = self.edit.fate(list) else { return None };
        let first = list.partition_point(|&shape| (shape as usize) < self.edit.shapes.len());
        Some((material, list[first..].to_vec()))
    }

    /// The shapes that hold all that is vacated: those that changed cuts had, and those that changed
    /// additive features have.
    fn vacating(&self) -> impl Iterator<Item = &Shape> {
        let holds = |entry: &&NearShape| match entry.owner.nature {
            Nature::Subtractive => entry.when == [true, false],
            Nature::Additive => entry.when == [false, true] && !entry.added,
        };
        self.edit.entries.iter().filter(holds).map(|entry| &*entry.owner.shape)
    }

    fn surveys(&self, regions: &[Bounds]) -> Result<Vec<VacatedCells>, Refusal> {
        let vacated = |region: &&Bounds| self.vacating().any(|cut| cut.bounds().overlaps(region));
        regions.iter().filter(vacated).map(|&region| self.survey(region)).collect()
    }

    fn survey(&self, region: Bounds) -> Result<VacatedCells, Refusal> {
        let mut keys = Vec::new();
        let scope = Scope { within: Some(region), by_face: true };
        let (complex, flaws) = partition_leniently(&self.shapes(), scope, &mut |list| {
            let Some(key) = self.key(list) else { return 0 };
            let known = keys.iter().position(|known| *known == key);
            keys.extend(known.is_none().then_some(key));
            known.map_or(keys.len(), |known| known + 1) as u32
        });
        // A tangle outside the cuts bounds no vacated cell.
        let matters = |flaw: &CellError| match *flaw {
            CellError::Tangled { at } => self.vacating().any(|cut| cut.is_near(at, FILE_LENGTH)),
            _ => true,
        };
        if let Some(flaw) = flaws.into_iter().find(matters) {
            return Err(flaw.into());
        }
        let walls =
            (0..complex.faces.len()).filter_map(|face| self.wall(&complex, &keys, face)).collect();
        Ok(VacatedCells { complex, keys, walls })
    }

    fn wall(&self, complex: &Complex, keys: &[Key], index: usize) -> Option<Wall> {
        let face = &complex.faces[index];
        let explained = &self.edit.remainder.explained;
        let (air_is_back, name) = face.owners.iter().find_map(|side| {
            let entry = self.edit.entry(side.shape).filter(|entry| entry.when == [true, false])?;
            let feature = explained.get(entry.owner.id)?;
            let adds = feature.nature == Nature::Additive;
            let wall = feature.form.faces.get(side.face as usize);
            let wall = wall.filter(|own| own.role.is_real() || adds && !own.role.is_open())?;
            Some((
                side.inside_back == (feature.nature == Nature::Subtractive),
                (feature.name.to_string(), wall.name.to_string()),
            ))
        })?;
        let cell = if air_is_back { face.back } else { face.front };
        let material = keys.get((complex.cells[cell].label as usize).checked_sub(1)?)?.0;
        if complex.area(index) <= SEWING * complex.shell.face_bounds(index).diagonal().min(1.0) {
            return None;
        }
        let point = *complex.shell.samples(index, 1).first()?;
        let outwards =
            complex.shell.faces[index].normal(point) * if air_is_back { 1.0 } else { -1.0 };
        let expected = explained.layers().contains(point + outwards * FILE_LENGTH) == Some(true);
        let real = face.owners.iter().any(|side| side.shape == 0);
        // Where the view and the product agree on a wall that is no limit of the cell's fate, as
        // where two cuts are flush, the wall says nothing.
        let disputed = real != material;
        (!disputed || real != expected).then_some(Wall { face: index, cell, name, real, disputed })
    }

    fn refusal(&self, Wall { name: (feature, face), .. }: &Wall) -> Violation {
        let message = format!(
            "{feature}.{face} ends at faces that view {} does not explain and that cannot be extended, so material cannot be put back along it",
            self.edit.remainder.view
        );
        let advice =
            "it can be made larger; for anything else, use a view that explains its surroundings";
        Violation::new(Kind::Geometry, message).of(feature).advise(advice)
    }
}

impl VacatedCells {
    /// The surface of each disputed wall, with a point on each of its edges.
    fn disputed(&self) -> impl Iterator<Item = (&Surface, Vec3)> {
        let shell = &self.complex.shell;
        let faces =
            self.walls.iter().filter(|wall| wall.disputed).map(|wall| &shell.faces[wall.face]);
        faces.flat_map(move |face| {
            face.coedges().map(move |c| (&face.surface, shell.edges[c.edge].point(0.47)))
        })
    }

    /// How far the walls have moved, on average.
    fn depth(&self) -> f64 {
        let cells =
            (1..self.complex.cells.len()).filter(|&cell| self.complex.cells[cell].label > 0);
        let area: f64 = self.walls.iter().map(|wall| self.complex.area(wall.face)).sum();
        if area > 0.0 {
            cells.map(|cell| self.complex.volume(cell)).sum::<f64>() / area
        } else {
            0.0
        }
    }

    /// The vacated cells with their verdicts, unless one lies beside a real wall and a missing one.
    fn vacancies(&self) -> Option<Vec<Vacancy>> {
        let complex = &self.complex;
        let key = |cell: usize| self.keys.get((complex.cells[cell].label as usize).checked_sub(1)?);
        let mut filled = vec![None; complex.cells.len()];
        for wall in &self.walls {
            if filled[wall.cell].replace(wall.real) == Some(!wall.real) {
                return None;
            }
        }
        // A cell beside no wall goes with the neighbours that leave it the least area of new faces.
        let lean = |cell: usize, filled: &[Option<bool>]| {
            let votes = complex.cells[cell].faces.iter().filter_map(|&face| {
                let other = complex.faces[face].front + complex.faces[face].back - cell;
                let alike = key(other)?.0 == key(cell)?.0;
                Some(complex.area(face) * if filled[other].filter(|_| alike)? { 1.0 } else { -1.0 })
            });
            votes.reduce(|a, b| a + b).map(|vote| (cell, vote > 0.0))
        };
        while let Some((cell, verdict)) = (0..filled.len())
            .filter(|&cell| filled[cell].is_none())
            .find_map(|cell| lean(cell, &filled))
        {
            filled[cell] = Some(verdict);
        }
        let vacancy = |cell: usize| {
            let key = key(cell)?.clone();
            let locator = Locator::new(Arc::new(complex.boundary(|other| other == cell).0));
            Some(Vacancy { filled: filled[cell].unwrap_or(key.0), key, locator })
        };
        Some((0..filled.len()).filter_map(vacancy).collect())
    }
}
