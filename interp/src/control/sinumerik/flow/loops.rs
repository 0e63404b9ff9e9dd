//! The loops that are going round, and the count of their passes.

use ncproof_model::path::Source;
use ncproof_parser::Cursor;

use crate::control::core::endless::LoopProgress;

/// A loop that is going round: a structure, or a jump back.
#[derive(Debug)]
struct OpenLoop {
    head: Cursor,
    /// The offset of the block that goes back.
    tail: u32,
    pass: u32,
    /// As it was when the loop last went back.
    progress: Option<LoopProgress>,
}

/// The loops of the callers, which a unit or a section must leave alone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OuterLoops {
    first_own_loop: usize,
    pass: u32,
}

#[derive(Debug, Default)]
pub(crate) struct LoopStack {
    /// Innermost last.
    loops: Vec<OpenLoop>,
    /// The loops before this one belong to callers.
    first_own_loop: usize,
}

impl LoopStack {
    pub(crate) fn enter_blocks(&mut self, source: &Source) -> OuterLoops {
        let first_own_loop = std::mem::replace(&mut self.first_own_loop, self.loops.len());
        OuterLoops { first_own_loop, pass: source.pass }
    }

    pub(crate) fn leave_blocks(&mut self, source: &mut Source, outer: OuterLoops) {
        self.loops.truncate(self.first_own_loop);
        (self.first_own_loop, source.pass) = (outer.first_own_loop, outer.pass);
    }

    /// Drops the loops that the block at `next` lies outside.
    #[inline]
    pub(crate) fn leave_loops(&mut self, source: &mut Source, next: Cursor, outer: OuterLoops) {
        while let Some(inner) = self.innermost()
            && !(inner.head.offset..=inner.tail).contains(&next.offset)
        {
            self.loops.pop();
        }
        source.pass = self.innermost().map_or(outer.pass, |inner| inner.pass);
    }

    fn innermost(&mut self) -> Option<&mut OpenLoop> {
        self.loops.get_mut(self.first_own_loop..)?.last_mut()
    }

    pub(super) fn is_in_loop_from(&mut self, head: Cursor) -> bool {
        self.innermost().is_some_and(|inner| inner.head == head)
    }

    pub(super) fn open(&mut self, head: Cursor, tail: u32) {
        self.loops.push(OpenLoop { head, tail, pass: 1, progress: None });
    }

    /// The block at `tail` goes back to `head`. Returns the progress when it last did.
    pub(super) fn count_pass(
        &mut self,
        head: Cursor,
        tail: u32,
        progress: LoopProgress,
    ) -> Option<LoopProgress> {
        if self.innermost().is_none_or(|inner| inner.tail != tail) {
            self.open(head, tail);
        }
        let inner = self.innermost()?;
        (inner.head, inner.pass) = (inner.head.min(head), inner.pass.saturating_add(1));
        inner.progress.replace(progress)
    }
}
