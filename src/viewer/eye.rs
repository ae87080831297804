//! Where the panes are seen from.

use egui::{Pos2, Rect};
use glam::{DMat3, DMat4, DVec4};

use super::platform::gpu::Uniforms;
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
/// In perspective, the eye is this many points from its target: a pane spans about 30 degrees.
const FOCAL_LENGTH: f64 = 1200.0;
/// Nothing is seen that is nearer than this share of that distance, which leaves depth its precision.
const NEAREST: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
pub struct Eye {
    target: Vec3,
    /// In degrees: anticlockwise from the front, and above the horizon.
    azimuth: f64,
    elevation: f64,
    /// Points on the screen for each millimetre at the target.
    pub scale: f64,
    pub perspective: bool,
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
            perspective: false,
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
        if self.perspective {
            // The near corners look larger, and each must still be in the pane.
            let out = self.axes()[2];
            for corner in bounds.corners().map(|corner| corner - self.target) {
                let aside =
                    |points: f32, axis: Vec3| 2.0 * corner.dot(axis).abs() / f64::from(points);
                let needed = aside(pane.x, right).max(aside(pane.y, up)) / FILL;
                let most = 1.0 / (needed + corner.dot(out).max(0.0) / FOCAL_LENGTH);
                self.scale = self.scale.min(most).max(LEAST_SCALE);
            }
        }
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

    /// A vector at the target as it is seen, in points.
    pub fn seen(&self, vector: Vec3) -> egui::Vec2 {
        let [right, up, _] = self.axes().map(|axis| (vector.dot(axis) * self.scale) as f32);
        egui::vec2(right, -up)
    }

    /// One over the distance from the target to the eye, which in parallel projection is endless.
    fn convergence(&self) -> f64 {
        if self.perspective { self.scale / FOCAL_LENGTH } else { 0.0 }
    }

    /// How far a point is from the eye, if the target is at 1.
    fn remoteness(&self, point: Vec3) -> f64 {
        1.0 - (point - self.target).dot(self.axes()[2]) * self.convergence()
    }

    /// Whether a point is far enough in front of the eye to be drawn.
    pub fn sees(&self, point: Vec3) -> bool {
        self.remoteness(point) > NEAREST
    }

    /// Gives the direction from any point to the eye.
    pub fn towards(&self) -> impl Fn(Vec3) -> Vec3 {
        let out = self.axes()[2];
        move |point| (out - (point - self.target) * self.convergence()).normalize_or_zero()
    }

    pub fn project(&self, pane: Rect, point: Vec3) -> Pos2 {
        pane.center() + self.seen((point - self.target) / self.remoteness(point).max(NEAREST))
    }

    /// A point on the line of sight through a place in a pane, and the line's direction.
    pub fn ray(&self, pane: Rect, at: Pos2) -> (Vec3, Vec3) {
        let origin = self.target + self.shift(at - pane.center());
        (origin, -self.towards()(origin))
    }

    /// The depth range holds `bounds`, and what is dragged well out of them.
    pub fn uniforms(&self, pixels: [i32; 2], density: f32, bounds: Bounds) -> Uniforms {
        let [right, up, out] = self.axes();
        let row = |axis: Vec3, zero: Vec3| axis.extend(-axis.dot(zero));
        let [across, high] = pixels.map(|n| 2.0 * self.scale * f64::from(density) / f64::from(n));
        let middle = if bounds.is_empty() { self.target } else { bounds.centre() };
        let reach = DEPTH_IN_DIAGONALS / 2.0 * bounds.diagonal().max(LEAST_DIAGONAL);
        let remoteness = DVec4::W - row(out * self.convergence(), self.target);
        let depth = if self.perspective {
            let farthest = self.remoteness(middle - out * reach).max(1.0);
            let both = (farthest + NEAREST) * remoteness - 2.0 * farthest * NEAREST * DVec4::W;
            both / (farthest - NEAREST)
        } else {
            row(-out / reach, middle)
        };
        let across = row(right * across, self.target);
        let view = DMat4::from_cols(across, row(up * high, self.target), depth, remoteness);
        let axes = DMat3::from_cols(right, up, out);
        Uniforms { view: view.transpose().as_mat4(), axes: axes.transpose().as_mat3(), density }
    }
}
