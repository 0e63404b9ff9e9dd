//! The motion of one block: lines, polar targets, dwell, home.

use ncproof_model::Point;
use ncproof_model::machine::Flavor;
use ncproof_parser::fanuc::Word;

use super::g_codes::OneShot;
use super::words::Words;
use super::{Checked, Interpreter};
use crate::control::core::{Coordinate, Corner, CornerShape, Motion, Plane, Target};

/// G16: the plane's first axis is a radius, and its second an angle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Polar {
    pole: [f64; 2],
    radius: f64,
    degrees: f64,
}

impl Polar {
    pub(super) fn at(point: Point, plane: Plane) -> Self {
        let [first, second, _] = plane.axes().map(|axis| point[axis]);
        Self {
            pole: [0.0; 2],
            radius: first.hypot(second),
            degrees: second.atan2(first).to_degrees(),
        }
    }
}

impl Interpreter<'_, '_> {
    pub(super) fn run_motion(&mut self, words: &Words, one_shot: Option<OneShot>) -> Checked {
        match one_shot {
            Some(OneShot::Data | OneShot::Skip) => {}
            Some(OneShot::Dwell) => self.dwell(words),
            Some(OneShot::Home(number)) => self.go_home(words, number),
            Some(OneShot::FromHome) => self.come_from_home(words),
            Some(OneShot::Machine) if self.core.modes.absolute => {
                let is_fed = self.is_haas && self.core.modes.motion == Motion::Line;
                if words.has_axis() {
                    self.core.machine_move(&self.axis_words(words), !is_fed);
                }
            }
            Some(OneShot::Probe) => self.probe(words),
            Some(OneShot::Nurbs) => self.start_nurbs(words)?,
            Some(OneShot::Pocket { clockwise }) => self.mill_pocket(words, clockwise)?,
            Some(OneShot::Pattern(pattern)) => self.drill_pattern(pattern, words)?,
            Some(OneShot::Extend(times)) => {
                let target = self.extended(words, times);
                self.follow_mode(words, &target)?;
            }
            Some(OneShot::Machine) | None => {
                if self.cycle.is_some() {
                    self.run_cycle(words)?;
                } else {
                    let target = self.target(words);
                    self.follow_mode(words, &target)?;
                }
                if words.has_axis() {
                    self.call_modally()?;
                }
            }
        }
        Ok(())
    }

    /// The axis words, with polar ones turned into X and Y.
    pub(super) fn target(&mut self, words: &Words) -> Target {
        let mut target = self.axis_words(words);
        let [first, second, _] = self.core.modes.plane.axes();
        let (radius, degrees) = (target.xyz[first], self.degrees(words, b"XYZ"[second]));
        if let Some(polar) =
            self.modal.polar.as_mut().filter(|_| radius.is_some() || degrees.is_some())
        {
            let here = self.core.here();
            match radius {
                Some(Coordinate::To(radius)) => (polar.pole, polar.radius) = ([0.0; 2], radius),
                Some(Coordinate::By(radius)) => {
                    (polar.pole, polar.radius) = ([here[first], here[second]], radius)
                }
                None => {}
            }
            if let Some(degrees) = degrees {
                // With a new pole, there is no earlier angle to add to.
                let is_afresh = self.core.modes.absolute || radius.is_some();
                polar.degrees = Coordinate::new(degrees, is_afresh).from(polar.degrees);
            }
            let (sin, cos) = polar.degrees.to_radians().sin_cos();
            target.xyz[first] = Some(Coordinate::To(polar.pole[0] + polar.radius * cos));
            target.xyz[second] = Some(Coordinate::To(polar.pole[1] + polar.radius * sin));
        }
        target
    }

    /// Moves as the modal G0 to G3 says.
    fn follow_mode(&mut self, words: &Words, target: &Target) -> Checked {
        let motion = self.core.modes.motion;
        let is_arc = matches!(motion, Motion::Clockwise | Motion::Anticlockwise);
        let is_full_circle = is_arc && words.has_any(b"IJK");
        if target.is_empty() && !is_full_circle {
            return Ok(());
        }
        self.ask_for_corner(words);
        match motion {
            Motion::Rapid => self.core.rapid(target),
            Motion::Line => self.core.line(target),
            _ => self.arc(
                words,
                target,
                self.core.modes.plane.arc_axis(motion == Motion::Clockwise),
            )?,
        }
        Ok(())
    }

