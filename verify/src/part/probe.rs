//! One section of one tool, taken along sweeps as convex bodies.

use nalgebra::Rotation3;
use ncproof_model::{Point, Vector};

use super::depth::{Barrel, Body, Gauge, Plane, Sample, Stray};
use crate::air::nearest_on;
use crate::sweep::Sweep;
use crate::tool::{Solid, Tool};

/// In mm: how far the chords that stand for an arc stray from it.
pub(super) const CHORD_SAG: f64 = 0.000_35;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Section {
    Cutter,
    Shank,
    Holder,
}

impl Section {
    pub(super) fn of(self, tool: &Tool) -> &Solid {
        match self {
            Self::Cutter => &tool.cutter,
            Self::Shank => &tool.shank,
            Self::Holder => &tool.holder,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Cutter => "cutter",
            Self::Shank => "shank",
            Self::Holder => "holder",
        }
    }
}

/// What of one tool is tested, and how deep it may go.
pub(super) struct Probe {
    /// With more than one barrel, their hull is tried first.
    hull: Option<Barrel>,
    barrels: Vec<Barrel>,
    pub tolerance: f64,
}

impl Probe {
    pub(super) fn new(solid: &Solid, ceiling: f64, tolerance: f64) -> Self {
        let barrels = Barrel::split(solid, ceiling);
        Self { hull: (barrels.len() > 1).then(|| Barrel::hull(&barrels)), barrels, tolerance }
    }

    pub(super) fn clears(&self, gauge: &Gauge<'_>, sweeps: &[Sweep]) -> bool {
        let (from, to) = (sweeps[0].from, sweeps[sweeps.len() - 1].to);
        let outline = self.hull.as_ref().or(self.barrels.first());
        outline.is_none_or(|all| gauge.clears(Body::new(all, from, to).straying(stray(sweeps))))
    }

    pub(super) fn measure(&self, gauge: &mut Gauge<'_>, sweep: &Sweep) {
        if self.hull.is_none() || !self.clears(gauge, std::slice::from_ref(sweep)) {
            self.barrels
                .iter()
                .for_each(|barrel| measure_stretch(gauge, barrel, sweep, [0.0, 1.0]));
        }
    }

    /// Tries where the sweep `before` went in, as a gouge mostly goes on at the same spot of the
    /// tool, seen along its way.
    pub(super) fn follow(
        &self,
        gauge: &mut Gauge<'_>,
        sweep: &Sweep,
        before: &Sweep,
        last: Sample,
    ) {
        let [barrel] = &self.barrels[..] else { return };
        let share = before.nearest_share(last.at.x, last.at.y);
        let (old, new) = (before.tangent_at(share).xy(), sweep.tangent_at(0.5).xy());
        let turn =
            Rotation3::from_axis_angle(&Vector::z_axis(), old.perp(&new).atan2(old.dot(&new)));
        let tip = sweep.point_at(0.5);
        let guess = tip + turn * (last.at - before.point_at(share));
        gauge.try_near(Body::new(barrel, tip, tip), guess, last);
    }

    pub(super) fn distance(&self, sweep: &Sweep, point: Point) -> f64 {
        let distance = |barrel| (nearest_on(barrel, sweep, point) - point).norm();
        self.barrels.iter().map(distance).fold(f64::INFINITY, f64::min)
    }

    /// Nothing of it reaches down to the solid.
    pub(super) fn is_empty(&self) -> bool {
        self.barrels.is_empty()
    }
}

/// Halves an arc until each piece is clear or is as good as straight.
fn measure_stretch(gauge: &mut Gauge<'_>, barrel: &Barrel, sweep: &Sweep, [start, end]: [f64; 2]) {
    if gauge.is_done() {
        return;
    }
    let body = Body::new(barrel, sweep.point_at(start), sweep.point_at(end));
    let level = sweep.sag(end - start);
    if level <= CHORD_SAG {
        // A point is in the sweep if the tool holds it when it passes nearest. So a piece answers
        // only for its own sector, and the first and the last for what is beyond the arc's ends.
        let fence =
            |share, way: f64| Plane::through(sweep.point_at(share), sweep.tangent_at(share) * way);
        let fences =
            [(start > 0.0).then(|| fence(start, -1.0)), (end < 1.0).then(|| fence(end, 1.0))];
        return gauge.measure(body, fences.into_iter().flatten());
    }
    if !gauge.clears(body.straying(Stray { level, upright: 0.0 })) {
        let middle = 0.5 * (start + end);
        if end - start > 0.2 {
            gauge.glance(Body::new(barrel, sweep.point_at(middle), sweep.point_at(middle)));
        }
        measure_stretch(gauge, barrel, sweep, [start, middle]);
        measure_stretch(gauge, barrel, sweep, [middle, end]);
    }
}

/// How far the sweeps stray from the line between the first one's start and the last one's end.
fn stray(sweeps: &[Sweep]) -> Stray {
    let from = sweeps[0].from;
    let chord = sweeps[sweeps.len() - 1].to - from;
    let along = chord / (chord.norm_squared() + 1e-30);
    let (mut level_squared, mut upright, mut sag) = (0.0_f64, 0.0_f64, 0.0_f64);
    for sweep in sweeps {
        for offset in [sweep.from - from, sweep.to - from] {
            let aside = offset - chord * offset.dot(&along).clamp(0.0, 1.0);
            level_squared = level_squared.max(aside.xy().norm_squared());
            upright = upright.max(aside.z.abs());
        }
        sag = sag.max(sweep.sag(1.0));
    }
    Stray { level: level_squared.sqrt() + sag, upright }
}
