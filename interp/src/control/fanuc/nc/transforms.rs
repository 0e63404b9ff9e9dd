//! G52, G92, rotation, scaling and mirroring, composed into the core's one frame.

use ncproof_model::{Point, Vector};

use crate::control::core::{AxisTarget, Coordinate, Core, Frame, Position};
use crate::control::fanuc::words::Words;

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
    scaling: Option<Frame>,
    /// With its angle in degrees.
    turning: Option<(Frame, f64)>,
}

impl Transforms {
    pub(super) fn within(outer: Frame) -> Self {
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

    fn turn(&self) -> Frame {
        self.turning.map_or(Frame::IDENTITY, |(turn, _)| turn)
    }

    pub(super) fn frame(&self) -> Frame {
        let flips = self.mirrors.map(|mirror| if mirror.is_some() { -1.0 } else { 1.0 });
        let mirror =
            Frame::scaling_about(self.mirrors.map(Option::unwrap_or_default).into(), flips.into());
        let own = Frame::translation(self.declared + self.local)
            .then(&mirror)
            .then(&self.scaling.unwrap_or_default())
            .then(&self.turn());
        self.outer.then(&own)
    }

    /// Takes one of the codes that set or cancel a transform.
    pub(super) fn set(&mut self, code: u32, words: &Words, core: &mut Core) {
        core.monitor.charge(10);
        let given = [b'X', b'Y', b'Z'].map(|axis| words.length(axis, &core.modes));
        let here = self.turn().apply(core.position.here());
        let center = Point::from([0, 1, 2].map(|axis| given[axis].unwrap_or(here[axis])));
        let named = (0..3).filter_map(|axis| Some((axis, given[axis]?)));
        match code {
            500 => self.scaling = None,
            510 => self.scaling = Some(Frame::scaling_about(center, scale_factors(words))),
            501 if given == [None; 3] => self.mirrors = [None; 3],
            501 | 511 => {
                named.for_each(|(axis, about)| self.mirrors[axis] = (code == 511).then_some(about))
            }
            520 => named.for_each(|(axis, origin)| self.local[axis] = origin),
            680 => {
                let before = self.turning.map_or(0.0, |(_, degrees)| degrees);
                let degrees =
                    Coordinate::new(words.degrees(b'R').unwrap_or(0.0), core.modes.absolute)
                        .from(before);
                let axis = core.modes.plane.arc_axis(false);
                let turn = Frame::rotation_about(center, axis, degrees);
                self.turning = Some((turn, degrees));
            }
            690 => self.turning = None,
            920 => self.declare_position(&words.axes(&core.modes), &mut core.position),
            _ => named.for_each(|(axis, _)| self.declared[axis] = 0.0),
        }
        core.position.set_frame(self.frame(), &mut core.monitor);
    }

    fn declare_position(&mut self, target: &AxisTarget, position: &mut Position) {
        let value = |word: Option<Coordinate>| word.map(|word| word.from(0.0));
        for axis in 0..3 {
            match value(target.xyz[axis]) {
                Some(at) if position.here_known().0[axis] => {
                    self.declared[axis] += position.here()[axis] - at
                }
                Some(at) => position.declare(axis, at),
                None => {}
            }
        }
        for (axis, at) in (0..6).filter_map(|axis| Some((axis, value(target.extra[axis])?))) {
            position.declare_extra_axis(axis, at);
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
