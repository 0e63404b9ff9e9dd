//! Facing a rectangle in parallel passes.

use super::cutting_data::{CuttingData, NOISE, equal_steps};
use super::path::{CyclePath, PlanError, PlanResult};

/// The radius of an unknown face mill, in mm.
const FACE_MILL_RADIUS: f64 = 25.0;

/// A rectangle with one corner at the origin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FaceMilling {
    /// The far corner; either coordinate may be negative.
    pub(crate) size: [f64; 2],
    /// For each axis, whether a wall stands on its negative and on its positive side.
    pub(crate) walls: [[bool; 2]; 2],
    /// The axis that the passes run along.
    pub(crate) along: usize,
    pub(crate) zigzag: bool,
    /// How far the cutter clears an open end.
    pub(crate) overrun: f64,
}

impl FaceMilling {
    pub(crate) fn mill(&self, path: &mut CyclePath, cut: &CuttingData, depth: f64) -> PlanResult {
        let (along, across) = (self.along, 1 - self.along);
        let mut ends = self.span(along, cut.radius, cut.radius + self.overrun)?;
        let mut walled = self.walls_from_origin(along);
        if walled == [true, false] {
            (ends, walled) = ([ends[1], ends[0]], [false, true]);
        }
        let sides = self.span(across, cut.radius, cut.radius)?;
        let passes =
            equal_steps(self.size[across].abs(), cut.step_over.min(2.0 * cut.radius)).max(1);
        let row = |pass: usize| {
            let middle = self.size[across] * (pass as f64 + 0.5) / passes as f64;
            middle.clamp(sides[0].min(sides[1]), sides[0].max(sides[1]))
        };
        let point = |end: f64, row: f64| if along == 0 { (end, row) } else { (row, end) };
        let feed_to = |path: &mut CyclePath, (x, y)| path.line(x, y, cut.feed);
        let start_at = |path: &mut CyclePath, (x, y), top: f64, level: f64| {
            path.rapid_to_height(top + path.clearance())?;
            path.rapid(x, y)?;
            if walled[0] {
                path.plunge(level, cut.plunge_feed)
            } else {
                path.rapid_to_height(level)
            }
        };

        let (x, y) = point(ends[0], row(0));
        path.approach(x, y)?;
        let mut top = 0.0;
        for level in cut.levels(depth) {
            for pass in 0..passes {
                let back = usize::from(self.zigzag && pass % 2 == 1);
                if self.zigzag && pass > 0 {
                    feed_to(path, point(ends[back], row(pass)))?;
                } else {
                    start_at(path, point(ends[0], row(pass)), top, level)?;
                }
                feed_to(path, point(ends[1 - back], row(pass)))?;
            }
            // The passes leave scallops on a wall that they end at.
            for end in (0..2).filter(|&end| walled[end]) {
                feed_to(path, point(ends[end], row(passes - 1)))?;
                for side in [sides[1], sides[0], row(passes - 1)] {
                    feed_to(path, point(ends[end], side))?;
                }
            }
            top = level;
        }
        path.leave()
    }

    /// A face mill that can take the step, and fits between any walls.
    pub(crate) fn fitting_radius(&self, step_over: f64) -> f64 {
        let between_walls = (0..2)
            .filter(|&axis| self.walls[axis] == [true; 2])
            .map(|axis| self.size[axis].abs() / 3.0);
        between_walls.fold(FACE_MILL_RADIUS.max(step_over / 1.6), f64::min)
    }

    fn walls_from_origin(&self, axis: usize) -> [bool; 2] {
        let [negative, positive] = self.walls[axis];
        if self.size[axis] < 0.0 { [positive, negative] } else { [negative, positive] }
    }

    /// How far the cutter's centre goes on one axis: short of a wall, or `beyond` an open side.
    fn span(&self, axis: usize, radius: f64, beyond: f64) -> Result<[f64; 2], PlanError> {
        let [near, far] =
            self.walls_from_origin(axis).map(|wall| if wall { -radius } else { beyond });
        let size = self.size[axis];
        if size.abs() + near + far < -NOISE {
            return Err(PlanError::CutterTooLarge);
        }
        Ok([-near * size.signum(), size + far * size.signum()])
    }
}
