//! Searches the outline of a swept keep-out solid for material between the grid's columns.
//!
//! A wall or a corner that reaches into the sweep has to cross its outline. The outline is walked
//! in strides, each as long as one earlier sweep shows to be free: a convex one that holds both
//! ends of a stride holds all of it.

use std::f64::consts::TAU;

use ncproof_model::{Point, Vector};

use crate::bounds::Bounds;
use crate::column::Column;
use crate::grid::Zone;
use crate::stock::Stock;
use crate::sweep::{PreparedSweep, Sweep};
use crate::tool::{SlabSide, Solid};
use crate::toolpath::SweepGroup;

/// In mm: the shortest stride, and so the thinnest wall that is sure to be found.
const FINE: f64 = 0.02;
/// In mm: the longest stride through a sweep that is not convex.
const BENT: f64 = 0.25;
/// In mm: how far inside a round outline its chords may lie.
const SAG: f64 = 0.002;

/// An upright cylinder wall that lies within a keep-out solid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Ring {
    radius: f64,
    /// Above the tool's tip.
    bottom: f64,
    /// Infinite unless the keep-out solid can be under a roof.
    height: f64,
}

impl Ring {
    /// Rings that lie on the keep-out solid's surface.
    pub(super) fn on(keep_out: &Solid, zone: Zone) -> Vec<Self> {
        let undercuts = zone == Zone::Cutter && keep_out.undercuts();
        let mut rings: Vec<Self> = Vec::new();
        for slab in keep_out.slabs() {
            let (lower, upper) = (slab.radius_at(slab.bottom), slab.radius_at(slab.top));
            let shares: &[f64] = match slab.side {
                SlabSide::Round { .. } if undercuts => &[0.0, 0.1, 0.25, 0.5, 0.75, 0.9, 1.0],
                SlabSide::Round { .. } => &[0.0, 0.03, 0.13, 0.3, 0.5, 0.74, 1.0],
                SlabSide::Straight { .. } if (upper - lower).abs() < 0.2 => &[0.0],
                SlabSide::Straight { .. } => &[0.0, 0.25, 0.5, 0.75, 1.0],
            };
            for bottom in shares.iter().map(|share| slab.bottom + share * (slab.top - slab.bottom))
            {
                let radius = slab.radius_at(bottom);
                let own = if upper >= radius - 1e-9 { slab.top - bottom } else { 0.0 };
                if undercuts || rings.last().is_none_or(|last| radius > last.radius + SAG) {
                    rings.push(Self {
                        radius,
                        bottom,
                        height: if undercuts { own } else { f64::INFINITY },
                    });
                }
            }
        }
        rings
    }

    /// A ring round the whole keep-out solid, at its lowest point.
    pub(super) fn round(keep_out: &Solid) -> Self {
        Self { radius: keep_out.radius(), bottom: keep_out.bottom(), height: f64::INFINITY }
    }
}

pub(super) struct OutlineSearch<'a, F> {
    stock: &'a Stock,
    /// The sweep's index, and so the moment.
    index: usize,
    /// Decides on material that has been found at a point.
    counts: F,
    /// The earlier sweep that held the last stride.
    cover: Option<usize>,
}

impl<'a, F: Fn(Point, &Column) -> bool> OutlineSearch<'a, F> {
    pub(super) fn new(stock: &'a Stock, index: usize, counts: F) -> Self {
        Self { stock, index, counts, cover: None }
    }

    /// A point of the ring's sweep where there is material.
    pub(super) fn find_material(&mut self, ring: &Ring) -> Option<Point> {
        let sweep = &self.stock.toolpath().sweeps()[self.index];
        if sweep.lowest() + ring.bottom >= self.stock.blank().bounds().max.z {
            return None;
        }
        let lift = Vector::z() * ring.bottom;
        if sweep.is_axial() {
            let (low, travel) = (sweep.from.inf(&sweep.to), (sweep.to.z - sweep.from.z).abs());
            return self.circle(low + lift, ring.radius, ring.height + travel);
        }
        let arc =
            sweep.turning().map(|(_, start, turn)| chords(start.norm() + ring.radius, turn.abs()));
        let touch = [ring.radius, -ring.radius].into_iter().find_map(|offset| {
            self.along(arc.unwrap_or(1), |share| beside(sweep, share, offset) + lift, ring.height)
        });
        touch.or_else(|| self.circle(sweep.to + lift, ring.radius, ring.height))
    }

    fn circle(&mut self, center: Point, radius: f64, height: f64) -> Option<Point> {
        let at = |share: f64| {
            let (sin, cos) = (TAU * share).sin_cos();
            center + Vector::new(cos, sin, 0.0) * radius
        };
        if self.is_disc_covered(center, radius) {
            return None;
        }
        self.along(chords(radius, TAU), at, height)
    }

    /// Walks `count` chords of a curve.
    fn along(&mut self, count: usize, at: impl Fn(f64) -> Point, height: f64) -> Option<Point> {
        let mut from = at(0.0);
        (1..=count).find_map(|step| {
            let to = at(step as f64 / count as f64);
            self.walk(std::mem::replace(&mut from, to), to, height)
        })
    }

