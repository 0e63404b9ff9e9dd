//! Runs a program as the control would: blocks in, moves out.
//!
//! Each dialect reads its own language and drives the one `Core`, which holds all the geometry.

pub(crate) mod codes;
mod core;
mod fanuc;
mod files;
mod index_quota;
mod program;
mod search_path;
mod settings;
mod sinumerik;
#[cfg(test)]
pub(crate) mod testing;
mod tool_comment;

use std::sync::Arc;

pub use codes::CODES;
pub use files::{OpenError, SourceFile};
use ncproof_model::machine::Units;
use ncproof_model::notes::Notes;
pub use program::{Dialect, Kind, Program};
pub use search_path::SearchPathCache;
pub use settings::Settings;

use ncproof_model::finding::Log;
use ncproof_model::machine::Machine;
use ncproof_model::path::Move;

use self::core::{Core, Rehearsal};
use self::files::Files;

/// What is left when a run has ended.
#[derive(Debug)]
pub struct Outcome {
    pub log: Log,
    /// Indexed by [`ncproof_model::path::FileId`].
    pub files: Vec<Arc<SourceFile>>,
    /// Where the tip ends, as far as it is known.
    pub end: [Option<f64>; 3],
    /// The units that the program ends in.
    pub units: Units,
    /// An alarm or a limit stopped the run before the end of the program.
    pub cut_short: bool,
}

/// Runs `program`, handing each move to `sink` as soon as it is settled. `notes` are those of
/// [`Program::notes`].
pub fn run(
    program: &Program,
    machine: &Machine,
    settings: &Settings,
    notes: &Notes,
    sink: &mut dyn FnMut(Move),
) -> Outcome {
    let rehearse = || execute(program, Core::new(machine, settings, notes, None, &mut drop)).1;
    execute(program, Core::new(machine, settings, notes, Some(&rehearse), sink)).0
}

fn execute(program: &Program, mut core: Core) -> (Outcome, Rehearsal) {
    let folders = program.folder.iter().chain(&core.settings.search_path).cloned().collect();
    let search_path_cache = core.settings.search_path_cache.clone();
    let mut files =
        Files::new(program.file.clone(), folders, search_path_cache, core.index_quota.clone());
    match program.dialect() {
        Dialect::Fanuc => fanuc::run(&mut core, &mut files),
        Dialect::Sinumerik => sinumerik::run(&mut core, &mut files),
    }
    core.finish(files.into_loaded())
}
