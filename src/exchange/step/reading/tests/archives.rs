//! STEP files in ZIP archives.

use std::f64::consts::PI;

use super::*;
use crate::exchange::compression::zip;

#[test]
fn the_step_file_of_an_archive_is_found_by_its_contents() {
    let rod = rod_file();
    let other = rod.replace(",2.)", ",3.)");
    for files in [
        vec![("rod.stp", &rod[..])],
        vec![("__MACOSX/._rod.stp", "\0\x05\x16\x07"), ("notes.txt", "a rod"), ("cad/rod", &rod)],
        vec![("other.stp", &other), ("ISO-10303.p21", &rod)],
    ] {
        assert_placed_volumes(&read_bytes(&zip(&files).unwrap()).unwrap(), &[20.0 * PI]);
    }
}

#[test]
fn an_archive_without_exactly_one_sound_step_file_is_refused() {
    let rod = rod_file();
    let error = |bytes: &[u8]| read_bytes(bytes).unwrap_err().to_string();
    assert!(error(&zip(&[("", ""); 0]).unwrap()).contains("holds no STEP file"));
    assert!(error(&zip(&[("notes.txt", "a rod")]).unwrap()).contains("holds no STEP file"));
    let two = zip(&[("a.stp", &rod), ("b.stp", &rod)]).unwrap();
    assert!(error(&two).contains("2 STEP files, among them a.stp and b.stp"));
    let mut one = zip(&[("a.stp", &rod)]).unwrap();
    assert!(error(&one[..one.len() / 2]).contains("truncated or damaged"));
    one[100] ^= 0xff;
    assert!(error(&one).contains("truncated or damaged"));
}
