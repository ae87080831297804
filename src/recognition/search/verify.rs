//! The exact comparison of the model with the product, which samples can only sample.

use crate::cells::{Comparison, Complex, Nature, Scope, partition_leniently};
use crate::feature::Model;
use crate::geometry::Bounds;
use crate::recognition::search::state::{Search, Stray};
use crate::recognition::target::sample_points::SamplePoint;

impl Search {
    /// The boxes outside which the model is known to be right; `None` stands for all space.
    pub fn scopes(&self) -> Vec<Option<Bounds>> {
        let Some(regions) = &self.target.regions else { return vec![None] };
        let added =
            self.found.iter().filter(|found| found.candidate.feature.nature == Nature::Additive);
        let added = added.map(|found| found.candidate.feature.bounds().surroundings());
        Bounds::merged(regions.iter().copied().chain(added)).into_iter().map(Some).collect()
    }

    /// Forgets samples on walls or gaps too thin to hold the point beside them, up to the first true one.
    fn drop_false_needs(&mut self) {
        let target = self.target.clone();
        for (index, sample) in target.samples.iter().enumerate() {
            if self.needed == 0 {
                return;
            }
            let is_true = |nature: Nature| {
                self.needs[index][nature as usize]
                    && target.material.contains(sample.inside_for(nature, target.nudge))
                        == Some(nature == Nature::Additive)
            };
            if is_true(Nature::Additive) || is_true(Nature::Subtractive) {
                return;
            }
            self.set_needs(index, [false; 2]);
        }
    }

    /// Proves that a model describes the product.
    pub fn describes(&self, model: &Model) -> bool {
        let agrees = |within| {
            Comparison::new(&self.target.material, model.layers(), within).disagreement().is_none()
        };
        self.scopes().into_iter().all(agrees)
    }

    pub fn is_consistent(&mut self) -> bool {
        self.drop_false_needs();
        let verdict = self
            .verdict
            .unwrap_or_else(|| !self.has_wrong_points() && self.describes(&self.whole()));
        *self.verdict.insert(verdict)
    }

    /// The inconsistent regions in each scope, as far as they can be assembled.
    pub fn differences(&self) -> Vec<Complex> {
        let model = self.whole();
        let differences = |within| {
            let comparison = Comparison::new(&self.target.material, model.layers(), within);
            let scope = Scope { within, by_face: false };
            partition_leniently(&comparison.shapes(), scope, &mut |list| comparison.label(list)).0
        };
        self.scopes().into_iter().map(differences).collect()
    }

    /// Finds points in the inconsistent cells, which may lie between the samples.
    pub fn look_closer(&mut self) {
        let mut strays = Vec::new();
        for complex in self.differences() {
            for sample in (0..complex.faces.len())
                .flat_map(|face| SamplePoint::spread(&complex.shell, face, 2))
            {
                let face = self.target.face_at(sample.point);
                for point in
                    [1.0, -1.0].map(|way| sample.point + sample.normal * (way * self.target.nudge))
                {
                    let Some(material) = self.target.material.contains(point) else { continue };
                    let nature = if material { Nature::Additive } else { Nature::Subtractive };
                    strays.extend(self.is_wrong(point, nature).then_some(Stray {
                        point,
                        nature,
                        face,
                    }));
                }
            }
        }
        strays.sort_by_key(|stray| stray.face.is_none());
        self.strays = strays;
    }
}

pub fn is_consistent(search: &mut Search) -> bool {
    search.is_consistent()
}

pub fn sample_differences(search: &mut Search) {
    search.look_closer()
}
