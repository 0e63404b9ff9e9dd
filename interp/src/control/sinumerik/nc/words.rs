//! Collects the NC words of one block, with their values worked out but not yet in mm.

use ncproof_model::path::ToolId;
use ncproof_parser::sinumerik::{Block, Expression, Name, Node, Plain, Reference};
use smallvec::SmallVec;

use super::super::Control;
use super::super::addresses::{Address, Dimension, Slot};
use super::super::data::{Axis, Value};
use super::super::fault::{Fault, Outcome};
use super::super::g_codes::GCode;
use super::super::vocabulary::Meaning;

/// A number, and the `AC` or `IC` round it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measure {
    pub(super) value: f64,
    pub(super) dimension: Option<Dimension>,
}

impl Measure {
    fn plain(value: f64) -> Self {
        Self { value, dimension: None }
    }

    pub(super) fn is_absolute(self, by_default: bool) -> bool {
        self.dimension.map_or(by_default, |dimension| dimension != Dimension::Incremental)
    }
}

#[derive(Debug)]
pub(crate) struct Words {
    pub(super) axes: [Option<Measure>; Axis::COUNT],
    /// The last axis that was given with `POS`, and how many were.
    pub(super) positioned: Option<(Axis, usize)>,
    slots: [Option<Measure>; Slot::COUNT],
    pub(super) codes: SmallVec<[GCode; 8]>,
    pub(super) m_codes: SmallVec<[u32; 5]>,
    pub(super) tool: Option<ToolId>,
    /// A value rests on a guess.
    pub(super) guessed: bool,
}

impl Default for Words {
    fn default() -> Self {
        Self {
            axes: [None; Axis::COUNT],
            positioned: None,
            slots: [None; Slot::COUNT],
            codes: SmallVec::new(),
            m_codes: SmallVec::new(),
            tool: None,
            guessed: false,
        }
    }
}

impl Words {
    pub(super) fn of_plain(plain: &Plain) -> Self {
        let mut words = Self::default();
        for (word, value) in words.axes.iter_mut().zip([plain.xyz(), plain.abc()].as_flattened()) {
            *word = value.map(Measure::plain);
        }
        let [i, j, k] = plain.ijk();
        for (slot, value) in [(Slot::I, i), (Slot::J, j), (Slot::K, k), (Slot::Feed, plain.feed())]
        {
            words.slots[slot as usize] = value.map(Measure::plain);
        }
        words.codes.extend(plain.motion.and_then(|code| GCode::numbered(code.into())));
        words
    }

    pub(super) fn measure(&self, slot: Slot) -> Option<Measure> {
        self.slots[slot as usize]
    }

    pub(super) fn get(&self, slot: Slot) -> Option<f64> {
        self.measure(slot).map(|measure| measure.value)
    }

    pub(super) fn has_any(&self, slots: &[Slot]) -> bool {
        slots.iter().any(|&slot| self.measure(slot).is_some())
    }

    pub(super) fn has_axis(&self) -> bool {
        self.axes.iter().any(Option::is_some)
    }

    /// `P`, for the call in this block.
    pub(crate) fn take_passes(&mut self) -> Option<f64> {
        self.slots[Slot::Passes as usize].take().map(|measure| measure.value)
    }

    /// In a subprogram, M2 and M30 only return.
    pub(crate) fn ends_unit(&self) -> bool {
        self.m_codes.iter().any(|code| matches!(code, 2 | 17 | 30))
    }
}

fn whole(letter: char, value: f64) -> Outcome<u32> {
    let is_whole = value.fract() == 0.0 && (0.0..=f64::from(i32::MAX)).contains(&value);
    let fault = || {
        Fault::alarm(
            if letter == 'G' { 12470 } else { 12080 },
            format!("there is no {letter}{value}"),
        )
    };
    is_whole.then_some(value as u32).ok_or_else(fault)
}

fn set_once(word: &mut Option<Measure>, measure: Measure) -> Outcome {
    word.replace(measure)
        .map_or(Ok(()), |_| Err(Fault::alarm(12010, "this address is in the block twice")))
}

impl Control<'_, '_> {
    /// The address that `name` is, unless a variable has taken the name.
    #[inline]
    pub(in super::super) fn address_of(&mut self, name: Name) -> Option<Address> {
        match self.meaning(name) {
            Meaning::Address(address) if self.variables.find(name).is_none() => Some(address),
            _ => None,
        }
    }

    /// A letter and a plain number.
    pub(in super::super) fn take_address(
        &mut self,
        words: &mut Words,
        letter: u8,
        value: f64,
    ) -> Outcome {
        let Some(address) = Address::of_letter(letter) else {
            return Err(match letter {
                b'R' => Fault::alarm(12080, "R is a parameter, and needs `=`")
                    .help("an arc's radius is CR="),
                b'N' => Fault::alarm(12080, "a block number must come first in its block"),
                b'O' => Fault::alarm(12080, "O is not an address here")
                    .help("a program is named by its file"),
                _ => Fault::unsupported(format!(
                    "the address {} is not modelled",
                    char::from(letter)
                )),
            });
        };
        self.take(words, address, Measure::plain(value))
    }

