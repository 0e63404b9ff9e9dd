//! Turns moves into sweeps, and keeps account of those that it can't.

mod omissions;
mod route;

use std::sync::Arc;

use ncproof_model::Point;
use ncproof_model::finding::{Finding, Log};
use ncproof_model::path::{Move, State};
use ncproof_model::timed::TimedMove;

pub(crate) use omissions::Omissions;
use route::{Reason, Route, Router};

use crate::codes;
use crate::mesh::Bounds;
use crate::sweep::{self, Course, Sweep};
use crate::tool::Crib;

#[derive(Debug)]
pub(crate) struct Recorder {
    /// Round all that a tool could touch; `None` if there is nothing to touch.
    work: Option<Bounds>,
    router: Router,
    sweeps: Vec<Sweep>,
    omissions: Omissions,
    moves: u32,
    /// The last state that moved, and its tool.
    current: Option<(Arc<State>, Option<u32>)>,
    max_sweeps: usize,
    full: bool,
}

impl Recorder {
    pub(crate) fn new(work: Option<Bounds>, max_sweeps: usize) -> Self {
        Self {
            work,
            router: Router::new(work.map_or(f64::INFINITY, |work| work.max.z)),
            sweeps: Vec::new(),
            omissions: Omissions::default(),
            moves: 0,
            current: None,
            max_sweeps,
            full: false,
        }
    }

    pub(crate) fn sweeps(&self) -> &[Sweep] {
        &self.sweeps
    }

    /// Whether the move's effect on the work is now known.
    pub(crate) fn push(&mut self, timed: &TimedMove, crib: &Crib, log: &mut Log) -> bool {
        let path = &timed.path;
        self.moves = self.moves.saturating_add(1);
        let ends = match self.router.route(path) {
            _ if self.full => return false,
            Route::Clear => return true,
            Route::Lost(reason) => return self.omit(path, reason, log),
            Route::Part(from, to) => Some((from, to)),
            Route::Whole => None,
        };
        let Some(tool) = self.tool(path, crib, log) else {
            let extent =
                ends.map_or_else(|| omissions::extent(path), |(a, b)| Bounds::around([a, b]));
            let is_clear = |work: Bounds| {
                extent.min.z >= work.max.z || extent.plan_gap(&work) > omissions::UNKNOWN_RADIUS
            };
            return self.work.is_some_and(is_clear) || self.omit(path, Reason::UnknownTool, log);
        };
        if ends.is_none() && sweep::is_too_long(path) {
            self.end(path, "at a curve that needs too many chords", "split it into several blocks");
            return false;
        }
        let mut from = ends.map_or(path.from, |(from, _)| from);
        let mut add = |to: Point, course: Course| {
            let (move_index, rapid, source) =
                (self.moves - 1, path.is_rapid(), path.source.clone());
            self.sweeps.push(Sweep { from, to, course, tool, move_index, rapid, source });
            from = to;
        };
        match ends {
            Some((_, to)) => add(to, Course::Line),
            None if path.is_rapid() => timed.legs().for_each(|to| add(to, Course::Line)),
            None => sweep::split(path, add),
        }
        if self.sweeps.len() > self.max_sweeps {
            let cause = format!("after {} sweeps", self.max_sweeps);
            self.end(path, &cause, "split the program into operations");
        }
        true
    }

    fn end(&mut self, path: &Move, cause: &str, help: &'static str) {
        self.full = true;
        let message = format!("the simulation ends here, {cause}");
        let finding = Finding::new(&codes::STOCK_LIMIT, path.source.clone(), message).help(help);
        self.omissions.lose_track(Some(finding), self.sweeps.len());
    }

    fn omit(&mut self, path: &Move, reason: Reason, log: &mut Log) -> bool {
        if self.work.is_some() {
            self.omissions.add(path, reason, self.sweeps.len(), log);
        }
        false
    }

    fn tool(&mut self, path: &Move, crib: &Crib, log: &mut Log) -> Option<u32> {
        let id = path.state.tool.as_ref();
        match &self.current {
            Some((state, tool)) if state.tool.as_ref() == id => *tool,
            _ => {
                crib.guesses(id).into_iter().for_each(|guess| log.assume(guess));
                self.current.insert((path.state.clone(), crib.index(id))).1
            }
        }
    }

    pub(crate) fn allow_for(&mut self, control_log: &Log, cut_short: bool) {
        let skips = control_log.findings().iter().filter(|finding| finding.code.incomplete);
        if let Some(line) = skips.map(|finding| finding.source.main_line()).min() {
            let since = self.sweeps.iter().position(|sweep| sweep.source.main_line() >= line);
            self.omissions.lose_track(None, since.unwrap_or(self.sweeps.len()));
        } else if cut_short {
            self.omissions.lose_track(None, self.sweeps.len());
        }
    }

    pub(crate) fn finish(mut self, log: &mut Log) -> (Vec<Sweep>, Omissions) {
        self.omissions.report(log);
        (self.sweeps, self.omissions)
    }
}
