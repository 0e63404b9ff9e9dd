//! Syntax errors in the text that a run has passed over.

use ncproof_model::finding::Severity;
use ncproof_model::path::{FileId, Source};
use ncproof_parser::Cursor;
use ncproof_parser::sinumerik::{Block, Names, Outline, Plain, Statement};

use super::super::Control;
use super::super::fault::Fault;
use super::super::program::Unit;

impl Control<'_, '_> {
    /// Keeps track of the text that has not been run.
    pub(super) fn note_jump(&self, to: Cursor) -> Cursor {
        let reached = self.unit.reached.get();
        if to > reached {
            self.unit.jumped.borrow_mut().push((reached, to.offset));
            self.unit.reached.set(to);
        }
        to
    }

    /// A control decodes a block only when it gets there, so a bad one elsewhere stops nothing.
    pub(super) fn warn_of_unreached_blocks(&mut self) {
        if self.has_foreign_code {
            return;
        }
        for unit in
            self.library.units_of(FileId(0)).iter().filter(|unit| unit.extent.kind.is_program())
        {
            let mut stretches = unit.jumped.take();
            stretches.push((unit.reached.get(), unit.extent.end));
            for (from, end) in stretches {
                self.warn_of_bad_blocks(unit, from, end);
            }
        }
    }

    fn warn_of_bad_blocks(&mut self, unit: &Unit, from: Cursor, end: u32) {
        for (at, line) in unit.lines_from(from).take_while(|(at, _)| at.offset < end) {
            let source = Source::at_line(at.line);
            if Plain::read(line).is_some() || self.memory.bad_blocks.contains(&at.line) {
                continue;
            }
            let turns_iso = Outline::of(line).names().any(|name| name.eq_ignore_ascii_case("G291"));
            if turns_iso || self.core.index_quota.is_full() {
                return;
            }
            if let Statement::Invalid(_) = self.blocks.parse(unit.id, line).block.statement
                && let Statement::Invalid(error) =
                    Block::parse(line, &mut Names::default()).statement
                && !error.past_limit
            {
                let mut finding =
                    Fault::from(&error).into_finding(source).severity(Severity::Warning);
                finding.message += ", in a block that is not reached";
                self.core.report(finding);
            }
        }
    }
}
