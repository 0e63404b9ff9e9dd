//! A round pocket that is milled in circles about the point where the tool stands.
//!
//! Unlike the pockets in `milling`, its path is the one that the control's manual gives: fixed steps,
//! joined by half circles. Its moves are incremental, so it can run from an unknown position.

use ncproof_model::Vector;

use crate::control::core::{AxisTarget, Coordinate, Core, Plane};

pub(crate) const MAX_CIRCLES: f64 = 100_000.0;

/// The radii are those of the wall that each circle leaves, in mm.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RoundPocket {
    pub(crate) first_radius: f64,
    pub(crate) last_radius: f64,
    pub(crate) step_over: f64,
    /// The move along Z before each level.
    pub(crate) step_down: Option<Coordinate>,
    pub(crate) levels: u32,
    pub(crate) clockwise: bool,
}

impl RoundPocket {
    pub(crate) fn circle_count(&self) -> f64 {
        (self.steps() + 1.0) * f64::from(self.levels)
    }

    /// At the modal feed, with a cutter of this radius.
    pub(crate) fn mill(&self, core: &mut Core, cutter: f64) {
        let radius = |step: u32| {
            (self.first_radius + self.step_over * f64::from(step)).min(self.last_radius) - cutter
        };
        for _ in 0..self.levels {
            if let Some(depth) = self.step_down {
                core.line(&AxisTarget::axis(2, depth));
            }
            let radii = (0..=self.steps() as u32).map(radius).filter(|&radius| radius > 1e-6);
            mill_circles(core, radii, Plane::Xy.arc_axis(self.clockwise));
        }
    }

    fn steps(&self) -> f64 {
        ((self.last_radius - self.first_radius) / self.step_over - 1e-9).ceil().max(0.0)
    }
}

/// Half circles lead from the centre to the first circle, from each to the next, and back.
fn mill_circles(core: &mut Core, radii: impl Iterator<Item = f64>, axis: Vector) {
    let center = core.position.here();
    let mut at = 0.0_f64;
    for radius in radii.chain([0.0]) {
        let next = if at > 0.0 { -radius } else { radius };
        if next != at {
            let middle = center + Vector::x() * (0.5 * (at + next));
            core.arc_by_center(&AxisTarget::axis(0, Coordinate::By(next - at)), middle, axis, 0);
        }
        if radius > 0.0 {
            core.arc_by_center(&AxisTarget::default(), center, axis, 0);
        }
        at = next;
    }
}
