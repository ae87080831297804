//! Draws edges and silhouettes: visible, hidden, or occluded by a selected feature.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::coincident::DrawnLines;
use super::occluders::Occluders;
use super::polygon::{length, span, straightened};
use super::projection::Projection;
use super::silhouette::silhouettes;
use crate::geometry::{Vec2, Vec3};
use crate::interrupt::{self, Interrupted};
use crate::picture::camera::{Camera, Technique};
use crate::picture::colour::{Colour, ink, mixed, palette, toned};
use crate::picture::drawing::{Item, Path, Pen};
use crate::picture::scene::{Scene, Set};

/// A run shorter than this many pixels is where a line merely touches what hides it.
const SHORTEST: f64 = 0.4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Visibility {
    Hidden,
    Visible,
    Omitted,
}

/// What decides how the lines of one set are seen.
#[derive(Clone, Copy)]
struct VisibilityTest<'a> {
    technique: Technique,
    projection: &'a Projection,
    hiding: &'a Occluders,
    occluding: Option<&'a Occluders>,
}

impl VisibilityTest<'_> {
    /// A segment in pieces, each with the share at which it ends.
    fn pieces(&self, ends: [Vec3; 2]) -> Vec<(Visibility, f64)> {
        let window = self.projection.window.iter();
        let shown = span(window.map(|half| ends.map(|end| half.at(end.truncate()))));
        let Some(shown) = shown else { return vec![(Visibility::Omitted, 1.0)] };
        let solid = self.technique == Technique::Wireframe;
        let hidden = if solid { Vec::new() } else { self.hiding.hidden(ends) };
        let occluded = self.occluding.map(|occluders| occluders.hidden(ends)).unwrap_or_default();
        let ranges = hidden.iter().chain(&occluded).chain([&shown, &[0.0, 1.0]]);
        let mut cuts: Vec<f64> = ranges.flatten().copied().collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        let piece = |cut: &[f64]| {
            let holds = |range: &[f64; 2]| range[0] <= cut[0] && cut[1] <= range[1];
            let sight = match hidden.iter().any(holds) {
                _ if !holds(&shown) || occluded.iter().any(holds) => Visibility::Omitted,
                true if self.technique == Technique::Dashed => Visibility::Hidden,
                true => Visibility::Omitted,
                false => Visibility::Visible,
            };
            (sight, cut[1])
        };
        cuts.windows(2).map(piece).collect()
    }

    /// A polyline in runs that are each seen in one way.
    fn runs(&self, points: &[Vec3]) -> Result<Vec<(Visibility, Vec<Vec2>)>, Interrupted> {
        let mut runs: Vec<(Visibility, Vec<Vec2>)> = Vec::new();
        for segment in points.windows(2) {
            interrupt::check()?;
            let ends = [0, 1].map(|end| self.projection.point(segment[end]));
            let mut from = ends[0].truncate();
            for (sight, share) in self.pieces(ends) {
                let to = ends[0].lerp(ends[1], share).truncate();
                match runs.last_mut().filter(|run| run.0 == sight) {
                    Some(run) => run.1.push(to),
                    None => runs.push((sight, vec![from, to])),
                }
                from = to;
            }
        }
        // A whole edge is kept however short, since a curve may consist of such edges.
        let least = if runs.len() > 1 { SHORTEST } else { SHORTEST / 100.0 };
        runs.retain(|run| length(&run.1) >= least);
        runs.dedup_by(|next, last| {
            let joins = next.0 == last.0;
            if joins {
                last.1.append(&mut next.1);
            }
            joins
        });
        runs.retain(|run| run.0 != Visibility::Omitted);
        Ok(runs)
    }
}

pub(super) struct Lines<'a> {
    pub scene: &'a Scene,
    pub camera: &'a Camera,
    pub projection: &'a Projection,
}

