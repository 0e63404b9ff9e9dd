//! T, D, S and M.

use std::sync::Arc;

use ncproof_model::path::{Event, Rotation, ToolId};
use ncproof_parser::sinumerik::Outline;
use rustc_hash::FxHashMap;

use super::super::Control;
use super::super::addresses::Slot;
use super::super::fault::{Fault, Outcome};
use super::super::vocabulary::{Meaning, is_among};
use super::Words;
use crate::control::codes::MISSING_SUBPROGRAM;

/// The numbers that a program sees for named tools start here, past any that a control has.
const FIRST_NAMED: i32 = 1_000_000;
const MAX_NAMED_TOOLS: usize = 10_000;
/// What builders call their tool change routines.
const TOOL_CHANGERS: &str = "L6 L06 LL6 TC TCHANGE TOOLCHANGE TOOL_CHANGE WZW";

#[derive(Debug)]
pub(crate) struct Tools {
    /// D
    pub(crate) edge: u32,
    /// The D that was given between a T and its change.
    next_edge: Option<u32>,
    /// The spindle that plain S and M3 mean.
    pub(crate) master: i32,
    /// The last thread's lead, in mm.
    pub(super) lead: f64,
    /// A T changes the tool at once; decided at the first.
    changes_at_once: Option<bool>,
    /// The clock when the operation got its name.
    pub(super) named_at: f64,
    /// The size that a comment gives doesn't fit the running cycle.
    pub(crate) is_misfit: bool,
    names: Vec<Arc<str>>,
    numbers: FxHashMap<Arc<str>, i32>,
}

impl Default for Tools {
    fn default() -> Self {
        Self {
            edge: 1,
            next_edge: None,
            master: 1,
            lead: 0.0,
            changes_at_once: None,
            named_at: 0.0,
            is_misfit: false,
            names: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }
}

impl Tools {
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

impl Control<'_, '_> {
    /// The tool, its edge, the spindle's start and the coolant's.
    pub(super) fn before_move(
        &mut self,
        words: &Words,
        has_speed: bool,
        with_move: bool,
    ) -> Outcome {
        if words.tool.is_some()
            || words.has_any(&[Slot::Edge, Slot::SpindleAngle])
            || words.m_codes.iter().any(|code| *code < 7 || *code == 19)
        {
            self.finish_spline(None);
        }
        let mut changes = words.m_codes.contains(&6);
        if let Some(tool) = &words.tool {
            self.core.select_tool(tool.clone());
            self.tools.next_edge = None;
            changes |= self.changes_at_once();
        }
        let edge = words.get(Slot::Edge).map(|edge| edge.round().clamp(0.0, 32_000.0) as u32);
        if changes {
            self.change_tool();
        }
        if let Some(edge) = edge {
            // `T1 D2` before M6 is meant for the new tool, but the D0 of a retract is not.
            self.tools.next_edge = Some(edge).filter(|&edge| edge > 0 && !changes && !with_move);
            self.select_edge(edge);
        }
        let rotation = words.m_codes.iter().rev().find_map(|code| match code {
            3 => Some(Rotation::Clockwise),
            4 => Some(Rotation::Anticlockwise),
            _ => None,
        });
        let rpm = if has_speed { self.speed(words)? } else { None };
        if rpm.is_some() || rotation.is_some() {
            self.core.set_spindle(rpm, rotation, with_move);
        }
        for &code in words.m_codes.iter().filter(|code| matches!(code, 7 | 8 | 40..=45)) {
            // M40 to M45 pick the gear.
            if code >= 40 { self.core.event(Event::MCode(code)) } else { self.core.auxiliary(code) }
        }
        Ok(())
    }

    /// The stops, and the M codes that switch things off or are the builder's own.
    pub(super) fn after_move(&mut self, words: &Words) {
        if words.m_codes.contains(&5) {
            self.core.set_spindle(None, Some(Rotation::Stopped), false);
        }
        if words.m_codes.contains(&0) {
            self.calls.last_stop = self.core.source.main_line();
        }
        if words.get(Slot::SpindleAngle).is_some() {
            self.core.orient_spindle();
        }
        for &code in words.m_codes.iter().filter(|code| !matches!(code, 2..=8 | 17 | 30 | 40..=45))
        {
            self.core.auxiliary(code);
        }
    }

