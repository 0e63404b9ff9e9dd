//! SLOT1, SLOT2, LONGHOLE and CYCLE899.

use super::super::Control;
use super::super::fault::{Fault, Outcome};
use super::super::milling::{Cut, Entry, OpenSlot, Outline, Pocket, Roughing, Stock, long_hole};
use super::arguments::Arguments;
use super::mill::{Job, needed};
use super::work::{Work, entry};
use crate::control::cycles::patterns::Series;

/// An unknown cutter is taken to have this share of a slot's width as its radius.
const FITTING_SHARE: f64 = 1.0 / 3.0;
/// The radius of an unknown cutter for a long hole, in mm.
const LONG_HOLE_RADIUS: f64 = 5.0;
/// The share of the diameter that a trochoid advances by if the cycle is not told.
const USUAL_ADVANCE: f64 = 0.1;

/// The angle of each of NUM features about a centre, from STA1 at `index` and INDA after it.
/// `evenly` spreads them round the full circle, whatever INDA says.
fn angles(arguments: &Arguments, index: usize, evenly: bool) -> Outcome<(usize, Series)> {
    let count = arguments.count(5);
    needed(count as f64, "number of slots")?;
    Ok((count, super::patterns::angles(arguments, index, count, evenly)))
}

/// How far a straight slot's middle lies from the cycle's reference point. The older cycles give
/// RAD to its near end; the newer have a digit for which point of a single slot is meant.
fn to_middle(arguments: &Arguments, radius: usize, modes: usize, length: f64, width: f64) -> f64 {
    if arguments.digit(modes + 1, 3) == 0 {
        return arguments.size(radius) + length / 2.0;
    }
    match arguments.digit(modes, 3) {
        1 => (length - width) / 2.0,
        2 => (width - length) / 2.0,
        3 => length / 2.0,
        4 => -length / 2.0,
        _ => 0.0,
    }
}

/// SLOT1: `RTP, RFP, SDIS, DP, DPR, NUM, LENG, WID, CPA, CPO, RAD, STA1, INDA, FFD, FFP1, MID, CDIR, FAL,
/// VARI, MIDF, FFP2, SSF, _FALD, _STA2, _DP1, _UMODE, _FS, _ZFS, _GMODE, _DMODE, _AMODE`.
pub(super) fn straight(control: &mut Control, arguments: &Arguments) -> Outcome {
    let (length, width) =
        (needed(arguments.size(6), "length")?, needed(arguments.size(7), "width")?);
    if length < width {
        return Err(Fault::refused("the slot is wider than it is long"));
    }
    let entry = match entry(
        arguments.digit(18, 1),
        arguments.size(23),
        arguments.size(24),
        arguments.number(23),
    ) {
        // Before the tens digit had a meaning, every slot was plunged into.
        Entry::Predrilled if !arguments.is_given(28) => Entry::Plunge,
        entry => entry,
    };
    let outline = Outline::rectangle(length, width, width / 2.0);
    let (job, pocket, work) = slot(control, arguments, outline, arguments.size(22), entry, 28)?;
    let ((count, angles), origin) = (angles(arguments, 11, false)?, job.origin(control, 8, 28));
    job.run(control, |path| {
        work.plan(path, &pocket, count, |path, slot| {
            path.place(origin, angles.at(slot));
            path.shift([to_middle(arguments, 10, 28, length, width), 0.0], 0.0);
        })
    })
}

/// SLOT2: `RTP, RFP, SDIS, DP, DPR, NUM, AFSL, WID, CPA, CPO, RAD, STA1, INDA, FFD, FFP1, MID, CDIR, FAL,
/// VARI, MIDF, FFP2, SSF, _FFCP, _UMODE, _FS, _ZFS, _GMODE, _DMODE, _AMODE`.
pub(super) fn curved(control: &mut Control, arguments: &Arguments) -> Outcome {
    let (radius, half_width) = (arguments.size(10), needed(arguments.size(7), "width")? / 2.0);
    if radius < half_width {
        return Err(Fault::refused("the slot is wider than its circle"));
    }
    let sweep = needed(arguments.number(6).abs(), "angle")?.to_radians();
    let (job, pocket, work) = slot(
        control,
        arguments,
        Outline::Curved { radius, sweep, half_width },
        0.0,
        Entry::Plunge,
        26,
    )?;
    let (count, angles) = angles(arguments, 11, arguments.digit(18, 3) == 1)?;
    let origin = job.origin(control, 8, 26);
    job.run(control, |path| {
        work.plan(path, &pocket, count, |path, slot| {
            path.place(origin, angles.at(slot));
            path.shift([radius, 0.0], 90.0);
        })
    })
}

