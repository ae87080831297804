//! Flat vector art, and the files that it is written to.
//!
//! A [`Drawing`] is a list of items in pixels, with y downwards, painted in order. It knows nothing of
//! solids: a hidden edge is by now just a path with a dashed [`Pen`]. `svg` writes the items as they
//! are, while `raster` paints them and `png` encodes the pixels.

mod fonts;
mod png;
mod raster;
mod svg;
pub(super) mod text;

use std::collections::BTreeSet;
use std::io::Write;

use zeno::{Command, PathData, Transform};

use super::colour::Colour;
use crate::exchange::write_atomically;
use crate::geometry::Vec2;
use crate::interrupt::{self, Interrupted};

/// The most pixels that a PNG may have: a gigabyte while it is drawn.
const MOST_PIXELS: f64 = 32e6;

#[derive(Debug, thiserror::Error)]
pub enum PictureError {
    #[error("the name must end in .png or .svg, or in .dot for a graph")]
    Format,
    #[error("a PNG of {0} × {1} pixels is too large; lower the size or scale, or write an SVG")]
    TooLarge(f64, f64),
    #[error("{0}")]
    Io(#[from] std::io::Error),
    #[error("{0}")]
    Interrupted(#[from] Interrupted),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Path(pub Vec<Command>);

fn point(at: Vec2) -> zeno::Point {
    zeno::Point::new(at.x as f32, at.y as f32)
}

impl Path {
    pub fn polylines(lines: impl IntoIterator<Item = Vec<Vec2>>) -> Self {
        let command = |(i, at)| match i {
            0 => Command::MoveTo(point(at)),
            _ => Command::LineTo(point(at)),
        };
        Self(lines.into_iter().flat_map(|line| line.into_iter().enumerate().map(command)).collect())
    }

    pub fn polygons(loops: impl IntoIterator<Item = Vec<Vec2>>) -> Self {
        let closed = |mut corners: Vec<Vec2>| {
            if corners.first() == corners.last() {
                corners.pop();
            }
            Self::polylines([corners]).0.into_iter().chain([Command::Close])
        };
        Self(loops.into_iter().flat_map(closed).collect())
    }

    /// A rectangle with rounded corners.
    pub fn rectangle(low: Vec2, size: Vec2, radius: f64) -> Self {
        let high = low + size;
        let corners = [low, Vec2::new(high.x, low.y), high, Vec2::new(low.x, high.y)];
        if radius == 0.0 {
            return Self::polygons([corners.to_vec()]);
        }
        let mut commands = Vec::new();
        for (i, &corner) in corners.iter().enumerate() {
            let [back, on] = [3, 1].map(|k| (corners[(i + k) % 4] - corner).normalize() * radius);
            let start = point(corner + back);
            commands.push(if i == 0 { Command::MoveTo(start) } else { Command::LineTo(start) });
            let [a, b, end] = [back * 0.448, on * 0.448, on].map(|step| point(corner + step));
            commands.push(Command::CurveTo(a, b, end));
        }
        commands.push(Command::Close);
        Self(commands)
    }

    /// SVG path data, as far as it is well formed.
    pub fn parse(data: &str) -> Self {
        Self(data.commands().collect())
    }

    /// Scaled about the origin, then moved.
    pub fn placed(mut self, scale: f64, by: Vec2) -> Self {
        let to =
            Transform::scale(scale as f32, scale as f32).then_translate(by.x as f32, by.y as f32);
        self.0.iter_mut().for_each(|command| *command = command.transform(&to));
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Pen {
    pub colour: Colour,
    pub width: f64,
    /// The lengths of a dash and a gap.
    pub dashes: Option<[f64; 2]>,
}

impl Pen {
    pub fn solid(colour: Colour, width: f64) -> Self {
        Self { colour, width, dashes: None }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Item {
    /// Areas that do not overlap, drawn so that no seam shows between them.
    Mosaic { tiles: Vec<(Path, Colour)>, opacity: f64 },
    /// `class` says what it is, for style sheets.
    Shape { path: Path, fill: Option<Colour>, pen: Option<Pen>, class: &'static str },
    /// `at` is on the baseline: at the start, or in the middle if it is `centred`.
    Text { text: String, at: Vec2, size: f64, colour: Colour, centred: bool },
}

/// Items from back to front, in pixels from the top left corner.
#[derive(Clone, Debug, Default)]
pub struct Drawing {
    pub(super) size: Vec2,
    pub(super) items: Vec<Item>,
}

impl Drawing {
    pub(super) fn new(size: Vec2, background: Option<Colour>) -> Self {
        let paper = |colour| Item::Shape {
            path: Path::rectangle(Vec2::ZERO, size, 0.0),
            fill: Some(colour),
            pen: None,
            class: "background",
        };
        Self { size, items: background.map(paper).into_iter().collect() }
    }

    /// Adds another drawing, scaled and with its corner at `at`.
    pub(super) fn place(&mut self, other: Drawing, scale: f64, at: Vec2) {
        let scaled = |pen: Pen| Pen {
            width: pen.width * scale,
            dashes: pen.dashes.map(|dashes| dashes.map(|length| length * scale)),
            ..pen
        };
        self.items.extend(other.items.into_iter().map(|item| match item {
            Item::Mosaic { tiles, opacity } => {
                let tiles = tiles.into_iter().map(|tile| (tile.0.placed(scale, at), tile.1));
                Item::Mosaic { tiles: tiles.collect(), opacity }
            }
            Item::Shape { path, fill, pen, class } => {
                Item::Shape { path: path.placed(scale, at), fill, pen: pen.map(scaled), class }
            }
            Item::Text { text, at: own, size, colour, centred } => {
                Item::Text { text, at: own * scale + at, size: size * scale, colour, centred }
            }
        }));
    }

    /// The same picture larger or smaller, lines and text included.
    fn scaled(self, scale: f64) -> Self {
        let mut scaled = Self::new(self.size * scale, None);
        scaled.place(self, scale, Vec2::ZERO);
        scaled
    }

    /// The characters in its text that no font has.
    fn missing_characters(&self) -> BTreeSet<char> {
        let texts = self.items.iter().filter_map(|item| match item {
            Item::Text { text, .. } => Some(text.chars()),
            _ => None,
        });
        texts.flatten().filter(|&character| fonts::glyph(character).is_missing).collect()
    }

    /// The bytes of a file in the format that an extension, in lower case, names.
    fn encode(&self, extension: Option<&str>) -> Result<Vec<u8>, PictureError> {
        let size = self.size.round().max(Vec2::ONE);
        match extension {
            Some("svg") => Ok(svg::document(self).into_bytes()),
            Some("png")
                if size.element_product() > MOST_PIXELS || size.max_element() > 32_000.0 =>
            {
                Err(PictureError::TooLarge(size.x, size.y))
            }
            Some("png") => Ok(png::encode(&raster::Raster::of(self)?)?),
            _ => Err(PictureError::Format),
        }
    }
}

/// Writes what `draw` gives, magnified by `scale`, in the format that the extension names.
pub(super) fn write(
    path: &std::path::Path,
    scale: f64,
    draw: impl FnOnce() -> Result<Drawing, Interrupted> + Send + 'static,
) -> Result<(), PictureError> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    // An SVG keeps its text, and whatever shows it has its own fonts.
    let has_glyphs = extension == "png";
    let (bytes, missing) = interrupt::stoppable(move || {
        let drawing = draw()?.scaled(scale);
        Ok::<_, PictureError>((drawing.encode(extension.to_str())?, drawing.missing_characters()))
    })?;
    write_atomically(path, &bytes)?;
    if has_glyphs && !missing.is_empty() {
        let named = missing.iter().map(|&one| format!("{one} (U+{:04X})", u32::from(one)));
        // Nothing can be done about a closed standard error.
        _ = writeln!(
            std::io::stderr(),
            "warning: {}: no font has {}\n  install one that does, or write an SVG",
            path.display(),
            Vec::from_iter(named).join(", ")
        );
    }
    Ok(())
}
