//! Cutter compensation: the tool centre runs beside the programmed path.
//!
//! Each move in the plane is held until the next one shows where it must end. Moves that stand
//! still in the plane wait behind it, and then run at that end.

use std::collections::BTreeSet;

use ncproof_model::Vector;
use ncproof_model::finding::Finding;
use ncproof_model::path::{Action, Move, Source};

use super::super::output::Output;
use super::super::radius::Register;
use super::super::{Offsetting, Plane};
use super::curve::{Curve, Spot};
use super::join::{Join, is_outside, join};
use super::sheet::displace;
use super::{MAX_WAITING, Sheet};
use crate::control::codes::{ALARM, COMPENSATION};

/// A move that runs backwards by less is rounding, not interference.
const SLACK: f64 = 0.003;
/// Splines are offset as chords within this.
const CHORD_TOLERANCE: f64 = 0.0005;
/// A lead-in under this share of the radius was not written for the full radius.
const SHORTEST_LEAD_IN: f64 = 0.25;

/// Where F holds on an arc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ArcFeed {
    /// At the tool centre (Fanuc, CFTCP).
    Center,
    /// At the contour (CFC).
    Contour,
    /// At the contour on inside arcs only (CFIN).
    InsideContour,
}

#[derive(Clone, Debug)]
pub(crate) struct Offset {
    /// How far the centre runs to the left; negative is to the right.
    pub(crate) left: f64,
    /// Set if the radius is a guess, which must raise no alarm.
    pub(crate) guess: Option<Register>,
    pub(crate) sheet: Sheet,
    pub(crate) plane: Plane,
    pub(crate) style: Offsetting,
    pub(crate) blocks_ahead: u32,
}

#[derive(Debug)]
struct Held {
    step: Move,
    curve: Curve,
    /// Where the centre starts.
    start: Spot,
    is_start_up: bool,
    offset: Offset,
}

#[derive(Debug, Default)]
pub(crate) struct Compensation {
    offset: Option<Offset>,
    held: Option<Held>,
    waiting: Vec<Move>,
    /// While nothing is held: the centre is this far off the programmed point, in this plane.
    left_over: Option<(Vector, Offset)>,
    /// The last curve before G40, for a cancel that goes round the corner.
    last_curve: Option<Curve>,
    /// The guessed radii that interfered.
    pub(crate) misfits: BTreeSet<Register>,
}

impl Compensation {
    #[inline]
    pub(crate) fn is_idle(&self) -> bool {
        self.offset.is_none() && self.left_over.is_none()
    }

    /// The plane in which compensation is under way.
    pub(super) fn plane(&self) -> Option<Plane> {
        self.held.as_ref().map(|held| held.offset.plane)
    }

    pub(crate) fn set(&mut self, offset: Option<Offset>, output: &mut Output) {
        let goes_on = |(held, new): (&Held, &Offset)| {
            held.offset.left == new.left && held.offset.sheet == new.sheet
        };
        if !self.held.as_ref().zip(offset.as_ref()).is_some_and(goes_on) {
            self.last_curve = self.held.as_ref().map(|held| held.curve);
            self.end_square(output);
        }
        self.offset = offset;
    }

    pub(super) fn push(&mut self, mut step: Move, in_plane: bool, output: &mut Output) {
        let Some(offset) = self.offset.clone() else { return self.cancel(step, in_plane, output) };
        if offset.sheet.needs_chords(&step) {
            return chords(&step).into_iter().for_each(|chord| self.push(chord, true, output));
        }
        let in_place = Curve::line(offset.sheet.spot(step.from), offset.sheet.spot(step.to));
        match (self.held.take(), offset.sheet.curve(&step)) {
            (Some(held), Some(curve)) => self.turn_corner(held, step, curve, offset, output),
            (Some(held), None) => self.wait(held, step, output),
            (None, Some(curve)) => self.start_up(step, curve, offset, output),
            (None, None) if in_plane => self.start_up(step, in_place, offset, output),
            (None, None) => {
                displace(
                    &mut step,
                    self.left_over.as_ref().map_or_else(Vector::zeros, |(by, _)| *by),
                );
                output.send(step);
            }
        }
    }

