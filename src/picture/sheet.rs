//! Several cameras in one picture.

use std::path::Path;

use super::camera::Camera;
use super::caption::{Legend, TITLE_HEIGHT, title};
use super::colour::Colour;
use super::drawing::{self, Drawing, PictureError};
use super::geometry;
use super::graph::{Graph, GraphCamera};
use super::scene::{Scene, Set};
use crate::geometry::Vec2;
use crate::interrupt::{self, Interrupted};

/// A camera with what it looks at.
pub enum Panel {
    Geometry(Scene, Camera),
    /// What the camera sees, beside the same with the model turned over.
    BothSides(Scene, Camera),
    Graph(Graph, GraphCamera),
}

impl Panel {
    fn legend(&self) -> Option<Legend> {
        let (Self::Geometry(scene, camera) | Self::BothSides(scene, camera)) = self else {
            return None;
        };
        let coloured = camera.technique(Set::Model, scene.selection).shades();
        let keys = scene.legend.iter().filter(|key| coloured || key.set != Set::Model);
        camera.legend.then(|| Legend::new(keys, camera.size.into()))
    }

    /// Draws it with at least `foot` left for the legend.
    fn draw_above(&self, foot: f64) -> Result<Drawing, Interrupted> {
        interrupt::check()?;
        let (scene, camera) = match self {
            Self::Geometry(scene, camera) | Self::BothSides(scene, camera) => (scene, camera),
            Self::Graph(graph, camera) => return Ok(graph.draw(camera)),
        };
        let size = Vec2::from(camera.size);
        let legend = self.legend();
        let mut drawing = Drawing::new(size, camera.background);
        let head = if camera.title.is_some() { TITLE_HEIGHT } else { 0.0 };
        let foot = legend.as_ref().map_or(0.0, |legend| legend.height().max(foot));
        let mut window = [Vec2::Y * head, size - Vec2::Y * foot];
        if let Self::BothSides(..) = self {
            let back = Camera { from: -camera.from, up: -camera.up, ..camera.clone() };
            geometry::draw(scene, &back, [Vec2::new(size.x / 2.0, head), window[1]], &mut drawing)?;
            window[1].x = size.x / 2.0;
        }
        geometry::draw(scene, camera, window, &mut drawing)?;
        camera.title.iter().for_each(|text| title(&mut drawing, text, camera.background));
        legend
            .iter()
            .for_each(|legend| legend.draw(&mut drawing, size.y - foot, camera.background));
        Ok(drawing)
    }

    /// Draws it as PNG or SVG, by the path's extension. Errors do not name the file.
    pub fn write(self, path: &Path, scale: f64) -> Result<(), PictureError> {
        drawing::write(path, scale, move || self.draw_above(0.0))
    }
}

/// Panels in rows.
pub struct Sheet {
    pub panels: Vec<Panel>,
    pub columns: usize,
    pub title: Option<String>,
    pub background: Option<Colour>,
}

impl Sheet {
    /// Draws it as PNG or SVG, by the path's extension. Errors do not name the file.
    pub fn write(self, path: &Path, scale: f64) -> Result<(), PictureError> {
        drawing::write(path, scale, move || self.draw())
    }

    fn draw(&self) -> Result<Drawing, Interrupted> {
        // Equal room for the legends gives one solid the same scale in every panel of a row.
        let row = |panels: &[Panel]| -> Result<Vec<Drawing>, Interrupted> {
            let feet = panels.iter().filter_map(Panel::legend).map(|legend| legend.height());
            let foot = feet.fold(0.0, f64::max);
            panels.iter().map(|panel| panel.draw_above(foot)).collect()
        };
        let rows: Vec<_> =
            self.panels.chunks(self.columns.max(1)).map(row).collect::<Result<_, _>>()?;
        let widest = |column: usize| {
            rows.iter().filter_map(|row| row.get(column)).map(|d| d.size.x).fold(0.0, f64::max)
        };
        let widths: Vec<f64> = (0..rows.first().map_or(0, Vec::len)).map(widest).collect();
        let height = |row: &Vec<Drawing>| row.iter().map(|d| d.size.y).fold(0.0, f64::max);
        let mut top = if self.title.is_some() { TITLE_HEIGHT } else { 0.0 };
        let size = Vec2::new(widths.iter().sum(), top + rows.iter().map(height).sum::<f64>());
        let mut sheet = Drawing::new(size, self.background);
        self.title.iter().for_each(|text| title(&mut sheet, text, self.background));
        for row in rows {
            let mut left = 0.0;
            let height = height(&row);
            for (drawing, width) in row.into_iter().zip(&widths) {
                let at = Vec2::new(left + (width - drawing.size.x) / 2.0, top);
                sheet.place(drawing, 1.0, at.round());
                left += width;
            }
            top += height;
        }
        Ok(sheet)
    }
}
