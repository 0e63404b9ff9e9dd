//! A slot that is open at both ends.

use super::cutting_data::{Allowances, CuttingData, NOISE, equal_steps};
use super::path::{CyclePath, PlanError, PlanResult};

/// Runs along X from the origin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OpenSlot {
    pub(crate) length: f64,
    pub(crate) width: f64,
    pub(crate) depth: f64,
    pub(crate) allowances: Allowances,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Roughing {
    Trochoid,
    /// Half circles, climbing and conventional in turn.
    AlternatingTrochoid,
    Plunging,
}

impl OpenSlot {
    pub(crate) fn rough(
        &self,
        path: &mut CyclePath,
        cut: &CuttingData,
        roughing: Roughing,
    ) -> PlanResult {
        let amplitude = self.amplitude(cut.radius + self.allowances.wall)?;
        match roughing {
            Roughing::Plunging if amplitude > cut.radius + NOISE => Err(PlanError::CutterTooSmall),
            Roughing::Plunging => self.plunge(path, cut, amplitude),
            _ => self.trochoid(path, cut, amplitude, roughing == Roughing::AlternatingTrochoid),
        }
    }

    /// Along one wall and back along the other, leaving `leave` on them.
    pub(crate) fn finish_walls(
        &self,
        path: &mut CyclePath,
        cut: &CuttingData,
        leave: f64,
    ) -> PlanResult {
        let side = first_side(cut, self.amplitude(cut.radius + leave)?);
        let [near, far] = self.clear_ends(path, cut);
        path.approach(near, side)?;
        for level in cut.levels(self.rough_depth()) {
            path.rapid(near, side)?;
            path.rapid_to_height(level)?;
            path.line(far, side, cut.feed)?;
            path.line(far, -side, cut.feed)?;
            path.line(near, -side, cut.feed)?;
        }
        path.leave()
    }

    /// To and fro over the floor, leaving `leave` on the walls.
    pub(crate) fn finish_floor(
        &self,
        path: &mut CyclePath,
        cut: &CuttingData,
        leave: f64,
    ) -> PlanResult {
        let side = first_side(cut, self.amplitude(cut.radius + leave)?);
        let ends = self.clear_ends(path, cut);
        let steps = equal_steps(2.0 * side.abs(), 1.6 * cut.radius);
        path.approach(ends[0], side)?;
        path.rapid_to_height(-self.depth)?;
        for pass in 0..=steps {
            let row = side * (1.0 - 2.0 * pass as f64 / steps.max(1) as f64);
            path.line(ends[pass % 2], row, cut.feed)?;
            path.line(ends[1 - pass % 2], row, cut.feed)?;
        }
        path.leave()
    }

    fn trochoid(
        &self,
        path: &mut CyclePath,
        cut: &CuttingData,
        amplitude: f64,
        alternate: bool,
    ) -> PlanResult {
        // The loops start where they first touch the slot, and end level with its far end.
        let start = -(cut.radius + amplitude);
        let loops = equal_steps(self.length - start, cut.step_over.min(cut.radius));
        for level in cut.levels(self.rough_depth()) {
            let (mut side, mut clockwise) = (first_side(cut, amplitude), cut.clockwise);
            path.approach(start - path.clearance(), side)?;
            path.rapid_to_height(level)?;
            for count in 1..=loops {
                let center = start + (self.length - start) * count as f64 / loops as f64;
                path.line(center, side, cut.feed)?;
                path.arc([center, -side], [center, 0.0], clockwise, cut.feed)?;
                if alternate {
                    (side, clockwise) = (-side, !clockwise);
                } else {
                    path.arc([center, side], [center, 0.0], clockwise, cut.feed)?;
                }
            }
        }
        path.leave()
    }

    fn plunge(&self, path: &mut CyclePath, cut: &CuttingData, amplitude: f64) -> PlanResult {
        let start = -cut.radius;
        let plunges = equal_steps(self.length - start, cut.step_over.min(cut.radius) / 2.0);
        let mut side = first_side(cut, amplitude);
        path.approach(start, side)?;
        // One more than fits, so that both walls are cut to the end.
        for count in 1..=plunges.saturating_add(1) {
            let at = start + (self.length - start) * count as f64 / plunges.max(1) as f64;
            path.rapid(at, side)?;
            path.plunge(-self.rough_depth(), cut.feed)?;
            let back = path.clearance().min(amplitude).min(self.rough_depth());
            path.ramp(at - back, side - back * side.signum(), back - self.rough_depth(), cut.feed)?;
            path.rapid_to_height(path.clearance())?;
            side = -side;
        }
        path.leave()
    }

    /// How far the cutter's centre swings from the centre line, to stay `gap` off the walls.
    fn amplitude(&self, gap: f64) -> Result<f64, PlanError> {
        let amplitude = self.width / 2.0 - gap;
        if amplitude < -NOISE { Err(PlanError::CutterTooLarge) } else { Ok(amplitude.max(0.0)) }
    }

    fn clear_ends(&self, path: &CyclePath, cut: &CuttingData) -> [f64; 2] {
        [-cut.radius - path.clearance(), self.length + cut.radius + path.clearance()]
    }

    fn rough_depth(&self) -> f64 {
        (self.depth - self.allowances.floor).max(0.0)
    }
}

/// The wall that the cutter follows on its way out along X.
fn first_side(cut: &CuttingData, amplitude: f64) -> f64 {
    if cut.clockwise { amplitude } else { -amplitude }
}
