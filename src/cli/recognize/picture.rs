//! `moonmill recognize --picture`: each solid from two sides, in the colours of what was found.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::cli::output::{Result, Stop};
use crate::feature::Refusal;
use crate::geometry::Vec3;
use crate::ordering::Orderable;
use crate::picture::{Camera, Look, Panel, Scene, Sheet, palette};
use crate::product::{State, View};

/// The size of a solid's panel, when it is one of a few and one of many.
const LARGE: [f64; 2] = [1400.0, 700.0];
const SMALL: [f64; 2] = [840.0, 460.0];
/// So many small panels fit in the largest PNG.
const MOST_FILES: usize = 80;

/// The scenes of the solids that the threads have recognised, each with its file and its index there.
#[derive(Default)]
pub struct SolidScenes(Mutex<Vec<(PathBuf, usize, Scene)>>);

impl SolidScenes {
    /// Refuses, before any work is done, a picture that could not be written.
    pub fn new(picture: &Path, files: &[PathBuf]) -> Result<Self> {
        let extension = picture.extension().unwrap_or_default().to_ascii_lowercase();
        if extension != "png" && extension != "svg" {
            return Err(Stop::Usage("the picture must end in .png or .svg".into()));
        }
        if files.len() > MOST_FILES {
            let count = files.len();
            return Err(Stop::Usage(format!(
                "one picture holds {MOST_FILES} files, and there are {count}\n  take a share with --shard"
            )));
        }
        Ok(Self::default())
    }

    pub fn add(
        &self,
        (file, solid): (&str, usize),
        state: &State,
        view: &View,
    ) -> std::result::Result<(), Refusal> {
        let scene = Scene::of_view(state, view, &Look::default())?;
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push((file.into(), solid, scene));
        Ok(())
    }

    /// Draws the solids in the order of `files`.
    pub fn write(self, files: &[PathBuf], path: &Path) -> Result {
        let mut scenes = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        if scenes.is_empty() {
            return Err(format!("there is no solid to draw in {}", path.display()).into());
        }
        scenes.order_by_key(|(own, solid, _)| (files.iter().position(|file| file == own), *solid));
        let columns = (scenes.len() / 2).isqrt().max(1);
        let size = if columns == 1 { LARGE } else { SMALL };
        let with_several = Vec::from_iter(scenes.iter().filter(|s| s.1 > 0).map(|s| s.0.clone()));
        let panel = |(file, solid, scene): (PathBuf, usize, Scene)| {
            let mut title = file.file_name().unwrap_or_default().to_string_lossy().into_owned();
            if with_several.contains(&file) {
                title += &format!(", solid {}", solid + 1);
            }
            let usual = Camera::default();
            let from = scene.best_viewpoint(usual.from, usual.up, Vec3::ZERO);
            Panel::BothSides(scene, Camera { from, size, title: Some(title), ..usual })
        };
        let panels = scenes.into_iter().map(panel).collect();
        let sheet = Sheet { panels, columns, title: None, background: Some(palette::PAPER) };
        Ok(sheet.write(path, 1.0).map_err(|e| format!("cannot write {}: {e}", path.display()))?)
    }
}