/// What SLOT1 and SLOT2 share. `modes` is the place of _GMODE.
fn slot<'j>(
    control: &mut Control,
    arguments: &'j Arguments<'j>,
    outline: Outline,
    floor: f64,
    entry: Entry,
    modes: usize,
) -> Outcome<(Job<'j>, Pocket, Work)> {
    control.take_plane(arguments, modes + 1);
    let heights = arguments.heights(0, arguments.depth_of_two(3, arguments.digit(modes + 2, 0)))?;
    let stock = Stock { wall: arguments.size(17), floor };
    let job = Job::new(
        control,
        arguments,
        heights,
        (2.0 * (outline.half_width() - stock.wall) * FITTING_SHARE).max(1e-3),
    );
    let mut pocket = Pocket { outline, depth: heights.depth, stock, entry, cleared: [0.0; 2] };
    let mut work = Work::of_old_cycle(&job, 13, stock);
    // The newer cycles have no MIDF, FFP2 and SSF, but their screens fill those places.
    if arguments.digit(modes + 1, 3) == 1 {
        work.finish_as(job.cut(arguments.size(15), job.is_clockwise(16), 14, 13));
    }
    if arguments.digit(18, 0) == 5 {
        work.chamfer(control, &job, &mut pocket, modes - 2, arguments.digit(modes + 2, 2));
    }
    Ok((job, pocket, work))
}

/// LONGHOLE: `RTP, RFP, SDIS, DP, DPR, NUM, LENG, CPA, CPO, RAD, STA1, INDA, FFD, FFP1, MID, _VARI, _UMODE,
/// _GMODE, _DMODE, _AMODE`.
pub(super) fn long_holes(control: &mut Control, arguments: &Arguments) -> Outcome {
    control.take_plane(arguments, 18);
    let heights = arguments.heights(0, arguments.depth_of_two(3, arguments.digit(19, 0)))?;
    let length = needed(arguments.size(6), "length")?;
    let job = Job::new(control, arguments, heights, LONG_HOLE_RADIUS.min(length / 4.0));
    let cut = job.cut(arguments.size(14), false, 13, 12);
    let ((count, angles), origin) = (angles(arguments, 10, false)?, job.origin(control, 7, 17));
    job.run(control, |path| {
        (0..count).try_for_each(|hole| {
            path.place(origin, angles.at(hole));
            path.shift([to_middle(arguments, 9, 17, length, 2.0 * job.radius), 0.0], 0.0);
            long_hole(path, &cut, length, heights.depth, arguments.digit(15, 0) == 3)
        })
    })
}

/// CYCLE899: `RTP, RFP, SDIS, DP, LENG, WID, PA, PO, STA, MID, MIDA, FAL, FALD, FFP1, CDIR, VARI, _GMODE,
/// _DMODE, _AMODE, _UMODE, _FS, _ZFS`.
pub(super) fn open(control: &mut Control, arguments: &Arguments) -> Outcome {
    control.take_plane(arguments, 17);
    let heights = arguments.heights(0, arguments.depth_of_one(3, arguments.digit(18, 0)))?;
    let (length, width) =
        (needed(arguments.size(4), "length")?, needed(arguments.size(5), "width")?);
    let stock = Stock { wall: arguments.size(11), floor: arguments.size(12) };
    let mut slot = OpenSlot { length, width, depth: heights.depth, stock };
    let job = Job::new(
        control,
        arguments,
        heights,
        ((width - 2.0 * stock.wall) * FITTING_SHARE).max(1e-3),
    );
    let step_over =
        job.step_over(10, arguments.digit(18, 1)).unwrap_or(2.0 * job.radius * USUAL_ADVANCE);
    let mut cut = Cut { step_over, ..job.cut(arguments.size(9), job.is_clockwise(14), 13, 13) };
    let roughing = match (arguments.digit(15, 3), arguments.digit(14, 0)) {
        (2, _) => Roughing::Plunging,
        (_, 4) => Roughing::AlternatingTrochoid,
        _ => Roughing::Trochoid,
    };
    let kind = arguments.digit(15, 0);
    if kind == 6 {
        (cut.radius, slot.depth) = job.chamfer(control, 20, arguments.digit(18, 2));
        (cut.step_down, slot.stock) = (0.0, Stock::default());
    }
    // The reference point is the slot's middle, its near end or its far end.
    let to_start =
        [-length / 2.0, 0.0, -length].get(arguments.digit(16, 3) as usize).copied().unwrap_or(0.0);
    let origin = job.origin(control, 6, 16);
    job.run(control, |path| {
        path.place(origin, arguments.number(8));
        path.shift([to_start, 0.0], 0.0);
        match kind {
            0 | 1 => slot.rough(path, &cut, roughing),
            2 if stock.floor > 0.0 => {
                slot.finish_walls(path, &cut, 0.0).and_then(|()| slot.finish_floor(path, &cut, 0.0))
            }
            3 => slot.finish_floor(path, &cut, stock.wall),
            5 => slot.finish_walls(path, &cut, stock.wall),
            _ => slot.finish_walls(path, &cut, 0.0),
        }
    })
}
