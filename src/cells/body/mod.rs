//! Bodies: the immutable primitives of which shapes are made.
//!
//! A body is its defining data and the shell built from it. Primitives answer questions about
//! points in closed form; an imported solid answers them through a [`Locator`].
//!
//! A countersink is one revolution, of the profile (0, 0), (3, 0), (3, 7), (6, 10), (0, 10). Its five
//! sides are its *source faces*, which a class names. The one on the axis sweeps nothing, so its shell
//! has four faces, and [`Body::sources`] leads from each back to its side.

mod blend;
mod checked_profile;
mod error;
mod half_space;
mod inset;
mod polyhedron;
mod sweep;
mod taper;

use std::f64::consts::TAU;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::limits::NEARLY_TANGENT;
use crate::geometry::intersect::{DistanceField, TileIndex};
use crate::geometry::tolerance::{self, LENGTH};
use crate::geometry::{Bounds, Edge, Frame, Location, Locator, Profile, Shell, Vec2, Vec3};
use checked_profile::CheckedProfile;
pub use error::ShapeError;
use error::finite;
pub use inset::offset_profile;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Definition {
    Polyhedron { planes: Vec<(Vec3, f64)> },
    Prism { frame: Frame, profile: Profile, z: [f64; 2] },
    Revolution { frame: Frame, profile: Profile, sweep: [f64; 2] },
    Drafted { frame: Frame, profile: Profile, z: [f64; 2], draft: f64 },
    Solid(Arc<Shell>),
}

/// What a body needs to place a point. A sweep's faces are its sides in order, then its two ends.
#[derive(Debug)]
enum Membership {
    /// The plane of each face.
    Convex(Vec<(Vec3, f64)>),
    Prism {
        frame: Frame,
        outline: CheckedProfile,
        z: [f64; 2],
    },
    /// The sweep starts at `frame.x`. `sides` names the side that makes each face.
    Revolution {
        frame: Frame,
        outline: CheckedProfile,
        sweep: f64,
        sides: Vec<usize>,
    },
    Solid(Locator),
    /// What is behind one freeform surface, inside a box.
    Behind(Bounds),
}

/// A face's use of an edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct EdgeUse {
    pub face: u32,
    pub forward: bool,
}

#[derive(Debug)]
struct BodyData {
    definition: Definition,
    form: Membership,
    shell: Arc<Shell>,
    sources: Vec<u32>,
    bounds: Bounds,
    face_bounds: Vec<Bounds>,
    edge_bounds: OnceLock<Vec<Bounds>>,
    face_tolerances: Vec<f64>,
    uses: Vec<SmallVec<[EdgeUse; 2]>>,
    /// The edges, ascending, at which faces are tangent or nearly so.
    smooth: OnceLock<Vec<usize>>,
    /// One for each face, if any is freeform.
    tile_indices: Vec<OnceLock<TileIndex>>,
    /// Pairs of a B-spline face and another face, whose whole surface it meets only at its own rim.
    rests: OnceLock<Vec<[usize; 2]>>,
}

/// One primitive, cheap to clone.
#[derive(Clone, Debug)]
pub struct Body(Arc<BodyData>);

fn coordinates(frame: &Frame) -> impl Iterator<Item = f64> {
    [frame.origin, frame.x, frame.y, frame.z].into_iter().flat_map(|vector| vector.to_array())
}

impl Body {
    /// The points with `normal · point ≤ offset` for every plane. Source face `i` is plane `i`.
    pub fn polyhedron(planes: &[(Vec3, f64)]) -> Result<Self, ShapeError> {
        let unit: Vec<_> =
            planes.iter().map(|&(n, offset)| (n / n.length(), offset / n.length())).collect();
        finite(unit.iter().flat_map(|&(normal, offset)| [normal.element_sum(), offset]))?;
        let (shell, sources) = polyhedron::build(&unit)?;
        let form =
            Membership::Convex(sources.iter().map(|&source| unit[source as usize]).collect());
        Ok(Self::new(
            Definition::Polyhedron { planes: planes.to_vec() },
            form,
            shell.into(),
            sources,
        ))
    }

