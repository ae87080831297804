//! Seeded mixes of all primitives on a coarse grid, where nearly every contact is degenerate.

use std::f64::consts::PI;
use std::sync::Arc;

use super::*;
use crate::geometry::{Location, Locator};

struct Dice(u64);

impl Dice {
    fn share(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 31)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        ((mixed ^ (mixed >> 29)).wrapping_mul(0x94d0_49bb_1331_11eb) >> 11) as f64
            / (1u64 << 53) as f64
    }

    fn whole(&mut self, low: u32, high: u32) -> f64 {
        f64::from(low) + (self.share() * f64::from(high - low + 1)).floor()
    }

    fn point(&mut self) -> Vec3 {
        Vec3::new(self.share(), self.share(), self.share())
    }

    fn body(&mut self, bench: Bench, Mix { kinds, on_grid, unit, .. }: Mix) -> Body {
        let mut origin = [(); 3].map(|_| self.whole(0, 3) * unit);
        let mut axis = Vec3::AXES[self.whole(0, 2) as usize] * (2.0 * self.whole(0, 1) - 1.0);
        if !on_grid {
            origin = (self.point() * 3.0 * unit).into();
            axis = self.point() - 0.5;
        }
        let radius = self.whole(1, 2) * unit;
        let turns = self.whole(1, 4);
        let other = self.whole(0, 2) * unit;
        let height = turns * unit;
        let wide = other + unit;
        match self.whole(1, kinds) as u32 {
            1 => bench.cuboid(origin, [radius, height, wide]),
            2 => bench.rod(origin, axis, radius, height),
            3 => bench.prism(origin, axis, &rounded(wide + unit, 2.0 * radius, unit), height),
            4 => {
                let bulge = if other > 0.0 { -QUARTER } else { 0.0 };
                bench.prism(
                    origin,
                    axis,
                    &profile(&[[0.0, 0.0, 0.0], [radius, 0.0, bulge], [0.0, radius, 0.0]]),
                    height,
                )
            }
            5 => bench.ball(origin, radius),
            6 => bench.cone(origin, axis, [radius, other], height),
            7 => bench.ring(origin, axis, unit + radius, unit),
            _ => {
                let top = 2.0 * unit;
                let corners = [
                    [0.0; 3],
                    [wide, 0.0, 0.0],
                    [wide, unit, QUARTER],
                    [other, top, 0.0],
                    [0.0, top, 0.0],
                ];
                bench.turned(origin, axis, &profile(&corners), turns * PI / 2.0)
            }
        }
    }
}

/// What is thrown together in a trial.
#[derive(Clone, Copy)]
struct Mix {
    /// How many of the kinds of body take part; the first four are prisms.
    kinds: u32,
    on_grid: bool,
    unit: f64,
    /// The most by which bodies are shifted and turned off the grid.
    jitter: f64,
}

const GRID: Mix = Mix { kinds: 8, on_grid: true, unit: 1.0, jitter: 0.0 };

fn bodies(dice: &mut Dice, seed: u64, mix: Mix) -> Vec<Body> {
    let frame =
        if seed.is_multiple_of(2) { Frame::WORLD } else { askew().at(askew().origin * mix.unit) };
    let body = |_| {
        let [shift, turn] =
            [(); 2].map(|_| (dice.point() - 0.5) * mix.jitter * 1e-3f64.powf(dice.share()));
        let frame = frame.turned(turn * dice.whole(0, 1)).at(frame.origin + shift);
        dice.body(Bench(frame), mix)
    };
    (0..2 + seed % 3).map(body).collect()
}

fn expect(holds: bool, complaint: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(complaint()) }
}

fn divide(shapes: &[&Shape], scope: Scope) -> Result<Complex, String> {
    partition(shapes, scope, &mut bits).map_err(|error| error.to_string())
}

/// Each shape's cells add up to it, and points lie in the cells that they should.
fn cells_add_up(dice: &mut Dice, bodies: Vec<Body>, slop: f64) -> Result<(), String> {
    let shapes: Vec<Shape> = bodies.into_iter().map(Shape::from).collect();
    let shapes: Vec<&Shape> = shapes.iter().collect();
    let complex = divide(&shapes, Scope { within: None, by_face: dice.share() < 0.5 })?;
    for (index, shape) in shapes.iter().enumerate() {
        let found = volume_where(&complex, |label| label >> index & 1 == 1);
        let whole = shape.parts()[0].body.shell().mass();
        expect((found - whole.volume).abs() <= slop * whole.area, || {
            format!("the cells of {index} hold {found}, not {}", whole.volume)
        })?;
    }
    for (index, cell) in complex.cells.iter().enumerate().skip(1) {
        let (shell, _) = complex.boundary(|other| other == index);
        shell.check_closed().map_err(|error| error.to_string())?;
        if complex.volume(index)
            < slop * cell.faces.iter().map(|&face| complex.area(face)).sum::<f64>()
        {
            continue;
        }
        let locator = Locator::new(Arc::new(shell));
        for point in [(); 6].map(|_| cell.bounds.min + cell.bounds.size() * dice.point()) {
            let owners = (0..shapes.len() as u32)
                .filter(|&i| shapes[i as usize].contains(point) == Some(true));
            let inside = locator.locate(point, 1e-4 + 2.0 * slop) == Location::Inside;
            expect(!inside || bits(&owners.collect::<Vec<_>>()) == cell.label, || {
                format!("{point} is in the wrong cell")
            })?;
        }
    }
    Ok(())
}

