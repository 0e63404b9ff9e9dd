//! The ISO mode of a Sinumerik: Fanuc blocks between G291 and G290.

use ncproof_model::path::FileId;
use ncproof_parser::Cursor;

use super::Interpreter;
use super::cycles::Cycle;
use super::g_codes::Modal;
use super::library::Library;
use super::survey::Survey;
use super::transforms::Transforms;
use super::variables::Variables;
use crate::control::core::Core;
use crate::control::files::Files;

/// Setting up takes as long as this many blocks, and a loop may switch on every pass.
const SWITCH_COST: u64 = 200;

/// How a stretch of ISO code in a Sinumerik program ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::control) enum IsoExit {
    /// G290: Siemens code goes on here.
    Siemens(Cursor),
    /// M99, or the end of the text.
    Return,
    Ended,
}

/// What ISO code leaves behind for the next G291.
#[derive(Debug, Default)]
pub(in crate::control) struct IsoMode(Option<(Variables, Modal, Option<Cycle>, Transforms)>);

impl IsoMode {
    /// Runs ISO blocks from `cursor` on.
    pub(in crate::control) fn run(
        &mut self,
        core: &mut Core,
        files: &mut Files,
        file: FileId,
        cursor: Cursor,
    ) -> IsoExit {
        core.charge(SWITCH_COST);
        let mut library = Library::new(files, true);
        let tape = library.tape(file);
        let mut iso = Interpreter::new(core, library, tape, cursor, Survey::default());
        iso.is_guest = true;
        if let Some((variables, modal, cycle, transforms)) = self.0.take() {
            (iso.variables, iso.modal, iso.cycle) = (variables, modal, cycle);
            // A frame that the Siemens code has set since replaces those of the ISO code.
            if transforms.frame() == iso.core.frame() {
                iso.transforms = transforms;
            }
        }
        iso.modal.side = iso.core.compensation().map(|offsetting| offsetting.side);
        iso.run_blocks();
        iso.core.charge(iso.level.tape.bytes_indexed() / 16);
        self.0 = Some((iso.variables, iso.modal, iso.cycle, iso.transforms));
        iso.exit.unwrap_or(IsoExit::Ended)
    }
}
