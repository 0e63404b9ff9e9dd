//! What the control holds outside the program: R parameters, and names that no DEF declares.

use ncproof_model::machine;
use ncproof_parser::sinumerik::Name;
use rustc_hash::{FxHashMap, FxHashSet};

use super::super::Control;
use super::super::data::Value;
use super::super::fault::{Fault, Outcome};
use crate::control::core::Core;

/// The most R parameters that a control can be set to have.
const PARAMETERS: i32 = 32_535;
const TOOL_DATA: &str = "$TC_DP";
/// The most system variables and undeclared globals that a program may write.
const MAX_WRITTEN: usize = 100_000;
const MAX_KEY_BYTES: usize = 200;
/// Looking one up costs this much against the limit on repetition, in blocks.
const LOOK_UP_COST: u64 = 10;
/// The same for a name that is put together at run time, which stays in memory.
const COMPUTED_NAME_COST: u64 = 500;

/// Counts what could make one pass of a loop differ from the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Progress {
    /// Variables changed, and positions, timers and modes read.
    pub(crate) changes: u64,
    /// Values read that something outside the program may change.
    pub(crate) inputs: u64,
}

#[derive(Debug, Default)]
pub(crate) struct Memory {
    pub(crate) progress: Progress,
    /// Each value, and whether it rests on a guess.
    parameters: Vec<Option<(f64, bool)>>,
    /// From the setup and the machine file, by name in upper case.
    given: FxHashMap<String, Vec<Value>>,
    /// By name and indices, as in `$A_OUT[3]`.
    written: FxHashMap<String, (Value, bool)>,
    /// Each timer's value at the clock's zero, or the value at which it was stopped.
    pub(super) timers: FxHashMap<i32, (f64, bool)>,
    pub(super) last_timer_reading: Option<f64>,
    /// Some `$TC_DP` variable has been given or written.
    pub(crate) has_tool_data: bool,
    /// The lines of the main file whose syntax errors have been reported.
    pub(super) bad_blocks: FxHashSet<u32>,
}

pub(super) fn check_parameter(number: i32) -> Outcome<i32> {
    if (0..PARAMETERS).contains(&number) {
        Ok(number)
    } else {
        Err(Fault::alarm(17020, format!("there is no R{number}")))
    }
}

impl Memory {
    pub(crate) fn new(core: &Core) -> Self {
        let values = |value: &machine::Value| match value {
            machine::Value::Number(number) => vec![Value::Number(*number)],
            machine::Value::Flag(flag) => vec![(*flag).into()],
            machine::Value::Text(text) => vec![Value::Text(text.as_str().into())],
            machine::Value::Array(numbers) => numbers.iter().copied().map(Value::Number).collect(),
        };
        let given = core.options.variables.iter().chain(&core.settings.variables);
        let given =
            given.map(|(name, value)| (name.to_ascii_uppercase().replace(' ', ""), values(value)));
        let given: FxHashMap<String, _> = given.collect();
        Self {
            has_tool_data: given.keys().any(|name| name.starts_with(TOOL_DATA)),
            given,
            ..Self::default()
        }
    }

    pub(super) fn given(&self, name: &str) -> &[Value] {
        self.given.get(name).map_or(&[], Vec::as_slice)
    }

    /// What the program has written or the setup gives, and whether it rests on a guess.
    pub(crate) fn recall(&self, name: &str, indices: &[Value]) -> Option<(Value, bool)> {
        let key = key(name, indices);
        let element =
            || self.given(name).get(usize::try_from(indices.first()?.integer().ok()?).ok()?);
        let given =
            || self.given(&key).first().or_else(element).map(|value| (value.clone(), false));
        self.written.get(&key).cloned().or_else(given)
    }

    #[inline]
    pub(super) fn set_parameter(&mut self, number: i32, value: f64, guessed: bool) {
        let index = number as usize;
        if self.parameters.len() <= index {
            self.parameters.resize(index + 1, None);
        }
        let before = self.parameters[index].replace((value, guessed));
        self.progress.changes += u64::from(before.is_none_or(|(before, _)| before != value));
    }

    /// Its value may have been changed behind our back.
    pub(super) fn doubt_parameter(&mut self, number: i32) {
        if let Some(Some((_, guessed))) = self.parameters.get_mut(number as usize) {
            *guessed = true;
        }
    }
}

