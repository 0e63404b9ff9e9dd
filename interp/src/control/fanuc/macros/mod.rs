//! Macro B's values: expressions, and the variables that they read and write. `None` is vacant.

mod arithmetic;
mod evaluator;
mod system;

pub(super) use self::evaluator::MacroEvaluator;
