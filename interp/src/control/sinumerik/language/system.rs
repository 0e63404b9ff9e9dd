//! System variables.

use ncproof_model::path::{Event, Rotation, ToolId};
use ncproof_parser::sinumerik::Name;

use super::super::Control;
use super::super::data::{Axis, Value};
use super::super::fault::{Fault, Outcome};
use super::super::vocabulary::is_among;

/// How long a program that does nothing but watch a timer waits between looks, in seconds.
const TIMER_TICK: f64 = 0.01;
/// The program's own run time, kept with the numbered timers.
const CYCLE_TIMER: i32 = -1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SystemVariable {
    /// `$AA_IW`
    WorkPosition,
    /// `$AA_IM`
    MachinePosition,
    /// `$P_EP`
    EndPoint,
    /// `$P_UIFR`
    StoredFrame,
    /// `$P_IFRAME`
    ActiveOffset,
    /// `$P_PFRAME`
    ProgrammedFrame,
    /// `$P_ACTFRAME`
    TotalFrame,
    /// The base and system frames, which we take as part of the work offset.
    OtherFrame,
    /// A shift that is laid over an axis or the tool's length.
    Overlay,
    OffsetNumber,
    PlaneAxis(usize),
    ToolNumber,
    SelectedTool,
    ToolName,
    Edge,
    ToolRadius,
    Feed,
    Speed,
    Direction,
    /// `$P_GG`
    ActiveCode,
    Timer,
    CycleTime,
    CallDepth,
    ArgumentGiven,
    ModalCall,
    Metric,
    /// Block search, simulation and dry run, none of which is on in a real run.
    Off,
    /// It holds what the program or the setup puts there.
    Stored,
}

impl SystemVariable {
    pub(crate) fn named(name: &str) -> Option<Self> {
        const OFF: &str = "$P_SEARCH $P_SEARCH1 $P_SEARCH2 $P_SEARCHL $P_SIM $P_DRYRUN $P_ISTEST $AC_SERUPRO $P_PROG_EVENT";
        let is_frame = name.starts_with("$P_") && (name.ends_with("FR") || name.ends_with("FRAME"));
        Some(match name {
            "$AA_IW" | "$VA_IW" => Self::WorkPosition,
            "$AA_IM" | "$VA_IM" => Self::MachinePosition,
            "$P_EP" => Self::EndPoint,
            "$P_UIFR" => Self::StoredFrame,
            "$P_IFRAME" => Self::ActiveOffset,
            "$P_PFRAME" => Self::ProgrammedFrame,
            "$P_ACTFRAME" => Self::TotalFrame,
            "$P_UIFRNUM" => Self::OffsetNumber,
            "$P_AXN1" => Self::PlaneAxis(0),
            "$P_AXN2" => Self::PlaneAxis(1),
            "$P_AXN3" => Self::PlaneAxis(2),
            "$P_TOOLNO" => Self::ToolNumber,
            "$P_TOOLP" => Self::SelectedTool,
            "$TC_TP2" => Self::ToolName,
            "$P_TOOL" => Self::Edge,
            "$P_TOOLR" => Self::ToolRadius,
            "$P_F" => Self::Feed,
            "$P_S" | "$AA_S" => Self::Speed,
            "$P_SDIR" | "$AC_SDIR" => Self::Direction,
            "$P_GG" => Self::ActiveCode,
            "$AC_TIMER" => Self::Timer,
            "$AC_CYCLE_TIME" | "$AC_ACT_PROG_NET_TIME" | "$AC_CUTTING_TIME" => Self::CycleTime,
            "$P_STACK" => Self::CallDepth,
            "$P_SUBPAR" => Self::ArgumentGiven,
            "$P_MC" => Self::ModalCall,
            "$MN_SCALING_SYSTEM_IS_METRIC" => Self::Metric,
            "$AA_OFF" | "$AA_TOFF" | "$AA_ETRANS" => Self::Overlay,
            // The global R parameters, and the settings of Siemens' older cycles.
            "RG" | "_ZSD" => Self::Stored,
            _ if !name.starts_with('$') || name == "$PI" => return None,
            _ if is_among(OFF, name) => Self::Off,
            _ if is_frame => Self::OtherFrame,
            _ => Self::Stored,
        })
    }
}

pub(super) fn index(indices: &[Value]) -> Outcome<&Value> {
    indices.first().ok_or_else(|| Fault::refused("this system variable needs an index"))
}

