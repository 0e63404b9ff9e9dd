//! Runs the programs that a table of times names, and keeps their moves.

use std::path::{Path, PathBuf};

use ncproof_interp::calibrate::{MAX_MOVES, Measurement};
use ncproof_interp::control;
use ncproof_model::finding::Severity;
use ncproof_model::machine::Machine;
use ncproof_model::path::Move;

use super::times::Timed;
use crate::error::Error;
use crate::job::{Job, Overrides};
use crate::{files, output};

/// The programs of a table, each run once.
#[derive(Default)]
pub(super) struct Programs {
    pub(super) machine: Option<Machine>,
    paths: Vec<PathBuf>,
    pub(super) moves: Vec<Vec<Move>>,
    pub(super) inputs: Vec<PathBuf>,
}

impl Programs {
    pub(super) fn move_count(&self) -> usize {
        self.moves.iter().map(Vec::len).sum()
    }

    pub(super) fn measure(
        &mut self,
        row: &Timed,
        folder: &Path,
        overrides: &Overrides,
    ) -> Result<Measurement, Error> {
        let at_row = |cause: String| Error::invalid(format!("{}: {cause}", row.place));
        let path = folder.join(&row.file);
        let program = match self.paths.iter().position(|known| *known == path) {
            Some(program) => program,
            None => self.add(path, overrides).map_err(|error| match error {
                Error::Setup { .. } => error,
                other => at_row(other.to_string()),
            })?,
        };
        let is_timed = |path: &Move| row.lines.contains(&path.source.main_line());
        if !self.moves[program].iter().any(is_timed) {
            return Err(at_row(format!(
                "nothing runs in lines {} of {}",
                row.shown_lines(),
                row.file
            )));
        }
        Ok(Measurement { program, lines: row.lines.clone(), seconds: row.seconds })
    }

    /// Runs a program with its setup, and keeps its moves.
    fn add(&mut self, path: PathBuf, overrides: &Overrides) -> Result<usize, Error> {
        let job = Job::load(&path, overrides)?;
        let machine = &*self.machine.get_or_insert_with(|| job.machine.clone());
        // One file may be reached by two paths, and two files may have one name.
        if *machine != (Machine { files: machine.files.clone(), ..job.machine.clone() }) {
            let [one, other] = [machine, &job.machine].map(|machine| {
                machine.files.first().map_or(machine.name.clone(), |file| files::shown(file))
            });
            return Err(Error::invalid(format!(
                "this program runs on `{other}`, but an earlier one on `{one}`; pick one with --machine"
            )));
        }
        let room = MAX_MOVES - self.move_count();
        let mut moves = Vec::new();
        let outcome =
            control::run(&job.program, &job.machine, &job.settings, &job.notes, &mut |path| {
                if moves.len() <= room {
                    moves.push(path);
                }
            });
        if moves.len() > room {
            return Err(Error::invalid(format!(
                "the programs make over {MAX_MOVES} moves; time shorter ones"
            )));
        }
        let mut findings = outcome.log.findings().iter();
        if let Some(found) =
            findings.find(|found| found.severity == Severity::Error || found.code.incomplete)
        {
            let (name, line) = (files::shown(&path), found.source.main_line());
            output::warn(&format!("{name}:{line}: {}, so its time may be wrong", found.message));
        }
        self.inputs.extend(job.inputs);
        self.inputs.extend(outcome.files.iter().map(|file| file.path.clone()));
        self.paths.push(path);
        self.moves.push(moves);
        Ok(self.moves.len() - 1)
    }
}
