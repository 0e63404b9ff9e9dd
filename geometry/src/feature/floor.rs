//! Cuts below the floor of a slot or a bore.

use ncproof_model::Point;
use ncproof_model::parallel::prelude::*;

use super::Feature;
use crate::bounds::Bounds;
use crate::search;
use crate::stock::Stock;
use crate::toolpath::END;

/// In mm: a deeper cut next door may overlap the feature's plan by this much.
const BORDER: f64 = 0.01;
const SAMPLES: usize = 16;

/// Where one sweep goes farthest below a floor.
#[derive(Clone, Copy, Debug)]
pub struct Undershoot {
    pub sweep: usize,
    pub at: Point,
    pub depth: f64,
}

/// The sweeps, in order, that go below a floor at this Z by more than the tolerance and `slack`.
pub fn below_floor(stock: &Stock, feature: &Feature, floor: f64, slack: f64) -> Vec<Undershoot> {
    let limit = floor - feature.tolerance - slack;
    let mut region = Bounds::around(feature.ends()).grown(feature.size / 2.0);
    region.max.z = limit;
    let mut low = Vec::new();
    stock.toolpath().near(&region, END, |index| low.push(index));
    let undershoot = |sweep: usize| {
        let at = lowest(stock, feature, sweep, limit)?;
        Some(Undershoot { sweep, at, depth: floor - at.z })
    };
    low.into_par_iter().rev().filter_map(undershoot).collect()
}

/// The lowest point of the blank that a sweep reaches within the feature, if that is below `limit`.
fn lowest(stock: &Stock, feature: &Feature, index: usize, limit: f64) -> Option<Point> {
    let ((sweep, envelope), blank) = (stock.toolpath().cut(index), stock.blank());
    let Bounds { min, max } = blank.bounds();
    let reached = |share: f64| {
        let tip = sweep.point_at(share);
        let in_box = tip.coords.xy().sup(&min.coords.xy()).inf(&max.coords.xy());
        let spot = feature.nearest(in_box, BORDER + feature.tolerance);
        let z = tip.z + envelope.height_at((spot - tip.coords.xy()).norm());
        let column = blank.column(spot.x, spot.y);
        let below_floor = column.iter().find(|span| span.top > z && span.bottom < limit);
        Point::new(spot.x, spot.y, below_floor.map_or(f64::INFINITY, |span| z.max(span.bottom)))
    };
    let count = SAMPLES.max((sweep.length() / envelope.radius()) as usize).min(10_000);
    let step = 1.0 / count as f64;
    let shares = (0..=count)
        .map(|at| at as f64 * step)
        .chain(feature.ends().map(|end| sweep.nearest_share(end.x, end.y)));
    let (share, z) = shares
        .map(|share| (share, reached(share).z))
        .min_by(|one, other| one.1.total_cmp(&other.1))?;
    if z.is_infinite() {
        return None;
    }
    // Out of reach, the search is led back toward the sample.
    let value =
        |at: f64| Some(reached(at).z).filter(|z| z.is_finite()).unwrap_or(1e9 + (at - share).abs());
    let better = search::lowest([(share - step).max(0.0), (share + step).min(1.0)], 1e-7, value);
    Some(reached(if better.1 < z { better.0 } else { share })).filter(|point| point.z < limit)
}
