//! An assembly at one moment: where its components stand, and which connections hold.

use std::rc::Rc;

use super::connection::{Connection, Joined};
use super::mate::{DegreesOfFreedom, Mate};
use super::positioning::{Coupling, Positions, freedom};
use super::{Component, Content, Contents};
use crate::feature::{Kind, Refusal, Violation};
use crate::geometry::{Bounds, Frame};
use crate::product::{Product, State};

pub enum PlacedContent {
    Single(Rc<Product>, Box<State>),
    Compound(Rc<Arrangement>),
}

pub struct PlacedComponent {
    pub component: Rc<Component>,
    /// In its assembly.
    pub frame: Frame,
    pub body: PlacedContent,
}

/// A connection as its parts are now.
pub struct PlacedConnection {
    pub connection: Rc<Connection>,
    /// Its features, where they can be found.
    pub joined: [Option<Joined>; 2],
    pub violation: Option<Violation>,
    /// Its number among the couplings, if it positions its components.
    coupling: Option<usize>,
}

pub struct Arrangement {
    pub name: String,
    pub components: Vec<PlacedComponent>,
    pub joints: Vec<PlacedConnection>,
    positions: Positions,
}

/// A single component at any depth.
pub struct Leaf<'a> {
    pub path: Vec<String>,
    pub part: &'a Rc<Product>,
    pub state: &'a State,
    /// In the outermost assembly.
    pub frame: Frame,
    /// Its own, or that of the nearest compound that has one.
    pub colour: Option<[u8; 3]>,
}

impl Arrangement {
    pub(super) fn of(name: &str, contents: &Contents) -> Result<Self, Refusal> {
        let mut positions = Positions::default();
        let mut components = Vec::new();
        for component in &contents.components {
            let body = match &component.content {
                Content::Single(part) => {
                    PlacedContent::Single(part.clone(), Box::new(part.state()))
                }
                Content::Compound(inner) => PlacedContent::Compound(inner.arrangement()?),
            };
            components.push(PlacedComponent {
                component: component.clone(),
                frame: Frame::WORLD,
                body,
            });
            positions.frames.push(component.placement);
            positions.fixed.push(component.fixed);
        }
        if let (false, Some(first)) = (positions.fixed.contains(&true), positions.fixed.first_mut())
        {
            *first = true;
        }
        let mut this = Self { name: name.into(), components, joints: Vec::new(), positions };
        for connection in &contents.connections {
            let connection = connection.clone();
            let mut joint = PlacedConnection {
                connection,
                joined: [None, None],
                violation: None,
                coupling: None,
            };
            if let Err(refusal) = this.join(&mut joint) {
                let cause = refusal.first().clone();
                let name = &joint.connection.name;
                let message = format!("{name}: {}", cause.message);
                joint.violation = Some(Violation { message, ..cause }.of(name));
            }
            // An interrupted class has not found its connection invalid.
            crate::interrupt::check()?;
            this.joints.push(joint);
        }
        for (placed, frame) in this.components.iter_mut().zip(&this.positions.frames) {
            placed.frame = *frame;
        }
        Ok(this)
    }

    /// Finds a connection's features and positions its components. Even features that do not fit
    /// are brought together, so that a picture shows what is wrong.
    fn join(&mut self, joint: &mut PlacedConnection) -> Result<(), Refusal> {
        let connection = joint.connection.clone();
        let mut find = |side: usize| {
            let end = &connection.ends[side];
            let (first, rest) = end.path.split_at(end.path.len().min(1));
            let index = self.index(first.first().map_or("", |name| name))?;
            let (placed, inside) = self.components[index].descend(rest)?;
            let PlacedContent::Single(_, state) = &placed.body else {
                return Err(Refusal::new(Kind::Reference, format!("{} is no part", end.text())));
            };
            let joined = end.find(state)?;
            Ok((index, inside, joint.joined[side].insert(joined).clone()))
        };
        let a = find(0);
        let b = find(1);
        let (first, first_inside, a) = a?;
        let (second, second_inside, b) = b?;
        if first == second {
            let name = &self.components[first].component.name;
            let violation = Violation::new(Kind::Reference, format!("both its ends are in {name}"));
            return Err(violation.advise("a connection joins two components").into());
        }
        let demands = connection.demands(&[a, b])?;
        let inside = [&first_inside, &second_inside];
        let outside = |mate: &Mate| Mate { loci: mate.placed(inside), ..*mate };
        let coupling =
            Coupling { ends: [first, second], mates: demands.mates.iter().map(outside).collect() };
        let holds = self.positions.join(coupling);
        joint.coupling = holds.then(|| self.positions.couplings.len() - 1);
        if let Some(complaint) = demands.complaint {
            return Err(Refusal::new(Kind::Rule, complaint));
        }
        let Some(coupling) = self.positions.couplings.last().filter(|_| holds) else {
            let [a, b] = connection.ends.each_ref().map(|end| end.text());
            let message = format!("({a}) cannot be brought to ({b})");
            let advice = "earlier connections, or fixed components, hold them elsewhere";
            return Err(Violation::new(Kind::Constraint, message).advise(advice).into());
        };
        let left = freedom(first, vec![coupling], &self.positions.frames);
        let class = &connection.class;
        if left != class.freedom {
            let name = &class.name;
            let declared = class.freedom;
            let message = format!("{name} declares the freedom ({declared}), but leaves ({left})");
            return Err(Refusal::new(Kind::Constraint, message));
        }
        Ok(())
    }

