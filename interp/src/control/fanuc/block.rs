//! Runs an NC block's words in the control's order: modes, tool, spindle, the move, then the rest.

use ncproof_model::path::{Rotation, ToolId};
use ncproof_parser::fanuc::Block;

use super::g_codes::OneShot;
use super::words::Words;
use super::{Checked, Interpreter, IsoExit, alarm};
use crate::control::codes::{COMPENSATION, OFFSET_MISMATCH};
use crate::control::core::{ArcFeed, FeedMode, Motion, Offsetting, OutsideCorner, RadiusFrom};

impl Interpreter<'_, '_> {
    #[inline]
    pub(super) fn run_words(&mut self, block: &Block, words: &mut Words) -> Checked {
        self.read_words(block, words)?;
        self.core.count_nc_block();
        let is_special = self.cycle.is_some()
            || self.nurbs.is_some()
            || self.modal.is_taking_data
            || self.modal.polar.is_some();
        if words.is_plain()
            && !is_special
            && self.modal_calls.is_empty()
            && self.core.modes.motion == Motion::Line
        {
            self.begin_move(words);
            self.set_feed(words)?;
            if words.has_axis() {
                self.core.line(&self.axis_words(words));
            }
            return Ok(());
        }
        self.run_any_words(block, words)
    }

    fn run_any_words(&mut self, block: &Block, words: &mut Words) -> Checked {
        if self.modal.is_taking_data {
            self.modal.is_taking_data = !words.g_codes.contains(&110);
            return Ok(());
        }
        if self.nurbs.is_some() && self.continue_nurbs(words)? {
            return Ok(());
        }
        if self.call_with_arguments(words)? {
            return Ok(());
        }
        let transfer = self.take_transfer(words)?;
        let one_shot = self.set_modes(block, words)?;
        if let Some(OneShot::Pattern(_)) = one_shot {
            b"IJKL".iter().for_each(|&address| _ = words.take(address));
        }
        if one_shot != Some(OneShot::Skip) {
            self.begin_move(words);
            self.set_feed(words)?;
            self.run_functions(words, one_shot)?;
        }
        self.transfer(transfer)
    }

    #[inline]
    fn begin_move(&mut self, words: &Words) {
        self.core.guessing |= self.variables.read_guess;
        if words.has_axis() {
            self.level.has_begun = true;
            self.note_style(words);
        }
    }

    #[inline]
    pub(super) fn set_feed(&mut self, words: &Words) -> Checked {
        let modes = &mut self.core.modes;
        match words.get(b'F') {
            Some(feed) if feed < 0.0 => return alarm("F is negative (alarm 006)"),
            Some(feed) => (modes.feed, modes.feed_units) = (feed, modes.units),
            None if modes.feed_mode == FeedMode::InverseTime => modes.feed = 0.0,
            None => {}
        }
        Ok(())
    }

    fn run_functions(&mut self, words: &Words, one_shot: Option<OneShot>) -> Checked {
        if let Some(tool) = words.whole(b'T') {
            self.core.select_tool(ToolId::Number(tool));
        }
        let changes_tool = words.m_codes.contains(&6);
        let leaves_first =
            changes_tool && matches!(one_shot, Some(OneShot::Home(_) | OneShot::Machine));
        if leaves_first {
            self.run_motion(words, one_shot)?;
        }
        if changes_tool {
            self.change_tool();
        }
        self.start_spindle(words);
        if !matches!(one_shot, Some(OneShot::Data | OneShot::Extend(_))) {
            self.set_offsets(words, one_shot);
        }
        let moved = if leaves_first { Ok(()) } else { self.run_motion(words, one_shot) };
        for &code in &words.m_codes {
            self.modal.last_m_code = code;
            self.finish_block(code);
        }
        moved
    }

    fn change_tool(&mut self) {
        if self.cycle.take().is_some() {
            self.core.unsafe_tool_change("a drilling cycle", "G80");
        }
        self.core.change_tool();
        (self.modal.side, self.modal.is_rigid) = (None, false);
    }

