//! The computer's own files.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use ncproof_model::file_system::FileSystem;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Disk;

impl FileSystem for Disk {
    fn size(&self, path: &Path) -> io::Result<Option<u64>> {
        fs::metadata(path).map(|metadata| metadata.is_file().then_some(metadata.len()))
    }

    fn read(&self, path: &Path, limit: u64) -> io::Result<Vec<u8>> {
        let file = File::open(path)?;
        let mut bytes = Vec::with_capacity(file.metadata()?.len().min(limit) as usize);
        file.take(limit).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// A link counts only if it stays inside the folder.
    fn list(&self, folder: &Path, limit: usize) -> io::Result<Vec<PathBuf>> {
        let readable = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        let inside = readable.canonicalize()?;
        let stays_inside = |link: PathBuf| {
            link.canonicalize().is_ok_and(|to| to.starts_with(&inside) && to.is_file())
        };
        let files = fs::read_dir(readable)?.flatten().take(limit).filter(|entry| {
            entry.file_type().is_ok_and(|kind| kind.is_file() || stays_inside(entry.path()))
        });
        Ok(files.map(|entry| folder.join(entry.file_name())).collect())
    }
}
