//! Look-ahead: turns a run of segments with speed limits into speed profiles.
//!
//! ```text
//! speed   max_speed ───────        ────────
//!   │        ╭────────────╮       ╭────────╮
//!   │       ╱              ╰──●──╯          ╲
//!   │      │           max_entry_speed       │
//!   └──────●──┴──┴──┴──┴──┴──┴──┴──┴──┴──┴──┴●──▶ distance, in segments
//! ```
//!
//! A profile runs between two breakpoints (●), where the acceleration is zero. They lie only where
//! a limit binds, so a ramp crosses any number of segments and splitting a line costs nothing.
//!
//! Both passes make the same [`RampSearch`]: from a breakpoint, take in what lies ahead until the
//! ramp can level off at the next limit. The backward pass gathers segments into spans in which the
//! path can always brake in time; the forward pass gathers spans into profiles.
//!
//! Invariants: a `max_entry_speed` is no higher than the `max_speed` on either side of it; `spans`
//! is always a way to stop from `breakpoint`; the window holds at most [`MAX_SEGMENTS`].

use ncproof_model::float::least;
use ncproof_model::timed::{Dynamics, ProfileEnd, SpeedProfile, UNLIMITED};

use super::segment::{PathSegment, SpeedLimit};
use super::timing::Cause;

/// The segments that are planned at a time, unless a ramp needs more.
const BATCH: usize = 384;
/// A ramp longer than this many segments is cut short by a stop.
pub(super) const MAX_SEGMENTS: usize = 1 << 15;
/// Segments that stay for the next batch, so that its passes fall into step with this one's.
const OVERLAP: usize = 16;

/// Segments in which the path can brake from the breakpoint before them to `exit`.
#[derive(Clone, Copy)]
struct BrakingSpan {
    segments: usize,
    length: f64,
    dynamics: Dynamics,
    max_speed: SpeedLimit,
    exit: SpeedLimit,
}

/// A planned profile, with the causes of the breakpoints at its ends.
pub(super) struct PlannedProfile<'a> {
    pub profile: &'a SpeedProfile,
    pub segments: &'a [PathSegment],
    pub causes: [Cause; 2],
}

pub(super) struct Window {
    pub segments: Vec<PathSegment>,
    /// The breakpoint before the first segment.
    breakpoint: SpeedLimit,
    /// The plan for the segments of the last pass, the last of them first.
    spans: Vec<BrakingSpan>,
    spare_spans: Vec<BrakingSpan>,
    plan_at: usize,
}

impl Window {
    pub(super) fn new() -> Self {
        let (spans, spare_spans) = (Vec::new(), Vec::new());
        Self {
            segments: Vec::new(),
            breakpoint: SpeedLimit::REST,
            spans,
            spare_spans,
            plan_at: BATCH,
        }
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.segments.len() >= self.plan_at
    }

    pub(super) fn starts_from_rest(&self) -> bool {
        self.breakpoint.value == 0.0
    }

    /// Runs the segments that no later one can change; the last `undecided` may still be changed.
    pub(super) fn advance(&mut self, undecided: usize, run: &mut impl FnMut(PlannedProfile)) {
        let braking = self.plan(Cause::LookAhead, run);
        let settled = self.segments.len().saturating_sub(braking.max(undecided) + OVERLAP);
        self.run_profiles(settled, run);
        if self.segments.len() > MAX_SEGMENTS * 3 / 4 {
            self.run_profiles(usize::MAX, run);
        }
        self.plan_at = (2 * self.segments.len()).clamp(BATCH, MAX_SEGMENTS);
    }

    /// Runs every segment, to rest.
    pub(super) fn stop(&mut self, cause: Cause, run: &mut impl FnMut(PlannedProfile)) {
        if !self.segments.is_empty() {
            self.plan(cause, run);
            self.run_profiles(usize::MAX, run);
        }
        self.breakpoint = SpeedLimit { value: 0.0, cause };
    }

    /// Plans to stop at the window's end, and says how many segments brake for it.
    fn plan(&mut self, cause: Cause, run: &mut impl FnMut(PlannedProfile)) -> usize {
        let mut step = 1;
        loop {
            if let Some(braking) = self.gather_spans(cause) {
                std::mem::swap(&mut self.spans, &mut self.spare_spans);
                return braking;
            }
            // Seeing further can move the breakpoints, and the present speed may not fit them.
            // The last plan still does: follow it for a while, to rest if need be.
            self.run_profiles(step, run);
            step *= 2;
        }
    }

