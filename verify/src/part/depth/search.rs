//! Branch and bound over convex cells that together hold the body.
//!
//! A cell is first cut down, by planes that touch the body, until none of its corners is beneath
//! the bar. If it can't then be moved out of the solid, it is split where two faces of the solid
//! are equally near, so that each half has one way out.

use std::collections::VecDeque;

use ncproof_model::{Point, Vector};

use super::cell::{Cell, Plane};
use super::contact::{Contact, Hull, contact, escape};
use super::gjk::Convex;
use super::{Body, Gauge, Sample};

/// Corners are sampled this far inside their cell, in mm, so that one on a ridge takes its side.
const NUDGE: f64 = 2e-5;
/// A cell with more corners is split rather than cut further.
const MAX_CORNERS: usize = 40;

pub(super) fn search(
    gauge: &mut Gauge<'_>,
    body: Body<'_>,
    fences: impl IntoIterator<Item = Plane>,
) {
    let mut whole = enclosure(gauge, body);
    fences.into_iter().for_each(|fence| whole.cut(fence));
    let mut search = Search { cells: VecDeque::from([whole]), gauge, body };
    while let Some(cell) = search.cells.pop_front() {
        if search.gauge.is_done() {
            return;
        }
        if search.gauge.is_spent() {
            search.gauge.gave_up = true;
            return;
        }
        search.gauge.cells += 1;
        search.examine(cell);
    }
}

/// A box along the move, less what is outside the solid's bounds.
fn enclosure(gauge: &Gauge<'_>, body: Body<'_>) -> Cell {
    let ahead = Vector::new(body.travel.x, body.travel.y, 0.0).try_normalize(1e-9);
    let ahead = ahead.unwrap_or(Vector::x());
    let axes = [ahead, Vector::z().cross(&ahead), Vector::z()];
    let range = |axis: Vector| [-axis, axis].map(|end| body.support(&end).coords.dot(&axis));
    let mut cell = Cell::new(axes, axes.map(range));
    let bounds = gauge.target.mesh.bounds();
    for axis in [Vector::x(), Vector::y(), Vector::z()] {
        cell.cut(Plane::through(bounds.max, axis));
        cell.cut(Plane::through(bounds.min, -axis));
    }
    cell
}

struct Search<'a, 'g> {
    gauge: &'a mut Gauge<'g>,
    body: Body<'a>,
    /// Oldest first: coarse cells raise the bar for the fine ones.
    cells: VecDeque<Cell>,
}

impl Search<'_, '_> {
    fn examine(&mut self, mut cell: Cell) {
        let Some(deepest) = self.deepest_corner(&mut cell) else { return };
        if self.within_reach_of(&cell, deepest.face) {
            return;
        }
        if cell.corners.len() > MAX_CORNERS {
            return self.split(&cell, cell.waist().0);
        }
        if deepest.depth > self.gauge.bar + 0.5 * self.gauge.accuracy {
            if let Some(plane) = self.look_near(deepest.at) {
                cell.cut(plane);
            }
            return self.cells.push_front(cell);
        }
        let Some(obstacle) = self.obstacle(&cell, &deepest) else { return };
        let bar = self.gauge.bar;
        let beneath = obstacle.at - obstacle.normal.unwrap_or_default() * self.gauge.limit();
        self.look_near(beneath);
        if let Some(plane) = self.parting(obstacle.at).filter(|plane| {
            cell.beyond(plane) > self.gauge.accuracy
                && cell.beyond(plane) > plane.beyond(&obstacle.at)
        }) {
            cell.cut(plane);
            self.cells.push_back(cell);
        } else if self.gauge.bar > 1.1 * bar + self.gauge.accuracy {
            self.cells.push_back(cell);
        } else {
            self.divide(&cell, obstacle, beneath);
        }
    }

    /// `None` if nothing is left of the cell.
    fn deepest_corner(&self, cell: &mut Cell) -> Option<Sample> {
        for index in 0..cell.corners.len() {
            let corner = cell.corners[index];
            if corner.sample.is_none() {
                let at = corner.at + cell.inward(&corner) * NUDGE;
                cell.corners[index].sample = Some(Sample::new(&self.gauge.target, at));
            }
        }
        samples(cell).max_by(|a, b| a.depth.total_cmp(&b.depth))
    }

    /// The distance to one triangle is convex, so the corners bound it.
    fn within_reach_of(&self, cell: &Cell, face: usize) -> bool {
        let (triangle, limit) = (self.gauge.target.mesh.triangle(face), self.gauge.limit());
        cell.corners.iter().all(|corner| (triangle.nearest(corner.at) - corner.at).norm() <= limit)
    }

    /// What keeps the cell from moving out of the solid, whole or corner by corner.
    fn obstacle(&self, cell: &Cell, deepest: &Sample) -> Option<Contact> {
        let (target, limit) = (&self.gauge.target, self.gauge.limit());
        let whole = Hull::new(cell.corners.iter().map(|corner| corner.at).collect());
        escape(target, &whole, deepest.outward, limit)?;
        let moved = samples(cell).map(|sample| sample.at + sample.outward * (limit - NUDGE));
        contact(target, &Hull::new(moved.collect()))
    }

    /// Raises the bar from the body's nearest point, and returns the plane that touches it there.
    fn look_near(&mut self, point: Point) -> Option<Plane> {
        let nearest = self.body.nearest(point);
        let sample = Sample::new(&self.gauge.target, nearest);
        if sample.depth > self.gauge.bar {
            self.gauge.climb(self.body, sample);
        }
        self.touching(point - nearest)
    }

    /// A plane between the body and a point outside it.
    fn parting(&self, point: Point) -> Option<Plane> {
        self.touching(point - self.body.nearest(point))
    }

    fn touching(&self, direction: Vector) -> Option<Plane> {
        let normal = direction.try_normalize(1e-7)?;
        Some(Plane::through(self.body.support(&normal), normal))
    }

    /// Splits on a ridge between the obstacle and another face, or else across the middle.
    fn divide(&mut self, cell: &Cell, obstacle: Contact, beneath: Point) {
        let (waist, length) = cell.waist();
        if length < 0.25 * self.gauge.accuracy {
            return;
        }
        let under = Sample::new(&self.gauge.target, beneath);
        let face =
            obstacle.normal.map_or(under.tangent(), |normal| Plane::through(obstacle.at, normal));
        // How much of the cell's width is on the lesser side.
        let evenness = |ridge: &Plane| {
            let (one, other) = (cell.beyond(ridge), cell.beyond(&ridge.flipped()));
            if one.min(other) > 0.25 * self.gauge.accuracy {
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

    fn split(&mut self, cell: &Cell, plane: Plane) {
        for side in [plane, plane.flipped()] {
            let mut half = cell.clone();
            half.cut(side);
            half.generation += 1;
            self.cells.push_back(half);
        }
    }
}

fn samples(cell: &Cell) -> impl Iterator<Item = Sample> + '_ {
    cell.corners.iter().filter_map(|corner| corner.sample)
}
