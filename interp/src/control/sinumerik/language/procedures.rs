//! The control's own procedures: what looks like a call, but runs no subprogram.

use ncproof_model::path::Event;
use ncproof_parser::sinumerik::{Block, Call};

use super::super::Control;
use super::super::data::{Axis, Value};
use super::super::fault::{Fault, Outcome};
use super::super::vocabulary::Procedure;
use super::Flow;

/// These user alarms are only shown; the others stop the program.
const MESSAGES: std::ops::Range<i32> = 67_000..68_000;

impl Control<'_, '_> {
    pub(super) fn run_procedure(
        &mut self,
        procedure: Procedure,
        block: &Block,
        call: Call,
    ) -> Outcome<Flow> {
        let arguments = match procedure {
            Procedure::Ignored | Procedure::Transform => Default::default(),
            _ => self.evaluate_all(block, call.arguments.unwrap_or_default())?,
        };
        match (procedure, arguments.as_slice()) {
            (Procedure::Return, []) => return Ok(Flow::Return),
            (Procedure::Return, _) => {
                self.raise(Fault::unsupported(
                    "RET to another block than the next is not modelled",
                ));
                return Ok(Flow::Return);
            }
            (Procedure::Restart, _) => return Ok(self.time_one_part()),
            (Procedure::Message, [text, ..]) | (Procedure::Group, [_, text, ..]) => {
                self.name_operation(&text.to_string(), false)
            }
            (Procedure::StopLookAhead, _) => {
                self.finish_course();
                self.core.event(Event::LookAheadStop);
            }
            (Procedure::SetAlarm, [number, texts @ ..]) => self.set_alarm(number.integer()?, texts),
            (Procedure::MasterSpindle, number) => {
                self.tools.master = number.first().map_or(Ok(1), Value::integer)?
            }
            (Procedure::FeedGroup, axes) => {
                let axes: Vec<Axis> = axes.iter().map(Value::axis).collect::<Outcome<_>>()?;
                let in_group =
                    |axis| if axes.is_empty() { axis < 3 } else { axes.contains(&Axis(axis)) };
                self.modal.feed_axes = std::array::from_fn(in_group);
            }
            (Procedure::Execute, [text]) => return self.execute(text.text()?),
            (Procedure::Transform, _) => self.start_transformation(call.name),
            (Procedure::TransformOff, _) => self.end_transformation(),
            _ => {}
        }
        Ok(Flow::Next)
    }

    fn set_alarm(&mut self, number: i32, texts: &[Value]) {
        let text = texts.first().map(|text| format!(": {text}")).unwrap_or_default();
        let fault = Fault::refused(format!("the program raises alarm {number}{text}"));
        if MESSAGES.contains(&number) {
            self.warn(fault);
        } else {
            self.raise(fault);
            self.core.halt();
        }
    }

    /// `EXECSTRING`: runs a string as a block.
    fn execute(&mut self, text: &str) -> Outcome<Flow> {
        self.core.charge(100 + 20 * text.len() as u64);
        let mut parsed = self.blocks.parse(self.unit.id, text);
        parsed.expanded = Some(text.len());
        if parsed.is_structure {
            return Err(Fault::refused("EXECSTRING can't run a part of a control structure"));
        }
        let flow = self.nested(|control| Ok(control.run_parsed(&parsed, true)))?;
        if let Flow::Jump(_) = flow {
            Err(Fault::unsupported("a jump in EXECSTRING is not modelled"))
        } else {
            Ok(flow)
        }
    }
}
