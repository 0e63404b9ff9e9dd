//! System variables: offsets, positions, modal state, timers, alarms.

use ncproof_model::finding::MAX_REMARKS;
use ncproof_model::path::{Event, ToolId};
use ncproof_parser::fanuc::Block;

use super::variables::Slot;
use super::{Checked, Interpreter, alarm};
use crate::control::codes::ALARM;

enum System {
    ToolLength {
        number: u32,
        wear: bool,
    },
    ToolRadius {
        number: u32,
        wear: bool,
    },
    WorkOffset {
        name: String,
        axis: usize,
    },
    /// With its length of a tick in seconds.
    Timer(f64),
    GCode {
        group: u32,
    },
    LastWord(u8),
    /// `live`: reading it waits for the axes to stop.
    WorkPosition {
        axis: usize,
        live: bool,
    },
    MachinePosition {
        axis: usize,
    },
    SkipPosition {
        axis: usize,
    },
    /// Storage, or something that only the machine knows.
    Other,
}

impl Interpreter<'_, '_> {
    fn classify(&self, number: u32) -> System {
        let tool = |first: u32| number - first + 1;
        let axis = (number as usize + 19) % 20;
        let offset =
            |name: String| if axis < 3 { System::WorkOffset { name, axis } } else { System::Other };
        let extended = |first: u32| offset(format!("G54.1 P{}", (number - first) / 20 + 1));
        // A Haas puts geometry before wear; a Fanuc, wear before geometry.
        match number {
            2001..=2200 => System::ToolLength { number: tool(2001), wear: !self.is_haas },
            2201..=2400 => System::ToolLength { number: tool(2201), wear: self.is_haas },
            2401..=2600 => System::ToolRadius { number: tool(2401), wear: false },
            2601..=2800 if self.is_haas => System::ToolRadius { number: tool(2601), wear: true },
            10001..=13999 if self.is_haas => System::Other,
            10001..=10999 => System::ToolLength { number: tool(10001), wear: true },
            11001..=11999 => System::ToolLength { number: tool(11001), wear: false },
            12001..=12999 => System::ToolRadius { number: tool(12001), wear: true },
            13001..=13999 => System::ToolRadius { number: tool(13001), wear: false },
            3001 => System::Timer(0.001),
            3002 => System::Timer(3600.0),
            4001..=4030 | 4201..=4230 => System::GCode { group: number % 100 },
            4101..=4130 | 4301..=4330 => System::LastWord((number % 100) as u8),
            5001..=5006 => System::WorkPosition { axis, live: false },
            5021..=5026 => System::MachinePosition { axis },
            5041..=5046 => System::WorkPosition { axis, live: true },
            5061..=5066 => System::SkipPosition { axis },
            5201..=5220 => offset("external".to_owned()),
            5221..=5340 => offset(format!("G{}", 54 + (number - 5221) / 20)),
            7001..=7960 => extended(7001),
            14001..=20000 => extended(14001),
            _ => System::Other,
        }
    }

    pub(super) fn system_variable(&mut self, number: u32) -> Slot {
        self.core.charge(4);
        let system = self.classify(number);
        if !matches!(system, System::Other) {
            self.watch.read_machine();
        }
        let unit = self.core.modes.units.in_mm();
        let given = self.variables.system.get(&number).copied();
        let length = |(value, is_known): (f64, bool)| (Some(value / unit), is_known);
        let (value, is_known) = match system {
            System::Timer(tick) => (
                Some(given.and_then(|slot| slot.value).unwrap_or(0.0) + self.core.clock() / tick),
                true,
            ),
            _ if let Some(given) = given => return given,
            System::ToolLength { number, wear } => {
                let stored = self.lengths.stored(number, wear, self.core.options);
                length((stored.unwrap_or(0.0), stored.is_some()))
            }
            System::ToolRadius { number, wear } => {
                let stored = self.core.stored_radius(number, wear);
                let is_in_spindle = self.core.state().tool == Some(ToolId::Number(number))
                    || self.modal.radius_number == Some(number);
                length((
                    stored.or(self.core.cutter_radius().filter(|_| is_in_spindle)).unwrap_or(0.0),
                    stored.is_some(),
                ))
            }
            System::WorkOffset { name, axis } => length(self.core.read_offset(&name, axis)),
            System::GCode { group } => {
                self.active_g_code(group).map_or((Some(0.0), false), |code| (Some(code), true))
            }
            System::LastWord(index) => (Some(self.last_word(index)), !self.core.has_skipped_callee),
            System::WorkPosition { axis, live } => self.position(axis, live, |this| {
                (this.core.here()[axis], this.core.here_known().0[axis])
            }),
            System::MachinePosition { axis } => {
                self.position(axis, true, |this| this.core.machine_position(axis))
            }
            System::SkipPosition { axis } => {
                self.position(axis, true, |this| (this.modal.skip_position[axis], false))
            }
            System::Other => (Some(0.0), matches!(number, 3003 | 3004)),
        };
        if !is_known {
            let value = (value.unwrap_or(0.0) * 1e4).round() / 1e4;
            let told = &mut self.style.assumed_variables;
            if told.len() <= MAX_REMARKS && told.insert(number) {
                self.core.assume(format!("#{number} is {value}, which only the machine knows; --set '#{number}=VALUE' gives it"));
            }
        }
        Slot { value, is_guess: !is_known, is_set: true }
    }

