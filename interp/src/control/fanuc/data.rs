//! G10: offsets that the program writes.

use ncproof_model::machine::Options;
use rustc_hash::FxHashMap;

use super::words::Words;
use super::{Checked, Interpreter, alarm};

const MAX_OFFSET_NUMBER: u32 = 9999;

/// The H table as far as the program has written it, by number and wear; `None` is a guess.
#[derive(Debug, Default)]
pub(super) struct Lengths(FxHashMap<(u32, bool), Option<f64>>);

impl Lengths {
    pub(super) fn stored(&self, number: u32, wear: bool, options: &Options) -> Option<f64> {
        let at_start = || if wear { Some(0.0) } else { options.length_offset(number) };
        self.0.get(&(number, wear)).copied().unwrap_or_else(at_start)
    }

    pub(super) fn total(&self, number: u32, options: &Options) -> Option<f64> {
        Some(self.stored(number, false, options)? + self.stored(number, true, options)?)
    }

    pub(super) fn store(&mut self, number: u32, wear: bool, length: f64, is_guess: bool) {
        self.0.insert((number, wear), (!is_guess && length.abs() < 1e6).then_some(length));
    }
}

impl Interpreter<'_, '_> {
    pub(super) fn set_data(&mut self, words: &Words) -> Checked {
        self.core.charge(20);
        match (words.whole(b'L'), words.whole(b'P').unwrap_or(0)) {
            (Some(2), 0) => self.set_work_offset("external", words),
            (Some(2), number @ 1..=6) => self.set_work_offset(&format!("G{}", 53 + number), words),
            (Some(20), number @ 1..=300) => {
                self.set_work_offset(&format!("G54.1 P{number}"), words)
            }
            (table @ (None | Some(1 | 10..=13)), number @ 1..=MAX_OFFSET_NUMBER) => {
                self.set_tool_offset(table.unwrap_or(11), number, words)
            }
            (None | Some(1 | 2 | 10..=13 | 20), _) => {
                return alarm("the P of G10 is not an offset's number (alarm 031)");
            }
            (Some(3 | 50 | 52 | 75..=77), _) => {
                self.core.assume(
                    "the parameters and tool-life data between G10 and G11 don't change the path",
                );
                self.modal.is_taking_data = true;
            }
            (Some(table), _) => self
                .core
                .unsupported(&format!("G10 L{table} is not modelled"), "the block was left out"),
        }
        Ok(())
    }

    fn set_work_offset(&mut self, name: &str, words: &Words) {
        for axis in 0..3 {
            match self.length(words, b"XYZ"[axis]) {
                Some(value) if self.core.modes.absolute => {
                    self.core.store_offset(name, axis, value, !self.variables.read_guess)
                }
                Some(step) => self.core.shift_offset(name, axis, step),
                None => {}
            }
        }
        self.core.reload_offset();
    }

    /// Tables 10 and 11 are the length's geometry and wear; 12 and 13 the radius's.
    fn set_tool_offset(&mut self, table: u32, number: u32, words: &Words) {
        let Some(value) = self.length(words, b'R') else { return };
        let (is_radius, wear) = (table >= 12, table % 2 == 1);
        let stored = if is_radius {
            self.core.stored_radius(number, wear)
        } else {
            self.lengths.stored(number, wear, self.core.options)
        };
        let value = if self.core.modes.absolute {
            Some(value)
        } else {
            stored.map(|stored| stored + value)
        };
        match value.filter(|_| !self.variables.read_guess) {
            Some(radius) if is_radius => self.core.radii.store(number, wear, radius),
            length if !is_radius => {
                self.lengths.store(number, wear, length.unwrap_or(0.0), length.is_none())
            }
            // A step on an unknown radius still moves the path, just as wear does.
            _ if !self.core.modes.absolute => {
                let wear = self.core.stored_radius(number, true).unwrap_or(0.0)
                    + self.length(words, b'R').unwrap_or(0.0);
                self.core.radii.store(number, true, wear);
            }
            _ => self.core.assume(format!(
                "D{number} is set from an unknown value, so it is guessed like any other"
            )),
        }
    }
}
