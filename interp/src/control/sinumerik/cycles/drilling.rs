//! CYCLE81 to CYCLE89, but for tapping. All start `RTP, RFP, SDIS, DP, DPR`.

use ncproof_model::Vector;
use ncproof_model::path::Rotation;

use super::super::Control;
use super::super::fault::{Fault, Outcome};
use super::arguments::{Arguments, Depth, Heights};
use crate::control::cycles::drilling::{Hole, HoleExit};
use crate::control::cycles::pecks::{Degression, Pecks, Relief};

/// The usual tip angles, for a tool whose own is unknown, in degrees.
const DRILL_TIP: f64 = 118.0;
const SPOT_DRILL_TIP: f64 = 90.0;

/// A plain hole with its dwell (DTB). `modes` is the place of _GMODE, which _DMODE and _AMODE follow.
pub(super) fn hole(
    control: &mut Control,
    arguments: &Arguments,
    dwell: usize,
    modes: usize,
) -> Outcome<(Hole, Heights)> {
    control.take_plane(arguments, modes + 1);
    let heights = arguments.heights(0, arguments.depth_of_two(3, arguments.digit(modes + 2, 0)))?;
    let dwell = control.dwell_of(arguments, dwell, arguments.digit(modes + 2, 1))?;
    Ok((hole_of(control, &heights, dwell), heights))
}

fn hole_of(control: &Control, heights: &Heights, dwell: f64) -> Hole {
    Hole {
        axis: control.core.modes.plane.axes()[2],
        approach: heights.at(heights.clearance),
        bottom: heights.at(-heights.depth),
        retract: heights.retract,
        pecks: None,
        dwell,
        exit: HoleExit::Rapid,
    }
}

fn drill_hole(control: &mut Control, hole: &Hole) {
    hole.drill(control.core);
    control.forget_owed_shift(&[hole.axis]);
}

/// _AXN: the plane's first or second axis, or the one square to it.
pub(super) fn take_axis(control: &Control, hole: &mut Hole, number: usize) {
    if let 1 | 2 = number {
        hole.axis = control.core.modes.plane.axes()[number - 1];
    }
}

/// CYCLE81 and CYCLE82: `.., DTB, _GMODE, _DMODE, _AMODE`.
pub(super) fn drill(control: &mut Control, arguments: &Arguments) -> Outcome {
    let is_centring = control.text_of(arguments.name) == "CYCLE81";
    let hole = match arguments.digit(6, 1) {
        // DP is the diameter to spot to.
        1 if is_centring => {
            control.take_plane(arguments, 7);
            let depth = cone_height(control, arguments.size(3) / 2.0, SPOT_DRILL_TIP);
            let dwell = control.dwell_of(arguments, 5, arguments.digit(8, 1))?;
            hole_of(control, &arguments.heights(0, Depth::By(depth))?, dwell)
        }
        shank => {
            let (mut hole, heights) = hole(control, arguments, 5, 6)?;
            hole.bottom -= heights.up * past_shank(control, shank);
            hole
        }
    };
    drill_hole(control, &hole);
    Ok(())
}

/// CYCLE83: `.., FDEP, FDPR, DAM, DTB, DTS, FRF, VARI, _AXN, _MDEP, _VRT, _DTD, _DIS1, _GMODE, _DMODE, _AMODE`.
pub(super) fn peck(control: &mut Control, arguments: &Arguments) -> Outcome {
    let mode = |place| arguments.digit(19, place);
    let (mut hole, mut heights) = hole(control, arguments, 8, 17)?;
    take_axis(control, &mut hole, arguments.count(12));
    heights.depth += past_shank(control, arguments.digit(17, 1));
    hole.bottom = heights.at(-heights.depth);

    let first = match arguments.depth_of_two(5, mode(4)) {
        Depth::By(depth) => depth,
        Depth::To(_) if !arguments.is_given(5) => 0.0,
        Depth::To(coordinate) => -heights.height_of(coordinate),
    };
    if first < -1e-9 && arguments.number(5) != 0.0 {
        return Err(Fault::refused("the first drilling depth lies above the reference plane"));
    }
    let degression = match (mode(5), arguments.number(7)) {
        (2, percent) => Degression::Factor(percent.abs() / 100.0, arguments.size(13)),
        (0, factor) if factor < 0.0 => Degression::Factor(-factor, arguments.size(13)),
        _ => Degression::Amount(arguments.size(7)),
    };
    let relief = if arguments.digit(11, 0) == 0 {
        Relief::Break(if arguments.size(14) > 0.0 { arguments.size(14) } else { 1.0 })
    } else {
        let automatic = (heights.depth / 50.0).clamp(0.6, 7.0);
        let clearance =
            if mode(6) == 1 || arguments.size(16) == 0.0 { automatic } else { arguments.size(16) };
        Relief::Clear { clearance, dwell: control.dwell_of(arguments, 9, mode(2))? }
    };
    let mut pecks = Pecks::down_to(
        heights.surface,
        hole.bottom,
        degression.pecks(first, heights.depth),
        relief,
    );
    let factor = arguments.number(10).abs() / if mode(7) == 1 { 100.0 } else { 1.0 };
    (pecks.dwell, pecks.first_feed) =
        (hole.dwell, if factor > 0.0 { factor.min(1.0) } else { 1.0 });
    if arguments.number(15) != 0.0 {
        hole.dwell = control.dwell_of(arguments, 15, mode(3))?;
    }
    drill_hole(control, &Hole { pecks: Some(pecks), ..hole });
    Ok(())
}

