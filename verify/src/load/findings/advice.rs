//! Notes on time in the air, and on chips that are too thin.

use ncproof_model::finding::Finding;
use rustc_hash::FxHashMap;

use super::{Case, significant, thickness};
use crate::load::figures::Figure;
use crate::load::tour::Stretch;
use crate::load::{Cut, codes};

/// Air is worth a note from this many seconds, and this share of the tool's time at feed.
const AIR_SECONDS: f64 = 10.0;
const AIR_SHARE: f64 = 0.25;
/// A move at this many times the cutting feed has been made quick already.
const QUICK: f32 = 1.5;
/// An edge rubs under a chip of this many mm, or this share of the diameter if that is less.
const RUBS: (f64, f64) = (0.005, 0.001);

/// `cases` are the operations of one use of a tool.
pub(super) fn air_cutting(cases: &[Case<'_>]) -> Option<Finding> {
    let Case { survey, tool, .. } = *cases.first()?;
    // A reamer feeds out of its hole on purpose, and `nothing-cut` is about misplaced stock.
    if tool.is_axial() || survey.gauge.stock.removed_volume() == 0.0 {
        return None;
    }
    let mut by_line = FxHashMap::<_, (f64, usize)>::default();
    let (mut total, mut in_air) = (0.0, 0.0);
    for (stretch, air) in cases.iter().flat_map(|&case| air_shares(case)) {
        let seconds = f64::from(stretch.seconds);
        (total, in_air) = (total + seconds, in_air + air * seconds);
        if air > 0.5 {
            let source = &survey.gauge.sweep(stretch.first_sweep).source;
            let line = by_line.entry((source.file, source.line));
            line.or_insert((0.0, stretch.first_sweep)).0 += seconds;
        }
    }
    if in_air < AIR_SECONDS.max(AIR_SHARE * total) {
        return None;
    }
    let message = format!(
        "{} feeds through air for about {} s, which is {:.0}% of its time at feed",
        tool.label(),
        significant(in_air, 2),
        100.0 * in_air / total
    );
    let (_, sweep) =
        by_line.into_values().max_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)))?;
    let finding =
        Finding::new(&codes::AIR_CUTTING, survey.gauge.sweep(sweep).source.clone(), message);
    let help =
        "this line takes the most of it; unless these are spring passes, give them more feed";
    Some(finding.value(in_air).tool(tool.id.clone()).help(help))
}

/// Each stretch of an operation, with how much of it counts as air at the cutting feed.
fn air_shares(case: Case<'_>) -> impl Iterator<Item = (&Stretch, f64)> {
    let leg = &case.survey.tour.operations[case.operation];
    let cutting = leg.stretches.iter().filter(|stretch| stretch.cuts());
    let feed = cutting.map(|stretch| stretch.feed_per_rev).reduce(f32::max);
    // The grid misses a thin enough cut, so samples say how much of its air is air.
    let tried = case.samples.iter().filter(|at| at.is_even && !leg.stretch_at(at.along).cuts());
    let clear = tried.clone().filter(|sample| sample.load.cut == Cut::Air).count();
    let truly_air = clear as f64 / tried.count().max(1) as f64;
    leg.stretches.iter().map(move |stretch| {
        let is_quick = feed.is_some_and(|feed| stretch.feed_per_rev >= QUICK * feed);
        let air = if stretch.near_stock { truly_air } else { 1.0 };
        (stretch, if stretch.cuts() || is_quick { 0.0 } else { air })
    })
}

pub(super) fn rubbing(case: Case<'_>) -> Option<Finding> {
    let least = RUBS.0.min(RUBS.1 * case.tool.diameter);
    let usual = case.usual(Figure::Chip, 0.9).filter(|&usual| usual < least && usual > 0.0)?;
    let is_usual = |chip: f64| (0.9 * usual..=usual).contains(&chip);
    let sample = case.samples.iter().find(|sample| {
        sample.load.cut.is_milling() && sample.load.max_thickness_mm.is_some_and(is_usual)
    })?;
    let message = format!(
        "the chips of {} are only {} thick, at a feed per tooth of {}: its edges rub",
        case.tool.label(),
        thickness(usual),
        thickness(sample.load.feed_per_tooth_mm?)
    );
    let help = format!("raise the feed until the chip is well over {}", thickness(least));
    Some(case.finding(&codes::RUBBING, sample, message).value(usual).help(help))
}
