//! What both dialects share: everything between a decoded block and a [`Move`].
//!
//! ```text
//! target ─frame, work offset─▶ move ─chamfer, fillet─▶ ─cutter compensation─▶ ─travel check─▶ sink
//! ```
//!
//! A dialect speaks in program coordinates, converted to mm. The two middle stages each hold a move
//! back until they have seen the next one in the plane.

mod alarms;
mod arcs;
mod budget;
mod contour;
mod frames;
mod home;
mod modes;
mod moves;
mod nurbs;
mod offsets;
mod output;
mod radius;
mod spiral;
mod tooling;
mod travel;

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::sync::Arc;

pub(crate) use self::contour::{ArcFeed, Corner, CornerShape, OutsideCorner};
pub(crate) use self::frames::{Coordinate, Frame, Target};
pub(crate) use self::modes::{FeedMode, Modes, Motion, Plane};
pub(crate) use self::nurbs::{ControlPoint, bezier_spans};
pub(crate) use self::radius::{Offsetting, RadiusFrom, Side};
pub(crate) use self::spiral::Turns;
use ncproof_model::machine::{Machine, Options};
use ncproof_model::notes::Notes;
use ncproof_model::path::{Event, Move, Role, Source, State};

use super::index_quota::IndexQuota;
use super::{Outcome, Settings, SourceFile};

/// What a silent run of the whole program has shown. It is made only when a decision needs to
/// know what comes later, so that the real run can still stream.
#[derive(Debug, Default)]
pub(super) struct Rehearsal {
    /// The guessed radii that interfere somewhere.
    wear: BTreeSet<radius::Register>,
    overrun: Option<budget::Overrun>,
}

pub(crate) struct Core<'a> {
    pub(crate) options: &'a Options,
    pub(crate) settings: &'a Settings,
    pub(crate) modes: Modes,
    /// The block being run. The dialect keeps it up to date.
    pub(crate) source: Source,
    /// Goes with the moves made from now on.
    pub(crate) role: Role,
    /// This block's moves end in an exact stop (G9).
    pub(crate) stop_this_block: bool,
    /// An assumed value has reached a move, so no later alarm is certain.
    pub(crate) guessing: bool,
    /// A callee was not run, so it may have set variables, or the feed.
    pub(crate) has_skipped_callee: bool,
    pub(super) index_quota: IndexQuota,
    pub(crate) machine: &'a Machine,
    notes: &'a Notes,
    state: Arc<State>,
    /// Seconds of feed and dwell so far.
    clock: f64,
    moves_made: u32,
    has_ended: bool,
    place: frames::Place,
    offsets: offsets::Offsets,
    tooling: tooling::Tooling,
    radii: radius::Radii,
    rounding: contour::Rounding,
    compensation: contour::Compensation,
    budget: budget::Budget,
    output: output::Output<'a>,
    /// `None` if this run is the rehearsal.
    rehearse: Option<&'a dyn Fn() -> Rehearsal>,
    rehearsal: OnceCell<Rehearsal>,
}

impl<'a> Core<'a> {
    pub(super) fn new(
        machine: &'a Machine,
        settings: &'a Settings,
        notes: &'a Notes,
        rehearse: Option<&'a dyn Fn() -> Rehearsal>,
        sink: &'a mut dyn FnMut(Move),
    ) -> Self {
        let options = &machine.options;
        let mut core = Self {
            options,
            settings,
            modes: Modes::new(settings.units.or(options.units).unwrap_or_default()),
            source: Source::at_line(1),
            role: Role::Programmed,
            stop_this_block: false,
            guessing: false,
            has_skipped_callee: false,
            index_quota: IndexQuota::default(),
            machine,
            notes,
            state: Arc::new(State { tool: settings.tool_in_spindle.clone(), ..State::default() }),
            clock: 0.0,
            moves_made: 0,
            has_ended: false,
            place: frames::Place::new(settings.start),
            offsets: offsets::Offsets::new(options, settings),
            tooling: tooling::Tooling::default(),
            radii: radius::Radii::default(),
            rounding: contour::Rounding::default(),
            compensation: contour::Compensation::default(),
            budget: budget::Budget::default(),
            output: output::Output::new(sink),
            rehearse,
            rehearsal: OnceCell::new(),
        };
        core.event(Event::Start);
        core
    }

    pub(crate) fn state(&self) -> &State {
        &self.state
    }

    /// For the path mode, the operation's name and `off_model`.
    pub(crate) fn state_mut(&mut self) -> &mut State {
        Arc::make_mut(&mut self.state)
    }

    /// M30 or M2.
    pub(crate) fn end_program(&mut self) {
        self.compensate(None);
        self.event(Event::End);
        self.has_ended = !self.halted();
        self.halt();
    }

    fn rehearsal(&self) -> Option<&Rehearsal> {
        self.rehearse.map(|rehearse| self.rehearsal.get_or_init(rehearse))
    }

    pub(super) fn finish(mut self, files: Vec<Arc<SourceFile>>) -> (Outcome, Rehearsal) {
        self.compensate(None);
        self.settle_corner();
        self.note_unchecked_travel();
        self.note_full_room();
        let cut_short = self.halted() && !self.has_ended;
        let rehearsal = Rehearsal { wear: self.compensation.misfits, overrun: self.budget.overrun };
        let (log, end) = self.output.finish();
        (Outcome { log, files, end, units: self.modes.units, cut_short }, rehearsal)
    }
}
