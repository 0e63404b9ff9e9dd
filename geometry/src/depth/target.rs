//! The solid that is searched, with a count of the steps that this takes.

use std::cell::Cell;

use ncproof_model::Point;

use crate::mesh::{Mesh, Nearest};

/// What it costs to ask whether a point is inside. A step is the test of one box or triangle.
const INSIDE_STEPS: u64 = 60;

pub(super) struct CountedMesh<'a> {
    pub(super) mesh: &'a Mesh,
    pub(super) steps: Cell<u64>,
}

impl CountedMesh<'_> {
    #[inline]
    pub(super) fn spend(&self, steps: u64) {
        self.steps.set(self.steps.get() + steps);
    }

    pub(super) fn nearest(&self, point: Point) -> Nearest {
        let nearest = self.mesh.nearest(point);
        self.spend(nearest.steps);
        nearest
    }

    pub(super) fn contains(&self, point: Point) -> bool {
        self.spend(INSIDE_STEPS);
        self.mesh.contains(point)
    }
}
