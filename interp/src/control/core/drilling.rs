//! The steps of drilling, boring and tapping one hole. The tool is already over it.

use ncproof_model::Vector;
use ncproof_model::path::{Event, Role, Rotation};

use super::{Coordinate, Core, Target};

const MAX_PECKS: usize = 100_000;

/// Heights are program coordinates along `axis`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hole {
    pub(crate) axis: usize,
    /// Where the feed starts.
    pub(crate) approach: f64,
    pub(crate) bottom: f64,
    /// Where the tool ends.
    pub(crate) retract: f64,
    pub(crate) pecks: Option<Pecks>,
    /// Seconds at the bottom.
    pub(crate) dwell: f64,
    pub(crate) exit: Exit,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pecks {
    /// The heights at which the feed is broken off, short of the bottom.
    pub(crate) stops: Vec<f64>,
    pub(crate) relief: Relief,
    /// Seconds at each of those heights.
    pub(crate) dwell: f64,
    /// A factor on the feed of the first peck.
    pub(crate) first_feed: f64,
}

/// What happens between pecks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Relief {
    /// Back off this far, to break the chip.
    Break(f64),
    /// Out to the approach, wait `dwell` seconds, and back to `clearance` short of the last depth.
    Clear { clearance: f64, dwell: f64 },
}

/// How the tool leaves the bottom.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Exit {
    Rapid,
    /// Feeds to the approach, at this feed in mm/min or else the modal one.
    Feed(Option<f64>),
    /// Stops the spindle, rapids out and starts it again.
    Stopped,
    /// Orients the spindle and moves clear of the wall by this much first.
    Shifted(Vector),
    /// Stops the spindle and waits for the operator.
    ByHand,
    /// Goes in shifted to an approach below the part, bores upward, and comes out shifted.
    BackBore(Vector),
    Tap(Tap),
}

/// The spindle speed and the feed going in are the modal ones.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tap {
    pub(crate) rigid: bool,
    pub(crate) left_hand: bool,
    /// A factor on speed and feed coming out.
    pub(crate) out_factor: f64,
}

impl Pecks {
    /// Pecks from `top` whose depths `depths` gives, as far as `bottom`. Depths must be positive.
    pub(crate) fn down_to(
        top: f64,
        bottom: f64,
        depths: impl IntoIterator<Item = f64>,
        relief: Relief,
    ) -> Self {
        let total = (bottom - top).abs();
        let reached = depths.into_iter().scan(0.0, |reached, depth| {
            *reached += depth;
            Some(*reached)
        });
        let stops = reached.take_while(|&depth| depth < total - 1e-6).take(MAX_PECKS + 1);
        let stops = stops.map(|depth| top + depth.copysign(bottom - top)).collect();
        Self { stops, relief, dwell: 0.0, first_feed: 1.0 }
    }
}

