//! Names given edges of a model as a person would: in the fewest and most general words.
//!
//! Recognition knows a blend's edges only by points on them. All twelve edges of a block become
//! `{ base }`, and those round its top `{ base.top }`, since either selects just what is wanted.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cells::{FaceOwner, Owner, Shape};
use crate::feature::blend::{BlendSection, EdgeChoice, FaceChoice, Stock, StockBoundary, sweep};
use crate::feature::model::{Datum, Model};
use crate::feature::placement::WholeBoundary;
use crate::feature::placement::datum_of;
use crate::geometry::{Bounds, Bvh, Coedge, Vec3};
use crate::ordering::Orderable;

/// A point of an edge that is to be blended.
#[derive(Clone, Copy, Debug)]
pub struct EdgeSite {
    pub point: Vec3,
    /// The outward normal there of the face that is to be the first.
    pub first_normal: Vec3,
}

/// The convex or the concave edges of a whole model.
pub struct EdgeSelector<'a> {
    model: &'a Model,
    stock: Stock<'a>,
    edge_boxes: Bvh,
    /// How far a site may be from its edge.
    within: f64,
}

impl<'a> EdgeSelector<'a> {
    /// `owners` are all the model's. Nothing if the kernel cannot find its boundary.
    pub fn new(model: &'a Model, owners: &'a [Owner], concave: bool, within: f64) -> Option<Self> {
        let boundary =
            model.findings().answer(WholeBoundary, || StockBoundary::new(owners, None).ok());
        let stock = Stock::with_boundary(owners, boundary?, concave);
        let edges = stock.shell().edges.iter();
        let edge_boxes = Bvh::new(edges.map(|edge| edge.curve.bounds(edge.range).grown(within)));
        Some(Self { model, stock, edge_boxes, within })
    }

    /// The edge at a site, directed so that the site's first face is its first.
    fn edge_at(&self, site: &EdgeSite) -> Option<Coedge> {
        let shell = self.stock.shell();
        let passes = |&index: &usize| {
            let edge = &shell.edges[index];
            self.stock.suits(index)
                && edge.curve.point(edge.nearest(site.point)).distance(site.point) <= self.within
        };
        let edge = self.edge_boxes.near(&Bounds::of([site.point])).filter(passes).min()?;
        let agreement = |coedge: &Coedge| {
            let first = self.stock.faces_along(*coedge).map(|faces| &shell.faces[faces[0]]);
            first.map_or(-1.0, |face| face.normal(site.point).dot(site.first_normal))
        };
        let both_ways = [true, false].map(|forward| Coedge { edge, forward });
        both_ways.into_iter().max_by(|a, b| agreement(a).total_cmp(&agreement(b)))
    }

    /// The edges at some sites, with all that continue them. Nothing if no site has one.
    fn wanted(&self, sites: &[EdgeSite]) -> Option<Vec<Coedge>> {
        let mut seen = FxHashSet::default();
        let mut wanted = Vec::new();
        for site in sites {
            let mut waiting = Vec::from_iter(self.edge_at(site));
            while let Some(coedge) = waiting.pop() {
                if seen.insert(coedge.edge) {
                    wanted.push(coedge);
                    waiting.extend((0..2).filter_map(|end| self.stock.continuation(coedge, end)));
                }
            }
        }
        Some(wanted).filter(|wanted| !wanted.is_empty())
    }

    /// The items that would select an edge, the shortest to write first.
    fn items_for(&self, coedge: Coedge) -> Vec<EdgeChoice> {
        let Some(faces) = self.stock.faces_along(coedge) else { return Vec::new() };
        let [first, second] = faces.map(|face| self.stock.makers(face)[0]);
        let [a, b] = [first, second]
            .map(|maker| FaceChoice { owner: maker.shape as usize, face: Some(maker.face) });
        let [all_a, all_b] = [a, b].map(|choice| FaceChoice { face: None, ..choice });
        let alone = [a, b, all_a, all_b].map(|choice| (choice, None));
        let pairs = [(a, b), (all_a, b), (a, all_b), (all_a, all_b)].map(|(x, y)| (x, Some(y)));
        // A feature paired with itself, or with a face of its own, is too hard to read.
        [&alone[..], &pairs[..if a.owner == b.owner { 1 } else { pairs.len() }]].concat()
    }

