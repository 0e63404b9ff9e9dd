//! Which lines a finding is about.

use ncproof_model::finding::{Code, Finding};
use ncproof_model::path::Source;

/// A finding that no line of the program is to blame for.
pub(crate) fn on_setup(code: &'static Code, message: impl Into<String>) -> Finding {
    Finding::new(code, Source::at_line(1), message)
}

/// The first and the last line of `own` and of the `others` in its file, if those differ.
pub(crate) fn lines<'a>(
    own: &Source,
    others: impl Iterator<Item = &'a Source>,
) -> Option<(u32, u32)> {
    let lines = others.filter(|other| other.file == own.file).map(|other| other.line);
    let (first, last) =
        lines.fold((own.line, own.line), |(first, last), line| (first.min(line), last.max(line)));
    (first < last).then_some((first, last))
}

/// Counts one more move with a finding's fault, and widens its range of lines to that move.
pub(crate) fn repeat(finding: &mut Finding, source: &Source) {
    finding.count += 1;
    if source.file == finding.source.file && source.line != finding.source.line {
        let (first, last) = finding.lines.unwrap_or((finding.source.line, finding.source.line));
        finding.lines = Some((first.min(source.line), last.max(source.line)));
    }
}
