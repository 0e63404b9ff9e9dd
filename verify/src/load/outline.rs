//! A tool's cutting edge: its outline from the tip outward and up, in segments.

use std::f64::consts::PI;

use ncproof_geometry::tool::{SlabSide, Solid};

/// Each segment has a parameter that rises along the edge, as its variant says.
#[derive(Clone, Copy, Debug)]
pub(super) enum EdgeSegment {
    /// By height.
    Upright { radius: f64, bottom: f64, top: f64 },
    /// By length, from a radius and a height along a unit direction.
    Straight { start: [f64; 2], direction: [f64; 2], length: f64 },
    /// By the angle of its normal from straight down.
    Round { flat: f64, level: f64, corner: f64, angles: [f64; 2] },
}

/// A point of the edge, with its outward normal.
#[derive(Clone, Copy, Debug)]
pub(super) struct EdgePoint {
    pub(super) radius: f64,
    pub(super) height: f64,
    out: f64,
    up: f64,
}

/// The tool's direction of travel, seen in the plane of one edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct Approach {
    pub(super) out: f64,
    pub(super) up: f64,
}

impl EdgePoint {
    /// How far it goes into the material for each mm that the tool travels.
    #[inline]
    pub(super) fn advance(&self, approach: Approach) -> f64 {
        self.out * approach.out + self.up * approach.up
    }

    /// The radius and the height at which to ask the stock: clear of the tool's own sweep.
    #[inline]
    pub(super) fn just_outside(&self) -> [f64; 2] {
        const CLEARANCE: f64 = 2e-7;
        [self.radius + CLEARANCE * self.out, self.height + CLEARANCE * self.up]
    }

    /// The height that the edge gains for each mm of its length.
    #[inline]
    pub(super) fn steepness(&self) -> f64 {
        self.out
    }
}

pub(super) fn outline(solid: &Solid) -> Vec<EdgeSegment> {
    let mut segments = Vec::new();
    let mut reached = 0.0;
    for slab in solid.slabs() {
        let (bottom, top) = (slab.bottom, slab.top);
        let [lower, upper] = [bottom, top].map(|height| slab.radius_at(height));
        segments.extend(EdgeSegment::between([reached, bottom], [lower, bottom]));
        segments.extend(match slab.side {
            SlabSide::Round { flat, level, corner } => {
                let angle = |height: f64| ((level - height) / corner).clamp(-1.0, 1.0).acos();
                Some(EdgeSegment::Round {
                    flat,
                    level,
                    corner,
                    angles: [angle(bottom), angle(top)],
                })
            }
            _ if (upper - lower).abs() < 1e-9 => {
                Some(EdgeSegment::Upright { radius: lower, bottom, top })
            }
            _ => EdgeSegment::between([lower, bottom], [upper, top]),
        });
        reached = upper;
    }
    segments
}

impl EdgeSegment {
    fn between(start: [f64; 2], end: [f64; 2]) -> Option<Self> {
        let step = [end[0] - start[0], end[1] - start[1]];
        let length = step[0].hypot(step[1]);
        let direction = step.map(|part| part / length);
        (length > 1e-5).then_some(Self::Straight { start, direction, length })
    }

    #[inline]
    pub(super) fn at(&self, place: f64) -> EdgePoint {
        match *self {
            Self::Upright { radius, .. } => EdgePoint { radius, height: place, out: 1.0, up: 0.0 },
            Self::Straight { start, direction: [out, up], .. } => EdgePoint {
                radius: start[0] + out * place,
                height: start[1] + up * place,
                out: up,
                up: -out,
            },
            Self::Round { flat, level, corner, .. } => {
                let (sin, cos) = place.sin_cos();
                let (radius, height) = (flat + corner * sin, level - corner * cos);
                EdgePoint { radius, height, out: sin, up: -cos }
            }
        }
    }

    /// The length of edge for one unit of the parameter.
    #[inline]
    pub(super) fn scale(&self) -> f64 {
        if let Self::Round { corner, .. } = *self { corner } else { 1.0 }
    }

    /// The part of it that is no more than `ceiling` above the tip.
    pub(super) fn below(&self, ceiling: f64) -> Option<[f64; 2]> {
        let [from, to] = match *self {
            Self::Upright { bottom, top, .. } => [bottom, top.min(ceiling)],
            Self::Straight { start, .. } if start[1] >= ceiling => return None,
            Self::Straight { start, direction, length } => {
                [0.0, length.min((ceiling - start[1]) / direction[1].abs())]
            }
            Self::Round { level, corner, angles: [from, to], .. } => {
                [from, to.min(((level - ceiling) / corner).clamp(-1.0, 1.0).acos())]
            }
        };
        (to > from).then_some([from, to])
    }

    /// The part of a range that moves into the material, rather than along it or away.
    #[inline]
    pub(super) fn advancing(&self, [from, to]: [f64; 2], approach: Approach) -> Option<[f64; 2]> {
        let Self::Round { .. } = self else {
            return (self.at(from).advance(approach) > 1e-9).then_some([from, to]);
        };
        // The advance is the sine of the angle past this one.
        let tangent = if approach.up == 0.0 && approach.out > 0.0 {
            0.0
        } else {
            approach.up.atan2(approach.out)
        };
        let [from, to] = [from.max(tangent), to.min(tangent + PI)];
        (to > from + 1e-9).then_some([from, to])
    }
}
