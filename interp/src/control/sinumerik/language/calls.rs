//! Calls: running a unit or a cycle, and the modal call.

use std::rc::Rc;
use std::sync::Arc;

use ncproof_model::path::{self, FileId, Source};
use ncproof_parser::sinumerik::{Block, Call, Expression, Name, Statement};
use rustc_hash::FxHashMap;

use super::super::Control;
use super::super::fault::{Fault, Outcome};
use super::super::program::{Parsed, Unit, UnitId};
use super::super::vocabulary::Meaning;
use super::jumps::pass_count;
use super::{Flow, Invocation};

/// How deep calls and repeated sections may nest. A control takes 16 levels of each.
pub(crate) const MAX_CALL_DEPTH: usize = 32;
/// What a call costs against the limit on repetition, in blocks.
const CALL_COST: u64 = 8;

#[derive(Debug, Default)]
pub(crate) struct Calls {
    /// 0 in the main program.
    pub(crate) depth: usize,
    /// Calls and sections together.
    nesting: usize,
    /// The running unit is past its declarations.
    pub(crate) has_run: bool,
    /// The loops before this one belong to callers.
    pub(super) first_own_loop: usize,
    /// What MCALL has armed.
    pub(crate) modal: Option<Rc<Invocation>>,
    /// The lines of the main program that last led to an M0, to a callee that fed, and to a missing
    /// one. They tell what a loop does in its callees. 0 is none.
    pub(crate) last_stop: u32,
    pub(super) last_cut: u32,
    pub(super) last_missing: u32,
    /// The running call's arguments that were given, for `$P_SUBPAR`.
    pub(super) given: u128,
    pub(super) callees: FxHashMap<(FileId, Name), Option<Rc<Unit>>>,
    pub(super) headers: FxHashMap<UnitId, Option<Rc<Parsed>>>,
}

impl Control<'_, '_> {
    pub(super) fn run_call(
        &mut self,
        block: &Block,
        call: Call,
        passes: Option<f64>,
    ) -> Outcome<Flow> {
        match self.meaning(call.name) {
            Meaning::Code(_) => return Ok(Flow::Next),
            Meaning::Procedure(procedure) => return self.run_procedure(procedure, block, call),
            Meaning::Unsupported => {
                self.doubt_results(block, call);
                return Err(self.not_modelled(call.name));
            }
            Meaning::Address(_) | Meaning::Parameter(_) => {
                return Err(Fault::alarm(
                    12080,
                    format!("{} needs `=` and a value", self.text_of(call.name)),
                ));
            }
            _ => {}
        }
        let invocation = self.invocation(block, call, false)?;
        let (passes, outer_pass) = (pass_count(passes)?, self.core.source.pass);
        let outcome = (1..=passes).try_for_each(|pass| {
            if passes > 1 {
                self.core.source.pass = pass;
                self.core.jumped_back(self.at.line);
            }
            self.invoke(&invocation)
        });
        self.core.source.pass = outer_pass;
        outcome.map(|()| Flow::Next)
    }

    pub(super) fn arm_modal_call(&mut self, block: &Block, call: Call) -> Outcome {
        self.calls.modal = Some(Rc::new(self.invocation(block, call, true)?));
        Ok(())
    }

    /// Runs what MCALL has armed. Its own moves don't set it off again.
    pub(in super::super) fn run_modal_call(&mut self) -> Outcome {
        let Some(invocation) = self.calls.modal.take() else { return Ok(()) };
        let outcome = self.invoke(&invocation);
        self.calls.modal = Some(invocation);
        outcome
    }

    pub(super) fn call_indirectly(
        &mut self,
        block: &Block,
        program: Option<Expression>,
        labels: Option<[Expression; 2]>,
    ) -> Outcome<Flow> {
        self.core.count_statement();
        let mut text =
            |expression| Ok::<_, Fault>(self.evaluate(block, expression)?.text()?.to_owned());
        let program = program.map(&mut text).transpose()?;
        let labels =
            labels.map(|[first, last]| Ok::<_, Fault>([text(first)?, text(last)?])).transpose()?;
        let labels = labels.as_ref().map(|labels| labels.each_ref().map(String::as_str));
        match (program, labels) {
            (Some(program), _) => self.call_named(&program, labels).map(|_| Flow::Next),
            (None, Some(labels)) => self.run_between(labels),
            (None, None) => Ok(Flow::Next),
        }
    }

