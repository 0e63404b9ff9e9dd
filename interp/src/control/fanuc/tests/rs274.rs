//! Generated programs, run by us and by LinuxCNC's `rs274`, where the two share their rules.
#![expect(clippy::disallowed_methods, clippy::disallowed_types, reason = "it runs the peer")]

use std::f64::consts::TAU;
use std::fmt::Write;
use std::process::{Command, Stdio};

use fastrand::Rng;
use ncproof_model::path::Action;
use ncproof_model::{Point, Vector};

use super::*;

const TOLERANCE: f64 = 0.001;
const RADIUS: f64 = 2.54;
/// LinuxCNC's fixed back-off and clearance between pecks.
const PECK_GAP: f64 = 0.254;

#[derive(Debug)]
struct Step {
    is_rapid: bool,
    to: Point,
    /// The axis of turning, and a point on it.
    arc: Option<(Vector, Point)>,
}

fn ours(text: &str) -> Vec<Step> {
    let mut bench = Bench::new();
    (bench.machine.options.peck_retract, bench.machine.options.peck_clearance) =
        (PECK_GAP, PECK_GAP);
    bench.settings.radius_offsets.insert(1, RADIUS);
    let ran = run_on(&bench, text);
    assert_eq!(ran.codes(), [], "{text}");
    let step = |step: &ncproof_model::path::Move| Step {
        is_rapid: step.is_rapid(),
        to: step.to,
        arc: if let Action::Arc(arc) = &step.action { Some((arc.axis, arc.center)) } else { None },
    };
    ran.travels().filter(|step| step.length() > 1e-4).map(step).collect()
}

fn theirs(text: &str) -> Vec<Step> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.ngc"), text).unwrap();
    // Its tool table is in inches.
    std::fs::write(folder.path().join("tools.tbl"), format!("T1 P1 D{}\n", 2.0 * RADIUS / 25.4))
        .unwrap();
    let mut command = Command::new("rs274");
    command
        .args(["-t", "tools.tbl", "-g", "in.ngc", "out.txt"])
        .current_dir(&folder)
        .env("HOME", folder.path());
    let output =
        command.stdin(Stdio::null()).output().expect("rs274 is in Debian's linuxcnc-uspace");
    assert!(output.status.success(), "{output:?}\n{text}");
    let (mut steps, mut axes, mut here) = (Vec::new(), [0, 1, 2], Point::origin());
    for line in std::fs::read_to_string(folder.path().join("out.txt")).unwrap().lines() {
        let Some((call, arguments)) = line.trim_end_matches(')').split_once('(') else { continue };
        let numbers: Vec<f64> =
            arguments.split(',').filter_map(|number| number.trim().parse().ok()).collect();
        let in_plane = |values: [f64; 3]| {
            Point::from((0..3).map(|at| Vector::ith(axes[at], values[at])).sum::<Vector>())
        };
        let step = match call.rsplit(' ').next().unwrap() {
            name @ ("STRAIGHT_TRAVERSE" | "STRAIGHT_FEED") => Step {
                is_rapid: name.ends_with("SE"),
                to: Point::from_slice(&numbers[..3]),
                arc: None,
            },
            "ARC_FEED" => {
                let arc = Some((
                    Vector::ith(axes[2], numbers[4].signum()),
                    in_plane([numbers[2], numbers[3], 0.0]),
                ));
                Step { is_rapid: false, to: in_plane([numbers[0], numbers[1], numbers[5]]), arc }
            }
            "SELECT_PLANE" => {
                axes = [("XY", [0, 1, 2]), ("XZ", [2, 0, 1]), ("YZ", [1, 2, 0])]
                    .into_iter()
                    .find(|(name, _)| arguments.ends_with(name))
                    .unwrap()
                    .1;
                continue;
            }
            _ => continue,
        };
        if (step.to - std::mem::replace(&mut here, step.to)).norm() > 1e-4 || step.arc.is_some() {
            steps.push(step);
        }
    }
    steps
}

fn compare(body: impl Fn(&mut Rng, &mut String)) {
    for seed in 0..25 {
        let mut text = "G21 G17 G90 G94\nT1 M6\nS1000 M3\nF300.\n".to_owned();
        body(&mut Rng::with_seed(seed), &mut text);
        text.push_str("M30\n");
        let (ours, theirs) = (ours(&text), theirs(&text));
        for (ours, theirs) in ours.iter().zip(&theirs) {
            let same_arc = match (ours.arc, theirs.arc) {
                (Some((axis, center)), Some((other_axis, other))) => {
                    axis == other_axis && (center - other).cross(&axis).norm() < TOLERANCE
                }
                (ours, theirs) => ours.is_none() && theirs.is_none(),
            };
            let agrees = ours.is_rapid == theirs.is_rapid
                && (ours.to - theirs.to).norm() < TOLERANCE
                && same_arc;
            assert!(agrees, "seed {seed}: {ours:?} against {theirs:?}\n{text}");
        }
        assert!(ours.len() == theirs.len() && ours.len() > 5, "seed {seed}\n{text}");
    }
}

