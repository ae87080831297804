//! What scripts call, with a file or a folder for each subject.
//!
//! Each has an `install(api)` that registers its functions and object types. In
//! `mm.import("a.step"):open("design"):render("a.png")`, `import` is from [`files`], `open` from
//! [`model`] and `render` from [`pictures`]. The functions that define classes and views are in
//! `declare`.

pub mod analysis;
pub mod assemblies;
pub mod drags;
pub mod files;
pub mod json;
pub mod measuring;
pub mod model;
pub mod pictures;
pub mod saving;
pub mod scripting;
pub mod strategy;
pub mod window;
