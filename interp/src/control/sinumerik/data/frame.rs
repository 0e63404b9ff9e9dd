//! A frame as a value: what TRANS, ROT, SCALE and MIRROR build, and `$P_UIFR` stores.

use nalgebra::{Matrix3, Rotation3};
use ncproof_model::Vector;

use super::value::AxisId;
use crate::control::core::{Frame, Plane};
use crate::control::sinumerik::error::{BlockError, BlockResult};

/// A value for each axis that a block names.
type ByAxis = [Option<f64>; AxisId::COUNT];

/// A frame with what only a Sinumerik keeps beside it. Lengths are in mm.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct FrameValue {
    /// Its shift is the coarse and the fine offset together.
    pub(crate) frame: Frame,
    /// The same offsets for the extra axes.
    pub(crate) extra: [f64; 6],
    fine: [f64; AxisId::COUNT],
    mirrored: [bool; 3],
}

/// The last index of `$P_UIFR[1,X,TR]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Component {
    Translation,
    Fine,
    Rotation,
    Scale,
    Mirror,
}

impl Component {
    pub(crate) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "TR" => Self::Translation,
            "FI" => Self::Fine,
            "RT" => Self::Rotation,
            "SC" => Self::Scale,
            "MI" => Self::Mirror,
            _ => return None,
        })
    }
}

impl FrameValue {
    pub(crate) fn translation(offsets: ByAxis) -> Self {
        let [x, y, z, extra @ ..] = offsets.map(Option::unwrap_or_default);
        Self { frame: Frame::translation(Vector::new(x, y, z)), extra, ..Self::default() }
    }

    pub(crate) fn fine_translation(offsets: ByAxis) -> Self {
        Self { fine: offsets.map(Option::unwrap_or_default), ..Self::translation(offsets) }
    }

    pub(crate) fn rotation(degrees: ByAxis) -> Self {
        let [x, y, z, ..] = degrees.map(Option::unwrap_or_default);
        Self { frame: Frame::rotation([x, y, z]), ..Self::default() }
    }

    /// `plane` is 1 to turn about Z, 2 about Y and 3 about X. Any other is the `active` one.
    pub(crate) fn plane_rotation(plane: i32, active: Plane, degrees: f64) -> Self {
        let normal = match plane {
            1..=3 => (3 - plane) as usize,
            _ => active.axes()[2],
        };
        Self::rotation(std::array::from_fn(|axis| (axis == normal).then_some(degrees)))
    }

    pub(crate) fn scaling(factors: ByAxis) -> Self {
        let factors = Vector::from_fn(|axis, _| factors[axis].unwrap_or(1.0));
        Self { frame: Frame::scaling(factors), ..Self::default() }
    }

    pub(crate) fn mirror(axes: ByAxis) -> Self {
        let mirrored = [0, 1, 2].map(|axis| axes[axis].is_some());
        Self { mirrored, ..Self::scaling(axes.map(|axis| axis.map(|_| -1.0))) }
    }

    /// `inner` set up within this frame's own axes.
    pub(crate) fn then(&self, inner: &Self) -> Self {
        Self {
            frame: self.frame.then(&inner.frame),
            extra: std::array::from_fn(|axis| self.extra[axis] + inner.extra[axis]),
            fine: std::array::from_fn(|axis| self.fine[axis] + inner.fine[axis]),
            mirrored: std::array::from_fn(|axis| self.mirrored[axis] != inner.mirrored[axis]),
        }
    }

    pub(crate) fn inverse(&self) -> Self {
        let (frame, extra) = (self.frame.inverse(), self.extra.map(|offset| -offset));
        Self { frame, extra, mirrored: self.mirrored, ..Self::default() }
    }

    /// The frame, if it can be undone and its numbers are of a size that a control takes.
    pub(crate) fn checked(self) -> BlockResult<Self> {
        let sound_scale =
            |column: usize| (1e-5..=1e5).contains(&self.frame.linear.column(column).norm());
        if !(0..3).all(sound_scale) || self.frame.linear.try_inverse().is_none() {
            return Err(BlockError::refused("a scale factor of the frame is zero or out of range"));
        }
        if !self.frame.shift.iter().chain(&self.extra).all(|offset| offset.abs() < 1e9) {
            return Err(BlockError::refused("an offset of the frame is out of range"));
        }
        Ok(self)
    }

    /// The frame with its lengths times `factor`.
    pub(crate) fn in_other_units(mut self, factor: f64) -> Self {
        for axis in (0..AxisId::COUNT).filter(|&axis| !AxisId(axis).is_rotary()) {
            *self.offset(AxisId(axis)) *= factor;
            self.fine[axis] *= factor;
        }
        self
    }

    pub(crate) fn get(mut self, axis: AxisId, component: Component) -> f64 {
        match component {
            Component::Translation => *self.offset(axis) - self.fine[axis.0],
            Component::Fine => self.fine[axis.0],
            Component::Scale if axis.0 >= 3 => 1.0,
            _ if axis.0 >= 3 => 0.0,
            Component::Rotation => self.angles()[axis.0],
            Component::Scale => self.frame.linear.column(axis.0).norm(),
            Component::Mirror => u8::from(self.mirrored[axis.0]).into(),
        }
    }

    pub(crate) fn set(&mut self, axis: AxisId, component: Component, value: f64) {
        let (mut angles, mut scales) = (self.angles(), self.signed_scales().map(f64::abs));
        match component {
            Component::Translation => return *self.offset(axis) = value + self.fine[axis.0],
            Component::Fine => {
                *self.offset(axis) += value - self.fine[axis.0];
                return self.fine[axis.0] = value;
            }
            _ if axis.0 >= 3 => return,
            Component::Rotation => angles[axis.0] = value,
            Component::Scale => scales[axis.0] = value,
            Component::Mirror => self.mirrored[axis.0] = value != 0.0,
        }
        let scale = Frame::scaling(scales.component_mul(&self.signs()));
        self.frame.linear = Frame::rotation(angles).then(&scale).linear;
    }

    fn offset(&mut self, axis: AxisId) -> &mut f64 {
        if axis.0 < 3 { &mut self.frame.shift[axis.0] } else { &mut self.extra[axis.0 - 3] }
    }

    fn signs(&self) -> Vector {
        self.mirrored.map(|mirrored| if mirrored { -1.0 } else { 1.0 }).into()
    }

    fn signed_scales(&self) -> Vector {
        Vector::from_fn(|axis, _| self.frame.linear.column(axis).norm())
            .component_mul(&self.signs())
    }

    fn angles(&self) -> [f64; 3] {
        let turn =
            self.frame.linear * Matrix3::from_diagonal(&self.signed_scales().map(f64::recip));
        let (x, y, z) = Rotation3::from_matrix_unchecked(turn).euler_angles();
        [x, y, z].map(f64::to_degrees)
    }
}
