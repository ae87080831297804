//! Finds a glyph for a character: in the embedded font, or else in one of the system's.
//!
//! The system's fonts are read only when a character needs them, so a picture with Latin, Greek or
//! Cyrillic text is the same on every machine.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, PoisonError};

use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::{FontRef, GlyphId, MetadataProvider};
use zeno::{Command, Point};

use crate::geometry::Vec2;

/// Folders of fonts are searched to this depth, which also ends a circle of links.
const DEEPEST_FOLDER: usize = 6;

/// In units of the font's size, with y downwards.
#[derive(Clone, Default)]
pub(super) struct Glyph {
    pub outline: super::Path,
    pub advance: f64,
    /// Whether it is the box that stands for a character that no font has.
    pub is_missing: bool,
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

fn read_glyph(font: &FontRef, id: GlyphId) -> Option<Glyph> {
    let place = LocationRef::default();
    let units_per_em = f64::from(font.metrics(Size::unscaled(), place).units_per_em.max(1));
    let mut pen = GlyphPen(Vec::new());
    let settings = DrawSettings::unhinted(Size::unscaled(), place);
    font.outline_glyphs().get(id)?.draw(settings, &mut pen).ok()?;
    let advance = font.glyph_metrics(Size::unscaled(), place).advance_width(id)?;
    Some(Glyph {
        outline: super::Path(pen.0).placed(1.0 / units_per_em, Vec2::ZERO),
        advance: f64::from(advance) / units_per_em,
        is_missing: id == GlyphId::NOTDEF,
    })
}

/// A character's glyph from a font file, which may be a collection.
fn glyph_in(file: &[u8], character: char) -> Option<Glyph> {
    FontRef::fonts(file).flatten().find_map(|font| {
        let glyph = read_glyph(&font, font.charmap().map(character)?)?;
        // A font of coloured bitmaps has only blank outlines.
        let is_drawn = !glyph.outline.is_empty() || character.is_whitespace();
        (is_drawn && !glyph.is_missing).then_some(glyph)
    })
}

/// Where Linux, macOS and Windows keep fonts, the user's own first.
fn font_folders() -> Vec<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
    let within = |name, folder| Some(Path::new(&variable(name)?).join(folder));
    let shared = variable("XDG_DATA_DIRS").unwrap_or("/usr/local/share:/usr/share".into());
    let own = [
        within("XDG_DATA_HOME", "fonts").or(within("HOME", ".local/share/fonts")),
        within("HOME", ".fonts"),
        within("HOME", "Library/Fonts"),
        within("LOCALAPPDATA", "Microsoft/Windows/Fonts"),
        within("WINDIR", "Fonts"),
    ];
    let shared = std::env::split_paths(&shared).map(|folder| folder.join("fonts"));
    let apple = ["/Library/Fonts", "/System/Library/Fonts"].map(PathBuf::from);
    own.into_iter().flatten().chain(shared).chain(apple).collect()
}

fn add_font_files(folder: &Path, depth: usize, files: &mut Vec<PathBuf>) {
    for path in std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
    {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        if path.is_dir() && depth < DEEPEST_FOLDER {
            add_font_files(&path, depth + 1, files);
        } else if path.is_file() && ["ttf", "otf", "ttc", "otc"].iter().any(|e| extension == *e) {
            files.push(path);
        }
    }
}

/// The system's font files. Upright faces without serifs come first, to match the embedded font.
static SYSTEM_FONTS: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
    let mut files = Vec::new();
    font_folders().iter().for_each(|folder| add_font_files(folder, 0, &mut files));
    files.sort_by_cached_key(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let styles = ["bold", "italic", "oblique", "thin", "light", "black", "mono", "serif"];
        (styles.iter().filter(|&style| name.contains(style)).count(), name)
    });
    files
});

/// The glyphs that have been asked for, and the system's fonts that gave any.
#[derive(Default)]
struct GlyphCache {
    glyphs: BTreeMap<char, Glyph>,
    useful_files: Vec<Vec<u8>>,
}

impl GlyphCache {
    fn find(&mut self, character: char) -> Option<Glyph> {
        // The embedded font lacks the diameter sign, which drawings write as a slashed O anyway.
        let embedded = match character {
            '⌀' | '∅' => 'Ø',
            _ if character.is_control() => ' ',
            _ => character,
        };
        let known = glyph_in(notosans::REGULAR_TTF, embedded)
            .or_else(|| self.useful_files.iter().find_map(|file| glyph_in(file, character)));
        known.or_else(|| {
            SYSTEM_FONTS.iter().find_map(|path| {
                let file = std::fs::read(path).ok()?;
                glyph_in(&file, character).inspect(|_| self.useful_files.push(file))
            })
        })
    }
}

pub(super) fn glyph(character: char) -> Glyph {
    static CACHE: LazyLock<Mutex<GlyphCache>> = LazyLock::new(Mutex::default);
    let mut cache = CACHE.lock().unwrap_or_else(PoisonError::into_inner);
    if !cache.glyphs.contains_key(&character) {
        let empty_box = || read_glyph(&FontRef::new(notosans::REGULAR_TTF).ok()?, GlyphId::NOTDEF);
        let glyph = cache.find(character).or_else(empty_box).unwrap_or_default();
        cache.glyphs.insert(character, glyph);
    }
    cache.glyphs[&character].clone()
}
