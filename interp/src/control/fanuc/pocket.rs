//! Haas G12 and G13: a round pocket, milled from its centre.

use super::words::Words;
use super::{Checked, Interpreter, alarm};
use crate::control::cycles::round_pocket::{MAX_CIRCLES, RoundPocket};

impl Interpreter<'_, '_> {
    /// I is the first radius, K the last and Q the step between; each less the tool's radius.
    pub(super) fn mill_pocket(&mut self, words: &Words, clockwise: bool) -> Checked {
        let Some(first) = self.length(words, b'I').map(f64::abs) else {
            return alarm("G12 and G13 need the radius I");
        };
        let last = self.length(words, b'K').map_or(first, f64::abs).max(first);
        let step = self.length(words, b'Q').map(f64::abs).filter(|&step| step > 0.0);
        let Some(step) = step.or((last == first).then_some(1.0)) else {
            return alarm("G12 and G13 need the step Q with K");
        };
        let mut target = self.axis_words(words);
        let pocket = RoundPocket {
            first_radius: first,
            last_radius: last,
            step_over: step,
            step_down: target.xyz[2].take(),
            levels: words.whole(b'L').unwrap_or(1),
            clockwise,
        };
        if pocket.circle_count() > MAX_CIRCLES {
            self.core.past_limit(format!("this pocket has more than {MAX_CIRCLES} circles"));
            return Ok(());
        }
        let cutter = match self.core.radius_in_use(self.modal.radius_number.unwrap_or(0)) {
            (radius, None) if radius > last => {
                return alarm("the cutter is larger than the pocket");
            }
            (radius, _) if radius > last => 0.0,
            (radius, _) => radius,
        };
        if !target.is_empty() {
            self.core.rapid(&target);
        }
        pocket.mill(self.core, cutter);
        Ok(())
    }
}
