//! A block that moves: its target, its feed, and the kind of move that the modes make of it.

use ncproof_model::path::{Role, Rotation};

use super::super::Control;
use super::super::addresses::{Dimension, Slot};
use super::super::data::Axis;
use super::super::fault::{Fault, Outcome};
use super::super::g_codes::{GCode, SpecialMotion};
use super::super::milling::MAX_CYCLE_MOVES;
use super::words::Measure;
use super::{Piece, Shape, Words};
use crate::control::core::{Coordinate, FeedMode, Motion, Target};

const ARC_WORDS: [Slot; 4] = [Slot::I, Slot::J, Slot::K, Slot::Radius];

impl Control<'_, '_> {
    /// Returns whether the block programs a position.
    pub(super) fn run_motion(&mut self, words: &Words) -> Outcome<bool> {
        let is_arc = self.modal.special.is_none()
            && matches!(self.core.modes.motion, Motion::Clockwise | Motion::Anticlockwise);
        let moves = words.has_axis()
            || words.has_any(&[Slot::PolarAngle, Slot::PolarRadius, Slot::LineAngle])
            || is_arc && words.has_any(&ARC_WORDS);
        let lead = words.codes.iter().find(|code| matches!(code, GCode::Lead { .. }));
        if !moves && lead.is_none() {
            if self.course.is_simple() {
                self.update_compensation();
            }
            return Ok(false);
        }
        if self.course.recording.as_ref().is_some_and(|pieces| pieces.len() >= MAX_CYCLE_MOVES) {
            self.core.halt();
            return Err(Fault::limit(format!(
                "a contour has more than {MAX_CYCLE_MOVES} elements"
            )));
        }
        if let Some(per_tooth) = self.modal.tooth_feed {
            self.core.modes.feed = per_tooth * self.teeth();
        }
        let modal_feed = self.core.modes.feed;
        self.core.modes.feed = words.get(Slot::BlockFeed).unwrap_or(modal_feed);
        let outcome = match lead {
            Some(&GCode::Lead { quarters, leaves }) => self.run_lead(words, quarters, leaves),
            _ => self.run_move(words),
        };
        self.core.modes.feed = modal_feed;
        outcome.map(|()| true)
    }

    fn run_move(&mut self, words: &Words) -> Outcome {
        let is_rapid = self.modal.special.is_none() && self.core.modes.motion == Motion::Rapid;
        if words.codes.contains(&GCode::MachineCoordinates) || self.is_in_machine_zero(is_rapid) {
            if !is_rapid && words.has_any(&ARC_WORDS) {
                return Err(Fault::unsupported("an arc in machine coordinates is not modelled"));
            }
            let target = self.target(words, true)?;
            return self.outside_contour(|control| control.core.machine_move(&target, is_rapid));
        }
        let mut target = self.target(words, false)?;
        self.place_polar(words, &mut target);
        if !self.place_by_angle(words, &mut target)? {
            return Ok(());
        }
        match self.modal.special {
            Some(SpecialMotion::Spline(kind)) => return self.extend_spline(kind, words, &target),
            Some(SpecialMotion::Thread) => return self.tap_along(words, &target, None),
            Some(SpecialMotion::RigidTap { out }) => {
                return self.tap_along(words, &target, Some(out));
            }
            _ => {}
        }
        let shape = self.shape(words, &mut target)?;
        let piece = Piece { target, shape, corner: self.corner(words, &target) };
        let role = self.core.role;
        if words.codes.contains(&GCode::FloatingTap) {
            self.core.role = Role::Tapping { rigid: false };
        }
        match self.own_feed(words, &piece) {
            Some(0.0) => self.follow(Piece { shape: Shape::Rapid, ..piece }),
            Some(feed) => self.at_feed(feed, |control| control.follow(piece)),
            None if self.widens_spiral(&piece) => {}
            None => self.follow(piece),
        }
        self.core.role = role;
        self.wrap_rotary_axes(words);
        Ok(())
    }

    /// The block's axis words in mm, with the frame applied to the extra axes.
    pub(super) fn target(&mut self, words: &Words, in_machine: bool) -> Outcome<Target> {
        let mut target = Target::default();
        for (axis, measure) in
            words.axes.iter().enumerate().filter_map(|(axis, word)| Some((Axis(axis), (*word)?)))
        {
            let unit = if axis.is_rotary() { 1.0 } else { self.core.modes.units.in_mm() };
            let coordinate = Coordinate::new(
                measure.value * unit,
                measure.is_absolute(self.core.modes.absolute),
            );
            match axis.0.checked_sub(3) {
                None if in_machine => {
                    self.forget_owed_shift(&[axis.0]);
                    target.xyz[axis.0] = Some(coordinate);
                }
                None => target.xyz[axis.0] = Some(self.with_owed_shift(axis.0, coordinate)),
                Some(extra) => {
                    let shift = if in_machine { 0.0 } else { self.frames.programmed.extra[extra] };
                    target.extra[extra] =
                        Some(self.extra_coordinate(axis, coordinate, measure, shift)?);
                }
            }
        }
        Ok(target)
    }

    fn extra_coordinate(
        &mut self,
        axis: Axis,
        coordinate: Coordinate,
        measure: Measure,
        shift: f64,
    ) -> Outcome<Coordinate> {
        self.take_up_axis(axis);
        let Coordinate::To(position) = coordinate else { return Ok(coordinate) };
        let ahead = (position + shift - self.core.extra_axes()[axis.0 - 3]).rem_euclid(360.0);
        let ahead = if ahead > 360.0 - 1e-9 { 0.0 } else { ahead };
        Ok(Coordinate::By(match measure.dimension.filter(|_| axis.is_rotary()) {
            None | Some(Dimension::Absolute | Dimension::Incremental) => {
                return Ok(Coordinate::To(position + shift));
            }
            _ if !(0.0..=360.0).contains(&position) => {
                return Err(Fault::refused("DC, ACP and ACN take an angle from 0 to 360"));
            }
            Some(Dimension::Shortest) if ahead > 180.0 => ahead - 360.0,
            Some(Dimension::Negative) if ahead > 1e-9 => ahead - 360.0,
            _ => ahead,
        }))
    }

