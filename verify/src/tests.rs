//! The limits on work, each at a size that is quick to reach.

use crate::load::TraceRow;
use crate::testing::{BLOCK, TestJob, assert_near};
use crate::{Verified, VerifyError};

const FLAT: &str = "shape = 'flat', diameter = 10, flutes = 4";
/// Two lines, and a feed per tooth of 0.1 mm.
const START: &str = "T1 M6 / S1000 M3 F400.";
const SLOT: &str = "G0 X-9. Y30. Z-2. / G1 X109.";

fn count(verified: &Verified, code: &str) -> (usize, u64) {
    let found = verified.log.findings().iter().filter(|found| found.code.name == code);
    (found.clone().count(), found.map(|found| found.count).sum())
}

fn is_sampled(verified: &Verified) -> bool {
    verified.log.assumptions().iter().any(|text| text.contains("those of samples"))
}

#[test]
fn too_many_sweeps_end_the_simulation() {
    let mut job = TestJob::with_tools(&[FLAT]).grid(1.0);
    job.options.quota.sweeps = 4;
    let program = format!("{START} / G0 X-9. Y30. Z-2.5 / G1 X10. / X20. / X30. / X40. / X50.");
    let verified = job.run(&program);
    assert!(job.fault(&program, "stock-limit@7?").code.incomplete);
    let slot = 2.5 * (400.0 + 12.5 * std::f64::consts::PI);
    assert_near(verified.stock().unwrap().removed_volume(), slot, 0.003 * slot);
}

#[test]
fn a_curve_that_needs_too_many_chords_ends_the_simulation() {
    // A chord of this radius spans 0.01 rad, so the helix would need 1,257,000.
    let program = format!("{START} / G0 X30. Y30. Z1. / G91 G3 I20. Z-0.001 L2000");
    let job = TestJob::with_tools(&[FLAT]).grid(1.0);
    assert!(job.fault(&program, "stock-limit@4?").code.incomplete);
}

#[test]
fn further_kinds_of_cuts_that_are_left_out_are_counted_with_the_last() {
    let tools =
        (2..=301).map(|tool| format!("T{tool} M6 / S900 M3 / G0 X9. Y9. Z1. / G1 Z-1. F99."));
    let verified =
        TestJob::with_tools(&[FLAT]).grid(5.0).run(&tools.collect::<Vec<_>>().join(" / "));
    assert_eq!(count(&verified, "unknown-tool"), (200, 300));
}

#[test]
fn clamps_share_one_limit_on_triangles() {
    let run = |clamps: usize| {
        let clamps = "{ min = [0, 0, 0], max = [1, 1, 1] },".repeat(clamps);
        let mut job = TestJob::new(&format!("clamp = [{clamps}]"));
        job.options.quota.clamp_triangles = 24;
        job.try_run("G0 X9.")
    };
    assert!(run(2).is_ok());
    assert!(matches!(run(3), Err(VerifyError::Setup(error)) if error.key == "clamp.2.model"));
}

#[test]
fn past_the_limit_on_the_search_a_graze_is_undecided_and_a_crash_is_still_found() {
    // A chamfer of 0.019 on the first clamp is 0.0095 deep, which is just no collision.
    let mut job = TestJob::new(
        "tool = [{ shape = 'chamfer', diameter = 10, angle = 90 }]
         clamp = [{ min = [0, 0, -10], max = [50, 50, 0] }, { min = [90, -9, -9], max = [99, 9, 0] }]",
    );
    let program = format!("{START} / G0 X-9. Y-1. Z-1.019 / G1 X60. / X-9. / X60. / X110.");
    assert_eq!(job.faults(&program), ["clamp-collision@7"]);
    job.options.quota.search_steps = 0;
    let faults = job.faults(&program);
    assert_eq!(faults[..2], ["search-limit@4?", "clamp-collision@7"]);
}

#[test]
fn a_limit_on_a_load_that_cannot_be_measured_is_no_pass() {
    let mut job = TestJob::with_tools(&[FLAT]).grid(1.0);
    job.options.quota.load_steps = 100;
    let program = format!("{START} / {SLOT}");
    job.clean(&program);
    job.setup.limits.engagement_deg = Some(90.0);
    assert!(job.fault(&program, "search-limit@4?").code.incomplete);
}

