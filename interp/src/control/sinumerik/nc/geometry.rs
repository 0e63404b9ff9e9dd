//! The many ways to give an arc or a point: centre, radius, angle, polar, three points, tangent.

use nalgebra::{Rotation3, Unit};
use ncproof_model::{Point, Vector};

use super::super::Control;
use super::super::addresses::Slot;
use super::super::fault::{Fault, Outcome};
use super::super::g_codes::{PoleFrom, SpecialMotion};
use super::{Shape, Words};
use crate::control::core::{Coordinate, Motion, Target};

const CENTER: [Slot; 3] = [Slot::I, Slot::J, Slot::K];
const WAYPOINT: [Slot; 3] = [Slot::I1, Slot::J1, Slot::K1];
const POLAR: [Slot; 2] = [Slot::PolarAngle, Slot::PolarRadius];
/// An arc that strays less from its chord is a line, in mm.
const STRAIGHT: f64 = 1e-6;

impl Control<'_, '_> {
    pub(super) fn shape(&mut self, words: &Words, target: &mut Target) -> Outcome<Shape> {
        let turns = words.get(Slot::Turns).unwrap_or(0.0).round();
        if turns < 0.0 {
            return Err(Fault::refused("TURN can't be negative"));
        }
        let (turns, plane) = (turns as u32, self.core.modes.plane);
        match (self.modal.special, self.core.modes.motion) {
            (Some(SpecialMotion::ThroughPoint), _) => self.arc_through(words, target, turns),
            (Some(_), _) => Ok(self.tangent_arc(target, turns)),
            (None, Motion::Rapid) => Ok(Shape::Rapid),
            (None, Motion::Line) => Ok(Shape::Line),
            (None, motion) => {
                self.arc(words, target, plane.arc_axis(motion == Motion::Clockwise), turns)
            }
        }
    }

    fn arc(
        &mut self,
        words: &Words,
        target: &mut Target,
        axis: Vector,
        turns: u32,
    ) -> Outcome<Shape> {
        let [first, second, _] = self.core.modes.plane.axes();
        let (from, unit) = (self.here(), self.core.modes.units.in_mm());
        let chord = (self.resolve(target) - from).cross(&axis).norm();
        let sweep = words.get(Slot::Sweep);
        if sweep.is_some_and(|sweep| !(sweep > 0.0 && sweep < 360.0)) {
            return Err(Fault::refused("AR must be between 0 and 360 degrees"));
        }
        let radius = words.get(Slot::Radius).map(|radius| radius * unit);
        if words.has_any(&[CENTER[first], CENTER[second]]) && radius.is_none() {
            let center = self.point(words, CENTER, false);
            if let Some(sweep) =
                sweep.filter(|_| target.xyz[first].or(target.xyz[second]).is_none())
            {
                let turn =
                    Rotation3::from_axis_angle(&Unit::new_unchecked(axis), sweep.to_radians());
                let step = center + turn * (from - center) - from;
                (target.xyz[first], target.xyz[second]) =
                    (Some(Coordinate::By(step[first])), Some(Coordinate::By(step[second])));
            }
            return Ok(Shape::About { center, axis, turns });
        }
        let by_sweep = sweep
            .map(|sweep| (0.5 * chord / (0.5 * sweep).to_radians().sin()).copysign(180.0 - sweep));
        match radius.or(by_sweep) {
            Some(_) if chord < 1e-7 && self.core.here_known().0[first] => {
                Err(Fault::alarm(14040, "an arc by CR or AR can't end where it starts")
                    .help("give a full circle by its centre"))
            }
            Some(radius) => Ok(Shape::OfRadius { radius, axis, turns }),
            None if words.has_any(&POLAR) => {
                Ok(Shape::About { center: self.course.pole, axis, turns })
            }
            // The core says what is wrong with an arc that has no centre.
            None => Ok(Shape::About { center: from, axis, turns }),
        }
    }

    /// A point by three addresses. One that is left out is level with the start.
    fn point(&self, words: &Words, slots: [Slot; 3], absolute: bool) -> Point {
        let unit = self.core.modes.units.in_mm();
        let coordinate = |slot| {
            words
                .measure(slot)
                .map(|given| Coordinate::new(given.value * unit, given.is_absolute(absolute)))
        };
        self.resolve(&Target { xyz: slots.map(coordinate), ..Target::default() })
    }

