//! The canned cycles G73, G74, G76 and G81 to G89.

use ncproof_model::Vector;
use ncproof_model::machine::Options;

use super::polar::PolarMode;
use crate::control::core::{AxisTarget, Coordinate, Core, Plane, Position};
use crate::control::cycles::drilling::{Hole, HoleExit, Tap};
use crate::control::cycles::pecks::{Pecks, Relief, shrinking_pecks};
use crate::control::fanuc::alarm::{OrAlarm, alarm};
use crate::control::fanuc::words::{Words, increments_per_unit};

const MAX_REPEATS: u32 = 9999;

/// The data of a cycle, which last until it is cancelled.
#[derive(Clone, Debug)]
pub(super) struct CycleData {
    /// In tenths.
    code: u32,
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

impl CycleData {
    fn is_tapping(&self) -> bool {
        matches!(self.code, 740 | 840..=843)
    }
}

/// The L or K that repeats a block, if a control takes it.
pub(super) fn repeats(count: u32) -> OrAlarm<u32> {
    if count > MAX_REPEATS {
        return alarm(format!("a block repeats {MAX_REPEATS} times at most"));
    }
    Ok(count)
}

#[derive(Debug)]
pub(crate) struct CannedCycle {
    is_haas: bool,
    active: Option<CycleData>,
    /// G99, not G98.
    pub(super) returns_to_r: bool,
    /// M29 has come, and no G80 since.
    pub(crate) is_rigid: bool,
}

impl CannedCycle {
    pub(super) fn new(is_haas: bool) -> Self {
        Self { is_haas, active: None, returns_to_r: false, is_rigid: false }
    }

    /// The G code of the cycle that is on.
    #[inline]
    pub(super) fn code(&self) -> Option<u32> {
        self.active.as_ref().map(|cycle| cycle.code)
    }

    pub(super) fn start(&mut self, code: u32, plane: Plane, position: &Position) {
        let axis = plane.axes()[2];
        let initial = position.here_known().0[axis].then(|| position.here()[axis]);
        let fresh = CycleData {
            code,
            initial,
            approach: None,
            bottom: None,
            step: None,
            shrinking: None,
            dwell: 0.0,
        };
        let cycle = self.active.get_or_insert(fresh);
        let was_tapping = cycle.is_tapping();
        cycle.code = code;
        if cycle.is_tapping() && !was_tapping {
            // A drill's peck is not meant for the tap after it.
            cycle.step = None;
        }
    }

    pub(super) fn cancel(&mut self) {
        self.active = None;
    }

    pub(super) fn run(&mut self, words: &Words, polar: &mut PolarMode, core: &mut Core) -> OrAlarm {
        let axis = core.modes.plane.axes()[2];
        let Some(cycle) = self.update(words, core) else { return Ok(()) };
        if !words.has_axis() && !words.has(b'R') {
            return Ok(());
        }
        let by_k = words.whole(b'K').filter(|_| !self.is_haas && cycle.shrinking.is_none());
        for _ in 0..repeats(words.whole(b'L').or(by_k).unwrap_or(1))? {
            let mut target = polar.target(words, &core.modes, core.position.here());
            target.xyz[axis] = None;
            self.drill_at(&target, &cycle, words, core)?;
        }
        Ok(())
    }

    /// Goes to `target` in the plane, and drills.
    pub(super) fn drill_at(
        &self,
        target: &AxisTarget,
        cycle: &CycleData,
        words: &Words,
        core: &mut Core,
    ) -> OrAlarm {
        if core.monitor.halted() {
            return Ok(());
        }
        if !target.is_empty() {
            let paused = core.pause_compensation();
            core.rapid(target);
            core.compensate(paused);
        }
        self.drill_hole(cycle, words, core)
    }

