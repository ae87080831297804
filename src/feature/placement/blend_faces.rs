//! Gives the faces of a sweep their persistent names.
//!
//! Every edge gets a number, which it keeps for as long as the same two faces make it. Edge 3 has
//! the blend's `face_3`, the flanks `first_3` and `second_3`, and the ends `front_3` and `back_3`. A
//! ball corner is named after its edges, as `corner_1_3_4`. A blend on one `edge` leaves the number out.

use std::rc::Rc;
use std::sync::Arc;

use crate::cells::{FaceOwner, Owner, Part, Shape};
use crate::feature::blend::{FaceKind, Swept};
use crate::feature::class::{Role, TracedSection};
use crate::feature::locus::{Locus, LocusKind};
use crate::feature::model::{Datum, EdgeNumber, Feature, Form, FormFace, Model};
use crate::geometry::Vec3;
use crate::ordering::Orderable;

pub fn datum_of(model: &Model, owners: &[Owner], face: FaceOwner) -> Option<Datum> {
    let feature = model.get(owners[face.shape as usize].id)?;
    Some(feature.datum(&feature.form.faces.get(face.face as usize)?.name))
}

/// The edges in an order that neither the kernel nor a motion of the model changes.
fn in_order(model: &Model, swept: &Swept, owners: &[Owner]) -> Vec<usize> {
    /// Edges between the same two faces are ordered along this, which no design lines up with.
    const ASKEW: Vec3 = Vec3::new(0.81, 0.53, 0.25);
    let key = |index: usize| {
        let edge = &swept.edges[index];
        let mut faces = edge.faces.map(|face| (face.shape, face.face));
        faces.sort_unstable();
        let first = model.get(owners[faces[0].0 as usize].id).map(|feature| feature.pose.frame);
        (faces, first.unwrap_or_default().local_point(edge.middle).dot(ASKEW))
    };
    let mut order: Vec<_> = (0..swept.edges.len()).map(|index| (key(index), index)).collect();
    order.order_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    order.into_iter().map(|(_, index)| index).collect()
}

/// The number of each edge. New ones are entered in the feature's selection.
fn edge_numbers(model: &Model, feature: &mut Feature, swept: &Swept, owners: &[Owner]) -> Vec<u32> {
    let order = in_order(model, swept, owners);
    let faces_of = |edge: usize| {
        let [first, second] = swept.edges[edge].faces.map(|face| datum_of(model, owners, face));
        Some([first?, second?])
    };
    let selection = &mut feature.placement.edges;
    let mut numbers = vec![0; order.len()];
    for &edge in &order {
        let Some(faces) = faces_of(edge) else { continue };
        let is_it = |known: &&EdgeNumber| {
            faces.iter().all(|face| known.faces.contains(face)) && !numbers.contains(&known.number)
        };
        numbers[edge] = selection.numbers.iter().find(is_it).map_or(0, |known| known.number);
    }
    for edge in order {
        if numbers[edge] != 0 {
            continue;
        }
        // An edge whose faces were renamed is known by the blend's surface, which has not moved.
        let blend =
            swept.faces.iter().find(|(o, _)| o.piece == edge && o.kind == FaceKind::Side(1));
        let has_not_moved = |known: &EdgeNumber| {
            let old = feature.form.face(&format!("face_{}", known.number));
            let old = old.zip(blend).filter(|_| !numbers.contains(&known.number));
            old.is_some_and(|(old, new)| feature.form.faces[old].locus.meets(&new.1))
        };
        numbers[edge] = match selection.numbers.iter().position(has_not_moved) {
            Some(renamed) => selection.numbers.remove(renamed).number,
            None => selection.last_number + 1,
        };
        selection.last_number = selection.last_number.max(numbers[edge]);
        selection
            .numbers
            .extend(faces_of(edge).map(|faces| EdgeNumber { faces, number: numbers[edge] }));
    }
    numbers
}

