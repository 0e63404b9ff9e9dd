//! Least squares with a penalty for leaving the start, by Levenberg-Marquardt.
//!
//! Both kinds of residual are in standard deviations: each time's error over its tolerance, and
//! each parameter's offset from its starting value.

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DMatrix, DVector, Dyn, Owned};
use ncproof_model::parallel::prelude::*;

/// The offset over which a slope is taken: wide enough to step over the planner's small jumps.
const STEP: f64 = 0.04;
const PROBES: [f64; 5] = [-2.8, -2.0, -1.3, 1.3, 2.4];

/// Each time's error, in standard deviations, at given offsets of the parameters.
pub(super) type Errors<'a> = dyn Fn(&DVector<f64>) -> DVector<f64> + Sync + 'a;

struct Problem<'a> {
    errors: &'a Errors<'a>,
    /// A time that the fit may not see.
    hidden: Option<usize>,
    offsets: DVector<f64>,
    /// The errors at `offsets`.
    here: DVector<f64>,
}

/// The errors around the start. A limit that doesn't bind there has no slope, so a search that
/// only follows slopes would never try it: each parameter is also probed further out.
pub(super) struct Sensitivity {
    slopes: DMatrix<f64>,
    here: DVector<f64>,
    /// A parameter, its offset, and the errors there.
    probes: Vec<(usize, f64, DVector<f64>)>,
}

impl Sensitivity {
    pub(super) fn new(errors: &Errors, parameters: usize) -> Self {
        let rest = DVector::zeros(parameters);
        let here = errors(&rest);
        let probe = |index: usize| {
            let (parameter, offset) = (index / PROBES.len(), PROBES[index % PROBES.len()]);
            (parameter, offset, errors(&only(parameters, parameter, offset)))
        };
        let probes = (0..parameters * PROBES.len()).into_par_iter().map(probe).collect();
        Self { slopes: slopes(errors, &rest, &here), here, probes }
    }

    /// Whether any time depends on this parameter.
    pub(super) fn depends_on(&self, parameter: usize) -> bool {
        self.probes.iter().any(|probe| probe.0 == parameter && (&probe.2 - &self.here).norm() > 0.1)
    }

    /// Forgets all parameters but these, which are in order.
    pub(super) fn keep(&mut self, parameters: &[usize]) {
        self.slopes = self.slopes.select_columns(parameters);
        self.probes
            .retain_mut(|probe| parameters.binary_search(&probe.0).map(|at| probe.0 = at).is_ok());
    }

    /// The start and each parameter's best probe, by the fit that the others' slopes predict.
    fn starts(&self, hidden: Option<usize>) -> impl Iterator<Item = DVector<f64>> {
        let parameters = self.slopes.ncols();
        let predicted_cost = |parameter: Option<usize>, offset: f64, errors: &DVector<f64>| {
            let (mut slopes, mut errors) = (self.slopes.clone(), errors.clone());
            if let Some(row) = hidden {
                slopes.row_mut(row).fill(0.0);
                errors[row] = 0.0;
            }
            if let Some(parameter) = parameter {
                slopes.column_mut(parameter).fill(0.0);
            }
            let gradient = slopes.tr_mul(&errors);
            errors.norm_squared() - gradient.dot(&(covariance(&slopes) * &gradient))
                + offset * offset
        };
        let mut starts = vec![(predicted_cost(None, 0.0, &self.here) - 1.0, 0, 0.0)];
        for probes in self.probes.chunks(PROBES.len()) {
            let costs = probes.iter().map(|(parameter, offset, errors)| {
                (predicted_cost(Some(*parameter), *offset, errors), *parameter, *offset)
            });
            starts.extend(costs.min_by(|one, other| one.0.total_cmp(&other.0)));
        }
        starts.sort_by(|one, other| one.0.total_cmp(&other.0));
        starts.into_iter().map(move |(_, parameter, offset)| only(parameters, parameter, offset))
    }
}

fn only(parameters: usize, parameter: usize, offset: f64) -> DVector<f64> {
    DVector::from_fn(parameters, |at, _| if at == parameter { offset } else { 0.0 })
}

/// The offsets that fit all times but the hidden one best.
pub(super) fn best_offsets(
    errors: &Errors,
    sensitivity: &Sensitivity,
    hidden: Option<usize>,
) -> DVector<f64> {
    let solver = LevenbergMarquardt::new().with_scale_diag(false).with_stepbound(1.5);
    let solver = solver.with_ftol(0.01).with_xtol(1e-3).with_patience(3);
    let mut best = (f64::INFINITY, DVector::zeros(sensitivity.slopes.ncols()));
    for offsets in sensitivity.starts(hidden).take(if hidden.is_some() { 2 } else { 4 }) {
        // Whatever ends the search, the problem is left at the best point that was found.
        let (found, _) =
            solver.minimize(Problem { errors, hidden, here: errors(&offsets), offsets });
        let residuals = found.residuals().unwrap_or_default();
        if residuals.norm() < best.0 {
            best = (residuals.norm(), found.offsets);
        }
        if residuals.iter().take(found.here.len()).all(|error| error.abs() < 1.0) {
            break;
        }
    }
    best.1
}

/// How each error changes with each parameter, given the errors `here` at `offsets`.
pub(super) fn slopes(errors: &Errors, offsets: &DVector<f64>, here: &DVector<f64>) -> DMatrix<f64> {
    let slope = |parameter: usize| {
        // Towards the start, so that a parameter at its bound still has a slope.
        let step = if offsets[parameter] > 0.0 { -STEP } else { STEP };
        let mut stepped = offsets.clone();
        stepped[parameter] += step;
        (errors(&stepped) - here) / step
    };
    let columns: Vec<DVector<f64>> = (0..offsets.len()).into_par_iter().map(slope).collect();
    DMatrix::from_fn(here.len(), offsets.len(), |row, parameter| columns[parameter][row])
}

/// The uncertainty that is left in each parameter, as a share of that before the fit.
pub(super) fn uncertainties(slopes: &DMatrix<f64>) -> DVector<f64> {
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

    fn set_params(&mut self, offsets: &DVector<f64>) {
        self.offsets.copy_from(offsets);
        self.here = (self.errors)(offsets);
    }

    fn params(&self) -> DVector<f64> {
        self.offsets.clone()
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        let errors = self.here.iter().enumerate().map(|(row, error)| error * self.weight(row));
        Some(DVector::from_vec(errors.chain(self.offsets.iter().copied()).collect()))
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        let slopes = slopes(self.errors, &self.offsets, &self.here);
        let (rows, parameters) = slopes.shape();
        Some(DMatrix::from_fn(rows + parameters, parameters, |row, parameter| {
            match row.checked_sub(rows) {
                None => slopes[(row, parameter)] * self.weight(row),
                Some(pulled) => f64::from(pulled == parameter),
            }
        }))
    }
}
