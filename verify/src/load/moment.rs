//! The material at one moment of the run, partway through a sweep.

use std::cell::Cell;

use ncproof_model::Point;
use smallvec::SmallVec;

use crate::mesh::Bounds;
use crate::stock::Stock;
use crate::sweep::Sweep;
use crate::tool::Solid;

/// What a test of a sweep costs, in tests of a box.
const SWEEP_STEPS: u64 = 2;
const MODEL_STEPS: u64 = 40;

/// Stretches of height, lowest first.
pub(super) type Spans = SmallVec<[[f64; 2]; 2]>;

/// A point of the tool's path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Place {
    pub(super) sweep: usize,
    pub(super) share: f64,
}

/// Counts its steps, so that a budget can be kept without a clock.
pub(super) struct Moment<'a> {
    stock: &'a Stock,
    /// The sweep that is under way.
    sweep: usize,
    /// What is done of it.
    begun: Sweep,
    /// The sweeps that last took a point away: its neighbour most likely went with one of them.
    likely: Cell<[Option<usize>; 2]>,
    steps: Cell<u64>,
    allowance: u64,
}

impl<'a> Moment<'a> {
    pub(super) fn new(stock: &'a Stock, place: Place, allowance: u64) -> Self {
        let sweep = &stock.toolpath().sweeps()[place.sweep];
        let begun = Sweep {
            course: sweep.course,
            tool: sweep.tool,
            ..Sweep::line(sweep.from, sweep.point_at(place.share))
        };
        let (likely, steps) = (Cell::new([None; 2]), Cell::new(0));
        Self { stock, sweep: place.sweep, begun, likely, steps, allowance }
    }

    pub(super) fn tip(&self) -> Point {
        self.begun.to
    }

    pub(super) fn steps(&self) -> u64 {
        self.steps.get()
    }

    /// It ran out of steps, so its answers mean nothing.
    pub(super) fn gave_up(&self) -> bool {
        self.steps.get() > self.allowance
    }

    #[inline]
    pub(super) fn spend(&self, steps: u64) -> bool {
        self.steps.set(self.steps.get() + steps);
        !self.gave_up()
    }

    pub(super) fn holds(&self, point: Point) -> bool {
        let blank = self.stock.blank();
        self.spend(SWEEP_STEPS);
        let in_box = blank.bounds().holds(&Bounds::at(point));
        let takes = |sweep: &Sweep, envelope: &Solid| {
            sweep.lowest() <= point.z && sweep.contains(envelope, point)
        };
        in_box && !self.any_sweep(point, || point.z, takes) && {
            self.spend(if blank.mesh().is_some() { MODEL_STEPS } else { 0 });
            blank.contains(point)
        }
    }

    /// The material on an upright line, from `foot` up to the height `top`.
    pub(super) fn spans(&self, foot: Point, top: f64) -> Spans {
        let (blank, x, y) = (self.stock.blank(), foot.x, foot.y);
        self.spend(if blank.mesh().is_some() { MODEL_STEPS } else { SWEEP_STEPS });
        let column = blank.column(x, y);
        let clipped = column.iter().map(|span| [span.bottom.max(foot.z), span.top.min(top)]);
        let mut spans: Spans = clipped.filter(|[bottom, top]| top > bottom).collect();
        let Some(ceiling) = spans.last().map(|span| Cell::new(span[1] - 1e-9)) else {
            return spans;
        };
        let takes_all = |sweep: &Sweep, envelope: &Solid| {
            if sweep.lowest() > ceiling.get() {
                return false;
            }
            match sweep.floor(envelope, x, y).filter(|&floor| floor <= ceiling.get()) {
                None => return false,
                Some(_) if envelope.undercuts() => {
                    sweep.spans(envelope, x, y).for_each(|span| remove(&mut spans, span));
                }
                Some(floor) => remove(&mut spans, [floor, f64::INFINITY]),
            }
            spans.last().map(|span| ceiling.set(span[1] - 1e-9)).is_none()
        };
        self.any_sweep(foot, || ceiling.get(), takes_all);
        spans
    }

    /// Whether a sweep so far passes `test`, among those that come as low as `height` over a point.
    #[inline]
    fn any_sweep(
        &self,
        point: Point,
        height: impl Fn() -> f64,
        mut test: impl FnMut(&Sweep, &Solid) -> bool,
    ) -> bool {
        let toolpath = self.stock.toolpath();
        let mut passes = |index: usize| {
            let (sweep, envelope) = toolpath.cut(index);
            self.spend(SWEEP_STEPS);
            test(if index == self.sweep { &self.begun } else { sweep }, envelope)
        };
        let likely = self.likely.get();
        if likely.into_iter().flatten().any(&mut passes) {
            return true;
        }
        let spot = Bounds::at(point);
        let may_hold = |group: &_| self.spend(1) && toolpath.lowest_over(group, &spot) <= height();
        let found = toolpath.latest(self.sweep + 1, may_hold, passes);
        if found.is_some() {
            self.likely.set([found, likely[0]]);
        }
        found.is_some()
    }
}

fn remove(spans: &mut Spans, [floor, roof]: [f64; 2]) {
    let parts = |[bottom, top]: [f64; 2]| [[bottom, top.min(floor)], [bottom.max(roof), top]];
    *spans =
        spans.iter().copied().flat_map(parts).filter(|part| part[1] > part[0] + 1e-9).collect();
}

/// Calls `found` with each stretch of a range where `holds` is true. It is tried at `gaps` + 1
/// even places, and each change between two of them is placed to within `precision`.
pub(super) fn stretches(
    [from, to]: [f64; 2],
    (gaps, precision): (usize, f64),
    holds: impl Fn(f64) -> bool,
    mut found: impl FnMut([f64; 2]),
) {
    // The very ends lie on other surfaces, where rounding would decide.
    let inset = (0.25 * precision).min(0.01 * (to - from));
    let at = |step: usize| from + inset + (to - from - 2.0 * inset) * step as f64 / gaps as f64;
    let change = |inside: f64, outside: f64| {
        let [inside, outside] = crate::search::edge([inside, outside], precision, &holds);
        0.5 * (inside + outside)
    };
    let mut start = holds(at(0)).then_some(from);
    for step in 1..=gaps {
        match (start, holds(at(step))) {
            (None, true) => start = Some(change(at(step), at(step - 1))),
            (Some(begin), false) => {
                found([begin, change(at(step - 1), at(step))]);
                start = None;
            }
            _ => {}
        }
    }
    start.into_iter().for_each(|begin| found([begin, to]));
}
