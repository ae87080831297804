//! Colours, in sRGB.

pub type Colour = [u8; 3];

pub mod palette {
    use super::Colour;

    pub const PAPER: Colour = [0xff, 0xff, 0xff];
    /// A solid with no view, and what is not selected.
    pub const PLAIN: Colour = [0xcd, 0xd2, 0xd8];
    pub const INTERSECTION: Colour = [0xe8, 0x3e, 0xa8];
    pub const UNEXPLAINED: Colour = [0xf2, 0x9a, 0xc8];
    pub const INVALID: Colour = [0xe5, 0x28, 0x28];
    pub const ADDED: Colour = [0x22, 0xb5, 0x5a];
    pub const REMOVED: Colour = [0xff, 0x7a, 0x1a];
    /// For kinds of mistake in turn. Each stands out from the plain grey.
    pub const MISTAKES: [Colour; 6] =
        [INVALID, [0x1f, 0x6f, 0xe0], REMOVED, ADDED, INTERSECTION, [0x7a, 0x3d, 0xd1]];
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
