//! 3MF: an archive with one XML model, in millimetres, with a colour for each triangle.
//!
//! A slicer lays out each item of the build on its own. So an assembly is a single item, whose
//! object is made of components.

use std::fmt::Write;

use super::MeshedBodies;
use crate::exchange::step::{StepContent, StepNode};
use crate::exchange::{ExportError, compression, escape};
use crate::geometry::Frame;
use crate::interrupt::{self, Interrupted};

const TYPES: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>
"#;

const RELATIONSHIPS: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>
"#;

const OPENING: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">
<metadata name="Application">moonmill</metadata>
"#;

/// The colour of a face that has none of its own.
const GREY: [u8; 3] = [200; 3];

/// The number of the palette among the resources. The objects follow it.
const PALETTE: usize = 1;

pub fn three_mf(scene: &MeshedBodies) -> Result<Vec<u8>, ExportError> {
    let model = model(scene)?;
    Ok(compression::zip(&[
        ("[Content_Types].xml", TYPES),
        ("_rels/.rels", RELATIONSHIPS),
        ("3D/3dmodel.model", &model),
    ])?)
}

fn model(scene: &MeshedBodies) -> Result<String, ExportError> {
    let mut xml = String::from(OPENING);
    _ = writeln!(xml, "<metadata name=\"Title\">{}</metadata>", escape::xml(&scene.root.name));
    let styles = scene.bodies.iter().flat_map(|body| &body.styles);
    let mut palette: Vec<[u8; 3]> = styles.filter_map(|style| style.colour).chain([GREY]).collect();
    palette.sort_unstable();
    palette.dedup();
    _ = writeln!(xml, "<resources>\n<basematerials id=\"{PALETTE}\">");
    for [red, green, blue] in &palette {
        let colour = format!("#{red:02X}{green:02X}{blue:02X}");
        _ = writeln!(xml, "<base name=\"{colour}\" displaycolor=\"{colour}\"/>");
    }
    xml += "</basematerials>\n";
    let mut objects = Objects { scene, palette, xml, written: Vec::new() };
    let root = objects.object(scene.root)?.ok_or(ExportError::Empty)?;
    let item = reference("item", root, &scene.root.placement);
    Ok(objects.xml + "</resources>\n<build>\n" + &item + "</build>\n</model>\n")
}

/// An element that places an object.
fn reference(tag: &str, object: usize, frame: &Frame) -> String {
    let rows =
        [frame.x, frame.y, frame.z, frame.origin].map(|v| format!("{} {} {}", v.x, v.y, v.z));
    format!("<{tag} objectid=\"{object}\" transform=\"{}\"/>\n", rows.join(" "))
}

struct Objects<'a> {
    scene: &'a MeshedBodies<'a>,
    /// In rising order.
    palette: Vec<[u8; 3]>,
    xml: String,
    /// The first occurrence of each object, in the order of their numbers.
    written: Vec<&'a StepNode>,
}

impl<'a> Objects<'a> {
    /// The number of a node's object, which its other occurrences share. An object is written
    /// after those that it refers to, as the format demands; an assembly of nothing has none.
    fn object(&mut self, node: &'a StepNode) -> Result<Option<usize>, Interrupted> {
        interrupt::check()?;
        if let Some(known) = self.written.iter().position(|other| other.is_same_product(node)) {
            return Ok(Some(PALETTE + 1 + known));
        }
        let mut components = String::new();
        if let StepContent::Children(children) = &node.content {
            for child in children {
                if let Some(object) = self.object(child)? {
                    components += &reference("component", object, &child.placement);
                }
            }
            if components.is_empty() {
                return Ok(None);
            }
        }
        self.written.push(node);
        let id = PALETTE + self.written.len();
        let name = escape::xml(&node.name);
        _ = write!(self.xml, r#"<object id="{id}" name="{name}" type="model""#);
        if let StepContent::Solid(body) = node.content {
            _ = writeln!(self.xml, r#" pid="{PALETTE}" pindex="0">"#);
            self.mesh(body)?;
        } else {
            _ = writeln!(self.xml, ">\n<components>\n{components}</components>");
        }
        self.xml += "</object>\n";
        Ok(Some(id))
    }

    fn mesh(&mut self, body: usize) -> Result<(), Interrupted> {
        let mesh = &self.scene.meshes[&body];
        let xml = &mut self.xml;
        *xml += "<mesh>\n<vertices>\n";
        for point in &mesh.points {
            interrupt::check()?;
            _ = writeln!(xml, r#"<vertex x="{}" y="{}" z="{}"/>"#, point.x, point.y, point.z);
        }
        *xml += "</vertices>\n<triangles>\n";
        for triangle in &mesh.triangles {
            interrupt::check()?;
            let style = self.scene.bodies[body].styles.get(triangle.face);
            let colour = style.and_then(|style| style.colour).unwrap_or(GREY);
            let colour = self.palette.partition_point(|&other| other < colour);
            let [a, b, c] = triangle.corners;
            _ = writeln!(
                xml,
                r#"<triangle v1="{a}" v2="{b}" v3="{c}" pid="{PALETTE}" p1="{colour}"/>"#
            );
        }
        *xml += "</triangles>\n</mesh>\n";
        Ok(())
    }
}
