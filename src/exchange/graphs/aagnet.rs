//! AAGNet's attributed adjacency graph, as JSON. The solid is centred and scaled to fit -1 to 1.

use serde::Serialize;
use serde_json::{Value, json};

use super::NumberedLabel;
use super::grids::FaceGraph;
use crate::geometry::{Curve, Surface, Vec3};

/// AAGNet calls an edge smooth if its faces' normals are within this many degrees.
const SMOOTH_DEGREES: f64 = 5.0;

/// The points along each side of a face's grid.
pub const GRID: usize = 5;

#[derive(Serialize)]
struct Connectivity {
    /// The sources, and then the targets.
    edges: [Vec<usize>; 2],
    num_nodes: usize,
}

#[derive(Serialize)]
pub struct AttributedGraph {
    graph: Connectivity,
    graph_face_attr: Vec<[f32; 10]>,
    /// By face, channel, u and v.
    graph_face_grid: Vec<Vec<Vec<Vec<f32>>>>,
    graph_edge_attr: Vec<[f32; 12]>,
    /// AAGNet's published settings leave this empty.
    graph_edge_grid: [f32; 0],
}

fn is_rational(weights: &[f64]) -> bool {
    weights.iter().any(|weight| *weight != weights[0])
}

fn face_attributes(graph: &FaceGraph, face: usize, centre: Vec3, scale: f64) -> [f32; 10] {
    let mass = graph.brep.face_mass(face);
    let mut row = [0.0; 10];
    match &graph.brep.faces()[face].surface {
        Surface::Plane { .. } => row[0] = 1.0,
        Surface::Cylinder { .. } => row[1] = 1.0,
        Surface::Cone { .. } => row[2] = 1.0,
        Surface::Sphere { .. } => row[3] = 1.0,
        Surface::Torus { .. } => row[4] = 1.0,
        Surface::Freeform(nurbs) => row[6] = is_rational(&nurbs.weights).into(),
    }
    row[5] = (mass.area * scale * scale) as f32;
    row[7..].copy_from_slice(&((mass.area_centroid() - centre) * scale).as_vec3().to_array());
    row
}

fn edge_attributes(graph: &FaceGraph, index: usize, scale: f64) -> [f32; 12] {
    let edge = &graph.brep.shell().edges[index];
    let turn = graph.brep.joint(index).turn.to_degrees();
    let mut row = [0.0; 12];
    row[0] = (turn < -SMOOTH_DEGREES).into();
    row[1] = (turn > SMOOTH_DEGREES).into();
    row[2] = (turn.abs() <= SMOOTH_DEGREES).into();
    row[3] = (edge.length() * scale) as f32;
    row[5] = (edge.ends[0] == edge.ends[1]).into();
    match &edge.curve {
        Curve::Circle { .. } => row[4] = 1.0,
        Curve::Ellipse { .. } => row[6] = 1.0,
        Curve::Line { .. } => row[9] = 1.0,
        // The published list has the two kinds of B-spline twice.
        Curve::Spline(nurbs) if is_rational(&nurbs.weights) => (row[8], row[11]) = (1.0, 1.0),
        Curve::Spline(_) => (row[7], row[10]) = (1.0, 1.0),
    }
    row
}

impl AttributedGraph {
    pub fn new(graph: &FaceGraph, grid_size: usize) -> Self {
        let bounds = graph.brep.shell().bounds();
        let centre = bounds.centre();
        let scale = 2.0 / bounds.size().max_element();
        let faces = 0..graph.brep.faces().len();
        let grid = |face: usize| {
            let mut channels = vec![vec![Vec::new(); grid_size]; 7];
            for (index, own) in graph.face_grid(face, grid_size).iter().enumerate() {
                let vectors = [(own.point - centre) * scale, own.normal]
                    .map(|vector| vector.as_vec3().to_array());
                let values = vectors.into_iter().flatten().chain([own.is_inside.into()]);
                channels
                    .iter_mut()
                    .zip(values)
                    .for_each(|(channel, value)| channel[index / grid_size].push(value));
            }
            channels
        };
        Self {
            graph: Connectivity {
                edges: [0, 1].map(|end| graph.arcs.keys().map(|arc| arc[end]).collect()),
                num_nodes: faces.len(),
            },
            graph_face_attr: faces
                .clone()
                .map(|face| face_attributes(graph, face, centre, scale))
                .collect(),
            graph_face_grid: faces.map(grid).collect(),
            graph_edge_attr: graph
                .arcs
                .values()
                .map(|own| edge_attributes(graph, own.edge, scale))
                .collect(),
            graph_edge_grid: [],
        }
    }
}

/// The sums from which the mean and the standard deviation of each of some attributes follow.
#[derive(Default)]
struct ColumnSums {
    count: f64,
    /// Of the values, and of their squares.
    sums: Vec<[f64; 2]>,
}

impl ColumnSums {
    fn add(&mut self, row: &[f32]) {
        self.count += 1.0;
        self.sums.resize(row.len(), [0.0; 2]);
        for (sums, &value) in self.sums.iter_mut().zip(row) {
            sums[0] += f64::from(value);
            sums[1] += f64::from(value).powi(2);
        }
    }

    fn means(&self) -> Vec<f64> {
        self.sums.iter().map(|sums| sums[0] / self.count).collect()
    }

    fn deviations(&self) -> Vec<f64> {
        let variance = |sums: &[f64; 2]| sums[1] / self.count - (sums[0] / self.count).powi(2);
        self.sums.iter().map(|sums| variance(sums).max(0.0).sqrt()).collect()
    }
}

/// What AAGNet standardises the attributes of a data set by.
#[derive(Default)]
pub struct AttributeStatistics {
    faces: ColumnSums,
    edges: ColumnSums,
}

impl AttributeStatistics {
    pub fn add(&mut self, graph: &AttributedGraph) {
        graph.graph_face_attr.iter().for_each(|row| self.faces.add(row));
        graph.graph_edge_attr.iter().for_each(|row| self.edges.add(row));
    }

    pub fn json(&self) -> Value {
        json!({
            "mean_face_attr": self.faces.means(), "std_face_attr": self.faces.deviations(),
            "mean_edge_attr": self.edges.means(), "std_edge_attr": self.edges.deviations(),
        })
    }
}

/// A part's labels as MFInstSeg has them. Our labels do not say which faces are the bottoms of features,
/// so `bottom`, which AAGNet's loader needs, is 0 throughout.
pub fn labels(name: &str, labels: &[NumberedLabel]) -> Value {
    let by_index = |value: fn(&NumberedLabel) -> u64| {
        Value::from_iter(
            labels.iter().enumerate().map(|(index, label)| (index.to_string(), value(label))),
        )
    };
    let row = |own: &NumberedLabel| {
        Value::from_iter(labels.iter().map(|other| u8::from(own.1.is_some() && own.1 == other.1)))
    };
    let same_instance = Value::from_iter(labels.iter().map(row));
    json!([[name, {"seg": by_index(|label| label.0), "inst": same_instance, "bottom": by_index(|_| 0)}]])
}
