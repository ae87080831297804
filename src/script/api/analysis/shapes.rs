//! The shape features of a solid: morphology, topology and relations.

use std::rc::Rc;

use mlua::{Lua, Table};

use super::boundary::{BrepFaceRef, BrepRef, face_indices, face_list, indices};
use crate::analysis::{Analysis, Description, FaceRelation, ShapeFeature, ShapeId, ShapeKind};
use crate::feature::number;
use crate::geometry::FaceId;
use crate::script::binding::arguments::{Settings, choose};
use crate::script::binding::{Api, Held, Object, list, rows, shown_as};
use crate::script::runtime::errors::{Failure, Result};
use crate::script::table::columns;

#[derive(Clone)]
pub(super) struct AnalysisRef(pub Rc<Analysis>);

#[derive(Clone)]
pub(super) struct ShapeRef(pub Rc<Analysis>, pub ShapeId);

impl AnalysisRef {
    pub fn of(solid: &BrepRef) -> Self {
        Self(Rc::new(Analysis::new(solid.0.clone())))
    }

    /// A face's position, if it is a face of the analysed solid.
    pub(super) fn position(&self, face: &BrepFaceRef) -> Result<FaceId> {
        if BrepRef(face.0.clone()).same(&BrepRef(self.0.brep().clone())) {
            return Ok(FaceId(face.1));
        }
        Err(Failure::unknown(
            format!("face {} belongs to another solid", face.1 + 1),
            "take faces from analysis.brep or from shape:faces()",
        ))
    }
}

fn shapes(
    lua: &Lua,
    analysis: &Rc<Analysis>,
    shapes: impl IntoIterator<Item = ShapeId>,
) -> Result<Table> {
    list(lua, shapes.into_iter().map(|shape| ShapeRef(analysis.clone(), shape)))
}

fn shape_indices(shapes: &[ShapeId]) -> String {
    indices(&shapes.iter().map(|shape| shape.0).collect::<Vec<_>>())
}

impl Object for AnalysisRef {
    const NAME: &'static str = "Analysis";

    fn show(&self, lua: &Lua) -> Result<String> {
        rows(lua, self.0.shapes().map(|shape| ShapeRef(self.0.clone(), shape)))
    }

    fn same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl ShapeRef {
    fn shape(&self) -> &ShapeFeature {
        self.0.shape(self.1)
    }
}

impl Object for ShapeRef {
    const NAME: &'static str = "ShapeFeature";
    const HEADER: &'static [&'static str] = &["shape", "equivalence", "parent", "degree", "faces"];

    fn show(&self, _: &Lua) -> Result<String> {
        Ok(format!("shape {} ({})", self.1.0 + 1, self.0.equivalence(self.1)))
    }

    fn row(&self, _: &Lua) -> Result<Vec<String>> {
        let Self(analysis, shape) = self;
        Ok(vec![
            shape_indices(&[*shape]),
            analysis.equivalence(*shape).to_string(),
            shape_indices(self.shape().parent.as_slice()),
            analysis.interactions(*shape).len().to_string(),
            face_indices(&analysis.faces(*shape)),
        ])
    }

    fn same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0) && self.1 == other.1
    }
}

pub(super) fn install(api: &Api) -> Result<()> {
    api.on::<BrepRef>()?.method(
        "analyse(): Analysis",
        "Its main shape, concavities and convexities.",
        |_, this, ()| Ok(Held(AnalysisRef::of(&this))),
    )?;
    let analysis =
        api.object::<AnalysisRef>("A solid's shape features, found without any class.", vec![])?;
    analysis.property("brep: Brep", "The solid that was analysed.", |_, this| {
        Ok(Held(BrepRef(this.0.brep().clone())))
    });
    analysis.method(
        "shapes(kind?: 'main'|'concavity'|'convexity'): ShapeFeature[]",
        "Its shape features, parents before children.",
        |lua, AnalysisRef(analysis), (kind,): (Option<String>,)| {
            let kinds = [ShapeKind::Main, ShapeKind::Concavity, ShapeKind::Convexity]
                .map(|kind| (kind.name(), kind));
            let kind = kind.map(|word| choose(&word, "the kind", &kinds)).transpose()?;
            let is_wanted = |&id: &ShapeId| kind.is_none_or(|kind| kind == analysis.shape(id).kind);
            shapes(lua, &analysis, analysis.shapes().filter(is_wanted))
        },
    )?;
    analysis.method(
        "shape_of(face: BrepFace): ShapeFeature",
        "The outermost shape feature that holds a face.",
        |_, this, (face,): (BrepFaceRef,)| {
            Ok(Held(ShapeRef(this.0.clone(), this.0.shape_of(this.position(&face)?))))
        },
    )?;
    analysis.method(
        "equivalence_classes(): ShapeFeature[][]",
        "Its shape features, grouped by equivalence.",
        |lua, AnalysisRef(analysis), ()| {
            let classes = analysis.equivalence_classes();
            let rows: Vec<_> = classes
                .iter()
                .map(|class| vec![analysis.equivalence(class[0]).to_string(), shape_indices(class)])
                .collect();
            let lists = classes
                .into_iter()
                .map(|class| shapes(lua, &analysis, class))
                .collect::<Result<Vec<_>>>()?;
            shown_as(
                lua,
                lua.create_sequence_from(lists)?,
                columns(&["equivalence", "shapes"], &rows),
            )
        },
    )?;
    install_shape(api)
}

