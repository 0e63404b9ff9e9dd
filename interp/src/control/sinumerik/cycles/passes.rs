//! The arguments that say how a pocket or a slot is entered, roughed and finished.

use super::milling::MillingCall;
use crate::control::cycles::milling::cutting_data::{Allowances, CuttingData};
use crate::control::cycles::milling::passes::PocketPasses;
use crate::control::cycles::milling::pocket::PocketEntry;

/// The older cycles' `FFD, FFP1, MID, CDIR, FAL, VARI, MIDF, FFP2, SSF`, from `first` on. The
/// units digit of VARI: 0 roughs and finishes, 1 roughs, 2 finishes, 3 and 4 finish the wall.
pub(super) fn passes_of_old_cycle(
    call: &MillingCall,
    first: usize,
    allowances: Allowances,
) -> PocketPasses {
    let arguments = call.arguments;
    let (clockwise, kind) = (call.is_clockwise(first + 3), arguments.digit(first + 5, 0));
    let rough = call.cut(arguments.size(first + 2), clockwise, first + 1, first);
    let step_down = Some(arguments.size(first + 6)).filter(|&step| step > 0.0);
    let finish = CuttingData {
        step_down: step_down.unwrap_or(rough.step_down),
        feed: call.feed_at(first + 7).unwrap_or(rough.feed),
        ..rough
    };
    PocketPasses {
        rough: (kind < 2).then_some(rough),
        wall: (kind != 1).then_some(finish),
        floor: (matches!(kind, 0 | 2) && allowances.floor > 0.0).then_some(finish),
        finishing_rpm: arguments.number(first + 8),
        by_helix: false,
    }
}

/// By the units digit of _VARI: 1 roughs, 2 finishes, 4 finishes the wall.
pub(super) fn passes_of_kind(kind: u32, cut: CuttingData, allowances: Allowances) -> PocketPasses {
    let skips_wall = kind == 2 && allowances.wall == 0.0 && allowances.floor > 0.0;
    PocketPasses {
        rough: (kind < 2).then_some(cut),
        wall: (kind >= 2 && !skips_wall).then_some(cut),
        floor: (kind == 2 && allowances.floor > 0.0).then_some(cut),
        ..PocketPasses::default()
    }
}

/// By the tens digit of VARI: 0 rapids, 1 plunges, 2 takes a helix and 3 ramps.
pub(super) fn entry(kind: u32, radius: f64, pitch: f64, degrees: f64) -> PocketEntry {
    match kind {
        0 => PocketEntry::Predrilled,
        2 => PocketEntry::Helix { radius, pitch },
        3 => PocketEntry::Ramp { degrees },
        _ => PocketEntry::Plunge,
    }
}
