//! The four GOTOs, CASE, and the sections that REPEAT runs again.

use ncproof_parser::Cursor;
use ncproof_parser::sinumerik::{Block, Direction, Expression, Jump, Names, Section, Target};

use super::next::Flow;
use super::sequencer::Sequencer;
use crate::control::core::Monitor;
use crate::control::sinumerik::data::{Value, equal};
use crate::control::sinumerik::error::{BlockError, BlockResult};
use crate::control::sinumerik::language::evaluator::{ExpressionEvaluator, charge_for};
use crate::control::sinumerik::nc::channel::Channel;
use crate::control::sinumerik::program::{Destination, Location, ProgramStore, ProgramUnit};
use crate::control::sinumerik::vocabulary::symbols::Symbols;

/// The most passes that `P` may ask for, as on the control.
const MAX_PASSES: f64 = 9999.0;
/// Where the last label of a section is looked for.
const AFTER_START: &str = "after the section's start";

/// The blocks that a REPEAT runs again.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Repetition {
    pub(crate) start: Cursor,
    /// The first block past them.
    pub(crate) stop: Cursor,
    pub(crate) passes: u32,
}

impl Sequencer {
    pub(crate) fn jump(
        &mut self,
        evaluator: &mut ExpressionEvaluator,
        channel: &mut Channel,
        programs: &ProgramStore,
        block: &Block,
        jump: Jump,
        always: bool,
    ) -> BlockResult<Flow> {
        let destination = jump_target(evaluator, channel, block, jump.target)
            .inspect_err(|_| channel.core.monitor.halt())?;
        let [behind, ahead] =
            self.location.unit.find(destination, self.location.at, &mut evaluator.symbols.names);
        let (found, searched) = match jump.direction {
            Direction::Forward => (ahead, "after this block"),
            Direction::Backward => (behind, "before this block"),
            Direction::Either | Direction::IfPresent => (ahead.or(behind), "in this program"),
        };
        match found {
            Some(to) if to > self.location.at => Ok(Flow::Jump(to)),
            Some(to) => Ok(self.go_back(
                evaluator,
                &mut channel.core.monitor,
                programs,
                to,
                always && !matches!(jump.target, Target::Computed(_)),
            )),
            None if jump.direction == Direction::IfPresent => Ok(Flow::Next),
            None => {
                let error =
                    not_found(&mut channel.core.monitor, &evaluator.symbols, destination, searched);
                Err(match (behind, ahead) {
                    (Some(at), _) => {
                        error.help(format!("it is on line {}; GOTOB jumps back", at.line))
                    }
                    (_, Some(at)) => {
                        error.help(format!("it is on line {}; GOTOF jumps forward", at.line))
                    }
                    _ => error,
                })
            }
        }
    }

    /// Finds the blocks that a REPEAT names.
    pub(crate) fn section(
        &self,
        evaluator: &mut ExpressionEvaluator,
        channel: &mut Channel,
        block: &Block,
        section: &Section,
    ) -> BlockResult<Repetition> {
        let Location { unit, at } = &self.location;
        channel.core.counters.count_statement();
        let passes = section
            .passes
            .map(|count| evaluator.evaluate(channel, block, count)?.number())
            .transpose()?;
        let passes = pass_count(passes)?;
        channel.core.monitor.guessing |= channel.guessed;
        let first = jump_target(evaluator, channel, block, section.first)?;
        let [behind, ahead] = unit.find(first, *at, &mut evaluator.symbols.names);
        let start = behind.or(ahead).ok_or_else(|| {
            not_found(&mut channel.core.monitor, &evaluator.symbols, first, "in this program")
        })?;
        let last = match section.last {
            _ if section.single_block => Some(start),
            Some(last) => {
                let last = jump_target(evaluator, channel, block, last)?;
                let symbols = &mut evaluator.symbols;
                let found = find_from(unit, &mut symbols.names, last, start);
                let monitor = &mut channel.core.monitor;
                Some(found.ok_or_else(|| not_found(monitor, symbols, last, AFTER_START))?)
            }
            None => {
                let end_label = Destination::Label(evaluator.symbols.names.intern("ENDLABEL"));
                find_from(unit, &mut evaluator.symbols.names, end_label, start)
            }
        };
        // A section never holds the REPEAT that asks for it.
        let ends = [last.map(|last| unit.after(last)), (start <= *at).then_some(*at)];
        let stop = ends
            .into_iter()
            .flatten()
            .min()
            .ok_or_else(|| BlockError::alarm(14080, "the section has no ENDLABEL"))?;
        channel.core.monitor.jumped_back(start.line);
        Ok(Repetition { start, stop, passes })
    }

