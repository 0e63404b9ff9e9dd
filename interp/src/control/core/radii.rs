//! The D table: what each number holds, as the program, the user or a guess gives it.

use ncproof_model::machine::Options;
use ncproof_model::path::State;
use rustc_hash::FxHashMap;

use super::monitor::Monitor;
use super::pre_run::RadiusRegister;
use super::tooling::Tooling;
use crate::control::codes::COMPENSATION;
use crate::control::settings::Settings;

pub(crate) struct RadiusTable<'a> {
    options: &'a Options,
    settings: &'a Settings,
    /// What the program has written.
    geometry: FxHashMap<u32, f64>,
    wear: FxHashMap<u32, f64>,
}

impl<'a> RadiusTable<'a> {
    pub(super) fn new(options: &'a Options, settings: &'a Settings) -> Self {
        Self { options, settings, geometry: FxHashMap::default(), wear: FxHashMap::default() }
    }

    /// The geometry or the wear of a D number, if the program or the user gave it.
    pub(crate) fn stored(&self, number: u32, wear: bool, state: &State) -> Option<f64> {
        if wear {
            return Some(self.wear.get(&number).copied().unwrap_or(0.0));
        }
        let of_tool = || self.settings.tool_radius_offsets.get(state.tool.as_ref()?);
        let given = self.geometry.get(&number).or(self.settings.radius_offsets.get(&number));
        given.or_else(of_tool).copied().or_else(|| self.options.radius_offset(number))
    }

    pub(crate) fn store(&mut self, number: u32, wear: bool, value: f64) {
        let table = if wear { &mut self.wear } else { &mut self.geometry };
        table.insert(number, value);
    }

    /// What a D number holds, and the register if that is a guess.
    pub(crate) fn in_use(
        &self,
        number: u32,
        state: &State,
        tooling: &Tooling,
        monitor: &mut Monitor,
    ) -> (f64, Option<RadiusRegister>) {
        if number == 0 {
            return (0.0, None);
        }
        let wear = self.stored(number, true, state).unwrap_or(0.0);
        if let Some(geometry) = self.stored(number, false, state) {
            return (geometry + wear, None);
        }
        let register = (state.tool.clone(), number);
        (guess_radius(&register, state, tooling, monitor) + wear, Some(register))
    }
}

fn guess_radius(
    register: &RadiusRegister,
    state: &State,
    tooling: &Tooling,
    monitor: &mut Monitor,
) -> f64 {
    let name = match register {
        (Some(tool), number) => format!("D{number} of {tool}"),
        (None, number) => format!("D{number}"),
    };
    let interferes = || {
        monitor.pre_run.result().is_some_and(|result| result.interfering_radii.contains(register))
    };
    let (radius, reason) = match tooling.cutter_radius(state) {
        _ if tooling.note(state).is_some_and(|note| note.wear_compensation) => {
            (0.0, "the post says that it holds wear")
        }
        None => (0.0, "the tool's size is unknown"),
        Some(radius) if interferes() => {
            let message = format!(
                "the tool's radius of {radius:.3} mm doesn't fit this path, so {name} is taken to hold only wear"
            );
            let finding = monitor.finding(&COMPENSATION, message).help(COMPENSATION.fix);
            monitor.report_as_one(&name, finding.tool(register.0.clone()));
            (0.0, "the full radius doesn't fit the path")
        }
        Some(radius) => (radius, "that is the tool's radius"),
    };
    monitor.assume(format!(
        "{name} is {} mm, as {reason}; `radius_offset` in the [[tool]] gives it",
        (radius * 1e4).round() / 1e4
    ));
    radius
}
