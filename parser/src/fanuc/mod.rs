//! Fanuc tape format and macro B, with the habits of Haas and Mitsubishi controls.
//!
//! [`Reader::read`] fills one reusable [`Block`] at a time. A block that can't be read carries a
//! [`SyntaxError`], and the next one is read as usual.

mod block;
mod error;
mod expression;
mod reader;
mod statement;
mod token;

pub use block::{Block, Expression, Function, Header, Op, Operand, Span, Statement, Word};
pub use error::{SyntaxError, SyntaxErrorKind};
pub use expression::MAX_BRACKET_DEPTH;
pub use reader::Reader;

#[cfg(test)]
mod tests;
