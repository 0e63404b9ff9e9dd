//! The user's limits, and the spindle's.

use std::f64::consts::TAU;

use ncproof_model::finding::{Finding, Log, Severity};
use ncproof_model::machine::SpindleDrive;

use super::{Case, significant, thickness};
use crate::load::codes;
use crate::load::figures::Figure;
use crate::load::survey::{Sample, Survey};
use crate::part::codes::SEARCH_LIMIT;
use crate::record::Omissions;
use crate::tool;

/// A cut that is programmed right on a limit must not fail by the measurement's own error.
const GRACE: f64 = 1.003;

pub(super) fn check(case: Case<'_>, spindle: &SpindleDrive, log: &mut Log) {
    for figure in Figure::LIMITED {
        if let Some(limit) = figure.limit(&case.cutter().limits) {
            let episodes = case.episodes(|sample| Some(figure.of(&sample.load)? / (GRACE * limit)));
            case.list(&episodes, log, |sample| over_limit(case, sample, figure, limit));
        }
    }
    let unmeasured = case.survey.unmeasured[case.operation];
    if let Some(sweep) = unmeasured.filter(|_| case.cutter().limits.are_on_load()) {
        let message = format!(
            "the load of {} can't be held to its limits here: too many other moves pass close by",
            case.tool.label()
        );
        let source = case.survey.gauge.sweep(sweep).source.clone();
        log.report(Finding::new(&SEARCH_LIMIT, source, message).tool(case.tool.id.clone()));
    }
    let rpm = |sample: &Sample| {
        f64::from(case.survey.gauge.model.feeds.by_sweep[sample.place.sweep].rpm.abs())
    };
    let episodes = case.episodes(|sample| {
        let needed = Figure::SpindlePower.of(&sample.load).filter(|_| !case.is_doubtful(sample));
        Some(needed? / spindle.power_at(rpm(sample))?)
    });
    case.list(&episodes, log, |sample| {
        let (rpm, needed) = (rpm(sample), sample.load.spindle_power_w.unwrap_or_default());
        let both = |watts: f64| {
            format!("{} and {} N·m", power(watts), significant(watts * 60.0 / (TAU * rpm), 3))
        };
        let message = format!(
            "{} needs an estimated {}, but at {rpm:.0} rpm the spindle gives {}",
            case.tool.label(),
            both(needed),
            both(spindle.power_at(rpm).unwrap_or_default())
        );
        let finding = case.finding(&codes::POWER, sample, message).severity(Severity::Warning);
        finding.value(needed).help("take a lighter cut, or a speed at which the spindle has more")
    });
}

fn over_limit(case: Case<'_>, sample: &Sample, figure: Figure, limit: f64) -> Finding {
    let (label, value) = (case.tool.label(), figure.of(&sample.load).unwrap_or_default());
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
    let finding = case.finding(code, sample, message).value(value).help(help);
    if case.is_doubtful(sample) { Omissions::doubt(finding) } else { finding }
}

fn power(watts: f64) -> String {
    let (value, unit) = if watts < 1000.0 { (watts, "W") } else { (watts / 1000.0, "kW") };
    format!("{} {unit}", significant(value, 3))
}

/// Says what the figures rest on, and what could not be worked out. `cutting` has a case for each
/// use of a tool that cuts.
pub(super) fn own_up(survey: &Survey<'_>, cutting: &[Case<'_>], log: &mut Log) {
    let law = survey.gauge.model.law;
    let labels = |lacks: &dyn Fn(&Case<'_>) -> bool| {
        tool::labels(cutting.iter().filter(|case| lacks(case)).map(|case| case.tool))
    };
    let limits = |case: &Case<'_>, figure: Figure| figure.limit(&case.cutter().limits).is_some();
    let wants_chip = |case: &Case<'_>| {
        law.is_some() || limits(case, Figure::Chip) || limits(case, Figure::Power)
    };
    if let Some(tools) = labels(&|case| case.cutter().flutes.is_none() && wants_chip(case)) {
        log.skip(format!("the chip, force and power of {tools} (add `flutes` to the [[tool]])"));
    }
    if law.is_none() && cutting.iter().any(|case| limits(case, Figure::Power)) {
        log.skip("the limit on power (add `material` to [stock])");
    }
    if let Some(tools) = labels(&|case| case.cutter().flutes != case.tool.spec.flutes) {
        log.assume(format!("a drill has 2 flutes: {tools} (set `flutes`)"));
    }
    if let Some(law) = law.filter(|_| cutting.iter().any(|case| case.cutter().flutes.is_some())) {
        let [kc11, mc] = [law.kc11, law.mc].map(|constant| significant(constant, 4));
        log.assume(format!(
            "force and power are estimates, from Kienzle's law with kc11 = {kc11} and mc = {mc} \
             (the material's `scale` fits them to a measured cut)"
        ));
    }
    if !survey.is_whole && !cutting.is_empty() {
        log.assume("the load's peaks are those of samples, so a brief one can be higher");
    }
}
