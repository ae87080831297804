//! Reading a file back before it is handed over.

use rustc_hash::FxHashMap;

use crate::exchange::StyledShell;
use crate::exchange::step::{StepNode, read_bytes};
use crate::geometry::Shell;
use crate::geometry::tolerance::{RECOVERY, REREAD};

/// Says how the text fails to give closed solids with the volume of the bodies.
pub fn verify(text: &str, bodies: &[StyledShell], root: &StepNode) -> Result<(), String> {
    let read = read_bytes(text.as_bytes()).map_err(|fault| fault.to_string())?;
    if let Some(left_out) = read.warnings.first() {
        return Err(left_out.clone());
    }
    let [meant, doubt] = measure(root, |solid| &bodies[solid].shell);
    let [found, _] = measure(&read.root, |solid| &read.solids[solid].shell);
    if (found - meant).abs() <= doubt {
        return Ok(());
    }
    Err(format!("it would enclose {found:.6} mm³, not {meant:.6}"))
}

/// The volume of all that is placed, and how far that may be out.
fn measure<'a>(root: &StepNode, shell: impl Fn(usize) -> &'a Shell) -> [f64; 2] {
    let mut known = FxHashMap::default();
    let mut total = [0.0; 2];
    for (solid, _) in root.placed_solids() {
        let [volume, doubt] = *known.entry(solid).or_insert_with(|| {
            let (shell, mass) = (shell(solid), shell(solid).mass());
            let cracks: f64 = shell.edges.iter().map(|edge| edge.tolerance * edge.length()).sum();
            [mass.volume, REREAD * mass.volume + RECOVERY * mass.area + cracks * mass.area.sqrt()]
        });
        total = [total[0] + volume, total[1] + doubt];
    }
    total
}
