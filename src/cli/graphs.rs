//! `moonmill graphs`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use super::batch::Jobs;
use super::inputs::{part_name, step_files};
use super::output::{Result, Stop, note, say};
use super::setup::Setup;
use super::solids::isolated;
use crate::exchange::graphs::aagnet::{self, AttributeStatistics, AttributedGraph};
use crate::exchange::graphs::{FaceGraph, NumberedLabel, uvnet};
use crate::exchange::labels::{self, Labels};
use crate::exchange::{step, write_atomically};
use crate::script::table::counted;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum GraphFormat {
    /// AAGNet's attributed adjacency graphs, as JSON
    Aagnet,
    /// UV-Net's grids of faces and edges, as .npz
    Uvnet,
}

#[derive(clap::Args)]
pub struct Graphs {
    /// STEP files, which may be gzipped and labelled, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The folder to write to
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    /// Write only this layout [default: both]
    #[arg(long, value_name = "LAYOUT")]
    format: Option<GraphFormat>,
    /// The points along each side of a grid [default: 5 for aagnet, 10 for uvnet]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(2..=256))]
    grid: Option<u16>,
    #[command(flatten)]
    jobs: Jobs,
}

fn unwritten(path: &Path, error: std::io::Error) -> String {
    format!("cannot write {}: {error}", path.display())
}

fn write(path: &Path, bytes: &[u8]) -> std::result::Result<(), String> {
    let made = path.parent().map_or(Ok(()), std::fs::create_dir_all);
    made.and_then(|()| write_atomically(path, bytes)).map_err(|error| unwritten(path, error))
}

/// The labels of some faces as numbers. Instances are counted from 0 in each solid.
fn numbered(
    labels: &Labels,
    faces: &[u64],
    numbers: &BTreeMap<String, u64>,
) -> std::result::Result<Vec<NumberedLabel>, String> {
    let mut instances = BTreeMap::new();
    let mut all = Vec::new();
    for face in faces {
        let label = labels.get(face).ok_or_else(|| format!("face #{face} has no label"))?;
        let count = instances.len();
        let instance = label
            .instance
            .as_ref()
            .map(|own| *instances.entry((&label.class, own)).or_insert(count));
        all.push((numbers[&label.class], instance));
    }
    Ok(all)
}

/// One JSON list of all graphs, which is written as they come and takes its name when it is whole.
struct GraphList {
    path: PathBuf,
    file: BufWriter<File>,
    count: usize,
    statistics: AttributeStatistics,
}

impl GraphList {
    fn create(folder: &Path) -> Result<Self> {
        let path = folder.join("graphs.json.unfinished");
        let file = std::fs::create_dir_all(folder).and_then(|()| File::create(&path));
        let file = BufWriter::new(file.map_err(|error| unwritten(&path, error))?);
        Ok(Self { path, file, count: 0, statistics: AttributeStatistics::default() })
    }

    fn add(&mut self, name: &str, graph: &AttributedGraph) -> std::io::Result<()> {
        self.file.write_all(if self.count == 0 { b"[" } else { b",\n" })?;
        self.count += 1;
        self.statistics.add(graph);
        Ok(serde_json::to_writer(&mut self.file, &(name, graph))?)
    }

    fn finish(mut self) -> Result {
        let ended = self.file.write_all(if self.count == 0 { b"[]\n" } else { b"]\n" });
        let renamed = ended
            .and_then(|()| self.file.flush())
            .and_then(|()| std::fs::rename(&self.path, self.path.with_extension("")));
        renamed.map_err(|error| unwritten(&self.path, error))?;
        Ok(write(
            &self.path.with_file_name("attr_stat.json"),
            self.statistics.json().to_string().as_bytes(),
        )?)
    }
}

impl Graphs {
    fn writes(&self, format: GraphFormat) -> bool {
        self.format.is_none_or(|only| only == format)
    }

