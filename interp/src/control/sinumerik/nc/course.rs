//! The programmed path, piece by piece. Splines, two-line contours and soft approaches need to see
//! what follows them, and a contour cycle needs the whole contour, so all pieces pass through here.

use ncproof_model::path::CircularArc;
use ncproof_model::{Point, Vector};

use super::super::Control;
use super::corners::OpenLine;
use super::leads::Approach;
use super::splines::OpenSpline;
use crate::control::core::{Corner, Target};

/// In program coordinates and mm.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub(crate) target: Target,
    pub(crate) shape: Shape,
    /// At its end.
    pub(crate) corner: Option<Corner>,
}

/// Arcs turn anticlockwise about `axis`, with `turns` whole turns added.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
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

#[derive(Debug, Default)]
pub(crate) struct Course {
    /// The direction in which the last move ended, at any length; zero before the first.
    pub(super) heading: Vector,
    pub(super) pole: Point,
    /// The last AP and RP.
    pub(super) polar_angle: f64,
    pub(super) polar_radius: Option<f64>,
    /// The programmed position, while it is ahead of the core's.
    pub(super) ahead: Option<Point>,
    pub(super) spline: Option<OpenSpline>,
    pub(super) open_line: Option<OpenLine>,
    pub(super) approach: Option<Approach>,
    /// Pieces are kept here with their end points, and not run.
    pub(crate) recording: Option<Vec<(Piece, Point)>>,
}

impl Course {
    pub(super) fn is_simple(&self) -> bool {
        self.ahead.is_none() && self.open_line.is_none()
    }

    #[inline]
    pub(super) fn head_along(&mut self, direction: Vector) {
        if direction != Vector::zeros() {
            self.heading = direction;
        }
    }
}

impl Shape {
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
    pub(super) fn arc(&self, from: Point, to: Point) -> Option<CircularArc> {
        let Self::About { center, axis, turns } = *self else { return None };
        let arc = CircularArc::between(from, to, center, axis)?;
        Some(CircularArc { sweep: arc.sweep + std::f64::consts::TAU * f64::from(turns), ..arc })
    }
}

impl Control<'_, '_> {
    /// The last programmed point.
    pub(in super::super) fn here(&self) -> Point {
        self.course.ahead.unwrap_or(self.core.here())
    }

    pub(super) fn resolve(&self, target: &Target) -> Point {
        let here = self.here();
        Point::from(
            [0, 1, 2].map(|axis| target.xyz[axis].map_or(here[axis], |word| word.from(here[axis]))),
        )
    }

    /// To `point` as seen in the plane, at whatever height the tool has.
    pub(in super::super) fn in_plane(&self, point: Point) -> Target {
        let mut target = Target::point(point);
        target.xyz[self.core.modes.plane.axes()[2]] = None;
        target
    }

    /// Takes the next piece of the program's path.
    pub(super) fn follow(&mut self, piece: Piece) {
        let to = self.resolve(&piece.target);
        let [start, end] = piece.shape.tangents(self.here(), to);
        if let Some(recording) = &mut self.course.recording {
            recording.push((piece, to));
            self.course.ahead = Some(to);
        } else {
            self.finish_spline(Some(start));
            self.finish_approach(start);
            self.update_compensation();
            self.send(&piece);
        }
        self.course.head_along(end);
    }

    pub(in super::super) fn send(&mut self, piece: &Piece) {
        if let Some(corner) = piece.corner {
            self.core.break_corner(corner);
        }
        match piece.shape {
            Shape::Rapid => self.core.rapid(&piece.target),
            Shape::Line => self.core.line(&piece.target),
            Shape::About { center, axis, turns } => {
                self.core.arc_by_center(&piece.target, center, axis, turns)
            }
            Shape::OfRadius { radius, axis, turns } => {
                self.core.arc_by_radius(&piece.target, radius, axis, turns)
            }
        }
    }

    /// Runs what waits for a next piece, as none is coming.
    pub(in super::super) fn finish_course(&mut self) {
        if !self.course.is_simple() && self.course.recording.is_none() {
            self.finish_spline(None);
            self.finish_approach(Vector::zeros());
            self.abandon_open_line();
        }
    }

    /// Runs `blocks` without moving, and returns the pieces that they program.
    pub(in super::super) fn record<T>(
        &mut self,
        blocks: impl FnOnce(&mut Self) -> T,
    ) -> (Vec<(Piece, Point)>, T) {
        self.finish_course();
        let (modes, modal, call) = (self.core.modes, self.modal, self.calls.modal.take());
        (self.course.recording, self.course.ahead) = (Some(Vec::new()), Some(self.core.here()));
        self.review_simplicity();
        let result = blocks(self);
        self.abandon_open_line();
        (self.core.modes, self.modal, self.calls.modal, self.course.ahead) =
            (modes, modal, call, None);
        (self.course.recording.take().unwrap_or_default(), result)
    }
}
