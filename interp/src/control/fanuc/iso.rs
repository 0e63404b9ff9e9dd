//! The ISO mode of a Sinumerik: Fanuc blocks between G291 and G290.

use ncproof_model::path::FileId;
use ncproof_parser::Cursor;

use super::flow::{CallStack, IsoExit};
use super::interpreter::{Interpreter, RetainedState};
use super::library::Library;
use super::prescan::Prescan;
use crate::control::core::Core;
use crate::control::files::Files;

/// Setting up takes as long as this many blocks, and a loop may switch on every pass.
const SWITCH_COST: u64 = 200;

/// What ISO code leaves behind for the next G291.
#[derive(Debug, Default)]
pub(crate) struct IsoMode(Option<RetainedState>);

impl IsoMode {
    /// Runs ISO blocks from `cursor` on.
    pub(crate) fn run(
        &mut self,
        core: &mut Core,
        files: &mut Files,
        file: FileId,
        cursor: Cursor,
    ) -> IsoExit {
        core.monitor.charge(SWITCH_COST);
        let mut library = Library::new(files, true);
        let stack = CallStack::new(library.file(file), cursor, true);
        let mut interpreter = Interpreter::new(core, library, stack, Prescan::default());
        interpreter.resume(self.0.take());
        interpreter.run_blocks();
        let (retained, exit) = interpreter.suspend();
        self.0 = Some(retained);
        exit
    }
}
