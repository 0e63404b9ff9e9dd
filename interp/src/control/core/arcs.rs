//! Arcs by their centre or their radius, and the control's tolerance on both.

use std::f64::consts::TAU;

use ncproof_model::finding::Severity;
use ncproof_model::machine::Units;
use ncproof_model::path::{Action, CircularArc};
use ncproof_model::{Point, Vector};

use super::{Coordinate, Core, Target};
use crate::control::codes::ARC_RADIUS;

/// With no tolerance given, a mismatch up to this is a warning: controls are set from 0.01 to 0.1.
const LAX_TOLERANCE: f64 = 0.1;
pub(super) const MAX_TURNS: u32 = 10_000;

impl Core<'_> {
    /// An arc about `center`, anticlockwise about the unit vector `axis` (see [`super::Plane::arc_axis`]),
    /// with `turns` whole turns added. Ends that coincide in the plane make a full circle.
    pub(crate) fn arc_by_center(
        &mut self,
        target: &Target,
        center: Point,
        axis: Vector,
        turns: u32,
    ) {
        if turns > MAX_TURNS {
            return self.past_limit(format!("a helix has more than {MAX_TURNS} turns"));
        }
        let (from, to) = (self.here(), self.resolve(target));
        if !self.in_range(center.coords.abs().sum() + to.coords.abs().sum()) {
            return;
        }
        let Some(arc) = CircularArc::between(from, to, center, axis) else {
            let gap = (to - from).cross(&axis).norm();
            self.weigh_mismatch(target, gap, 0.0, || {
                "this arc's centre is its start point".to_owned()
            });
            return self.line(target);
        };
        let mismatch = (arc.end_radius - arc.radius).abs();
        let describe = || {
            let (start, end) = (arc.radius, arc.end_radius);
            format!("this arc starts {start:.3} mm from its centre and ends {end:.3} mm from it")
        };
        if self.weigh_mismatch(target, mismatch, 3.0, describe) {
            self.send_arc(
                target,
                center,
                CircularArc { sweep: arc.sweep + TAU * f64::from(turns), ..arc },
            );
        } else {
            self.line(target);
        }
    }

    /// An arc of up to half a turn, or of more if `radius` is negative.
    pub(crate) fn arc_by_radius(&mut self, target: &Target, radius: f64, axis: Vector, turns: u32) {
        let (from, to) = (self.here(), self.resolve(target));
        let chord = (to - from) - axis * (to - from).dot(&axis);
        let half = 0.5 * chord.norm();
        let describe = || {
            format!("a radius of {:.3} mm can't span ends {:.3} mm apart", radius.abs(), 2.0 * half)
        };
        if half < 1e-7 || !self.weigh_mismatch(target, half - radius.abs(), 1.5, describe) {
            return self.line(target);
        }
        let height = (radius * radius - half * half).max(0.0).sqrt().copysign(radius);
        let center = from + 0.5 * chord + axis.cross(&chord) * (height / (2.0 * half));
        self.arc_by_center(target, center, axis, turns);
    }

    /// Whether the arc runs. A mismatch of up to `increments` least increments is only rounding.
    fn weigh_mismatch(
        &mut self,
        target: &Target,
        mismatch: f64,
        increments: f64,
        describe: impl Fn() -> String,
    ) -> bool {
        let increment = if self.modes.units == Units::Inch { 0.00254 } else { 0.001 };
        let tolerance = match self.options.arc_tolerance {
            Some(tolerance) if tolerance > 0.0 => tolerance,
            Some(_) => f64::INFINITY,
            None => LAX_TOLERANCE,
        };
        if mismatch <= (increments * increment).min(tolerance) + 1e-9 {
            return true;
        }
        if self.starts_from_guess(target) {
            self.not_checked(format!(
                "the arc on line {}, as its start is unknown; `start` in the setup gives it",
                self.source.line
            ));
            return false;
        }
        let finding = self.finding(&ARC_RADIUS, describe()).value(mismatch);
        let runs = mismatch <= tolerance + 1e-9;
        if runs {
            let help = "a control runs it if its arc tolerance allows; `arc_tolerance` in the machine file's [options] gives that";
            self.report_as_one(
                "arc within tolerance",
                finding.severity(Severity::Warning).help(help),
            );
        } else {
            self.report(finding.help(
                "correct the end point, the centre or the radius; it is timed as a straight move",
            ));
        }
        runs
    }

    /// Whether the way to `target` in the plane rests on an unknown start.
    pub(super) fn starts_from_guess(&self, target: &Target) -> bool {
        self.modes.plane.axes()[..2].iter().any(|&axis| {
            !self.here_known().0[axis] && matches!(target.xyz[axis], Some(Coordinate::To(_)))
        })
    }

    /// Carries an arc from program into job coordinates.
    pub(super) fn send_arc(&mut self, target: &Target, center: Point, arc: CircularArc) {
        let along = self.place.direction_in_job(arc.start_direction);
        let across = self.place.direction_in_job(arc.axis.cross(&arc.start_direction));
        let scale = along.norm();
        if (across.norm() - scale).abs() > 1e-9 * scale
            || along.dot(&across).abs() > 1e-9 * scale * scale
        {
            self.unsupported(
                "an arc under unequal scale factors is not modelled",
                "it is timed as a straight move",
            );
            return self.line(target);
        }
        let axis = self.place.turning_axis_in_job(arc.axis);
        let center = self.place.to_job(center);
        let arc = CircularArc {
            center: center + axis * (self.place.tip - center).dot(&axis),
            axis,
            start_direction: along / scale,
            radius: arc.radius * scale,
            end_radius: arc.end_radius * scale,
            sweep: arc.sweep,
            rise: self.place.direction_in_job(arc.axis * arc.rise).dot(&axis),
        };
        self.go(Action::Arc(Box::new(arc)), target);
    }
}
