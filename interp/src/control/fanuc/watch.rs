//! Proves a loop endless by watching one pass of it, so that it is named at once.
//!
//! A pass repeats for ever if it leaves every variable as it found it, or if it writes none that
//! its conditions read. Passes are watched at doubling intervals, so a long loop pays nothing.

use ncproof_model::finding::Finding;
use ncproof_model::path::Source;
use ncproof_parser::Cursor;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Interpreter;
use crate::control::codes::ENDLESS_LOOP;

#[derive(Debug, Default)]
pub(super) struct Watch {
    /// What is being evaluated decides a jump.
    pub(super) is_deciding: bool,
    jumps: u64,
    next_pass_at: u64,
    pass: Option<Box<Pass>>,
}

#[derive(Debug, Default)]
struct Pass {
    /// The call depth and the block of the jump that closes it.
    jump: (usize, u32),
    reach: u32,
    /// Each variable written, by its level of locals and number: its first and latest value.
    written: FxHashMap<(usize, u32), [Option<f64>; 2]>,
    deciding: FxHashSet<u32>,
    /// The machine's own state was read: anywhere, and in a condition.
    reads_machine: [bool; 2],
}

impl Watch {
    #[inline]
    pub(super) fn read(&mut self, number: u32) {
        if let Some(pass) = self.pass.as_mut().filter(|_| self.is_deciding) {
            pass.deciding.insert(number);
        }
    }

    /// A position, timer, offset or mode is read, which can change with no assignment.
    pub(super) fn read_machine(&mut self) {
        if let Some(pass) = &mut self.pass {
            pass.reads_machine = [true, pass.reads_machine[1] || self.is_deciding];
        }
    }

    #[inline]
    pub(super) fn write(&mut self, level: usize, number: u32, old: Option<f64>, new: Option<f64>) {
        if let Some(pass) = &mut self.pass {
            pass.written.entry((level, number)).or_insert([old; 2])[1] = new;
        }
    }

    /// The program at `depth` returns or starts again, so a pass in it is over.
    pub(super) fn leave(&mut self, depth: usize) {
        self.pass.take_if(|pass| pass.jump.0 >= depth);
    }

    /// Whether this jump is proved to repeat for ever. `locals` is the level of locals in use.
    fn jump(&mut self, jump: (usize, u32), reach: u32, locals: usize) -> bool {
        self.jumps += 1;
        if let Some(pass) = self.pass.take_if(|pass| pass.jump == jump) {
            let is_unchanged = |(&(level, _), [old, new]): (&(usize, u32), &[Option<f64>; 2])| {
                level > locals || old == new
            };
            return (!pass.reads_machine[0] && pass.written.iter().all(is_unchanged))
                || (!pass.reads_machine[1]
                    && pass.written.keys().all(|(_, number)| !pass.deciding.contains(number)));
        }
        let is_outer =
            self.pass.as_ref().is_some_and(|pass| jump.0 == pass.jump.0 && reach > pass.reach);
        if is_outer || self.jumps >= self.next_pass_at {
            self.pass = Some(Box::new(Pass { jump, reach, ..Pass::default() }));
            self.next_pass_at = 2 * self.jumps + 1;
        }
        false
    }
}

impl Interpreter<'_, '_> {
    /// The current block jumps back to `target`.
    pub(super) fn went_back(&mut self, target: Cursor) {
        self.core.jumped_back(target.line);
        let here = self.level.current.offset;
        if !self.watch.jump(
            (self.callers.len(), here),
            here - target.offset,
            self.variables.level(),
        ) {
            return;
        }
        let source = Source { line: target.line, pass: 0, ..self.core.source.clone() };
        let message = format!(
            "the loop from here to line {} never ends: nothing that could end it changes",
            self.core.source.line
        );
        let finding = Finding::new(&ENDLESS_LOOP, source, message).help(ENDLESS_LOOP.fix);
        if self.branched_on_guess {
            self.core.report_doubtful(finding)
        } else {
            self.core.report(finding)
        }
        self.core.halt();
    }
}
