//! Mesh files: STL, 3MF, OBJ and GLB.
//!
//! Each body is meshed once, with its triangles sharing their corners, and is refused unless it
//! is watertight. 3MF and GLB place that mesh as often as an assembly does; STL and OBJ repeat it.

mod glb;
mod pinches;
mod plain;
#[cfg(test)]
mod tests;
mod three_mf;

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

pub use glb::glb;
pub use plain::{obj, stl};
pub use three_mf::three_mf;

use super::manifold;
use super::step::{StepContent, StepNode};
use super::styled_shell::{self, ExportError, Fineness, StyledShell};
use crate::geometry::shell::Mesh;
use crate::geometry::{Frame, Shell};

pub struct MeshedBodies<'a> {
    bodies: &'a [StyledShell],
    root: &'a StepNode,
    /// The mesh of each body that is placed.
    meshes: BTreeMap<usize, Mesh>,
}

impl<'a> MeshedBodies<'a> {
    pub fn new(
        bodies: &'a [StyledShell],
        root: &'a StepNode,
        fineness: Fineness,
    ) -> Result<Self, ExportError> {
        styled_shell::check(bodies, root)?;
        let mut meshes = BTreeMap::new();
        for (body, _) in root.placed_solids() {
            let Entry::Vacant(entry) = meshes.entry(body) else { continue };
            let mut shell = Shell::clone(&bodies[body].shell);
            manifold::part_edges(&mut shell);
            manifold::part_vertices(&mut shell);
            let mut mesh = shell.tessellate(fineness.tolerance, fineness.angle)?;
            pinches::remove(&mut mesh)?;
            if mesh.triangles.is_empty() {
                return Err(ExportError::Leaks);
            }
            if !entry.insert(mesh).is_closed() {
                return Err(ExportError::Leaks);
            }
        }
        Ok(Self { bodies, root, meshes })
    }

    /// Each occurrence of a body: its name, its index, and where it stands.
    fn occurrences(&self) -> Vec<(&'a str, usize, Frame)> {
        let mut found = Vec::new();
        let mut open = vec![(self.root, Frame::WORLD)];
        while let Some((node, parent)) = open.pop() {
            let frame = parent.then(&node.placement);
            match &node.content {
                StepContent::Solid(body) => found.push((node.name.as_str(), *body, frame)),
                StepContent::Children(children) => {
                    open.extend(children.iter().rev().map(|child| (child, frame)))
                }
            }
        }
        found
    }
}
