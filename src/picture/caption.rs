//! The title above a picture and the legend below it.

use super::colour::{Colour, ink, palette, toned};
use super::drawing::{Drawing, Item, Path, Pen, text};
use super::scene::LegendEntry;
use crate::geometry::Vec2;

/// Round the title and the legend, in pixels.
const MARGIN: f64 = 14.0;
const TITLE_SIZE: f64 = 17.0;
pub(super) const TITLE_HEIGHT: f64 = 34.0;
const KEY_SIZE: f64 = 14.0;
const ROW: f64 = 22.0;
const SWATCH: f64 = 13.0;
/// From the start of a swatch to its text, and from the end of the text to the next swatch.
const INDENT: f64 = 19.0;

pub(super) fn title(drawing: &mut Drawing, title: &str, background: Option<Colour>) {
    drawing.items.push(Item::Text {
        text: text::shortened(title, TITLE_SIZE, drawing.size.x - MARGIN),
        at: Vec2::new(drawing.size.x / 2.0, TITLE_HEIGHT - 8.0),
        size: TITLE_SIZE,
        colour: ink(background),
        centred: true,
    });
}

/// Keys in centred rows.
pub(super) struct Legend {
    rows: Vec<Vec<LegendEntry>>,
}

fn width(keys: &[LegendEntry]) -> f64 {
    let own = |key: &LegendEntry| text::width(&key.text, KEY_SIZE) + indent(key) + INDENT;
    keys.iter().map(own).sum::<f64>() - INDENT
}

/// From the start of a key's swatches to its text.
fn indent(key: &LegendEntry) -> f64 {
    INDENT + key.more_colours.len() as f64 * SWATCH
}

fn swatch(drawing: &mut Drawing, corner: Vec2, colour: Colour) {
    let pen = Some(Pen::solid(toned(colour, 0.55), 1.0));
    let path = Path::rectangle(corner, Vec2::splat(SWATCH), 2.0);
    drawing.items.push(Item::Shape { path, fill: Some(colour), pen, class: "key" });
    if colour == palette::UNEXPLAINED {
        let stripes = [[0.0, 0.5], [0.0, 1.0], [0.5, 1.0]].map(|[a, b]| {
            vec![corner + Vec2::new(a, b) * SWATCH, corner + Vec2::new(b, a) * SWATCH]
        });
        let path = Path::polylines(stripes);
        drawing.items.push(Item::Shape { path, fill: None, pen, class: "key" });
    }
}

impl Legend {
    /// It takes a third of a picture at most, and counts the keys that are left over.
    pub fn new<'a>(keys: impl Iterator<Item = &'a LegendEntry>, size: Vec2) -> Self {
        let room = size.x - 2.0 * MARGIN;
        let mut rows = Vec::<Vec<LegendEntry>>::new();
        for key in keys {
            let text = text::shortened(&key.text, KEY_SIZE, room - indent(key));
            let key = LegendEntry { text, ..key.clone() };
            let needed = INDENT + width(std::slice::from_ref(&key));
            match rows.last_mut().filter(|row| width(row) + needed <= room) {
                Some(row) => row.push(key),
                None => rows.push(vec![key]),
            }
        }
        let most = (size.y / 3.0 / ROW) as usize;
        if rows.len() > most {
            let rest = rows.split_off(most.saturating_sub(1)).concat();
            let more = LegendEntry { text: format!("and {} more", rest.len()), ..rest[0].clone() };
            rows.extend((most > 0).then(|| vec![more]));
        }
        Self { rows }
    }

    pub fn height(&self) -> f64 {
        if self.rows.is_empty() { 0.0 } else { self.rows.len() as f64 * ROW + MARGIN }
    }

    pub fn draw(&self, drawing: &mut Drawing, top: f64, background: Option<Colour>) {
        for (number, row) in self.rows.iter().enumerate() {
            let mut at = Vec2::new(
                (drawing.size.x - width(row)) / 2.0,
                top + MARGIN / 2.0 + number as f64 * ROW,
            );
            for key in row {
                for (place, &colour) in
                    [&key.colour].into_iter().chain(&key.more_colours).enumerate()
                {
                    swatch(drawing, at.round() + 0.5 + Vec2::X * place as f64 * SWATCH, colour);
                }
                drawing.items.push(Item::Text {
                    text: key.text.clone(),
                    at: at + Vec2::new(indent(key), SWATCH - 1.0),
                    size: KEY_SIZE,
                    colour: ink(background),
                    centred: false,
                });
                at.x += INDENT + width(std::slice::from_ref(key));
            }
        }
    }
}