    /// A profile raised from `z[0]` to `z[1]`. The source faces are its sides, the bottom and the top.
    pub fn prism(frame: &Frame, profile: &Profile, z: [f64; 2]) -> Result<Self, ShapeError> {
        finite(coordinates(frame).chain(z))?;
        if (z[1] - z[0]).abs() <= 10.0 * LENGTH {
            return Err(ShapeError::ZeroHeight);
        }
        if frame.is_mirrored() {
            return Self::prism(&Frame { z: -frame.z, ..*frame }, profile, z.map(|z| -z));
        }
        let definition = Definition::Prism { frame: *frame, profile: profile.clone(), z };
        let outline = CheckedProfile::new(profile)?;
        let count = profile.segments().count() as u32;
        let (z, ends) =
            if z[0] < z[1] { (z, [count, count + 1]) } else { ([z[1], z[0]], [count + 1, count]) };
        let sources = outline.sides.iter().map(|side| side.source).chain(ends).collect();
        let shell = sweep::prism(frame, &outline, z);
        Ok(Self::new(
            definition,
            Membership::Prism { frame: *frame, outline, z },
            shell.into(),
            sources,
        ))
    }

    /// A prism whose profile lies at `z[0]`, and whose sides lean inwards from there by an angle that
    /// is not zero. It has the source faces of a prism.
    pub fn drafted(
        frame: &Frame,
        profile: &Profile,
        z: [f64; 2],
        draft: f64,
    ) -> Result<Self, ShapeError> {
        finite(coordinates(frame).chain(z).chain([draft]))?;
        let height = z[1] - z[0];
        if height.abs() <= 10.0 * LENGTH {
            return Err(ShapeError::ZeroHeight);
        }
        if draft.abs() >= TAU / 4.0 {
            return Err(ShapeError::Draft);
        }
        let sketch =
            Frame { origin: frame.origin + frame.z * z[0], z: frame.z * height.signum(), ..*frame };
        let outline = CheckedProfile::new(&if sketch.is_mirrored() {
            profile.mirrored()
        } else {
            profile.clone()
        })?;
        let shell =
            Arc::new(taper::build(&sketch.right_handed(), &outline, height.abs(), draft.tan())?);
        let count = profile.segments().count() as u32;
        let sources =
            outline.sides.iter().map(|side| side.source).chain([count, count + 1]).collect();
        let definition = Definition::Drafted { frame: *frame, profile: profile.clone(), z, draft };
        Ok(Self::new(definition, Membership::Solid(Locator::new(shell.clone())), shell, sources))
    }

    /// A profile, whose x is a radius and y a height, turned about `frame.z` between two angles.
    /// The source faces are its sides, the start and the end.
    pub fn revolution(
        frame: &Frame,
        profile: &Profile,
        sweep: [f64; 2],
    ) -> Result<Self, ShapeError> {
        finite(coordinates(frame).chain(sweep))?;
        if frame.is_mirrored() {
            return Self::revolution(&frame.right_handed(), profile, sweep.map(|angle| -angle));
        }
        let definition = Definition::Revolution { frame: *frame, profile: profile.clone(), sweep };
        let count = profile.segments().count() as u32;
        let ends = if sweep[0] < sweep[1] { [count, count + 1] } else { [count + 1, count] };
        let start = frame.radial(sweep[0].min(sweep[1]));
        let frame = Frame { x: start, y: frame.z.cross(start), ..*frame };
        let sweep = match (sweep[1] - sweep[0]).abs() {
            turn if (turn - TAU).abs() <= tolerance::ANGLE => TAU,
            turn if turn > 1e3 * tolerance::ANGLE && turn < TAU => turn,
            _ => return Err(ShapeError::Sweep),
        };
        let outline = CheckedProfile::about_axis(profile)?;
        let (shell, sides) = sweep::revolution(&frame, &outline, sweep);
        let sources = sides.iter().map(|&side| outline.sides[side].source).chain(ends);
        let sources = sources.take(shell.faces.len()).collect();
        Ok(Self::new(
            definition,
            Membership::Revolution { frame, outline, sweep, sides },
            shell.into(),
            sources,
        ))
    }

    /// A closed shell with outward faces. Source face `i` is its face `i`.
    pub fn solid(shell: Arc<Shell>) -> Self {
        let sources = (0..shell.faces.len() as u32).collect();
        Self::new(
            Definition::Solid(shell.clone()),
            Membership::Solid(Locator::new(shell.clone())),
            shell,
            sources,
        )
    }

    /// The body carried from the world frame to `to`.
    pub fn moved(&self, to: &Frame) -> Result<Self, ShapeError> {
        match &self.0.definition {
            Definition::Polyhedron { planes } => {
                let moved = |&(normal, offset): &(Vec3, f64)| {
                    (to.vector(normal), offset + to.vector(normal).dot(to.origin))
                };
                Self::polyhedron(&planes.iter().map(moved).collect::<Vec<_>>())
            }
            Definition::Prism { frame, profile, z } => Self::prism(&to.then(frame), profile, *z),
            Definition::Drafted { frame, profile, z, draft } => {
                Self::drafted(&to.then(frame), profile, *z, *draft)
            }
            Definition::Revolution { frame, profile, sweep } => {
                Self::revolution(&to.then(frame), profile, *sweep)
            }
            Definition::Solid(shell) => {
                let moved = Self::solid(Arc::new(shell.moved(to)));
                moved.0.rests.get_or_init(|| self.rests().to_vec());
                Ok(moved)
            }
        }
    }

