//! Moves in machine coordinates, whose place in the job is usually unknown.

use ncproof_model::path::{Action, Role};

use super::{Coordinate, Core, Target};

impl Core<'_> {
    /// What to add to a job coordinate of the tip to get the machine's, if that is known.
    fn job_to_machine(&self, axis: usize) -> Option<f64> {
        let length = if axis == 2 { self.tooling.length? } else { 0.0 };
        Some(self.offsets.job_in_machine(axis)? + length)
    }

    /// The machine position of an axis, and whether it is more than a guess.
    pub(crate) fn machine_position(&self, axis: usize) -> (f64, bool) {
        match self.job_to_machine(axis).filter(|_| self.place.tip_known.0[axis]) {
            Some(shift) => (self.place.tip[axis] + shift, true),
            None => (self.place.tip[axis] - self.options.typical_home[axis], false),
        }
    }

    /// Sends the axes that `axes` names to reference point `number`, from 1 (G28, G30, G74, G75).
    pub(crate) fn go_home(&mut self, axes: &Target, number: usize) {
        let point = self.options.reference_points.get(number.saturating_sub(1)).copied();
        let target = Target {
            xyz: [0, 1, 2].map(|axis| {
                axes.xyz[axis].map(|_| Coordinate::To(point.unwrap_or_default()[axis]))
            }),
            extra: axes.extra.map(|word| word.map(|_| Coordinate::To(0.0))),
        };
        self.move_in_machine(&target, true, number <= 1 || point.is_some());
    }

    /// One move in machine coordinates (G53, SUPA). Cutter compensation pauses for it.
    pub(crate) fn machine_move(&mut self, target: &Target, rapid: bool) {
        self.move_in_machine(target, rapid, true);
    }

    fn move_in_machine(&mut self, target: &Target, rapid: bool, is_certain: bool) {
        let (mut to, mut known) = (self.place.tip, self.place.tip_known);
        let is_certain = is_certain && self.state.work_offset.is_placed;
        for (axis, word) in target.xyz.iter().enumerate() {
            match (*word, self.job_to_machine(axis).filter(|_| is_certain)) {
                (None, _) => {}
                (Some(Coordinate::By(step)), _) => to[axis] += step,
                (Some(Coordinate::To(position)), Some(shift)) => {
                    (to[axis], known.0[axis]) = (position - shift, true)
                }
                (Some(Coordinate::To(position)), None) => {
                    (to[axis], known.0[axis]) = (self.guess_in_job(axis, position), false);
                }
            }
        }
        let paused = self.pause_compensation();
        let role = if self.role == Role::ToolChange { Role::ToolChange } else { Role::Home };
        let role = std::mem::replace(&mut self.role, role);
        let action = if rapid { self.rapid_action() } else { Action::Line };
        self.travel(action, to, known, target);
        self.place.follow_tip();
        self.role = role;
        self.compensate(paused);
    }

    /// Home is clear above the work, so the guess never takes Z down from a known height.
    fn guess_in_job(&mut self, axis: usize, position: f64) -> f64 {
        let home = self.options.typical_home;
        if home != [0.0; 3] {
            self.assume(format!(
                "home is clear of the work; moves to it are timed as if it were at X{} mm Y{} mm Z{} mm",
                home[0], home[1], home[2]
            ));
        } else {
            self.assume("home is clear of the work, and the way there is not timed in full");
        }
        let guess = self.place.origin()[axis] + home[axis] + position;
        let is_below =
            axis == 2 && guess < self.place.tip.z && (self.place.tip_known.0[2] || position >= 0.0);
        if is_below { self.place.tip.z } else { guess }
    }

    pub(super) fn update_travel(&mut self) {
        let travel = self.machine.travel();
        self.output.travel = [0, 1, 2].map(|axis| {
            let ((min, max), shift) = (travel[axis]?, self.job_to_machine(axis)?);
            Some((min - shift, max - shift))
        });
        self.output.travel_was_known = [0, 1, 2]
            .map(|axis| self.output.travel_was_known[axis] || self.output.travel[axis].is_some());
    }

    pub(super) fn note_unchecked_travel(&mut self) {
        let axes = ["X", "Y", "Z"].into_iter().zip(self.output.travel_was_known);
        let unchecked: Vec<&str> =
            axes.filter(|(_, checked)| !checked).map(|(name, _)| name).collect();
        if !unchecked.is_empty() {
            let axes = unchecked.join(", ");
            self.not_checked(format!(
                "over-travel in {axes}: needs the travel, work offsets and tool lengths in a machine file"
            ));
        }
    }
}
