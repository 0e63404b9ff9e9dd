//! The modes that only a Sinumerik has. Those that both dialects have are the core's.

use ncproof_model::machine::Units;
use ncproof_model::path::{Blending, PathMode, Quality};

use super::super::Control;
use super::super::addresses::{Address, Slot};
use super::super::data::{Axis, Frame};
use super::super::g_codes::{GCode, PathControl, SpecialMotion, SplineEnd};
use super::Words;
use crate::control::core::{
    ArcFeed, Core, FeedMode, Modes, Motion, Offsetting, OutsideCorner, Plane, Side,
};

/// Under G451, a corner that turns further than this is taken by an arc (MD20210), in degrees.
const SHARPEST_INTERSECTION: f64 = 100.0;

/// Lengths are in mm.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Modal {
    /// The machine's own, which F stays in under G70 and G71.
    pub(crate) base_units: Units,
    /// It stands in for the core's motion mode.
    pub(crate) special: Option<SpecialMotion>,
    pub(crate) side: Option<Side>,
    pub(super) allowance: f64,
    round_approach: bool,
    intersection: bool,
    arc_feed: ArcFeed,
    pub(super) lead_side: Option<Side>,
    pub(super) lead_in_space: bool,
    path_control: Option<PathControl>,
    blend_distance: f64,
    tolerance: Option<f64>,
    pub(super) spline_ends: [SplineEnd; 2],
    /// SD
    pub(super) spline_degree: usize,
    /// RNDM; 0 is none.
    pub(super) fillet: f64,
    /// FRCM, as written; 0 is none.
    pub(super) corner_feed: f64,
    /// FZ, while it stands in for F.
    pub(super) tooth_feed: Option<f64>,
    /// FGROUP
    pub(crate) feed_axes: [bool; Axis::COUNT],
    /// FA, as written; 0 is the axis's rapid rate.
    pub(super) axis_feeds: [f64; Axis::COUNT],
    /// FGREF: the millimetres that one unit of each axis counts for.
    pub(super) feed_weights: [f64; Axis::COUNT],
    /// G291 is in this block.
    pub(crate) iso: bool,
    /// The last line was blank.
    pub(super) follows_gap: bool,
    pub(super) has_labelled_operations: bool,
}

/// What `SAVE` gives back to the caller.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SavedModes {
    shared: Modes,
    own: Modal,
    path: PathMode,
    offset: u8,
    frame: Frame,
}

impl Modal {
    pub(crate) fn at_reset(core: &Core) -> Self {
        Self {
            base_units: core.modes.units,
            special: None,
            side: None,
            allowance: 0.0,
            round_approach: false,
            intersection: false,
            arc_feed: ArcFeed::Contour,
            lead_side: None,
            lead_in_space: true,
            path_control: None,
            blend_distance: 0.0,
            tolerance: None,
            spline_ends: [SplineEnd::Natural; 2],
            spline_degree: 3,
            fillet: 0.0,
            corner_feed: 0.0,
            tooth_feed: None,
            feed_axes: std::array::from_fn(|axis| axis < 3),
            axis_feeds: [0.0; Axis::COUNT],
            feed_weights: [1.0; Axis::COUNT],
            iso: false,
            follows_gap: false,
            has_labelled_operations: false,
        }
    }
}

impl Control<'_, '_> {
    pub(in super::super) fn reset(&mut self) {
        self.core.modes.motion = Motion::Line;
        self.set_path_control(None);
        self.review_simplicity();
    }

