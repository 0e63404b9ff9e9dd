//! Fits a machine to measured times.

mod air_cuts;
mod clocks;
mod fit;
mod knobs;

use std::ops::RangeInclusive;

use nalgebra::DVector;
use ncproof_model::parallel::prelude::*;
use toml::Table;

pub use self::air_cuts::{AirCut, air_cuts};
use ncproof_model::machine::Machine;
use ncproof_model::path::Move;
use ncproof_model::timed::TimedMove;

use self::clocks::Clocks;
use self::fit::Survey;
use self::knobs::Dial;
use crate::machine_writer::{MachineWriter, rounded};
use crate::motion::Planner;

/// The most moves that the programs of one calibration may make; all are held in memory.
pub const MAX_MOVES: usize = 1_000_000;
pub const MAX_MEASUREMENTS: usize = 200;
/// Above this many moves times measurements, leave-one-out works from the slopes at the fit.
const REFIT_BUDGET: usize = 500_000;
/// How closely a time is expected to fit: a share of it, and a stopwatch's error in seconds.
const TOLERANCE: (f64, f64) = (0.005, 0.2);

/// One timed run.
#[derive(Clone, Debug)]
pub struct Measurement {
    /// An index into the programs.
    pub program: usize,
    /// The lines of the main program that were timed, however often they ran.
    pub lines: RangeInclusive<u32>,
    pub seconds: f64,
}

#[derive(Clone, Debug)]
pub struct Calibration {
    /// One for each measurement.
    pub rows: Vec<Row>,
    pub figures: Vec<Figure>,
}

/// What three machines say of one measurement, in seconds.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub start: f64,
    pub fitted: f64,
    /// From a fit to all the other measurements, if there are any.
    pub left_out: Option<f64>,
}

/// One figure of the machine; for a key of the axes, the first axis stands for all.
#[derive(Clone, Debug)]
pub struct Figure {
    pub label: &'static str,
    pub key: &'static str,
    pub start: Option<f64>,
    /// Each table that the key is in, with its new value; empty if the figure stays as it was.
    pub fitted: Vec<(String, f64)>,
    pub evidence: Evidence,
    /// The true value is likely within this factor of the fitted one.
    pub factor: f64,
}

/// How much the measurements say about a figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// They narrow it to under half the doubt that there was.
    Determined,
    /// They depend on it, but other figures could stand in for it.
    Shared,
    None,
}

struct Bench<'a> {
    keys: Table,
    programs: &'a [Vec<Move>],
    measurements: &'a [Measurement],
    on_trial: &'a (dyn Fn() + Sync),
}

struct Fit {
    dials: Vec<Dial>,
    /// The dials that no time depends on.
    idle: Vec<Dial>,
    survey: Survey,
    turns: DVector<f64>,
    errors: DVector<f64>,
}

/// `programs` holds the moves of each program, as the control made them on `start`.
/// `on_trial` is called for each machine that is tried: some hundreds, each planned in full.
pub fn calibrate(
    start: &Machine,
    programs: &[Vec<Move>],
    measurements: &[Measurement],
    on_trial: &(dyn Fn() + Sync),
) -> Calibration {
    // The options shaped the moves, and mean nothing to the planner.
    let bare = Machine { options: Default::default(), ..start.clone() };
    let keys = Table::try_from(bare).unwrap_or_default();
    let bench = Bench { keys, programs, measurements, on_trial };
    let mut fit = bench.fit(knobs::dials(&bench.keys, false));
    let more = knobs::dials(&bench.keys, true);
    if fit.errors.amax() > 2.0 && more.iter().any(|dial| dial.is_new) {
        let wider = bench.fit(more);
        if wider.errors.norm() < 0.5 * fit.errors.norm() {
            fit = wider;
        }
    }
    let errors = |turns: &DVector<f64>| bench.errors(&fit.dials, turns);
    let slopes = fit::slopes(&errors, &fit.turns, &fit.errors);
    let doubts = fit::doubts(&slopes);
    let figure =
        |at: usize| fit.dials[at].figure(fit.turns[at], slopes.column(at).norm(), doubts[at]);

    let linear = |turns: &DVector<f64>| &fit.errors + &slopes * (turns - &fit.turns);
    let work = programs.iter().map(Vec::len).sum::<usize>() * measurements.len();
    let model: &fit::Errors = if work <= REFIT_BUDGET { &errors } else { &linear };
    let before = bench.times(start);
    let row = |at: usize| {
        let in_seconds =
            |error: f64| measurements[at].seconds + error * tolerance(&measurements[at]);
        let left_out = || in_seconds(model(&fit::best_turns(model, &fit.survey, Some(at)))[at]);
        let left_out = (measurements.len() > 1).then(left_out);
        Row { start: before[at], fitted: in_seconds(fit.errors[at]), left_out }
    };
    let idle = fit.idle.iter().map(|dial| dial.figure(0.0, 0.0, 1.0));
    Calibration {
        rows: (0..measurements.len()).into_par_iter().map(row).collect(),
        figures: (0..fit.dials.len()).map(figure).chain(idle).collect(),
    }
}

