//! Where the tool is, in the program's coordinates and in the job's.

use nalgebra::{Affine3, Matrix3};
use ncproof_model::path::Known;
use ncproof_model::{Point, Vector};

use super::{Core, Plane};

/// From program coordinates to those of the active work offset: shift, turn, scale and mirror.
pub(crate) type Frame = Affine3<f64>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coordinate {
    To(f64),
    By(f64),
}

impl Coordinate {
    pub(crate) fn new(value: f64, absolute: bool) -> Self {
        if absolute { Self::To(value) } else { Self::By(value) }
    }

    pub(crate) fn from(self, present: f64) -> f64 {
        match self {
            Self::To(position) => position,
            Self::By(step) => present + step,
        }
    }
}

/// The axis words of a block, in mm and degrees. An axis left out stays where it is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Target {
    pub(crate) xyz: [Option<Coordinate>; 3],
    /// In the order of [`ncproof_model::path::EXTRA_AXIS_NAMES`].
    pub(crate) extra: [Option<Coordinate>; 6],
}

impl Target {
    pub(crate) fn point(point: Point) -> Self {
        Self { xyz: [0, 1, 2].map(|axis| Some(Coordinate::To(point[axis]))), ..Self::default() }
    }

    /// One of X, Y and Z alone.
    pub(crate) fn axis(axis: usize, coordinate: Coordinate) -> Self {
        let mut target = Self::default();
        target.xyz[axis] = Some(coordinate);
        target
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.xyz.iter().chain(&self.extra).all(Option::is_none)
    }
}

#[derive(Debug)]
pub(super) struct Place {
    frame: Frame,
    /// Of the active work offset, in job coordinates.
    origin: Vector,
    /// The frame's turn, scale and mirror, and their inverse; `None` for a plain shift.
    linear: Option<(Matrix3<f64>, Matrix3<f64>)>,
    shift: Vector,
    /// In program coordinates.
    pub(super) here: Point,
    pub(super) here_known: Known,
    /// In job coordinates, before cutter compensation.
    pub(super) tip: Point,
    pub(super) tip_known: Known,
    /// The axis has been sent somewhere, so even an unknown position is a fair guess.
    pub(super) homed: [bool; 3],
    pub(super) extra: [f64; 6],
}

impl Place {
    pub(super) fn new(start: Option<Point>) -> Self {
        let (tip, known) = (start.unwrap_or_default(), Known([start.is_some(); 3]));
        Self {
            frame: Frame::identity(),
            origin: Vector::zeros(),
            linear: None,
            shift: Vector::zeros(),
            here: tip,
            here_known: known,
            tip,
            tip_known: known,
            homed: known.0,
            extra: [0.0; 6],
        }
    }

    #[inline]
    pub(super) fn to_job(&self, point: Point) -> Point {
        Point::from(self.direction_in_job(point.coords) + self.shift)
    }

    #[inline]
    pub(super) fn direction_in_job(&self, direction: Vector) -> Vector {
        self.linear.as_ref().map_or(direction, |(forward, _)| forward * direction)
    }

    /// An axis of rotation, which a mirror reverses.
    pub(super) fn turning_axis_in_job(&self, axis: Vector) -> Vector {
        self.linear.map_or(axis, |(forward, back)| {
            (back.transpose() * axis * forward.determinant()).normalize()
        })
    }

    #[inline]
    pub(super) fn known_in_job(&self, known: Known) -> Known {
        self.linear.as_ref().map_or(known, |(forward, _)| known_through(forward, known))
    }

    pub(super) fn origin(&self) -> Vector {
        self.origin
    }

    pub(super) fn set_origin(&mut self, origin: Vector) {
        self.origin = origin;
        self.shift = self.frame.transform_point(&Point::origin()).coords + origin;
        self.follow_tip();
    }

    /// Brings the program's view up to date after the tip or the frame has changed.
    pub(super) fn follow_tip(&mut self) {
        let from_origin = self.tip - self.shift;
        (self.here, self.here_known) = match &self.linear {
            Some((_, back)) => (back * from_origin, known_through(back, self.tip_known)),
            None => (from_origin, self.tip_known),
        };
    }
}

/// A coordinate is known if all that go into it are.
fn known_through(matrix: &Matrix3<f64>, known: Known) -> Known {
    Known(
        [0, 1, 2]
            .map(|row| (0..3).all(|column| known.0[column] || matrix[(row, column)].abs() < 1e-12)),
    )
}

impl Core<'_> {
    /// The last programmed point, in the present frame.
    pub(crate) fn here(&self) -> Point {
        self.place.here
    }

    pub(crate) fn here_known(&self) -> Known {
        self.place.here_known
    }

    pub(crate) fn extra_axes(&self) -> [f64; 6] {
        self.place.extra
    }

    /// Where `target` leads from here.
    #[inline]
    pub(crate) fn resolve(&self, target: &Target) -> Point {
        let here = self.place.here;
        Point::from(
            [0, 1, 2].map(|axis| target.xyz[axis].map_or(here[axis], |word| word.from(here[axis]))),
        )
    }

    /// A word that takes `axis` to `position`, and makes it known only if `model` would.
    pub(crate) fn word_like(&self, model: &Target, axis: usize, position: f64) -> Coordinate {
        match model.xyz[axis] {
            Some(Coordinate::To(_)) => Coordinate::To(position),
            _ => Coordinate::By(position - self.place.here[axis]),
        }
    }

    pub(crate) fn frame(&self) -> Frame {
        self.place.frame
    }

    /// Changes the frame. The tool stays where it is, so its program coordinates change.
    pub(crate) fn set_frame(&mut self, frame: Frame) {
        const LIMIT: f64 = 1e7;
        let forward = frame.matrix().fixed_view::<3, 3>(0, 0).into_owned();
        let is_sane = |entry: &f64| entry.abs() < LIMIT;
        let back =
            forward.try_inverse().filter(|back| back.iter().chain(frame.matrix()).all(is_sane));
        let Some(back) = back else {
            return self.alarm("a scale factor is zero, or a shift or scale is out of range");
        };
        self.place.frame = frame;
        self.place.linear = (forward != Matrix3::identity()).then_some((forward, back));
        self.place.set_origin(self.place.origin);
    }

    /// Says that the unknown coordinate `axis` is in fact `position` (G92).
    pub(crate) fn declare_position(&mut self, axis: usize, position: f64) {
        let place = &mut self.place;
        (place.here[axis], place.here_known.0[axis], place.homed[axis]) = (position, true, true);
        (place.tip, place.tip_known) =
            (place.to_job(place.here), place.known_in_job(place.here_known));
    }

    /// The tool is somewhere unknown, as after a mode that is not modelled.
    pub(crate) fn forget_position(&mut self) {
        (self.place.tip_known, self.place.here_known) = (Known::NONE, Known::NONE);
    }

    /// Renumbers an extra axis without moving it, as a rotary axis does past a full turn.
    pub(crate) fn declare_extra_axis(&mut self, axis: usize, position: f64) {
        self.place.extra[axis] = position;
    }

    /// A plane's first axis and its normal, in job coordinates.
    pub(super) fn plane_in_job(&self, plane: Plane) -> (Vector, Vector) {
        let first = self.place.direction_in_job(Vector::ith(plane.axes()[0], 1.0)).normalize();
        (first, self.place.turning_axis_in_job(plane.arc_axis(false)))
    }
}
