//! Gathers blend faces into chains, with the faces at their corners.

use petgraph::unionfind::UnionFind;

use super::faces::{BlendFace, ChainSection, EdgePath, blend_face};
use super::healing::CommonPoint;
use super::limits::FITTED_RADIUS;
use crate::brep::{Bend, Brep};
use crate::geometry::{Bounds, Coedge, Surface, tolerance};
use crate::ordering::Orderable;

/// Blend faces of one section that follow each other smoothly, or meet in mitres and corners.
#[derive(Clone, Debug)]
pub struct BlendChain {
    pub convex: bool,
    pub section: ChainSection,
    pub members: Vec<BlendFace>,
    /// The faces in which three or more of them meet.
    pub corners: Vec<usize>,
    pub bounds: Bounds,
}

impl BlendChain {
    pub fn faces(&self) -> impl Iterator<Item = usize> + '_ {
        self.members.iter().map(|member| member.face).chain(self.corners.iter().copied())
    }

    /// The greatest distance across it.
    pub fn width(&self) -> f64 {
        self.members.iter().map(|member| member.width).fold(0.0, f64::max)
    }
}

fn are_alike(brep: &Brep, a: &BlendFace, b: &BlendFace) -> bool {
    let is_fitted = |blend: &BlendFace| brep.faces()[blend.face].surface.frame().is_none();
    let loosest = |blend: &BlendFace| {
        let springs = blend.springs.iter().flatten();
        springs
            .map(|&edge| 2.0 * brep.shell().edges[edge].tolerance)
            .fold(brep.tolerance(), f64::max)
    };
    let fitted =
        if is_fitted(a) || is_fitted(b) { FITTED_RADIUS * a.section.sizes()[0] } else { 0.0 };
    let within = loosest(a).max(loosest(b)).max(fitted);
    a.convex == b.convex && a.section.is_like(b.section, within)
}

/// The blend faces that end on a face, if that is where they meet: a ball of their own radius, or a
/// face with no other neighbours.
fn corner_of<'a>(brep: &Brep, blends: &'a [Option<BlendFace>], face: usize) -> Vec<&'a BlendFace> {
    let ending = |coedge| {
        let blend = blends[brep.across(face, coedge)?].as_ref()?;
        blend.side_of(coedge.edge).is_none().then_some(blend)
    };
    let own = &brep.faces()[face];
    let mut ends: Vec<&BlendFace> = Vec::new();
    if let Surface::Sphere { radius, .. } = own.surface {
        ends.extend(own.coedges().filter_map(ending).filter(|blend| {
            blend.section.is_like(ChainSection::Ball { radius }, brep.tolerance())
                && blend.convex == (brep.bend(face) == Bend::Bulging)
        }));
    } else if let Some(all) = own.coedges().map(ending).collect::<Option<Vec<_>>>()
        && all.len() > 2
        && all.iter().all(|blend| are_alike(brep, blend, all[0]))
    {
        ends = all;
    }
    ends
}

/// A cone as part of a chamfer that goes round a corner of its own size, so that one of its spring
/// edges has shrunk to the cone's tip. Its neighbours in the chain say what it is.
fn pointed_member(brep: &Brep, blends: &[Option<BlendFace>], face: usize) -> Option<BlendFace> {
    let Surface::Cone { frame, .. } = brep.faces()[face].surface else { return None };
    let [coedges] = &brep.faces()[face].loops[..] else { return None };
    let edges = &brep.shell().edges;
    let is_at_tip = |own: &Coedge| {
        brep.shell().vertices[own.ends(edges)[0]].point.distance(frame.origin) <= brep.tolerance()
    };
    let place = coedges.iter().position(is_at_tip).filter(|_| coedges.len() == 3)?;
    let [leaving, spring, arriving] = [0, 1, 2].map(|step| coedges[(place + step) % 3]);
    let neighbour = |coedge: Coedge| blends[brep.across(face, coedge)?].as_ref();
    let (first, second) = neighbour(leaving).zip(neighbour(arriving))?;
    let at_tip = first.supports.into_iter().find(|support| second.supports.contains(support))?;
    let supports = [brep.across(face, spring)?, at_tip];
    let meeting = CommonPoint::of(supports.map(|support| &brep.faces()[support].surface));
    let (apex, _) = meeting.solve(edges[spring.edge].point(0.5), brep.tolerance())?;
    are_alike(brep, first, second).then(|| BlendFace {
        face,
        path: EdgePath::Circular(frame),
        springs: [vec![spring.edge], Vec::new()],
        supports,
        wider_side: usize::from(first.supports[first.wider_side] == at_tip),
        apex,
        tip: Some(leaving.ends(edges)[0]),
        ..first.clone()
    })
}

/// The chains of a solid, the smallest section first. A smaller blend is usually the later one.
pub fn chains_of(brep: &Brep) -> Vec<BlendChain> {
    let count = brep.faces().len();
    let mut blends: Vec<_> = (0..count).map(|face| blend_face(brep, face)).collect();
    let is_cone = |&face: &usize| matches!(brep.faces()[face].surface, Surface::Cone { .. });
    for face in (0..count).filter(is_cone) {
        if blends[face].is_none() {
            blends[face] = pointed_member(brep, &blends, face);
        }
    }
    let mut joined = UnionFind::<usize>::new(count);
    let mut is_corner = vec![false; count];
    for face in 0..count {
        let Some(own) = &blends[face] else {
            for blend in corner_of(brep, &blends, face) {
                is_corner[face] = true;
                joined.union(face, blend.face);
            }
            continue;
        };
        for coedge in
            brep.faces()[face].coedges().filter(|own_edge| own.side_of(own_edge.edge).is_none())
        {
            if let Some(next) = brep.across(face, coedge).and_then(|next| blends[next].as_ref())
                && next.side_of(coedge.edge).is_none()
                && are_alike(brep, own, next)
            {
                joined.union(face, next.face);
            }
        }
    }

    let mut chains: Vec<BlendChain> = Vec::new();
    let mut chain_of_root = vec![None; count];
    for blend in blends.into_iter().flatten() {
        let index = *chain_of_root[joined.find_mut(blend.face)].get_or_insert(chains.len());
        if index == chains.len() {
            let BlendFace { convex, section, .. } = blend;
            let (members, corners) = Default::default();
            chains.push(BlendChain { convex, section, members, corners, bounds: Bounds::EMPTY });
        }
        let chain = &mut chains[index];
        // The face with the most exact edges gives the size best.
        let error = |own: &BlendFace| {
            let is_fitted = brep.faces()[own.face].surface.frame().is_none();
            let springs =
                own.springs.iter().flatten().map(|&edge| brep.shell().edges[edge].tolerance);
            (is_fitted, springs.fold(0.0, f64::max))
        };
        if chain.members.iter().all(|known| error(&blend) < error(known)) {
            chain.section = blend.section;
        }
        chain.bounds = chain.bounds.union(brep.face_bounds(blend.face)).with(blend.apex);
        chain.members.push(blend);
    }
    for face in (0..count).filter(|&face| is_corner[face]) {
        if let Some(index) = chain_of_root[joined.find_mut(face)] {
            chains[index].corners.push(face);
            chains[index].bounds = chains[index].bounds.union(brep.face_bounds(face));
        }
    }
    // Sizes are compared coarsely, so that the order of the faces decides between equal ones.
    chains.order_by_key(|chain| (chain.section.sizes()[0] / tolerance::FILE_LENGTH).round() as i64);
    chains
}
