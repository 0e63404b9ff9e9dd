//! One program's record, sorted by what each move can be compared with.

use ncproof_geometry::difference::Paths;
use ncproof_geometry::sweep::Sweep;
use ncproof_model::path::{Source, ToolId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::record::{PathKey, Record, RecordedMoves};
use crate::tool::{Tool, ToolTable};

/// The moves with one key make a group, which their sweeps index as their tool.
pub struct Cuts {
    /// A group has a solid if that and its place are known.
    pub(super) paths: Paths,
    pub(super) keys: Vec<PathKey>,
    groups: FxHashMap<PathKey, u32>,
    tools: ToolTable,
    moves: RecordedMoves,
}

impl Cuts {
    /// The record must have been made for a comparison.
    pub fn new(Record { tools, toolpath, moves, unswept, .. }: Record) -> Self {
        let (mut paths, mut keys) = (Paths::default(), unswept.keys);
        let mut groups: FxHashMap<_, _> = keys.iter().cloned().zip(0..).collect();
        paths.solids.resize(keys.len(), None);
        let mut unswept = unswept.paths.into_iter().peekable();
        for (sweep, conditions) in moves.conditions(toolpath.sweeps()) {
            while let Some(earlier) = unswept.next_if(|path| path.move_index < sweep.move_index) {
                paths.sweeps.push(earlier);
            }
            let key = PathKey::placed(conditions.state.tool.clone());
            let tool = *groups.entry(key).or_insert_with_key(|key| {
                keys.push(key.clone());
                paths.solids.push(Some(toolpath.tool_of(sweep).envelope.clone()));
                keys.len() as u32 - 1
            });
            paths.sweeps.push(Sweep { tool, ..*sweep });
        }
        paths.sweeps.extend(unswept);
        Self { paths, keys, groups, tools, moves }
    }

    pub(super) fn group(&self, key: &PathKey) -> Option<u32> {
        self.groups.get(key).copied()
    }

    pub(super) fn tool_id(&self, group: u32) -> &Option<ToolId> {
        &self.keys[group as usize].tool
    }

    /// A group's tool if its shape is known, though its place may not be.
    pub(super) fn tool(&self, group: u32) -> Option<&Tool> {
        self.tools.tool(self.tool_id(group).as_ref())
    }

    pub(super) fn source(&self, sweep: usize) -> &Source {
        self.moves.source(&self.paths.sweeps[sweep])
    }

    /// The tools in the order of their first feed move.
    pub(super) fn tools_in_order(&self) -> Vec<Option<ToolId>> {
        let feeds = self.paths.sweeps.iter().filter(|sweep| !sweep.rapid);
        let mut groups: Vec<u32> = feeds.map(|sweep| sweep.tool).collect();
        groups.dedup();
        let mut seen = FxHashSet::default();
        let tools = groups.into_iter().map(|group| self.tool_id(group));
        tools.filter(|&tool| seen.insert(tool)).cloned().collect()
    }
}
