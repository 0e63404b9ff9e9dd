//! Least squares with a pull towards the start, by Levenberg-Marquardt.
//!
//! Both kinds of residual are in standard deviations: each time's error over its tolerance, and
//! each dial's turn, which is one by definition.

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DMatrix, DVector, Dyn, Owned};
use ncproof_model::parallel::prelude::*;

/// The turn over which a slope is taken: wide enough to step over the planner's small jumps.
const STEP: f64 = 0.04;
const PROBES: [f64; 5] = [-2.8, -2.0, -1.3, 1.3, 2.4];

/// Each time's error, in standard deviations, at given turns of the dials.
pub(super) type Errors<'a> = dyn Fn(&DVector<f64>) -> DVector<f64> + Sync + 'a;

struct Problem<'a> {
    errors: &'a Errors<'a>,
    /// A time that the fit may not see.
    hidden: Option<usize>,
    turns: DVector<f64>,
    /// The errors at `turns`.
    here: DVector<f64>,
}

/// The errors around the start. A limit that doesn't bind there has no slope, so a search that
/// only follows slopes would never try it: each dial is also probed further out.
pub(super) struct Survey {
    slopes: DMatrix<f64>,
    here: DVector<f64>,
    /// A dial, its turn, and the errors there.
    probes: Vec<(usize, f64, DVector<f64>)>,
}

impl Survey {
    pub(super) fn new(errors: &Errors, dials: usize) -> Self {
        let rest = DVector::zeros(dials);
        let here = errors(&rest);
        let probe = |index: usize| {
            let (dial, turn) = (index / PROBES.len(), PROBES[index % PROBES.len()]);
            (dial, turn, errors(&only(dials, dial, turn)))
        };
        let probes = (0..dials * PROBES.len()).into_par_iter().map(probe).collect();
        Self { slopes: slopes(errors, &rest, &here), here, probes }
    }

    /// Whether any time depends on this dial.
    pub(super) fn feels(&self, dial: usize) -> bool {
        self.probes.iter().any(|probe| probe.0 == dial && (&probe.2 - &self.here).norm() > 0.1)
    }

    /// Forgets all dials but these, which are in order.
    pub(super) fn keep(&mut self, dials: &[usize]) {
        self.slopes = self.slopes.select_columns(dials);
        self.probes
            .retain_mut(|probe| dials.binary_search(&probe.0).map(|at| probe.0 = at).is_ok());
    }

    /// The start and each dial's best probe, by how good a fit the other dials' slopes promise.
    fn starts(&self, hidden: Option<usize>) -> impl Iterator<Item = DVector<f64>> {
        let dials = self.slopes.ncols();
        let promise = |dial: Option<usize>, turn: f64, errors: &DVector<f64>| {
            let (mut slopes, mut errors) = (self.slopes.clone(), errors.clone());
            if let Some(row) = hidden {
                slopes.row_mut(row).fill(0.0);
                errors[row] = 0.0;
            }
            if let Some(dial) = dial {
                slopes.column_mut(dial).fill(0.0);
            }
            let pull = slopes.tr_mul(&errors);
            errors.norm_squared() - pull.dot(&(covariance(&slopes) * &pull)) + turn * turn
        };
        let mut starts = vec![(promise(None, 0.0, &self.here) - 1.0, 0, 0.0)];
        for probes in self.probes.chunks(PROBES.len()) {
            let costs = probes
                .iter()
                .map(|(dial, turn, errors)| (promise(Some(*dial), *turn, errors), *dial, *turn));
            starts.extend(costs.min_by(|one, other| one.0.total_cmp(&other.0)));
        }
        starts.sort_by(|one, other| one.0.total_cmp(&other.0));
        starts.into_iter().map(move |(_, dial, turn)| only(dials, dial, turn))
    }
}

fn only(dials: usize, dial: usize, turn: f64) -> DVector<f64> {
    DVector::from_fn(dials, |at, _| if at == dial { turn } else { 0.0 })
}

/// The turns that fit all times but the hidden one best.
pub(super) fn best_turns(errors: &Errors, survey: &Survey, hidden: Option<usize>) -> DVector<f64> {
    let solver = LevenbergMarquardt::new().with_scale_diag(false).with_stepbound(1.5);
    let solver = solver.with_ftol(0.01).with_xtol(1e-3).with_patience(3);
    let mut best = (f64::INFINITY, DVector::zeros(survey.slopes.ncols()));
    for turns in survey.starts(hidden).take(if hidden.is_some() { 2 } else { 4 }) {
        // Whatever ends the search, the problem is left at the best point that was found.
        let (found, _) = solver.minimize(Problem { errors, hidden, here: errors(&turns), turns });
        let residuals = found.residuals().unwrap_or_default();
        if residuals.norm() < best.0 {
            best = (residuals.norm(), found.turns);
        }
        if residuals.iter().take(found.here.len()).all(|error| error.abs() < 1.0) {
            break;
        }
    }
    best.1
}

/// How each error changes with each dial, given the errors `here` at `turns`.
pub(super) fn slopes(errors: &Errors, turns: &DVector<f64>, here: &DVector<f64>) -> DMatrix<f64> {
    let slope = |dial: usize| {
        // Towards the start, so that a dial at its bound still has a slope.
        let step = if turns[dial] > 0.0 { -STEP } else { STEP };
        let mut turned = turns.clone();
        turned[dial] += step;
        (errors(&turned) - here) / step
    };
    let columns: Vec<DVector<f64>> = (0..turns.len()).into_par_iter().map(slope).collect();
    DMatrix::from_fn(here.len(), turns.len(), |row, dial| columns[dial][row])
}

/// The doubt that is left about each dial, as a share of the doubt before the fit.
pub(super) fn doubts(slopes: &DMatrix<f64>) -> DVector<f64> {
    covariance(slopes).diagonal().map(|variance| variance.abs().sqrt())
}

fn covariance(slopes: &DMatrix<f64>) -> DMatrix<f64> {
    let unit = DMatrix::identity(slopes.ncols(), slopes.ncols());
    (slopes.tr_mul(slopes) + &unit).try_inverse().unwrap_or(unit)
}

impl Problem<'_> {
    fn weight(&self, row: usize) -> f64 {
        f64::from(self.hidden != Some(row))
    }
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for Problem<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, turns: &DVector<f64>) {
        self.turns.copy_from(turns);
        self.here = (self.errors)(turns);
    }

    fn params(&self) -> DVector<f64> {
        self.turns.clone()
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        let errors = self.here.iter().enumerate().map(|(row, error)| error * self.weight(row));
        Some(DVector::from_vec(errors.chain(self.turns.iter().copied()).collect()))
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        let slopes = slopes(self.errors, &self.turns, &self.here);
        let (rows, dials) = slopes.shape();
        Some(DMatrix::from_fn(rows + dials, dials, |row, dial| match row.checked_sub(rows) {
            None => slopes[(row, dial)] * self.weight(row),
            Some(pulled) => f64::from(pulled == dial),
        }))
    }
}
