//! A solid's faces, loops and edges.

use std::sync::Arc;

use mlua::{Lua, Table};

use crate::brep::Brep;
use crate::feature::number;
use crate::geometry::{FaceId, Location, Surface, Vec3, tolerance};
use crate::script::api::model::ProductRef;
use crate::script::binding::arguments::{bounds, vector};
use crate::script::binding::{Api, Held, Object, list, shown_as};
use crate::script::runtime::errors::Result;
use crate::script::runtime::file_faces::FileFaces;
use crate::script::runtime::session::Shared;
use crate::script::table::{columns, counted};

/// How many indices fit in a cell of a printed table.
const SHOWN_INDICES: usize = 12;

/// A solid as Lua holds it.
#[derive(Clone)]
pub struct BrepRef(pub Arc<Brep>);

impl BrepRef {
    /// A product's solid as it is now.
    pub fn of(lua: &Lua, product: &ProductRef) -> Result<Self> {
        let state = product.0.state();
        let brep = Arc::new(Brep::new(state.boundary()?.shell.clone()));
        Shared::of(lua)?.note_file_faces(&brep, FileFaces::of(&state, None, Default::default()));
        Ok(Self(brep))
    }
}

/// A face of a solid, by its position in the shell.
#[derive(Clone)]
pub struct BrepFaceRef(pub Arc<Brep>, pub usize);

#[derive(Clone)]
pub struct BrepEdgeRef(pub Arc<Brep>, pub usize);

/// Faces of a solid as a Lua list.
pub(super) fn face_list(lua: &Lua, brep: &Arc<Brep>, ids: &[FaceId]) -> Result<Table> {
    faces(lua, brep, ids.iter().map(|face| face.0))
}

/// Faces of a solid as a table shows them.
pub(super) fn face_indices(faces: &[FaceId]) -> String {
    indices(&faces.iter().map(|face| face.0).collect::<Vec<_>>())
}

fn faces(lua: &Lua, brep: &Arc<Brep>, faces: impl IntoIterator<Item = usize>) -> Result<Table> {
    list(lua, faces.into_iter().map(|face| BrepFaceRef(brep.clone(), face)))
}

fn edges(lua: &Lua, brep: &Arc<Brep>, edges: impl IntoIterator<Item = usize>) -> Result<Table> {
    list(lua, edges.into_iter().map(|edge| BrepEdgeRef(brep.clone(), edge)))
}

/// Positions as Lua counts them, cut short where they would fill a line.
pub(super) fn indices(positions: &[usize]) -> String {
    let shown = positions.iter().take(SHOWN_INDICES).map(|position| (position + 1).to_string());
    shown
        .chain((positions.len() > SHOWN_INDICES).then(|| format!("... ({})", positions.len())))
        .collect::<Vec<_>>()
        .join(" ")
}

impl Object for BrepRef {
    const NAME: &'static str = "Brep";

    fn show(&self, _: &Lua) -> Result<String> {
        let shell = self.0.shell();
        Ok(format!(
            "a solid of {} and {}",
            counted(shell.faces.len(), "face"),
            counted(shell.edges.len(), "edge")
        ))
    }

    fn same(&self, other: &Self) -> bool {
        Arc::ptr_eq(self.0.shell(), other.0.shell())
    }
}

impl BrepFaceRef {
    fn surface(&self) -> &Surface {
        &self.0.faces()[self.1].surface
    }
}

impl Object for BrepFaceRef {
    const NAME: &'static str = "BrepFace";
    const HEADER: &'static [&'static str] = &["face", "surface", "bend", "area", "neighbours"];

    fn show(&self, _: &Lua) -> Result<String> {
        Ok(format!("face {} ({})", self.1 + 1, self.surface().kind().name()))
    }

    fn row(&self, _: &Lua) -> Result<Vec<String>> {
        let Self(brep, face) = self;
        Ok(vec![
            indices(&[*face]),
            self.surface().kind().name().into(),
            brep.bend(*face).name().into(),
            number(brep.area(*face)),
            indices(brep.neighbours(*face)),
        ])
    }

    fn same(&self, other: &Self) -> bool {
        Arc::ptr_eq(self.0.shell(), other.0.shell()) && self.1 == other.1
    }
}

impl BrepEdgeRef {
    fn edge(&self) -> &crate::geometry::Edge {
        &self.0.shell().edges[self.1]
    }

    fn angle(&self) -> f64 {
        180.0 - self.0.joint(self.1).turn.to_degrees()
    }
}

