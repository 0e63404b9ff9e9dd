//! The files of a run: the program's own, and the callees that it has taken from the search path.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ncproof_model::file_system::FileSystem;
use ncproof_model::path::FileId;
use ncproof_parser::{MAX_FILE_BYTES, Text};
use rustc_hash::FxHashMap;

use super::index_quota::IndexQuota;
use super::search_path::{ListedFile, Listing, SearchPath};

/// What all the callees of one run may hold together.
const MAX_CALLEE_BYTES: u64 = MAX_FILE_BYTES;

#[derive(Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: Text,
}

#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    #[error("cannot read {}: {source}", path.display())]
    Unreadable { path: PathBuf, source: io::Error },
    #[error("{} is larger than the limit of {} MiB", path.display(), MAX_FILE_BYTES >> 20)]
    TooLarge { path: PathBuf },
    #[error("{} takes the subprograms past their limit of {} MiB in all", path.display(), MAX_CALLEE_BYTES >> 20)]
    TooLargeTogether { path: PathBuf },
}

impl SourceFile {
    pub(super) fn read(
        file_system: &dyn FileSystem,
        path: &Path,
        limit: u64,
    ) -> Result<Self, OpenError> {
        let unreadable = |source| OpenError::Unreadable { path: path.into(), source };
        if file_system.size(path).map_err(unreadable)?.is_some_and(|size| size > limit) {
            return Err(OpenError::TooLarge { path: path.into() });
        }
        // A pipe or a device has no size to go by.
        let bytes = file_system.read(path, limit + 1).map_err(unreadable)?;
        if bytes.len() as u64 > limit {
            return Err(OpenError::TooLarge { path: path.into() });
        }
        Ok(Self { path: path.into(), text: Text::decode(bytes) })
    }
}

pub(crate) struct Files {
    /// For the indexes of them all.
    pub(super) index_quota: IndexQuota,
    loaded: Vec<Arc<SourceFile>>,
    ids: FxHashMap<PathBuf, FileId>,
    search_path: SearchPath,
    listing: Option<Arc<Listing>>,
    callee_bytes: u64,
}

impl Files {
    pub(super) fn new(
        main: Arc<SourceFile>,
        search_path: SearchPath,
        index_quota: IndexQuota,
    ) -> Self {
        let ids = FxHashMap::from_iter([(main.path.clone(), FileId(0))]);
        Self { index_quota, loaded: vec![main], ids, search_path, listing: None, callee_bytes: 0 }
    }

    pub(crate) fn get(&self, file: FileId) -> &Arc<SourceFile> {
        &self.loaded[file.0 as usize]
    }

    /// Every file that a call may name.
    pub(crate) fn listing(&mut self) -> Arc<Listing> {
        self.listing.get_or_insert_with(|| self.search_path.listing()).clone()
    }

    /// Makes a listed file part of the run, once.
    pub(crate) fn load(&mut self, listed: &ListedFile) -> Result<FileId, OpenError> {
        if let Some(&file) = self.ids.get(&listed.path) {
            return Ok(file);
        }
        let limit = MAX_CALLEE_BYTES.saturating_sub(self.callee_bytes);
        let source = SourceFile::read(&*self.search_path.file_system, &listed.path, limit);
        let source = source.map_err(|error| match error {
            OpenError::TooLarge { path } => OpenError::TooLargeTogether { path },
            other => other,
        })?;
        self.callee_bytes += source.text.as_str().len() as u64;
        let file = FileId(self.loaded.len() as u32);
        self.loaded.push(Arc::new(source));
        self.ids.insert(listed.path.clone(), file);
        Ok(file)
    }

    pub(super) fn into_loaded(self) -> Vec<Arc<SourceFile>> {
        self.loaded
    }
}
