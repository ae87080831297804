//! Derives the equation of each face from a traced solid.

use super::equation::Equation;
use super::outline::{TracedProfile, TracedSide};
use super::template::TracedSolid;
use crate::feature::formula::{Expr, Triple, Unary};
use crate::feature::locus::LocusKind;
use crate::geometry::{Profile, Vec3, tolerance};

/// A side of an outline with what its surface needs: its ends, and which way its loop runs.
struct SweptSide<'a> {
    side: &'a TracedSide,
    from: Triple,
    along: Triple,
    /// 1 if the region is on the left, otherwise −1.
    sense: f64,
}

impl SweptSide<'_> {
    fn all<'a>(outline: &'a TracedProfile, sample: &[f64]) -> Vec<SweptSide<'a>> {
        let profile = outline.eval(sample);
        let flat =
            |side: &TracedSide| Triple([side.from[0].clone(), side.from[1].clone(), 0.0.into()]);
        let mut swept_sides = Vec::new();
        for (number, sides) in outline.loops().iter().enumerate() {
            let anticlockwise = Profile::signed_area(&profile.loops[number]) > 0.0;
            let sense = if anticlockwise == (number == 0) { 1.0 } else { -1.0 };
            for (i, side) in sides.iter().enumerate() {
                let from = flat(side);
                let to = flat(&sides[(i + 1) % sides.len()]);
                let along = Triple(std::array::from_fn(|k| &to.0[k] - &from.0[k]));
                swept_sides.push(SweptSide { side, from, along, sense });
            }
        }
        swept_sides
    }

    fn outward(&self) -> Triple {
        let [x, y, _] = &self.along.0;
        Triple([y.clone(), -x, 0.0.into()]).unit().times(&self.sense.into())
    }

    /// An arc's centre and radius, and whether it bulges into the region.
    fn arc(&self, sample: &[f64]) -> Option<(Triple, Expr, bool)> {
        let bulge = &self.side.bulge;
        let sign = self.side.bulge.eval(sample);
        (sign != 0.0).then(|| {
            let inverse = &Expr::from(1.0) / bulge;
            let [x, y, _] = &self.along.0;
            let across = Triple([-y, x.clone(), 0.0.into()]).times(&((&inverse - bulge) / 4.0));
            let centre = self.from.plus(&self.along.times(&0.5.into())).plus(&across);
            let radius = self.along.length() * ((&inverse + bulge) * (sign.signum() / 4.0));
            (centre, radius, sign * self.sense < 0.0)
        })
    }

    fn swept(&self, sample: &[f64]) -> Equation {
        match self.arc(sample) {
            Some((centre, radius, hollow)) => {
                Equation::round(LocusKind::Cylinder, centre, radius, hollow)
            }
            None => Equation::plane(self.from.clone(), self.outward()),
        }
    }

    /// The surface that the side sweeps from a height, leaning inwards as it goes `up` or down.
    fn drafted(&self, sample: &[f64], start: &Expr, up: f64, draft: &Expr) -> Equation {
        let rising = |by: &Expr| Triple::from(Vec3::Z).times(by);
        let Some((centre, radius, hollow)) = self.arc(sample) else {
            let outward = self.outward().times(&draft.unary(Unary::Cos));
            return Equation::plane(
                self.from.plus(&rising(start)),
                outward.plus(&rising(&(draft.unary(Unary::Sin) * up))),
            );
        };
        let towards_apex = if hollow { -up } else { up };
        let apex =
            centre.plus(&rising(&(start + &(radius / draft.unary(Unary::Tan) * towards_apex))));
        let half_angle = draft.unary(Unary::Abs);
        let direction = rising(&(draft / &half_angle * -towards_apex));
        Equation { direction, ..Equation::round(LocusKind::Cone, apex, half_angle, hollow) }
    }

    /// The surface that the side sweeps about the z axis, unless it lies on that axis.
    fn revolved(&self, samples: &[Vec<f64>]) -> Option<Equation> {
        let zero = |e: &Expr| samples.iter().all(|s| e.eval(s).abs() < tolerance::LENGTH);
        let on_axis = |z: &Expr| Triple([0.0.into(), 0.0.into(), z.clone()]);
        if let Some((Triple([major, z, _]), radius, hollow)) = self.arc(&samples[0]) {
            let sphere = Equation::round(LocusKind::Sphere, on_axis(&z), radius.clone(), hollow);
            let torus = Equation {
                kind: LocusKind::Torus,
                sizes: [major.clone(), radius],
                ..sphere.clone()
            };
            return Some(if zero(&major) { sphere } else { torus });
        }
        let Triple([r, z, _]) = &self.from;
        let Triple([dr, dz, _]) = &self.along;
        let outward = self.outward().eval(&samples[0]);
        let hollow = outward.x < 0.0;
        if zero(dr) {
            let wall = Equation::round(LocusKind::Cylinder, Vec3::ZERO.into(), r.clone(), hollow);
            return (!zero(r)).then_some(wall);
        }
        if zero(dz) {
            return Some(Equation::plane(on_axis(z), (Vec3::Z * outward.y.signum()).into()));
        }
        let opens = (dr / dz).eval(&samples[0]).signum();
        let half_angle = (dr / dz * opens).unary(Unary::Atan);
        let apex = on_axis(&(z - &(r * &(dz / dr))));
        let cone = Equation::round(LocusKind::Cone, apex, half_angle, hollow);
        Some(Equation { direction: (Vec3::Z * opens).into(), ..cone })
    }
}

impl TracedSolid {
    /// The name and the equation of each face, in the order in which the kernel numbers them.
    /// `samples` are valid values of the parameters, which settle signs and kinds of surface.
    pub fn equations(&self, samples: &[Vec<f64>]) -> Vec<Option<(String, Equation)>> {
        let sample = &samples[0];
        let named = |name: &String, equation| Some((name.clone(), equation));
        match self {
            Self::Polyhedron(planes) => planes.iter().cloned().map(Some).collect(),
            Self::Prism { outline, z, caps } | Self::Drafted { outline, z, caps, .. } => {
                let up = (z[1].eval(sample) - z[0].eval(sample)).signum();
                let cap = |i: usize, sign: f64| {
                    let point = Triple([0.0.into(), 0.0.into(), z[i].clone()]);
                    named(&caps[i], Equation::plane(point, (Vec3::Z * sign).into()))
                };
                let sides = SweptSide::all(outline, sample).into_iter();
                let surface = |side: &SweptSide| match self {
                    Self::Drafted { draft, .. } => side.drafted(sample, &z[0], up, draft),
                    _ => side.swept(sample),
                };
                let sides = sides.map(|s| named(&s.side.face, surface(&s)));
                sides.chain([cap(0, -up), cap(1, up)]).collect()
            }
            Self::Revolution { outline, sweep, caps } => {
                let cap = |i: usize, sign: f64| {
                    let angle = &sweep.as_ref()?[i];
                    let onward = [-&angle.unary(Unary::Sin), angle.unary(Unary::Cos), 0.0.into()];
                    let normal = Triple(onward).times(&sign.into());
                    named(&caps[i], Equation::plane(Vec3::ZERO.into(), normal))
                };
                let sides = SweptSide::all(outline, sample).into_iter();
                let sides = sides.map(|s| named(&s.side.face, s.revolved(samples)?));
                sides.chain([cap(0, -1.0), cap(1, 1.0)]).collect()
            }
            Self::Param(_) | Self::Cavity { .. } => Vec::new(),
        }
    }
}