impl Lines<'_> {
    fn technique(&self, set: Set) -> Technique {
        self.camera.technique(set, self.scene.selection)
    }

    /// The colour of a line beside a face. Lines alone have to tell the features apart.
    fn colour(&self, set: Set, face: Colour) -> Colour {
        let dark = ink(None);
        let ink = ink(self.camera.background);
        match (set, self.technique(set).shades()) {
            (Set::Model, true) => dark,
            (Set::Model, false) if self.scene.selection => mixed(ink, face, 0.3),
            (Set::Model, false) => ink,
            (_, true) => mixed(face, dark, 0.68),
            (_, false) => mixed(face, ink, 0.2),
        }
    }

    fn pen(&self, sight: Visibility, set: Set, colour: Colour) -> Pen {
        let bold = set == Set::OnBoundary && !self.technique(set).shades();
        let width = if bold { 1.9 } else { 1.25 };
        if sight == Visibility::Visible {
            return Pen::solid(colour, width);
        }
        let paper = self.camera.background.unwrap_or(palette::PAPER);
        let faded = if set == Set::Model && !self.technique(set).shades() { 0.12 } else { 0.0 };
        Pen { colour: mixed(colour, paper, faded), width: width * 0.68, dashes: Some([5.0, 3.5]) }
    }

    /// The runs of a set's edges and silhouettes, each with the colour of a face beside it.
    fn runs(
        &self,
        set: Set,
        judge: VisibilityTest,
    ) -> Result<Vec<(Visibility, Colour, Vec<Vec2>)>, Interrupted> {
        let wires = self.scene.wires.iter().filter(|wire| wire.set == set);
        let mut lines: Vec<_> = wires.map(|wire| (wire.colour, wire.points.clone())).collect();
        for patch in self.scene.patches.iter().filter(|patch| patch.set == set) {
            let found = silhouettes(patch, self.projection, self.scene.chord);
            lines.extend(found.into_iter().map(|points| (patch.colour, points)));
        }
        let divide = interrupt::inherited(|(colour, points): (Colour, Vec<Vec3>)| {
            let runs = judge.runs(&points)?.into_iter();
            Ok(runs.map(|(sight, run)| (sight, colour, straightened(run))).collect())
        });
        let runs: Vec<Vec<_>> = lines.into_par_iter().map(divide).collect::<Result<_, _>>()?;
        Ok(runs.into_iter().flatten().collect())
    }

    /// Faint lines round shaded features that show through the model. Their own edges count as
    /// hidden, and dashes alone would leave them ragged.
    pub fn rims(&self, shaded: &Occluders) -> Result<Vec<Item>, Interrupted> {
        let technique = Technique::Visible;
        let projection = self.projection;
        let judge = VisibilityTest { technique, projection, hiding: shaded, occluding: None };
        let through = |&set: &Set| {
            !self.technique(Set::Model).shades() && self.technique(set) == Technique::ShadedDashed
        };
        let mut groups: BTreeMap<Colour, Vec<Vec<Vec2>>> = BTreeMap::new();
        for set in [Set::OffBoundary, Set::OnBoundary].into_iter().filter(through) {
            for (_, colour, run) in self.runs(set, judge)? {
                groups.entry(toned(colour, 0.66)).or_default().push(run);
            }
        }
        let item = |(colour, runs)| {
            let path = Path::polylines(distinct(runs));
            let pen = Some(Pen::solid(colour, 1.0));
            Item::Shape { path, fill: None, pen, class: "rim" }
        };
        Ok(groups.into_iter().map(item).collect())
    }

    /// The visible parts of the hatching.
    pub fn hatching(&self, hiding: &Occluders) -> Result<Vec<Item>, Interrupted> {
        let technique = Technique::Visible;
        let projection = self.projection;
        let judge = VisibilityTest { technique, projection, hiding, occluding: None };
        let mut groups: BTreeMap<Colour, Vec<Vec<Vec2>>> = BTreeMap::new();
        for line in &self.scene.hatching {
            let colour = match self.technique(line.set) {
                Technique::None => continue,
                technique if technique.shades() => toned(line.colour, 0.5),
                _ => self.colour(line.set, line.colour),
            };
            let runs = judge.runs(&line.points)?;
            groups.entry(colour).or_default().extend(runs.into_iter().map(|run| run.1));
        }
        let item = |(colour, runs)| Item::Shape {
            path: Path::polylines(runs),
            fill: None,
            pen: Some(Pen::solid(colour, 0.6)),
            class: "hatching",
        };
        Ok(groups.into_iter().map(item).collect())
    }

    /// The lines of some sets, the hidden ones first.
    pub fn draw(
        &self,
        sets: &[Set],
        hiding: &Occluders,
        occluding: Option<&Occluders>,
    ) -> Result<Vec<Item>, Interrupted> {
        let mut groups: BTreeMap<(Visibility, usize, Colour), Vec<Vec<Vec2>>> = BTreeMap::new();
        for (rank, &set) in sets.iter().enumerate() {
            let technique = self.technique(set).lines();
            if technique == Technique::None {
                continue;
            }
            let occluding = occluding.filter(|_| set == Set::Model);
            let judge =
                VisibilityTest { technique, projection: self.projection, hiding, occluding };
            for (sight, face, run) in self.runs(set, judge)? {
                groups.entry((sight, rank, self.colour(set, face))).or_default().push(run);
            }
        }
        // Dashes that fall on other dashes would fill their gaps. The later sets have first claim.
        let mut dashed = DrawnLines::default();
        for (&(sight, ..), runs) in groups.iter_mut().rev() {
            let all = std::mem::take(runs);
            *runs = if sight == Visibility::Hidden { dashed.add(all)? } else { distinct(all) };
        }
        groups.retain(|_, runs| !runs.is_empty());
        let item =
            |((sight, rank, colour), runs): ((Visibility, usize, Colour), Vec<Vec<Vec2>>)| {
                Item::Shape {
                    path: Path::polylines(runs),
                    fill: None,
                    pen: Some(self.pen(sight, sets[rank], colour)),
                    class: if sight == Visibility::Visible { "visible" } else { "hidden" },
                }
            };
        Ok(groups.into_iter().map(item).collect())
    }
}

/// Drops lines that repeat others, which would only make them darker and the file larger.
fn distinct(mut runs: Vec<Vec<Vec2>>) -> Vec<Vec<Vec2>> {
    let mut seen = rustc_hash::FxHashSet::default();
    runs.retain(|run| {
        let mut key: Vec<_> =
            run.iter().map(|at| (*at * 4.0).round().as_ivec2().to_array()).collect();
        key.sort_unstable();
        seen.insert(key)
    });
    runs
}
