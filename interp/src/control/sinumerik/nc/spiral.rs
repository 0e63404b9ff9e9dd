//! A new OFFN is reached at the end of its block, so on an arc the cutter runs on a spiral. Shops
//! mill cones that way.

use ncproof_model::path::CircularArc;

use super::modal::Modal;
use super::path::ProgrammedPath;
use crate::control::core::{AxisTarget, CompensationMode, CompensationSide, Core, CornerBreak};
use crate::control::cycles::element::{ContourElement, ElementShape};
use crate::control::cycles::leads::offset_radius;

/// A spiral is followed by chords within this, in mm.
const CHORD_TOLERANCE: f64 = 0.001;

/// An arc along which the allowance changes.
#[derive(Debug)]
pub(super) struct AllowanceSpiral {
    arc: CircularArc,
    before: CompensationMode,
    change: f64,
    chords: usize,
    corner: Option<CornerBreak>,
}

impl AllowanceSpiral {
    /// `None` if `element` is no such arc.
    pub(super) fn of(
        core: &Core,
        modal: &Modal,
        path: &ProgrammedPath,
        element: &ContourElement,
    ) -> Option<Self> {
        let before =
            core.contour.compensation().filter(|before| Some(before.side) == modal.side)?;
        let change = modal.allowance - before.allowance;
        if change == 0.0 || !path.is_simple() {
            return None;
        }
        let arc = element
            .shape
            .arc(path.here(&core.position), path.resolve(&core.position, &element.target))?;
        let chords = arc.chord_count(CHORD_TOLERANCE).max(3);
        Some(Self { arc, before, change, chords, corner: element.corner })
    }

    /// Follows the centre's own path with compensation off, but for the last two chords.
    pub(super) fn run_chords(&self, core: &mut Core) {
        let Self { arc, before, change, .. } = self;
        let is_anticlockwise = arc.axis.dot(&core.modes.plane.arc_axis(false)) > 0.0;
        let outward =
            if (before.side == CompensationSide::Right) == is_anticlockwise { 1.0 } else { -1.0 };
        let offset = offset_radius(core, before.radius) + before.allowance;
        core.compensate(None);
        let ratio = 1.0 + outward * (offset + 0.5 * change) / arc.radius;
        let feed = core.modes.feed_per_minute(&core.state) * before.arc_feed.factor(ratio);
        without_exact_stop(core, |core| {
            core.at_feed(feed, |core| {
                for share in (1..self.chords - 1).map(|chord| self.share(chord)) {
                    let beside = arc.direction_at(share) * outward * (offset + change * share);
                    core.line(&AxisTarget::point(arc.point_at(share) + beside));
                }
            })
        });
    }

    /// Runs the chord that starts compensation up again, and returns the rest of the arc.
    pub(super) fn rejoin(&self, core: &mut Core) -> ContourElement {
        let arc = &self.arc;
        let start_up = AxisTarget::point(arc.point_at(self.share(self.chords - 1)));
        without_exact_stop(core, |core| core.line(&start_up));
        let shape = ElementShape::About { center: arc.center, axis: arc.axis, turns: 0 };
        ContourElement { target: AxisTarget::point(arc.point_at(1.0)), shape, corner: self.corner }
    }

    fn share(&self, chord: usize) -> f64 {
        chord as f64 / self.chords as f64
    }
}

fn without_exact_stop(core: &mut Core, moves: impl FnOnce(&mut Core)) {
    let exact_stop = std::mem::replace(&mut core.modes.exact_stop, false);
    moves(core);
    core.modes.exact_stop = exact_stop;
}
