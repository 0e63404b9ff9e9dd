//! Look-ahead: turns a run of blocks with speed limits into hills.
//!
//! ```text
//! speed   ceiling ─────────        ────────
//!   │        ╭────────────╮  gate ╭────────╮
//!   │       ╱              ╰──●──╯          ╲
//!   └──────●──┴──┴──┴──┴──┴──┴──┴──┴──┴──┴──┴─●──▶ distance, in blocks
//! ```
//!
//! A hill runs between two knots (●), where the acceleration is zero. Knots lie only where a limit
//! binds, so a ramp crosses any number of blocks and splitting a line costs nothing.
//!
//! Both passes do the same thing, a [`Climb`]: from a knot, take in what lies ahead until the ramp
//! can level off at the next limit. The backward pass gathers blocks into spans in which the path
//! can always brake in time; the forward pass gathers spans into hills.
//!
//! Invariants: a gate is no higher than the caps on both sides of it; `spans` is always a way to
//! stop from `speed`; the window holds at most [`MAX_BLOCKS`].

use ncproof_model::timed::{Dynamics, ProfileEnd, SpeedProfile, UNLIMITED, least};

use super::block::{Block, Limit};
use super::timing::Cause;

/// The blocks that are planned at a time, unless a ramp needs more.
const BATCH: usize = 384;
/// A ramp longer than this many blocks is cut short by a stop.
pub(super) const MAX_BLOCKS: usize = 1 << 15;
/// Blocks that stay for the next batch, so that its passes fall into step with this one's.
const OVERLAP: usize = 16;

/// Blocks in which the path can brake from the knot before them to `exit`.
#[derive(Clone, Copy)]
struct Span {
    blocks: usize,
    length: f64,
    dynamics: Dynamics,
    ceiling: Limit,
    exit: Limit,
}

/// A planned hill, with the causes of the knots at its ends.
pub(super) struct Stretch<'a> {
    pub hill: &'a SpeedProfile,
    pub blocks: &'a [Block],
    pub causes: [Cause; 2],
}

pub(super) struct Window {
    pub blocks: Vec<Block>,
    /// The knot before the first block.
    knot: Limit,
    /// The plan for the blocks of the last pass, the last of them first.
    spans: Vec<Span>,
    spare_spans: Vec<Span>,
    plan_at: usize,
}

impl Window {
    pub(super) fn new() -> Self {
        let (spans, spare_spans) = (Vec::new(), Vec::new());
        Self { blocks: Vec::new(), knot: Limit::REST, spans, spare_spans, plan_at: BATCH }
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.blocks.len() >= self.plan_at
    }

    pub(super) fn starts_from_rest(&self) -> bool {
        self.knot.speed == 0.0
    }

    /// Runs the blocks that no later one can change; the last `undecided` may still be changed.
    pub(super) fn advance(&mut self, undecided: usize, run: &mut impl FnMut(Stretch)) {
        let braking = self.plan(Cause::LookAhead, run);
        let settled = self.blocks.len().saturating_sub(braking.max(undecided) + OVERLAP);
        self.run_hills(settled, run);
        if self.blocks.len() > MAX_BLOCKS * 3 / 4 {
            self.run_hills(usize::MAX, run);
        }
        self.plan_at = (2 * self.blocks.len()).clamp(BATCH, MAX_BLOCKS);
    }

    /// Runs every block, to rest.
    pub(super) fn stop(&mut self, cause: Cause, run: &mut impl FnMut(Stretch)) {
        if !self.blocks.is_empty() {
            self.plan(cause, run);
            self.run_hills(usize::MAX, run);
        }
        self.knot = Limit { speed: 0.0, cause };
    }

    /// Plans to stop at the window's end, and says how many blocks feel that stop.
    fn plan(&mut self, cause: Cause, run: &mut impl FnMut(Stretch)) -> usize {
        let mut step = 1;
        loop {
            if let Some(braking) = self.gather_spans(cause) {
                std::mem::swap(&mut self.spans, &mut self.spare_spans);
                return braking;
            }
            // Seeing further can move the knots so that the present speed no longer fits.
            // The last plan still does: follow it for a while, to rest if need be.
            self.run_hills(step, run);
            step *= 2;
        }
    }

