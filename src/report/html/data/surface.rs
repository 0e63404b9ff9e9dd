//! A mesh, packed for the page.

use ncproof_verify::{Bounds, DisplayMesh};
use serde::Serialize;

use super::pack::PackedNumbers;

/// Steps along a mesh's diagonal that coordinates are rounded to.
const STEPS: f64 = 200_000.0;

#[derive(Debug, Serialize)]
pub(super) struct PackedSurface {
    at: [PackedNumbers; 3],
    corners: [PackedNumbers; 3],
    edges: PackedNumbers,
    shades: Option<PackedNumbers>,
}

impl PackedSurface {
    pub(super) fn new(mesh: &DisplayMesh) -> Self {
        let size = Bounds::around(mesh.vertices.iter().copied()).size().norm();
        let step = if size.is_normal() { size / STEPS } else { 1.0 };
        let shades = || PackedNumbers::new(1.0 / 128.0, mesh.shades.iter().copied());
        Self {
            at: [0, 1, 2]
                .map(|axis| PackedNumbers::new(step, mesh.vertices.iter().map(|at| at[axis]))),
            corners: [0, 1, 2]
                .map(|at| PackedNumbers::whole(mesh.faces.iter().map(|face| face[at]))),
            edges: PackedNumbers::whole(mesh.edges.as_flattened().iter().copied()),
            shades: (!mesh.shades.is_empty()).then(shades),
        }
    }
}
