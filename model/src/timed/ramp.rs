//! One jerk-limited change of speed, which starts and ends without acceleration.

use crate::float::least;

/// Stand-ins for "no limit" that keep the arithmetic finite: their ramps vanish in the rounding.
pub const UNLIMITED: Dynamics = Dynamics { acceleration: 1e18, jerk: 1e36 };

/// The limits along the path, in mm/s² and mm/s³.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dynamics {
    pub acceleration: f64,
    pub jerk: f64,
}

impl Dynamics {
    #[inline]
    pub fn weaker(self, other: Self) -> Self {
        Self {
            acceleration: least(self.acceleration, other.acceleration),
            jerk: least(self.jerk, other.jerk),
        }
    }

    /// The time that the acceleration takes to build up.
    #[inline]
    pub fn jerk_time(self) -> f64 {
        self.acceleration / self.jerk
    }

    /// The time to change speed by `gain`.
    #[inline]
    pub fn time(self, gain: f64) -> f64 {
        if gain * self.jerk >= self.acceleration * self.acceleration {
            gain / self.acceleration + self.jerk_time()
        } else {
            2.0 * (gain / self.jerk).sqrt()
        }
    }

    /// The length of the ramp between two speeds.
    #[inline]
    pub fn distance(self, low: f64, high: f64) -> f64 {
        0.5 * (low + high) * self.time(high - low)
    }

    /// Whether a ramp up from `low` to `high` fits in `length`. It does if `high` is no higher.
    #[inline]
    pub fn reaches(self, low: f64, high: f64, length: f64) -> bool {
        let (gain, sum) = (high - low, high + low);
        let Self { acceleration, jerk } = self;
        if gain * jerk >= acceleration * acceleration {
            sum * (gain * jerk + acceleration * acceleration) <= 2.0 * length * acceleration * jerk
        } else {
            sum * sum * gain <= length * length * jerk
        }
    }

    /// The speed at the end of a ramp that fills `length`.
    #[inline]
    pub fn reach(self, low: f64, length: f64) -> f64 {
        let knee = self.acceleration * self.jerk_time();
        if (2.0 * low + knee) * self.jerk_time() <= length {
            let linear = 2.0 * low + knee;
            let constant = 2.0 * (self.acceleration * length - low * knee);
            low + 2.0 * constant / (linear + (linear * linear + 4.0 * constant).sqrt())
        } else {
            low + self.jerk * solve_cubic(2.0 * low, self.jerk, length).powi(2)
        }
    }

    /// Whether a ramp from `low` that never levels off would be above `speed` after `length`.
    #[inline]
    pub fn overshoots(self, low: f64, speed: f64, length: f64) -> bool {
        let gain = speed - low;
        if 2.0 * gain * self.jerk <= self.acceleration * self.acceleration {
            let mean = low + gain * (1.0 / 3.0);
            return 2.0 * gain * mean * mean <= length * length * self.jerk;
        }
        let jerk_time = self.jerk_time();
        let built_up = 0.5 * self.acceleration * jerk_time;
        let rest = length - jerk_time * (low + built_up * (1.0 / 3.0));
        speed * speed - (low + built_up).powi(2) < 2.0 * self.acceleration * rest
    }
}

/// A ramp seen from its slow end; braking is the same ramp run backwards.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ramp {
    pub low: f64,
    pub high: f64,
    pub time: f64,
    /// The peak, which a short ramp keeps under the limit.
    acceleration: f64,
    jerk_time: f64,
}

impl Ramp {
    #[inline]
    pub fn new(low: f64, high: f64, dynamics: Dynamics) -> Self {
        if high <= low {
            return Self { low, high: low, ..Self::default() };
        }
        let time = dynamics.time(high - low);
        let jerk_time = least(dynamics.jerk_time(), 0.5 * time);
        Self { low, high, time, acceleration: dynamics.jerk * jerk_time, jerk_time }
    }

    #[inline]
    pub fn length(&self) -> f64 {
        0.5 * (self.low + self.high) * self.time
    }

    /// The distance and the speed after `time`.
    pub fn at(&self, time: f64) -> (f64, f64) {
        let Self { low, high, acceleration, jerk_time, .. } = *self;
        let left = self.time - time;
        if time <= 0.0 {
            (0.0, low)
        } else if left <= 0.0 {
            (self.length(), high)
        } else if time < jerk_time {
            let gain = 0.5 * acceleration * time * time / jerk_time;
            (time * (low + gain / 3.0), low + gain)
        } else if left < jerk_time {
            let lack = 0.5 * acceleration * left * left / jerk_time;
            (self.length() - left * (high - lack / 3.0), high - lack)
        } else {
            let steady = time - 0.5 * jerk_time;
            let extra = acceleration * (0.5 * steady * steady + jerk_time * jerk_time / 24.0);
            (low * time + extra, low + acceleration * steady)
        }
    }

    /// The time at which `distance` is covered.
    #[inline]
    pub fn time_at(&self, distance: f64) -> f64 {
        let Self { low, high, acceleration, jerk_time, .. } = *self;
        let left = self.length() - distance;
        let bend = acceleration * jerk_time * (1.0 / 6.0);
        if distance <= 0.0 {
            0.0
        } else if left <= 0.0 {
            self.time
        } else if distance < jerk_time * (low + bend) {
            solve_cubic(low, acceleration / (6.0 * jerk_time), distance)
        } else if left < jerk_time * (high - bend) {
            self.time - solve_cubic(high, -acceleration / (6.0 * jerk_time), left)
        } else {
            let steady = distance - jerk_time * (0.5 * low + 0.25 * bend);
            let speed = (low * low + 2.0 * acceleration * steady).sqrt();
            0.5 * jerk_time + 2.0 * steady / (low + speed)
        }
    }
}

/// The least positive t with `linear · t + cubic · t³ = value`, by Halley's method.
#[inline]
fn solve_cubic(linear: f64, cubic: f64, value: f64) -> f64 {
    if value <= 0.0 {
        return 0.0;
    } else if linear == 0.0 {
        return (value / cubic).cbrt();
    }
    let mostly_cubic = cubic * value * value > 4.0 * linear * linear * linear;
    let mut time = if mostly_cubic { (value / cubic).cbrt() } else { value / linear };
    for _ in 0..12 {
        let square = cubic * time * time;
        let (excess, slope) = ((linear + square) * time - value, linear + 3.0 * square);
        let step = excess * slope / (slope * slope - 3.0 * cubic * time * excess);
        time -= step;
        // Each step cubes the error.
        if step.abs() <= 1e-4 * time {
            break;
        }
    }
    time
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reach_and_time_invert_distance() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut scale = |decades: f64| 10_f64.powf(decades * random.f64());
        for case in 0..2000 {
            let dynamics = Dynamics { acceleration: 10.0 * scale(3.0), jerk: 100.0 * scale(5.0) };
            let low = if case % 4 == 0 { 0.0 } else { 0.01 * scale(4.0) };
            let high = low + 0.01 * scale(5.0);
            let length = dynamics.distance(low, high);
            assert!((dynamics.reach(low, length) / high - 1.0).abs() < 1e-9);
            assert!(dynamics.reaches(low, high, length * 1.000001));
            assert!(!dynamics.reaches(low, high, length * 0.999999));
            let ramp = Ramp::new(low, high, dynamics);
            let time = ramp.time * 0.01 * scale(2.0);
            let (distance, speed) = ramp.at(time);
            assert!((ramp.time_at(distance) / time - 1.0).abs() < 1e-8);
            assert!(dynamics.overshoots(low, speed, distance * 1.000001));
        }
    }
}
