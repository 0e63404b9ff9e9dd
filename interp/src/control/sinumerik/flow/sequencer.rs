//! Where the run stands: its block, and the calls and loops that it is inside.

use std::rc::Rc;

use ncproof_parser::Cursor;

use super::endless::{CalleeHistory, LoopBody};
use super::loops::LoopStack;
use super::next::Flow;
use crate::control::core::Monitor;
use crate::control::sinumerik::error::{BlockError, BlockResult};
use crate::control::sinumerik::language::evaluator::ExpressionEvaluator;
use crate::control::sinumerik::program::{Location, ProgramStore, ProgramUnit};

/// How deep calls and repeated sections may nest. A control takes 16 levels of each.
pub(crate) const MAX_CALL_DEPTH: usize = 32;

#[derive(Debug)]
pub(crate) struct Sequencer {
    pub(crate) location: Location,
    /// The running unit is past its declarations.
    pub(crate) has_run: bool,
    pub(crate) loops: LoopStack,
    pub(crate) history: CalleeHistory,
    /// Calls and repeated sections together.
    nesting: usize,
}

impl Sequencer {
    pub(crate) fn new(unit: Rc<ProgramUnit>) -> Self {
        let location = Location { at: unit.extent.start, unit };
        let (loops, history) = Default::default();
        Self { location, has_run: false, loops, history, nesting: 0 }
    }

    /// Goes one level down, into a call or a section.
    pub(crate) fn descend(&mut self, monitor: &mut Monitor) -> BlockResult {
        if self.nesting == MAX_CALL_DEPTH {
            monitor.halt();
            let message =
                format!("calls and repeated sections nest more than {MAX_CALL_DEPTH} deep");
            return Err(BlockError::alarm(14012, message)
                .help("a subprogram that calls itself needs a way out"));
        }
        self.nesting += 1;
        Ok(())
    }

    pub(crate) fn ascend(&mut self) {
        self.nesting -= 1;
    }

    /// Goes back to `head` for another pass, unless it can be seen that the loop would never end.
    /// `always`: the way back has no condition.
    pub(super) fn go_back(
        &mut self,
        evaluator: &ExpressionEvaluator,
        monitor: &mut Monitor,
        programs: &ProgramStore,
        head: Cursor,
        always: bool,
    ) -> Flow {
        monitor.jumped_back(head.line);
        let before = self.loops.count_pass(head, self.location.at.offset, evaluator.progress);
        let body = LoopBody { head, tail: &self.location, history: &self.history };
        let is_macro = |name: &str| {
            programs
                .blocks
                .macro_text(&evaluator.symbols.names, self.location.unit.id, name)
                .is_some()
        };
        let exit = match before {
            Some(before) => body.leave_if_idle(monitor, evaluator.progress.outlook_since(before)),
            None if always => body.leave_if_closed(monitor, is_macro),
            None => None,
        };
        exit.unwrap_or(Flow::Jump(head))
    }
}
