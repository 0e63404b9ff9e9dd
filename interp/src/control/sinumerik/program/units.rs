//! Programs and subprograms: several to a file in an archive, or one to a file in a folder.

use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

use ncproof_model::path::FileId;
use ncproof_parser::sinumerik::{Names, Outline, UnitHeader};
use ncproof_parser::{Cursor, Text};

use super::index::{Destination, Destinations, Partner, Structures};
use crate::control::files::SourceFile;
use crate::control::index_quota::{IndexQuota, NAMED};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct UnitId(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnitKind {
    /// An `_MPF`, or text with no header.
    Main,
    Subprogram,
    /// Global variables and macros.
    Definitions,
    /// Settings and tool data that came along in an archive.
    Data,
}

/// A stretch of a file.
#[derive(Clone, Debug)]
pub(crate) struct UnitSpan {
    /// In upper case; empty if there is no header.
    pub(crate) name: String,
    pub(crate) kind: UnitKind,
    pub(crate) start: Cursor,
    pub(crate) end: u32,
}

#[derive(Debug)]
pub(crate) struct ProgramUnit {
    pub(crate) id: UnitId,
    pub(crate) file: FileId,
    pub(crate) source: Arc<SourceFile>,
    pub(crate) extent: UnitSpan,
    /// The first block that lies past all that have run.
    pub(crate) reached: Cell<Cursor>,
    /// The stretches before that which a jump passed over.
    pub(crate) jumped: RefCell<Vec<(Cursor, u32)>>,
    /// One bit for each block-skip switch that is on.
    skips: u16,
    index_quota: IndexQuota,
    labels: OnceCell<Destinations>,
    numbers: OnceCell<Destinations>,
    structures: OnceCell<Structures>,
}

impl ProgramUnit {
    pub(super) fn new(
        id: UnitId,
        file: FileId,
        source: Arc<SourceFile>,
        extent: UnitSpan,
        skips: u16,
        index_quota: IndexQuota,
    ) -> Self {
        Self {
            id,
            file,
            source,
            reached: Cell::new(extent.start),
            extent,
            jumped: RefCell::default(),
            skips,
            index_quota,
            labels: OnceCell::new(),
            numbers: OnceCell::new(),
            structures: OnceCell::new(),
        }
    }

    /// By its header, or by its file's name.
    pub(crate) fn is_subprogram(&self) -> bool {
        self.extent.kind == UnitKind::Subprogram
            || self.source.path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("spf"))
    }

    #[inline]
    pub(crate) fn line_at(&self, at: Cursor) -> Option<(&str, Cursor)> {
        if at.offset < self.extent.end { self.source.text.line_at(at) } else { None }
    }

    /// The unit's text from `at` on, if any is left.
    #[inline]
    pub(crate) fn text_from(&self, at: Cursor) -> Option<&str> {
        let text = self.source.text.as_str().get(at.offset as usize..self.extent.end as usize);
        text.filter(|text| !text.is_empty())
    }

    /// The block after the one at `at`.
    pub(crate) fn after(&self, at: Cursor) -> Cursor {
        self.line_at(at).map_or(at, |(_, next)| next)
    }

    pub(crate) fn lines_from(&self, from: Cursor) -> impl Iterator<Item = (Cursor, &str)> {
        self.source.text.lines_from(from).take_while(|(at, _)| at.offset < self.extent.end)
    }

    /// Keeps track of the text that has not been run.
    pub(crate) fn note_jump(&self, to: Cursor) -> Cursor {
        let reached = self.reached.get();
        if to > reached {
            self.jumped.borrow_mut().push((reached, to.offset));
            self.reached.set(to);
        }
        to
    }

    pub(crate) fn is_skipped(&self, switch: Option<u8>) -> bool {
        switch.is_some_and(|switch| self.skips & 1 << switch != 0)
    }

    /// The nearest block with the label or number at or before `from`, and the nearest after it.
    pub(crate) fn find(
        &self,
        destination: Destination,
        from: Cursor,
        names: &mut Names,
    ) -> [Option<Cursor>; 2] {
        match destination {
            Destination::Label(name) => {
                let labels = || Destinations::of_labels(self.outlines(), names, &self.index_quota);
                self.labels.get_or_init(labels).around(name.index() as u32, from)
            }
            Destination::Number(number) => {
                let numbers = || Destinations::of_numbers(self.outlines(), &self.index_quota);
                self.numbers.get_or_init(numbers).around(number, from)
            }
        }
    }

    pub(crate) fn partner(&self, of: Cursor) -> Partner {
        let running = || self.outlines().filter(|(_, line)| !self.is_skipped(line.skip));
        self.structures.get_or_init(|| Structures::of(running(), &self.index_quota)).partner(of)
    }

    fn outlines(&self) -> impl Iterator<Item = (Cursor, Outline<'_>)> {
        self.lines_from(self.extent.start).map(|(at, line)| (at, Outline::of(line)))
    }
}

