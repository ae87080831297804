//! Seeded models whose bodies differ in size by up to a thousand times, and pierce or graze each other.
//!
//! They are judged along rays, by arithmetic that knows nothing of sections: between the places
//! where a ray passes the solid's faces, it must be in material just where the primitives say so.

use std::sync::Arc;

use glam::DQuat;
use rayon::prelude::*;

use super::primitives::{Primitive, PrimitiveForm};
use super::*;
use crate::geometry::Locator;

struct Draws(fastrand::Rng);

impl Draws {
    fn share(&mut self) -> f64 {
        self.0.f64()
    }

    /// Evenly spread over the orders of magnitude.
    fn size(&mut self, low: f64, high: f64) -> f64 {
        low * (high / low).powf(self.share())
    }

    fn direction(&mut self) -> Vec3 {
        let height = 2.0 * self.share() - 1.0;
        (Vec2::from_angle(TAU * self.share()) * (1.0 - height * height).sqrt()).extend(height)
    }

    /// Shares of a face, which on a `square` body are often those of its planes of symmetry.
    fn shares(&mut self, square: bool) -> [f64; 2] {
        let quarter = |dice: &mut Self| f64::from(dice.0.u8(1..4)) / 4.0;
        [(); 2].map(|_| if square && self.0.u8(0..4) > 0 { quarter(self) } else { self.share() })
    }

    fn form(&mut self, size: f64) -> PrimitiveForm {
        let longer = self.size(size, 100.0);
        match self.0.u8(0..10) {
            0 => PrimitiveForm::Block { half: Vec3::new(longer, self.size(size, 100.0), size) },
            1..4 => PrimitiveForm::Cone { radii: [size; 2], height: 2.0 * longer },
            4 => PrimitiveForm::Cone { radii: [size, 0.0], height: longer * self.size(0.3, 3.0) },
            5 => PrimitiveForm::Cone { radii: [size, size * self.share()], height: longer },
            6 => PrimitiveForm::Ball { radius: size },
            _ => PrimitiveForm::Ring { major: 1.02 * longer, minor: size },
        }
    }
}

struct RandomModel {
    variety: Variety,
    parts: Vec<(Nature, Primitive)>,
    /// Where each body was put on an earlier one: the point, the normal there, and the smaller's size.
    contacts: Vec<(Vec3, Vec3, f64)>,
}

impl RandomModel {
    fn new(dice: &mut Draws, variety: Variety) -> Self {
        let square = dice.0.u8(0..3) == 0;
        let size = dice.size(3.0, 100.0);
        let first =
            Primitive { form: dice.form(size), frame: if square { Frame::WORLD } else { askew() } };
        let mut model =
            Self { variety, parts: vec![(Nature::Additive, first)], contacts: Vec::new() };
        for _ in 0..dice.0.u8(1..4) {
            let host = model.parts[dice.0.usize(..model.parts.len())].1;
            let (point, normal) = host.surface(dice.shares(square));
            let size = dice.size(0.1, 100.0);
            let mut guest = Primitive { form: dice.form(size), frame: Frame::WORLD };
            let (own_point, own_normal) = guest.surface(dice.shares(square));
            let size = host.thickness().min(guest.thickness());
            let pierces = dice.0.bool();
            let (turn, depth) = if pierces {
                let axis = if square { Vec3::AXES[dice.0.usize(..3)] } else { dice.direction() };
                (DQuat::from_rotation_arc(Vec3::Z, axis), guest.thickness() * dice.share())
            } else {
                let facing = if dice.0.u8(0..3) == 0 { normal } else { -normal };
                let spin = if square { dice.shares(true)[0] } else { dice.share() };
                let turn = DQuat::from_axis_angle(normal, TAU * spin)
                    * DQuat::from_rotation_arc(own_normal, facing);
                (turn, if variety == Variety::Tangent { 0.0 } else { size * dice.size(1e-3, 1.0) })
            };
            let origin = point - turn * (own_point - own_normal * depth);
            guest.frame = Frame::new(origin, turn * Vec3::Z, turn * Vec3::X);
            let nature = if dice.0.u8(0..3) == 0 { Nature::Additive } else { Nature::Subtractive };
            model.parts.push((nature, guest));
            model.contacts.push((point, normal, size));
        }
        model
    }