/// CYCLE85: `.., DTB, FFR, RFF, _GMODE, _DMODE, _AMODE`.
pub(super) fn ream(control: &mut Control, arguments: &Arguments) -> Outcome {
    let (hole, _) = hole(control, arguments, 5, 8)?;
    if arguments.number(6) > 0.0 {
        control.core.modes.feed = arguments.number(6);
    }
    let out = (arguments.number(7) > 0.0).then(|| control.per_minute(arguments.number(7)));
    drill_hole(control, &Hole { exit: HoleExit::Feed(out), ..hole });
    Ok(())
}

/// CYCLE86: `.., DTB, SDIR, RPA, RPO, RPAP, POSS, _GMODE, _DMODE, _AMODE`.
pub(super) fn bore(control: &mut Control, arguments: &Arguments) -> Outcome {
    let (hole, _) = hole(control, arguments, 5, 11)?;
    let axes = control.core.modes.plane.axes();
    let lift: Vector =
        (0..3).map(|which| Vector::ith(axes[which], arguments.length(7 + which))).sum();
    let exit = HoleExit::Shifted(if arguments.digit(11, 0) == 1 { Vector::zeros() } else { lift });
    turn_spindle(control, arguments.count(6));
    drill_hole(control, &Hole { exit, ..hole });
    Ok(())
}

/// CYCLE87: `.., SDIR`.
pub(super) fn bore_and_stop(control: &mut Control, arguments: &Arguments) -> Outcome {
    let (hole, _) = hole(control, arguments, 6, 7)?;
    turn_spindle(control, arguments.count(5));
    drill_hole(control, &Hole { exit: HoleExit::ByHand, ..hole });
    Ok(())
}

/// CYCLE88: `.., DTB, SDIR`.
pub(super) fn bore_dwell_and_stop(control: &mut Control, arguments: &Arguments) -> Outcome {
    let (hole, _) = hole(control, arguments, 5, 7)?;
    turn_spindle(control, arguments.count(6));
    drill_hole(control, &Hole { exit: HoleExit::ByHand, ..hole });
    Ok(())
}

/// CYCLE89: `.., DTB`.
pub(super) fn bore_and_feed_out(control: &mut Control, arguments: &Arguments) -> Outcome {
    let (hole, _) = hole(control, arguments, 5, 6)?;
    drill_hole(control, &Hole { exit: HoleExit::Feed(None), ..hole });
    Ok(())
}

/// As M3, M4 or M5; any other number leaves the spindle alone.
pub(super) fn turn_spindle(control: &mut Control, code: usize) {
    let rotations = [Rotation::Clockwise, Rotation::Anticlockwise, Rotation::Stopped];
    let rotation = code.checked_sub(3).and_then(|index| rotations.get(index).copied());
    control.core.set_spindle(None, rotation, false);
}

/// How much deeper the tip goes where a mode digit of 1 gives the depth of the full diameter.
fn past_shank(control: &mut Control, mode: u32) -> f64 {
    match (mode, control.core.cutter_radius()) {
        (1, Some(radius)) => cone_height(control, radius, DRILL_TIP),
        (1, None) => {
            control.core.assume(
                "a depth given to a drill's shoulder is taken to its tip, as its size is unknown",
            );
            0.0
        }
        _ => 0.0,
    }
}

/// How far above its tip the tool has this radius.
fn cone_height(control: &mut Control, radius: f64, usual_angle: f64) -> f64 {
    let noted = control
        .core
        .tool_note()
        .and_then(|note| note.angle)
        .filter(|angle| (10.0..=180.0).contains(angle));
    let angle = noted.unwrap_or_else(|| {
        control.core.assume(format!(
            "where a cycle's depth goes by the tool's tip angle, that is {usual_angle} degrees"
        ));
        usual_angle
    });
    radius / (angle / 2.0).to_radians().tan()
}
