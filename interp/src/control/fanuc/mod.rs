//! Fanuc and Haas mill programs: macro B, calls, G codes and cycles.

mod arcs;
mod block;
mod calls;
mod catalogue;
mod cycles;
mod data;
mod evaluate;
mod flow;
mod g_codes;
mod iso;
mod library;
mod moves;
mod notes;
mod nurbs;
mod pattern;
mod pocket;
mod stack;
mod style;
mod survey;
mod system;
mod tape;
#[cfg(test)]
mod tests;
mod transforms;
mod variables;
mod watch;
mod words;

use std::rc::Rc;

use ncproof_parser::Cursor;
use ncproof_parser::fanuc::Span;

pub(super) use self::iso::{IsoExit, IsoMode};
pub(super) use self::notes::notes;
pub(super) use self::survey::kind;
use ncproof_model::finding::Finding;
use ncproof_model::machine::Flavor;
use ncproof_model::path::FileId;

use super::codes::{ALARM, UNSUPPORTED};
use super::core::Core;
use super::files::Files;

/// Why a block can't be run. The run goes on with the next.
#[derive(Debug)]
struct Alarm(String);

type Checked<T = ()> = Result<T, Alarm>;

fn alarm<T>(message: impl Into<String>) -> Checked<T> {
    Err(Alarm(message.into()))
}

struct Interpreter<'c, 'a> {
    core: &'c mut Core<'a>,
    library: library::Library<'c>,
    /// The program being run, and those that called it.
    level: stack::Level,
    callers: Vec<stack::Level>,
    modal_calls: Vec<calls::ModalCall>,
    variables: variables::Variables,
    watch: watch::Watch,
    modal: g_codes::Modal,
    transforms: transforms::Transforms,
    cycle: Option<cycles::Cycle>,
    nurbs: Option<nurbs::Nurbs>,
    lengths: data::Lengths,
    style: style::Style,
    survey: survey::Survey,
    is_haas: bool,
    /// The block-skip switches that are on, as bits.
    switches: u16,
    /// An assumed value has decided a jump, so the program's own alarms are not certain.
    branched_on_guess: bool,
    /// Running inside a Sinumerik program.
    is_guest: bool,
    exit: Option<IsoExit>,
}

pub(super) fn run(core: &mut Core, files: &mut Files) {
    let mut library = library::Library::new(files, false);
    let tape = library.tape(FileId(0));
    let Some(start) = tape::program_start(&tape.file.text, core.settings.program.as_deref()) else {
        let name = core.settings.program.clone().unwrap_or_default();
        let finding = core.finding(&ALARM, format!("this file holds no program {name}"));
        return core.report(finding.help(format!("it holds {}", tape.contents())));
    };
    if core.settings.program.is_none() && tape.has_code_above(start) {
        core.assume(format!("what stands above line {} is a title, and is not run", start.line));
    }
    let survey = survey::Survey::of(&tape.file.text, start);
    if let Some((line, sign)) = survey.lathe {
        core.source.line = line;
        let message = format!("this is a lathe program ({sign}), and turning is not modelled");
        return core
            .report(core.finding(&UNSUPPORTED, message).help("nothing in it was run or checked"));
    }
    let mut interpreter = Interpreter::new(core, library, tape, start, survey);
    interpreter.run_blocks();
    interpreter.judge_style();
}

impl<'c, 'a> Interpreter<'c, 'a> {
    fn new(
        core: &'c mut Core<'a>,
        library: library::Library<'c>,
        tape: Rc<tape::Tape>,
        start: Cursor,
        survey: survey::Survey,
    ) -> Self {
        let flavor = core.options.flavor;
        // Switch 0 is the plain `/`, which a Fanuc calls 1.
        let switches = core.settings.block_skip.iter().map(|&switch| 1 << switch.clamp(1, 9));
        Self {
            level: stack::Level::main(tape, start),
            callers: Vec::new(),
            modal_calls: Vec::new(),
            variables: variables::Variables::new(core),
            watch: watch::Watch::default(),
            modal: g_codes::Modal::default(),
            transforms: transforms::Transforms::over(core.frame()),
            cycle: None,
            nurbs: None,
            lengths: data::Lengths::default(),
            style: style::Style::default(),
            is_haas: flavor.map_or(survey.haas, |flavor| flavor == Flavor::Haas),
            survey,
            switches: switches.fold(0, |all, bit| all | bit),
            branched_on_guess: false,
            is_guest: false,
            exit: None,
            library,
            core,
        }
    }

    /// Underlines `span`, which is in the current line.
    fn pointing_at(&self, finding: Finding, span: Span) -> Finding {
        match self.level.tape.file.text.column(span.start as usize) {
            Some(column) => finding.span(column..column + span.range().len()),
            None => finding,
        }
    }

    fn raise(&mut self, Alarm(message): Alarm) {
        let finding = self.core.finding(&ALARM, message);
        if self.variables.read_guess || self.branched_on_guess {
            self.core.report_doubtful(finding);
        } else {
            self.core.report(finding);
        }
    }
}
