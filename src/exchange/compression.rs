//! Writing gzip files and ZIP archives. They bear no real date, so the same contents always give
//! the same bytes.

use std::io::{self, Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use crate::interrupt;

/// How many bytes are compressed between two checks for an interruption.
const BLOCK: usize = 1 << 20;

/// From this size on a file gets ZIP64 fields, which older slicers cannot read. It leaves room
/// below the 4 GiB of the plain fields for text that does not shrink.
const LARGE_FILE: usize = 3 << 30;

fn feed(encoder: &mut impl Write, bytes: &[u8]) -> io::Result<()> {
    for block in bytes.chunks(BLOCK) {
        interrupt::check()?;
        encoder.write_all(block)?;
    }
    Ok(())
}

pub fn gzip(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    feed(&mut encoder, bytes)?;
    encoder.finish()
}

/// An archive of files, each given after its name.
pub fn zip(files: &[(&str, impl AsRef<[u8]>)]) -> io::Result<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in files {
        let contents = contents.as_ref();
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Deflated)
            .last_modified_time(DateTime::default())
            .large_file(contents.len() >= LARGE_FILE);
        archive.start_file(name, options)?;
        feed(&mut archive, contents)?;
    }
    Ok(archive.finish()?.into_inner())
}
