//! Whether a convex body meets a triangle, by the method of Gilbert, Johnson and Keerthi.

use ncproof_model::{Point, Vector};

use super::cell::HalfSpace;
use crate::mesh::Triangle;

/// Nearer than this, in mm, counts as meeting.
const TOUCH: f64 = 1e-6;
const MAX_STEPS: usize = 40;

pub(super) trait Convex {
    /// Its farthest point along `direction`, which may have any length but zero.
    fn support(&self, direction: &Vector) -> Point;

    /// That point's product with `direction`.
    #[inline]
    fn reach(&self, direction: &Vector) -> f64 {
        self.support(direction).coords.dot(direction)
    }
}

/// A point of the triangle, and the way from it to a point of the body.
#[derive(Clone, Copy, Default)]
struct Pair {
    on_triangle: Point,
    gap: Vector,
}

pub(super) enum Meeting {
    At(Point),
    /// The body is beyond this plane, and the triangle is not. Its normal has any length.
    Parted(HalfSpace),
}

/// `away` is a guess at the direction from the triangle to the body.
pub(super) fn meeting(body: &impl Convex, triangle: &Triangle, away: Vector) -> Meeting {
    let mut simplex = [Pair::default(); 4];
    let (mut count, mut nearest) = (0, Pair { on_triangle: triangle.0[0], gap: away });
    for _ in 0..MAX_STEPS {
        let [a, b, c] = triangle.0;
        let farther = |p: Point, q: Point| if (q - p).dot(&nearest.gap) > 0.0 { q } else { p };
        let on_triangle = farther(farther(a, b), c);
        let gap = body.support(&-nearest.gap) - on_triangle;
        if gap.dot(&nearest.gap) > 0.0 {
            return Meeting::Parted(HalfSpace::through(on_triangle + gap, nearest.gap));
        }
        simplex[count] = Pair { on_triangle, gap };
        let weights = weights(&simplex[..=count]);
        let (old, mut kept) = (simplex, 0);
        nearest = Pair::default();
        for (pair, weight) in old.iter().zip(weights).filter(|(_, weight)| *weight > 0.0) {
            nearest.on_triangle += pair.on_triangle.coords * weight;
            nearest.gap += pair.gap * weight;
            simplex[kept] = *pair;
            kept += 1;
        }
        count = kept;
        if count == 4 || nearest.gap.norm_squared() < TOUCH * TOUCH {
            break;
        }
    }
    Meeting::At(nearest.on_triangle)
}

/// The weights of the simplex's point that is nearest to zero.
fn weights(simplex: &[Pair]) -> [f64; 4] {
    let of_face = |corners: [usize; 3]| {
        let triangle = Triangle(corners.map(|corner| simplex[corner].gap.into()));
        let mut weights = [0.0; 4];
        for (corner, weight) in corners.into_iter().zip(triangle.nearest_weights(Point::origin())) {
            weights[corner] = weight;
        }
        weights
    };
    match simplex {
        [a, b] => {
            let edge = b.gap - a.gap;
            let share = (-a.gap.dot(&edge) / edge.norm_squared().max(1e-300)).clamp(0.0, 1.0);
            [1.0 - share, share, 0.0, 0.0]
        }
        [_, _, _] => of_face([0, 1, 2]),
        [a, b, c, d] => {
            let volume = |p: &Pair, q: &Pair, r: &Pair| p.gap.dot(&q.gap.cross(&r.gap));
            let volumes = [volume(b, c, d), -volume(a, c, d), volume(a, b, d), -volume(a, b, c)];
            let total: f64 = volumes.iter().sum();
            if volumes.iter().all(|volume| volume * total > 0.0) {
                return volumes.map(|volume| volume / total);
            }
            let distance = |weights: &[f64; 4]| {
                let parts = simplex.iter().zip(weights).map(|(pair, &weight)| pair.gap * weight);
                parts.sum::<Vector>().norm_squared()
            };
            // The newest corner is always part of the nearest face.
            let faces = [[0, 1, 3], [0, 2, 3], [1, 2, 3]].map(of_face);
            let nearest = faces.into_iter().min_by(|p, q| distance(p).total_cmp(&distance(q)));
            nearest.unwrap_or(faces[0])
        }
        _ => [1.0, 0.0, 0.0, 0.0],
    }
}
