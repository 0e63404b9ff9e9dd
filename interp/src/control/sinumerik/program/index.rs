//! Where a unit's labels, block numbers and control structures are. Each table is made by one pass
//! over the text, the first time that it is needed, so a program without jumps pays nothing.

use ncproof_parser::Cursor;
use ncproof_parser::sinumerik::{Name, Names, Outline, Structure};
use rustc_hash::FxHashMap;

use crate::control::index_quota::{IndexQuota, NAMED, NUMBER};

/// How deep IF, WHILE, FOR, LOOP and REPEAT may nest. A control takes 16.
pub(crate) const MAX_NESTING: usize = 64;

/// A block that a jump may land on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Destination {
    Label(Name),
    Number(u32),
}

/// What belongs with a block of a control structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Partner {
    /// From an opening block or ELSE, the next one of the structure; from a closing block, the first.
    At(Cursor),
    Missing,
    TooDeep,
}

/// Blocks sorted by a key, then by their place.
#[derive(Debug, Default)]
pub(super) struct Destinations(Vec<(u32, Cursor)>);

impl Destinations {
    pub(super) fn of_labels<'a>(
        lines: impl Iterator<Item = (Cursor, Outline<'a>)>,
        names: &mut Names,
        index_quota: &IndexQuota,
    ) -> Self {
        let labels =
            lines.filter_map(|(at, line)| Some((names.intern(line.label?).index() as u32, at)));
        Self::sorted(labels.take_while(|_| index_quota.take(NAMED)))
    }

    pub(super) fn of_numbers<'a>(
        lines: impl Iterator<Item = (Cursor, Outline<'a>)>,
        index_quota: &IndexQuota,
    ) -> Self {
        let numbers = lines.filter_map(|(at, line)| Some((line.number?, at)));
        Self::sorted(numbers.take_while(|_| index_quota.take(NUMBER)))
    }

    fn sorted(destinations: impl Iterator<Item = (u32, Cursor)>) -> Self {
        let mut destinations: Vec<_> = destinations.collect();
        destinations.sort_unstable();
        Self(destinations)
    }

    /// The nearest block with `key` at or before `from`, and the nearest after it.
    pub(super) fn around(&self, key: u32, from: Cursor) -> [Option<Cursor>; 2] {
        let after = self.0.partition_point(|&destination| destination <= (key, from));
        [after.checked_sub(1), Some(after)]
            .map(|index| self.0.get(index?).filter(|(found, _)| *found == key).map(|&(_, at)| at))
    }
}

/// Partners by the offset of a block.
#[derive(Debug, Default)]
pub(super) struct Structures(FxHashMap<u32, Partner>);

impl Structures {
    pub(super) fn of<'a>(
        lines: impl Iterator<Item = (Cursor, Outline<'a>)>,
        index_quota: &IndexQuota,
    ) -> Self {
        use Structure::*;
        let mut partners = FxHashMap::default();
        let mut open: Vec<(Structure, Cursor)> = Vec::new();
        let blocks = lines.filter_map(|(at, line)| Some((at, line.structure()?)));
        for (at, structure) in blocks.take_while(|_| index_quota.take(NAMED)) {
            let openers: &[Structure] = match structure {
                If | While | For | Loop | Repeat => &[],
                Else => &[If],
                EndIf => &[If, Else],
                EndWhile => &[While],
                EndFor => &[For],
                EndLoop => &[Loop],
                Until => &[Repeat],
            };
            // One structure that is left open must not hide those round it.
            let nearest =
                open.iter().rev().take(MAX_NESTING).position(|(kind, _)| openers.contains(kind));
            if let Some(inside) = nearest {
                let depth = open.len() - 1 - inside;
                let opening = open[depth].1;
                open.truncate(depth);
                let forward = if depth < MAX_NESTING { Partner::At(at) } else { Partner::TooDeep };
                partners.insert(opening.offset, forward);
                if structure != Else {
                    partners.insert(at.offset, Partner::At(opening));
                }
            }
            if openers.is_empty() || structure == Else {
                open.push((structure, at));
            }
        }
        Self(partners)
    }

    pub(super) fn partner(&self, of: Cursor) -> Partner {
        self.0.get(&of.offset).copied().unwrap_or(Partner::Missing)
    }
}