impl Control<'_, '_> {
    pub(super) fn read_system(
        &mut self,
        variable: SystemVariable,
        name: Name,
        indices: &[Value],
    ) -> Outcome<Value> {
        use SystemVariable::*;
        self.core.charge(4);
        let unit = self.core.modes.units.in_mm();
        let number = match variable {
            Stored | Overlay => return Ok(self.read_stored(name, indices)),
            Off => return Ok(Value::ZERO),
            StoredFrame | ActiveOffset | ProgrammedFrame | TotalFrame | OtherFrame => {
                return self.read_frame(variable, indices);
            }
            PlaneAxis(which) => return Ok(Value::Axis(Axis(self.core.modes.plane.axes()[which]))),
            ToolName => {
                return Value::string(&self.tools.name_of_number(index(indices)?.integer()?));
            }
            WorkPosition | MachinePosition | EndPoint => {
                self.position(variable, index(indices)?.axis()?)
            }
            OffsetNumber => self.frames.offset.into(),
            ToolNumber => self.tools.number_of(self.core.state().tool.as_ref()).into(),
            SelectedTool => self.tools.number_of(self.core.selected_tool()).into(),
            Edge => self.tools.edge.into(),
            ToolRadius => self.active_radius() / unit,
            Feed => self.core.modes.feed,
            Speed => self.core.state().spindle.rpm,
            Direction => match self.core.state().spindle.rotation {
                Rotation::Clockwise => 3.0,
                Rotation::Anticlockwise => 4.0,
                Rotation::Stopped => 5.0,
            },
            ActiveCode => match self.active_code(index(indices)?.integer()?) {
                Some(code) => code.into(),
                None => return Ok(self.read_assumed(name, indices)),
            },
            Timer => self.read_timer(index(indices)?.integer()?),
            CycleTime => self.read_timer(CYCLE_TIMER),
            CallDepth => self.calls.depth as f64,
            ArgumentGiven => {
                let place = u32::try_from(index(indices)?.integer()?.saturating_sub(1)).ok();
                place
                    .and_then(|place| self.calls.given.checked_shr(place))
                    .map_or(0.0, |bits| (bits & 1) as f64)
            }
            ModalCall => u8::from(self.calls.modal.is_some()).into(),
            Metric => u8::from(self.modal.base_units.in_mm() == 1.0).into(),
        };
        self.memory.progress.changes += 1;
        Value::computed(number)
    }

    pub(super) fn write_system(
        &mut self,
        variable: SystemVariable,
        name: Name,
        indices: &[Value],
        value: Value,
    ) -> Outcome {
        use SystemVariable::*;
        match variable {
            Overlay if value != Value::ZERO => Err(self.not_modelled(name)),
            Stored | Overlay | ToolName => self.remember(name, indices, value),
            Timer => self.set_timer(index(indices)?.integer()?, value.number()?),
            CycleTime => self.set_timer(CYCLE_TIMER, value.number()?),
            StoredFrame | ActiveOffset | ProgrammedFrame | OtherFrame => {
                self.write_frame(variable, name, indices, &value)
            }
            _ => Err(Fault::refused(format!("{} can only be read", self.text_of(name)))),
        }
    }

    fn read_stored(&mut self, name: Name, indices: &[Value]) -> Value {
        let text = self.text_of(name);
        if self.memory.recall(text, indices).is_none() {
            let tool = indices
                .first()
                .and_then(|number| number.integer().ok())
                .map(|number| self.tools.id_of(number));
            let radius =
                tool.filter(|_| text == "$TC_DP6").and_then(|tool: ToolId| self.radius_of(&tool));
            if let Some(radius) = radius {
                return Value::Number(radius / self.core.modes.units.in_mm());
            }
        }
        self.read_assumed(name, indices)
    }

    fn position(&mut self, variable: SystemVariable, axis: Axis) -> f64 {
        if variable != SystemVariable::EndPoint {
            self.finish_course();
            self.core.event(Event::LookAheadStop);
        }
        let in_machine = variable == SystemVariable::MachinePosition;
        let (position, is_known) = match axis.0.checked_sub(3) {
            Some(extra) if in_machine => (self.core.extra_axes()[extra], true),
            Some(extra) => {
                (self.core.extra_axes()[extra] - self.frames.programmed.extra[extra], true)
            }
            None if in_machine => self.core.machine_position(axis.0),
            None => (self.here()[axis.0], self.core.here_known().0[axis.0]),
        };
        if !is_known {
            self.guessed = true;
            self.core.assume(format!(
                "the position of {axis} that line {} reads is a guess",
                self.core.source.line
            ));
        }
        if axis.is_rotary() { position } else { position / self.core.modes.units.in_mm() }
    }

    fn read_timer(&mut self, number: i32) -> f64 {
        if self.memory.last_timer_reading == Some(self.core.clock()) {
            self.finish_course();
            self.core.dwell(TIMER_TICK);
        }
        self.memory.last_timer_reading = Some(self.core.clock());
        self.core.assume("the program's timers count the programmed feeds and dwells only");
        let (value, is_running) = self.memory.timers.get(&number).copied().unwrap_or((0.0, true));
        if is_running { value + self.core.clock() } else { value }
    }

    /// A negative value stops the timer.
    fn set_timer(&mut self, number: i32, value: f64) -> Outcome {
        if !(CYCLE_TIMER..10_000).contains(&number) {
            return Err(Fault::alarm(17020, format!("there is no timer {number}")));
        }
        let clock = self.core.clock();
        let timer = self.memory.timers.entry(number).or_insert((0.0, true));
        *timer = match *timer {
            _ if value >= 0.0 => (value - clock, true),
            (start, true) => (start + clock, false),
            stopped => stopped,
        };
        Ok(())
    }
}
