//! POCKET1 to POCKET4.

use super::arguments::CycleArguments;
use super::milling::{MillingCall, needed};
use super::passes::{entry, passes_of_kind, passes_of_old_cycle};
use crate::control::cycles::milling::cutting_data::Allowances;
use crate::control::cycles::milling::passes::PocketPasses;
use crate::control::cycles::milling::pocket::{Pocket, PocketEntry};
use crate::control::cycles::milling::shape::PocketShape;
use crate::control::sinumerik::data::Value;
use crate::control::sinumerik::error::BlockResult;
use crate::control::sinumerik::nc::channel::Channel;

/// The shape of LENG, WID and CRAD from `index` on, and the turn that makes it long along X.
fn oblong(arguments: &CycleArguments, index: usize) -> BlockResult<(PocketShape, f64)> {
    let (length, width) =
        (needed(arguments.size(index), "length")?, needed(arguments.size(index + 1), "width")?);
    let shape =
        PocketShape::rectangle(length.max(width), length.min(width), arguments.size(index + 2));
    Ok((shape, if width > length { 90.0 } else { 0.0 }))
}

/// POCKET1: `RTP, RFP, SDIS, DP, DPR, LENG, WID, CRAD, CPA, CPO, STA1, FFD, ..`.
pub(super) fn old_rectangle(channel: &mut Channel, arguments: &CycleArguments) -> BlockResult {
    let (shape, turn) = oblong(arguments, 5)?;
    old_pocket(channel, arguments, shape, 8, arguments.number(10) + turn, 11)
}

/// POCKET2: `RTP, RFP, SDIS, DP, DPR, PRAD, CPA, CPO, FFD, ..`.
pub(super) fn old_circle(channel: &mut Channel, arguments: &CycleArguments) -> BlockResult {
    old_pocket(
        channel,
        arguments,
        PocketShape::circle(needed(arguments.size(5), "radius")?),
        6,
        0.0,
        8,
    )
}

fn old_pocket(
    channel: &mut Channel,
    arguments: &CycleArguments,
    shape: PocketShape,
    center: usize,
    turn: f64,
    feeds: usize,
) -> BlockResult {
    let planes = arguments.planes(0, arguments.depth_of_two(3, 0))?;
    let allowances = Allowances { wall: arguments.size(feeds + 4), floor: 0.0 };
    let call = MillingCall::new(channel, arguments, planes, shape.fitting_radius(allowances));
    let pocket = Pocket {
        shape,
        depth: planes.depth,
        allowances,
        entry: PocketEntry::Plunge,
        cleared: [0.0; 2],
    };
    let (passes, origin) = (
        passes_of_old_cycle(&call, feeds, allowances),
        call.origin(channel.core, center, usize::MAX),
    );
    call.run(channel, |path| passes.plan(path, &pocket, 1, |path, _| path.place(origin, turn)))
}

/// POCKET3: `RTP, RFP, SDIS, DP, LENG, WID, CRAD, PA, PO, STA, MID, FAL, FALD, FFP1, FFD, CDIR, VARI,
/// MIDA, AP1, AP2, AD, RAD1, DP1, _UMODE, _FS, _ZFS, _GMODE, _DMODE, _AMODE`.
pub(super) fn rectangle(channel: &mut Channel, arguments: &CycleArguments) -> BlockResult {
    let (shape, turn) = oblong(arguments, 4)?;
    let by_setting = || {
        channel
            .stored
            .recall("_ZSD", &[Value::Number(2.0)])
            .is_some_and(|(set, _)| set != Value::ZERO)
    };
    // The thousands digit of _GMODE: 1 gives the middle, and 2 to 5 one of the corners.
    let [along, across] = match arguments.digit(26, 3) {
        0 if by_setting() => [0.5, 0.5],
        2 => [0.5, 0.5],
        3 => [-0.5, 0.5],
        4 => [0.5, -0.5],
        5 => [-0.5, -0.5],
        _ => [0.0; 2],
    };
    let to_middle = [along * arguments.length(4), across * arguments.length(5)];
    let cleared = [arguments.size(18).min(arguments.size(19)) / 2.0, arguments.size(20)];
    let (call, pocket, passes) = new_pocket(channel, arguments, shape, cleared, 10, 21)?;
    let origin = call.origin(channel.core, 7, 26);
    call.run(channel, |path| {
        passes.plan(path, &pocket, 1, |path, _| {
            path.place(origin, arguments.number(9));
            path.shift(to_middle, turn);
        })
    })
}

/// POCKET4: `RTP, RFP, SDIS, DP, PRAD, PA, PO, MID, FAL, FALD, FFP1, FFD, CDIR, VARI, MIDA, AP1, AD,
/// RAD1, DP1, _UMODE, _FS, _ZFS, _GMODE, _DMODE, _AMODE`.
pub(super) fn circle(channel: &mut Channel, arguments: &CycleArguments) -> BlockResult {
    let to_radius = if arguments.digit(23, 2) == 1 { 0.5 } else { 1.0 };
    let shape = PocketShape::circle(needed(arguments.size(4), "radius")? * to_radius);
    let cleared = [arguments.size(15) * to_radius, arguments.size(16)];
    let (call, pocket, mut passes) = new_pocket(channel, arguments, shape, cleared, 7, 17)?;
    passes.by_helix = arguments.digit(13, 3) == 1 && arguments.digit(13, 0) != 5;
    let origin = call.origin(channel.core, 5, 22);
    call.run(channel, |path| passes.plan(path, &pocket, 1, |path, _| path.place(origin, 0.0)))
}

/// What POCKET3 and POCKET4 share: the eight arguments from MID at `cuts`, and those from RAD1 at `helix`.
fn new_pocket<'j>(
    channel: &mut Channel,
    arguments: &'j CycleArguments<'j>,
    shape: PocketShape,
    cleared: [f64; 2],
    cuts: usize,
    helix: usize,
) -> BlockResult<(MillingCall<'j>, Pocket, PocketPasses)> {
    let (kind, modes) = (cuts + 6, helix + 5);
    arguments.take_plane(&mut channel.core.modes, modes + 1);
    let planes = arguments.planes(0, arguments.depth_of_one(3, arguments.digit(modes + 2, 0)))?;
    let allowances = Allowances { wall: arguments.size(cuts + 1), floor: arguments.size(cuts + 2) };
    let call = MillingCall::new(channel, arguments, planes, shape.fitting_radius(allowances));
    let mut cut = call.cut(arguments.size(cuts), call.is_clockwise(cuts + 5), cuts + 3, cuts + 4);
    cut.step_over =
        call.step_over(cuts + 7, arguments.digit(modes + 2, 1)).unwrap_or(cut.step_over);
    let entry = entry(
        arguments.digit(kind, 1),
        arguments.size(helix),
        arguments.size(helix + 1),
        arguments.number(helix),
    );
    // The cycle screens leave old numbers for a pre-machined pocket behind, and say so in _GMODE.
    let cleared = if arguments.digit(modes, 4) == 1 { [0.0; 2] } else { cleared };
    let mut pocket = Pocket { shape, depth: planes.depth, allowances, entry, cleared };
    let mut passes = passes_of_kind(arguments.digit(kind, 0), cut, allowances);
    if arguments.digit(kind, 0) == 5 {
        let (radius, depth) =
            call.chamfer(&mut channel.core.monitor, helix + 3, arguments.digit(modes + 2, 2));
        passes.chamfer(&mut pocket, radius, depth);
    }
    Ok((call, pocket, passes))
}
