//! Hands a job's timed moves to the verifier, and reports on the run.

use std::path::PathBuf;

use ncproof_interp::control::{Outcome, Settings};
use ncproof_interp::motion::Timing;
use ncproof_model::path::Source;
use ncproof_model::timed::TimedMove;
use ncproof_verify::{Options, Verified, Verifier};

use super::{Job, compose};
use crate::error::Error;
use crate::report::ProgramReport;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Depth {
    /// Only the checks that need no stock.
    Time,
    Cut,
}

pub(crate) struct Run {
    pub(crate) report: ProgramReport,
    pub(crate) outcome: Outcome,
    pub(crate) timing: Timing,
    pub(crate) verified: Verified,
    /// Every file that was read, subprograms too.
    pub(crate) inputs: Vec<PathBuf>,
}

impl Job {
    /// Runs the program and reports on it. `observe` sees each timed move, in order.
    pub(crate) fn run(
        &self,
        depth: Depth,
        observe: &mut impl FnMut(&TimedMove),
    ) -> Result<Run, Error> {
        self.run_with(self.verifier_options(depth), observe)
    }

    pub(crate) fn verifier_options(&self, depth: Depth) -> Options {
        Options {
            resolution: self.setup.resolution,
            vectors: self.vectors,
            simulate: depth == Depth::Cut,
            ..Options::default()
        }
    }

    /// [`Job::run`], for a caller that wants more of the verifier.
    pub(crate) fn run_with(
        &self,
        options: Options,
        observe: &mut impl FnMut(&TimedMove),
    ) -> Result<Run, Error> {
        let slow_moves = options.simulate || options.keep_path;
        let mut verifier = Verifier::new(&self.setup.tables, &self.notes, options).map_err(
            |error| match error {
                ncproof_verify::Error::Setup(error) => self.setup.locate(&error),
                ncproof_verify::Error::Mesh(error) => self.setup.locate_model(&error),
                other => Error::invalid(other),
            },
        )?;
        verifier.drive_with(&self.machine.spindle);
        let limit = self.setup.tables.limits.time_s.unwrap_or(f64::INFINITY);
        let mut time_up = None::<Source>;
        let (outcome, timing) =
            self.stream(&Settings { slow_moves, ..self.settings.clone() }, &mut |timed| {
                if timed.end() > limit && time_up.is_none() {
                    time_up = Some(timed.path.source.clone());
                }
                verifier.push(timed);
                observe(timed);
            });
        verifier.allow_for(&outcome.log, outcome.cut_short);
        let mut verified = verifier.finish();
        if !options.simulate && self.has_work() {
            verified.log.skip("what is cut, and collisions: `ncproof check` simulates the stock");
        }
        let stages =
            compose::Stages { outcome: &outcome, timing: &timing, verified: &verified, time_up };
        let report = compose::report(self, &stages);
        let subprograms = outcome.files.iter().map(|file| file.path.clone());
        let inputs = self.inputs.iter().cloned().chain(subprograms).collect();
        Ok(Run { report, outcome, timing, verified, inputs })
    }

    /// There is something to cut or to hit.
    fn has_work(&self) -> bool {
        let tables = &self.setup.tables;
        let in_setup = tables.stock.is_some() || tables.part.is_some() || !tables.clamps.is_empty();
        in_setup || self.notes.stock.is_some()
    }
}