    /// Writes the files of a part's solids, and gives each one's name and attributed graph.
    fn convert(
        &self,
        file: &Path,
        labels: Option<&Labels>,
        numbers: &BTreeMap<String, u64>,
    ) -> std::result::Result<Vec<(String, Option<AttributedGraph>)>, String> {
        let solids = step::read(file).map_err(|error| error.to_string())?.solids;
        let grid = |usual: usize| self.grid.map_or(usual, usize::from);
        let mut graphs = Vec::new();
        for (solid, number) in solids.iter().zip(1..) {
            let name = if solids.len() == 1 {
                part_name(file)
            } else {
                format!("{}_solid_{number}", part_name(file))
            };
            let labels =
                labels.map(|labels| numbered(labels, &solid.face_ids, numbers)).transpose()?;
            let graph = FaceGraph::new(solid.shell.clone());
            if self.writes(GraphFormat::Uvnet) {
                let archive =
                    uvnet::archive(&graph, grid(uvnet::GRID), &solid.face_ids, labels.as_deref());
                write(
                    &self.output.join(format!("uvnet/{name}.npz")),
                    &archive.map_err(|error| error.to_string())?,
                )?;
            }
            let attributed = self
                .writes(GraphFormat::Aagnet)
                .then(|| AttributedGraph::new(&graph, grid(aagnet::GRID)));
            if let Some(labels) = labels.filter(|_| attributed.is_some()) {
                let text = aagnet::labels(&name, &labels).to_string();
                write(&self.output.join(format!("labels/{name}.json")), text.as_bytes())?;
            }
            crate::interrupt::check().map_err(|error| error.to_string())?;
            graphs.push((name, attributed));
        }
        Ok(graphs)
    }

    pub fn run(&self, setup: &Setup) -> Result {
        let mut files = step_files(&self.paths)?;
        let mut by_name = BTreeMap::new();
        for file in &files {
            if let Some(other) = by_name.insert(part_name(file), file) {
                let [a, b] = [other, file].map(|path| path.display());
                return Err(Stop::Usage(format!("{a} and {b} would be written under one name")));
            }
        }

        // Class numbers must be the same in every part, so all labels are read first.
        let mut failed = false;
        let mut labelled = BTreeMap::new();
        files.retain(|file| match labels::read_if_any(file) {
            Ok(labels) => {
                labelled.extend(labels.map(|labels| (file.clone(), labels)));
                true
            }
            Err(error) => {
                note(error);
                failed = true;
                false
            }
        });
        let classes: BTreeSet<&str> =
            labelled.values().flat_map(Labels::values).map(|label| &label.class[..]).collect();
        let mut numbers = BTreeMap::new();
        if let Some(first) = labelled.keys().next() {
            let names = labels::numbering(first, &classes)?;
            let text =
                String::from_iter(names.iter().map(|(number, name)| format!("{number}\t{name}\n")));
            write(&self.output.join("classes.txt"), text.as_bytes())?;
            numbers.extend(names.into_iter().map(|(number, name)| (name, number)));
        }

        let list =
            self.writes(GraphFormat::Aagnet).then(|| GraphList::create(&self.output.join("aag")));
        let mut list = list.transpose()?;
        let mut counts = [0, 0];
        let work = |(): &(), index: usize| {
            let file = &files[index];
            setup.limited(|| isolated(|| self.convert(file, labelled.get(file), &numbers)))
        };
        self.jobs.run(
            files.len(),
            &(),
            || Ok(()),
            work,
            |index, graphs| {
                let graphs = graphs
                    .inspect_err(|error| note(format_args!("{}: {error}", files[index].display())));
                failed |= graphs.is_err();
                for (name, graph) in graphs.unwrap_or_default() {
                    counts[usize::from(labelled.contains_key(&files[index]))] += 1;
                    if let Some((list, graph)) = list.as_mut().zip(graph) {
                        list.add(&name, &graph).map_err(|error| unwritten(&list.path, error))?;
                    }
                }
                Ok(())
            },
        )?;
        list.map(GraphList::finish).transpose()?;
        let [bare, with_labels] = counts;
        let all = counted(bare + with_labels, "graph");
        say(format_args!("wrote {all} to {}, {with_labels} with labels", self.output.display()))?;
        Stop::unless(!failed)
    }
}
