//! How large a page may be.

use crate::error::Error;

/// The most files in one run.
const MAX_FILES: usize = 200;
/// In bytes, for all programs' data. The rest of 20 MB is left to the setup sheet and the scripts.
const PAGE_BUDGET: usize = 18_000_000;
const LEAST_BUDGET: usize = 1_000_000;
/// For a lone program.
const MAX_WAYPOINTS: usize = 600_000;

/// The bytes that one program's data may take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PageBudget(pub(super) usize);

impl PageBudget {
    pub(crate) fn shared_by(files: usize) -> Result<Self, Error> {
        if files > MAX_FILES {
            return Err(Error::invalid(format!(
                "--html takes at most {MAX_FILES} files, not {files}; name fewer, or use --shard"
            )));
        }
        Ok(Self((PAGE_BUDGET / files.max(1)).max(LEAST_BUDGET)))
    }

    pub(crate) fn waypoints(self) -> usize {
        self.share_of(MAX_WAYPOINTS)
    }

    /// This budget's share of what a lone program may have.
    pub(super) fn share_of(self, count: usize) -> usize {
        (count as u64 * self.0 as u64 / PAGE_BUDGET as u64) as usize
    }
}
