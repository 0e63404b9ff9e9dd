//! Bounds the memory of a run's indexes, which can be many times that of the text.

use std::cell::Cell;
use std::rc::Rc;

/// In entries of about 16 bytes.
const MAX_ENTRIES: usize = 20_000_000;
/// The entries that a block number, an END or a bad block takes.
pub(super) const NUMBER: usize = 1;
/// The same for a program, a label, a name or a block of a control structure.
pub(super) const NAMED: usize = 20;

/// Clones share one count. An index that finds no room stays partial, so the run must then stop.
#[derive(Clone, Debug, Default)]
pub(crate) struct IndexQuota(Rc<Cell<usize>>);

impl IndexQuota {
    /// Whether the entries fit.
    pub(super) fn take(&self, entries: usize) -> bool {
        self.0.set(self.0.get().saturating_add(entries));
        !self.is_full()
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.0.get() > MAX_ENTRIES
    }
}