/// The cells in a clip box fill it, and a witness is found for just the labels that they have.
fn cells_tile_a_box(dice: &mut Dice, bodies: Vec<Body>, slop: f64) -> Result<(), String> {
    let corner = bodies[0].bounds().centre() - dice.point() * 2.0;
    let within = Some(Bounds::of([corner, corner + dice.point() * 4.0]));
    let space = Bench(Frame::WORLD).cuboid((corner - 99.0).to_array(), [198.0; 3]);
    let shapes: Vec<Shape> = [space].into_iter().chain(bodies).map(Shape::from).collect();
    let shapes: Vec<&Shape> = shapes.iter().collect();
    let complex = divide(&shapes, Scope { within, by_face: true })?;
    let found = volume_where(&complex, |_| true);
    let size = complex.boundary(|cell| cell > 0).0.bounds().size();
    expect((found - size.element_product()).abs() <= 100.0 * slop, || {
        format!("the cells hold {found} of {size}")
    })?;
    for label in (1..1 << shapes.len()).step_by(2) {
        let seen = witness(&shapes, within, &mut |owners| bits(owners) == label);
        let volume = volume_where(&complex, |l| l == label);
        let exists = complex.cells.iter().any(|cell| cell.label == label);
        expect(seen.is_some() == exists || (slop > 1e-6 && volume < 100.0 * slop), || {
            format!("label {label} holds {volume}, witness {seen:?}")
        })?;
    }
    Ok(())
}

/// A shape's evaluated solid differs from the shape nowhere.
fn a_solid_is_its_shape(dice: &mut Dice, bodies: Vec<Body>, slop: f64) -> Result<(), String> {
    let operation =
        |i: usize| if i == 0 { Add } else { [Add, Cut, Cut, Keep][dice.whole(0, 3) as usize] };
    let shape = shape((0..bodies.len()).map(operation).zip(bodies));
    let complex = divide(&[&shape], Scope::default())?;
    let solid = Shape::solid(Arc::new(complex.boundary(|cell| complex.cells[cell].label == 1).0));
    let both =
        divide(&[&shape, &solid], Scope::default()).map_err(|error| format!("again: {error}"))?;
    let odd = |label: u32| label == 1 || label == 2;
    let differs = both.cells.iter().any(|cell| odd(cell.label))
        || witness(&[&shape, &solid], None, &mut |owners| owners.len() == 1).is_some();
    let apart = volume_where(&both, odd);
    let volume = volume_where(&complex, |label| label == 1);
    expect(!differs || (slop > 1e-6 && apart < 100.0 * slop), || {
        format!("they differ by {apart}")
    })?;
    let shared = volume_where(&both, |label| label == 3);
    // Rounding alone parts two sums as large as those of a part some metres long.
    expect((shared - volume).abs() <= 100.0 * slop + 1e-12 * volume, || {
        format!("they share {shared} of {volume}")
    })
}

type Property = fn(&mut Dice, Vec<Body>, f64) -> Result<(), String>;

const PROPERTIES: [Property; 3] = [cells_add_up, cells_tile_a_box, a_solid_is_its_shape];

/// The seeds for which a property fails, with the reasons.
fn failures(seeds: std::ops::Range<u64>, mix: Mix, property: Property) -> Vec<String> {
    let trial = |seed: u64| {
        let mut dice = Dice(seed.wrapping_mul(0x2545_f491_4f6c_dd1d));
        let bodies = bodies(&mut dice, seed, mix);
        let slop = if mix.jitter > 0.0 { 1e-3 } else { 3e-7 };
        Some(format!("{seed}: {}", property(&mut dice, bodies, slop).err()?))
    };
    seeds.filter_map(trial).collect()
}

fn check(count: u64, mix: Mix) {
    for property in PROPERTIES {
        assert_eq!(failures(0..count, mix, property), [""; 0]);
    }
}

#[test]
fn prisms_on_a_grid() {
    check(100, Mix { kinds: 4, ..GRID });
}

#[test]
fn all_primitives_on_a_grid() {
    check(30, GRID);
}

#[test]
fn all_primitives_anywhere() {
    check(12, Mix { on_grid: false, ..GRID });
}

#[test]
fn prisms_a_hair_off_the_grid() {
    assert_eq!(failures(0..100, Mix { kinds: 4, jitter: 1e-4, ..GRID }, cells_add_up), [""; 0]);
}

#[test]
#[ignore = "slow"]
fn thousands_of_mixes() {
    let mixes = [GRID, Mix { unit: 1000.0, ..GRID }, Mix { on_grid: false, ..GRID }];
    let mut failed = Vec::new();
    for (mix, first) in mixes.into_iter().zip([100, 400, 700]) {
        failed.extend(
            PROPERTIES.into_iter().flat_map(|property| failures(first..first + 250, mix, property)),
        );
    }
    assert_eq!(failed, [""; 0]);
}
