//! Continuing a B-spline surface beyond its sides: along its tangents, or as its own polynomials.

use glam::DVec4;

use super::{Basis, NurbsSurface, Vec2, Vec3};

impl NurbsSurface {
    /// The same surface, about `reach` longer on each side that is within `reach` of one of the
    /// points. A side stays as it is if its knots are not clamped or its weights would run out.
    pub fn extended(&self, points: &[Vec3], reach: f64) -> Self {
        let places: Vec<_> =
            points.iter().map(|&point| (point, self.parameters(point, None))).collect();
        let mut surface = self.clone();
        let periods = self.periods();
        for (axis, domain) in [self.u.domain(), self.v.domain()].into_iter().enumerate() {
            for end in (0..2).filter(|_| periods[axis].is_none()) {
                let step = |&(point, mut uv): &(Vec3, Vec2)| {
                    uv[axis] = domain[end];
                    let there = self.derivatives(uv);
                    (there[0].distance(point) <= reach).then(|| reach / there[1 + axis].length())
                };
                let step = places.iter().filter_map(step).reduce(f64::max);
                surface = step.and_then(|step| surface.longer_in_u(end, step)).unwrap_or(surface);
            }
            surface = surface.transposed();
        }
        surface
    }

    /// The same surface, with the polynomial at each open side going on for a share of its span. It
    /// is as smooth there as anywhere, but strays fast, so the share must be small.
    pub fn extrapolated(&self, share: f64) -> Self {
        let mut surface = self.clone();
        for period in self.periods() {
            for end in (0..2).filter(|_| period.is_none()) {
                surface = surface.extrapolated_in_u(end, share).unwrap_or(surface);
            }
            surface = surface.transposed();
        }
        surface
    }

    fn extrapolated_in_u(&self, end: usize, share: f64) -> Option<Self> {
        let degree = self.u.degree;
        self.changed_at(end, |knots, rows| {
            let count = rows.len();
            let last = knots[count];
            let further = last + share * (last - knots[count - 1]);
            // Each pass moves one more of the end knots out, by the rule of knot insertion.
            for pass in 1..=degree {
                for row in (count - degree + pass - 1..count).rev() {
                    let early = knots[row];
                    let weight = (further - early) / (last - early);
                    let pairs = rows[row - 1].iter().zip(&rows[row]);
                    rows[row] = pairs.map(|(&inner, &outer)| inner.lerp(outer, weight)).collect();
                }
            }
            knots[count..].fill(further);
            (further > last).then_some(())
        })
    }

    /// With one more span, `step` long and straight, before the first (`end` 0) or after the last.
    fn longer_in_u(&self, end: usize, step: f64) -> Option<Self> {
        let degree = self.u.degree;
        self.changed_at(end, |knots, rows| {
            let count = rows.len();
            let last = knots.pop()?;
            let span = last - knots[count - 1];
            if !(step / span).is_normal() {
                return None;
            }
            for share in (1..=degree).map(|place| place as f64 * step / span) {
                let pairs = rows[count - 1].iter().zip(&rows[count - 2]);
                rows.push(pairs.map(|(&rim, &inner)| rim + (rim - inner) * share).collect());
            }
            knots.extend(vec![last + step; degree + 1]);
            Some(())
        })
    }

    /// The surface after a change to its knots in u and its rows of weighted control points, which
    /// are turned so that `end` comes last. Nothing unless that end is clamped and all weights stay positive.
    fn changed_at(
        &self,
        end: usize,
        change: impl FnOnce(&mut Vec<f64>, &mut Vec<Vec<DVec4>>) -> Option<()>,
    ) -> Option<Self> {
        let Basis { degree, mut knots } = self.u.clone();
        let lift = |index: usize| {
            self.points[index].extend(1.0) * self.weights.get(index).copied().unwrap_or(1.0)
        };
        let controls: Vec<DVec4> = (0..self.points.len()).map(lift).collect();
        let mut rows: Vec<Vec<DVec4>> = controls.chunks(self.v.count()).map(Vec::from).collect();
        let turn = |knots: &mut Vec<f64>, rows: &mut Vec<Vec<DVec4>>| {
            if end == 0 {
                *knots = knots.iter().rev().map(|knot| -knot).collect();
                rows.reverse();
            }
        };
        turn(&mut knots, &mut rows);
        if knots.get(rows.len()) != knots.last() {
            return None;
        }
        change(&mut knots, &mut rows)?;
        turn(&mut knots, &mut rows);
        let controls = || rows.iter().flatten();
        controls().all(|control| control.w > 0.0).then(|| Self {
            u: Basis { degree, knots },
            v: self.v.clone(),
            points: controls().map(|control| control.truncate() / control.w).collect(),
            weights: controls()
                .filter(|_| !self.weights.is_empty())
                .map(|control| control.w)
                .collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_extrapolated_surface_of_several_spans_is_the_same_cubic() {
        // z = x³, whose control points are the products of three knots in a row.
        let knots = vec![0.0, 0.0, 0.0, 0.0, 0.4, 0.7, 1.0, 1.0, 1.0, 1.0];
        let control = |three: &[f64], y: f64| {
            Vec3::new(three.iter().sum::<f64>() / 3.0, y, three.iter().product())
        };
        let sheet = NurbsSurface {
            points: knots[1..9]
                .windows(3)
                .flat_map(|three| [0.0, 1.0].map(|y| control(three, y)))
                .collect(),
            u: Basis { degree: 3, knots },
            v: Basis { degree: 1, knots: vec![0.0, 0.0, 1.0, 1.0] },
            weights: Vec::new(),
        };
        let longer = sheet.extrapolated(0.5);
        for x in [-0.2, 0.1, 0.5, 0.9, 1.15] {
            let point = longer.derivatives(Vec2::new(x, 1.3))[0];
            assert!(point.distance(Vec3::new(x, 1.3, x.powi(3))) < 1e-12, "{x}");
        }
    }

    #[test]
    fn a_parabolic_trough_goes_on_along_its_tangent_and_is_otherwise_unchanged() {
        // z = x² for x from 0 to 1, and y from 0 to 10.
        let row = |x: f64, z: f64| [Vec3::new(x, 0.0, z), Vec3::new(x, 10.0, z)];
        let trough = NurbsSurface {
            u: Basis { degree: 2, knots: vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0] },
            v: Basis { degree: 1, knots: vec![0.0, 0.0, 1.0, 1.0] },
            points: [row(0.0, 0.0), row(0.5, 0.0), row(1.0, 1.0)].concat(),
            weights: Vec::new(),
        };
        let reach = 5f64.sqrt() / 10.0;
        let longer = trough.extended(&[Vec3::new(1.0, 5.0, 1.0), Vec3::new(0.5, 0.0, 0.25)], reach);
        let at = |u: f64, v: f64| longer.derivatives(Vec2::new(u, v))[0];
        assert_eq!(longer.u.domain()[0], 0.0);
        assert!(at(0.5, 0.5).distance(Vec3::new(0.5, 5.0, 0.25)) < 1e-12);
        assert!(at(1.1, -0.02).distance(Vec3::new(1.1, -0.2, 1.2)) < 1e-12);
    }
}
