//! What the control counts as it runs: blocks and statements for the planner, and time for timers.

#[derive(Debug, Default)]
pub(crate) struct Counters {
    /// Since the last move.
    pub(super) blocks: u32,
    pub(super) statements: u32,
    /// Of feed and dwell so far.
    pub(super) seconds: f64,
}

impl Counters {
    /// The block has NC words, so it takes the control's block time.
    #[inline]
    pub(crate) fn count_nc_block(&mut self) {
        self.blocks = self.blocks.saturating_add(1);
    }

    /// The block is an assignment, a jump or part of a loop.
    #[inline]
    pub(crate) fn count_statement(&mut self) {
        self.statements = self.statements.saturating_add(1);
    }

    /// Seconds since the start at the programmed feeds, for the program's own timers.
    pub(crate) fn clock(&self) -> f64 {
        self.seconds
    }
}
