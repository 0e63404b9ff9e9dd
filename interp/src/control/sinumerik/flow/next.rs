//! What one block says of the next.

use ncproof_parser::Cursor;

/// Where the run goes after a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flow {
    Next,
    Jump(Cursor),
    /// Out of the unit.
    Return,
}
