//! Compares the model with the product exactly, since they may differ between the sample points.

use super::limits::DIFFERENCE_SAMPLES;
use super::needs::{Need, WrongPoint};
use super::state::Search;
use crate::cells::{Comparison, Complex, Nature, Scope, partition_leniently};
use crate::feature::Model;
use crate::geometry::{Bounds, FaceId};
use crate::ordering::Orderable;
use crate::recognition::target::{SampleId, SamplePoint};

/// The boxes outside which the model is known to be right; `None` stands for all space.
fn boxes_to_compare(search: &Search) -> Vec<Option<Bounds>> {
    let Some(regions) = &search.target.regions else { return vec![None] };
    // A cut was proved when it was accepted, but added material may be too much.
    let added = (search.accepted.iter())
        .map(|accepted| &accepted.candidate.feature)
        .filter(|feature| feature.nature == Nature::Additive)
        .map(|feature| feature.bounds().surroundings());
    Bounds::merged(regions.iter().copied().chain(added)).into_iter().map(Some).collect()
}

/// Forgets the needs of sample points on walls or gaps that are thinner than a nudge, where the
/// point that is tested lies right through. It stops at the first true need, which is enough to
/// show that the model is not consistent.
fn drop_false_needs(search: &mut Search) {
    let Search { target, sample_needs, .. } = search;
    for id in SampleId::all(target.samples.len()) {
        let is_true = |nature: Nature| {
            sample_needs.at(id).includes(nature)
                && target.material.contains(target.samples[id].inside_for(nature, target.nudge))
                    == Some(nature == Nature::Additive)
        };
        if sample_needs.total() == 0 || is_true(Nature::Additive) || is_true(Nature::Subtractive) {
            return;
        }
        sample_needs.set(id, Need::NOTHING);
    }
}

/// Proves that a model describes the search's product.
pub fn describes_product(search: &Search, model: &Model) -> bool {
    boxes_to_compare(search).into_iter().all(|within| {
        Comparison::new(&search.target.material, model.layers(), within).disagreement().is_none()
    })
}

/// Whether the search's model describes the product. The answer is kept until the model changes.
pub fn is_consistent(search: &mut Search) -> bool {
    drop_false_needs(search);
    let consistent = search.consistent.unwrap_or_else(|| {
        !search.has_wrong_points() && describes_product(search, &search.whole_model())
    });
    search.consistent = Some(consistent);
    consistent
}

/// The cells in which the model and the product differ, as far as they can be assembled.
pub fn differences(search: &Search) -> Vec<Complex> {
    let model = search.whole_model();
    let mut complexes = Vec::new();
    for within in boxes_to_compare(search) {
        let comparison = Comparison::new(&search.target.material, model.layers(), within);
        let scope = Scope { within, by_face: false };
        let (complex, _flaws) =
            partition_leniently(&comparison.shapes(), scope, &mut |list| comparison.label(list));
        complexes.push(complex);
    }
    complexes
}

/// Gives the search points in those cells, so that it can go on where the sample points see nothing.
pub fn sample_differences(search: &mut Search) {
    let target = &search.target;
    let mut wrong = Vec::new();
    for complex in differences(search) {
        let samples = FaceId::all(complex.faces.len())
            .flat_map(|face| SamplePoint::spread(&complex.shell, face, DIFFERENCE_SAMPLES));
        for sample in samples {
            let face = target.face_at(sample.point);
            for point in [sample.raised(target.nudge), sample.raised(-target.nudge)] {
                let Some(has_material) = target.material.contains(point) else { continue };
                let nature = if has_material { Nature::Additive } else { Nature::Subtractive };
                if search.would_change(point, nature) {
                    wrong.push(WrongPoint { point, nature, face });
                }
            }
        }
    }
    // A point against a face gives a seed, so those are tried first.
    wrong.order_by_key(|one| one.face.is_none());
    search.extra_points = wrong;
}
