//! The closed shapes of pockets and slots.

use std::f64::consts::TAU;

use super::cutting_data::{Allowances, NOISE};
use super::path::{CyclePath, PlanError, PlanResult};

/// An unknown cutter is taken to be no larger, in mm.
const LARGEST_ASSUMED_RADIUS: f64 = 10.0;

/// A shape about its own origin, long along X. Each passes through `(0, -half_width)`, parallel to
/// X, and holds the disc of that radius about the origin.
#[derive(Clone, Copy, Debug)]
pub(crate) enum PocketShape {
    Rectangle {
        half_length: f64,
        half_width: f64,
        corner: f64,
    },
    /// A slot with round ends. Its centre line leaves the origin along X and turns left.
    Curved {
        radius: f64,
        sweep: f64,
        half_width: f64,
    },
}

impl PocketShape {
    pub(crate) fn circle(radius: f64) -> Self {
        Self::Rectangle { half_length: radius, half_width: radius, corner: radius }
    }

    /// `length` is no less than `width`.
    pub(crate) fn rectangle(length: f64, width: f64, corner: f64) -> Self {
        let (half_length, half_width) = (length / 2.0, width / 2.0);
        Self::Rectangle { half_length, half_width, corner: corner.min(half_width) }
    }

    pub(crate) fn half_width(&self) -> f64 {
        match *self {
            Self::Rectangle { half_width, .. } | Self::Curved { half_width, .. } => half_width,
        }
    }

    /// A cutter that gets into the corners, and has room to move.
    pub(crate) fn fitting_radius(&self, allowances: Allowances) -> f64 {
        let largest =
            ((self.half_width() - allowances.wall) / 2.0).clamp(1e-3, LARGEST_ASSUMED_RADIUS);
        match *self {
            Self::Rectangle { corner, .. } if corner >= 1.0 => largest.min(corner),
            _ => largest,
        }
    }

    /// How far a straight line may run from the origin along X, either way.
    pub(super) fn reach(&self) -> f64 {
        match *self {
            Self::Rectangle { half_length, .. } => half_length,
            Self::Curved { half_width, .. } => half_width,
        }
    }

    /// The shape that lies `distance` inside this one.
    pub(super) fn inset(&self, distance: f64) -> Result<Self, PlanError> {
        if distance > self.half_width() + NOISE {
            return Err(PlanError::CutterTooLarge);
        }
        let less = |size: f64| (size - distance).max(0.0);
        Ok(match *self {
            Self::Rectangle { half_length, half_width, corner } => Self::Rectangle {
                half_length: less(half_length),
                half_width: less(half_width),
                corner: less(corner),
            },
            Self::Curved { radius, sweep, half_width } => {
                Self::Curved { radius, sweep, half_width: less(half_width) }
            }
        })
    }

    /// Feeds to `(0, -half_width)` and once round.
    pub(super) fn trace(&self, path: &mut CyclePath, clockwise: bool, feed: f64) -> PlanResult {
        let start = [0.0, -self.half_width()];
        path.line(start[0], start[1], feed)?;
        match *self {
            Self::Rectangle { half_length, corner, .. } if half_length - corner < NOISE => {
                path.arc(start, [0.0, 0.0], clockwise, feed)
            }
            Self::Rectangle { half_length, half_width, corner } => {
                trace_rectangle(path, [half_length, half_width], corner, clockwise, feed)
            }
            Self::Curved { radius, sweep, half_width } => {
                trace_curved(path, radius, sweep.min(TAU), half_width, clockwise, feed)
            }
        }
    }
}

fn trace_rectangle(
    path: &mut CyclePath,
    [length, width]: [f64; 2],
    corner: f64,
    clockwise: bool,
    feed: f64,
) -> PlanResult {
    let way = if clockwise { -1.0 } else { 1.0 };
    for (index, [east, north]) in
        [[way, -1.0], [way, 1.0], [-way, 1.0], [-way, -1.0]].into_iter().enumerate()
    {
        let center = [east * (length - corner), north * (width - corner)];
        let (on_long_side, on_short_side) =
            ([center[0], north * width], [east * length, center[1]]);
        let (from, to) = if index % 2 == 0 {
            (on_long_side, on_short_side)
        } else {
            (on_short_side, on_long_side)
        };
        path.line(from[0], from[1], feed)?;
        path.arc(to, center, clockwise, feed)?;
    }
    path.line(0.0, -width, feed)
}

fn trace_curved(
    path: &mut CyclePath,
    radius: f64,
    sweep: f64,
    half_width: f64,
    clockwise: bool,
    feed: f64,
) -> PlanResult {
    let arc_center = [0.0, radius];
    let at = |angle: f64, outward: f64| {
        [(radius + outward) * angle.sin(), radius - (radius + outward) * angle.cos()]
    };
    // Anticlockwise: the outer wall, the far end, the inner wall, the near end.
    let corners =
        [at(0.0, half_width), at(sweep, half_width), at(sweep, -half_width), at(0.0, -half_width)];
    let centers = [arc_center, at(sweep, 0.0), arc_center, [0.0, 0.0]];
    for side in 0..4 {
        let side = if clockwise { 3 - side } else { side };
        let to = corners[if clockwise { side } else { (side + 1) % 4 }];
        path.arc(to, centers[side], clockwise != (side == 2), feed)?;
    }
    Ok(())
}
