//! One section of one tool, taken along sweeps as convex bodies.

use nalgebra::Rotation3;
use ncproof_model::{Point, Vector};

use super::nearest_on;
use super::{ChordError, ConvexSolid, ConvexSweep, DepthSample, DepthSearch, HalfSpace};
use crate::sweep::Sweep;
use crate::tool::{Solid, ToolSolids};

/// In mm: how far the chords that stand for an arc stray from it.
pub const CHORD_SAG: f64 = 0.000_35;

#[derive(Clone, Copy, PartialEq)]
pub enum ToolSection {
    Cutter,
    Shank,
    Holder,
}

impl ToolSection {
    pub fn of(self, tool: &ToolSolids) -> &Solid {
        match self {
            Self::Cutter => &tool.cutter,
            Self::Shank => &tool.shank,
            Self::Holder => &tool.holder,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Cutter => "cutter",
            Self::Shank => "shank",
            Self::Holder => "holder",
        }
    }
}

/// What of one tool is tested, and how deep it may go.
pub struct SectionProbe {
    /// With more than one convex solid, their hull is tried first.
    hull: Option<ConvexSolid>,
    convex_parts: Vec<ConvexSolid>,
    pub tolerance: f64,
}

impl SectionProbe {
    pub fn new(solid: &Solid, ceiling: f64, tolerance: f64) -> Self {
        let convex_parts = ConvexSolid::split(solid, ceiling);
        Self {
            hull: (convex_parts.len() > 1).then(|| ConvexSolid::hull(&convex_parts)),
            convex_parts,
            tolerance,
        }
    }

    pub fn clears(&self, depth_search: &DepthSearch<'_>, sweeps: &[Sweep]) -> bool {
        let (from, to) = (sweeps[0].from, sweeps[sweeps.len() - 1].to);
        let outline = self.hull.as_ref().or(self.convex_parts.first());
        outline.is_none_or(|all| {
            depth_search
                .clears(ConvexSweep::new(all, from, to).with_chord_error(chord_error(sweeps)))
        })
    }

    pub fn measure(&self, depth_search: &mut DepthSearch<'_>, sweep: &Sweep) {
        if self.hull.is_none() || !self.clears(depth_search, std::slice::from_ref(sweep)) {
            self.convex_parts
                .iter()
                .for_each(|convex| measure_stretch(depth_search, convex, sweep, [0.0, 1.0]));
        }
    }

    /// Tries where the sweep `before` went in, as a gouge mostly goes on at the same spot of the
    /// tool, seen along its way.
    pub fn follow(
        &self,
        depth_search: &mut DepthSearch<'_>,
        sweep: &Sweep,
        before: &Sweep,
        last: DepthSample,
    ) {
        let [convex] = &self.convex_parts[..] else { return };
        let share = before.nearest_share(last.at.x, last.at.y);
        let (old, new) = (before.tangent_at(share).xy(), sweep.tangent_at(0.5).xy());
        let turn =
            Rotation3::from_axis_angle(&Vector::z_axis(), old.perp(&new).atan2(old.dot(&new)));
        let tip = sweep.point_at(0.5);
        let guess = tip + turn * (last.at - before.point_at(share));
        depth_search.try_near(ConvexSweep::new(convex, tip, tip), guess, last);
    }

    pub fn distance(&self, sweep: &Sweep, point: Point) -> f64 {
        let distance = |convex| (nearest_on(convex, sweep, point) - point).norm();
        self.convex_parts.iter().map(distance).fold(f64::INFINITY, f64::min)
    }

    /// Nothing of it reaches down to the solid.
    pub fn is_empty(&self) -> bool {
        self.convex_parts.is_empty()
    }
}

/// Halves an arc until each piece is clear or is as good as straight.
fn measure_stretch(
    depth_search: &mut DepthSearch<'_>,
    convex: &ConvexSolid,
    sweep: &Sweep,
    [start, end]: [f64; 2],
) {
    if depth_search.is_done() {
        return;
    }
    let body = ConvexSweep::new(convex, sweep.point_at(start), sweep.point_at(end));
    let level = sweep.sag(end - start);
    if level <= CHORD_SAG {
        // A point is in the sweep if the tool holds it when it passes nearest. So a piece answers
        // only for its own sector, and the first and the last for what is beyond the arc's ends.
        let fence = |share, way: f64| {
            HalfSpace::through(sweep.point_at(share), sweep.tangent_at(share) * way)
        };
        let fences =
            [(start > 0.0).then(|| fence(start, -1.0)), (end < 1.0).then(|| fence(end, 1.0))];
        return depth_search.measure(body, fences.into_iter().flatten());
    }
    if !depth_search.clears(body.with_chord_error(ChordError { level, upright: 0.0 })) {
        let middle = 0.5 * (start + end);
        if end - start > 0.2 {
            depth_search.try_quickly(ConvexSweep::new(
                convex,
                sweep.point_at(middle),
                sweep.point_at(middle),
            ));
        }
        measure_stretch(depth_search, convex, sweep, [start, middle]);
        measure_stretch(depth_search, convex, sweep, [middle, end]);
    }
}

/// How far the sweeps stray from the line between the first one's start and the last one's end.
fn chord_error(sweeps: &[Sweep]) -> ChordError {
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
    ChordError { level: level_squared.sqrt() + sag, upright }
}
