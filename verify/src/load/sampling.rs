//! Chooses where to measure, within a budget.
//!
//! A measurement is exact, but costs as much as cutting some thousand columns of the grid. So the
//! grid picks: samples are spread evenly, then put where it saw most removed and in corners, and
//! last they close in on each peak. Where the budget allows, that covers all of the path.

use std::cell::RefCell;

use super::candidates::{candidates, corners, highest, turns};
use super::feed_path::{FeedPath, OperationPath};
use super::figures::Load;
use super::figures::LoadFigure;
use super::sampler::LoadSampler;
use crate::budget::{Attempt, Budget};
use ncproof_geometry::stock::SweepPoint;

/// The budget, in the steps that a measurement counts: for each use of a tool, for each sweep, and
/// for each station.
const STEPS: [f64; 3] = [800_000.0, 40.0, 150.0];
/// Further uses of tools add nothing to the budget.
const MOST_TOOL_USES: usize = 30;
/// A limit is worth this many more steps, which is about a second.
pub(super) const STEPS_FOR_LIMITS: f64 = 150e6;
/// This much of the budget goes to the operations alike, and the rest by their stations.
const ALIKE: f64 = 0.3;
/// How an operation's budget is shared. The rest is for closing in.
const EVEN: f64 = 0.4;
const CANDIDATES: f64 = 0.2;
const CORNERS: f64 = 0.15;
/// Closing in may overrun an operation's budget by this share, and this many steps.
const OVERRUN: (f64, f64) = (0.2, 40_000.0);
/// The even samples that it takes to say what is usual in an operation. Any that cuts this share
/// of the diameter squared gets them, as it may hold a spike.
const FEWEST: (f64, f64) = (32.0, 0.05);
/// A drill is loaded most at the bottom of a hole, which counts as a corner.
const FEWEST_CORNERS: f64 = 8.0;
/// The first samples, which show what one costs: in each operation, and in all together.
const PILOT: [f64; 2] = [3.0, 24.0];
/// Rounds of closing in, each of which halves the gaps beside a peak.
const ROUNDS: usize = 7;
/// Lesser peaks are followed too, as one may turn out the highest.
const PEAKS: usize = 2;
/// Under a limit, this many of the peaks that come within this share of it.
const NEAR_LIMIT: (usize, f64) = (40, 0.6);

#[derive(Clone, Copy, Debug)]
pub(super) struct PathSample {
    /// In mm along the feed path.
    pub(super) along: f64,
    pub(super) place: SweepPoint,
    pub(super) operation: usize,
    /// It was placed without regard to the load, so such samples show what is usual.
    pub(super) is_even: bool,
    pub(super) load: Load,
}

pub(super) struct Sampling<'a> {
    pub(super) sampler: LoadSampler<'a>,
    pub(super) feed_path: FeedPath,
    /// For each operation, in the order of the feed path.
    pub(super) samples: Vec<Vec<PathSample>>,
    /// Every station and every corner was measured.
    pub(super) is_whole: bool,
    /// For each operation: the first sweep on which a measurement was too much work.
    pub(super) unmeasured: Vec<Option<usize>>,
    /// For each operation.
    operation_budgets: Vec<OperationBudget>,
    /// The operation budgets are a plan, from what the first samples cost. This is never overrun.
    reserve: RefCell<Budget>,
}

#[derive(Clone, Copy, Debug)]
struct OperationBudget {
    stations: f64,
    /// In steps.
    budget: f64,
    spent: f64,
}

impl<'a> Sampling<'a> {
    pub(super) fn new(sampler: LoadSampler<'a>) -> Self {
        let feed_path = FeedPath::new(sampler);
        let stations: Vec<_> =
            feed_path.operations.iter().map(OperationPath::all_stations).collect();
        let all: f64 = stations.iter().sum();
        let limited = sampler.model.cutters.iter().any(|cutter| cutter.limits.are_on_load());
        let tool_uses = sampler.record.feeds.tool_uses().len().clamp(1, MOST_TOOL_USES);
        let budget = STEPS[0] * tool_uses as f64
            + STEPS[1] * sampler.record.feeds.by_sweep.len() as f64
            + (STEPS[2] * all).min(STEPS_FOR_LIMITS)
            + if limited { STEPS_FOR_LIMITS } else { 0.0 };
        let operation_budget = |&own: &f64| {
            let share = ALIKE / stations.len() as f64 + (1.0 - ALIKE) * own / all;
            OperationBudget { stations: own, budget: budget * share, spent: 0.0 }
        };
        let (samples, operation_budgets) =
            (vec![Vec::new(); stations.len()], stations.iter().map(operation_budget));
        let (unmeasured, operation_budgets) =
            (vec![None; stations.len()], operation_budgets.collect());
        let reserve = RefCell::new(Budget((2.0 * (budget + STEPS_FOR_LIMITS)) as u64));
        let mut sampling = Self {
            sampler,
            feed_path,
            samples,
            is_whole: true,
            unmeasured,
            operation_budgets,
            reserve,
        };
        if all > 0.0 {
            sampling.sample(all, budget);
            (0..ROUNDS).for_each(|_| sampling.take(sampling.beside_peaks(), false));
        }
        sampling
    }

