//! Simple solids as triangles.

use ncproof_model::Point;

use super::Triangle;
use crate::bounds::Bounds;

/// A box.
pub fn block(Bounds { min, max }: Bounds) -> Vec<Triangle> {
    prism(&[[min.x, min.y], [max.x, min.y], [max.x, max.y], [min.x, max.y]], min.z, max.z)
}

/// An upright solid on an anticlockwise outline that is all in sight of its first corner.
pub(crate) fn prism(outline: &[[f64; 2]], bottom: f64, top: f64) -> Vec<Triangle> {
    let at = |corner: usize, z: f64| {
        let [x, y] = outline[corner % outline.len()];
        Point::new(x, y, z)
    };
    let mut triangles = Vec::new();
    for corner in 0..outline.len() {
        let next = corner + 1;
        triangles.push(Triangle([at(corner, bottom), at(next, bottom), at(next, top)]));
        triangles.push(Triangle([at(corner, bottom), at(next, top), at(corner, top)]));
        if corner > 0 && next < outline.len() {
            triangles.push(Triangle([at(0, top), at(corner, top), at(next, top)]));
            triangles.push(Triangle([at(0, bottom), at(next, bottom), at(corner, bottom)]));
        }
    }
    triangles
}
