//! Tools, the spindle, and the M codes that mean the same on every control.

use ncproof_model::machine::HomedAxes;
use ncproof_model::path::{Event, Role, Rotation, Spindle, ToolId};

use super::{Coordinate, Core, Target};
use crate::control::codes::{NO_LENGTH_OFFSET, SPINDLE_SPEED, UNSAFE_TOOL_CHANGE};

/// Faster than any spindle.
const MAX_RPM: f64 = 1e6;
/// Coolant, and the through-spindle coolant of Haas and others.
const COOLANT: [u32; 5] = [7, 8, 9, 88, 89];

#[derive(Debug, Default)]
pub(super) struct Tooling {
    selected: Option<ToolId>,
    changes: u32,
    /// The active length offset, if its value is known.
    pub(super) length: Option<f64>,
    /// A tool has been changed, and no length offset given since.
    lacks_length: bool,
}

impl Core<'_> {
    /// A T word.
    pub(crate) fn select_tool(&mut self, tool: ToolId) {
        self.tooling.selected = Some(tool.clone());
        self.event(Event::ToolSelect(tool));
    }

    pub(crate) fn selected_tool(&self) -> Option<&ToolId> {
        self.tooling.selected.as_ref()
    }

    pub(crate) fn tool_changes(&self) -> u32 {
        self.tooling.changes
    }

    /// M6. It cancels cutter compensation; a cycle that is still on is the dialect's to report.
    pub(crate) fn change_tool(&mut self) {
        if self.pause_compensation().is_some() {
            self.unsafe_tool_change("cutter compensation", "G40");
        }
        let home = Some(Coordinate::To(0.0));
        let role = std::mem::replace(&mut self.role, Role::ToolChange);
        if self.options.tool_change_homes != HomedAxes::None {
            self.go_home(&Target { xyz: [None, None, home], ..Target::default() }, 1);
        }
        if self.options.tool_change_homes == HomedAxes::Xyz {
            self.go_home(&Target { xyz: [home, home, None], ..Target::default() }, 1);
        }
        let tool = self.tooling.selected.clone().or_else(|| self.state.tool.clone());
        let state = self.state_mut();
        (state.tool, state.spindle.rotation) = (tool, Rotation::Stopped);
        self.event(Event::ToolChange);
        self.role = role;
        self.tooling.changes += 1;
        self.tooling.lacks_length = self.options.needs_length_offset;
        self.tooling.length = None;
        self.update_travel();
    }

    /// The selected tool is in the spindle, by a change that the program doesn't show.
    pub(crate) fn take_selected_tool(&mut self) {
        self.state_mut().tool = self.tooling.selected.clone();
    }

    pub(crate) fn unsafe_tool_change(&mut self, mode: &str, cancel: &str) {
        let finding =
            self.finding(&UNSAFE_TOOL_CHANGE, format!("the tool is changed with {mode} still on"));
        self.report(finding.help(format!("cancel it with {cancel} first")));
    }

    /// A length offset is now on, with its value if that is known. The tip is taken to be where
    /// the program says either way: the value only places it in the machine.
    pub(crate) fn apply_length(&mut self, length: Option<f64>) {
        (self.tooling.length, self.tooling.lacks_length) = (length, false);
        self.update_travel();
    }

    /// G49, or D0.
    pub(crate) fn cancel_length(&mut self) {
        self.tooling.length = None;
        self.tooling.lacks_length = self.options.needs_length_offset && self.tooling.changes > 0;
        self.update_travel();
    }

    #[inline]
    pub(super) fn check_length_offset(&mut self) {
        if self.tooling.lacks_length && self.role != Role::Home {
            self.tooling.lacks_length = false;
            let tool = self.state.tool.clone();
            let name = tool.as_ref().map_or("the tool".to_owned(), ToolId::to_string);
            let finding =
                self.finding(&NO_LENGTH_OFFSET, format!("{name} feeds with no length offset"));
            self.report_as_one("no length offset", finding.tool(tool).help(NO_LENGTH_OFFSET.fix));
        }
    }

    /// The radius of the tool in the spindle, from the setup or the program's comments.
    pub(crate) fn cutter_radius(&self) -> Option<f64> {
        let given =
            self.state.tool.as_ref().and_then(|tool| self.settings.tool_diameters.get(tool));
        let diameter = given.copied().or_else(|| self.tool_note()?.diameter)?;
        Some(0.5 * diameter)
    }

    pub(crate) fn tool_note(&self) -> Option<&ncproof_model::notes::ToolNote> {
        self.notes.tools.iter().find(|note| note.id == self.state.tool)
    }

    /// S, and M3, M4 or M5. `with_move`: the same block moves an axis.
    pub(crate) fn set_spindle(
        &mut self,
        rpm: Option<f64>,
        rotation: Option<Rotation>,
        with_move: bool,
    ) {
        let before = self.state.spindle;
        let spindle = Spindle {
            rpm: rpm.unwrap_or(before.rpm),
            rotation: rotation.unwrap_or(before.rotation),
        };
        if !(0.0..=MAX_RPM).contains(&spindle.rpm) {
            return self.alarm("the spindle speed is out of range");
        }
        if let Some(limit) = self.machine.max_rpm().filter(|&limit| rpm > Some(limit)) {
            let message = format!("S{} is above the spindle's {limit} rpm", spindle.rpm);
            self.report(
                self.finding(&SPINDLE_SPEED, message)
                    .help(SPINDLE_SPEED.fix)
                    .tool(self.state.tool.clone()),
            );
        }
        if spindle != before {
            self.state_mut().spindle = spindle;
        }
        if spindle.signed_rpm() != before.signed_rpm() {
            self.event(Event::Spindle { with_move });
        }
    }

    /// M19 or SPOS.
    pub(crate) fn orient_spindle(&mut self) {
        self.set_spindle(None, Some(Rotation::Stopped), false);
        self.event(Event::Orient);
    }

    /// Any M code that the dialect doesn't handle itself: stops, coolant and the builder's own.
    pub(crate) fn auxiliary(&mut self, code: u32) {
        match code {
            0 | 1 => self.event(Event::OperatorStop { optional: code == 1 }),
            19 => self.orient_spindle(),
            _ if COOLANT.contains(&code) => self.event(Event::MCode(code)),
            _ if self.run_declared(&format!("M{code}")) => {}
            _ => {
                self.assume(format!("M{code} is the builder's own code, and moves nothing"));
                self.event(Event::MCode(code));
            }
        }
    }
}
