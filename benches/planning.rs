//! Benchmarks of planning: moves in, timed moves out.

use std::hint::black_box;

use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};
use ncproof_interp::motion::Planner;
use ncproof_model::machine::Machine;
use ncproof_model::path::{Action, CircularArc, Move, Source};
use ncproof_model::timed::TimedMove;
use ncproof_model::{Point, Vector};

const MOVES: u32 = 20_000;

/// A raster over a wavy surface in steps of `step` mm, rounded to the micrometre as a post would.
fn surface(step: f64, feed: f64) -> Vec<Move> {
    let point = |index: u32| {
        let (row, column) = (index / 1000, index % 1000);
        let x = f64::from(if row % 2 == 0 { column } else { 999 - column }) * step;
        let y = f64::from(row) * 0.2;
        Point::new(x, y, 5.0 * (x / 7.0).sin() * (y / 9.0).cos()).map(|mm| (mm * 1e3).round() / 1e3)
    };
    let line = |index| Move::new(Action::Line, point(index), point(index + 1), feed / 60.0);
    (0..MOVES).map(|index| Move { source: Source::at_line(index + 1), ..line(index) }).collect()
}

/// Half circles that advance along a slot.
fn trochoid() -> Vec<Move> {
    let point =
        |index: u32| Point::new(f64::from(index / 2) * 0.5, f64::from(index % 2) * 10.0, 0.0);
    let half = |index| {
        let (from, to) = (point(index), point(index + 1));
        let arc = CircularArc::between(from, to, nalgebra::center(&from, &to), Vector::z())?;
        Some(Move::new(Action::Arc(Box::new(arc)), from, to, 100.0))
    };
    (0..MOVES).filter_map(half).collect()
}

fn planning(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("planning");
    group.throughput(Throughput::Elements(MOVES.into()));
    let machine = Machine::preset("fanuc-vmc").unwrap_or_default();
    let workloads = [
        ("lines at their feed", surface(0.2, 1500.0)),
        ("lines at the block rate", surface(0.1, 3000.0)),
        ("lines at the curve limit", surface(0.5, 9000.0)),
        ("arcs", trochoid()),
    ];
    for (name, mut moves) in workloads {
        // The control shares one state among its moves.
        let state = moves[0].state.clone();
        moves.iter_mut().for_each(|path| path.state = state.clone());
        let plan = |moves: Vec<Move>| {
            let mut planner = Planner::new(&machine);
            let mut sink = |timed: &TimedMove| _ = black_box(timed);
            moves.into_iter().for_each(|path| planner.push(path, &mut sink));
            planner.finish(&mut sink)
        };
        group.bench_function(name, |bencher| {
            bencher.iter_batched(|| moves.clone(), plan, BatchSize::LargeInput)
        });
    }
    group.finish();
}

criterion_group!(benches, planning);
criterion_main!(benches);
