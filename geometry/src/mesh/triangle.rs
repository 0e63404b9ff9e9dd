//! One triangle.

use ncproof_model::{Point, Vector};

/// Corners anticlockwise, seen from outside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Triangle(pub [Point; 3]);

impl Triangle {
    #[inline]
    pub(super) fn of(vertices: &[Point], [a, b, c]: [u32; 3]) -> Self {
        Self([vertices[a as usize], vertices[b as usize], vertices[c as usize]])
    }

    /// The outward normal times the area.
    #[inline]
    pub fn area_vector(&self) -> Vector {
        let [a, b, c] = self.0;
        (b - a).cross(&(c - a)) * 0.5
    }

    /// `None` if the corners are in line.
    #[inline]
    pub fn normal(&self) -> Option<Vector> {
        self.area_vector().try_normalize(1e-14)
    }

    pub fn center(&self) -> Point {
        let [a, b, c] = self.0;
        Point::from((a.coords + b.coords + c.coords) / 3.0)
    }

    /// The signed volume of the pyramid between this and `apex`.
    pub(crate) fn volume_from(&self, apex: Point) -> f64 {
        self.area_vector().dot(&(self.0[0] - apex)) / 3.0
    }

    #[inline]
    pub fn nearest(&self, point: Point) -> Point {
        let [a, b, c] = self.0;
        let [_, along_b, along_c] = self.nearest_weights(point);
        a + (b - a) * along_b + (c - a) * along_c
    }

    /// The weights of the corners in the point nearest to `point`.
    #[inline]
    pub(crate) fn nearest_weights(&self, point: Point) -> [f64; 3] {
        let [a, b, c] = self.0;
        let (ab, bc, ca) = (b - a, c - b, a - c);
        let (from_a, from_b, from_c) = (point - a, point - b, point - c);
        let normal = ab.cross(&bc);
        let beside = |edge: Vector, offset: Vector| edge.cross(&offset).dot(&normal);
        let weights = [beside(bc, from_b), beside(ca, from_c), beside(ab, from_a)];
        if weights[0] > 0.0 && weights[1] > 0.0 && weights[2] > 0.0 {
            let scale = 1.0 / (weights[0] + weights[1] + weights[2]);
            return [weights[0] * scale, weights[1] * scale, weights[2] * scale];
        }
        let mut best = (f64::INFINITY, [1.0, 0.0, 0.0]);
        for (start, edge, offset) in [(0, ab, from_a), (1, bc, from_b), (2, ca, from_c)] {
            let share = (edge.dot(&offset) / edge.norm_squared().max(1e-300)).clamp(0.0, 1.0);
            let distance = (offset - edge * share).norm_squared();
            if distance < best.0 {
                let mut weights = [0.0; 3];
                (weights[start], weights[(start + 1) % 3]) = (1.0 - share, share);
                best = (distance, weights);
            }
        }
        best.1
    }

    /// The height at which the upright line through `x`, `y` passes this, and whether it enters
    /// the solid there on its way up. A line through an edge or a corner passes exactly the
    /// triangles that a line just beside it would.
    pub(super) fn crossing(&self, x: f64, y: f64) -> Option<(f64, bool)> {
        let [a, b, c] = self.0;
        let sides = [side(b, c, x, y)?, side(c, a, x, y)?, side(a, b, x, y)?];
        if sides[0].1 != sides[1].1 || sides[1].1 != sides[2].1 {
            return None;
        }
        let total = sides[0].0 + sides[1].0 + sides[2].0;
        let rise = sides[1].0 * (b.z - a.z) + sides[2].0 * (c.z - a.z);
        Some((if total > 0.0 { a.z + rise / total } else { a.z }, !sides[0].1))
    }
}

/// Twice the area, seen from above, between an edge and a point, and whether the point is on its
/// left. Both triangles on an edge get the same sum, to the last bit. `None` for an upright edge.
fn side(from: Point, to: Point, x: f64, y: f64) -> Option<(f64, bool)> {
    let forward =
        (from.x, from.y).partial_cmp(&(to.x, to.y)).filter(|order| order.is_ne())?.is_lt();
    let (first, second) = if forward { (from, to) } else { (to, from) };
    let area = (second.x - first.x) * (y - first.y) - (second.y - first.y) * (x - first.x);
    // On the edge, the point counts as nudged toward +X and, by much less, toward +Y.
    let left = if area == 0.0 { second.y <= first.y } else { area > 0.0 };
    Some((area.abs(), left == forward))
}
