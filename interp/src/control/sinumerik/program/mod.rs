//! The text of a run: its units, their blocks, and the places that jumps and calls lead to.

mod blocks;
mod catalogue;
mod index;
mod library;
mod units;

pub(super) use blocks::{Blocks, Parsed};
pub(super) use index::{MAX_NESTING, Mark, Partner};
pub(super) use library::Library;
pub(super) use units::{Unit, UnitId, UnitKind, lines_with, main_unit, split_units};
