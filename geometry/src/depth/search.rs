//! Branch and bound over convex cells that together hold the body.
//!
//! A cell is first cut down, by planes that touch the body, until none of its corners is beneath
//! the bar. If it can't then be moved out of the solid, it is split where two faces of the solid
//! are equally near, so that each half has one way out.

use std::collections::VecDeque;

use ncproof_model::{Point, Vector};

use super::cell::{ConvexCell, HalfSpace};
use super::contact::{Hull, MeshContact, contact, escape};
use super::gjk::Convex;
use super::{ConvexSweep, DepthSample, DepthSearch};

/// Corners are sampled this far inside their cell, in mm, so that one on a ridge takes its side.
const NUDGE: f64 = 2e-5;
/// A cell with more corners is split rather than cut further.
const MAX_CORNERS: usize = 40;

pub(super) fn search(
    depth_search: &mut DepthSearch<'_>,
    body: ConvexSweep<'_>,
    fences: impl IntoIterator<Item = HalfSpace>,
) {
    let mut whole = enclosure(depth_search, body);
    fences.into_iter().for_each(|fence| whole.cut(fence));
    let mut search = CellSearch { cells: VecDeque::from([whole]), depth_search, body };
    while let Some(cell) = search.cells.pop_front() {
        if search.depth_search.is_done() {
            return;
        }
        if search.depth_search.is_spent() {
            search.depth_search.gave_up = true;
            return;
        }
        search.depth_search.cells += 1;
        search.examine(cell);
    }
}

/// A box along the move, less what is outside the solid's bounds.
fn enclosure(depth_search: &DepthSearch<'_>, body: ConvexSweep<'_>) -> ConvexCell {
    let ahead = Vector::new(body.travel.x, body.travel.y, 0.0).try_normalize(1e-9);
    let ahead = ahead.unwrap_or(Vector::x());
    let axes = [ahead, Vector::z().cross(&ahead), Vector::z()];
    let range = |axis: Vector| [-axis, axis].map(|end| body.support(&end).coords.dot(&axis));
    let mut cell = ConvexCell::new(axes, axes.map(range));
    let bounds = depth_search.target.mesh.bounds();
    for axis in [Vector::x(), Vector::y(), Vector::z()] {
        cell.cut(HalfSpace::through(bounds.max, axis));
        cell.cut(HalfSpace::through(bounds.min, -axis));
    }
    cell
}

struct CellSearch<'a, 'g> {
    depth_search: &'a mut DepthSearch<'g>,
    body: ConvexSweep<'a>,
    /// Oldest first: coarse cells raise the bar for the fine ones.
    cells: VecDeque<ConvexCell>,
}

impl CellSearch<'_, '_> {
    fn examine(&mut self, mut cell: ConvexCell) {
        let Some(deepest) = self.deepest_corner(&mut cell) else { return };
        if self.within_reach_of(&cell, deepest.face) {
            return;
        }
        if cell.corners.len() > MAX_CORNERS {
            return self.split(&cell, cell.waist().0);
        }
        if deepest.depth > self.depth_search.bar + 0.5 * self.depth_search.accuracy {
            if let Some(plane) = self.look_near(deepest.at) {
                cell.cut(plane);
            }
            return self.cells.push_front(cell);
        }
        let Some(obstacle) = self.obstacle(&cell, &deepest) else { return };
        let bar = self.depth_search.bar;
        let beneath = obstacle.at - obstacle.normal.unwrap_or_default() * self.depth_search.limit();
        self.look_near(beneath);
        if let Some(plane) = self.parting(obstacle.at).filter(|plane| {
            cell.beyond(plane) > self.depth_search.accuracy
                && cell.beyond(plane) > plane.beyond(&obstacle.at)
        }) {
            cell.cut(plane);
            self.cells.push_back(cell);
        } else if self.depth_search.bar > 1.1 * bar + self.depth_search.accuracy {
            self.cells.push_back(cell);
        } else {
            self.divide(&cell, obstacle, beneath);
        }
    }

