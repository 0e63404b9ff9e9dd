//! The modal codes that mean the same in both dialects, and so survive a switch between them.

use ncproof_model::Vector;
use ncproof_model::machine::{Options, Units};
use ncproof_model::path::{Action, FeedLaw, State};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Modes {
    pub(crate) motion: Motion,
    pub(crate) plane: Plane,
    /// G90, not G91.
    pub(crate) absolute: bool,
    /// Of lengths.
    pub(crate) units: Units,
    pub(crate) feed_law: FeedLaw,
    /// F as written; 0 if there is none.
    pub(crate) feed: f64,
    /// Of `feed`. A Sinumerik's G70 leaves it alone.
    pub(crate) feed_units: Units,
    /// G61 or G60.
    pub(crate) exact_stop: bool,
    /// Each axis of a rapid runs at its own rate; `None` leaves it to the machine.
    pub(crate) dog_leg: Option<bool>,
}

impl Modes {
    pub(super) fn new(units: Units) -> Self {
        Self {
            motion: Motion::Rapid,
            plane: Plane::Xy,
            absolute: true,
            units,
            feed_law: FeedLaw::PerMinute,
            feed: 0.0,
            feed_units: units,
            exact_stop: false,
            dog_leg: None,
        }
    }

    /// The modal feed in mm/min; 0 if there is none.
    pub(crate) fn feed_per_minute(&self, state: &State) -> f64 {
        self.per_minute(self.feed, state)
    }

    /// In mm/min, for a feed that is written as F would be.
    pub(crate) fn per_minute(&self, feed: f64, state: &State) -> f64 {
        self.feed_law.per_minute(feed * self.feed_units.in_mm(), state.spindle)
    }

    pub(super) fn rapid_action(&self, options: &Options) -> Action {
        Action::Rapid { dog_leg: self.dog_leg.unwrap_or(options.dog_leg_rapids) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Motion {
    Rapid,
    Line,
    Clockwise,
    Anticlockwise,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Plane {
    /// G17
    Xy,
    /// G18
    Zx,
    /// G19
    Yz,
}

impl Plane {
    /// Its first and second axis, then the one square to it.
    pub(crate) fn axes(self) -> [usize; 3] {
        match self {
            Self::Xy => [0, 1, 2],
            Self::Zx => [2, 0, 1],
            Self::Yz => [1, 2, 0],
        }
    }

    /// The direction about which an arc turns anticlockwise.
    pub(crate) fn arc_axis(self, clockwise: bool) -> Vector {
        Vector::ith(self.axes()[2], if clockwise { -1.0 } else { 1.0 })
    }
}
