//! The product and the stock that it is cut from, and the sweeps that their faces suggest.

use std::cell::RefCell;
use std::rc::Rc;

use super::motion::Sweep;
use super::section::Containment;
use super::spatial_index::SpatialIndex;
use crate::cells::Nature;
use crate::feature::{Feature, Locus, LocusKind, Model};
use crate::geometry::tolerance::{CREASE, FILE_ANGLE};
use crate::geometry::{Curve, FaceId, Frame, Surface, Vec3, parallel, perpendicular};
use crate::ordering::Orderable;
use crate::recognition::profiles::limits::{
    DIRECTIONS_PER_FACE, SAME_AXIS, SAME_DIRECTION, SKEW_UP,
};
use crate::recognition::profiles::sketch::rect::Rect;
use crate::recognition::target::{Target, extent, largest_first};

pub struct Workpiece {
    /// The whole product, even on a reopen.
    pub target: Rc<Target>,
    pub index: Rc<SpatialIndex>,
    /// The axes that choices follow, so that they do not depend on how the part lies.
    reference: Frame,
    /// The model's additive features.
    stock: Vec<Rc<Feature>>,
    /// Each sweep is made once, since it remembers what it has found out about faces.
    sweeps: RefCell<Vec<Rc<Sweep>>>,
}

impl Workpiece {
    pub fn new(target: Rc<Target>, model: &Model, reference: Frame) -> Self {
        let stock = model.features().filter(|feature| feature.nature == Nature::Additive);
        let index = Rc::new(SpatialIndex::new(&target, reference));
        Self {
            target,
            index,
            reference,
            stock: stock.cloned().collect(),
            sweeps: RefCell::default(),
        }
    }

    /// The reference axes, in order of preference.
    pub fn axes(&self) -> [Vec3; 3] {
        [self.reference.z, self.reference.y, self.reference.x]
    }

    /// Which of the reference axes a direction lies along.
    pub fn axis_along(&self, direction: Vec3) -> Option<usize> {
        self.axes().iter().position(|&axis| parallel(axis, direction, FILE_ANGLE))
    }

    /// Of a direction and its opposite, the one that agrees with the reference axes.
    fn oriented(&self, direction: Vec3) -> Vec3 {
        direction * direction.dot(self.reference.vector(SKEW_UP)).signum()
    }

    pub fn extrusion(&self, direction: Vec3) -> Rc<Sweep> {
        self.sweep(self.reference.origin, direction, false)
    }

    pub fn revolution(&self, point: Vec3, axis: Vec3) -> Rc<Sweep> {
        self.sweep(point, self.oriented(axis), true)
    }

    /// The same sweep with its axis pointing the other way.
    pub fn reversed(&self, sweep: &Sweep) -> Rc<Sweep> {
        let origin = if sweep.revolves { sweep.frame.origin } else { self.reference.origin };
        self.sweep(origin, -sweep.frame.z, sweep.revolves)
    }

    fn sweep(&self, origin: Vec3, z: Vec3, revolves: bool) -> Rc<Sweep> {
        let mut sweeps = self.sweeps.borrow_mut();
        let is_same = |sweep: &&Rc<Sweep>| {
            let off_axis = (origin - sweep.frame.origin).cross(z).length();
            sweep.revolves == revolves
                && sweep.frame.z.distance(z) < SAME_DIRECTION
                && off_axis < SAME_AXIS * self.target.tolerance
        };
        if let Some(known) = sweeps.iter().find(is_same) {
            return known.clone();
        }
        // Its x is the reference axis most nearly across it. Rounding keeps noise out of ties.
        let slant = |x: &Vec3| (x.dot(z).abs() / CREASE).round() as i64;
        let x = self.axes().into_iter().rev().min_by_key(slant).unwrap_or(self.reference.x);
        let frame = Frame::new(origin, z, x);
        let sweep = Rc::new(Sweep::new(self.target.clone(), self.index.clone(), frame, revolves));
        sweeps.push(sweep.clone());
        sweep
    }

    /// A face's plane or axis, facing out of the product.
    pub fn locus(&self, face: FaceId) -> Locus {
        self.target.locus(face, Nature::Additive)
    }

