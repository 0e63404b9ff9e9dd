//! What each G code sets. Codes are in tenths here: G54.1 is 541.

use ncproof_model::Point;
use ncproof_model::machine::Units;
use ncproof_model::path::{Blending, Event, Quality};
use ncproof_parser::fanuc::Block;

use super::moves::Polar;
use super::survey::lathe_sign;
use super::words::Words;
use super::{Checked, Interpreter, IsoExit, alarm};
use crate::control::core::{FeedMode, Motion, Plane, Side};
use crate::control::cycles::patterns::HolePattern;

/// The modal state that only this dialect has.
#[derive(Debug, Default)]
pub(super) struct Modal {
    pub(super) side: Option<Side>,
    pub(super) radius_number: Option<u32>,
    /// 1 under G43, -1 under G44.
    pub(super) length_sign: Option<f64>,
    pub(super) length_number: Option<u32>,
    /// G99, not G98.
    pub(super) returns_to_r: bool,
    /// M29 has come, and no G80 since.
    pub(super) is_rigid: bool,
    pub(super) polar: Option<Polar>,
    /// Between G10 L50 and G11, blocks are parameters.
    pub(super) is_taking_data: bool,
    pub(super) last_m_code: u32,
    /// Where the last G31 ended.
    pub(super) skip_position: Point,
    /// The last intermediate point of G28, for G29.
    pub(super) way_home: [Option<f64>; 3],
    /// The modes that are on and not modelled, by the code that cancels each.
    unmodelled: Vec<u32>,
}

/// What a block does with its axis words, if not the modal motion.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum OneShot {
    Dwell,
    /// They were data, and have been used.
    Data,
    /// To this reference point, from 1.
    Home(usize),
    FromHome,
    Machine,
    Probe,
    Nurbs,
    Pocket {
        clockwise: bool,
    },
    Pattern(HolePattern),
    /// G45 to G48: the move is longer by this many offsets.
    Extend(f64),
    /// The block is not understood, and none of it is run.
    Skip,
}

pub(super) fn name(code: u32) -> String {
    if code.is_multiple_of(10) {
        format!("G{}", code / 10)
    } else {
        format!("G{}.{}", code / 10, code % 10)
    }
}

impl Interpreter<'_, '_> {
    /// Sets the block's modes. Those that only change how words are read go first.
    pub(super) fn set_modes(&mut self, block: &Block, words: &Words) -> Checked<Option<OneShot>> {
        let mut one_shot = None;
        if let Some(sign) = lathe_sign(block) {
            self.core
                .unsupported(&format!("turning ({sign}) is not modelled"), "the run stops here");
            self.core.halt();
        }
        for &code in &words.g_codes {
            self.set_reading_mode(code);
        }
        for &code in &words.g_codes {
            if !is_reading_mode(code)
                && !self.set_path_mode(code, words)
                && !self.set_tool_mode(code)
            {
                let found = self.set_other_mode(code, words)?;
                one_shot =
                    one_shot.filter(|&before| before == OneShot::Skip).or(found).or(one_shot);
            }
        }
        Ok(one_shot)
    }

    fn set_reading_mode(&mut self, code: u32) {
        let modes = &mut self.core.modes;
        match code {
            170 => modes.plane = Plane::Xy,
            180 => modes.plane = Plane::Zx,
            190 => modes.plane = Plane::Yz,
            200 => (modes.units, self.style.states_units) = (Units::Inch, true),
            210 => (modes.units, self.style.states_units) = (Units::Mm, true),
            900 => modes.absolute = true,
            910 => modes.absolute = false,
            930 => modes.feed_mode = FeedMode::InverseTime,
            940 | 950 => {
                if modes.feed_mode == FeedMode::InverseTime {
                    modes.feed = 0.0;
                }
                modes.feed_mode =
                    if code == 940 { FeedMode::PerMinute } else { FeedMode::PerRevolution };
            }
            980 | 990 => self.modal.returns_to_r = code == 990,
            _ => {}
        }
    }

