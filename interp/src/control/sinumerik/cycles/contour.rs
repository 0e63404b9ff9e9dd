//! CYCLE72, which mills along a contour level by level, and CYCLE62, which names that contour.

use ncproof_model::{Point, Vector};

use super::super::Control;
use super::super::fault::{Fault, Outcome};
use super::super::milling::{MAX_CYCLE_MOVES, Refusal};
use super::super::nc::{Lead, LeadShape, Piece, Shape};
use super::arguments::Arguments;
use super::mill::Job;
use crate::control::core::{Coordinate, Offsetting, RadiusFrom, Side, Target};

/// The radius to time a contour with if the cutter is unknown, in mm: small enough for any corner.
const FITTING_RADIUS: f64 = 0.5;
/// The moves that each level adds to those of the contour.
const MOVES_PER_LEVEL: usize = 10;

/// Where a contour's blocks stand.
#[derive(Clone, Debug)]
pub(crate) struct Contour {
    /// `None` is the running program.
    subprogram: Option<String>,
    labels: Option<[String; 2]>,
}

/// A contour in the plane: its start, and each piece with its end.
struct Trace {
    start: Point,
    pieces: Vec<(Piece, Point)>,
}

/// CYCLE62: `name, type, first label, last label`. The type: 0 is a subprogram, 1 a contour that the
/// editor has written into this program, 2 is labels, and 3 labels in a subprogram.
pub(super) fn choose(control: &mut Control, arguments: &Arguments) -> Outcome {
    let (name, kind) = (arguments.text(0), arguments.count(1));
    let labels = match kind {
        0 => None,
        1 => Some([format!("E_LAB_A_{name}"), format!("E_LAB_E_{name}")]),
        _ => Some([2, 3].map(|index| arguments.text(index).to_owned())),
    };
    control.contour =
        Some(Contour { subprogram: matches!(kind, 0 | 3).then(|| name.to_owned()), labels });
    Ok(())
}

/// CYCLE72: `KNAME, RTP, RFP, SDIS, DP, MID, FAL, FALD, FFP1, FFD, VARI, RL, AS1, LP1, FF3, AS2, LP2, _UMODE,
/// _FS, _ZFS, _GMODE, _DMODE, _AMODE`.
pub(super) fn mill(control: &mut Control, arguments: &Arguments) -> Outcome {
    control.take_plane(arguments, 21);
    let heights = arguments.heights(1, arguments.depth_of_one(4, arguments.digit(22, 0)))?;
    let Some(mut trace) = trace(control, arguments.text(0))? else { return Ok(()) };
    if arguments.digit(10, 4) == 1 {
        trace = trace.reversed(control);
    }
    let job = Job::new(control, arguments, heights, FITTING_RADIUS);
    let mut cut = job.cut(arguments.size(5), false, 8, 9);
    let (mut depth, mut allowance) = (heights.depth, 0.0);
    match arguments.digit(10, 0) {
        2 => {}
        5 => {
            ((cut.radius, depth), cut.step_down) =
                (job.chamfer(control, 18, arguments.digit(22, 2)), 0.0)
        }
        _ => (depth, allowance) = ((depth - arguments.size(7)).max(0.0), arguments.length(6)),
    }
    if cut.levels(depth).len().saturating_mul(trace.pieces.len() + MOVES_PER_LEVEL)
        > MAX_CYCLE_MOVES
    {
        return Err(job.refused(Refusal::TooManyMoves));
    }
    let [mut lead_in, lead_out] = leads(control, &job, cut.radius, allowance);
    // The tens digit of VARI has the way back for the next level run at FF3.
    let return_feed = (arguments.digit(10, 1) == 1)
        .then(|| control.per_minute(job.feed_at(14).unwrap_or(cut.feed)));

    let paused = control.core.pause_compensation();
    let normal = control.core.modes.plane.axes()[2];
    let rise_to = |control: &mut Control, height: f64| {
        control.core.rapid(&Target::axis(normal, Coordinate::To(height)))
    };
    (control.core.modes.feed, control.core.modes.exact_stop) = (cut.feed, false);
    job.rise_to_retract_plane(control);
    let (clear, mut top) = (heights.at(heights.clearance), 0.0);
    for level in cut.levels(depth) {
        // The hundreds digit of VARI says how far to lift between levels.
        match arguments.digit(10, 2) {
            _ if top == 0.0 => {}
            0 => rise_to(control, heights.retract),
            1 => rise_to(control, clear),
            2 => rise_to(control, heights.at(top + heights.clearance)),
            _ => {}
        }
        let from =
            if arguments.digit(10, 2) == 3 && top != 0.0 { top } else { top + heights.clearance };
        let [onto, off] = trace.headings();
        let mut start = trace.start;
        start[normal] = heights.at(level);
        control.lead_in(
            &lead_in,
            start,
            onto,
            heights.at(from),
            control.per_minute(cut.plunge_feed),
        );
        for (piece, _) in &trace.pieces {
            control.core.count_nc_block();
            control.send(piece);
        }
        control.lead_out(&lead_out, off, heights.at(top + heights.clearance));
        (top, lead_in.crossing_feed) = (level, return_feed);
    }
    rise_to(control, heights.retract);
    control.core.compensate(paused);
    control.forget_owed_shift(&[0, 1, 2]);
    Ok(())
}

