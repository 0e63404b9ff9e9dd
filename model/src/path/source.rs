//! Where a move or a finding comes from.

use std::sync::Arc;

/// Indexes the files of a run; the main program's file is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Source {
    pub file: FileId,
    /// From 1.
    pub line: u32,
    /// The pass of the innermost loop or repeated call, from 1; 0 outside any.
    pub pass: u32,
    /// The call that led here; `None` in the main program.
    pub call: Option<Arc<Call>>,
}

/// One level of the call stack.
#[derive(Debug, PartialEq)]
pub struct Call {
    /// As a programmer writes it: `O1000`, `L5`.
    pub callee: String,
    pub from: Source,
}

impl Source {
    /// A line of the main program's file.
    pub fn at_line(line: u32) -> Self {
        Self { line, ..Self::default() }
    }

    /// The calls that led here, innermost first.
    pub fn stack(&self) -> impl Iterator<Item = &Call> {
        std::iter::successors(self.call.as_deref(), |call| call.from.call.as_deref())
    }

    /// The main program's line that was running: this one, or the outermost call.
    #[inline]
    pub fn main_line(&self) -> u32 {
        self.stack().last().map_or(self.line, |call| call.from.line)
    }
}
