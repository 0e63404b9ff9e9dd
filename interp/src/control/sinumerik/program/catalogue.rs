//! Which file on the search path holds a unit: by the files' names, and then by their headers.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::units::{plain_name, split_units};
use crate::control::index_quota::IndexQuota;
use crate::control::search_path::{ListedFile, Listing};

/// The endings that a callee's file may have, best first.
const EXTENSIONS: [&str; 6] = ["SPF", "MPF", "", "NC", "TXT", "PTP"];
/// Enough of a file to hold its header.
const HEADER_BYTES: u64 = 256;

/// Each index is made when it is first needed.
#[derive(Debug, Default)]
pub(super) struct Catalogue {
    by_file_name: OnceLock<FxHashMap<String, ListedFile>>,
    by_header: OnceLock<FxHashMap<String, ListedFile>>,
    definitions: OnceLock<Vec<ListedFile>>,
}

impl Catalogue {
    pub(super) fn find(&self, name: &str, listing: &Listing) -> Option<&ListedFile> {
        // Later entries replace earlier ones, so the lists run from worst to best.
        let by_file_name = self.by_file_name.get_or_init(|| {
            let files = EXTENSIONS.into_iter().flat_map(|ending| ending_in(ending, listing)).rev();
            files.map(|file| (plain_name(&file.name), file.clone())).collect()
        });
        let by_header = || {
            let header = |file: &ListedFile| {
                split_units(&listing.peek(file, HEADER_BYTES), &IndexQuota::default())
                    .swap_remove(0)
            };
            ending_in("SPF", listing).rev().map(|file| (header(file).name, file.clone())).collect()
        };
        by_file_name.get(name).or_else(|| self.by_header.get_or_init(by_header).get(name))
    }

    pub(super) fn definitions(&self, listing: &Listing) -> &[ListedFile] {
        self.definitions.get_or_init(|| ending_in("DEF", listing).cloned().collect())
    }
}

fn ending_in<'s>(
    extension: &'s str,
    listing: &'s Listing,
) -> impl DoubleEndedIterator<Item = &'s ListedFile> {
    listing
        .files
        .iter()
        .filter(move |file| file.name.rsplit_once('.').map_or("", |(_, end)| end) == extension)
}
