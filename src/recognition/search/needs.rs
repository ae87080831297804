//! The points at which a model is known to be wrong, and what would put each right.

use crate::cells::Nature;
use crate::geometry::{FaceId, Vec3};
use crate::recognition::target::SampleId;

/// The features that the model needs beside one sample point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Need {
    /// It lacks the material behind the point.
    pub additive: bool,
    /// It has material in front of the point.
    pub subtractive: bool,
}

impl Need {
    pub const NOTHING: Self = Self { additive: false, subtractive: false };

    pub fn includes(self, nature: Nature) -> bool {
        match nature {
            Nature::Additive => self.additive,
            Nature::Subtractive => self.subtractive,
        }
    }

    fn count(self) -> usize {
        usize::from(self.additive) + usize::from(self.subtractive)
    }
}

/// The need at every sample point of a target, with a running total.
#[derive(Clone)]
pub struct SampleNeeds {
    each: Vec<Need>,
    total: usize,
}

impl SampleNeeds {
    /// Those of an empty model, which lacks all the material.
    pub fn of_empty_model(samples: usize) -> Self {
        Self { each: vec![Need { additive: true, subtractive: false }; samples], total: samples }
    }

    pub fn at(&self, sample: SampleId) -> Need {
        self.each[sample.0]
    }

    pub fn set(&mut self, sample: SampleId, need: Need) {
        let old = std::mem::replace(&mut self.each[sample.0], need);
        self.total = self.total + need.count() - old.count();
    }

    /// At how many points beside the sample points the model is wrong.
    pub fn total(&self) -> usize {
        self.total
    }
}

/// A point at which the model and the product disagree.
#[derive(Clone, Copy)]
pub struct WrongPoint {
    pub point: Vec3,
    /// The nature of the feature that it needs.
    pub nature: Nature,
    /// The product's face that it lies against.
    pub face: Option<FaceId>,
}