    fn start_up(&mut self, step: Move, curve: Curve, offset: Offset, output: &mut Output) {
        let left_over = self.left_over.take().map(|(by, _)| by);
        let mut start = offset.sheet.spot(step.from + left_over.unwrap_or_default());
        if curve.bend.is_some() {
            if left_over.is_none() {
                arc_alarm("start", &step.source, &offset, output);
            }
            let beside = curve.beside(curve.from, offset.left);
            send_links(&step, &Join::through(&[start, beside]), &offset, output);
            start = beside;
        } else if let Some(register) =
            offset.guess.clone().filter(|_| step.from_known == step.to_known)
            && (1e-6..SHORTEST_LEAD_IN * offset.left.abs())
                .contains(&(curve.to - curve.from).norm())
            && left_over.is_none()
        {
            self.misfits.insert(register);
        }
        self.held = Some(Held { step, curve, start, is_start_up: curve.bend.is_none(), offset });
    }

    fn wait(&mut self, held: Held, step: Move, output: &mut Output) {
        let blocks = self.waiting.iter().chain([&step]).filter(|step| step.blocks > 0).count();
        let is_blind =
            blocks + 2 > held.offset.blocks_ahead as usize || self.waiting.len() >= MAX_WAITING;
        if is_blind && held.offset.left != 0.0 {
            let message = format!(
                "after {blocks} blocks with no move in the plane, compensation has lost sight of the contour"
            );
            let help = "the move before them ends square to itself, which can gouge the corner; move these blocks before G41 or G42";
            output.log.report(Finding::new(&COMPENSATION, step.source.clone(), message).help(help));
        }
        self.held = Some(held);
        self.waiting.push(step);
        if is_blind {
            self.end_square(output);
        }
    }

    fn turn_corner(
        &mut self,
        held: Held,
        step: Move,
        curve: Curve,
        offset: Offset,
        output: &mut Output,
    ) {
        let square = curve.beside(curve.from, offset.left);
        let goes_round = offset.style.round_approach
            && held.curve.from != held.curve.to
            && is_outside(&held.curve, &curve, offset.left);
        let corner = if held.is_start_up && !goes_round {
            Join::through(&[square])
        } else {
            join(&held.curve, &curve, offset.left, offset.style.outside_corner).unwrap_or_else(
                || {
                    self.interfere(
                        &held,
                        "the offset paths of this move and the next never cross",
                        output,
                    );
                    Join::through(&[held.curve.beside(held.curve.to, offset.left), square])
                },
            )
        };
        self.release(held, corner.end, output);
        send_links(&step, &corner, &offset, output);
        self.held = Some(Held { step, curve, start: corner.start, is_start_up: false, offset });
    }

    /// Ends the held move square to itself.
    fn end_square(&mut self, output: &mut Output) {
        let Some(held) = self.held.take() else { return };
        let end = held.curve.beside(held.curve.to, held.offset.left);
        self.left_over = Some((held.offset.sheet.vector(end - held.curve.to), held.offset.clone()));
        self.release(held, end, output);
    }

    /// Sends the held move to `end`, and the waiting ones after it.
    fn release(&mut self, held: Held, end: Spot, output: &mut Output) {
        let (path, progress) = held.curve.between(held.start, end);
        let radius = held.curve.radius_beside(held.curve.from, held.offset.left);
        if radius.is_some_and(|radius| radius < -SLACK) {
            self.interfere(&held, "this inside arc is smaller than the cutter", output);
        } else if progress < -SLACK && !held.is_start_up {
            self.interfere(&held, "the offset path of this move runs backwards", output);
        }
        let Held { mut step, curve, offset, .. } = held;
        offset.sheet.reshape(&mut step, &path);
        if let Some((center, contour)) = radius.zip(curve.radius_beside(curve.from, 0.0)) {
            step.speed *= offset.style.arc_feed.factor(center / contour);
        }
        output.send(step);
        for mut step in self.waiting.drain(..) {
            displace(&mut step, offset.sheet.vector(end - curve.to));
            output.send(step);
        }
    }

