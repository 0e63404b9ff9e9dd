//! The canned cycles G73, G74, G76 and G81 to G89.

use ncproof_model::Vector;

use super::words::Words;
use super::{Checked, Interpreter, alarm};
use crate::control::core::{Coordinate, Target};
use crate::control::cycles::drilling::{Hole, HoleExit, Tap};
use crate::control::cycles::pecks::{Pecks, Relief, shrinking_pecks};

const MAX_REPEATS: u32 = 9999;

/// The data of a cycle, which last until it is cancelled.
#[derive(Clone, Debug)]
pub(super) struct Cycle {
    /// In tenths.
    pub(super) code: u32,
    /// The height when the mode began; `None` if unknown.
    initial: Option<f64>,
    /// R, which under G91 counts from the initial level.
    approach: Option<Coordinate>,
    /// Z, which under G91 counts from R.
    bottom: Option<Coordinate>,
    /// Q: the peck, or the shift off the wall.
    step: Option<f64>,
    /// Haas I, J and K: the first peck, how much less each next one is, and the least.
    shrinking: Option<[f64; 3]>,
    dwell: f64,
}

impl Cycle {
    fn is_tapping(&self) -> bool {
        matches!(self.code, 740 | 840..=843)
    }
}

/// The L or K that repeats a block, if a control takes it.
pub(super) fn repeats(count: u32) -> Checked<u32> {
    if count > MAX_REPEATS {
        return alarm(format!("a block repeats {MAX_REPEATS} times at most"));
    }
    Ok(count)
}

impl Interpreter<'_, '_> {
    pub(super) fn start_cycle(&mut self, code: u32) {
        let axis = self.core.modes.plane.axes()[2];
        let initial = self.core.here_known().0[axis].then(|| self.core.here()[axis]);
        let fresh = Cycle {
            code,
            initial,
            approach: None,
            bottom: None,
            step: None,
            shrinking: None,
            dwell: 0.0,
        };
        let cycle = self.cycle.get_or_insert(fresh);
        let was_tapping = cycle.is_tapping();
        cycle.code = code;
        if cycle.is_tapping() && !was_tapping {
            // A drill's peck is not meant for the tap after it.
            cycle.step = None;
        }
    }

    pub(super) fn cancel_cycle(&mut self) {
        self.cycle = None;
    }

    pub(super) fn run_cycle(&mut self, words: &Words) -> Checked {
        let axis = self.core.modes.plane.axes()[2];
        let Some(cycle) = self.updated_cycle(words, axis) else { return Ok(()) };
        if !words.has_axis() && !words.has(b'R') {
            return Ok(());
        }
        let by_k = words.whole(b'K').filter(|_| !self.is_haas && cycle.shrinking.is_none());
        for _ in 0..repeats(words.whole(b'L').or(by_k).unwrap_or(1))? {
            let mut target = self.target(words);
            target.xyz[axis] = None;
            self.drill_at(&target, &cycle, words)?;
        }
        Ok(())
    }

    /// Goes to `target` in the plane, and drills.
    pub(super) fn drill_at(&mut self, target: &Target, cycle: &Cycle, words: &Words) -> Checked {
        if self.core.halted() {
            return Ok(());
        }
        if !target.is_empty() {
            let paused = self.core.pause_compensation();
            self.core.rapid(target);
            self.core.compensate(paused);
        }
        self.drill_hole(cycle, words, self.core.modes.plane.axes()[2])
    }

    pub(super) fn updated_cycle(&mut self, words: &Words, axis: usize) -> Option<Cycle> {
        let mut cycle = self.cycle.clone()?;
        let level = |address| {
            self.length(words, address)
                .map(|level| Coordinate::new(level, self.core.modes.absolute))
        };
        cycle.approach = level(b'R').or(cycle.approach);
        cycle.bottom = level(b"XYZ"[axis]).or(cycle.bottom);
        cycle.dwell = self.dwell_word(words).unwrap_or(cycle.dwell);
        if let Some(step) = self.length(words, b'Q').map(f64::abs) {
            // Nobody pecks by a metre: Q2000 counts least increments, whatever X100 does.
            let counts_increments = words.is_bare(b'Q')
                && self.core.options.decimal_point.is_none()
                && words.whole(b'Q') >= Some(100);
            cycle.step =
                Some(if counts_increments { step / self.increments_per_unit(b'Q') } else { step });
            cycle.shrinking = None;
        }
        if matches!(cycle.code, 730 | 830) && words.has(b'I') {
            cycle.shrinking = Some(
                [b'I', b'J', b'K'].map(|address| self.length(words, address).unwrap_or(0.0).abs()),
            );
        }
        self.cycle = Some(cycle.clone());
        Some(cycle)
    }

