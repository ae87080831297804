//! A body's solids, faces, loops, edges and vertices, and its faces' colours.

use rustc_hash::FxHashMap;

use super::{Id, StepWriter, flag, list, real, seams};
use crate::exchange::step::unseam;
use crate::exchange::{FaceStyle, StyledShell, escape, manifold};
use crate::geometry::{Coedge, Shell, Vec2, tolerance};

pub struct WrittenBody {
    pub solids: Vec<Id>,
    pub styled: Vec<Id>,
    /// The widest gap between an edge and its faces.
    pub accuracy: f64,
}

pub fn write(writer: &mut StepWriter, body: &StyledShell, name: &str) -> WrittenBody {
    let mut shell = Shell::clone(&body.shell);
    // Where a face merely touches others along a line, it need not know of them.
    unseam::remove_seams(&mut shell, tolerance::SEWING);
    manifold::part_edges(&mut shell);
    let lumps = manifold::lumps(&shell);
    // Seams are a courtesy to readers: the solid is just as right without them.
    let mut slit = shell.clone();
    seams::add(&mut slit);
    let shell = if slit.check_closed().is_ok() { slit } else { shell };
    let mut topology = Topology {
        writer,
        shell: &shell,
        is_seam: seams::find(&shell),
        styles: &body.styles,
        vertices: FxHashMap::default(),
        edges: FxHashMap::default(),
        styled: Vec::new(),
    };
    let name = escape::step(name);
    let solid = |lump: manifold::Lump| {
        let outer = topology.boundary(&lump.outer, true);
        if lump.voids.is_empty() {
            return topology.writer.add(format!("MANIFOLD_SOLID_BREP({name},{outer})"));
        }
        // A void is written as the solid that would fill it, and then turned inside out.
        let voids = list(lump.voids.iter().map(|faces| {
            let filled = topology.boundary(faces, false);
            topology.writer.add(format!("ORIENTED_CLOSED_SHELL('',*,{filled},.F.)"))
        }));
        topology.writer.add(format!("BREP_WITH_VOIDS({name},{outer},{voids})"))
    };
    let solids = lumps.into_iter().map(solid).collect();
    let accuracy = shell.edges.iter().map(|edge| edge.tolerance).fold(tolerance::LENGTH, f64::max);
    WrittenBody { solids, styled: topology.styled, accuracy }
}

struct Topology<'a> {
    writer: &'a mut StepWriter,
    shell: &'a Shell,
    is_seam: Vec<bool>,
    styles: &'a [FaceStyle],
    vertices: FxHashMap<usize, Id>,
    edges: FxHashMap<usize, Id>,
    styled: Vec<Id>,
}

impl Topology<'_> {
    fn boundary(&mut self, faces: &[usize], as_is: bool) -> Id {
        // Boundaries that touch must not share a vertex.
        self.vertices.clear();
        let faces = list(faces.iter().map(|&face| self.face(face, as_is)));
        self.writer.add(format!("CLOSED_SHELL('',{faces})"))
    }

    fn face(&mut self, index: usize, as_is: bool) -> Id {
        let face = &self.shell.faces[index];
        let edges = &self.shell.edges;
        let holes = self.holes(index);
        let one_outline = holes.iter().filter(|&&hole| !hole).count() == 1;
        let mut bounds = Vec::new();
        for (coedges, hole) in face.loops.iter().zip(holes) {
            let coedges = list(coedges.iter().map(|&coedge| self.coedge(coedge)));
            let circuit = self.writer.add(format!("EDGE_LOOP('',{coedges})"));
            let kind = if one_outline && !hole { "FACE_OUTER_BOUND" } else { "FACE_BOUND" };
            let bound = self.writer.add(format!("{kind}('',{circuit},{})", flag(as_is)));
            bounds.insert(if hole { bounds.len() } else { 0 }, bound);
        }
        if bounds.is_empty() {
            let point =
                self.writer.point(face.surface.point(Vec2::new(0.0, -std::f64::consts::FRAC_PI_2)));
            let vertex = self.writer.add(format!("VERTEX_POINT('',{point})"));
            let circuit = self.writer.add(format!("VERTEX_LOOP('',{vertex})"));
            bounds.push(self.writer.add(format!("FACE_BOUND('',{circuit},.T.)")));
        }
        let near = face.coedges().map(|coedge| edges[coedge.edge].point(0.5));
        let surface = self.writer.surface(&face.surface, near);
        let style = self.styles.get(index).cloned().unwrap_or_default();
        let name = escape::step(&style.name);
        let sense = flag(face.reversed != as_is);
        let id =
            self.writer.add(format!("ADVANCED_FACE({name},{},{surface},{sense})", list(bounds)));
        if let Some(colour) = style.colour {
            let style = self.style(colour);
            self.styled.push(self.writer.add(format!("STYLED_ITEM('color',({style}),{id})")));
        }
        id
    }

    /// Which of a face's loops are holes in another.
    fn holes(&self, index: usize) -> Vec<bool> {
        let face = &self.shell.faces[index];
        let slit = |coedges: &Vec<Coedge>| coedges.iter().any(|coedge| self.is_seam[coedge.edge]);
        if face.loops.iter().any(slit) {
            face.loops.iter().map(|coedges| !slit(coedges)).collect()
        } else {
            face.holes(&self.shell.edges)
        }
    }

    fn coedge(&mut self, coedge: Coedge) -> Id {
        let edge = self.edges.get(&coedge.edge).copied().unwrap_or_else(|| {
            let edge = &self.shell.edges[coedge.edge];
            let [from, to] = edge.ends.map(|end| self.vertex(end));
            let curve = self.writer.curve(edge);
            self.writer.add(format!("EDGE_CURVE('',{from},{to},{curve},.T.)"))
        });
        self.edges.insert(coedge.edge, edge);
        self.writer.add(format!("ORIENTED_EDGE('',*,*,{edge},{})", flag(coedge.forward)))
    }

    fn vertex(&mut self, index: usize) -> Id {
        *self.vertices.entry(index).or_insert_with(|| {
            let point = self.writer.point(self.shell.vertices[index].point);
            self.writer.add(format!("VERTEX_POINT('',{point})"))
        })
    }

    fn style(&mut self, colour: [u8; 3]) -> Id {
        let [red, green, blue] = colour.map(|level| real(f64::from(level) / 255.0));
        let writer = &mut *self.writer;
        let colour = writer.share(format!("COLOUR_RGB('',{red},{green},{blue})"));
        let fill = writer.share(format!("FILL_AREA_STYLE_COLOUR('',{colour})"));
        let area = writer.share(format!("FILL_AREA_STYLE('',({fill}))"));
        let surface = writer.share(format!("SURFACE_STYLE_FILL_AREA({area})"));
        let side = writer.share(format!("SURFACE_SIDE_STYLE('',({surface}))"));
        let usage = writer.share(format!("SURFACE_STYLE_USAGE(.BOTH.,{side})"));
        writer.share(format!("PRESENTATION_STYLE_ASSIGNMENT(({usage}))"))
    }
}
