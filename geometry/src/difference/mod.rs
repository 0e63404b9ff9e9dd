//! How far one set of sweeps strays from another, and how deep it cuts into what that leaves.

mod path;
mod tool_points;
mod volume;

pub use self::path::{Departure, PathFollower};
pub use self::volume::{DeepestPoint, Remainder, UncutMaterial};
use crate::sweep::Sweep;
use crate::tool::Solid;

/// Sweeps whose tools need not have a shape.
#[derive(Debug, Default)]
pub struct Paths {
    pub sweeps: Vec<Sweep>,
    /// For each of their tools: what takes material away, or `None` for a bare path.
    pub solids: Vec<Option<Solid>>,
}

impl Paths {
    pub fn solid(&self, sweep: usize) -> Option<&Solid> {
        self.solids[self.sweeps[sweep].tool as usize].as_ref()
    }
}
