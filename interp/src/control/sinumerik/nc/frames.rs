//! The chain of frames: the work offset, the swivelled plane, then the programmable frame.

use std::collections::BTreeMap;

use nalgebra::Affine3;
use ncproof_model::Vector;

use super::super::Control;
use super::super::addresses::Slot;
use super::super::data::{Axis, Component, Frame};
use super::super::fault::{Fault, Outcome};
use super::super::g_codes::FrameEdit;
use super::Words;
use crate::control::core::Coordinate;

/// Whether an incremental move also travels a change of frame (SD42440). It is on unless set.
const INCREMENTS_FOLLOW_FRAME: &str = "$SC_FRAME_OFFSET_INCR_PROG";

#[derive(Debug)]
pub(crate) struct Frames {
    /// The index into `$P_UIFR` of the active work offset.
    pub(crate) offset: u8,
    /// G500 in a program that has work offsets: rapids go to machine positions.
    is_machine_zero: bool,
    /// The turn, scale and mirror of the active offset. Its shift is the core's.
    offset_linear: Frame,
    stored: BTreeMap<u8, Frame>,
    /// Of CYCLE800. It is left out of the chain while it tilts the tool.
    pub(super) swivel: Frame,
    pub(super) is_tilted: bool,
    pub(super) is_transformed: bool,
    pub(crate) programmed: Frame,
    /// The change of frame that each axis has not travelled yet.
    owed: Vector,
    taken_up: [bool; Axis::COUNT],
}

impl Default for Frames {
    fn default() -> Self {
        Self {
            offset: 1,
            is_machine_zero: false,
            offset_linear: Frame::default(),
            stored: BTreeMap::new(),
            swivel: Frame::default(),
            is_tilted: false,
            is_transformed: false,
            programmed: Frame::default(),
            owed: Vector::zeros(),
            taken_up: [false; Axis::COUNT],
        }
    }
}

impl Frames {
    pub(super) fn is_simple(&self) -> bool {
        !self.is_machine_zero && self.owed == Vector::zeros()
    }
}

impl Control<'_, '_> {
    /// TRANS, ROT, SCALE, MIRROR and their additive forms.
    pub(super) fn edit_frame(&mut self, edit: FrameEdit, additive: bool, words: &Words) -> Outcome {
        let values = words.axes.map(|word| word.map(|given| given.value));
        if edit != FrameEdit::Shift && values[3..].iter().any(Option::is_some) {
            let fault = Fault::unsupported("only X, Y and Z can be turned, scaled or mirrored");
            self.raise(fault.help("the other axes move as they are programmed"));
        }
        let part = match (edit, words.get(Slot::PlaneRotation)) {
            (FrameEdit::Shift, _) => {
                Frame::translation(values).in_other_units(self.core.modes.units.in_mm())
            }
            (FrameEdit::Rotate, Some(degrees)) => self.plane_rotation(0, degrees),
            (FrameEdit::Rotate, None) => Frame::rotation(values),
            (FrameEdit::Scale, _) => Frame::scaling(values),
            (FrameEdit::Mirror, _) => Frame::mirror(values),
        };
        self.set_programmed_frame(
            if additive { self.frames.programmed.then(&part) } else { part }.checked()?,
        );
        Ok(())
    }

    /// G58 and G59 replace the offset of the axes that they name, and keep the rest of the frame.
    pub(super) fn edit_axis_offset(&mut self, fine: bool, words: &Words) -> Outcome {
        self.core.assume("G58 and G59 with only axis words edit the frame, as on an 840D; on an 828D they are work offsets");
        let mut frame = self.frames.programmed;
        for (axis, given) in
            words.axes.iter().enumerate().filter_map(|(axis, word)| Some((Axis(axis), (*word)?)))
        {
            let unit = if axis.is_rotary() { 1.0 } else { self.core.modes.units.in_mm() };
            frame.set(
                axis,
                if fine { Component::Fine } else { Component::Translation },
                given.value * unit,
            );
        }
        self.set_programmed_frame(frame.checked()?);
        Ok(())
    }

    /// `plane` is 1 to turn about Z, 2 about Y and 3 about X. Any other is the active plane.
    pub(in super::super) fn plane_rotation(&self, plane: i32, degrees: f64) -> Frame {
        let normal = match plane {
            1..=3 => (3 - plane) as usize,
            _ => self.core.modes.plane.axes()[2],
        };
        Frame::rotation(std::array::from_fn(|axis| (axis == normal).then_some(degrees)))
    }

    pub(in super::super) fn set_programmed_frame(&mut self, frame: Frame) {
        self.change_frames(|control| control.frames.programmed = frame);
    }

    /// G54 and its kin, or G500 for 0.
    pub(in super::super) fn select_offset(&mut self, number: u8) {
        self.frames.is_machine_zero = number == 0 && self.survey.has_work_offsets();
        self.frames.offset = number;
        if !self.frames.is_machine_zero {
            self.load_offset();
        }
    }

