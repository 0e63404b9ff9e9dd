//! Where a ray in any direction leaves a sweep.

use ncproof_model::{Point, Vector};

use super::Sweep;
use crate::search;
use crate::tool::Solid;

/// In mm.
const PRECISION: f64 = 1e-6;
/// In mm: the shortest stride through a sweep that is not convex. A ray that only grazes its
/// surface for less than this may miss that.
const STRIDE: f64 = 0.01;

impl Sweep {
    /// How far a ray from a point inside goes before it leaves; `limit` at most.
    /// `direction` is a unit vector.
    pub(crate) fn exit(&self, solid: &Solid, origin: Point, direction: Vector, limit: f64) -> f64 {
        let inside = |along: f64| self.contains(solid, origin + direction * along);
        let convex = self.is_convex(solid);
        let mut along = 0.0;
        while along < limit {
            let stride = if convex {
                along + solid.radius()
            } else {
                self.inside_length(solid, origin + direction * along, direction).max(STRIDE)
            };
            let next = (along + stride).min(limit);
            if !inside(next) {
                return search::edge([along, next], PRECISION, inside)[0];
            }
            along = next;
        }
        limit
    }

    /// How far a ray from a point inside surely stays inside.
    fn inside_length(&self, solid: &Solid, point: Point, direction: Vector) -> f64 {
        let (share, distance) = self.closest(solid, point);
        let offset = point - self.point_at(share);
        match solid.radius_at(offset.z) {
            // A level ray crosses the tool's circle at that height, however near its bottom is.
            Some(radius) if direction.z == 0.0 => {
                let ahead = -offset.dot(&direction);
                let half_chord_squared =
                    radius * radius - offset.xy().norm_squared() + ahead * ahead;
                ahead + half_chord_squared.max(0.0).sqrt()
            }
            _ => -distance,
        }
    }
}