    /// The block of this unit that has the first label, and the one after that with the last.
    pub(crate) fn between(
        &self,
        monitor: &mut Monitor,
        symbols: &mut Symbols,
        labels: [&str; 2],
    ) -> BlockResult<[Cursor; 2]> {
        let unit = &self.location.unit;
        let [first, last] = labels.map(|label| target_named(monitor, symbols, label));
        let start = find_from(unit, &mut symbols.names, first, unit.extent.start)
            .ok_or_else(|| not_found(monitor, symbols, first, "in the program"))?;
        let end = find_from(unit, &mut symbols.names, last, start)
            .ok_or_else(|| not_found(monitor, symbols, last, AFTER_START))?;
        Ok([start, unit.after(end)])
    }
}

/// The jump that a CASE takes.
pub(crate) fn case_branch(
    evaluator: &mut ExpressionEvaluator,
    channel: &mut Channel,
    block: &Block,
    value: Expression,
    branches: &[(Expression, Jump)],
) -> BlockResult<Option<Jump>> {
    channel.core.counters.count_statement();
    let value = evaluator.evaluate(channel, block, value)?.number()?.round();
    channel.core.monitor.guessing |= channel.guessed;
    for &(constant, jump) in branches {
        if equal(evaluator.evaluate(channel, block, constant)?.number()?, value) {
            return Ok(Some(jump));
        }
    }
    Ok(None)
}

fn jump_target(
    evaluator: &mut ExpressionEvaluator,
    channel: &mut Channel,
    block: &Block,
    target: Target,
) -> BlockResult<Destination> {
    let value = match target {
        Target::BlockNumber(number) => return Ok(Destination::Number(number)),
        Target::Computed(expression) => evaluator.evaluate(channel, block, expression)?,
        Target::Label(name) => {
            match evaluator.variables.find(name).map(|variable| evaluator.variables.get(variable)) {
                Some((text @ Value::Text(_), _)) => text,
                _ => return Ok(Destination::Label(name)),
            }
        }
    };
    channel.core.monitor.guessing |= channel.guessed;
    let text = Value::string(&value.to_string())?;
    charge_for(&mut channel.core.monitor, &text);
    Ok(target_named(&mut channel.core.monitor, &mut evaluator.symbols, text.text()?))
}

fn target_named(monitor: &mut Monitor, symbols: &mut Symbols, text: &str) -> Destination {
    match text.trim().trim_start_matches(['N', 'n']).parse() {
        Ok(number) => Destination::Number(number),
        Err(_) => Destination::Label(symbols.intern_computed(monitor, text.trim())),
    }
}

/// The first block with the label or number at or after `start`.
fn find_from(
    unit: &ProgramUnit,
    names: &mut Names,
    destination: Destination,
    start: Cursor,
) -> Option<Cursor> {
    let [behind, ahead] = unit.find(destination, start, names);
    behind.filter(|&at| at == start).or(ahead)
}

/// There is no telling how the program would go on, so this ends the run.
fn not_found(
    monitor: &mut Monitor,
    symbols: &Symbols,
    destination: Destination,
    searched: &str,
) -> BlockError {
    monitor.halt();
    let destination = match destination {
        Destination::Label(name) => format!("label {}", symbols.text(name)),
        Destination::Number(number) => format!("block N{number}"),
    };
    BlockError::alarm(14080, format!("there is no {destination} {searched}"))
}

/// The value of `P`, which is 1 if it is left out.
pub(crate) fn pass_count(passes: Option<f64>) -> BlockResult<u32> {
    match passes.unwrap_or(1.0).round() {
        count @ 0.0..=MAX_PASSES => Ok(count as u32),
        count => Err(BlockError::refused(format!("P must be from 0 to {MAX_PASSES}, not {count}"))),
    }
}
