//! What the core puts on each move, whichever dialect drives it.

use ncproof_model::path::{FeedLaw, Move};

use crate::control::Dialect;
use crate::control::testing::Bench;

/// Something of each move that goes anywhere.
fn each_move<T>(dialect: Dialect, text: &str, read: impl Fn(&Move) -> T) -> Vec<T> {
    Bench::new().run(dialect, text).travels().map(read).collect()
}

#[test]
fn a_move_names_its_work_offset_from_the_first_on() {
    let cases: [(_, _, &[&str]); 8] = [
        (Dialect::Fanuc, "G0 X1. / G55 X2.", &["G54", "G55"]),
        (Dialect::Fanuc, "G0 G56 X1. / G54 X2.", &["G56", "G54"]),
        (Dialect::Fanuc, "G54.1 P3 / G0 X1.", &["G54.1 P3"]),
        (Dialect::Fanuc, "G154 P12 G0 X1.", &["G54.1 P12"]),
        (Dialect::Sinumerik, "G0 X1 / G55 X2", &["G54", "G55"]),
        (Dialect::Sinumerik, "G0 G56 X1 / G54 X2", &["G56", "G54"]),
        (Dialect::Sinumerik, "G507 / G0 X1", &["G507"]),
        (Dialect::Sinumerik, "G291 / G57 G0 X1. / G290 / X2", &["G57", "G57"]),
    ];
    for (dialect, text, names) in cases {
        let found = each_move(dialect, text, |step| step.state.work_offset.name.to_string());
        assert_eq!(found, names, "{text}");
    }
}

#[test]
fn a_move_carries_the_law_that_gave_its_feed() {
    let text = "S600 M3 / G94 G1 X10. F120. / G95 X20. F0.5 / G93 X30. F6. / G94 X40. F60.";
    for dialect in [Dialect::Fanuc, Dialect::Sinumerik] {
        assert_eq!(
            each_move(dialect, text, |step| (step.state.feed_law, step.feed)),
            [
                (FeedLaw::PerMinute, 2.0),
                (FeedLaw::PerRevolution, 5.0),
                (FeedLaw::InverseTime, 1.0),
                (FeedLaw::PerMinute, 1.0)
            ]
        );
    }
}