    /// The backward pass. `None` if it can't be entered at the present speed.
    fn gather_spans(&mut self, cause: Cause) -> Option<usize> {
        let spans = &mut self.spare_spans;
        spans.clear();
        let Some((first, rest)) = self.segments.split_first() else { return Some(0) };
        let mut ramp = RampSearch::from(SpeedLimit { value: 0.0, cause });
        let mut braking = None;
        for (index, segment) in rest.iter().enumerate().rev() {
            ramp.take(1, segment.length, segment.dynamics, segment.max_speed);
            let before = &self.segments[index];
            if let Some(breakpoint) =
                ramp.breakpoint_at(segment.max_entry_speed, before.length, before.dynamics)
            {
                spans.push(ramp.span());
                ramp = RampSearch::from(breakpoint);
                if braking.is_none() && breakpoint.value == segment.max_entry_speed.value {
                    braking = Some(rest.len() - index);
                }
            }
        }
        ramp.take(1, first.length, first.dynamics, first.max_speed);
        spans.push(ramp.span());
        let speed = self.breakpoint.value * (1.0 - 1e-12);
        let fits = speed <= ramp.max_speed.value
            && ramp.dynamics.reaches(ramp.start.value, speed, ramp.length * (1.0 + 1e-9));
        (fits || speed == 0.0).then_some(braking.unwrap_or(self.segments.len()))
    }

    /// The forward pass: runs the profiles that end within the first `limit` segments.
    fn run_profiles(&mut self, limit: usize, run: &mut impl FnMut(PlannedProfile)) {
        let (mut done, mut spans_left) = (0, self.spans.len());
        let mut ramp = RampSearch::from(self.breakpoint);
        for (index, span) in self.spans.iter().enumerate().rev() {
            ramp.take(span.segments, span.length, span.dynamics, span.max_speed);
            if done + ramp.segments > limit {
                break;
            }
            // The last span ends at rest, so nothing after it is ever looked at.
            let next = &self.spans[index.saturating_sub(1)];
            let Some(breakpoint) = ramp.breakpoint_at(span.exit, next.length, next.dynamics) else {
                continue;
            };
            let entry = ProfileEnd { speed: self.breakpoint.value, dynamics: ramp.dynamics };
            let exit = ProfileEnd { speed: breakpoint.value, dynamics: span.dynamics };
            // Only a profile that ends as the backward pass planned may rise above its end.
            let top = if breakpoint.value < span.exit.value {
                breakpoint.value
            } else {
                ramp.max_speed.value
            };
            run(PlannedProfile {
                profile: &SpeedProfile::new(entry, exit, top, ramp.length),
                segments: &self.segments[done..done + ramp.segments],
                causes: [self.breakpoint.cause, breakpoint.cause],
            });
            (done, spans_left) = (done + ramp.segments, index);
            self.breakpoint = breakpoint;
            ramp = RampSearch::from(breakpoint);
        }
        self.spans.truncate(spans_left);
        self.segments.drain(..done);
    }
}

/// A ramp up from a breakpoint, in the direction of a pass.
struct RampSearch {
    start: SpeedLimit,
    segments: usize,
    length: f64,
    dynamics: Dynamics,
    /// The lowest limit that the ramp would have broken on its way.
    max_speed: SpeedLimit,
}

impl RampSearch {
    #[inline]
    fn from(start: SpeedLimit) -> Self {
        Self { start, segments: 0, length: 0.0, dynamics: UNLIMITED, max_speed: SpeedLimit::NONE }
    }

    #[inline]
    fn take(&mut self, segments: usize, length: f64, dynamics: Dynamics, max_speed: SpeedLimit) {
        self.segments += segments;
        self.length += length;
        self.dynamics = self.dynamics.weaker(dynamics);
        self.stay_under(max_speed);
    }

    #[inline]
    fn stay_under(&mut self, limit: SpeedLimit) {
        if limit.value < self.max_speed.value
            && self.dynamics.overshoots(self.start.value, limit.value, self.length)
        {
            self.max_speed = limit;
        }
    }

    /// The breakpoint here if the ramp ends, before a piece of that length and dynamics.
    #[inline(always)]
    fn breakpoint_at(
        &mut self,
        max_entry_speed: SpeedLimit,
        length: f64,
        dynamics: Dynamics,
    ) -> Option<SpeedLimit> {
        let target = if self.max_speed.value < max_entry_speed.value {
            self.max_speed
        } else {
            max_entry_speed
        };
        if self.dynamics.reaches(self.start.value, target.value, self.length) {
            return Some(target);
        }
        if self.is_held_back(length, dynamics) {
            let speed = least(self.dynamics.reach(self.start.value, self.length), target.value);
            return Some(SpeedLimit { value: speed, cause: self.start.cause });
        }
        self.stay_under(max_entry_speed);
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
                && length > (2.0 * self.start.value + knee()) * strong.jerk_time()
        };
        self.length > 0.0
            && (pays(self.dynamics, next, self.length) || pays(next, self.dynamics, next_length))
    }

    #[inline]
    fn span(&self) -> BrakingSpan {
        let Self { start, segments, length, dynamics, max_speed } = *self;
        BrakingSpan { segments, length, dynamics, max_speed, exit: start }
    }
}
