//! The size of a collision, from the exact shapes.

use std::f64::consts::TAU;

use nalgebra::Vector2;
use ncproof_model::Point;

use crate::search;
use crate::stock::{self, Part, Stock};
use crate::sweep::Sweep;
use crate::tool::Solid;

/// In mm.
const PRECISION: f64 = 1e-4;
const DIRECTIONS: usize = 6;
const MAX_ROUNDS: usize = 60;

type Place = Vector2<f64>;

/// Material that a tool meets.
#[derive(Clone, Copy, Debug)]
pub(super) struct Overlap {
    /// How far the tool would have to rise to clear it all.
    pub(super) up: f64,
    /// How far it would have to move up or aside to clear the deepest point.
    pub(super) size: f64,
    pub(super) at: Point,
}

/// What one column of the stock has inside the swept body.
#[derive(Clone, Copy)]
struct Sounding {
    at: Point,
    up: f64,
    /// From the tip's path.
    distance: f64,
    /// From the body's side; infinite on its axis, where only the way up is clear.
    aside: f64,
}

impl Sounding {
    fn depth(&self) -> f64 {
        self.up.min(self.aside)
    }

    fn place(&self) -> Place {
        self.at.coords.xy()
    }
}

/// A part of the tool along one sweep, and the stock just before.
pub(super) struct Sounder<'a> {
    pub(super) stock: &'a Stock,
    pub(super) index: usize,
    pub(super) part: Part,
    pub(super) body: &'a Solid,
    pub(super) skin: f64,
}

impl Sounder<'_> {
    /// Searches from `seed`, where the body is known to meet material.
    pub(super) fn measure(&self, seed: [f64; 2]) -> Option<Overlap> {
        let first = self.sound(seed.into())?;
        let stride = self.body.radius();
        let around = |from: Sounding, step, round| self.around(from.place(), step, round);
        let highest = climb(first, stride, |found| found.up, around);
        let [one, other] = [first, highest].map(|start| self.inward(start));
        let start = if other.depth() >= one.depth() { other } else { one };
        let deepest =
            climb(start, stride, Sounding::depth, |from, step, _| self.beside(from, step));
        Some(Overlap { up: highest.up.max(deepest.up), size: deepest.depth(), at: deepest.at })
    }

    fn sweep(&self) -> &Sweep {
        &self.stock.toolpath().sweeps()[self.index]
    }

    /// The nearest point of the tip's path, seen from above.
    fn foot(&self, place: Place) -> Place {
        self.sweep().point_at(self.sweep().nearest_share(place.x, place.y)).coords.xy()
    }

    fn sound(&self, place: Place) -> Option<Sounding> {
        let (sweep, body, [x, y]) = (self.sweep(), self.body, place.into());
        let tool = self.stock.toolpath().tool_of(sweep);
        let stretches = stock::kept_clear(sweep, tool, (self.part, body), x, y);
        let distance = (place - self.foot(place)).norm();
        // At the very rim, the wall of the cut that the tool stands in would count.
        if stretches.is_empty() || distance > body.radius() - 0.99 * self.skin {
            return None;
        }
        let column = self.stock.column(x, y, self.index);
        let up = stock::overlap(&column, &stretches);
        let meetings = column.iter().flat_map(|span| {
            let meets =
                |stretch: &&[f64; 2]| span.overlap(**stretch) > 0.0 || stretch[1].is_infinite();
            stretches.iter().filter(meets).map(|&[_, roof]| span.top.min(roof))
        });
        let at = Point::new(x, y, meetings.fold(f64::MIN, f64::max));
        let tip = sweep.point_at(sweep.nearest_share(x, y)).z;
        let tip = if sweep.is_upright() { tip.min(sweep.to.z) } else { tip };
        let radius = body.radius_at(at.z - tip).filter(|&radius| radius >= distance);
        let on_axis = distance < 10.0 * PRECISION;
        let aside =
            if on_axis { f64::INFINITY } else { radius.unwrap_or(body.radius()) - distance };
        (up > 0.5 * self.skin).then_some(Sounding { at, up, distance, aside })
    }

    /// The material a step away: toward the path, and in directions that change with each round.
    fn around(&self, here: Place, step: f64, round: usize) -> impl Iterator<Item = Sounding> {
        let ways = (0..DIRECTIONS).map(move |way| {
            let turn = (way as f64 + 0.382 * round as f64) / DIRECTIONS as f64;
            let (sin, cos) = (TAU * turn).sin_cos();
            Vector2::new(cos, sin) * step
        });
        let inward = (self.foot(here) - here).cap_magnitude(step);
        [inward].into_iter().chain(ways).filter_map(move |way| self.sound(here + way))
    }

    /// The deepest material that is reached from a step to either side, along the body's side.
    fn beside(&self, from: Sounding, step: f64) -> impl Iterator<Item = Sounding> {
        let out = (from.place() - self.foot(from.place())).try_normalize(PRECISION);
        let along = Vector2::new(-1.0, 1.0).component_mul(&out.unwrap_or_else(Vector2::x).yx());
        [step, -step].into_iter().filter_map(move |step| {
            let place = from.place() + along * step;
            let foot = self.foot(place);
            let out = (place - foot).try_normalize(0.0).unwrap_or_default();
            Some(self.inward(self.sound(foot + out * from.distance)?))
        })
    }

    /// Goes straight toward the path, for as long as the way aside is the shorter one.
    fn inward(&self, start: Sounding) -> Sounding {
        let way = self.foot(start.place()) - start.place();
        let at = |share: f64| self.sound(start.place() + way * share);
        let holds = |share: f64| at(share).is_some_and(|found| found.up >= found.aside);
        let edge = (start.up > start.aside)
            .then(|| at(search::edge([0.0, 1.0], PRECISION / start.distance, holds)[0]));
        let deeper =
            |best: Sounding, next: Sounding| if next.depth() >= best.depth() { next } else { best };
        edge.flatten().into_iter().chain(at(1.0)).fold(start, deeper)
    }
}

/// Steps to a better one of the `neighbours` (of a place, at a step, in a round) while there is
/// one, and then takes shorter steps.
fn climb<I: Iterator<Item = Sounding>>(
    mut best: Sounding,
    mut step: f64,
    score: impl Fn(&Sounding) -> f64,
    neighbours: impl Fn(Sounding, f64, usize) -> I,
) -> Sounding {
    for round in 0..MAX_ROUNDS {
        match neighbours(best, step, round).find(|found| score(found) > score(&best) + 1e-5) {
            Some(better) => best = better,
            None if step < PRECISION => break,
            None => step *= 0.5,
        }
    }
    best
}