    /// An axis that takes DC, ACP and ACN counts its position within one turn.
    fn wrap_rotary_axes(&mut self, words: &Words) {
        for extra in 0..3 {
            let dimension = words.axes[extra + 3].and_then(|measure| measure.dimension);
            if matches!(
                dimension,
                Some(Dimension::Shortest | Dimension::Positive | Dimension::Negative)
            ) {
                self.core
                    .declare_extra_axis(extra, self.core.extra_axes()[extra].rem_euclid(360.0));
            }
        }
    }

    /// The speed along the whole move in mm/min, where that is not F; 0 is rapid. F applies to the
    /// axes of FGROUP, and the others keep pace. A positioning axis has a feed of its own.
    fn own_feed(&self, words: &Words, piece: &Piece) -> Option<f64> {
        if let Some((axis, _)) =
            words.positioned.filter(|(_, count)| *count == words.axes.iter().flatten().count())
        {
            let unit = if axis.is_rotary() { 1.0 } else { self.core.modes.feed_units.in_mm() };
            return Some(self.modal.axis_feeds[axis.0] * unit);
        }
        let is_plain = piece.target.extra == [None; 6] && self.modal.feed_axes[..3] == [true; 3];
        if is_plain
            || piece.shape == Shape::Rapid
            || self.core.modes.feed_mode == FeedMode::InverseTime
        {
            return None;
        }
        let (from, to, extra) = (self.here(), self.resolve(&piece.target), self.core.extra_axes());
        let mut steps: [f64; Axis::COUNT] = std::array::from_fn(|axis| match axis.checked_sub(3) {
            None => to[axis] - from[axis],
            Some(axis) => {
                piece.target.extra[axis].map_or(0.0, |word| word.from(extra[axis]) - extra[axis])
            }
        });
        if let Some(arc) = piece.shape.arc(from, to) {
            let [first, second, _] = self.core.modes.plane.axes();
            (steps[first], steps[second]) = (arc.plane_length(), 0.0);
        }
        let length = |weight: &dyn Fn(usize) -> f64| {
            (0..Axis::COUNT).map(|axis| (steps[axis] * weight(axis)).powi(2)).sum::<f64>().sqrt()
        };
        let governed = length(&|axis| {
            if self.modal.feed_axes[axis] { self.modal.feed_weights[axis] } else { 0.0 }
        });
        let feed = self.core.feed_per_minute() * length(&|_| 1.0) / governed;
        (governed > 1e-9 && feed > 0.0).then_some(feed)
    }

    /// Runs `moves` at a feed in mm/min.
    pub(super) fn at_feed(&mut self, feed: f64, moves: impl FnOnce(&mut Self)) {
        self.finish_spline(None);
        let before = self.core.modes;
        (self.core.modes.feed, self.core.modes.feed_mode) = (feed, FeedMode::PerMinute);
        self.core.modes.feed_units = ncproof_model::machine::Units::Mm;
        moves(self);
        self.core.modes = before;
    }

    /// G33, or G331 and G332 if `out` is given. The lead is I, J or K, and is modal.
    fn tap_along(&mut self, words: &Words, target: &Target, out: Option<bool>) -> Outcome {
        let lead = [Slot::K, Slot::J, Slot::I].into_iter().find_map(|slot| words.get(slot));
        self.tools.lead = lead.map_or(self.tools.lead, |lead| lead * self.core.modes.units.in_mm());
        if self.tools.lead == 0.0 {
            return Err(Fault::refused("a thread needs its lead in I, J or K"));
        }
        self.outside_contour(|control| {
            let core = &mut *control.core;
            let role = std::mem::replace(&mut core.role, Role::Tapping { rigid: out.is_some() });
            if let Some(out) = out {
                let rotation = if (control.tools.lead > 0.0) != out {
                    Rotation::Clockwise
                } else {
                    Rotation::Anticlockwise
                };
                core.set_spindle(None, Some(rotation), false);
            }
            core.stop_this_block = true;
            core.at_feed(control.tools.lead.abs() * core.state().spindle.rpm, |core| {
                core.line(target)
            });
            if out == Some(true) {
                core.set_spindle(None, Some(Rotation::Stopped), false);
            }
            core.role = role;
        })
    }

    /// G74 and G75: sends the named axes to a point of the machine.
    pub(in super::super) fn go_home(&mut self, axes: [bool; Axis::COUNT], point: usize) {
        let [x, y, z, extra @ ..] = axes.map(|named| named.then_some(Coordinate::To(0.0)));
        let target = Target { xyz: [x, y, z], extra };
        if !target.is_empty() && self.course.recording.is_none() {
            self.finish_course();
            self.update_compensation();
            self.core.go_home(&target, point);
        }
    }

    /// Runs moves that can't be part of a cycle's contour.
    pub(super) fn outside_contour(&mut self, moves: impl FnOnce(&mut Self)) -> Outcome {
        if self.course.recording.is_some() {
            return Err(Fault::unsupported("a cycle's contour may hold only lines and arcs"));
        }
        self.finish_course();
        self.update_compensation();
        moves(self);
        Ok(())
    }
}