    /// Runs a unit, or the part of it between two labels. Returns whether it was found.
    pub(in super::super) fn call_named(
        &mut self,
        name: &str,
        labels: Option<[&str; 2]>,
    ) -> Outcome<bool> {
        let invocation = Invocation::without_arguments(self.intern_computed(name));
        let Some(unit) = self.callee(&invocation)? else { return Ok(false) };
        self.call_unit(&unit, &invocation, labels).map(|()| true)
    }

    /// Runs `inside` one level down.
    pub(super) fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.calls.nesting == MAX_CALL_DEPTH {
            self.core.halt();
            let message =
                format!("calls and repeated sections nest more than {MAX_CALL_DEPTH} deep");
            return Err(
                Fault::alarm(14012, message).help("a subprogram that calls itself needs a way out")
            );
        }
        self.calls.nesting += 1;
        let outcome = inside(self);
        self.calls.nesting -= 1;
        outcome
    }

    fn invoke(&mut self, invocation: &Invocation) -> Outcome {
        self.core.charge(CALL_COST + invocation.arguments.len() as u64);
        if self.core.halted() {
            return Ok(());
        }
        let clock = self.core.clock();
        let outcome = match invocation.cycle {
            Some(cycle) => self.run_cycle(cycle, invocation.name, invocation),
            None => self
                .callee(invocation)?
                .map_or(Ok(()), |unit| self.call_unit(&unit, invocation, None)),
        };
        if self.core.clock() > clock {
            self.calls.last_cut = self.core.source.main_line();
        }
        outcome
    }

    fn call_unit(
        &mut self,
        unit: &Rc<Unit>,
        invocation: &Invocation,
        labels: Option<[&str; 2]>,
    ) -> Outcome {
        let header = self.header(unit);
        let (block, parameters, save) =
            match header.as_ref().map(|header| (&header.block, &header.block.statement)) {
                Some((block, Statement::Proc { parameters, save })) => {
                    (Some(block), parameters.as_slice(), *save)
                }
                Some((_, Statement::Invalid(error))) => {
                    let fault = Fault::from(error).without_span();
                    return Err(fault.help(format!(
                        "it is in the PROC block of {}",
                        self.text_of(invocation.name)
                    )));
                }
                _ => (None, [].as_slice(), false),
            };
        if invocation.arguments.iter().skip(parameters.len()).any(Option::is_some) {
            let (name, count) = (self.text_of(invocation.name), parameters.len());
            return Err(Fault::refused(format!(
                "{name} is given more arguments than its {count} parameters"
            )));
        }
        let saved = save.then(|| self.saved_modes());
        self.nested(|control| {
            control.variables.enter();
            let passed =
                block.map_or(Ok(()), |block| control.pass_arguments(block, parameters, invocation));
            let outcome = passed.and_then(|()| control.inside(unit, invocation, labels));
            control.write_back(parameters, invocation);
            control.variables.leave();
            outcome
        })?;
        if let Some(saved) = saved {
            self.restore_modes(&saved);
        }
        Ok(())
    }

    fn inside(
        &mut self,
        unit: &Rc<Unit>,
        invocation: &Invocation,
        labels: Option<[&str; 2]>,
    ) -> Outcome {
        let from = self.core.source.clone();
        let call =
            path::Call { callee: self.text_of(invocation.name).to_owned(), from: from.clone() };
        let (line, pass) = (unit.extent.start.line, from.pass);
        self.core.source = Source { file: unit.file, line, pass, call: Some(Arc::new(call)) };
        let given = invocation
            .arguments
            .iter()
            .take(128)
            .rev()
            .fold(0, |bits, given| bits << 1 | u128::from(given.is_some()));
        let caller =
            (std::mem::replace(&mut self.unit, unit.clone()), self.calls.has_run, self.calls.given);
        (self.calls.depth, self.calls.has_run, self.calls.given) =
            (self.calls.depth + 1, false, given);
        let outcome = match labels {
            Some(labels) => self.run_between(labels).map(drop),
            None => {
                self.run_unit();
                Ok(())
            }
        };
        (self.unit, self.calls.has_run, self.calls.given) = caller;
        self.calls.depth -= 1;
        self.core.source = from;
        outcome
    }
}
