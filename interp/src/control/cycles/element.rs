//! One line or arc of a contour, as it is programmed.

use ncproof_model::path::CircularArc;
use ncproof_model::{Point, Vector};

use crate::control::core::{AxisTarget, Core, CornerBreak, Plane};

/// In program coordinates and mm.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ContourElement {
    pub(crate) target: AxisTarget,
    pub(crate) shape: ElementShape,
    /// At its end.
    pub(crate) corner: Option<CornerBreak>,
}

/// Arcs turn anticlockwise about `axis`, with `turns` whole turns added.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ElementShape {
    Rapid,
    Line,
    About {
        center: Point,
        axis: Vector,
        turns: u32,
    },
    /// A negative radius takes the long way.
    OfRadius {
        radius: f64,
        axis: Vector,
        turns: u32,
    },
}

impl ContourElement {
    pub(crate) fn run(&self, core: &mut Core) {
        if let Some(corner) = self.corner {
            core.break_corner(corner);
        }
        match self.shape {
            ElementShape::Rapid => core.rapid(&self.target),
            ElementShape::Line => core.line(&self.target),
            ElementShape::About { center, axis, turns } => {
                core.arc_by_center(&self.target, center, axis, turns)
            }
            ElementShape::OfRadius { radius, axis, turns } => {
                core.arc_by_radius(&self.target, radius, axis, turns)
            }
        }
    }
}

impl ElementShape {
    /// The directions at both ends, at any length.
    pub(crate) fn tangents(&self, from: Point, to: Point) -> [Vector; 2] {
        let chord = to - from;
        match *self {
            Self::Rapid | Self::Line => [chord; 2],
            Self::About { center, axis, .. } => [from, to].map(|end| axis.cross(&(end - center))),
            Self::OfRadius { radius, axis, .. } => {
                let flat = chord - axis * chord.dot(&axis);
                let sin = (0.5 * flat.norm() / radius.abs()).min(1.0);
                let (along, aside) =
                    (flat * (1.0 - sin * sin).sqrt().copysign(radius), axis.cross(&flat) * sin);
                [along - aside, along + aside]
            }
        }
    }

    /// The same path from its other end.
    pub(crate) fn reversed(self) -> Self {
        match self {
            Self::About { center, axis, turns } => Self::About { center, axis: -axis, turns },
            Self::OfRadius { radius, axis, turns } => Self::OfRadius { radius, axis: -axis, turns },
            straight => straight,
        }
    }

    /// The arc, if this is one by its centre.
    pub(crate) fn arc(&self, from: Point, to: Point) -> Option<CircularArc> {
        let Self::About { center, axis, turns } = *self else { return None };
        let arc = CircularArc::between(from, to, center, axis)?;
        Some(CircularArc { sweep: arc.sweep + std::f64::consts::TAU * f64::from(turns), ..arc })
    }
}

/// To `point` as seen in the plane, at whatever height the tool has.
pub(crate) fn in_plane(plane: Plane, point: Point) -> AxisTarget {
    let mut target = AxisTarget::point(point);
    target.xyz[plane.axes()[2]] = None;
    target
}
