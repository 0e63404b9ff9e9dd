//! A tool's outline, for the view to turn into a solid and for the tool list to show.

use ncproof_model::path::ToolId;
use ncproof_verify::tool::{Crib, ENDLESS, Side, Solid, Tool};
use serde::Serialize;

use crate::report::escape::printable;

const ARC_STEPS: usize = 8;

/// Radius and height above the tip, in mm, from the bottom up.
pub(in crate::report::html) type Profile = Vec<[f64; 2]>;

/// The profiles are empty if the tool's shape is not known.
#[derive(Debug, Default, Serialize)]
pub(in crate::report::html) struct Outline {
    pub(in crate::report::html) label: String,
    pub(in crate::report::html) cutter: Profile,
    pub(in crate::report::html) shank: Profile,
    holder: Profile,
}

impl Outline {
    /// `depth` is how far below the top of the work the program goes.
    pub(super) fn new(id: Option<&ToolId>, crib: &Crib, depth: f64) -> Self {
        let named = id.cloned().or_else(|| crib.spec(id)?.id());
        let label = named.map(|id| printable(&id.to_string()).into_owned()).unwrap_or_default();
        let Some(tool) = crib.index(id).map(|index| &crib.tools()[index as usize]) else {
            return Self { label, ..Self::default() };
        };
        let top = drawn_length(tool, depth);
        let [cutter, shank, holder] =
            [&tool.cutter, &tool.shank, &tool.holder].map(|solid| profile(solid, top));
        Self { label, cutter, shank, holder }
    }
}

/// Where a tool ends whose length is not given.
fn drawn_length(tool: &Tool, depth: f64) -> f64 {
    let slabs = tool.cutter.slabs().iter().chain(tool.shank.slabs());
    let given = slabs.map(|slab| slab.bottom).fold(0.0, f64::max);
    given.max(depth) + (2.0 * tool.diameter).min(20.0)
}

fn profile(solid: &Solid, endless_top: f64) -> Profile {
    let mut points = Profile::new();
    for slab in solid.slabs() {
        let steps = if matches!(slab.side, Side::Round { .. }) { ARC_STEPS } else { 1 };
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
