//! Facing (CYCLE61 and CYCLE71) and thread milling (CYCLE90).

use super::arguments::{CycleArguments, GivenDepth};
use super::milling::{MillingCall, needed};
use crate::control::cycles::milling::cutting_data::CuttingData;
use crate::control::cycles::milling::facing::FaceMilling;
use crate::control::cycles::milling::thread::MilledThread;
use crate::control::cycles::planes::CyclePlanes;
use crate::control::sinumerik::error::BlockResult;
use crate::control::sinumerik::nc::channel::Channel;

/// CYCLE61: `RTP, RFP, SDIS, DP, PA, PO, LENG, WID, MID, MIDA, FALD, FFP1, VARI, LIM, _DMODE, _AMODE`.
pub(super) fn face(channel: &mut Channel, arguments: &CycleArguments) -> BlockResult {
    arguments.take_plane(&mut channel.core.modes, 14);
    let mode = |place| arguments.digit(15, place);
    let planes = arguments.planes(0, arguments.depth_of_one(3, mode(0)))?;
    // A mode digit of 1 gives the far corner itself.
    let side = |axis: usize| {
        arguments.length(6 + axis)
            - if mode(3 + axis as u32) == 1 { arguments.length(4 + axis) } else { 0.0 }
    };
    let walls = [0, 2].map(|first| [first, first + 1].map(|place| arguments.digit(13, place) == 1));
    let face = face_of(arguments.digit(12, 1), [side(0), side(1)], walls, planes.clearance)?;
    let call = MillingCall::new(
        channel,
        arguments,
        planes,
        face.fitting_radius(if mode(1) == 1 { 0.0 } else { arguments.size(9) }),
    );
    let mut cut = call.cut(arguments.size(8), false, 11, 11);
    cut.step_over = call.step_over(9, mode(1)).unwrap_or(cut.step_over);
    mill_face(channel, &call, &face, cut, arguments.digit(12, 0), arguments.size(10), 0.0)
}

/// CYCLE71: `RTP, RFP, SDIS, DP, PA, PO, LENG, WID, STA, MID, MIDA, FDP, FALD, FFP1, VARI, FDP1`.
pub(super) fn old_face(channel: &mut Channel, arguments: &CycleArguments) -> BlockResult {
    let planes = arguments.planes(0, GivenDepth::To(arguments.length(3)))?;
    let size = [arguments.length(6), arguments.length(7)];
    let face = face_of(
        arguments.digit(14, 1),
        size,
        [[false; 2]; 2],
        arguments.size(11).max(planes.clearance),
    )?;
    let call =
        MillingCall::new(channel, arguments, planes, face.fitting_radius(arguments.size(10)));
    let mut cut = call.cut(arguments.size(9), false, 13, 13);
    cut.step_over = call.step_over(10, 0).unwrap_or(cut.step_over);
    mill_face(
        channel,
        &call,
        &face,
        cut,
        arguments.digit(14, 0),
        arguments.size(12),
        arguments.number(8),
    )
}

/// By the tens digit of VARI: 1 and 2 cut one way along the first or second axis, 3 and 4 to and fro.
fn face_of(
    pattern: u32,
    size: [f64; 2],
    walls: [[bool; 2]; 2],
    overrun: f64,
) -> BlockResult<FaceMilling> {
    needed(size[0].abs().min(size[1].abs()), "length or no width")?;
    Ok(FaceMilling {
        size,
        walls,
        along: usize::from(matches!(pattern, 2 | 4)),
        zigzag: pattern > 2,
        overrun,
    })
}

/// Kind 2 finishes in one cut; any other roughs, and leaves `allowance`.
fn mill_face(
    channel: &mut Channel,
    call: &MillingCall,
    face: &FaceMilling,
    cut: CuttingData,
    kind: u32,
    allowance: f64,
    turn: f64,
) -> BlockResult {
    let (cut, depth) = match kind {
        2 => (CuttingData { step_down: 0.0, ..cut }, call.planes.depth),
        _ => (cut, (call.planes.depth - allowance).max(0.0)),
    };
    let corner = call.arguments.point(4);
    call.run(channel, |path| {
        path.place(corner, turn);
        face.mill(path, &cut, depth)
    })
}

/// CYCLE90: `RTP, RFP, SDIS, DP, DPR, DIATH, KDIAM, PIT, FFR, CDIR, TYPTH, CPA, CPO`.
pub(super) fn thread(channel: &mut Channel, arguments: &CycleArguments) -> BlockResult {
    // A thread may be milled upwards from its reference plane, so its end can lie on either side.
    let planes = arguments.planes(0, GivenDepth::To(arguments.length(1)))?;
    let end = match arguments.depth_of_two(3, 0) {
        GivenDepth::By(depth) => -depth,
        GivenDepth::To(coordinate) => planes.height_of(coordinate),
    };
    let thread = MilledThread {
        outer_diameter: needed(arguments.size(5), "thread diameter")?,
        core_diameter: arguments.size(6),
        pitch: needed(arguments.size(7), "pitch")?,
        end,
        external: arguments.count(10) == 1,
    };
    let call = MillingCall::new(
        channel,
        arguments,
        CyclePlanes { depth: end.abs(), ..planes },
        (thread.outer_diameter / 3.0).min(10.0),
    );
    let (cut, origin) =
        (call.cut(0.0, call.is_clockwise(9), 8, 8), call.origin(channel.core, 11, usize::MAX));
    call.run(channel, |path| {
        path.place(origin, 0.0);
        thread.mill(path, &cut)
    })
}
