//! Assemblies: components, and the connection features that join their form features.
//!
//! An [`Assembly`] records only what was said: its components, and which features are connected.
//! Where everything stands, and which connections still fit, is an [`Arrangement`], worked out
//! from the parts as they are now. So an edit of a part needs to tell nobody: the components
//! follow it, a connection that it breaks is invalid, and undoing it mends the connection.

mod arrangement;
mod connection;
mod history;
mod interference;
mod mate;
mod positioning;

use std::cell::{Cell, RefCell};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

pub use arrangement::{Arrangement, Leaf, PlacedConnection, PlacedContent};
pub use connection::{
    Connection, ConnectionClass, ConnectionFit, ConnectionRole, End, Joined, Params,
};
pub use mate::{DegreesOfFreedom, Mate, MateKind};

use super::Product;
use crate::feature::{Kind, Refusal, Violation, suggest};
use crate::geometry::Frame;

/// Limits that a few compounds, each used twice in the next, would otherwise pass at once.
const MOST_PARTS: usize = 100_000;
const MOST_LEVELS: usize = 64;

#[derive(Clone)]
pub enum Content {
    Single(Rc<Product>),
    Compound(Rc<Assembly>),
}

#[derive(Clone)]
pub struct Component {
    pub name: String,
    pub content: Content,
    /// Where it stands in its assembly, as far as connections leave that open.
    pub placement: Frame,
    /// Whether connections may not move it. If none is fixed, the first is.
    pub fixed: bool,
    pub colour: Option<[u8; 3]>,
}

#[derive(Clone, Default)]
pub struct Contents {
    pub components: imbl::Vector<Rc<Component>>,
    pub connections: imbl::Vector<Rc<Connection>>,
}

pub struct Assembly {
    pub name: String,
    /// The name of its assembly design view.
    pub view: String,
    contents: RefCell<Contents>,
    history: RefCell<history::History>,
    edits: Cell<u64>,
    /// The last arrangement, with the revision that it is for.
    arranged: RefCell<Option<(u64, Rc<Arrangement>)>>,
    busy: Cell<bool>,
}

impl Content {
    pub fn name(&self) -> &str {
        match self {
            Self::Single(part) => &part.name,
            Self::Compound(assembly) => &assembly.name,
        }
    }

    /// How many parts it has, and how many levels of compounds.
    fn extent(&self) -> (usize, usize) {
        let Self::Compound(assembly) = self else { return (1, 0) };
        let contents = assembly.contents.borrow();
        let inner = contents.components.iter().map(|component| component.content.extent());
        inner.fold((1, 1), |all, one| (all.0 + one.0, all.1.max(one.1 + 1)))
    }

    /// Whether it, or anything in it, passes a test.
    pub fn holds(&self, test: &dyn Fn(&Content) -> bool) -> bool {
        test(self)
            || matches!(self, Self::Compound(assembly)
                if assembly.contents().components.iter().any(|inner| inner.content.holds(test)))
    }
}

impl Component {
    pub fn new(name: impl Into<String>, content: Content) -> Self {
        Self { name: name.into(), content, placement: Frame::WORLD, fixed: false, colour: None }
    }
}

impl Contents {
    fn names(&self) -> impl Iterator<Item = &str> {
        let components = self.components.iter().map(|component| &component.name[..]);
        components.chain(self.connections.iter().map(|connection| &connection.name[..]))
    }

    /// `stem` with the first number, from `first`, that makes it a new name. The number 0 is left out.
    pub fn fresh_name(&self, stem: &str, first: usize) -> String {
        let taken: rustc_hash::FxHashSet<_> =
            self.names().filter(|n| n.starts_with(stem)).collect();
        let name = |number| if number == 0 { stem.into() } else { format!("{stem}_{number}") };
        let mut names = (first..).filter(|&number| first == 1 || number != 1).map(name);
        names.find(|name: &String| !taken.contains(&name[..])).unwrap_or_default()
    }

    fn admit(&self, name: &str) -> Result<(), Refusal> {
        let message = match name {
            "" => "a name cannot be empty".into(),
            _ if self.names().any(|known| known == name) => {
                format!("there is already a component or connection named {name}")
            }
            _ => return Ok(()),
        };
        Err(Violation::new(Kind::Parameter, message)
            .parameter("name")
            .advise("choose another")
            .into())
    }

    pub fn component(&self, name: &str) -> Result<usize, Refusal> {
        find("component", name, self.components.iter().map(|component| &component.name[..]))
    }

    pub fn connection(&self, name: &str) -> Result<usize, Refusal> {
        find("connection", name, self.connections.iter().map(|connection| &connection.name[..]))
    }
}

fn find<'a>(
    what: &str,
    name: &str,
    names: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, Refusal> {
    names.clone().position(|known| known == name).ok_or_else(|| {
        let message = format!("there is no {what} '{name}'");
        Violation::new(Kind::Reference, message).advise(suggest(name, names)).into()
    })
}

fn no_component_in(part: &str, name: &str) -> Refusal {
    Refusal::new(Kind::Reference, format!("{part} is a part, with no component '{name}'"))
}

impl Assembly {
    pub fn new(name: &str, view: &str) -> Rc<Self> {
        Rc::new(Self {
            name: name.into(),
            view: view.into(),
            contents: RefCell::default(),
            history: RefCell::default(),
            edits: Cell::default(),
            arranged: RefCell::default(),
            busy: Cell::default(),
        })
    }

