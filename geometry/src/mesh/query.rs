//! What is inside a mesh, and where its surface is nearest.

use ncproof_model::Point;
use smallvec::SmallVec;

use super::tree::Branch;
use super::{Mesh, OrientedBox, Triangle};

/// Sideways steps, in mm, that take a line out of a crack between triangles.
const SIDESTEPS: [[f64; 2]; 4] = [[0.0, 0.0], [1.3e-4, 0.7e-4], [-0.9e-3, 1.7e-3], [9e-3, -5e-3]];

type Crossings = SmallVec<[(f64, bool); 8]>;

/// The point of a surface that is nearest to another.
#[derive(Clone, Copy, Debug)]
pub struct Nearest {
    pub point: Point,
    pub distance: f64,
    pub face: usize,
    /// How many boxes and triangles were tested.
    pub(crate) steps: u64,
}

impl Mesh {
    /// The surface's nearest point. Its distance is infinite if the mesh is empty.
    pub fn nearest(&self, point: Point) -> Nearest {
        let nowhere = Nearest { point, distance: f64::INFINITY, face: 0, steps: 0 };
        self.nearest_within(point, f64::INFINITY).unwrap_or(nowhere)
    }

    /// The surface's nearest point, if it is nearer than `limit`.
    pub(crate) fn nearest_within(&self, point: Point, limit: f64) -> Option<Nearest> {
        let mut search =
            NearestSearch { mesh: self, point, squared: limit * limit, found: None, steps: 0 };
        search.descend(self.tree().root());
        let (distance, steps) = (search.squared.sqrt(), search.steps);
        search.found.map(|(point, face)| Nearest { point, distance, face, steps })
    }

    /// The distance to the surface: negative inside.
    pub fn signed_distance(&self, point: Point) -> f64 {
        let distance = self.nearest(point).distance;
        if self.contains(point) { -distance } else { distance }
    }

    /// [`Mesh::contains`], which the nearest face mostly settles.
    pub(crate) fn is_beneath(&self, point: Point, nearest: &Nearest) -> bool {
        let normal =
            self.faces.get(nearest.face).and_then(|_| self.triangle(nearest.face).normal());
        let height = normal.map_or(0.0, |normal| normal.dot(&(point - nearest.point)));
        // Outside one body it may still be inside another.
        let is_square = height.abs() > nearest.distance * (1.0 - 1e-6) + 1e-12;
        if is_square && (height < 0.0 || self.condition.one_shell) {
            height < 0.0
        } else {
            self.contains(point)
        }
    }

    pub fn contains(&self, point: Point) -> bool {
        self.bounds.holds(&super::Bounds::at(point)) && {
            let crossings = self.crossings(point.x, point.y);
            winding(crossings.iter().filter(|&&(z, _)| z < point.z)) > 0
        }
    }

    /// Replaces `spans` by the bottom and top of each stretch of the upright line through `x`, `y`
    /// that is inside, lowest first. Bodies that touch or overlap make one stretch.
    pub(crate) fn spans_at(&self, x: f64, y: f64, spans: &mut Vec<[f64; 2]>) {
        spans.clear();
        let mut crossings = self.crossings(x, y);
        crossings.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        let (mut depth, mut bottom) = (0, 0.0);
        for (z, enters) in crossings {
            depth += if enters { 1 } else { -1 };
            if enters && depth == 1 {
                bottom = z;
            } else if !enters && depth == 0 && z > bottom {
                spans.push([bottom, z]);
            }
        }
    }

    /// The first answer of `test` for a triangle, among those in boxes that `may_hold` lets in.
    #[inline]
    pub(crate) fn find<T>(
        &self,
        mut may_hold: impl FnMut(&OrientedBox) -> bool,
        mut test: impl FnMut(&Triangle) -> Option<T>,
    ) -> Option<T> {
        let mut branch = self.tree().root();
        let mut waiting = [branch; 32];
        let mut count = 0;
        loop {
            if may_hold(branch.hull()) {
                if let Some([low, high]) = branch.children() {
                    (branch, waiting[count]) = (low, high);
                    count += 1;
                    continue;
                }
                for entry in branch.entries {
                    if let Some(found) = test(&Triangle::of(&self.vertices, entry.corners)) {
                        return Some(found);
                    }
                }
            }
            count = count.checked_sub(1)?;
            branch = waiting[count];
        }
    }

    /// Where the upright line passes the surface, in no order.
    fn crossings(&self, x: f64, y: f64) -> Crossings {
        let mut crossings = Crossings::new();
        for [aside_x, aside_y] in SIDESTEPS {
            let (x, y) = (x + aside_x, y + aside_y);
            crossings.clear();
            self.find::<()>(
                |hull| hull.covers(x, y),
                |triangle| {
                    crossings.extend(triangle.crossing(x, y));
                    None
                },
            );
            if winding(crossings.iter()) == 0 {
                break;
            }
        }
        crossings
    }
}

/// How many more bodies were entered than left.
fn winding<'a>(crossings: impl Iterator<Item = &'a (f64, bool)>) -> i32 {
    crossings.map(|&(_, enters)| if enters { 1 } else { -1 }).sum()
}

struct NearestSearch<'a> {
    mesh: &'a Mesh,
    point: Point,
    squared: f64,
    found: Option<(Point, usize)>,
    steps: u64,
}

impl NearestSearch<'_> {
    fn descend(&mut self, branch: Branch<'_>) {
        let Some(children) = branch.children() else {
            self.steps += branch.entries.len() as u64;
            for entry in branch.entries {
                let nearest = Triangle::of(&self.mesh.vertices, entry.corners).nearest(self.point);
                let squared = (nearest - self.point).norm_squared();
                if squared < self.squared {
                    (self.squared, self.found) = (squared, Some((nearest, entry.face as usize)));
                }
            }
            return;
        };
        self.steps += 2;
        let gap = |child: usize| children[child].hull().distance_squared(&self.point);
        let gaps = [gap(0), gap(1)];
        let first = usize::from(gaps[1] < gaps[0]);
        for child in [first, 1 - first] {
            if gaps[child] < self.squared {
                self.descend(children[child]);
            }
        }
    }
}
