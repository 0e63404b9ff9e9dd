//! How a cutter is used, and how a depth or a width is shared between its passes.

/// Lengths under this are rounding noise, in mm.
pub(super) const NOISE: f64 = 1e-9;

/// How a cutter is used.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CuttingData {
    pub(crate) radius: f64,
    /// The deepest cut; 0 takes all in one.
    pub(crate) step_down: f64,
    pub(crate) step_over: f64,
    /// The way round the inside of a wall.
    pub(crate) clockwise: bool,
    pub(crate) feed: f64,
    pub(crate) plunge_feed: f64,
}

impl CuttingData {
    /// The heights of equal cuts down to `depth`.
    pub(crate) fn levels(&self, depth: f64) -> impl ExactSizeIterator<Item = f64> + use<> {
        let count = equal_steps(depth, self.step_down).max(1);
        (0..count).map(move |level| -depth * (level + 1) as f64 / count as f64)
    }
}

/// What roughing leaves for finishing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Allowances {
    pub(crate) wall: f64,
    pub(crate) floor: f64,
}

/// How many equal steps of at most `longest` cover `length`; one if `longest` is 0.
pub(super) fn equal_steps(length: f64, longest: f64) -> usize {
    match (length > NOISE, longest > 0.0) {
        (false, _) => 0,
        (true, false) => 1,
        (true, true) => (length / longest - NOISE).ceil().max(1.0) as usize,
    }
}
