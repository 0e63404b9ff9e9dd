//! Which file on the shelf holds a program: by the files' names, and then by what they hold.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::survey::kind;
use super::tape::{Name, headers};
use crate::control::Kind;
use crate::control::index_quota::IndexQuota;
use crate::control::search_path::ListedFile;

/// How much of a file with another name is read for the programs that it holds.
const PEEK_BYTES: u64 = 256 << 10;
/// Once this much has been read, only the start of each further file is.
const PEEK_BUDGET: usize = 16 << 20;
const HEAD_BYTES: u64 = 512;

/// Places on the shelf. Each index is made when it is first needed.
#[derive(Debug, Default)]
pub(in crate::control) struct Catalogue {
    by_file_name: OnceLock<FxHashMap<Name, Vec<usize>>>,
    by_content: OnceLock<FxHashMap<Name, usize>>,
}

impl Catalogue {
    pub(super) fn find<'s>(&self, name: &Name, shelf: &'s [ListedFile]) -> Option<&'s ListedFile> {
        let namesakes = self.by_file_name.get_or_init(|| by_file_name(shelf)).get(name);
        let place = namesakes.into_iter().flatten().find(|&&place| could_hold(&shelf[place], name));
        let place = place.or_else(|| self.by_content.get_or_init(|| by_content(shelf)).get(name));
        place.map(|&place| &shelf[place])
    }
}

/// A drawing or a setup may share the name, and a file may hold another number.
fn could_hold(namesake: &ListedFile, name: &Name) -> bool {
    let head = namesake.peek(PEEK_BYTES);
    let held = headers(&head, &IndexQuota::default());
    let holds_other = matches!(name, Name::Number(_))
        && held.iter().all(|(_, held)| held != name)
        && !held.is_empty();
    !holds_other && kind(&head) != Kind::NotNc
}

fn by_file_name(shelf: &[ListedFile]) -> FxHashMap<Name, Vec<usize>> {
    let mut names: FxHashMap<Name, Vec<usize>> = FxHashMap::default();
    for (place, neighbour) in shelf.iter().enumerate() {
        for name in [&neighbour.name, neighbour.stem()] {
            names.entry(Name::parse(name)).or_default().push(place);
        }
    }
    names
}

fn by_content(shelf: &[ListedFile]) -> FxHashMap<Name, usize> {
    let (mut names, mut read) = (FxHashMap::default(), 0);
    for (place, neighbour) in shelf.iter().enumerate() {
        let text = neighbour.peek(if read < PEEK_BUDGET { PEEK_BYTES } else { HEAD_BYTES });
        read += text.as_str().len();
        let held = headers(&text, &IndexQuota::default());
        if !held.is_empty() && kind(&text) != Kind::NotNc {
            for (_, name) in held {
                names.entry(name).or_insert(place);
            }
        }
    }
    names
}
