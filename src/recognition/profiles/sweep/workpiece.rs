//! The sweeps that a product's faces suggest, and the raw material that they move through.

use crate::geometry::FaceId;
use std::cell::RefCell;
use std::rc::Rc;

use crate::cells::Nature;
use crate::feature::{Feature, Locus, LocusKind, Model};
use crate::geometry::{Curve, Frame, Surface, Vec2, Vec3, tolerance};
use crate::recognition::profiles::sweep::motion::{Span, Sweep, parallel, square};
use crate::recognition::profiles::sweep::section::Fence;
use crate::recognition::profiles::sweep::spatial_index::Atlas;
use crate::recognition::target::{Target, extent, largest_first};

/// How many directions are tried for one flat face.
const WAYS: usize = 4;

pub struct Site {
    /// The whole product, even on a reopen.
    pub solid: Rc<Target>,
    /// The axes that choices follow, so that they do not depend on how the part lies.
    pub guide: Frame,
    pub atlas: Rc<Atlas>,
    stock: Vec<Rc<Feature>>,
    sweeps: RefCell<Vec<Rc<Sweep>>>,
}

impl Site {
    pub fn new(solid: Rc<Target>, model: &Model, guide: Frame) -> Self {
        let stock = model.features().filter(|feature| feature.nature == Nature::Additive);
        let atlas = Atlas::new(&solid, guide);
        Self { solid, guide, atlas, stock: stock.cloned().collect(), sweeps: RefCell::default() }
    }

    pub fn axes(&self) -> [Vec3; 3] {
        [self.guide.z, self.guide.y, self.guide.x]
    }

    /// Of a direction and its opposite, the one that agrees with the guide.
    pub fn upwards(&self, direction: Vec3) -> Vec3 {
        direction * direction.dot(self.guide.vector(Vec3::new(0.331, 0.569, 0.753))).signum()
    }

    fn sweep(&self, origin: Vec3, z: Vec3, turns: bool) -> Rc<Sweep> {
        let mut sweeps = self.sweeps.borrow_mut();
        let is_it = |sweep: &&Rc<Sweep>| {
            let frame = sweep.frame;
            sweep.turns == turns
                && frame.z.distance(z) < tolerance::ANGLE * 100.0
                && (origin - frame.origin).cross(z).length() < self.solid.tolerance / 10.0
        };
        if let Some(known) = sweeps.iter().find(is_it) {
            return known.clone();
        }
        let slant = |x: &Vec3| (x.dot(z).abs() / tolerance::CREASE).round() as i64;
        let x = self.axes().into_iter().rev().min_by_key(slant).unwrap_or(self.guide.x);
        let sweep = Rc::new(Sweep::new(&self.solid, &self.atlas, Frame::new(origin, z, x), turns));
        sweeps.push(sweep.clone());
        sweep
    }

    pub fn along(&self, direction: Vec3) -> Rc<Sweep> {
        self.sweep(self.guide.origin, direction, false)
    }

    pub fn about(&self, point: Vec3, axis: Vec3) -> Rc<Sweep> {
        self.sweep(point, self.upwards(axis), true)
    }

    /// The same turn with its axis pointing the other way.
    pub fn reversed(&self, turn: &Sweep) -> Rc<Sweep> {
        self.sweep(turn.frame.origin, -turn.frame.z, true)
    }

    pub fn locus(&self, face: usize) -> Locus {
        self.solid.locus(FaceId(face), Nature::Additive)
    }

    fn curves(&self, face: usize) -> impl Iterator<Item = &Curve> {
        let shell = self.solid.brep.shell();
        shell.faces[face].coedges().map(|coedge| &shell.edges[coedge.edge].curve)
    }

    /// Whether a face is flat, and a ring or a disc with perhaps some holes in it.
    pub fn is_ring(&self, face: usize, sweep: &Sweep) -> bool {
        let (brep, shell) = (&self.solid.brep, self.solid.brep.shell());
        let loops = shell.faces[face].loops.iter().enumerate();
        let mut outline = loops.filter(|pair| !brep.is_inner(face, pair.0)).flat_map(|pair| pair.1);
        outline.all(|coedge| {
            brep.across(face, *coedge).is_some_and(|other| sweep.wall(other).is_some())
        })
    }

