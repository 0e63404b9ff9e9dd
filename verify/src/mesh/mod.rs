//! Triangle models of parts, stock and clamps: reading, mending, placing, and asking what is
//! inside and how far the surface is.

mod bounds;
mod error;
mod file;
mod mend;
mod query;
mod read;
pub(crate) mod shapes;
#[cfg(test)]
mod tests;
mod tree;
mod triangle;

use std::sync::OnceLock;

use ncproof_model::Point;

pub use bounds::Bounds;
pub use error::{MeshError, Problem};
pub(crate) use file::ModelFile;
pub use file::Units;
pub(crate) use mend::Groups;
pub(crate) use mend::Opening;
pub use query::Nearest;
pub(crate) use tree::OrientedBox;
use tree::Tree;
pub use triangle::Triangle;

/// The most triangles in one model.
pub(crate) const MAX_TRIANGLES: usize = 5_000_000;

/// A surface in mm whose triangles face outward. It may hold several bodies.
#[derive(Debug)]
pub struct Mesh {
    vertices: Vec<Point>,
    faces: Vec<[u32; 3]>,
    bounds: Bounds,
    condition: mend::Condition,
    /// Built by the first query.
    tree: OnceLock<Tree>,
}

impl Mesh {
    /// Joins loose triangles at their corners, and turns those that face inward.
    pub fn new(triangles: impl IntoIterator<Item = Triangle>) -> Self {
        let (vertices, mut faces) = mend::weld(triangles);
        let condition = mend::mend(&vertices, &mut faces);
        let bounds = Bounds::around(vertices.iter().copied());
        Self { vertices, faces, bounds, condition, tree: OnceLock::new() }
    }

    /// Indices of vertices, anticlockwise seen from outside.
    pub fn faces(&self) -> &[[u32; 3]] {
        &self.faces
    }

    pub fn triangle(&self, face: usize) -> Triangle {
        Triangle::of(&self.vertices, self.faces[face])
    }

    pub fn triangles(&self) -> impl ExactSizeIterator<Item = Triangle> + '_ {
        self.faces.iter().map(|&face| Triangle::of(&self.vertices, face))
    }

    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The holes in the surface. With any, the mesh has no inside.
    pub(crate) fn opening(&self) -> Option<Opening> {
        self.condition.opening
    }

    /// How many triangles faced inward and were turned: all, if the model was inside out.
    pub(crate) fn turned(&self) -> usize {
        self.condition.turned
    }

    fn tree(&self) -> &Tree {
        // Not `get_or_init` around the build: a pool thread that waits for half of the build may
        // take up another query meanwhile, and would then wait for itself.
        self.tree.get().unwrap_or_else(|| {
            let tree = Tree::new(&self.vertices, &self.faces);
            self.tree.get_or_init(|| tree)
        })
    }

    /// Builds the search tree now, so that parallel queries don't each start to.
    pub fn prepare(&self) {
        self.tree();
    }
}
