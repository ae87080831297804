//! Text in aligned columns.

use unicode_width::UnicodeWidthStr;

/// The spaces between two columns.
const GUTTER: usize = 2;

/// Rows under a header, which may be empty. Widths are those on a terminal, where a Chinese
/// character takes two columns and a combining accent none.
pub fn columns(header: &[&str], rows: &[Vec<String>]) -> String {
    if rows.is_empty() {
        return "(none)".into();
    }
    let header: Vec<String> = header.iter().map(|&title| title.into()).collect();
    let mut lines: Vec<&Vec<String>> = rows.iter().collect();
    if !header.is_empty() {
        lines.insert(0, &header);
    }
    let mut widths = vec![0; lines.iter().map(|cells| cells.len()).max().unwrap_or(0)];
    for cells in &lines {
        for (width, cell) in widths.iter_mut().zip(*cells) {
            *width = cell.width().max(*width);
        }
    }
    let mut text = Vec::new();
    for cells in lines {
        let mut line = String::new();
        for (cell, width) in cells.iter().zip(&widths) {
            line += cell;
            line += &" ".repeat(width - cell.width() + GUTTER);
        }
        text.push(line.trim_end().to_owned());
    }
    text.join("\n")
}

/// Every line moved right by two spaces.
pub fn indented(text: &str) -> String {
    text.lines().map(|line| format!("  {line}")).collect::<Vec<_>>().join("\n")
}

/// A count with its noun: "1 feature", "3 features".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_and_combining_characters_keep_the_columns_aligned() {
        // Three ideographs take 6 columns, and "cafe" with a combining accent takes 4.
        let rows =
            [["取付穴", "8"], ["cafe\u{301}", "12"]].map(|row| row.map(String::from).to_vec());
        let expected = "name    depth\n取付穴  8\ncafe\u{301}    12";
        assert_eq!(columns(&["name", "depth"], &rows), expected);
    }
}