    /// The motion mode, and what is asked of the planner. False if `code` is neither.
    fn set_path_mode(&mut self, code: u32, words: &Words) -> bool {
        match code {
            0 | 10 | 20 | 30 => {
                self.core.modes.motion =
                    [Motion::Rapid, Motion::Line, Motion::Clockwise, Motion::Anticlockwise]
                        [code as usize / 10];
                self.cancel_cycle();
            }
            90 => self.core.stop_this_block = true,
            610 => self.core.modes.exact_stop = true,
            620..=640 if code.is_multiple_of(10) => self.core.modes.exact_stop = false,
            611 => {
                (self.core.modes.exact_stop, self.core.state_mut().path.look_ahead) =
                    (false, Some(true))
            }
            // Mitsubishi's choice among the builder's sets of machining conditions, and its cancel.
            1201 | 1210 if !self.is_haas => {
                self.core.assume("G120.1 and G121 don't change the machine's accelerations")
            }

            50 | 80 => self.core.state_mut().path.look_ahead = Some(words.whole(b'P') > Some(0)),
            1030 => {
                self.core.state_mut().path.look_ahead_blocks =
                    words.whole(b'P').filter(|&blocks| blocks > 0)
            }
            1870 => {
                let tolerance = words
                    .get(b'E')
                    .map(|tolerance| tolerance.abs() * self.core.modes.units.in_mm());
                let path = &mut self.core.state_mut().path;
                path.blending = tolerance.map(|tolerance| Blending::Tolerance(Some(tolerance)));
                let levels = [Quality::Rough, Quality::Medium, Quality::Finish];
                path.quality = words
                    .whole(b'P')
                    .and_then(|level| levels.get((level as usize).checked_sub(1)?).copied());
            }
            _ => return false,
        }
        true
    }

    /// Compensation, and the codes that change nothing here. False if `code` is neither.
    fn set_tool_mode(&mut self, code: u32) -> bool {
        self.end_unmodelled(code);
        match code {
            400 => self.modal.side = None,
            410 => self.modal.side = Some(Side::Left),
            420 => self.modal.side = Some(Side::Right),
            430 => self.modal.length_sign = Some(1.0),
            440 => self.modal.length_sign = Some(-1.0),
            490 => {
                self.modal.length_sign = None;
                self.core.cancel_length();
            }
            // Cancels of what is never on, speed watching, one-way positioning, and defaults.
            110 | 131 | 230 | 250 | 260 | 401 | 600 | 691 | 911 | 970 | 2550 => {}
            _ => return false,
        }
        true
    }

    fn set_other_mode(&mut self, code: u32, words: &Words) -> Checked<Option<OneShot>> {
        Ok(Some(match code {
            40 => OneShot::Dwell,
            51 => {
                // Any axis words here name the axes to smooth.
                self.core.state_mut().path.look_ahead = Some(words.whole(b'Q') > Some(0));
                OneShot::Data
            }
            41 => {
                self.core.event(Event::LookAheadStop);
                OneShot::Data
            }
            310 => OneShot::Probe,
            62 => OneShot::Nurbs,
            100 => return self.set_data(words).map(|()| Some(OneShot::Data)),
            120 | 130 => OneShot::Pocket { clockwise: code == 120 },
            220 | 390 => OneShot::Data,
            280 => OneShot::Home(1),
            290 => OneShot::FromHome,
            300 => OneShot::Home(words.whole(b'P').unwrap_or(2) as usize),
            450 | 460 | 470 | 480 if !self.is_haas && words.has_any(b"DH") => {
                OneShot::Extend([1.0, -1.0, 2.0, -2.0][(code as usize - 450) / 10])
            }
            // The floating reference point lies wherever the operator has set it.
            301 => OneShot::Home(usize::MAX),
            530 => OneShot::Machine,
            700 | 710 | 720 if words.has(b'I') && words.has(b'L') => {
                OneShot::Pattern(self.read_pattern(code, words))
            }
            500 | 501 | 510 | 511 | 520 | 690 | 920 | 921 => {
                return self.set_transform(code, words);
            }
            680 if !words.has_any(b"IJK") => return self.set_transform(code, words),
            _ => return self.set_lasting_mode(code, words),
        }))
    }

    fn set_lasting_mode(&mut self, code: u32, words: &Words) -> Checked<Option<OneShot>> {
        match (code, words.whole(b'P')) {
            (150, _) => self.modal.polar = None,
            (160, _) => {
                self.modal.polar =
                    self.modal.polar.or(Some(Polar::at(self.core.here(), self.core.modes.plane)))
            }
            (540 | 541 | 1540, Some(number @ 1..=300)) => {
                self.core.select_offset(&format!("G54.1 P{number}"))
            }
            (541, None) => self.core.select_offset("G54.1 P1"),
            (541 | 1540, _) => {
                return alarm("the work offset's P number is out of range (alarm 030)");
            }
            (540 | 550 | 560 | 570 | 580 | 590, _) => self.core.select_offset(&name(code)),
            (1100..=1290, _) if self.is_haas && code.is_multiple_of(10) => {
                self.core.select_offset(&format!("G54.1 P{}", code / 10 - 109));
            }
            (670, _) => drop(self.modal_calls.pop()),
            (800, _) => {
                self.cancel_cycle();
                self.modal.is_rigid = false;
            }
            (
                730 | 740 | 760 | 810 | 820 | 830 | 840 | 842 | 843 | 850 | 860 | 870 | 880 | 890,
                _,
            ) => self.start_cycle(code),
            (2900, _) if self.is_guest && self.callers.is_empty() => {
                self.exit = Some(IsoExit::Siemens(self.level.next))
            }
            (2910, _) if self.is_guest => {}
            _ => return Ok(self.unknown_g_code(code, words)),
        }
        Ok(None)
    }