    fn start_spindle(&mut self, words: &Words) {
        let rotation = words.m_codes.iter().rev().find_map(|code| match code {
            3 | 13 => Some(Rotation::Clockwise),
            4 | 14 => Some(Rotation::Anticlockwise),
            _ => None,
        });
        let is_unchanged = self.core.tool_changes() == 0;
        let is_new = self
            .core
            .selected_tool()
            .is_some_and(|tool| Some(tool) != self.core.state().tool.as_ref());
        if rotation.is_some()
            && is_new
            && is_unchanged
            && !self.survey.changes_tools
            && !self.is_guest
        {
            self.core.assume("the program has no M6, so the tool last called by T is in the spindle when that starts");
            self.core.tooling.take_selected(self.core.state.edit());
        }
        self.modal.is_rigid |= words.m_codes.contains(&29);
        if rotation.is_some() || words.has(b'S') {
            self.core.set_spindle(words.get(b'S'), rotation, words.has_axis());
        }
    }

    /// H and D, with G43 and G41 or their kin.
    fn set_offsets(&mut self, words: &Words, one_shot: Option<OneShot>) {
        let has = |codes: &[u32]| words.g_codes.iter().any(|code| codes.contains(code));
        // Old controls have one table, and give the radius by H too.
        let radius_by_h = has(&[410, 420]) && !words.has(b'D') && !has(&[430, 440]);
        let (length_word, radius_word) = if radius_by_h {
            (None, words.whole(b'H'))
        } else {
            (words.whole(b'H'), words.whole(b'D'))
        };
        self.modal.length_number = length_word.or(self.modal.length_number);
        self.modal.radius_number = radius_word.or(self.modal.radius_number);
        if let Some(sign) =
            self.modal.length_sign.filter(|_| length_word.is_some() || has(&[430, 440]))
        {
            match self.modal.length_number {
                Some(0) => self.core.cancel_length(),
                number => {
                    let length =
                        number.and_then(|number| self.lengths.total(number, self.core.options));
                    self.core.apply_length(length.map(|length| sign * length));
                    self.check_number('H', number);
                }
            }
        }
        let is_pocket = matches!(one_shot, Some(OneShot::Pocket { .. }));
        if !is_pocket && (has(&[400, 410, 420]) || radius_word.is_some()) {
            self.set_compensation();
        }
    }

    fn set_compensation(&mut self) {
        let (options, number) = (self.core.options, self.modal.radius_number);
        if self.modal.side.is_some() {
            self.check_number('D', number);
            if number.is_none() {
                let finding = self
                    .core
                    .finding(&COMPENSATION, "no D has been given, so the path is not offset");
                self.core.report_as_one("no D", finding.help("give the D number with G41 or G42"));
            }
        }
        self.core.compensate(self.modal.side.map(|side| Offsetting {
            side,
            radius: RadiusFrom::Register(number.unwrap_or(0)),
            allowance: 0.0,
            outside_corner: if options.compensation_corner_arcs {
                OutsideCorner::Arc
            } else {
                OutsideCorner::Extend
            },
            round_approach: options.compensation_type_b,
            arc_feed: ArcFeed::Center,
        }));
    }

    fn check_number(&mut self, address: char, number: Option<u32>) {
        if let (Some(number @ 1..), Some(ToolId::Number(tool @ 1..))) =
            (number, self.core.state().tool.clone())
            && number != tool
        {
            let message = format!("{address}{number} is used with T{tool} in the spindle");
            let finding = self
                .core
                .finding(&OFFSET_MISMATCH, &message)
                .help(format!("write {address}{tool}, unless this is meant"));
            self.core.report_as_one(&message, finding);
        }
    }

    /// The M codes that act once the block has moved.
    fn finish_block(&mut self, code: u32) {
        match code {
            3 | 4 | 6 | 29 => {}
            13 | 14 => {
                self.core.assume("M13 and M14 start the spindle as M3 and M4 do, with coolant")
            }
            5 => self.core.set_spindle(None, Some(Rotation::Stopped), false),
            2 | 30 => {
                self.core.end_program();
                self.exit = Some(IsoExit::Ended);
            }
            _ => self.core.auxiliary(code),
        }
    }
}
