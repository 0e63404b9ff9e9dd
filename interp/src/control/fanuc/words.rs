//! A block's words with their values worked out.

use ncproof_model::machine::{DecimalPoint, Units};
use ncproof_parser::fanuc::{Block, Operand, Word};

use super::{Checked, Interpreter};
use crate::control::core::{Coordinate, Target};

/// The addresses that hold a length or an angle.
const DIMENSIONS: u32 = mask(b"XYZABCUVWIJKRQcr");
const AXES: u32 = mask(b"XYZABCUVW");

const fn slot(address: u8) -> usize {
    match address {
        Word::CHAMFER => 27,
        Word::FILLET => 28,
        Word::ANGLE => 29,
        _ => (address & 31) as usize,
    }
}

const fn mask(addresses: &[u8]) -> u32 {
    match addresses {
        [] => 0,
        [first, rest @ ..] => 1 << slot(*first) | mask(rest),
    }
}

/// A word that is in force: neither skipped nor vacant.
#[derive(Clone, Copy, Debug)]
pub(super) struct Given {
    pub(super) address: u8,
    pub(super) value: f64,
    /// A number written with no decimal point.
    pub(super) is_bare: bool,
    pub(super) is_guess: bool,
}

/// Reused from block to block. Of two words with one address, the last counts.
#[derive(Debug, Default)]
pub(super) struct Words {
    /// In the order written.
    pub(super) list: Vec<Given>,
    values: [f64; 32],
    present: u32,
    bare: u32,
    computed: u32,
    /// In tenths: G54.1 is 541.
    pub(super) g_codes: Vec<u32>,
    pub(super) m_codes: Vec<u32>,
    /// The `<NAME>` of a call.
    pub(super) file: Option<String>,
}

impl Words {
    #[inline]
    pub(super) fn get(&self, address: u8) -> Option<f64> {
        self.has(address).then(|| self.values[slot(address)])
    }

    /// As a count or the number of something.
    pub(super) fn whole(&self, address: u8) -> Option<u32> {
        self.get(address).map(|value| value.abs().round() as u32)
    }

    /// Takes a word away, so that the rest of the block doesn't see it.
    pub(super) fn take(&mut self, address: u8) -> Option<u32> {
        let value = self.whole(address);
        self.present &= !(1 << slot(address));
        value
    }

    #[inline]
    pub(super) fn has(&self, address: u8) -> bool {
        self.present & 1 << slot(address) != 0
    }

    #[inline]
    pub(super) fn has_any(&self, addresses: &[u8]) -> bool {
        addresses.iter().any(|&address| self.has(address))
    }

    #[inline]
    pub(super) fn has_axis(&self) -> bool {
        self.present & AXES != 0
    }

    /// Whether it holds nothing but X, Y, Z, F and G1.
    #[inline]
    pub(super) fn is_plain(&self) -> bool {
        self.present & !const { mask(b"GXYZF") } == 0 && matches!(self.g_codes[..], [] | [10])
    }

    /// Whether any word is a number with no decimal point, G and the like apart.
    #[inline]
    pub(super) fn has_bare_dimension(&self) -> bool {
        self.bare & self.present & DIMENSIONS != 0
    }

    pub(super) fn is_bare(&self, address: u8) -> bool {
        self.bare & 1 << slot(address) != 0
    }

    pub(super) fn is_computed(&self, address: u8) -> bool {
        self.computed & 1 << slot(address) != 0
    }

    #[inline(always)]
    fn add(&mut self, word: Given, is_computed: bool) {
        let bit = 1 << slot(word.address);
        self.values[slot(word.address)] = word.value;
        self.present |= bit;
        self.bare = if word.is_bare { self.bare | bit } else { self.bare & !bit };
        self.computed = if is_computed { self.computed | bit } else { self.computed & !bit };
        self.list.push(word);
        match word.address {
            b'G' => self.g_codes.push(if word.value < 0.0 {
                u32::MAX
            } else {
                (word.value * 10.0 + 0.5) as u32
            }),
            b'M' => self.m_codes.push((word.value.abs() + 0.5) as u32),
            _ => {}
        }
    }
}

