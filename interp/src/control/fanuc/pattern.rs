//! Haas G70, G71 and G72: the active cycle runs on a bolt circle, an arc or a row of holes.

use super::words::Words;
use super::{Checked, Interpreter, alarm};
use crate::control::core::Target;
use crate::control::cycles::patterns::{HolePattern, PlanePoint, Series};

impl Interpreter<'_, '_> {
    /// I is the radius or the spacing, J the first angle, K the angle between holes, L their number.
    pub(super) fn read_pattern(&mut self, code: u32, words: &Words) -> HolePattern {
        let size = self.length(words, b'I').unwrap_or(0.0);
        let count = words.whole(b'L').unwrap_or(1) as usize;
        let first = words.get(b'J').unwrap_or(0.0);
        let step = match code {
            700 => Series::full_circle(first, count).step.copysign(size),
            710 => words.get(b'K').unwrap_or(0.0),
            _ => {
                self.core.assume("the first hole of G72 lies where the tool stands");
                let distances = Series { first: 0.0, step: size };
                return HolePattern::Row { angle: first, distances, count };
            }
        };
        HolePattern::Arc { radius: size.abs(), angles: Series { first, step }, count }
    }

    /// `words` are those that are left when the pattern has taken its own.
    pub(super) fn drill_pattern(&mut self, pattern: HolePattern, words: &Words) -> Checked {
        let [first, second, axis] = self.core.modes.plane.axes();
        let Some(cycle) = self.updated_cycle(words, axis) else {
            return alarm("a pattern of holes needs a drilling cycle to be on");
        };
        let center = self.target(words);
        let center_at = self.core.resolve(&center);
        super::cycles::repeats(pattern.count() as u32)?;
        for at in pattern.positions(PlanePoint::new(center_at[first], center_at[second])) {
            let mut target = Target::default();
            for (along, position) in [(first, at.x), (second, at.y)] {
                target.xyz[along] = Some(self.core.word_like(&center, along, position));
            }
            self.drill_at(&target, &cycle, words)?;
        }
        Ok(())
    }
}