/// The ways onto and off the contour, on the side that RL names.
fn leads(control: &mut Control, job: &Job, radius: f64, allowance: f64) -> [Lead; 2] {
    let arguments = job.arguments;
    let side = [(41, Side::Left), (42, Side::Right)]
        .into_iter()
        .find(|(code, _)| *code == arguments.count(11))
        .map(|(_, side)| side);
    let radius =
        if job.is_certain { RadiusFrom::Given(radius) } else { RadiusFrom::Assumed(radius) };
    let offsetting = side.map(|side| Offsetting {
        radius,
        allowance,
        round_approach: false,
        ..control.offsetting(side)
    });
    [12, 15].map(|index| {
        // With no way off given, the cutter leaves as it came.
        let index = if arguments.is_given(index) { index } else { 12 };
        Lead {
            shape: match arguments.digit(index, 0) {
                2 if side.is_some() => LeadShape::Quarter,
                3 if side.is_some() => LeadShape::Half,
                4 => LeadShape::Square,
                _ => LeadShape::Line,
            },
            size: arguments.size(index + 1),
            side: side.unwrap_or(Side::Left),
            offsetting,
            in_space: arguments.digit(index, 1) == 1,
            crossing_feed: None,
        }
    })
}

/// Reads the contour that KNAME or CYCLE62 names. `None` if its subprogram is missing.
fn trace(control: &mut Control, name: &str) -> Outcome<Option<Trace>> {
    let contour = match name.split_once(':') {
        Some((first, last)) => {
            Contour { subprogram: None, labels: Some([first, last].map(str::to_owned)) }
        }
        None if !name.is_empty() => Contour { subprogram: Some(name.to_owned()), labels: None },
        None => control.contour.clone().ok_or_else(|| {
            Fault::refused("the cycle has no contour").help("name one with CYCLE62 first")
        })?,
    };
    let labels = contour.labels.as_ref().map(|labels| labels.each_ref().map(String::as_str));
    let (recorded, found) = control.record(|control| match (&contour.subprogram, labels) {
        (Some(name), _) => control.call_named(name, labels),
        (None, Some(labels)) => control.run_between(labels).map(|_| true),
        (None, None) => Ok(false),
    });
    if !found? || control.core.halted() {
        return Ok(None);
    }
    // The first block only says where the contour starts, and the cycle sets the height.
    let [first, second, normal] = control.core.modes.plane.axes();
    let is_in_plane = |(piece, _): &(Piece, Point)| {
        piece.target.xyz[first].or(piece.target.xyz[second]).is_some()
            || !matches!(piece.shape, Shape::Rapid | Shape::Line)
    };
    let mut pieces = recorded.into_iter().filter(is_in_plane).map(|(piece, mut end)| {
        end[normal] = 0.0;
        let shape = if piece.shape == Shape::Rapid { Shape::Line } else { piece.shape };
        (Piece { target: control.in_plane(end), shape, ..piece }, end)
    });
    match (pieces.next(), pieces.collect::<Vec<_>>()) {
        (Some((_, start)), pieces) if !pieces.is_empty() => Ok(Some(Trace { start, pieces })),
        _ => Err(Fault::refused("a contour needs a start point and at least one line or arc")),
    }
}

impl Trace {
    fn starts(&self) -> impl Iterator<Item = Point> + '_ {
        std::iter::once(self.start).chain(self.pieces.iter().map(|(_, end)| *end))
    }

    /// The directions in which it starts and ends.
    fn headings(&self) -> [Vector; 2] {
        let tangents = || {
            self.starts()
                .zip(&self.pieces)
                .map(|(from, (piece, to))| piece.shape.tangents(from, *to))
        };
        let is_move = |ends: &[Vector; 2]| ends[0].norm() > 1e-9;
        [
            tangents().find(is_move).unwrap_or_default()[0],
            tangents().filter(is_move).last().unwrap_or_default()[1],
        ]
    }

    fn reversed(&self, control: &Control) -> Self {
        let starts: Vec<Point> = self.starts().collect();
        let back = |index: usize| {
            let (piece, to) = (self.pieces[index].0, starts[index]);
            let corner = index.checked_sub(1).and_then(|before| self.pieces[before].0.corner);
            (Piece { target: control.in_plane(to), shape: piece.shape.reversed(), corner }, to)
        };
        Self {
            start: starts[self.pieces.len()],
            pieces: (0..self.pieces.len()).rev().map(back).collect(),
        }
    }
}
