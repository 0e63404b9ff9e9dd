//! SARIF 2.1.0, for code scanning and editors.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::escape::{self, printable};
use super::{Finding, ProgramReport, Report, Severity};
use crate::policy::codes;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

#[derive(Serialize)]
struct SarifLog<'a> {
    #[serde(rename = "$schema")]
    schema: &'static str,
    runs: [SarifRun<'a>; 1],
    version: &'static str,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct SarifRun<'a> {
    column_kind: &'static str,
    invocations: [Value; 1],
    #[serde(serialize_with = "results")]
    results: &'a Report,
    tool: Value,
}

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let used = findings(report).map(|(_, finding)| finding.code.as_str()).collect::<BTreeSet<_>>();
    let errors = report.errors.iter().map(|error| {
        let location =
            json!({ "physicalLocation": { "artifactLocation": { "uri": uri(&error.file) } } });
        json!({ "level": "error", "message": message(&error.message), "locations": [location] })
    });
    let run = SarifRun {
        column_kind: "unicodeCodePoints",
        invocations: [json!({
            "executionSuccessful": report.errors.is_empty(),
            "toolExecutionNotifications": errors.collect::<Vec<_>>(),
        })],
        results: report,
        tool: json!({ "driver": {
            "name": "ncproof",
            "version": env!("CARGO_PKG_VERSION"),
            "rules": used.into_iter().filter_map(rule).collect::<Vec<_>>(),
        } }),
    };
    let log = SarifLog { schema: SCHEMA, runs: [run], version: "2.1.0" };
    out.write_all(escape::json(&log)?.as_bytes())
}

fn findings(report: &Report) -> impl Iterator<Item = (&ProgramReport, &Finding)> {
    let programs = report.programs.iter();
    programs.flat_map(|program| program.findings.iter().map(move |found| (program, found)))
}

/// One at a time, as a result takes ten times the memory as a [`Value`] that it does as text.
fn results<S: Serializer>(report: &Report, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(findings(report).map(|(program, found)| result(program, found)))
}

fn rule(name: &str) -> Option<Value> {
    let code = codes::find(name)?;
    Some(json!({
        "id": code.name,
        "shortDescription": { "text": code.summary },
        "fullDescription": { "text": code.cause },
        "help": { "text": code.fix },
        "defaultConfiguration": { "level": Severity::of(code.severity).name() },
    }))
}

fn result(program: &ProgramReport, finding: &Finding) -> Value {
    let mut location = location(&finding.file, finding.line);
    let region = &mut location["physicalLocation"]["region"];
    region["startColumn"] = finding.column.into();
    region["endColumn"] = finding.end_column.into();
    let calls = finding.call_stack.iter().enumerate().map(|(index, call)| {
        let mut location = self::location(&call.file, call.line);
        location["id"] = index.into();
        location["message"] = message(&format!("calls {}", call.callee));
        location
    });
    json!({
        "ruleId": finding.code,
        "level": finding.severity.name(),
        "message": message(&finding.paragraph(program).join("; ")),
        "locations": [location],
        "relatedLocations": calls.collect::<Vec<_>>(),
        "occurrenceCount": finding.count,
    })
}

fn location(file: &str, line: u32) -> Value {
    json!({ "physicalLocation": {
        "artifactLocation": { "uri": uri(file) },
        "region": { "startLine": line },
    } })
}

/// In a SARIF message, `[text](target)` is a link and `{0}` a placeholder.
fn message(text: &str) -> Value {
    let mut text = printable(text).replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    }
    json!({ "text": text })
}

fn uri(file: &str) -> String {
    let encoded = utf8_percent_encode(file, ENCODED).to_string();
    match (Path::new(file).is_absolute(), file.starts_with('/')) {
        (false, _) => encoded,
        (true, true) => format!("file://{encoded}"),
        (true, false) => format!("file:///{}", encoded.replacen("%3A", ":", 1)),
    }
}
