//! Text in the embedded font, so that a picture is the same on every machine.

use std::sync::LazyLock;

use skrifa::charmap::Charmap;
use skrifa::instance::{LocationRef, Size};
use skrifa::metrics::GlyphMetrics;
use skrifa::outline::{DrawSettings, OutlineGlyphCollection, OutlinePen};
use skrifa::{FontRef, GlyphId, MetadataProvider};
use zeno::{Command, Point};

use super::Path;
use crate::geometry::Vec2;

/// The tables of the font that are needed, in the font's own units.
struct Font {
    charmap: Charmap<'static>,
    metrics: GlyphMetrics<'static>,
    outlines: OutlineGlyphCollection<'static>,
    units_per_em: f64,
}

static FONT: LazyLock<Option<Font>> = LazyLock::new(|| {
    let font = FontRef::new(notosans::REGULAR_TTF).ok()?;
    Some(Font {
        charmap: font.charmap(),
        metrics: font.glyph_metrics(Size::unscaled(), LocationRef::default()),
        outlines: font.outline_glyphs(),
        units_per_em: font.metrics(Size::unscaled(), LocationRef::default()).units_per_em.into(),
    })
});

/// Each character's glyph and advance, in units of the font's size.
fn glyphs(text: &str) -> impl Iterator<Item = (GlyphId, f64)> {
    FONT.iter().flat_map(move |font| {
        text.chars().map(move |character| {
            let glyph = font.charmap.map(character).unwrap_or(GlyphId::NOTDEF);
            let advance = font.metrics.advance_width(glyph).unwrap_or_default();
            (glyph, f64::from(advance) / font.units_per_em)
        })
    })
}

pub fn width(text: &str, size: f64) -> f64 {
    glyphs(text).map(|glyph| glyph.1).sum::<f64>() * size
}

/// The text, or as much of it as fits in `room` with an ellipsis.
pub fn shortened(text: &str, size: f64, room: f64) -> String {
    if width(text, size) <= room {
        return text.into();
    }
    let mut left = room - width("…", size);
    let fitting = text.chars().zip(glyphs(text)).take_while(|(_, glyph)| {
        left -= glyph.1 * size;
        left >= 0.0
    });
    fitting.map(|pair| pair.0).chain(['…']).collect()
}

/// Collects outlines, turning y downwards.
struct GlyphPen(Vec<Command>);

impl OutlinePen for GlyphPen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.push(Command::MoveTo(Point::new(x, -y)));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.push(Command::LineTo(Point::new(x, -y)));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.push(Command::QuadTo(Point::new(x1, -y1), Point::new(x, -y)));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.push(Command::CurveTo(Point::new(x1, -y1), Point::new(x2, -y2), Point::new(x, -y)));
    }

    fn close(&mut self) {
        self.0.push(Command::Close);
    }
}

/// The outlines of a text whose baseline starts at `at`.
pub(super) fn outline(text: &str, size: f64, mut at: Vec2) -> Path {
    let mut path = Path::default();
    let Some(font) = &*FONT else { return path };
    for (glyph, advance) in glyphs(text) {
        let mut pen = GlyphPen(Vec::new());
        if let Some(outline) = font.outlines.get(glyph) {
            let settings = DrawSettings::unhinted(Size::unscaled(), LocationRef::default());
            // A glyph that cannot be drawn leaves a gap.
            _ = outline.draw(settings, &mut pen);
        }
        path.0.extend(Path(pen.0).placed(size / font.units_per_em, at).0);
        at.x += advance * size;
    }
    path
}
