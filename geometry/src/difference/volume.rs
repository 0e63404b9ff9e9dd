//! How deep one program's moves go into what another leaves standing.

use ncproof_model::parallel::prelude::*;
use ncproof_model::{Point, Vector};

use super::Paths;
use super::path::Departure;
use super::tool_points::ToolPoints;
use crate::blank::Blank;
use crate::bounds::Bounds;
use crate::depth::{ConvexSolid, nearest_on};
use crate::search::StepRule;
use crate::sweep::Sweep;
use crate::sweep_index::{DistanceQuery, SweepIndex};
use crate::tool::{ENDLESS, Solid};

/// In mm: the points on a sweep are no closer than this, and are spread out to keep their number.
const FINEST: f64 = 0.1;
const MAX_POINTS: f64 = 3e6;
/// In mm: how far inside the stock's lower face a through cut is measured.
const ABOVE_BOTTOM: f64 = 1e-4;
const STEPS: StepRule = StepRule { max_rounds: 80, grow: 1.2, shrink: 0.4, least_step: 2e-4 };

/// Where one sweep differs most.
#[derive(Clone, Copy)]
pub struct DeepestPoint {
    pub sweep: usize,
    pub at: Point,
    pub size: Option<f64>,
}

/// The material before either program runs.
#[derive(Clone, Copy)]
pub enum UncutMaterial<'a> {
    Stock(&'a Blank),
    /// With no stock: all that is lower than this.
    Below(f64),
}

impl UncutMaterial<'_> {
    /// All that is low enough for any of the sweeps that have a shape to cut.
    pub fn under(all: [&Paths; 2]) -> Self {
        let tops = all.into_iter().flat_map(|paths| {
            paths.sweeps.iter().enumerate().filter_map(|(index, sweep)| {
                Some(sweep.from.z.max(sweep.to.z) + paths.solid(index)?.radius())
            })
        });
        Self::Below(tops.fold(f64::MIN, f64::max))
    }

    fn bounds(self) -> Bounds {
        match self {
            Self::Stock(blank) => blank.bounds(),
            Self::Below(top) => {
                Bounds { min: Point::from([f64::MIN; 3]), max: Point::new(f64::MAX, f64::MAX, top) }
            }
        }
    }

    /// How far under the top or a side a point is; 0 outside.
    fn depth(self, point: Point) -> f64 {
        let blank = match self {
            Self::Stock(blank) => blank,
            Self::Below(top) => return top - point.z,
        };
        let (depth, in_stock) =
            ((-blank.signed_distance(point)).max(0.0), |point| blank.contains(point));
        if depth == 0.0 || in_stock(point - Vector::z() * (depth + 1e-3)) {
            return depth;
        }
        let ways = [Vector::z(), Vector::x(), -Vector::x(), Vector::y(), -Vector::y()];
        ways.into_iter().fold(ENDLESS, |limit, way| blank.way_out(point, way, limit))
    }
}

/// What one program leaves of the material.
pub struct Remainder<'a> {
    index: &'a SweepIndex,
    sweeps: &'a [Sweep],
    material: UncutMaterial<'a>,
    bounds: Bounds,
}

/// A move that is searched, and at which of its ends the whole tool is.
struct Task {
    sweep: usize,
    ends: [bool; 2],
}

impl<'a> Remainder<'a> {
    pub fn new(index: &'a SweepIndex, sweeps: &'a [Sweep], material: UncutMaterial<'a>) -> Self {
        Self { index, sweeps, material, bounds: material.bounds() }
    }

    /// The deepest point of each changed sweep that goes in by more than the tolerance, and how
    /// far apart the points were that were tried.
    pub fn deepest_points(
        &self,
        own: &Paths,
        changed: &[(usize, Departure)],
        tolerance: f64,
    ) -> (Vec<DeepestPoint>, f64) {
        let shape = |index: usize| own.solid(index);
        let reaches = |index: usize| {
            shape(index).is_some_and(|solid| own.sweeps[index].bounds(solid).overlaps(&self.bounds))
        };
        let changed: Vec<_> = changed.iter().copied().filter(|change| reaches(change.0)).collect();
        let lowest = changed.iter().map(|change| own.sweeps[change.0].path_bounds().min.z);
        let ceiling = (self.bounds.max.z - lowest.fold(f64::MAX, f64::min)).max(0.0);
        let mut spacing = FINEST;
        let (tasks, outlines) = loop {
            let outline = |solid: &Solid| ToolPoints::new(solid, ceiling, spacing);
            let outlines: Vec<_> =
                own.solids.iter().map(|solid| solid.as_ref().map(outline)).collect();
            let tasks = tasks(own, &changed, spacing);
            let points = point_count(own, &tasks, &outlines, spacing);
            if points <= MAX_POINTS || spacing > 100.0 {
                break (tasks, outlines);
            }
            spacing *= (points / MAX_POINTS).sqrt().max(1.3);
        };
        let marks = tasks.par_chunks(16).flat_map_iter(|tasks| {
            let (mut hint, outlines) = (None, &outlines);
            tasks.iter().filter_map(move |task| {
                let sweep = &own.sweeps[task.sweep];
                let tool = shape(task.sweep).zip(outlines[sweep.tool as usize].as_ref())?;
                self.deepest(task, sweep, tool, tolerance, &mut hint)
            })
        });
        (marks.collect(), spacing)
    }

