//! A tool's slabs, joined into as few convex solids as they make.

use nalgebra::Vector2;
use ncproof_model::{Point, Vector};

use crate::tool::{Slab, SlabSide, Solid};

/// The distance from the axis, and the height above the tip.
type Rz = Vector2<f64>;

/// A stretch of a tool's outline that rises from `from` to `to`.
#[derive(Clone, Copy, Debug)]
struct Flank {
    from: Rz,
    to: Rz,
    /// Given for an arc, which is half a turn at most.
    center: Option<Rz>,
}

impl Flank {
    /// A straight one ends at `ceiling`.
    fn of(slab: &Slab, ceiling: f64) -> Self {
        let (top, center) = match slab.side {
            SlabSide::Straight { .. } => (slab.top.min(ceiling), None),
            SlabSide::Round { flat, level, .. } => (slab.top, Some(Rz::new(flat, level))),
        };
        let [from, to] = [slab.bottom, top].map(|height| Rz::new(slab.radius_at(height), height));
        Self { from, to, center }
    }

    /// The outward normal at one of its ends.
    fn normal(&self, end: Rz) -> Rz {
        let along = self.to - self.from;
        self.center.map_or(Rz::new(along.y, -along.x), |center| end - center).normalize()
    }

    /// Whether the outline stays convex from this into `next`.
    fn bends_into(&self, next: &Self) -> bool {
        (next.from - self.to).norm() < 1e-6
            && next.normal(next.from).y > self.normal(self.to).y - 1e-6
    }

    fn nearest(&self, point: Rz) -> Rz {
        let along = self.to - self.from;
        let Some(center) = self.center else {
            let share = (point - self.from).dot(&along) / along.norm_squared();
            return self.from + along * share.clamp(0.0, 1.0);
        };
        let (start, end, out) = (self.from - center, self.to - center, point - center);
        match out.try_normalize(0.0) {
            Some(out) if start.perp(&out) >= 0.0 && out.perp(&end) >= 0.0 => {
                center + out * start.norm()
            }
            _ if (point - self.from).norm_squared() < (point - self.to).norm_squared() => self.from,
            _ => self.to,
        }
    }

    /// Whether a point at a height that this spans is between it and the axis.
    fn holds(&self, point: Rz) -> bool {
        (self.to - self.from).perp(&(point - self.from)) >= 0.0
            || self
                .center
                .is_some_and(|center| (point - center).norm() <= (self.from - center).norm())
    }
}

/// How far each rim moves inward at most, and which way the sharp ones go.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Shrink {
    pub by: f64,
    pub mode: ShrinkMode,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) enum ShrinkMode {
    /// As much from the end face as from the flank.
    #[default]
    Evenly,
    /// Nearly all from the flank, which frees a flat tool from a hole that it overcuts all round.
    Sideways,
}

/// Where a convex solid can touch a plane.
#[derive(Clone, Copy, Debug)]
enum Support {
    /// `inward` holds the unit vector along which it gives way in each [`ShrinkMode`].
    Corner {
        at: Rz,
        inward: [Rz; 2],
    },
    Round {
        center: Rz,
        radius: f64,
        normals: [Rz; 2],
    },
}

impl Support {
    #[inline]
    fn moved(corner: Rz, inward: [Rz; 2], Shrink { by, mode }: Shrink) -> Rz {
        let inward = inward[mode as usize];
        Rz::new((corner.x + inward.x * by).max(0.0), corner.y + inward.y * by)
    }
}

/// A convex solid of revolution about Z, closed by a flat at each end.
#[derive(Clone, Debug)]
pub(crate) struct ConvexSolid {
    flanks: Vec<Flank>,
    rims: Vec<Support>,
    pub(super) radius: f64,
    pub(super) bottom: f64,
    pub(super) top: f64,
    /// How far within its surface the centres of its curves lie, roughly.
    pub(super) inset: f64,
}

impl ConvexSolid {
    /// The convex parts of a solid, from the bottom up to at least `ceiling` above the tool's tip.
    pub(crate) fn split(solid: &Solid, ceiling: f64) -> Vec<Self> {
        let slabs = solid.slabs().iter().filter(|slab| slab.bottom < ceiling - 1e-6);
        let flanks: Vec<Flank> = slabs.map(|slab| Flank::of(slab, ceiling)).collect();
        let mut first = 0;
        let convex_parts = flanks.chunk_by(Flank::bends_into).map(|own| {
            let rims = (first..first + own.len()).flat_map(|flank| rims(&flanks, flank));
            first += own.len();
            Self::new(own.to_vec(), rims.collect())
        });
        convex_parts.collect()
    }

    /// The convex hull of several convex solids. It has a support, but no nearest point.
    pub(crate) fn hull(convex_parts: &[Self]) -> Self {
        let flanks = convex_parts.iter().flat_map(|convex| &convex.flanks).copied().collect();
        Self::new(flanks, convex_parts.iter().flat_map(|convex| &convex.rims).copied().collect())
    }

    fn new(flanks: Vec<Flank>, mut rims: Vec<Support>) -> Self {
        rims.dedup_by(|a, b| match (a, b) {
            (Support::Corner { at: a, .. }, Support::Corner { at: b, .. }) => a == b,
            _ => false,
        });
        let round = rims.iter().find_map(|rim| match rim {
            Support::Round { radius, .. } => Some(*radius),
            Support::Corner { .. } => None,
        });
        let mut convex = Self { flanks, rims, radius: 0.0, bottom: 0.0, top: 0.0, inset: 0.0 };
        convex.radius = convex.support(&Vector::x(), Shrink::default()).x;
        convex.bottom = convex.support(&-Vector::z(), Shrink::default()).z;
        convex.top = convex.support(&Vector::z(), Shrink::default()).z;
        convex.inset = round.unwrap_or(0.25 * convex.radius).min(convex.radius);
        convex
    }

