//! Scenes of assemblies.

use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Facet, Look, Scene, Set};
use crate::feature::{Kind, Refusal, Violation};
use crate::geometry::{Bounds, Frame, Vec3};
use crate::picture::colour::{Colour, palette};
use crate::product::assembly::{Arrangement, End, Joined, Leaf, PlacedContent};

/// The settings of an assembly's components and connections, which all its cameras can share.
#[derive(Clone, Debug, Default)]
pub struct AssemblyLook {
    /// Its selection and its violations are not used.
    pub look: Look,
    /// The paths of the selected components and connections.
    pub selected: Option<BTreeSet<Vec<String>>>,
    /// How far the components are drawn apart: at 1, by half the assembly's size.
    pub explode: f64,
}

impl AssemblyLook {
    /// Whether this, or a compound that it is in, is selected.
    pub fn selects(&self, path: &[String]) -> bool {
        self.selected.iter().flatten().any(|selected| path.starts_with(selected))
    }

    /// The colour of each leaf. Where there are too many to tell apart, equal parts share one.
    pub fn colours(&self, leaves: &[Leaf]) -> Vec<Colour> {
        let usual = palette::COMPONENTS;
        let mut parts = FxHashMap::default();
        let colour = |(number, leaf): (usize, &Leaf)| {
            let next = parts.len();
            let of_part = *parts.entry(Rc::as_ptr(leaf.part)).or_insert(next);
            let turn = if leaves.len() > usual.len() { of_part } else { number };
            let given = leaf.path.iter().rev().find_map(|name| self.look.colours.get(name));
            given.copied().or(leaf.colour).unwrap_or(usual[turn % usual.len()])
        };
        leaves.iter().enumerate().map(colour).collect()
    }
}

/// How far each component is moved, in steps: off its neighbour as their first planes part, or
/// else away from the `middle`.
fn steps(arrangement: &Arrangement, middle: &dyn Fn(usize) -> Vec3) -> Vec<Vec3> {
    let count = arrangement.components.len();
    let mut partings = vec![Vec::new(); count];
    for (ends, mates) in arrangement.joints.iter().filter_map(|joint| arrangement.mates(joint)) {
        if let Some(mate) = mates.iter().find(|mate| mate.kind.has_gap()) {
            let away = mate.placed(ends.map(|end| &arrangement.components[end].frame))[1].direction;
            let first = ends[mate.first];
            let second = ends[1 - mate.first];
            partings[second].push((first, away));
            partings[first].push((second, -away));
        }
    }
    let mut steps = vec![None; count];
    let fixed_first = (0..count).filter(|&i| arrangement.is_fixed(i)).chain(0..count);
    for root in fixed_first {
        let start = if partings[root].is_empty() { middle(root) } else { Vec3::ZERO };
        let mut waiting = VecDeque::from([(root, start)]);
        while let Some((next, step)) = waiting.pop_front() {
            if steps[next].is_none() {
                steps[next] = Some(step);
                waiting.extend(partings[next].iter().map(|&(other, away)| (other, step + away)));
            }
        }
    }
    steps.into_iter().flatten().collect()
}

/// The step of each leaf in an exploded view, given the leaves' boxes in the outermost assembly.
fn exploded(arrangement: &Arrangement, frame: Frame, boxes: &[Bounds]) -> Vec<Vec3> {
    let whole = |boxes: &[Bounds]| boxes.iter().fold(Bounds::EMPTY, |all, one| all.union(*one));
    let mut shares = Vec::new();
    let mut rest = boxes;
    let all = whole(boxes);
    for placed in &arrangement.components {
        let (own, others) = rest.split_at(placed.inner().map_or(1, |inner| inner.leaves().len()));
        shares.push(own);
        rest = others;
    }
    let middle = |i: usize| {
        let away = (whole(shares[i]).centre() - all.centre()) * 3.0 / all.diagonal();
        if away.is_finite() { frame.local_vector(away) } else { Vec3::ZERO }
    };
    let mut found = Vec::new();
    for (i, step) in steps(arrangement, &middle).into_iter().enumerate() {
        let placed = &arrangement.components[i];
        let step = frame.vector(step);
        match &placed.body {
            PlacedContent::Single(..) => found.push(step),
            PlacedContent::Compound(inner) => {
                let inner = exploded(inner, frame.then(&placed.frame), shares[i]);
                found.extend(inner.into_iter().map(|own| step + own * 0.6));
            }
        }
    }
    found
}

/// A form feature that a connection needs, and how it is to stand out.
struct Needed<'a> {
    path: Vec<String>,
    end: &'a End,
    joined: &'a Joined,
    selected: bool,
    invalid: bool,
}

fn needed<'a>(arrangement: &'a Arrangement, look: &AssemblyLook) -> Vec<Needed<'a>> {
    let mut all = Vec::new();
    for (level, joint) in arrangement.all_joints() {
        let own = [&level[..], std::slice::from_ref(&joint.connection.name)].concat();
        let selected = look.selected.as_ref().is_some_and(|selected| selected.contains(&own));
        let invalid = joint.violation.is_some();
        for (end, joined) in joint.connection.ends.iter().zip(&joint.joined) {
            let path = [&level[..], &end.path].concat();
            let joined = joined.as_ref();
            let joined = joined.filter(|_| selected || invalid);
            all.extend(joined.map(|joined| Needed { path, end, joined, selected, invalid }));
        }
    }
    all
}

