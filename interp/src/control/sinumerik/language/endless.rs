//! Loops that never end: by mistake, by design, or while they wait for a signal.

use ncproof_model::path::Source;
use ncproof_parser::Cursor;
use ncproof_parser::sinumerik::{Outline, Plain};

use super::super::Control;
use super::super::fault::Fault;
use super::super::vocabulary::is_among;
use super::Flow;
use super::memory::Progress;
use crate::control::codes::ENDLESS_LOOP;

/// Any of these may lead out of a loop.
const EXITS: &str = "GOTO GOTOF GOTOB GOTOC GOTOS IF ELSE WHILE ENDWHILE FOR ENDFOR REPEAT UNTIL \
    RET M17 M2 M02 M30 M SETAL EXECSTRING";

impl Control<'_, '_> {
    /// Where to go on, if going back to `head` would never end. `always`: the way back has no
    /// condition. `before` is the progress when the loop last went back.
    #[inline]
    pub(super) fn leave_if_endless(
        &mut self,
        head: Cursor,
        always: bool,
        before: Option<Progress>,
    ) -> Option<Flow> {
        let progress = self.memory.progress;
        Some(match before {
            None if always && self.calls.depth == 0 && self.this_block().skip.is_some() => {
                self.time_one_part()
            }
            None if always && !self.has_exit(head) => {
                if self.stops_for_each_part(head) {
                    self.time_one_part()
                } else {
                    self.stop_in_loop(head, "nothing leads out of this loop")
                }
            }
            Some(before) if before == progress && self.stops_for_each_part(head) => {
                self.core.assume(
                    "the program goes round for ever, part after part; two passes are timed",
                );
                Flow::Return
            }
            Some(before) if before == progress => {
                self.stop_in_loop(head, "nothing that this loop tests ever changes")
            }
            Some(before) if before.changes == progress.changes => {
                let line = head.line;
                self.core.assume(format!(
                    "the loop at line {line} waits for a signal, which is taken to come at once"
                ));
                Flow::Next
            }
            _ => return None,
        })
    }

    pub(super) fn time_one_part(&mut self) -> Flow {
        self.core.assume("the program goes round for ever, part after part; one pass is timed");
        Flow::Return
    }

    /// The blocks from `head` up to this one.
    fn any_in_loop(&self, head: Cursor, test: impl Fn(&str) -> bool) -> bool {
        self.unit.lines_from(head).take_while(|(at, _)| *at < self.at).any(|(_, line)| test(line))
    }

    /// It reads no further than the blocks that are about to run, so it needs no charge.
    fn has_exit(&self, head: Cursor) -> bool {
        let may_exit = |name: &str| {
            is_among(EXITS, name) || self.blocks.macro_text(self.unit.id, name).is_some()
        };
        let may_decide = |name: &str| {
            is_among("IF", name) || self.blocks.macro_text(self.unit.id, name).is_some()
        };
        self.this_block().names().any(may_decide)
            || self.any_in_loop(head, |line| mentions(line, may_exit))
    }

    fn this_block(&self) -> Outline<'_> {
        Outline::of(self.unit.line_at(self.at).map_or("", |(line, _)| line))
    }

    /// A main program that moves, and waits for the operator on each pass, loops by design.
    fn stops_for_each_part(&self, head: Cursor) -> bool {
        let lines = head.line..=self.at.line;
        let stops = |line: &str| mentions(line, |name| is_among("M0 M00", name));
        let moves = |line: &str| Plain::read(line).is_some_and(|plain| plain.is_xyz());
        self.calls.depth == 0
            && (lines.contains(&self.calls.last_stop) || self.any_in_loop(head, stops))
            && (lines.contains(&self.calls.last_cut) || self.any_in_loop(head, moves))
    }

    /// The line of the main program that is running when the block at `at` is.
    fn main_line_of(&self, at: Cursor) -> u32 {
        if self.calls.depth == 0 { at.line } else { self.core.source.main_line() }
    }

    fn stop_in_loop(&mut self, head: Cursor, reason: &str) -> Flow {
        let source = Source { line: head.line, pass: 0, ..self.core.source.clone() };
        let finding = Fault::new(&ENDLESS_LOOP, reason).help(ENDLESS_LOOP.fix).into_finding(source);
        // A subprogram that was not run may hold the stop, or set what the loop tests.
        if self.calls.last_missing >= self.main_line_of(head) {
            self.core.report_doubtful(finding);
        } else {
            self.core.report(finding);
        }
        self.core.halt();
        Flow::Next
    }
}

fn mentions(line: &str, is_wanted: impl Fn(&str) -> bool) -> bool {
    Plain::read(line).is_none() && Outline::of(line).names().any(is_wanted)
}
