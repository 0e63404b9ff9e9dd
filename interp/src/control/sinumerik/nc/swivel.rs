//! What takes the tool out of our model: a tilted plane, a transformation, and turning.

use ncproof_model::Vector;
use ncproof_parser::sinumerik::Name;

use super::super::Control;
use super::super::data::Frame;
use super::super::fault::Outcome;
use super::Frames;

const OFF_MODEL_HELP: &str = "its moves are timed roughly, and not checked against the stock";

impl Control<'_, '_> {
    /// CYCLE800, which takes the programmable frame into an additive plane and drops it for a new one.
    pub(in super::super) fn swivel(&mut self, plane: Frame, additive: bool) -> Outcome {
        let Frames { swivel, programmed, .. } = self.frames;
        let plane =
            if additive { swivel.then(&programmed).then(&plane) } else { plane }.checked()?;
        if programmed != Frame::default() {
            self.core.assume("CYCLE800 ends TRANS and ROT, which an additive plane builds on");
            self.set_programmed_frame(Frame::default());
        }
        self.set_swivel(plane);
        Ok(())
    }

    /// A plane that is only shifted, or turned about the tool, is a frame like any other.
    pub(in super::super) fn set_swivel(&mut self, plane: Frame) {
        let is_tilted = (plane.linear * Vector::z() - Vector::z()).norm() > 1e-9;
        self.change_frames(|control| {
            (control.frames.swivel, control.frames.is_tilted) = (plane, is_tilted)
        });
        if is_tilted {
            self.core.unsupported("a plane tilted by CYCLE800 is not modelled", OFF_MODEL_HELP);
        }
        self.update_off_model();
    }

    pub(in super::super) fn start_transformation(&mut self, name: Name) {
        self.finish_course();
        let message = format!("the transformation {} is not modelled", self.text_of(name));
        self.core.unsupported(&message, OFF_MODEL_HELP);
        self.frames.is_transformed = true;
        self.update_off_model();
    }

    pub(in super::super) fn end_transformation(&mut self) {
        self.finish_course();
        self.frames.is_transformed = false;
        self.update_off_model();
    }

    /// `A3=` and its kin. Under a transformation, all has been said.
    pub(super) fn report_orientation(&mut self) {
        if !self.frames.is_transformed {
            self.core.unsupported(
                "a programmed tool direction is not modelled",
                "the tool is taken to stay along Z",
            );
        }
    }

    /// Diameters and a turning part would make nonsense of all that follows, so the run ends.
    pub(in super::super) fn stop_for_turning(&mut self) {
        self.has_foreign_code = true;
        if !self.core.halted() {
            self.core.unsupported(
                "this program is for turning, which is not modelled",
                "it is not run or checked past this line",
            );
        }
        self.core.halt();
    }

    fn update_off_model(&mut self) {
        let off_model = self.frames.is_tilted || self.frames.is_transformed;
        if off_model != self.core.state().off_model {
            self.core.state_mut().off_model = off_model;
        }
    }
}
