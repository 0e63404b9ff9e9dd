//! Straight moves, dwells and events, and the feed that each move gets.

use std::sync::Arc;

use ncproof_model::Point;
use ncproof_model::path::{Action, Event, ExtraAxes, Known, Move, State};

use super::{Coordinate, Core, FeedMode, Target};
use crate::control::codes::NO_FEED;

/// No control takes a larger number, in mm or degrees.
const MAX_COORDINATE: f64 = 1e7;
const MAX_DWELL: f64 = 1e6;
/// In mm/s. Slower is no feed; faster is clamped by any machine.
const FEED_RANGE: std::ops::RangeInclusive<f64> = 1e-7..=1e7;
/// Times a move that has no feed, so that the run can go on: 1000 mm/min.
const STAND_IN_FEED: f64 = 1000.0 / 60.0;
/// Moves get a fresh copy of the state this often. Sharing one, the thread that makes them and the
/// thread that drops them would pass its reference count's cache line to and fro.
const MOVES_PER_STATE: u32 = 512;

impl Core<'_> {
    pub(crate) fn rapid(&mut self, target: &Target) {
        self.go(self.rapid_action(), target);
    }

    /// At the modal feed.
    pub(crate) fn line(&mut self, target: &Target) {
        self.go(Action::Line, target);
    }

    /// Runs `moves` at a feed in mm/min, then gives the modal feed back.
    pub(crate) fn at_feed(&mut self, feed: f64, moves: impl FnOnce(&mut Self)) {
        let before = self.modes;
        (self.modes.feed, self.modes.feed_mode) = (feed, FeedMode::PerMinute);
        self.modes.feed_units = ncproof_model::machine::Units::Mm;
        moves(self);
        (self.modes.feed, self.modes.feed_mode) = (before.feed, before.feed_mode);
        self.modes.feed_units = before.feed_units;
    }

    /// The modal feed in mm/min; 0 if there is none.
    pub(crate) fn feed_per_minute(&self) -> f64 {
        let feed = self.modes.feed * self.modes.feed_units.in_mm();
        if self.modes.feed_mode == FeedMode::PerRevolution {
            feed * self.state.spindle.rpm
        } else {
            feed
        }
    }

    pub(crate) fn dwell(&mut self, seconds: f64) {
        if (0.0..=MAX_DWELL).contains(&seconds) {
            self.stand(Action::Dwell { seconds });
        } else {
            self.alarm("the dwell time is out of range");
        }
    }

    pub(crate) fn event(&mut self, event: Event) {
        self.stand(Action::Event(event));
    }

    /// Seconds since the start at the programmed feeds, for the program's own timers.
    pub(crate) fn clock(&self) -> f64 {
        self.clock
    }

    pub(super) fn rapid_action(&self) -> Action {
        Action::Rapid { dog_leg: self.modes.dog_leg.unwrap_or(self.options.dog_leg_rapids) }
    }

    #[inline]
    pub(super) fn in_range(&mut self, value: f64) -> bool {
        let fits = value.abs() <= MAX_COORDINATE;
        if !fits {
            self.alarm("a coordinate is out of range");
        }
        fits
    }

    /// Moves to a target in program coordinates. An arc or spline is already in job coordinates.
    #[inline(always)]
    pub(super) fn go(&mut self, action: Action, target: &Target) {
        if !self.offsets.is_bound() {
            self.bind_job(!matches!(action, Action::Rapid { .. }));
        }
        let end = self.resolve(target);
        let mut known = self.place.here_known;
        for (known, word) in known.0.iter_mut().zip(&target.xyz) {
            *known |= matches!(word, Some(Coordinate::To(_)));
        }
        if self.travel(action, self.place.to_job(end), self.place.known_in_job(known), target) {
            (self.place.here, self.place.here_known) = (end, known);
        }
    }

    /// Moves to a point in job coordinates, unless it is out of range.
    #[inline(always)]
    pub(super) fn travel(
        &mut self,
        action: Action,
        to: Point,
        to_known: Known,
        target: &Target,
    ) -> bool {
        let extra = self.extra_travel(target);
        let furthest = extra.as_ref().map_or(0.0, |extra| extra.to.iter().map(|at| at.abs()).sum());
        if self.halted() || !self.in_range(to.coords.abs().sum() + furthest) {
            return false;
        }
        let mut step = self.new_move(action, to, to_known, extra);
        if self.place.homed != [true; 3] {
            self.leave_unknown_start(&mut step, target);
        }
        if step.is_feed() {
            self.give_feed(&mut step);
            if to_known.0[2] {
                self.check_length_offset();
            }
        }
        step.exact_stop = self.modes.exact_stop || self.stop_this_block;
        (self.place.tip, self.place.tip_known) = (to, to_known);
        if let Some(extra) = &step.extra {
            self.place.extra = extra.to;
        }
        let [first, second, _] = self.modes.plane.axes();
        self.emit(step, target.xyz[first].is_some() || target.xyz[second].is_some());
        true
    }

    fn stand(&mut self, action: Action) {
        if self.halted() {
            return;
        }
        if let Action::Dwell { seconds } = action {
            self.clock += seconds;
        }
        let extra = self.extra_travel(&Target::default());
        let step = self.new_move(action, self.place.tip, self.place.tip_known, extra);
        self.emit(step, false);
    }

    #[inline(always)]
    fn new_move(
        &mut self,
        action: Action,
        to: Point,
        to_known: Known,
        extra: Option<Box<ExtraAxes>>,
    ) -> Move {
        self.charge_move();
        self.moves_made = self.moves_made.wrapping_add(1);
        if self.moves_made.is_multiple_of(MOVES_PER_STATE) {
            self.state = Arc::new(State::clone(&self.state));
        }
        Move {
            action,
            from: self.place.tip,
            to,
            from_known: self.place.tip_known,
            to_known,
            extra,
            feed: 0.0,
            speed: 0.0,
            exact_stop: false,
            blocks: std::mem::take(&mut self.budget.blocks),
            statements: std::mem::take(&mut self.budget.statements),
            role: self.role,
            state: self.state.clone(),
            source: self.source.clone(),
        }
    }

    #[inline(always)]
    fn extra_travel(&self, target: &Target) -> Option<Box<ExtraAxes>> {
        let from = self.place.extra;
        if target.extra.iter().all(Option::is_none) && from == [0.0; 6] {
            return None;
        }
        let to = std::array::from_fn(|axis| {
            target.extra[axis].map_or(from[axis], |word| word.from(from[axis]))
        });
        (from != [0.0; 6] || to != [0.0; 6]).then(|| Box::new(ExtraAxes { from, to }))
    }

    /// An axis's first rapid has no length to go by; its first feed move is timed from zero.
    fn leave_unknown_start(&mut self, step: &mut Move, target: &Target) {
        for axis in 0..3 {
            let is_absolute =
                matches!(target.xyz[axis], Some(Coordinate::To(_))) || step.to_known.0[axis];
            if !self.place.homed[axis] && is_absolute {
                self.place.homed[axis] = true;
                self.assume("the tool starts clear of the work; `start` in the setup says where");
                if step.is_rapid() {
                    step.from[axis] = step.to[axis];
                } else {
                    self.assume("the first feed move is timed from zero, as the start is unknown; `start` in the setup gives it");
                }
            }
        }
    }

    #[inline(always)]
    fn give_feed(&mut self, step: &mut Move) {
        let feed = match (self.modes.feed_mode, &step.extra) {
            (FeedMode::InverseTime, _) => step.travel().max(1e-3) * self.modes.feed,
            // A degree counts as one unit of F, be that a millimetre or an inch.
            (_, Some(extra)) if extra.from[..3] != extra.to[..3] => {
                let unit = self.modes.feed_units.in_mm();
                let turned: f64 =
                    (0..3).map(|axis| (extra.to[axis] - extra.from[axis]).powi(2)).sum();
                let travel = step.travel();
                self.feed_per_minute() * travel
                    / (travel * travel + turned * (unit * unit - 1.0)).sqrt()
            }
            _ => self.feed_per_minute(),
        } / 60.0;
        step.feed =
            if feed >= *FEED_RANGE.start() { feed.min(*FEED_RANGE.end()) } else { self.no_feed() };
        step.speed = step.feed;
        if let Action::Arc(arc) = &step.action
            && self.options.helix_feed_on_circle
            && self.modes.feed_mode != FeedMode::InverseTime
        {
            step.speed *= (arc.length() / arc.plane_length()).min(1e3);
        }
        self.clock += step.travel() / step.feed;
    }

    #[cold]
    fn no_feed(&mut self) -> f64 {
        let message = match self.modes.feed_mode {
            FeedMode::PerRevolution if self.modes.feed > 0.0 => {
                "the feed is per revolution, but there is no spindle speed"
            }
            FeedMode::InverseTime => "under G93 each feed move needs its own F",
            _ => "this feed move has no feed rate",
        };
        let finding = self
            .finding(&NO_FEED, message)
            .help("give F in or before this block; it is timed at 1000 mm/min");
        let finding = if self.has_skipped_callee { super::alarms::doubt(finding) } else { finding };
        self.report_as_one(message, finding);
        STAND_IN_FEED
    }

    /// `in_plane`: the block names an axis of the plane, even if it goes nowhere.
    #[inline(always)]
    fn emit(&mut self, step: Move, in_plane: bool) {
        if self.rounding.is_idle() && self.compensation.is_idle() {
            self.output.send(step);
        } else {
            self.follow_contour(step, in_plane);
        }
    }
}
