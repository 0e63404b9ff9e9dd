//! Position patterns, which run the cycle that MCALL has armed.

use rustc_hash::FxHashSet;

use super::super::Control;
use super::super::fault::{Fault, Outcome};
use super::super::milling::{MAX_CYCLE_MOVES, Spot};
use super::arguments::Arguments;
use crate::control::core::{Coordinate, Target};
use crate::control::cycles::patterns::{HoleGrid, HolePattern, Series, towards};

/// HOLES1: `SPCA, SPCO, STA1, FDIS, DBH, NUM, _VARI, _UMODE, _HIDE, _NSP, _DMODE`.
pub(super) fn row(control: &mut Control, arguments: &Arguments) -> Outcome {
    control.take_plane(arguments, 10);
    let distances = Series { first: arguments.length(3), step: arguments.length(4) };
    let row = HolePattern::Row { angle: arguments.number(2), distances, count: arguments.count(5) };
    visit(control, row.positions(spot(arguments, 0)), arguments.text(8))
}

/// HOLES2: `CPA, CPO, RAD, STA1, INDA, NUM, _VARI, _UMODE, _HIDE, _NSP, _DMODE`.
pub(super) fn circle(control: &mut Control, arguments: &Arguments) -> Outcome {
    control.take_plane(arguments, 10);
    let count = arguments.count(5);
    let angles = angles(arguments, 3, count, arguments.digit(6, 3) == 1);
    let circle = HolePattern::Arc { radius: arguments.size(2), angles, count };
    visit(control, circle.positions(spot(arguments, 0)), arguments.text(8))
}

/// CYCLE801: `SPCA, SPCO, STA, DIS1, DIS2, NUM1, NUM2, _VARI, _UMODE, _ANG1, _ANG2, _HIDE, _NSP, _DMODE`.
pub(super) fn grid(control: &mut Control, arguments: &Arguments) -> Outcome {
    control.take_plane(arguments, 13);
    let (columns, rows, turn) = (arguments.count(5), arguments.count(6), arguments.number(2));
    let along = towards(turn + arguments.number(9)) * arguments.length(3);
    let across = towards(turn + 90.0 + arguments.number(10)) * arguments.length(4);
    let grid = HoleGrid { along, across, columns, rows, border_only: arguments.digit(7, 0) == 1 };
    visit(control, HolePattern::Grid(grid).positions(spot(arguments, 0)), arguments.text(11))
}

/// CYCLE802: `_XA, _YA`, up to nine positions, then `_VARI, _UMODE, _DMODE`. The digits of the first
/// two, from the units up, are 2 where a coordinate counts from the position before.
pub(super) fn positions(control: &mut Control, arguments: &Arguments) -> Outcome {
    // Then come the modes of a rotary axis, and its angle at each position.
    if (24..33).any(|index| arguments.number(index) != 0.0) {
        return Err(Fault::unsupported("CYCLE802 with a rotary axis is not modelled"));
    }
    control.take_plane(arguments, 22);
    let [first, second, _] = control.core.modes.plane.axes();
    let mut at = Spot::new(control.here()[first], control.here()[second]);
    let mut spots = Vec::new();
    for position in
        (0..9).filter(|position| (2..4).any(|index| arguments.is_given(2 * position + index)))
    {
        for axis in (0..2).filter(|axis| arguments.is_given(2 * position + 2 + axis)) {
            let from = if arguments.digit(axis, position as u32) == 2 { at[axis] } else { 0.0 };
            at[axis] = from + arguments.length(2 * position + 2 + axis);
        }
        spots.push(at);
    }
    visit(control, spots.into_iter(), "")
}

pub(super) fn spot(arguments: &Arguments, index: usize) -> Spot {
    Spot::new(arguments.length(index), arguments.length(index + 1))
}

/// STA1 at `index` and INDA after it. An INDA of 0, or `evenly`, spreads `count` round the circle.
pub(super) fn angles(arguments: &Arguments, index: usize, count: usize, evenly: bool) -> Series {
    match (arguments.number(index), arguments.number(index + 1)) {
        (first, step) if evenly || step == 0.0 => Series::full_circle(first, count),
        (first, step) => Series { first, step },
    }
}

/// `hidden` lists the positions to leave out, from 1: `"2,5"`.
fn visit(
    control: &mut Control,
    positions: impl ExactSizeIterator<Item = Spot>,
    hidden: &str,
) -> Outcome {
    let count = positions.len();
    if count > MAX_CYCLE_MOVES {
        return Err(Fault::limit(format!("a pattern has more than {MAX_CYCLE_MOVES} positions")));
    }
    if count == 0 {
        return Err(Fault::refused("the pattern has no positions"));
    }
    if control.calls.modal.is_none() {
        control.warn(
            Fault::refused("no cycle is armed, so the pattern only moves the tool")
                .help("arm one with MCALL first"),
        );
    }
    control.core.charge((count + hidden.len()) as u64);
    let hidden: FxHashSet<usize> =
        hidden.split(',').filter_map(|number| number.trim().parse().ok()).collect();
    let axes = control.core.modes.plane.axes();
    for (_, spot) in (1..).zip(positions).filter(|(hole, _)| !hidden.contains(hole)) {
        if control.core.halted() {
            break;
        }
        let mut target = Target::default();
        (target.xyz[axes[0]], target.xyz[axes[1]]) =
            (Some(Coordinate::To(spot.x)), Some(Coordinate::To(spot.y)));
        control.core.count_nc_block();
        control.core.rapid(&target);
        control.forget_owed_shift(&axes[..2]);
        control.run_modal_call()?;
    }
    Ok(())
}
