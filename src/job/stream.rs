//! Control and planner in a stream: no stage waits for a list of all the moves.

use std::{panic, thread};

use ncproof_interp::control::{self, Outcome, Settings};
use ncproof_interp::motion::{Planner, Timing};
use ncproof_model::path::Move;
use ncproof_model::timed::TimedMove;

use super::Job;
use super::conveyor::conveyor;

/// As much as a main thread has on Linux, so that a program nests as deeply on any thread.
pub(crate) const STACK_BYTES: usize = 8 << 20;

impl Job {
    /// Runs the control and the planner alone.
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
        let overlapped =
            (rayon::current_num_threads() > 1).then(|| self.control_ahead(settings, &mut plan));
        let outcome = overlapped.flatten().unwrap_or_else(|| {
            control::run(&self.program, &self.machine, settings, &self.notes, &mut plan)
        });
        (outcome, planner.finish(observe))
    }

    /// Runs the control on a thread of its own; `None` if none can be started.
    fn control_ahead(&self, settings: &Settings, plan: &mut impl FnMut(Move)) -> Option<Outcome> {
        let Self { program, machine, notes, .. } = self;
        let (mut loader, unloader) = conveyor();
        let control = move || {
            let outcome =
                control::run(program, machine, settings, notes, &mut |next| loader.load(next));
            loader.finish();
            outcome
        };
        thread::scope(|scope| {
            let control =
                thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, control).ok()?;
            unloader.unload(plan);
            Some(control.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
        })
    }
}
