//! Where the panes are seen from. The projection is parallel, so equal lengths look equal.

use kiss3d::egui::{self, Pos2, Rect};

use crate::geometry::{Bounds, Vec3};

/// The share of a pane that a fitted model takes.
const FILL: f64 = 0.88;
const DEGREES_PER_POINT: f64 = 0.4;

/// A direction with less of a level part than this is straight up or down, and has no azimuth.
const VERTICAL: f64 = 1e-6;
/// Points for each millimetre. The limits keep the shader's single precision from overflowing.
const LEAST_SCALE: f64 = 1e-6;
const MOST_SCALE: f64 = 1e6;
/// The depth buffer spans this many diagonals of the model, to hold what is dragged out of it.
const DEPTH_IN_DIAGONALS: f64 = 8.0;
/// Stands in for the diagonal of an empty model, which would be divided by.
const LEAST_DIAGONAL: f64 = 1e-3;

#[derive(Clone, Copy, PartialEq)]
pub struct Eye {
    target: Vec3,
    /// In degrees: anticlockwise from the front, and above the horizon.
    azimuth: f64,
    elevation: f64,
    /// Points on the screen for each millimetre.
    pub scale: f64,
    /// The size of the pane that it was fitted to, until the user pans or zooms.
    fitted: Option<egui::Vec2>,
}

impl Default for Eye {
    fn default() -> Self {
        Self {
            target: Vec3::ZERO,
            azimuth: 35.0,
            elevation: 30.0,
            scale: 1.0,
            fitted: Some(egui::Vec2::ZERO),
        }
    }
}

impl Eye {
    /// The screen's right, its up, and the direction towards the viewer.
    pub fn axes(&self) -> [Vec3; 3] {
        let (sin, cos) = self.azimuth.to_radians().sin_cos();
        let (rise, run) = self.elevation.to_radians().sin_cos();
        let right = Vec3::new(cos, sin, 0.0);
        let out = Vec3::new(sin * run, -cos * run, rise);
        [right, out.cross(right), out]
    }

    /// Looks from a direction.
    pub fn face(&mut self, from: Vec3) {
        let level = from.truncate().length();
        self.azimuth = if level > VERTICAL { from.x.atan2(-from.y).to_degrees() } else { 0.0 };
        self.elevation = from.z.atan2(level).to_degrees();
    }

    /// Asks for a fit, which needs the next frame's layout.
    pub fn refit(&mut self) {
        self.fitted = Some(egui::Vec2::ZERO);
    }

    /// Fits the model if that was asked for, or if it was fitted and the pane has changed size.
    pub fn keep_fitted(&mut self, bounds: Bounds, pane: egui::Vec2) {
        if bounds.is_empty() || self.fitted.is_none_or(|fitted| fitted == pane) {
            return;
        }
        self.fitted = Some(pane);
        let [right, up, _] = self.axes();
        let room = |points: f32, axis: Vec3| f64::from(points) / bounds.size().dot(axis.abs());
        self.target = bounds.centre();
        self.scale =
            (FILL * room(pane.x, right).min(room(pane.y, up))).clamp(LEAST_SCALE, MOST_SCALE);
    }

    pub fn orbit(&mut self, by: egui::Vec2) {
        self.azimuth -= f64::from(by.x) * DEGREES_PER_POINT;
        self.elevation = (self.elevation + f64::from(by.y) * DEGREES_PER_POINT).clamp(-90.0, 90.0);
    }

    fn shift(&self, by: egui::Vec2) -> Vec3 {
        let [right, up, _] = self.axes();
        (right * f64::from(by.x) - up * f64::from(by.y)) / self.scale
    }

    pub fn pan(&mut self, by: egui::Vec2) {
        self.target -= self.shift(by);
        self.fitted = None;
    }

    /// Zooms so that the place `about`, from the pane's centre, stays where it is.
    pub fn zoom(&mut self, factor: f64, about: egui::Vec2) {
        self.pan(-about);
        self.scale = (self.scale * factor).clamp(LEAST_SCALE, MOST_SCALE);
        self.pan(about);
    }

    /// A vector in space as it is seen, in points.
    pub fn seen(&self, vector: Vec3) -> egui::Vec2 {
        let [right, up, _] = self.axes().map(|axis| (vector.dot(axis) * self.scale) as f32);
        egui::vec2(right, -up)
    }

    pub fn project(&self, pane: Rect, point: Vec3) -> Pos2 {
        pane.center() + self.seen(point - self.target)
    }

    /// A point on the line of sight through a place in a pane, and the line's direction.
    pub fn ray(&self, pane: Rect, at: Pos2) -> (Vec3, Vec3) {
        (self.target + self.shift(at - pane.center()), -self.axes()[2])
    }

    /// The shader's `Eye`, deep enough for `bounds` and for what is dragged well out of them.
    pub fn uniforms(&self, pixels: [u32; 2], density: f32, bounds: Bounds) -> [[f32; 4]; 4] {
        let [right, up, out] = self.axes();
        let row = |axis: Vec3, zero: Vec3, at_zero: f64| {
            axis.extend(at_zero - axis.dot(zero)).as_vec4().to_array()
        };
        let [across, high] = pixels.map(|n| 2.0 * self.scale * f64::from(density) / f64::from(n));
        let middle = if bounds.is_empty() { self.target } else { bounds.centre() };
        [
            row(right * across, self.target, 0.0),
            row(up * high, self.target, 0.0),
            row(-out / (DEPTH_IN_DIAGONALS * bounds.diagonal().max(LEAST_DIAGONAL)), middle, 0.5),
            [pixels[0] as f32, pixels[1] as f32, density, 0.0],
        ]
    }
}
