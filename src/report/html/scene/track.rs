//! The tool's way through space and time, as a bounded list of waypoints.
//!
//! Between two waypoints the path is straight and the speed changes evenly.

use ncproof_model::Point;
use ncproof_model::path::{Action, Event, Move, ToolId};
use ncproof_model::timed::TimedMove;

use super::thin::{self, Misfit};
use crate::report::html::Budget;

const MAX_WAYPOINTS: usize = 600_000;
/// In mm, as [`Misfit::cost`] counts.
const FINEST: f64 = 0.005;
/// In seconds: a shorter stretch is not split for its speed's sake.
const MOMENT: f64 = 0.004;
/// In seconds. Speeds are read this far inside a move, as they may step at its ends.
const INSTANT: f64 = 1e-7;
const MAX_HALVINGS: u32 = 16;
const MAX_CHORDS: usize = 20_000;
/// Further tools share the last one's place.
const MAX_TOOLS: usize = 1000;

/// What happens on the way to a waypoint. `script/track.js` has the same numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// The coordinates or the speed change, but nothing moves.
    Jump,
    Rapid,
    Feed,
    Dwell,
    ToolChange,
    Wait,
}

/// The end of a stretch, with what holds along it. Speeds are in mm/s.
#[derive(Clone, Copy, Debug)]
pub(super) struct Waypoint {
    pub(super) at: Point,
    pub(super) time: f64,
    /// The moves that are done, with the share of the one under way.
    pub(super) progress: f64,
    pub(super) speed: f32,
    pub(super) feed: f32,
    pub(super) rpm: f32,
    pub(super) file: u32,
    /// The first and the last, which differ only in a thinned track.
    pub(super) lines: [u32; 2],
    /// The line of the main program that is running, or that made the call.
    pub(super) main_line: u32,
    /// Indexes [`Track::tools`].
    pub(super) tool: u16,
    pub(super) kind: Kind,
    /// A bit for each of X, Y and Z that is known all along the stretch.
    pub(super) known: u8,
    /// In mm: how far the waypoints that were dropped may lie from the stretch.
    pub(super) stray: f32,
}

#[derive(Debug)]
pub(crate) struct Track {
    pub(super) budget: Budget,
    pub(super) waypoints: Vec<Waypoint>,
    /// In the order of their first use.
    pub(super) tools: Vec<Option<ToolId>>,
    /// Some moves are in coordinates that are not the work's.
    pub(super) adrift: bool,
    pub(super) thinned: bool,
    tolerance: f64,
    moves: u64,
}

impl Track {
    pub(crate) fn new(budget: Budget) -> Self {
        let (waypoints, tools) = (Vec::new(), Vec::new());
        Self {
            budget,
            waypoints,
            tools,
            adrift: false,
            thinned: false,
            tolerance: FINEST,
            moves: 0,
        }
    }

    /// Takes every move of the run, in order.
    pub(crate) fn push(&mut self, timed: &TimedMove) {
        let path = &timed.path;
        let moves = path.is_feed() || path.is_rapid();
        if moves || timed.duration > 0.0 {
            let state = &path.state;
            let elsewhere = state.unplaced().is_some();
            self.adrift |= path.is_feed() && (elsewhere || path.extra.is_some());
            let start = self.start_of(timed);
            self.join(start);
            self.follow(timed, start);
        }
        self.moves += 1;
        self.thin_to(self.room());
    }

    pub(super) fn room(&self) -> usize {
        self.budget.share_of(MAX_WAYPOINTS)
    }

    pub(super) fn thin_to(&mut self, count: usize) {
        while self.waypoints.len() > count {
            let cost = thin::drop_plainest(&mut self.waypoints);
            self.tolerance = self.tolerance.max(cost);
            self.thinned = true;
        }
    }

