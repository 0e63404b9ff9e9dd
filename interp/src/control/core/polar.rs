//! Polar coordinates in the working plane.

use ncproof_model::Vector;

use super::modes::Plane;

/// The way from a pole to a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Polar {
    pub(crate) radius: f64,
    /// Anticlockwise from the plane's first axis.
    pub(crate) degrees: f64,
}

impl Polar {
    /// `from_pole` as seen in the plane.
    pub(crate) fn of(from_pole: Vector, plane: Plane) -> Self {
        let [first, second, _] = plane.axes().map(|axis| from_pole[axis]);
        Self { radius: first.hypot(second), degrees: second.atan2(first).to_degrees() }
    }

    pub(crate) fn to_vector(self, plane: Plane) -> Vector {
        let [first, second, _] = plane.axes();
        let (sin, cos) = self.degrees.to_radians().sin_cos();
        (Vector::ith(first, cos) + Vector::ith(second, sin)) * self.radius
    }
}
