//! Gauss–Legendre quadrature.

/// The positive nodes on [−1, 1] with their weights; a rule of n nodes is exact to degree 2n − 1.
pub(super) type GaussRule = &'static [(f64, f64)];

pub(super) const TWO: GaussRule = &[(0.577_350_269_189_625_7, 1.0)];

pub(super) const FOUR: GaussRule = &[
    (0.339_981_043_584_856_3, 0.652_145_154_862_546_1),
    (0.861_136_311_594_052_6, 0.347_854_845_137_453_85),
];

pub(super) const EIGHT: GaussRule = &[
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_27),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_48),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_26),
];

/// Visits the places and weights that integrate from `from` to `to` in equal parts.
pub(super) fn gauss(
    rule: GaussRule,
    [from, to]: [f64; 2],
    parts: f64,
    mut visit: impl FnMut(f64, f64),
) {
    let parts = parts.ceil().clamp(1.0, 4096.0) as u32;
    let half = (to - from) / f64::from(2 * parts);
    for part in 0..parts {
        let middle = from + half * f64::from(2 * part + 1);
        for &(node, weight) in rule {
            visit(middle - node * half, weight * half);
            visit(middle + node * half, weight * half);
        }
    }
}
