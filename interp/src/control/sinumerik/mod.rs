//! The Sinumerik dialect: 840D sl, 828D, 808D and ONE.
//!
//! | Module | Its job |
//! | --- | --- |
//! | `program` | Finds units, labels and parsed blocks in the text |
//! | `language` | Runs statements: expressions, variables, jumps, loops and calls |
//! | `data` | Values, and the pure functions of them |
//! | `nc` | Turns a block's NC words into calls of the shared [`Core`] |
//! | `cycles` | Reads the argument lists of Siemens' cycles |
//! | `milling` | Plans the paths of pockets, slots and faces |
//!
//! Calls, repeated sections and modal calls nest on Rust's own stack, to a stated depth.

mod addresses;
mod cycles;
mod data;
mod fault;
mod g_codes;
mod language;
mod milling;
mod nc;
mod notes;
mod program;
mod survey;
#[cfg(test)]
mod tests;
mod vocabulary;
mod workpiece;

use std::rc::Rc;

use ncproof_parser::Cursor;

use self::cycles::Contour;
use self::data::Variables;
use self::language::{Calls, Loop, Memory};
use self::nc::{Course, Frames, Modal, Tools};
pub(super) use self::notes::notes;
use self::program::{Blocks, Library, Unit};
use self::survey::Survey;
pub(super) use self::survey::{detect, kind};
use self::vocabulary::Meaning;
use super::core::Core;
use super::files::Files;

/// One run of one program.
struct Control<'r, 'a> {
    core: &'r mut Core<'a>,
    library: Library<'r>,
    survey: Survey,
    blocks: Blocks,
    /// By the index of a name.
    meanings: Vec<Option<Meaning>>,

    /// The unit and the block that are running.
    unit: Rc<Unit>,
    at: Cursor,
    calls: Calls,
    /// Innermost last.
    loops: Vec<Loop>,
    variables: Variables,
    memory: Memory,
    /// This block has read a value that had to be assumed.
    guessed: bool,

    modal: Modal,
    frames: Frames,
    tools: Tools,
    course: Course,
    /// What CYCLE62 has chosen for the next contour cycle.
    contour: Option<Contour>,
    /// Some of the text is not Siemens mill code: it is ISO code, or for turning.
    has_foreign_code: bool,
    iso: super::fanuc::IsoMode,
    /// No mode is on that a plain straight move would have to heed.
    is_simple: bool,
}

pub(super) fn run(core: &mut Core, files: &mut Files) {
    let mut library = Library::new(files, &core.settings.block_skip);
    let wanted = core.settings.program.as_deref();
    let Some(unit) = library.main(wanted) else {
        return core.alarm(format!("this file holds no program {}", wanted.unwrap_or_default()));
    };
    let mut control = Control {
        library,
        survey: Survey::new(unit.source.clone()),
        blocks: Blocks::new(core.index_quota.clone()),
        meanings: Vec::new(),
        at: unit.extent.start,
        unit,
        calls: Calls::default(),
        loops: Vec::new(),
        variables: Variables::default(),
        memory: Memory::new(core),
        guessed: false,
        modal: Modal::at_reset(core),
        frames: Frames::default(),
        tools: Tools::default(),
        course: Course::default(),
        contour: None,
        has_foreign_code: false,
        iso: Default::default(),
        is_simple: false,
        core,
    };
    control.run_main();
}
