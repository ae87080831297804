//! Confusion matrices as SVG. A cell's shade is its share of the row; its number counts faces.

use std::path::Path;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::ViewScores;
use super::report::UNEXPLAINED;
use crate::cli::Result;
use crate::exchange::write_atomically;

/// In pixels: a cell's side, the room for the title, and a letter's width.
const CELL: i32 = 34;
const TOP: i32 = 44;
const LETTER: i32 = 7;

const RIGHT: RGBColor = RGBColor(0x1f, 0x5f, 0xa8);
const WRONG: RGBColor = RGBColor(0xc8, 0x3c, 0x28);

/// The room for the names of the classes, and the size of the whole.
fn layout(trial: &ViewScores) -> (i32, (i32, i32)) {
    let names = trial.score.classes.keys().map(|name| name.chars().count());
    let margin = names.fold(UNEXPLAINED.len(), usize::max) as i32 * LETTER + 16;
    let side = trial.score.classes.len() as i32 * CELL;
    (margin, ((margin + side + 2 * CELL).max(560), TOP + side + margin))
}

fn draw(area: &DrawingArea<SVGBackend, Shift>, trial: &ViewScores) -> Result {
    let classes = &trial.score.classes;
    let margin = layout(trial).0;
    let font = |size: u32| TextStyle::from(("sans-serif", size).into_font());
    let [ending, centred] =
        [HPos::Right, HPos::Center].map(|h| font(14).pos(Pos::new(h, VPos::Center)));
    let title = format!("{}: faces by label (rows) and by class found (columns)", trial.view);
    area.draw_text(&title, &font(18), (12, 14))?;
    let found = || (0..).zip(classes.keys().map(Some).chain([None]));
    for (column, name) in found() {
        let at = (margin + column * CELL + CELL / 2, TOP + classes.len() as i32 * CELL + 6);
        let name = name.map_or(UNEXPLAINED, String::as_str);
        area.draw_text(name, &ending.transform(FontTransform::Rotate270), at)?;
    }
    for (row, (name, class)) in (0..).zip(classes) {
        let y = TOP + row * CELL;
        area.draw_text(name, &ending, (margin - 6, y + CELL / 2))?;
        for (column, given) in found() {
            let x = margin + column * CELL;
            let corners = [(x, y), (x + CELL, y + CELL)];
            area.draw(&Rectangle::new(corners, RGBColor(0xe0, 0xe0, 0xe0)))?;
            let Some(count) = trial.score.confusion.get(&(name.clone(), given.cloned())) else {
                continue;
            };
            let share = *count as f64 / class.faces.labelled as f64;
            let colour = if given == Some(name) { RIGHT } else { WRONG };
            area.draw(&Rectangle::new(corners, colour.mix(0.15 + 0.85 * share).filled()))?;
            let ink = centred.color(if share > 0.5 { &WHITE } else { &BLACK });
            area.draw_text(&count.to_string(), &ink, (x + CELL / 2, y + CELL / 2))?;
        }
    }
    Ok(())
}

/// One matrix for each view, from left to right.
pub fn write(path: &Path, trials: &[ViewScores]) -> Result {
    let sizes = trials.iter().map(|trial| layout(trial).1);
    let (width, height) = sizes.fold((0, 0), |all, one| (all.0.max(one.0), all.1.max(one.1)));
    let mut svg = String::new();
    {
        let size = (width as u32 * trials.len() as u32, height as u32);
        let whole = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        whole.fill(&WHITE)?;
        let areas = whole.split_evenly((1, trials.len()));
        areas.iter().zip(trials).try_for_each(|(area, trial)| draw(area, trial))?;
        whole.present()?;
    }
    let written = write_atomically(path, svg.as_bytes());
    Ok(written.map_err(|error| format!("cannot write {}: {error}", path.display()))?)
}
