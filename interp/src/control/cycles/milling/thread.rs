//! Thread milling.

use std::f64::consts::TAU;

use super::cutting_data::{CuttingData, NOISE};
use super::path::{CyclePath, PlanError, PlanResult};

/// About the origin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MilledThread {
    pub(crate) outer_diameter: f64,
    pub(crate) core_diameter: f64,
    pub(crate) pitch: f64,
    /// The height that the thread runs to from the reference plane: above it to mill upwards.
    pub(crate) end: f64,
    pub(crate) external: bool,
}

impl MilledThread {
    pub(crate) fn mill(&self, path: &mut CyclePath, cut: &CuttingData) -> PlanResult {
        // The cutter's centre on the thread, and where it is clear of it.
        let (radius, clear) = if self.external {
            let clear = self.outer_diameter / 2.0 + cut.radius + path.clearance();
            (self.core_diameter / 2.0 + cut.radius, clear)
        } else {
            (self.outer_diameter / 2.0 - cut.radius, 0.0)
        };
        if radius < NOISE {
            return Err(PlanError::CutterTooLarge);
        }
        let way = if cut.clockwise { -TAU } else { TAU };
        let at =
            |radius: f64, turns: f64| [radius * (way * turns).cos(), radius * (way * turns).sin()];
        let (arc_center, lead_clockwise) = ((radius + clear) / 2.0, cut.clockwise != self.external);
        let turns = self.end.abs() / self.pitch;

        path.approach(clear, 0.0)?;
        path.plunge(0.0, cut.feed)?;
        path.arc(at(radius, 0.0), at(arc_center, 0.0), lead_clockwise, cut.feed)?;
        let mut done = 0.0;
        while done < turns - 1e-6 {
            done = turns.min(done + 1.0);
            path.helix(
                at(radius, done),
                [0.0, 0.0],
                self.end * done / turns,
                cut.clockwise,
                cut.feed,
            )?;
        }
        path.arc(at(clear, done), at(arc_center, done), lead_clockwise, cut.feed)?;
        path.leave()
    }
}
