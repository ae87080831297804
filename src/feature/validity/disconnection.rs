//! Disconnection: material is cut loose.

use super::survey::Survey;
use crate::cells::Overlay;
use crate::feature::{Feature, Kind, Model, Violation, number};
use crate::geometry::Bounds;
use crate::ordering::Orderable;

fn lumps(overlay: &Overlay) -> Vec<Vec<usize>> {
    overlay.groups(|cell| overlay.material(cell, 0))
}

/// Whether the edit could have parted any material, as far as the cells in `region` tell.
fn is_suspect(before: &Model, after: &Survey, region: Bounds) -> bool {
    let now = lumps(&after.overlay);
    let held =
        |lump: &Vec<usize>| lump.iter().any(|&cell| after.overlay.complex.cells[cell].clipped);
    if now.is_empty() || now.len() == 1 && held(&now[0]) {
        return false;
    }
    if now.len() == 1 && region.encloses(&after.model.layers().rough_bounds()) {
        return false;
    }
    let earlier = Overlay::lenient(&[before.layers()], Some(region)).0;
    let was = lumps(&earlier);
    let was_loose =
        |lump: &&Vec<usize>| !lump.iter().any(|&cell| earlier.complex.cells[cell].clipped);
    let loose = now.iter().filter(|lump| !held(lump)).count();
    now.len() > was.len() || loose > was.iter().filter(was_loose).count()
}

pub fn check(before: &Model, after: &Survey, region: Bounds, cause: &Feature) -> Vec<Violation> {
    if !is_suspect(before, after, region) {
        return Vec::new();
    }
    let whole = Overlay::lenient(&[after.model.layers()], None).0;
    let now = lumps(&whole);
    if now.len() <= 1 || now.len() <= lumps(&Overlay::lenient(&[before.layers()], None).0).len() {
        return Vec::new();
    }
    let sized = now
        .iter()
        .map(|lump| (lump.iter().map(|&cell| whole.complex.volume(cell)).sum::<f64>(), lump));
    let mut sized: Vec<_> = sized.collect();
    sized.order_by(|a, b| b.0.total_cmp(&a.0));
    let near = |lump: &[usize]| {
        lump.iter().any(|&cell| whole.complex.cells[cell].bounds.overlaps(&region))
    };
    let Some((volume, loose)) = sized[1..].iter().find(|(_, lump)| near(lump)) else {
        return Vec::new();
    };
    let owners =
        loose.iter().filter_map(|&cell| after.model.get(whole.owners(cell, 0).next_back()?.id));
    let owners: Vec<&Feature> = owners.map(|feature| &**feature).collect();
    let minds = |feature: &&Feature| feature.class.forbids.contains(&Kind::Disconnection);
    let present = after.model.get(cause.id).map(|_| cause);
    let Some(sufferer) = present.into_iter().chain(owners.iter().copied()).find(minds) else {
        return Vec::new();
    };
    let owner = owners.first().map_or("", |owner| &owner.name);
    let deed = if present.is_some() { "" } else { "removing " };
    let message = format!(
        "{deed}{} leaves {} mm³ of {owner} apart from the rest of the product",
        cause.name,
        number(*volume)
    );
    vec![
        Violation::new(Kind::Disconnection, message)
            .of(&sufferer.name)
            .advise("leave material that joins the pieces"),
    ]
}