/// One part, in which the features of some connections stand out.
fn part_with(
    leaf: &Leaf,
    needed: &[&Needed],
    mut look: Look,
    colour: Colour,
) -> Result<Scene, Refusal> {
    let view = leaf.state.view(&needed[0].end.view)?;
    let selected = look.selected.get_or_insert_default();
    for Needed { joined: Joined { feature, face, .. }, selected: is_selected, invalid, .. } in
        needed
    {
        selected.extend(is_selected.then_some(feature.id));
        look.faces.extend(face.iter().map(|face| feature.datum(face)));
        look.colours.insert(feature.name.to_string(), colour);
        look.violations.extend(invalid.then(|| Violation::new(Kind::Rule, "").of(&feature.name)));
    }
    Scene::of_view(leaf.state, view, &look)
}

impl Scene {
    /// Takes in a part's faces and edges, moved to a frame. `restyle` may change set and colour.
    fn place(
        &mut self,
        part: &Scene,
        leaf: &Leaf,
        to: Frame,
        restyle: impl Fn(&mut Set, &mut Colour),
    ) {
        let path = Some(std::sync::Arc::from(&leaf.path[..]));
        for mut patch in part.patches.iter().cloned() {
            for Facet { points, normals } in &mut patch.facets {
                *points = points.map(|p| to.point(p));
                *normals = normals.map(|n| to.vector(n));
            }
            restyle(&mut patch.set, &mut patch.colour);
            patch.tag.component = path.clone();
            self.patches.push(patch);
        }
        for mut wire in part.wires.iter().cloned() {
            wire.points.iter_mut().for_each(|point| *point = to.point(*point));
            restyle(&mut wire.set, &mut wire.colour);
            wire.tag.component = path.clone();
            self.wires.push(wire);
        }
    }

    /// Each component in its colour. The features of invalid connections are red.
    pub fn of_assembly(
        arrangement: &Arrangement,
        settings: &AssemblyLook,
    ) -> Result<Self, Refusal> {
        // Measure first: all parts are meshed to one tolerance, which the size of the whole sets.
        let leaves = arrangement.leaves();
        let needed = needed(arrangement, settings);
        let mut boxes = Vec::new();
        let mut sizes = Vec::new();
        for leaf in &leaves {
            let own = leaf.state.boundary()?.shell.bounds();
            let corners = own.corners().map(|corner| leaf.frame.point(corner));
            boxes.push(if own.is_empty() { own } else { Bounds::of(corners) });
            sizes.push(own.diagonal());
        }
        let all = boxes.iter().fold(Bounds::EMPTY, |all, one| all.union(*one));
        let mut scene = Self::sized(all, settings.look.fineness);
        scene.assembled = true;
        scene.selection = settings.selected.is_some();
        let steps = exploded(arrangement, Frame::WORLD, &boxes);
        let colours = settings.colours(&leaves);
        let mut plain = FxHashMap::default();
        for (i, leaf) in leaves.iter().enumerate().filter(|&(i, _)| sizes[i] > 0.0) {
            let colour = colours[i];
            let whole = settings.selects(&leaf.path);
            let usual = if scene.selection { palette::PLAIN } else { colour };
            let rest = if whole { colour } else { settings.look.model_colour.unwrap_or(usual) };
            let look = Look { fineness: scene.chord / sizes[i], ..Look::default() };
            let to = leaf
                .frame
                .at(leaf.frame.origin + steps[i] * settings.explode * all.diagonal() / 2.0);
            let here: Vec<_> = needed.iter().filter(|needed| needed.path == leaf.path).collect();

            // A part that shows none of its features is meshed once, however often it is used.
            let part = match plain.get(&Rc::as_ptr(leaf.part)) {
                _ if !here.is_empty() => {
                    let look =
                        Look { off_boundary_colour: settings.look.off_boundary_colour, ..look };
                    &part_with(leaf, &here, look, colour)?
                }
                Some(known) => known,
                None => {
                    let part = Self::of_solid(&leaf.state.boundary()?.shell, &look)?;
                    plain.entry(Rc::as_ptr(leaf.part)).or_insert(part)
                }
            };
            scene.place(part, leaf, to, |set, colour| {
                if *set == Set::Model && *colour != palette::INVALID {
                    *colour = rest;
                }
                if *set == Set::Model && whole {
                    *set = Set::OnBoundary;
                }
            });

            // When colours repeat, the legend names parts and not each component.
            let many = leaves.len() > palette::COMPONENTS.len();
            let name = if many { leaf.part.name.clone() } else { leaf.path.join("/") };
            let is_coloured = whole || (!scene.selection && settings.look.model_colour.is_none());
            if is_coloured && settings.look.shows_component(&leaf.path) {
                scene.key(if whole { Set::OnBoundary } else { Set::Model }, colour, name);
            }
            for Needed { end, path, .. } in here.into_iter().filter(|needed| needed.selected) {
                scene.key(
                    Set::OnBoundary,
                    colour,
                    End { path: path.clone(), ..End::clone(end) }.text(),
                );
            }
        }
        let violations = arrangement.all_joints().into_iter().flat_map(|joint| &joint.1.violation);
        violations.for_each(|violation| scene.complain(violation));
        Ok(scene)
    }
}
