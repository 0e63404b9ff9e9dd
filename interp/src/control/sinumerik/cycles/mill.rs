//! What the milling cycles share: the cutter, the direction, and running a planned path.

use ncproof_model::Point;
use ncproof_model::path::Rotation;

use super::super::Control;
use super::super::fault::{Fault, Outcome};
use super::super::milling::{Cut, MAX_CYCLE_MOVES, Planned, Refusal, Spot, Step, Toolpath};
use super::arguments::{Arguments, Heights};
use super::patterns::spot;
use crate::control::core::{Coordinate, Target};

/// The share of the diameter that a cutter steps over if the cycle is not told.
const USUAL_STEP_OVER: f64 = 0.8;

/// One call of a milling cycle.
pub(super) struct Job<'j> {
    pub(super) arguments: &'j Arguments<'j>,
    pub(super) heights: Heights,
    pub(super) radius: f64,
    /// The radius is no guess, so it can raise an alarm.
    pub(super) is_certain: bool,
    /// The modal feed, for a cycle that is given none.
    feed: f64,
    /// The spindle turns clockwise as seen from the tool's side of the plane.
    is_right_handed: bool,
}

impl<'j> Job<'j> {
    /// `fitting` is the radius to time the cycle with if the cutter is unknown.
    pub(super) fn new(
        control: &mut Control,
        arguments: &'j Arguments<'j>,
        heights: Heights,
        fitting: f64,
    ) -> Self {
        let name = control.text_of(arguments.name).to_owned();
        control.core.assume(format!(
            "the path of {name} is ours, as Siemens' is not public, so its time is approximate"
        ));
        if control.modal.side.is_some() {
            control.raise(
                Fault::alarm(61815, format!("{name} is called with cutter compensation on"))
                    .help("give G40 first"),
            );
        }
        // A D that holds only wear would have the cycle cut with the tool's centre.
        let given = control.given_radius().filter(|&radius| radius > 0.0);
        // The settings hold the sizes from comments too.
        let noted = control.core.tool_note().and_then(|note| note.diameter);
        let is_in_setup =
            control.core.cutter_radius().is_some_and(|radius| noted != Some(2.0 * radius));
        let known = given.or(control.core.cutter_radius()).filter(|_| !control.tools.is_misfit);
        let radius = known.unwrap_or_else(|| assume_radius(control, &name, fitting));
        Self {
            arguments,
            heights,
            radius,
            is_certain: given.is_some() || is_in_setup,
            feed: control.core.modes.feed,
            is_right_handed: (control.core.state().spindle.rotation != Rotation::Anticlockwise)
                == (heights.up > 0.0),
        }
    }

    pub(super) fn feed_at(&self, index: usize) -> Option<f64> {
        Some(self.arguments.number(index)).filter(|&feed| feed > 0.0)
    }

    /// The feeds at these places. One that is 0 falls back on the surface feed, then on F.
    pub(super) fn cut(
        &self,
        step_down: f64,
        clockwise: bool,
        feed: usize,
        plunge_feed: usize,
    ) -> Cut {
        let feed = self.feed_at(feed).unwrap_or(self.feed);
        let (radius, step_over) = (self.radius, 2.0 * self.radius * USUAL_STEP_OVER);
        Cut {
            radius,
            step_down,
            step_over,
            clockwise,
            feed,
            plunge_feed: self.feed_at(plunge_feed).unwrap_or(feed),
        }
    }

    /// CDIR: 0 climbs, 1 cuts conventionally, 2 is G2 and 3 is G3.
    pub(super) fn is_clockwise(&self, index: usize) -> bool {
        match self.arguments.digit(index, 0) {
            2 => true,
            3 => false,
            direction => (direction == 1) == self.is_right_handed,
        }
    }

    /// MIDA, which a mode digit of 1 makes a percentage of the diameter.
    pub(super) fn step_over(&self, index: usize, mode: u32) -> Option<f64> {
        let step = if mode == 1 {
            self.arguments.number(index).abs() * self.radius / 50.0
        } else {
            self.arguments.size(index)
        };
        (step > 0.0).then_some(step)
    }

    /// The cycle's own reference point, or under MCALL the position that it is called at.
    pub(super) fn origin(&self, control: &Control, index: usize, mode: usize) -> Spot {
        let (given, [first, second, _]) =
            (spot(self.arguments, index), control.core.modes.plane.axes());
        let is_placed =
            self.arguments.is_modal && (given == Spot::origin() || self.arguments.is_given(mode));
        if is_placed { Spot::new(control.here()[first], control.here()[second]) } else { given }
    }