fn tolerance(measurement: &Measurement) -> f64 {
    (TOLERANCE.0 * measurement.seconds).hypot(TOLERANCE.1)
}

impl Bench<'_> {
    /// Fits those of `dials` that some time depends on.
    fn fit(&self, dials: Vec<Dial>) -> Fit {
        let mut survey = Survey::new(&|turns| self.errors(&dials, turns), dials.len());
        let felt: Vec<usize> = (0..dials.len()).filter(|&dial| survey.feels(dial)).collect();
        survey.keep(&felt);
        let mut is_felt = (0..).map(|dial| felt.contains(&dial));
        let (dials, mut idle): (Vec<_>, Vec<_>) =
            dials.into_iter().partition(|_| is_felt.next() == Some(true));
        idle.retain(|dial| !dial.is_new);
        let turns = fit::best_turns(&|turns| self.errors(&dials, turns), &survey, None);
        Fit { errors: self.errors(&dials, &turns), dials, idle, survey, turns }
    }

    fn errors(&self, dials: &[Dial], turns: &DVector<f64>) -> DVector<f64> {
        let mut keys = self.keys.clone();
        dials.iter().zip(turns).for_each(|(dial, &turn)| dial.write(&mut keys, turn));
        let times = self.times(&keys.try_into().unwrap_or_default());
        let errors = times
            .iter()
            .zip(self.measurements)
            .map(|(time, row)| (time - row.seconds) / tolerance(row));
        DVector::from_vec(errors.collect())
    }

    /// The time of each measurement on `machine`.
    fn times(&self, machine: &Machine) -> Vec<f64> {
        (self.on_trial)();
        let mut times = vec![0.0; self.measurements.len()];
        for (program, moves) in self.programs.iter().enumerate() {
            let rows = self.measurements.iter().zip(&mut times);
            let rows: Vec<_> = rows.filter(|(row, _)| row.program == program).collect();
            let mut clocks = Clocks::new(rows.iter().map(|(row, _)| &row.lines));
            let mut add = |timed: &TimedMove| {
                clocks.add(timed.path.source.main_line().max(1), timed.duration)
            };
            let mut planner = Planner::new(machine);
            moves.iter().for_each(|path| planner.push(path.clone(), &mut add));
            planner.finish(&mut add);
            rows.into_iter().for_each(|(row, time)| *time = clocks.over(&row.lines));
        }
        times
    }
}

impl Dial {
    fn figure(&self, turn: f64, slope: f64, doubt: f64) -> Figure {
        let evidence = match doubt {
            ..0.5 => Evidence::Determined,
            _ if slope > 0.5 => Evidence::Shared,
            _ => Evidence::None,
        };
        let has_changed = self.is_new || (turn * self.knob.spread).abs() > 0.002;
        let fitted = self.values(turn).filter(|_| has_changed);
        Figure {
            label: self.knob.label,
            key: self.key,
            start: self.starts.first().map(|start| start.1).filter(|_| !self.is_new),
            fitted: fitted.map(|(table, value)| (table.into(), rounded(value, 4))).collect(),
            evidence,
            factor: (doubt * self.knob.spread).exp(),
        }
    }
}

impl Calibration {
    /// The machine file that lays the fitted figures over `base`, under a comment of `remarks`.
    pub fn machine_file(&self, base: &str, description: &str, remarks: &str) -> String {
        let mut sheet = MachineWriter::default();
        sheet.remarks = remarks.lines().map(String::from).collect();
        sheet.set("", "base", base, "");
        sheet.set("", "description", description, "");
        sheet.set("", "basis", "measured", "");
        for figure in &self.figures {
            let comment = match figure.evidence {
                Evidence::Determined => format!("within a factor of {:.2}", figure.factor),
                Evidence::Shared => "not told apart from other figures".into(),
                Evidence::None => "hardly tested".into(),
            };
            for (table, value) in &figure.fitted {
                sheet.set(table, figure.key, *value, &comment);
            }
        }
        sheet.text()
    }
}