    /// Few items that together select the edges at some sites, and no others. If the section is
    /// `uneven`, they also take the right face for the first.
    fn choices(&self, sites: &[EdgeSite], uneven: bool) -> Option<Vec<EdgeChoice>> {
        let wanted = self.wanted(sites)?;
        let directions: FxHashMap<usize, bool> =
            wanted.iter().map(|c| (c.edge, c.forward)).collect();
        let is_wanted = |coedge: &Coedge| {
            directions
                .get(&coedge.edge)
                .is_some_and(|&forward| !uneven || forward == coedge.forward)
        };
        let mut tried: Vec<EdgeChoice> = Vec::new();
        let mut exact: Vec<(EdgeChoice, Vec<usize>)> = Vec::new();
        for item in wanted.iter().flat_map(|&coedge| self.items_for(coedge)) {
            if tried.contains(&item) {
                continue;
            }
            tried.push(item);
            let runs = self.stock.runs(&[item], true).unwrap_or_default();
            let edges = || runs.iter().flat_map(|run| &run.edges);
            if edges().all(is_wanted) {
                exact.push((item, edges().map(|coedge| coedge.edge).collect()));
            }
        }
        // Of items that select equally much, the one that names most of it outright wins, then one that
        // is no pair, and then the first.
        exact.order_by_key(|&(item, _)| {
            let runs = self.stock.runs(&[item], false).unwrap_or_default();
            (Reverse(runs.len()), item.1.is_some())
        });
        exact.reverse();

        let mut left: FxHashSet<usize> = directions.into_keys().collect();
        let mut chosen = Vec::new();
        while !left.is_empty() {
            let gain = |edges: &[usize]| edges.iter().filter(|edge| left.contains(edge)).count();
            let best = exact.iter().max_by_key(|(_, edges)| gain(edges));
            let (item, edges) = best.filter(|(_, edges)| gain(edges) > 0)?;
            edges.iter().for_each(|edge| _ = left.remove(edge));
            chosen.push(*item);
        }
        Some(chosen)
    }

    fn datum(&self, choice: FaceChoice) -> Option<Datum> {
        let owners = self.stock.owners;
        match choice.face {
            Some(face) => {
                let maker = FaceOwner { shape: choice.owner as u32, face, inside_back: true };
                datum_of(self.model, owners, maker)
            }
            None => Some(self.model.get(owners[choice.owner].id)?.datum(Datum::WHOLE)),
        }
    }

    /// The value of `edges` that blends the edges at some sites.
    pub fn items(&self, sites: &[EdgeSite], section: &BlendSection) -> Option<Vec<Vec<Datum>>> {
        let choices = self.choices(sites, section.is_uneven())?.into_iter();
        let datums = |(first, second): EdgeChoice| {
            [first].into_iter().chain(second).map(|choice| self.datum(choice)).collect()
        };
        choices.map(datums).collect()
    }

    /// The two faces at the one edge that some sites lie on, if no other continues it.
    pub fn lone_edge(&self, sites: &[EdgeSite]) -> Option<Vec<Datum>> {
        let [coedge] = self.wanted(sites)?[..] else { return None };
        let faces = self.stock.faces_along(coedge)?;
        let makers = faces.map(|face| self.stock.makers(face)[0]).into_iter();
        makers.map(|own| datum_of(self.model, self.stock.owners, own)).collect()
    }

    /// The shape that such a blend would have. Trying one costs far less than placing a feature.
    pub fn shape(&self, sites: &[EdgeSite], section: &BlendSection) -> Option<Shape> {
        let choices = self.choices(sites, section.is_uneven())?;
        let runs = self.stock.runs(&choices, true).ok()?;
        Some(sweep(&self.stock, &runs, section, None).ok()?.shape)
    }
}
