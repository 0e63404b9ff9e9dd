//! Paths, as messages and reports give them.

use std::path::Path;

/// The folder that holds a file; empty for a bare name, so that joined names stay short.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// A path as reports give it: with forward slashes on every system.
pub(crate) fn shown(path: &Path) -> String {
    let text = path.to_string_lossy();
    if cfg!(windows) { text.replace('\\', "/") } else { text.into() }
}

// FORWARDER
#[cfg(feature = "cli")]
pub(crate) fn absolute(path: &Path) -> std::path::PathBuf {
    crate::storage::Storage::absolute(&crate::disk::Disk, path)
}

// FORWARDER
#[cfg(feature = "cli")]
pub(crate) fn relative(path: &Path, folder: &Path) -> std::path::PathBuf {
    crate::storage::Storage::relative(&crate::disk::Disk, path, folder)
}

// FORWARDER
#[cfg(feature = "cli")]
pub(crate) fn read_text(path: &Path) -> Result<String, crate::error::Error> {
    crate::storage::Storage::read_text(&crate::disk::Disk, path)
}
