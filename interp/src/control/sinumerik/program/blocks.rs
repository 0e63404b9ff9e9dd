//! Parses blocks through the macros that are defined, and keeps them for the next pass of a loop.

use std::rc::Rc;
use std::sync::Arc;

use ncproof_parser::Cursor;
use ncproof_parser::sinumerik::{Block, Name, Names, Outline, Plain, expand_macros};
use rustc_hash::FxHashMap;

use super::units::UnitId;
use crate::control::index_quota::{IndexQuota, NAMED};

/// The most text whose parsed blocks are kept, with each block counted as `BLOCK_OVERHEAD` longer.
const CACHE_BYTES: usize = 1 << 20;
const BLOCK_OVERHEAD: usize = 32;

#[derive(Debug)]
pub(crate) struct ParsedBlock {
    pub(crate) block: Block,
    pub(crate) skip: Option<u8>,
    /// It belongs to an IF or a loop, so the run can't go on without it.
    pub(crate) is_structure: bool,
    /// The length of the text after macro expansion, if there was any; spans then don't fit the line.
    pub(crate) expanded: Option<usize>,
}

#[derive(Debug, Default)]
pub(crate) struct BlockCache {
    index_quota: IndexQuota,
    /// Each macro's text, by the subprogram that it is local to. `None` is seen everywhere.
    macros: FxHashMap<(Option<UnitId>, Name), Arc<str>>,
    /// A macro has taken a name such as `G1`, so no line is plain.
    pub(crate) hides_plain_words: bool,
    cache: FxHashMap<(UnitId, u32), Rc<ParsedBlock>>,
    cached_bytes: usize,
}

impl BlockCache {
    pub(crate) fn new(index_quota: IndexQuota) -> Self {
        Self { index_quota, ..Self::default() }
    }

    pub(crate) fn define(
        &mut self,
        names: &Names,
        owner: Option<UnitId>,
        name: Name,
        text: &Arc<str>,
    ) {
        if self.macros.insert((owner, name), text.clone()).as_ref() != Some(text) {
            self.hides_plain_words |= Plain::read(names.text(name)).is_some();
            self.forget();
        }
    }

    /// What `word` stands for in `unit`.
    pub(crate) fn macro_text(&self, names: &Names, unit: UnitId, word: &str) -> Option<&str> {
        let name = names.find(word)?;
        let text = self.macros.get(&(Some(unit), name)).or_else(|| self.macros.get(&(None, name)));
        text.map(|text| &**text)
    }

    #[inline]
    pub(crate) fn kept(&self, unit: UnitId, at: Cursor) -> Option<Rc<ParsedBlock>> {
        self.cache.get(&(unit, at.offset)).cloned()
    }

    pub(crate) fn parse_and_keep(
        &mut self,
        names: &mut Names,
        unit: UnitId,
        at: Cursor,
        line: &str,
    ) -> Rc<ParsedBlock> {
        let parsed = Rc::new(self.parse(names, unit, line));
        self.cached_bytes += parsed.expanded.unwrap_or(line.len()) + BLOCK_OVERHEAD;
        if self.cached_bytes > CACHE_BYTES {
            self.forget();
        }
        self.cache.insert((unit, at.offset), parsed.clone());
        parsed
    }

    pub(crate) fn parse(&self, names: &mut Names, unit: UnitId, line: &str) -> ParsedBlock {
        let outline = Outline::of(line);
        let text_of = |word: &str| self.macro_text(names, unit, word);
        let expanded = if self.macros.is_empty() { None } else { expand_macros(line, text_of) };
        let known = names.count();
        let block = Block::parse(expanded.as_deref().unwrap_or(line), names);
        self.index_quota.take(NAMED * (names.count() - known));
        ParsedBlock {
            block,
            skip: outline.skip,
            is_structure: outline.structure().is_some(),
            expanded: expanded.map(|text| text.len()),
        }
    }

    fn forget(&mut self) {
        (self.cache, self.cached_bytes) = (FxHashMap::default(), 0);
    }
}
