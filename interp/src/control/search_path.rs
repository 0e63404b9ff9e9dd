//! The files that a call may name: those in the program's folder and on the search path.
//!
//! Callees are only ever picked from this list, so no path in a program can lead anywhere else.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use ncproof_parser::Text;
use rustc_hash::FxHashMap;

use super::{fanuc, sinumerik};

/// The most files of one folder that are looked through for a callee.
const MAX_NEIGHBOURS: usize = 100_000;
/// Programs come folder by folder, so a few search_path_cache are enough to keep.
const KEPT_SHELVES: usize = 64;

/// Programs that are given clones of one value list and index each folder once between them, and
/// don't see files that come later.
#[derive(Clone, Debug, Default)]
pub struct SearchPathCache(Arc<Mutex<FxHashMap<Vec<PathBuf>, Arc<SearchPathIndex>>>>);

impl SearchPathCache {
    pub(super) fn of(&self, folders: &[PathBuf]) -> Arc<SearchPathIndex> {
        let mut search_path_cache = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if search_path_cache.len() > KEPT_SHELVES {
            search_path_cache.clear();
        }
        let shelf = search_path_cache.entry(folders.to_vec()).or_insert_with(|| {
            let neighbours =
                folders.iter().flat_map(|folder| list(folder, MAX_NEIGHBOURS)).collect();
            Arc::new(SearchPathIndex { neighbours, ..SearchPathIndex::default() })
        });
        shelf.clone()
    }
}

#[derive(Debug, Default)]
pub(crate) struct SearchPathIndex {
    /// Folder by folder, then by name.
    pub(super) neighbours: Vec<ListedFile>,
    pub(super) fanuc: fanuc::Catalogue,
    pub(super) sinumerik: sinumerik::Catalogue,
}

/// A file in the program's folder or on the search path.
#[derive(Clone, Debug)]
pub(crate) struct ListedFile {
    pub(super) path: PathBuf,
    /// In upper case, as controls ignore it.
    pub(crate) name: String,
}

impl ListedFile {
    /// The name without its extension.
    pub(crate) fn stem(&self) -> &str {
        self.name.rsplit_once('.').map_or(&self.name, |(stem, _)| stem)
    }

    /// Up to `limit` bytes from its start, to see what it holds without making it part of the run.
    pub(crate) fn peek(&self, limit: u64) -> Text {
        let mut bytes = Vec::new();
        // What can't be read holds no callee.
        let _ =
            fs::File::open(&self.path).and_then(|file| file.take(limit).read_to_end(&mut bytes));
        Text::decode(bytes)
    }
}

/// The plain files of a folder. A link counts only if it stays inside the folder.
fn list(folder: &Path, limit: usize) -> Vec<ListedFile> {
    let readable = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let (Ok(entries), Ok(inside)) = (fs::read_dir(readable), readable.canonicalize()) else {
        return Vec::new();
    };
    let stays_inside =
        |link: PathBuf| link.canonicalize().is_ok_and(|to| to.starts_with(&inside) && to.is_file());
    let mut neighbours: Vec<ListedFile> = entries
        .flatten()
        .take(limit)
        .filter(|entry| {
            entry.file_type().is_ok_and(|kind| kind.is_file() || stays_inside(entry.path()))
        })
        .map(|entry| ListedFile {
            path: folder.join(entry.file_name()),
            name: entry.file_name().to_string_lossy().to_uppercase(),
        })
        .collect();
    neighbours.sort_by(|one, other| one.path.cmp(&other.path));
    neighbours
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_is_listed_once_and_only_up_to_the_limit() {
        let folder = tempfile::tempdir().unwrap();
        let add = |name: &str| fs::write(folder.path().join(name), "M99").unwrap();
        let count = |search_path_cache: SearchPathCache| {
            search_path_cache.of(&[folder.path().into()]).neighbours.len()
        };
        let shared = SearchPathCache::default();
        add("O1");
        assert_eq!(count(shared.clone()), 1);
        add("O2");
        assert_eq!((count(shared), count(SearchPathCache::default())), (1, 2));
        assert_eq!(list(folder.path(), 1).len(), 1);
    }
}
