//! The pitches of standard threads.

/// Each metric size from which the coarse pitch holds, as in ISO 261.
const COARSE_PITCHES: [(f64, f64); 15] = [
    (3.0, 0.5),
    (3.5, 0.6),
    (4.0, 0.7),
    (5.0, 0.8),
    (6.0, 1.0),
    (8.0, 1.25),
    (10.0, 1.5),
    (12.0, 1.75),
    (14.0, 2.0),
    (18.0, 2.5),
    (24.0, 3.0),
    (30.0, 3.5),
    (36.0, 4.0),
    (42.0, 4.5),
    (48.0, 5.0),
];

/// The coarse pitch of a metric thread of this diameter, in mm.
pub(crate) fn coarse_pitch(diameter: f64) -> Option<f64> {
    COARSE_PITCHES.iter().rev().find(|(from, _)| diameter >= *from).map(|&(_, pitch)| pitch)
}