    fn new(definition: Definition, form: Membership, shell: Arc<Shell>, sources: Vec<u32>) -> Self {
        let mut uses = vec![SmallVec::new(); shell.edges.len()];
        let mut face_tolerances = vec![LENGTH; shell.faces.len()];
        for (index, face) in shell.faces.iter().enumerate() {
            for coedge in face.coedges() {
                uses[coedge.edge].push(EdgeUse { face: index as u32, forward: coedge.forward });
                face_tolerances[index] =
                    shell.edges[coedge.edge].tolerance.max(face_tolerances[index]);
            }
        }
        let freeform = shell.faces.iter().any(|face| face.surface.frame().is_none());
        let tile_indices =
            shell.faces.iter().filter(|_| freeform).map(|_| OnceLock::new()).collect();
        let face_bounds: Vec<_> =
            (0..shell.faces.len()).map(|face| shell.face_bounds(face)).collect();
        let reach = if let Membership::Behind(within) = form { within } else { Bounds::EMPTY };
        let bounds = face_bounds.iter().copied().fold(reach, Bounds::union);
        Self(Arc::new(BodyData {
            definition,
            form,
            shell,
            sources,
            bounds,
            face_bounds,
            edge_bounds: OnceLock::new(),
            face_tolerances,
            uses,
            smooth: OnceLock::new(),
            tile_indices,
            rests: OnceLock::new(),
        }))
    }

    pub fn shell(&self) -> &Shell {
        &self.0.shell
    }

    /// The source face from which a face of the shell comes.
    pub fn sources(&self, face: usize) -> u32 {
        self.0.sources[face]
    }

    pub fn source_count(&self) -> usize {
        match &self.0.definition {
            Definition::Polyhedron { planes } => planes.len(),
            Definition::Prism { profile, .. }
            | Definition::Drafted { profile, .. }
            | Definition::Revolution { profile, .. } => profile.segments().count() + 2,
            Definition::Solid(shell) => shell.faces.len(),
        }
    }

    /// A box round the body that is never too small.
    pub fn bounds(&self) -> Bounds {
        self.0.bounds
    }

    /// Whether the point is inside; `None` on the boundary.
    pub fn contains(&self, point: Vec3) -> Option<bool> {
        if let Membership::Solid(locator) = &self.0.form {
            let location = locator.locate(point, LENGTH);
            return matches!(location, Location::Inside | Location::Outside)
                .then_some(location == Location::Inside);
        }
        let on = |face: usize| {
            let field = self.field(face);
            field.within(point, LENGTH) && self.holds(face, &field, point, LENGTH)
        };
        let mut boxes = self.0.face_bounds.iter().enumerate();
        (!boxes.any(|(face, bounds)| bounds.contains(point) && on(face)))
            .then(|| self.encloses(point))
    }

    /// Whether the box of any of its faces overlaps a place.
    pub fn has_face_near(&self, place: &Bounds) -> bool {
        self.0.face_bounds.iter().any(|bounds| bounds.overlaps(place))
    }

    /// The box of an edge's curve.
    pub(super) fn edge_bounds(&self, edge: usize) -> Bounds {
        let of_edge = |edge: &Edge| edge.curve.bounds(edge.range);
        self.0.edge_bounds.get_or_init(|| self.shell().edges.iter().map(of_edge).collect())[edge]
    }

