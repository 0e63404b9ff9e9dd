//! Which block runs next: jumps, loops, calls and returns.

mod calls;
mod level;
mod stack;
mod statements;

pub(super) use self::calls::Subprograms;
pub(super) use self::stack::CallStack;
pub(crate) use self::stack::IsoExit;
