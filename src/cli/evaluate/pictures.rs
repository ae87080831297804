//! Draws a part with the faces marked that a view got wrong.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use crate::cli::output::Result;
use crate::exchange::step;
use crate::picture::{Camera, FacePaint, Look, Panel, Scene, Sheet, palette};

/// For each wrong face, by its entity number, what it was labelled and what it was taken for.
pub type Mistakes = BTreeMap<u64, String>;

/// A line of the legend names no more faces than this.
const NAMED_FACES: usize = 6;

/// The colour and the line of the legend for each kind of mistake.
fn paints(mistakes: &Mistakes) -> HashMap<u64, FacePaint> {
    let mut kinds = BTreeMap::<&str, Vec<u64>>::new();
    mistakes.iter().for_each(|(&face, kind)| kinds.entry(kind).or_default().push(face));
    let mut paints = HashMap::new();
    for ((kind, faces), colour) in kinds.into_iter().zip(palette::MISTAKES.into_iter().cycle()) {
        let named = Vec::from_iter(faces.iter().take(NAMED_FACES).map(|face| format!("#{face}")));
        let more = if faces.len() > NAMED_FACES { " and more" } else { "" };
        let legend = Some(format!("{kind}: {}{more}", named.join(" ")));
        let paint = FacePaint { colour, legend, shows_through: true };
        paints.extend(faces.iter().map(|&face| (face, paint.clone())));
    }
    paints
}

/// Draws the part from two opposite sides.
pub fn draw(part: &Path, mistakes: &Mistakes, title: String, path: &Path) -> Result {
    let file =
        step::read(part).map_err(|error| format!("cannot read {}: {error}", part.display()))?;
    let paints = paints(mistakes);
    let paint = |id| paints.get(id).cloned().unwrap_or(FacePaint::plain(palette::PLAIN));
    let placed = file.root.placed_solids();
    let shells =
        Vec::from_iter(placed.iter().map(|(solid, frame)| file.solids[*solid].shell.moved(frame)));
    let all_paints =
        placed.iter().map(|(solid, _)| file.solids[*solid].face_ids.iter().map(paint).collect());
    let painted = Vec::from_iter(shells.iter().zip(all_paints));
    let front = Camera { size: [640.0, 600.0], ..Camera::default() };
    let back = Camera { from: -front.from, legend: false, ..front.clone() };
    let scene = Scene::of_painted(&painted, &Look::default())?;
    let panels = vec![Panel::Geometry(scene.clone(), front), Panel::Geometry(scene, back)];
    let sheet = Sheet { panels, columns: 2, title: Some(title), background: Some(palette::PAPER) };
    sheet
        .write(path, 1.0)
        .map_err(|error| format!("cannot write {}: {error}", path.display()).into())
}
