//! `moonmill render`.

use std::path::PathBuf;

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
    /// The camera's settings in Lua, such as 'from = "top", select = "pocket"'
    #[arg(long, value_name = "SETTINGS", default_value = "", hide_default_value = true)]
    camera: String,
}

impl Render {
    pub fn run(&self, setup: &Setup) -> Result {
        let extension = self.output.extension().unwrap_or_default().to_ascii_lowercase();
        let dot = extension == "dot" && self.graph && self.views.len() < 2;
        if !(extension == "png" || extension == "svg" || dot) {
            let message = "the picture must end in .png or .svg, or in .dot for one graph";
            return Err(Stop::Usage(message.into()));
        }
        let session = setup.quiet_session()?;
        let camera = setup
            .limited(|| session.camera(&self.camera))
            .map_err(|error| Stop::Usage(error.to_string()))?;
        // A script may define the views that are asked for.
        let subject = setup.limited(|| session.subject(&self.file))?;
        let views = self.views.iter().map(|view| setup.view(&session, view));
        let shot =
            Shot { subject, views: views.collect::<Result<_>>()?, graph: self.graph, camera };
        Ok(setup.limited(|| session.render(shot, &self.output))?)
    }
}