/// The units of a file, in order. There is always one. A unit opens with a `%_N_` header, or with
/// a `PROC` that follows other code.
pub(crate) fn split_units(text: &Text, index_quota: &IndexQuota) -> Vec<UnitSpan> {
    let whole = text.as_str();
    let end = whole.len() as u32;
    let mut units =
        vec![UnitSpan { name: String::new(), kind: UnitKind::Main, start: Cursor::START, end }];
    for (at, line) in lines_with(text, *b"%Pp") {
        let last = units.len() - 1;
        let has_code = |unit: &UnitSpan| {
            let mut lines = text.lines_from(unit.start).take_while(|(other, _)| *other < at);
            lines.any(|(_, line)| !Outline::of(line).statement.is_empty())
        };
        let (name, kind, is_header) = match (UnitHeader::of(line), Outline::of(line).procedure()) {
            (Some(header), _) => (header.name, kind_of(header.extension), true),
            (_, Some(name)) => (name, UnitKind::Subprogram, false),
            _ => continue,
        };
        let unit = UnitSpan { name: name.to_ascii_uppercase(), kind, start: at, end };
        let is_named = !units[last].name.is_empty();
        if has_code(&units[last]) || is_header && is_named {
            units[last].end = at.offset;
            units.push(unit);
            if !index_quota.take(NAMED) {
                break;
            }
        } else if !is_named {
            units[last] = unit;
        }
    }
    units
}

/// Which of a file's units is started: the one named, or else the first main program.
pub(crate) fn main_unit<'a>(
    units: impl Iterator<Item = &'a UnitSpan> + Clone,
    name: Option<&str>,
) -> Option<usize> {
    let first = |kind| units.clone().position(|unit| unit.kind == kind);
    match name.map(plain_name) {
        Some(name) => units.clone().position(|unit| unit.kind.is_program() && unit.name == name),
        None => first(UnitKind::Main).or(first(UnitKind::Subprogram)).or(Some(0)),
    }
}

/// `/_N_WKS_DIR/_N_A_WPD/_N_SUB_SPF`, `D:\nc\sub.spf` and `SUB` all name `SUB`.
pub(super) fn plain_name(path: &str) -> String {
    let name = path.rsplit(['/', '\\', ':']).next().unwrap_or(path).trim().to_ascii_uppercase();
    let name = name.strip_prefix("_N_").unwrap_or(&name);
    let bare = ["_SPF", "_MPF"].iter().find_map(|ending| name.strip_suffix(ending));
    bare.or(name.rsplit_once('.').map(|(stem, _)| stem)).unwrap_or(name).to_owned()
}

/// The lines that hold any of three bytes. It skips the others at the speed of `memchr`.
pub(crate) fn lines_with(
    text: &Text,
    [one, two, three]: [u8; 3],
) -> impl Iterator<Item = (Cursor, &str)> {
    let bytes = text.as_str().as_bytes();
    let mut from = Cursor::START;
    std::iter::from_fn(move || {
        let rest = bytes.get(from.offset as usize..)?;
        let before = &rest[..memchr::memchr3(one, two, three, rest)?];
        let offset = from.offset + memchr::memrchr(b'\n', before).map_or(0, |end| end as u32 + 1);
        let at =
            Cursor { offset, line: from.line + memchr::memchr_iter(b'\n', before).count() as u32 };
        let (line, next) = text.line_at(at)?;
        from = next;
        Some((at, line))
    })
}

fn kind_of(extension: &str) -> UnitKind {
    match extension.to_ascii_uppercase().as_str() {
        "MPF" => UnitKind::Main,
        "SPF" => UnitKind::Subprogram,
        "DEF" => UnitKind::Definitions,
        _ => UnitKind::Data,
    }
}

impl UnitKind {
    pub(crate) fn is_program(self) -> bool {
        matches!(self, Self::Main | Self::Subprogram)
    }
}