    /// An address, `=` and an expression.
    pub(in super::super) fn take_assignment(
        &mut self,
        words: &mut Words,
        mut address: Address,
        block: &Block,
        target: &Reference,
        mut value: Expression,
    ) -> Outcome {
        match address {
            Address::Ignored => return Ok(()),
            Address::Slowing => {
                let name = self.text_of(target.name);
                self.core.assume(format!("{name} is not modelled, so the machine may take longer"));
                return Ok(());
            }
            Address::Tool => {
                return self.evaluate(block, value).and_then(|tool| self.take_tool(words, tool));
            }
            _ => {}
        }
        let mut dimension = None;
        if let Node::Function(name, arguments) = block.node(value)
            && let (Meaning::Dimension(given), [Some(inner)]) =
                (self.meaning(*name), block.arguments(*arguments))
        {
            (dimension, value) = (Some(given), *inner);
        }
        let measure = Measure { value: self.evaluate(block, value)?.number()?, dimension };
        if let Some(index) = self.evaluate_all(block, target.indices)?.first() {
            address = match address {
                Address::IndexedAxis { positioning } => {
                    let count = words.positioned.map_or(0, |(_, count)| count);
                    words.positioned =
                        positioning.then_some((index.axis()?, count + 1)).or(words.positioned);
                    Address::Axis(index.axis()?)
                }
                Address::AxisFeed | Address::ReferenceRadius => {
                    return index
                        .axis()
                        .map(|axis| self.set_axis_feed(address, axis, measure.value));
                }
                Address::M(_) => Address::M(Some(index.integer()?)),
                Address::Speed(_) => Address::Speed(Some(index.integer()?)),
                Address::Number(Slot::SpindleAngle | Slot::CuttingSpeed)
                    if self.is_other_spindle(index.integer()?) =>
                {
                    Address::Speed(Some(index.integer()?))
                }
                Address::G => {
                    return Err(Fault::unsupported(
                        "a G code given by its group and index is not modelled",
                    ));
                }
                _ => address,
            };
        }
        words.guessed |= self.guessed;
        self.take(words, address, measure)
    }

    /// `name` gives the code as it was written.
    pub(in super::super) fn take_code(
        &mut self,
        words: &mut Words,
        code: GCode,
        name: impl FnOnce(&Self) -> String,
    ) -> Outcome {
        match code {
            GCode::Unsupported => {
                // Later moves may rest on it, so what goes wrong with them proves nothing.
                self.core.guessing = true;
                self.raise(
                    Fault::unsupported(format!("{} is not modelled", name(self)))
                        .help("the program is run without it"),
                );
            }
            GCode::Turning => self.stop_for_turning(),
            _ if words.codes.iter().any(|other| other.contradicts(code)) => {
                let message =
                    format!("{} is the second code of its group in this block", name(self));
                return Err(Fault::alarm(12060, message).help("keep only the one that is meant"));
            }
            _ => words.codes.push(code),
        }
        Ok(())
    }

    fn take(&mut self, words: &mut Words, address: Address, measure: Measure) -> Outcome {
        match address {
            Address::Axis(axis) => set_once(&mut words.axes[axis.0], measure),
            Address::Number(slot) => set_once(&mut words.slots[slot as usize], measure),
            Address::G => self.take_g(words, whole('G', measure.value)?),
            Address::Tool => self.take_tool(words, Value::Number(measure.value)),
            Address::M(Some(spindle)) | Address::Speed(Some(spindle))
                if self.is_other_spindle(spindle) =>
            {
                self.core.assume(format!("spindle or channel {spindle} is not the one that cuts"));
                Ok(())
            }
            Address::M(_) => whole('M', measure.value).map(|code| words.m_codes.push(code)),
            Address::Speed(_) => set_once(&mut words.slots[Slot::Speed as usize], measure),
            Address::Orientation => {
                self.report_orientation();
                Ok(())
            }
            Address::Turning => self.take_code(words, GCode::Turning, |_| String::new()),
            Address::Ignored | Address::Slowing => Ok(()),
            _ => Err(Fault::alarm(12080, "this address needs an axis in square brackets")),
        }
    }

    fn is_other_spindle(&self, number: i32) -> bool {
        number != 0 && number != self.tools.master
    }

    fn take_g(&mut self, words: &mut Words, number: u32) -> Outcome {
        match GCode::numbered(number) {
            Some(code) => self.take_code(words, code, |_| format!("G{number}")),
            None if self.run_declared(&format!("G{number}")) => Ok(()),
            None => Err(Fault::alarm(12470, format!("there is no G{number} in Siemens mode"))
                .help(match number {
                    20 | 21 => "inch and mm are G700 and G710",
                    28 | 30 => "go home with G75 or SUPA",
                    43 | 44 | 49 => "D turns the length offset on, and D0 off",
                    73 | 76 | 80..=89 | 98 | 99 => {
                        "drill with CYCLE81 and its kin, or switch to ISO mode with G291"
                    }
                    _ => "if it is the builder's own, declare it under [routines] in the setup",
                })),
        }
    }

    fn take_tool(&mut self, words: &mut Words, tool: Value) -> Outcome {
        words.tool = Some(match tool {
            Value::Text(name) if name.is_empty() => ToolId::Number(0),
            Value::Text(name) => ToolId::Name(name),
            number => self.tools.id_of(whole('T', number.number()?.round())?.cast_signed()),
        });
        Ok(())
    }
}
