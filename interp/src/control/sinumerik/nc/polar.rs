//! The pole, and AP and RP about it.

use ncproof_model::{Point, Vector};

use super::words::Words;
use crate::control::core::{Coordinate, Modes, Polar};
use crate::control::sinumerik::vocabulary::addresses::Quantity;
use crate::control::sinumerik::vocabulary::g_codes::PoleFrom;

pub(super) const POLAR: [Quantity; 2] = [Quantity::PolarAngle, Quantity::PolarRadius];

#[derive(Debug, Default)]
pub(super) struct PolarState {
    pub(super) pole: Point,
    /// The last AP and RP, which are both modal; `None` until RP is given.
    last: Option<Polar>,
}

impl PolarState {
    /// The point that a block's AP and RP give, with the tool at `here`.
    pub(super) fn point(&mut self, modes: &Modes, words: &Words, here: Point) -> Point {
        let given = |quantity, unit: f64, absolute: bool, last: f64| {
            words.word(quantity).map_or(last, |given| {
                Coordinate::new(given.value * unit, given.is_absolute(absolute)).from(last)
            })
        };
        // Until RP is given, the tool's own position about the pole stands in for both.
        let last = self.last.unwrap_or_else(|| Polar::of(here - self.pole, modes.plane));
        let polar = Polar {
            degrees: given(Quantity::PolarAngle, 1.0, modes.absolute, last.degrees),
            radius: given(Quantity::PolarRadius, modes.units.in_mm(), true, last.radius),
        };
        if self.last.is_some() || words.get(Quantity::PolarRadius).is_some() {
            self.last = Some(polar);
        }
        self.pole + polar.to_vector(modes.plane)
    }

    /// G110, G111 and G112.
    pub(super) fn set_pole(&mut self, modes: &Modes, words: &Words, from: PoleFrom, here: Point) {
        let unit = modes.units.in_mm();
        let base = match from {
            PoleFrom::Position => here,
            PoleFrom::Zero => Point::origin(),
            PoleFrom::LastPole => self.pole,
        };
        let [degrees, radius] = POLAR.map(|quantity| words.get(quantity).unwrap_or(0.0));
        let step = Vector::from_fn(|axis, _| words.axes[axis].map_or(0.0, |given| given.value));
        self.pole = base + (step + Polar { radius, degrees }.to_vector(modes.plane)) * unit;
    }
}
