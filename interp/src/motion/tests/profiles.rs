use std::f64::consts::{SQRT_2, TAU};

use ncproof_model::path::{Blending, ExtraAxes, Quality, Spline};

use super::*;
use crate::motion::window::MAX_SEGMENTS;

const BRISK: &str = "max_acceleration = 1000";
const SOFT: &str = "max_acceleration = 1000\nmax_jerk = 20000";

#[test]
fn a_line_takes_the_same_however_it_is_split() {
    for pieces in [1, 2, 7, 1000, 100_000] {
        let mut tape = Tape::default();
        tape.split([100.0, 0.0, 0.0], 100.0, pieces);
        assert_near(tape.time(&Machine::default()), 1.0, 1e-9);
        assert_near(tape.time(&machine_with_axes(BRISK, "")), 1.1, 1e-7);
        assert_near(tape.time(&machine_with_axes(SOFT, "")), 1.15, 1e-7);
    }
}

#[test]
fn short_moves_never_reach_their_feed() {
    for pieces in [1, 50] {
        let mut tape = Tape::default();
        tape.split([1.0, 0.0, 0.0], 100.0, pieces);
        assert_near(tape.time(&machine_with_axes(BRISK, "")), 2.0 * 0.001_f64.sqrt(), 1e-7);
        let four_jerks = 4.0 * (1.0_f64 / 40000.0).cbrt();
        assert_near(tape.time(&machine_with_axes(SOFT, "")), four_jerks, 1e-7);
        assert_near(tape.time(&machine("axis.x.max_jerk = 20000")), four_jerks, 1e-7);
    }
}

#[test]
fn a_change_of_feed_is_made_in_the_faster_move() {
    let mut tape = Tape::default();
    tape.feed([100.0, 0.0, 0.0], 100.0).feed([20.0, 0.0, 0.0], 20.0);
    let (timed, timing) = tape.run(&machine_with_axes(BRISK, ""));
    assert_near(timed[0].duration, 1.0 + 0.05 + 0.032, 1e-9);
    assert_near(timed[0].speed_at(1.0), 20.0, 1e-9);
    assert_near(timed[0].speed_at(0.02), 4000_f64.sqrt(), 1e-9);
    assert_near(timed[1].peak_speed(), 20.0, 1e-9);
    assert_near(lost_to(&timing, Cause::Acceleration), 0.092, 1e-9);
}

#[test]
fn each_axis_has_its_own_limits() {
    let machine = machine("axis.x.max_feed = 6000\naxis.x.max_cutting_feed = 1800");
    let (_, timing) =
        Tape::default().feed([30.0, 40.0, 0.0], 500.0).rapid([100.0, 500.0, 0.0]).run(&machine);
    assert_near(timing.time.feed, 1.0, 1e-9);
    assert_near(timing.time.rapid, 1.0, 1e-9);
    assert_near(lost_to(&timing, Cause::FeedLimit), 0.9, 1e-9);
    assert_eq!(Tape::default().rapid([0.0, 100.0, 0.0]).time(&machine), 0.0);
}

#[test]
fn a_rotary_axis_limits_the_move_that_it_is_in() {
    let turn = Box::new(ExtraAxes { from: [0.0; 6], to: [90.0, 0.0, 0.0, 0.0, 0.0, 0.0] });
    let mut tape = Tape::default();
    tape.feed([10.0, 0.0, 0.0], 500.0).last(|path| path.extra = Some(turn));
    let (timed, timing) = tape.run(&machine("axis.a.max_feed = 1800"));
    assert_near(timing.time.total, 3.0, 1e-9);
    assert_near(timing.feed_length, 10.0, 1e-9);
    assert_near(timed[0].sample(1.0).extra.unwrap()[0], 30.0, 1e-9);
}

#[test]
fn exact_stop_brakes_and_waits() {
    let mut tape = Tape::default();
    for _ in 0..2 {
        tape.feed([1.0, 0.0, 0.0], 100.0).last(|path| path.exact_stop = true);
    }
    assert_near(tape.time(&machine("axis.x.max_acceleration = 100")), 0.4, 1e-7);
    let settling = machine("axis.x.max_acceleration = 100\ncontrol.in_position_time = 0.1");
    assert_near(tape.run(&settling).1.time.feed, 0.6, 1e-7);
}

fn speed_at_square_corner(machine: &Machine, set: impl FnOnce(&mut State)) -> f64 {
    let mut tape = Tape::default();
    tape.set(set).split([50.0, 0.0, 0.0], 100.0, 5000).feed([0.0, 50.0, 0.0], 100.0);
    let (timed, timing) = tape.run(machine);
    assert!(lost_to(&timing, Cause::Corners) > 0.0);
    timed[5000].speed_at(0.0)
}

