//! The files that a call may name: those in the program's folder and on the search path.
//!
//! Callees are only ever picked from this listing, so no path in a program can lead anywhere else.

use std::any::Any;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use ncproof_model::file_system::FileSystem;
use ncproof_parser::Text;
use rustc_hash::FxHashMap;

/// The most files of one folder that are looked through for a callee.
const MAX_FILES_PER_FOLDER: usize = 100_000;
/// Programs come folder by folder, so a few listings are enough to keep.
const KEPT_LISTINGS: usize = 64;

/// The folders in which one run looks for callees, in order.
pub(super) struct SearchPath {
    pub(super) file_system: Arc<dyn FileSystem>,
    pub(super) folders: Vec<PathBuf>,
    pub(super) cache: SearchPathCache,
}

/// Programs of one file system that are given clones of one value list and index each folder once
/// between them, and don't see files that come later.
#[derive(Clone, Debug, Default)]
pub struct SearchPathCache(Arc<Mutex<FxHashMap<Vec<PathBuf>, Arc<Listing>>>>);

#[derive(Debug)]
pub(crate) struct Listing {
    /// Folder by folder, then by name.
    pub(crate) files: Vec<ListedFile>,
    file_system: Arc<dyn FileSystem>,
    /// At most one of each type.
    catalogues: Mutex<Vec<Arc<dyn Any + Send + Sync>>>,
}

/// A file in the program's folder or on the search path.
#[derive(Clone, Debug)]
pub(crate) struct ListedFile {
    pub(super) path: PathBuf,
    /// In upper case, as controls ignore it.
    pub(crate) name: String,
}

impl SearchPath {
    pub(super) fn listing(&self) -> Arc<Listing> {
        let mut listings = self.cache.0.lock().unwrap_or_else(PoisonError::into_inner);
        if listings.len() > KEPT_LISTINGS {
            listings.clear();
        }
        let listing = listings.entry(self.folders.clone()).or_insert_with(|| {
            let list = |folder: &PathBuf| list(&*self.file_system, folder, MAX_FILES_PER_FOLDER);
            Arc::new(Listing {
                files: self.folders.iter().flat_map(list).collect(),
                file_system: self.file_system.clone(),
                catalogues: Mutex::default(),
            })
        });
        listing.clone()
    }
}

impl Listing {
    /// A dialect's own index of these files, which is shared for as long as the listing is.
    pub(crate) fn catalogue<C: Any + Default + Send + Sync>(&self) -> Arc<C> {
        let mut catalogues = self.catalogues.lock().unwrap_or_else(PoisonError::into_inner);
        catalogues.iter().find_map(|kept| kept.clone().downcast().ok()).unwrap_or_else(|| {
            let new = Arc::new(C::default());
            catalogues.push(new.clone());
            new
        })
    }

    /// Up to `limit` bytes of a file, to see what it holds without making it part of the run.
    pub(crate) fn peek(&self, file: &ListedFile, limit: u64) -> Text {
        // What can't be read holds no callee.
        Text::decode(self.file_system.read(&file.path, limit).unwrap_or_default())
    }
}

impl ListedFile {
    /// The name without its extension.
    pub(crate) fn stem(&self) -> &str {
        self.name.rsplit_once('.').map_or(&self.name, |(stem, _)| stem)
    }
}

fn list(file_system: &dyn FileSystem, folder: &Path, limit: usize) -> Vec<ListedFile> {
    let mut paths = file_system.list(folder, limit).unwrap_or_default();
    paths.sort();
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
    paths.into_iter().map(|path| ListedFile { name: name(&path), path }).collect()
}

#[cfg(test)]
mod tests {
    use ncproof_model::file_system::MemoryFiles;

    use super::*;

    fn folder(names: &[&str]) -> MemoryFiles {
        names.iter().map(|name| (name, "M99")).collect()
    }

    fn listing(names: &[&str], cache: &SearchPathCache) -> Arc<Listing> {
        let (file_system, folders) = (Arc::new(folder(names)), vec![PathBuf::new()]);
        SearchPath { file_system, folders, cache: cache.clone() }.listing()
    }

    #[test]
    fn a_folder_is_listed_once_and_only_up_to_the_limit() {
        let shared = SearchPathCache::default();
        assert_eq!(listing(&["O1"], &shared).files.len(), 1);
        assert_eq!(listing(&["O1", "O2"], &shared).files.len(), 1);
        assert_eq!(listing(&["O1", "O2"], &SearchPathCache::default()).files.len(), 2);
        assert_eq!(list(&folder(&["O1", "O2"]), Path::new(""), 1).len(), 1);
    }

    #[test]
    fn a_listing_keeps_one_catalogue_of_each_type() {
        let listing = listing(&["O1"], &SearchPathCache::default());
        let (numbers, names) = (listing.catalogue::<Vec<u32>>(), listing.catalogue::<String>());
        assert!(Arc::ptr_eq(&numbers, &listing.catalogue()));
        assert!(Arc::ptr_eq(&names, &listing.catalogue()));
    }
}
