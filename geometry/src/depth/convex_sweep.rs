//! A convex solid moved along a straight line.

use ncproof_model::{Point, Vector};

use super::convex_solid::{ConvexSolid, Shrink, ShrinkMode};
use super::gjk::Convex;
use crate::sweep::{Sweep, SweepShape};

/// How far a path strays from a chord, in mm: level, and up or down.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ChordError {
    pub level: f64,
    pub upright: f64,
}

impl ChordError {
    pub(crate) fn size(self) -> f64 {
        (self.level * self.level + self.upright * self.upright).sqrt()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct ConvexSweep<'a> {
    pub(super) convex: &'a ConvexSolid,
    pub(super) from: Point,
    pub(super) travel: Vector,
    /// Only its [`Convex`] side heeds these two.
    pub(super) shrink: Shrink,
    pub(super) chord_error: ChordError,
}

impl<'a> ConvexSweep<'a> {
    pub(crate) fn new(convex: &'a ConvexSolid, from: Point, to: Point) -> Self {
        Self {
            convex,
            from,
            travel: to - from,
            shrink: Shrink::default(),
            chord_error: ChordError::default(),
        }
    }

    /// Grown so that it holds the sweep along any path that strays no more.
    pub(crate) fn with_chord_error(self, chord_error: ChordError) -> Self {
        Self { chord_error, ..self }
    }

    /// Every point of the body is within `by` of the result.
    pub(super) fn shrunk(self, by: f64, mode: ShrinkMode) -> Self {
        Self { shrink: Shrink { by: by.min(0.9 * self.convex.radius), mode }, ..self }
    }

    /// The body's nearest point: `point` itself, if that is inside.
    pub(crate) fn nearest(&self, point: Point) -> Point {
        let gap_at = |share: f64| {
            let offset = point - self.from - self.travel * share;
            offset - self.convex.nearest(offset)
        };
        // The gap's part along the travel falls as the tool goes on, and is zero at the nearest.
        let (first, last) = (gap_at(0.0), gap_at(1.0));
        let mut ends = [(0.0, first.dot(&self.travel)), (1.0, last.dot(&self.travel))];
        if ends[0].1 <= 0.0 || ends[1].1 >= 0.0 {
            return point - if ends[0].1 <= 0.0 { first } else { last };
        }
        let (mut gap, mut last_moved) = (first, 2);
        for _ in 0..60 {
            let [(low, ahead), (high, behind)] = ends;
            let share = low + (high - low) * ahead / (ahead - behind);
            gap = gap_at(share);
            let along = gap.dot(&self.travel);
            if along * along <= (1e-12 * gap.norm_squared() + 1e-20) * self.travel.norm_squared() {
                break;
            }
            let moved = usize::from(along < 0.0);
            if moved == last_moved {
                ends[1 - moved].1 *= 0.5;
            }
            (ends[moved], last_moved) = ((share, along), moved);
        }
        point - gap
    }

    /// A point well inside that is roughly the nearest such to `point`.
    #[inline]
    pub(super) fn core_near(&self, point: &Point) -> Point {
        let offset = point - self.from - Vector::z() * (self.convex.bottom + self.convex.inset);
        // Above the tip's curve only the level distance counts, but on a plunge there is none.
        let level = self.travel.xy().norm_squared();
        let share = if offset.z > 0.0 && level > self.travel.z * self.travel.z {
            offset.xy().dot(&self.travel.xy()) / level
        } else {
            offset.dot(&self.travel) / (self.travel.norm_squared() + 1e-30)
        };
        self.convex.core_near(self.from + self.travel * share.clamp(0.0, 1.0), point)
    }
}

impl Convex for ConvexSweep<'_> {
    #[inline]
    fn support(&self, direction: &Vector) -> Point {
        let mut point = self.from + self.convex.support(direction, self.shrink);
        if self.travel.dot(direction) > 0.0 {
            point += self.travel;
        }
        let level = direction.x * direction.x + direction.y * direction.y;
        if self.chord_error.level > 0.0 && level > 0.0 {
            let spread = self.chord_error.level / level.sqrt();
            point += Vector::new(direction.x * spread, direction.y * spread, 0.0);
        }
        point.z += self.chord_error.upright.copysign(direction.z);
        point
    }

    #[inline]
    fn reach(&self, direction: &Vector) -> f64 {
        let (squared, up) = (direction.x * direction.x + direction.y * direction.y, direction.z);
        let (level, length) = (squared.sqrt(), (squared + up * up).sqrt());
        let moved = self.from.coords.dot(direction) + self.travel.dot(direction).max(0.0);
        let strayed = self.chord_error.level * level + self.chord_error.upright * up.abs();
        moved + strayed + self.convex.reach(level, up, length, self.shrink)
    }
}

/// The point of a convex solid's sweep that is nearest to `point`: itself, if inside.
pub(crate) fn nearest_on(convex: &ConvexSolid, sweep: &Sweep, point: Point) -> Point {
    if sweep.shape == SweepShape::Line && sweep.from.z != sweep.to.z {
        return ConvexSweep::new(convex, sweep.from, sweep.to).nearest(point);
    }
    let tip = sweep.point_at(sweep.nearest_share(point.x, point.y));
    tip + convex.nearest(point - tip)
}
