//! Replacing a file all at once.

use std::io::{self, Write};
use std::path::Path;

use crate::interrupt;

/// How many bytes go to the disk between two checks for an interruption: what a slow disk writes
/// in a fraction of a second.
const BLOCK: usize = 8 << 20;

/// Writes `bytes` to `path` so that a failure leaves any earlier file as it was. A symbolic link
/// is followed, and an existing file keeps its permissions.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let earlier = path.metadata().ok();
    if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
        // A pipe or a device cannot be replaced, and a folder gives the right error.
        return std::fs::write(&path, bytes);
    }
    if earlier.as_ref().is_some_and(|earlier| earlier.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    if !folder.is_dir() {
        let cause = format!("there is no folder {}", folder.display());
        return Err(io::Error::new(io::ErrorKind::NotFound, cause));
    }
    // Created as any other file would be, so that the umask decides who may read it.
    let create = |path: &Path| std::fs::File::create_new(path);
    let mut draft = tempfile::Builder::new().prefix(".moonmill").make_in(folder, create)?;
    for block in bytes.chunks(BLOCK) {
        interrupt::check()?;
        draft.write_all(block)?;
        // Left to the end, the wait for the disk could not be stopped.
        if block.len() == BLOCK {
            draft.as_file().sync_data()?;
        }
    }
    if let Some(earlier) = earlier {
        draft.as_file().set_permissions(earlier.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&path).map(drop).map_err(|failure| failure.error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_replaced_and_no_draft_stays() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("part.txt");
        write_atomically(&path, b"first").unwrap();
        write_atomically(&path, b"second").unwrap();
        assert_eq!(std::fs::read(&path).unwrap(), b"second");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn an_interrupted_write_leaves_the_earlier_file_and_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("part.txt");
        write_atomically(&path, b"first").unwrap();
        interrupt::limit(Some(std::time::Duration::ZERO));
        let error = write_atomically(&path, b"second").unwrap_err();
        assert_eq!(error.to_string(), "the time limit was reached");
        assert_eq!(std::fs::read(&path).unwrap(), b"first");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_missing_folder_is_named() {
        let folder = tempfile::tempdir().unwrap();
        let error = write_atomically(&folder.path().join("absent/part.txt"), b"").unwrap_err();
        assert!(error.to_string().contains("absent"), "{error}");
    }
}
