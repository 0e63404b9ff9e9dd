//! A cut far heavier than the rest of its operation, where no limit says what is too heavy.
//!
//! Programs are full of harmless peaks: a finishing pass meets the next wall, a pocket begins
//! with a slot at a lower feed. So a spike must stand out, be heavy for the tool, and last.

use ncproof_model::finding::{Finding, Log, Severity};

use super::{OperationLoad, significant, thickness};
use crate::codes;
use crate::load::figures::Load;
use crate::load::figures::LoadFigure;
use crate::load::sampling::PathSample;
use ncproof_model::text::mm;

/// The share of an operation's cutting that is "the rest", and how many times that a spike is.
const REST: f64 = 0.9;
const STANDS_OUT: f64 = 3.0;
/// Heavy: a section of this share of the diameter squared, or a chip of this share of it.
const HEAVY_SECTION: f64 = 0.2;
const HEAVY_CHIP: f64 = 0.02;
/// As a share of the diameter: how far a spike goes on at two thirds of those thresholds.
const LASTS: f64 = 0.15;
/// The most exceedances of one kind that are looked into.
const MOST: usize = 20;

pub(super) fn check(operation: OperationLoad<'_>, log: &mut Log) {
    let (limits, diameter) = (&operation.cutter().limits, operation.tool.diameter);
    let rate =
        operation.usual(LoadFigure::RemovalRate, REST).filter(|_| limits.engagement_deg.is_none());
    let chip = operation.usual(LoadFigure::Chip, REST);
    let feed_spike = |load: &Load| {
        Some(load.max_thickness_mm? / (STANDS_OUT * chip?).max(HEAVY_CHIP * diameter))
    };
    if let Some(usual) = chip.filter(|_| limits.chip_mm.is_none()) {
        report(operation, feed_spike, log, |sample| thick_chip(operation, sample, usual));
    }
    if let Some((usual, section)) = rate.zip(operation.usual(LoadFigure::ChipSection, REST)) {
        let excess = |load: &Load| {
            let heavy = load.section_mm2 / (HEAVY_SECTION * diameter * diameter);
            let stands_out = load.removal_rate_mm3_min / (STANDS_OUT * usual);
            // A high feed alone is the other kind of spike.
            Some(stands_out.min(heavy).min(load.section_mm2 / (2.0 * section)))
        };
        report(operation, excess, log, |sample| heavy_cut(operation, sample, usual));
    }
}

fn report(
    operation: OperationLoad<'_>,
    excess: impl Fn(&Load) -> Option<f64>,
    log: &mut Log,
    word: impl Fn(&PathSample) -> Finding,
) {
    let excess = |sample: &PathSample| {
        let counts = sample.load.cut.is_milling() && sample.operation == operation.index;
        excess(&sample.load)
            .filter(|&excess| counts && excess > 0.5 && !operation.is_doubtful(sample))
    };
    let mut exceedances = operation.exceedances(excess);
    exceedances.truncate(MOST);
    exceedances.retain(|exceedance| {
        let reach = LASTS * operation.tool.diameter;
        let beside =
            operation.sampling.measure(&[-reach, reach].map(|by| exceedance.worst.along + by));
        beside.iter().any(|sample| excess(sample) > Some(2.0 / 3.0))
    });
    operation.list(&exceedances, log, |sample| word(sample).severity(Severity::Warning));
}

fn heavy_cut(operation: OperationLoad<'_>, sample: &PathSample, usual_rate: f64) -> Finding {
    let Load { engagement_deg, ae_mm, ap_mm, removal_rate_mm3_min, .. } = sample.load;
    let [width, depth] = [ae_mm, ap_mm].map(|size| mm((size * 10.0).round() / 10.0));
    let message = format!(
        "{} removes material {} times as fast as in the rest of this operation: it is engaged \
         over {engagement_deg:.0}°, in a cut {width} wide and {depth} deep",
        operation.tool.label(),
        significant(removal_rate_mm3_min / usual_rate, 2),
    );
    let help = "start clear of the stock, take this in more passes or lower the feed here; if the \
                tool can take it, set `engagement_deg` in [limits]";
    operation.finding(&codes::ENGAGEMENT, sample, message).value(engagement_deg).help(help)
}

fn thick_chip(operation: OperationLoad<'_>, sample: &PathSample, usual: f64) -> Finding {
    let chip = sample.load.max_thickness_mm.unwrap_or_default();
    let message = format!(
        "{} takes a chip {} thick, where the rest of this operation stays under {}",
        operation.tool.label(),
        thickness(chip),
        thickness(usual)
    );
    let help = "check F and S here; if the tool can take it, set `chip_mm` in [limits]";
    operation.finding(&codes::CHIP_THICKNESS, sample, message).value(chip).help(help)
}
