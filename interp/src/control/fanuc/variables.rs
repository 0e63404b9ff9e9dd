//! Local and common variables. Each knows whether its value rests on a guess.

use ncproof_model::machine::Value;
use ncproof_parser::fanuc::Block;
use rustc_hash::FxHashMap;

use super::{Checked, Interpreter, alarm};
use crate::control::Kind;
use crate::control::core::Core;

const LAST_LOCAL: u32 = 33;
const FIRST_COMMON: u32 = 100;
/// From here on, a common variable keeps its value when the power is off.
const FIRST_KEPT: u32 = 500;
const FIRST_SYSTEM: u32 = 1000;
/// A program can invent system variables without end.
const MAX_SYSTEM_VARIABLES: usize = 200_000;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slot {
    /// `None` is vacant.
    pub(super) value: Option<f64>,
    pub(super) is_guess: bool,
    /// The program or the user has given it a value.
    pub(super) is_set: bool,
}

pub(super) type Locals = [Slot; LAST_LOCAL as usize + 1];

pub(super) fn vacant_locals() -> Locals {
    [Slot { is_set: true, ..Slot::default() }; LAST_LOCAL as usize + 1]
}

#[derive(Debug)]
pub(super) struct Variables {
    /// The locals in use, then the common variables.
    slots: Box<[Slot; FIRST_SYSTEM as usize]>,
    outer_locals: Vec<Locals>,
    /// System variables that are only storage, or that the user gave.
    pub(super) system: FxHashMap<u32, Slot>,
    /// A guess has been read in this block.
    pub(super) read_guess: bool,
    /// Whether the main program is really a macro, run without its arguments.
    lacks_arguments: Option<bool>,
}

impl Variables {
    pub(super) fn new(core: &Core) -> Self {
        let mut slots = Box::new([Slot::default(); FIRST_SYSTEM as usize]);
        let mut system = FxHashMap::default();
        for (name, value) in core.options.variables.iter().chain(&core.settings.variables) {
            let value = match *value {
                Value::Number(number) if number.is_finite() => number,
                Value::Flag(flag) => f64::from(u8::from(flag)),
                _ => continue,
            };
            let slot = Slot { value: Some(value), is_guess: false, is_set: true };
            match name.trim().trim_start_matches('#').parse::<u32>() {
                Ok(number @ 1..FIRST_SYSTEM) => slots[number as usize] = slot,
                Ok(number) => drop(system.insert(number, slot)),
                Err(_) => {}
            }
        }
        Self { slots, outer_locals: Vec::new(), system, read_guess: false, lacks_arguments: None }
    }

    fn has_room_for(&self, number: u32) -> bool {
        self.system.len() < MAX_SYSTEM_VARIABLES || self.system.contains_key(&number)
    }

    /// How many macro calls deep the locals are.
    pub(super) fn level(&self) -> usize {
        self.outer_locals.len()
    }

    pub(super) fn set_locals(&mut self, locals: &Locals) {
        self.slots[..locals.len()].copy_from_slice(locals);
    }

    pub(super) fn push_locals(&mut self) {
        self.outer_locals.push(std::array::from_fn(|number| self.slots[number]));
    }

    pub(super) fn pop_locals(&mut self) {
        if let Some(locals) = self.outer_locals.pop() {
            self.set_locals(&locals);
        }
    }
}

impl Interpreter<'_, '_> {
    #[inline]
    pub(super) fn variable(&mut self, number: u32) -> Checked<Option<f64>> {
        self.watch.read(number);
        let slot = match number {
            0 => return Ok(None),
            1..=LAST_LOCAL | FIRST_COMMON..FIRST_SYSTEM => {
                match self.variables.slots[number as usize] {
                    slot if slot.is_set => slot,
                    _ => self.first_read(number),
                }
            }
            FIRST_SYSTEM.. => self.system_variable(number),
            _ => return alarm(format!("there is no variable #{number} (alarm 115)")),
        };
        self.variables.read_guess |= slot.is_guess;
        Ok(slot.value)
    }

    /// A variable that nothing has set is vacant, but for a kept one that is only a guess.
    #[cold]
    fn first_read(&mut self, number: u32) -> Slot {
        let is_macro = || {
            super::kind(&self.callers.first().unwrap_or(&self.level).tape.file.text)
                == Kind::Subprogram
        };
        let is_guess = number >= FIRST_KEPT
            || (number >= FIRST_COMMON && self.core.has_skipped_callee)
            || *self.variables.lacks_arguments.get_or_insert_with(is_macro);
        if is_guess {
            self.core.assume(format!(
                "#{number} is vacant, as nothing here sets it; --set '#{number}=VALUE' gives it"
            ));
        }
        let slot = Slot { value: None, is_guess, is_set: true };
        self.variables.slots[number as usize] = slot;
        slot
    }

    pub(super) fn assign(&mut self, number: f64, value: Option<f64>, block: &Block) -> Checked {
        let number = variable_number(number)?;
        let slot = Slot { value, is_guess: self.variables.read_guess, is_set: true };
        let (level, old) = match number {
            0 => return alarm("#0 is always vacant, and can't be set (alarm 116)"),
            1..=LAST_LOCAL => (
                self.variables.level(),
                std::mem::replace(&mut self.variables.slots[number as usize], slot),
            ),
            FIRST_COMMON..FIRST_SYSTEM => {
                (0, std::mem::replace(&mut self.variables.slots[number as usize], slot))
            }
            FIRST_SYSTEM.. if self.set_system_variable(number, slot, block)? => return Ok(()),
            FIRST_SYSTEM.. if self.variables.has_room_for(number) => {
                (0, self.variables.system.insert(number, slot).unwrap_or_default())
            }
            FIRST_SYSTEM.. => {
                self.core.past_limit(format!(
                    "more than {MAX_SYSTEM_VARIABLES} system variables are set"
                ));
                return Ok(());
            }
            _ => return alarm(format!("there is no variable #{number} (alarm 115)")),
        };
        self.watch.write(level, number, old.value, value);
        Ok(())
    }
}

#[inline]
pub(super) fn variable_number(number: f64) -> Checked<u32> {
    if (-0.5..1e7).contains(&number) {
        Ok((number + 0.5) as u32)
    } else {
        alarm(format!("there is no variable #{number} (alarm 115)"))
    }
}
