//! Where the holes or slots of a pattern lie. Angles are in degrees, anticlockwise from the plane's
//! first axis.

use nalgebra::Vector2;

use crate::control::core::{Plane, PlanePoint, Polar};

/// A value for the first position, and what each next one adds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Progression {
    pub(crate) first: f64,
    pub(crate) step: f64,
}

impl Progression {
    /// Angles that spread `count` positions evenly round a circle.
    pub(crate) fn full_circle(first: f64, count: usize) -> Self {
        Self { first, step: 360.0 / count.max(1) as f64 }
    }

    pub(crate) fn at(self, index: usize) -> f64 {
        self.first + self.step * index as f64
    }
}

/// Positions about a reference point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum HolePattern {
    Row {
        angle: f64,
        distances: Progression,
        count: usize,
    },
    /// A bolt circle, or a part of one.
    Arc {
        radius: f64,
        angles: Progression,
        count: usize,
    },
    Grid(HoleGrid),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct HoleGrid {
    /// From one column to the next.
    pub(crate) along: Vector2<f64>,
    /// From one row to the next.
    pub(crate) across: Vector2<f64>,
    pub(crate) columns: usize,
    pub(crate) rows: usize,
    /// Only the outermost positions, once round. A full grid is walked to and fro.
    pub(crate) border_only: bool,
}

impl HolePattern {
    pub(crate) fn count(&self) -> usize {
        match self {
            Self::Row { count, .. } | Self::Arc { count, .. } => *count,
            Self::Grid(grid) if grid.is_hollow() => 2 * (grid.columns + grid.rows - 2),
            Self::Grid(grid) => grid.columns.saturating_mul(grid.rows),
        }
    }

    /// In the order that they are visited.
    pub(crate) fn positions(
        &self,
        reference: PlanePoint,
    ) -> impl ExactSizeIterator<Item = PlanePoint> {
        (0..self.count()).map(move |index| match self {
            Self::Row { angle, distances, .. } => reference + towards(*angle) * distances.at(index),
            Self::Arc { radius, angles, .. } => reference + towards(angles.at(index)) * *radius,
            Self::Grid(grid) => {
                let (column, row) = grid.cell(index);
                reference + grid.along * column as f64 + grid.across * row as f64
            }
        })
    }
}

impl HoleGrid {
    fn is_hollow(&self) -> bool {
        self.border_only && self.columns.min(self.rows) > 2
    }

    /// The column and the row of a position.
    fn cell(&self, index: usize) -> (usize, usize) {
        let (right, top) = (self.columns - 1, self.rows - 1);
        if !self.is_hollow() {
            let (row, column) = (index / self.columns, index % self.columns);
            return (if row % 2 == 0 { column } else { right - column }, row);
        }
        match index.checked_sub(right + top) {
            None => (index.min(right), index.saturating_sub(right)),
            Some(back) => (right.saturating_sub(back), top - back.saturating_sub(right)),
        }
    }
}

/// The unit vector at an angle.
pub(crate) fn towards(degrees: f64) -> Vector2<f64> {
    Polar { radius: 1.0, degrees }.to_vector(Plane::Xy).xy()
}
