//! The user's limits, and the spindle's.

use std::f64::consts::TAU;

use ncproof_model::finding::{Finding, Log, Severity};
use ncproof_model::machine::SpindleDrive;

use super::{OperationLoad, significant, thickness};
use crate::codes;
use crate::codes::SEARCH_LIMIT;
use crate::load::figures::LoadFigure;
use crate::load::sampling::{PathSample, Sampling};
use crate::record::Omissions;
use crate::tool;

/// A cut that is programmed right on a limit must not fail by the measurement's own error.
const GRACE: f64 = 1.003;

pub(super) fn check(operation: OperationLoad<'_>, spindle: &SpindleDrive, log: &mut Log) {
    for figure in LoadFigure::LIMITED {
        if let Some(limit) = figure.limit(&operation.cutter().limits) {
            let exceedances =
                operation.exceedances(|sample| Some(figure.of(&sample.load)? / (GRACE * limit)));
            operation
                .list(&exceedances, log, |sample| over_limit(operation, sample, figure, limit));
        }
    }
    let unmeasured = operation.sampling.unmeasured[operation.index];
    if let Some(sweep) = unmeasured.filter(|_| operation.cutter().limits.are_on_load()) {
        let message = format!(
            "the load of {} can't be held to its limits here: too many other moves pass close by",
            operation.tool.label()
        );
        let source = operation.sampler.source(sweep).clone();
        log.report(Finding::new(&SEARCH_LIMIT, source, message).tool(operation.tool.id.clone()));
    }
    let rpm = |sample: &PathSample| {
        f64::from(operation.sampler.record.feeds.by_sweep[sample.place.sweep].rpm.abs())
    };
    let exceedances = operation.exceedances(|sample| {
        let needed =
            LoadFigure::SpindlePower.of(&sample.load).filter(|_| !operation.is_doubtful(sample));
        Some(needed? / spindle.power_at(rpm(sample))?)
    });
    operation.list(&exceedances, log, |sample| {
        let (rpm, needed) = (rpm(sample), sample.load.spindle_power_w.unwrap_or_default());
        let both = |watts: f64| {
            format!("{} and {} N·m", power(watts), significant(watts * 60.0 / (TAU * rpm), 3))
        };
        let message = format!(
            "{} needs an estimated {}, but at {rpm:.0} rpm the spindle gives {}",
            operation.tool.label(),
            both(needed),
            both(spindle.power_at(rpm).unwrap_or_default())
        );
        let finding = operation.finding(&codes::POWER, sample, message).severity(Severity::Warning);
        finding.value(needed).help("take a lighter cut, or a speed at which the spindle has more")
    });
}

fn over_limit(
    operation: OperationLoad<'_>,
    sample: &PathSample,
    figure: LoadFigure,
    limit: f64,
) -> Finding {
    let (label, value) = (operation.tool.label(), figure.of(&sample.load).unwrap_or_default());
    let (code, message, help) = match figure {
        LoadFigure::Engagement => (
            &codes::ENGAGEMENT,
            format!(
                "{label} is engaged over {}°, above the limit of {limit}°",
                significant(value, 4)
            ),
            "take a narrower cut here, or round the corner with an arc",
        ),
        LoadFigure::Chip => {
            let (value, limit) = (thickness(value), thickness(limit));
            let message = format!("{label} takes a chip {value} thick, above the limit of {limit}");
            (&codes::CHIP_THICKNESS, message, "lower the feed here, or take a narrower cut")
        }
        _ => {
            let (value, limit) = (power(value), power(limit));
            let message = format!("{label} needs an estimated {value}, above the limit of {limit}");
            (&codes::POWER, message, "take a lighter cut here, or lower the feed")
        }
    };
    let finding = operation.finding(code, sample, message).value(value).help(help);
    if operation.is_doubtful(sample) { Omissions::downgrade(finding) } else { finding }
}

fn power(watts: f64) -> String {
    let (value, unit) = if watts < 1000.0 { (watts, "W") } else { (watts / 1000.0, "kW") };
    format!("{} {unit}", significant(value, 3))
}

/// Says what the figures rest on, and what could not be worked out. `cutting` has an operation
/// for each use of a tool that cuts.
pub(super) fn report_unchecked(
    sampling: &Sampling<'_>,
    cutting: &[OperationLoad<'_>],
    log: &mut Log,
) {
    let law = sampling.sampler.model.law;
    let labels = |lacks: &dyn Fn(&OperationLoad<'_>) -> bool| {
        tool::labels(
            cutting.iter().filter(|operation| lacks(operation)).map(|operation| operation.tool),
        )
    };
    let limits = |operation: &OperationLoad<'_>, figure: LoadFigure| {
        figure.limit(&operation.cutter().limits).is_some()
    };
    let wants_chip = |operation: &OperationLoad<'_>| {
        law.is_some() || limits(operation, LoadFigure::Chip) || limits(operation, LoadFigure::Power)
    };
    if let Some(tools) =
        labels(&|operation| operation.cutter().flutes.is_none() && wants_chip(operation))
    {
        log.skip(format!("the chip, force and power of {tools} (add `flutes` to the [[tool]])"));
    }
    if law.is_none() && cutting.iter().any(|operation| limits(operation, LoadFigure::Power)) {
        log.skip("the limit on power (add `material` to [stock])");
    }
    if let Some(tools) =
        labels(&|operation| operation.cutter().flutes != operation.tool.spec.flutes)
    {
        log.assume(format!("a drill has 2 flutes: {tools} (set `flutes`)"));
    }
    if let Some(law) =
        law.filter(|_| cutting.iter().any(|operation| operation.cutter().flutes.is_some()))
    {
        let [kc11, mc] = [law.kc11, law.mc].map(|constant| significant(constant, 4));
        log.assume(format!(
            "force and power are estimates, from Kienzle's law with kc11 = {kc11} and mc = {mc} \
             (the material's `scale` fits them to a measured cut)"
        ));
    }
    if !sampling.is_whole && !cutting.is_empty() {
        log.assume("the load's peaks are those of samples, so a brief one can be higher");
    }
}