fn key(name: &str, indices: &[Value]) -> String {
    if indices.is_empty() {
        return name.to_owned();
    }
    format!("{name}[{}]", indices.iter().map(Value::to_string).collect::<Vec<_>>().join(","))
}

impl Control<'_, '_> {
    #[inline]
    pub(super) fn read_parameter(&mut self, number: i32) -> f64 {
        let (value, guessed) = match self.memory.parameters.get(number as usize) {
            Some(Some(stored)) => *stored,
            _ => self.first_reading(number),
        };
        self.guessed |= guessed;
        value
    }

    /// R parameters keep their values between programs, so operators type them in.
    #[cold]
    fn first_reading(&mut self, number: i32) -> (f64, bool) {
        let name = format!("R{number}");
        let given = self
            .memory
            .recall(&name, &[])
            .or_else(|| self.memory.recall("R", &[Value::Number(number.into())]));
        let given = given.and_then(|(value, _)| value.number().ok());
        if given.is_none() {
            self.core.assume(format!(
                "{name} is read before it is set, and taken as 0; [variables] in the setup gives it"
            ));
        }
        let stored = (given.unwrap_or(0.0), given.is_none());
        self.memory.set_parameter(number, stored.0, stored.1);
        stored
    }

    /// A system variable that is not modelled: what is known of it, or else 0.
    pub(super) fn read_assumed(&mut self, name: Name, indices: &[Value]) -> Value {
        self.recall(name, indices).unwrap_or_else(|| {
            let key = key(self.text_of(name), indices);
            self.core.assume(format!(
                "{key} can't be known here, and is taken as 0; [variables] in the setup gives it"
            ));
            Value::ZERO
        })
    }

    pub(super) fn read_undeclared(&mut self, name: Name, indices: &[Value]) -> Value {
        self.recall(name, indices).unwrap_or_else(|| {
            self.report_undeclared(name, indices);
            Value::ZERO
        })
    }

    fn recall(&mut self, name: Name, indices: &[Value]) -> Option<Value> {
        self.charge_for_key(indices);
        let recalled = self.memory.recall(self.text_of(name), indices);
        self.guessed |= recalled.as_ref().is_none_or(|(_, guessed)| *guessed);
        self.memory.progress.inputs += 1;
        recalled.map(|(value, _)| value)
    }

    pub(super) fn write_undeclared(
        &mut self,
        name: Name,
        indices: &[Value],
        value: Value,
    ) -> Outcome {
        let text = self.text_of(name);
        if self.memory.given(text).is_empty() && self.memory.given(&key(text, indices)).is_empty() {
            self.report_undeclared(name, indices);
        }
        self.remember(name, indices, value)
    }

    pub(super) fn remember(&mut self, name: Name, indices: &[Value], value: Value) -> Outcome {
        self.charge_for_key(indices);
        let key = key(self.text_of(name), indices);
        if key.len() > MAX_KEY_BYTES {
            let message = format!("a name with its indices is longer than {MAX_KEY_BYTES} bytes");
            return Err(Fault::limit(message));
        }
        if self.memory.written.len() == MAX_WRITTEN && !self.memory.written.contains_key(&key) {
            return Err(Fault::limit(format!(
                "more than {MAX_WRITTEN} system variables and globals are written"
            )));
        }
        self.memory.has_tool_data |= key.starts_with(TOOL_DATA);
        let before = self.memory.written.insert(key, (value.clone(), self.guessed));
        self.memory.progress.changes += u64::from(before.is_none_or(|(before, _)| before != value));
        Ok(())
    }

    fn charge_for_key(&mut self, indices: &[Value]) {
        self.core.charge(LOOK_UP_COST * (1 + indices.len() as u64));
    }

    fn report_undeclared(&mut self, name: Name, indices: &[Value]) {
        let name = self.text_of(name);
        let value = if indices.is_empty() { "0" } else { "[0, 0]" };
        let help = format!(
            "if it is a builder's global, put its .DEF file beside the program, or declare it in the setup:\n\
             [variables]\n{name} = {value}"
        );
        self.raise(Fault::unsupported(format!("{name} is not declared here")).help(help));
    }

    /// A label or a routine whose name the program has put together.
    pub(super) fn intern_computed(&mut self, text: &str) -> Name {
        self.blocks.names.find(text).unwrap_or_else(|| {
            self.core.charge(COMPUTED_NAME_COST + text.len() as u64);
            self.blocks.names.intern(text)
        })
    }
}
