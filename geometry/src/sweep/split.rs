//! Cuts a move's path into lines and level arcs.

use std::f64::consts::PI;

use ncproof_model::Point;
use ncproof_model::path::{Action, CircularArc, Move};

use super::SweepShape;

/// In mm: how far a sweep may stray from the programmed path.
pub const PATH_TOLERANCE: f64 = 0.000_25;
/// In mm. Single precision is too coarse for the grid's points about a farther centre.
const MAX_RADIUS: f64 = 1000.0;
const MAX_PIECES: f64 = 1e6;

/// Calls `piece` with each stretch's end and shape, in order.
pub fn split(path: &Move, mut piece: impl FnMut(Point, SweepShape)) {
    match &path.action {
        Action::Arc(arc) if stays_an_arc(arc) => {
            let count = piece_count(arc);
            let at = |step: f64| {
                let point = arc.point_at(step / count as f64);
                Point::new(point.x, point.y, path.from.z)
            };
            for step in (0..count).map(|step| step as f64) {
                let end = at(step + 1.0);
                piece(end, through(at(step), at(step + 0.5), end));
            }
        }
        _ => path.chords(PATH_TOLERANCE).for_each(|end| piece(end, SweepShape::Line)),
    }
}

/// Whether [`split`] can't keep to the tolerance, as on a helix of thousands of turns.
pub fn is_too_long(path: &Move) -> bool {
    path.is_too_long_for_chords(PATH_TOLERANCE)
        && !matches!(&path.action, Action::Arc(arc) if stays_an_arc(arc))
}

fn stays_an_arc(arc: &CircularArc) -> bool {
    let level = arc.axis.xy().norm() * arc.radius < 1e-7 && arc.rise.abs() < 1e-7;
    level && arc.radius < MAX_RADIUS && arc.chord_count(PATH_TOLERANCE) > 1
}

/// Each piece is half a turn at most, and short enough for a circle to follow a slight spiral.
fn piece_count(arc: &CircularArc) -> usize {
    let growth = (arc.end_radius - arc.radius).abs() / arc.sweep;
    // Over an angle a, a spiral strays growth · a³ / 125 from the circle through three points.
    // Its pieces stay well under half a turn about their own centres.
    let longest =
        if growth < 1e-9 { PI } else { (100.0 * PATH_TOLERANCE / growth).cbrt().min(2.0) };
    (arc.sweep / longest - 1e-9).ceil().clamp(1.0, MAX_PIECES) as usize
}

/// The arc through three level points.
fn through(start: Point, middle: Point, end: Point) -> SweepShape {
    let (near, far) = ((middle - start).xy(), (end - start).xy());
    let twice_area = near.perp(&far);
    if twice_area.abs() <= 0.1 * PATH_TOLERANCE * far.norm() {
        return SweepShape::Line;
    }
    let toward = (far * near.norm_squared() - near * far.norm_squared()) / (2.0 * twice_area);
    SweepShape::Arc {
        center: [start.x + toward.y, start.y - toward.x],
        clockwise: twice_area < 0.0,
    }
}
