//! The two stages that need to see the next move: chamfers and fillets, then cutter compensation.

mod compensation;
mod curve;
mod join;
mod rounding;
mod sheet;

pub(crate) use compensation::ArcFeed;
pub(super) use compensation::{Compensation, Offset};
pub(crate) use join::OutsideCorner;
pub(super) use rounding::Rounding;
pub(crate) use rounding::{Corner, CornerShape};
pub(super) use sheet::Sheet;

use ncproof_model::finding::Finding;
use ncproof_model::path::Move;

use super::Core;
use crate::control::codes::ALARM;

/// The most moves that wait behind a held one.
const MAX_WAITING: usize = 1000;

impl Core<'_> {
    /// Breaks the corner between the next move and the one in the plane after it.
    pub(crate) fn break_corner(&mut self, corner: Corner) {
        let (first, normal) = self.plane_in_job(self.modes.plane);
        self.rounding.ask(corner, Sheet::new(first, normal));
    }

    /// Lets a move that waits for its corner go as it is.
    pub(crate) fn settle_corner(&mut self) {
        for (step, in_plane) in self.rounding.release() {
            self.compensation.push(step, in_plane, &mut self.output);
        }
    }

    pub(super) fn follow_contour(&mut self, step: Move, in_plane: bool) {
        // These stages take several times as long as a plain move.
        self.charge_move();
        if step.length() > 0.0
            && self.compensation.plane().is_some_and(|plane| plane != self.modes.plane)
        {
            self.alarm("the plane is changed under cutter compensation");
            self.compensate(None);
        }
        if self.rounding.is_idle() {
            return self.compensation.push(step, in_plane, &mut self.output);
        }
        let (settled, misfit) = self.rounding.push(step, in_plane);
        for (step, in_plane) in settled {
            self.compensation.push(step, in_plane, &mut self.output);
        }
        if let Some(source) = misfit {
            self.report(Finding::new(
                &ALARM,
                source,
                "the chamfer or fillet doesn't fit between these moves",
            ));
        }
    }
}
