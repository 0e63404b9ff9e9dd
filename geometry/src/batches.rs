//! A run's sweeps in batches, prepared once for the scans of all models.

use std::ops::Range;

use ncproof_model::parallel::prelude::*;

use crate::bounds::Bounds;
use crate::sweep::Sweep;
use crate::tool::ToolSolids;
use crate::toolpath::Toolpath;

/// Sweeps in one task.
pub const BATCH: usize = 256;

pub struct Batches<'a> {
    pub sweeps: &'a [Sweep],
    pub tools: &'a [ToolSolids],
    /// Round the tip's path in each batch.
    bounds: Vec<Bounds>,
    /// The sweeps whose tool is not that of the one before.
    tool_changes: Vec<usize>,
}

impl<'a> Batches<'a> {
    pub fn new(toolpath: &'a Toolpath) -> Self {
        let (sweeps, tools) = (toolpath.sweeps(), toolpath.tools());
        let bounds = |batch: &[Sweep]| {
            batch.iter().map(Sweep::path_bounds).fold(Bounds::EMPTY, Bounds::union)
        };
        let changes = (1..sweeps.len()).into_par_iter();
        let tool_changes = changes.filter(|&at| sweeps[at].tool != sweeps[at - 1].tool).collect();
        Self { sweeps, tools, bounds: sweeps.par_chunks(BATCH).map(bounds).collect(), tool_changes }
    }

    /// How far the tip comes below the top of a box.
    pub fn depth_in(&self, region: &Bounds) -> f64 {
        region.max.z - self.bounds.iter().map(|bounds| bounds.min.z).fold(f64::MAX, f64::min)
    }

    /// The batches in which something this wide, from this high above the tip, may reach a box.
    pub fn near(&self, region: &Bounds, radius: f64, bottom: f64) -> Vec<Range<usize>> {
        let near = self.bounds.iter().zip((0..).step_by(BATCH)).filter(|(tips, _)| {
            tips.min.z + bottom <= region.max.z && tips.plan_gap(region) <= radius
        });
        near.map(|(_, start)| start..self.sweeps.len().min(start + BATCH)).collect()
    }

    /// How many tool changes come before a sweep.
    pub fn tool_use(&self, sweep: usize) -> u32 {
        self.tool_changes.partition_point(|&change| change <= sweep) as u32
    }

    /// The tools that make any sweep.
    pub fn used_tools(&self) -> impl Iterator<Item = u32> {
        let firsts = [0].into_iter().chain(self.tool_changes.iter().copied());
        firsts.filter_map(|first| Some(self.sweeps.get(first)?.tool))
    }
}
