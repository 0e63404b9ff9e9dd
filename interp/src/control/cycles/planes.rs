//! The heights between which a cycle works.

use crate::control::core::{AxisTarget, Coordinate, Core};

/// Where a cycle works, along the axis square to the plane. All in mm.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CyclePlanes {
    /// Where the tool crosses, and where it ends.
    pub(crate) retract: f64,
    /// The reference plane: the top of the material.
    pub(crate) surface: f64,
    /// The safety distance, without its sign.
    pub(crate) clearance: f64,
    /// From the surface, without its sign.
    pub(crate) depth: f64,
    /// 1 if the tool comes from the axis's positive side, else -1.
    pub(crate) up: f64,
}

impl CyclePlanes {
    /// The coordinate that lies `height` off the surface.
    pub(crate) fn at(&self, height: f64) -> f64 {
        self.surface + self.up * height
    }

    pub(crate) fn height_of(&self, coordinate: f64) -> f64 {
        (coordinate - self.surface) * self.up
    }

    /// A tool below the retract plane goes up before it goes across.
    pub(super) fn rise_to_retract(&self, core: &mut Core) {
        let normal = core.modes.plane.axes()[2];
        if core.position.here_known().0[normal]
            && (core.position.here()[normal] - self.retract) * self.up < 0.0
        {
            core.rapid(&AxisTarget::axis(normal, Coordinate::To(self.retract)));
        }
    }
}
