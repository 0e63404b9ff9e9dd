//! Spirals and cones: arcs of several turns whose radius changes evenly with the angle.

use std::f64::consts::{FRAC_PI_4, TAU};

use ncproof_model::path::CircularArc;
use ncproof_model::{Point, Vector};

use super::Core;
use super::arcs::MAX_TURNS;
use super::target::{AxisTarget, Coordinate};

/// A smaller change of radius, in mm, is rounding.
const SAME_RADIUS: f64 = 0.003;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Turns {
    /// With a last part of a turn counted as one.
    Count(u32),
    /// The change of radius in each turn.
    ByGrowth(f64),
}

/// [`Core::arc_by_center`], with ends that may lie at any two radii.
pub(crate) fn spiral(
    core: &mut Core,
    target: &AxisTarget,
    center: Point,
    axis: Vector,
    turns: Turns,
) {
    let (from, to) = (core.position.here(), core.position.resolve(target));
    let arc = CircularArc::between(from, to, center, axis);
    let Some(arc) = arc.filter(|_| !core.position.starts_from_guess(target, core.modes.plane))
    else {
        return core.arc_by_center(target, center, axis, 0);
    };
    let last_turn = if arc.end_radius < SAME_RADIUS { TAU } else { arc.sweep };
    let growth = (arc.end_radius - arc.radius).abs();
    let whole_turns = match turns {
        Turns::Count(count) => count.saturating_sub(1),
        Turns::ByGrowth(each) => (growth / each.abs() - last_turn / TAU).round() as u32,
    };
    if growth < SAME_RADIUS || whole_turns > MAX_TURNS {
        core.arc_by_center(target, center, axis, whole_turns);
    } else if core.monitor.in_range(center.coords.abs().sum() + to.coords.abs().sum()) {
        let sweep = last_turn + TAU * f64::from(whole_turns);
        send_in_pieces(core, target, &CircularArc { sweep, ..arc });
    }
}

/// An arc has one length and one speed limit, so each piece keeps to nearly one radius.
fn send_in_pieces(core: &mut Core, target: &AxisTarget, whole: &CircularArc) {
    let pieces = (whole.sweep / FRAC_PI_4).ceil();
    let (end, extra) = (core.position.resolve(target), core.position.extra_axes());
    for piece in (0..pieces as u32).map(f64::from) {
        let (begun, done) = (piece / pieces, (piece + 1.0) / pieces);
        let to = if done < 1.0 { whole.point_at(done) } else { end };
        let xyz = [0, 1, 2].map(|axis| Some(core.position.word_like(target, axis, to[axis])));
        let extra = std::array::from_fn(|axis| {
            let way = target.extra[axis]?.from(extra[axis]) - extra[axis];
            Some(Coordinate::To(extra[axis] + way * done))
        });
        let arc = CircularArc {
            start_direction: whole.direction_at(begun),
            radius: whole.radius_at(begun),
            end_radius: whole.radius_at(done),
            sweep: whole.sweep / pieces,
            rise: whole.rise / pieces,
            ..*whole
        };
        core.send_arc(&AxisTarget { xyz, extra }, whole.center, arc);
        if core.monitor.halted() {
            break;
        }
    }
}