    /// The points that `choose` gives for each operation that comes near the stock.
    fn points(&self, choose: impl Fn(&OperationPath, usize) -> Vec<f64>) -> Vec<f64> {
        let operation_paths = self.feed_path.operations.iter().enumerate();
        let operation_paths = operation_paths
            .filter(|(operation, _)| self.operation_budgets[*operation].stations > 0.0);
        operation_paths
            .flat_map(|(operation, operation_path)| choose(operation_path, operation))
            .collect()
    }

    fn sample(&mut self, all: f64, budget: f64) {
        let pilot = |operation_budget: OperationBudget| {
            (PILOT[0] + PILOT[1] * operation_budget.stations / all).floor()
        };
        self.take(
            self.points(|operation_path, at| {
                operation_path.spread(pilot(self.operation_budgets[at]) as usize)
            }),
            true,
        );
        let operation_budgets = self.operation_budgets.clone();
        let cost =
            |at: usize| (operation_budgets[at].spent / pilot(operation_budgets[at])).max(100.0);
        let whole_cost = |(at, operation_path): (usize, &OperationPath)| {
            let corners = operation_path
                .stretches
                .iter()
                .flat_map(|stretch| turns(operation_path, stretch))
                .count();
            (operation_budgets[at].stations + corners as f64) * cost(at)
        };
        let costs: Vec<_> = self.feed_path.operations.iter().enumerate().map(whole_cost).collect();
        let planned = EVEN + CANDIDATES + CORNERS;
        let all_fit = costs.iter().sum::<f64>() <= planned * budget;
        let fits = |at: usize| all_fit || costs[at] <= planned * operation_budgets[at].budget;
        self.is_whole &= (0..costs.len()).all(fits);
        for (at, operation_budget) in
            self.operation_budgets.iter_mut().enumerate().filter(|(at, _)| fits(*at))
        {
            operation_budget.budget = operation_budget.budget.max(costs[at] / planned);
        }
        let quota = |share: f64, at: usize| {
            if fits(at) {
                f64::INFINITY
            } else {
                (share * operation_budgets[at].budget / cost(at)).ceil()
            }
        };
        let likely = self.points(|operation_path, at| {
            if fits(at) {
                Vec::new()
            } else {
                candidates(operation_path, quota(CANDIDATES, at) as usize)
            }
        });
        self.take(likely, false);
        let even = self.points(|operation_path, at| {
            let fewest = if self.may_spike(at) { FEWEST.0 } else { 0.0 };
            operation_path.spread(
                quota(EVEN, at).max(fewest).min(operation_budgets[at].stations.ceil()) as usize,
            )
        });
        self.take(even, true);
        self.take(
            self.points(|operation_path, at| {
                corners(operation_path, quota(CORNERS, at).max(FEWEST_CORNERS) as usize)
            }),
            false,
        );
    }

    fn may_spike(&self, operation: usize) -> bool {
        let tool = self.sampler.record.feeds.operations[operation].tool as usize;
        let heavy = FEWEST.1 * self.sampler.record.tools.tools()[tool].diameter.powi(2);
        let mut loads = self.samples[operation].iter().map(|sample| &sample.load);
        loads.any(|load| load.cut.is_milling() && load.section_mm2 > heavy)
    }

    /// Measures at points of the feed path, unless they turn out to cost far more than was planned.
    fn take(&mut self, mut points: Vec<f64>, is_even: bool) {
        points.sort_by(f64::total_cmp);
        points.dedup();
        for (place, attempt) in self.try_at(&points) {
            let Some(operation) = self.operation_at(place) else { continue };
            self.operation_budgets[operation].spent += attempt.steps as f64;
            match attempt.result {
                Some(sample) => self.samples[operation].push(PathSample { is_even, ..sample }),
                None => {
                    self.is_whole = false;
                    let first = self.unmeasured[operation].get_or_insert(place.sweep);
                    *first = place.sweep.min(*first);
                }
            }
        }
        self.samples.iter_mut().for_each(|own| own.sort_by(|a, b| a.along.total_cmp(&b.along)));
    }

