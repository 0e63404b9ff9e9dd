//! Haas G12 and G13: a round pocket, milled from its centre.

use ncproof_model::Vector;

use super::words::Words;
use super::{Checked, Interpreter, alarm};
use crate::control::core::{Coordinate, Plane, Target};

const MAX_CIRCLES: f64 = 100_000.0;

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
        let (steps, levels) =
            (((last - first) / step - 1e-9).ceil().max(0.0), words.whole(b'L').unwrap_or(1));
        if (steps + 1.0) * f64::from(levels) > MAX_CIRCLES {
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
        let mut target = self.axis_words(words);
        let depth = target.xyz[2].take();
        if !target.is_empty() {
            self.core.rapid(&target);
        }
        for _ in 0..levels {
            if let Some(depth) = depth {
                self.core.line(&Target::axis(2, depth));
            }
            let radii = (0..=steps as u32)
                .map(|count| (first + step * f64::from(count)).min(last) - cutter);
            self.mill_circles(radii.filter(|&radius| radius > 1e-6), Plane::Xy.arc_axis(clockwise));
        }
        Ok(())
    }

    /// Half circles lead from the centre to the first circle, from each to the next, and back.
    fn mill_circles(&mut self, radii: impl Iterator<Item = f64>, axis: Vector) {
        let center = self.core.here();
        let mut at = 0.0_f64;
        for radius in radii.chain([0.0]) {
            let next = if at > 0.0 { -radius } else { radius };
            if next != at {
                let middle = center + Vector::x() * (0.5 * (at + next));
                self.core.arc_by_center(
                    &Target::axis(0, Coordinate::By(next - at)),
                    middle,
                    axis,
                    0,
                );
            }
            if radius > 0.0 {
                self.core.arc_by_center(&Target::default(), center, axis, 0);
            }
            at = next;
        }
    }
}