    /// CIP, in whatever plane its three points lie.
    fn arc_through(&self, words: &Words, target: &Target, turns: u32) -> Outcome<Shape> {
        if !words.has_any(&WAYPOINT) {
            return Err(Fault::refused("CIP needs a point on the arc in I1, J1 and K1")
                .help("CIP is modal: give G1 for a line"));
        }
        let from = self.here();
        let (near, far) = (
            self.point(words, WAYPOINT, self.core.modes.absolute) - from,
            self.resolve(target) - from,
        );
        let normal = near.cross(&far);
        if normal.norm() <= STRAIGHT * far.norm() {
            return Err(Fault::refused("the three points of CIP lie on one line"));
        }
        let to_center = (far * near.norm_squared() - near * far.norm_squared()).cross(&normal)
            / (2.0 * normal.norm_squared());
        Ok(Shape::About { center: from + to_center, axis: normal.normalize(), turns })
    }

    /// CT, which leaves along the last move as seen in the plane.
    fn tangent_arc(&self, target: &Target, turns: u32) -> Shape {
        let (from, normal) = (self.here(), self.core.modes.plane.arc_axis(false));
        let chord = self.resolve(target) - from;
        let left = normal.cross(&self.course.heading).try_normalize(0.0).unwrap_or_default();
        let (aside, span) = (chord.dot(&left), chord.cross(&normal).norm_squared());
        if aside.abs() < STRAIGHT.max(span * 1e-6) {
            return Shape::Line;
        }
        Shape::About {
            center: from + left * (span / (2.0 * aside)),
            axis: normal * aside.signum(),
            turns,
        }
    }

    /// Fills in the plane's coordinates from AP and RP, which are both modal.
    pub(super) fn place_polar(&mut self, words: &Words, target: &mut Target) {
        if !words.has_any(&POLAR) {
            return;
        }
        let [first, second, _] = self.core.modes.plane.axes();
        let (from_pole, absolute) = (self.here() - self.course.pole, self.core.modes.absolute);
        let given = |slot, unit: f64, absolute: bool, last: f64| {
            words.measure(slot).map_or(last, |given| {
                Coordinate::new(given.value * unit, given.is_absolute(absolute)).from(last)
            })
        };
        // Until RP is given, the tool's own place about the pole stands in for both.
        let (last_angle, last_radius) = match self.course.polar_radius {
            Some(radius) => (self.course.polar_angle, radius),
            None => (
                from_pole[second].atan2(from_pole[first]).to_degrees(),
                from_pole[first].hypot(from_pole[second]),
            ),
        };
        let angle = given(Slot::PolarAngle, 1.0, absolute, last_angle);
        let radius = given(Slot::PolarRadius, self.core.modes.units.in_mm(), true, last_radius);
        self.course.polar_angle = angle;
        self.course.polar_radius =
            words.get(Slot::PolarRadius).or(self.course.polar_radius).map(|_| radius);
        let point = self.course.pole + self.polar_step(angle, radius);
        for axis in [first, second] {
            target.xyz[axis] = Some(self.with_owed_shift(axis, Coordinate::To(point[axis])));
        }
    }

    /// G110, G111 and G112.
    pub(super) fn set_pole(&mut self, from: PoleFrom, words: &Words) {
        let unit = self.core.modes.units.in_mm();
        let base = match from {
            PoleFrom::Position => self.here(),
            PoleFrom::Zero => Point::origin(),
            PoleFrom::LastPole => self.course.pole,
        };
        let [angle, radius] = POLAR.map(|slot| words.get(slot).unwrap_or(0.0));
        let step = Vector::from_fn(|axis, _| words.axes[axis].map_or(0.0, |given| given.value));
        self.course.pole = base + (step + self.polar_step(angle, radius)) * unit;
    }

    /// `length` in the plane, at `degrees` from its first axis.
    pub(super) fn polar_step(&self, degrees: f64, length: f64) -> Vector {
        let [first, second, _] = self.core.modes.plane.axes();
        let (sin, cos) = degrees.to_radians().sin_cos();
        (Vector::ith(first, cos) + Vector::ith(second, sin)) * length
    }
}