impl Object for BrepEdgeRef {
    const NAME: &'static str = "BrepEdge";
    const HEADER: &'static [&'static str] = &["edge", "curve", "convexity", "angle", "faces"];

    fn show(&self, _: &Lua) -> Result<String> {
        Ok(format!(
            "edge {} ({} {})",
            self.1 + 1,
            self.0.convexity(self.1).name(),
            self.edge().curve.kind()
        ))
    }

    fn row(&self, _: &Lua) -> Result<Vec<String>> {
        let Self(brep, edge) = self;
        let kind = self.edge().curve.kind();
        let faces: Vec<usize> = brep.faces_of(*edge).collect();
        Ok(vec![
            indices(&[*edge]),
            kind.into(),
            brep.convexity(*edge).name().into(),
            number(self.angle()),
            indices(&faces),
        ])
    }

    fn same(&self, other: &Self) -> bool {
        Arc::ptr_eq(self.0.shell(), other.0.shell()) && self.1 == other.1
    }
}

pub(super) fn install(api: &Api) -> Result<()> {
    install_solid(api)?;
    install_face(api)?;
    install_edge(api)
}

fn install_solid(api: &Api) -> Result<()> {
    let solid =
        api.object::<BrepRef>("The boundary of a solid. It does not follow later edits.", vec![])?;
    solid.method(
        "faces(): BrepFace[]",
        "Its faces, in the order of their indices.",
        |lua, BrepRef(brep), ()| faces(lua, &brep, 0..brep.faces().len()),
    )?;
    solid.method(
        "edges(): BrepEdge[]",
        "Its edges, in the order of their indices.",
        |lua, BrepRef(brep), ()| edges(lua, &brep, 0..brep.shell().edges.len()),
    )?;
    solid.method("connections(): integer[][][]", "The face connection table: for each face and each of its loops, the indices of the adjacent faces, anticlockwise round an outer loop.", |lua, BrepRef(brep), ()| connections(lua, &brep))?;
    solid.method(
        "merged(): Brep",
        "The same solid with neighbouring faces on one surface joined.",
        |lua, BrepRef(brep), ()| {
            let merged = Arc::new(brep.merged());
            let shared = Shared::of(lua)?;
            shared.note_file_faces(&merged, shared.file_faces_of(&brep));
            Ok(Held(BrepRef(merged)))
        },
    )?;
    solid.method(
        "locate(point: number[]): 'inside'|'outside'|'boundary'",
        "Where a point lies.",
        |_, BrepRef(brep), (point,): (Vec3,)| {
            Ok(match brep.locator().locate(point, tolerance::LENGTH) {
                Location::Inside => "inside",
                Location::Outside => "outside",
                _ => "boundary",
            })
        },
    )
}

fn connections(lua: &Lua, brep: &Brep) -> Result<Table> {
    let table = lua.create_table()?;
    let mut rows = Vec::new();
    for face in 0..brep.faces().len() {
        let mut loops = brep.connections(face);
        let text: Vec<_> = loops.iter().map(|faces| indices(faces)).collect();
        rows.push(vec![indices(&[face]), text.join(" | ")]);
        loops.iter_mut().flatten().for_each(|face| *face += 1);
        table.push(loops)?;
    }
    shown_as(lua, table, columns(&["face", "adjacent faces"], &rows))
}