    fn deepest(
        &self,
        task: &Task,
        sweep: &Sweep,
        (solid, outline): (&Solid, &ToolPoints),
        tolerance: f64,
        hint: &mut Option<usize>,
    ) -> Option<DeepestPoint> {
        let mut best: Option<DeepestPoint> = None;
        let mut visit = |mut at: Point| {
            if !solid.undercuts() {
                at.z = at.z.max(self.bounds.min.z + ABOVE_BOTTOM);
            }
            let bar = best.and_then(|mark| mark.size).map_or(tolerance, |size| size + 2e-4);
            best = self
                .depth(at, bar, hint)
                .map(|size| DeepestPoint { sweep: task.sweep, at, size: Some(size) })
                .or(best);
        };
        for (tip, wanted) in [sweep.from, sweep.to].into_iter().zip(task.ends) {
            if wanted {
                outline.around(tip, &mut visit);
            }
        }
        outline.along(sweep, &mut visit);
        best
    }

    /// The distance from a point to the swept space or the outside, if that is more than `bar`.
    fn depth(&self, point: Point, bar: f64, hint: &mut Option<usize>) -> Option<f64> {
        let limit = self.bounds.max.z - point.z;
        if limit <= bar || !self.bounds.holds(&Bounds::at(point)) {
            return None;
        }
        let gap = self
            .index
            .nearest(self.sweeps, DistanceQuery { limit, ..DistanceQuery::new(point, bar, *hint) });
        *hint = gap.map(|gap| gap.sweep).or(*hint);
        let cut = Some(gap.map_or(limit, |gap| gap.distance)).filter(|&cut| cut > bar)?;
        Some(cut.min(self.material.depth(point))).filter(|&depth| depth > bar)
    }

    /// Walks within the sweep to the deepest point near a sampled one.
    pub fn refine(
        &self,
        mut mark: DeepestPoint,
        sweep: &Sweep,
        solid: &Solid,
        stride: f64,
    ) -> DeepestPoint {
        let (convex_parts, mut hint) = (ConvexSolid::split(solid, ENDLESS), None);
        STEPS.search(stride, |stride, _| {
            let (start, before) = (mark.at, mark.size);
            for step in (0..27).filter(|&step| step != 13) {
                let way = Vector::new(
                    f64::from(step % 3 - 1),
                    f64::from(step / 3 % 3 - 1),
                    f64::from(step / 9 - 1),
                );
                let target = start + way * stride;
                let inside = convex_parts.iter().map(|convex| nearest_on(convex, sweep, target));
                let off = |at: &Point| (at - target).norm_squared();
                let at = inside.min_by(|a, b| off(a).total_cmp(&off(b))).unwrap_or(start);
                if let Some(size) = self.depth(at, mark.size.unwrap_or(0.0) + 2e-5, &mut hint) {
                    mark = DeepestPoint { at, size: Some(size), ..mark };
                }
            }
            mark.size != before
        });
        mark
    }
}

/// Of changed moves that together are shorter than the spacing, the one that strays most.
fn tasks(own: &Paths, changed: &[(usize, Departure)], spacing: f64) -> Vec<Task> {
    let (sweeps, mut tasks) = (&own.sweeps, Vec::new());
    let stray = |change: &(usize, Departure)| change.1.gap.map_or(f64::MAX, |gap| gap.distance);
    // Where the path bends or ends, the tool's own shape is left in the cut.
    let bends = |first: &Sweep, second: &Sweep| {
        let radius = own.solids[first.tool as usize].as_ref().map_or(0.0, Solid::radius);
        let turn = (first.tangent_at(1.0) - second.tangent_at(0.0)).norm();
        first.tool != second.tool || first.to != second.from || turn > (spacing / radius).min(0.5)
    };
    for run in changed.chunk_by(|a, b| a.0 + 1 == b.0 && !bends(&sweeps[a.0], &sweeps[b.0])) {
        let (first, last) = (run[0].0, run[run.len() - 1].0);
        let mut length = 0.0;
        let bundles = run.chunk_by(|a, b| {
            length += sweeps[a.0].length();
            let together = length + sweeps[b.0].length() <= spacing;
            length *= f64::from(u8::from(together));
            together
        });
        let picks =
            bundles.filter_map(|bundle| bundle.iter().max_by(|a, b| stray(a).total_cmp(&stray(b))));
        let mut picked: Vec<usize> =
            [first].into_iter().chain(picks.map(|change| change.0)).chain([last]).collect();
        picked.dedup();
        let seen = tasks.last().is_some_and(|task: &Task| {
            task.sweep + 1 == first && sweeps[task.sweep].to == sweeps[first].from
        });
        tasks.extend(
            picked
                .into_iter()
                .map(|sweep| Task { sweep, ends: [sweep == first && !seen, sweep == last] }),
        );
    }
    tasks
}

fn point_count(own: &Paths, tasks: &[Task], outlines: &[Option<ToolPoints>], spacing: f64) -> f64 {
    let counts: Vec<_> = outlines
        .iter()
        .map(|outline| outline.as_ref().map_or([0.0; 2], ToolPoints::counts))
        .collect();
    let points = |task: &Task| {
        let sweep = &own.sweeps[task.sweep];
        let [per_mm, around] = counts[sweep.tool as usize];
        per_mm * (sweep.length() + spacing)
            + around * task.ends.iter().filter(|&&end| end).count() as f64
    };
    tasks.iter().map(points).sum()
}
