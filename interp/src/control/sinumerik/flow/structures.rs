//! IF and the four loops.

use ncproof_parser::sinumerik::{Block, Expression, Reference, Statement};

use super::next::Flow;
use super::sequencer::Sequencer;
use crate::control::sinumerik::data::{Value, equal};
use crate::control::sinumerik::error::BlockResult;
use crate::control::sinumerik::language::evaluator::ExpressionEvaluator;
use crate::control::sinumerik::nc::channel::Channel;
use crate::control::sinumerik::program::ProgramStore;

impl Sequencer {
    pub(crate) fn run_structure(
        &mut self,
        evaluator: &mut ExpressionEvaluator,
        channel: &mut Channel,
        programs: &mut ProgramStore,
        block: &Block,
    ) -> BlockResult<Flow> {
        channel.core.counters.count_statement();
        self.has_run = true;
        match &block.statement {
            Statement::If(test) if evaluator.decide(channel, block, *test)? => {
                // An IF that is never closed does no harm while it holds.
                self.location.partner("IF", "ENDIF", true).map(|_| Flow::Next)
            }
            Statement::If(_) => self.skip_to_partner("IF", "ENDIF"),
            Statement::Else => self.skip_to_partner("ELSE", "ENDIF"),
            Statement::EndIf => self.location.partner("ENDIF", "IF", false).map(|_| Flow::Next),
            Statement::While(test) => {
                let holds = evaluator.decide(channel, block, *test)?;
                self.enter_loop(holds, "WHILE", "ENDWHILE")
            }
            Statement::For { counter, from, to } => {
                evaluator.assign(channel, block, counter, *from)?;
                let holds = is_counting(evaluator, channel, block, counter, *to)?;
                self.enter_loop(holds, "FOR", "ENDFOR")
            }
            Statement::Loop => self.enter_loop(true, "LOOP", "ENDLOOP"),
            Statement::Repeat => self.enter_loop(true, "REPEAT", "UNTIL"),
            Statement::EndWhile => self.location.partner("ENDWHILE", "WHILE", false).map(|head| {
                self.go_back(evaluator, &mut channel.core.monitor, programs, head, false)
            }),
            Statement::EndLoop => self.location.partner("ENDLOOP", "LOOP", false).map(|head| {
                self.go_back(evaluator, &mut channel.core.monitor, programs, head, true)
            }),
            Statement::EndFor => self.count_on(evaluator, channel, programs),
            Statement::Until(test) if evaluator.decide(channel, block, *test)? => Ok(Flow::Next),
            _ => self.location.partner("UNTIL", "REPEAT", false).map(|head| {
                self.go_back(evaluator, &mut channel.core.monitor, programs, head, false)
            }),
        }
    }

    fn skip_to_partner(&self, this: &str, wanted: &str) -> BlockResult<Flow> {
        Ok(Flow::Jump(self.location.unit.after(self.location.partner(this, wanted, false)?)))
    }

    fn enter_loop(&mut self, holds: bool, this: &str, wanted: &str) -> BlockResult<Flow> {
        let head = self.location.at;
        if !holds {
            return self.skip_to_partner(this, wanted);
        }
        if !self.loops.is_in_loop_from(head) {
            let tail = self.location.partner(this, wanted, false)?.offset;
            self.loops.open(head, tail);
        }
        Ok(Flow::Next)
    }

    /// ENDFOR, which takes the counter and its limit from the FOR block.
    fn count_on(
        &mut self,
        evaluator: &mut ExpressionEvaluator,
        channel: &mut Channel,
        programs: &mut ProgramStore,
    ) -> BlockResult<Flow> {
        let (unit, head) =
            (self.location.unit.clone(), self.location.partner("ENDFOR", "FOR", false)?);
        let line = unit.line_at(head).map_or("", |(line, _)| line);
        channel.core.monitor.charge(line.len() as u64 / 8);
        let parsed = programs.kept_block(
            &mut channel.core.monitor,
            &mut evaluator.symbols.names,
            unit.id,
            head,
            line,
        );
        let block = &parsed.block;
        let Statement::For { counter, to, .. } = &block.statement else { return Ok(Flow::Next) };
        let count = evaluator.read(channel, block, counter)?.number()?;
        evaluator.store(channel, block, counter, Value::computed(count + 1.0)?)?;
        let goes_on = is_counting(evaluator, channel, block, counter, *to)?
            && self.go_back(evaluator, &mut channel.core.monitor, programs, head, false)
                != Flow::Next;
        Ok(if goes_on { Flow::Jump(unit.after(head)) } else { Flow::Next })
    }
}

fn is_counting(
    evaluator: &mut ExpressionEvaluator,
    channel: &mut Channel,
    block: &Block,
    counter: &Reference,
    to: Expression,
) -> BlockResult<bool> {
    let (count, last) = (
        evaluator.read(channel, block, counter)?.number()?,
        evaluator.evaluate(channel, block, to)?.number()?,
    );
    channel.core.monitor.guessing |= channel.guessed;
    Ok(count < last || equal(count, last))
}