impl Core<'_> {
    /// Runs one hole at the modal feed. Cutter compensation pauses for it.
    pub(crate) fn drill(&mut self, hole: &Hole) {
        let pecks = hole.pecks.as_ref().map_or(0, |pecks| pecks.stops.len());
        if pecks > MAX_PECKS {
            self.charge(pecks as u64);
            return self.past_limit(format!("this hole has more than {MAX_PECKS} pecks"));
        }
        let paused = self.pause_compensation();
        let before = (self.role, self.stop_this_block);
        (self.role, self.stop_this_block) = (Role::Drilling, true);
        match hole.exit {
            Exit::BackBore(shift) => self.back_bore(hole, shift),
            Exit::Tap(tap) => self.tap(hole, tap),
            _ => {
                self.rapid_along(hole, hole.approach);
                self.feed_down(hole);
                self.leave_bottom(hole);
            }
        }
        (self.role, self.stop_this_block) = before;
        self.compensate(paused);
    }

    fn rapid_along(&mut self, hole: &Hole, height: f64) {
        if self.here()[hole.axis] != height || !self.here_known().0[hole.axis] {
            self.rapid(&Target::axis(hole.axis, Coordinate::To(height)));
        }
    }

    fn feed_along(&mut self, hole: &Hole, height: f64, factor: f64) {
        let target = Target::axis(hole.axis, Coordinate::To(height));
        self.at_feed(self.feed_per_minute() * factor, |core| core.line(&target));
    }

    fn wait(&mut self, seconds: f64) {
        if seconds != 0.0 {
            self.dwell(seconds);
        }
    }

    fn feed_down(&mut self, hole: &Hole) {
        let mut factor = hole.pecks.as_ref().map_or(1.0, |pecks| pecks.first_feed);
        for (pecks, &stop) in
            hole.pecks.iter().flat_map(|pecks| pecks.stops.iter().map(move |stop| (pecks, stop)))
        {
            self.feed_along(hole, stop, std::mem::replace(&mut factor, 1.0));
            self.wait(pecks.dwell);
            match pecks.relief {
                Relief::Break(distance) => self.rapid_along(hole, hole.above(stop, distance)),
                Relief::Clear { clearance, dwell } => {
                    self.rapid_along(hole, hole.approach);
                    self.wait(dwell);
                    self.rapid_along(hole, hole.above(stop, clearance));
                }
            }
        }
        self.feed_along(hole, hole.bottom, factor);
        self.wait(hole.dwell);
    }

    fn leave_bottom(&mut self, hole: &Hole) {
        let rotation = self.state.spindle.rotation;
        match hole.exit {
            Exit::Feed(feed) => {
                self.at_feed(feed.unwrap_or(self.feed_per_minute()), |core| {
                    core.feed_along(hole, hole.approach, 1.0)
                });
            }
            Exit::Stopped => self.turn(Rotation::Stopped),
            Exit::ByHand => {
                self.turn(Rotation::Stopped);
                self.event(Event::OperatorStop { optional: false });
            }
            Exit::Shifted(shift) => {
                self.orient_spindle();
                self.shift(shift);
                self.rapid_along(hole, hole.retract);
                self.shift(Vector::ith(hole.axis, shift[hole.axis]) - shift);
            }
            Exit::Rapid | Exit::BackBore(_) | Exit::Tap(_) => {}
        }
        self.rapid_along(hole, hole.retract);
        self.turn(rotation);
    }

    fn back_bore(&mut self, hole: &Hole, shift: Vector) {
        let rotation = self.state.spindle.rotation;
        let pass_through = |core: &mut Self, height: f64| {
            core.orient_spindle();
            core.shift(shift);
            core.rapid_along(hole, height);
            core.shift(-shift);
            core.turn(rotation);
        };
        pass_through(self, hole.approach);
        self.feed_down(hole);
        pass_through(self, hole.retract);
    }

    fn tap(&mut self, hole: &Hole, tap: Tap) {
        let before = self.state.spindle;
        let (inward, outward) = match tap.left_hand {
            false => (Rotation::Clockwise, Rotation::Anticlockwise),
            true => (Rotation::Anticlockwise, Rotation::Clockwise),
        };
        self.rapid_along(hole, hole.approach);
        self.role = Role::Tapping { rigid: tap.rigid };
        let feed = self.feed_per_minute();
        let stroke = |core: &mut Self, height: f64, rotation: Rotation, factor: f64| {
            let limit =
                core.machine.max_rpm().map_or(f64::INFINITY, |limit| (limit / before.rpm).max(1.0));
            core.set_spindle(Some(before.rpm * factor.min(limit)), Some(rotation), false);
            core.at_feed(feed, |core| core.feed_along(hole, height, factor.min(limit)));
        };
        for (pecks, &stop) in
            hole.pecks.iter().flat_map(|pecks| pecks.stops.iter().map(move |stop| (pecks, stop)))
        {
            stroke(self, stop, inward, 1.0);
            self.wait(pecks.dwell);
            let back = match pecks.relief {
                Relief::Break(distance) => hole.above(stop, distance),
                Relief::Clear { .. } => hole.approach,
            };
            stroke(self, back, outward, tap.out_factor);
        }
        stroke(self, hole.bottom, inward, 1.0);
        self.wait(hole.dwell);
        stroke(self, hole.approach, outward, tap.out_factor);
        self.set_spindle(Some(before.rpm), Some(before.rotation), false);
        self.role = Role::Drilling;
        self.rapid_along(hole, hole.retract);
    }

    fn turn(&mut self, rotation: Rotation) {
        self.set_spindle(None, Some(rotation), false);
    }

    fn shift(&mut self, by: Vector) {
        if by != Vector::zeros() {
            self.rapid(&Target {
                xyz: [0, 1, 2].map(|axis| Some(Coordinate::By(by[axis]))),
                ..Target::default()
            });
        }
    }
}

impl Hole {
    /// `distance` back from `height`, but not out past the approach.
    fn above(&self, height: f64, distance: f64) -> f64 {
        let room = self.approach - height;
        height + distance.abs().min(room.abs()).copysign(room)
    }
}
