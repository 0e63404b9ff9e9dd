//! One program's moves, sorted by what they can be compared with.

use std::sync::Arc;

use ncproof_model::path::{Move, Role, ToolId};
use rustc_hash::FxHashMap;

use crate::MAX_SWEEPS;
use crate::sweep::{self, Course, Sweep};
use crate::tool::{Crib, Solid};

/// A tool, and what else must be equal for two paths to make the same cut.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub tool: Option<ToolId>,
    /// A work offset that the setup doesn't place.
    offset: Option<Arc<str>>,
    /// The extra axes before and after, in thousandths.
    turned: Option<Box<[[i64; 6]; 2]>>,
    off_model: bool,
}

/// The moves with one key. Sweeps index these as their tool.
pub(super) struct Lane {
    pub key: Key,
    /// What takes material away, if that and its place are known.
    pub shape: Option<Solid>,
}

pub struct Recording {
    crib: Crib,
    pub(super) lanes: Vec<Lane>,
    pub(super) by_key: FxHashMap<Key, u32>,
    pub(super) sweeps: Vec<Sweep>,
    moves: u32,
    overflowed: bool,
}

impl Recording {
    pub fn new(crib: Crib) -> Self {
        let (lanes, by_key, sweeps) = Default::default();
        Self { crib, lanes, by_key, sweeps, moves: 0, overflowed: false }
    }

    pub fn push(&mut self, path: &Move) {
        self.moves = self.moves.saturating_add(1);
        let rapid = path.is_rapid();
        let cuts =
            path.is_feed() || (rapid && path.to_known.all() && path.role != Role::ToolChange);
        if !cuts || self.overflowed {
            return;
        }
        let tool = self.lane(path);
        if sweep::is_too_long(path) {
            return self.overflow();
        }
        // A feed move from an unknown place keeps its guess, which both programs share.
        let mut from = if rapid && !path.from_known.all() { path.to } else { path.from };
        let (move_index, sweeps) = (self.moves - 1, &mut self.sweeps);
        sweep::split(path, |to, course: Course| {
            let source = path.source.clone();
            sweeps.push(Sweep { from, to, course, tool, move_index, rapid, source });
            from = to;
        });
        if self.sweeps.len() > MAX_SWEEPS {
            self.overflow();
        }
    }

    fn overflow(&mut self) {
        (self.sweeps, self.overflowed) = (Vec::new(), true);
    }

    /// It has more than [`MAX_SWEEPS`] or a curve of too many chords, so it can't be compared.
    pub fn is_too_long(&self) -> bool {
        self.overflowed
    }

    fn lane(&mut self, path: &Move) -> u32 {
        let thousandths = |axes: [f64; 6]| axes.map(|position| (position * 1e3).round() as i64);
        let key = Key {
            tool: path.state.tool.clone(),
            offset: Some(&path.state.work_offset)
                .filter(|offset| !offset.is_placed)
                .map(|offset| offset.name.clone()),
            turned: path
                .extra
                .as_ref()
                .map(|extra| Box::new([extra.from, extra.to].map(thousandths))),
            off_model: path.state.off_model,
        };
        *self.by_key.entry(key).or_insert_with_key(|key| {
            let placed = key.offset.is_none() && key.turned.is_none() && !key.off_model;
            let tool = self.crib.index(key.tool.as_ref()).filter(|_| placed);
            let shape = tool.map(|tool| self.crib.tools()[tool as usize].envelope.clone());
            self.lanes.push(Lane { key: key.clone(), shape });
            self.lanes.len() as u32 - 1
        })
    }

    /// The tools in the order of their first move.
    pub(super) fn tools(&self) -> Vec<Option<ToolId>> {
        let mut seen = rustc_hash::FxHashSet::default();
        let feeds = self.sweeps.iter().filter(|sweep| !sweep.rapid).map(|sweep| sweep.tool);
        let mut lanes: Vec<u32> = feeds.collect();
        lanes.dedup();
        let tools = lanes.into_iter().map(|lane| self.lanes[lane as usize].key.tool.clone());
        tools.filter(|tool| seen.insert(tool.clone())).collect()
    }
}
