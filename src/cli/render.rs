//! `moonmill render`.

use std::path::PathBuf;

use serde_json::{Map, Value, json};

use super::output::{Result, Stop};
use super::setup::Setup;
use crate::script::api::pictures::Shot;

#[derive(clap::Args)]
pub struct Render {
    /// A Lua script, a saved product or assembly, or a STEP file
    file: PathBuf,
    /// The picture to write: .png or .svg, or .dot for a graph
    #[arg(short, long, value_name = "PICTURE")]
    output: PathBuf,
    /// The view to open and draw, by name or Lua file; several stand side by side
    #[arg(long = "view", value_name = "NAME")]
    views: Vec<String>,
    /// Draw the graph, not the geometry
    #[arg(long)]
    graph: bool,
    /// Cut the model square to an axis: through its middle, as `y`, or at a place, as `y=30`
    #[arg(long, value_name = "AXIS[=AT]", value_parser = section, conflicts_with = "graph")]
    section: Option<(String, Option<f64>)>,
    /// Leave out a feature, a class or a component; may be repeated
    #[arg(long, value_name = "NAME", conflicts_with = "graph")]
    hide: Vec<String>,
    /// Draw only this feature, class or component; may be repeated
    #[arg(long, value_name = "NAME", conflicts_with = "graph")]
    isolate: Vec<String>,
    /// Draw in perspective
    #[arg(long, conflicts_with = "graph")]
    perspective: bool,
    /// The camera's settings in Lua, such as 'from = "top", select = "pocket"'
    #[arg(long, value_name = "SETTINGS", default_value = "", hide_default_value = true)]
    camera: String,
}

fn section(text: &str) -> std::result::Result<(String, Option<f64>), &'static str> {
    let wrong = "give x, y or z, and perhaps a place, as in y=30";
    let (axis, place) = text.split_once('=').map_or((text, None), |(axis, at)| (axis, Some(at)));
    let number = |text: &str| text.trim().parse().ok().filter(|at: &f64| at.is_finite());
    let place = place.map(|place| number(place).ok_or(wrong)).transpose()?;
    let axis = axis.trim();
    if ["x", "y", "z"].contains(&axis) { Ok((axis.into(), place)) } else { Err(wrong) }
}

impl Render {
    /// The settings that flags stand for.
    fn flags(&self) -> Map<String, Value> {
        let names = |names: &[String]| (!names.is_empty()).then(|| json!(names));
        let plane =
            |(axis, at): &(String, Option<f64>)| at.map_or(json!(axis), |at| json!({axis: at}));
        let flags = [
            ("section", self.section.as_ref().map(plane)),
            ("hide", names(&self.hide)),
            ("isolate", names(&self.isolate)),
            ("perspective", self.perspective.then_some(json!(true))),
        ];
        flags.into_iter().filter_map(|(key, value)| Some((key.into(), value?))).collect()
    }

    pub fn run(&self, setup: &Setup) -> Result {
        let extension = self.output.extension().unwrap_or_default().to_ascii_lowercase();
        let dot = extension == "dot" && self.graph && self.views.len() < 2;
        if !(extension == "png" || extension == "svg" || dot) {
            let message = "the picture must end in .png or .svg, or in .dot for one graph";
            return Err(Stop::Usage(message.into()));
        }
        let session = setup.quiet_session()?;
        let camera = setup
            .limited(|| session.camera(&self.camera, &self.flags()))
            .map_err(|error| Stop::Usage(error.to_string()))?;
        // A script may define the views that are asked for.
        let subject = setup.limited(|| session.subject(&self.file))?;
        let views = self.views.iter().map(|view| setup.view(&session, view));
        let shot =
            Shot { subject, views: views.collect::<Result<_>>()?, graph: self.graph, camera };
        Ok(setup.limited(|| session.render(shot, &self.output))?)
    }
}
