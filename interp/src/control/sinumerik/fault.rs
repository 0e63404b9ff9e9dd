//! Why a block can't be run.

use std::ops::Range;

use ncproof_model::finding::{Code, Finding, Severity};
use ncproof_model::path::Source;
use ncproof_parser::sinumerik::SyntaxError;

use super::Control;
use crate::control::codes::{ALARM, LIMIT, SYNTAX, UNSUPPORTED};

pub(super) type Outcome<T = ()> = Result<T, Fault>;

/// A finding that still lacks its line. The rest of the block is left out.
#[derive(Debug)]
pub(crate) struct Fault(Box<Finding>);

impl Fault {
    #[cold]
    pub(super) fn new(code: &'static Code, message: impl Into<String>) -> Self {
        Self(Box::new(Finding::new(code, Source::default(), message)))
    }

    /// An alarm whose number the operator would see.
    pub(super) fn alarm(number: u32, message: impl AsRef<str>) -> Self {
        Self::new(&ALARM, format!("{} (alarm {number})", message.as_ref()))
    }

    /// Any other alarm.
    pub(super) fn refused(message: impl Into<String>) -> Self {
        Self::new(&ALARM, message)
    }

    pub(super) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(&UNSUPPORTED, message).help("this block is left out, so check it on the control")
    }

    pub(super) fn limit(message: impl Into<String>) -> Self {
        Self::new(&LIMIT, message).help(LIMIT.fix)
    }

    pub(super) fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Underlines a word, unless a part of it is underlined already.
    pub(super) fn at(mut self, span: &Range<usize>) -> Self {
        self.0.span.get_or_insert_with(|| span.clone());
        self
    }

    pub(super) fn without_span(mut self) -> Self {
        self.0.span = None;
        self
    }

    pub(super) fn into_finding(self, source: Source) -> Finding {
        Finding { source, ..*self.0 }
    }
}

impl From<&SyntaxError> for Fault {
    fn from(error: &SyntaxError) -> Self {
        let fault = match error.past_limit {
            true => Self::limit(&error.message),
            false => Self::new(&SYNTAX, &error.message),
        };
        error.help.into_iter().fold(fault.at(&error.span), Self::help)
    }
}

impl Control<'_, '_> {
    #[cold]
    pub(super) fn raise(&mut self, fault: Fault) {
        let finding = fault.into_finding(self.core.source.clone());
        if finding.code == &UNSUPPORTED {
            self.core.report_as_one(&finding.message.clone(), finding);
        } else if self.guessed && finding.code == &ALARM {
            // The block is left out, so what rests on it is no surer.
            self.core.guessing = true;
            self.core.report_doubtful(finding);
        } else {
            self.core.report(finding);
        }
    }

    /// The control would have run the words that we leave out, so a later alarm may be our own doing.
    pub(super) fn doubt_what_follows(&mut self, fault: &Fault) {
        self.core.guessing |= fault.0.code == &UNSUPPORTED;
    }

    /// Reports what some controls refuse and others take, and goes on.
    pub(super) fn warn(&mut self, fault: Fault) {
        self.core.report(fault.into_finding(self.core.source.clone()).severity(Severity::Warning));
    }
}
