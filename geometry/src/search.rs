//! Numerical searches.

/// The golden section. Steps of it, wrapped round, also fill a range evenly.
pub const GOLDEN: f64 = 0.618_033_988_749_895;

/// Where `value` is lowest between `low` and `high`, to within `precision`, and its value there.
/// It must fall and then rise; either part may be missing.
pub(crate) fn lowest(
    [mut low, mut high]: [f64; 2],
    precision: f64,
    mut value: impl FnMut(f64) -> f64,
) -> (f64, f64) {
    let mut at = |place: f64| (place, value(place));
    let ends = [at(low), at(high)];
    let mut left = at(high - GOLDEN * (high - low));
    let mut right = at(low + GOLDEN * (high - low));
    while high - low > precision.max(1e-12 * high.abs()) {
        if left.1 <= right.1 {
            (high, right) = (right.0, left);
            left = at(high - GOLDEN * (high - low));
        } else {
            (low, left) = (left.0, right);
            right = at(low + GOLDEN * (high - low));
        }
    }
    let lower = |best: (f64, f64), next: (f64, f64)| if next.1 < best.1 { next } else { best };
    [right, ends[0], ends[1]].into_iter().fold(left, lower)
}

/// Narrows down where `holds` stops being true, from a place where it is and one where it is not.
/// Gives those two places, at most `precision` apart.
pub fn edge(
    [mut inside, mut outside]: [f64; 2],
    precision: f64,
    mut holds: impl FnMut(f64) -> bool,
) -> [f64; 2] {
    while (outside - inside).abs() > precision.max(1e-12 * inside.abs()) {
        let middle = 0.5 * (inside + outside);
        if holds(middle) {
            inside = middle;
        } else {
            outside = middle;
        }
    }
    [inside, outside]
}

/// Calls `found` with each stretch of a range where `holds` is true. It is tried at `gaps` + 1
/// even places, and each change between two of them is placed to within `precision`.
pub fn stretches(
    [from, to]: [f64; 2],
    (gaps, precision): (usize, f64),
    holds: impl Fn(f64) -> bool,
    mut found: impl FnMut([f64; 2]),
) {
    // The very ends lie on other surfaces, where rounding would decide.
    let inset = (0.25 * precision).min(0.01 * (to - from));
    let at = |step: usize| from + inset + (to - from - 2.0 * inset) * step as f64 / gaps as f64;
    let change = |inside: f64, outside: f64| {
        let [inside, outside] = edge([inside, outside], precision, &holds);
        0.5 * (inside + outside)
    };
    let mut start = holds(at(0)).then_some(from);
    for step in 1..=gaps {
        match (start, holds(at(step))) {
            (None, true) => start = Some(change(at(step), at(step - 1))),
            (Some(begin), false) => {
                found([begin, change(at(step - 1), at(step))]);
                start = None;
            }
            _ => {}
        }
    }
    start.into_iter().for_each(|begin| found([begin, to]));
}

/// How a search for a better point nearby changes its step.
#[derive(Clone, Copy, Debug)]
pub struct StepRule {
    pub max_rounds: usize,
    /// The step's factor after a round that finds a better point, and after one that doesn't.
    pub grow: f64,
    pub shrink: f64,
    /// The search ends when its step is shorter.
    pub least_step: f64,
}

impl StepRule {
    /// `improves` gets the step and the round's number, tries the points at that distance, and says
    /// whether it moved to a better one.
    pub fn search(self, mut step: f64, mut improves: impl FnMut(f64, usize) -> bool) {
        for round in 0..self.max_rounds {
            step *= if improves(step, round) { self.grow } else { self.shrink };
            if step < self.least_step {
                break;
            }
        }
    }
}
