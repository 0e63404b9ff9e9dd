//! All feed moves laid end to end, in stretches, with what the grid says that each removed.

use std::ops::Range;

use super::sampler::LoadSampler;
use ncproof_geometry::search::GOLDEN;
use ncproof_geometry::stock::SweepPoint;
use ncproof_geometry::sweep::SweepShape;

/// As a share of the tool's radius: the least length of a stretch, and the spacing of samples
/// where all of the path is measured.
const STEP: f64 = 0.5;
/// The cosine of the least turn that makes a corner.
const CORNER: f64 = 0.94;
/// Where the grid saw no cut, samples are this much rarer. It misses only the thinnest.
const IN_AIR: f64 = 0.25;

/// One long sweep, or short ones that follow each other without a corner.
#[derive(Clone, Debug)]
pub(super) struct Stretch {
    /// In mm along the feed path.
    pub(super) start: f64,
    pub(super) length: f64,
    pub(super) first_sweep: usize,
    pub(super) last_sweep: usize,
    /// In radians: how far its arcs turn.
    pub(super) turn: f32,
    /// In mm³.
    pub(super) removed: f32,
    pub(super) seconds: f32,
    /// The highest feed for a turn of the spindle, in mm.
    pub(super) feed_per_rev: f32,
    /// The tool comes into the blank's box.
    pub(super) near_stock: bool,
    pub(super) ends_in_corner: bool,
    pub(super) plunges: bool,
}

#[derive(Debug)]
pub(super) struct FeedPath {
    /// In mm: where each sweep ends. One that belongs to no operation has no length.
    ends: Vec<f64>,
    pub(super) operations: Vec<OperationPath>,
}

/// One operation's part of the feed path.
#[derive(Debug)]
pub(super) struct OperationPath {
    pub(super) stretches: Vec<Stretch>,
    /// In mm.
    pub(super) step: f64,
    /// In mm: how far before a corner the load is highest. A drill has slowed down at its end.
    pub(super) before_corner: f64,
}

impl Stretch {
    pub(super) fn end(&self) -> f64 {
        self.start + self.length
    }

    pub(super) fn cuts(&self) -> bool {
        self.removed > 0.0
    }

    fn extend(&mut self, next: &Self) {
        self.length += next.length;
        self.turn += next.turn;
        self.last_sweep = next.last_sweep;
        self.removed += next.removed;
        self.seconds += next.seconds;
        self.feed_per_rev = self.feed_per_rev.max(next.feed_per_rev);
        self.near_stock |= next.near_stock;
    }
}

impl OperationPath {
    /// How many samples a stretch gets where all of the path is measured.
    pub(super) fn stations(&self, stretch: &Stretch) -> f64 {
        let density = if stretch.cuts() { 1.0 } else { IN_AIR };
        if stretch.near_stock { density * stretch.length / self.step } else { 0.0 }
    }

    pub(super) fn all_stations(&self) -> f64 {
        self.stretches.iter().map(|stretch| self.stations(stretch)).sum()
    }

    /// The stretch that holds a point of the feed path.
    pub(super) fn stretch_at(&self, along: f64) -> &Stretch {
        let after = self.stretches.partition_point(|stretch| stretch.start <= along);
        &self.stretches[after.saturating_sub(1)]
    }

    /// `count` points of the feed path, spread like its stations. Each is set off in its own part,
    /// so that they don't keep time with a path that repeats.
    pub(super) fn spread(&self, count: usize) -> Vec<f64> {
        let all = self.all_stations();
        let (stride, mut points) = (all / count as f64, Vec::with_capacity(count));
        let scatter = if stride > 1.0 { GOLDEN } else { 0.0 };
        let next = |done: usize| stride * (done as f64 + (0.5 + scatter * done as f64).fract());
        let mut passed = 0.0;
        for stretch in &self.stretches {
            let own = self.stations(stretch);
            while points.len() < count && next(points.len()) < passed + own {
                points.push(stretch.start + stretch.length * (next(points.len()) - passed) / own);
            }
            passed += own;
        }
        points
    }
}

