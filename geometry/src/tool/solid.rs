//! A solid of revolution about the tool's axis.

use ncproof_model::float::{least, most};

use super::slab::{Face, Slab, SlabSide};

/// In mm: the length of a cutter or a shank whose end is not known.
pub const ENDLESS: f64 = 5000.0;

/// A stack of slabs, lowest first. It may be empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Solid {
    slabs: Vec<Slab>,
    /// For each slab, its radius at the bottom and at the top.
    rims: Vec<[f64; 2]>,
    /// The undersides that can be seen from below.
    faces: Vec<Face>,
    radius: f64,
    convex: bool,
    undercuts: bool,
}

impl Solid {
    /// Slabs without height are left out.
    pub fn new(slabs: impl IntoIterator<Item = Slab>) -> Self {
        const SAME: f64 = 1e-6;
        let slabs: Vec<_> =
            slabs.into_iter().filter(|slab| slab.top > slab.bottom + 1e-9).collect();
        let (mut faces, mut radius, mut undercuts) = (Vec::new(), 0.0, false);
        for slab in &slabs {
            if faces.is_empty() || slab.radius() > radius + SAME {
                faces.push(slab.underside());
            }
            radius = slab.radius().max(radius);
            undercuts |= slab.radius_at(slab.top) < radius - SAME;
        }
        let convex = slabs.array_windows().all(|[below, above]| {
            (below.radius_at(below.top) - above.radius_at(above.bottom)).abs() < SAME
                && above.lean_at(above.bottom) < below.lean_at(below.top) + SAME
        });
        let radius = faces.iter().map(|face| face.radius).fold(radius, f64::max);
        let rims = slabs.iter().map(|slab| [slab.radius_at(slab.bottom), slab.radius_at(slab.top)]);
        Self { rims: rims.collect(), slabs, faces, radius, convex, undercuts }
    }

    #[inline]
    pub fn slabs(&self) -> &[Slab] {
        &self.slabs
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.slabs.is_empty()
    }

    #[inline]
    pub(crate) fn is_convex(&self) -> bool {
        self.convex
    }

    /// Somewhere it is narrower than further down, so it can leave material above its cut.
    #[inline]
    pub fn undercuts(&self) -> bool {
        self.undercuts
    }

    /// The largest radius.
    #[inline]
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The height of its lower end above the tool's tip.
    #[inline]
    pub fn bottom(&self) -> f64 {
        self.slabs.first().map_or(0.0, |slab| slab.bottom)
    }

    #[inline]
    pub fn top(&self) -> f64 {
        self.slabs.last().map_or(0.0, |slab| slab.top)
    }

    /// The radius at a height above the tool's tip; `None` below and above the solid.
    pub fn radius_at(&self, height: f64) -> Option<f64> {
        radius_at(&self.slabs, height)
    }

    /// The lowest height at this distance from the axis; infinite beside the solid.
    #[inline]
    pub(crate) fn height_at(&self, distance: f64) -> f64 {
        self.faces
            .iter()
            .fold(f64::INFINITY, |lowest, face| least(face.height_at(distance), lowest))
    }

    /// From a point `radius` off the axis and `height` above the tool's tip; negative inside.
    pub(crate) fn signed_distance(&self, radius: f64, height: f64) -> f64 {
        signed_distance(&self.slabs, &self.rims, radius, height)
    }

    /// Whether either outline is farther than `tolerance` from the other, at the ends or the middle
    /// of a slab.
    pub fn strays_from(&self, other: &Self, tolerance: f64) -> bool {
        [(self, other), (other, self)].into_iter().any(|(own, other)| {
            own.slabs.iter().any(|slab| {
                let heights = [slab.bottom, 0.5 * (slab.bottom + slab.top), slab.top];
                let off = |height: f64| other.signed_distance(slab.radius_at(height), height).abs();
                heights.into_iter().any(|height| off(height) > tolerance)
            })
        })
    }

    /// The signed distance to one of its slabs alone.
    pub(crate) fn slab_distance(&self, slab: usize, radius: f64, height: f64) -> f64 {
        signed_distance(&self.slabs[slab..=slab], &self.rims[slab..=slab], radius, height)
    }

    #[inline]
    pub(crate) fn faces(&self) -> &[Face] {
        &self.faces
    }

    /// Each slab without its outer `skin`. What touches this is well inside the whole.
    pub fn shrunk(&self, skin: f64) -> Self {
        Self::new(self.slabs.iter().filter_map(|slab| slab.shrunk(skin)))
    }

    /// The same, `by` higher.
    pub fn raised(&self, by: f64) -> Self {
        Self::new(self.slabs.iter().map(|slab| {
            let side = match slab.side {
                SlabSide::Round { flat, level, corner } => {
                    SlabSide::Round { flat, level: level + by, corner }
                }
                straight => straight,
            };
            Slab { bottom: slab.bottom + by, top: slab.top + by, side }
        }))
    }
}

fn radius_at(slabs: &[Slab], height: f64) -> Option<f64> {
    let holding = slabs.iter().filter(|slab| slab.bottom <= height && height <= slab.top);
    holding.map(|slab| slab.radius_at(height)).reduce(f64::max)
}

/// The signed distance to a stack of slabs, in the plane of their profile.
fn signed_distance(slabs: &[Slab], rims: &[[f64; 2]], radius: f64, height: f64) -> f64 {
    let to_ring = |one: f64, other: f64, z: f64| {
        let nearest = least(most(radius, least(one, other)), most(one, other));
        (radius - nearest).powi(2) + (height - z).powi(2)
    };
    let (mut squared, mut below) = (f64::INFINITY, 0.0);
    for (slab, &[lower, upper]) in slabs.iter().zip(rims) {
        squared = least(squared, to_ring(below, lower, slab.bottom));
        squared = least(squared, slab.side_distance_squared([lower, upper], radius, height));
        below = upper;
    }
    if let Some(last) = slabs.last() {
        squared = least(squared, to_ring(0.0, below, last.top));
    }
    let inside = radius_at(slabs, height).is_some_and(|own| radius <= own);
    if inside { -squared.sqrt() } else { squared.sqrt() }
}
