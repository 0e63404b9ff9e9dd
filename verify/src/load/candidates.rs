//! The points of a feed path that the grid's figures make worth a measurement.

use super::feed_path::{OperationPath, Stretch};

/// In radians: the most that an arc turns between two points.
const TURN: f64 = std::f64::consts::FRAC_PI_4;
/// How many of the largest holes are measured at their bottom.
const HOLES: usize = 4;

/// The `count` items with the highest scores, in no order. Of equals, the first.
pub(super) fn highest<T: Ord>(
    scored: impl Iterator<Item = (f64, T)>,
    count: usize,
) -> Vec<(f64, T)> {
    let mut scored: Vec<_> = scored.collect();
    if count < scored.len() {
        scored.select_nth_unstable_by(count, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        scored.truncate(count);
    }
    scored
}

/// The grid's mean section. A short stretch counts for less, as the grid is noisy there.
fn section(operation_path: &OperationPath, stretch: &Stretch) -> f64 {
    f64::from(stretch.removed) / stretch.length.max(operation_path.step)
}

/// Points in the stretches with the largest section, removal rate and feed.
pub(super) fn candidates(operation_path: &OperationPath, count: usize) -> Vec<f64> {
    const MOST_IN_ONE: f64 = 4.0;
    let scores: [&dyn Fn(&Stretch) -> f64; 3] = [
        &|stretch| section(operation_path, stretch),
        &|stretch| {
            section(operation_path, stretch) * stretch.length / f64::from(stretch.seconds).max(1e-9)
        },
        &|stretch| f64::from(stretch.feed_per_rev) * section(operation_path, stretch).powf(0.05),
    ];
    let mut points = Vec::new();
    for score in scores {
        let cutting =
            operation_path.stretches.iter().enumerate().filter(|(_, stretch)| stretch.cuts());
        let quota = count.div_ceil(scores.len());
        let mut best = highest(cutting.map(|(index, stretch)| (score(stretch), index)), quota);
        best.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let inside = best.into_iter().flat_map(|(_, index)| {
            let Stretch { start, length, .. } = operation_path.stretches[index];
            let parts = (length / operation_path.step).round().clamp(1.0, MOST_IN_ONE);
            (0..parts as usize).map(move |part| start + length * (part as f64 + 0.5) / parts)
        });
        points.extend(inside.take(quota));
    }
    points
}

/// Where the load changes within less than a step: just before a corner, where the tool meets the
/// next wall, and along an arc so tight that the tool's rim goes much farther than its centre.
pub(super) fn turns(
    operation_path: &OperationPath,
    stretch: &Stretch,
) -> impl Iterator<Item = f64> {
    let Stretch { start, length, near_stock, .. } = *stretch;
    let parts = f64::from(stretch.turn) / TURN;
    let is_tight = stretch.cuts() && parts > 1.5 * length / operation_path.step;
    let parts = if is_tight { parts.round() } else { 0.0 };
    let on_arc = (0..parts as usize).map(move |part| start + length * part as f64 / parts);
    on_arc
        .chain((stretch.ends_in_corner && near_stock).then(|| before_end(operation_path, stretch)))
}

fn before_end(operation_path: &OperationPath, stretch: &Stretch) -> f64 {
    stretch.end() - (0.5 * stretch.length).min(operation_path.before_corner)
}

/// The [`turns`] of the heaviest cuts, and the bottoms of the largest holes.
pub(super) fn corners(operation_path: &OperationPath, count: usize) -> Vec<f64> {
    let points: Vec<_> = (operation_path.stretches.iter())
        .flat_map(|stretch| {
            turns(operation_path, stretch).map(move |at| (section(operation_path, stretch), at))
        })
        .collect();
    let heaviest = highest(points.iter().map(|point| point.0).zip(0_usize..), count);
    let holes =
        operation_path.stretches.iter().enumerate().filter(|(_, hole)| hole.plunges && hole.cuts());
    let largest = highest(holes.map(|(index, hole)| (f64::from(hole.removed), index)), HOLES);
    let bottoms = largest
        .into_iter()
        .map(|(_, index)| before_end(operation_path, &operation_path.stretches[index]));
    heaviest.into_iter().map(|(_, index)| points[index].1).chain(bottoms).collect()
}
