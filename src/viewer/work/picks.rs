//! Faces and edges that the mouse has picked: which of the solid's they are, and their names in a view.

use std::rc::Rc;
use std::sync::Arc;

use crate::brep::Brep;
use crate::brep::measure::Measurable;
use crate::feature::{Datum, Feature, Field, Model};
use crate::geometry::{Bounds, Locator, Vec3, tolerance};
use crate::script::api::measuring::Measurement;

/// A feature's face makes the solid's only if their normals are within about 8 degrees.
const AGREEING: f64 = 0.99;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SolidItem {
    Face(usize),
    Edge(usize),
}

impl SolidItem {
    /// The face within `reach` of a point of a mesh, and the exact point on it.
    pub fn face_at(solid: &Brep, point: Vec3, reach: f64) -> Option<(Self, Vec3)> {
        let feet = solid.locator().faces_near(&Bounds::of([point]).grown(reach)).map(|face| {
            let surface = &solid.faces()[face].surface;
            let uv = surface.parameters(point);
            // A mesh overhangs a curved edge a little, so a face beside the foot is second best.
            let miss = if solid.locator().contains(face, uv) { 0.0 } else { reach };
            (surface.point(uv).distance(point) + miss, face, surface.point(uv))
        });
        let near = feet.filter(|foot| solid.locator().on_face(foot.1, point, reach));
        near.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, face, foot)| (Self::Face(face), foot))
    }

    /// The same for an edge between two faces.
    pub fn edge_at(solid: &Brep, point: Vec3, reach: f64) -> Option<(Self, Vec3)> {
        let near = solid.locator().edges_near(&Bounds::of([point]).grown(reach));
        let real = near.filter(|&edge| solid.sides(edge).is_some_and(|[a, b]| a != b));
        let feet = real.map(|index| {
            let edge = &solid.shell().edges[index];
            (Self::Edge(index), edge.curve.point(edge.nearest(point)))
        });
        let nearest = feet.min_by(|a, b| a.1.distance(point).total_cmp(&b.1.distance(point)));
        nearest.filter(|foot| foot.1.distance(point) <= reach)
    }

    fn measurable(self, solid: &Arc<Brep>) -> Measurable {
        match self {
            Self::Face(face) => Measurable::Faces(solid.clone(), vec![face]),
            Self::Edge(edge) => Measurable::Edges(solid.clone(), vec![edge]),
        }
    }
}

/// Whether one of a feature's faces is at a point, with its material on the side opposite `normal`.
fn makes(feature: &Feature, index: usize, point: Vec3, normal: Vec3) -> bool {
    let face = &feature.form.faces[index];
    let surface = face.locus.surface();
    if face.role.is_open()
        || surface.as_ref().is_some_and(|it| it.distance(point).abs() > tolerance::SEWING)
    {
        return false;
    }
    let agrees = surface.zip(feature.facing(&face.name).ok()).is_none_or(|(surface, facing)| {
        let own = if facing.is_plane() { facing.direction } else { surface.normal(point) };
        own.dot(if facing.hollow { -normal } else { normal }) > AGREEING
    });
    agrees
        && feature.form.patches(index).any(|(shell, patch)| {
            Locator::new(Arc::new(shell.subset([patch]))).on_face(0, point, tolerance::SEWING)
        })
}

/// The feature's face that makes a face of the solid at a point. Of several, the latest decides.
fn maker(model: &Model, solid: &Brep, face: usize, point: Vec3) -> Option<Datum> {
    let normal = solid.faces()[face].normal(point);
    let near = model.near(Bounds::of([point]).grown(tolerance::SEWING));
    let mut near: Vec<_> = near.filter(|feature| !feature.suppressed).collect();
    near.sort_by_key(|feature| std::cmp::Reverse(feature.order));
    near.into_iter().find_map(|feature| {
        let faces = &feature.form.faces;
        let index = (0..faces.len()).find(|&index| makes(feature, index, point, normal))?;
        Some(feature.datum(&faces[index].name))
    })
}

#[derive(Clone, Debug)]
pub struct PickedItem {
    pub view: String,
    pub item: SolidItem,
    pub point: Vec3,
    /// A face's name, or those of an edge's two faces. There are none if no feature explains it.
    pub names: Vec<Datum>,
}

impl PickedItem {
    pub fn new(
        view: &str,
        model: Option<&Model>,
        solid: &Brep,
        (item, point): (SolidItem, Vec3),
    ) -> Self {
        let faces = match item {
            SolidItem::Face(face) => vec![face],
            SolidItem::Edge(edge) => solid.faces_of(edge).collect(),
        };
        let name = |face: usize| {
            // On an edge, a tangent neighbour would pass for this face too.
            let mut inside = solid.samples(face).to_vec();
            inside.sort_by(|a, b| a.distance(point).total_cmp(&b.distance(point)));
            let own = matches!(item, SolidItem::Face(_)).then_some(point);
            maker(model?, solid, face, own.or(inside.first().copied())?)
        };
        let names = faces.into_iter().map(name).collect::<Option<_>>().unwrap_or_default();
        Self { view: view.into(), item, point, names }
    }

    /// It as `on` or as an item of `edges` takes it.
    pub fn field(&self) -> Option<Field> {
        match &self.names[..] {
            [] => None,
            [face] => Some(Field::Element(face.clone())),
            both => Some(Field::Table(both.iter().cloned().map(Field::Element).collect(), vec![])),
        }
    }

    pub fn caption(&self, model: Option<&Model>) -> String {
        let names = model.iter().flat_map(|model| self.names.iter().map(|it| model.datum_name(it)));
        match (&names.collect::<Vec<_>>()[..], self.item) {
            ([face], _) => face.clone(),
            ([first, second], _) => format!("edge of {first} and {second}"),
            (_, SolidItem::Face(face)) => format!("face {}", face + 1),
            (_, SolidItem::Edge(edge)) => format!("edge {}", edge + 1),
        }
    }
}

#[derive(Default)]
pub struct Picks {
    pub items: Vec<PickedItem>,
    /// Present if there are one or two.
    pub measurement: Option<Rc<Measurement>>,
}

impl Picks {
    pub fn new(items: Vec<PickedItem>, solid: &Arc<Brep>) -> Self {
        let subjects: Vec<_> = items.iter().map(|pick| pick.item.measurable(solid)).collect();
        let first = subjects.first().filter(|_| subjects.len() <= 2);
        let measurement = first.map(|first| Rc::new(Measurement::of(first, subjects.get(1))));
        Self { items, measurement }
    }

    /// The view in which all of them have names.
    pub fn view(&self) -> Option<&str> {
        let view = &self.items.first()?.view;
        self.items.iter().all(|pick| pick.view == *view && !pick.names.is_empty()).then_some(view)
    }

    /// The pick, if there is just one and it is a face with a name.
    pub fn face(&self) -> Option<(&Datum, Vec3)> {
        let [only] = &self.items[..] else { return None };
        let [datum] = &only.names[..] else { return None };
        Some((datum, only.point))
    }
}
