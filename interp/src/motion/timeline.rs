//! The clock: stamps each move, hands it on, and books its time.

use std::collections::VecDeque;

use ncproof_model::finding::Log;
use ncproof_model::path::{Move, Role, Source};
use ncproof_model::timed::{Piece, Profile, TimedMove, most};

use super::block::Block;
use super::ledger::Ledger;
use super::losses::Losses;
use super::rapid::Rapid;
use super::starving::Starving;
use super::timing::{Cause, Times, Timing};
use super::window::Stretch;

/// The column of [`Times`] that some time goes in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Account {
    Feed,
    Rapid,
    Dwell,
    Spindle,
    ToolChange,
    Other,
}

impl Account {
    #[inline]
    pub(super) fn of_motion(path: &Move) -> Self {
        match path.role {
            Role::ToolChange => Self::ToolChange,
            _ if path.is_rapid() => Self::Rapid,
            _ => Self::Feed,
        }
    }

    #[inline]
    fn column(self, times: &mut Times) -> &mut f64 {
        match self {
            Self::Feed => &mut times.feed,
            Self::Rapid => &mut times.rapid,
            Self::Dwell => &mut times.dwell,
            Self::Spindle => &mut times.spindle,
            Self::ToolChange => &mut times.tool_change,
            Self::Other => &mut times.other,
        }
    }
}

#[derive(Default)]
pub(super) struct Timeline {
    pub now: f64,
    /// The moves that have their time, then those of the look-ahead window. The last timed one is
    /// kept back, because waits are added to it.
    moves: VecDeque<TimedMove>,
    timed: usize,
    books: Books,
}

#[derive(Default)]
struct Books {
    ledger: Ledger,
    losses: Losses,
    starving: Starving,
    block_time: f64,
    log: Log,
}

impl Timeline {
    pub(super) fn new(block_time: f64) -> Self {
        Self { books: Books { block_time, ..Books::default() }, ..Self::default() }
    }

    /// Queues the move of the window's newest block.
    #[inline(always)]
    pub(super) fn queue(&mut self, path: Move) {
        // Once it is plain that there is room, the move is built in place and not copied there.
        while self.moves.len() == self.moves.capacity() {
            self.moves.reserve(1);
        }
        self.moves.push_back(TimedMove {
            path,
            start: 0.0,
            duration: 0.0,
            profile: Profile::Still,
        });
    }

    /// The moves whose time can no longer change.
    #[inline]
    pub(super) fn hand_on(&mut self, sink: &mut impl FnMut(&TimedMove)) {
        if self.timed > 1 {
            self.moves.range(..self.timed - 1).for_each(sink);
            self.moves.drain(..self.timed - 1);
            self.timed = 1;
        }
    }

    /// Times one hill's moves, which are the next in the queue.
    #[inline]
    pub(super) fn run_stretch(&mut self, stretch: &Stretch) {
        let (hill, books) = (stretch.hill, &mut self.books);
        let climbing = hill.share_lost_climbing();
        let (mut distance, mut time) = (0.0, 0.0);
        for (index, block) in stretch.blocks.iter().enumerate() {
            let timed = &mut self.moves[self.timed + index];
            let is_last = index + 1 == stretch.blocks.len();
            let end = if is_last { hill.time } else { hill.time_at(distance + block.length) };
            let duration = most(end - time, 0.0);
            (timed.start, timed.duration) = (self.now + time, duration);
            books.motion(&timed.path, block.tip_length, duration, block.nominal);
            if block.length > 0.0 {
                timed.profile =
                    Profile::Along(Piece { hill: *hill, distance, time, length: block.length });
                let ramps = books.cap(&timed.path, block, duration);
                books.lose(&timed.path, stretch.causes[0], ramps * climbing);
                books.lose(&timed.path, stretch.causes[1], ramps * (1.0 - climbing));
            }
            (distance, time) = (distance + block.length, time + duration);
        }
        self.now += time;
        self.timed += stretch.blocks.len();
    }