    fn operation_at(&self, place: SweepPoint) -> Option<usize> {
        self.sampler.record.feeds.by_sweep[place.sweep].operation.map(usize::from)
    }

    /// Each point that is on the feed path, with its sample unless that was too much work.
    fn try_at(&self, points: &[f64]) -> Vec<(SweepPoint, Attempt<Option<PathSample>>)> {
        let place = |&along: &f64| Some((along, self.sampler.inside(self.feed_path.place(along)?)));
        let (points, places): (Vec<_>, Vec<_>) = points.iter().filter_map(place).unzip();
        let loads = self.sampler.measure_all(&places, &mut self.reserve.borrow_mut());
        let tried = loads.into_iter().zip(points).zip(places).map(|((attempt, along), place)| {
            let sample =
                |(load, operation)| PathSample { along, place, operation, is_even: false, load };
            (place, attempt.map(|load| load.zip(self.operation_at(place)).map(sample)))
        });
        tried.collect()
    }

    /// Samples at points of the feed path, from the reserve.
    pub(super) fn measure(&self, points: &[f64]) -> Vec<PathSample> {
        self.try_at(points).into_iter().filter_map(|(_, attempt)| attempt.result).collect()
    }

    /// For each operation: the steps that a sample took, on average.
    pub(super) fn costs(&self) -> Vec<f64> {
        let cost = |(operation_budget, samples): (&OperationBudget, &Vec<PathSample>)| {
            operation_budget.spent / samples.len().max(1) as f64
        };
        self.operation_budgets.iter().zip(&self.samples).map(cost).collect()
    }

    /// Points halfway from each peak that matters to its neighbours.
    fn beside_peaks(&self) -> Vec<f64> {
        let LoadSampler { record, model, .. } = self.sampler;
        let mut points = Vec::new();
        for tool_use in record.feeds.tool_uses() {
            for figure in LoadFigure::REPORTED.into_iter().chain([LoadFigure::RemovalRate]) {
                let peaks = tool_use.iter().flat_map(|&operation| self.peaks(operation, figure));
                self.close_in(highest(peaks, PEAKS), figure, &mut points);
            }
        }
        for (operation, known) in record.feeds.operations.iter().enumerate() {
            for figure in LoadFigure::LIMITED {
                if let Some(limit) = figure.limit(&model.cutters[known.tool as usize].limits) {
                    let near =
                        self.peaks(operation, figure).filter(|peak| peak.0 > NEAR_LIMIT.1 * limit);
                    self.close_in(highest(near, NEAR_LIMIT.0), figure, &mut points);
                }
            }
        }
        points
    }

    /// The value, the operation and the index of each sample that is higher than its neighbours.
    fn peaks(&self, operation: usize, figure: LoadFigure) -> impl Iterator<Item = Peak> {
        let samples = &self.samples[operation];
        let value = move |at: usize| samples.get(at).and_then(|sample| figure.of(&sample.load));
        (0..samples.len()).filter_map(move |at| {
            let own = value(at).filter(|&own| own > 0.0);
            let is_peak = own > value(at.wrapping_sub(1)) && own >= value(at + 1);
            Some((own.filter(|_| is_peak)?, (operation, at)))
        })
    }

    fn close_in(&self, peaks: Vec<Peak>, figure: LoadFigure, points: &mut Vec<f64>) {
        for (value, (operation, at)) in peaks {
            let OperationBudget { budget, spent, .. } = self.operation_budgets[operation];
            if spent > (1.0 + OVERRUN.0) * budget + OVERRUN.1 {
                continue;
            }
            let (samples, step) =
                (&self.samples[operation], self.feed_path.operations[operation].step);
            let sides = [(-1.0, at.wrapping_sub(1)), (1.0, at + 1)].map(|(way, next)| {
                let gap = |next: &PathSample| (next.along - samples[at].along).abs();
                let near = samples.get(next).filter(|next| gap(next) < 2.0 * step);
                let is_level = near.is_some_and(|next| figure.of(&next.load) > Some(0.998 * value));
                (way * near.map_or(2.0 * step, gap), is_level)
            });
            if sides.iter().any(|(_, is_level)| !is_level) {
                let open = sides.iter().filter(|(gap, _)| gap.abs() > 0.01 * step);
                points.extend(open.map(|(gap, _)| samples[at].along + 0.5 * gap));
            }
        }
    }
}

type Peak = (f64, (usize, usize));