    /// Takes the data that the block gives, if a cycle is on.
    pub(super) fn update(&mut self, words: &Words, core: &Core) -> Option<CycleData> {
        let axis = core.modes.plane.axes()[2];
        let cycle = self.active.as_mut()?;
        let level = |address| {
            words
                .length(address, &core.modes)
                .map(|level| Coordinate::new(level, core.modes.absolute))
        };
        cycle.approach = level(b'R').or(cycle.approach);
        cycle.bottom = level(b"XYZ"[axis]).or(cycle.bottom);
        cycle.dwell = words.dwell(self.is_haas).unwrap_or(cycle.dwell);
        if let Some(step) = words.length(b'Q', &core.modes).map(f64::abs) {
            // Nobody pecks by a metre: Q2000 counts least increments, whatever X100 does.
            let counts_increments = words.is_bare(b'Q')
                && core.options.decimal_point.is_none()
                && words.whole(b'Q') >= Some(100);
            cycle.step = Some(if counts_increments {
                step / increments_per_unit(b'Q', core.modes.units)
            } else {
                step
            });
            cycle.shrinking = None;
        }
        if matches!(cycle.code, 730 | 830) && words.has(b'I') {
            cycle.shrinking = Some(
                [b'I', b'J', b'K']
                    .map(|address| words.length(address, &core.modes).unwrap_or(0.0).abs()),
            );
        }
        Some(cycle.clone())
    }

    fn drill_hole(&self, cycle: &CycleData, words: &Words, core: &mut Core) -> OrAlarm {
        let axis = core.modes.plane.axes()[2];
        let here = core.position.here()[axis];
        let Some(bottom) = cycle.bottom else { return alarm("this cycle has no depth") };
        if cycle.initial.is_none() && !matches!(cycle.approach, Some(Coordinate::To(_))) {
            core.monitor.unsupported(
                "a cycle starts from an unknown height, with no absolute R",
                "move Z to a known height first",
            );
            return Ok(());
        }
        let initial = cycle.initial.unwrap_or(here);
        let approach = cycle.approach.map_or(initial, |level| level.from(initial));
        let bottom = bottom.from(approach);
        let goes_back = !self.returns_to_r || cycle.code == 870;
        let dwells = !matches!(cycle.code, 810 | 850 | 860)
            && (self.is_haas || !matches!(cycle.code, 730 | 830));
        let hole = Hole {
            axis,
            approach,
            bottom,
            retract: cycle.initial.filter(|_| goes_back).unwrap_or(approach),
            pecks: self.pecks(cycle, approach, bottom, core.options)?,
            dwell: if dwells { cycle.dwell } else { 0.0 },
            exit: self.exit_of(cycle, words, core),
        };
        hole.drill(core);
        if goes_back && cycle.initial.is_none() {
            core.go_home(&AxisTarget::axis(axis, Coordinate::By(0.0)), 1);
        }
        Ok(())
    }

    fn pecks(
        &self,
        cycle: &CycleData,
        approach: f64,
        bottom: f64,
        options: &Options,
    ) -> OrAlarm<Option<Pecks>> {
        let relief = match cycle.code {
            830 => Relief::Clear { clearance: options.peck_clearance, dwell: 0.0 },
            730 => Relief::Break(options.peck_retract),
            _ if cycle.is_tapping() && self.taps_rigidly(cycle) && cycle.step > Some(0.0) => {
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

    fn taps_rigidly(&self, cycle: &CycleData) -> bool {
        self.is_rigid || self.is_haas || matches!(cycle.code, 842 | 843)
    }

    fn exit_of(&self, cycle: &CycleData, words: &Words, core: &Core) -> HoleExit {
        let shift = || {
            let [first, second, _] = core.modes.plane.axes();
            let by_words = [first, second].map(|axis| words.length(b"IJK"[axis], &core.modes));
            let by_step = core.options.boring_shift.map(|share| share * cycle.step.unwrap_or(0.0));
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
                let rigid = self.taps_rigidly(cycle);
                let asked =
                    words.get(b'J').filter(|factor| self.is_haas && (1.0..=9.0).contains(factor));
                let out_factor =
                    if rigid { asked.unwrap_or(core.options.tap_retract_factor) } else { 1.0 };
                HoleExit::Tap(Tap { rigid, left_hand: matches!(cycle.code, 740 | 843), out_factor })
            }
            _ => HoleExit::Rapid,
        }
    }
}
