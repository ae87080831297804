//! The steps from chosen edges to a blend's shape.

use super::audit::audit;
use super::bodies::{FaceKind, FaceOrigin, assemble};
use super::chains::EdgeRun;
use super::error::BlendError;
use super::joints::{BlendLayout, EndCut, EndKind};
use super::pieces::{BlendPiece, PieceEnd, pieces_of};
use super::room::check_room;
use super::section::BlendSection;
use super::stock::Stock;
use super::tracks::TrackPath;
use crate::cells::{FaceOwner, Operation, Part, Shape};
use crate::feature::locus::Locus;
use crate::geometry::{Vec3, tolerance};

/// One of the edges that a blend is on.
pub struct BlendedEdge {
    pub faces: [FaceOwner; 2],
    pub middle: Vec3,
    /// The corners of the section there, and the middles of its sides.
    pub grips: Vec<Vec3>,
}

pub struct Swept {
    /// Its face numbers are places in `faces`.
    pub shape: Shape,
    /// Where each face comes from, and its locus, facing out of the shape.
    pub faces: Vec<(FaceOrigin, Locus)>,
    /// By the `piece` of a face's origin.
    pub edges: Vec<BlendedEdge>,
    /// For each ball corner, the edges that meet in it.
    pub corners: Vec<Vec<usize>>,
}

/// What differs for a blend on one edge alone, whose class has already given it a shape.
#[derive(Clone, Copy)]
pub struct PlainShape<'a>(pub &'a Shape);

/// Lets a straight piece run out through an earlier blend at its end, if its plain shape does.
fn run_out(stock: &Stock, layout: &mut BlendLayout, PlainShape(plain): PlainShape) {
    for at in layout.meetings.concat() {
        let BlendPiece { run, track } = &layout.pieces[at.piece];
        let t = track.range[at.end];
        let beyond = t + at.sign() * tolerance::FILE_LENGTH;
        let inside = track.spine.point(beyond).lerp(track.point(1, 0.5, beyond), 0.5);
        if matches!(track.path, TrackPath::Straight)
            && stock.continuation(run.edge_at(at.end), at.end).is_some()
            && plain.contains(inside) == Some(true)
        {
            let [point, out] = layout.exit(at);
            let shells = plain.parts().iter().map(|part| part.body.shell());
            let corners = shells.flat_map(|shell| &shell.vertices);
            let length = corners.map(|corner| (corner.point - point).dot(out)).fold(0.0, f64::max);
            let mut ending = layout.overrun_ending(stock, at);
            ending.cut =
                EndCut::Square(layout.pieces[at.piece].overrun(stock, at.end) + at.sign() * length);
            layout.endings[at.piece][at.end] = ending;
        }
    }
}

/// Ends an author's section square where no plane ends it, since nothing will trim it.
fn end_square(layout: &mut BlendLayout) {
    for PieceEnd { piece, end } in layout.meetings.concat() {
        let ending = &mut layout.endings[piece][end];
        if ending.kind == EndKind::Overrun {
            ending.kind = EndKind::Stopped;
            ending.cut = EndCut::Square(layout.pieces[piece].track.range[end]);
        }
    }
}

fn blended_edge(BlendPiece { run, track }: &BlendPiece) -> BlendedEdge {
    let t = track.range[0].midpoint(track.range[1]);
    let grips = (0..track.sides.len()).flat_map(|side| [0.0, 0.5].map(|s| track.point(side, s, t)));
    BlendedEdge { faces: run.makers, middle: track.spine.point(t), grips: grips.collect() }
}

/// The blend of some runs. With a plain shape, that is taken to have room.
pub fn sweep(
    stock: &Stock,
    runs: &[EdgeRun],
    section: &BlendSection,
    plain: Option<PlainShape>,
) -> Result<Swept, BlendError> {
    let is_trimmed = !matches!(section, BlendSection::Outline(_));
    let pieces = pieces_of(stock, runs, section)?;
    if is_trimmed && plain.is_none() {
        check_room(stock, &pieces)?;
    }
    let count = pieces.len();
    let mut layout = BlendLayout::new(stock, pieces, section);
    match plain {
        _ if !is_trimmed => end_square(&mut layout),
        Some(plain) => run_out(stock, &mut layout, plain),
        None => {}
    }
    let mut faces = Vec::new();
    let mut parts = Vec::new();
    for made in assemble(stock, &mut layout, is_trimmed)? {
        let first = faces.len() as u32;
        for (face, mut origin) in made.body.shell().faces.iter().zip(made.origins) {
            if matches!(origin.kind, FaceKind::Overrun | FaceKind::Inner) {
                origin.kind = FaceKind::Trim;
            }
            faces.push((origin, Locus::of(&face.surface, face.reversed)));
        }
        let numbers = (first..faces.len() as u32).collect();
        parts.push(Part { body: made.body, operation: Operation::Add, faces: numbers });
    }
    let shape = Shape::new(parts);
    if is_trimmed {
        audit(stock, &layout.pieces[..count], &shape)?;
    }
    let corners = layout.balls.iter().map(|ball| ball.ends.iter().map(|at| at.piece).collect());
    let edges = layout.pieces.iter().map(blended_edge).collect();
    Ok(Swept { shape, faces, edges, corners: corners.collect() })
}
