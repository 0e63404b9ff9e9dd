//! What a program computes with: values, variables, operators and functions.

mod frame;
mod functions;
mod operators;
mod stored;
mod strings;
mod value;
mod variables;

pub(super) use frame::{Component, FrameValue};
pub(super) use functions::PureFunction;
pub(super) use operators::{apply, equal};
pub(super) use stored::{StoredValues, indexed_name};
#[cfg(test)]
pub(super) use value::MAX_STRING_LENGTH;
pub(super) use value::{AxisId, Value};
pub(super) use variables::{VariableRef, Variables};
