//! Teaching by example.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use mlua::{Lua, Table, Value};

use super::boundary::{BrepFaceRef, BrepRef, face_indices, face_list};
use super::shapes::{AnalysisRef, ShapeRef};
use super::volumes::VolumeRef;
use crate::analysis::{Description, Dimension, ExampleLibrary, ExampleMatch, ShapeId, ShapeKind};
use crate::exchange::{text, write_atomically};
use crate::feature::number;
use crate::script::api::model::ProductRef;
use crate::script::binding::arguments::{Settings, Take, describe, named};
use crate::script::binding::{Api, Held, Object, shown_as};
use crate::script::runtime::entry::Access;
use crate::script::runtime::errors::{Failure, Result};
use crate::script::table::{columns, counted};

/// The similarity, in percent, that `find` asks for unless told otherwise.
const ACCEPTANCE: f64 = 80.0;

const TEACHING: &[(&str, &str)] = &[
    (
        "params?: table<string, number|BrepFace|BrepFace[]>",
        "Names for its dimensions, each given by its value in the example, a round face, or two faces.",
    ),
    ("compound?: boolean", "Whether the example includes all that stands on the shape."),
];

#[derive(Clone, Default)]
struct ExamplesRef(Rc<RefCell<ExampleLibrary>>);

impl Object for ExamplesRef {
    const NAME: &'static str = "Examples";

    fn show(&self, _: &Lua) -> Result<String> {
        let library = self.0.borrow();
        let names: Vec<_> = library.names().collect();
        Ok(format!(
            "{}{}{}",
            counted(names.len(), "example"),
            if names.is_empty() { "" } else { ": " },
            names.join(", ")
        ))
    }

    fn same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

/// What can be taught or compared.
enum ShapeOrVolume {
    Shape(ShapeRef),
    Volume(VolumeRef),
}

impl Take for ShapeOrVolume {
    fn wanted() -> String {
        "a ShapeFeature or a FeatureVolume".into()
    }

