//! Random paths on random machines.

use fastrand::Rng;
use ncproof_model::path::{Blending, ExtraAxes, Rotation};

use super::*;

fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    low * (high / low).powf(random.f64())
}

fn direction(random: &mut Rng) -> Vector {
    Vector::from_fn(|_, _| random.f64() - 0.5).normalize()
}

fn random_machine(random: &mut Rng) -> Machine {
    let mut machine = Machine::default();
    for axis in machine.axis.linear_mut() {
        axis.max_feed = Some(between(random, 3000.0, 40_000.0));
        axis.max_acceleration = Some(between(random, 300.0, 5000.0));
        axis.max_jerk = Some(between(random, 5000.0, 200_000.0));
        axis.corner_step = Some(between(random, 50.0, 800.0));
    }
    machine.control.block_time = [0.0, 0.002][random.usize(..2)];
    machine.control.look_ahead = [None, Some(2), Some(15), Some(200)][random.usize(..4)];
    machine.control.blend_rapids = random.bool();
    machine
}

/// Lines, split lines, chains, arcs and helices, joined smoothly or not, with a few stops.
fn random_tape(random: &mut Rng, pieces: usize) -> Tape {
    let mut tape = Tape::default();
    let (mut heading, mut speed) = (direction(random), 50.0);
    for _ in 0..pieces {
        if random.u8(..3) == 0 {
            speed = between(random, 20.0, 400.0);
        }
        heading =
            (heading + direction(random) * [0.0, 0.0, 0.05, 3.0][random.usize(..4)]).normalize();
        let by = (heading * between(random, 0.02, 30.0)).into();
        match random.u8(..40) {
            0 => tape.rapid(by),
            1 => tape.add(Action::Rapid { dog_leg: true }, tape.at + Vector::from(by), 0.0),
            2 => tape.feed(by, speed).last(|path| path.exact_stop = true),
            3 => tape.event(Event::MCode(8)).feed([0.0; 3], speed),
            4..14 => {
                let axis = heading.cross(&direction(random)).normalize();
                let radius = between(random, 0.2, 20.0);
                let rise = [0.0, radius * random.f64()][random.usize(..2)];
                tape.arc(
                    axis.cross(&heading) * radius,
                    axis,
                    between(random, 0.05, 6.0),
                    rise,
                    speed,
                )
            }
            14..20 => {
                let (step, bend) =
                    (between(random, 0.02, 1.0), direction(random) * between(random, 0.001, 0.1));
                (0..random.usize(5..80)).fold(&mut tape, |tape, _| {
                    heading = (heading + bend + direction(random) * 0.002).normalize();
                    tape.feed((heading * step).into(), speed)
                })
            }
            _ => tape.split(by, speed, [1, 1, 3, 60][random.usize(..4)]),
        };
        let tangent = tape.moves.last().unwrap().tangent_at(1.0);
        heading = tangent.try_normalize(0.0).unwrap_or(heading);
    }
    tape
}

/// The times at which the path's direction or curvature jumps. Checks the steps that are made there.
fn corners(timed: &[TimedMove], machine: &Machine) -> Vec<f64> {
    let moving: Vec<&TimedMove> = timed.iter().filter(|done| done.path.length() > 0.0).collect();
    let mut times = Vec::new();
    for pair in moving.windows(2) {
        let (before, after) = (pair[0].speed_at(1.0), pair[1].speed_at(0.0));
        assert!((before - after).abs() < 1e-3, "the speed jumps from {before} to {after}");
        let turn = pair[1].path.tangent_at(0.0) - pair[0].path.tangent_at(1.0);
        for (axis, turn) in machine.axis.all().iter().zip(&turn) {
            assert!(turn.abs() * after <= axis.corner_step.unwrap() / 60.0 * 1.0001);
        }
        let curved = pair.iter().any(|done| matches!(done.path.action, Action::Arc(_)));
        if after > 0.0 && (curved || turn.norm() > 1e-9) {
            times.push(pair[1].start);
        }
    }
    times
}

#[test]
fn sampled_traces_break_no_limit_but_for_the_steps_at_corners() {
    const PERIOD: f64 = 0.001;
    let mut most_used = [0.0_f64; 3];
    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        let machine = random_machine(random);
        let (timed, timing) = random_tape(random, 150).run(&machine);
        let corners = corners(&timed, &machine);
        let samples = (0..(timing.time.total / PERIOD) as usize).map(|step| {
            let time = step as f64 * PERIOD;
            timed[timed.partition_point(|done| done.end() < time)].sample(time)
        });
        let samples: Vec<_> = samples.collect();
        for (step, four) in samples.windows(4).enumerate() {
            let time = step as f64 * PERIOD;
            let next_corner = corners.get(corners.partition_point(|&corner| corner < time));
            let smooth = next_corner.is_none_or(|&corner| corner > time + 3.0 * PERIOD);
            for (index, axis) in machine.axis.all()[..3].iter().enumerate() {
                let [a, b, c, d] = [0, 1, 2, 3].map(|at| four[at].position[index]);
                let used = [
                    (b - a) / PERIOD / (axis.max_feed.unwrap() / 60.0),
                    (c - 2.0 * b + a) / PERIOD.powi(2) / axis.max_acceleration.unwrap(),
                    (d - 3.0 * c + 3.0 * b - a) / PERIOD.powi(3) / axis.max_jerk.unwrap(),
                ];
                for order in 0..if smooth { 3 } else { 1 } {
                    assert!(used[order].abs() < 1.001, "seed {seed}, {time} s: {used:?}");
                    most_used[order] = most_used[order].max(used[order].abs());
                }
            }
        }
        for done in timed.iter().filter(|done| done.path.is_feed()) {
            assert!(done.peak_speed() <= done.path.speed * 1.000001, "seed {seed}: {done:?}");
        }
    }
    assert!(most_used.iter().all(|&used| used > 0.999), "{most_used:?}");
}

