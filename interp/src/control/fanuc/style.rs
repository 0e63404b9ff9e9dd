//! How the program is written: decimal points, units that it never states, operation headings.

use ncproof_model::finding::Finding;
use ncproof_model::machine::Units;
use ncproof_model::path::Source;
use ncproof_parser::fanuc::Block;
use rustc_hash::FxHashSet;

use super::Interpreter;
use super::words::Words;
use crate::control::codes::{DECIMAL_POINT, UNITS};
use crate::control::tool_comment;

const MAX_HEADING_LETTERS: usize = 80;
/// In mm. A longer bare number probably counts least increments.
const LONGEST_TRAVEL: f64 = 10_000.0;

#[derive(Debug, Default)]
pub(super) struct Style {
    pub(super) states_units: bool,
    /// What has been said already, and isn't worth the time to say again.
    pub(super) switches_seen: u16,
    pub(super) assumed_variables: FxHashSet<u32>,
    pub(super) met_five_axis: bool,
    /// The first length with no decimal point, and how many there are.
    bare: Option<(Source, u8, f64, u64)>,
    longest_bare: f64,
    has_points: bool,
    /// Of the moves made with no units stated.
    first_move: Option<Source>,
    largest: f64,
    fastest: f64,
    moves: u32,
    has_ten_thousandths: bool,
}

impl Interpreter<'_, '_> {
    #[inline]
    pub(super) fn note_style(&mut self, words: &Words) {
        if !self.style.has_points || words.has_bare_dimension() {
            self.note_points(words);
        }
        // The first stretch of a program says enough about its units.
        if !self.style.states_units && self.style.moves < 10_000 {
            self.note_sizes(words);
        }
    }

    fn note_points(&mut self, words: &Words) {
        let style = &mut self.style;
        // In G51 and G68 these addresses hold factors and angles.
        let is_transform = words.g_codes.iter().any(|code| matches!(code, 510 | 680));
        let is_length = |address| {
            matches!(address, b'X'..=b'Z')
                || (matches!(address, b'I' | b'J' | b'R') && !is_transform)
        };
        for word in words.list.iter().filter(|word| is_length(word.address) && word.value != 0.0) {
            if word.is_bare {
                style.longest_bare = style.longest_bare.max(word.value.abs());
                style
                    .bare
                    .get_or_insert_with(|| (self.core.source.clone(), word.address, word.value, 0))
                    .3 += 1;
            } else {
                style.has_points |= !words.is_computed(word.address);
            }
        }
    }

    fn note_sizes(&mut self, words: &Words) {
        let style = &mut self.style;
        style.first_move.get_or_insert_with(|| self.core.source.clone());
        style.moves += 1;
        style.fastest = style.fastest.max(words.get(b'F').unwrap_or(0.0));
        for address in [b'X', b'Y', b'Z'] {
            let Some(value) = words.get(address) else { continue };
            style.largest = style.largest.max(value.abs());
            let thousandths = value * 1e3;
            style.has_ten_thousandths |=
                !words.is_computed(address) && (thousandths - thousandths.round()).abs() > 0.05;
        }
    }

    /// A comment on a line of its own names the operation after it.
    pub(super) fn note_heading(&mut self, block: &Block) {
        let Some(comment) = block.comment.filter(|_| {
            block.header.is_none() && self.callers.is_empty() && self.level.loops.is_empty()
        }) else {
            return;
        };
        let text =
            self.level.tape.reader().slice(comment).trim_matches(|letter: char| {
                !letter.is_alphanumeric() && !".)]\"".contains(letter)
            });
        let is_heading = text.chars().filter(|letter| letter.is_alphabetic()).count() >= 3
            && !text.contains(['=', '|'])
            && tool_comment::numbered(text).is_none();
        if is_heading {
            let name: String = text.chars().take(MAX_HEADING_LETTERS).collect();
            self.core.state_mut().operation = Some(name.into());
        }
    }

    pub(super) fn judge_style(&mut self) {
        let style = std::mem::take(&mut self.style);
        if let Some((source, address, value, count)) =
            style.bare.clone().filter(|_| self.core.options.decimal_point.is_none())
        {
            let word = format!("{}{value}", address as char);
            if style.has_points || style.longest_bare > LONGEST_TRAVEL {
                let though = if style.has_points {
                    "though other lengths do"
                } else {
                    "and such lengths are longer than a machine"
                };
                let message = format!(
                    "{word} has no decimal point, {though}; some controls read it as {}",
                    value / self.increments_per_unit(address)
                );
                let help =
                    format!("write {word}. or set `decimal_point` in the machine file's [options]");
                self.core.report(Finding {
                    count,
                    ..Finding::new(&DECIMAL_POINT, source, message).help(help)
                });
            } else {
                self.core.assume(format!(
                    "{word} with no decimal point means {value}, not {value} least increments"
                ));
            }
        }
        if let Some(source) = style.first_move.clone() {
            self.judge_units(&style, source);
        }
    }

    fn judge_units(&mut self, style: &Style, source: Source) {
        let given = self.core.settings.units.or(self.core.options.units);
        let (assumed, other, suggests_other) = match given.unwrap_or_default() {
            Units::Mm => {
                let is_small =
                    style.largest <= 60.0 && style.fastest <= 600.0 && style.has_ten_thousandths;
                let fastest = if style.largest <= 6.0 { 120.0 } else { 60.0 };
                let is_tiny = style.largest <= 12.0
                    && (1.0..=fastest).contains(&style.fastest)
                    && style.moves >= 10;
                ("millimetres", "inches", is_small || is_tiny)
            }
            Units::Inch => {
                ("inches", "millimetres", style.largest > 120.0 || style.fastest > 2000.0)
            }
        };
        if style.states_units && style.largest == 0.0 {
            return;
        }
        self.core.assume(format!("the program moves before any G20 or G21, and is read in {assumed}; `program_units` in the setup says otherwise"));
        if suggests_other && !style.states_units {
            let message = format!(
                "the program is read in {assumed}, but its coordinates and feeds look like {other}"
            );
            self.core.report(Finding::new(&UNITS, source, message).help(UNITS.fix));
        }
    }
}
