//! Points on the surface of a sweep.

use std::f64::consts::TAU;

use ncproof_model::{Point, Vector};

use crate::sweep::Sweep;
use crate::tool::{SlabSide, Solid};

/// A point of a tool's profile.
#[derive(Clone, Copy)]
struct ProfilePoint {
    radius: f64,
    height: f64,
    facing: ProfileNormal,
}

#[derive(Clone, Copy)]
enum ProfileNormal {
    /// On a flank whose normal has this much Z for each unit outward.
    Flank(f64),
    /// On a level face that ends at `rim`, and faces up (1) or down (-1).
    Level { rim: f64, up: f64 },
}

/// A tool's profile, as points about `spacing` apart.
pub(super) struct ToolPoints {
    nodes: Vec<ProfilePoint>,
    spacing: f64,
}

impl ToolPoints {
    /// Up to `ceiling` above the tip.
    pub(super) fn new(solid: &Solid, ceiling: f64, spacing: f64) -> Self {
        let shares = |length: f64, least: f64| {
            let count = (length / spacing).ceil().clamp(least, 2000.0);
            (0..=count as u32).map(move |step| f64::from(step) / count)
        };
        let (mut nodes, mut below) = (Vec::new(), 0.0);
        for slab in solid.slabs().iter().filter(|slab| slab.bottom <= ceiling) {
            let (lower, height) = (slab.radius_at(slab.bottom), slab.bottom);
            if (lower - below).abs() > 1e-6 {
                let facing =
                    ProfileNormal::Level { rim: lower.max(below), up: (below - lower).signum() };
                let node = |share| ProfilePoint {
                    radius: below + (lower - below) * share,
                    height,
                    facing,
                };
                nodes.extend(shares((lower - below).abs(), 2.0).map(node));
            }
            match slab.side {
                SlabSide::Straight { lower, upper } => {
                    let (flare, rise) =
                        ((upper - lower) / (slab.top - height), slab.top.min(ceiling) - height);
                    // Little can differ along an upright flank that doesn't at its bottom.
                    let node = |share| {
                        let height = height + rise * share;
                        ProfilePoint {
                            radius: slab.radius_at(height),
                            height,
                            facing: ProfileNormal::Flank(-flare),
                        }
                    };
                    nodes.extend(shares(rise * flare.hypot(0.1), 1.0).map(node));
                }
                SlabSide::Round { flat, level, corner } => {
                    let [low, high] = [slab.bottom, slab.top]
                        .map(|z| ((z - level) / corner).clamp(-1.0, 1.0).asin());
                    nodes.extend(shares(corner * (high - low), 10.0).map(|share| {
                        let (sin, cos) = (low + (high - low) * share).sin_cos();
                        let facing = ProfileNormal::Flank(sin / cos.max(1e-9));
                        ProfilePoint {
                            radius: flat + corner * cos,
                            height: level + corner * sin,
                            facing,
                        }
                    }));
                }
            }
            below = slab.radius_at(slab.top);
        }
        Self { nodes, spacing }
    }

    /// How many points [`ToolPoints::along`] gives for each mm, and [`ToolPoints::around`] in all.
    pub(super) fn counts(&self) -> [f64; 2] {
        let around = self.nodes.iter().map(|node| self.ring(node)).sum();
        [2.0 * self.nodes.len() as f64 / self.spacing, around]
    }

    /// Where the moving tool touches the surface that it leaves.
    pub(super) fn along(&self, sweep: &Sweep, visit: &mut impl FnMut(Point)) {
        let stations = (sweep.length() / self.spacing).ceil().max(1.0);
        for side in [1.0, -1.0] {
            for node in &self.nodes {
                for station in 0..=stations as u32 {
                    let share = f64::from(station) / stations;
                    let (tip, travel) = (sweep.point_at(share), sweep.tangent_at(share));
                    let ahead = Vector::new(travel.x, travel.y, 0.0)
                        .try_normalize(1e-9)
                        .unwrap_or(Vector::x());
                    let slope = travel.z / travel.xy().norm().max(1e-9);
                    let (forward, aside) = match node.facing {
                        ProfileNormal::Flank(up) => {
                            let cos = (-up * slope).clamp(-1.0, 1.0);
                            (node.radius * cos, node.radius * (1.0 - cos * cos).sqrt())
                        }
                        ProfileNormal::Level { .. } if slope == 0.0 => (0.0, node.radius),
                        ProfileNormal::Level { rim, up } => {
                            let to_rim = (rim * rim - node.radius * node.radius).max(0.0).sqrt();
                            (to_rim.copysign(-up * slope), node.radius)
                        }
                    };
                    let left = Vector::z().cross(&ahead);
                    visit(
                        tip + ahead * forward + left * (side * aside) + Vector::z() * node.height,
                    );
                }
            }
        }
    }

    /// The whole tool, standing at `tip`.
    pub(super) fn around(&self, tip: Point, visit: &mut impl FnMut(Point)) {
        for node in &self.nodes {
            let count = self.ring(node);
            for step in 0..count as u32 {
                let (sin, cos) = (TAU * f64::from(step) / count).sin_cos();
                visit(tip + Vector::new(node.radius * cos, node.radius * sin, node.height));
            }
        }
    }

    /// A multiple of four, so that the points along the axes are among them.
    fn ring(&self, node: &ProfilePoint) -> f64 {
        4.0 * (0.25 * TAU * node.radius / self.spacing).ceil().clamp(3.0, 2000.0)
    }
}
