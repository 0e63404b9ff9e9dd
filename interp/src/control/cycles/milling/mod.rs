//! Tool-centre paths for pockets, slots, faces and threads.
//!
//! The controls' own paths are not public, so these are ours: they remove the material that a cycle
//! is specified to remove, in about the time that it takes. A path is planned whole, as plane
//! geometry in mm, so that a cycle that can't be run makes no move at all.

pub(crate) mod cutting_data;
pub(crate) mod facing;
pub(crate) mod open_slot;
pub(crate) mod passes;
pub(crate) mod path;
pub(crate) mod pocket;
pub(crate) mod shape;
pub(crate) mod thread;
