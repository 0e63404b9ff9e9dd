//! The formats that the command writes a report in.

use std::io::{self, Write};

use super::{Report, csv, escape, github, junit, markdown, sarif, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// For people
    Text,
    /// Everything, in mm and seconds
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// JUnit XML: a test case for each program
    Junit,
    /// Annotations for GitHub Actions
    Github,
    /// For a pull request or a job summary
    Markdown,
    /// Times for quoting: a row for each program
    Csv,
}

impl Format {
    pub(crate) fn write(
        self,
        report: &Report,
        options: text::TextOptions,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        match self {
            Self::Text => out.write_all(text::render(report, options).as_bytes()),
            Self::Json => out.write_all(escape::json(report)?.as_bytes()),
            Self::Sarif => sarif::write(report, out),
            Self::Junit => junit::write(report, out),
            Self::Github => github::write(report, out),
            Self::Markdown => markdown::write(report, out),
            Self::Csv => csv::write(report, out),
        }
    }
}