/// To three decimals, as it is written.
fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    ((low + (high - low) * rng.f64()) * 1e3).round() / 1e3
}

#[test]
#[ignore = "needs rs274"]
fn arcs_in_all_planes_agree() {
    compare(|rng, text| {
        let mut here = Vector::zeros();
        for _ in 0..40 {
            let plane = rng.usize(..3);
            let [first, second, third] = [[0, 1, 2], [2, 0, 1], [1, 2, 0]][plane];
            let (radius, start) = (between(rng, 1.0, 40.0), between(rng, 0.0, TAU));
            let end = if rng.u8(..8) == 0 { start } else { start + between(rng, 0.3, TAU - 0.3) };
            let around = |angle: f64| {
                (Vector::ith(first, angle.cos()) + Vector::ith(second, angle.sin())) * radius
            };
            let step = (around(end) - around(start) + Vector::ith(third, between(rng, -5.0, 5.0)))
                .map(|at| (at * 1e3).round() / 1e3);
            here += step;
            let (mode, to) = if rng.bool() { (90, here) } else { (91, step) };
            write!(
                text,
                "G{} G{mode} G{} X{:.3} Y{:.3} Z{:.3}",
                17 + plane,
                rng.u8(2..=3),
                to.x,
                to.y,
                to.z
            )
            .unwrap();
            if end != start && rng.bool() {
                writeln!(text, " R{:.3}", (radius + 0.5) * if rng.bool() { 1.0 } else { -1.0 })
                    .unwrap();
            } else {
                let [one, other] = [first, second]
                    .map(|axis| format!("{}{:.3}", ['I', 'J', 'K'][axis], -around(start)[axis]));
                writeln!(text, " {one} {other}").unwrap();
            }
        }
    });
}

#[test]
#[ignore = "needs rs274"]
fn drilling_agrees() {
    compare(|rng, text| {
        for _ in 0..8 {
            let cycle = [73, 81, 82, 83, 85][rng.usize(..5)];
            let (approach, bottom) = (between(rng, 1.0, 5.0), between(rng, -20.0, -2.0));
            let extra = match cycle {
                73 | 83 => format!("Q{:.3}", between(rng, 1.0, 6.0)),
                82 => "P1".to_owned(),
                _ => String::new(),
            };
            writeln!(text, "G90 G0 Z{:.3}", between(rng, 6.0, 30.0)).unwrap();
            write!(text, "G{} G{cycle} Z{bottom:.3} R{approach:.3} {extra} ", rng.u8(98..=99))
                .unwrap();
            for _ in 0..rng.usize(1..4) {
                writeln!(
                    text,
                    "X{:.3} Y{:.3}",
                    between(rng, -50.0, 50.0),
                    between(rng, -50.0, 50.0)
                )
                .unwrap();
            }
            text.push_str("G80\n");
        }
    });
}

#[test]
#[ignore = "needs rs274"]
fn inside_corners_under_compensation_agree() {
    compare(|rng, text| {
        let (corners, way) = (rng.u32(4..7), if rng.bool() { 1.0 } else { -1.0 });
        let mut corner = |index: u32| {
            let angle =
                way * TAU * (f64::from(index) + between(rng, -0.1, 0.1)) / f64::from(corners);
            (Vector::new(angle.cos(), angle.sin(), 0.0) * 60.0).map(f64::round)
        };
        let outline: Vec<Vector> = (0..=corners).map(&mut corner).collect();
        // The two start up differently unless the lead-in is in line with the first side.
        let lead_in = outline[0] * 2.0 - outline[1];
        writeln!(
            text,
            "G0 X{:.1} Y{:.1}\nG{} D1",
            lead_in.x,
            lead_in.y,
            if way > 0.0 { 41 } else { 42 }
        )
        .unwrap();
        for (index, point) in outline.iter().enumerate() {
            let shape = if index < 2 { 1 } else { rng.u8(1..=3) };
            let radius = if shape == 1 {
                String::new()
            } else {
                format!("R{:.3}", between(rng, 150.0, 400.0))
            };
            writeln!(text, "G{shape} X{:.1} Y{:.1} {radius}", point.x, point.y).unwrap();
        }
        text.push_str("G40\nG1 X0. Y0.\n");
    });
}
