//! Geometric: a parameter no longer measures the real shape, as the depth of a pocket does not
//! once its whole rim has been cut away.

use super::survey::Subject;
use crate::feature::{Kind, Violation, number};
use crate::geometry::tolerance;

pub fn check(subject: &Subject) -> Option<Violation> {
    let faces = &subject.feature.form.faces;
    let planes = || faces.iter().enumerate().filter(|(_, face)| face.locus.is_plane());
    planes().find_map(|(face, end)| {
        let shown = subject.patches.iter().filter(|patch| subject.shows(patch));
        let normal = end.locus.direction;
        let own = subject.feature.form.extent(face, end.locus.direction)[1];
        let reached = subject.reach(shown, normal);
        let parallel = planes().filter(|(_, other)| other.locus.direction.cross(normal).length() < tolerance::ANGLE);
        let param = parallel.filter_map(|(other, _)| subject.dimension(other)).next()?;
        (reached > f64::MIN && own - reached > tolerance::LENGTH).then(|| {
            let setting = subject.feature.setting(param);
            let short = number(own - reached);
            let message = format!("{setting} does not measure the product, where the feature ends {short} short of its {}", end.name);
            let parameter = &subject.feature.class.params[param].name;
            Violation::new(Kind::Geometric, message).of(&subject.feature.name).parameter(parameter).face(&end.name)
        })
    })
}