    pub fn index(&self, name: &str) -> Result<usize, Refusal> {
        super::find("component", name, self.components.iter().map(|p| &p.component.name[..]))
    }

    /// The component at the end of a path, and its frame in this assembly.
    pub fn at(&self, path: &[String]) -> Result<(&PlacedComponent, Frame), Refusal> {
        let (first, rest) = path.split_first().map_or(("", path), |(first, rest)| (first, rest));
        let outer = &self.components[self.index(first)?];
        outer.descend(rest).map(|(placed, inside)| (placed, outer.frame.then(&inside)))
    }

    /// The indices of a joint's two components and its mates, if it positions them.
    pub fn mates(&self, joint: &PlacedConnection) -> Option<([usize; 2], &[Mate])> {
        joint
            .coupling
            .map(|coupling| &self.positions.couplings[coupling])
            .map(|coupling| (coupling.ends, &coupling.mates[..]))
    }

    pub fn is_fixed(&self, component: usize) -> bool {
        self.positions.fixed[component]
    }

    /// How a component can move while all the others stay.
    pub fn freedom(&self, component: usize) -> DegreesOfFreedom {
        if self.is_fixed(component) {
            return DegreesOfFreedom::default();
        }
        let couplings =
            self.positions.couplings.iter().filter(|coupling| coupling.ends.contains(&component));
        freedom(component, couplings.collect(), &self.positions.frames)
    }

    /// The compounds directly in it, each with its component.
    fn compounds(&self) -> impl Iterator<Item = (&PlacedComponent, &Arrangement)> {
        self.components.iter().filter_map(|placed| Some((placed, placed.inner()?)))
    }

    /// The connections at all depths, each with the path to the compound that it is in.
    pub fn all_joints(&self) -> Vec<(Vec<String>, &PlacedConnection)> {
        let mut all: Vec<_> = self.joints.iter().map(|joint| (Vec::new(), joint)).collect();
        for (placed, inner) in self.compounds() {
            let inner = inner.all_joints().into_iter();
            all.extend(inner.map(|(path, joint)| (placed.before(path), joint)));
        }
        all
    }

    pub fn leaves(&self) -> Vec<Leaf<'_>> {
        let mut all = Vec::new();
        for placed in &self.components {
            let frame = placed.frame;
            let colour = placed.component.colour;
            match &placed.body {
                PlacedContent::Single(part, state) => {
                    all.push(Leaf { path: placed.before(Vec::new()), part, state, frame, colour });
                }
                PlacedContent::Compound(inner) => {
                    all.extend(inner.leaves().into_iter().map(|leaf| Leaf {
                        path: placed.before(leaf.path),
                        frame: frame.then(&leaf.frame),
                        colour: leaf.colour.or(colour),
                        ..leaf
                    }))
                }
            }
        }
        all
    }

    /// The sum over its parts, whether or not they overlap.
    pub fn volume(&self) -> Result<f64, Refusal> {
        let volume = |leaf: &Leaf| Ok(leaf.state.boundary()?.shell.mass().volume);
        self.leaves().iter().map(volume).sum::<Result<f64, Refusal>>().map(|sum| sum + 0.0)
    }

    pub fn bounds(&self) -> Result<Bounds, Refusal> {
        self.leaves().iter().try_fold(Bounds::EMPTY, |all, leaf| {
            Ok(all.union(leaf.state.boundary()?.shell.moved(&leaf.frame).bounds()))
        })
    }
}

impl PlacedComponent {
    pub fn inner(&self) -> Option<&Arrangement> {
        if let PlacedContent::Compound(inner) = &self.body { Some(inner) } else { None }
    }

    fn before(&self, mut path: Vec<String>) -> Vec<String> {
        path.insert(0, self.component.name.clone());
        path
    }

    /// The component at the end of a path from this one, and its frame in this one.
    fn descend(&self, path: &[String]) -> Result<(&PlacedComponent, Frame), Refusal> {
        match (path.first(), self.inner()) {
            (None, _) => Ok((self, Frame::WORLD)),
            (_, Some(inner)) => inner.at(path),
            (Some(name), None) => Err(super::no_component_in(&self.component.name, name)),
        }
    }
}