    /// A chamfer of width FS with the tip at ZFS, which follows: how far the centre runs from the
    /// wall, and how deep. A mode digit of 1 makes ZFS incremental.
    pub(super) fn chamfer(&self, control: &mut Control, index: usize, mode: u32) -> (f64, f64) {
        control.core.assume("a cycle's chamfer is cut with a pointed 90 degree tool");
        let depth = if mode == 1 {
            self.arguments.size(index + 1)
        } else {
            -self.heights.height_of(self.arguments.length(index + 1))
        };
        ((depth - self.arguments.size(index)).max(0.0), depth.max(0.0))
    }

    pub(super) fn run(
        &self,
        control: &mut Control,
        plan: impl FnOnce(&mut Toolpath) -> Planned,
    ) -> Outcome {
        let mut path =
            Toolpath::new(self.heights.height_of(self.heights.retract), self.heights.clearance);
        let planned = plan(&mut path);
        control.core.charge(path.effort() as u64);
        let steps = path.into_steps();
        if let Err(refusal) = planned {
            let is_noted = !self.is_certain
                && !control.tools.is_misfit
                && control.core.cutter_radius().is_some();
            if is_noted && refusal != Refusal::TooManyMoves {
                control.tools.is_misfit = true;
                control.warn(self.refused(refusal).help(
                    "that size is from a comment; a [[tool]] in the setup gives the true one",
                ));
                return Ok(());
            }
            control.guessed |= !self.is_certain;
            return Err(self.refused(refusal));
        }
        let rpm = control.core.state().spindle.rpm;
        let paused = control.core.pause_compensation();
        control.core.modes.exact_stop = false;
        self.rise_to_retract_plane(control);
        steps.iter().for_each(|step| self.send(control, step));
        control.core.set_spindle(Some(rpm), None, false);
        control.core.compensate(paused);
        control.forget_owed_shift(&[0, 1, 2]);
        Ok(())
    }

    /// A tool below the retract plane goes up before it goes across.
    pub(super) fn rise_to_retract_plane(&self, control: &mut Control) {
        let normal = control.core.modes.plane.axes()[2];
        if control.core.here_known().0[normal]
            && (control.here()[normal] - self.heights.retract) * self.heights.up < 0.0
        {
            control.core.rapid(&Target::axis(normal, Coordinate::To(self.heights.retract)));
        }
    }

    fn send(&self, control: &mut Control, step: &Step) {
        let core = &mut *control.core;
        let plane = core.modes.plane;
        let point = |spot: Spot, height: f64| {
            let mut point = Point::origin();
            plane
                .axes()
                .into_iter()
                .zip([spot.x, spot.y, self.heights.at(height)])
                .for_each(|(axis, at)| point[axis] = at);
            point
        };
        core.count_nc_block();
        match *step {
            Step::Cross(to) => {
                let target = control.in_plane(point(to, 0.0));
                control.core.rapid(&target);
            }
            Step::Rapid { to, height } => core.rapid(&Target::point(point(to, height))),
            Step::Line { to, height, feed } => {
                core.modes.feed = feed;
                core.line(&Target::point(point(to, height)));
            }
            Step::Arc { to, height, center, clockwise, feed } => {
                core.modes.feed = feed;
                core.arc_by_center(
                    &Target::point(point(to, height)),
                    point(center, height),
                    plane.arc_axis(clockwise),
                    0,
                );
            }
            Step::SpindleSpeed(rpm) => core.set_spindle(Some(rpm), None, false),
        }
    }

    pub(super) fn refused(&self, refusal: Refusal) -> Fault {
        let diameter = 2.0 * self.radius;
        match refusal {
            Refusal::CutterTooLarge => Fault::alarm(
                61105,
                format!("a cutter of {diameter:.3} mm is too large for this cycle"),
            ),
            Refusal::CutterTooSmall => {
                Fault::refused(format!("a cutter of {diameter:.3} mm is too small for this cycle"))
            }
            Refusal::TooManyMoves => {
                Fault::limit(format!("the cycle would make more than {MAX_CYCLE_MOVES} moves"))
            }
        }
    }
}

fn assume_radius(control: &mut Control, cycle: &str, radius: f64) -> f64 {
    let tool = control.core.state().tool.as_ref().map_or("the cutter".into(), ToString::to_string);
    let diameter = (radius * 2e3).round() / 1e3;
    control.core.assume(format!(
        "{cycle} is timed as if {tool} were {diameter} mm across; a [[tool]] in the setup gives its size"
    ));
    radius
}

/// A size that a cycle can't do without.
pub(super) fn needed(size: f64, what: &str) -> Outcome<f64> {
    if size > 1e-6 {
        Ok(size)
    } else {
        Err(Fault::refused(format!("the cycle is given no {what}")))
    }
}
