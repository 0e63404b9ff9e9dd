//! Slots and bores alike: a row of stations, with a width across each.

use std::f64::consts::PI;

use nalgebra::Vector2;
use ncproof_model::{Point, Vector};

use crate::setup::{BoreSpec, SlotSpec};

pub(super) struct Feature {
    /// `slot 1`, `bore 2`.
    pub(super) name: String,
    /// The ends of the centre line; the same point for a bore.
    from: Point,
    to: Point,
    pub(super) size: f64,
    pub(super) tolerance: f64,
    pub(super) floor: Option<f64>,
}

impl Feature {
    pub(super) fn slot((index, spec): (usize, &SlotSpec)) -> Self {
        let [from, to] = [spec.from, spec.to].map(|[x, y]| Point::new(x, y, spec.z));
        let name = format!("slot {}", index + 1);
        Self { name, from, to, size: spec.width, tolerance: spec.tolerance(), floor: spec.floor }
    }

    pub(super) fn bore((index, spec): (usize, &BoreSpec)) -> Self {
        let center = Point::new(spec.center[0], spec.center[1], spec.z);
        let (name, size) = (format!("bore {}", index + 1), spec.diameter);
        Self {
            name,
            from: center,
            to: center,
            size,
            tolerance: spec.tolerance(),
            floor: spec.floor,
        }
    }

    pub(super) fn is_bore(&self) -> bool {
        self.from == self.to
    }

    /// How long a wall is, from the first station to the last.
    pub(super) fn length(&self) -> f64 {
        if self.is_bore() { PI * self.size / 2.0 } else { (self.to - self.from).norm() }
    }

    /// The middle of the station at `share` (0 to 1), and the way to one of its walls.
    pub(super) fn station(&self, share: f64) -> (Point, Vector) {
        if self.is_bore() {
            let (sin, cos) = (PI * share).sin_cos();
            return (self.from, Vector::new(cos, sin, 0.0));
        }
        let along = (self.to - self.from).normalize();
        (self.from + (self.to - self.from) * share, Vector::new(-along.y, along.x, 0.0))
    }

    pub(super) fn ends(&self) -> [Point; 2] {
        [self.from, self.to]
    }

    /// The nearest point of its plan, without a border of this width.
    pub(super) fn nearest(&self, point: Vector2<f64>, border: f64) -> Vector2<f64> {
        let (start, half) = (self.from.coords.xy(), (self.size / 2.0 - border).max(0.0));
        if self.is_bore() {
            return start + (point - start).cap_magnitude(half);
        }
        let along = (self.to - self.from).xy().normalize();
        let (left, border) = (Vector2::new(-along.y, along.x), border.min(self.length() / 2.0));
        start
            + along * along.dot(&(point - start)).clamp(border, self.length() - border)
            + left * left.dot(&(point - start)).clamp(-half, half)
    }
}
