//! Loops that never end: by mistake, by design, or while they wait for a signal.

use ncproof_model::path::Source;
use ncproof_parser::Cursor;
use ncproof_parser::sinumerik::{Outline, Plain};

use super::next::Flow;
use crate::control::core::Monitor;
use crate::control::core::endless::LoopOutlook;
use crate::control::sinumerik::program::Location;
use crate::control::sinumerik::vocabulary::lists::is_among;

/// Any of these may lead out of a loop.
const EXITS: &str = "GOTO GOTOF GOTOB GOTOC GOTOS IF ELSE WHILE ENDWHILE FOR ENDFOR REPEAT UNTIL \
    RET M17 M2 M02 M30 M SETAL EXECSTRING";

/// The lines of the main program that last led to an M0, to a callee that fed, and to a missing one.
/// They tell what a loop does in its callees. 0 is none.
#[derive(Debug, Default)]
pub(crate) struct CalleeHistory {
    pub(crate) last_stop: u32,
    pub(crate) last_cut: u32,
    pub(crate) last_missing: u32,
}

/// The blocks from `head` to the one that goes back there.
pub(super) struct LoopBody<'l> {
    pub(super) head: Cursor,
    pub(super) tail: &'l Location,
    pub(super) history: &'l CalleeHistory,
}

impl LoopBody<'_> {
    /// Where to go on after the first pass of a loop that goes back with no condition, if it would
    /// never end.
    pub(super) fn leave_if_closed(
        &self,
        monitor: &mut Monitor,
        is_macro: impl Fn(&str) -> bool,
    ) -> Option<Flow> {
        if monitor.source.call.is_none() && self.tail.outline().skip.is_some() {
            Some(time_one_part(monitor))
        } else if self.has_exit(is_macro) {
            None
        } else if self.stops_for_each_part(&monitor.source) {
            Some(time_one_part(monitor))
        } else {
            Some(self.stop(monitor, "nothing leads out of this loop"))
        }
    }

    /// The same after any later pass, by what that has changed.
    #[inline]
    pub(super) fn leave_if_idle(
        &self,
        monitor: &mut Monitor,
        outlook: LoopOutlook,
    ) -> Option<Flow> {
        Some(match outlook {
            LoopOutlook::MayEnd => return None,
            LoopOutlook::Endless if self.stops_for_each_part(&monitor.source) => {
                monitor.assume(
                    "the program goes round for ever, part after part; two passes are timed",
                );
                Flow::Return
            }
            LoopOutlook::Endless => self.stop(monitor, "nothing that this loop tests ever changes"),
            LoopOutlook::WaitsForInput => {
                let line = self.head.line;
                monitor.assume(format!(
                    "the loop at line {line} waits for a signal, which is taken to come at once"
                ));
                Flow::Next
            }
        })
    }

    fn any_line(&self, test: impl Fn(&str) -> bool) -> bool {
        let lines = self.tail.unit.lines_from(self.head);
        lines.take_while(|(at, _)| *at < self.tail.at).any(|(_, line)| test(line))
    }

    /// It reads no further than the blocks that are about to run, so it needs no charge.
    fn has_exit(&self, is_macro: impl Fn(&str) -> bool) -> bool {
        let may_exit = |name: &str| is_among(EXITS, name) || is_macro(name);
        let may_decide = |name: &str| is_among("IF", name) || is_macro(name);
        self.tail.outline().names().any(may_decide)
            || self.any_line(|line| mentions(line, may_exit))
    }

    /// A main program that moves, and waits for the operator on each pass, loops by design.
    fn stops_for_each_part(&self, source: &Source) -> bool {
        let lines = self.head.line..=self.tail.at.line;
        let stops = |line: &str| mentions(line, |name| is_among("M0 M00", name));
        let moves = |line: &str| Plain::read(line).is_some_and(|plain| plain.is_xyz());
        source.call.is_none()
            && (lines.contains(&self.history.last_stop) || self.any_line(stops))
            && (lines.contains(&self.history.last_cut) || self.any_line(moves))
    }

    fn stop(&self, monitor: &mut Monitor, reason: &str) -> Flow {
        let main_line =
            if monitor.source.call.is_none() { self.head.line } else { monitor.source.main_line() };
        // A subprogram that was not run may hold the stop, or set what the loop tests.
        monitor.stop_endless_loop(self.head.line, reason, self.history.last_missing >= main_line);
        Flow::Next
    }
}

pub(crate) fn time_one_part(monitor: &mut Monitor) -> Flow {
    monitor.assume("the program goes round for ever, part after part; one pass is timed");
    Flow::Return
}

fn mentions(line: &str, is_wanted: impl Fn(&str) -> bool) -> bool {
    Plain::read(line).is_none() && Outline::of(line).names().any(is_wanted)
}