    /// Programs that have work offsets go to G500 to retract. A cut there makes it an offset too.
    pub(super) fn is_in_machine_zero(&mut self, is_rapid: bool) -> bool {
        if !is_rapid {
            self.leave_machine_zero();
        }
        self.frames.is_machine_zero
    }

    pub(in super::super) fn leave_machine_zero(&mut self) {
        if std::mem::take(&mut self.frames.is_machine_zero) {
            self.load_offset();
        }
    }

    fn load_offset(&mut self) {
        self.change_frames(|control| {
            control.frames.offset_linear.linear =
                control.written_frame(control.frames.offset).linear;
            control.core.select_offset(&control.offset_name(control.frames.offset));
        });
    }

    /// Changes the chain, and tells the core.
    pub(super) fn change_frames(&mut self, change: impl FnOnce(&mut Self)) {
        self.core.charge(10);
        self.finish_course();
        let (from, before) = (self.core.here(), self.core.frame());
        change(self);
        let frames = &self.frames;
        let swivel = if frames.is_tilted { Frame::default() } else { frames.swivel };
        let chain = frames.offset_linear.then(&swivel).then(&frames.programmed);
        let matrix = chain.linear.to_homogeneous().append_translation(&chain.shift);
        self.core.set_frame(Affine3::from_matrix_unchecked(matrix));
        if before.matrix().fixed_view::<3, 3>(0, 0) == chain.linear {
            self.frames.owed += from - self.core.here();
        } else {
            self.frames.owed = Vector::zeros();
            // The side and the plane of compensation are taken anew.
            self.core.compensate(None);
            self.update_compensation();
        }
    }

    /// An axis makes up for a change of frame the next time that it is programmed.
    pub(super) fn with_owed_shift(&mut self, axis: usize, coordinate: Coordinate) -> Coordinate {
        let owed = std::mem::take(&mut self.frames.owed[axis]);
        let Coordinate::By(step) = coordinate else { return coordinate };
        if owed.abs() < 1e-9 {
            return coordinate;
        }
        let setting = self
            .memory
            .recall(INCREMENTS_FOLLOW_FRAME, &[])
            .map(|(value, _)| value.is_true().unwrap_or(true));
        if setting.is_none() {
            self.core.assume(format!(
                "an incremental move also travels a change of frame; \"{INCREMENTS_FOLLOW_FRAME}\" = 0 under [variables] turns that off"
            ));
        }
        Coordinate::By(if setting == Some(false) { step } else { step + owed })
    }

    /// These axes have been sent to absolute positions.
    pub(in super::super) fn forget_owed_shift(&mut self, axes: &[usize]) {
        axes.iter().for_each(|&axis| self.frames.owed[axis] = 0.0);
    }

    /// An entry of `$P_UIFR` as the program last wrote it.
    pub(in super::super) fn written_frame(&self, number: u8) -> Frame {
        self.frames.stored.get(&number).copied().unwrap_or_default()
    }

    /// An entry of `$P_UIFR` for the program to read. An unknown one is a guess.
    pub(in super::super) fn read_stored_frame(&mut self, number: u8) -> Frame {
        self.core.charge(10);
        let (name, mut frame) = (self.offset_name(number), self.written_frame(number));
        for axis in 0..3 {
            let (value, is_known) = self.core.read_offset(&name, axis);
            frame.shift[axis] = value;
            if !is_known {
                self.guessed = true;
                self.core.assume(format!(
                    "{name} reads as 0, as its value is unknown; `work_offsets` in the machine file gives it"
                ));
            }
        }
        frame
    }

    /// Writes `$P_UIFR`, whole or the `part` that has changed. It counts from its next selection.
    pub(in super::super) fn store_frame(
        &mut self,
        number: u8,
        frame: Frame,
        part: Option<(Axis, Component)>,
    ) {
        self.core.charge(10);
        let (name, before) = (self.offset_name(number), self.written_frame(number));
        for axis in 0..3 {
            match part {
                Some(part) if part == (Axis(axis), Component::Fine) => {
                    self.core.shift_offset(&name, axis, frame.shift[axis] - before.shift[axis]);
                }
                Some(part) if part != (Axis(axis), Component::Translation) => {}
                _ => self.core.store_offset(&name, axis, frame.shift[axis], !self.guessed),
            }
        }
        self.frames.stored.insert(number, frame);
    }

    fn offset_name(&self, number: u8) -> String {
        match number {
            1..=4 => format!("G{}", 53 + number),
            5 | 6 if self.survey.has_short_offset_names() => format!("G{}", 53 + number),
            _ => format!("G{}", 500 + u32::from(number)),
        }
    }

    pub(super) fn take_up_axis(&mut self, axis: Axis) {
        if !std::mem::replace(&mut self.frames.taken_up[axis.0], true) {
            let kind = if axis.is_rotary() { "rotary" } else { "linear" };
            self.core.assume(format!("the machine has a {kind} axis {axis}, which starts at 0"));
        }
    }
}
