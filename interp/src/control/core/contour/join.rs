//! How the offset paths of two moves meet.

use smallvec::{SmallVec, smallvec};

use super::curve::{PlaneArc, PlaneCurve, PlanePoint, left_of};
use super::mode::OutsideCorner;

/// PathOffset ends this close are one point: the moves are tangent but for rounding.
const TANGENT_GAP: f64 = 0.01;
/// Nearly tangent arcs can miss each other by rounding alone, up to this turn in radians.
const NEARLY_TANGENT: f64 = 0.1;

#[derive(Debug)]
pub(super) struct Join {
    /// Where the first move ends.
    pub(super) end: PlanePoint,
    /// What the control puts in between.
    pub(super) links: SmallVec<[PlaneCurve; 3]>,
    /// Where the second starts.
    pub(super) start: PlanePoint,
}

impl Join {
    fn at(point: PlanePoint) -> Self {
        Self { end: point, links: SmallVec::new(), start: point }
    }

    /// Straight lines through `points`.
    pub(super) fn through(points: &[PlanePoint]) -> Self {
        let links = points.windows(2).map(|pair| PlaneCurve::line(pair[0], pair[1])).collect();
        Self { end: points[0], links, start: points[points.len() - 1] }
    }
}

/// Whether the tool, `left` of the path, is on the outside of the corner.
pub(super) fn is_outside(first: &PlaneCurve, second: &PlaneCurve, left: f64) -> bool {
    let (arriving, leaving) = (first.tangent(first.to), second.tangent(second.from));
    arriving.perp(&leaving) * left < 0.0 || arriving.dot(&leaving) < -1.0 + 1e-9
}

/// `None` if the offset paths of an inside corner never cross.
pub(super) fn join(
    first: &PlaneCurve,
    second: &PlaneCurve,
    left: f64,
    style: OutsideCorner,
) -> Option<Join> {
    let corner = first.to;
    let (arriving, leaving) = (first.tangent(corner), second.tangent(second.from));
    let (end, start) = (first.beside(corner, left), second.beside(second.from, left));
    let straightness = arriving.dot(&leaving);
    let mitre = || corner + left_of(arriving + leaving) * (left / (1.0 + straightness));
    if (start - end).norm() < TANGENT_GAP {
        return Some(Join::at(if straightness > 0.0 { mitre() } else { end }));
    }
    if !is_outside(first, second, left) {
        let crossing = first
            .extended(corner, left)
            .crossing(second.extended(second.from, left), end.lerp(&start, 0.5));
        return crossing
            .or_else(|| (straightness > NEARLY_TANGENT.cos()).then(mitre))
            .map(Join::at);
    }
    let turn = straightness.clamp(-1.0, 1.0).acos();
    let mut points: SmallVec<[PlanePoint; 4]> = match style {
        OutsideCorner::Extend if straightness < -1e-9 => {
            smallvec![end + arriving * left.abs(), start - leaving * left.abs()]
        }
        OutsideCorner::Extend => smallvec![mitre()],
        OutsideCorner::ExtendUpTo(degrees) if turn.to_degrees() <= degrees.min(179.0) => {
            smallvec![mitre()]
        }
        _ => {
            let arc = Some(PlaneArc { center: corner, sweep: -turn.copysign(left) });
            return Some(Join {
                end,
                links: smallvec![PlaneCurve { from: end, to: start, arc }],
                start,
            });
        }
    };
    // An arc is extended along its tangent, not round its circle.
    if first.arc.is_some() {
        points.insert(0, end);
    }
    if second.arc.is_some() {
        points.push(start);
    }
    Some(Join::through(&points))
}
