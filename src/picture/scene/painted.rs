//! Scenes of solids whose faces have been given their colours one by one.

use super::meshing::Shown;
use super::{Look, Scene, Set, Tag};
use crate::feature::Refusal;
use crate::geometry::{Bounds, Shell};
use crate::picture::colour::Colour;

#[derive(Clone)]
pub struct FacePaint {
    pub colour: Colour,
    /// What the legend says that the colour means.
    pub legend: Option<String>,
    /// Whether it can be seen through the faces in front of it.
    pub shows_through: bool,
}

impl FacePaint {
    pub fn plain(colour: Colour) -> Self {
        Self { colour, legend: None, shows_through: false }
    }
}

impl Scene {
    /// Solids, each with a paint for every face.
    pub fn of_painted(solids: &[(&Shell, Vec<FacePaint>)], look: &Look) -> Result<Self, Refusal> {
        let bounds = solids.iter().fold(Bounds::EMPTY, |all, solid| all.union(solid.0.bounds()));
        let mut scene = Self { assembled: solids.len() > 1, ..Self::sized(bounds, look.fineness) };
        for (shell, paints) in solids {
            let mut faces = Vec::new();
            for (face, paint) in paints.iter().enumerate() {
                let set = if paint.shows_through { Set::Marked } else { Set::Model };
                faces.push(Shown {
                    face,
                    turned: false,
                    set,
                    colour: paint.colour,
                    tag: Tag::default(),
                });
                if let Some(text) = &paint.legend {
                    scene.key(set, paint.colour, text);
                }
            }
            scene.add(shell, &faces)?;
        }
        Ok(scene)
    }
}
