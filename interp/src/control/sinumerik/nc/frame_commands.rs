//! The commands that change the frames. Each ends the path so far, and may restart cutter
//! compensation.

use super::channel::Channel;
use super::frames::Frames;
use crate::control::core::Core;
use crate::control::sinumerik::data::FrameValue;

impl Channel<'_, '_> {
    pub(crate) fn set_programmed_frame(&mut self, frame: FrameValue) {
        self.change_frames(|frames, _| frames.programmed = frame);
    }

    /// G54 and its kin, or G500 for 0.
    pub(crate) fn select_offset(&mut self, number: u8) {
        self.frames.select_offset(number);
        if !self.frames.is_machine_zero {
            self.change_frames(Frames::load_offset);
        }
    }

    /// Programs that have work offsets go to G500 to retract. A cut there makes it an offset too.
    pub(crate) fn leave_machine_zero(&mut self) {
        if std::mem::take(&mut self.frames.is_machine_zero) {
            self.change_frames(Frames::load_offset);
        }
    }

    pub(crate) fn set_swivel(&mut self, plane: FrameValue) {
        self.change_frames(|frames, _| frames.set_swivel(plane));
        self.frames.report_tilt(self.core);
    }

    fn change_frames(&mut self, change: impl FnOnce(&mut Frames, &mut Core)) {
        self.core.monitor.charge(10);
        self.finish_path();
        if self.frames.change(self.core, change) {
            // The side and the plane of compensation are taken anew.
            self.core.compensate(None);
            self.update_compensation();
        }
    }
}
