//! Measures lines of text, and turns them into outlines.

use super::Path;
use super::fonts::glyph;
use crate::geometry::Vec2;

pub fn width(text: &str, size: f64) -> f64 {
    text.chars().map(|character| glyph(character).advance).sum::<f64>() * size
}

/// The text, or as much of it as fits in `room` with an ellipsis.
pub fn shortened(text: &str, size: f64, room: f64) -> String {
    if width(text, size) <= room {
        return text.into();
    }
    let mut left = room - width("…", size);
    let fitting = text.chars().take_while(|&character| {
        left -= glyph(character).advance * size;
        left >= 0.0
    });
    fitting.chain(['…']).collect()
}

/// The outlines of a text whose baseline starts at `at`.
pub(super) fn outline(text: &str, size: f64, mut at: Vec2) -> Path {
    let mut path = Path::default();
    for glyph in text.chars().map(glyph) {
        path.0.extend(glyph.outline.placed(size, at).0);
        at.x += glyph.advance * size;
    }
    path
}
