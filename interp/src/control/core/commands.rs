//! The commands that change several of the core's parts at once: work offsets, tools, the spindle
//! and cutter compensation.

use ncproof_model::machine::HomedAxes;
use ncproof_model::path::{Event, Role, Rotation, ToolId};

use super::Core;
use super::contour::{
    CompensationMode, CompensationSide, CornerBreak, PathOffset, RadiusFrom, WorkingPlane,
};
use super::target::{AxisTarget, Coordinate};
use super::tooling::report_unsafe_tool_change;

impl Core<'_> {
    /// Makes a work offset active, with the values that it holds.
    pub(crate) fn select_offset(&mut self, name: &str) {
        self.offsets.select(name, &mut self.position);
        self.reload_offset();
    }

    /// Takes up what has been stored in the active offset since it was selected.
    pub(crate) fn reload_offset(&mut self) {
        self.offsets.load(&mut self.position, &mut self.state, &mut self.monitor);
        self.update_travel();
    }

    /// A T word.
    pub(crate) fn select_tool(&mut self, tool: ToolId) {
        self.tooling.select(tool.clone());
        self.event(Event::ToolSelect(tool));
    }

    /// M6. It cancels cutter compensation; a cycle that is still on is the dialect's to report.
    pub(crate) fn change_tool(&mut self) {
        if self.pause_compensation().is_some() {
            report_unsafe_tool_change(&mut self.monitor, "cutter compensation", "G40");
        }
        let home = Some(Coordinate::To(0.0));
        let role = std::mem::replace(&mut self.role, Role::ToolChange);
        if self.options.tool_change_homes != HomedAxes::None {
            self.go_home(&AxisTarget { xyz: [None, None, home], ..AxisTarget::default() }, 1);
        }
        if self.options.tool_change_homes == HomedAxes::Xyz {
            self.go_home(&AxisTarget { xyz: [home, home, None], ..AxisTarget::default() }, 1);
        }
        self.tooling.exchange(self.state.edit());
        self.event(Event::ToolChange);
        self.role = role;
        self.update_travel();
    }

    /// Turns a length offset on, with its value if that is known. The tip is taken to be where
    /// the program says either way: the value only places it in the machine.
    pub(crate) fn apply_length(&mut self, length: Option<f64>) {
        self.tooling.apply_length(length);
        self.update_travel();
    }

    /// G49, or D0.
    pub(crate) fn cancel_length(&mut self) {
        self.tooling.cancel_length();
        self.update_travel();
    }

    pub(super) fn update_travel(&mut self) {
        self.output.travel.place_job(self.offsets.job_to_machine(self.tooling.length()));
    }

    /// S, and M3, M4 or M5. `with_move`: the same block moves an axis.
    pub(crate) fn set_spindle(
        &mut self,
        speed: Option<f64>,
        rotation: Option<Rotation>,
        with_move: bool,
    ) {
        if self.tooling.command_spindle(speed, rotation, &mut self.state, &mut self.monitor) {
            self.event(Event::Spindle { with_move });
        }
    }

    /// M19 or SPOS.
    pub(crate) fn orient_spindle(&mut self) {
        self.set_spindle(None, Some(Rotation::Stopped), false);
        self.event(Event::Orient);
    }

    /// G41 or G42, or G40 for `None`. It takes effect with the next move in the plane.
    pub(crate) fn compensate(&mut self, mode: Option<CompensationMode>) {
        if mode == self.contour.compensation() {
            return;
        }
        let offset = mode.map(|mode| {
            let (radius, guess) = match mode.radius {
                RadiusFrom::Register(number) => {
                    self.radii.in_use(number, &self.state, &self.tooling, &mut self.monitor)
                }
                RadiusFrom::Given(radius) => (radius, None),
                RadiusFrom::Assumed(radius) => (radius, Some((None, 0))),
            };
            let distance = radius + mode.allowance;
            let distance = if self.monitor.in_range(distance) { distance } else { 0.0 };
            PathOffset {
                left: if mode.side == CompensationSide::Left { distance } else { -distance },
                guess: guess.or_else(|| self.monitor.guessing.then_some((None, 0))),
                modal_plane: self.modes.plane,
                plane: WorkingPlane::new(self.modes.plane, &self.position),
                mode,
                blocks_ahead: self.options.compensation_blocks,
            }
        });
        self.contour.set_offset(offset, &mut self.output, &mut self.monitor.diagnostics);
    }

    /// Turns compensation off, and gives what [`Core::compensate`] would turn on again.
    pub(crate) fn pause_compensation(&mut self) -> Option<CompensationMode> {
        let mode = self.contour.compensation();
        self.compensate(None);
        mode
    }

    /// Breaks the corner between the next move and the one in the plane after it.
    pub(crate) fn break_corner(&mut self, corner: CornerBreak) {
        self.contour.break_corner(corner, WorkingPlane::new(self.modes.plane, &self.position));
    }
}
