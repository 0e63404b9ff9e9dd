//! Goes through a unit block by block.

use std::rc::Rc;

use ncproof_model::path::FileId;
use ncproof_parser::Cursor;
use ncproof_parser::sinumerik::{Block, Jump, Plain, Statement, Word, WordKind};

use super::super::Control;
use super::super::fault::{Fault, Outcome};
use super::super::nc::Words;
use super::super::program::Parsed;
use super::super::survey::turning_line;
use super::super::vocabulary::Meaning;
use super::Flow;
use crate::control::codes::NO_END;
use crate::control::fanuc::IsoExit;
use crate::control::index_quota::NUMBER;

/// What a statement costs beyond a plain block of its length, against the limit on repetition.
const STATEMENT_COST: u64 = 2;
/// The same for each byte that has to be parsed anew, or that a macro stands for.
const PARSING_COST: u64 = 1;
/// The same for a DEFINE, which makes the kept blocks worthless.
const DEFINE_COST: u64 = 100;

/// What a block has still to do when its assignments are made.
#[derive(Default)]
struct Pending {
    nc: Option<Words>,
    has_call: bool,
    /// The first jump that is taken, and whether it has no condition.
    jump: Option<(Jump, bool)>,
}

impl Control<'_, '_> {
    pub(in super::super) fn run_main(&mut self) {
        let main = self.unit.clone();
        if let Some(line) = turning_line(&main) {
            self.core.source.line = line;
            return self.stop_for_turning();
        }
        self.reset();
        self.read_definitions();
        self.variables.enter();
        self.declare_main_parameters();
        self.run_unit();
        self.finish_course();
        if !self.core.halted() {
            self.core.end_program();
        }
        self.warn_of_unreached_blocks();
    }

    /// From the unit's first block to its return.
    pub(super) fn run_unit(&mut self) {
        if self.run_blocks(self.unit.extent.start, None) == Flow::Next {
            let (message, help) = match self.calls.depth {
                0 => ("the program ends without M30", "end it with M30 or M2"),
                _ => ("the subprogram ends without a return", "end it with RET or M17"),
            };
            self.core.report(self.core.finding(&NO_END, message).help(help));
        }
    }

    /// Runs from `at` until the block at the offset `stop` or the end of the text comes next, which
    /// gives [`Flow::Next`], or until a return or the end of the run.
    pub(super) fn run_blocks(&mut self, mut at: Cursor, stop: Option<u32>) -> Flow {
        let (unit, caller_at) = (self.unit.clone(), self.at);
        let outer = self.enter_blocks();
        self.note_jump(at);
        // The caller's block may have set modes.
        self.review_simplicity();
        let mut plain = Plain::default();
        let exit = loop {
            if self.core.halted() {
                break Flow::Return;
            }
            let Some(text) = unit.text_from(at).filter(|_| Some(at.offset) != stop) else {
                break Flow::Next;
            };
            let plain_length =
                if self.blocks.hides_plain_words { None } else { plain.read_first_line(text) };
            let length = plain_length
                .unwrap_or_else(|| memchr::memchr(b'\n', text.as_bytes()).unwrap_or(text.len()));
            let next = Cursor { offset: at.offset + length as u32 + 1, line: at.line + 1 };
            let repeated = at.offset < unit.reached.get().offset;
            if !repeated {
                unit.reached.set(next);
            }
            self.core.begin_block(at.line, length, repeated);
            self.at = at;
            if plain_length.is_some() {
                self.run_plain(&plain, &text[..length]);
                at = next;
                continue;
            }
            at = match self.run_line(&text[..length], repeated) {
                Flow::Next => next,
                Flow::Jump(to) => self.note_jump(to),
                Flow::Return => break Flow::Return,
            };
            self.leave_loops(at, outer);
        };
        self.leave_blocks(outer);
        self.at = caller_at;
        exit
    }

    /// Most blocks run once, so one is kept only when it comes round again.
    #[inline(never)]
    fn run_line(&mut self, line: &str, repeated: bool) -> Flow {
        let flow = if repeated {
            let parsed = self.kept_block(self.at, line);
            self.core.charge(STATEMENT_COST);
            self.run_parsed(&parsed, true)
        } else {
            let parsed = self.blocks.parse(self.unit.id, line);
            self.run_parsed(&parsed, false)
        };
        match flow {
            Flow::Next if self.modal.iso => self.run_iso(),
            flow => flow,
        }
    }

    /// The block at `at`, whose text is `line`.
    #[inline]
    pub(super) fn kept_block(&mut self, at: Cursor, line: &str) -> Rc<Parsed> {
        self.blocks.kept(self.unit.id, at).unwrap_or_else(|| {
            self.core.charge(line.len() as u64 * PARSING_COST);
            self.blocks.parse_and_keep(self.unit.id, at, line)
        })
    }

    /// After G291 the Fanuc dialect runs the blocks, until G290.
    fn run_iso(&mut self) -> Flow {
        self.finish_course();
        (self.modal.iso, self.has_foreign_code, self.modal.special) = (false, true, None);
        let source = self.core.source.clone();
        let exit =
            self.iso.run(self.core, self.library.files, self.unit.file, self.unit.after(self.at));
        self.core.source = source;
        self.modal.side = self.core.compensation().map(|offsetting| offsetting.side);
        self.review_simplicity();
        if let IsoExit::Siemens(at) = exit { Flow::Jump(at) } else { Flow::Return }
    }

