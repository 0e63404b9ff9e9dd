//! Where the tool's surface is in the material and moving into it.
//!
//! ```text
//!             +90°                An edge is tried at even angles from the heading, and then
//!           .--+--.               between any two that differ. At each angle the stock says
//!          /   |  /\              which runs of the edge are in the material.
//!         |    o---->  heading
//!          \   |  \##
//!           `--+--###  material
//!             -90°
//! ```

use std::f64::consts::{FRAC_PI_2, PI};

use nalgebra::Vector2;
use ncproof_geometry::sweep::Sweep;
use ncproof_model::Point;
use smallvec::SmallVec;

use super::cutter::Cutter;
use super::outline::{Approach, EdgeSegment};
use ncproof_geometry::search::stretches;
use ncproof_geometry::stock::MidCutStock;

/// In radians: how far from the tangent to its own path the outermost edge is tried.
const OFF_TANGENT: f64 = 5e-4;

/// How closely a contact is measured.
#[derive(Clone, Copy, Debug)]
pub(super) struct Accuracy {
    /// The gaps between the first edges that are tried, in half a turn. An even number.
    gaps: usize,
    /// Two edges get another between them if their contacts differ by this share of the longest...
    difference: f64,
    /// ...and the angle between them times that share is more than this, in radians.
    doubt: f64,
    /// As shares of the tool's radius: the spacing of points along a round edge, and how closely
    /// the end of a run is placed.
    spacing: f64,
    precision: f64,
    /// The parts that a run on the tool's end is summed in. An even number.
    pub(super) parts: usize,
}

impl Accuracy {
    pub(super) const QUICK: Self =
        Self { gaps: 12, difference: 0.2, doubt: 3e-3, spacing: 0.1, precision: 2e-3, parts: 2 };
    pub(super) const CLOSE: Self =
        Self { gaps: 24, difference: 0.1, doubt: 6e-4, spacing: 0.06, precision: 4e-4, parts: 4 };
    pub(super) const EXACT: Self = Self {
        gaps: 180,
        difference: 0.01,
        doubt: 2e-5,
        spacing: 0.01,
        precision: 1e-5,
        parts: 16,
    };
}

/// A stretch of one segment of the edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct EdgeRun<'a> {
    pub(super) segment: &'a EdgeSegment,
    pub(super) range: [f64; 2],
}

/// What is in the material of an edge that stands at one angle.
#[derive(Clone, Debug)]
pub(super) struct EdgeContact<'a> {
    /// In radians, anticlockwise from the heading.
    pub(super) angle: f64,
    /// The angles that it stands for.
    pub(super) sector: [f64; 2],
    pub(super) runs: SmallVec<[EdgeRun<'a>; 2]>,
    /// In mm: the runs' length together, and their height.
    pub(super) length: f64,
    pub(super) height: f64,
}

/// The tool's direction of travel.
#[derive(Clone, Copy, Debug)]
pub(super) struct TravelDirection {
    /// A unit vector, seen along the tool's axis.
    pub(super) heading: Vector2<f64>,
    /// The parts of the unit direction across the tool's axis and along it.
    pub(super) level: f64,
    pub(super) up: f64,
}

impl TravelDirection {
    pub(super) fn new(sweep: &Sweep, share: f64) -> Self {
        let (frame, tangent) = (sweep.frame(), sweep.tangent_at(share));
        let level = frame.across(tangent).norm();
        let heading = if level > 1e-9 { frame.across(tangent) / level } else { Vector2::x() };
        Self { heading, level, up: frame.along(tangent) }
    }

    /// For an edge whose angle from the heading has this cosine.
    #[inline]
    pub(super) fn approach(&self, cos: f64) -> Approach {
        Approach { out: self.level * cos, up: self.up }
    }
}

/// Tries the edges of one tool at one moment.
pub(super) struct EdgeSearch<'a> {
    material: &'a MidCutStock<'a>,
    cutter: &'a Cutter,
    travel: TravelDirection,
    accuracy: Accuracy,
    /// The segments that are below the top of the stock, each with that part of it.
    low: SmallVec<[EdgeRun<'a>; 4]>,
}

impl<'a> EdgeSearch<'a> {
    pub(super) fn new(
        material: &'a MidCutStock<'a>,
        cutter: &'a Cutter,
        travel: TravelDirection,
        accuracy: Accuracy,
    ) -> Self {
        let ceiling = material.ceiling();
        let low =
            |segment: &'a EdgeSegment| Some(EdgeRun { segment, range: segment.below(ceiling)? });
        Self {
            material,
            cutter,
            travel,
            accuracy,
            low: cutter.outline.iter().filter_map(low).collect(),
        }
    }

