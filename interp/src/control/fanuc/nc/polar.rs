//! G16: the plane's first axis is a radius, and its second an angle.

use ncproof_model::Point;

use crate::control::core::{AxisTarget, Coordinate, Modes, Plane, Polar};
use crate::control::fanuc::words::Words;

/// While it is on: the pole in the plane, and the last point from there.
#[derive(Debug, Default)]
pub(super) struct PolarMode(Option<([f64; 2], Polar)>);

impl PolarMode {
    pub(super) fn start(&mut self, here: Point, plane: Plane) {
        self.0.get_or_insert(([0.0; 2], Polar::of(here.coords, plane)));
    }

    pub(super) fn cancel(&mut self) {
        self.0 = None;
    }

    #[inline]
    pub(super) fn is_on(&self) -> bool {
        self.0.is_some()
    }

    /// The axis words, with polar ones turned into X and Y.
    pub(super) fn target(&mut self, words: &Words, modes: &Modes, here: Point) -> AxisTarget {
        let mut target = words.axes(modes);
        let Some((pole, polar)) = &mut self.0 else { return target };
        let [first, second, _] = modes.plane.axes();
        let (radius, degrees) = (target.xyz[first], words.degrees(b"XYZ"[second]));
        match radius {
            Some(Coordinate::To(radius)) => (*pole, polar.radius) = ([0.0; 2], radius),
            Some(Coordinate::By(radius)) => {
                (*pole, polar.radius) = ([here[first], here[second]], radius)
            }
            None if degrees.is_none() => return target,
            None => {}
        }
        if let Some(degrees) = degrees {
            // With a new pole, there is no earlier angle to add to.
            let is_afresh = modes.absolute || radius.is_some();
            polar.degrees = Coordinate::new(degrees, is_afresh).from(polar.degrees);
        }
        let from_pole = polar.to_vector(modes.plane);
        target.xyz[first] = Some(Coordinate::To(pole[0] + from_pole[first]));
        target.xyz[second] = Some(Coordinate::To(pole[1] + from_pole[second]));
        target
    }
}
