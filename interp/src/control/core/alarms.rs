//! How a dialect says what is wrong, guessed or missing.

use ncproof_model::finding::{Code, Finding, Severity};
use ncproof_model::machine::Routine;
use ncproof_model::path::Event;

use super::Core;
use crate::control::codes::{ALARM, MISSING_SUBPROGRAM, SYNTAX, UNKNOWN_VALUE, UNSUPPORTED};

/// Saying something costs as much time as this many blocks.
const REMARK_COST: u64 = 20;

impl Core<'_> {
    /// A finding on the current block, to add to and then report.
    pub(crate) fn finding(&self, code: &'static Code, message: impl Into<String>) -> Finding {
        Finding::new(code, self.source.clone(), message)
    }

    pub(crate) fn report(&mut self, finding: Finding) {
        if let Some(finding) = self.weigh(finding) {
            self.output.log.report(finding);
        }
    }

    /// Reports one finding, with a count, for all that share `key`.
    pub(crate) fn report_as_one(&mut self, key: &str, finding: Finding) {
        if let Some(finding) = self.weigh(finding) {
            self.output.merge(key, finding);
        }
    }

    /// No error rests on a guess, and no finding on a partial index.
    fn weigh(&mut self, finding: Finding) -> Option<Finding> {
        self.charge(REMARK_COST);
        let is_doubtful =
            self.guessing && finding.severity == Severity::Error && finding.code != &SYNTAX;
        (!self.index_quota.is_full()).then(|| if is_doubtful { doubt(finding) } else { finding })
    }

    /// Reports an error that an assumed value may have brought about, as `unknown-value`.
    pub(crate) fn report_doubtful(&mut self, finding: Finding) {
        self.report(doubt(finding));
    }

    pub(crate) fn alarm(&mut self, message: impl Into<String>) {
        self.report(self.finding(&ALARM, message));
    }

    /// One finding for each distinct message, at its first line.
    pub(crate) fn unsupported(&mut self, message: &str, help: &str) {
        self.report_as_one(message, self.finding(&UNSUPPORTED, message).help(help));
    }

    pub(crate) fn assume(&mut self, text: impl Into<String>) {
        self.charge(REMARK_COST);
        self.output.log.assume(text);
    }

    pub(crate) fn not_checked(&mut self, text: impl Into<String>) {
        self.charge(REMARK_COST);
        self.output.log.skip(text);
    }

    /// Stands in for the routine `name`, if the setup or the machine file declares it.
    pub(crate) fn run_declared(&mut self, name: &str) -> bool {
        let declared = self.settings.routines.iter().chain(&self.options.routines);
        let Some((_, &Routine { time, tool_change })) =
            declared.into_iter().find(|(key, _)| same_routine(key, name))
        else {
            return false;
        };
        if tool_change {
            self.change_tool();
        }
        let seconds = if time.is_finite() { time.clamp(0.0, 1e6) } else { 0.0 };
        self.event(Event::Routine { seconds });
        self.assume(format!("{name} is declared, not run: it takes {seconds} s and cuts nothing"));
        true
    }

    /// A callee was not found: stands in for it if it is declared, and else reports it.
    pub(crate) fn missing_callee(&mut self, name: &str) {
        self.has_skipped_callee = true;
        if !self.run_declared(name) {
            let help = format!(
                "put it beside this program, or add its folder to `search_path`; if it cuts nothing, \
                 declare it in the setup:\n[routines]\n{name:?} = {{ time = 0 }}"
            );
            let message = format!("{name} was not found, so it was not run");
            self.report_as_one(name, self.finding(&MISSING_SUBPROGRAM, message).help(help));
        }
    }
}

pub(super) fn doubt(finding: Finding) -> Finding {
    let message = format!("with the values assumed, {}", finding.message);
    Finding { code: &UNKNOWN_VALUE, severity: UNKNOWN_VALUE.severity, message, ..finding }
        .help(UNKNOWN_VALUE.fix)
}

/// `O0100` is `O100` and `M06` is `M6`, but a Sinumerik's `L06` is not `L6`.
fn same_routine(one: &str, other: &str) -> bool {
    let numbered = |name: &str| {
        let (letter, number) = name.split_at_checked(1)?;
        let letter = letter.to_ascii_uppercase();
        "OGM".contains(&letter).then_some((letter, number.parse::<f64>().ok()?))
    };
    one.eq_ignore_ascii_case(other) || numbered(one).is_some_and(|one| Some(one) == numbered(other))
}
