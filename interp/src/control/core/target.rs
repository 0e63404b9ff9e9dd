//! Where a block sends the axes.

use ncproof_model::Point;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coordinate {
    To(f64),
    By(f64),
}

impl Coordinate {
    pub(crate) fn new(value: f64, absolute: bool) -> Self {
        if absolute { Self::To(value) } else { Self::By(value) }
    }

    pub(crate) fn from(self, present: f64) -> f64 {
        match self {
            Self::To(position) => position,
            Self::By(step) => present + step,
        }
    }
}

/// The axis words of a block, in mm and degrees. An axis left out stays where it is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct AxisTarget {
    pub(crate) xyz: [Option<Coordinate>; 3],
    /// In the order of [`ncproof_model::path::EXTRA_AXIS_NAMES`].
    pub(crate) extra: [Option<Coordinate>; 6],
}

impl AxisTarget {
    pub(crate) fn point(point: Point) -> Self {
        Self { xyz: [0, 1, 2].map(|axis| Some(Coordinate::To(point[axis]))), ..Self::default() }
    }

    /// One of X, Y and Z alone.
    pub(crate) fn axis(axis: usize, coordinate: Coordinate) -> Self {
        let mut target = Self::default();
        target.xyz[axis] = Some(coordinate);
        target
    }

    /// Where X, Y and Z lead from `start`.
    #[inline]
    pub(crate) fn end_from(&self, start: Point) -> Point {
        Point::from(
            [0, 1, 2].map(|axis| self.xyz[axis].map_or(start[axis], |word| word.from(start[axis]))),
        )
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.xyz.iter().chain(&self.extra).all(Option::is_none)
    }
}
