//! The cycles that cut nothing: CYCLE800 and CYCLE832.

use ncproof_model::path::Quality;

use super::super::Control;
use super::super::data::{Axis, Frame};
use super::super::fault::Outcome;
use super::arguments::Arguments;

/// CYCLE832: `tolerance, mode, orientation tolerance`.
pub(super) fn high_speed(control: &mut Control, arguments: &Arguments) -> Outcome {
    let quality = match arguments.digit(1, 0) {
        // A tolerance alone is the short form for finishing.
        0 if !arguments.is_given(1) && arguments.number(0) > 0.0 => Some(Quality::Finish),
        0 => None,
        2 => Some(Quality::Medium),
        3 => Some(Quality::Rough),
        _ => Some(Quality::Finish),
    };
    control.set_high_speed(quality, arguments.size(0));
    Ok(())
}

/// CYCLE800: `FR, TC, ST, MODE, X0, Y0, Z0, A, B, C, X1, Y1, Z1, DIR, FR_I, _DMODE`.
pub(super) fn swivel(control: &mut Control, arguments: &Arguments) -> Outcome {
    let retracts = |axis| match arguments.digit(0, 0) {
        1 | 4 => axis == 2,
        2 => axis < 3,
        _ => false,
    };
    control.go_home(std::array::from_fn(|axis| axis == 2 && retracts(axis)), 1);
    control.go_home(std::array::from_fn(|axis| axis < 2 && retracts(axis)), 1);
    if arguments.text(1) == "0" || arguments.given_from(2).is_none() {
        control.set_swivel(Frame::default());
        return Ok(());
    }
    let shift = |first: usize| {
        Frame::translation(std::array::from_fn(|axis| {
            (axis < 3).then(|| arguments.length(first + axis))
        }))
    };
    let mode = arguments.count(3);
    let turn = |which: usize| {
        // Two bits name each turn's axis. The other ways to give angles are only told from none.
        let axis =
            if mode >> 6 == 0 { (mode >> (2 * which) & 3).saturating_sub(1) } else { which % 2 };
        let mut degrees = [None; Axis::COUNT];
        degrees[axis] = Some(arguments.number(7 + which));
        Frame::rotation(degrees)
    };
    let plane = (0..3).map(turn).chain([shift(10)]).fold(shift(4), |plane, part| plane.then(&part));
    control.swivel(plane, arguments.digit(2, 0) == 1)
}
