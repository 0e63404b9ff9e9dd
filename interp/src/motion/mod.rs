//! Look-ahead and velocity profiles: moves in, timed moves out.
//!
//! ```text
//! Move ─▶ planner ─▶ block, corner, reader ──▶ window ─▶ timeline ─▶ TimedMove
//!            │       (how fast each may go)   (hills)      ▲  └────▶ ledger ─▶ Timing
//!            └── lone rapids, dwells, events, waits ───────┘
//! ```
//!
//! Each move comes out once, in order, and starts when the one before it ends.

mod block;
mod codes;
mod corner;
mod drive;
mod events;
mod ledger;
mod limits;
mod losses;
mod planner;
mod rapid;
mod reader;
mod starving;
mod timeline;
mod timing;
mod window;

pub use codes::CODES;
pub use planner::Planner;
pub use timing::{Cause, LineLoss, Loss, Stint, Times, Timing};

#[cfg(test)]
mod tests;
