//! What both kinds of pane need: a cache, and zooming with the wheel.

use egui::{Response, Ui};

/// The zoom for each point that the wheel scrolls.
const ZOOM: f64 = 1.004;

/// A value that is made again only when what it depends on has changed.
pub struct Cached<K, V>(Option<K>, pub V);

impl<K, V: Default> Default for Cached<K, V> {
    fn default() -> Self {
        Self(None, V::default())
    }
}

impl<K: PartialEq, V> Cached<K, V> {
    /// Gives whether it was made again.
    pub fn update(&mut self, key: K, make: impl FnOnce() -> V) -> bool {
        let stale = self.0.as_ref() != Some(&key);
        if stale {
            *self = Self(Some(key), make());
        }
        stale
    }
}

/// How far the wheel has zoomed, and about which place from the centre of a widget under the mouse.
pub fn wheel(ui: &Ui, response: &Response) -> Option<(f64, egui::Vec2)> {
    let scrolled = Some(ui.input(|input| input.smooth_scroll_delta.y)).filter(|by| *by != 0.0)?;
    Some((ZOOM.powf(scrolled.into()), response.hover_pos()? - response.rect.center()))
}
