//! Pixels as a PNG file.

use std::io::Write;

use flate2::write::ZlibEncoder;
use flate2::{Compression, Crc};

use super::raster::Raster;
use crate::interrupt;

fn chunk(file: &mut Vec<u8>, name: &[u8; 4], data: &[u8]) {
    let mut crc = Crc::new();
    crc.update(name);
    crc.update(data);
    file.extend(
        [&(data.len() as u32).to_be_bytes(), name, data, &crc.sum().to_be_bytes()].concat(),
    );
}

pub(super) fn encode(raster: &Raster) -> std::io::Result<Vec<u8>> {
    // Rows go unfiltered: areas of one colour compress best as they are.
    let mut rows = ZlibEncoder::new(Vec::new(), Compression::default());
    for row in raster.bytes().chunks(4 * raster.width) {
        interrupt::check()?;
        rows.write_all(&[0])?;
        rows.write_all(row)?;
    }
    let [width, height] = [raster.width, raster.height].map(|side| (side as u32).to_be_bytes());
    let eight_bit_rgba = [8, 6, 0, 0, 0];
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    chunk(&mut file, b"IHDR", &[&width[..], &height, &eight_bit_rgba].concat());
    chunk(&mut file, b"IDAT", &rows.finish()?);
    chunk(&mut file, b"IEND", &[]);
    Ok(file)
}
