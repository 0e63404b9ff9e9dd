//! CYCLE84 and CYCLE840.

use ncproof_model::MM_PER_INCH;
use ncproof_model::path::Rotation;

use super::super::Control;
use super::super::fault::{Fault, Outcome};
use super::arguments::Arguments;
use super::drilling::{hole, take_axis, turn_spindle};
use crate::control::cycles::drilling::{Hole, HoleExit, Tap};
use crate::control::cycles::pecks::{Degression, Pecks, Relief};

/// Each metric size from which the coarse pitch holds, as in ISO 261.
const COARSE_PITCHES: [(f64, f64); 15] = [
    (3.0, 0.5),
    (3.5, 0.6),
    (4.0, 0.7),
    (5.0, 0.8),
    (6.0, 1.0),
    (8.0, 1.25),
    (10.0, 1.5),
    (12.0, 1.75),
    (14.0, 2.0),
    (18.0, 2.5),
    (24.0, 3.0),
    (30.0, 3.5),
    (36.0, 4.0),
    (42.0, 4.5),
    (48.0, 5.0),
];

/// In mm, negative for a left-hand thread: MPIT at `size` or PIT after it, in the unit that _PITA names.
fn pitch(arguments: &Arguments, size: usize, unit: usize) -> Outcome<f64> {
    let (size, pitch) = (arguments.number(size), size + 1);
    let coarse = COARSE_PITCHES
        .iter()
        .rev()
        .find(|(from, _)| size.abs() >= *from)
        .map(|(_, pitch)| pitch.copysign(size));
    match (arguments.number(pitch), arguments.digit(unit, 0)) {
        (0.0, _) => coarse.ok_or_else(|| {
            Fault::refused("the tapping cycle has no pitch, and no thread size from M3 to M48")
        }),
        (millimetres, 1) => Ok(millimetres),
        (per_inch, 2) => Ok(MM_PER_INCH / per_inch),
        (inches, 3) => Ok(inches * MM_PER_INCH),
        (module, 4) => Ok(module * std::f64::consts::PI),
        _ => Ok(arguments.length(pitch)),
    }
}

/// CYCLE84: `.., DTB, SDAC, MPIT, PIT, POSS, SST, SST1, _AXN, _PITA, _TECHNO, _VARI, _DAM, _VRT`,
/// three strings, then `_GMODE, _DMODE, _AMODE`.
pub(super) fn rigid(control: &mut Control, arguments: &Arguments) -> Outcome {
    let (mut hole, heights) = hole(control, arguments, 5, 21)?;
    take_axis(control, &mut hole, arguments.count(12));
    let pitch = pitch(arguments, 7, 13)?;
    let modal_rpm = control.core.state().spindle.rpm;
    let rpm = if arguments.number(10) > 0.0 { arguments.number(10) } else { modal_rpm };
    let out_factor =
        if arguments.number(11) > 0.0 && rpm > 0.0 { arguments.number(11) / rpm } else { 1.0 };
    let left_hand = match arguments.digit(23, 3) {
        0 => pitch < 0.0,
        hand => hand == 2,
    };
    let back = if arguments.size(17) > 0.0 && arguments.digit(23, 6) != 2 {
        arguments.size(17)
    } else {
        pitch.abs()
    };
    let relief = match arguments.digit(15, 0) {
        1 => Some(Relief::Break(back)),
        2 => Some(Relief::Clear { clearance: 0.0, dwell: 0.0 }),
        _ => None,
    };
    let depths = Degression::Amount(0.0).pecks(arguments.size(16), heights.depth);
    let pecks = relief.map(|relief| Pecks::down_to(heights.surface, hole.bottom, depths, relief));
    let hole =
        Hole { pecks, exit: HoleExit::Tap(Tap { rigid: true, left_hand, out_factor }), ..hole };

    control.core.orient_spindle();
    control.core.set_spindle(Some(rpm), None, false);
    control.core.at_feed(rpm * pitch.abs(), |core| hole.drill(core));
    control.forget_owed_shift(&[hole.axis]);
    control.core.set_spindle(Some(modal_rpm), None, false);
    turn_spindle(control, arguments.count(6));
    Ok(())
}

/// CYCLE840: `.., DTB, SDR, SDAC, ENC, MPIT, PIT, _AXN, _PITA, _TECHNO`, three strings, then
/// `_GMODE, _DMODE, _AMODE`.
pub(super) fn floating(control: &mut Control, arguments: &Arguments) -> Outcome {
    let (mut hole, _) = hole(control, arguments, 5, 17)?;
    take_axis(control, &mut hole, arguments.count(11));
    let spindle = control.core.state().spindle;
    // Without the encoder, and unless the cycle is to work it out, the feed is the program's.
    let feed = match arguments.count(8) {
        1 => control.core.feed_per_minute(),
        _ => spindle.rpm * pitch(arguments, 9, 12)?.abs(),
    };
    let left_hand = spindle.rotation == Rotation::Anticlockwise || arguments.count(6) == 3;
    let hole =
        Hole { exit: HoleExit::Tap(Tap { rigid: false, left_hand, out_factor: 1.0 }), ..hole };
    control.core.at_feed(feed, |core| hole.drill(core));
    control.forget_owed_shift(&[hole.axis]);
    turn_spindle(control, arguments.count(7));
    Ok(())
}
