//! A call whose arguments have been worked out.

use ncproof_parser::sinumerik::Name;

use crate::control::sinumerik::data::{Value, VariableRef};
use crate::control::sinumerik::vocabulary::cycles::Cycle;

/// A routine with its arguments worked out.
#[derive(Debug)]
pub(crate) struct Invocation {
    pub(crate) name: Name,
    pub(crate) cycle: Option<Cycle>,
    /// One that was left out is `None`.
    pub(crate) arguments: Vec<Option<Argument>>,
    pub(crate) guessed: bool,
    pub(crate) is_modal: bool,
}

#[derive(Debug)]
pub(crate) struct Argument {
    pub(crate) value: Value,
    /// For a `VAR` parameter to write back to.
    pub(crate) origin: ArgumentSource,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum ArgumentSource {
    Computed,
    Variable(VariableRef),
    Parameter(i32),
}

impl Invocation {
    pub(crate) fn without_arguments(name: Name) -> Self {
        Self { name, cycle: None, arguments: Vec::new(), guessed: false, is_modal: false }
    }

    /// One bit for each argument that is given, from the lowest up.
    pub(crate) fn given_arguments(&self) -> u128 {
        let arguments = self.arguments.iter().take(128).rev();
        arguments.fold(0, |bits, given| bits << 1 | u128::from(given.is_some()))
    }
}