    fn ask_for_corner(&mut self, words: &Words) {
        if words.has(Word::ANGLE) {
            self.core.unsupported(
                "a line given by `,A` is not modelled",
                "give both coordinates of its end",
            );
        }
        for (address, shape) in
            [(Word::CHAMFER, CornerShape::ChamferByLeg), (Word::FILLET, CornerShape::Fillet)]
        {
            if let Some(size) = self.length(words, address) {
                self.core.break_corner(Corner {
                    shape,
                    size: size.abs(),
                    feed: None,
                    shrinks: false,
                });
            }
        }
    }

    fn dwell(&mut self, words: &Words) {
        let seconds = [b'X', b'U']
            .into_iter()
            .find_map(|address| self.degrees(words, address))
            .or_else(|| self.dwell_word(words));
        self.core.dwell(seconds.unwrap_or(0.0));
    }

    /// P in seconds. It counts milliseconds, but with a decimal point (which only a Haas takes) seconds.
    pub(super) fn dwell_word(&self, words: &Words) -> Option<f64> {
        let is_seconds = if words.is_computed(b'P') { self.is_haas } else { !words.is_bare(b'P') };
        words.get(b'P').map(|time| if is_seconds { time } else { time / 1e3 })
    }

    fn go_home(&mut self, words: &Words, number: usize) {
        let mut target = self.axis_words(words);
        if target.is_empty() {
            if self.core.options.flavor == Some(Flavor::Fanuc) {
                return;
            }
            self.core.assume("G28 with no axis sends Z and then X and Y home, as on a Haas");
            let home = Some(Coordinate::By(0.0));
            self.core.go_home(&Target { xyz: [None, None, home], ..Target::default() }, number);
            target = Target { xyz: [home, home, None], extra: [home; 6] };
        }
        let paused = self.core.pause_compensation();
        if target.xyz.iter().chain(&target.extra).flatten().any(|&word| word != Coordinate::By(0.0))
        {
            self.core.rapid(&target);
        }
        for axis in (0..3).filter(|&axis| target.xyz[axis].is_some()) {
            self.modal.way_home[axis] =
                self.core.here_known().0[axis].then(|| self.core.here()[axis]);
        }
        self.core.go_home(&target, number);
        self.core.compensate(paused);
    }

    fn come_from_home(&mut self, words: &Words) {
        let target = self.axis_words(words);
        let xyz = [0, 1, 2]
            .map(|axis| target.xyz[axis].and(self.modal.way_home[axis]).map(Coordinate::To));
        self.core.rapid(&Target { xyz, ..Target::default() });
        self.core.rapid(&target);
    }

    fn probe(&mut self, words: &Words) {
        self.core.assume("each G31 runs to its end point and cuts nothing, as where the probe touches is unknown");
        let was_off_model = std::mem::replace(&mut self.core.state_mut().off_model, true);
        self.core.stop_this_block = true;
        self.core.line(&self.axis_words(words));
        self.core.state_mut().off_model = was_off_model;
        self.modal.skip_position = self.core.here();
    }

    /// G45 to G48. By H they stand in for G43, and so only bring the tip where it is meant to be.
    fn extended(&mut self, words: &Words, times: f64) -> Target {
        let mut target = self.target(words);
        if words.has(b'H') {
            self.core.assume("G45 to G48 with H apply the tool's length, as G43 would");
            self.core.apply_length(None);
            return target;
        }
        self.modal.radius_number = words.whole(b'D');
        let (offset, _) = self.core.radius_in_use(self.modal.radius_number.unwrap_or(0));
        let way = self.core.resolve(&target) - self.core.here();
        for (axis, word) in target.xyz.iter_mut().enumerate() {
            if let Some(Coordinate::To(value) | Coordinate::By(value)) = word {
                *value += times * offset * way[axis].signum();
            }
        }
        target
    }
}
