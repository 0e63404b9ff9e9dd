//! The files of a run: the program's own, and the callees that it has taken from its shelf.

use std::fs;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ncproof_model::path::FileId;
use ncproof_parser::{MAX_FILE_BYTES, Text};
use rustc_hash::FxHashMap;

use super::index_quota::IndexQuota;
use super::search_path::{ListedFile, SearchPathCache, SearchPathIndex};

/// What all the callees of one run may hold together.
const MAX_CALLEE_BYTES: u64 = MAX_FILE_BYTES;
/// From this size on, filling fresh memory takes long enough to share out.
const LARGE_BYTES: u64 = 4 << 20;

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
    pub(super) fn read(path: &Path, limit: u64) -> Result<Self, OpenError> {
        let unreadable = |source| OpenError::Unreadable { path: path.into(), source };
        let mut file = fs::File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_err(unreadable)?.len();
        let mut bytes = Vec::new();
        if size <= limit {
            if size >= LARGE_BYTES {
                bytes = read_in_halves(path, &mut file, size as usize).map_err(unreadable)?;
            }
            // A pipe or a device has no size to go by.
            file.take(limit + 1 - bytes.len() as u64)
                .read_to_end(&mut bytes)
                .map_err(unreadable)?;
        }
        if size.max(bytes.len() as u64) > limit {
            return Err(OpenError::TooLarge { path: path.into() });
        }
        Ok(Self { path: path.into(), text: Text::decode(bytes) })
    }
}

/// Reads `size` bytes on two threads, and leaves `file` after them.
fn read_in_halves(path: &Path, file: &mut fs::File, size: usize) -> io::Result<Vec<u8>> {
    // Spare room, so that looking for more doesn't move it all.
    let mut bytes = vec![0; size + 1];
    bytes.truncate(size);
    let (front, back) = bytes.split_at_mut(size / 2);
    file.seek(SeekFrom::Start(front.len() as u64))?;
    let read = ncproof_model::parallel::join(
        || fs::File::open(path)?.read_exact(front),
        || file.read_exact(back),
    );
    read.0.and(read.1).map(|()| bytes)
}

pub(crate) struct Files {
    /// For the indexes of them all.
    pub(super) index_quota: IndexQuota,
    loaded: Vec<Arc<SourceFile>>,
    ids: FxHashMap<PathBuf, FileId>,
    folders: Vec<PathBuf>,
    search_path_cache: SearchPathCache,
    shelf: Option<Arc<SearchPathIndex>>,
    callee_bytes: u64,
}

impl Files {
    pub(super) fn new(
        main: Arc<SourceFile>,
        folders: Vec<PathBuf>,
        search_path_cache: SearchPathCache,
        index_quota: IndexQuota,
    ) -> Self {
        let ids = FxHashMap::from_iter([(main.path.clone(), FileId(0))]);
        Self {
            index_quota,
            loaded: vec![main],
            ids,
            folders,
            search_path_cache,
            shelf: None,
            callee_bytes: 0,
        }
    }

    pub(crate) fn get(&self, file: FileId) -> &Arc<SourceFile> {
        &self.loaded[file.0 as usize]
    }

    /// Every file that a call may name.
    pub(crate) fn shelf(&mut self) -> Arc<SearchPathIndex> {
        self.shelf.get_or_insert_with(|| self.search_path_cache.of(&self.folders)).clone()
    }

    /// Makes a neighbour part of the run, once.
    pub(crate) fn load(&mut self, neighbour: &ListedFile) -> Result<FileId, OpenError> {
        if let Some(&file) = self.ids.get(&neighbour.path) {
            return Ok(file);
        }
        let limit = MAX_CALLEE_BYTES.saturating_sub(self.callee_bytes);
        let source = SourceFile::read(&neighbour.path, limit).map_err(|error| match error {
            OpenError::TooLarge { path } => OpenError::TooLargeTogether { path },
            other => other,
        })?;
        self.callee_bytes += source.text.as_str().len() as u64;
        let file = FileId(self.loaded.len() as u32);
        self.loaded.push(Arc::new(source));
        self.ids.insert(neighbour.path.clone(), file);
        Ok(file)
    }

    pub(super) fn into_loaded(self) -> Vec<Arc<SourceFile>> {
        self.loaded
    }
}
