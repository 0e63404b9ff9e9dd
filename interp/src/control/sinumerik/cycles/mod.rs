//! Reads the argument lists of Siemens' cycles, and hands them to [`crate::control::cycles`].
//! Argument names in comments are Siemens' own.

pub(super) mod arguments;
pub(super) mod contour;
mod drilling;
mod milling;
mod passes;
pub(super) mod patterns;
mod pockets;
pub(super) mod reader;
mod settings;
mod slots;
mod surfaces;
mod tapping;
