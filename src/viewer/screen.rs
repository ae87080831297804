//! The one window, as the interpreter sees it.

use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use super::app::App;
use super::platform::host::contained;
use crate::geometry::Vec3;
use crate::picture::SectionPlane;
use crate::script::api::measuring::Measurement;
use crate::script::api::window::{Desk, Exhibit, Pick, Screen};

thread_local! {
    /// Never dropped with the thread, when the graphics library's own state may be gone already.
    static OPEN: ManuallyDrop<RefCell<Option<App>>> = const { ManuallyDrop::new(RefCell::new(None)) };
    /// What Lua asked to show while the window was running that Lua. It is shown after the turn.
    static NEXT: RefCell<Option<(Exhibit, Desk)>> = const { RefCell::new(None) };
}

pub struct Viewer;

/// Does nothing if the window is closed, or is the very caller of the Lua that asks.
fn with<T>(work: impl FnOnce(&mut App) -> T) -> Option<T> {
    OPEN.with(|open| open.try_borrow_mut().ok()?.as_mut().map(work))
}

impl Screen for Viewer {
    fn show(&self, exhibit: Exhibit, desk: Desk) -> Result<(), String> {
        let shown = OPEN.with(|open| {
            let Ok(mut open) = open.try_borrow_mut() else {
                NEXT.set(Some((exhibit, desk)));
                return Ok(());
            };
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
        if let Some((exhibit, desk)) = NEXT.take() {
            let name = match &exhibit.assembly {
                Some(whole) => desk.assembly_name(whole),
                None => desk.name(&exhibit.product),
            };
            match self.show(exhibit, desk) {
                Ok(()) => {
                    name.iter().for_each(|name| print(&format!("-- the window shows {name}")))
                }
                Err(panic) => print(&format!("an internal error closed the window: {panic}")),
            }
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
        with(|app| app.work.selected())?
    }

    fn select(&self, feature: Option<Pick>) {
        with(|app| app.work.select_feature(feature));
    }

    fn pixel(&self, point: Vec3, view: Option<&str>) -> Option<[f32; 2]> {
        with(|app| app.pixel(point, view))?
    }

    fn control(&self, text: &str) -> Option<[f32; 2]> {
        with(|app| app.control(text))?
    }

    fn section(&self) -> Option<SectionPlane> {
        with(|app| app.display.section)?
    }

    fn measured(&self) -> Option<Rc<Measurement>> {
        with(|app| app.work.picks.measurement.clone())?
    }
}
