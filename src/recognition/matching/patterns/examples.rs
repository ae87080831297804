//! The instances of a class that its patterns are measured on.
//!
//! A shape that is combined from several solids has faces that never show: the top of a cutter
//! that is cut off again, or the end of a key slot inside its bore. So each example is made one
//! body, and a face is what that leaves of it.

use std::rc::Rc;
use std::sync::Arc;

use super::limits::{JITTER, PROBES, RANGE_ENDS};
use crate::brep::{Brep, Convexity};
use crate::cells::Shape;
use crate::feature::{Class, Feature, Form, Locus, ParamKind, Pose, Tape, Trace};
use crate::geometry::Frame;

#[derive(Clone)]
pub struct ExampleInstance {
    pub values: Vec<f64>,
    pub form: Rc<Form>,
}

/// Two faces that share an edge on an example.
pub struct Adjacency {
    pub faces: [usize; 2],
    /// Their patches, numbered through all the parts. One face may have several that lie apart.
    pub patches: [usize; 2],
    pub is_concave: bool,
}

impl ExampleInstance {
    fn at(class: &Rc<Class>, trace: &Trace, values: Vec<f64>) -> Option<Self> {
        if !trace.accepts(class, &values) {
            return None;
        }
        let pose = Pose { frame: Frame::WORLD, values: values.clone() };
        let form = Feature::at(class, pose, Vec::new()).ok()?.form.as_one_body().ok()?;
        Some(Self { values, form })
    }

    pub fn shows(&self, face: usize) -> bool {
        self.form.patches(face).next().is_some()
    }

    pub fn adjacencies(&self) -> Vec<Adjacency> {
        let mut all = Vec::new();
        let mut first_patch = 0;
        for part in self.form.shape.parts() {
            let brep = Brep::new(Arc::new(part.body.shell().clone()));
            for edge in 0..brep.shell().edges.len() {
                let Some(patches) = brep.sides(edge) else { continue };
                let faces =
                    patches.map(|patch| part.faces[part.body.sources(patch) as usize] as usize);
                let is_concave = brep.convexity(edge) == Convexity::Concave;
                all.push(Adjacency {
                    faces,
                    patches: patches.map(|patch| first_patch + patch),
                    is_concave,
                });
            }
            first_patch += brep.faces().len();
        }
        all
    }

    /// Gives all the patches of one face to another.
    fn merge(&mut self, from: usize, into: usize) {
        let mut parts = self.form.shape.parts().to_vec();
        for face in parts.iter_mut().flat_map(|part| &mut part.faces) {
            if *face as usize == from {
                *face = into as u32;
            }
        }
        Rc::make_mut(&mut self.form).shape = Arc::new(Shape::new(parts));
    }
}

/// Valid instances at some values near the class's defaults, and then with each angle near the
/// ends of its range: a sector of 300° has little in common with those of about 70°.
pub fn examples_at(class: &Rc<Class>, trace: &Trace, samples: &[Vec<f64>]) -> Vec<ExampleInstance> {
    let build = |values: Vec<f64>| ExampleInstance::at(class, trace, values);
    let mut all = Vec::from_iter(samples.iter().cloned().filter_map(build));
    for index in class.of_kind(ParamKind::Angle) {
        let param = &class.params[index];
        let (Some(min), Some(max), false) = (param.min, param.max, param.derived || param.optional)
        else {
            continue;
        };
        for share in RANGE_ENDS {
            all.extend(samples.iter().find_map(|sample| {
                let mut values = sample.clone();
                values[index] = min + (max - min) * share;
                build(values)
            }));
        }
    }
    merge_flush_faces(class, trace, &mut all);
    all
}

/// Makes one face of those that always lie on one surface, if they are open or share an edge. The
/// product has one floor where two joined solids have one each.
fn merge_flush_faces(class: &Class, trace: &Trace, all: &mut [ExampleInstance]) {
    let mut pairs = Vec::new();
    for (second, later) in trace.faces.iter().enumerate() {
        for (first, earlier) in trace.faces[..second].iter().enumerate() {
            let are_flush = |one: &ExampleInstance| {
                one.form.faces[first].locus.meets(&one.form.faces[second].locus)
            };
            if earlier.role == later.role && all.iter().all(are_flush) {
                pairs.push([first, second]);
            }
        }
    }
    while let Some(index) = pairs.iter().position(|&pair| are_one_face(trace, all, pair)) {
        let [first, second] = pairs.swap_remove(index);
        let keeps_second = class.attaches(&trace.faces[second].name);
        let (from, into) = if keeps_second { (first, second) } else { (second, first) };
        all.iter_mut().for_each(|example| example.merge(from, into));
    }
}

fn are_one_face(trace: &Trace, all: &[ExampleInstance], [first, second]: [usize; 2]) -> bool {
    let both = all.iter().find(|example| example.shows(first) && example.shows(second));
    both.is_some_and(|example| {
        let joins =
            |edge: &Adjacency| edge.faces == [first, second] || edge.faces == [second, first];
        trace.faces[first].role.is_open() || example.adjacencies().iter().any(joins)
    })
}

/// For each face, its locus in [`PROBES`] instances. Each is an example with its `unknowns` changed
/// a little, because a few examples cannot show that many parameters are independent.
pub fn probe_loci(
    trace: &Trace,
    examples: &[ExampleInstance],
    unknowns: &[usize],
) -> Vec<Vec<Locus>> {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut probes =
        Vec::from_iter(examples.iter().cycle().take(PROBES).map(|one| one.values.clone()));
    for values in &mut probes {
        for &param in unknowns {
            values[param] *= 1.0 + JITTER * (rng.f64() - 0.5);
        }
    }
    let mut loci = Vec::new();
    for face in &trace.faces {
        let usable = if face.equation.is_piecewise() { &[][..] } else { &probes };
        let tape = Tape::new(&face.equation);
        loci.push(usable.iter().map(|values| tape.eval(values)).collect());
    }
    loci
}
