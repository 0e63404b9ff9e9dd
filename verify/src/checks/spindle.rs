//! What can be said about the spindle without stock. As nothing shows that such a move cuts, these
//! findings are warnings; where the stock is simulated, `collision` decides instead.

use std::sync::Arc;

use ncproof_model::finding::{Finding, Log, Severity};
use ncproof_model::path::{Action, Event, Move, Role, Rotation, State};

use super::tapping;
use crate::codes;
use crate::setup::{Shape, ToolSpec};
use crate::tool::{self, ToolTable};

#[derive(Debug, Default)]
pub(crate) struct SpindleCheck {
    /// The last state that a feed move was checked in, unless it taps.
    checked: Option<Arc<State>>,
    /// The tool was changed, and the spindle has not turned since.
    fresh_tool: bool,
    /// A finding has been made since the spindle or the tool last changed.
    reported: bool,
}

/// Whether a tool that turns this way would rub rather than cut.
pub(super) fn is_backwards(rotation: Rotation, spec: Option<&ToolSpec>) -> bool {
    let left_hand = spec.and_then(|spec| spec.left_hand).unwrap_or(false);
    rotation == if left_hand { Rotation::Clockwise } else { Rotation::Anticlockwise }
}

impl SpindleCheck {
    #[inline]
    pub(crate) fn push(&mut self, path: &Move, simulated: bool, tools: &ToolTable, log: &mut Log) {
        match &path.action {
            Action::Event(Event::ToolChange) => (self.fresh_tool, self.reported) = (true, false),
            Action::Event(Event::Spindle { .. }) => {
                self.fresh_tool &= path.state.spindle.rotation == Rotation::Stopped;
                self.reported = false;
            }
            _ if path.is_feed() => {
                let same =
                    self.checked.as_ref().is_some_and(|state| Arc::ptr_eq(state, &path.state));
                if !same || matches!(path.role, Role::Tapping { .. }) {
                    self.check(path, simulated, tools, log);
                }
            }
            _ => {}
        }
    }

    fn check(&mut self, path: &Move, simulated: bool, tools: &ToolTable, log: &mut Log) {
        let (id, rotation) = (path.state.tool.as_ref(), path.state.spindle.rotation);
        let spec = tools.spec(id);
        let is_tap = spec.is_some_and(|spec| spec.shape == Some(Shape::Tap));
        if is_tap || matches!(path.role, Role::Tapping { .. }) {
            tapping::check(path, spec, log);
            if rotation != Rotation::Stopped || matches!(path.role, Role::Tapping { .. }) {
                return;
            }
        }
        let stands = self.fresh_tool && rotation == Rotation::Stopped && !is_probe(spec);
        let suspect = !self.reported && (stands || is_backwards(rotation, spec));
        // A later move in this state may tap, or may be left out of the simulation.
        let look_again = is_tap || suspect && simulated;
        if !look_again {
            self.checked = Some(path.state.clone());
        }
        if !suspect || simulated {
            return;
        }
        self.reported = true;
        let (label, source) = (tool::label(id), path.source.clone());
        let finding = if stands {
            let message =
                format!("{label} is fed with the spindle stopped: no M3 since the tool change");
            Finding::new(&codes::SPINDLE_OFF, source, message).help("add S and M3 before this move")
        } else {
            backwards(&label, rotation, source)
        };
        log.report(finding.severity(Severity::Warning).tool(id.cloned()));
    }
}

pub(super) fn backwards(
    label: &str,
    rotation: Rotation,
    source: ncproof_model::path::Source,
) -> Finding {
    let (word, hand, help) = match rotation {
        Rotation::Clockwise => ("M3", "left", "use M4, or take `left_hand` from the tool"),
        _ => ("M4", "right", "use M3, or set `left_hand = true` for the tool"),
    };
    let message = format!("{label} is fed under {word}, which is backwards for a {hand}-hand tool");
    Finding::new(&codes::SPINDLE_DIRECTION, source, message).help(help)
}

fn is_probe(spec: Option<&ToolSpec>) -> bool {
    let names = spec.into_iter().flat_map(|spec| spec.description.iter().chain(&spec.name));
    names
        .map(|name| name.to_uppercase())
        .any(|name| name.contains("PROBE") || name.contains("TASTER"))
}