    /// `None` if nothing is left of the cell.
    fn deepest_corner(&self, cell: &mut ConvexCell) -> Option<DepthSample> {
        for index in 0..cell.corners.len() {
            let corner = cell.corners[index];
            if corner.sample.is_none() {
                let at = corner.at + cell.inward(&corner) * NUDGE;
                cell.corners[index].sample = Some(DepthSample::new(&self.depth_search.target, at));
            }
        }
        samples(cell).max_by(|a, b| a.depth.total_cmp(&b.depth))
    }

    /// The distance to one triangle is convex, so the corners bound it.
    fn within_reach_of(&self, cell: &ConvexCell, face: usize) -> bool {
        let (triangle, limit) =
            (self.depth_search.target.mesh.triangle(face), self.depth_search.limit());
        cell.corners.iter().all(|corner| (triangle.nearest(corner.at) - corner.at).norm() <= limit)
    }

    /// What keeps the cell from moving out of the solid, whole or corner by corner.
    fn obstacle(&self, cell: &ConvexCell, deepest: &DepthSample) -> Option<MeshContact> {
        let (target, limit) = (&self.depth_search.target, self.depth_search.limit());
        let whole = Hull::new(cell.corners.iter().map(|corner| corner.at).collect());
        escape(target, &whole, deepest.outward, limit)?;
        let moved = samples(cell).map(|sample| sample.at + sample.outward * (limit - NUDGE));
        contact(target, &Hull::new(moved.collect()))
    }

    /// Raises the bar from the body's nearest point, and returns the plane that touches it there.
    fn look_near(&mut self, point: Point) -> Option<HalfSpace> {
        let nearest = self.body.nearest(point);
        let sample = DepthSample::new(&self.depth_search.target, nearest);
        if sample.depth > self.depth_search.bar {
            self.depth_search.deepen(self.body, sample);
        }
        self.touching(point - nearest)
    }

    /// A plane between the body and a point outside it.
    fn parting(&self, point: Point) -> Option<HalfSpace> {
        self.touching(point - self.body.nearest(point))
    }

    fn touching(&self, direction: Vector) -> Option<HalfSpace> {
        let normal = direction.try_normalize(1e-7)?;
        Some(HalfSpace::through(self.body.support(&normal), normal))
    }

    /// Splits on a ridge between the obstacle and another face, or else across the middle.
    fn divide(&mut self, cell: &ConvexCell, obstacle: MeshContact, beneath: Point) {
        let (waist, length) = cell.waist();
        if length < 0.25 * self.depth_search.accuracy {
            return;
        }
        let under = DepthSample::new(&self.depth_search.target, beneath);
        let face = obstacle
            .normal
            .map_or(under.tangent(), |normal| HalfSpace::through(obstacle.at, normal));
        // How much of the cell's width is on the lesser side.
        let evenness = |ridge: &HalfSpace| {
            let (one, other) = (cell.beyond(ridge), cell.beyond(&ridge.flipped()));
            if one.min(other) > 0.25 * self.depth_search.accuracy {
                one.min(other) / (one + other)
            } else {
                0.0
            }
        };
        let near = face.between(under.tangent()).filter(|ridge| evenness(ridge) > 0.0);
        let far = || {
            let ridges = samples(cell).filter_map(|sample| face.between(sample.tangent()));
            let best = ridges.max_by(|a, b| evenness(a).total_cmp(&evenness(b)));
            best.filter(|ridge| evenness(ridge) > 0.1)
        };
        // Halving now and then makes sure that cells get small, whatever the ridges do.
        let ridge = if cell.generation % 6 == 5 { None } else { near.or_else(far) };
        self.split(cell, ridge.unwrap_or(waist));
    }

    fn split(&mut self, cell: &ConvexCell, plane: HalfSpace) {
        for side in [plane, plane.flipped()] {
            let mut half = cell.clone();
            half.cut(side);
            half.generation += 1;
            self.cells.push_back(half);
        }
    }
}

fn samples(cell: &ConvexCell) -> impl Iterator<Item = DepthSample> + '_ {
    cell.corners.iter().filter_map(|corner| corner.sample)
}
