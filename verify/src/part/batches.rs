//! A run's sweeps in batches, prepared once for the scans of all models.

use std::ops::Range;

use ncproof_model::parallel::prelude::*;

use crate::mesh::Bounds;
use crate::sweep::Sweep;
use crate::tool::Tool;

/// Sweeps in one task.
pub(super) const BATCH: usize = 256;

pub(crate) struct Batches<'a> {
    pub(crate) sweeps: &'a [Sweep],
    pub(crate) tools: &'a [Tool],
    /// Round the tip's path in each batch.
    bounds: Vec<Bounds>,
    /// The sweeps whose tool is not that of the one before.
    tool_changes: Vec<usize>,
}

impl<'a> Batches<'a> {
    pub(crate) fn new(sweeps: &'a [Sweep], tools: &'a [Tool]) -> Self {
        let bounds = |batch: &[Sweep]| {
            batch.iter().map(Sweep::path_bounds).fold(Bounds::EMPTY, Bounds::union)
        };
        let changes = (1..sweeps.len()).into_par_iter();
        let tool_changes = changes.filter(|&at| sweeps[at].tool != sweeps[at - 1].tool).collect();
        Self { sweeps, tools, bounds: sweeps.par_chunks(BATCH).map(bounds).collect(), tool_changes }
    }

    /// The lowest height of the tip.
    pub(super) fn lowest(&self) -> f64 {
        self.bounds.iter().map(|bounds| bounds.min.z).fold(f64::MAX, f64::min)
    }

    /// The batches in which something this wide, from this high above the tip, may reach a box.
    pub(super) fn near(&self, region: &Bounds, radius: f64, bottom: f64) -> Vec<Range<usize>> {
        let near = self.bounds.iter().zip((0..).step_by(BATCH)).filter(|(tips, _)| {
            tips.min.z + bottom <= region.max.z && tips.plan_gap(region) <= radius
        });
        near.map(|(_, start)| start..self.sweeps.len().min(start + BATCH)).collect()
    }

    /// How many tool changes come before a sweep.
    pub(super) fn stint(&self, sweep: usize) -> u32 {
        self.tool_changes.partition_point(|&change| change <= sweep) as u32
    }

    /// The tools that make any sweep.
    pub(crate) fn used_tools(&self) -> impl Iterator<Item = &'a Tool> {
        let firsts = [0].into_iter().chain(self.tool_changes.iter().copied());
        firsts.filter_map(|first| Some(&self.tools[self.sweeps.get(first)?.tool as usize]))
    }
}
