//! G52, G92, rotation, scaling and mirroring, composed into the core's one frame.

use nalgebra::Matrix4;
use ncproof_model::{Point, Vector};

use super::g_codes::OneShot;
use super::words::Words;
use super::{Checked, Interpreter};
use crate::control::core::Coordinate;

pub(super) type Frame = nalgebra::Affine3<f64>;

/// A programmed point is turned, scaled, mirrored and then shifted.
#[derive(Debug)]
pub(super) struct Transforms {
    /// The frame of the Sinumerik program that this runs inside.
    outer: Frame,
    /// G92
    declared: Vector,
    /// G52
    local: Vector,
    /// The coordinate that each axis is mirrored about.
    mirrors: [Option<f64>; 3],
    scaling: Option<Matrix4<f64>>,
    /// With its angle in degrees.
    turning: Option<(Matrix4<f64>, f64)>,
}

impl Transforms {
    pub(super) fn over(outer: Frame) -> Self {
        Self {
            outer,
            declared: Vector::zeros(),
            local: Vector::zeros(),
            mirrors: [None; 3],
            scaling: None,
            turning: None,
        }
    }

    pub(super) fn is_scaled(&self) -> bool {
        self.scaling.is_some()
    }

    pub(super) fn is_turned(&self) -> bool {
        self.turning.is_some()
    }

    fn turn(&self) -> Matrix4<f64> {
        self.turning.map_or_else(Matrix4::identity, |(turn, _)| turn)
    }

    pub(super) fn frame(&self) -> Frame {
        let flips =
            Vector::from(self.mirrors.map(|mirror| if mirror.is_some() { -1.0 } else { 1.0 }));
        let mirror = Matrix4::new_nonuniform_scaling_wrt_point(
            &flips,
            &self.mirrors.map(Option::unwrap_or_default).into(),
        );
        let shift = Matrix4::new_translation(&(self.declared + self.local));
        self.outer
            * Frame::from_matrix_unchecked(
                shift * mirror * self.scaling.unwrap_or_else(Matrix4::identity) * self.turn(),
            )
    }
}

impl Interpreter<'_, '_> {
    pub(super) fn set_transform(&mut self, code: u32, words: &Words) -> Checked<Option<OneShot>> {
        self.core.charge(10);
        let given = [b'X', b'Y', b'Z'].map(|axis| self.length(words, axis));
        let here = self.transforms.turn().transform_point(&self.core.here());
        let center = Point::from([0, 1, 2].map(|axis| given[axis].unwrap_or(here[axis])));
        let named = (0..3).filter_map(|axis| Some((axis, given[axis]?)));
        match code {
            500 => self.transforms.scaling = None,
            510 => {
                self.transforms.scaling =
                    Some(Matrix4::new_nonuniform_scaling_wrt_point(&scale_factors(words), &center))
            }
            501 if given == [None; 3] => self.transforms.mirrors = [None; 3],
            501 | 511 => named.for_each(|(axis, about)| {
                self.transforms.mirrors[axis] = (code == 511).then_some(about)
            }),
            520 => named.for_each(|(axis, origin)| self.transforms.local[axis] = origin),
            680 => {
                let before = self.transforms.turning.map_or(0.0, |(_, degrees)| degrees);
                let degrees = Coordinate::new(
                    self.degrees(words, b'R').unwrap_or(0.0),
                    self.core.modes.absolute,
                )
                .from(before);
                let axis = self.core.modes.plane.arc_axis(false);
                let turn = Matrix4::new_rotation_wrt_point(axis * degrees.to_radians(), center);
                self.transforms.turning = Some((turn, degrees));
            }
            690 => self.transforms.turning = None,
            920 => self.declare_position(words),
            _ => named.for_each(|(axis, _)| self.transforms.declared[axis] = 0.0),
        }
        self.core.set_frame(self.transforms.frame());
        // The two plain cancels may share a block with a move.
        Ok((code != 500 && code != 690).then_some(OneShot::Data))
    }

    fn declare_position(&mut self, words: &Words) {
        let target = self.axis_words(words);
        let value = |word: Option<Coordinate>| word.map(|word| word.from(0.0));
        for axis in 0..3 {
            match value(target.xyz[axis]) {
                Some(position) if self.core.here_known().0[axis] => {
                    self.transforms.declared[axis] += self.core.here()[axis] - position
                }
                Some(position) => self.core.position.declare(axis, position),
                None => {}
            }
        }
        for (axis, position) in (0..6).filter_map(|axis| Some((axis, value(target.extra[axis])?))) {
            self.core.position.declare_extra_axis(axis, position);
        }
    }
}

/// P for all axes, or I, J and K for each. With no decimal point they count thousandths.
fn scale_factors(words: &Words) -> Vector {
    let factor = |address| {
        let value = words.get(address)?;
        let is_thousandths =
            value.abs() >= 20.0 && (words.is_bare(address) || words.is_computed(address));
        Some(if is_thousandths { value / 1e3 } else { value })
    };
    Vector::from([b'I', b'J', b'K'].map(|address| factor(address).or(factor(b'P')).unwrap_or(1.0)))
}
