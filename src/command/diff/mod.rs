//! `ncproof diff`: what two programs do differently.

mod findings;
mod report;
mod show;
mod tools;

use std::path::{Path, PathBuf};

use ncproof_model::finding::Severity;
use ncproof_verify::Verified;
use ncproof_verify::compare::{Recording, compare};
use ncproof_verify::stock::{Blank, Stock};

pub(super) use self::report::Diff;
use self::report::Verdict;
use self::tools::Cutting;
use super::Exit;
use super::options::{RunOptions, positive};
use crate::job::{Depth, Job, Overrides, Run};
use crate::report::escape;
use crate::report::text::Look;
use crate::{Error, files, output, setup};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The program as it was
    old: PathBuf,
    /// The program as it is now
    new: PathBuf,
    /// Cuts that differ by no more than this are the same
    #[arg(long, value_name = "MM", default_value_t = 0.01, value_parser = positive, allow_negative_numbers = true)]
    tolerance: f64,
    /// How to print the result
    #[arg(long, default_value = "text")]
    format: Format,
    /// List every difference and finding
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    options: RunOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// For people
    Text,
    /// For programs
    Json,
    /// For a pull request
    Markdown,
}

/// One of the two programs, after its run.
struct Version {
    run: Run,
    cutting: Cutting,
    blank: Option<Blank>,
    cuts_beside_stock: bool,
}

pub(crate) fn run(args: &Args) -> Result<Exit, Error> {
    let (overrides, mut assumptions) = (args.options.overrides(), Vec::new());
    let old_job = load(&args.old, &args.new, &overrides, &mut assumptions)?;
    let new_job = load(&args.new, &args.old, &overrides, &mut assumptions)?;
    let [old_moves, new_moves] = [&old_job, &new_job].map(record);
    let too_long = old_moves.is_too_long() || new_moves.is_too_long();
    let depth = if too_long { Depth::Time } else { Depth::Cut };
    let (old, new) = (Version::run(&old_job, depth)?, Version::run(&new_job, depth)?);
    let blank = common_blank([&old, &new], &mut assumptions);
    let comparison = compare(old_moves, new_moves, blank, args.tolerance);
    let diff = Diff::new([&old, &new], &comparison, blank.is_some(), args.tolerance, assumptions);
    let look = Look::new(args.verbose);
    output::print(|out| match args.format {
        Format::Text => out.write_all(show::text(&diff, look).as_bytes()),
        Format::Json => out.write_all(escape::json(&diff)?.as_bytes()),
        Format::Markdown => out.write_all(show::markdown(&diff, look).as_bytes()),
    })?;
    Ok(match diff.status {
        Verdict::Same => Exit::Pass,
        Verdict::Different => Exit::Fail,
        Verdict::Incomplete => Exit::Incomplete,
    })
}

/// A program with no setup beside it, such as one taken out of git, borrows the other's.
fn load(
    path: &Path,
    other: &Path,
    overrides: &Overrides,
    assumptions: &mut Vec<String>,
) -> Result<Job, Error> {
    let lent = setup::beside(other);
    if overrides.setup.is_some() || setup::beside(path).exists() || !lent.exists() {
        return Job::load(path, overrides);
    }
    assumptions.push(format!(
        "`{}` has no setup, so it was run with `{}`",
        files::shown(path),
        files::shown(&lent)
    ));
    Job::load(path, &Overrides { setup: Some(lent), ..overrides.clone() })
}

fn record(job: &Job) -> Recording {
    let mut recording = Recording::new(job.crib.clone());
    job.timed_moves(&mut |timed| recording.push(&timed.path));
    recording
}

/// The stock that both programs are compared on, unless it would hide their cuts.
fn common_blank<'a>(
    versions: [&'a Version; 2],
    assumptions: &mut Vec<String>,
) -> Option<&'a Blank> {
    let [old, new] = versions.map(|version| version.blank.as_ref());
    let blank = new.or(old)?;
    let cuts_nothing = |version: &&Version| {
        version.run.report.stock.as_ref().is_none_or(|stock| stock.removed_mm3 == 0.0)
    };
    if versions.iter().any(|version| version.cuts_beside_stock) || versions.iter().all(cuts_nothing)
    {
        assumptions.push("cuts miss the stock, so the programs were compared without it".into());
        return None;
    }
    if old.is_some_and(|old| old.bounds() != blank.bounds()) {
        assumptions.push(format!(
            "the stocks differ; both programs were compared on the new one, {}",
            blank.bounds()
        ));
    }
    Some(blank)
}

impl Version {
    fn run(job: &Job, depth: Depth) -> Result<Self, Error> {
        let mut cutting = Cutting::default();
        let mut run = job.run(depth, &mut |timed| cutting.push(&timed.path))?;
        // The rest of the simulation is large, and of no more use.
        let Verified { stock, cuts_beside_stock, .. } = std::mem::take(&mut run.verified);
        Ok(Self { run, cutting, blank: stock.map(Stock::into_blank), cuts_beside_stock })
    }

    /// The first block that was not run as the control would run it, or that stops the control.
    fn first_gap(&self) -> Option<String> {
        let findings = self.run.outcome.log.findings();
        let gap = findings
            .iter()
            .find(|found| found.code.incomplete || found.severity == Severity::Error)?;
        let (file, line) = (self.file_name(gap.source.file), gap.source.line);
        Some(format!("what `{file}` does on line {line} ({}): {}", gap.code.name, gap.message))
    }

    fn file_name(&self, id: ncproof_model::path::FileId) -> String {
        let file = self.run.outcome.files.get(id.0 as usize);
        file.map(|file| files::shown(&file.path)).unwrap_or_default()
    }
}
