//! The window: open views side by side, with handles to drag.
//!
//! It holds no model of its own. Each turn it looks at the product's revision and preview, so an
//! edit in the REPL shows at once, and what it does itself goes through the calls that Lua has. It
//! has no loop of its own either: whoever waits on the main thread gives it turns, and it draws
//! only when something has changed.

mod app;
mod assembly;
mod bars;
mod batches;
mod eye;
mod gpu;
mod grips;
mod host;
mod panes;
mod settings;
mod sidebar;
mod work;

use std::cell::RefCell;
use std::mem::ManuallyDrop;

use app::App;
use host::contained;

use crate::geometry::Vec3;
use crate::script::api::window::{Desk, Exhibit, Pick, Screen};

thread_local! {
    /// Never dropped with the thread, when the graphics library's own state may be gone already.
    static OPEN: ManuallyDrop<RefCell<Option<App>>> = const { ManuallyDrop::new(RefCell::new(None)) };
}

pub struct Viewer;

/// Does nothing if the window is closed, or is the very caller of the Lua that asks.
fn with<T>(work: impl FnOnce(&mut App) -> T) -> Option<T> {
    OPEN.with(|open| open.try_borrow_mut().ok()?.as_mut().map(work))
}

impl Screen for Viewer {
    fn show(&self, exhibit: Exhibit, desk: Desk) -> Result<(), String> {
        let shown = OPEN.with(|open| {
            let mut open = open.try_borrow_mut().map_err(|_| "it is in the middle of an edit")?;
            let app = match &mut *open {
                Some(app) => app.show(exhibit, desk),
                None => open.insert(App::open(exhibit, desk)?),
            };
            contained(|| app.draw())
        });
        shown.inspect_err(|_| self.close())
    }

    fn turn(&self, print: &mut dyn FnMut(&str)) {
        match with(|app| contained(|| app.turn(print))) {
            Some(Ok(false)) => self.close(),
            Some(Err(panic)) => {
                print(&format!("an internal error closed the window: {panic}"));
                self.close();
            }
            Some(Ok(true)) | None => {}
        }
    }

    fn is_open(&self) -> bool {
        OPEN.with(|open| open.try_borrow().map_or(true, |open| open.is_some()))
    }

    fn close(&self) {
        if let Some(app) = OPEN.with(|open| open.try_borrow_mut().ok()?.take()) {
            _ = contained(|| app.close());
        }
    }

    fn complain(&self, error: String) {
        with(|app| {
            app.work.fault = Some(error);
            app.work.touch();
        });
    }

    fn selected(&self) -> Option<Pick> {
        with(|app| app.work.picked())?
    }

    fn select(&self, feature: Option<Pick>) {
        with(|app| app.work.pick(feature));
    }

    fn pixel(&self, point: Vec3, view: Option<&str>) -> Option<[f32; 2]> {
        with(|app| app.pixel(point, view))?
    }
}
