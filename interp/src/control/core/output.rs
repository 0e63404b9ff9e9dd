//! The end of the line: checks each settled move against the travel, and hands it on.

use std::collections::BTreeMap;

use ncproof_model::Point;
use ncproof_model::finding::{Finding, Log};
use ncproof_model::path::{Known, Move, Role};

use super::travel::overrun;

pub(super) struct Output<'a> {
    sink: &'a mut dyn FnMut(Move),
    pub(super) log: Log,
    /// Findings that stand for all their like, wherever they are.
    merged: BTreeMap<String, Finding>,
    /// Where the tip may go, for each axis on which that is known.
    pub(super) travel: [Option<(f64, f64)>; 3],
    pub(super) travel_was_known: [bool; 3],
    pub(super) has_overrun: bool,
    tip: (Point, Known),
}

impl<'a> Output<'a> {
    pub(super) fn new(sink: &'a mut dyn FnMut(Move)) -> Self {
        let tip = (Point::origin(), Known::NONE);
        Self {
            sink,
            log: Log::default(),
            merged: BTreeMap::new(),
            travel: [None; 3],
            travel_was_known: [false; 3],
            has_overrun: false,
            tip,
        }
    }

    #[inline(always)]
    pub(super) fn send(&mut self, step: Move) {
        let placed = step.state.unplaced().is_none();
        if self.travel.iter().any(Option::is_some) && placed && step.role != Role::ToolChange {
            self.check_travel(&step);
        }
        self.tip = (step.to, if placed { step.to_known } else { Known::NONE });
        (self.sink)(step);
    }

    /// Reports the worst of the findings with one key, with their count.
    pub(super) fn merge(&mut self, key: &str, finding: Finding) {
        const MAX_KEYS: usize = 1000;
        let has_room = self.merged.len() < MAX_KEYS;
        match self.merged.get_mut(key) {
            Some(kept) if finding.value > kept.value => {
                *kept = Finding { count: kept.count + 1, ..finding }
            }
            Some(kept) => kept.count += 1,
            None if has_room => drop(self.merged.insert(key.to_owned(), finding)),
            None => self.log.report(finding),
        }
    }

    fn check_travel(&mut self, step: &Move) {
        for (axis, range) in self.travel.into_iter().enumerate() {
            if let Some((end, finding)) = range.and_then(|range| overrun(step, axis, range)) {
                self.merge(&end, finding);
                self.has_overrun = true;
            }
        }
    }

    pub(super) fn finish(mut self) -> (Log, [Option<f64>; 3]) {
        self.merged.into_values().for_each(|finding| self.log.report_distinct(finding));
        (self.log, self.tip.1.of(&self.tip.0))
    }
}
