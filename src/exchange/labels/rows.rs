//! Rows of cells, as a person or a spreadsheet writes them, and the columns that a header names.

/// The words by which a header may name each column, in lower case and with underscores.
const FACE: &[&str] =
    &["face", "face_id", "faceid", "face_number", "entity", "entity_id", "entity_number", "id"];
const CLASS: &[&str] = &["class", "label", "class_name", "class_id", "prediction", "predicted"];
const INSTANCE: &[&str] = &["instance", "instance_id", "inst", "feature", "feature_id"];
const PROBABILITY: &[&str] = &["probability", "prob", "p", "confidence", "score"];

/// A line that is neither empty nor a comment.
pub struct TextRow<'a> {
    /// From 1.
    pub line: usize,
    /// Without the empty ones at the end.
    pub cells: Vec<&'a str>,
    /// Whether only spaces part the cells, so that a name with a space in it would be two.
    pub is_spaced: bool,
}

/// A whole number, which a spreadsheet or NumPy may have written as `53.0` or `5.3e+01`.
pub fn whole_number(text: &str) -> Option<u64> {
    let real = || text.parse::<f64>().ok().filter(|real| *real == (*real as u64) as f64);
    text.parse().ok().or_else(|| Some(real()? as u64))
}

/// What parts a line's cells: a tab, or else the first comma or semicolon, unless spaces have parted
/// a number from the next word before that.
fn separator(line: &str) -> Option<char> {
    if line.trim_end().contains('\t') {
        return Some('\t');
    }
    let place = line.find([',', ';'])?;
    let mut words = line[..place].split_whitespace();
    let is_number = words.next().is_some_and(|first| first.ends_with(|c: char| c.is_ascii_digit()));
    if is_number && words.next().is_some() { None } else { line[place..].chars().next() }
}

fn cells(line: &str, separator: Option<char>) -> Vec<&str> {
    let mut is_quoted = false;
    let parts = |c: char| {
        is_quoted ^= c == '"';
        !is_quoted && separator.map_or(c.is_whitespace(), |separator| c == separator)
    };
    let mut cells = Vec::from_iter(line.split(parts));
    cells.retain(|cell| separator.is_some() || !cell.is_empty());
    for cell in &mut cells {
        *cell = cell.trim_matches(|c: char| c.is_whitespace() || c == '"');
    }
    cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    cells
}

pub fn rows(text: &str) -> impl Iterator<Item = TextRow<'_>> {
    // `#12` is a face, and `#VALUE!` a spreadsheet's error, which must not pass in silence.
    let is_comment = |first: &str| {
        first.strip_prefix('#').is_some_and(|rest| {
            !rest.starts_with(|c: char| c.is_ascii_digit())
                && !["N/A", "VALUE!", "REF!", "NAME?", "DIV/0!", "NUM!"].contains(&rest)
        })
    };
    let all = (1..).zip(text.lines()).map(|(line, text)| {
        let separator = separator(text);
        TextRow { line, cells: cells(text, separator), is_spaced: separator.is_none() }
    });
    all.filter(move |row| {
        row.cells.iter().find(|cell| !cell.is_empty()).is_some_and(|first| !is_comment(first))
    })
}

impl<'a> TextRow<'a> {
    /// The cell in a column, unless it is empty.
    pub fn cell(&self, column: Option<usize>) -> Option<&'a str> {
        self.cells.get(column?).copied().filter(|cell| !cell.is_empty())
    }

    /// The entity number in a column.
    pub fn face(&self, column: usize) -> Result<u64, String> {
        let text = self.cell(Some(column)).unwrap_or_default();
        whole_number(text.trim_start_matches('#')).ok_or_else(|| {
            format!("line {}: {text:?} is not the entity number of a face", self.line)
        })
    }

    /// The same row without the empty cells that indent it.
    pub fn unindented(mut self) -> Self {
        self.cells.drain(..self.cells.iter().take_while(|cell| cell.is_empty()).count());
        self
    }
}

/// Where each thing is in a row.
pub struct LabelColumns {
    pub face: usize,
    pub class: Option<usize>,
    pub instance: Option<usize>,
    pub probability: Option<usize>,
}

impl LabelColumns {
    /// The columns that a row names, if it is a header.
    pub fn named_by(row: &TextRow) -> Option<Self> {
        let words = Vec::from_iter(
            row.cells.iter().map(|cell| cell.to_lowercase().replace([' ', '-'], "_")),
        );
        let find = |names: &[&str]| {
            names.iter().find_map(|name| words.iter().position(|word| word == name))
        };
        let class = find(CLASS);
        // Whatever word stands before a class in the second column is for the face.
        let is_first = class == Some(1) && words[0].starts_with(char::is_alphabetic);
        let face = find(FACE).or(is_first.then_some(0))?;
        let has_number = row.cells[0].trim_start_matches('#').parse::<f64>().is_ok();
        (!has_number).then(|| Self {
            face,
            class,
            instance: find(INSTANCE),
            probability: find(PROBABILITY),
        })
    }
}
