//! One span of a spline, as a rational Bézier curve.

use nalgebra::Vector4;
use smallvec::SmallVec;

use crate::{Point, Vector};

/// Stretches of the parameter that the length is tabulated for.
const STRETCHES: usize = 16;
pub(super) const MAX_CHORDS: f64 = 1e5;

/// A control point times its weight, then the weight.
type Weighted = Vector4<f64>;

#[derive(Clone, Debug, PartialEq)]
pub struct Spline {
    control: SmallVec<[Weighted; 4]>,
    /// The length up to the end of each stretch.
    lengths: [f64; STRETCHES],
}

impl Spline {
    /// From two or more control points with their positive weights.
    pub fn new(control: impl IntoIterator<Item = (Point, f64)>) -> Self {
        let control = control.into_iter().map(|(point, weight)| point.to_homogeneous() * weight);
        let mut spline = Self { control: control.collect(), lengths: [0.0; STRETCHES] };
        let mut total = 0.0;
        for stretch in 0..STRETCHES {
            total += spline.length_between(boundary(stretch), boundary(stretch + 1));
            spline.lengths[stretch] = total;
        }
        spline
    }

    /// The control points with their weights. The curve lies in their convex hull.
    pub fn control_points(&self) -> impl Iterator<Item = (Point, f64)> + '_ {
        self.control.iter().map(|point| (Point::from(point.xyz() / point.w), point.w))
    }

    pub fn length(&self) -> f64 {
        self.lengths[STRETCHES - 1]
    }

    /// The point after `share` (0 to 1) of the length.
    pub fn point_at(&self, share: f64) -> Point {
        self.evaluate(self.parameter_at(share)).0
    }

    pub fn tangent_at(&self, share: f64) -> Vector {
        // Doubled control points stop the parameter at an end, but not the direction.
        let parameter = self.parameter_at(share).clamp(1e-7, 1.0 - 1e-7);
        self.evaluate(parameter).1.try_normalize(0.0).unwrap_or_default()
    }

    /// The largest curvature, in 1/mm, from the turning between samples.
    pub fn max_curvature(&self) -> f64 {
        const SAMPLES: usize = 32;
        let step = self.length() / SAMPLES as f64;
        let mut before = self.tangent_at(0.0);
        let mut most: f64 = 0.0;
        for sample in 1..=SAMPLES {
            let tangent = self.tangent_at(sample as f64 / SAMPLES as f64);
            most = most.max(tangent.angle(&before));
            before = tangent;
        }
        if step > 0.0 { most / step } else { 0.0 }
    }

    /// How many chords of equal length stay within `tolerance` of the curve.
    pub fn chord_count(&self, tolerance: f64) -> usize {
        let count = self.length() * (self.max_curvature() / (6.0 * tolerance)).sqrt();
        count.ceil().clamp(1.0, MAX_CHORDS) as usize
    }

    /// The point and its derivative, by de Casteljau's rule.
    fn evaluate(&self, parameter: f64) -> (Point, Vector) {
        let mut points = self.control.clone();
        let degree = points.len() - 1;
        for count in (2..=degree).rev() {
            for index in 0..count {
                points[index] = points[index].lerp(&points[index + 1], parameter);
            }
        }
        let value = points[0].lerp(&points[1], parameter);
        let slope = (points[1] - points[0]) * degree as f64;
        let point = value.xyz() / value.w;
        (point.into(), (slope.xyz() - point * slope.w) / value.w)
    }

    /// Three-point Gauss quadrature.
    fn length_between(&self, from: f64, to: f64) -> f64 {
        let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
        let aside = half * 0.6_f64.sqrt();
        let speed = |parameter| self.evaluate(parameter).1.norm();
        half * (5.0 * (speed(middle - aside) + speed(middle + aside)) + 8.0 * speed(middle)) / 9.0
    }

    fn parameter_at(&self, share: f64) -> f64 {
        if share <= 0.0 || share >= 1.0 || self.length() == 0.0 {
            return share.clamp(0.0, 1.0);
        }
        let target = share * self.length();
        let stretch = self.lengths.partition_point(|&length| length < target).min(STRETCHES - 1);
        let before = if stretch == 0 { 0.0 } else { self.lengths[stretch - 1] };
        let (low, high) = (boundary(stretch), boundary(stretch + 1));
        let mut parameter =
            low + (high - low) * (target - before) / (self.lengths[stretch] - before);
        for _ in 0..3 {
            let speed = self.evaluate(parameter).1.norm();
            if speed > 0.0 {
                let excess = before + self.length_between(low, parameter) - target;
                parameter = (parameter - excess / speed).clamp(low, high);
            }
        }
        parameter
    }
}

fn boundary(stretch: usize) -> f64 {
    stretch as f64 / STRETCHES as f64
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2};

    use super::*;

    #[test]
    fn a_weighted_quadratic_is_a_quarter_circle() {
        let quarter = Spline::new([
            (Point::new(10.0, 0.0, 0.0), 1.0),
            (Point::new(10.0, 10.0, 0.0), FRAC_1_SQRT_2),
            (Point::new(0.0, 10.0, 0.0), 1.0),
        ]);
        assert!((quarter.length() - 10.0 * FRAC_PI_2).abs() < 1e-8);
        let third = Point::new(10.0 * 0.75_f64.sqrt(), 5.0, 0.0);
        assert!((quarter.point_at(1.0 / 3.0) - third).norm() < 1e-8);
        assert!((quarter.tangent_at(0.0) - Vector::y()).norm() < 1e-6);
        assert!((quarter.max_curvature() - 0.1).abs() < 1e-6);
    }
}
