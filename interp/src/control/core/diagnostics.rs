//! The findings of a run, with those merged that stand for all their like.

use std::collections::BTreeMap;

use ncproof_model::finding::{Finding, Log};

use crate::control::codes::UNKNOWN_VALUE;

#[derive(Debug, Default)]
pub(super) struct Diagnostics {
    pub(super) log: Log,
    /// By key, wherever in the program they are.
    merged: BTreeMap<String, Finding>,
}

impl Diagnostics {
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

    pub(super) fn into_log(mut self) -> Log {
        self.merged.into_values().for_each(|finding| self.log.report_distinct(finding));
        self.log
    }
}

/// The same finding as `unknown-value`, for an error that an assumed value may have brought about.
pub(super) fn as_doubtful(finding: Finding) -> Finding {
    let message = format!("with the values assumed, {}", finding.message);
    Finding { code: &UNKNOWN_VALUE, severity: UNKNOWN_VALUE.severity, message, ..finding }
        .help(UNKNOWN_VALUE.fix)
}
