//! The program store: the units of a run, and what has been found out about each.

use std::rc::Rc;

use ncproof_model::finding::Severity;
use ncproof_model::path::{FileId, Source};
use ncproof_parser::Cursor;
use ncproof_parser::sinumerik::{Block, Name, Names, Outline, Plain, Statement};
use rustc_hash::{FxHashMap, FxHashSet};

use super::blocks::{BlockCache, ParsedBlock};
use super::library::Library;
use super::location::Location;
use super::units::{ProgramUnit, UnitId};
use crate::control::core::Monitor;
use crate::control::index_quota::{IndexQuota, NUMBER};
use crate::control::sinumerik::error::{BlockError, BlockResult};

/// What each byte costs against the limit on repetition, if it has to be parsed anew or a macro
/// stands for it.
pub(crate) const PARSING_COST: u64 = 1;

pub(crate) struct ProgramStore<'f> {
    pub(crate) library: Library<'f>,
    pub(crate) blocks: BlockCache,
    callees: FxHashMap<(FileId, Name), Option<Rc<ProgramUnit>>>,
    headers: FxHashMap<UnitId, Option<Rc<ParsedBlock>>>,
    /// The lines of the main file whose syntax errors have been reported.
    bad_blocks: FxHashSet<u32>,
}

impl<'f> ProgramStore<'f> {
    pub(crate) fn new(library: Library<'f>, index_quota: IndexQuota) -> Self {
        let (callees, headers, bad_blocks) = Default::default();
        Self { library, blocks: BlockCache::new(index_quota), callees, headers, bad_blocks }
    }

    /// The block at `at`, whose text is `line`.
    #[inline]
    pub(crate) fn kept_block(
        &mut self,
        monitor: &mut Monitor,
        names: &mut Names,
        unit: UnitId,
        at: Cursor,
        line: &str,
    ) -> Rc<ParsedBlock> {
        self.blocks.kept(unit, at).unwrap_or_else(|| {
            monitor.charge(line.len() as u64 * PARSING_COST);
            self.blocks.parse_and_keep(names, unit, at, line)
        })
    }

    pub(crate) fn callee(
        &mut self,
        names: &Names,
        caller: &ProgramUnit,
        name: Name,
    ) -> BlockResult<Option<Rc<ProgramUnit>>> {
        let key = (caller.file, name);
        if !self.callees.contains_key(&key) {
            let found = self.library.callee(key.0, names.text(name));
            self.callees.insert(key, found.map_err(|error| BlockError::limit(error.to_string()))?);
        }
        Ok(self.callees[&key].clone())
    }

    /// The control looks among a job's own files first, and POCKET1 or SLOT2 are names that a user
    /// would choose. A file named as a CYCLE is taken for a copy of Siemens' own.
    pub(crate) fn hides_cycle(
        &mut self,
        names: &Names,
        caller: &ProgramUnit,
        name: Name,
    ) -> BlockResult<bool> {
        if names.text(name).starts_with("CYCLE") {
            return Ok(false);
        }
        // A main program may be named after the cycle that it calls.
        Ok(self
            .callee(names, caller, name)?
            .is_some_and(|unit| unit.is_subprogram() && unit.id != caller.id))
    }

    /// The unit's PROC block.
    pub(crate) fn header(
        &mut self,
        names: &mut Names,
        unit: &ProgramUnit,
    ) -> Option<Rc<ParsedBlock>> {
        let header = self.headers.entry(unit.id).or_insert_with(|| {
            let mut lines = unit.lines_from(unit.extent.start).map(|(_, line)| line);
            let first = lines.find(|line| !Outline::of(line).statement.is_empty())?;
            Outline::of(first)
                .procedure()
                .map(|_| Rc::new(self.blocks.parse(names, unit.id, first)))
        });
        header.clone()
    }

    /// The run has met a syntax error here, so it needs no warning as well.
    pub(crate) fn note_bad_block(&mut self, location: &Location) {
        if location.unit.file == FileId(0) && self.bad_blocks.insert(location.at.line) {
            self.library.files.index_quota.take(NUMBER);
        }
    }

    /// A control decodes a block only when it gets there, so a bad one elsewhere stops nothing.
    pub(crate) fn warn_of_unreached_blocks(&mut self, monitor: &mut Monitor, names: &mut Names) {
        for unit in
            self.library.units_of(FileId(0)).iter().filter(|unit| unit.extent.kind.is_program())
        {
            let mut stretches = unit.jumped.take();
            stretches.push((unit.reached.get(), unit.extent.end));
            for (from, end) in stretches {
                self.warn_of_bad_blocks(monitor, names, unit, from, end);
            }
        }
    }

    fn warn_of_bad_blocks(
        &self,
        monitor: &mut Monitor,
        names: &mut Names,
        unit: &ProgramUnit,
        from: Cursor,
        end: u32,
    ) {
        for (at, line) in unit.lines_from(from).take_while(|(at, _)| at.offset < end) {
            let source = Source::at_line(at.line);
            if Plain::read(line).is_some() || self.bad_blocks.contains(&at.line) {
                continue;
            }
            let turns_iso = Outline::of(line).names().any(|name| name.eq_ignore_ascii_case("G291"));
            if turns_iso || monitor.index_quota.is_full() {
                return;
            }
            if let Statement::Invalid(_) = self.blocks.parse(names, unit.id, line).block.statement
                && let Statement::Invalid(error) =
                    Block::parse(line, &mut Names::default()).statement
                && !error.past_limit
            {
                let mut finding =
                    BlockError::from(&error).into_finding(source).severity(Severity::Warning);
                finding.message += ", in a block that is not reached";
                monitor.report(finding);
            }
        }
    }
}
