//! Finds a unit by its name: in the files that have been read, or among those round them.

use std::rc::Rc;

use ncproof_model::path::FileId;
use rustc_hash::FxHashMap;

use super::catalogue::Catalogue;
use super::units::{ProgramUnit, UnitId, UnitKind, main_unit, plain_name, split_units};
use crate::control::files::{Files, OpenError};

/// The units of the files that have been read, and the way to the others.
pub(crate) struct Library<'f> {
    pub(crate) files: &'f mut Files,
    skips: u16,
    count: usize,
    by_file: FxHashMap<FileId, Rc<[Rc<ProgramUnit>]>>,
    by_name: FxHashMap<(FileId, String), Rc<ProgramUnit>>,
}

impl<'f> Library<'f> {
    pub(crate) fn new(files: &'f mut Files, block_skip: &[u8]) -> Self {
        let skips = block_skip
            .iter()
            .filter(|&&switch| switch < 10)
            .fold(0, |bits, switch| bits | 1 << switch);
        let (by_file, by_name) = Default::default();
        Self { files, skips, count: 0, by_file, by_name }
    }

    pub(crate) fn units_of(&mut self, file: FileId) -> Rc<[Rc<ProgramUnit>]> {
        if let Some(units) = self.by_file.get(&file) {
            return units.clone();
        }
        let (source, index_quota) = (self.files.get(file).clone(), &self.files.index_quota);
        let units = split_units(&source.text, index_quota).into_iter().map(|extent| {
            self.count += 1;
            let id = UnitId(self.count);
            Rc::new(ProgramUnit::new(
                id,
                file,
                source.clone(),
                extent,
                self.skips,
                index_quota.clone(),
            ))
        });
        let units: Rc<[Rc<ProgramUnit>]> = units.collect();
        for unit in units.iter().filter(|unit| unit.extent.kind.is_program()) {
            self.by_name.entry((file, unit.extent.name.clone())).or_insert_with(|| unit.clone());
        }
        self.by_file.insert(file, units.clone());
        units
    }

    /// The unit to start: the one named, or else the first main program.
    pub(crate) fn main(&mut self, name: Option<&str>) -> Option<Rc<ProgramUnit>> {
        let units = self.units_of(FileId(0));
        main_unit(units.iter().map(|unit| &unit.extent), name).map(|index| units[index].clone())
    }

    /// Looks in the caller's file, in the main file, and then among the files round it.
    pub(crate) fn callee(
        &mut self,
        caller: FileId,
        name: &str,
    ) -> Result<Option<Rc<ProgramUnit>>, OpenError> {
        let name = plain_name(name);
        let inside = |library: &Self, file| library.by_name.get(&(file, name.clone())).cloned();
        if name.is_empty() {
            return Ok(None);
        }
        if let Some(unit) = inside(self, caller).or_else(|| inside(self, FileId(0))) {
            return Ok(Some(unit));
        }
        let listing = self.files.listing();
        let catalogue = listing.catalogue::<Catalogue>();
        let Some(listed) = catalogue.find(&name, &listing) else {
            return Ok(None);
        };
        let file = self.files.load(listed)?;
        let units = self.units_of(file);
        Ok(inside(self, file)
            .or_else(|| units.iter().find(|unit| unit.extent.kind.is_program()).cloned()))
    }

    /// The `.DEF` files round the program, then the `_DEF` units in its own file.
    pub(crate) fn definitions(&mut self) -> Vec<Rc<ProgramUnit>> {
        let mut found = Vec::new();
        let listing = self.files.listing();
        let catalogue = listing.catalogue::<Catalogue>();
        for listed in catalogue.definitions(&listing) {
            // What can't be read defines nothing, and its names are then reported as unknown.
            if let Some(file) = self.files.load(listed).ok().filter(|&file| file != FileId(0)) {
                found.extend(self.units_of(file).iter().cloned());
            }
        }
        let own = self.units_of(FileId(0));
        found.extend(own.iter().filter(|unit| unit.extent.kind == UnitKind::Definitions).cloned());
        found
    }
}