    pub(super) fn apply_code(&mut self, code: GCode) {
        if self.ends_spline(code) {
            self.finish_spline(None);
        }
        let (modes, modal) = (&mut self.core.modes, &mut self.modal);
        match code {
            GCode::Motion(motion) => (modes.motion, modal.special) = (motion, None),
            GCode::Special(special) => modal.special = Some(special),
            GCode::StopHere => self.core.stop_this_block = true,
            GCode::LeadSide(side) => modal.lead_side = side,
            GCode::LeadInSpace(in_space) => modal.lead_in_space = in_space,
            GCode::Plane(plane) => modes.plane = plane,
            GCode::Compensation(side) => modal.side = side,
            GCode::WorkOffset(number) => self.select_offset(number),
            GCode::PathControl(control) => self.set_path_control(Some(control)),
            GCode::Units { units, with_feed } => {
                let feed_units = if with_feed { units } else { modal.base_units };
                // The feed itself stays what it was.
                modes.feed *= if modes.feed_mode == FeedMode::InverseTime {
                    1.0
                } else {
                    modes.feed_units.in_mm() / feed_units.in_mm()
                };
                (modes.units, modes.feed_units) = (units, feed_units);
            }
            GCode::Absolute(absolute) => modes.absolute = absolute,
            GCode::FeedMode(mode) if mode != modes.feed_mode => {
                (modes.feed_mode, modes.feed, modal.tooth_feed) = (mode, 0.0, None);
            }
            GCode::ArcFeed(arc_feed) => modal.arc_feed = arc_feed,
            GCode::RoundApproach(round) => modal.round_approach = round,
            GCode::Intersection(intersection) => modal.intersection = intersection,
            GCode::JerkLimited(limited) => {
                self.change_path(|path| path.jerk_limited = Some(limited))
            }
            GCode::Compressor(on) => self.change_path(|path| path.compressor = on),
            GCode::Dynamics(quality) => self.change_path(|path| path.quality = quality),
            GCode::DogLeg(dog_leg) => modes.dog_leg = Some(dog_leg),
            GCode::SplineEnd(end, condition) => modal.spline_ends[end] = condition,
            GCode::Iso(iso) => modal.iso = iso,
            _ => {}
        }
    }

    /// The addresses whose values hold beyond their block.
    pub(super) fn apply_values(&mut self, words: &Words) {
        let unit = self.core.modes.units.in_mm();
        let length = |slot| words.get(slot).map(|value| value * unit);
        if let Some(feed) = words.get(Slot::Feed) {
            (self.core.modes.feed, self.modal.tooth_feed) = (feed, None);
        }
        if let Some(degree) = words.get(Slot::Degree) {
            self.modal.spline_degree = if degree.round() == 2.0 { 2 } else { 3 };
        }
        self.modal.tooth_feed = words.get(Slot::ToothFeed).or(self.modal.tooth_feed);
        self.modal.allowance = length(Slot::Allowance).unwrap_or(self.modal.allowance);
        self.modal.fillet = length(Slot::ModalFillet).unwrap_or(self.modal.fillet);
        self.modal.corner_feed = words.get(Slot::ModalCornerFeed).unwrap_or(self.modal.corner_feed);
        if words.has_any(&[Slot::BlendDistance, Slot::Tolerance]) {
            self.modal.blend_distance =
                length(Slot::BlendDistance).unwrap_or(self.modal.blend_distance);
            // A negative tolerance gives the machine's own back.
            self.modal.tolerance = length(Slot::Tolerance)
                .or(self.modal.tolerance)
                .filter(|&tolerance| tolerance >= 0.0);
            self.set_path_control(self.modal.path_control);
        }
    }

    pub(super) fn set_axis_feed(&mut self, address: Address, axis: Axis, value: f64) {
        match address {
            Address::AxisFeed => self.modal.axis_feeds[axis.0] = value,
            _ if axis.is_rotary() && value > 0.0 => {
                self.modal.feed_weights[axis.0] =
                    (value * self.core.modes.units.in_mm()).to_radians();
            }
            _ => {}
        }
    }

    /// `None` is the state at reset.
    fn set_path_control(&mut self, control: Option<PathControl>) {
        /// No control rounds a corner by more, in mm.
        const WIDEST: f64 = 1000.0;
        self.modal.path_control = control;
        self.core.modes.exact_stop = control
            .map_or(self.core.options.exact_stop_at_reset, |control| {
                control == PathControl::ExactStop
            });
        let blending = match control {
            None | Some(PathControl::ExactStop) => None,
            Some(PathControl::ByDistance) if self.modal.blend_distance > 0.0 => {
                Some(Blending::Distance(self.modal.blend_distance.min(WIDEST)))
            }
            Some(PathControl::Continuous | PathControl::ByDistance) => Some(Blending::VelocityStep),
            Some(PathControl::ByTolerance) => {
                Some(Blending::Tolerance(self.modal.tolerance.map(|width| width.min(WIDEST))))
            }
        };
        self.change_path(|path| path.blending = blending);
    }

