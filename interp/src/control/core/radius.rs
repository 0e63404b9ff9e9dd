//! Turns cutter compensation on and off, and decides what D holds.

use ncproof_model::path::ToolId;
use rustc_hash::FxHashMap;

use super::contour::{Offset, Sheet};
use super::{ArcFeed, Core, OutsideCorner};
use crate::control::codes::COMPENSATION;

/// A D number while a tool is in the spindle.
pub(super) type Register = (Option<ToolId>, u32);

/// G41 or G42, and how the control goes about it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Offsetting {
    pub(crate) side: Side,
    pub(crate) radius: RadiusFrom,
    /// Added to the radius (OFFN).
    pub(crate) allowance: f64,
    pub(crate) outside_corner: OutsideCorner,
    /// The start-up and the cancel go round an outside corner (type B, KONT).
    pub(crate) round_approach: bool,
    pub(crate) arc_feed: ArcFeed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum RadiusFrom {
    /// A D number: given by the user or the program, or else guessed. D0 holds nothing.
    Register(u32),
    /// The program has stored it, so it can raise the interference alarm.
    Given(f64),
    /// The dialect has guessed it, and has said so.
    Assumed(f64),
}

/// What the program has written to the D table, and the compensation that is on.
#[derive(Debug, Default)]
pub(super) struct Radii {
    geometry: FxHashMap<u32, f64>,
    wear: FxHashMap<u32, f64>,
    active: Option<Offsetting>,
}

impl Core<'_> {
    /// G41 or G42, or G40 for `None`. It takes effect with the next move in the plane.
    pub(crate) fn compensate(&mut self, offsetting: Option<Offsetting>) {
        if offsetting == self.radii.active {
            return;
        }
        self.radii.active = offsetting;
        let offset = offsetting.map(|offsetting| {
            let (radius, guess) = match offsetting.radius {
                RadiusFrom::Register(number) => self.radius_in_use(number),
                RadiusFrom::Given(radius) => (radius, None),
                RadiusFrom::Assumed(radius) => (radius, Some((None, 0))),
            };
            let distance = radius + offsetting.allowance;
            let distance = if self.in_range(distance) { distance } else { 0.0 };
            let (first, normal) = self.plane_in_job(self.modes.plane);
            Offset {
                left: if offsetting.side == Side::Left { distance } else { -distance },
                guess: guess.or_else(|| self.guessing.then_some((None, 0))),
                sheet: Sheet::new(first, normal),
                plane: self.modes.plane,
                style: offsetting,
                blocks_ahead: self.options.compensation_blocks,
            }
        });
        self.settle_corner();
        self.compensation.set(offset, &mut self.output);
    }

    pub(crate) fn compensation(&self) -> Option<Offsetting> {
        self.radii.active
    }

    /// Turns compensation off, and gives what [`Core::compensate`] would turn on again.
    pub(crate) fn pause_compensation(&mut self) -> Option<Offsetting> {
        let active = self.radii.active;
        self.compensate(None);
        active
    }

    /// The geometry or the wear of a D number, if the program or the user gave it.
    pub(crate) fn stored_radius(&self, number: u32, wear: bool) -> Option<f64> {
        if wear {
            return Some(self.radii.wear.get(&number).copied().unwrap_or(0.0));
        }
        let of_tool = || self.settings.tool_radius_offsets.get(self.state.tool.as_ref()?);
        let given = self
            .radii
            .geometry
            .get(&number)
            .or(self.settings.radius_offsets.get(&number))
            .or_else(of_tool);
        given.copied().or_else(|| self.options.radius_offset(number))
    }

    pub(crate) fn store_radius(&mut self, number: u32, wear: bool, value: f64) {
        let table = if wear { &mut self.radii.wear } else { &mut self.radii.geometry };
        table.insert(number, value);
    }

    /// What a D number holds, and the register if that is a guess.
    pub(crate) fn radius_in_use(&mut self, number: u32) -> (f64, Option<Register>) {
        if number == 0 {
            return (0.0, None);
        }
        let wear = self.stored_radius(number, true).unwrap_or(0.0);
        if let Some(geometry) = self.stored_radius(number, false) {
            return (geometry + wear, None);
        }
        let register = (self.state.tool.clone(), number);
        (self.guess_radius(&register) + wear, Some(register))
    }

    fn guess_radius(&mut self, register: &Register) -> f64 {
        let name = match register {
            (Some(tool), number) => format!("D{number} of {tool}"),
            (None, number) => format!("D{number}"),
        };
        let (radius, reason) = match self.cutter_radius() {
            _ if self.tool_note().is_some_and(|note| note.wear_compensation) => {
                (0.0, "the post says that it holds wear")
            }
            None => (0.0, "the tool's size is unknown"),
            Some(radius)
                if self.rehearsal().is_some_and(|rehearsal| rehearsal.wear.contains(register)) =>
            {
                let message = format!(
                    "the tool's radius of {radius:.3} mm doesn't fit this path, so {name} is taken to hold only wear"
                );
                let finding = self
                    .finding(&COMPENSATION, message)
                    .help(COMPENSATION.fix)
                    .tool(register.0.clone());
                self.report_as_one(&name, finding);
                (0.0, "the full radius doesn't fit the path")
            }
            Some(radius) => (radius, "that is the tool's radius"),
        };
        self.assume(format!(
            "{name} is {} mm, as {reason}; `radius_offset` in the [[tool]] gives it",
            (radius * 1e4).round() / 1e4
        ));
        radius
    }
}