    /// The farthest point along `direction`, once each rim has moved inward by `shrink` at most.
    #[inline]
    pub(super) fn support(&self, direction: &Vector, shrink: Shrink) -> Vector {
        let level = (direction.x * direction.x + direction.y * direction.y).sqrt();
        let toward = Rz::new(level, direction.z);
        let (mut best, mut most) = (Rz::zeros(), f64::NEG_INFINITY);
        for rim in &self.rims {
            let point = match *rim {
                Support::Corner { at, inward } => Support::moved(at, inward, shrink),
                Support::Round { center, radius, normals: [low, high] } => {
                    let unit = toward * (1.0 / toward.norm());
                    let normal = if unit.y < low.y {
                        low
                    } else if unit.y > high.y {
                        high
                    } else {
                        unit
                    };
                    center + normal * (radius - shrink.by).max(0.0)
                }
            };
            if point.dot(&toward) > most {
                (best, most) = (point, point.dot(&toward));
            }
        }
        let spread = if level > 0.0 { best.x / level } else { 0.0 };
        Vector::new(direction.x * spread, direction.y * spread, best.y)
    }

    /// The product of [`Self::support`] and a direction whose level and upright parts are given.
    /// Most of the search is spent here, and this needs no division.
    #[inline]
    pub(super) fn reach(&self, level: f64, up: f64, length: f64, shrink: Shrink) -> f64 {
        let along = |point: Rz| point.x * level + point.y * up;
        let mut most = f64::NEG_INFINITY;
        for rim in &self.rims {
            let reach = match *rim {
                Support::Corner { at, inward } => along(Support::moved(at, inward, shrink)),
                Support::Round { center, radius, normals: [low, high] } => {
                    let out = if up < low.y * length {
                        along(low)
                    } else if up > high.y * length {
                        along(high)
                    } else {
                        length
                    };
                    along(center) + out * (radius - shrink.by).max(0.0)
                }
            };
            most = if reach > most { reach } else { most };
        }
        most
    }

    pub(super) fn has_sharp_foot(&self) -> bool {
        self.flanks[0].center.is_none()
    }

    /// Its nearest point to one that is given from the tool's tip: itself, if inside.
    pub(crate) fn nearest(&self, point: Vector) -> Vector {
        let level = point.xy().norm();
        let from = Rz::new(level, point.z);
        let spans = |flank: &&Flank| (flank.from.y..=flank.to.y).contains(&from.y);
        if self.flanks.iter().find(spans).is_some_and(|flank| flank.holds(from)) {
            return point;
        }
        let ends = [self.flanks[0].from, self.flanks[self.flanks.len() - 1].to];
        let (mut best, mut least) = (from, f64::INFINITY);
        let mut offer = |candidate: Rz| {
            let squared = (candidate - from).norm_squared();
            if squared < least {
                (best, least) = (candidate, squared);
            }
        };
        self.flanks.iter().for_each(|flank| offer(flank.nearest(from)));
        ends.into_iter().for_each(|end| offer(Rz::new(level.min(end.x), end.y)));
        let spread = if level > 0.0 { best.x / level } else { 0.0 };
        Vector::new(point.x * spread, point.y * spread, best.y)
    }

    /// The nearest point of a cylinder well inside the convex solid, with the tip at `tip`.
    #[inline]
    pub(super) fn core_near(&self, tip: Point, point: &Point) -> Point {
        let offset = point - tip;
        let (core, squared) = (self.radius - self.inset, offset.xy().norm_squared());
        let spread = if core < 1e-9 {
            0.0
        } else if squared > core * core {
            core / squared.sqrt()
        } else {
            1.0
        };
        let height = offset.z.min(self.top).max((self.bottom + self.inset).min(self.top));
        tip + Vector::new(offset.x * spread, offset.y * spread, height)
    }
}

/// The rims of one flank. Corners give way along the mean normal of the whole outline there.
fn rims(flanks: &[Flank], index: usize) -> Vec<Support> {
    let flank = flanks[index];
    let normals = [flank.normal(flank.from), flank.normal(flank.to)];
    if let Some(center) = flank.center {
        return vec![Support::Round { center, radius: (flank.from - center).norm(), normals }];
    }
    let below = index.checked_sub(1).map(|index| (flanks[index], flanks[index].to));
    let above = flanks.get(index + 1).map(|flank| (*flank, flank.from));
    let corner = |at: Rz, neighbour: Option<(Flank, Rz)>, up: f64| {
        let other = match neighbour {
            Some((other, end)) if (end - at).norm() < 1e-6 => {
                let covered = other.center.is_some()
                    && if up > 0.0 { flank.bends_into(&other) } else { other.bends_into(&flank) };
                (!covered).then(|| other.normal(end))?
            }
            Some((_, end)) if end.x > at.x => Rz::new(0.0, -up),
            _ => Rz::new(0.0, up),
        };
        let weight = if other.x == 0.0 { 6.0 } else { 1.0 };
        let mean =
            |weight: f64| -(normals[0] * weight + other).try_normalize(1e-9).unwrap_or(other);
        let inward = if at.x < 1e-6 { [Rz::new(0.0, -up); 2] } else { [mean(1.0), mean(weight)] };
        Some(Support::Corner { at, inward })
    };
    corner(flank.from, below, -1.0).into_iter().chain(corner(flank.to, above, 1.0)).collect()
}
