//! A block's words with their values worked out.

use ncproof_model::machine::{DecimalPoint, Options, Units};
use ncproof_parser::fanuc::{Block, Expression, Operand, Word};

use super::alarm::OrAlarm;
use super::indexed_file::IndexedFile;
use crate::control::core::{AxisTarget, Coordinate, Modes};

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

/// Whether the address holds a length or an angle.
#[inline]
pub(super) fn is_dimension(address: u8) -> bool {
    DIMENSIONS & 1 << slot(address) != 0
}

/// How many least increments make one unit at `address`.
#[inline]
pub(super) fn increments_per_unit(address: u8, units: Units) -> f64 {
    let is_angle = matches!(address, b'A'..=b'C');
    if units == Units::Inch && !is_angle { 1e4 } else { 1e3 }
}

/// A word that is in force: neither skipped nor vacant.
#[derive(Clone, Copy, Debug)]
pub(super) struct EvaluatedWord {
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
    pub(super) list: Vec<EvaluatedWord>,
    values: [f64; 32],
    present: u32,
    bare: u32,
    computed: u32,
    /// In tenths: G54.1 is 541.
    pub(super) g_codes: Vec<u32>,
    pub(super) m_codes: Vec<u32>,
    /// The `<NAME>` of a call.
    pub(super) file: Option<String>,
    /// A number with no decimal point counts least increments.
    pub(super) counts_increments: bool,
}

impl Words {
    pub(super) fn new(options: &Options) -> Self {
        let counts_increments = options.decimal_point == Some(DecimalPoint::LeastIncrement);
        Self { counts_increments, ..Self::default() }
    }

    /// Takes the words of `block` that `switches` don't skip. `evaluate` gives the word that an
    /// expression makes, unless it is vacant.
    #[inline(always)]
    pub(super) fn read(
        &mut self,
        block: &Block,
        switches: u16,
        file: &IndexedFile,
        mut evaluate: impl FnMut(u8, Expression) -> OrAlarm<Option<EvaluatedWord>>,
    ) -> OrAlarm {
        self.list.clear();
        self.g_codes.clear();
        self.m_codes.clear();
        (self.present, self.file) = (0, None);
        for word in block.words.iter().filter(|word| word.skip & switches == 0) {
            let address = word.address;
            match word.value {
                Operand::Number { value, point } => self
                    .add(EvaluatedWord { address, value, is_bare: !point, is_guess: false }, false),
                Operand::Computed(expression) => {
                    if let Some(word) = evaluate(address, expression)? {
                        self.add(word, true);
                    }
                }
                Operand::Name(span) => self.file = Some(file.reader().slice(span).to_owned()),
            }
        }
        Ok(())
    }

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

    /// A length or angle in the program's units, read as the control reads it.
    #[inline(always)]
    fn dimension(&self, address: u8, units: Units) -> Option<f64> {
        let value = self.get(address)?;
        Some(if self.is_computed(address) {
            let steps = increments_per_unit(address, units);
            (value * steps).round() / steps
        } else if self.is_bare(address) && self.counts_increments {
            value / increments_per_unit(address, units)
        } else {
            value
        })
    }

    /// In mm.
    #[inline(always)]
    pub(super) fn length(&self, address: u8, modes: &Modes) -> Option<f64> {
        Some(self.dimension(address, modes.units)? * modes.units.in_mm())
    }

    /// In degrees, at an address that usually holds a length.
    pub(super) fn degrees(&self, address: u8) -> Option<f64> {
        let value = self.get(address)?;
        Some(if self.is_bare(address) && self.counts_increments { value / 1e3 } else { value })
    }

    /// P in seconds. It counts milliseconds, but with a decimal point (which only a Haas takes) seconds.
    pub(super) fn dwell(&self, is_haas: bool) -> Option<f64> {
        let is_seconds = if self.is_computed(b'P') { is_haas } else { !self.is_bare(b'P') };
        self.get(b'P').map(|time| if is_seconds { time } else { time / 1e3 })
    }

    /// The axis words as they stand.
    #[inline(always)]
    pub(super) fn axes(&self, modes: &Modes) -> AxisTarget {
        let coordinate =
            |value: Option<f64>| value.map(|value| Coordinate::new(value, modes.absolute));
        let mut target = AxisTarget::default();
        for (word, axis) in target.xyz.iter_mut().zip(*b"XYZ") {
            *word = coordinate(self.length(axis, modes));
        }
        if self.present & const { mask(b"ABCUVW") } != 0 {
            let [a, b, c] =
                [b'A', b'B', b'C'].map(|axis| coordinate(self.dimension(axis, modes.units)));
            let [u, v, w] = [b'U', b'V', b'W'].map(|axis| coordinate(self.length(axis, modes)));
            target.extra = [a, b, c, u, v, w];
        }
        target
    }

    #[inline(always)]
    fn add(&mut self, word: EvaluatedWord, is_computed: bool) {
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