    fn position(
        &mut self,
        axis: usize,
        live: bool,
        read: impl Fn(&Self) -> (f64, bool),
    ) -> (Option<f64>, bool) {
        if live {
            self.core.event(Event::LookAheadStop);
        }
        if axis >= 3 {
            return (Some(self.core.extra_axes()[axis - 3]), true);
        }
        let (value, is_known) = read(self);
        (Some(value / self.core.modes.units.in_mm()), is_known)
    }

    /// #4101 to #4130, by the last two digits.
    fn last_word(&self, index: u8) -> f64 {
        match index {
            2 => self.core.extra_axes()[1],
            7 => self.modal.radius_number.unwrap_or(0).into(),
            9 => self.core.modes.feed,
            11 => self.modal.length_number.unwrap_or(0).into(),
            13 => self.modal.last_m_code.into(),
            19 => self.core.state().spindle.rpm,
            20 => match self.core.selected_tool() {
                Some(&ToolId::Number(number)) => number.into(),
                _ => 0.0,
            },
            30 => self
                .core
                .offsets
                .active()
                .rsplit_once('P')
                .and_then(|(_, number)| number.parse().ok())
                .unwrap_or(0.0),
            _ => 0.0,
        }
    }

    /// Whether writing it has had its effect; if not, it is only to be stored.
    pub(super) fn set_system_variable(
        &mut self,
        number: u32,
        slot: Slot,
        block: &Block,
    ) -> Checked<bool> {
        self.core.charge(8);
        let value = slot.value.unwrap_or(0.0);
        let length = value * self.core.modes.units.in_mm();
        match self.classify(number) {
            System::ToolLength { number, wear } => {
                self.lengths.store(number, wear, length, slot.is_guess)
            }
            System::ToolRadius { number, wear } if !slot.is_guess => {
                self.core.radii.store(number, wear, length)
            }
            System::ToolRadius { .. } => return Ok(false),
            System::WorkOffset { name, axis } => {
                self.core.store_offset(&name, axis, length, !slot.is_guess);
                self.core.reload_offset();
            }
            System::Timer(tick) => {
                self.variables
                    .system
                    .insert(number, Slot { value: Some(value - self.core.clock() / tick), ..slot });
                return Ok(true);
            }
            System::Other if number == 3000 => self.user_alarm(value, block),
            System::Other if number == 3006 => {
                self.core.event(Event::OperatorStop { optional: false })
            }
            System::Other => return Ok(false),
            _ => return alarm(format!("#{number} can only be read (alarm 116)")),
        }
        self.variables.system.remove(&number);
        Ok(true)
    }

    fn user_alarm(&mut self, number: f64, block: &Block) {
        let text =
            block.comment.map_or("", |comment| self.level.tape.reader().slice(comment).trim());
        let message =
            format!("the program raises its own alarm {}: {text}", 3000.0 + number.round());
        let finding = self.core.finding(&ALARM, message.trim_end_matches([':', ' ']));
        if self.branched_on_guess {
            self.core.report_doubtful(finding)
        } else {
            self.core.report(finding)
        }
        self.core.halt();
    }
}
