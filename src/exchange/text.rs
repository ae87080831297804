//! Users' text files, as editors save them.

use std::borrow::Cow;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::limits;

/// The text of a file, with `\n` line ends and no byte-order mark. What is neither UTF-16 nor
/// valid UTF-8 is taken as Windows-1252.
pub fn decode(bytes: &[u8]) -> String {
    let bytes = narrowed(bytes);
    let text = characters(&bytes);
    // DOS editors close a file with Ctrl-Z.
    text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n")
}

/// Reads and [`decode`]s a file, which may be gzipped.
pub fn read(path: &Path) -> io::Result<String> {
    Ok(decode(&inflated(&read_bytes(path)?)?))
}

/// A file's bytes, within the limit on size.
pub(super) fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let file = std::fs::File::open(path)?;
    let size = file.metadata()?.len();
    if size > limits::FILE_BYTES {
        return Err(too_large());
    }
    read_limited(file, size as usize)
}

/// The contents of gzipped bytes; any others as they are.
pub(super) fn inflated(bytes: &[u8]) -> io::Result<Cow<'_, [u8]>> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes.into());
    }
    match read_limited(flate2::read::MultiGzDecoder::new(bytes), bytes.len() * 4) {
        Err(error) if error.kind() != io::ErrorKind::FileTooLarge => {
            Err(io::Error::other(format!("the gzip data is truncated or damaged ({error})")))
        }
        contents => contents.map(Cow::from),
    }
}

pub(super) fn read_limited(source: impl Read, expected: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(expected);
    source.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limits::FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

fn too_large() -> io::Error {
    let cause = format!("the file is larger than the limit of {} MiB", limits::FILE_BYTES >> 20);
    io::Error::new(io::ErrorKind::FileTooLarge, cause)
}

/// The bytes without a byte-order mark, and UTF-16 or UTF-32 turned into UTF-8.
pub(super) fn narrowed(bytes: &[u8]) -> Cow<'_, [u8]> {
    let wide = |rest: &[u8], unit: fn([u8; 4]) -> u32| {
        let units = rest.as_chunks().0.iter().map(|&bytes| char::from_u32(unit(bytes)));
        units.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect::<String>().into_bytes()
    };
    let from = |encoding: &'static Encoding| encoding.decode(bytes).0.into_owned().into_bytes();
    match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => rest.into(),
        [0xff, 0xfe, 0, 0, rest @ ..] => wide(rest, u32::from_le_bytes).into(),
        [0, 0, 0xfe, 0xff, rest @ ..] => wide(rest, u32::from_be_bytes).into(),
        // Without a mark, UTF-16 shows in the zero bytes of the first ASCII characters.
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => from(UTF_16LE).into(),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => from(UTF_16BE).into(),
        _ => bytes.into(),
    }
}

/// Bytes as UTF-8 if they are that, and as Windows-1252 otherwise.
pub(super) fn characters(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes)
        .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "-- Ø8 café €\nx = 1\n";
        let windows = text.replace('\n', "\r\n");
        let marked = format!("\u{feff}{windows}");
        let little = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let forms: [Vec<u8>; 8] = [
            marked.clone().into(),
            text.replace('\n', "\r").into(),
            little(&marked),
            little(&windows),
            big(&marked),
            big(text),
            marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            b"-- \xd88 caf\xe9 \x80\r\nx = 1\r\n\x1a".into(),
        ];
        for bytes in forms {
            assert_eq!(decode(&bytes), text);
        }
    }
}
