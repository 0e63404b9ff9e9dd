//! A convex polyhedron that can be cut down by planes.

use ncproof_model::{Point, Vector};

use super::DepthSample;

/// The points with `normal · point = height`. Beyond it is where the normal points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HalfSpace {
    pub normal: Vector,
    pub height: f64,
}

impl HalfSpace {
    pub(crate) fn through(point: Point, normal: Vector) -> Self {
        Self { normal, height: normal.dot(&point.coords) }
    }

    pub(super) fn beyond(&self, point: &Point) -> f64 {
        self.normal.dot(&point.coords) - self.height
    }

    pub(super) fn flipped(self) -> Self {
        Self { normal: -self.normal, height: -self.height }
    }

    /// Where points are equally far beneath both. `None` if the two are as good as parallel.
    pub(super) fn between(self, other: Self) -> Option<Self> {
        let normal = self.normal - other.normal;
        let length = normal.norm();
        (length > 1e-3).then(|| Self {
            normal: normal / length,
            height: (self.height - other.height) / length,
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct CellCorner {
    pub at: Point,
    /// The three faces that meet here, in rising order. Corners that share two share an edge.
    faces: [u16; 3],
    pub sample: Option<DepthSample>,
}

#[derive(Clone, Debug)]
pub(super) struct ConvexCell {
    pub corners: Vec<CellCorner>,
    normals: Vec<Vector>,
    /// How many splits made it.
    pub generation: u32,
}

impl ConvexCell {
    /// The box with the given range along each of three unit vectors at right angles.
    pub(super) fn new(axes: [Vector; 3], ranges: [[f64; 2]; 3]) -> Self {
        let corner = |bits: usize| {
            let end = |axis: usize| bits >> axis & 1;
            let at: Vector = (0..3).map(|axis| axes[axis] * ranges[axis][end(axis)]).sum();
            let faces = std::array::from_fn(|axis| (2 * axis + end(axis)) as u16);
            CellCorner { at: at.into(), faces, sample: None }
        };
        let normals = axes.iter().flat_map(|&axis| [-axis, axis]).collect();
        Self { corners: (0..8).map(corner).collect(), normals, generation: 0 }
    }

    /// How far it reaches beyond the plane.
    pub(super) fn beyond(&self, plane: &HalfSpace) -> f64 {
        self.corners.iter().map(|corner| plane.beyond(&corner.at)).fold(f64::MIN, f64::max)
    }

    /// Drops what is beyond the plane.
    pub(super) fn cut(&mut self, mut plane: HalfSpace) {
        // A corner on the plane would have four faces, so the plane steps back from it.
        while self.corners.iter().any(|corner| plane.beyond(&corner.at).abs() < 1e-9) {
            plane.height += 3e-9;
        }
        let face = self.normals.len() as u16;
        self.normals.push(plane.normal);
        let dropped: Vec<CellCorner> =
            self.corners.extract_if(.., |corner| plane.beyond(&corner.at) > 0.0).collect();
        for index in 0..self.corners.len() {
            let kept = self.corners[index];
            for gone in &dropped {
                let mut shared = kept.faces.iter().filter(|face| gone.faces.contains(face));
                if let (Some(&first), Some(&second)) = (shared.next(), shared.next()) {
                    let (inside, outside) = (plane.beyond(&kept.at), plane.beyond(&gone.at));
                    let at = kept.at + (gone.at - kept.at) * (inside / (inside - outside));
                    self.corners.push(CellCorner {
                        at,
                        faces: [first, second, face],
                        sample: None,
                    });
                }
            }
        }
    }

    /// A unit vector from a corner into the cell.
    pub(super) fn inward(&self, corner: &CellCorner) -> Vector {
        let outward: Vector = corner.faces.iter().map(|&face| self.normals[face as usize]).sum();
        -outward.try_normalize(1e-9).unwrap_or_default()
    }

    /// The plane across the middle of its longest reach, and the length of that.
    pub(super) fn waist(&self) -> (HalfSpace, f64) {
        let farthest = |from: Point| {
            let corners = self.corners.iter().map(|corner| corner.at);
            let distance = |to: &Point| (to - from).norm_squared();
            corners.max_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(from)
        };
        let start = farthest(self.corners[0].at);
        let end = farthest(start);
        let normal = (end - start).try_normalize(0.0).unwrap_or(Vector::z());
        (HalfSpace::through(nalgebra::center(&start, &end), normal), (end - start).norm())
    }
}
