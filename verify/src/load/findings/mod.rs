//! Judges the survey's samples.

mod advice;
mod limits;
mod spike;
mod trochoid;

use ncproof_model::finding::{Code, Finding, Log};
use ncproof_model::machine::SpindleDrive;

use super::Cut;
use super::figures::Figure;
use super::survey::{Sample, Survey};
use crate::blame;
use crate::record::Omissions;
use crate::tool::Tool;

/// An operation's further lines with one fault are counted with the last that is listed.
const LINES_LISTED: usize = 5;

/// One operation's samples, with all that it takes to judge them.
#[derive(Clone, Copy)]
struct Case<'a> {
    survey: &'a Survey<'a>,
    omissions: &'a Omissions,
    operation: usize,
    samples: &'a [Sample],
    tool: &'a Tool,
}

/// Samples in a row that have one fault.
struct Episode<'a> {
    samples: &'a [Sample],
    worst: &'a Sample,
    excess: f64,
}

pub(super) fn report(
    survey: &Survey<'_>,
    spindle: &SpindleDrive,
    omissions: &Omissions,
    log: &mut Log,
) {
    let feeds = &survey.gauge.model.feeds;
    let case = |&operation: &usize| {
        let tool =
            &survey.gauge.stock.toolpath().tools()[feeds.operations[operation].tool as usize];
        Case { survey, omissions, operation, samples: &survey.samples[operation], tool }
    };
    let mut cutting = Vec::new();
    for stint in feeds.stints() {
        let cases: Vec<_> = stint.iter().map(case).collect();
        for &case in &cases {
            limits::check(case, spindle, log);
            spike::check(case, log);
        }
        let notes = [
            advice::air_cutting(&cases),
            cases.iter().find_map(|&case| advice::rubbing(case)),
            cases.iter().find_map(|&case| trochoid::check(case)),
        ];
        notes.into_iter().flatten().for_each(|note| log.report(note));
        let cuts = |case: &Case<'_>| case.samples.iter().any(|sample| sample.load.cut != Cut::Air);
        cutting.extend(cases.into_iter().find(cuts));
    }
    limits::own_up(survey, &cutting, log);
}

impl<'a> Case<'a> {
    fn cutter(&self) -> &'a super::cutter::Cutter {
        let model = self.survey.gauge.model;
        &model.cutters[model.feeds.operations[self.operation].tool as usize]
    }

    /// The runs of samples whose `excess` is above 1, worst first.
    fn episodes(&self, excess: impl Fn(&Sample) -> Option<f64>) -> Vec<Episode<'a>> {
        let excess = |sample: &Sample| excess(sample).unwrap_or(0.0);
        let runs = self.samples.split(|sample| excess(sample) <= 1.0).filter_map(|samples| {
            // Of those that are equal but for rounding, the first.
            let most = samples.iter().map(excess).reduce(f64::max)?;
            let worst = samples.iter().find(|sample| excess(sample) >= most * (1.0 - 1e-6))?;
            Some(Episode { samples, worst, excess: most })
        });
        let mut episodes: Vec<_> = runs.collect();
        episodes.sort_by(|a, b| (b.excess as f32).total_cmp(&(a.excess as f32)));
        episodes
    }

    /// The value of a figure that `share` of the cutting stays under; `None` with few samples.
    fn usual(&self, figure: Figure, share: f64) -> Option<f64> {
        const FEWEST: usize = 10;
        let milling = |sample: &&Sample| sample.is_even && sample.load.cut.is_milling();
        let values = self.samples.iter().filter(milling).map(|sample| figure.of(&sample.load));
        let mut values = values.collect::<Option<Vec<_>>>().filter(|all| all.len() >= FEWEST)?;
        let rank = ((values.len() - 1) as f64 * share) as usize;
        Some(*values.select_nth_unstable_by(rank, f64::total_cmp).1)
    }

    fn finding(&self, code: &'static Code, sample: &Sample, message: String) -> Finding {
        let sweep = self.survey.gauge.sweep(sample.place.sweep);
        let finding = Finding::new(code, sweep.source.clone(), message);
        finding.at(sweep.point_at(sample.place.share)).tool(self.tool.id.clone())
    }

    /// A cut that was not simulated may have taken this sample's material.
    fn is_doubtful(&self, sample: &Sample) -> bool {
        let tip = self.survey.gauge.sweep(sample.place.sweep).point_at(sample.place.share);
        let top = tip + ncproof_model::Vector::z() * sample.load.ap_mm;
        self.omissions.may_have_cut(top, sample.place.sweep)
    }

    /// Reports the worst episodes, each with the lines that it goes on for.
    fn list(&self, episodes: &[Episode<'_>], log: &mut Log, word: impl Fn(&Sample) -> Finding) {
        let source = |sample: &Sample| &self.survey.gauge.sweep(sample.place.sweep).source;
        let mut listed = Vec::<Finding>::new();
        for episode in episodes {
            let own = source(episode.worst);
            let same = |finding: &Finding| {
                (finding.source.file, finding.source.line) == (own.file, own.line)
            };
            let full = (listed.len() == LINES_LISTED).then_some(LINES_LISTED - 1);
            if let Some(index) = listed.iter().position(same).or(full) {
                listed[index].count += 1;
                continue;
            }
            let lines = blame::lines(own, episode.samples.iter().map(source));
            listed.push(Finding { lines, ..word(episode.worst) });
        }
        listed.into_iter().for_each(|finding| log.report(finding));
    }
}

/// A chip's thickness, in the form that reports turn to inches.
fn thickness(mm: f64) -> String {
    format!("{} mm", significant(mm, 3))
}

fn significant(value: f64, digits: i32) -> String {
    let scale = 10_f64.powi((digits - 1 - value.abs().log10().floor() as i32).clamp(0, 9));
    ((value * scale).round() / scale).to_string()
}