    /// The backward pass. `None` if it can't be entered at the present speed.
    fn gather_spans(&mut self, cause: Cause) -> Option<usize> {
        let spans = &mut self.spare_spans;
        spans.clear();
        let Some((first, rest)) = self.blocks.split_first() else { return Some(0) };
        let mut climb = Climb::from(Limit { speed: 0.0, cause });
        let mut braking = None;
        for (index, block) in rest.iter().enumerate().rev() {
            climb.take(1, block.length, block.dynamics, block.cap);
            let before = &self.blocks[index];
            if let Some(knot) = climb.knot_at(block.gate, before.length, before.dynamics) {
                spans.push(climb.span());
                climb = Climb::from(knot);
                if braking.is_none() && knot.speed == block.gate.speed {
                    braking = Some(rest.len() - index);
                }
            }
        }
        climb.take(1, first.length, first.dynamics, first.cap);
        spans.push(climb.span());
        let speed = self.knot.speed * (1.0 - 1e-12);
        let fits = speed <= climb.ceiling.speed
            && climb.dynamics.reaches(climb.foot.speed, speed, climb.length * (1.0 + 1e-9));
        (fits || speed == 0.0).then_some(braking.unwrap_or(self.blocks.len()))
    }

    /// The forward pass: runs the hills that end within the first `limit` blocks.
    fn run_hills(&mut self, limit: usize, run: &mut impl FnMut(Stretch)) {
        let (mut done, mut spans_left) = (0, self.spans.len());
        let mut climb = Climb::from(self.knot);
        for (index, span) in self.spans.iter().enumerate().rev() {
            climb.take(span.blocks, span.length, span.dynamics, span.ceiling);
            if done + climb.blocks > limit {
                break;
            }
            // The last span ends at rest, so nothing after it is ever looked at.
            let next = &self.spans[index.saturating_sub(1)];
            let Some(knot) = climb.knot_at(span.exit, next.length, next.dynamics) else { continue };
            let entry = ProfileEnd { speed: self.knot.speed, dynamics: climb.dynamics };
            let exit = ProfileEnd { speed: knot.speed, dynamics: span.dynamics };
            // Only a hill that ends as the backward pass planned may rise above its end.
            let top = if knot.speed < span.exit.speed { knot.speed } else { climb.ceiling.speed };
            run(Stretch {
                hill: &SpeedProfile::new(entry, exit, top, climb.length),
                blocks: &self.blocks[done..done + climb.blocks],
                causes: [self.knot.cause, knot.cause],
            });
            (done, spans_left) = (done + climb.blocks, index);
            self.knot = knot;
            climb = Climb::from(knot);
        }
        self.spans.truncate(spans_left);
        self.blocks.drain(..done);
    }
}

/// A ramp up from a knot, in the direction of a pass.
struct Climb {
    foot: Limit,
    blocks: usize,
    length: f64,
    dynamics: Dynamics,
    /// The lowest limit that the ramp would have broken on its way.
    ceiling: Limit,
}

impl Climb {
    #[inline]
    fn from(foot: Limit) -> Self {
        Self { foot, blocks: 0, length: 0.0, dynamics: UNLIMITED, ceiling: Limit::NONE }
    }

    #[inline]
    fn take(&mut self, blocks: usize, length: f64, dynamics: Dynamics, cap: Limit) {
        self.blocks += blocks;
        self.length += length;
        self.dynamics = self.dynamics.weaker(dynamics);
        self.stay_under(cap);
    }

    #[inline]
    fn stay_under(&mut self, limit: Limit) {
        if limit.speed < self.ceiling.speed
            && self.dynamics.overshoots(self.foot.speed, limit.speed, self.length)
        {
            self.ceiling = limit;
        }
    }

    /// The knot at this gate if the climb ends here, before a piece of that length and dynamics.
    #[inline(always)]
    fn knot_at(&mut self, gate: Limit, length: f64, dynamics: Dynamics) -> Option<Limit> {
        let target = if self.ceiling.speed < gate.speed { self.ceiling } else { gate };
        if self.dynamics.reaches(self.foot.speed, target.speed, self.length) {
            return Some(target);
        }
        if self.is_held_back(length, dynamics) {
            let speed = least(self.dynamics.reach(self.foot.speed, self.length), target.speed);
            return Some(Limit { speed, cause: self.foot.cause });
        }
        self.stay_under(gate);
        None
    }

    /// A ramp takes the weakest dynamics on its way. Levelling off where they change pays if the
    /// stronger side has room to build up its acceleration.
    #[inline]
    fn is_held_back(&self, next_length: f64, next: Dynamics) -> bool {
        let pays = |strong: Dynamics, weak: Dynamics, length: f64| {
            let margin = if strong.jerk < 1e12 { 1.5 } else { 1.001 };
            let knee = || strong.acceleration * strong.jerk_time();
            (strong.acceleration > margin * weak.acceleration || strong.jerk > 2.0 * weak.jerk)
                && length > (2.0 * self.foot.speed + knee()) * strong.jerk_time()
        };
        self.length > 0.0
            && (pays(self.dynamics, next, self.length) || pays(next, self.dynamics, next_length))
    }

    #[inline]
    fn span(&self) -> Span {
        let Self { foot, blocks, length, dynamics, ceiling } = *self;
        Span { blocks, length, dynamics, ceiling, exit: foot }
    }
}
