//! What kind of sweep a profile class is, read from its declaration.

use std::rc::Rc;

use crate::cells::{Nature, Operation};
use crate::feature::{
    Class, Equation, Expr, Feature, Locus, LocusKind, Role, TracedPart, TracedProfile, TracedSolid,
};
use crate::geometry::Frame;
use crate::ordering::Orderable;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProfileKind {
    /// A cut that is a revolution through a whole turn.
    Turned,
    /// A prism that is open at both ends.
    Passage,
    /// A prism from an open end to a real floor.
    Pocket,
    /// A prism from an open end to where its walls end.
    Contour,
    /// A prism whose ends may be anything: it runs as far as the faces that it makes.
    Form,
    /// A revolution through part of a turn, likewise.
    CurvedForm,
    /// A prism between two planes that parameters tilt.
    MitredForm,
    /// An additive prism, which stands on its lower end unless it is a base.
    ExtrudedBoss,
    /// An additive revolution through a whole turn.
    RevolvedBoss,
}

/// Where a class's sweep starts and ends. A whole turn has no such ends.
pub struct SweepEnds {
    pub levels: [Expr; 2],
    /// The names of the faces there.
    pub caps: [String; 2],
}

/// A class whose shape is one sweep of a profile parameter.
pub struct ProfileClass {
    pub class: Rc<Class>,
    pub kind: ProfileKind,
    /// The position of the profile among its parameters.
    pub param: usize,
    /// The axes of the sweep, in those of the class.
    pub axes: Frame,
    pub ends: Option<SweepEnds>,
    /// The planes that cut it short at its start and its end, if it is mitred.
    pub mitres: Option<[Equation; 2]>,
}

impl ProfileClass {
    /// Reads a class. Any open end must be uppermost if it is subtractive, and lowermost if it is
    /// additive.
    pub fn of(class: &Rc<Class>) -> Option<Self> {
        let adds = class.nature? == Nature::Additive;
        if !class.params.iter().any(|param| param.is_data()) {
            return None;
        }
        let trace = class.open_trace(&class.defaults()).ok()?;
        let (part, mitres) = match &trace.template.pieces[..] {
            [part] => (part, None),
            [prism @ TracedPart { solid: TracedSolid::Prism { .. }, .. }, trim] if !adds => {
                (prism, Some(mitre_planes(class, prism, trim)?))
            }
            _ => return None,
        };
        let (kind, param, ends) = match &part.solid {
            TracedSolid::Prism { outline: TracedProfile::Param(param), z, caps } => {
                let kind = match mitres {
                    Some(_) => ProfileKind::MitredForm,
                    None => prism_kind(adds, caps.each_ref().map(|cap| class.role(cap)))?,
                };
                (kind, param, Some(SweepEnds { levels: z.clone(), caps: caps.clone() }))
            }
            TracedSolid::Revolution { outline: TracedProfile::Param(param), sweep, caps } => {
                let kind = match (adds, sweep) {
                    (true, Some(_)) => return None,
                    (true, None) => ProfileKind::RevolvedBoss,
                    (false, Some(_)) => ProfileKind::CurvedForm,
                    (false, None) => ProfileKind::Turned,
                };
                (kind, param, sweep.clone().map(|levels| SweepEnds { levels, caps: caps.clone() }))
            }
            _ => return None,
        };
        let axes = part.axes.eval(&class.defaults());
        Some(Self { class: class.clone(), kind, param: *param, axes, ends, mitres })
    }

    /// An instance's faces at the start and at the end of its sweep.
    pub fn caps<'a>(&'a self, feature: &'a Feature) -> impl Iterator<Item = usize> + 'a {
        self.ends.iter().flat_map(|ends| &ends.caps).filter_map(|name| feature.form.face(name))
    }
}

/// The kind of a prism whose lower and upper end have some roles.
fn prism_kind(adds: bool, [bottom, top]: [Role; 2]) -> Option<ProfileKind> {
    if adds {
        return (!top.is_open()).then_some(ProfileKind::ExtrudedBoss);
    }
    match [bottom, top] {
        [Role::Any, Role::Any] => Some(ProfileKind::Form),
        _ if !top.is_open() => None,
        [Role::Any, _] => Some(ProfileKind::Contour),
        _ if bottom.is_open() => Some(ProfileKind::Passage),
        _ => Some(ProfileKind::Pocket),
    }
}

/// The two planes of a polyhedron that parameters tilt, the lower first, if it trims a prism.
fn mitre_planes(class: &Class, prism: &TracedPart, trim: &TracedPart) -> Option<[Equation; 2]> {
    let TracedSolid::Polyhedron(planes) = &trim.solid else { return None };
    if trim.operation != Operation::Keep || trim.axes != prism.axes {
        return None;
    }
    let values = class.defaults();
    let mut tilting: Vec<Equation> = planes.iter().map(|(_, plane)| plane.clone()).collect();
    tilting.retain(|plane| (0..values.len()).any(|param| plane.direction.uses(param)));
    tilting.order_by_key(|plane| plane.eval(&values).direction.z > 0.0);
    tilting.try_into().ok()
}

/// Whether a class's instances are found here, rather than by matching a pattern.
pub fn is_profile_class(class: &Rc<Class>) -> bool {
    ProfileClass::of(class).is_some()
}

/// Whether a class's shape is round about one axis.
pub fn is_round(class: &Rc<Class>) -> bool {
    let Ok(trace) = class.open_trace(&class.defaults()) else { return false };
    let is_turned = |piece: &TracedPart| match &piece.solid {
        TracedSolid::Revolution { sweep, .. } => sweep.is_none(),
        TracedSolid::Prism { outline, .. } => {
            outline.loops().iter().flatten().all(|side| side.bulge.constant() == Some(1.0))
        }
        _ => false,
    };
    let loci = trace.faces.iter().map(|face| face.equation.eval(&trace.samples[0]));
    let mut round = loci.filter(|locus| locus.kind.has_axis());
    let axis = round.next().map(|first| Locus::new(LocusKind::Axis, first.point, first.direction));
    trace.template.pieces.iter().all(is_turned)
        && axis.is_none_or(|axis| round.all(|other| axis.meets(&other)))
}
