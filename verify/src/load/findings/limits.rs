//! The user's limits, and the spindle's.

use std::f64::consts::TAU;

use ncproof_model::finding::{Finding, Log, Severity};
use ncproof_model::machine::SpindleDrive;

use super::{OperationLoad, significant, thickness};
use crate::codes;
use crate::codes::SEARCH_LIMIT;
use crate::load::figures::Figure;
use crate::load::sampling::{PathSample, Sampling};
use crate::record::Omissions;
use crate::tool;

/// A cut that is programmed right on a limit must not fail by the measurement's own error.
const GRACE: f64 = 1.003;

pub(super) fn check(operation_load: OperationLoad<'_>, spindle: &SpindleDrive, log: &mut Log) {
    for figure in Figure::LIMITED {
        if let Some(limit) = figure.limit(&operation_load.cutter().limits) {
            let exceedances = operation_load
                .exceedances(|sample| Some(figure.of(&sample.load)? / (GRACE * limit)));
            operation_load.list(&exceedances, log, |sample| {
                over_limit(operation_load, sample, figure, limit)
            });
        }
    }
    let unmeasured = operation_load.sampling.unmeasured[operation_load.operation];
    if let Some(sweep) = unmeasured.filter(|_| operation_load.cutter().limits.are_on_load()) {
        let message = format!(
            "the load of {} can't be held to its limits here: too many other moves pass close by",
            operation_load.tool.label()
        );
        let source = operation_load.sampling.sampler.source(sweep).clone();
        log.report(
            Finding::new(&SEARCH_LIMIT, source, message).tool(operation_load.tool.id.clone()),
        );
    }
    let rpm = |sample: &PathSample| {
        f64::from(
            operation_load.sampling.sampler.record.feeds.by_sweep[sample.place.sweep].rpm.abs(),
        )
    };
    let exceedances = operation_load.exceedances(|sample| {
        let needed =
            Figure::SpindlePower.of(&sample.load).filter(|_| !operation_load.is_doubtful(sample));
        Some(needed? / spindle.power_at(rpm(sample))?)
    });
    operation_load.list(&exceedances, log, |sample| {
        let (rpm, needed) = (rpm(sample), sample.load.spindle_power_w.unwrap_or_default());
        let both = |watts: f64| {
            format!("{} and {} N·m", power(watts), significant(watts * 60.0 / (TAU * rpm), 3))
        };
        let message = format!(
            "{} needs an estimated {}, but at {rpm:.0} rpm the spindle gives {}",
            operation_load.tool.label(),
            both(needed),
            both(spindle.power_at(rpm).unwrap_or_default())
        );
        let finding =
            operation_load.finding(&codes::POWER, sample, message).severity(Severity::Warning);
        finding.value(needed).help("take a lighter cut, or a speed at which the spindle has more")
    });
}

fn over_limit(
    operation_load: OperationLoad<'_>,
    sample: &PathSample,
    figure: Figure,
    limit: f64,
) -> Finding {
    let (label, value) = (operation_load.tool.label(), figure.of(&sample.load).unwrap_or_default());
    let (code, message, help) = match figure {
        Figure::Engagement => (
            &codes::ENGAGEMENT,
            format!(
                "{label} is engaged over {}°, above the limit of {limit}°",
                significant(value, 4)
            ),
            "take a narrower cut here, or round the corner with an arc",
        ),
        Figure::Chip => {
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
    let finding = operation_load.finding(code, sample, message).value(value).help(help);
    if operation_load.is_doubtful(sample) { Omissions::downgrade(finding) } else { finding }
}

fn power(watts: f64) -> String {
    let (value, unit) = if watts < 1000.0 { (watts, "W") } else { (watts / 1000.0, "kW") };
    format!("{} {unit}", significant(value, 3))
}

/// Says what the figures rest on, and what could not be worked out. `cutting` has a load of for each
/// use of a tool that cuts.
pub(super) fn report_unchecked(
    sampling: &Sampling<'_>,
    cutting: &[OperationLoad<'_>],
    log: &mut Log,
) {
    let law = sampling.sampler.model.law;
    let labels = |lacks: &dyn Fn(&OperationLoad<'_>) -> bool| {
        tool::labels(
            cutting
                .iter()
                .filter(|operation_load| lacks(operation_load))
                .map(|operation_load| operation_load.tool),
        )
    };
    let limits = |operation_load: &OperationLoad<'_>, figure: Figure| {
        figure.limit(&operation_load.cutter().limits).is_some()
    };
    let wants_chip = |operation_load: &OperationLoad<'_>| {
        law.is_some()
            || limits(operation_load, Figure::Chip)
            || limits(operation_load, Figure::Power)
    };
    if let Some(tools) = labels(&|operation_load| {
        operation_load.cutter().flutes.is_none() && wants_chip(operation_load)
    }) {
        log.skip(format!("the chip, force and power of {tools} (add `flutes` to the [[tool]])"));
    }
    if law.is_none() && cutting.iter().any(|operation_load| limits(operation_load, Figure::Power)) {
        log.skip("the limit on power (add `material` to [stock])");
    }
    if let Some(tools) =
        labels(&|operation_load| operation_load.cutter().flutes != operation_load.tool.spec.flutes)
    {
        log.assume(format!("a drill has 2 flutes: {tools} (set `flutes`)"));
    }
    if let Some(law) = law
        .filter(|_| cutting.iter().any(|operation_load| operation_load.cutter().flutes.is_some()))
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