impl FeedPath {
    pub(super) fn new(sampler: LoadSampler<'_>) -> Self {
        let (stock, feeds) = (sampler.stock, &sampler.record.feeds);
        let operation_path = |tool: u32| {
            let cutter = &sampler.model.cutters[tool as usize];
            let before_corner = if cutter.drills { 0.02 * cutter.radius } else { 1e-4 };
            OperationPath { stretches: Vec::new(), step: STEP * cutter.radius, before_corner }
        };
        let mut operations: Vec<_> =
            feeds.operations.iter().map(|known| operation_path(known.tool)).collect();
        let (mut ends, mut along) = (Vec::with_capacity(feeds.by_sweep.len()), 0.0);
        let mut last = None;
        for (index, feed) in feeds.by_sweep.iter().enumerate() {
            let sweep = sampler.sweep(index);
            let length = if feed.operation.is_some() { sweep.length() } else { 0.0 };
            let start = along;
            along += length;
            ends.push(along);
            let Some(operation) = feed.operation else {
                last = None;
                continue;
            };
            if length == 0.0 {
                continue;
            }
            let OperationPath { stretches, step, .. } = &mut operations[usize::from(operation)];
            let [enters, leaves] = match sweep.shape {
                SweepShape::Line => [(sweep.to - sweep.from) / length; 2],
                _ => [0.0, 1.0].map(|share| sweep.tangent_at(share)),
            };
            let smooth = (last.replace((operation, leaves))).is_some_and(|(before, heading)| {
                before == operation && enters.dot(&heading) > CORNER
            });
            let own = Stretch {
                start,
                length,
                first_sweep: index,
                last_sweep: index,
                removed: stock.removed_by(index) as f32,
                seconds: feed.seconds,
                feed_per_rev: feed.speed * 60.0 / feed.rpm.abs(),
                near_stock: sampler.is_near_stock(index),
                ends_in_corner: true,
                plunges: sweep.is_axial() && sweep.descends(),
                turn: sweep.turn().map_or(0.0, |turn| turn.abs() as f32),
            };
            match stretches.last_mut().filter(|_| smooth) {
                Some(open) if open.length < *step && length < *step => open.extend(&own),
                open => {
                    open.into_iter().for_each(|open| open.ends_in_corner = false);
                    stretches.push(own);
                }
            }
        }
        Self { ends, operations }
    }

    /// About `most` places for a chart: a few at each station, and one in each stretch that is
    /// clear of the stock if there is room.
    pub(super) fn spread(&self, most: usize) -> impl Iterator<Item = SweepPoint> {
        let all: f64 = self.operations.iter().map(OperationPath::all_stations).sum();
        let density = (most as f64 / all).min(4.0);
        let spread = move |operation_path: &OperationPath| {
            operation_path.spread((operation_path.all_stations() * density).ceil() as usize)
        };
        let stretches = self.operations.iter().flat_map(|operation_path| &operation_path.stretches);
        let clear = stretches.filter(|stretch| !stretch.near_stock).take(most);
        let middles = clear.map(|stretch| stretch.start + 0.5 * stretch.length);
        self.operations.iter().flat_map(spread).chain(middles).filter_map(|at| self.place(at))
    }

    /// `None` off the feed path's ends.
    pub(super) fn place(&self, along: f64) -> Option<SweepPoint> {
        let sweep = self.ends.partition_point(|&end| end <= along);
        let Range { start, end } = self.span(sweep).filter(|_| along >= 0.0)?;
        Some(SweepPoint { sweep, share: (along - start) / (end - start) })
    }

    /// Where a sweep lies on the feed path.
    pub(super) fn span(&self, sweep: usize) -> Option<Range<f64>> {
        let end = *self.ends.get(sweep)?;
        Some(sweep.checked_sub(1).map_or(0.0, |before| self.ends[before])..end)
    }
}