    fn unknown_g_code(&mut self, code: u32, words: &Words) -> Option<OneShot> {
        let name = name(code);
        if self.core.run_declared(&name) {
            return Some(OneShot::Skip);
        }
        let (mode, cancel, moves) = match code {
            434 | 435 | 2340 => ("tool-tip control", 490, true),
            680 | 682 | 683 | 684 => ("a tilted plane", 690, false),
            531 | 536 if !self.modal.unmodelled.is_empty() => return Some(OneShot::Data),
            2540 => ("dynamic work offsets", 2550, true),
            542 | 544 if words.whole(b'P') == Some(0) => return None,
            542 | 544 => ("a rotating work offset", code, true),
            121 => ("polar interpolation", 131, true),
            700 | 710 if !words.has_any(b"IJL") => {
                self.core.modes.units = if code == 700 { Units::Inch } else { Units::Mm };
                self.style.states_units = true;
                let message = format!(
                    "{name} is taken to select {}, but no Fanuc or Haas mill reads it so",
                    if code == 700 { "inches" } else { "millimetres" }
                );
                self.core.unsupported(&message, "post the program with G20 or G21");
                return None;
            }
            _ => {
                let help = format!(
                    "the block was left out; if it cuts nothing, declare it in the setup:\n[routines]\n{name:?} = {{ time = 0 }}"
                );
                self.core.unsupported(&format!("{name} is not modelled"), &help);
                return Some(OneShot::Skip);
            }
        };
        if !std::mem::replace(&mut self.style.met_five_axis, true) {
            let help = "the moves under such modes are timed as written, and not checked against the stock";
            self.core.unsupported(&format!("{mode} ({name}) is not modelled"), help);
        }
        if !self.modal.unmodelled.contains(&cancel) {
            self.modal.unmodelled.push(cancel);
        }
        self.core.state_mut().off_model = true;
        if cancel == 490 {
            self.core.apply_length(None);
        }
        (!moves).then_some(OneShot::Data)
    }

    /// Ends the mode that `cancel` cancels, if it is on and not modelled.
    fn end_unmodelled(&mut self, cancel: u32) {
        if self.modal.unmodelled.contains(&cancel) {
            self.modal.unmodelled.retain(|&other| other != cancel);
            self.core.state_mut().off_model = !self.modal.unmodelled.is_empty();
            self.core.position.forget();
        }
    }

    /// The G code that is active in a modal group, as #4001 to #4030 give it.
    pub(super) fn active_g_code(&self, group: u32) -> Option<f64> {
        let (modes, modal) = (&self.core.modes, &self.modal);
        let either = |is_on: bool, on: f64, off: f64| if is_on { on } else { off };
        Some(match group {
            1 => modes.motion as u8 as f64,
            2 => 17.0 + modes.plane as u8 as f64,
            3 => either(modes.absolute, 90.0, 91.0),
            5 => [94.0, 95.0, 93.0][modes.feed_mode as usize],
            6 => either(modes.units == Units::Inch, 20.0, 21.0),
            7 => modal.side.map_or(40.0, |side| either(side == Side::Left, 41.0, 42.0)),
            8 => modal.length_sign.map_or(49.0, |sign| either(sign > 0.0, 43.0, 44.0)),
            9 => self.cycle.as_ref().map_or(80.0, |cycle| f64::from(cycle.code) / 10.0),
            10 => either(modal.returns_to_r, 99.0, 98.0),
            11 => either(self.transforms.is_scaled(), 51.0, 50.0),
            12 => either(self.modal_calls.is_empty(), 67.0, 66.0),
            13 => 97.0,
            14 => self
                .core
                .offsets
                .active()
                .split(' ')
                .next()?
                .trim_start_matches('G')
                .parse()
                .ok()?,
            15 => either(modes.exact_stop, 61.0, 64.0),
            16 => either(self.transforms.is_turned(), 68.0, 69.0),
            17 => either(modal.polar.is_some(), 16.0, 15.0),
            _ => return None,
        })
    }
}

fn is_reading_mode(code: u32) -> bool {
    matches!(code, 170 | 180 | 190 | 200 | 210 | 900 | 910 | 930 | 940 | 950 | 980 | 990)
}
