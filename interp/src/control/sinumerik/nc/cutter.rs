//! The cutter's radius and teeth: from the tool table that the program writes, or else the setup.

use ncproof_model::path::ToolId;

use super::super::Control;
use super::super::data::Value;
use crate::control::core::RadiusFrom;

const ASSUMED_TEETH: f64 = 2.0;

impl Control<'_, '_> {
    /// What the program has written to the tool table for the active edge: `$TC_DP6` and its kin.
    fn tool_datum(&mut self, name: &str) -> Option<f64> {
        if !self.memory.has_tool_data {
            return None;
        }
        self.core.charge(30);
        let tool = self.tools.number_of(self.core.state().tool.as_ref());
        let indices = [tool.into(), f64::from(self.tools.edge)].map(Value::Number);
        self.memory.recall(name, &indices).and_then(|(value, _)| value.number().ok())
    }

    pub(super) fn radius_source(&mut self) -> RadiusFrom {
        match self.tool_datum("$TC_DP6") {
            Some(radius) => RadiusFrom::Given(
                (radius + self.tool_datum("$TC_DP15").unwrap_or(0.0))
                    * self.modal.base_units.in_mm(),
            ),
            None => RadiusFrom::Register(self.tools.edge),
        }
    }

    /// What compensation goes by.
    pub(super) fn radius_in_use(&mut self, source: RadiusFrom) -> f64 {
        match source {
            RadiusFrom::Register(edge) => self.core.radius_in_use(edge).0,
            RadiusFrom::Given(radius) | RadiusFrom::Assumed(radius) => radius,
        }
    }

    /// The radius that the control has for the active edge, if the user or the program gave it.
    pub(in super::super) fn given_radius(&mut self) -> Option<f64> {
        match self.radius_source() {
            RadiusFrom::Register(edge) => self.core.stored_radius(edge, false),
            given => Some(self.radius_in_use(given)),
        }
    }

    /// The same, or else the tool's own.
    pub(in super::super) fn known_radius(&mut self) -> Option<f64> {
        self.given_radius().or_else(|| self.core.cutter_radius())
    }

    /// `$P_TOOLR`
    pub(in super::super) fn active_radius(&mut self) -> f64 {
        self.known_radius().filter(|_| self.tools.edge > 0).unwrap_or_else(|| {
            if self.tools.edge > 0 {
                self.guessed = true;
                self.core.assume(
                    "$P_TOOLR is 0 mm for a tool of unknown size; a [[tool]] in the setup gives it",
                );
            }
            0.0
        })
    }

    pub(in super::super) fn radius_of(&self, tool: &ToolId) -> Option<f64> {
        let settings = self.core.settings;
        let in_spindle =
            || self.core.cutter_radius().filter(|_| self.core.state().tool.as_ref() == Some(tool));
        let by_size = || settings.tool_diameters.get(tool).map(|diameter| diameter / 2.0);
        settings.tool_radius_offsets.get(tool).copied().or_else(by_size).or_else(in_spindle)
    }

    /// For FZ.
    pub(super) fn teeth(&mut self) -> f64 {
        self.tool_datum("$TC_DPNT").unwrap_or_else(|| {
            self.core.assume(format!("FZ is timed for {ASSUMED_TEETH} teeth; \"$TC_DPNT[tool,edge]\" under [variables] gives their number"));
            ASSUMED_TEETH
        })
    }
}
