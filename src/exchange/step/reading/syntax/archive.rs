//! Finding the STEP file in a ZIP archive, which is what a `.stpZ` file usually is.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};

use zip::ZipArchive;
use zip::result::ZipError;

use super::keyword;
use crate::exchange::step::reading::errors::{ReadError, Result};
use crate::exchange::text;
use crate::interrupt;

/// The name that ISO 10303-21 gives to the root file of an archive.
const ROOT: &str = "ISO-10303.p21";

/// The STEP file in an archive; any other bytes as they are. It is known by its contents, so
/// pictures, notes and the folders that archivers add do no harm.
pub fn unpacked(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    // An archive opens with its first file or, if it is empty, with the end of its directory.
    if !bytes.starts_with(b"PK\x03\x04") && !bytes.starts_with(b"PK\x05\x06") {
        return Ok(bytes.into());
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut found = Vec::new();
    for index in 0..archive.len() {
        interrupt::check()?;
        let name = archive.name_for_index(index).and_then(|name| name.ok());
        let name = name.unwrap_or_default().into_owned();
        let mut head = Vec::new();
        let file = archive.by_index(index).map_err(unreadable)?;
        file.take(keyword::HEAD as u64).read_to_end(&mut head).map_err(damaged)?;
        if keyword::opening(&text::narrowed(&head)).is_some() {
            found.push((index, name));
        }
    }
    let root = found.iter().find(|(_, name)| name.eq_ignore_ascii_case(ROOT));
    let index = match (root, &found[..]) {
        (Some((index, _)), _) | (None, [(index, _)]) => *index,
        (None, []) => return Err(ReadError::Archive("holds no STEP file".into())),
        (None, [(_, first), (_, second), ..]) => {
            return Err(ReadError::Archive(format!(
                "holds {} STEP files, among them {first} and {second}; unpack it and choose one",
                found.len()
            )));
        }
    };
    let file = archive.by_index(index).map_err(unreadable)?;
    Ok(text::read_limited(file, bytes.len()).map_err(damaged)?.into())
}

fn unreadable(error: ZipError) -> ReadError {
    ReadError::Archive(match error {
        ZipError::Io(_) | ZipError::InvalidArchive(_) => {
            format!("is truncated or damaged ({error})")
        }
        _ => format!("cannot be read ({error}); unpack it first"),
    })
}

fn damaged(error: io::Error) -> ReadError {
    match error.kind() {
        io::ErrorKind::FileTooLarge => error.into(),
        _ => unreadable(error.into()),
    }
}
