//! The speed between two points of no acceleration: up a ramp, along at the top, down a ramp.

use super::ramp::{Dynamics, Ramp};
use crate::float::{least, most};

#[derive(Clone, Copy, Debug, Default)]
pub struct SpeedProfile {
    up: Ramp,
    down: Ramp,
    pub length: f64,
    pub time: f64,
}

/// One end of a profile: its speed, and the limits on the ramp there.
#[derive(Clone, Copy)]
pub struct ProfileEnd {
    pub speed: f64,
    pub dynamics: Dynamics,
}

impl SpeedProfile {
    /// The quickest profile under `max_speed`. The change from one end to the other must fit.
    #[inline(always)]
    pub fn new(entry: ProfileEnd, exit: ProfileEnd, max_speed: f64, length: f64) -> Self {
        let floor = most(entry.speed, exit.speed);
        let ramps = |top| [entry, exit].map(|end| Ramp::new(end.speed, top, end.dynamics));
        let mut top = most(max_speed, floor);
        let [mut up, mut down] = ramps(top);
        if top > floor && up.length() + down.length() - length > 0.0 {
            top = peak_speed(entry, exit, max_speed, length);
            [up, down] = ramps(top);
        }
        let level = length - up.length() - down.length();
        let level_time = if level > 0.0 && top > 0.0 { level / top } else { 0.0 };
        Self { up, down, length, time: up.time + level_time + down.time }
    }

    #[inline]
    pub fn from_rest_to_rest(dynamics: Dynamics, max_speed: f64, length: f64) -> Self {
        let rest = ProfileEnd { speed: 0.0, dynamics };
        Self::new(rest, rest, max_speed, length)
    }

    pub fn top(&self) -> f64 {
        self.up.high
    }

    /// How much of the time lost on the ramps is lost on the way up, from 0 to 1.
    #[inline]
    pub fn share_lost_accelerating(&self) -> f64 {
        let [up, down] = [&self.up, &self.down].map(|ramp| (ramp.high - ramp.low) * ramp.time);
        if up > 0.0 { up / (up + down) } else { 0.0 }
    }

    /// The distance and the speed after `time`.
    #[inline]
    pub fn at(&self, time: f64) -> (f64, f64) {
        if time < self.up.time {
            self.up.at(time)
        } else if self.time - time <= self.down.time {
            let (left, speed) = self.down.at(self.time - time);
            (self.length - left, speed)
        } else {
            (self.up.length() + (time - self.up.time) * self.top(), self.top())
        }
    }

    /// The time at which `distance` is covered.
    #[inline]
    pub fn time_at(&self, distance: f64) -> f64 {
        let (beyond, left) = (distance - self.up.length(), self.length - distance);
        if left <= self.down.length() {
            self.time - self.down.time_at(left)
        } else if beyond <= 0.0 {
            self.up.time_at(distance)
        } else {
            self.up.time + beyond / self.top()
        }
    }

    /// The highest speed between two times.
    pub fn peak(&self, from: f64, to: f64) -> f64 {
        self.at(most(from, least(self.up.time, to))).1
    }
}

/// The highest speed whose two ramps fit, or a hair under it, where those to `max_speed` do not.
#[inline(never)]
fn peak_speed(entry: ProfileEnd, exit: ProfileEnd, max_speed: f64, length: f64) -> f64 {
    let excess = |top: f64| {
        entry.dynamics.distance(entry.speed, top) + exit.dynamics.distance(exit.speed, top) - length
    };

    if entry.speed == exit.speed && entry.dynamics == exit.dynamics {
        return entry.dynamics.reach(entry.speed, 0.5 * length);
    }
    let higher = if entry.speed > exit.speed { entry } else { exit };
    let floor = higher.speed;
    let spare = -excess(floor);
    if spare <= 1e-9 * length {
        return floor;
    }
    // A ramp's length goes nearly with the root of its gain, so false position on that root
    // converges in a few steps. The Illinois halving keeps both ends of the bracket moving.
    let beyond = least(max_speed, higher.dynamics.reach(floor, spare));
    let (mut low, mut high) = ((0.0, -spare), ((beyond - floor).sqrt(), excess(beyond)));
    let mut kept_high = false;
    for _ in 0..40 {
        if high.1 <= 0.0 {
            return floor + high.0 * high.0;
        }
        let root = (low.0 * high.1 - high.0 * low.1) / (high.1 - low.1);
        let top = floor + root * root;
        let found = excess(top);
        // The time changes only with the square of what is left here.
        if found.abs() <= SLACK * length && found <= 1e-12 * length {
            return top;
        }
        if found < 0.0 {
            high.1 *= if kept_high { 0.5 } else { 1.0 };
            low = (root, found);
        } else {
            low.1 *= if kept_high { 1.0 } else { 0.5 };
            high = (root, found);
        }
        kept_high = found < 0.0;
    }
    floor + low.0 * low.0
}

/// The share of a profile's length that may be left level at its peak.
const SLACK: f64 = 1e-4;
