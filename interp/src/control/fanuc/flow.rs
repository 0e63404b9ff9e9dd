//! Steps through the blocks, and runs the macro statements: assignments, jumps and loops.

use ncproof_parser::Cursor;
use ncproof_parser::fanuc::{Block, Expression, Statement, SyntaxError};

use super::words::Words;
use super::{Checked, Interpreter, IsoExit, alarm};
use crate::control::codes::{NO_END, SYNTAX, UNSUPPORTED};

/// A Fanuc takes five.
const MAX_BRACKETS: u8 = 5;

/// A DO loop that has been entered.
#[derive(Clone, Copy, Debug)]
pub(super) struct Loop {
    id: u32,
    head: Cursor,
    end: Cursor,
    pass: u32,
}

impl Interpreter<'_, '_> {
    pub(super) fn run_blocks(&mut self) {
        let (mut scratch, mut words) = (Block::default(), Words::default());
        while !self.core.halted() && self.exit.is_none() {
            let start = self.level.next;
            let kept = if self.level.repeats { self.level.tape.kept(start) } else { None };
            let (block, next) = match &kept {
                Some(kept) => (&kept.0, kept.1),
                None => match self.level.tape.reader().read(start, &mut scratch) {
                    Some(next) => (&scratch, next),
                    None => {
                        self.run_off_the_end();
                        continue;
                    }
                },
            };
            if (block.tape_mark || block.header.is_some()) && self.is_past_program(block, start) {
                self.run_off_the_end();
                continue;
            }
            (self.level.current, self.level.next) = (start, next);
            self.step(block, &mut words);
        }
        self.finish_nurbs();
    }

    /// A `%` or a program number ends the program, unless nothing has been done yet.
    fn is_past_program(&self, block: &Block, start: Cursor) -> bool {
        start != self.level.start && block.error.is_none() && self.level.has_begun
    }

    #[inline]
    fn step(&mut self, block: &Block, words: &mut Words) {
        let bytes = (self.level.next.offset - self.level.current.offset) as usize;
        let repeated = self.level.tape.count_run(bytes) || self.is_guest;
        if block.has_code() || block.error.is_some() {
            self.core.begin_block(self.level.current.line, bytes, repeated);
        } else {
            self.core.charge(u64::from(repeated) * (1 + bytes as u64 / 4));
            return self.note_heading(block);
        }
        if block.skip & self.switches != 0 {
            return;
        }
        if block.skip != 0 {
            self.note_skip(block.skip);
        }
        if let Some(error) = block.error {
            return self.report_syntax(error);
        }
        self.variables.read_guess = false;
        if block.bracket_depth > MAX_BRACKETS && !self.is_haas {
            self.core
                .alarm(format!("brackets are nested more than {MAX_BRACKETS} deep (alarm 118)"));
        }
        if let Err(alarm) = self.run_block(block, words) {
            self.raise(alarm);
        }
    }

    #[inline]
    fn run_block(&mut self, block: &Block, words: &mut Words) -> Checked {
        for &statement in &block.statements {
            self.core.count_statement();
            self.level.has_begun = true;
            if !self.run_statement(statement, block)? {
                return Ok(());
            }
        }
        if block.words.is_empty() { Ok(()) } else { self.run_words(block, words) }
    }

    /// Whether the rest of the block runs.
    fn run_statement(&mut self, statement: Statement, block: &Block) -> Checked<bool> {
        match statement {
            Statement::Assign { condition, variable, value } => {
                if self.holds(condition, block)? {
                    // A changing index may come to set what a condition reads.
                    let number = self.evaluate_watched(block, variable)?;
                    let value = self.evaluate(block, value)?;
                    self.assign(number.unwrap_or(0.0), value, block)?;
                }
            }
            Statement::Goto { condition, label } => {
                if self.holds(condition, block)? {
                    let label = self.decide(block, label)?;
                    self.go_to(label)?;
                }
            }
            Statement::While { condition, id } => self.run_while(condition, id, block)?,
            Statement::End { id } => self.run_end(id)?,
            Statement::Guard { condition } => return self.holds(Some(condition), block),
            Statement::Output => {}
        }
        Ok(true)
    }

    fn holds(&mut self, condition: Option<Expression>, block: &Block) -> Checked<bool> {
        let Some(condition) = condition else { return Ok(true) };
        self.level.last_branch = Some(self.level.current);
        Ok(self.decide(block, condition)?.is_some_and(|value| value != 0.0))
    }

    /// Evaluates an expression that decides where the program goes.
    fn decide(&mut self, block: &Block, expression: Expression) -> Checked<Option<f64>> {
        let value = self.evaluate_watched(block, expression);
        self.branched_on_guess |= self.variables.read_guess;
        value
    }

