use super::*;
use crate::testing::{TestJob, assert_near};

const TAP: &str = "shape = 'tap', diameter = 6, pitch = 1";
const CUT: &str = "G0 X20. Y30. Z2. / G1 Z-2. F200. / X50. / G0 Z5.";

fn job(tools: &[&str]) -> TestJob {
    TestJob::with_tools(tools).grid(0.6)
}

fn without_stock(tools: &[&str]) -> TestJob {
    let mut job = job(tools);
    job.setup.stock = None;
    job
}

#[test]
fn the_spindle_must_turn_the_right_way_to_cut() {
    let job = job(&[FLAT, "shape = 'flat', diameter = 6, left_hand = true"]);
    let found = job.fault(&format!("T1 M6 / S900 / {CUT} / X70. / G1 Z-1."), "spindle-off@4");
    assert_eq!((found.count, found.lines), (3, Some((4, 8))));
    job.fault(&format!("T2 M6 / S900 M4 / T1 M6 / {CUT}"), "spindle-off@5");
    job.fault(&format!("T1 M6 / M3 / {CUT}"), "spindle-off@4?");
    job.fault(&format!("{START} / S0 / {CUT}"), "spindle-off@5");
    job.fault(&format!("T1 M6 / S900 M4 / {CUT}"), "spindle-direction@4");
    job.fault(&format!("T2 M6 / S900 M3 / {CUT}"), "spindle-direction@4");
    job.clean(&format!("T2 M6 / S900 M4 / {CUT}"));
    job.clean(&format!(
        "T1 M6 / G1 X20. Y30. Z2. F900. / S900 M3 / {CUT} / G1 Z-2. / M5 / X20. / Z5."
    ));
}

#[test]
fn without_stock_the_spindle_gives_only_warnings() {
    let job = without_stock(&[]);
    job.fault(&format!("{START} / T2 M6 / {CUT}"), "spindle-off@5?");
    job.fault(&format!("T1 M6 / S900 M4 / {CUT}"), "spindle-direction@4?");
    for ran_well in ["G90", "S0 M3", "T1 M6 / M3", "T1 M6 / S900 M3"] {
        job.clean(&format!("{ran_well} / {CUT}"));
    }
}

#[test]
fn only_a_centre_cutting_tool_may_plunge() {
    let job = job(&["shape = 'flat', diameter = 10, center_cutting = false", DRILL]);
    assert_near(job.fault(&format!("{START} / {CUT}"), "plunge@4").value, 2.0, 0.002);
    job.clean(&format!("{START} / G0 X20. Y30. Z1. / G1 X60. Z-2. / G2 I4. Z-3."));
    job.clean(&format!("{START} / G0 X-3. Y30. Z1. / G1 Z-5."));
    job.clean(&format!("T2 M6 / S900 M3 / G81 X20. Y30. Z-5. R1. F99. / G80 / {START} / {CUT}"));
}

#[test]
fn a_drill_may_move_sideways_only_through_air() {
    let job = job(&[DRILL, "shape = 'spot', diameter = 6", FLAT]);
    job.fault(&format!("{START} / {CUT}"), "drill-sideways@5");
    job.clean(&format!("T2 M6 / S900 M3 / {CUT}"));
    job.clean(&format!("T3 M6 / S900 M3 / {CUT} / {START} / {CUT}"));
}

#[test]
fn a_tap_needs_its_hole() {
    let program = |drill: u8, x: f64, depth: f64| {
        format!(
            "T{drill} M6 / S900 M3 / G81 X20. Y20. Z-15. R2. F99. / G80 / \
             T2 M6 / M29 S500 / G84 X{x:.1} Y20. Z-{depth:.1} R3. F500. / G80"
        )
    };
    for grid in GRIDS {
        let job = TestJob::with_tools(&[DRILL, TAP, "shape = 'drill', diameter = 3.3"]).grid(grid);
        job.clean(&program(1, 20.0, 12.0));
        job.clean(&program(1, 20.0, 14.0));
        job.fault(&program(1, 20.0, 15.5), "pilot-hole@7");
        job.fault(&program(3, 20.0, 12.0), "pilot-hole@7");
        assert_near(job.fault(&program(1, 40.0, 12.0), "pilot-hole@7").value, 12.0, 0.002);
    }
}

#[test]
fn a_reamer_needs_its_hole() {
    let job = job(&[DRILL, "shape = 'reamer', diameter = 5.2"]);
    let ream = "T2 M6 / S300 M3 / G85 X20. Y20. Z-32. R2. F60.";
    job.clean(&format!("{START} / G81 X20. Y20. Z-35. R2. / G80 / {ream}"));
    job.fault(&format!("{START} / G81 X20. Y20. Z-25. R2. / G80 / {ream}"), "pilot-hole@7");
}

#[test]
fn a_tap_is_fed_at_its_pitch() {
    let job = without_stock(&[TAP, "shape = 'tap', diameter = 6, pitch = 1, left_hand = false"]);
    let tap = |start: &str, feed: u32| format!("T1 M6 / {start} / G84 X20. Y20. Z-9. R3. F{feed}.");
    job.clean(&tap("M29 S500", 500));
    job.clean(&tap("S500 M3", 475));
    assert_near(job.fault(&tap("M29 S500", 475), "tapping-feed@3").value, 0.05, 1e-9);
    job.fault(&tap("S500 M3", 625), "tapping-feed@3");
    job.fault("T2 M6 / M29 S500 / G74 X20. Y20. Z-9. R3. F500.", "spindle-direction@3");
}

#[test]
fn a_setup_that_makes_no_sense_names_its_key() {
    let cases = [
        ("tool = [{ shape = 'bull', diameter = 6 }]", "tool.0", "needs `corner_radius`"),
        ("tool = [{ number = 3, diameter = -6 }]", "tool.0.diameter", "T3"),
        ("tool = [{ shape = 'flat', diameter = nan }]", "tool.0.diameter", "more than 0"),
        (
            "tool = [{ shape = 'bull', diameter = 6, corner_radius = 4 }]",
            "tool.0.corner_radius",
            "half",
        ),
        ("tool = [{ diameter = 2001 }]", "tool.0.diameter", "2000 mm"),
        ("tool = [{ flutes = 501 }]", "tool.0.flutes", "500"),
        ("stock = { min = [0, 0, 0], max = [9, 100001, 9] }", "stock.max", "100 m"),
        ("tool = [{ number = 1 }, { number = 1 }]", "tool.1", "twice"),
        (
            "tool = [{ holder = [{ diameter = 9, length = 0 }] }]",
            "tool.0.holder.0.length",
            "step 1",
        ),
        ("stock = { min = [0, 0, 0], max = [9, 9, -9] }", "stock.max", "in Z"),
        ("stock = { min = [0, 0, 0], max = [9, inf, 9] }", "stock.max", "number"),
        ("stock = { min = [0, 0, 0] }", "stock.min", "`max`"),
        ("bore = [{ center = [0, 0], z = -1, diameter = 0 }]", "bore.0.diameter", "bore 1"),
        ("slot = [{ from = [0, 0], to = [0, 0], z = -1, width = 4 }]", "slot.0.to", "differ"),
    ];
    for (setup, key, words) in cases {
        let Err(crate::VerifyError::Setup(error)) = TestJob::new(setup).try_run("G0 X0.") else {
            panic!("{setup} passes");
        };
        assert!(error.key == key && error.message.contains(words), "{error:?}");
    }
}