    /// Negative in material, and never further from zero than the point is from the boundary.
    fn level(&self, point: Vec3) -> f64 {
        self.parts.iter().fold(f64::INFINITY, |level, (nature, part)| match nature {
            Nature::Additive => level.min(part.level(point)),
            Nature::Subtractive => level.max(-part.level(point)),
        })
    }

    /// How far a face may be from where it belongs.
    fn doubt(&self) -> f64 {
        if self.variety == Variety::Freeform { 2e-5 } else { 2e-6 }
    }

    fn shape(&self, index: usize) -> Shape {
        let part = self.parts[index].1;
        let is_freeform = self.variety == Variety::Freeform && index < 2;
        if is_freeform { part.freeform_body() } else { part.body() }.into()
    }

    fn layers(&self) -> Layers {
        let mut layers = Layers::default();
        for (index, &(nature, _)) in self.parts.iter().enumerate() {
            let id = index as u64 + 1;
            layers.insert(Owner {
                id: FeatureId(id),
                order: id,
                nature,
                shape: Arc::new(self.shape(index)),
            });
        }
        layers
    }

    /// Rays through and round each contact, and past the faces of each body.
    fn rays(&self, dice: &mut Draws) -> Vec<(Vec3, Vec3)> {
        let mut rays = Vec::new();
        for &(point, normal, size) in &self.contacts {
            rays.push((point + dice.direction() * size * 1e-4, normal + dice.direction() * 0.2));
            for _ in 0..4 {
                rays.push((
                    point + dice.direction() * size * dice.size(0.01, 3.0),
                    dice.direction(),
                ));
            }
        }
        for (_, part) in &self.parts {
            for _ in 0..3 {
                rays.push((part.surface(dice.shares(false)).0, dice.direction()));
            }
        }
        rays
    }

    /// Walks a ray from face to face. The faces at both ends of a stretch say whether it is in
    /// material, and every point of it must agree.
    fn judge(&self, locator: &Locator, through: Vec3, direction: Vec3) -> Result<(), String> {
        let reach = 2000.0;
        let mut from = through - direction * reach;
        let mut at_start = Some(false);
        loop {
            let hit = locator.ray(from, direction);
            let length = hit.map_or(reach + (through - from).dot(direction), |hit| hit.0);
            let to = from + direction * length;
            // Where two bodies touch, a ray sees only one of their faces.
            let touching = self.parts.iter().filter(|part| part.1.level(to).abs() < self.doubt());
            let at_end = match hit {
                Some(_) if touching.count() > 1 => None,
                Some((_, face)) => {
                    Some(locator.shell().faces[face].normal(to).dot(direction) > 0.0)
                }
                None => Some(false),
            };
            // A ray that grazes a B-spline finds only one of its two hits, and so can judge nothing.
            if let Some(face) = hit.map(|(_, face)| &locator.shell().faces[face])
                && face.surface.frame().is_none()
                && face.normal(to).dot(direction).abs() < 0.01
            {
                return Ok(());
            }
            let mut along = 0.0;
            while along < length {
                let point = from + direction * along;
                let level = self.level(point);
                if level.abs() > self.doubt() && [at_start, at_end].contains(&Some(level > 0.0)) {
                    return Err(format!("wrong: {point:.6} is {level:.6} from the boundary"));
                }
                // No step passes the boundary by more than a small share of the way to the contact.
                along += level.abs().max(self.doubt() + 1e-3 * point.distance(through));
            }
            if hit.is_none() {
                return Ok(());
            }
            if self.level(to).abs() > self.doubt() {
                return Err(format!("wrong: a face at {to:.6} is {:.6} out", self.level(to)));
            }
            from = to;
            at_start = at_end.map(|inside| !inside);
        }
    }

