//! Frames, and how they compose: shifts, turns, scales and mirrors.

use nalgebra::{Matrix3, Matrix4, Rotation3};
use ncproof_model::{Point, Vector};

/// Takes a point in the frame's coordinates to `linear * point + shift`, in mm.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    pub(crate) linear: Matrix3<f64>,
    pub(crate) shift: Vector,
}

impl Default for Frame {
    fn default() -> Self {
        Self::IDENTITY
    }
}

impl Frame {
    pub(crate) const IDENTITY: Self = Self {
        linear: Matrix3::new(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0),
        shift: Vector::new(0.0, 0.0, 0.0),
    };

    pub(crate) fn translation(shift: Vector) -> Self {
        Self { shift, ..Self::IDENTITY }
    }

    /// A factor of -1 mirrors its axis.
    pub(crate) fn scaling(factors: Vector) -> Self {
        Self { linear: Matrix3::from_diagonal(&factors), ..Self::IDENTITY }
    }

    pub(crate) fn scaling_about(center: Point, factors: Vector) -> Self {
        Self {
            shift: center.coords - center.coords.component_mul(&factors),
            ..Self::scaling(factors)
        }
    }

    /// By the angles for X, Y and Z: about Z, then the new Y, then the new X.
    pub(crate) fn rotation(degrees: [f64; 3]) -> Self {
        let [x, y, z] = degrees.map(f64::to_radians);
        // Quarter turns come out exact, so that they leave the other axes alone.
        let tidy = |entry: f64| if entry.abs() < 1e-15 { 0.0 } else { entry };
        Self { linear: Rotation3::from_euler_angles(x, y, z).matrix().map(tidy), ..Self::IDENTITY }
    }

    /// Anticlockwise about the unit vector `axis` through `center`.
    pub(crate) fn rotation_about(center: Point, axis: Vector, degrees: f64) -> Self {
        let matrix = Matrix4::new_rotation_wrt_point(axis * degrees.to_radians(), center);
        Self { linear: matrix.fixed_view::<3, 3>(0, 0).into(), shift: matrix.column(3).xyz() }
    }

    /// `inner` set up within this frame's own axes.
    pub(crate) fn then(&self, inner: &Self) -> Self {
        Self { linear: self.linear * inner.linear, shift: self.shift + self.linear * inner.shift }
    }

    /// All zeros if the frame can't be undone.
    pub(crate) fn inverse(&self) -> Self {
        let linear = self.linear.try_inverse().unwrap_or_default();
        Self { linear, shift: -(linear * self.shift) }
    }

    pub(crate) fn apply(&self, point: Point) -> Point {
        self.linear * point + self.shift
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inner_frame_acts_first() {
        let frame = Frame::rotation([0.0, 0.0, 90.0]).then(&Frame::translation(Vector::x()));
        assert_eq!(frame.apply(Point::new(2.0, 0.0, 0.0)), Point::new(0.0, 3.0, 0.0));
        assert_eq!(frame.then(&frame.inverse()), Frame::IDENTITY);
    }

    #[test]
    fn a_center_stays_where_it_is() {
        let center = Point::new(3.0, -4.0, 5.0);
        let frame = Frame::scaling_about(center, Vector::new(2.0, -1.0, 0.5))
            .then(&Frame::rotation_about(center, Vector::z(), 30.0));
        assert!((frame.apply(center) - center).norm() < 1e-12);
    }
}