    fn change_path(&mut self, change: impl FnOnce(&mut PathMode)) {
        let mut path = self.core.state().path;
        change(&mut path);
        if path != self.core.state().path {
            self.core.state_mut().path = path;
        }
    }

    /// CYCLE832. No quality turns it off, back to the state at reset.
    pub(in super::super) fn set_high_speed(&mut self, quality: Option<Quality>, tolerance: f64) {
        let is_on = quality.is_some();
        self.finish_course();
        self.modal.tolerance = (is_on && tolerance > 0.0).then_some(tolerance);
        self.set_path_control(is_on.then_some(PathControl::ByTolerance));
        self.change_path(|path| {
            (path.jerk_limited, path.compressor, path.quality) =
                (is_on.then_some(true), is_on, quality)
        });
    }

    /// What G41 or G42 would mean now.
    pub(in super::super) fn offsetting(&mut self, side: Side) -> Offsetting {
        Offsetting {
            side,
            radius: self.radius_source(),
            allowance: self.modal.allowance,
            outside_corner: match self.modal.intersection {
                true => OutsideCorner::ExtendUpTo(SHARPEST_INTERSECTION),
                false => OutsideCorner::Arc,
            },
            round_approach: self.modal.round_approach,
            arc_feed: self.modal.arc_feed,
        }
    }

    /// Brings the core's cutter compensation in line with the modes.
    pub(super) fn update_compensation(&mut self) {
        if self.course.recording.is_none() {
            let offsetting = self.modal.side.map(|side| self.offsetting(side));
            self.core.compensate(offsetting);
        }
    }

    pub(in super::super) fn saved_modes(&self) -> SavedModes {
        let (offset, frame) = (self.frames.offset, self.frames.programmed);
        SavedModes {
            shared: self.core.modes,
            own: self.modal,
            path: self.core.state().path,
            offset,
            frame,
        }
    }

    /// The feed is no G code, so it stays unless its type goes back.
    pub(in super::super) fn restore_modes(&mut self, saved: &SavedModes) {
        self.finish_course();
        let (now, before) = (self.core.modes, saved.shared);
        let keeps_feed = (now.feed_mode, now.feed_units) == (before.feed_mode, before.feed_units);
        self.core.modes = Modes { feed: if keeps_feed { now.feed } else { before.feed }, ..before };
        self.modal = saved.own;
        self.change_path(|path| *path = saved.path);
        if saved.offset != self.frames.offset {
            self.select_offset(saved.offset);
        }
        self.set_programmed_frame(saved.frame);
        self.update_compensation();
    }

    /// `$P_GG`: the place of the active code in its group, from 1.
    pub(in super::super) fn active_code(&self, group: i32) -> Option<u32> {
        fn place<T: PartialEq>(active: T, group: &[T]) -> Option<u32> {
            (1..).zip(group).find(|(_, code)| **code == active).map(|(place, _)| place)
        }
        let modes = &self.core.modes;
        match group {
            1 if self.modal.special.is_none() => place(
                modes.motion,
                &[Motion::Rapid, Motion::Line, Motion::Clockwise, Motion::Anticlockwise],
            ),
            6 => place(modes.plane, &[Plane::Xy, Plane::Zx, Plane::Yz]),
            7 => place(self.modal.side, &[None, Some(Side::Left), Some(Side::Right)]),
            8 => Some(u32::from(self.frames.offset) + 1),
            10 if modes.exact_stop => Some(1),
            10 => {
                use PathControl::*;
                place(
                    self.modal.path_control.unwrap_or(Continuous),
                    &[ExactStop, Continuous, ByDistance, ByTolerance],
                )
            }
            13 => Some(
                place(modes.units, &[Units::Inch, Units::Mm])?
                    + 2 * u32::from(modes.feed_units != self.modal.base_units),
            ),
            14 => place(modes.absolute, &[true, false]),
            15 => place(
                modes.feed_mode,
                &[FeedMode::InverseTime, FeedMode::PerMinute, FeedMode::PerRevolution],
            ),
            16 => place(
                self.modal.arc_feed,
                &[ArcFeed::Contour, ArcFeed::Center, ArcFeed::InsideContour],
            ),
            29 | 47 => Some(1),
            _ => None,
        }
    }
}
