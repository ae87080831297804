//! What a file holds that does not reach the result, so that nothing is lost without a word.

use rustc_hash::FxHashSet;

use super::errors::{ReadError, listing};
use super::solid;
use super::solid::SOLIDS;
use super::syntax::entity::{Entity, File};

/// Solids that are given by their construction, and not by their boundary.
const CONSTRUCTIVE: [&str; 9] = [
    "CSG_SOLID",
    "EXTRUDED_AREA_SOLID",
    "EXTRUDED_FACE_SOLID",
    "REVOLVED_AREA_SOLID",
    "REVOLVED_FACE_SOLID",
    "SURFACE_CURVE_SWEPT_AREA_SOLID",
    "SURFACE_CURVE_SWEPT_FACE_SOLID",
    "SWEPT_DISK_SOLID",
    "THICKENED_FACE_SOLID",
];

/// The primitives of a `CSG_SOLID`, which a representation may also list by themselves.
const PRIMITIVES: [&str; 6] = [
    "BLOCK",
    "RIGHT_ANGULAR_WEDGE",
    "RIGHT_CIRCULAR_CONE",
    "RIGHT_CIRCULAR_CYLINDER",
    "SPHERE",
    "TORUS",
];

/// Warnings of the bodies that are no solid B-rep. `is_read` says whether a replica was reached.
pub fn other_bodies(file: &File, is_read: impl Fn(u64) -> bool) -> Vec<String> {
    let others =
        ["CLOSED_SHELL", "SHELL_BASED_SURFACE_MODEL", "SOLID_REPLICA", "TESSELLATED_SOLID"];
    let kinds = [&SOLIDS[..], &CONSTRUCTIVE, &PRIMITIVES, &others].concat();
    let bodies: Vec<Entity> = file.all(&kinds).collect();
    let has_csg = bodies.iter().any(|body| body.is("CSG_SOLID"));
    let mut used_shells = FxHashSet::default();
    let mut sheets = 0;
    let mut unread = Vec::new();
    for body in &bodies {
        if body.is_any(&SOLIDS) {
            used_shells.extend(solid::shells(body).into_iter().flatten().map(|shell| shell.0.id));
        } else if body.is("SHELL_BASED_SURFACE_MODEL") {
            sheets += 1;
            let shells = body.children(1).into_iter().flatten().flat_map(solid::unoriented);
            used_shells.extend(shells.map(|shell| shell.0.id));
        } else if body.is_any(&CONSTRUCTIVE)
            || body.is_any(&PRIMITIVES) && !has_csg
            // A mesh that is linked to a B-rep is only its picture.
            || body.is("TESSELLATED_SOLID") && body.reference(2).is_none()
        {
            unread.push(body);
        }
    }
    let is_unused = |body: &&Entity| {
        body.is("CLOSED_SHELL") && !used_shells.contains(&body.id)
            || body.is("SOLID_REPLICA") && !is_read(body.id)
    };
    let named = |body: &Entity| format!("#{} ({})", body.id, body.kind());
    let warnings = [
        (sheets > 0).then(|| format!("surface bodies are not solids, and were left out: {sheets}")),
        listing("solids that have no B-rep were left out", unread.into_iter().map(named)),
        listing(
            "bodies that nothing uses were left out",
            bodies.iter().filter(is_unused).map(named),
        ),
    ];
    warnings.into_iter().flatten().collect()
}

/// What a file without solids holds instead.
pub fn absence(file: &File) -> ReadError {
    let has = |kinds: &[&str]| file.each(kinds).next().is_some();
    ReadError::NoSolid(if has(&["ADVANCED_FACE", "FACE_SURFACE", "CURVE_BOUNDED_SURFACE"]) {
        "it has surfaces only; sew them into a solid and export again"
    } else if has(&["TESSELLATED_SOLID", "TESSELLATED_SHELL", "TRIANGULATED_SURFACE_SET"]) {
        "it has a mesh only; export the exact shape (B-rep) instead"
    } else if has(&["DOCUMENT_FILE"]) && has(&["NEXT_ASSEMBLY_USAGE_OCCURRENCE"]) {
        "its components are in other files; export the assembly as one file"
    } else if has(&CONSTRUCTIVE) {
        "it has constructive geometry only; export the boundary (B-rep) instead"
    } else if has(&["GEOMETRIC_CURVE_SET", "GEOMETRIC_SET", "EDGE_CURVE"]) {
        "it has curves or loose surfaces only"
    } else {
        "it has no geometry"
    })
}
