//! Solids for tests.

use std::f64::consts::TAU;

use ncproof_model::Point;

use crate::bounds::Bounds;
use crate::mesh::{Triangle, shapes};

pub(crate) fn block(min: [f64; 3], max: [f64; 3]) -> Vec<Triangle> {
    shapes::block(Bounds { min: min.into(), max: max.into() })
}

pub(crate) fn circle(radius: f64, facets: u32) -> Vec<[f64; 2]> {
    let angles = (0..facets).map(|step| f64::from(step) * TAU / f64::from(facets));
    angles.map(|angle| [radius * angle.cos(), radius * angle.sin()]).collect()
}

/// Joins closed loops of equal length, each to the next and the last to the first.
pub(crate) fn skin(loops: &[Vec<Point>]) -> Vec<Triangle> {
    let mut triangles = Vec::new();
    for (index, low) in loops.iter().enumerate() {
        let high = &loops[(index + 1) % loops.len()];
        for corner in 0..low.len() {
            let next = (corner + 1) % low.len();
            triangles.push(Triangle([low[corner], low[next], high[next]]));
            triangles.push(Triangle([low[corner], high[next], high[corner]]));
        }
    }
    triangles
}

/// A closed outline of radii and heights, turned about Z.
pub(crate) fn turned(outline: &[[f64; 2]], facets: u32) -> Vec<Triangle> {
    let ring = |&[radius, z]: &[f64; 2]| {
        circle(radius, facets).into_iter().map(|[x, y]| Point::new(x, y, z)).collect()
    };
    skin(&outline.iter().map(ring).collect::<Vec<_>>())
}

/// A square from -`half` to `half`, between Z-20 and `height`, in `cells` by `cells` squares.
pub(crate) fn terrain(half: f64, cells: u32, height: impl Fn(f64, f64) -> f64) -> Vec<Triangle> {
    let along = |step: u32| half * (2.0 * f64::from(step) / f64::from(cells) - 1.0);
    let top = |x: u32, y: u32| Point::new(along(x), along(y), height(along(x), along(y)));
    let mut triangles = Vec::new();
    for (x, y) in (0..cells).flat_map(|x| (0..cells).map(move |y| (x, y))) {
        triangles.push(Triangle([top(x, y), top(x + 1, y), top(x + 1, y + 1)]));
        triangles.push(Triangle([top(x, y), top(x + 1, y + 1), top(x, y + 1)]));
    }
    let under = |point: Point| Point::new(point.x, point.y, -20.0);
    for step in 0..cells {
        let (next, end) = (step + 1, cells);
        let edges = [
            (top(step, 0), top(next, 0)),
            (top(end, step), top(end, next)),
            (top(next, end), top(step, end)),
            (top(0, next), top(0, step)),
        ];
        for (from, to) in edges {
            triangles.push(Triangle([under(from), under(to), to]));
            triangles.push(Triangle([under(from), to, from]));
            triangles.push(Triangle([under(Point::origin()), under(to), under(from)]));
        }
    }
    triangles
}
