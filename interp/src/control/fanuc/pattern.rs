//! Haas G70, G71 and G72: the active cycle runs on a bolt circle, an arc or a row of holes.

use ncproof_model::Vector;

use super::words::Words;
use super::{Checked, Interpreter, alarm};
use crate::control::core::Target;

/// Angles are in degrees, anticlockwise from the plane's first axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pattern {
    holes: u32,
    /// The first hole's distance from the tool, and what each next one adds.
    distance: [f64; 2],
    angle: [f64; 2],
}

impl Interpreter<'_, '_> {
    /// I is the radius or the spacing, J the first angle, K the angle between holes, L their number.
    pub(super) fn read_pattern(&mut self, code: u32, words: &Words) -> Pattern {
        let size = self.length(words, b'I').unwrap_or(0.0);
        let holes = words.whole(b'L').unwrap_or(1);
        let (distance, turn) = match code {
            700 => ([size.abs(), 0.0], (360.0 / f64::from(holes.max(1))).copysign(size)),
            710 => ([size.abs(), 0.0], words.get(b'K').unwrap_or(0.0)),
            _ => {
                self.core.assume("the first hole of G72 lies where the tool stands");
                ([0.0, size], 0.0)
            }
        };
        Pattern { holes, distance, angle: [words.get(b'J').unwrap_or(0.0), turn] }
    }

    /// `words` no longer hold the pattern's own.
    pub(super) fn drill_pattern(&mut self, pattern: Pattern, words: &Words) -> Checked {
        let [first, second, axis] = self.core.modes.plane.axes();
        let Some(cycle) = self.updated_cycle(words, axis) else {
            return alarm("a pattern of holes needs a drilling cycle to be on");
        };
        let center = self.target(words);
        let center_at = self.core.resolve(&center);
        for hole in (0..super::cycles::repeats(pattern.holes)?).map(f64::from) {
            let [distance, angle] =
                [pattern.distance, pattern.angle].map(|[start, step]| start + hole * step);
            let (sin, cos) = angle.to_radians().sin_cos();
            let at = center_at + (Vector::ith(first, cos) + Vector::ith(second, sin)) * distance;
            let mut target = Target::default();
            for along in [first, second] {
                target.xyz[along] = Some(self.core.word_like(&center, along, at[along]));
            }
            self.drill_at(&target, &cycle, words)?;
        }
        Ok(())
    }
}