    pub fn contents(&self) -> Contents {
        self.contents.borrow().clone()
    }

    /// The component at the end of a path, with the assembly that it is directly in.
    pub fn component_at(
        self: &Rc<Self>,
        path: &[String],
    ) -> Result<(Rc<Self>, Rc<Component>), Refusal> {
        let (first, rest) = path.split_first().map_or(("", path), |(first, rest)| (first, rest));
        let contents = self.contents.borrow();
        let component = &contents.components[contents.component(first)?];
        match (rest.first(), &component.content) {
            (None, _) => Ok((self.clone(), component.clone())),
            (_, Content::Compound(inner)) => inner.component_at(rest),
            (Some(name), _) => Err(no_component_in(first, name)),
        }
    }

    pub fn part_at(self: &Rc<Self>, path: &[String]) -> Option<Rc<Product>> {
        let (_, component) = self.component_at(path).ok()?;
        if let Content::Single(part) = &component.content { Some(part.clone()) } else { None }
    }

    /// A number that changes whenever the assembly, or anything in it, does.
    pub fn revision(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.edits.get().hash(&mut hasher);
        for component in &self.contents.borrow().components {
            match &component.content {
                Content::Single(part) => part.revision().hash(&mut hasher),
                Content::Compound(inner) => inner.revision().hash(&mut hasher),
            }
        }
        hasher.finish()
    }

    fn unless_busy(&self) -> Result<(), Refusal> {
        let message = "a connection's class cannot use the assembly that it is called for";
        if self.busy.get() { Err(Refusal::new(Kind::Script, message)) } else { Ok(()) }
    }

    fn arrange(&self, contents: &Contents) -> Result<Rc<Arrangement>, Refusal> {
        self.unless_busy()?;
        self.busy.set(true);
        let arrangement = Arrangement::of(&self.name, contents);
        self.busy.set(false);
        arrangement.map(Rc::new)
    }

    /// Where everything stands now.
    pub fn arrangement(&self) -> Result<Rc<Arrangement>, Refusal> {
        let revision = self.revision();
        if let Some((_, known)) = self.arranged.borrow().as_ref().filter(|k| k.0 == revision) {
            return Ok(known.clone());
        }
        let arrangement = self.arrange(&self.contents())?;
        self.arranged.replace(Some((revision, arrangement.clone())));
        Ok(arrangement)
    }

    pub fn add(self: &Rc<Self>, component: Component) -> Result<(), Refusal> {
        self.unless_busy()?;
        let mut contents = self.contents();
        contents.admit(&component.name)?;
        let (parts, levels) = component.content.extent();
        let name = &self.name;
        let message = if component.content.reaches(self) {
            format!("{name} cannot be a component of itself")
        } else if levels >= MOST_LEVELS {
            format!("{name} would have over {MOST_LEVELS} levels")
        } else if parts + Content::Compound(self.clone()).extent().0 > MOST_PARTS {
            format!("{name} would have over {MOST_PARTS} components")
        } else {
            contents.components.push_back(Rc::new(component));
            self.step(contents);
            return Ok(());
        };
        Err(Refusal::new(Kind::Parameter, message))
    }

    /// Replaces the component of the same name.
    pub fn set(&self, component: Component) -> Result<(), Refusal> {
        self.edit(|contents| {
            let index = contents.component(&component.name)?;
            contents.components[index] = Rc::new(component);
            Ok(())
        })
    }

    pub fn remove(&self, name: &str) -> Result<(), Refusal> {
        self.edit(|contents| {
            let joins = |c: &&Rc<Connection>| c.ends.iter().any(|end| end.starts_at(name));
            if let Some(connection) = contents.connections.iter().find(joins) {
                let message = format!("{name} is joined by {}", connection.name);
                let violation = Violation::new(Kind::Reference, message).of(name);
                return Err(violation.advise("remove its connections first").into());
            }
            contents.components.remove(contents.component(name)?);
            Ok(())
        })
    }

    pub fn connect(&self, connection: Connection) -> Result<(), Refusal> {
        self.edit(|contents| {
            contents.admit(&connection.name)?;
            contents.connections.push_back(Rc::new(connection));
            Ok(())
        })
    }

    /// Takes back a saved connection, valid or not.
    pub fn restore(&self, connection: Connection) -> Result<(), Refusal> {
        let mut contents = self.contents();
        contents.admit(&connection.name)?;
        contents.connections.push_back(Rc::new(connection));
        self.step(contents);
        Ok(())
    }

    /// Replaces the connection of the same name.
    pub fn reconnect(&self, connection: Connection) -> Result<(), Refusal> {
        self.edit(|contents| {
            let index = contents.connection(&connection.name)?;
            contents.connections[index] = Rc::new(connection);
            Ok(())
        })
    }

    /// Removes a connection. The components stay where they are.
    pub fn disconnect(&self, name: &str) -> Result<(), Refusal> {
        let now = self.arrangement()?;
        self.edit(|contents| {
            contents.connections.remove(contents.connection(name)?);
            for (component, placed) in contents.components.iter_mut().zip(&now.components) {
                Rc::make_mut(component).placement = placed.frame;
            }
            Ok(())
        })
    }
}
