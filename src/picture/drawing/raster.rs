//! Drawings as pixels, each covered by exactly the share of it that a shape covers.

use zeno::{Cap, Command, Fill, Join, Mask, Stroke, Style};

use super::{Drawing, Item, Pen, text};
use crate::geometry::Vec2;
use crate::interrupt::{self, Interrupted};
use crate::picture::colour::Colour;

/// A pixel that is covered by more than this is covered wholly. Shares are rounded, so those of many
/// narrow tiles fall a little short of one.
const WHOLLY_COVERED: f32 = 0.95;

/// Red, green and blue, each multiplied by the opacity that follows them; all from 0 to 1.
type Pixel = [f32; 4];

pub(super) struct Raster {
    pub width: usize,
    pub height: usize,
    pixels: Vec<Pixel>,
}

fn opaque([red, green, blue]: Colour) -> Pixel {
    [red, green, blue, 255].map(|channel| f32::from(channel) / 255.0)
}

/// Lays a `share` of `paint` over a pixel.
fn cover(pixel: &mut Pixel, paint: &Pixel, share: f32) {
    let kept = 1.0 - paint[3] * share;
    *pixel = [
        pixel[0] * kept + paint[0] * share,
        pixel[1] * kept + paint[1] * share,
        pixel[2] * kept + paint[2] * share,
        pixel[3] * kept + paint[3] * share,
    ];
}

impl Raster {
    fn blank(width: usize, height: usize) -> Self {
        Self { width, height, pixels: vec![[0.0; 4]; width * height] }
    }

    pub fn of(drawing: &Drawing) -> Result<Self, Interrupted> {
        let size = drawing.size.round().max(Vec2::ONE);
        let mut raster = Self::blank(size.x as usize, size.y as usize);
        for item in &drawing.items {
            interrupt::check()?;
            match item {
                Item::Mosaic { tiles, .. } if tiles.is_empty() => {}
                Item::Mosaic { tiles, opacity } => raster.mosaic(tiles, *opacity as f32)?,
                Item::Shape { path, fill, pen, .. } => {
                    fill.iter().for_each(|&fill| raster.paint(&path.0, Fill::NonZero.into(), fill));
                    pen.iter().try_for_each(|pen| raster.stroke(&path.0, pen))?;
                }
                Item::Text { text, at, size, colour, centred } => {
                    let back = if *centred { text::width(text, *size) / 2.0 } else { 0.0 };
                    let path = text::outline(text, *size, (*at - Vec2::X * back).round());
                    raster.paint(&path.0, Fill::NonZero.into(), *colour);
                }
            }
        }
        Ok(raster)
    }

    /// Visits the pixels that a path touches, with the share of each that it covers.
    fn touch(&mut self, path: &[Command], style: Style, mut visit: impl FnMut(&mut Pixel, f32)) {
        let (mask, place) = Mask::new(path).style(style).render();
        for (y, row) in (place.top..).zip(mask.chunks(place.width.max(1) as usize)) {
            if y < 0 || y as usize >= self.height {
                continue;
            }
            let line = &mut self.pixels[y as usize * self.width..][..self.width];
            let pixels = line.iter_mut().skip(place.left.max(0) as usize);
            for (pixel, &share) in pixels.zip(row.iter().skip((-place.left).max(0) as usize)) {
                if share > 0 {
                    visit(pixel, f32::from(share) / 255.0);
                }
            }
        }
    }

    fn paint(&mut self, path: &[Command], style: Style, colour: Colour) {
        let paint = opaque(colour);
        self.touch(path, style, |pixel, share| cover(pixel, &paint, share));
    }

    fn stroke(&mut self, path: &[Command], pen: &Pen) -> Result<(), Interrupted> {
        let dashes = pen.dashes.map(|dashes| dashes.map(|length| length as f32));
        let mut stroke = Stroke::new(pen.width as f32);
        stroke.join(Join::Round).cap(if dashes.is_some() { Cap::Butt } else { Cap::Round });
        stroke.dashes = dashes.as_ref().map_or(&[], |dashes| dashes);
        // One at a time, or lines that fall on each other would add up to a heavier one.
        for line in path.chunk_by(|_, next| !matches!(next, Command::MoveTo(_))) {
            interrupt::check()?;
            self.paint(line, stroke.into(), pen.colour);
        }
        Ok(())
    }

    /// The shares of disjoint tiles add up, so a pixel that two of them divide is wholly covered.
    fn mosaic(&mut self, tiles: &[(super::Path, Colour)], opacity: f32) -> Result<(), Interrupted> {
        let mut layer = Self::blank(self.width, self.height);
        for (path, colour) in tiles {
            interrupt::check()?;
            let paint = opaque(*colour);
            layer.touch(&path.0, Fill::NonZero.into(), |pixel, share| {
                pixel.iter_mut().zip(paint).for_each(|(sum, channel)| *sum += channel * share);
            });
        }
        for (pixel, paint) in self.pixels.iter_mut().zip(&layer.pixels) {
            if paint[3] > 0.0 {
                cover(
                    pixel,
                    paint,
                    opacity / if paint[3] > WHOLLY_COVERED { paint[3] } else { 1.0 },
                );
            }
        }
        Ok(())
    }

    /// Red, green, blue and opacity, row by row.
    pub fn bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(4 * self.pixels.len());
        for &[red, green, blue, alpha] in &self.pixels {
            let full = 255.0 / alpha.max(f32::MIN_POSITIVE * 255.0);
            bytes.extend_from_slice(&[
                (red * full + 0.5) as u8,
                (green * full + 0.5) as u8,
                (blue * full + 0.5) as u8,
                (alpha * 255.0 + 0.5) as u8,
            ]);
        }
        bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::drawing::Path;

    #[test]
    fn no_background_shows_between_tiles_and_their_rim_is_smooth() {
        let tile = |x, width, colour| {
            (Path::rectangle(Vec2::new(x, 0.0), Vec2::new(width, 1.0), 0.0), colour)
        };
        let mut drawing = Drawing::new(Vec2::new(5.0, 1.0), None);
        let tiles = vec![tile(0.0, 1.5, [200, 0, 0]), tile(1.5, 1.75, [0, 0, 200])];
        drawing.items.push(Item::Mosaic { tiles, opacity: 1.0 });
        let expected =
            [[200, 0, 0, 255], [100, 0, 100, 255], [0, 0, 200, 255], [0, 0, 200, 64], [0; 4]];
        for (found, expected) in Raster::of(&drawing).unwrap().bytes().iter().zip(expected.concat())
        {
            assert!(found.abs_diff(expected) <= 1, "{found} is not {expected}");
        }
    }
}
