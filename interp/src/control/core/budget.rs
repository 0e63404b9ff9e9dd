//! Counts blocks and moves, and stops a run that would not end.
//!
//! A block read for the first time is free up to an allowance, as the file's size bounds those.
//! What counts is repetition, and the moves of long cycles.

use ncproof_model::finding::Finding;
use ncproof_model::path::Source;

use super::Core;
use crate::control::codes::{ENDLESS_LOOP, LIMIT};

/// In blocks of ordinary length.
const MAX_REPEATED_BLOCKS: u64 = 150_000_000;
/// A move costs as much as this many blocks, planning included.
const MOVE_COST: u64 = 5;
/// A block counts once more for each so many bytes.
const BYTES_PER_BLOCK: usize = 16;
/// With slow moves, what may be spent before a rehearsal is asked whether the program ends at all.
const TRIAL: u64 = 50_000;
/// The same when moves are only timed: a rehearsal then pays only for a very long run.
const LONG_TRIAL: u64 = 20_000_000;
const FIRST_READ_ALLOWANCE: u64 = 200;

/// Where a run went past the limit.
#[derive(Clone, Debug)]
pub(super) struct Overrun {
    at: Source,
    /// `at` is the head of a loop, and not a cycle with too many moves.
    is_loop: bool,
}

#[derive(Debug, Default)]
pub(super) struct Budget {
    spent: u64,
    /// The next sum at which to take stock.
    review_at: u64,
    /// What this block may still do for free.
    allowance: u64,
    /// Since the last move.
    pub(super) blocks: u32,
    pub(super) statements: u32,
    /// The outermost loop that has gone round lately: its call depth and reach, and its head.
    looping: Option<((usize, std::cmp::Reverse<u32>), Source)>,
    pub(super) overrun: Option<Overrun>,
    halted: bool,
}

impl Core<'_> {
    /// Starts a block of `bytes` on `line`. `repeated`: it has been run before.
    #[inline]
    pub(crate) fn begin_block(&mut self, line: u32, bytes: usize, repeated: bool) {
        self.source.line = line;
        self.stop_this_block = false;
        self.budget.allowance = if repeated { 0 } else { FIRST_READ_ALLOWANCE };
        if repeated {
            self.charge(1 + (bytes / BYTES_PER_BLOCK) as u64);
        }
    }

    /// The block has NC words, so it takes the control's block time.
    #[inline]
    pub(crate) fn count_nc_block(&mut self) {
        self.budget.blocks = self.budget.blocks.saturating_add(1);
    }

    /// The block is an assignment, a jump or part of a loop.
    #[inline]
    pub(crate) fn count_statement(&mut self) {
        self.budget.statements = self.budget.statements.saturating_add(1);
    }

    /// The current block goes back to `line`, or repeats itself. It lets an endless loop be named.
    pub(crate) fn jumped_back(&mut self, line: u32) {
        let rank =
            (self.source.stack().count(), std::cmp::Reverse(self.source.line.saturating_sub(line)));
        if self.budget.looping.as_ref().is_none_or(|(outermost, _)| rank < *outermost) {
            self.budget.looping = Some((rank, Source { line, pass: 0, ..self.source.clone() }));
        }
    }

    /// Charges for other work, in blocks.
    #[inline]
    pub(crate) fn charge(&mut self, blocks: u64) {
        let free = blocks.min(self.budget.allowance);
        self.budget.allowance -= free;
        self.budget.spent += blocks - free;
        if self.budget.spent > self.budget.review_at {
            self.review_budget();
        }
    }

    #[inline]
    pub(super) fn charge_move(&mut self) {
        // Wording an over-travel takes longer than making the move.
        self.charge(if self.output.has_overrun { 3 * MOVE_COST } else { MOVE_COST });
    }

    /// Ends the run. No move is made after this.
    pub(crate) fn halt(&mut self) {
        self.budget.halted = true;
    }

    /// The program has ended or was stopped: every loop of a dialect must ask.
    #[inline]
    pub(crate) fn halted(&self) -> bool {
        self.budget.halted || self.index_quota.is_full()
    }

    #[cold]
    fn review_budget(&mut self) {
        let limit = self.settings.repeat_limit.unwrap_or(MAX_REPEATED_BLOCKS);
        let trial = if self.settings.slow_moves { TRIAL } else { LONG_TRIAL };
        let (half, trial) = (limit / 2, trial.min(limit / 4));
        if self.budget.spent > limit {
            let looping = self.budget.looping.take().map(|(_, head)| head);
            self.stop(Overrun {
                is_loop: looping.is_some(),
                at: looping.unwrap_or_else(|| self.source.clone()),
            });
        } else if self.budget.spent > half {
            // A loop that has ended by now is not the endless one.
            (self.budget.looping, self.budget.review_at) = (None, limit);
        } else if self.budget.spent <= trial {
            self.budget.review_at = trial;
        } else {
            self.budget.review_at = half;
            if let Some(overrun) = self.rehearsal().and_then(|rehearsal| rehearsal.overrun.clone())
            {
                self.stop(overrun);
            }
        }
    }

    fn stop(&mut self, overrun: Overrun) {
        self.budget.review_at = u64::MAX;
        let (code, message) = if overrun.is_loop {
            (&ENDLESS_LOOP, "this loop has not ended within the limit on repeated blocks")
        } else {
            (&LIMIT, "the program makes more moves than can be checked")
        };
        // The rehearsal may name a callee's file that this run has not loaded yet.
        let is_loaded = std::iter::once(&overrun.at)
            .chain(overrun.at.stack().map(|call| &call.from))
            .all(|source| source.file <= self.source.file);
        let source =
            if is_loaded { overrun.at.clone() } else { Source::at_line(overrun.at.main_line()) };
        self.report(Finding::new(code, source, message).help(code.fix));
        self.budget.overrun = Some(overrun);
        self.halt();
    }

    pub(super) fn note_full_room(&mut self) {
        if self.index_quota.is_full() {
            let message = "there are too many programs, labels, names and block numbers to go on";
            let finding = self.finding(&LIMIT, message).help("split the file");
            self.output.log.report(finding);
        }
    }

    /// The current block is past a stated limit, and is left out.
    pub(crate) fn past_limit(&mut self, message: impl Into<String>) {
        self.report(self.finding(&LIMIT, message).help(LIMIT.fix));
    }
}
