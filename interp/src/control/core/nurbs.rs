//! Splines: B-splines and NURBS are cut into Bézier spans, one move each.

use nalgebra::Vector4;
use ncproof_model::Point;
use ncproof_model::path::{Action, Spline};

use super::Core;
use super::target::{AxisTarget, Coordinate};

/// A point and its weight.
pub(crate) type ControlPoint = (Point, f64);

/// The spans of a NURBS curve, each with the index of the last control point that shapes it.
/// `None` unless there are `degree + 1` more knots than points, in order, and all weights are positive.
pub(crate) fn bezier_spans(
    degree: usize,
    control: &[ControlPoint],
    knots: &[f64],
) -> Option<Vec<(usize, Vec<ControlPoint>)>> {
    let is_sound = (1..control.len()).contains(&degree)
        && knots.len() == control.len() + degree + 1
        && knots.is_sorted()
        && control.iter().all(|(_, weight)| (1e-6..1e6).contains(weight));
    let span = |last: usize| {
        let points = (0..=degree).map(|index| {
            let ends =
                (0..degree).map(|argument| knots[if argument < index { last + 1 } else { last }]);
            let point = blossom(&control[last - degree..=last], &knots[last - degree..], ends);
            (Point::from(point.xyz() / point.w), point.w)
        });
        (last, points.collect())
    };
    is_sound.then(|| {
        (degree..control.len()).filter(|&last| knots[last] < knots[last + 1]).map(span).collect()
    })
}

/// De Boor's rule with a parameter of its own at each level.
fn blossom(
    control: &[ControlPoint],
    knots: &[f64],
    parameters: impl Iterator<Item = f64>,
) -> Vector4<f64> {
    let degree = control.len() - 1;
    let mut points: Vec<_> =
        control.iter().map(|(point, weight)| point.to_homogeneous() * *weight).collect();
    for (level, parameter) in (1..).zip(parameters) {
        for index in (level..=degree).rev() {
            let share =
                (parameter - knots[index]) / (knots[index + degree + 1 - level] - knots[index]);
            points[index] = points[index - 1].lerp(&points[index], share);
        }
    }
    points[degree]
}

impl Core<'_> {
    /// One Bézier span in program coordinates, at the modal feed. Its first point is taken to be here.
    pub(crate) fn spline(&mut self, span: &[ControlPoint]) {
        let [(_, weight), rest @ .., (end, _)] = span else { return };
        if !span
            .iter()
            .all(|(point, weight)| self.monitor.in_range(point.coords.abs().sum() + weight))
        {
            return;
        }
        let mut target = AxisTarget::point(*end);
        for axis in 0..3 {
            // An axis that the spline doesn't move stays as unknown as it was.
            if span.iter().all(|(point, _)| (point[axis] - self.position.here[axis]).abs() < 1e-9) {
                target.xyz[axis] = Some(Coordinate::By(0.0));
            }
        }
        if rest.is_empty() {
            return self.line(&target);
        }
        let later =
            span[1..].iter().map(|&(point, weight)| (self.position.to_job.point(point), weight));
        let spline = Spline::new(std::iter::once((self.position.tip, *weight)).chain(later));
        // A span takes far longer to measure and plan than a line.
        self.monitor.charge(150);
        self.move_in_program(Action::Spline(Box::new(spline)), &target);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uniform_cubic_spans_join_at_one_four_one() {
        let control = [0.0, 6.0, 0.0, 12.0, 3.0].map(|y| (Point::new(0.0, y, 0.0), 1.0));
        let knots: Vec<f64> = (0..9).map(f64::from).collect();
        let spans = bezier_spans(3, &control, &knots).unwrap();
        let heights = |span: usize| {
            spans[span].1.iter().map(|(point, _)| (point.y * 1e9).round() / 1e9).collect::<Vec<_>>()
        };
        assert_eq!((heights(0), heights(1)), (vec![4.0, 4.0, 2.0, 3.0], vec![3.0, 4.0, 8.0, 8.5]));
    }

    #[test]
    fn knots_out_of_order_are_refused() {
        assert!(bezier_spans(1, &[(Point::origin(), 1.0); 2], &[0.0, 1.0, 0.5, 2.0]).is_none());
    }
}
