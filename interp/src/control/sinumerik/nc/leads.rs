//! Moves onto and off a contour: G147 to G348, and those of CYCLE72.

use ncproof_model::path::Source;
use ncproof_model::{Point, Vector};

use super::super::Control;
use super::super::addresses::Slot;
use super::super::fault::{Fault, Outcome};
use super::{Piece, Shape, Words};
use crate::control::core::{Coordinate, Offsetting, Side, Target};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LeadShape {
    /// In line with the contour.
    Line,
    Quarter,
    Half,
    /// Square to the contour.
    Square,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Lead {
    pub(crate) shape: LeadShape,
    /// A line's length from the cutter's edge, or the radius of its centre's arc, in mm.
    pub(crate) size: f64,
    /// The side of the contour that the cutter is on.
    pub(crate) side: Side,
    pub(crate) offsetting: Option<Offsetting>,
    /// The height changes along it.
    pub(crate) in_space: bool,
    /// For the way across to its start, in mm/min; `None` is rapid.
    pub(crate) crossing_feed: Option<f64>,
}

/// A soft approach that waits for the direction of the contour.
#[derive(Debug)]
pub(crate) struct Approach {
    lead: Lead,
    to: Point,
    /// DISCL, as a height.
    clear: f64,
    feed: f64,
    plunge_feed: f64,
    source: Source,
}

/// A lead as the core is to be told it.
struct Layout {
    /// Its end away from the contour, as programmed.
    far: Point,
    /// Where the cutter's centre is then.
    center: Point,
    shape: Option<Shape>,
}

impl Control<'_, '_> {
    /// `heading` is the contour's direction at `at`.
    fn lay_out(&mut self, lead: &Lead, at: Point, heading: Vector, leaves: bool) -> Layout {
        let axis = self.core.modes.plane.arc_axis(lead.side == Side::Right);
        let aside = axis.cross(&heading).try_normalize(0.0).unwrap_or_default();
        let away = aside.cross(&axis) * if leaves { 1.0 } else { -1.0 };
        let offset = lead
            .offsetting
            .map_or(0.0, |offsetting| self.radius_in_use(offsetting.radius) + offsetting.allowance);
        let reach = lead.size + offset;
        let hub = at + aside * reach;
        let arc = Some(Shape::About { center: hub, axis, turns: 0 });
        let (far, center, shape) = match lead.shape {
            _ if lead.size <= 0.0 || aside == Vector::zeros() => (at, at + aside * offset, None),
            LeadShape::Line => {
                (at + away * reach, at + away * reach + aside * offset, Some(Shape::Line))
            }
            LeadShape::Quarter => (hub + away * reach, hub + away * lead.size, arc),
            LeadShape::Half => (hub + aside * reach, hub + aside * lead.size, arc),
            LeadShape::Square => (at, hub, None),
        };
        Layout { far, center, shape }
    }

    /// Crosses at the present height, rapids to `clear`, and feeds onto the contour at `to`.
    pub(in super::super) fn lead_in(
        &mut self,
        lead: &Lead,
        to: Point,
        heading: Vector,
        clear: f64,
        plunge_feed: f64,
    ) {
        let normal = self.core.modes.plane.axes()[2];
        let Layout { mut far, center, shape } = self.lay_out(lead, to, heading, false);
        self.core.compensate(None);
        let over = self.in_plane(center);
        match lead.crossing_feed {
            Some(feed) => self.core.at_feed(feed, |core| core.line(&over)),
            None => self.core.rapid(&over),
        }
        self.core.rapid(&Target::axis(normal, Coordinate::To(clear)));
        if lead.in_space && shape.is_some() {
            far[normal] = clear;
        } else {
            self.core.at_feed(plunge_feed, |core| {
                core.line(&Target::axis(normal, Coordinate::To(to[normal])))
            });
        }
        // The start-up block: but for a square lead, the centre is there already.
        self.core.compensate(lead.offsetting);
        self.core.line(&Target::point(far));
        if let Some(shape) = shape {
            self.send(&Piece { target: Target::point(to), shape, corner: None });
        }
    }

    /// Feeds off the contour, and ends compensation. A lead in space rises to `clear`.
    pub(in super::super) fn lead_out(&mut self, lead: &Lead, heading: Vector, clear: f64) {
        let normal = self.core.modes.plane.axes()[2];
        let Layout { mut far, center, shape } = self.lay_out(lead, self.core.here(), heading, true);
        if let Some(shape) = shape {
            far[normal] = if lead.in_space { clear } else { far[normal] };
            self.send(&Piece { target: Target::point(far), shape, corner: None });
        }
        self.core.compensate(None);
        self.core.line(&self.in_plane(center));
    }

    /// A block with G147 to G348.
    pub(super) fn run_lead(&mut self, words: &Words, quarters: u8, leaves: bool) -> Outcome {
        let offsetting = if leaves {
            self.core.compensation()
        } else {
            self.modal.side.map(|side| self.offsetting(side))
        };
        let [first, second, normal] = self.core.modes.plane.axes();
        let (target, unit) = (self.target(words, false)?, self.core.modes.units.in_mm());
        if self.course.recording.is_some()
            || !leaves && target.xyz[first].or(target.xyz[second]).is_none()
        {
            return Err(Fault::unsupported(
                "a soft approach with no end point, or in a cycle's contour, is not modelled",
            ));
        }
        self.finish_course();
        let lead = Lead {
            shape: [LeadShape::Line, LeadShape::Quarter, LeadShape::Half][usize::from(quarters)],
            size: words.get(Slot::ApproachSize).unwrap_or(0.0).abs() * unit,
            side: self
                .modal
                .lead_side
                .or(offsetting.map(|offsetting| offsetting.side))
                .unwrap_or(Side::Left),
            offsetting,
            in_space: self.modal.lead_in_space,
            crossing_feed: None,
        };
        let (from, to) = (self.here(), self.resolve(&target));
        let (low, high) =
            if leaves { (from[normal], to[normal]) } else { (to[normal], from[normal]) };
        let clear = match words.measure(Slot::ApproachClearance) {
            Some(given) if given.is_absolute(false) => given.value * unit,
            given => {
                low + (given.map_or(0.0, |given| given.value * unit).min((high - low).abs()))
                    .copysign(high - low)
            }
        };
        let feed = self.core.modes.feed;
        let plunge_feed = self.per_minute(words.get(Slot::ApproachFeed).unwrap_or(feed));
        if !leaves {
            self.course.approach = Some(Approach {
                lead,
                to,
                clear,
                feed,
                plunge_feed,
                source: self.core.source.clone(),
            });
            self.course.ahead = Some(to);
            return Ok(());
        }
        self.lead_out(&lead, self.course.heading, clear);
        self.modal.side = None;
        self.core
            .at_feed(plunge_feed, |core| core.line(&Target::axis(normal, Coordinate::To(clear))));
        self.core.rapid(&Target::axis(normal, Coordinate::To(to[normal])));
        let named = |axis: usize| target.xyz[axis].map(|_| Coordinate::To(to[axis]));
        self.core.rapid(&Target { xyz: [0, 1, 2].map(named), ..target });
        Ok(())
    }

    /// Runs a waiting approach, now that the contour is known to set out along `heading`.
    pub(super) fn finish_approach(&mut self, heading: Vector) {
        let Some(Approach { lead, to, clear, feed, plunge_feed, source }) =
            self.course.approach.take()
        else {
            return;
        };
        self.course.ahead = None;
        let now = (
            std::mem::replace(&mut self.core.modes.feed, feed),
            std::mem::replace(&mut self.core.source, source),
        );
        self.lead_in(&lead, to, heading, clear, plunge_feed);
        (self.core.modes.feed, self.core.source) = now;
    }
}
