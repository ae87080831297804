//! Scenes of products and their views.

use super::classify::{boundary_face, cell_face, has_intersection};
use super::{LegendEntry, Look, Scene, Set};
use crate::cells::{Comparison, Complex, Layers, Overlay};
use crate::feature::{Feature, Model, Refusal, number};
use crate::geometry::{Bounds, Shell, Vec3};
use crate::picture::colour::palette;
use crate::product::{Influence, State, View};
use crate::recognition::explain;

/// Square to the hatching of unexplained faces. No likely face is square to it.
const ASKEW: Vec3 = Vec3::new(0.6, 0.48, 0.64);

/// The entries for features of one class: their names, if someone chose a few, or else their count.
fn entries(view: &View, look: &Look, features: &[&Feature]) -> Vec<LegendEntry> {
    let set = if look.selected.is_some() { Set::OnBoundary } else { Set::Model };
    let mut colours = Vec::new();
    for colour in features.iter().map(|feature| look.colour(feature)) {
        colours.extend((!colours.contains(&colour)).then_some(colour));
    }
    let class = &features[0].class.name;
    let count = features.len();
    let numbered = features.iter().all(|feature| feature.name.starts_with(&format!("{class}_")));
    if count > 3 || (count > 1 && numbered) {
        let text = format!("{} × {count}", view.spec.label(class));
        return vec![LegendEntry { set, colour: colours.remove(0), more_colours: colours, text }];
    }
    let entry = |colour| {
        let own = features.iter().filter(|feature| look.colour(feature) == colour);
        let text = Vec::from_iter(own.map(|feature| &*feature.name)).join(", ");
        LegendEntry { set, colour, more_colours: Vec::new(), text }
    };
    colours.into_iter().map(entry).collect()
}

fn legend(view: &View, look: &Look) -> Vec<LegendEntry> {
    let is_coloured = |feature: &Feature| match look.selected {
        _ if look.blames(feature) || !look.shows(Some(feature.id)) => false,
        Some(_) => look.selects(feature.id),
        None => look.model_colour.is_none(),
    };
    let alike = |a: &Feature, b: &Feature| {
        a.class.name == b.class.name && look.given_colour(a) == look.given_colour(b)
    };
    let mut groups: Vec<Vec<&Feature>> = Vec::new();
    for feature in view.model.features().filter(|feature| is_coloured(feature)) {
        match groups.iter_mut().find(|group| alike(group[0], feature)) {
            Some(group) => group.push(feature),
            None => groups.push(vec![feature]),
        }
    }
    groups.iter().flat_map(|group| entries(view, look, group)).collect()
}

impl Scene {
    /// A solid of which no features are known.
    pub fn of_solid(shell: &Shell, look: &Look) -> Result<Self, Refusal> {
        let mut scene = Self::sized(shell.bounds(), look.fineness);
        scene.add_shell(shell, Set::Model, look.model_colour.unwrap_or(palette::PLAIN))?;
        Ok(scene)
    }

    /// The solid that a model's own features make, such as a preview's. It has no legend.
    pub fn of_model(model: &Model, look: &Look) -> Result<Self, Refusal> {
        Self::of_cells(&[model.layers()], model, &look.for_model(model))
    }

    /// The last of `layers` is the solid, and the first the model's.
    fn of_cells(layers: &[&Layers], model: &Model, look: &Look) -> Result<Self, Refusal> {
        let overlay = Overlay::new(layers, None)?;
        let shell = &overlay.complex.shell;
        let faces: Vec<_> = (0..shell.faces.len())
            .filter_map(|face| cell_face((&overlay, layers.len() - 1), model, look, face))
            .collect();
        let mut scene = Self::sized(shell.bounds(), look.fineness);
        scene.add(shell, &faces)?;
        scene.selection = look.selected.is_some();
        if has_intersection(&overlay, look) {
            scene.key(Set::OnBoundary, look.intersection_colour, "intersection");
        }
        Ok(scene)
    }

    /// The product's own faces, each given whole to one feature or to none.
    fn of_faces(state: &State, view: &View, look: &Look) -> Result<Self, Refusal> {
        let model = &view.model;
        let explanation = explain(state.material(), model, view.consistent)?;
        let features = explanation.faces.iter().map(|id| Some(&**model.get((*id)?)?));
        let faces: Vec<_> =
            features.enumerate().map(|(face, by)| boundary_face(look, face, by, false)).collect();
        let shell = &explanation.boundary.shell;
        let mut scene = Self::sized(shell.bounds(), look.fineness);
        scene.add(shell, &faces)?;
        Ok(scene)
    }

    /// The product in terms of a view's features, which need not explain all of it.
    pub fn of_view(state: &State, view: &View, look: &Look) -> Result<Self, Refusal> {
        let model = &view.model;
        let look = &look.for_model(model);
        // Whole faces need no cells, so they can be shown even where the kernel finds none.
        let by_faces = |_| Self::of_faces(state, view, look);
        let mut scene = match (view.consistent, &look.selected) {
            (true, None) => Self::of_model(model, look).or_else(by_faces)?,
            (true, Some(_)) => Self::of_model(model, look)?,
            (false, None) => Self::of_faces(state, view, look)?,
            (false, Some(_)) => Self::of_cells(&[model.layers(), state.material()], model, look)?,
        };
        scene.legend.splice(0..0, legend(view, look));
        let bounds = scene.bounds();
        let unexplained = scene.patches.iter().filter(|patch| {
            patch.tag.feature.is_none() && patch.colour == palette::UNEXPLAINED && look.shows(None)
        });
        let lines = Vec::from_iter(unexplained.map(|face| face.hatching(ASKEW, bounds)));
        if !lines.is_empty() {
            scene.hatching = lines.concat();
            scene.key(Set::Model, palette::UNEXPLAINED, "unexplained");
        }
        look.violations.iter().for_each(|violation| scene.complain(violation));
        Ok(scene)
    }

    /// Marks the cells of a [`Comparison`], which `names` call those of its first and second side.
    fn mark(&mut self, regions: &[Complex], names: [&str; 2]) -> Result<(), Refusal> {
        if self.patches.is_empty() {
            let all = regions.iter().fold(Bounds::EMPTY, |all, r| all.union(r.shell.bounds()));
            self.chord = Self::sized(all, Look::default().fineness).chord;
        }
        let sides = [(Comparison::FIRST, palette::ADDED), (Comparison::SECOND, palette::REMOVED)];
        for ((label, colour), name) in sides.into_iter().zip(names) {
            let mut volume = 0.0;
            for complex in regions {
                let inside = |cell: usize| complex.cells[cell].label == label;
                let cells = (0..complex.cells.len()).filter(|&cell| inside(cell));
                volume += cells.map(|cell| complex.volume(cell)).sum::<f64>();
                self.add_shell(&complex.boundary(inside).0, Set::Marked, colour)?;
            }
            if volume > 0.0 {
                self.key(
                    Set::Marked,
                    colour,
                    format!("{name}: {} mm³", number((volume * 1e2).round() / 1e2)),
                );
            }
        }
        Ok(())
    }

    /// Marks the cells on which a view's model and the product disagree.
    pub fn mark_inconsistent(&mut self, state: &State, model: &Model) -> Result<(), Refusal> {
        let cells = Comparison::new(state.material(), model.layers(), None).differences()?;
        self.mark(&[cells], ["only in the product", "only in the view"])
    }

    pub fn mark_influence(&mut self, influence: &Influence) -> Result<(), Refusal> {
        self.mark(&influence.regions, ["added", "removed"])
    }
}