    fn speed(&mut self, words: &Words) -> Outcome<Option<f64>> {
        let Some(surface) = words.get(Slot::CuttingSpeed) else {
            return Ok(words.get(Slot::Speed));
        };
        let radius = self.known_radius().filter(|&radius| radius > 0.0).ok_or_else(|| {
            self.core.guessing = true;
            Fault::unsupported("SVC needs the tool's diameter")
                .help("give it in a [[tool]] of the setup")
        })?;
        // Metres or feet a minute.
        let unit = if self.core.modes.feed_units.in_mm() == 1.0 { 1000.0 } else { 304.8 };
        Ok(Some(surface * unit / (std::f64::consts::TAU * radius)))
    }

    fn change_tool(&mut self) {
        self.finish_course();
        // A Sinumerik takes a change under G41 or G42, and goes on with the new radius.
        self.core.compensate(None);
        if self.core.clock() > self.tools.named_at {
            self.core.state_mut().operation = None;
        }
        self.core.change_tool();
        self.edge_after_change();
    }

    fn edge_after_change(&mut self) {
        let edge = self.tools.next_edge.take().unwrap_or(1);
        self.select_edge(edge);
    }

    fn select_edge(&mut self, edge: u32) {
        self.tools.edge = edge;
        match (edge, &self.core.state().tool) {
            (0, _) => self.core.cancel_length(),
            (_, Some(ToolId::Number(number))) => {
                self.core.apply_length(self.core.options.length_offset(*number))
            }
            _ => self.core.apply_length(None),
        }
    }

    /// A machine may be set to change on T (MD22550). Its programs have no M6, and no call after T.
    fn changes_at_once(&mut self) -> bool {
        if let Some(at_once) = self.tools.changes_at_once {
            return at_once;
        }
        let lines = self.unit.lines_from(self.at).map(|(_, line)| Outline::of(line));
        let near = lines.filter(|line| !line.statement.is_empty()).take(2);
        let calls = near.map(|line| line.first_word().to_ascii_uppercase()).any(|word| {
            let is_long = word.bytes().take(2).all(|byte| !byte.is_ascii_digit()) && word.len() > 1
                || word.starts_with('L');
            is_long && matches!(Meaning::of(&word), Meaning::Other)
        });
        let declared = self
            .core
            .settings
            .routines
            .values()
            .chain(self.core.options.routines.values())
            .any(|routine| routine.tool_change);
        let at_once = !(calls || declared || self.calls.depth > 0 || self.survey.has_tool_change());
        if at_once {
            self.core.assume("T changes the tool at once, as the program has no M6");
        }
        *self.tools.changes_at_once.insert(at_once)
    }

    /// Stands in for a routine that the setup or the machine file declares.
    pub(in super::super) fn run_declared(&mut self, name: &str) -> bool {
        let changes = self.core.tool_changes();
        let is_declared = self.core.run_declared(name);
        if self.core.tool_changes() != changes {
            self.edge_after_change();
        }
        is_declared
    }

    /// A missing routine with a tool changer's name still changes the tool, so that the report
    /// can go by tool. Returns false for any other name.
    pub(in super::super) fn stand_in_for_tool_change(&mut self, name: &str) -> bool {
        if !is_among(TOOL_CHANGERS, name) {
            return false;
        }
        let finding = self.core.finding(
            &MISSING_SUBPROGRAM,
            format!("{name} was not found, and is taken to change the tool"),
        );
        let help = format!(
            "if it does, declare it in the setup:\n[routines]\n{name:?} = {{ time = 0, tool_change = true }}"
        );
        self.core.report_as_one(name, finding.help(help));
        self.core.has_skipped_callee = true;
        self.change_tool();
        true
    }
}
