//! ASPLINE, BSPLINE and CSPLINE: points are collected until the spline ends, then cut into spans.

use ncproof_model::path::Source;
use ncproof_model::{Point, Vector};

use super::super::Control;
use super::super::addresses::Slot;
use super::super::fault::{Fault, Outcome};
use super::super::g_codes::{GCode, SpecialMotion, SplineEnd, SplineKind};
use super::Words;
use super::curve::{self, End};
use crate::control::core::{ControlPoint, Target, bezier_spans};

/// The most points of one spline.
const MAX_SPLINE_POINTS: usize = 100_000;
/// What a span costs beyond its move against the limit on repetition, in blocks.
const SPAN_COST: u64 = 60;
/// Points closer than this are one, in mm.
const SAME_POINT: f64 = 1e-6;

#[derive(Debug)]
pub(crate) struct OpenSpline {
    kind: SplineKind,
    degree: usize,
    start: End,
    /// The first is where the tool stands.
    nodes: Vec<SplineNode>,
}

#[derive(Debug)]
struct SplineNode {
    point: Point,
    weight: f64,
    /// PL
    interval: Option<f64>,
    feed: f64,
    source: Source,
}

/// A Bézier span, and the node whose block it belongs to.
type Span = (usize, Vec<ControlPoint>);

impl OpenSpline {
    fn spans(&self, end: End) -> Option<Vec<Span>> {
        if self.kind == SplineKind::Basis {
            let control: Vec<ControlPoint> =
                self.nodes.iter().map(|node| (node.point, node.weight)).collect();
            let degree = self.degree.min(control.len() - 1);
            return bezier_spans(degree, &control, &self.knots(degree));
        }
        let points: Vec<Point> = self.nodes.iter().map(|node| node.point).collect();
        let inner = curve::spans(&points, self.kind == SplineKind::Akima, [self.start, end]);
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

impl Control<'_, '_> {
    /// Whether the code changes how the points so far are to be run. A new motion mode doesn't end
    /// the spline yet, as ETAN has to see the next move.
    pub(super) fn ends_spline(&self, code: GCode) -> bool {
        self.course.spline.as_ref().is_some_and(|open| match code {
            GCode::Special(SpecialMotion::Spline(kind)) => {
                kind != open.kind || self.modal.special.is_none()
            }
            GCode::Compensation(side) => side != self.modal.side,
            GCode::Plane(plane) => plane != self.core.modes.plane,
            GCode::FeedMode(mode) => mode != self.core.modes.feed_mode,
            GCode::Units { .. } | GCode::PathControl(_) => true,
            _ => false,
        })
    }

    pub(super) fn extend_spline(
        &mut self,
        kind: SplineKind,
        words: &Words,
        target: &Target,
    ) -> Outcome {
        if self.course.recording.is_some() || target.extra != [None; 6] {
            // As a polygon it is near enough for the time.
            self.follow(super::Piece { target: *target, shape: super::Shape::Line, corner: None });
            let fault = Fault::unsupported(
                "a spline in a cycle's contour, or with a rotary axis, is not modelled",
            );
            return Err(fault.help("it is run as straight lines between its points"));
        }
        let (weight, interval) =
            (words.get(Slot::Weight).unwrap_or(1.0), words.get(Slot::KnotInterval));
        let degree = self.modal.spline_degree;
        if !(1e-4..=1e3).contains(&weight)
            || interval.is_some_and(|interval| !(0.0..1e9).contains(&interval))
        {
            return Err(Fault::refused("PW must be above 0, and PL can't be negative"));
        }
        let is_full =
            self.course.spline.as_ref().is_some_and(|open| open.nodes.len() > MAX_SPLINE_POINTS);
        if is_full {
            self.raise(Fault::limit(format!(
                "a spline has more than {MAX_SPLINE_POINTS} points, so it is split here"
            )));
        }
        if is_full || self.course.spline.as_ref().is_some_and(|open| degree != open.degree) {
            self.finish_spline(None);
        }
        self.core.charge(SPAN_COST);
        let (from, point) = (self.here(), self.resolve(target));
        self.finish_approach(point - from);
        let (feed, source) = (self.core.modes.feed, &self.core.source);
        let node =
            |point, weight| SplineNode { point, weight, interval, feed, source: source.clone() };
        let start = end_condition(self.modal.spline_ends[0], Some(self.course.heading));
        let open = self.course.spline.get_or_insert_with(|| OpenSpline {
            kind,
            degree,
            start,
            nodes: vec![node(from, 1.0)],
        });
        if kind == SplineKind::Basis || (point - from).norm() > SAME_POINT {
            open.nodes.push(node(point, weight));
        }
        self.course.ahead = open.nodes.last().map(|last| last.point);
        if open.nodes.len() <= 2 {
            self.update_compensation();
        }
        Ok(())
    }

    /// Runs the open spline. `next` is the direction of the move that follows it.
    pub(super) fn finish_spline(&mut self, next: Option<Vector>) {
        let Some(open) = self.course.spline.take() else { return };
        self.course.ahead = None;
        let now = (
            self.core.modes.feed,
            self.core.source.clone(),
            self.core.modes.exact_stop,
            self.core.stop_this_block,
        );
        let spans = if open.nodes.len() > 1 {
            open.spans(end_condition(self.modal.spline_ends[1], next))
        } else {
            None
        };
        let spans = spans.unwrap_or_default();
        for (count, (node, span)) in spans.iter().enumerate() {
            let node = &open.nodes[*node];
            (self.core.modes.feed, self.core.source) = (node.feed, node.source.clone());
            // The control stops for G60 only where the whole spline ends.
            (self.core.modes.exact_stop, self.core.stop_this_block) =
                (now.2 && count + 1 == spans.len(), false);
            self.core.count_nc_block();
            self.core.spline(span);
            if let [.., (before, _), (end, _)] = span.as_slice() {
                self.course.head_along(end - before);
            }
        }
        (
            self.core.modes.feed,
            self.core.source,
            self.core.modes.exact_stop,
            self.core.stop_this_block,
        ) = now;
    }
}

fn end_condition(end: SplineEnd, neighbour: Option<Vector>) -> End {
    match (end, neighbour.and_then(|direction| direction.try_normalize(0.0))) {
        (SplineEnd::Natural, _) => End::Natural,
        (SplineEnd::Tangent, Some(direction)) => End::Along(direction),
        _ => End::Automatic,
    }
}
