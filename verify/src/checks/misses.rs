//! Cuts that miss the stock, so that no other check says anything of them.

use std::ops::Range;

use ncproof_model::finding::{Finding, Log, Severity};

use super::Scene;
use super::collision::Fault;
use crate::mesh::Bounds;
use crate::sweep::Sweep;
use crate::text::mm;
use crate::{blame, codes};

/// In mm: an entry or a spare pass may miss the stock, but not by this much.
const FAR: f64 = 25.0;

/// Whether some cuts lie far beside the stock. `faults` has an entry for each sweep.
pub(crate) fn misses(scene: &Scene<'_>, faults: &[Option<Fault>], log: &mut Log) -> bool {
    let (sweeps, blank) = (scene.stock.toolpath().sweeps(), scene.stock.blank().bounds());
    let search = Search { scene, sweeps, faults, blank };
    let beside = search.beside_stock();
    let is_beside = beside.is_some();
    beside.into_iter().chain(search.nothing_cut()).for_each(|finding| log.report(finding));
    is_beside
}

struct Search<'a> {
    scene: &'a Scene<'a>,
    sweeps: &'a [Sweep],
    faults: &'a [Option<Fault>],
    blank: Bounds,
}

impl Search<'_> {
    /// The sweeps that look meant to cut: fed with the spindle turning, and downward or below the
    /// top of the stock.
    fn cuts(&self, range: Range<usize>) -> impl Iterator<Item = &Sweep> {
        let turning = range.filter(|&index| self.faults[index] != Some(Fault::Stopped));
        turning.map(|index| &self.sweeps[index]).filter(|sweep| {
            let is_low = sweep.lowest() < self.blank.max.z && !sweep.is_upright();
            !sweep.rapid && (sweep.descends() || is_low)
        })
    }

    fn nothing_cut(&self) -> Option<Finding> {
        if self.scene.stock.removed_volume() > 0.0 || !self.scene.omissions.is_empty() {
            return None;
        }
        let first_cut = self.cuts(0..self.sweeps.len()).next();
        let sweep = first_cut.or_else(|| self.sweeps.iter().find(|sweep| !sweep.rapid))?;
        let message = format!("no move touches the stock, which is at {}", self.blank);
        let finding = Finding::new(&codes::NOTHING_CUT, sweep.source.clone(), message)
            .help("give the stock in the program's first work offset");
        Some(if first_cut.is_some() { finding } else { finding.severity(Severity::Note) })
    }

    /// One finding for all the visits that stay far beside the stock.
    fn beside_stock(&self) -> Option<Finding> {
        let mut far = self.visits().filter(|visit| self.is_far(visit.clone()));
        let first = far.next()?;
        let mut cuts = [first].into_iter().chain(far).flat_map(|visit| self.cuts(visit));
        let mut last = cuts.next()?;
        let tool = self.scene.stock.toolpath().tool_of(last);
        let gap = mm((self.gap(last, &last.path_bounds()) * 10.0).round() / 10.0);
        let message =
            format!("{} cuts {gap} beside the stock, where nothing is checked", tool.label());
        let help = format!(
            "the stock is at {}: correct it, or give one that holds all the blanks",
            self.blank
        );
        let finding = Finding::new(&codes::BESIDE_STOCK, last.source.clone(), message);
        let mut finding = finding.help(help).at(last.to).tool(tool.id.clone());
        for sweep in cuts {
            if std::mem::replace(&mut last, sweep).move_index != sweep.move_index {
                blame::repeat(&mut finding, &sweep.source);
            }
        }
        Some(finding)
    }

    /// The sweeps from one retract or tool change to the next.
    fn visits(&self) -> impl Iterator<Item = Range<usize>> {
        let retracts = |sweep: &Sweep| {
            sweep.to.z > sweep.from.z.max(self.blank.max.z) && (sweep.rapid || sweep.is_upright())
        };
        let visits = self.sweeps.chunk_by(move |one, next| one.tool == next.tool && !retracts(one));
        visits.scan(0, |end, visit| {
            *end += visit.len();
            Some(*end - visit.len()..*end)
        })
    }

    /// None of its cuts passes over the stock, and their middle is far from it.
    fn is_far(&self, visit: Range<usize>) -> bool {
        let first = &self.sweeps[visit.start];
        let region = self.cuts(visit).try_fold(Bounds::EMPTY, |region, sweep| {
            let path = sweep.path_bounds();
            (self.gap(sweep, &path) > 0.0).then(|| region.union(path))
        });
        let region = region.filter(|region| !region.is_empty());
        region.is_some_and(|region| self.gap(first, &Bounds::at(region.center())) > FAR)
    }

    /// From the stock to the rim of a sweep's tool with its tip in a box, seen from above.
    fn gap(&self, sweep: &Sweep, tips: &Bounds) -> f64 {
        tips.plan_gap(&self.blank) - self.scene.stock.toolpath().tool_of(sweep).envelope.radius()
    }
}
