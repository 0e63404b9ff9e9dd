//! How fast text becomes blocks, and blocks become moves.

use std::fmt::Write;
use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use ncproof_interp::control::{self, Dialect, Program, Settings};
use ncproof_model::machine::Machine;
use ncproof_model::notes::Notes;
use ncproof_parser::fanuc::Reader;
use ncproof_parser::{Cursor, Text};

const BLOCKS: u32 = 100_000;

/// Short lines along a wavy spiral, which both dialects read alike.
fn finishing_pass() -> String {
    let mut text = "G1 F2000.\n".to_owned();
    for step in 0..BLOCKS {
        let (angle, radius) = (f64::from(step) * 0.01, 20.0 + f64::from(step) * 1e-4);
        let (x, y, z) = (radius * angle.cos(), radius * angle.sin(), (7.0 * angle).sin());
        let _ = writeln!(text, "X{x:.3} Y{y:.3} Z{z:.3}");
    }
    text + "M30\n"
}

fn macro_loop() -> String {
    format!(
        "#1=0\nWHILE[#1LT{BLOCKS}]DO1\nG1 X[20*COS[#1]] Y[20*SIN[#1]] F2000.\n#1=#1+1\nEND1\nM30\n"
    )
}

fn parsing(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("parsing");
    group.throughput(Throughput::Elements(BLOCKS.into()));
    let text = Text::from(finishing_pass().as_str());
    group.bench_function("fanuc blocks", |bencher| {
        bencher.iter(|| {
            Reader::new(&text).scan(Cursor::START, |_, block| black_box(block).error.is_none())
        });
    });
    let (machine, settings) = (Machine::default(), Settings::default());
    for (name, dialect, text) in [
        ("fanuc moves", Dialect::Fanuc, finishing_pass()),
        ("sinumerik moves", Dialect::Sinumerik, finishing_pass()),
        ("macro loop moves", Dialect::Fanuc, macro_loop()),
    ] {
        let program = Program::from_bytes(name, text.into(), Some(dialect)).expect("it is small");
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                control::run(&program, &machine, &settings, &Notes::default(), &mut |step| {
                    drop(black_box(step))
                })
            });
        });
    }
    group.finish();
}

criterion_group!(benches, parsing);
criterion_main!(benches);
