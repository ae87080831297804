//! The window: open views side by side, with handles to drag and faces to pick.
//!
//! It holds no model of its own. Each turn it looks at the product's revision and preview, so an
//! edit in the REPL shows at once. What a menu does is a line of Lua, which the window runs and then
//! prints. It has no loop of its own either: whoever waits on the main thread gives it turns, and it
//! draws only when something has changed.
//!
//! | folder | what it holds |
//! | --- | --- |
//! | `work` | all that needs no screen, and so is tested without the feature `viewer` |
//! | `platform` | the operating system's window, and OpenGL |
//! | `panes` | the geometry and the graph of each view |
//! | `panels` | the bars, the menus, the sidebar and the dialogs |

#[cfg(feature = "viewer")]
mod app;
#[cfg(feature = "viewer")]
mod eye;
#[cfg(feature = "viewer")]
mod panels;
#[cfg(feature = "viewer")]
mod panes;
#[cfg(feature = "viewer")]
mod platform;
#[cfg(feature = "viewer")]
mod screen;
#[cfg(feature = "viewer")]
mod settings;
mod work;

#[cfg(feature = "viewer")]
pub use screen::Viewer;
