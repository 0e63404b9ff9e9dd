//! The call stack: entering a program, repeating it, and coming back.

use std::rc::Rc;
use std::sync::Arc;

use ncproof_model::path::{Call, Source};
use ncproof_parser::Cursor;

use super::flow::Loop;
use super::library::Entry;
use super::tape::Tape;
use super::variables::Locals;
use super::{Checked, Interpreter, IsoExit, alarm};

/// Ten subprograms and five macros, as on a 30i.
pub(super) const MAX_DEPTH: usize = 15;
const MAX_REPEATS: u32 = 99_999_999;

/// One program on the call stack.
#[derive(Debug)]
pub(super) struct Level {
    pub(super) tape: Rc<Tape>,
    pub(super) start: Cursor,
    pub(super) current: Cursor,
    pub(super) next: Cursor,
    pub(super) loops: Vec<Loop>,
    /// Of a repeated call or a GOTO loop; 0 if there is none.
    pub(super) pass: u32,
    /// Its blocks may run again, so they are worth keeping parsed.
    pub(super) repeats: bool,
    /// It has moved or calculated, so a program number now starts the next program.
    pub(super) has_begun: bool,
    /// The last block with a condition that it ran.
    pub(super) last_branch: Option<Cursor>,
    passes_left: u32,
    /// A macro's arguments, which each pass starts from.
    arguments: Option<Box<Locals>>,
    /// How many of the modal calls apply in it.
    pub(super) modal_calls: usize,
    /// Called by a G or M code, so such codes have their plain meaning here.
    pub(super) by_code: bool,
}

impl Level {
    pub(super) fn main(tape: Rc<Tape>, start: Cursor) -> Self {
        Self {
            tape,
            start,
            current: start,
            next: start,
            loops: Vec::new(),
            pass: 0,
            repeats: false,
            has_begun: false,
            last_branch: None,
            passes_left: 0,
            arguments: None,
            modal_calls: usize::MAX,
            by_code: false,
        }
    }
}

impl Interpreter<'_, '_> {
    pub(super) fn enter(
        &mut self,
        callee: String,
        (tape, start): Entry,
        passes: u32,
        arguments: Option<Box<Locals>>,
    ) -> Checked<bool> {
        self.core.charge(10);
        if self.callers.len() >= MAX_DEPTH {
            self.core.halt();
            return alarm(format!("calls are nested more than {MAX_DEPTH} deep (alarm 077)"));
        }
        if passes > MAX_REPEATS {
            return alarm(format!("a call repeats {MAX_REPEATS} times at most"));
        }
        let Some(passes_left) = passes.checked_sub(1) else { return Ok(false) };
        if let Some(arguments) = &arguments {
            self.variables.push_locals();
            self.variables.set_locals(arguments);
        }
        let call = Some(Arc::new(Call { callee, from: self.core.source.clone() }));
        let pass = u32::from(passes > 1);
        self.core.source = Source { file: tape.id, line: start.line, pass, call };
        let Level { modal_calls, by_code, .. } = self.level;
        self.level.has_begun = true;
        let level = Level {
            pass,
            repeats: true,
            passes_left,
            arguments,
            modal_calls,
            by_code,
            ..Level::main(tape, start)
        };
        self.callers.push(std::mem::replace(&mut self.level, level));
        Ok(true)
    }

    /// M99.
    pub(super) fn come_back(&mut self, label: Option<u32>) -> Checked {
        if self.callers.is_empty() {
            return self.restart_main(label);
        }
        if let Some(passes_left) = self.level.passes_left.checked_sub(1) {
            self.watch.leave(self.callers.len());
            self.core.jumped_back(self.level.start.line);
            let level = &mut self.level;
            (level.passes_left, level.pass, level.next, level.has_begun) =
                (passes_left, level.pass.saturating_add(1), level.start, false);
            level.loops.clear();
            if let Some(arguments) = &level.arguments {
                self.variables.set_locals(arguments);
            }
            self.update_pass();
            return Ok(());
        }
        self.leave_level();
        label.map_or(Ok(()), |label| self.go_to(Some(label.into())))
    }

    pub(super) fn leave_level(&mut self) {
        self.watch.leave(self.callers.len());
        let Some(caller) = self.callers.pop() else { return };
        if std::mem::replace(&mut self.level, caller).arguments.is_some() {
            self.variables.pop_locals();
        }
        if let Some(call) = self.core.source.call.take() {
            self.core.source = call.from.clone();
        }
    }

    /// M99 in the main program loops for ever, unless it is a plain jump that a condition can end.
    fn restart_main(&mut self, label: Option<u32>) -> Checked {
        if let Some(label) = label.map(f64::from) {
            let target = self.find_label(Some(label))?;
            if target > self.level.current || self.level.last_branch >= Some(target) {
                return self.go_to(Some(label));
            }
        }
        if !self.is_guest {
            self.core.assume(format!(
                "M99 on line {} starts the program again; one pass is timed",
                self.core.source.line
            ));
            self.core.end_program();
        }
        self.exit = Some(IsoExit::Return);
        Ok(())
    }
}