    fn take(value: &Value) -> Option<Self> {
        ShapeRef::take(value).map(Self::Shape).or_else(|| VolumeRef::take(value).map(Self::Volume))
    }
}

impl ShapeOrVolume {
    fn describe(&self, compound: bool) -> (AnalysisRef, Description) {
        match self {
            Self::Shape(ShapeRef(analysis, shape)) => {
                (AnalysisRef(analysis.clone()), Description::of_shape(analysis, *shape, compound))
            }
            Self::Volume(VolumeRef(analysis, volume)) => {
                let kind =
                    if volume.positive { ShapeKind::Convexity } else { ShapeKind::Concavity };
                (
                    AnalysisRef(analysis.clone()),
                    Description::of_faces(analysis, kind, &volume.faces),
                )
            }
        }
    }
}

fn analysis_of(lua: &Lua, value: &Value) -> Result<AnalysisRef> {
    if let Some(product) = ProductRef::take(value) {
        return Ok(AnalysisRef::of(&BrepRef::of(lua, &product)?));
    }
    let analysis =
        AnalysisRef::take(value).or_else(|| Some(AnalysisRef::of(&BrepRef::take(value)?)));
    analysis.ok_or_else(|| {
        Failure::wrong(
            format!("find cannot search {}", describe(value)),
            "give a Product, a Brep or an Analysis",
        )
    })
}

fn dimension(analysis: &AnalysisRef, name: &str, value: &Value) -> Result<Dimension> {
    if let Some(value) = f64::take(value) {
        return Ok(Dimension::Value(value));
    }
    let faces = BrepFaceRef::take(value).map(|face| vec![face]).or_else(|| Vec::take(value));
    let faces = faces.ok_or_else(|| {
        Failure::wrong(
            format!("params.{name} cannot be {}", describe(value)),
            "give its value in the example, a round face, or two faces",
        )
    })?;
    faces.iter().map(|face| analysis.position(face)).collect::<Result<_>>().map(Dimension::Faces)
}

fn acceptance(options: &Settings, default: f64) -> Result<f64> {
    match options.get("acceptance")?.unwrap_or(default) {
        level @ 0.0..=100.0 => Ok(level),
        level => Err(Failure::wrong(
            format!("the acceptance level cannot be {}", number(level)),
            "give a percentage from 0 to 100",
        )),
    }
}

fn matches(
    lua: &Lua,
    analysis: &AnalysisRef,
    found: impl Iterator<Item = (Option<ShapeId>, ExampleMatch)>,
) -> Result<Table> {
    let all = lua.create_table()?;
    let mut rows = Vec::new();
    for (shape, found) in found {
        let params: Vec<_> = found
            .params
            .iter()
            .map(|(name, value)| format!("{name} = {}", number(*value)))
            .collect();
        rows.push(vec![
            found.name.clone(),
            format!("{:.0}%", found.similarity),
            params.join(", "),
            face_indices(&found.faces),
        ]);
        let one = lua.create_table_from([("name", found.name)])?;
        one.set("similarity", found.similarity)?;
        one.set("params", lua.create_table_from(found.params)?)?;
        one.set("faces", face_list(lua, analysis.0.brep(), &found.faces)?)?;
        one.set("shape", shape.map(|shape| Held(ShapeRef(analysis.0.clone(), shape))))?;
        all.push(one)?;
    }
    shown_as(lua, all, columns(&["example", "similarity", "parameters", "faces"], &rows))
}

fn load(path: &Path) -> Result<ExampleLibrary> {
    let failed = |error: &dyn std::fmt::Display| {
        Failure::new(format!("cannot read {}: {error}", path.display()))
    };
    ExampleLibrary::from_json(&text::read(path).map_err(|error| failed(&error))?)
        .map_err(|error| failed(&error))
}

pub(super) fn install(api: &Api) -> Result<()> {
    api.function_with(
        Access::FilesIfGiven,
        "examples(path?: string): Examples",
        "Creates an empty library of taught examples, or loads a saved one.",
        |_, (path,): (Option<PathBuf>,)| {
            Ok(Held(ExamplesRef(Rc::new(
                path.map_or_else(|| Ok(ExampleLibrary::default()), |path| load(&path))?.into(),
            ))))
        },
    )?;
    let examples =
        api.object::<ExamplesRef>("A library of features that were taught by example.", vec![])?;
    api.record("Teaching", "How an example is taught.", TEACHING);
    api.record(
        "Match",
        "A shape that is like an example.",
        &[
            ("name: string", "The example's name."),
            ("similarity: number", "In percent."),
            (
                "params: table<string, number>",
                "Those of the example's parameters that the shape has too.",
            ),
            ("faces: BrepFace[]", "The faces that matched."),
            ("shape?: ShapeFeature", "The shape that matched, unless a volume was compared."),
        ],
    );
    examples.method(
        "teach(name: string, shape: ShapeFeature|FeatureVolume, options?: Teaching)",
        "Adds an example. Several may share a name.",
        |_, this, (name, subject, options): (String, ShapeOrVolume, Option<Table>)| {
            let options = Settings::of(options, "teach", TEACHING)?;
            let (analysis, description) =
                subject.describe(options.get("compound")?.unwrap_or(false));
            let mut params = Vec::new();
            for (name, value) in
                options.get::<Table>("params")?.as_ref().map(named).transpose()?.unwrap_or_default()
            {
                params.push((name.clone(), dimension(&analysis, &name, &value)?));
            }
            this.0.borrow_mut().teach(&name, description, &params).map_err(|error| {
                Failure::wrong(
                    format!("cannot teach {name}: {error}"),
                    "shape:relations() lists its dimensions",
                )
            })
        },
    )?;
    examples.method("find(solid: Product|Brep|Analysis, options?: { acceptance?: number }): Match[]", "The shapes that are like an example, the most alike first. The acceptance level is 80% by default.", |lua, this, (solid, options): (Value, Option<Table>)| {
        let level = acceptance(&Settings::new(options, "find", &["acceptance"])?, ACCEPTANCE)?;
        let analysis = analysis_of(lua, &solid)?;
        let found = this.0.borrow().find_in(&analysis.0, level);
        matches(lua, &analysis, found.into_iter().map(|(shape, found)| (Some(shape), found)))
    })?;
    examples.method("compare(shape: ShapeFeature|FeatureVolume, options?: { acceptance?: number, compound?: boolean }): Match[]", "How like each example of its kind a shape is, the most alike first.", |lua, this, (subject, options): (ShapeOrVolume, Option<Table>)| {
        let options = Settings::new(options, "compare", &["acceptance", "compound"])?;
        let (analysis, description) = subject.describe(options.get("compound")?.unwrap_or(false));
        let shape = if let ShapeOrVolume::Shape(shape) = subject { Some(shape.1) } else { None };
        let found = this.0.borrow().compare(&description, acceptance(&options, 0.0)?);
        matches(lua, &analysis, found.into_iter().map(|found| (shape, found)))
    })?;
    examples.method(
        "names(): string[]",
        "The examples' names, in the order of teaching.",
        |_, this, ()| Ok(this.0.borrow().names().map(String::from).collect::<Vec<_>>()),
    )?;
    examples.method_with(
        Access::Files,
        "save(path: string)",
        "Writes the library as JSON, which `mm.examples` reads.",
        |_, this, (path,): (PathBuf,)| {
            let written = write_atomically(&path, this.0.borrow().to_json().as_bytes());
            written
                .map_err(|error| Failure::new(format!("cannot write {}: {error}", path.display())))
        },
    )
}
