//! Sorts classes by how their instances are found.

use std::rc::Rc;

use crate::cells::Nature;
use crate::feature::{Class, Refusal, Role, Trace};
use crate::recognition::matching::{Candidate, Leniency};
use crate::recognition::profiles::{is_profile_class, profile_candidates};
use crate::recognition::search::{Search, pattern_candidates};

/// A list of classes, sorted by when each is tried. Each group keeps the list's order.
#[derive(Default)]
pub struct ClassGroups {
    pub bases: Vec<Rc<Class>>,
    /// Classes with a fixed set of faces, such as slots and holes.
    pub specific: Vec<Rc<Class>>,
    /// Additive classes after a subtractive one, such as fillets: they put back what it takes.
    pub late: Vec<Rc<Class>>,
    /// Classes that sweep a profile parameter, which take what no specific class does.
    pub swept: Vec<Rc<Class>>,
    /// Classes with free faces, which fit almost anything.
    pub free: Vec<Rc<Class>>,
}

impl ClassGroups {
    pub fn of(classes: &[Rc<Class>]) -> Self {
        let mut groups = Self::default();
        // A class with no faces of its own is made from the model before it, as a blend or a shell is.
        let has_faces = |class: &&Rc<Class>| {
            let is_from_model = |own: Rc<Trace>| {
                own.faces.is_empty() && class.sweeps || own.template.wall().is_some()
            };
            !class.open_trace(&class.defaults()).is_ok_and(is_from_model)
        };
        for class in classes.iter().filter(has_faces) {
            let follows_cut =
                groups.specific.iter().any(|earlier| earlier.nature == Some(Nature::Subtractive));
            let group = if class.base {
                &mut groups.bases
            } else if is_profile_class(class) {
                &mut groups.swept
            } else if is_free_class(class) {
                &mut groups.free
            } else if class.nature == Some(Nature::Additive) && follows_cut {
                &mut groups.late
            } else {
                &mut groups.specific
            };
            group.push(class.clone());
        }
        groups
    }
}

/// Whether a class's patterns are free. Its declaration says so, for less than deriving them costs.
fn is_free_class(class: &Class) -> bool {
    class.attachments.is_empty()
        && class.roles.values().any(|role| *role == Role::Any)
        && !class.roles.values().any(|role| role.is_open())
}

/// The valid instances of any class but a base that would explain something, the largest first.
pub fn candidates_of(
    search: &Search,
    class: &Rc<Class>,
    leniency: Leniency,
) -> Result<Vec<Rc<Candidate>>, Refusal> {
    if is_profile_class(class) {
        profile_candidates(search, class)
    } else {
        pattern_candidates(search, class, leniency)
    }
}
