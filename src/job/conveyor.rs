//! Carries moves from the control's thread to the planner's.
//!
//! Every cache line that crosses between cores is slow. So a straight feed that differs from an
//! earlier one only in its end, feed and line travels as those alone, at a quarter of the size.

use std::mem;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};

use ncproof_model::Point;
use ncproof_model::path::{Action, Move, Source};

/// Waking a thread can take as long as planning a hundred moves, so a crate holds many.
const MOVES_PER_CRATE: usize = 4096;
const CRATES_IN_FLIGHT: usize = 6;

#[derive(Default)]
struct Crate {
    /// One for each move; `None` stands for the next of `whole`.
    steps: Vec<Option<Step>>,
    whole: Vec<Move>,
}

#[derive(Clone, Copy)]
struct Step {
    to: Point,
    feed: f64,
    line: u32,
}

/// What both ends know of the moves so far.
#[derive(Default)]
struct Memory {
    at: Point,
    /// The last plain line that went whole.
    model: Option<Move>,
}

pub(super) struct Loader {
    memory: Memory,
    open: Crate,
    full: SyncSender<Crate>,
    empty: Receiver<Crate>,
}

pub(super) struct Unloader {
    full: Receiver<Crate>,
    empty: Sender<Crate>,
}

pub(super) fn conveyor() -> (Loader, Unloader) {
    let (send, arrivals) = mpsc::sync_channel(CRATES_IN_FLIGHT);
    let (give_back, returns) = mpsc::channel();
    let (memory, open) = Default::default();
    (
        Loader { memory, open, full: send, empty: returns },
        Unloader { full: arrivals, empty: give_back },
    )
}

impl Loader {
    #[inline]
    pub(super) fn load(&mut self, next: Move) {
        if self.memory.foresees(&next) {
            self.memory.at = next.to;
            let step = Step { to: next.to, feed: next.feed, line: next.source.line };
            self.open.steps.push(Some(step));
        } else {
            self.memory.learn(&next);
            self.open.steps.push(None);
            self.open.whole.push(next);
        }
        if self.open.steps.len() == MOVES_PER_CRATE {
            let empty = self.empty.try_recv().unwrap_or_default();
            // Sending fails only while the planner's thread unwinds.
            let _ = self.full.send(mem::replace(&mut self.open, empty));
        }
    }

    pub(super) fn finish(self) {
        let _ = self.full.send(self.open);
    }
}

impl Unloader {
    /// Hands `take` each move as it was loaded, until the loader is gone.
    pub(super) fn unload(self, take: &mut impl FnMut(Move)) {
        let mut memory = Memory::default();
        for mut arrived in self.full {
            let mut whole = arrived.whole.drain(..);
            for step in arrived.steps.drain(..) {
                if let (Some(Step { to, feed, line }), Some(model)) = (step, &memory.model) {
                    let from = mem::replace(&mut memory.at, to);
                    let source = Source { line, ..model.source.clone() };
                    let (action, state) = (Action::Line, model.state.clone());
                    take(Move {
                        action,
                        from,
                        to,
                        extra: None,
                        feed,
                        speed: feed,
                        state,
                        source,
                        ..*model
                    });
                } else if let Some(next) = whole.next() {
                    memory.learn(&next);
                    take(next);
                }
            }
            drop(whole);
            let _ = self.empty.send(arrived);
        }
    }
}

impl Memory {
    fn learn(&mut self, whole: &Move) {
        self.at = whole.to;
        // A loop's moves differ by their pass, so they would all be copied for nothing.
        if matches!(whole.action, Action::Line) && whole.source.pass == 0 {
            self.model = Some(whole.clone());
        }
    }

    /// Whether `next` can be made again from its [`Step`].
    #[inline]
    fn foresees(&self, next: &Move) -> bool {
        // With no `..`, a new field of a move can't be forgotten here.
        let Move {
            action: Action::Line,
            from,
            to: _,
            from_known,
            to_known,
            extra: None,
            feed,
            speed,
            exact_stop,
            blocks,
            statements,
            role,
            state,
            source: Source { file, line: _, pass, call },
        } = next
        else {
            return false;
        };
        let bits = |point: &Point| [point.x, point.y, point.z].map(f64::to_bits);
        self.model.as_ref().is_some_and(|model| {
            bits(from) == bits(&self.at)
                && speed == feed
                && (*from_known, *to_known) == (model.from_known, model.to_known)
                && (*exact_stop, *role) == (model.exact_stop, model.role)
                && (*blocks, *statements) == (model.blocks, model.statements)
                && (*file, *pass) == (model.source.file, model.source.pass)
                && call.as_ref().map(Arc::as_ptr) == model.source.call.as_ref().map(Arc::as_ptr)
                && Arc::ptr_eq(state, &model.state)
        })
    }
}

#[cfg(test)]
mod tests {
    use ncproof_interp::control::{self, Program, Settings};
    use ncproof_model::machine::Machine;
    use ncproof_model::notes::Notes;

    use super::*;

    #[test]
    fn moves_arrive_as_they_were_loaded() {
        let blocks = [
            "X1.",
            "Y2. F300.",
            "X-0. Y0",
            "G9 X3.",
            "Z-1.",
            "X4.\nX5.\nX6.",
            "G0 X9.\nG1",
            "G2 I1.\nG1",
            "A5.\nX2.\nA0",
            "#1=1",
            "M8",
            "S900 M3",
            "M98 P2",
            "M98 P2 L2",
            "G28 Z0",
            "G81 Z-2. R1.\nG80",
        ];
        let mut random = fastrand::Rng::with_seed(4);
        let body: Vec<_> = (0..4000).map(|_| blocks[random.usize(..blocks.len())]).collect();
        let text = format!("G1 F100.\n{}\nM30\nO2\nX7.\nX8.\nM99\n", body.join("\n"));
        let program = Program::from_bytes("a.nc", text.into(), None).unwrap();
        let (machine, settings) = (Machine::default(), Settings::default());
        let (mut sent, mut arrived) = (Vec::new(), Vec::new());
        let (mut loader, unloader) = conveyor();
        control::run(&program, &machine, &settings, &Notes::default(), &mut |next| {
            sent.push(format!("{next:?}"));
            loader.load(next);
        });
        assert!(sent.len() > MOVES_PER_CRATE && loader.open.steps.iter().any(Option::is_some));
        loader.finish();
        unloader.unload(&mut |next| arrived.push(format!("{next:?}")));
        assert!(sent == arrived);
    }
}
