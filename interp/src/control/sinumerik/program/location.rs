//! The block that is running.

use std::rc::Rc;

use ncproof_parser::Cursor;
use ncproof_parser::sinumerik::Outline;

use super::index::{MAX_NESTING, Partner};
use super::units::ProgramUnit;
use crate::control::sinumerik::error::{BlockError, BlockResult};

#[derive(Debug)]
pub(crate) struct Location {
    pub(crate) unit: Rc<ProgramUnit>,
    pub(crate) at: Cursor,
}

impl Location {
    pub(crate) fn outline(&self) -> Outline<'_> {
        Outline::of(self.unit.line_at(self.at).map_or("", |(line, _)| line))
    }

    /// The block that goes with this one. If it is `optional` and missing, this one.
    pub(crate) fn partner(&self, this: &str, wanted: &str, optional: bool) -> BlockResult<Cursor> {
        match self.unit.partner(self.at) {
            Partner::At(partner) => Ok(partner),
            Partner::Missing if optional => Ok(self.at),
            Partner::Missing => Err(BlockError::refused(format!("this {this} has no {wanted}"))),
            Partner::TooDeep => Err(BlockError::limit(format!(
                "control structures nest more than {MAX_NESTING} deep"
            ))),
        }
    }
}
