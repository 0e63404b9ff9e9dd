//! G2 and G3: arcs by radius or centre, Fanuc's spirals, and Haas's repeated helix.

use ncproof_model::Vector;
use ncproof_model::finding::Severity;

use super::words::Words;
use super::{Checked, Interpreter, alarm};
use crate::control::codes::ARC_RADIUS;
use crate::control::core::{Target, Turns, spiral};

/// In tenths: the path modes and work offsets that may share an arc's block, and its P.
const CODES_WITH_P: [u32; 8] = [50, 80, 540, 541, 542, 1030, 1540, 1870];

impl Interpreter<'_, '_> {
    pub(super) fn arc(&mut self, words: &Words, target: &Target, axis: Vector) -> Checked {
        let is_p_taken = !words.m_codes.is_empty()
            || words.g_codes.iter().any(|code| CODES_WITH_P.contains(code));
        if words.whole(b'P') > Some(1) && !is_p_taken {
            self.core.unsupported(
                "P in an arc is not modelled: other controls count turns with it",
                "it is run as one turn at most; write a block for each turn",
            );
        }
        let count = words.whole(b'L').filter(|&count| count > 0);
        if self.is_haas {
            for _ in 0..super::cycles::repeats(count.unwrap_or(1))? {
                self.one_arc(words, target, axis, None)?;
            }
            return Ok(());
        }
        let growth = self.length(words, b'Q').filter(|&growth| growth != 0.0);
        if count > Some(1) && !self.core.modes.absolute && self.core.options.flavor.is_none() {
            self.core.assume(
                "L in an arc counts its turns, as on a Fanuc; with `flavor = \"haas\"` in the machine file's [options] it repeats the block",
            );
        }
        self.one_arc(words, target, axis, growth.map(Turns::ByGrowth).or(count.map(Turns::Count)))
    }

    fn one_arc(
        &mut self,
        words: &Words,
        target: &Target,
        axis: Vector,
        turns: Option<Turns>,
    ) -> Checked {
        let [first, second, _] = self.core.modes.plane.axes();
        let offsets = [first, second].map(|axis| self.length(words, b"IJK"[axis]));
        if let Some(radius) = self.length(words, b'R') {
            self.core.arc_by_radius(target, radius, axis, 0);
            return Ok(());
        }
        if offsets == [None; 2] {
            return self.arc_without_center(target);
        }
        let [along_first, along_second] = offsets.map(Option::unwrap_or_default);
        let center =
            self.core.here() + Vector::ith(first, along_first) + Vector::ith(second, along_second);
        match turns {
            Some(turns) => spiral(self.core, target, center, axis, turns),
            None => self.core.arc_by_center(target, center, axis, 0),
        }
        Ok(())
    }

    fn arc_without_center(&mut self, target: &Target) -> Checked {
        const FAULT: &str = "this arc has neither R nor a centre in its plane";
        self.core.line(target);
        if self.core.options.arc_needs_center {
            return alarm(format!("{FAULT} (alarm 022)"));
        }
        let finding = self.core.finding(&ARC_RADIUS, format!("{FAULT}, so it runs as a line"));
        let help = "write G1, or select the arc's plane; some controls raise alarm 022";
        self.core.report(finding.severity(Severity::Warning).help(help));
        Ok(())
    }
}
