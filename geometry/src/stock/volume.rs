//! The removed volume.
//!
//! The columns alone would put each wall anywhere within a cell of its place. So their sum is
//! corrected by exact columns, spread over the cells in proportion to how uneven each one is.

use ncproof_model::parallel::prelude::*;

use super::Stock;
use crate::column;
use crate::search::GOLDEN;
use crate::toolpath::END;

/// Exact columns for a program of up to [`LONG`] sweeps. A longer one, where each takes longer,
/// gets fewer, down to a quarter.
const SAMPLES: f64 = 4096.0;
const LONG: f64 = 50_000.0;
/// The most points along the paths of small tools at which cells are marked.
const MAX_MARKS: f64 = 8e6;
/// Steps of a sequence that fills a square evenly: the plastic number's inverse powers.
const SPREAD: [f64; 2] = [0.754_877_666_246_693, 0.569_840_290_998_053];

pub(super) fn removed(stock: &Stock) -> f64 {
    let on_grid: f64 = stock.removed.iter().copied().map(f64::from).sum();
    let [across, rows] = stock.lattice().counts().map(|count| count - 1);
    let mut unevenness = vec![0.0_f32; across * rows];
    mark_small_tools(stock, &mut unevenness);
    let totals = unevenness.par_chunks_mut(across).enumerate();
    let totals: Vec<f64> = totals.map(|(row, cells)| rate_row(stock, row, cells)).collect();
    let count = SAMPLES * (LONG / stock.removed.len() as f64).clamp(0.25, 1.0);
    let interval = totals.iter().sum::<f64>() / count;
    if interval <= 0.0 {
        return on_grid;
    }
    let mut samples = Vec::new();
    let mut next = 0.5 * interval;
    for (row, cells) in unevenness.chunks(across).enumerate() {
        if totals[row] <= next {
            next -= totals[row];
            continue;
        }
        for (cell, &weight) in cells.iter().enumerate() {
            next -= f64::from(weight);
            while next < 0.0 {
                samples.push(([cell, row], f64::from(weight)));
                next += interval;
            }
        }
    }
    let errors = samples.par_iter().enumerate().map(|(number, &(cell, weight))| {
        error_at(stock, cell, SPREAD.map(|step| (0.5 + step * number as f64).fract())) / weight
    });
    let error: f64 = errors.collect::<Vec<_>>().iter().sum();
    (on_grid + error * interval * stock.lattice().cell_area()).max(0.0)
}

/// A tool that can pass between the columns makes the cells on its way as uneven as it is deep.
fn mark_small_tools(stock: &Stock, unevenness: &mut [f32]) {
    let (lattice, bounds) = (stock.lattice(), stock.blank().bounds());
    let cells = lattice.counts().map(|count| count - 1);
    let spacing = lattice.spacing();
    let small = stock.toolpath().sweeps().iter().filter_map(|sweep| {
        let envelope = &stock.toolpath().tool_of(sweep).envelope;
        let depth = bounds.max.z - sweep.lowest();
        let radius = envelope.radius_at(depth).filter(|_| !envelope.undercuts());
        let radius = radius.unwrap_or(envelope.radius());
        if depth <= 0.0 || radius > 1.5 * spacing || !sweep.bounds(envelope).overlaps(&bounds) {
            return None;
        }
        let steps = (sweep.path_bounds().size().xy().sum() * 2.0 / spacing).ceil();
        Some((sweep, depth, radius, steps.clamp(1.0, 4.0 * (cells[0] + cells[1]) as f64)))
    });
    let small: Vec<_> = small.collect();
    // So long a path passes each cell many times, and a scattered part of it marks them as well.
    let share = MAX_MARKS / small.iter().map(|&(.., steps)| steps).sum::<f64>();
    let picked =
        small.into_iter().zip(0..).filter(|&(_, at)| (GOLDEN * f64::from(at)).fract() < share);
    for ((sweep, depth, radius, steps), _) in picked {
        for step in 0..=steps as usize {
            let point = sweep.point_at(step as f64 / steps);
            let range = |axis: usize| {
                let place =
                    |side: f64| lattice.place(axis, point[axis] + side * (radius + 0.25 * spacing));
                place(-1.0) as usize..((place(1.0) + 1.0) as usize).min(cells[axis])
            };
            for cell in range(1).flat_map(|row| range(0).map(move |at| row * cells[0] + at)) {
                unevenness[cell] = unevenness[cell].max(depth.min(bounds.size().z) as f32);
            }
        }
    }
}

/// Raises each cell of a row to the spread of its corners' removed heights, and gives their sum.
fn rate_row(stock: &Stock, row: usize, cells: &mut [f32]) -> f64 {
    let (near, far) = (stock.grid.removed_in_row(row), stock.grid.removed_in_row(row + 1));
    for (cell, (&[a, b], &[c, d])) in
        cells.iter_mut().zip(near.array_windows().zip(far.array_windows()))
    {
        *cell = cell.max(a.max(b).max(c.max(d)) - a.min(b).min(c.min(d)));
    }
    cells.iter().copied().map(f64::from).sum()
}

/// How much more was removed at a point of a cell than its corners suggest, in mm of height.
fn error_at(stock: &Stock, cell: [usize; 2], share: [f64; 2]) -> f64 {
    let [x, y] =
        [0, 1].map(|axis| stock.lattice().coordinate(axis, cell[axis] as f64 + share[axis]));
    let removed =
        column::height(&stock.blank().column(x, y)) - column::height(&stock.column(x, y, END));
    let corners = [[0, 0], [1, 0], [0, 1], [1, 1]].map(|corner| {
        let weight = |axis: usize| if corner[axis] == 1 { share[axis] } else { 1.0 - share[axis] };
        let removed = stock.grid.removed([cell[0] + corner[0], cell[1] + corner[1]]);
        f64::from(removed) * weight(0) * weight(1)
    });
    removed - corners.iter().sum::<f64>()
}
