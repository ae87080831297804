//! What a recognition found, and why.

pub mod attribution;
pub mod rejections;
pub mod score;