    /// Edges all round the part of the tool that advances, by rising angle.
    pub(super) fn contact(&self) -> Vec<EdgeContact<'a>> {
        let up = self.travel.up;
        let back_cuts = up < 0.0 || (up > 0.0 && self.cutter.undercuts);
        let halves: &[f64] = if back_cuts { &[0.0, PI] } else { &[0.0] };
        // A hole is much the same all round.
        let in_hole = self.cutter.drills && self.travel.level == 0.0;
        let gaps = self.accuracy.gaps / if in_hole { 4 } else { 1 };
        let first: Vec<_> = (halves.iter())
            .flat_map(|middle| {
                let even = (0..=gaps).map(move |step| PI * step as f64 / gaps as f64);
                even.map(move |turn| middle - FRAC_PI_2 + turn.clamp(OFF_TANGENT, PI - OFF_TANGENT))
            })
            .map(|angle| self.edge(angle))
            .collect();
        // An outermost edge may only graze a tall wall, which is no measure for the others.
        let mut longest = [2.0 * OFF_TANGENT, 0.0].into_iter().map(|least| {
            let inner = first.iter().filter(|edge| edge.angle.cos().abs() > least);
            inner.map(|edge| edge.length).fold(0.0, f64::max)
        });
        let Some(longest) = longest.find(|&longest| longest > 0.0) else {
            return Vec::new();
        };
        let mut edges = Vec::with_capacity(3 * first.len());
        for edge in first {
            self.close_in(edge, longest, &mut edges);
        }
        let mut start = -FRAC_PI_2;
        for index in 0..edges.len() {
            let end = match edges.get(index + 1) {
                Some(next) => 0.5 * (edges[index].angle + next.angle),
                None => PI * halves.len() as f64 - FRAC_PI_2,
            };
            edges[index].sector = [std::mem::replace(&mut start, end), end];
        }
        edges
    }

    /// Adds an edge, after as many between it and the last as their difference calls for.
    fn close_in(&self, next: EdgeContact<'a>, longest: f64, edges: &mut Vec<EdgeContact<'a>>) {
        while let Some(last) = edges.last() {
            let difference = ((next.length - last.length).abs() / longest).min(1.0);
            let gap = next.angle - last.angle;
            let is_close =
                difference < self.accuracy.difference || difference * gap < self.accuracy.doubt;
            if is_close || self.material.gave_up() {
                break;
            }
            self.close_in(self.edge(last.angle + 0.5 * gap), longest, edges);
        }
        edges.push(next);
    }

    pub(super) fn edge(&self, angle: f64) -> EdgeContact<'a> {
        let (sin, cos) = angle.sin_cos();
        let (heading, tip) = (self.travel.heading, self.material.tip());
        let frame = self.material.frame();
        let tip_height = frame.height(tip);
        let way = heading * cos + Vector2::new(-heading.y, heading.x) * sin;
        let mut edge = EdgeContact {
            angle,
            sector: [angle; 2],
            runs: SmallVec::new(),
            length: 0.0,
            height: 0.0,
        };
        self.material.spend(8);
        for &EdgeRun { segment, range } in &self.low {
            let Some(range) = segment.advancing(range, self.travel.approach(cos)) else { continue };
            let point = |place: f64| -> Point {
                let [radius, height] = segment.at(place).just_outside();
                tip + frame.vector(way * radius, height)
            };
            let mut add = |range: [f64; 2]| {
                edge.length += (range[1] - range[0]) * segment.scale();
                edge.height += segment.at(range[1]).height - segment.at(range[0]).height;
                edge.runs.push(EdgeRun { segment, range });
            };
            if let EdgeSegment::Upright { .. } = segment {
                let spans = self.material.spans(point(range[0]), tip_height + range[1]);
                let thick = spans.into_iter().filter(|span| span[1] - span[0] > self.cutter.skin);
                thick.for_each(|span| add(span.map(|height| height - tip_height)));
            } else {
                let holds = |place: f64| self.material.contains(point(place));
                stretches(range, self.sampling(segment, range), holds, add);
            }
        }
        edge
    }

    /// The number of gaps between points along a segment, and the precision in its parameter.
    fn sampling(&self, segment: &EdgeSegment, [from, to]: [f64; 2]) -> (usize, f64) {
        let unit = self.cutter.radius / segment.scale();
        // A straight segment meets the material at an angle, so its runs are not as slight.
        let spacing =
            if let EdgeSegment::Round { .. } = segment { 1.0 } else { 3.0 } * self.accuracy.spacing;
        let gaps = ((to - from) / (spacing * unit)).ceil().clamp(1.0, 400.0);
        (gaps as usize, self.accuracy.precision * unit)
    }
}