#[test]
fn a_trace_that_is_too_much_work_is_refused() {
    let mut job = TestJob::with_tools(&[FLAT]).grid(1.0);
    job.options.quota.trace_steps = 100_000_000;
    let verified = job.run(&format!("{START} / {SLOT}"));
    let loads = verified.load().unwrap();
    let starts = [None, Some(0.1), Some(1e-6)].map(|period| loads.meter(period).is_ok());
    assert_eq!(starts, [true, true, false]);
}

#[test]
fn a_trace_that_outgrows_its_estimate_is_given_up() {
    let (mut job, mut moves) = (TestJob::with_tools(&[FLAT]).grid(1.0), Vec::new());
    job.options.quota.trace_steps = 1_000_000;
    let verified = job.observe(&format!("{START} / {SLOT}"), |timed| moves.push(timed.clone()));
    let verified = verified.unwrap();
    let loads = verified.load().unwrap();
    let mut meter = loads.meter(Some(10.0)).unwrap();
    let slot = moves.iter().position(|timed| timed.path.is_feed()).unwrap();
    let timed = moves.swap_remove(slot);
    let row =
        [TraceRow { move_index: slot as u32, sample: timed.sample(timed.end() - 9.0), timed }];
    let first = meter.measure(&row).unwrap().remove(0).unwrap();
    assert_near(first.load.engagement_deg, 180.0, 1.0);
    assert!((0..100_000).any(|_| meter.measure(&row).is_err()));
}

#[test]
fn a_chart_gets_about_as_many_samples_as_it_asks_for() {
    let passes = "G91 G1 X118. / Y2. / X-118. / Y2. / ".repeat(10);
    let program = format!("{START} / G0 X-9. Y0. Z-2. / {passes}G90");
    let verified = TestJob::with_tools(&[FLAT]).grid(1.0).run(&program);
    let loads = verified.load().unwrap();
    let [few, more] = [100, 300].map(|most| loads.along(most).len());
    assert_near((more - few) as f64, 200.0, 10.0);
}

#[test]
fn peaks_are_said_to_be_sampled_only_where_they_are() {
    let job = TestJob::with_tools(&[FLAT]).grid(1.0);
    assert!(!is_sampled(&job.run(&format!("{START} / {SLOT}"))));
    let passes = "G91 G1 X118. / Y0.5 / X-118. / Y0.5 / ".repeat(50);
    assert!(is_sampled(&job.run(&format!("{START} / G0 X-9. Y0. Z-2. / {passes}G90"))));
}

#[test]
fn further_lines_over_a_limit_are_counted_with_the_fifth() {
    let slots = (0..8).map(|slot| format!("G0 X{}. Y-9. Z-2. / G1 Y69. / G0 Z5.", 6 + 12 * slot));
    let mut job = TestJob::with_tools(&[FLAT]).grid(1.0);
    job.setup.limits.chip_mm = Some(0.05);
    let verified = job.run(&format!("{START} / {}", slots.collect::<Vec<_>>().join(" / ")));
    let (listed, all) = count(&verified, "chip-thickness");
    assert!(listed == 5 && all >= 8, "{listed} of {all}");
}

#[test]
fn operations_past_the_limit_are_still_held_to_the_limits() {
    let hole = |number: u32| {
        let (x, y, feed) =
            (2 + number % 48 * 2, 2 + number / 48 * 2, if number == 1009 { 900 } else { 400 });
        format!("T1 M6 / S1000 M3 / G0 X{x}. Y{y}. Z1. / G1 Z-2. F{feed}. / G0 Z1.")
    };
    let tool = "tool = [{ number = 1, shape = 'drill', diameter = 1, limits = { chip_mm = 0.2 } }]";
    let job = TestJob::new(&format!("{BLOCK}{tool}")).grid(0.5);
    let program = (0..1010).map(hole).collect::<Vec<_>>().join(" / ");
    let verified = job.run(&program);
    let [found] = verified.log.findings() else { panic!("{:?}", verified.log.findings()) };
    assert_eq!((found.code.name, found.source.line), ("chip-thickness", 5 * 1009 + 4));
    assert_near(found.value, 0.45 * 59_f64.to_radians().sin(), 0.001);
    assert_eq!(verified.stock().unwrap().load.as_ref().unwrap().peaks.len(), 1000);
}