    /// Whether one earlier sweep has cleared a level disc and all above it, as the pass above does
    /// for the shank in the pass below.
    fn is_disc_covered(&self, center: Point, radius: f64) -> bool {
        let toolpath = self.stock.toolpath();
        let covers = |index: usize| {
            let (sweep, envelope) = toolpath.cut(index);
            let level = sweep.is_axial() || sweep.from.z == sweep.to.z;
            let ends = [sweep.from.z, sweep.to.z];
            let tip = if level { ends[0].min(ends[1]) } else { ends[0].max(ends[1]) };
            let rim = || PreparedSweep::of(sweep).distance(center.x, center.y) + radius;
            tip <= center.z && !envelope.undercuts() && tip + envelope.height_at(rim()) <= center.z
        };
        let may_hold = |group: &SweepGroup| {
            let gap = group.bounds.plan_gap(&Bounds::at(center));
            toolpath.lowest_at(group, gap + radius) <= center.z
        };
        self.cover.is_some_and(covers) || toolpath.latest(self.index, may_hold, covers).is_some()
    }

    /// Walks the lower edge of an upright strip of this height.
    fn walk(&mut self, from: Point, to: Point, height: f64) -> Option<Point> {
        let mut bounds = self.stock.blank().bounds();
        bounds.min.z -= height;
        let way = to - from;
        let [enters, leaves] = bounds.clip(from, way)?;
        let (mut share, end) = (enters.max(0.0), leaves.min(1.0));
        let fine = FINE / way.norm().max(FINE);
        let mut stride = end - share;
        while share < end {
            let next = (share + stride).min(end);
            let ends = [from + way * share, from + way * next];
            if self.is_covered(ends, height) {
                (share, stride) = (next, 2.0 * stride);
                continue;
            }
            let free = self.clear_of_blank(ends[0]) * fine / FINE;
            if free > fine {
                share += free;
            } else if next - share > fine {
                stride = 0.5 * (next - share);
            } else if let Some(touch) = self.touch(nalgebra::center(&ends[0], &ends[1]), height) {
                return Some(touch);
            } else {
                share = next;
            }
        }
        None
    }

    /// How far a point is from the blank, where that is more than its box tells.
    fn clear_of_blank(&self, point: Point) -> f64 {
        let blank = self.stock.blank();
        let point = Point::new(point.x, point.y, point.z.max(blank.bounds().min.z));
        if blank.is_box() || blank.contains(point) { 0.0 } else { blank.signed_distance(point) }
    }

    fn is_covered(&mut self, ends: [Point; 2], height: f64) -> bool {
        let (toolpath, top) = (self.stock.toolpath(), self.stock.blank().bounds().max.z);
        let is_short = (ends[1] - ends[0]).norm_squared() <= BENT * BENT;
        let covers = |index: usize| {
            let (sweep, envelope) = toolpath.cut(index);
            (is_short || sweep.is_convex(envelope))
                && ends.iter().all(|&end| holds(sweep, envelope, end, (end.z + height).min(top)))
        };
        let reaches =
            |group: &_, end: Point| toolpath.lowest_over(group, &Bounds::at(end)) <= end.z;
        let may_hold = |group: &_| reaches(group, ends[0]) && reaches(group, ends[1]);
        let cover = self.cover.filter(|&index| covers(index));
        let cover = cover.or_else(|| toolpath.latest(self.index, may_hold, covers));
        self.cover = cover.or(self.cover);
        cover.is_some()
    }

    fn touch(&self, point: Point, height: f64) -> Option<Point> {
        let column = self.stock.column(point.x, point.y, self.index);
        let meets = column.iter().any(|span| span.top > point.z && span.bottom <= point.z + height);
        (meets && (self.counts)(point, &column)).then_some(point)
    }
}

/// Whether a sweep holds the upright line from a point to `top`.
fn holds(sweep: &Sweep, envelope: &Solid, point: Point, top: f64) -> bool {
    if !envelope.undercuts() {
        return sweep.floor(envelope, point.x, point.y).is_some_and(|floor| floor <= point.z);
    }
    let reached =
        sweep.spans(envelope, point.x, point.y).fold(point.z, |reached, [floor, roof]| {
            if floor <= reached + 1e-9 { reached.max(roof) } else { reached }
        });
    reached > point.z && reached >= top
}

/// The point `offset` to the left of the tip's path.
fn beside(sweep: &Sweep, share: f64, offset: f64) -> Point {
    let ahead = sweep.tangent_at(share).xy().try_normalize(0.0).unwrap_or_default();
    sweep.point_at(share) + Vector::new(-ahead.y, ahead.x, 0.0) * offset
}

fn chords(radius: f64, angle: f64) -> usize {
    (angle * (radius / (8.0 * SAG)).sqrt()).ceil().max(1.0) as usize
}