    fn start_of(&mut self, timed: &TimedMove) -> Waypoint {
        let path = &timed.path;
        let is_known = |axis: usize| path.from_known.0[axis] && path.to_known.0[axis];
        Waypoint {
            at: path.from,
            time: timed.start,
            progress: self.moves as f64,
            speed: timed.sample(timed.start + INSTANT).speed as f32,
            feed: path.feed as f32,
            rpm: path.state.spindle.signed_rpm() as f32,
            file: path.source.file.0,
            lines: [path.source.line; 2],
            main_line: path.source.main_line(),
            tool: self.tool_of(path),
            kind: kind(path),
            known: (0..3).map(|axis| u8::from(is_known(axis)) << axis).sum(),
            stray: 0.0,
        }
    }

    fn tool_of(&mut self, path: &Move) -> u16 {
        let tool = &path.state.tool;
        let last = self.waypoints.last().map(|last| usize::from(last.tool));
        let same = last.filter(|&last| self.tools[last] == *tool);
        let index = same.or_else(|| self.tools.iter().position(|other| other == tool));
        if index.is_none() && self.tools.len() < MAX_TOOLS {
            self.tools.push(tool.clone());
        }
        index.unwrap_or(self.tools.len() - 1) as u16
    }

    /// Marks a move's start, unless the last one ended there at that speed.
    fn join(&mut self, start: Waypoint) {
        let carries_on = self
            .waypoints
            .last()
            .is_some_and(|last| Misfit::between(last, &start).cost() <= self.tolerance);
        if !carries_on {
            self.waypoints.push(Waypoint { kind: Kind::Jump, ..start });
        }
    }

    fn follow(&mut self, timed: &TimedMove, start: Waypoint) {
        let path = &timed.path;
        // Halving alone would take two turns of a helix for a straight line.
        let chords = match &path.action {
            Action::Arc(arc) => arc.chord_count(self.tolerance / 2.0),
            Action::Spline(spline) => spline.chord_count(self.tolerance / 2.0),
            _ => 1,
        };
        let (chords, mut from) = (chords.min(MAX_CHORDS), start);
        for share in (1..=chords).map(|chord| chord as f64 / chords as f64) {
            if timed.duration > 0.0 {
                let to = sample(timed, &start, timed.start + timed.duration * share);
                self.split(timed, [from, to], MAX_HALVINGS);
                from = to;
            } else {
                let (at, progress) = (path.point_at(share), start.progress + share);
                self.waypoints.push(Waypoint { at, progress, ..start });
            }
        }
    }

    fn split(&mut self, timed: &TimedMove, [from, to]: [Waypoint; 2], halvings: u32) {
        let after = |share: f64| sample(timed, &from, from.time + (to.time - from.time) * share);
        let fits = |share: f64| Misfit::of(&after(share), [&from, &to]).cost() <= self.tolerance;
        if halvings == 0 || to.time - from.time < MOMENT || (fits(0.3) && fits(0.7)) {
            self.waypoints.push(Waypoint { progress: to.progress + self.moves as f64, ..to });
        } else {
            let middle = after(0.5);
            self.split(timed, [from, middle], halvings - 1);
            self.split(timed, [middle, to], halvings - 1);
        }
    }
}

/// Its `progress` is the share of this move alone.
fn sample(timed: &TimedMove, like: &Waypoint, time: f64) -> Waypoint {
    let sample = timed.sample(time);
    let inside = timed.end() - INSTANT;
    let speed = if time > inside { timed.sample(inside).speed } else { sample.speed };
    let (at, speed) = (sample.position, speed as f32);
    Waypoint { at, time, progress: sample.share, speed, ..*like }
}

fn kind(path: &Move) -> Kind {
    match path.action {
        Action::Rapid { .. } => Kind::Rapid,
        Action::Line | Action::Arc(_) | Action::Spline(_) => Kind::Feed,
        Action::Dwell { .. } => Kind::Dwell,
        Action::Event(Event::ToolChange) => Kind::ToolChange,
        Action::Event(_) => Kind::Wait,
    }
}
