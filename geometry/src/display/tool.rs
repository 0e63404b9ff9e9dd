//! A tool's outline, to draw.

use crate::tool::{ENDLESS, SlabSide, Solid, ToolSolids};

const ARC_STEPS: usize = 8;

/// Radius and height above the tip, in mm, from the bottom up.
pub type ToolProfile = Vec<[f64; 2]>;

/// Of the cutter, the shank and the holder. `depth` is how far below the top of the work it goes.
pub fn tool_profiles(tool: &ToolSolids, depth: f64) -> [ToolProfile; 3] {
    let top = drawn_length(tool, depth);
    [&tool.cutter, &tool.shank, &tool.holder].map(|solid| profile(solid, top))
}

/// Where a tool ends whose length is not given.
fn drawn_length(tool: &ToolSolids, depth: f64) -> f64 {
    let slabs = tool.cutter.slabs().iter().chain(tool.shank.slabs());
    let given = slabs.map(|slab| slab.bottom).fold(0.0, f64::max);
    given.max(depth) + (2.0 * tool.diameter).min(20.0)
}

fn profile(solid: &Solid, endless_top: f64) -> ToolProfile {
    let mut points = ToolProfile::new();
    for slab in solid.slabs() {
        let steps = if matches!(slab.side, SlabSide::Round { .. }) { ARC_STEPS } else { 1 };
        let top = if slab.top >= ENDLESS { endless_top } else { slab.top };
        points.extend((0..=steps).map(|step| {
            // Closer together at the ends, where an arc may run level.
            let share = (1.0 - (std::f64::consts::PI * step as f64 / steps as f64).cos()) / 2.0;
            let height = slab.bottom + (top - slab.bottom) * share;
            [slab.radius_at(height), height].map(|mm| (mm * 1e4).round() / 1e4)
        }));
    }
    points.dedup();
    points
}
