//! Says why a blend cannot be made, and how large it could be.

use super::blend_faces::datum_of;
use crate::cells::{CellError, Owner};
use crate::feature::blend::{BlendError, EdgeRun, Obstacle, Stock, sweep};
use crate::feature::class::{ParamKind, TracedSection};
use crate::feature::model::{Feature, Model};
use crate::feature::violation::{Kind, Refusal, Violation, number};

/// A size is halved this often in the search for one that fits.
const HALVINGS: u32 = 8;

/// The largest size is found to this many significant digits.
const DIGITS: i32 = 4;

pub struct Sweeper<'a> {
    pub model: &'a Model,
    pub feature: &'a Feature,
    pub traced: &'a TracedSection,
    pub owners: &'a [Owner],
}

/// The largest value below `too_large` that fits, in whole units of its last significant digit.
fn largest(too_large: f64, fits: &dyn Fn(f64) -> bool) -> Option<f64> {
    let fitting =
        (1..=HALVINGS).map(|count| too_large / f64::from(1 << count)).find(|&v| fits(v))?;
    let scale = 10f64.powi(DIGITS - 1 - fitting.log10().floor() as i32);
    let mut low = (fitting * scale).floor();
    let mut high = (2.0 * fitting * scale).ceil();
    while high - low > 1.0 {
        let middle = low.midpoint(high).floor();
        *(if fits(middle / scale) { &mut low } else { &mut high }) = middle;
    }
    Some(low / scale)
}

impl Sweeper<'_> {
    fn sizes(&self) -> impl Iterator<Item = usize> + '_ {
        let lengths = self.feature.class.of_kind(ParamKind::Length);
        lengths.filter(|&param| self.traced.uses(param) && self.feature.has_value(param))
    }

    /// The first size that alone can be made small enough, and its largest value.
    fn largest_size(&self, stock: &Stock, runs: &[EdgeRun]) -> Option<(usize, f64)> {
        self.sizes().find_map(|param| {
            let fits = |size: f64| {
                let mut values = self.feature.pose.values.clone();
                values[param] = size;
                self.traced
                    .eval(&values)
                    .is_ok_and(|section| sweep(stock, runs, &section, None).is_ok())
            };
            Some((param, largest(self.feature.pose.values[param], &fits)?))
        })
    }

    pub fn refusal(&self, error: BlendError, edges: Option<(&Stock, &[EdgeRun])>) -> Refusal {
        let name = &self.feature.name;
        let (obstacle, faces, point) = match error {
            BlendError::Model(error)
            | BlendError::At {
                obstacle: Obstacle::Kernel(error @ CellError::Interrupted(_)),
                ..
            } => {
                return error.into();
            }
            BlendError::At { obstacle, faces, point } => (obstacle, faces, point),
            BlendError::NoEdges | BlendError::Clipped => {
                return Refusal::new(
                    Kind::Geometry,
                    format!("the edges of {name} cannot be followed"),
                );
            }
        };
        let faces = faces.map(|face| datum_of(self.model, self.owners, face));
        let faces =
            faces.map(|face| face.map_or(String::new(), |face| self.model.datum_name(&face)));
        let cause = match obstacle {
            Obstacle::NarrowFace(side) => format!("it reaches beyond {}", faces[side]),
            Obstacle::Crossing(side) => format!("it crosses the blend from the far side of {}", faces[side]),
            Obstacle::TightCurve => "the edge or its faces leave no room for the section".into(),
            Obstacle::ShortEdge => "the edge is too short for the corners at its ends".into(),
            Obstacle::Untrimmed => "the faces round it do not cut it off".into(),
            Obstacle::FreeformEdge => "a profile can be swept only along a line or a circle, between faces that are the same all along".into(),
            Obstacle::Unjoined => "its profile runs into itself, or does not match that on the next edge".into(),
            Obstacle::Fades => "the edge fades out, and only a round or a fillet can taper with it".into(),
            Obstacle::Unfitted => "no surface follows the edge closely enough".into(),
            Obstacle::Kernel(error) => error.to_string(),
        };
        let is_size =
            !matches!(obstacle, Obstacle::FreeformEdge | Obstacle::Fades | Obstacle::Kernel(_));
        // A feature with no name yet is only being tried, and nobody reads its refusal.
        let found = edges
            .filter(|_| is_size && !name.is_empty())
            .and_then(|(stock, runs)| self.largest_size(stock, runs));
        if let Err(reason) = crate::interrupt::check() {
            return reason.into();
        }
        let param = found.map(|found| found.0).or(self.sizes().next());
        let subject = param.map_or(name.to_string(), |param| self.feature.setting(param));
        let place = point.to_array().map(|c| number((c * 1e3).round() / 1e3)).join(", ");
        let [first, second] = faces;
        let verb = if is_size { "does not fit" } else { "cannot be made" };
        let message = format!(
            "{subject} {verb} on the edge of {first} and {second} at {{ {place} }}: {cause}"
        );
        let parameter = param.map(|param| self.feature.class.params[param].name.clone());
        let advice = match found.zip(parameter.as_ref()) {
            Some(((_, size), parameter)) => {
                format!("the largest {parameter} that fits is {}", number(size))
            }
            None => {
                "leave that edge out, or add the blend before the feature that is in its way".into()
            }
        };
        let kind =
            if matches!(obstacle, Obstacle::Kernel(_)) { Kind::Geometry } else { Kind::Geometric };
        Violation { parameter, ..Violation::new(kind, message).of(name).advise(advice) }.into()
    }
}