    pub(super) fn field(&self, face: usize) -> DistanceField<'_> {
        DistanceField::new(&self.shell().faces[face].surface, self.0.tile_indices.get(face))
    }

    pub(super) fn face_bounds(&self, face: usize) -> Bounds {
        self.0.face_bounds[face]
    }

    /// The loosest tolerance of the face's edges.
    pub(super) fn face_tolerance(&self, face: usize) -> f64 {
        self.0.face_tolerances[face]
    }

    pub(super) fn uses(&self, edge: usize) -> &[EdgeUse] {
        &self.0.uses[edge]
    }

    /// The edges, ascending, at which faces are tangent or nearly so.
    pub(super) fn smooth_edges(&self) -> &[usize] {
        let is_smooth = |&edge: &usize| {
            let point = self.shell().edges[edge].point(0.5);
            let normal = |used: &EdgeUse| self.field(used.face as usize).at(point).1;
            self.uses(edge)
                .windows(2)
                .any(|pair| normal(&pair[0]).cross(normal(&pair[1])).length() < NEARLY_TANGENT)
        };
        self.0.smooth.get_or_init(|| (0..self.0.uses.len()).filter(is_smooth).collect())
    }

    /// The index of a solid.
    pub(super) fn locator(&self) -> Option<&Locator> {
        if let Membership::Solid(locator) = &self.0.form { Some(locator) } else { None }
    }

    /// Whether a point that is not on the boundary is inside.
    pub(super) fn encloses(&self, point: Vec3) -> bool {
        match &self.0.form {
            Membership::Convex(planes) => {
                planes.iter().all(|&(normal, offset)| normal.dot(point) < offset)
            }
            Membership::Prism { frame, outline, z } => {
                let local = frame.local_point(point);
                z[0] < local.z && local.z < z[1] && outline.encloses(local.truncate())
            }
            Membership::Revolution { frame, outline, sweep, .. } => {
                let local = frame.local_point(point);
                swept(local, *sweep, 0.0)
                    && outline.encloses(Vec2::new(local.truncate().length(), local.z))
            }
            Membership::Solid(locator) => locator.side(point) == Location::Inside,
            Membership::Behind(_) => self.field(0).at(point).0 < 0.0,
        }
    }

    /// Whether a point of a face's surface is in the face, or within `slack` of it.
    pub(super) fn holds(
        &self,
        face: usize,
        field: &DistanceField,
        point: Vec3,
        slack: f64,
    ) -> bool {
        let flat = |outline: &CheckedProfile, at: Vec2| {
            outline.encloses(at) || (slack > 0.0 && outline.touches(at, slack))
        };
        match &self.0.form {
            Membership::Convex(planes) => {
                let within = |&(normal, offset): &(Vec3, f64)| normal.dot(point) <= offset + slack;
                planes[..face].iter().all(within) && planes[face + 1..].iter().all(within)
            }
            Membership::Prism { frame, outline, z } => {
                let local = frame.local_point(point);
                match outline.sides.get(face) {
                    Some(side) => {
                        z[0] - slack <= local.z
                            && local.z <= z[1] + slack
                            && side.spans(local.truncate(), slack)
                    }
                    None => flat(outline, local.truncate()),
                }
            }
            Membership::Revolution { frame, outline, sweep, sides } => {
                let local = frame.local_point(point);
                let across = local.truncate();
                match sides.get(face) {
                    Some(&side) => {
                        swept(local, *sweep, slack)
                            && outline.sides[side].spans(Vec2::new(across.length(), local.z), slack)
                    }
                    None if face == sides.len() => flat(outline, Vec2::new(local.x, local.z)),
                    None => flat(outline, Vec2::new(across.dot(Vec2::from_angle(*sweep)), local.z)),
                }
            }
            Membership::Solid(locator) => {
                let place = Bounds::of([point]).grown(slack);
                let on_rim = |edge: usize| {
                    self.uses(edge).iter().any(|used| used.face as usize == face)
                        && locator.near_edge(
                            edge,
                            point,
                            slack + self.shell().edges[edge].tolerance,
                        )
                };
                locator.contains(face, field.parameters(point))
                    || (slack > 0.0 && locator.edges_near(&place).any(on_rim))
            }
            Membership::Behind(_) => true,
        }
    }
}

/// Whether a point is within `slack` of the sector from the x axis to `sweep`.
fn swept(local: Vec3, sweep: f64, slack: f64) -> bool {
    if sweep == TAU {
        return true;
    }
    let after = local.y >= -slack;
    let before = Vec2::from_angle(sweep).perp_dot(local.truncate()) <= slack;
    if sweep <= TAU / 2.0 { after && before } else { after || before }
}

impl PartialEq for Body {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.definition == other.0.definition
    }
}

impl Serialize for Body {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.definition.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Body {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        use serde::de::Error;
        match Definition::deserialize(deserializer)? {
            Definition::Polyhedron { planes } => Self::polyhedron(&planes),
            Definition::Prism { frame, profile, z } => Self::prism(&frame, &profile, z),
            Definition::Drafted { frame, profile, z, draft } => {
                Self::drafted(&frame, &profile, z, draft)
            }
            Definition::Revolution { frame, profile, sweep } => {
                Self::revolution(&frame, &profile, sweep)
            }
            Definition::Solid(shell) => {
                shell.check_closed().map_err(D::Error::custom)?;
                Ok(Self::solid(shell))
            }
        }
        .map_err(D::Error::custom)
    }
}
