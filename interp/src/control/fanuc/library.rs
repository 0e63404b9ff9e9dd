//! Finds the program that a call names: in the caller's file, the main file, then the folders.

use std::rc::Rc;

use ncproof_model::path::FileId;
use ncproof_parser::Cursor;
use rustc_hash::FxHashMap;

use super::catalogue::Catalogue;
use super::tape::{Name, Tape, program_start};
use crate::control::files::{Files, OpenError};
use crate::control::search_path::ListedFile;

pub(super) type Entry = (Rc<Tape>, Cursor);

pub(super) struct Library<'c> {
    files: &'c mut Files,
    tapes: FxHashMap<FileId, Rc<Tape>>,
    found: FxHashMap<Name, Option<Entry>>,
    semicolon_comments: bool,
}

impl<'c> Library<'c> {
    pub(super) fn new(files: &'c mut Files, semicolon_comments: bool) -> Self {
        let (tapes, found) = Default::default();
        Self { files, tapes, found, semicolon_comments }
    }

    pub(super) fn tape(&mut self, id: FileId) -> Rc<Tape> {
        let new = || {
            let (file, index_quota) = (self.files.get(id).clone(), self.files.index_quota.clone());
            Rc::new(Tape::new(id, file, self.semicolon_comments, index_quota))
        };
        self.tapes.entry(id).or_insert_with(new).clone()
    }

    pub(super) fn find(
        &mut self,
        name: &Name,
        caller: &Rc<Tape>,
    ) -> Result<Option<Entry>, OpenError> {
        for tape in [caller.clone(), self.tape(FileId(0))] {
            if let Some(start) = tape.program(name) {
                return Ok(Some((tape, start)));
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

    fn search(&mut self, name: &Name) -> Result<Option<Entry>, OpenError> {
        let listing = self.files.listing();
        match listing.catalogue::<Catalogue>().find(name, &listing) {
            Some(listed) => self.enter(listed, name),
            None => Ok(None),
        }
    }

    fn enter(&mut self, listed: &ListedFile, name: &Name) -> Result<Option<Entry>, OpenError> {
        let id = self.files.load(listed)?;
        let tape = self.tape(id);
        let start = tape
            .program(name)
            .or_else(|| program_start(&tape.file.text, None).filter(|_| id != FileId(0)));
        Ok(start.map(|start| (tape, start)))
    }
}
