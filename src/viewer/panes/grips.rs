//! The selected feature's handles on the screen, and the drag that the mouse makes with one.

use std::rc::Rc;

use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, Vec2, vec2};

use crate::feature::{
    Feature, Field, HandleKind, Param, ParamKind, PlacedHandle, Source, number, tidy,
};
use crate::viewer::eye::Eye;
use crate::viewer::work::Work;
use crate::viewer::work::spreading::{self, SeenHandle};

/// The least step of a snap, in points.
const NOTCH: f64 = 3.0;
const DEGREES: f64 = 5.0;
/// The step without snapping, which keeps the printed line readable.
const FINEST: f64 = 0.001;

/// A line within 10 degrees of the line of sight is seen end on, and cannot be dragged along.
const END_ON: f64 = 0.985;
/// A plane within 6 degrees of the line of sight is seen edge on, and cannot be dragged in.
const EDGE_ON: f64 = 0.1;

/// The least of 1, 2, 5, 10 and so on that is at least `value`.
fn round_step(value: f64) -> f64 {
    let power = 10_f64.powf(value.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|step| step * power >= value).unwrap_or(10.0)
}

/// The nearest multiple of `step`, or `start` if that is nearer, so that a value can be left alone.
fn snapped(value: f64, start: f64, step: f64) -> f64 {
    let multiple = tidy((value / step).round() * step);
    if (value - start).abs() <= (value - multiple).abs() { start } else { multiple }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Snap {
    /// To round numbers that are a few points apart on the screen.
    #[default]
    Auto,
    Step(f64),
    Off,
}

impl Snap {
    /// The step for a length.
    pub fn length(self, eye: &Eye) -> f64 {
        match self {
            Self::Auto => round_step(NOTCH / eye.scale),
            Self::Step(step) => step,
            Self::Off => FINEST,
        }
    }
}

/// A handle with the place of its knob.
#[derive(Clone, Copy)]
pub struct Knob<'a> {
    pub handle: &'a PlacedHandle,
    seen: SeenHandle,
    base: Pos2,
    pub at: Pos2,
}

fn exact(at: Pos2) -> glam::DVec2 {
    glam::dvec2(at.x.into(), at.y.into())
}

/// A handle on the screen, unless it moves towards the eye.
fn seen(handle: &PlacedHandle, eye: &Eye, pane: Rect) -> Option<SeenHandle> {
    let motion = handle.drives.first()?.motion.normalize_or_zero();
    let facing = |normal: crate::geometry::Vec3| {
        normal.normalize_or_zero().dot(eye.towards()(handle.at)).abs()
    };
    let base = exact(eye.project(pane, handle.at));
    let ahead = exact(eye.project(pane, handle.at + motion * 10.0 / eye.scale)) - base;
    let clear = match (handle.kind, &handle.drives[..]) {
        (HandleKind::Linear, _) => facing(motion) < END_ON,
        (HandleKind::Planar, [_, second]) => facing(motion.cross(second.motion)) > EDGE_ON,
        (HandleKind::Angular, _) => facing(motion) > EDGE_ON,
        _ => true,
    };
    let heading = ahead.normalize_or_zero() * f64::from(handle.kind == HandleKind::Linear);
    (clear && eye.sees(handle.at)).then_some(SeenHandle { base, heading })
}

pub fn knobs<'a>(handles: &'a [PlacedHandle], eye: &Eye, pane: Rect) -> Vec<Knob<'a>> {
    let mut handles = Vec::from_iter(handles);
    // The position keeps its place, at the middle of the feature.
    handles.sort_by_key(|handle| handle.kind != HandleKind::Planar);
    let visible = handles.into_iter().filter_map(|handle| Some((handle, seen(handle, eye, pane)?)));
    let (handles, all): (Vec<_>, Vec<_>) = visible.unzip();
    let place = |at: glam::DVec2| Pos2::new(at.x as f32, at.y as f32);
    let knob = |((handle, &seen), at): ((_, &SeenHandle), _)| Knob {
        handle,
        seen,
        base: place(seen.base),
        at: place(at),
    };
    handles.into_iter().zip(&all).zip(spreading::spread(&all)).map(knob).collect()
}

pub fn under<'a, 'b>(knobs: &'a [Knob<'b>], pointer: Pos2) -> Option<&'a Knob<'b>> {
    let (all, places): (Vec<_>, Vec<_>) =
        knobs.iter().map(|knob| (knob.seen, exact(knob.at))).unzip();
    spreading::under(&all, &places, exact(pointer)).map(|index| &knobs[index])
}

fn outlined(painter: &Painter, points: Vec<Pos2>, colour: Color32) {
    painter.line(points.clone(), Stroke::new(4.0, Color32::from_white_alpha(190)));
    painter.line(points, Stroke::new(2.0, colour));
}