    /// Times a rapid that was planned by itself. The window must be empty.
    pub(super) fn run_rapid(&mut self, path: Move, length: f64, rapid: Rapid) {
        let Rapid { profile, time, asked_time, nominal } = rapid;
        self.books.motion(&path, length, time, nominal);
        self.books.lose(&path, Cause::FeedOverride, asked_time - nominal);
        self.books.lose(&path, Cause::Acceleration, time - asked_time);
        self.moves.push_back(TimedMove { path, start: self.now, duration: time, profile });
        self.now += time;
        self.timed += 1;
    }

    /// Adds a move that takes no time but the waits that follow. The window must be empty.
    pub(super) fn run_still(&mut self, path: Move) {
        self.run_rapid(path, 0.0, Rapid::NONE);
    }

    /// When the block at `source` began, if the last move was its own; else now.
    pub(super) fn start_of_block(&self, source: &Source) -> f64 {
        let last = self.moves.back().filter(|last| last.path.source == *source);
        last.map_or(self.now, |last| last.start)
    }

    /// The machine stands after the last move. The blame goes to `source`, or else to that move.
    pub(super) fn wait(
        &mut self,
        seconds: f64,
        account: Account,
        cause: Cause,
        source: Option<&Source>,
    ) {
        if seconds <= 0.0 {
            return;
        }
        self.now += seconds;
        *account.column(&mut self.books.ledger.open.time) += seconds;
        let cause = if account == Account::ToolChange { Cause::ToolChange } else { cause };
        let last = self.moves.back().map(|last| &last.path.source);
        self.books.losses.book(cause, seconds, source.or(last).unwrap_or(&Source::default()));
        if let Some(last) = self.moves.back_mut() {
            last.duration += seconds;
        }
    }

    /// The feed move that comes next has had to wait this long, at rest, for the control.
    pub(super) fn starve(&mut self, path: &Move, length: f64, waited: f64, asked_time: f64) {
        self.books.starving.starved(path, length, waited + asked_time, asked_time);
    }

    pub(super) fn finish(mut self, sink: &mut impl FnMut(&TimedMove)) -> Timing {
        self.moves.iter().for_each(sink);
        self.books.report_starving();
        let Books { ledger, losses, log, .. } = self.books;
        Timing { losses: losses.finish(), log, ..ledger.finish() }
    }
}

impl Books {
    /// Books what the block loses to its own cap, and returns what it loses on ramps.
    #[inline]
    fn cap(&mut self, path: &Move, block: &Block, duration: f64) -> f64 {
        let (asked, capped) = (block.asked_time, block.length / block.cap.speed);
        self.lose(path, Cause::FeedOverride, asked - block.nominal);
        self.lose(path, block.cap.cause, capped - asked);
        let by_reading = matches!(block.cap.cause, Cause::BlockRate | Cause::MacroStatements);
        // Where corners or ramps slow it much further, a quicker control would not help.
        if by_reading && capped > 1.05 * asked && duration < 1.25 * capped && !path.is_rapid() {
            self.starving.starved(path, block.length, duration, asked);
        } else {
            self.starving.fed(duration);
        }
        duration - capped
    }

    #[inline(always)]
    fn motion(&mut self, path: &Move, length: f64, duration: f64, nominal: f64) {
        if self.ledger.enter(path) {
            self.report_starving();
        }
        let open = &mut self.ledger.open;
        let account = Account::of_motion(path);
        *account.column(&mut open.time) += duration;
        match account {
            Account::Feed => open.feed_length += length,
            Account::Rapid => open.rapid_length += length,
            _ => return self.losses.book(Cause::ToolChange, duration, &path.source),
        }
        open.time.nominal += nominal;
    }

    #[inline]
    fn lose(&mut self, path: &Move, cause: Cause, seconds: f64) {
        if seconds != 0.0 && path.role != Role::ToolChange {
            self.losses.book(cause, seconds, &path.source);
        }
    }

    #[cold]
    fn report_starving(&mut self) {
        if let Some(finding) = std::mem::take(&mut self.starving).finish(self.block_time) {
            self.log.report(finding);
        }
    }
}
