//! What is known of an imported solid's faces besides their geometry: entity numbers, and hints.

use std::cell::{Cell, OnceCell};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use crate::brep::Brep;
use crate::exchange::labels::Hints;
use crate::geometry::{Shell, Vec3};
use crate::product::{State, ViewSpec};

pub struct FileFaces {
    shell: Arc<Shell>,
    ids: Rc<[u64]>,
    hints: Hints,
    /// The view that is being opened, whose labels the hints use.
    pub view: Option<Rc<ViewSpec>>,
    /// Whether a strategy has asked for any hint.
    pub hints_were_read: Cell<bool>,
    /// A point inside each face.
    points: OnceCell<Vec<Option<Vec3>>>,
}

impl FileFaces {
    /// `None` unless the product is a file's solid, as yet unedited.
    pub fn of(state: &State, view: Option<Rc<ViewSpec>>, hints: Hints) -> Option<Rc<Self>> {
        Some(Rc::new(Self {
            shell: state.material().as_solid()?.clone(),
            ids: state.face_ids.clone()?,
            hints,
            view,
            hints_were_read: Cell::new(false),
            points: OnceCell::new(),
        }))
    }

    /// The entity numbers of the file's faces that lie in a face of a solid made from them.
    ///
    /// A search joins the faces of one surface, and may extend them, so they are found by place.
    pub fn ids(&self, brep: &Brep, face: usize) -> Vec<u64> {
        if Arc::ptr_eq(brep.shell(), &self.shell) {
            return Vec::from_iter(self.ids.get(face).copied());
        }
        let points = self.points.get_or_init(|| {
            (0..self.shell.faces.len()).map(|face| self.shell.samples(face, 1).pop()).collect()
        });
        let tolerance = brep.tolerance();
        let bounds = brep.face_bounds(face).grown(tolerance);
        let lies_in =
            |point: Vec3| bounds.contains(point) && brep.locator().on_face(face, point, tolerance);
        let inside = self.ids.iter().zip(points).filter(|(_, point)| point.is_some_and(lies_in));
        inside.map(|(&id, _)| id).collect()
    }

    /// Each label's probability, as the mean over those of the file's faces that have a hint.
    pub fn hints(&self, brep: &Brep, face: usize) -> BTreeMap<&str, f64> {
        self.hints_were_read.set(true);
        let own = Vec::from_iter(self.ids(brep, face).iter().filter_map(|id| self.hints.get(id)));
        let mut mean = BTreeMap::new();
        for (label, probability) in own.iter().copied().flatten() {
            *mean.entry(&label[..]).or_default() += probability / own.len() as f64;
        }
        mean
    }
}
