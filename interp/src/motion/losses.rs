//! Lost time by cause, and the lines that lose most, in bounded memory.

use ncproof_model::path::Source;

use super::timing::{Cause, LineLoss, Loss};

/// Lines whose sums are kept at once: a loop this long is summed exactly.
const RECENT: usize = 1024;
/// The worst of the lines that have dropped out of those.
const KEPT: usize = 32;
const REPORTED: usize = 5;
/// Less is rounding.
const NOTHING: f64 = 1e-9;

#[derive(Default)]
pub(super) struct Losses([CauseLoss; Cause::ALL.len()]);

#[derive(Default)]
struct CauseLoss {
    seconds: f64,
    /// Indexed by the line number's remainder.
    recent: Vec<LineLoss>,
    worst: Vec<LineLoss>,
    /// What a line must lose to get among the worst.
    threshold: f64,
}

impl Losses {
    #[inline]
    pub(super) fn add(&mut self, cause: Cause, seconds: f64, source: &Source) {
        let of_cause = &mut self.0[cause as usize];
        of_cause.seconds += seconds;
        if seconds > NOTHING {
            of_cause.blame(LineLoss { file: source.file, line: source.line, seconds });
        }
    }

    pub(super) fn finish(self) -> Vec<Loss> {
        let by_cause = Cause::ALL.into_iter().zip(self.0);
        let mut losses: Vec<Loss> = by_cause
            .filter(|(_, of_cause)| of_cause.seconds.abs() > 1e-6)
            .map(|(cause, of_cause)| Loss {
                cause,
                seconds: of_cause.seconds,
                lines: of_cause.finish(),
            })
            .collect();
        losses.sort_by(|one, other| other.seconds.total_cmp(&one.seconds));
        losses
    }
}

fn same_line(one: &LineLoss, other: &LineLoss) -> bool {
    one.line == other.line && one.file == other.file
}

impl CauseLoss {
    #[inline(always)]
    fn blame(&mut self, loss: LineLoss) {
        if self.recent.is_empty() {
            self.open();
        }
        let index = (loss.line as usize).wrapping_add((loss.file.0 as usize).wrapping_mul(331));
        let slot = &mut self.recent[index % RECENT];
        if same_line(slot, &loss) {
            slot.seconds += loss.seconds;
        } else {
            let dropped = std::mem::replace(slot, loss);
            if dropped.seconds > self.threshold {
                self.keep(dropped);
            }
        }
    }

    #[cold]
    fn open(&mut self) {
        self.recent = vec![LineLoss::default(); RECENT];
    }

    #[cold]
    fn keep(&mut self, loss: LineLoss) {
        match self.worst.iter_mut().find(|kept| same_line(kept, &loss)) {
            Some(kept) => kept.seconds += loss.seconds,
            None => self.worst.push(loss),
        }
        if self.worst.len() == 2 * KEPT {
            self.rank(KEPT);
            self.threshold = self.worst[KEPT - 1].seconds;
        }
    }

    fn rank(&mut self, count: usize) {
        // Losses that differ only by rounding stand in the order of their lines.
        self.worst.sort_by_key(|loss| (-(loss.seconds * 1e6).round() as i64, loss.file, loss.line));
        self.worst.truncate(count);
    }

    fn finish(mut self) -> Vec<LineLoss> {
        for loss in std::mem::take(&mut self.recent) {
            if loss.seconds > 0.0 {
                self.keep(loss);
            }
        }
        self.rank(REPORTED);
        self.worst
    }
}