    /// Evaluates an expression whose variables could end a loop by changing.
    fn evaluate_watched(&mut self, block: &Block, expression: Expression) -> Checked<Option<f64>> {
        self.watch.is_deciding = true;
        let value = self.evaluate(block, expression);
        self.watch.is_deciding = false;
        value
    }

    pub(super) fn find_label(&self, label: Option<f64>) -> Checked<Cursor> {
        let Some(label) = label.map(f64::round).filter(|label| (0.0..1e9).contains(label)) else {
            return alarm("the block number to jump to is vacant or out of range (alarm 128)");
        };
        match self.level.tape.find_label(label as u32, self.level.current) {
            Some(target) => Ok(target),
            None => alarm(format!("this program has no block N{label} (alarm 060)")),
        }
    }

    pub(super) fn go_to(&mut self, label: Option<f64>) -> Checked {
        let target = self.find_label(label)?;
        self.level.loops.retain(|entered| (entered.head..=entered.end).contains(&target));
        self.level.next = target;
        if target <= self.level.current {
            self.level.repeats = true;
            self.level.pass = self.level.pass.max(1).saturating_add(1);
            self.went_back(target);
        }
        self.update_pass();
        Ok(())
    }

    fn run_while(&mut self, condition: Option<Expression>, id: u32, block: &Block) -> Checked {
        let head = self.level.current;
        if self.level.loops.last().is_none_or(|entered| entered.head != head) {
            self.enter_loop(id)?;
        }
        let holds = self.holds(condition, block);
        if let (Ok(true), Some(entered)) = (&holds, self.level.loops.last_mut()) {
            entered.pass = entered.pass.saturating_add(1);
        } else if let Some(entered) = self.level.loops.pop() {
            let past_end = self.level.tape.reader().read(entered.end, &mut Block::default());
            self.level.next = past_end.unwrap_or(entered.end);
        }
        self.update_pass();
        holds.map(drop)
    }

    fn enter_loop(&mut self, id: u32) -> Checked {
        let head = self.level.current;
        let Some(end) = self.level.tape.find_loop_end(id, head) else {
            return alarm(format!("DO{id} has no END{id} (alarm 124)"));
        };
        if !(1..=3).contains(&id) {
            self.core.alarm(format!("DO{id}: a Fanuc numbers its loops 1 to 3 (alarm 126)"));
        }
        self.level.loops.retain(|entered| entered.head < head);
        if self.level.loops.last().is_some_and(|outer| outer.end <= end) {
            self.level.loops.clear();
            self.core
                .alarm(format!("DO{id} crosses the loop around it, or has its number (alarm 124)"));
        }
        self.level.loops.push(Loop { id, head, end, pass: 0 });
        self.level.repeats = true;
        Ok(())
    }

    fn run_end(&mut self, id: u32) -> Checked {
        let Some(head) =
            self.level.loops.last().filter(|entered| entered.id == id).map(|entered| entered.head)
        else {
            return alarm(format!("END{id} is reached with no DO{id} open (alarm 124)"));
        };
        self.level.next = head;
        self.went_back(head);
        Ok(())
    }

    pub(super) fn update_pass(&mut self) {
        self.core.source.pass =
            self.level.loops.last().map_or(self.level.pass, |entered| entered.pass);
    }

    #[cold]
    fn report_syntax(&mut self, error: SyntaxError) {
        let mut finding = self.core.finding(&SYNTAX, error.kind.to_string());
        finding.help = error.kind.help().map(str::to_owned);
        self.core.report(self.pointing_at(finding, error.span));
    }

    #[cold]
    fn note_skip(&mut self, switches: u16) {
        if switches & !self.style.switches_seen != 0 {
            self.style.switches_seen |= switches;
            self.core.assume(
                "blocks marked / are run unless `block_skip` in the setup turns their switch on",
            );
        }
    }

    #[cold]
    fn run_off_the_end(&mut self) {
        if !self.callers.is_empty() {
            let finding = self
                .core
                .finding(&NO_END, "this subprogram has no M99; it is taken to return here");
            self.core.report(finding.help("end it with M99"));
            return self.leave_level();
        }
        self.exit = Some(IsoExit::Return);
        if self.is_guest {
            return;
        }
        let finding = if self.survey.has_code {
            self.core.finding(&NO_END, "the program ends without M30").help(NO_END.fix)
        } else {
            self.core
                .finding(&UNSUPPORTED, "there is no NC code here")
                .help("check that the file is the posted program")
        };
        self.core.report(finding);
    }
}
