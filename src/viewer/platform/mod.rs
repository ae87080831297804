//! The operating system's window, and drawing with OpenGL.

pub mod gpu;
pub mod host;
