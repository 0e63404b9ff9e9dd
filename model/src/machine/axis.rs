//! The `[axis.*]` tables.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The limits of each axis. For A, B and C, read degrees for mm.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Axes {
    pub x: Axis,
    pub y: Axis,
    pub z: Axis,
    pub a: Axis,
    pub b: Axis,
    pub c: Axis,
    pub u: Axis,
    pub v: Axis,
    pub w: Axis,
}

impl Axes {
    pub const NAMES: [char; 9] = ['x', 'y', 'z', 'a', 'b', 'c', 'u', 'v', 'w'];

    /// In the order of [`Axes::NAMES`].
    pub fn all(&self) -> [&Axis; 9] {
        [&self.x, &self.y, &self.z, &self.a, &self.b, &self.c, &self.u, &self.v, &self.w]
    }

    /// X, Y and Z.
    pub fn linear_mut(&mut self) -> [&mut Axis; 3] {
        [&mut self.x, &mut self.y, &mut self.z]
    }
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Axis {
    /// The top speed, which is also the rapid rate, in mm/min (1420, MD32000).
    pub max_feed: Option<f64>,
    /// In mm/s² (1420 over 1620, MD32300).
    pub max_acceleration: Option<f64>,
    /// In mm/s³ (MD32431).
    pub max_jerk: Option<f64>,
    /// A lower top speed for feed moves, in mm/min (1430, 1432).
    pub max_cutting_feed: Option<f64>,
    /// A lower acceleration for feed moves, in mm/s² (1660).
    pub max_cutting_acceleration: Option<f64>,
    /// A lower jerk for feed moves, in mm/s³ (1660 over 1772).
    pub max_cutting_jerk: Option<f64>,
    /// A lower limit on the centripetal acceleration in a curve, in mm/s² (1735).
    pub curve_acceleration: Option<f64>,
    /// The step in this axis's speed that a corner may make, in mm/min (1783).
    pub corner_step: Option<f64>,
    /// The least and the greatest machine coordinate, in mm (1321 and 1320, MD36100 and MD36110).
    pub travel: Option<[f64; 2]>,
}