impl Interpreter<'_, '_> {
    #[inline]
    pub(super) fn read_words(&mut self, block: &Block, words: &mut Words) -> Checked {
        words.list.clear();
        words.g_codes.clear();
        words.m_codes.clear();
        (words.present, words.file) = (0, None);
        let switches = self.switches;
        for word in block.words.iter().filter(|word| word.skip & switches == 0) {
            let address = word.address;
            match word.value {
                Operand::Number { value, point } => {
                    words.add(Given { address, value, is_bare: !point, is_guess: false }, false)
                }
                Operand::Computed(expression) => {
                    let is_dimension = DIMENSIONS & 1 << slot(address) != 0;
                    let steps = if is_dimension { self.increments_per_unit(address) } else { 1.0 };
                    // Any word but an axis or the feed may decide what runs next.
                    self.watch.is_deciding = !is_dimension && address != b'F' || address == b'Q';
                    let before = std::mem::take(&mut self.variables.read_guess);
                    let value = self.evaluate_rounding_to(steps, block, expression);
                    let is_guess = self.variables.read_guess;
                    (self.watch.is_deciding, self.variables.read_guess) =
                        (false, before || is_guess);
                    if let Some(value) = value? {
                        words.add(Given { address, value, is_bare: false, is_guess }, true);
                    }
                }
                Operand::Name(span) => {
                    words.file = Some(self.level.tape.reader().slice(span).to_owned())
                }
            }
        }
        Ok(())
    }

    pub(super) fn increments_per_unit(&self, address: u8) -> f64 {
        let is_angle = matches!(address, b'A'..=b'C');
        if self.core.modes.units == Units::Inch && !is_angle { 1e4 } else { 1e3 }
    }

    /// A length or angle in the program's units, read as the control reads it.
    #[inline(always)]
    pub(super) fn dimension(&self, words: &Words, address: u8) -> Option<f64> {
        let value = words.get(address)?;
        Some(if words.is_computed(address) {
            let steps = self.increments_per_unit(address);
            (value * steps).round() / steps
        } else if words.is_bare(address) && self.counts_increments() {
            value / self.increments_per_unit(address)
        } else {
            value
        })
    }

    #[inline]
    pub(super) fn counts_increments(&self) -> bool {
        self.core.options.decimal_point == Some(DecimalPoint::LeastIncrement)
    }

    /// In mm.
    #[inline(always)]
    pub(super) fn length(&self, words: &Words, address: u8) -> Option<f64> {
        Some(self.dimension(words, address)? * self.core.modes.units.in_mm())
    }

    /// In degrees, at an address that usually holds a length.
    pub(super) fn degrees(&self, words: &Words, address: u8) -> Option<f64> {
        let value = words.get(address)?;
        Some(if words.is_bare(address) && self.counts_increments() { value / 1e3 } else { value })
    }

    /// The axis words as they stand.
    #[inline(always)]
    pub(super) fn axis_words(&self, words: &Words) -> Target {
        let coordinate = |value: Option<f64>| {
            value.map(|value| Coordinate::new(value, self.core.modes.absolute))
        };
        let mut target = Target::default();
        for (word, axis) in target.xyz.iter_mut().zip(*b"XYZ") {
            *word = coordinate(self.length(words, axis));
        }
        if words.present & const { mask(b"ABCUVW") } != 0 {
            let [a, b, c] = [b'A', b'B', b'C'].map(|axis| coordinate(self.dimension(words, axis)));
            let [u, v, w] = [b'U', b'V', b'W'].map(|axis| coordinate(self.length(words, axis)));
            target.extra = [a, b, c, u, v, w];
        }
        target
    }
}
