//! The program's text, in chunks that the page unpacks as they scroll into sight.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use ncproof_interp::control::SourceFile;
use rayon::prelude::*;
use serde::Serialize;

use super::pack::deflated;
use crate::files;
use crate::report::ProgramReport;
use crate::report::escape::printable;

/// `web/script/listing.js` has the same number.
const CHUNK_LINES: usize = 500;
/// In bytes; the rest of a longer line is left out.
const MAX_LINE: usize = 400;
/// Chunks that are packed at once.
const BATCH: usize = 64;
/// What a chunk's key and quotes take.
const CHUNK_BYTES: usize = 14;

#[derive(Debug, Serialize)]
pub(super) struct PackedListing {
    name: String,
    lines: usize,
    /// By their number, from 0. Those that don't fit the page are missing.
    chunks: BTreeMap<usize, String>,
}

impl PackedListing {
    pub(super) fn is_whole(&self) -> bool {
        self.chunks.len() == self.lines.div_ceil(CHUNK_LINES)
    }
}

/// As much of the files as fits in `bytes`: first what the report points to, then from the top.
pub(super) fn listings(
    sources: &[Arc<SourceFile>],
    report: &ProgramReport,
    mut bytes: usize,
) -> Vec<PackedListing> {
    let mut listings = Vec::from_iter(sources.iter().map(|source| PackedListing {
        name: printable(&files::shown(&source.path)).into(),
        lines: source.text.as_str().lines().count(),
        chunks: BTreeMap::new(),
    }));
    for batch in by_interest(&listings, report).chunks(BATCH) {
        let packed = batch.par_iter().map(|&(file, number)| chunk(&sources[file], number));
        for (&(file, number), packed) in batch.iter().zip(packed.collect::<Vec<_>>()) {
            let Some(left) = bytes.checked_sub(packed.len() + CHUNK_BYTES) else { return listings };
            bytes = left;
            listings[file].chunks.insert(number, packed);
        }
    }
    listings
}

/// Every chunk once, as its file and number.
fn by_interest(listings: &[PackedListing], report: &ProgramReport) -> Vec<(usize, usize)> {
    let indices = listings.iter().zip(0..).map(|(listing, index)| (&*listing.name, index));
    let indices = indices.collect::<BTreeMap<_, usize>>();
    let findings = report.findings_by_severity().into_iter().map(|found| (&found.file, found.line));
    let losses = report.losses.iter().flat_map(|loss| &loss.lines).map(|at| (&at.file, at.line));
    let starts = report.operations.iter().map(|operation| (&report.file, operation.first_line));
    let named = findings.chain(losses).chain(starts).filter_map(|(name, line)| {
        Some((*indices.get(&*printable(name))?, (line as usize).saturating_sub(1) / CHUNK_LINES))
    });
    let count = |file: usize| listings[file].lines.div_ceil(CHUNK_LINES);
    let ends = (0..listings.len()).flat_map(|at| [(at, 0), (at, count(at).saturating_sub(1))]);
    let rest = (0..listings.len()).flat_map(|at| (0..count(at)).map(move |number| (at, number)));
    let mut seen = BTreeSet::new();
    let all = named.chain(ends).chain(rest);
    all.filter(|&(file, number)| number < count(file) && seen.insert((file, number))).collect()
}

fn chunk(source: &SourceFile, number: usize) -> String {
    let start = source.text.line_offset((number * CHUNK_LINES + 1) as u32);
    let mut text = String::new();
    for line in source.text.as_str()[start..].lines().take(CHUNK_LINES) {
        let line = line.trim_end();
        let shown = &line[..line.floor_char_boundary(MAX_LINE)];
        text.extend([&*printable(shown), if shown.len() < line.len() { "…\n" } else { "\n" }]);
    }
    deflated(text.as_bytes())
}
