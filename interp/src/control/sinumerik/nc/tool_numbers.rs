//! The numbers by which a program computes with tools that go by name.

use std::sync::Arc;

use ncproof_model::path::ToolId;
use rustc_hash::FxHashMap;

/// The numbers that a program sees for named tools start here, past any that a control has.
const FIRST_NAMED: i32 = 1_000_000;
const MAX_NAMED_TOOLS: usize = 10_000;

#[derive(Debug, Default)]
pub(crate) struct ToolNumbers {
    names: Vec<Arc<str>>,
    numbers: FxHashMap<Arc<str>, i32>,
}

impl ToolNumbers {
    /// As `GETT` gives it: -1 if there is no such tool.
    pub(crate) fn number_of_name(&mut self, name: &str) -> i32 {
        if !self.numbers.contains_key(name) && self.names.len() < MAX_NAMED_TOOLS {
            self.numbers.insert(name.into(), FIRST_NAMED + self.names.len() as i32);
            self.names.push(name.into());
        }
        self.numbers.get(name).copied().unwrap_or(-1)
    }

    pub(crate) fn number_of(&mut self, tool: Option<&ToolId>) -> i32 {
        match tool {
            None => 0,
            Some(ToolId::Number(number)) => number.cast_signed(),
            Some(ToolId::Name(name)) => self.number_of_name(name),
        }
    }

    pub(crate) fn id_of(&self, number: i32) -> ToolId {
        let name = usize::try_from(number.saturating_sub(FIRST_NAMED))
            .ok()
            .and_then(|index| self.names.get(index));
        name.map_or(ToolId::Number(number.max(0).cast_unsigned()), |name| {
            ToolId::Name(name.clone())
        })
    }

    pub(crate) fn name_of_number(&self, number: i32) -> String {
        match self.id_of(number) {
            ToolId::Name(name) => name.to_string(),
            ToolId::Number(number) => number.to_string(),
        }
    }
}