#[test]
fn corners_follow_the_rule_that_the_program_picks() {
    let axis = format!("{BRISK}\ncorner_step = 120\ncurve_acceleration = 500");
    let machine = machine_with_axes(&axis, "[corner]\ntolerance = 0.05\nrough_factor = 2");
    let under = |blending| speed_at_square_corner(&machine, |state| state.path.blending = blending);
    // The acceleration points along the diagonal, where the axes together give √2 of one.
    let on_radius = |radius: f64| (500.0 * SQRT_2 * radius).sqrt();
    assert_near(under(None), 2.0, 1e-9);
    assert_near(under(Some(Blending::Tolerance(None))), on_radius(0.05 / (SQRT_2 - 1.0)), 1e-9);
    assert_near(under(Some(Blending::Tolerance(Some(0.2)))), on_radius(0.2 / (SQRT_2 - 1.0)), 1e-9);
    assert_near(under(Some(Blending::Distance(1.0))), on_radius(1.0), 1e-9);
    assert_near(under(Some(Blending::Distance(0.0))), 2.0, 1e-9);
    let rough = |state: &mut State| state.path.quality = Some(Quality::Rough);
    assert_near(speed_at_square_corner(&machine, rough), 4.0, 1e-9);
}

#[test]
fn brisk_lifts_the_jerk_limit_and_finishing_softens_all() {
    let machine = machine_with_axes(SOFT, "[corner]\nfinish_factor = 0.5");
    let time = |set: fn(&mut State)| {
        Tape::default().set(set).feed([100.0, 0.0, 0.0], 100.0).time(&machine)
    };
    assert_near(time(|state| state.path.jerk_limited = Some(false)), 1.1, 1e-9);
    assert_near(time(|state| state.path.quality = Some(Quality::Finish)), 1.25, 1e-9);
}

#[test]
fn a_circle_holds_the_same_speed_as_an_arc_as_chords_and_as_splines() {
    let machine = machine_with_axes(&format!("{BRISK}\ncurve_acceleration = 500"), "");
    let (mut arc, mut chords, mut splines) = <(Tape, Tape, Tape)>::default();
    arc.arc(Vector::x() * 2.0, Vector::z(), 10.0 * TAU, 0.0, 200.0);
    let point = |turns: f64, radius: f64| {
        Point::new(2.0 - radius * (TAU * turns).cos(), radius * (TAU * turns).sin(), 0.0)
    };
    for step in 1..=1800 {
        chords.add(Action::Line, point(f64::from(step) / 180.0, 2.0), 200.0);
    }
    for step in 1..=40 {
        let turns = f64::from(step) / 4.0;
        let (corner, to) = (point(turns - 0.125, 2.0 * SQRT_2), point(turns, 2.0));
        let span = Spline::new([(splines.at, 1.0), (corner, 1.0 / SQRT_2), (to, 1.0)]);
        splines.add(Action::Spline(Box::new(span)), to, 200.0);
    }
    let speed = 1000_f64.sqrt();
    let expected = 20.0 * TAU / speed + speed / 866.0;
    assert_near(arc.time(&machine), expected, 1e-5);
    assert_near(splines.time(&machine), expected, 1e-4);
    // Chords use each axis to the full, so they gain on the diagonals.
    assert_near(chords.time(&machine), expected, 0.07);
    assert!(lost_to(&chords.run(&machine).1, Cause::Curvature) > 3.0);
}

#[test]
fn rounded_coordinates_do_not_slow_a_straight_line() {
    let mut tape = Tape::default();
    for step in 1..=2000 {
        let along = f64::from(step) * 0.05;
        tape.add(Action::Line, Point::new(along, (along * 317.3).round() / 1000.0, 0.0), 50.0);
    }
    let whole = Tape::default().feed([100.0, 31.73, 0.0], 50.0).time(&machine_with_axes(SOFT, ""));
    assert_near(tape.time(&machine_with_axes(SOFT, "")), whole, 0.005);
}

#[test]
fn short_blocks_starve_the_feed_unless_compressed() {
    let machine = machine("control.block_time = 0.005");
    let (_, timing) = Tape::default().split([1000.0, 0.0, 0.0], 80.0, 10_000).run(&machine);
    assert_near(timing.time.total, 50.0, 1e-9);
    assert_near(timing.time.nominal, 12.5, 1e-9);
    let [finding] = timing.log.findings() else { panic!("{:?}", timing.log) };
    assert!(finding.message.contains("to 1200 mm/min, 25% of 4800 mm/min"), "{}", finding.message);
    assert_eq!((finding.count, finding.lines), (10_000, Some((1, 10_000))));

    let mut tape = Tape::default();
    tape.set(|state| state.path.compressor = true).split([1000.0, 0.0, 0.0], 80.0, 10_000);
    assert_near(tape.time(&machine), 12.5, 1e-9);
    let (_, few) = Tape::default().split([0.5, 0.0, 0.0], 80.0, 5).run(&machine);
    assert!(few.log.findings().is_empty());
}

#[test]
fn the_path_can_always_stop_within_the_look_ahead() {
    let mut tape = Tape::default();
    tape.split([1000.0, 0.0, 0.0], 200.0, 10_000);
    let (timed, timing) = tape.run(&machine_with_axes(BRISK, "[control]\nlook_ahead = 41"));
    assert_near(timed[5000].speed_at(0.0), (2.0 * 1000.0 * 4.0_f64).sqrt(), 1e-6);
    assert!(lost_to(&timing, Cause::LookAhead) > 6.0);
    let one_at_a_time = machine_with_axes(BRISK, "[control]\nlook_ahead = 1");
    assert_near(tape.time(&one_at_a_time), 10_000.0 * 0.02, 1e-6);
}