fn install_shape(api: &Api) -> Result<()> {
    let shape = api.object::<ShapeRef>("A main shape, a concavity or a convexity.", vec![])?;
    shape.property("index: integer", "Its place in `analysis:shapes()`.", |_, this| {
        Ok(this.1.0 + 1)
    });
    shape.property("kind: 'main'|'concavity'|'convexity'", "What it is.", |_, this| {
        Ok(this.shape().kind.name())
    });
    shape.property(
        "strong: boolean",
        "True if it has no shape of the opposite kind within it.",
        |_, this| Ok(this.shape().strong),
    );
    shape.property(
        "parent?: ShapeFeature",
        "The shape on which it stands, or within which it was found.",
        |_, this| Ok(this.shape().parent.map(|parent| Held(ShapeRef(this.0.clone(), parent)))),
    );
    shape.property(
        "within: boolean",
        "True if it was found inside a weak shape, whose faces it shares.",
        |_, this| Ok(this.shape().within),
    );
    shape.property(
        "equivalence: string",
        "Its equivalence class: strength, kind, and the connection faces along each boundary.",
        |_, this| Ok(this.0.equivalence(this.1).to_string()),
    );
    shape.property(
        "degree: integer",
        "Its interaction degree; at 0 it has one interpretation.",
        |_, this| Ok(this.0.interactions(this.1).len()),
    );
    shape.method("faces(): BrepFace[]", "Its faces.", |lua, ShapeRef(analysis, shape), ()| {
        face_list(lua, analysis.brep(), &analysis.faces(shape))
    })?;
    shape.method(
        "connection_faces(): BrepFace[]",
        "The faces of other shapes that border it, apart from those in its inner loops.",
        |lua, ShapeRef(analysis, shape), ()| {
            face_list(lua, analysis.brep(), &analysis.connection_faces(shape))
        },
    )?;
    shape.method(
        "children(): ShapeFeature[]",
        "The shapes within it and those that stand on it.",
        |lua, this, ()| shapes(lua, &this.0, this.shape().children.iter().copied()),
    )?;
    shape.method(
        "interactions(): ShapeFeature[]",
        "The shapes with which it interacts.",
        |lua, ShapeRef(analysis, shape), ()| shapes(lua, &analysis, analysis.interactions(shape)),
    )?;
    api.record(
        "Relation",
        "How two faces lie to each other. A round face takes part as its axis.",
        &[
            (
                "kind: 'parallel'|'perpendicular'|'incident'|'coplanar'|'coaxial'",
                "Incident faces meet at an angle other than 90°.",
            ),
            (
                "scope: 'internal'|'internal_external'|'external_external'",
                "Whether both, one or neither of the faces is the shape's own.",
            ),
            ("faces: BrepFace[]", "The two faces."),
            (
                "value?: number",
                "The distance between parallel faces, or the angle between incident ones.",
            ),
        ],
    );
    shape.method(
        "relations(options?: { all?: boolean }): Relation[]",
        "A minimal set of relations among its faces and connection faces, or all of them.",
        |lua, ShapeRef(analysis, shape), (options,): (Option<Table>,)| {
            let all = Settings::new(options, "relations", &["all"])?.get("all")?.unwrap_or(false);
            let description = Description::of_shape(&analysis, shape, false);
            relations(
                lua,
                &analysis,
                if all { description.relations() } else { description.minimal_relations() },
            )
        },
    )
}

fn relations(lua: &Lua, analysis: &Analysis, relations: Vec<FaceRelation>) -> Result<Table> {
    let all = lua.create_table()?;
    let mut rows = Vec::new();
    for relation in relations {
        let kind = relation.kind.name();
        let scope = relation.scope.name();
        let one = lua.create_table_from([("kind", kind), ("scope", scope)])?;
        one.set(
            "faces",
            relation.faces.map(|face| Held(BrepFaceRef(analysis.brep().clone(), face.0))),
        )?;
        one.set("value", relation.value)?;
        all.push(one)?;
        rows.push(vec![
            face_indices(&relation.faces),
            kind.into(),
            scope.into(),
            relation.value.map(number).unwrap_or_default(),
        ]);
    }
    shown_as(lua, all, columns(&["faces", "relation", "scope", "value"], &rows))
}
