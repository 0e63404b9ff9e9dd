//! The command's report: that of each program, and the files that were not checked.

use schemars::JsonSchema;
use serde::Serialize;

use super::{ProgramReport, Status};

/// What `ncproof check` and `ncproof time` found.
#[derive(Debug, Serialize, JsonSchema)]
pub(crate) struct Report {
    /// Raised only if a field is removed or changes its meaning.
    schema: u32,
    pub(crate) programs: Vec<ProgramReport>,
    /// Files that could not be checked.
    pub(crate) errors: Vec<Unchecked>,
    /// Files in a folder that are not main programs.
    pub(crate) skipped: Vec<Unchecked>,
}

/// Why most files in a folder are skipped.
pub(crate) const SUBPROGRAM: &str = "a subprogram";

/// A file that was not run, and why.
#[derive(Debug, Serialize, JsonSchema)]
pub(crate) struct Unchecked {
    pub(crate) file: String,
    pub(crate) message: String,
}

impl Report {
    pub(crate) fn new() -> Self {
        Self { schema: 1, programs: Vec::new(), errors: Vec::new(), skipped: Vec::new() }
    }

    pub(crate) fn count(&self, status: Status) -> usize {
        self.programs.iter().filter(|program| program.status == status).count()
    }

    /// The skipped files that no program called either. A file that a failed post left empty looks
    /// like any other text, so reports name these.
    pub(super) fn not_run(&self) -> impl Iterator<Item = &Unchecked> {
        self.skipped.iter().filter(|file| file.message != SUBPROGRAM)
    }

    /// `3 passed, 1 failed`.
    pub(super) fn tally(&self) -> String {
        let counts = [
            (self.count(Status::Pass), "passed"),
            (self.count(Status::Fail), "failed"),
            (self.count(Status::Incomplete), "incomplete"),
            (self.errors.len(), "could not be checked"),
        ];
        let parts = counts.iter().filter(|(count, _)| *count > 0);
        let parts = parts.map(|(count, state)| format!("{count} {state}")).collect::<Vec<_>>();
        if parts.is_empty() { "no programs".into() } else { parts.join(", ") }
    }
}