    pub(super) fn run_parsed(&mut self, parsed: &Parsed, repeated: bool) -> Flow {
        if self.unit.is_skipped(parsed.skip) {
            return Flow::Next;
        }
        if let Some(length) = parsed.expanded {
            self.core.charge(length as u64 * PARSING_COST);
        }
        self.guessed = false;
        let flow = self.run_statement(&parsed.block, repeated).unwrap_or_else(|fault| {
            self.raise(if parsed.expanded.is_some() { fault.without_span() } else { fault });
            if parsed.is_structure {
                self.core.halt();
            }
            Flow::Next
        });
        self.review_simplicity();
        flow
    }

    fn run_statement(&mut self, block: &Block, repeated: bool) -> Outcome<Flow> {
        match &block.statement {
            Statement::Words(words) => return self.run_words(block, words),
            Statement::Def(declarations) => self.declare_all(block, declarations, repeated)?,
            Statement::Define { name, text } => {
                self.core.charge(DEFINE_COST);
                let owner = (self.calls.depth > 0).then_some(self.unit.id);
                self.blocks.define(owner, *name, text);
            }
            Statement::Proc { .. } | Statement::Announcement => {}
            Statement::IndirectCall { program, labels } => {
                return self.call_indirectly(block, *program, *labels);
            }
            Statement::RepeatSection(section) => return self.repeat_section(block, section),
            Statement::Case { value, branches, default } => {
                return self.run_case(block, *value, branches, *default);
            }
            Statement::SynchronizedAction => {
                let fault = Fault::unsupported("synchronized actions are not run");
                return Err(fault.help(
                    "they may change the feed or move an axis, so check them on the control",
                ));
            }
            Statement::CallByPath => {
                return Err(Fault::unsupported("PCALL and ISOCALL are not modelled"));
            }
            Statement::Invalid(error) => {
                if self.unit.file == FileId(0) && self.memory.bad_blocks.insert(self.at.line) {
                    self.core.index_quota.take(NUMBER);
                }
                return Err(error.into());
            }
            _ => return self.run_structure(block),
        }
        Ok(Flow::Next)
    }

    /// Assignments happen as they come; then the NC words, the calls and the jump, in that order.
    fn run_words(&mut self, block: &Block, words: &[Word]) -> Outcome<Flow> {
        let mut rest = Pending::default();
        for word in words {
            self.take_word(block, word, &mut rest).map_err(|fault| {
                self.doubt_what_follows(&fault);
                fault.at(&word.span)
            })?;
        }
        let Pending { nc, has_call, jump } = &mut rest;
        self.calls.has_run |= !words.is_empty();
        let passes = if *has_call { nc.as_mut().and_then(Words::take_passes) } else { None };
        match nc {
            Some(nc) => self.run_nc(nc).inspect_err(|fault| self.doubt_what_follows(fault))?,
            None if words.is_empty() => {}
            None => self.core.count_statement(),
        }
        for word in words.iter().filter(|_| *has_call) {
            if let WordKind::Call(call) = word.kind
                && self.run_call(block, call, passes).map_err(|fault| fault.at(&word.span))?
                    == Flow::Return
            {
                return Ok(Flow::Return);
            }
        }
        if let Some(Word { kind: WordKind::ModalCall(Some(call)), span }) = words.last() {
            self.arm_modal_call(block, *call).map_err(|fault| fault.at(span))?;
        }
        match *jump {
            _ if nc.as_ref().is_some_and(Words::ends_unit) => Ok(Flow::Return),
            Some((jump, always)) => self.jump(block, jump, always),
            None => Ok(Flow::Next),
        }
    }

    #[inline]
    fn take_word(&mut self, block: &Block, word: &Word, pending: &mut Pending) -> Outcome {
        let Pending { nc, has_call, jump } = pending;
        match &word.kind {
            WordKind::Address { letter, value } => {
                self.take_address(nc.get_or_insert_default(), *letter, *value)?;
            }
            WordKind::Assignment { target, value } => match self.address_of(target.name) {
                Some(address) => {
                    let nc = nc.get_or_insert_default();
                    self.take_assignment(nc, address, block, target, *value)?;
                }
                None => self.assign(block, target, *value)?,
            },
            WordKind::Call(call) => match self.meaning(call.name) {
                Meaning::Code(code) => {
                    let name = |control: &Self| control.text_of(call.name).to_owned();
                    self.take_code(nc.get_or_insert_default(), code, name)?;
                }
                _ => *has_call = true,
            },
            // The block's own words set off neither the old call nor the new.
            WordKind::ModalCall(_) => self.calls.modal = None,
            WordKind::Jump { condition, jump: to } if jump.is_none() => {
                let is_taken = condition.map_or(Ok(true), |test| self.decide(block, test));
                let is_taken = is_taken.inspect_err(|_| self.core.halt())?;
                *jump = is_taken.then_some((*to, condition.is_none()));
            }
            WordKind::Jump { .. } => {}
        }
        Ok(())
    }
}