/// The name and the role of a face, without its edge's number.
fn stem(feature: &Feature, kind: FaceKind) -> (String, Role) {
    let (name, role) = match (kind, &feature.trace.template.section) {
        (FaceKind::Side(side), Some(TracedSection::Outline { outline, .. })) => {
            let name = &outline.loops()[0][side].face;
            let declared = feature.class.roles.get(name).copied();
            return (name.clone(), declared.unwrap_or(Role::Any));
        }
        (FaceKind::Side(0), _) => ("first", Role::Off),
        (FaceKind::Side(1), _) => ("face", Role::On),
        (FaceKind::Side(_), _) => ("second", Role::Off),
        (FaceKind::Ball(_), _) => ("corner", Role::On),
        // An end is open where the blend runs out, and shows where it stops on a wall.
        (FaceKind::Cap(0), _) => ("front", Role::Any),
        (FaceKind::Cap(_), _) => ("back", Role::Any),
        _ => ("trim", Role::Any),
    };
    (name.into(), role)
}

fn is_same_surface(a: &Locus, b: &Locus) -> bool {
    a.meets(b) || [a, b].iter().all(|locus| locus.kind == LocusKind::Freeform)
}

/// The form of a sweep, and the points of its first section. It begins with `plain`, the faces of
/// the class's own shape, which keep their names where the sweep has their surfaces.
pub fn named_form(
    model: &Model,
    feature: &mut Feature,
    swept: &Swept,
    owners: &[Owner],
    plain: &[FormFace],
) -> (Form, Vec<Vec3>) {
    let mut numbers = vec![0; swept.edges.len()];
    if feature.has_edges() {
        numbers = edge_numbers(model, feature, swept, owners);
    } else {
        for (edge, number) in in_order(model, swept, owners).into_iter().zip(1..) {
            numbers[edge] = number;
        }
    }
    let mut faces = plain.to_vec();
    let kept = |locus: &Locus| plain.iter().position(|face| face.locus.meets(locus));
    let mut places: Vec<_> = swept.faces.iter().map(|(_, locus)| kept(locus)).collect();
    let mut order: Vec<usize> = (0..places.len()).filter(|&face| places[face].is_none()).collect();
    order.order_by_key(|&face| {
        let origin = swept.faces[face].0;
        let (name, role) = stem(feature, origin.kind);
        (!role.is_real(), matches!(origin.kind, FaceKind::Ball(_)), numbers[origin.piece], name)
    });
    for index in order {
        let (origin, locus) = swept.faces[index];
        let (stem, role) = stem(feature, origin.kind);
        let mut suffix = match origin.kind {
            FaceKind::Ball(ball) => swept.corners[ball].iter().map(|&edge| numbers[edge]).collect(),
            _ if !feature.has_edges() && numbers[origin.piece] == 1 => Vec::new(),
            _ => vec![numbers[origin.piece]],
        };
        suffix.sort_unstable();
        let wanted = suffix.iter().fold(stem, |name, number| format!("{name}_{number}"));
        // A name is for one surface. Any other that would have it gets a letter as well.
        for count in 0.. {
            let letters =
                "x".repeat(count / 26) + &char::from(b'a' + (count % 26) as u8).to_string();
            let name: Rc<str> =
                if count == 0 { wanted[..].into() } else { format!("{wanted}_{letters}").into() };
            let known = faces.iter().position(|face| face.name == name);
            match known {
                None => faces.push(FormFace { name, role, locus }),
                Some(_) if !places.contains(&known) => faces[known.unwrap_or(0)].locus = locus,
                Some(known) if is_same_surface(&faces[known].locus, &locus) => {}
                Some(_) => continue,
            }
            places[index] = known.or(Some(faces.len() - 1));
            break;
        }
    }
    let renumbered = |part: &Part| Part {
        faces: part.faces.iter().map(|&face| places[face as usize].unwrap_or(0) as u32).collect(),
        ..part.clone()
    };
    let shape = Arc::new(Shape::new(swept.shape.parts().iter().map(renumbered).collect()));
    let first = (0..numbers.len()).min_by_key(|&edge| numbers[edge]);
    let grips = first.map(|edge| swept.edges[edge].grips.clone()).unwrap_or_default();
    (Form { shape, faces, ..Form::default() }, grips)
}