    fn drill_hole(&mut self, cycle: &Cycle, words: &Words, axis: usize) -> Checked {
        let here = self.core.here()[axis];
        let Some(bottom) = cycle.bottom else { return alarm("this cycle has no depth") };
        if cycle.initial.is_none() && !matches!(cycle.approach, Some(Coordinate::To(_))) {
            self.core.unsupported(
                "a cycle starts from an unknown height, with no absolute R",
                "move Z to a known height first",
            );
            return Ok(());
        }
        let initial = cycle.initial.unwrap_or(here);
        let approach = cycle.approach.map_or(initial, |level| level.from(initial));
        let bottom = bottom.from(approach);
        let goes_back = !self.modal.returns_to_r || cycle.code == 870;
        let dwells = !matches!(cycle.code, 810 | 850 | 860)
            && (self.is_haas || !matches!(cycle.code, 730 | 830));
        let hole = Hole {
            axis,
            approach,
            bottom,
            retract: cycle.initial.filter(|_| goes_back).unwrap_or(approach),
            pecks: self.pecks(cycle, approach, bottom)?,
            dwell: if dwells { cycle.dwell } else { 0.0 },
            exit: self.exit_of(cycle, words),
        };
        hole.drill(self.core);
        if goes_back && cycle.initial.is_none() {
            self.core.go_home(&Target::axis(axis, Coordinate::By(0.0)), 1);
        }
        Ok(())
    }

    fn pecks(&self, cycle: &Cycle, approach: f64, bottom: f64) -> Checked<Option<Pecks>> {
        let options = self.core.options;
        let relief = match cycle.code {
            830 => Relief::Clear { clearance: options.peck_clearance, dwell: 0.0 },
            730 => Relief::Break(options.peck_retract),
            _ if cycle.is_tapping() && self.is_rigid(cycle) && cycle.step > Some(0.0) => {
                Relief::Break(options.peck_retract)
            }
            _ => return Ok(None),
        };
        let [first, less, least] =
            cycle.shrinking.or(cycle.step.map(|step| [step, 0.0, step])).unwrap_or_default();
        if first <= 0.0 {
            return alarm("a peck cycle needs its Q (alarm 045)");
        }
        Ok(Some(Pecks::down_to(approach, bottom, shrinking_pecks(first, less, least), relief)))
    }

    fn is_rigid(&self, cycle: &Cycle) -> bool {
        self.modal.is_rigid || self.is_haas || matches!(cycle.code, 842 | 843)
    }

    fn exit_of(&self, cycle: &Cycle, words: &Words) -> HoleExit {
        let shift = || {
            let [first, second, _] = self.core.modes.plane.axes();
            let by_words = [first, second].map(|axis| self.length(words, b"IJK"[axis]));
            let by_step =
                self.core.options.boring_shift.map(|share| share * cycle.step.unwrap_or(0.0));
            let shift = if by_words == [None; 2] {
                by_step
            } else {
                by_words.map(Option::unwrap_or_default)
            };
            Vector::ith(first, shift[0]) + Vector::ith(second, shift[1])
        };
        match cycle.code {
            760 => HoleExit::Shifted(shift()),
            850 | 890 => HoleExit::Feed(None),
            860 => HoleExit::Stopped,
            870 => HoleExit::BackBore(shift()),
            880 => HoleExit::ByHand,
            _ if cycle.is_tapping() => {
                let rigid = self.is_rigid(cycle);
                let asked =
                    words.get(b'J').filter(|factor| self.is_haas && (1.0..=9.0).contains(factor));
                let out_factor =
                    if rigid { asked.unwrap_or(self.core.options.tap_retract_factor) } else { 1.0 };
                HoleExit::Tap(Tap { rigid, left_hand: matches!(cycle.code, 740 | 843), out_factor })
            }
            _ => HoleExit::Rapid,
        }
    }
}
