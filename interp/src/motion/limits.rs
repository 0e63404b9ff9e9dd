//! The machine's limits, as the program's path modes choose among them.

use ncproof_model::machine::{CornerRule, Machine};
use ncproof_model::path::{Blending, Move, PathMode, Quality};

use super::drive::{Drive, Reciprocals, lowest};

/// A deeper look-ahead counts as unlimited.
const MAX_DEPTH: u32 = 8192;

#[derive(Clone, Debug)]
pub(super) struct MotionLimits {
    pub cutting: Drive,
    pub rapid: Drive,
    /// Present if some axis has a `corner_step`.
    pub steps: Option<Reciprocals>,
    pub blending: Blending,
    pub tolerance: f64,
    pub corner_factor: f64,
    pub compressor: bool,
    /// The time constant after interpolation, while look-ahead is off.
    pub time_constant: Option<f64>,
    pub block_time: f64,
    /// The least time of a straight block, which the compressor shortens.
    pub line_time: f64,
    /// The blocks that the control holds.
    pub depth: Option<usize>,
    /// The overrides.
    pub feed_factor: f64,
    pub rapid_factor: f64,
    /// In rpm per second.
    pub tapping_acceleration: f64,
}

impl MotionLimits {
    pub(super) fn new(machine: &Machine, mode: &PathMode) -> Self {
        let Machine { control, corner, spindle, .. } = machine;
        let corner_factor = match mode.quality {
            Some(Quality::Rough) => corner.rough_factor,
            Some(Quality::Finish) => corner.finish_factor,
            Some(Quality::Medium) | None => 1.0,
        };
        let looks_ahead = mode.look_ahead.unwrap_or(control.look_ahead_at_reset);
        let time_constant = Some(control.feed_time_constant).filter(|&t| t > 0.0 && !looks_ahead);
        let jerk_limited = mode.jerk_limited.unwrap_or(control.jerk_limited_at_reset);
        let rapid = Drive::new(machine, false, jerk_limited, 1.0);
        let cutting = Drive::new(machine, true, jerk_limited, corner_factor.min(1.0));
        let has_steps = machine.axis.all().iter().any(|axis| axis.corner_step.is_some());
        let steps = Reciprocals::of(machine, |axis| lowest([axis.corner_step]) / 60.0);
        let own_rule = match corner.rule {
            Some(CornerRule::Tolerance) => Blending::Tolerance(None),
            Some(CornerRule::VelocityStep) | None => Blending::VelocityStep,
        };
        let blending = match mode.blending.unwrap_or(own_rule) {
            Blending::VelocityStep if !has_steps || mode.compressor => Blending::Tolerance(None),
            other => other,
        };
        let merged = if mode.compressor { control.compressor_blocks.max(1) } else { 1 };
        let asked_depth = mode.look_ahead_blocks.filter(|&blocks| blocks > 0);
        let depth = control.look_ahead.into_iter().chain(asked_depth).min();
        Self {
            cutting: if time_constant.is_some() { rapid.with_speeds_of(cutting) } else { cutting },
            rapid,
            steps: has_steps.then_some(steps),
            blending,
            tolerance: corner.tolerance,
            corner_factor,
            compressor: mode.compressor,
            time_constant,
            feed_factor: control.feed_override / 100.0,
            rapid_factor: control.rapid_override / 100.0,
            tapping_acceleration: lowest([spindle.tapping_acceleration.or(spindle.acceleration)]),
            block_time: control.block_time,
            line_time: control.block_time / f64::from(merged),
            depth: depth
                .map(|blocks| blocks.max(1).saturating_mul(merged))
                .filter(|&blocks| blocks <= MAX_DEPTH && time_constant.is_none())
                .map(|blocks| blocks as usize),
        }
    }

    #[inline]
    pub(super) fn drive(&self, path: &Move) -> &Drive {
        if path.is_rapid() { &self.rapid } else { &self.cutting }
    }
}
