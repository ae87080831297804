//! Colours, in sRGB.

use crate::geometry::Vec3;

pub type Colour = [u8; 3];

pub mod palette {
    use super::Colour;

    pub const PAPER: Colour = [0xff, 0xff, 0xff];
    /// A solid with no view, and what is not selected.
    pub const PLAIN: Colour = [0xcd, 0xd2, 0xd8];
    pub const INTERSECTION: Colour = [0xe8, 0x3e, 0xa8];
    /// No class is given a colour near it, and its faces are hatched as well.
    pub const UNEXPLAINED: Colour = [0xff, 0x4d, 0xe8];
    /// Where a section plane is in a part's material.
    pub const CUT: Colour = [0xf4, 0xee, 0xdc];
    pub const INVALID: Colour = [0xe5, 0x28, 0x28];
    pub const ADDED: Colour = [0x22, 0xb5, 0x5a];
    pub const REMOVED: Colour = [0xff, 0x7a, 0x1a];
    /// For kinds of mistake in turn. Each stands out from the plain grey.
    pub const MISTAKES: [Colour; 6] =
        [INVALID, [0x1f, 0x6f, 0xe0], REMOVED, ADDED, INTERSECTION, [0x7a, 0x3d, 0xd1]];
    /// For features whose class's colour is too like another's in the same part. The light ones come
    /// first, since edges show best on them.
    pub const SPARE: [Colour; 18] = [
        [0x2f, 0xbf, 0xc4],
        [0xa6, 0xd8, 0x4a],
        [0xf5, 0x9c, 0xb4],
        [0xf2, 0xe0, 0x3c],
        [0xc8, 0xa4, 0xf8],
        [0x7c, 0xec, 0xb8],
        [0xff, 0x7c, 0x1e],
        [0x4c, 0xb0, 0x50],
        [0xdb, 0x55, 0x45],
        [0xe6, 0xb0, 0x60],
        [0x86, 0xbc, 0xff],
        [0x93, 0x62, 0xd0],
        [0x3f, 0x7f, 0xd6],
        [0xc0, 0x4a, 0x82],
        [0x22, 0x90, 0x7f],
        [0x8f, 0x94, 0x28],
        [0xa8, 0x68, 0x3c],
        [0x5c, 0x5a, 0xc8],
    ];
    /// For components in turn. None is the red of a violation.
    pub const COMPONENTS: [Colour; 10] = [
        [0x8f, 0xb0, 0xd6],
        [0xe8, 0xb0, 0x5c],
        [0x7f, 0xbf, 0x8e],
        [0xb0, 0x92, 0xd0],
        [0xe0, 0x8e, 0x79],
        [0x66, 0xbd, 0xc0],
        [0xcf, 0xcb, 0x6e],
        [0xd9, 0x9b, 0xbd],
        [0xa8, 0x93, 0x7c],
        [0x7d, 0x88, 0xc9],
    ];
}

/// A darker (below 1) or lighter variant.
pub fn toned(colour: Colour, tone: f64) -> Colour {
    colour.map(|channel| (f64::from(channel) * tone).round() as u8)
}

/// The colour a `share` of the way from one to another.
pub fn mixed(from: Colour, to: Colour, share: f64) -> Colour {
    [0, 1, 2].map(|i| (f64::from(from[i]) * (1.0 - share) + f64::from(to[i]) * share).round() as u8)
}

/// Lightness and the two opponent hues, in Ottosson's Oklab, where equal steps look equal.
fn oklab(colour: Colour) -> Vec3 {
    let linear = Vec3::from_array(colour.map(|channel| (f64::from(channel) / 255.0).powf(2.2)));
    let times = |rows: [[f64; 3]; 3], by: Vec3| rows.map(|row| Vec3::from_array(row).dot(by));
    let cones = [[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.6300]];
    let axes = [[0.2105, 0.7936, -0.0041], [1.9780, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]];
    times(axes, times(cones, linear).map(f64::cbrt).into()).into()
}

/// How unlike two faces look. Lightness counts half, because shading changes it too.
pub fn difference(a: Colour, b: Colour) -> f64 {
    ((oklab(a) - oklab(b)) * Vec3::new(0.5, 1.0, 1.0)).length()
}

/// The colour of lines and text that stand out on a background.
pub fn ink(background: Option<Colour>) -> Colour {
    let [red, green, blue] = background.unwrap_or(palette::PAPER).map(u32::from);
    /// Below this brightness, of 255, light ink reads better than dark.
    const DARK: u32 = 100;
    let brightness = (3 * red + 6 * green + blue) / 10;
    if brightness < DARK { [0xe6, 0xe9, 0xed] } else { [0x20, 0x26, 0x2e] }
}

pub fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
