//! The list of findings. `web/script/findings.js` reads their places back from the attributes.

use super::markup::{MAX_ROWS, more, sentence, text};
use crate::report::show::Lengths;
use crate::report::{Finding, ProgramReport};

const MAX_CALLS: usize = 4;
/// In bytes, for a list of very long findings.
const MAX_LIST: usize = 500_000;

pub(super) fn list(program: &ProgramReport) -> String {
    let findings = in_order(program);
    if findings.is_empty() {
        return "<p class=\"all-clear\">Nothing was found.</p>\n".into();
    }
    let (mut html, mut shown) = ("<ol>\n".to_owned(), 0);
    while shown < findings.len().min(MAX_ROWS) && html.len() < MAX_LIST {
        html += &item(shown + 1, findings[shown], program);
        shown += 1;
    }
    html + "</ol>\n" + &more(findings.len(), shown)
}

/// By severity. If not all fit, each code gets its turn, so that no kind of fault goes unseen.
fn in_order(program: &ProgramReport) -> Vec<&Finding> {
    let mut findings = program.findings_by_severity();
    if findings.len() > MAX_ROWS {
        let mut seen = std::collections::BTreeMap::<&str, usize>::new();
        let (early, late): (Vec<_>, Vec<_>) = findings.iter().partition(|finding| {
            let count = seen.entry(&finding.code).or_default();
            *count += 1;
            *count <= MAX_ROWS / 30
        });
        findings = [early, late].concat();
    }
    findings
}

fn item(number: usize, finding: &Finding, program: &ProgramReport) -> String {
    let lengths = Lengths(program.units);
    let [first, last] = finding.lines.unwrap_or([finding.line; 2]);
    let at = finding.at_mm.map(|[x, y, z]| format!(" data-at=\"{x} {y} {z}\"")).unwrap_or_default();
    let help = finding.help.iter().map(|help| format!("Help: {}", lengths.message(help)));
    let details = finding.circumstances(lengths).into_iter();
    let details = details.chain(finding.callers().take(MAX_CALLS)).chain(help);
    let details = details.map(|detail| format!("<p class=\"detail\">{}</p>", sentence(&detail)));
    format!(
        "<li class=\"finding {severity}\" data-severity=\"{severity}\" data-file=\"{}\" \
         data-line=\"{}\" data-lines=\"{first} {last}\"{at}>\
         <button><span class=\"pin\">{number}</span><b>{}</b> <span class=\"severity\">{severity}\
         </span> <span class=\"place\">{}</span></button><p>{}</p>{}{}</li>\n",
        text(&finding.file),
        finding.line,
        text(&finding.code),
        text(&finding.place(program)),
        sentence(&lengths.message(&finding.message)),
        block(finding),
        details.collect::<String>(),
        severity = finding.severity.name(),
    )
}

fn block(finding: &Finding) -> String {
    let (block, fault) = (&finding.block, &finding.underline);
    if block.is_empty() {
        return String::new();
    }
    let [before, fault, after] =
        [&block[..fault.start], &block[fault.clone()], &block[fault.end..]].map(text);
    format!("<pre>{before}<mark>{fault}</mark>{after}</pre>")
}
