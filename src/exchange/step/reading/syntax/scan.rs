//! One pass over a file that finds where each entity lies, without decoding any.

use rustc_hash::FxHashMap;

use super::archive;
use super::entity::{File, Record};
use super::keyword::{HEAD, KEYWORD, opening};
use crate::exchange::step::reading::errors::{ReadError, Result};
use crate::exchange::text;
use crate::interrupt;

impl File {
    pub fn scan(bytes: &[u8]) -> Result<Self> {
        let bytes = archive::unpacked(bytes)?;
        let bytes = text::inflated(&bytes)?;
        let bytes = text::narrowed(&bytes);
        let mut scanner = Scanner { source: &bytes, at: 0, line: 1 };
        scanner.skip_to_start()?;
        let mut file = Self {
            compact: Vec::with_capacity(bytes.len()),
            records: Vec::new(),
            by_id: FxHashMap::default(),
        };
        let mut data_ended = false;
        loop {
            interrupt::check()?;
            let start = file.compact.len();
            let Some(line) = scanner.statement(&mut file.compact) else {
                return if data_ended { Ok(file) } else { Err(scanner.truncated()) };
            };
            match &file.compact[start..] {
                b"END-ISO-10303-21" => return Ok(file),
                b"ENDSEC" => data_ended = !file.records.is_empty(),
                [b'#', ..] => {
                    data_ended = false;
                    file.record(start, line)?;
                }
                _ => {}
            }
        }
    }

    fn record(&mut self, start: usize, line: usize) -> Result<()> {
        let malformed = |cause: String| ReadError::Malformed { line, cause };
        let statement = &self.compact[start + 1..];
        let digits = statement.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let id = str::from_utf8(&statement[..digits]).ok().and_then(|digits| digits.parse().ok());
        let (Some(id), Some(b'=')) = (id, statement.get(digits)) else {
            return Err(malformed("an entity must begin with its number, as in #12 =".into()));
        };
        let body = start + digits + 2..self.compact.len();
        if let Some(&earlier) = self.by_id.get(&id) {
            let earlier = &self.records[earlier];
            if self.compact[earlier.body.clone()] == self.compact[body] {
                return Ok(());
            }
            return Err(malformed(format!("#{id} was already defined at line {}", earlier.line)));
        }
        self.by_id.insert(id, self.records.len());
        self.records.push(Record { id, line, body });
        Ok(())
    }
}

struct Scanner<'a> {
    source: &'a [u8],
    at: usize,
    line: usize,
}

impl Scanner<'_> {
    /// Moves to the opening keyword, past anything that a mailer or an editor put before it.
    fn skip_to_start(&mut self) -> Result<()> {
        let head = &self.source[..self.source.len().min(HEAD)];
        let archive = head.starts_with(b"PK\x03\x04");
        let Some(start) = opening(head).filter(|_| !archive) else {
            return Err(match head.trim_ascii() {
                [] => ReadError::Empty,
                start if KEYWORD.starts_with(start) => self.truncated(),
                start => ReadError::NotStep(other_format(start)),
            });
        };
        while self.at < start {
            self.next();
        }
        Ok(())
    }

    fn truncated(&self) -> ReadError {
        ReadError::Truncated { line: self.line }
    }

    /// The next byte. Line breaks mean nothing, even inside a number or a string.
    fn next(&mut self) -> Option<u8> {
        loop {
            let byte = *self.source.get(self.at)?;
            self.at += 1;
            match byte {
                b'\r' if self.source.get(self.at) == Some(&b'\n') => {}
                b'\r' | b'\n' => self.line += 1,
                _ => return Some(byte),
            }
        }
    }

    /// Appends the text up to the next semicolon, and gives the line on which it began.
    fn statement(&mut self, out: &mut Vec<u8>) -> Option<usize> {
        let mut line = None;
        loop {
            match self.next()? {
                b';' => return line.or(Some(self.line)),
                b'\'' => self.string(out)?,
                b'/' if self.source.get(self.at) == Some(&b'*') => {
                    self.at += 1;
                    while self.next()? != b'*' || self.source.get(self.at) != Some(&b'/') {}
                    self.at += 1;
                }
                ..=b' ' | 0x80.. => {}
                byte => {
                    line.get_or_insert(self.line);
                    out.push(byte.to_ascii_uppercase());
                }
            }
        }
    }

    /// Appends a string. Some programs forget to double an apostrophe in a name, so only one that
    /// stands before a separator closes the string.
    fn string(&mut self, out: &mut Vec<u8>) -> Option<()> {
        out.push(b'\'');
        loop {
            let byte = self.next()?;
            out.push(byte);
            if byte != b'\'' {
                continue;
            }
            let rest = &self.source[self.at..];
            if matches!(rest.trim_ascii_start(), [b',' | b')', ..] | [b'/', b'*', ..]) {
                return Some(());
            }
            if rest.iter().find(|byte| !b"\r\n".contains(byte)) == Some(&b'\'')
                && !out.ends_with(br"\S\'")
            {
                self.next();
            }
            out.push(b'\'');
        }
    }
}

/// What a file that is not STEP seems to be.
fn other_format(start: &[u8]) -> &'static str {
    match start {
        [b'P', b'K', 3, 4, ..] => "it is a ZIP archive inside another archive; unpack it first",
        [b'<', ..] => "it is XML or HTML",
        _ if start.starts_with(b"solid") => "it is an STL mesh",
        _ if start.starts_with(b"version https://git-lfs") => "it is a Git LFS pointer to one",
        _ if start.starts_with(b"%PDF") => "it is a PDF document",
        _ => "it does not begin with ISO-10303-21;",
    }
}
