//! Milling along a contour, level by level.

use ncproof_model::{Point, Vector};

use super::element::{ContourElement, ElementShape, in_plane};
use super::leads::Lead;
use super::planes::CyclePlanes;
use crate::control::core::{AxisTarget, Coordinate, Core, Plane};
use crate::control::cycles::milling::cutting_data::CuttingData;
use crate::control::cycles::milling::path::{MAX_CYCLE_MOVES, PlanError, PlanResult};

/// The moves that each level adds to those of the contour.
const MOVES_PER_LEVEL: usize = 10;

/// A contour in the plane: its start, and each element with its end.
pub(crate) struct Contour {
    start: Point,
    elements: Vec<(ContourElement, Point)>,
}

/// How far the cutter lifts between two levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lift {
    RetractPlane,
    /// To the safety distance above the reference plane.
    AboveSurface,
    /// To the safety distance above the last level.
    AboveLevel,
    /// Not at all, and it feeds down from the last level.
    Stay,
    /// Not at all, but it feeds down from the safety distance above the last level.
    AtStart,
}

/// How a contour is milled.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ContourMilling {
    pub(crate) planes: CyclePlanes,
    pub(crate) depth: f64,
    pub(crate) cut: CuttingData,
    pub(crate) lead_in: Lead,
    pub(crate) lead_out: Lead,
    pub(crate) lift: Lift,
    /// In mm/min, as is the next.
    pub(crate) plunge_feed: f64,
    /// For the way back to the start of the next level; `None` is rapid.
    pub(crate) return_feed: Option<f64>,
}

impl Contour {
    /// From programmed elements with their end points. The first only says where the contour starts,
    /// and heights are dropped. `None` if no line or arc is left.
    pub(crate) fn in_plane(plane: Plane, programmed: Vec<(ContourElement, Point)>) -> Option<Self> {
        let [first, second, normal] = plane.axes();
        let is_in_plane = |(element, _): &(ContourElement, Point)| {
            element.target.xyz[first].or(element.target.xyz[second]).is_some()
                || !matches!(element.shape, ElementShape::Rapid | ElementShape::Line)
        };
        let mut elements = programmed.into_iter().filter(is_in_plane).map(|(element, mut end)| {
            end[normal] = 0.0;
            let shape = if element.shape == ElementShape::Rapid {
                ElementShape::Line
            } else {
                element.shape
            };
            (ContourElement { target: in_plane(plane, end), shape, ..element }, end)
        });
        let (_, start) = elements.next()?;
        let elements: Vec<_> = elements.collect();
        (!elements.is_empty()).then_some(Self { start, elements })
    }

    pub(crate) fn reversed(&self, plane: Plane) -> Self {
        let starts: Vec<Point> = self.starts().collect();
        let back = |index: usize| {
            let (element, to) = (self.elements[index].0, starts[index]);
            let corner = index.checked_sub(1).and_then(|before| self.elements[before].0.corner);
            (
                ContourElement {
                    target: in_plane(plane, to),
                    shape: element.shape.reversed(),
                    corner,
                },
                to,
            )
        };
        Self {
            start: starts[self.elements.len()],
            elements: (0..self.elements.len()).rev().map(back).collect(),
        }
    }

    /// Whether so many levels stay within the limit on a cycle's moves.
    pub(crate) fn check_levels(&self, levels: usize) -> PlanResult {
        let moves = levels.saturating_mul(self.elements.len() + MOVES_PER_LEVEL);
        if moves > MAX_CYCLE_MOVES { Err(PlanError::TooManyMoves) } else { Ok(()) }
    }

    fn starts(&self) -> impl Iterator<Item = Point> + '_ {
        std::iter::once(self.start).chain(self.elements.iter().map(|(_, end)| *end))
    }

    /// The directions in which it starts and ends.
    fn headings(&self) -> [Vector; 2] {
        let tangents = || {
            self.starts()
                .zip(&self.elements)
                .map(|(from, (element, to))| element.shape.tangents(from, *to))
        };
        let is_move = |ends: &[Vector; 2]| ends[0].norm() > 1e-9;
        [
            tangents().find(is_move).unwrap_or_default()[0],
            tangents().filter(is_move).last().unwrap_or_default()[1],
        ]
    }
}

impl ContourMilling {
    /// The feed is left as the contour has it.
    pub(crate) fn mill(&self, core: &mut Core, contour: &Contour) {
        let (planes, mut lead_in) = (&self.planes, self.lead_in);
        let paused = core.pause_compensation();
        let normal = core.modes.plane.axes()[2];
        let rise_to = |core: &mut Core, height: f64| {
            core.rapid(&AxisTarget::axis(normal, Coordinate::To(height)))
        };
        (core.modes.feed, core.modes.exact_stop) = (self.cut.feed, false);
        planes.rise_to_retract(core);
        let mut top = 0.0;
        for level in self.cut.levels(self.depth) {
            let clear = planes.at(top + planes.clearance);
            let mut feed_from = clear;
            match self.lift {
                _ if top == 0.0 => {}
                Lift::RetractPlane => rise_to(core, planes.retract),
                Lift::AboveSurface => rise_to(core, planes.at(planes.clearance)),
                Lift::AboveLevel => rise_to(core, clear),
                Lift::Stay => feed_from = planes.at(top),
                Lift::AtStart => {}
            }
            let [onto, off] = contour.headings();
            let mut start = contour.start;
            start[normal] = planes.at(level);
            lead_in.run_in(core, start, onto, feed_from, self.plunge_feed);
            for (element, _) in &contour.elements {
                core.counters.count_nc_block();
                element.run(core);
            }
            self.lead_out.run_out(core, off, clear);
            (top, lead_in.crossing_feed) = (level, self.return_feed);
        }
        rise_to(core, planes.retract);
        core.compensate(paused);
    }
}