impl Knob<'_> {
    fn colour(&self, feature: &Feature) -> Color32 {
        let first = self.handle.drives.first().map(|drive| &feature.class.params[drive.param].kind);
        match (self.handle.kind, first) {
            (_, Some(ParamKind::Position)) => Color32::from_rgb(0x12, 0x4f, 0xc4),
            (HandleKind::Angular, _) => Color32::from_rgb(0x8a, 0x3c, 0xc8),
            (HandleKind::Slider, _) => Color32::from_rgb(0x12, 0x8a, 0x52),
            _ => Color32::from_rgb(0x20, 0x26, 0x2e),
        }
    }

    /// All stems are drawn before any knob, so that none covers one.
    pub fn draw_stem(&self, painter: &Painter, feature: &Feature) {
        outlined(painter, vec![self.base, self.at], self.colour(feature));
    }

    pub fn draw(&self, painter: &Painter, feature: &Feature, eye: &Eye, hot: bool) {
        let Self { handle, base, at, .. } = *self;
        let colour = self.colour(feature);
        let rim = Stroke::new(1.5, Color32::WHITE);
        let size = if hot { 8.5 } else { 6.5 };
        let line = |points| outlined(painter, points, colour);
        let corners = match handle.kind {
            HandleKind::Linear => {
                let ahead = (at - base).normalized() * size;
                vec![ahead * 1.4, ahead.rot90() * -1.0 - ahead, ahead.rot90() - ahead]
            }
            HandleKind::Planar => {
                [[1., 1.], [-1., 1.], [-1., -1.], [1., -1.]].map(|c| Vec2::from(c) * size).into()
            }
            HandleKind::Slider => {
                line(vec![at - vec2(0.0, 13.0), at + vec2(0.0, 13.0)]);
                [[1.3, 0.6], [-1.3, 0.6], [-1.3, -0.6], [1.3, -0.6]]
                    .map(|c| Vec2::from(c) * size)
                    .into()
            }
            HandleKind::Angular => {
                let arm = handle.at - handle.pivot;
                let axis = handle.drives[0].motion.normalize_or_zero();
                // In radians. On a long arm the arc is kept short.
                let step = (5.0 / (arm.length() * eye.scale)).min(0.05);
                let point = |i: i32| {
                    let (sin, cos) = (f64::from(i) * step).sin_cos();
                    base + eye.seen(arm * (cos - 1.0) + axis.cross(arm) * sin)
                };
                line((-6..=6).map(point).collect());
                (0..16)
                    .map(|i| Vec2::angled(i as f32 * std::f32::consts::FRAC_PI_8) * size)
                    .collect()
            }
        };
        painter.add(Shape::convex_polygon(
            corners.into_iter().map(|by| at + by).collect(),
            colour,
            rim,
        ));
    }
}

fn settings(handle: &PlacedHandle, feature: &Feature, values: impl Iterator<Item = f64>) -> String {
    let setting = |(drive, value): (&crate::feature::Drive, f64)| {
        let formula = matches!(feature.sources[drive.param], Source::Formula(_));
        let warning = if formula { " (a drag replaces its formula)" } else { "" };
        format!("{} = {}{warning}", feature.class.params[drive.param].name, number(value))
    };
    handle.drives.iter().zip(values).map(setting).collect::<Vec<_>>().join(", ")
}

/// What a handle drives, and the present values.
pub fn caption(handle: &PlacedHandle, feature: &Feature) -> String {
    settings(handle, feature, handle.drives.iter().map(|drive| drive.value))
}

/// A handle that the mouse holds.
pub struct Grip {
    pub handle: PlacedHandle,
    feature: Rc<Feature>,
    /// Where it was taken, and the way from there to the handle's own point.
    taken: Pos2,
    offset: Vec2,
    values: Vec<f64>,
}

impl Grip {
    pub fn new(knob: &Knob, feature: &Rc<Feature>, taken: Pos2) -> Self {
        let handle = knob.handle.clone();
        let values = knob.handle.drives.iter().map(|d| d.value).collect();
        Self { handle, feature: feature.clone(), taken, offset: knob.base - taken, values }
    }

    pub fn caption(&self) -> String {
        settings(&self.handle, &self.feature, self.values.iter().copied())
    }

    /// How much of a parameter one point on the screen is.
    fn rate(param: &Param, start: f64, eye: &Eye) -> f64 {
        match param.kind {
            ParamKind::Length | ParamKind::Position => 1.0 / eye.scale,
            ParamKind::Angle | ParamKind::Turn => 0.5,
            _ => {
                Some(start.abs().max(param.default.abs())).filter(|size| *size > 0.0).unwrap_or(1.0)
                    / 100.0
            }
        }
    }

    /// Takes a step, if the mouse has reached another value.
    pub fn follow(
        &mut self,
        pointer: Pos2,
        (eye, pane): (&Eye, Rect),
        snap: Snap,
        work: &mut Work,
    ) {
        let params = &self.feature.class.params;
        let aimed = match &self.handle.drives[..] {
            [drive] if self.handle.kind == HandleKind::Slider => {
                let param = &params[drive.param];
                let by = f64::from(self.taken.y - pointer.y) * Self::rate(param, drive.value, eye);
                let value = (drive.value + by).max(param.min.unwrap_or(f64::MIN));
                Some(vec![value.min(param.max.unwrap_or(f64::MAX))])
            }
            _ => {
                let (origin, direction) = eye.ray(pane, pointer + self.offset);
                self.handle.aim(origin, direction, &self.values)
            }
        };
        let Some(mut values) = aimed else { return };
        for (value, drive) in values.iter_mut().zip(&self.handle.drives) {
            let param = &params[drive.param];
            let step = match (snap, &param.kind) {
                (Snap::Off, _) => FINEST,
                (_, ParamKind::Angle | ParamKind::Turn) => DEGREES,
                (Snap::Step(step), ParamKind::Length | ParamKind::Position) => step,
                _ => round_step(NOTCH * Self::rate(param, drive.value, eye)),
            };
            *value = snapped(*value, drive.value, step);
        }
        if values != self.values {
            let names = self.handle.drives.iter().map(|drive| params[drive.param].name.clone());
            work.step(names.zip(values.iter().copied().map(Field::Number)).collect());
            self.values = values;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_snap_to_round_numbers_or_stay_where_they_were() {
        assert_eq!([0.7, 1.0, 1.3, 30.0].map(round_step), [1.0, 1.0, 2.0, 50.0]);
        assert_eq!([7.6, 7.9, 12.2].map(|value| snapped(value, 7.5, 1.0)), [7.5, 8.0, 12.0]);
        assert_eq!(snapped(0.31, 0.0, 0.1), 0.3);
    }
}