#[test]
fn without_look_ahead_each_stop_costs_one_time_constant() {
    let machine = machine("axis.x.corner_step = 1\ncontrol.feed_time_constant = 0.1");
    let square = |side: f64| {
        let mut tape = Tape::default();
        tape.set(|state| state.path.look_ahead = Some(false));
        tape.feed([side, 0.0, 0.0], 50.0).feed([0.0, side, 0.0], 50.0).time(&machine)
    };
    assert_near(square(50.0), 2.1, 1e-9);
    assert_near(square(0.5), 0.12, 1e-7);
}

#[test]
fn statements_hide_behind_long_moves_unless_they_stop_the_path() {
    let looping = |step: f64, stop: bool| {
        let rest = format!("[control]\nstatement_time = 0.01\nstatements_stop = {stop}");
        let mut tape = Tape::default();
        for _ in 0..100 {
            tape.feed([step, 0.0, 0.0], 10.0).last(|path| path.statements = 3);
        }
        tape.run(&machine_with_axes(BRISK, &rest)).1
    };
    assert_near(looping(10.0, false).time.total, 0.03 + 100.0 + 0.01, 1e-9);
    assert_near(looping(10.0, true).time.total, 100.0 * (0.03 + 1.0 + 0.01), 1e-9);
    let slowed = looping(0.1, false);
    assert_near(slowed.time.total, 3.0, 0.02);
    assert_eq!(slowed.losses[0].cause, Cause::MacroStatements);
    assert!(slowed.log.findings()[0].help.as_ref().unwrap().contains("macro statements"));
}

#[test]
fn a_rapid_takes_its_distance_over_the_rate_and_both_time_constants() {
    let axis = "max_feed = 24000\nmax_acceleration = 2352.941176\nmax_jerk = 23529.41176";
    let mut tape = Tape::default();
    tape.rapid([400.0, 0.0, 0.0]);
    assert_near(tape.time(&machine_with_axes(axis, "")), 1.27, 1e-7);
    tape.rapid([400.0, 0.0, 0.0]);
    assert_near(tape.time(&machine_with_axes(axis, "")), 2.54, 1e-7);
    assert_near(tape.time(&machine_with_axes(axis, "[control]\nblend_rapids = true")), 2.27, 1e-7);
}

#[test]
fn a_dog_leg_runs_each_axis_at_its_own_rate() {
    let mut tape = Tape::default();
    tape.add(Action::Rapid { dog_leg: true }, Point::new(100.0, 30.0, -10.0), 0.0);
    let (timed, timing) = tape.run(&machine_with_axes("max_feed = 6000", ""));
    let expected = [[10.0, 10.0, -10.0], [30.0, 30.0, -10.0], [100.0, 30.0, -10.0]];
    assert_eq!(timed[0].legs().count(), 3);
    assert!(timed[0].legs().zip(expected).all(|(leg, at)| (leg - Point::from(at)).norm() < 1e-9));
    assert!((timed[0].sample(0.2).position - Point::new(20.0, 20.0, -10.0)).norm() < 1e-9);
    assert_near(timed[0].peak_speed(), 100.0 * 3_f64.sqrt(), 1e-9);
    assert_near(timing.time.total, 1.0, 1e-9);
}

#[test]
fn overrides_scale_the_time_but_not_the_nominal() {
    let machine =
        machine("axis.x.max_feed = 6000\n[control]\nfeed_override = 125\nrapid_override = 25");
    let (_, timing) =
        Tape::default().feed([50.0, 0.0, 0.0], 10.0).rapid([100.0, 0.0, 0.0]).run(&machine);
    assert_near(timing.time.feed, 4.0, 1e-9);
    assert_near(timing.time.rapid, 4.0, 1e-9);
    assert_near(timing.time.nominal, 6.0, 1e-9);
    assert_near(lost_to(&timing, Cause::FeedOverride), 2.0, 1e-9);
}

#[test]
fn the_window_is_bounded_however_long_a_ramp_is() {
    let mut planner = Planner::new(&machine("axis.x.max_acceleration = 0.001"));
    let mut out = 0;
    for step in 0..4 * MAX_SEGMENTS {
        let at = |step: usize| Point::new(step as f64 * 0.01, 0.0, 0.0);
        planner.push(Move::new(Action::Line, at(step), at(step + 1), 100.0), &mut |_| out += 1);
        assert!(step - out <= MAX_SEGMENTS + 1);
    }
}

#[test]
fn the_lines_that_lose_most_are_found_in_a_long_program() {
    let mut tape = Tape::default();
    for block in 1..=20_000 {
        tape.feed([if block == 777 { 0.01 } else { 0.09 }, 0.0, 0.0], 100.0);
    }
    let (_, timing) = tape.run(&machine("control.block_time = 0.001"));
    let worst = &timing.losses[0].lines;
    assert_eq!((worst.len(), worst[0].line), (5, 777));
    assert_near(worst[0].seconds, 0.0009, 1e-6);
}
