//! Time and length by tool and by operation.

use std::sync::Arc;

use ncproof_model::path::{Action, Event, Move, Role, State, ToolId};
use rustc_hash::FxHashMap;

use super::timing::{Subtotal, Times, Timing};

/// Past this many rows, further ones are added to the last.
pub(super) const MAX_ROWS: usize = 10_000;

#[derive(Default)]
pub(super) struct TimeBreakdown {
    /// What is being added to: one operation with one tool.
    pub open: Subtotal,
    /// The finished operations of the present use of a tool.
    usage: Option<Subtotal>,
    state: Option<Arc<State>>,
    /// The machine is on its way to the tool change.
    changing: bool,
    /// There has been a tool change.
    exchanged: bool,
    tools: Rows,
    operations: Rows,
}

/// The operation, the tool and the first line.
type RowKey = (Option<Arc<str>>, Option<ToolId>, u32);

/// A loop comes back to the same rows.
#[derive(Default)]
struct Rows {
    rows: Vec<Subtotal>,
    index: FxHashMap<RowKey, usize>,
}

impl TimeBreakdown {
    /// Opens the row that `path` belongs to, and says whether that is a new one.
    #[inline]
    pub(super) fn enter(&mut self, path: &Move) -> bool {
        let same_state = self.state.as_ref().is_some_and(|state| Arc::ptr_eq(state, &path.state));
        let plain = path.role != Role::ToolChange && !matches!(path.action, Action::Event(_));
        let is_new = !(same_state && plain) && self.update_row(path);
        // A T word belongs to no tool's lines: it may share the line of the next one's M6.
        if plain || !matches!(path.action, Action::Event(Event::ToolSelect(_))) {
            let line = path.source.main_line();
            if self.open.first_line == 0 || line < self.open.first_line {
                self.open.first_line = line;
            }
            self.open.last_line = self.open.last_line.max(line);
        }
        is_new
    }

    #[inline(never)]
    fn update_row(&mut self, path: &Move) -> bool {
        let state = &path.state;
        self.state = Some(state.clone());
        let exchange = matches!(path.action, Action::Event(Event::ToolChange));
        let change = exchange || path.role == Role::ToolChange;
        let new_tool = !self.changing && (change || state.tool != self.open.tool);
        self.changing = change && !exchange;
        // What comes before the first cut counts with the tool or operation that makes it.
        let has_cut = self.open.feed_length > 0.0;
        let is_preamble = !has_cut && self.usage.is_none() && self.tools.rows.is_empty();
        let mut is_new = false;
        if new_tool && is_preamble && !self.exchanged {
            (self.open.first_line, self.open.last_line) = (0, 0);
        } else if new_tool || (has_cut && state.operation != self.open.name) {
            self.close(new_tool);
            is_new = true;
        }
        self.exchanged |= exchange;
        (self.open.name, self.open.tool) = (state.operation.clone(), state.tool.clone());
        is_new
    }

    fn close(&mut self, with_tool: bool) {
        let mut subtotal = std::mem::take(&mut self.open);
        subtotal.time += Times::default();
        match &mut self.usage {
            Some(usage) => usage.absorb(&subtotal),
            None => self.usage = Some(Subtotal { name: None, ..subtotal.clone() }),
        }
        if subtotal.time.total > 0.0 || subtotal.rapid_length > 0.0 || subtotal.feed_length > 0.0 {
            self.operations.add(subtotal);
        }
        if let Some(usage) = self.usage.take_if(|_| with_tool) {
            self.tools.add(usage);
        }
    }

    pub(super) fn finish(mut self) -> Timing {
        if self.state.is_some() {
            self.close(true);
        }
        let mut whole = Subtotal::default();
        self.tools.rows.iter().for_each(|usage| whole.absorb(usage));
        Timing {
            feed_length: whole.feed_length,
            rapid_length: whole.rapid_length,
            time: whole.time,
            tools: self.tools.rows,
            operations: self.operations.rows,
            ..Timing::default()
        }
    }
}

impl Subtotal {
    fn absorb(&mut self, other: &Self) {
        self.last_line = self.last_line.max(other.last_line);
        self.time += other.time;
        self.feed_length += other.feed_length;
        self.rapid_length += other.rapid_length;
    }
}

impl Rows {
    fn add(&mut self, subtotal: Subtotal) {
        let key = (subtotal.name.clone(), subtotal.tool.clone(), subtotal.first_line);
        let full = (self.rows.len() == MAX_ROWS).then_some(MAX_ROWS - 1);
        if let Some(row) = self.index.get(&key).copied().or(full) {
            self.rows[row].absorb(&subtotal);
        } else {
            self.index.insert(key, self.rows.len());
            self.rows.push(subtotal);
        }
    }
}
