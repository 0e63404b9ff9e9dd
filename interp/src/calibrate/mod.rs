//! Fits a machine to measured times.

mod air_cuts;
mod fit;
mod parameters;
mod range_times;

use std::ops::RangeInclusive;

use nalgebra::DVector;
use ncproof_model::parallel::prelude::*;
use toml::Table;

pub use self::air_cuts::{AirCut, air_cuts};
use ncproof_model::machine::Machine;
use ncproof_model::path::Move;
use ncproof_model::timed::TimedMove;

use self::fit::Sensitivity;
use self::parameters::FitParameter;
use self::range_times::RangeTimes;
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
    /// They narrow it to under half the uncertainty that there was.
    Determined,
    /// They depend on it, but other figures could stand in for it.
    Shared,
    None,
}

struct Trials<'a> {
    keys: Table,
    programs: &'a [Vec<Move>],
    measurements: &'a [Measurement],
    on_trial: &'a (dyn Fn() + Sync),
}

struct Fit {
    parameters: Vec<FitParameter>,
    /// The parameters that no time depends on.
    idle: Vec<FitParameter>,
    sensitivity: Sensitivity,
    offsets: DVector<f64>,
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
    let trials = Trials { keys, programs, measurements, on_trial };
    let mut fit = trials.fit(parameters::of_machine(&trials.keys, false));
    let more = parameters::of_machine(&trials.keys, true);
    if fit.errors.amax() > 2.0 && more.iter().any(|parameter| parameter.is_new) {
        let wider = trials.fit(more);
        if wider.errors.norm() < 0.5 * fit.errors.norm() {
            fit = wider;
        }
    }
    let errors = |offsets: &DVector<f64>| trials.errors(&fit.parameters, offsets);
    let slopes = fit::slopes(&errors, &fit.offsets, &fit.errors);
    let uncertainties = fit::uncertainties(&slopes);
    let figure = |at: usize| {
        fit.parameters[at].figure(fit.offsets[at], slopes.column(at).norm(), uncertainties[at])
    };

    let linear = |offsets: &DVector<f64>| &fit.errors + &slopes * (offsets - &fit.offsets);
    let work = programs.iter().map(Vec::len).sum::<usize>() * measurements.len();
    let model: &fit::Errors = if work <= REFIT_BUDGET { &errors } else { &linear };
    let before = trials.times(start);
    let row = |at: usize| {
        let in_seconds =
            |error: f64| measurements[at].seconds + error * tolerance(&measurements[at]);
        let left_out =
            || in_seconds(model(&fit::best_offsets(model, &fit.sensitivity, Some(at)))[at]);
        let left_out = (measurements.len() > 1).then(left_out);
        Row { start: before[at], fitted: in_seconds(fit.errors[at]), left_out }
    };
    let idle = fit.idle.iter().map(|parameter| parameter.figure(0.0, 0.0, 1.0));
    Calibration {
        rows: (0..measurements.len()).into_par_iter().map(row).collect(),
        figures: (0..fit.parameters.len()).map(figure).chain(idle).collect(),
    }
}

fn tolerance(measurement: &Measurement) -> f64 {
    (TOLERANCE.0 * measurement.seconds).hypot(TOLERANCE.1)
}

impl Trials<'_> {
    /// Fits those of `parameters` that some time depends on.
    fn fit(&self, parameters: Vec<FitParameter>) -> Fit {
        let mut sensitivity =
            Sensitivity::new(&|offsets| self.errors(&parameters, offsets), parameters.len());
        let relevant: Vec<usize> =
            (0..parameters.len()).filter(|&parameter| sensitivity.depends_on(parameter)).collect();
        sensitivity.keep(&relevant);
        let mut is_relevant = (0..).map(|parameter| relevant.contains(&parameter));
        let (parameters, mut idle): (Vec<_>, Vec<_>) =
            parameters.into_iter().partition(|_| is_relevant.next() == Some(true));
        idle.retain(|parameter| !parameter.is_new);
        let offsets =
            fit::best_offsets(&|offsets| self.errors(&parameters, offsets), &sensitivity, None);
        Fit { errors: self.errors(&parameters, &offsets), parameters, idle, sensitivity, offsets }
    }

    fn errors(&self, parameters: &[FitParameter], offsets: &DVector<f64>) -> DVector<f64> {
        let mut keys = self.keys.clone();
        parameters
            .iter()
            .zip(offsets)
            .for_each(|(parameter, &offset)| parameter.write(&mut keys, offset));
        let times = self.times(&Machine::from_table(keys).unwrap_or_default());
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
            let mut range_times = RangeTimes::new(rows.iter().map(|(row, _)| &row.lines));
            let mut add = |timed: &TimedMove| {
                range_times.add(timed.path.source.main_line().max(1), timed.duration)
            };
            let mut planner = Planner::new(machine);
            moves.iter().for_each(|path| planner.push(path.clone(), &mut add));
            planner.finish(&mut add);
            rows.into_iter().for_each(|(row, time)| *time = range_times.over(&row.lines));
        }
        times
    }
}

impl FitParameter {
    fn figure(&self, offset: f64, slope: f64, uncertainty: f64) -> Figure {
        let evidence = match uncertainty {
            ..0.5 => Evidence::Determined,
            _ if slope > 0.5 => Evidence::Shared,
            _ => Evidence::None,
        };
        let has_changed = self.is_new || (offset * self.spec.spread).abs() > 0.002;
        let fitted = self.values(offset).filter(|_| has_changed);
        Figure {
            label: self.spec.label,
            key: self.key,
            start: self.starts.first().map(|start| start.1).filter(|_| !self.is_new),
            fitted: fitted.map(|(table, value)| (table.into(), rounded(value, 4))).collect(),
            evidence,
            factor: (uncertainty * self.spec.spread).exp(),
        }
    }
}

impl Calibration {
    /// The machine file that lays the fitted figures over `base`, under a comment of `remarks`.
    pub fn machine_file(&self, base: &str, description: &str, remarks: &str) -> String {
        let mut writer = MachineWriter::default();
        writer.remarks = remarks.lines().map(String::from).collect();
        writer.set("", "base", base, "");
        writer.set("", "description", description, "");
        writer.set("", "basis", "measured", "");
        for figure in &self.figures {
            let comment = match figure.evidence {
                Evidence::Determined => format!("within a factor of {:.2}", figure.factor),
                Evidence::Shared => "not told apart from other figures".into(),
                Evidence::None => "hardly tested".into(),
            };
            for (table, value) in &figure.fitted {
                writer.set(table, figure.key, *value, &comment);
            }
        }
        writer.text()
    }
}
