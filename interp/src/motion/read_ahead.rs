//! How far the control has read ahead of the path.

use ncproof_model::float::most;

use super::segment::PathSegment;
use super::timing::Cause;

/// The control's lead in time: long moves build it up, and statements and idle blocks use it.
#[derive(Default)]
pub(super) struct ReadAhead {
    lead: f64,
}

impl ReadAhead {
    /// Does `work` seconds of reading, and returns how long the path has to wait for it.
    #[inline]
    pub(super) fn read(&mut self, work: f64) -> f64 {
        let late = most(work - self.lead, 0.0);
        self.lead = most(self.lead - work, 0.0);
        late
    }

    /// A move leaves `spare` seconds for reading. Only about `depth` moves' worth can be kept.
    #[inline]
    pub(super) fn gain(&mut self, spare: f64, depth: Option<usize>) {
        let kept = depth.map_or(1.0, |depth| 1.0 - 1.0 / depth as f64);
        // Left to fade for ever, the lead would become subnormal, which is slow to multiply.
        self.lead = most(self.lead, 1e-30) * kept + most(spare, 0.0);
    }

    pub(super) fn drain(&mut self) {
        self.lead = 0.0;
    }
}

/// The blocks that the control holds: it never runs faster than it can stop within them.
#[derive(Default)]
pub(super) struct LookAheadBuffer {
    /// How many of the window's last segments have not been limited yet, and their length.
    pub segments: usize,
    length: f64,
}

impl LookAheadBuffer {
    /// Takes in the window's newest segment, and limits the one that is now `depth` blocks back.
    #[inline(always)]
    pub(super) fn extend(&mut self, window: &mut [PathSegment], depth: usize) {
        let Some(newest) = window.last() else { return };
        self.length += newest.length;
        self.segments += 1;
        if self.segments > window.len() {
            self.segments = window.len();
            self.length = window.iter().map(|segment| segment.length).sum();
        }
        while self.segments > depth {
            let at = window.len() - self.segments;
            let newest = window[window.len() - 1].length;
            let [segment, next, ..] = &mut window[at..] else { return };
            let held = most(self.length - newest, segment.length);
            let after = held - segment.length;
            if !next.dynamics.reaches(0.0, segment.max_speed.value, after) && segment.length > 0.0 {
                segment.max_speed.lower(segment.dynamics.reach(0.0, held), Cause::LookAhead);
                segment.max_entry_speed.lower(segment.max_speed.value, Cause::LookAhead);
                let exit = if depth == 1 { 0.0 } else { next.dynamics.reach(0.0, after) };
                next.max_entry_speed.lower(exit.min(segment.max_speed.value), Cause::LookAhead);
            }
            self.length -= segment.length;
            self.segments -= 1;
        }
    }
}