fn install_face(api: &Api) -> Result<()> {
    let face = api.object::<BrepFaceRef>("A face of a solid's boundary.", vec![])?;
    face.property("index: integer", "Its place in `brep:faces()`.", |_, this| Ok(this.1 + 1));
    face.property(
        "surface: 'plane'|'cylinder'|'cone'|'sphere'|'torus'|'freeform'",
        "The kind of its surface.",
        |_, this| Ok(this.surface().kind().name()),
    );
    face.property(
        "bend: 'flat'|'hollow'|'bulging'",
        "`hollow` like the wall of a hole, `bulging` like a shaft, or `flat`.",
        |_, this| Ok(this.0.bend(this.1).name()),
    );
    face.property("area: number", "Its area.", |_, this| Ok(this.0.area(this.1)));
    face.property("centroid: number[]", "The centre of its area.", |_, this| {
        Ok(vector(this.0.face_mass(this.1).area_centroid()))
    });
    face.property(
        "bounds: Bounds",
        "A box round it; on a freeform face, a loose one.",
        |lua, this| bounds(lua, this.0.face_bounds(this.1)),
    );
    face.property(
        "origin?: number[]",
        "A point of a plane or of a cylinder's axis, a cone's apex, or a centre.",
        |_, this| Ok(this.surface().frame().map(|frame| vector(frame.origin))),
    );
    face.property("normal?: number[]", "A plane's outward normal.", |_, this| {
        Ok(matches!(this.surface(), Surface::Plane { .. })
            .then(|| vector(this.0.faces()[this.1].normal(Vec3::ZERO))))
    });
    face.property("axis?: number[]", "The axis of a cylinder, a cone or a torus.", |_, this| {
        let has_axis = !matches!(this.surface(), Surface::Plane { .. } | Surface::Sphere { .. });
        Ok(this.surface().frame().filter(|_| has_axis).map(|frame| vector(frame.z)))
    });
    face.property(
        "radius?: number",
        "The radius of a cylinder, a sphere or a torus's tube.",
        |_, this| {
            Ok(match *this.surface() {
                Surface::Cylinder { radius, .. }
                | Surface::Sphere { radius, .. }
                | Surface::Torus { minor: radius, .. } => Some(radius),
                _ => None,
            })
        },
    );
    face.method(
        "neighbours(): BrepFace[]",
        "The faces that share an edge with it.",
        |lua, BrepFaceRef(brep, face), ()| faces(lua, &brep, brep.neighbours(face).iter().copied()),
    )?;
    face.method(
        "cosurface(): BrepFace[]",
        "The faces that lie on the same surface with the same orientation, itself included.",
        |lua, BrepFaceRef(brep, face), ()| faces(lua, &brep, brep.cosurface(face).iter().copied()),
    )?;
    face.method(
        "edges(): BrepEdge[]",
        "Its edges, loop by loop.",
        |lua, BrepFaceRef(brep, face), ()| {
            edges(lua, &brep, brep.faces()[face].coedges().map(|c| c.edge))
        },
    )?;
    api.record(
        "BrepLoop",
        "A closed chain of a face's edges.",
        &[
            ("edges: BrepEdge[]", "Its edges in order, with the face on their left."),
            ("faces: BrepFace[]", "The adjacent faces, in the same order."),
            ("inner: boolean", "Whether it is a hole in the face."),
            (
                "convexity: 'convex'|'concave'|'smooth'|'mixed'",
                "The `sense` of its edges, or `mixed` if they differ.",
            ),
        ],
    );
    face.method("loops(): BrepLoop[]", "Its loops.", |lua, BrepFaceRef(brep, face), ()| {
        loops(lua, &brep, face)
    })
}

fn loops(lua: &Lua, brep: &Arc<Brep>, face: usize) -> Result<Table> {
    let all = lua.create_table()?;
    let mut rows = Vec::new();
    for (index, adjacent) in brep.connections(face).into_iter().enumerate() {
        let one = lua.create_table()?;
        let inner = brep.is_inner(face, index);
        let convexity = brep.loop_convexity(face, index).map_or("mixed", |sense| sense.name());
        rows.push(vec![
            if inner { "inner" } else { "outer" }.into(),
            convexity.into(),
            indices(&adjacent),
        ]);
        one.set(
            "edges",
            edges(lua, brep, brep.faces()[face].loops[index].iter().map(|c| c.edge))?,
        )?;
        one.set("faces", faces(lua, brep, adjacent)?)?;
        one.set("inner", inner)?;
        one.set("convexity", convexity)?;
        all.push(one)?;
    }
    shown_as(lua, all, columns(&["loop", "convexity", "adjacent faces"], &rows))
}

fn install_edge(api: &Api) -> Result<()> {
    let edge = api.object::<BrepEdgeRef>("An edge of a solid's boundary.", vec![])?;
    edge.property("index: integer", "Its place in `brep:edges()`.", |_, this| Ok(this.1 + 1));
    edge.property(
        "curve: 'line'|'circle'|'ellipse'|'spline'",
        "The kind of its curve.",
        |_, this| Ok(this.edge().curve.kind()),
    );
    edge.property("convexity: 'convex'|'concave'|'smooth'", "How its faces meet.", |_, this| {
        Ok(this.0.convexity(this.1).name())
    });
    edge.property(
        "sense: 'convex'|'concave'|'smooth'",
        "Like `convexity`, except that a smooth edge counts as concave beside a fillet and as \
         convex beside a round.",
        |_, this| Ok(this.0.joint(this.1).sense.name()),
    );
    edge.property(
        "angle: number",
        "The angle between its faces, through the material: 90 on a block, 270 inside a pocket.",
        |_, this| Ok(this.angle()),
    );
    edge.property("length: number", "Its length.", |_, this| Ok(this.edge().length()));
    edge.property("ends: number[][]", "Its first and last points.", |_, this| {
        Ok(this.edge().ends.map(|end| vector(this.0.shell().vertices[end].point)))
    });
    edge.method(
        "faces(): BrepFace[]",
        "The faces that meet at it.",
        |lua, BrepEdgeRef(brep, edge), ()| faces(lua, &brep, brep.faces_of(edge)),
    )
}
