//! Whether a move stays within the axes' travel.

use std::f64::consts::{PI, TAU};

use ncproof_model::Point;
use ncproof_model::finding::Finding;
use ncproof_model::path::{Action, CircularArc, Move};

use crate::control::codes::OVER_TRAVEL;

/// Positions are rounded to this, so less is no over-travel.
const SLACK: f64 = 0.001;

/// The finding if `step` leaves `min` to `max` on `axis`, and a name for that end of the travel.
pub(super) fn overrun(
    step: &Move,
    axis: usize,
    (min, max): (f64, f64),
) -> Option<(String, Finding)> {
    let stands = step.length() == 0.0 && step.from_known.0[axis];
    if stands || !step.to_known.0[axis] {
        return None;
    }
    let excess = |point: &Point| (point[axis] - max).max(min - point[axis]);
    let worse = |one: Point, other: Point| if excess(&other) > excess(&one) { other } else { one };
    let point = match &step.action {
        Action::Arc(arc) => turning_points(arc, axis).fold(step.to, worse),
        // A spline lies in the hull of its control points.
        Action::Spline(spline) if spline.control_points().any(|(at, _)| excess(&at) > SLACK) => {
            step.chords(SLACK).fold(step.to, worse)
        }
        _ => step.to,
    };
    let (past, name) = (excess(&point), ['X', 'Y', 'Z'][axis]);
    (past > SLACK).then(|| {
        let way = if point[axis] > max { '+' } else { '-' };
        let message = format!("{name} goes {past:.3} mm past the {way} end of its travel");
        let finding = Finding::new(&OVER_TRAVEL, step.source.clone(), message);
        (format!("travel {name}{way}"), finding.value(past).at(point).help(OVER_TRAVEL.fix))
    })
}

/// Where `axis` reverses in the arc's first and last turn. The turns between reach no further.
fn turning_points(arc: &CircularArc, axis: usize) -> impl Iterator<Item = Point> {
    let (along, across) = (arc.start_direction[axis], arc.axis.cross(&arc.start_direction)[axis]);
    let (swing, phase) = (arc.radius * along.hypot(across), across.atan2(along));
    // A helix that is tilted to the axis reverses where its swing outruns its climb, if anywhere.
    let lag = (arc.rise * arc.axis[axis] / (arc.sweep * swing)).asin();
    let firsts = [phase + lag, phase + PI - lag].map(|angle| angle.rem_euclid(TAU));
    firsts.into_iter().filter(|&first| first <= arc.sweep).flat_map(|first| {
        let last = first + TAU * ((arc.sweep - first) / TAU).floor();
        [first, last].map(|angle| arc.point_at(angle / arc.sweep))
    })
}

#[cfg(test)]
mod tests {
    use ncproof_model::Vector;

    use super::*;

    #[test]
    fn a_helix_overruns_as_far_as_its_chords_do() {
        let mut random = fastrand::Rng::with_seed(9);
        let mut vector = || Vector::from_fn(|_, _| 20.0 * random.f64() - 10.0);
        for case in 0..300 {
            let axis = if case % 2 == 0 { Vector::z() } else { vector().normalize() };
            let arc = CircularArc::between(vector().into(), vector().into(), Point::origin(), axis);
            let arc = arc.unwrap();
            let sweep = arc.sweep + TAU * f64::from(case % 3);
            let arc = CircularArc { end_radius: arc.radius, sweep, ..arc };
            let (from, to) = (arc.point_at(0.0), arc.point_at(1.0));
            let step = Move::new(Action::Arc(Box::new(arc)), from, to, 1.0);
            let reach = step.chords(1e-5).map(|at| at.x - from.x).fold(0.0, f64::max);
            let found = overrun(&step, 0, (-1e3, from.x)).and_then(|(_, finding)| finding.value);
            assert!(
                (found.unwrap_or(0.0) - reach).abs() <= if reach > SLACK { 1e-4 } else { SLACK }
            );
        }
    }
}