/// Without a jerk limit the best plan is known: one pass back and one forward over the junctions.
#[test]
fn without_jerk_the_plan_is_the_quickest_possible() {
    for seed in 0..20 {
        let random = &mut Rng::with_seed(seed);
        let blocks: Vec<(f64, f64)> =
            (0..3000).map(|_| (between(random, 0.01, 3.0), between(random, 40.0, 200.0))).collect();
        let mut speeds = vec![0.0; blocks.len() + 1];
        for at in (1..blocks.len()).rev() {
            let braking = (speeds[at + 1] * speeds[at + 1] + 2000.0 * blocks[at].0).sqrt();
            speeds[at] = braking.min(blocks[at].1).min(blocks[at - 1].1);
        }
        let (mut tape, mut best) = (Tape::default(), 0.0);
        for (at, &(length, feed)) in blocks.iter().enumerate() {
            let entry: f64 = speeds[at];
            let exit = speeds[at + 1].min((entry * entry + 2000.0 * length).sqrt());
            let top = (1000.0 * length + 0.5 * (entry * entry + exit * exit)).sqrt().min(feed);
            best += length / top + ((top - entry).powi(2) + (top - exit).powi(2)) / (2000.0 * top);
            speeds[at + 1] = exit;
            tape.feed([length, 0.0, 0.0], feed);
        }
        assert_near(tape.time(&machine("axis.x.max_acceleration = 1000")), best, 1e-6);
        // A jerk limit costs, but never as much as a stop at every change of feed.
        let soft = tape.time(&machine("[axis.x]\nmax_acceleration = 1000\nmax_jerk = 20000"));
        assert!(soft > best && soft < 1.35 * best, "{soft} against {best}");
    }
}

#[test]
fn extreme_moves_on_extreme_machines_stay_finite() {
    for seed in 0..400 {
        let random = &mut Rng::with_seed(seed);
        let mut pick = |values: &[f64]| values[random.usize(..values.len())];
        let limits = [0.001, 1.0, 1e4, 1e12, f64::INFINITY];
        let mut machine = Machine::default();
        let axes = &mut machine.axis;
        for axis in [&mut axes.x, &mut axes.y, &mut axes.z, &mut axes.a] {
            [axis.max_feed, axis.max_acceleration, axis.max_jerk, axis.curve_acceleration] =
                [(); 4].map(|()| Some(pick(&limits)));
            axis.corner_step = Some(pick(&[0.0, 100.0, f64::INFINITY]));
        }
        let control = &mut machine.control;
        [control.block_time, control.statement_time, control.feed_time_constant] =
            [(); 3].map(|()| pick(&[0.0, 1e-300, 0.01, 86_400.0]));
        control.look_ahead = Some(pick(&[1.0, 3.0, 1e6]) as u32);
        control.blend_rapids = seed % 2 == 0;
        machine.spindle.acceleration = Some(pick(&limits));
        machine.corner.tolerance = pick(&[0.0, 1000.0]);

        let sizes = [0.0, 1e-300, 1e-8, 0.001, 1.0, -1.0, 1e5, -1e11, 1e150];
        let mut tape = Tape::default();
        tape.event(Event::Start);
        for _ in 0..60 {
            let by = [(); 3].map(|()| pick(&sizes));
            let speed = pick(&[0.0, 1e-300, 1e-3, 50.0, 1e300]);
            tape.at = Point::origin();
            match pick(&[0.0, 0.0, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) as u8 {
                0 => tape.feed(by, speed),
                1 => tape.rapid(by),
                2 => tape.add(Action::Rapid { dog_leg: true }, by.into(), 0.0),
                3 => tape.arc(
                    Vector::x() * pick(&sizes[2..]),
                    Vector::z(),
                    pick(&[1e-9, 1.0, 1e6]),
                    by[0],
                    speed,
                ),
                4 => tape.feed(by, speed).role(Role::Tapping { rigid: true }),
                5 => tape.add(Action::Dwell { seconds: by[0] }, tape.at, 0.0),
                6 => tape.event(Event::Spindle { with_move: false }),
                _ => tape.set(|state| {
                    state.path.look_ahead = Some(by[0] > 0.5);
                    state.path.blending = Some(Blending::Distance(by[1]));
                    (state.spindle.rpm, state.spindle.rotation) =
                        (by[2].abs(), Rotation::Clockwise);
                }),
            };
            let turn = ExtraAxes { from: [0.0; 6], to: [pick(&sizes), 0.0, 0.0, 0.0, 0.0, 0.0] };
            let (extra, statements) = (pick(&[0.0, 0.0, 1.0]) > 0.0, pick(&[0.0, 0.0, 4e9]) as u32);
            tape.last(|path| {
                (path.extra, path.statements) = (extra.then(|| Box::new(turn)), statements)
            });
        }
        for done in tape.run(&machine).0 {
            let sample = done.sample(done.start + 0.3 * done.duration);
            let numbers = [
                done.end(),
                done.peak_speed(),
                done.speed_at(0.5),
                sample.speed,
                sample.position.x,
            ];
            assert!(numbers.iter().all(|number| number.is_finite()), "seed {seed}: {done:?}");
        }
    }
}
