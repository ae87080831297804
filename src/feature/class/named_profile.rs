//! The value of a profile parameter: a profile whose sides have persistent names.
//!
//! Every side has a number, which makes it `side_N`, and may have a name that the user gave. A new
//! profile is numbered in the order of its sides. One that replaces another takes the numbers and
//! names of the sides that are still there, and its other sides get numbers that were never used.

use rustc_hash::FxHashSet;

use super::side_matching::{match_sides, share_a_surface};
use crate::geometry::{Profile, Segment};

#[derive(Clone, Debug, PartialEq)]
pub struct NamedProfile {
    pub profile: Profile,
    /// For each side, its number.
    pub numbers: Vec<u32>,
    /// For each side, the name that the user gave.
    pub names: Vec<Option<String>>,
    /// The highest number that a side has ever had.
    pub last_number: u32,
}

impl std::ops::Deref for NamedProfile {
    type Target = Profile;
    fn deref(&self) -> &Profile {
        &self.profile
    }
}

impl From<Profile> for NamedProfile {
    fn from(profile: Profile) -> Self {
        let names = vec![None; profile.segments().count()];
        Self::written(profile, names)
    }
}

/// The name that a side has by its number.
pub fn side_name(number: u32) -> String {
    format!("side_{number}")
}

/// The N of a name `side_N`.
fn side_number(name: &str) -> Option<u32> {
    let number: u16 = name.strip_prefix("side_")?.parse().ok()?;
    Some(number.into()).filter(|&number| number > 0 && side_name(number) == name)
}

impl NamedProfile {
    /// A profile as a script wrote it, before it belongs to a feature.
    pub fn written(profile: Profile, names: Vec<Option<String>>) -> Self {
        let last_number = names.len() as u32;
        Self { profile, numbers: (1..=last_number).collect(), names, last_number }
    }

    /// Whether the order of its sides says all that there is to say of their names.
    pub fn is_plain(&self) -> bool {
        self.names.iter().all(Option::is_none)
            && self.numbers.iter().copied().eq(1..=self.last_number)
    }

    /// The one side that has a name, if just one has.
    fn only_side_named(&self, name: &str) -> Option<usize> {
        let mut sides = (0..self.names.len()).filter(|&i| self.names[i].as_deref() == Some(name));
        sides.next().filter(|_| sides.next().is_none())
    }

    /// For each side of this written profile, the side of `old` that it is.
    pub fn predecessors(&self, old: &Self) -> Vec<Option<usize>> {
        let mut known = vec![None; self.names.len()];
        for (side, name) in self.names.iter().enumerate() {
            let Some(name) = name else { continue };
            let was = match side_number(name) {
                Some(number) => old.numbers.iter().position(|&own| own == number),
                None => old.only_side_named(name),
            };
            if self.only_side_named(name).is_some() && !known.contains(&was) {
                known[side] = was;
            }
        }
        match_sides(old, self, known)
    }

    /// This written profile as the value of a parameter, which had the value `old` if any.
    pub fn replacing(&self, old: Option<&Self>) -> Self {
        let count = self.names.len();
        let mut numbers: Vec<Option<u32>> = vec![None; count];
        let mut names = self.names.clone();
        // With no side left, the profile is a new one, and is numbered as one.
        let mut used_before = 0;
        if let Some(old) = old {
            for (side, was) in self.predecessors(old).into_iter().enumerate() {
                let Some(was) = was else { continue };
                numbers[side] = Some(old.numbers[was]);
                used_before = old.last_number;
                let is_old_number =
                    |name: &str| side_number(name).is_some_and(|n| old.numbers.contains(&n));
                if names[side].as_deref().is_none_or(is_old_number) {
                    // It keeps the name that it had, unless another side has been given that.
                    let moved = self.names.contains(&old.names[was]);
                    names[side] = old.names[was].clone().filter(|_| !moved);
                }
            }
        }
        let mut taken: FxHashSet<u32> = numbers.iter().flatten().copied().collect();
        for (number, name) in numbers.iter_mut().zip(&mut names) {
            if let Some(asked) = name.as_deref().and_then(side_number) {
                *name = None;
                *number = taken.insert(asked).then_some(asked);
            }
        }
        if used_before == 0 {
            for (place, number) in (1..).zip(&mut numbers) {
                if number.is_none() && taken.insert(place) {
                    *number = Some(place);
                }
            }
        }
        let mut last_number = taken.into_iter().fold(used_before, u32::max);
        let mut fresh = || {
            last_number += 1;
            last_number
        };
        let numbers = numbers.into_iter().map(|number| number.unwrap_or_else(&mut fresh)).collect();
        Self { profile: self.profile.clone(), numbers, names, last_number }
    }

    /// The name of each side's face. A given name serves if it `is_free` and all the sides that
    /// have it lie on one surface; any other side goes by its number.
    pub fn face_names(&self, is_free: &dyn Fn(&str) -> bool) -> Vec<String> {
        let segments: Vec<Segment> = self.segments().collect();
        let mut faces = Vec::new();
        for (side, name) in self.names.iter().enumerate() {
            let is_one_face = |_: &&String| {
                let mut namesakes = (0..segments.len()).filter(|&i| self.names[i] == *name);
                namesakes.all(|i| i == side || share_a_surface(&segments[i], &segments[side]))
            };
            let usable = name.as_ref().filter(|name| is_free(name)).filter(is_one_face);
            faces.push(usable.cloned().unwrap_or_else(|| side_name(self.numbers[side])));
        }
        faces
    }
}
