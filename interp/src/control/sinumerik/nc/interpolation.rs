//! The cubics of ASPLINE and CSPLINE, which pass through their points.
//!
//! Both run on a parameter that grows by the length of each chord, and differ only in the slope
//! that they take at each point.

use ncproof_model::{Point, Vector};

/// What a spline does at one of its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum EndCondition {
    /// `BAUTO`, `EAUTO`: it follows from the nearest points.
    Automatic,
    /// `BNAT`, `ENAT`: no curvature.
    Natural,
    /// `BTAN`, `ETAN`: along the neighbouring move.
    Along(Vector),
}

/// The two inner Bézier points of each span. Neighbouring points must differ.
pub(super) fn inner_points(
    points: &[Point],
    akima: bool,
    ends: [EndCondition; 2],
) -> Vec<[Point; 2]> {
    let chords: Vec<Vector> = points.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let lengths: Vec<f64> = chords.iter().map(Vector::norm).collect();
    let directions: Vec<Vector> = chords.iter().map(Vector::normalize).collect();
    if directions.is_empty() {
        return Vec::new();
    }
    let slopes = if akima {
        akima_slopes(&directions, ends)
    } else {
        cubic_slopes(&directions, &lengths, ends)
    };
    let inner = |span: usize| {
        let third = lengths[span] / 3.0;
        [points[span] + slopes[span] * third, points[span + 1] - slopes[span + 1] * third]
    };
    (0..directions.len()).map(inner).collect()
}

/// Each slope leans towards the side that turns less, so straight stretches stay straight.
fn akima_slopes(directions: &[Vector], ends: [EndCondition; 2]) -> Vec<Vector> {
    let last = directions.len() - 1;
    // Two made-up chords at each end go on turning as the real ones do.
    let beyond = |end: Vector, next: Vector, count: f64| end + (end - next) * count;
    let (head, tail) = (
        (directions[0], directions[last.min(1)]),
        (directions[last], directions[last.saturating_sub(1)]),
    );
    let mut padded = vec![beyond(head.0, head.1, 2.0), beyond(head.0, head.1, 1.0)];
    padded.extend(directions);
    padded.extend([beyond(tail.0, tail.1, 1.0), beyond(tail.0, tail.1, 2.0)]);
    let slope = |near: &[Vector]| {
        let (ahead, behind) = ((near[3] - near[2]).norm(), (near[1] - near[0]).norm());
        let share = if ahead + behind > 1e-9 { ahead / (ahead + behind) } else { 0.5 };
        near[2].lerp(&near[1], share)
    };
    let mut slopes: Vec<Vector> = padded.windows(4).map(slope).collect();
    for (end, point, neighbour, direction) in
        [(ends[0], 0, 1, head.0), (ends[1], last + 1, last, tail.0)]
    {
        match end {
            EndCondition::Automatic => {}
            EndCondition::Natural => slopes[point] = (direction * 3.0 - slopes[neighbour]) / 2.0,
            EndCondition::Along(tangent) => slopes[point] = tangent,
        }
    }
    slopes
}

/// The slopes that make the curvature continuous: a tridiagonal system, solved in one sweep each way.
fn cubic_slopes(directions: &[Vector], lengths: &[f64], ends: [EndCondition; 2]) -> Vec<Vector> {
    let count = directions.len();
    // An end's equation: `slope + factor * neighbour = value`.
    let end_row = |end: EndCondition, direction: Vector| match end {
        EndCondition::Along(tangent) => (0.0, tangent),
        EndCondition::Automatic if count > 1 => (1.0, direction * 2.0),
        _ => (0.5, direction * 1.5),
    };
    let mut rows = vec![end_row(ends[0], directions[0])];
    for point in 1..count {
        let (before, after) = (lengths[point - 1], lengths[point]);
        let (factor, value) = rows[point - 1];
        let pivot = 2.0 * (before + after) - after * factor;
        let sum = (directions[point - 1] * after + directions[point] * before) * 3.0;
        rows.push((before / pivot, (sum - value * after) / pivot));
    }
    let ((last_factor, last_value), (factor, value)) =
        (end_row(ends[1], directions[count - 1]), rows[count - 1]);
    let mut slopes =
        vec![(last_value - value * last_factor) / (1.0 - last_factor * factor); count + 1];
    for point in (0..count).rev() {
        slopes[point] = rows[point].1 - slopes[point + 1] * rows[point].0;
    }
    slopes
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points(plane: &[[f64; 2]]) -> Vec<Point> {
        plane.iter().map(|&[x, y]| Point::new(x, y, 0.0)).collect()
    }

    #[test]
    fn a_natural_cubic_bends_evenly_and_not_at_its_ends() {
        let points = points(&[[0.0, 0.0], [10.0, 5.0], [14.0, 1.0], [40.0, 9.0], [45.0, 30.0]]);
        let inner = inner_points(&points, false, [EndCondition::Natural; 2]);
        // The second derivative of a Bézier cubic at one end.
        let bend = |span: usize, end: Point, near: Point, far: Point| {
            ((end - near) + (far - near)) * 6.0 / (points[span + 1] - points[span]).norm_squared()
        };
        let start = |span: usize| bend(span, points[span], inner[span][0], inner[span][1]);
        let end = |span: usize| bend(span, points[span + 1], inner[span][1], inner[span][0]);
        assert!(start(0).norm() < 1e-12 && end(3).norm() < 1e-12);
        assert!((0..3).all(|span| (end(span) - start(span + 1)).norm() < 1e-12));
    }

    #[test]
    fn an_akima_spline_keeps_a_straight_stretch_straight() {
        let points = points(&[[0.0, 0.0], [10.0, 0.0], [20.0, 0.0], [30.0, 10.0], [35.0, 30.0]]);
        let inner = inner_points(&points, true, [EndCondition::Automatic; 2]);
        assert!(inner[..2].iter().flatten().all(|point| point.y.abs() < 1e-12));
        assert!(inner[2][0].y.abs() < 1e-12, "the bend starts on a tangent");
    }
}