    /// After G40 the centre stays beside the path until the next move in the plane.
    fn cancel(&mut self, mut step: Move, in_plane: bool, output: &mut Output) {
        let Some((by, offset)) = self.left_over.take() else { return output.send(step) };
        let (sheet, curve) = (offset.sheet, offset.sheet.curve(&step));
        if curve.is_none() && !in_plane && !sheet.needs_chords(&step) {
            displace(&mut step, by);
            self.left_over = Some((by, offset));
            return output.send(step);
        }
        let mut start = sheet.spot(step.from + by);
        if !matches!(step.action, Action::Line | Action::Rapid { .. }) {
            if curve.is_some() {
                arc_alarm("end", &step.source, &offset, output);
            }
            send_links(&step, &Join::through(&[start, sheet.spot(step.from)]), &offset, output);
            return output.send(step);
        }
        if let Some((last, curve)) = self.last_curve.take().zip(curve)
            && offset.style.round_approach
            && is_outside(&last, &curve, offset.left)
            && let Some(corner) = join(&last, &curve, offset.left, offset.style.outside_corner)
        {
            send_links(&step, &Join::through(&[start, corner.end]), &offset, output);
            send_links(&step, &corner, &offset, output);
            start = corner.start;
        }
        let path = Curve::line(start, sheet.spot(step.to));
        sheet.reshape(&mut step, &path);
        output.send(step);
    }

    fn interfere(&mut self, held: &Held, cause: &str, output: &mut Output) {
        if let Some(register) = &held.offset.guess {
            self.misfits.insert(register.clone());
            return;
        }
        let message = format!(
            "cutter compensation of {:.3} mm would cut into the contour: {cause}",
            held.offset.left.abs()
        );
        let finding = Finding::new(&ALARM, held.step.source.clone(), message).at(held.step.to);
        output
            .log
            .report(finding.help(
                "use a smaller cutter; if the path is already offset, D must hold only wear",
            ));
    }
}

impl ArcFeed {
    /// On the centre's speed, where its radius is `ratio` times the contour's.
    pub(crate) fn factor(self, ratio: f64) -> f64 {
        match self {
            Self::Center => 1.0,
            Self::Contour => ratio.clamp(0.01, 100.0),
            Self::InsideContour => ratio.clamp(0.01, 1.0),
        }
    }
}

fn send_links(next: &Move, corner: &Join, offset: &Offset, output: &mut Output) {
    for link in corner.links.iter().filter(|link| (link.to - link.from).norm() > 1e-9) {
        output.send(offset.sheet.link(next, link));
    }
}

/// Some controls let an arc through while D is zero, so only a radius that was given is an error.
fn arc_alarm(verb: &str, source: &Source, offset: &Offset, output: &mut Output) {
    let code = if offset.guess.is_none() && offset.left != 0.0 { &ALARM } else { &COMPENSATION };
    let finding =
        Finding::new(code, source.clone(), format!("cutter compensation can't {verb} on an arc"));
    output.log.report(finding.help("give G41, G42 and G40 with a straight move in the plane"));
}

fn chords(step: &Move) -> Vec<Move> {
    let mut chord = Move { action: Action::Line, to: step.from, exact_stop: false, ..step.clone() };
    let mut chords: Vec<Move> = Vec::new();
    for end in step.chords(CHORD_TOLERANCE) {
        (chord.from, chord.to) = (chord.to, end);
        chords.push(Move { exact_stop: step.exact_stop && end == step.to, ..chord.clone() });
        (chord.blocks, chord.statements) = (0, 0);
        if let Some(extra) = &mut chord.extra {
            extra.from = extra.to;
        }
    }
    chords
}
