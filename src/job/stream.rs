//! Control and planner in a stream: no stage waits for a list of all the moves.

use ncproof_interp::control::{self, Outcome, Settings};
use ncproof_interp::motion::{Planner, Timing};
use ncproof_model::path::Move;
use ncproof_model::timed::TimedMove;

use super::Job;

impl Job {
    /// Runs the control and the planner alone.
    #[cfg(feature = "cli")]
    pub(crate) fn timed_moves(&self, observe: &mut impl FnMut(&TimedMove)) -> (Outcome, Timing) {
        self.stream(&Settings { slow_moves: true, ..self.settings.clone() }, observe)
    }

    pub(super) fn stream(
        &self,
        settings: &Settings,
        observe: &mut impl FnMut(&TimedMove),
    ) -> (Outcome, Timing) {
        let mut planner = Planner::new(&self.machine);
        let mut plan = |next: Move| planner.push(next, observe);
        #[cfg(feature = "threads")]
        if let Some(outcome) = super::control_thread::run(self, settings, &mut plan) {
            return (outcome, planner.finish(observe));
        }
        let outcome = control::run(&self.program, &self.machine, settings, &self.notes, &mut plan);
        (outcome, planner.finish(observe))
    }
}
