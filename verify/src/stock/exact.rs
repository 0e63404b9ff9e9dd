//! The material at any point and any moment, from the blank and the sweeps themselves.
//!
//! A moment is given as `before`: the index of the first sweep that has not cut yet.

use std::cell::Cell;

use ncproof_model::{Point, Vector};

use super::{Column, Stock, column};
use crate::mesh::Bounds;
use crate::search;
use crate::toolpath::END;

/// In mm: a ray goes through a thinner wall, which is only the rounding between two passes.
const BURR: f64 = 0.002;
/// In mm: how closely a ray finds the wall where it ends.
const HAIR: f64 = 5e-5;

/// Where a ray through air ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Reach {
    pub length: f64,
    /// It meets material, rather than leaving the blank's box.
    pub walled: bool,
    /// The last sweep that it went through.
    pub sweep: Option<usize>,
}

impl Stock {
    /// The material on the upright line through a point.
    pub fn column(&self, x: f64, y: f64, before: usize) -> Column {
        let mut column = self.blank.column(x, y);
        let Some((lowest, highest)) = column.first().zip(column.last()) else { return column };
        let (bottom, here) = (lowest.bottom, Bounds::at(Point::new(x, y, 0.0)));
        let (ceiling, mut ceiling_by) = (Cell::new(highest.top), None);
        let mut cut = |index: usize| {
            let (sweep, envelope) = self.toolpath.cut(index);
            if sweep.lowest() >= ceiling.get() {
                return false;
            }
            match sweep.floor(envelope, x, y).filter(|&floor| floor < ceiling.get()) {
                Some(_) if envelope.undercuts() => {
                    let spans = sweep.spans(envelope, x, y);
                    spans.for_each(|span| column::remove(&mut column, span, index as u32));
                }
                Some(floor) => {
                    ceiling.set(floor);
                    ceiling_by = Some(index as u32);
                }
                None => {}
            }
            ceiling.get() <= bottom
        };
        // The grid knows a sweep that is low here, which spares the search most others.
        self.grid.cutter_near(x, y).filter(|&index| index < before).map(&mut cut);
        let may_hold = |group: &_| self.toolpath.lowest_over(group, &here) < ceiling.get();
        self.toolpath.latest(before, may_hold, cut);
        if let Some(by) = ceiling_by {
            column::remove(&mut column, [ceiling.get(), f64::INFINITY], by);
        }
        column
    }

    pub fn contains(&self, point: Point, before: usize) -> bool {
        self.blank.contains(point) && self.remover(point, before, None).is_none()
    }

    /// A sweep that holds the point. `likely` is tried first: pass the answer for a point nearby.
    pub(crate) fn remover(
        &self,
        point: Point,
        before: usize,
        likely: Option<usize>,
    ) -> Option<usize> {
        let holds = |index: usize| {
            let (sweep, envelope) = self.toolpath.cut(index);
            sweep.lowest() <= point.z && sweep.contains(envelope, point)
        };
        let may_hold = |group: &_| self.toolpath.lowest_over(group, &Bounds::at(point)) <= point.z;
        let likely = likely.filter(|&index| index < before && holds(index));
        likely.or_else(|| self.toolpath.latest(before, may_hold, holds))
    }

    /// Follows a ray through the air of the finished stock, to the first material. `trail` holds
    /// the sweeps that a ray close by went through, and then those of this one.
    pub(crate) fn reach(&self, origin: Point, direction: Vector, trail: &mut Vec<usize>) -> Reach {
        let limit = self.blank.bounds().clip(origin, direction).map_or(0.0, |[_, leaves]| leaves);
        let earlier = std::mem::take(trail);
        let cover = |point: Point| {
            let holds = |&index: &usize| {
                let (sweep, envelope) = self.toolpath.cut(index);
                sweep.contains(envelope, point)
            };
            earlier.iter().rev().copied().find(holds).or_else(|| self.remover(point, END, None))
        };
        let at = |along: f64| origin + direction * along;
        let (mut length, mut sweep) = (0.0, None);
        while length + BURR < limit {
            let mut ahead = [length + BURR, length + HAIR].into_iter();
            if let Some((along, index)) = ahead.find_map(|along| Some((along, cover(at(along))?))) {
                let (through, envelope) = self.toolpath.cut(index);
                length = along + through.exit(envelope, at(along), direction, limit - along);
                sweep = Some(index);
                trail.push(index);
            } else if self.blank.contains(at(length + BURR)) {
                return Reach { length, walled: true, sweep };
            } else {
                let along = length + BURR;
                let next = along + self.blank.signed_distance(at(along)).max(10.0 * BURR);
                let is_air = |along: f64| !self.blank.contains(at(along));
                length =
                    if is_air(next) { next } else { search::edge([along, next], 1e-6, is_air)[0] };
                sweep = None;
            }
        }
        Reach { length: limit.max(0.0), walled: false, sweep }
    }
}
