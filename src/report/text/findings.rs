//! Findings and errors as a compiler shows them.

use std::collections::BTreeMap;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::layout::hanging;
use super::{TextOptions, more};
use crate::error::Error;
use crate::report::escape::{log_lines, printable};
use crate::report::show::Lengths;
use crate::report::{Finding, ProgramReport, Severity};

/// The findings of one code that a brief report shows.
const BRIEF_PER_CODE: usize = 2;
/// The levels of a call stack that a brief report shows.
const BRIEF_CALLS: usize = 4;

/// Snippets for the worst findings, at most `room` of them, then a count of the rest.
pub(super) fn sections(program: &ProgramReport, options: TextOptions, room: usize) -> Vec<String> {
    let findings = program.findings_by_severity();
    let shown = worth_showing(&findings, if options.verbose { usize::MAX } else { room });
    let mut sections = Vec::new();
    let mut left_out = BTreeMap::<&str, usize>::new();
    for (index, finding) in findings.iter().enumerate() {
        if shown[index] {
            sections.push(snippet(finding, Lengths(program.units), options));
        } else {
            *left_out.entry(&finding.code).or_default() += 1;
        }
    }
    let kinds = left_out.iter().map(|(code, count)| format!("{count} {code}")).collect::<Vec<_>>();
    sections.push(more(left_out.values().sum(), &format!("more ({})", kinds.join(", "))));
    sections
}

/// Of each code, the largest finding and then the first, so that no kind of fault goes unseen.
fn worth_showing(findings: &[&Finding], room: usize) -> Vec<bool> {
    if findings.len() <= room.min(3) || room == usize::MAX {
        return vec![true; findings.len()];
    }
    let mut by_code = BTreeMap::<_, Vec<usize>>::new();
    for (index, finding) in findings.iter().enumerate() {
        by_code.entry((&finding.code, finding.severity)).or_default().push(index);
    }
    let mut ranked = Vec::new();
    for indices in by_code.values_mut() {
        let size = |position: &usize| findings[indices[*position]].value.unwrap_or(0.0);
        let largest = (0..indices.len()).rev().max_by(|a, b| size(a).total_cmp(&size(b)));
        indices[..=largest.unwrap_or(0)].rotate_right(1);
        ranked.extend(indices.iter().take(BRIEF_PER_CODE).enumerate().map(|(rank, &index)| {
            let finding = findings[index];
            let is_minor = finding.severity != Severity::Error && !finding.leaves_unchecked;
            (is_minor, rank, index)
        }));
    }
    ranked.retain(|&(is_minor, rank, _)| !is_minor || rank == 0);
    ranked.sort_unstable();
    let mut shown = vec![false; findings.len()];
    ranked.iter().take(room).for_each(|&(_, _, index)| shown[index] = true);
    shown
}

fn snippet(finding: &Finding, lengths: Lengths, options: TextOptions) -> String {
    let level = match finding.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let wrapped = |text: &str| {
        let gutter = finding.line.to_string().len() + " = help: ".len();
        let lines = text.lines().map(|line| hanging("", &printable(line), options.width - gutter));
        lines.collect::<String>().trim_end().to_owned()
    };
    // Made printable in three pieces, as that changes the byte offsets.
    let offset = |end: usize| printable(&finding.block[..end]).len();
    let label = finding.circumstances(lengths).map(|label| printable(&label).into_owned());
    let underline = offset(finding.underline.start)..offset(finding.underline.end);
    let source = Snippet::source(printable(&finding.block))
        .line_start(finding.line as usize)
        .path(printable(&finding.file).into_owned())
        .annotation(AnnotationKind::Primary.span(underline).label(label));
    let title = printable(&lengths.message(&finding.message)).into_owned();
    let callers = finding.callers().take(options.rows(finding.call_stack.len(), BRIEF_CALLS));
    let help = finding.help.iter().map(|help| wrapped(&lengths.message(help)));
    let group = level.primary_title(title).id(&finding.code).element(source);
    let group = group.elements(callers.map(|caller| Level::NOTE.message(wrapped(&caller))));
    render(group.elements(help.map(|help| Level::HELP.message(help))), options)
}

/// An error that stopped a check, with the line at fault if it is in a setup file.
pub(crate) fn error(error: &Error) -> String {
    let options = TextOptions::new(false);
    let Error::Setup { path, line, column, message, excerpt } = error else {
        let lines = error.to_string();
        let lines = lines.lines().map(printable).collect::<Vec<_>>();
        let title = Level::ERROR.secondary_title(lines.join("\n"));
        return log_lines(&render(Group::with_title(title), options));
    };
    let (cause, help) = message.split_once("; ").unwrap_or((message, ""));
    let excerpt = printable(excerpt);
    let start =
        excerpt.char_indices().nth(*column as usize - 1).map_or(excerpt.len(), |(at, _)| at);
    let end = excerpt[start..].find([' ', '=', ',']).map_or(excerpt.len(), |length| start + length);
    let source = Snippet::source(&*excerpt)
        .line_start(*line as usize)
        .path(printable(&path.to_string_lossy()).into_owned())
        .annotation(AnnotationKind::Primary.span(start..end));
    let help = Some(help).filter(|help| !help.is_empty()).map(|help| {
        Level::HELP.message(hanging("", &printable(help), options.width - 12).trim_end().to_owned())
    });
    let group = Level::ERROR.primary_title(printable(cause)).element(source).elements(help);
    log_lines(&render(group, options))
}

fn render(group: Group<'_>, options: TextOptions) -> String {
    Renderer::styled().term_width(options.width).render(&[group]) + "\n"
}
