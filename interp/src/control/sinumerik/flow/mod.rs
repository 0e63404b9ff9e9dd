//! Which block comes next: jumps, control structures, and loops that would never end.

pub(super) mod endless;
pub(super) mod jumps;
pub(super) mod loops;
pub(super) mod next;
pub(super) mod sequencer;
mod structures;
