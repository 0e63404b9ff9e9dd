//! A frame as a value: what TRANS, ROT, SCALE and MIRROR build, and `$P_UIFR` stores.

use nalgebra::{Matrix3, Rotation3};
use ncproof_model::Vector;

use super::super::fault::{Fault, Outcome};
use super::Axis;

/// A value for each axis that a block names.
type ByAxis = [Option<f64>; Axis::COUNT];

/// Takes a point in the frame's coordinates to `linear * point + shift`. Lengths are in mm.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    pub(crate) linear: Matrix3<f64>,
    /// The coarse and the fine offset together.
    pub(crate) shift: Vector,
    /// The same for the extra axes.
    pub(crate) extra: [f64; 6],
    fine: [f64; Axis::COUNT],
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

impl Default for Frame {
    fn default() -> Self {
        Self {
            linear: Matrix3::identity(),
            shift: Vector::zeros(),
            extra: [0.0; 6],
            fine: [0.0; Axis::COUNT],
            mirrored: [false; 3],
        }
    }
}

impl Frame {
    pub(crate) fn translation(offsets: ByAxis) -> Self {
        let [x, y, z, extra @ ..] = offsets.map(Option::unwrap_or_default);
        Self { shift: Vector::new(x, y, z), extra, ..Self::default() }
    }

    pub(crate) fn fine_translation(offsets: ByAxis) -> Self {
        Self { fine: offsets.map(Option::unwrap_or_default), ..Self::translation(offsets) }
    }

    /// About Z, then the new Y, then the new X.
    pub(crate) fn rotation(degrees: ByAxis) -> Self {
        let [x, y, z, ..] = degrees.map(|angle| angle.unwrap_or_default().to_radians());
        // Quarter turns come out exact, so that they leave the other axes alone.
        let tidy = |entry: f64| if entry.abs() < 1e-15 { 0.0 } else { entry };
        Self { linear: Rotation3::from_euler_angles(x, y, z).matrix().map(tidy), ..Self::default() }
    }

    pub(crate) fn scaling(factors: ByAxis) -> Self {
        let factors = Vector::from_fn(|axis, _| factors[axis].unwrap_or(1.0));
        Self { linear: Matrix3::from_diagonal(&factors), ..Self::default() }
    }

    pub(crate) fn mirror(axes: ByAxis) -> Self {
        let mirrored = [0, 1, 2].map(|axis| axes[axis].is_some());
        Self { mirrored, ..Self::scaling(axes.map(|axis| axis.map(|_| -1.0))) }
    }

    /// `inner` set up within this frame's own axes.
    pub(crate) fn then(&self, inner: &Self) -> Self {
        Self {
            linear: self.linear * inner.linear,
            shift: self.shift + self.linear * inner.shift,
            extra: std::array::from_fn(|axis| self.extra[axis] + inner.extra[axis]),
            fine: std::array::from_fn(|axis| self.fine[axis] + inner.fine[axis]),
            mirrored: std::array::from_fn(|axis| self.mirrored[axis] != inner.mirrored[axis]),
        }
    }

    pub(crate) fn inverse(&self) -> Self {
        let linear = self.linear.try_inverse().unwrap_or_default();
        let extra = self.extra.map(|offset| -offset);
        Self {
            linear,
            shift: -(linear * self.shift),
            extra,
            mirrored: self.mirrored,
            ..Self::default()
        }
    }

    /// The frame, if it can be undone and its numbers are of a size that a control takes.
    pub(crate) fn checked(self) -> Outcome<Self> {
        let sound_scale = |column: usize| (1e-5..=1e5).contains(&self.linear.column(column).norm());
        if !(0..3).all(sound_scale) || self.linear.try_inverse().is_none() {
            return Err(Fault::refused("a scale factor of the frame is zero or out of range"));
        }
        if !self.shift.iter().chain(&self.extra).all(|offset| offset.abs() < 1e9) {
            return Err(Fault::refused("an offset of the frame is out of range"));
        }
        Ok(self)
    }

    /// The frame with its lengths times `factor`.
    pub(crate) fn in_other_units(mut self, factor: f64) -> Self {
        for axis in (0..Axis::COUNT).filter(|&axis| !Axis(axis).is_rotary()) {
            *self.offset(Axis(axis)) *= factor;
            self.fine[axis] *= factor;
        }
        self
    }

    pub(crate) fn get(mut self, axis: Axis, component: Component) -> f64 {
        match component {
            Component::Translation => *self.offset(axis) - self.fine[axis.0],
            Component::Fine => self.fine[axis.0],
            Component::Scale if axis.0 >= 3 => 1.0,
            _ if axis.0 >= 3 => 0.0,
            Component::Rotation => self.angles()[axis.0],
            Component::Scale => self.linear.column(axis.0).norm(),
            Component::Mirror => u8::from(self.mirrored[axis.0]).into(),
        }
    }

    pub(crate) fn set(&mut self, axis: Axis, component: Component, value: f64) {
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
        let turn = Self::rotation(std::array::from_fn(|axis| angles.get(axis).copied()));
        self.linear = turn.linear * Matrix3::from_diagonal(&scales.component_mul(&self.signs()));
    }

    fn offset(&mut self, axis: Axis) -> &mut f64 {
        if axis.0 < 3 { &mut self.shift[axis.0] } else { &mut self.extra[axis.0 - 3] }
    }

    fn signs(&self) -> Vector {
        self.mirrored.map(|mirrored| if mirrored { -1.0 } else { 1.0 }).into()
    }

    fn signed_scales(&self) -> Vector {
        Vector::from_fn(|axis, _| self.linear.column(axis).norm()).component_mul(&self.signs())
    }

    fn angles(&self) -> [f64; 3] {
        let turn = self.linear * Matrix3::from_diagonal(&self.signed_scales().map(f64::recip));
        let (x, y, z) = Rotation3::from_matrix_unchecked(turn).euler_angles();
        [x, y, z].map(f64::to_degrees)
    }
}
