//! Finds the program that a call names: in the caller's file, the main file, then the folders.

use std::rc::Rc;

use ncproof_model::path::FileId;
use ncproof_parser::Cursor;
use rustc_hash::FxHashMap;

use super::catalogue::Catalogue;
use super::indexed_file::{IndexedFile, ProgramName, program_start};
use crate::control::files::{Files, OpenError};
use crate::control::search_path::ListedFile;

pub(super) type EntryPoint = (Rc<IndexedFile>, Cursor);

pub(super) struct Library<'c> {
    files: &'c mut Files,
    indexed: FxHashMap<FileId, Rc<IndexedFile>>,
    found: FxHashMap<ProgramName, Option<EntryPoint>>,
    semicolon_comments: bool,
}

impl<'c> Library<'c> {
    pub(super) fn new(files: &'c mut Files, semicolon_comments: bool) -> Self {
        let (indexed, found) = Default::default();
        Self { files, indexed, found, semicolon_comments }
    }

    pub(super) fn file(&mut self, id: FileId) -> Rc<IndexedFile> {
        let new = || {
            let (source, index_quota) =
                (self.files.get(id).clone(), self.files.index_quota.clone());
            Rc::new(IndexedFile::new(id, source, self.semicolon_comments, index_quota))
        };
        self.indexed.entry(id).or_insert_with(new).clone()
    }

    pub(super) fn find(
        &mut self,
        name: &ProgramName,
        caller: &Rc<IndexedFile>,
    ) -> Result<Option<EntryPoint>, OpenError> {
        for file in [caller.clone(), self.file(FileId(0))] {
            if let Some(start) = file.program(name) {
                return Ok(Some((file, start)));
            }
        }
        if !self.found.contains_key(name) {
            // A file that can't be read is tried only once.
            self.found.insert(name.clone(), None);
            let entry = self.search(name)?;
            self.found.insert(name.clone(), entry);
        }
        Ok(self.found[name].clone())
    }

    fn search(&mut self, name: &ProgramName) -> Result<Option<EntryPoint>, OpenError> {
        let listing = self.files.listing();
        match listing.catalogue::<Catalogue>().find(name, &listing) {
            Some(listed) => self.enter(listed, name),
            None => Ok(None),
        }
    }

    fn enter(
        &mut self,
        listed: &ListedFile,
        name: &ProgramName,
    ) -> Result<Option<EntryPoint>, OpenError> {
        let id = self.files.load(listed)?;
        let file = self.file(id);
        let start = file
            .program(name)
            .or_else(|| program_start(&file.source.text, None).filter(|_| id != FileId(0)));
        Ok(start.map(|start| (file, start)))
    }
}