    /// Each body's cells must add up to its volume by the textbook's formula.
    fn check_cells(&self) -> Result<(), String> {
        let shapes: Vec<Shape> = (0..self.parts.len()).map(|index| self.shape(index)).collect();
        let complex = partition(&shapes.iter().collect::<Vec<_>>(), Scope::default(), &mut bits)
            .map_err(|error| format!("refused: cells: {error}"))?;
        let largest = self.parts.iter().map(|part| part.1.volume()).fold(0.0, f64::max);
        for (index, (_, part)) in self.parts.iter().enumerate() {
            let found = volume_where(&complex, |label| label >> index & 1 == 1);
            let doubt = 3.0 * self.doubt() * part.volume() / part.thickness() + 1e-11 * largest;
            if (found - part.volume()).abs() > doubt {
                return Err(format!(
                    "wrong: the cells of {index} hold {found}, not {}",
                    part.volume()
                ));
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Variety {
    Analytic,
    /// Bodies that would graze each other only touch.
    Tangent,
    /// The first two bodies have B-spline faces.
    Freeform,
}

fn trial(seed: u64, variety: Variety) -> Result<(), String> {
    let mut dice = Draws(fastrand::Rng::with_seed(seed));
    let model = RandomModel::new(&mut dice, variety);
    let layers = model.layers();
    let shell = layers.boundary().map_err(|error| format!("refused: {error}"))?.shell;
    layers.check_faces(&shell).map_err(|error| format!("refused: {error}"))?;
    if !shell.faces.is_empty() {
        shell.check().map_err(|error| format!("wrong: {error}"))?;
    }
    let locator = Locator::new(shell);
    for (through, direction) in model.rays(&mut dice) {
        model.judge(&locator, through, direction.normalize())?;
    }
    if seed.is_multiple_of(4) { model.check_cells() } else { Ok(()) }
}

/// Tries the first `count` seeds, or those of a range such as `MOONMILL_MODELS=0..100000`.
fn check(count: u64, variety: Variety) {
    let range = std::env::var("MOONMILL_MODELS").unwrap_or(format!("0..{count}"));
    let (first, last) = range.split_once("..").unwrap();
    let seeds = first.parse::<u64>().unwrap()..last.parse().unwrap();
    let fails = |&seed: &u64| {
        let Err(failure) = trial(seed, variety) else { return false };
        let model = RandomModel::new(&mut Draws(fastrand::Rng::with_seed(seed)), variety);
        let forms: Vec<_> = model.parts.iter().map(|(nature, part)| (nature, part.form)).collect();
        println!("{seed}: {failure} {forms:.3?}");
        true
    };
    assert_eq!(seeds.into_par_iter().filter(fails).count(), 0);
}

#[test]
fn analytic_bodies_pierce_and_graze() {
    check(600, Variety::Analytic);
}

/// These seeds have a cone of a few hundredths of a degree, whose apex is up to a kilometre away.
#[test]
fn slender_cones_keep_their_digits() {
    for seed in [11900, 12651, 12912, 13460, 18996] {
        assert_eq!(trial(seed, Variety::Analytic), Ok(()), "{seed}");
    }
}

/// A B-spline cone, 90 times as long as it is wide, grazes a ring close to its tip.
#[test]
fn a_loop_on_a_slender_spline_does_not_wind_round_it() {
    assert_eq!(trial(1171, Variety::Freeform), Ok(()));
}

#[test]
fn analytic_bodies_touch() {
    check(200, Variety::Tangent);
}

#[test]
fn freeform_bodies_pierce_and_graze() {
    check(60, Variety::Freeform);
}
