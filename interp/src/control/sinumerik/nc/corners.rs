//! Contour programming: lines by their angle, chamfers and fillets, and an allowance that changes
//! along an arc.

use ncproof_model::Vector;
use ncproof_model::path::Source;

use super::super::Control;
use super::super::addresses::Slot;
use super::super::fault::{Fault, Outcome};
use super::{Piece, Shape, Words};
use crate::control::core::{
    Coordinate, Corner, CornerShape, FeedMode, Modes, Motion, Side, Target,
};

/// Lines closer to parallel than this sine don't meet.
const PARALLEL: f64 = 1e-9;
/// A spiral is followed by chords within this, in mm.
const CHORD_TOLERANCE: f64 = 0.001;

/// A line with an angle but no end, which the next line will give.
#[derive(Debug)]
pub(crate) struct OpenLine {
    direction: Vector,
    piece: Piece,
    modes: Modes,
    source: Source,
}

impl Control<'_, '_> {
    /// The chamfer or fillet at the end of this block.
    pub(super) fn corner(&self, words: &Words, target: &Target) -> Option<Corner> {
        let modes = &self.core.modes;
        let [first, second, _] = modes.plane.axes();
        let shapes = [
            (Slot::Chamfer, CornerShape::ChamferByLength),
            (Slot::ChamferLeg, CornerShape::ChamferByLeg),
            (Slot::Fillet, CornerShape::Fillet),
        ];
        let given = shapes
            .into_iter()
            .find_map(|(slot, shape)| Some((shape, words.get(slot)? * modes.units.in_mm())));
        let is_in_plane = target.xyz[first].or(target.xyz[second]).is_some()
            || words.get(Slot::LineAngle).is_some();
        let (shape, size) =
            given.or(is_in_plane.then_some((CornerShape::Fillet, self.modal.fillet)))?;
        let feed = words.get(Slot::CornerFeed).unwrap_or(self.modal.corner_feed);
        let feed =
            (feed > 0.0 && modes.feed_mode != FeedMode::InverseTime).then(|| self.per_minute(feed));
        (size > 0.0).then_some(Corner { shape, size, feed, shrinks: true })
    }

    /// A feed of the active type in mm/min.
    pub(in super::super) fn per_minute(&self, feed: f64) -> f64 {
        let modes = &self.core.modes;
        let turns = if modes.feed_mode == FeedMode::PerRevolution {
            self.core.state().spindle.rpm
        } else {
            1.0
        };
        feed * modes.feed_units.in_mm() * turns
    }

    /// Fills in what ANG gives. Returns false if the block has to wait for the next.
    pub(super) fn place_by_angle(&mut self, words: &Words, target: &mut Target) -> Outcome<bool> {
        let Some(angle) = words.get(Slot::LineAngle) else {
            self.abandon_open_line();
            return Ok(true);
        };
        let [first, second, _] = self.core.modes.plane.axes();
        let (direction, step) = (self.polar_step(angle, 1.0), self.resolve(target) - self.here());
        let (given, missing) = match (target.xyz[first], target.xyz[second]) {
            (Some(_), Some(_)) => return self.close_open_line(direction, target).map(|()| true),
            (Some(_), None) => (first, second),
            (None, Some(_)) => (second, first),
            (None, None) => {
                self.abandon_open_line();
                let shape = if self.core.modes.motion == Motion::Rapid {
                    Shape::Rapid
                } else {
                    Shape::Line
                };
                let piece = Piece { target: *target, shape, corner: self.corner(words, target) };
                self.course.open_line = Some(OpenLine {
                    direction,
                    piece,
                    modes: self.core.modes,
                    source: self.core.source.clone(),
                });
                return Ok(false);
            }
        };
        self.abandon_open_line();
        if direction[given].abs() < PARALLEL {
            return Err(Fault::refused("a line at this angle never reaches the coordinate"));
        }
        target.xyz[missing] =
            Some(Coordinate::By(step[given] * direction[missing] / direction[given]));
        Ok(true)
    }

    /// Runs the open line up to where it meets the one through `target` along `direction`.
    fn close_open_line(&mut self, direction: Vector, target: &mut Target) -> Outcome {
        let Some(OpenLine { direction: opening, mut piece, modes, source }) =
            self.course.open_line.take()
        else {
            return Ok(());
        };
        let (normal, from, to) = (modes.plane.arc_axis(false), self.here(), self.resolve(target));
        let sine = opening.cross(&direction).dot(&normal);
        if sine.abs() < PARALLEL {
            return Err(Fault::refused("the two lines given by ANG are parallel"));
        }
        let meeting = from + opening * ((to - from).cross(&direction).dot(&normal) / sine);
        for axis in modes.plane.axes().into_iter().take(2) {
            (piece.target.xyz[axis], target.xyz[axis]) =
                (Some(Coordinate::To(meeting[axis])), Some(Coordinate::To(to[axis])));
        }
        let now = (
            std::mem::replace(&mut self.core.modes, modes),
            std::mem::replace(&mut self.core.source, source),
        );
        self.follow(piece);
        (self.core.modes, self.core.source) = now;
        Ok(())
    }

    pub(super) fn abandon_open_line(&mut self) {
        if let Some(open) = self.course.open_line.take() {
            let fault = Fault::refused(
                "a line given by ANG alone must be followed by one with ANG and both coordinates",
            );
            self.core.report(fault.into_finding(open.source));
        }
    }

    /// A new OFFN is reached at the end of its block, so on an arc the cutter runs on a spiral:
    /// shops mill cones that way. Returns false if `piece` is no such arc.
    pub(super) fn widens_spiral(&mut self, piece: &Piece) -> bool {
        let Some(before) =
            self.core.compensation().filter(|before| Some(before.side) == self.modal.side)
        else {
            return false;
        };
        let change = self.modal.allowance - before.allowance;
        if change == 0.0 || !self.course.is_simple() {
            return false;
        }
        let Some(arc) = piece.shape.arc(self.here(), self.resolve(&piece.target)) else {
            return false;
        };
        let is_anticlockwise = arc.axis.dot(&self.core.modes.plane.arc_axis(false)) > 0.0;
        let outward = if (before.side == Side::Right) == is_anticlockwise { 1.0 } else { -1.0 };
        let offset = self.radius_in_use(before.radius) + before.allowance;
        let chords = arc.chord_count(CHORD_TOLERANCE).max(3);
        let share = |chord: usize| chord as f64 / chords as f64;

        // The centre's own path, but for the last two chords, which hand it back to the core.
        self.core.compensate(None);
        let ratio = 1.0 + outward * (offset + 0.5 * change) / arc.radius;

        let feed = self.core.feed_per_minute() * before.arc_feed.factor(ratio);
        let exact_stop = std::mem::replace(&mut self.core.modes.exact_stop, false);
        self.core.at_feed(feed, |core| {
            for share in (1..chords - 1).map(share) {
                let beside = arc.direction_at(share) * outward * (offset + change * share);
                core.line(&Target::point(arc.point_at(share) + beside));
            }
        });
        self.update_compensation();
        self.core.line(&Target::point(arc.point_at(share(chords - 1))));
        self.core.modes.exact_stop = exact_stop;
        let shape = Shape::About { center: arc.center, axis: arc.axis, turns: 0 };
        self.follow(Piece {
            target: Target::point(arc.point_at(1.0)),
            shape,
            corner: piece.corner,
        });
        true
    }
}
