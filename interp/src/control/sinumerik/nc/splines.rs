//! ASPLINE, BSPLINE and CSPLINE: points are collected until the spline ends, then cut into spans.

use ncproof_model::path::Source;
use ncproof_model::{Point, Vector};

use super::interpolation::{EndCondition, inner_points};
use super::modal::Modal;
use super::words::Words;
use crate::control::core::{ControlPoint, Core, Modes, bezier_spans};
use crate::control::sinumerik::error::{BlockError, BlockResult};
use crate::control::sinumerik::vocabulary::addresses::Quantity;
use crate::control::sinumerik::vocabulary::g_codes::{GCode, SpecialMotion, SplineEnd, SplineKind};

/// The most points of one spline.
pub(super) const MAX_SPLINE_POINTS: usize = 100_000;
/// What a span costs beyond its move against the limit on repetition, in blocks.
pub(super) const SPAN_COST: u64 = 60;
/// Points closer than this are one, in mm.
const SAME_POINT: f64 = 1e-6;

#[derive(Debug)]
pub(super) struct OpenSpline {
    kind: SplineKind,
    pub(super) degree: usize,
    start: EndCondition,
    /// The first is where the tool stands.
    nodes: Vec<SplineNode>,
}

#[derive(Debug)]
pub(super) struct SplineNode {
    point: Point,
    weight: f64,
    /// PL
    interval: Option<f64>,
    feed: f64,
    source: Source,
}

impl SplineNode {
    pub(super) fn new(core: &Core, point: Point, weight: f64, interval: Option<f64>) -> Self {
        Self { point, weight, interval, feed: core.modes.feed, source: core.monitor.source.clone() }
    }

    /// PW and PL.
    pub(super) fn read_weighting(words: &Words) -> BlockResult<(f64, Option<f64>)> {
        let (weight, interval) =
            (words.get(Quantity::Weight).unwrap_or(1.0), words.get(Quantity::KnotInterval));
        if !(1e-4..=1e3).contains(&weight)
            || interval.is_some_and(|interval| !(0.0..1e9).contains(&interval))
        {
            return Err(BlockError::refused("PW must be above 0, and PL can't be negative"));
        }
        Ok((weight, interval))
    }
}

/// A Bézier span, and the node whose block it belongs to.
type BezierSpan = (usize, Vec<ControlPoint>);

impl OpenSpline {
    /// Starts at `from`, after a move along `heading`. `first` is the node of its first block.
    pub(super) fn new(
        modal: &Modal,
        kind: SplineKind,
        from: Point,
        heading: Vector,
        first: &SplineNode,
    ) -> Self {
        let start = end_condition(modal.spline_ends[0], Some(heading));
        let node = SplineNode { point: from, weight: 1.0, source: first.source.clone(), ..*first };
        Self { kind, degree: modal.spline_degree, start, nodes: vec![node] }
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// `from` is where the node's block starts. Returns where the spline ends so far.
    pub(super) fn push(&mut self, from: Point, node: SplineNode) -> Option<Point> {
        if self.kind == SplineKind::Basis || (node.point - from).norm() > SAME_POINT {
            self.nodes.push(node);
        }
        self.nodes.last().map(|last| last.point)
    }

    /// Whether the code changes how the points so far are to be run. A new motion mode doesn't end
    /// the spline yet, as ETAN has to see the next move.
    pub(super) fn is_ended_by(&self, code: GCode, modes: &Modes, modal: &Modal) -> bool {
        match code {
            GCode::Special(SpecialMotion::Spline(kind)) => {
                kind != self.kind || modal.special.is_none()
            }
            GCode::Compensation(side) => side != modal.side,
            GCode::Plane(plane) => plane != modes.plane,
            GCode::FeedLaw(mode) => mode != modes.feed_law,
            GCode::Units { .. } | GCode::PathControl(_) => true,
            _ => false,
        }
    }

    /// Runs each span as its own block. `next` is the direction of the move that follows, and
    /// `head_along` is told that of each span's end.
    pub(super) fn run(
        &self,
        core: &mut Core,
        modal: &Modal,
        next: Option<Vector>,
        mut head_along: impl FnMut(Vector),
    ) {
        let (feed, source) = (core.modes.feed, core.monitor.source.clone());
        let (exact_stop, stop_this_block) = (core.modes.exact_stop, core.stop_this_block);
        let end = end_condition(modal.spline_ends[1], next);
        let spans = if self.nodes.len() > 1 { self.spans(end) } else { None }.unwrap_or_default();
        for (count, (node, span)) in spans.iter().enumerate() {
            let node = &self.nodes[*node];
            (core.modes.feed, core.monitor.source) = (node.feed, node.source.clone());
            // The control stops for G60 only where the whole spline ends.
            (core.modes.exact_stop, core.stop_this_block) =
                (exact_stop && count + 1 == spans.len(), false);
            core.counters.count_nc_block();
            core.spline(span);
            if let [.., (before, _), (end, _)] = span.as_slice() {
                head_along(end - before);
            }
        }
        (core.modes.feed, core.monitor.source) = (feed, source);
        (core.modes.exact_stop, core.stop_this_block) = (exact_stop, stop_this_block);
    }

    fn spans(&self, end: EndCondition) -> Option<Vec<BezierSpan>> {
        if self.kind == SplineKind::Basis {
            let control: Vec<ControlPoint> =
                self.nodes.iter().map(|node| (node.point, node.weight)).collect();
            let degree = self.degree.min(control.len() - 1);
            return bezier_spans(degree, &control, &self.knots(degree));
        }
        let points: Vec<Point> = self.nodes.iter().map(|node| node.point).collect();
        let inner = inner_points(&points, self.kind == SplineKind::Akima, [self.start, end]);
        let span = |(index, [near, far]): (usize, [Point; 2])| {
            (
                index + 1,
                [points[index], near, far, points[index + 1]].map(|point| (point, 1.0)).to_vec(),
            )
        };
        Some(inner.into_iter().enumerate().map(span).collect())
    }

    /// Clamped at both ends. Each block is one side of the control polygon, and its PL is the knot
    /// interval of the span beside it; the sides at the ends have none.
    fn knots(&self, degree: usize) -> Vec<f64> {
        let sides = &self.nodes[1..];
        let skipped = usize::from(degree == 3 || degree == 2 && sides[0].interval == Some(0.0));
        let intervals: Vec<f64> = sides[skipped..][..sides.len() + 1 - degree]
            .iter()
            .map(|side| side.interval.unwrap_or(1.0))
            .collect();
        let is_even = intervals.iter().all(|&interval| interval == 0.0);
        let mut knots = vec![0.0; degree + 1];
        for interval in intervals {
            knots.push(knots[knots.len() - 1] + if is_even { 1.0 } else { interval });
        }
        knots.extend(vec![knots[knots.len() - 1]; degree]);
        knots
    }
}

fn end_condition(end: SplineEnd, neighbour: Option<Vector>) -> EndCondition {
    match (end, neighbour.and_then(|direction| direction.try_normalize(0.0))) {
        (SplineEnd::Natural, _) => EndCondition::Natural,
        (SplineEnd::Tangent, Some(direction)) => EndCondition::Along(direction),
        _ => EndCondition::Automatic,
    }
}