    /// The directions along which a face could be a wall. A flat one's are those of its longest
    /// straight edges, and those of the guide.
    pub fn rulings(&self, face: usize) -> Vec<Vec3> {
        let (locus, brep) = (self.locus(face), &self.solid.brep);
        if !locus.is_plane() {
            let ruled = locus.kind == LocusKind::Cylinder;
            return ruled.then(|| self.upwards(locus.direction)).into_iter().collect();
        }
        let mut edges: Vec<(f64, Vec3)> = Vec::new();
        for coedge in brep.faces()[face].coedges() {
            let edge = &brep.shell().edges[coedge.edge];
            let (Curve::Line { .. }, Some(other)) = (&edge.curve, brep.across(face, coedge)) else {
                continue;
            };
            let way = match self.locus(other) {
                other if other.is_plane() => other.direction.cross(locus.direction).try_normalize(),
                other => (other.kind == LocusKind::Cylinder).then_some(other.direction),
            };
            let length = edge.point(0.0).distance(edge.point(1.0));
            edges.extend(way.map(|way| (length, way)));
        }
        largest_first(&mut edges, |edge| edge.0);
        let mut ways: Vec<Vec3> = Vec::new();
        for way in edges.into_iter().map(|edge| edge.1).chain(self.axes()) {
            if square(way, locus.direction) && !ways.iter().any(|&known| parallel(known, way)) {
                ways.push(self.upwards(way));
            }
        }
        ways.truncate(WAYS);
        ways
    }

    /// The turns under which a curved face is a wall. A sphere's are about the axes of its rims.
    pub fn turns(&self, face: usize) -> Vec<Rc<Sweep>> {
        let locus = self.locus(face);
        match self.solid.brep.faces()[face].surface {
            Surface::Plane { .. } | Surface::Freeform(_) => Vec::new(),
            Surface::Sphere { .. } => {
                let rims = self.curves(face).filter_map(|curve| match curve {
                    Curve::Circle { frame, .. } => Some(frame.z),
                    _ => None,
                });
                let mut axes: Vec<Vec3> = rims.collect();
                let known = |axis: &Vec3| self.axes().iter().position(|&own| parallel(own, *axis));
                axes.sort_by_key(|axis| known(axis).unwrap_or(3));
                axes.into_iter()
                    .chain([self.guide.z])
                    .map(|axis| self.about(locus.point, axis))
                    .collect()
            }
            _ => vec![self.about(locus.point, locus.direction)],
        }
    }

    /// How far the raw material extends along an axis of a sweep.
    pub fn reach(&self, sweep: &Sweep, axis: Vec3) -> Span {
        let ends = self.stock.iter().map(|feature| extent(&feature.form, axis));
        let ends =
            ends.fold([f64::MAX, f64::MIN], |all, ends| [all[0].min(ends[0]), all[1].max(ends[1])]);
        ends.map(|end| end - sweep.frame.origin.dot(axis))
    }

    /// Whether a face of the product lies on one of the raw material's.
    pub fn is_raw(&self, locus: &Locus) -> bool {
        let mut faces = self.stock.iter().flat_map(|feature| &feature.form.faces);
        faces.any(|face| face.locus.meets_within(locus, self.solid.nudge))
    }

    /// The side of the raw material, if that is a round bar.
    pub fn bar(&self) -> Option<Locus> {
        let [stock] = &self.stock[..] else { return None };
        let loci = stock.form.faces.iter().map(|face| face.locus);
        loci.clone()
            .find(|locus| locus.kind == LocusKind::Cylinder && !locus.hollow && loci.len() == 3)
    }

    /// The outline of the raw material in a sweep's section. A turn has one only about a bar's axis.
    pub fn fence(&self, sweep: &Sweep) -> Option<Fence> {
        let Frame { x, y, z, .. } = sweep.frame;
        let bar = self.bar().filter(|bar| parallel(bar.direction, z));
        let (circle, [x, y]) = if sweep.turns {
            let radius = bar.filter(|bar| sweep.has_on_axis(bar.point))?.sizes[0];
            (None, [[0.0, radius], self.reach(sweep, z)])
        } else {
            let circle = bar.map(|bar| (sweep.flat(bar.point), bar.sizes[0]));
            (circle, [x, y].map(|axis| self.reach(sweep, axis)))
        };
        let window = [0, 1].map(|end| Vec2::new(x[end], y[end]));
        (!self.stock.is_empty()).then_some(Fence { window, circle })
    }
}