    pub fn neighbours(&self, face: FaceId) -> impl Iterator<Item = FaceId> + Clone + '_ {
        self.target.brep.neighbours(face.0).iter().copied().map(FaceId)
    }

    /// The directions along which a face could be a wall. A flat one's are those of its longest
    /// straight edges, and then the reference axes.
    pub fn wall_directions(&self, face: FaceId) -> Vec<Vec3> {
        let locus = self.locus(face);
        if locus.kind == LocusKind::Cylinder {
            return vec![self.oriented(locus.direction)];
        } else if !locus.is_plane() {
            return Vec::new();
        }
        let mut directions: Vec<Vec3> = Vec::new();
        for direction in self.edge_directions(face).chain(self.axes()) {
            if perpendicular(direction, locus.direction, FILE_ANGLE)
                && !directions.iter().any(|&known| parallel(known, direction, FILE_ANGLE))
            {
                directions.push(self.oriented(direction));
            }
        }
        directions.truncate(DIRECTIONS_PER_FACE);
        directions
    }

    /// The directions of a flat face's straight edges, the longest first. They are taken from the
    /// surfaces that meet there, which a file gives more exactly than a short edge.
    fn edge_directions(&self, face: FaceId) -> impl Iterator<Item = Vec3> {
        let brep = &self.target.brep;
        let mut edges: Vec<(f64, Vec3)> = Vec::new();
        for coedge in brep.faces()[face].coedges() {
            let edge = &brep.shell().edges[coedge.edge];
            let Curve::Line { .. } = edge.curve else { continue };
            let Some(other) = brep.across(face.0, coedge) else { continue };
            let other = self.locus(FaceId(other));
            let direction = match other.is_plane() {
                true => other.direction.cross(self.locus(face).direction).try_normalize(),
                false => (other.kind == LocusKind::Cylinder).then_some(other.direction),
            };
            let length = edge.point(0.0).distance(edge.point(1.0));
            edges.extend(direction.map(|direction| (length, direction)));
        }
        largest_first(&mut edges, |&(length, _)| length);
        edges.into_iter().map(|(_, direction)| direction)
    }

    /// The revolutions of which a curved face is a wall. A sphere has one about the axis of each of
    /// its circular edges, those along the reference axes first.
    pub fn wall_revolutions(&self, face: FaceId) -> Vec<Rc<Sweep>> {
        let shell = self.target.brep.shell();
        let locus = self.locus(face);
        let mut axes = Vec::new();
        match shell.faces[face].surface {
            Surface::Plane { .. } | Surface::Freeform(_) => {}
            Surface::Sphere { .. } => {
                for coedge in shell.faces[face].coedges() {
                    if let Curve::Circle { frame, .. } = &shell.edges[coedge.edge].curve {
                        axes.push(frame.z);
                    }
                }
                axes.order_by_key(|&axis| self.axis_along(axis).unwrap_or(usize::MAX));
                axes.push(self.reference.z);
            }
            _ => axes.push(locus.direction),
        }
        axes.into_iter().map(|axis| self.revolution(locus.point, axis)).collect()
    }

    /// How far the stock extends along an axis of a sweep.
    pub fn stock_extent(&self, sweep: &Sweep, axis: Vec3) -> [f64; 2] {
        let extents = self.stock.iter().map(|feature| extent(&feature.form, axis));
        let all = extents.fold([f64::MAX, f64::MIN], |a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        all.map(|end| end - sweep.frame.origin.dot(axis))
    }

    /// Whether a face of the product lies on one of the stock's.
    pub fn is_on_stock(&self, locus: &Locus) -> bool {
        let mut faces = self.stock.iter().flat_map(|feature| &feature.form.faces);
        faces.any(|face| face.locus.meets_within(locus, self.target.nudge))
    }

    /// The side of the stock, if that is a round bar: one feature, with a side and two ends.
    pub fn round_bar(&self) -> Option<Locus> {
        let [stock] = &self.stock[..] else { return None };
        let [_, _, _] = &stock.form.faces[..] else { return None };
        let mut loci = stock.form.faces.iter().map(|face| face.locus);
        loci.find(|locus| locus.kind == LocusKind::Cylinder && !locus.hollow)
    }

    /// The outline of the stock in a sweep's section. A revolution has one only about a bar's axis.
    pub fn stock_outline(&self, sweep: &Sweep) -> Option<Containment> {
        if self.stock.is_empty() {
            return None;
        }
        let Frame { x, y, z, .. } = sweep.frame;
        let bar = self.round_bar().filter(|bar| parallel(bar.direction, z, FILE_ANGLE));
        if sweep.revolves {
            let radius = bar.filter(|bar| sweep.is_on_axis(bar.point))?.sizes[0];
            return Some(Rect::from_ranges([0.0, radius], self.stock_extent(sweep, z)).into());
        }
        let rect = Rect::from_ranges(self.stock_extent(sweep, x), self.stock_extent(sweep, y));
        Some(Containment { rect, circle: bar.map(|bar| (sweep.project(bar.point), bar.sizes[0])) })
    }
}

/// Whether a face is flat and faces along an extrusion, as a pocket's floor and a boss's top do.
pub fn faces_along(locus: &Locus, sweep: &Sweep) -> bool {
    locus.is_plane()
        && parallel(locus.direction, sweep.frame.z, FILE_ANGLE)
        && locus.direction.dot(sweep.frame.z) > 0.0
}
