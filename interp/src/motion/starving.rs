//! The `block-rate` finding: one for each operation in which the feed starves.

use ncproof_model::finding::Finding;
use ncproof_model::path::Move;

use super::codes::BLOCK_RATE;

/// A few short blocks are in every program.
const LEAST_BLOCKS: u64 = 10;
/// The least that must be lost, as a share of the operation's feed time.
const LEAST_SHARE: f64 = 0.02;
/// Starved blocks with more sound ones than this between them are separate stretches.
const GAP: u32 = 20;

#[derive(Default)]
pub(super) struct Starving {
    all: Sums,
    lines: Option<(u32, u32)>,
    stretch: Option<Stretch>,
    worst: Option<Stretch>,
    sound_blocks: u32,
    feed_time: f64,
}

#[derive(Clone, Copy, Default)]
struct Sums {
    blocks: u64,
    with_statements: u64,
    length: f64,
    time: f64,
    asked_time: f64,
}

struct Stretch {
    first: Move,
    lost: f64,
}

impl Starving {
    /// A feed move that ran as fast as anything but the block rate allows.
    #[inline]
    pub(super) fn fed(&mut self, time: f64) {
        self.sound_blocks = self.sound_blocks.saturating_add(1);
        self.feed_time += time;
    }

    /// A feed move that took `time`, not `asked_time`, because the control was still reading.
    #[inline]
    pub(super) fn starved(&mut self, path: &Move, length: f64, time: f64, asked_time: f64) {
        if self.sound_blocks > GAP {
            self.end_stretch();
        }
        self.sound_blocks = 0;
        self.feed_time += time;
        let stretch =
            self.stretch.get_or_insert_with(|| Stretch { first: path.clone(), lost: 0.0 });
        stretch.lost += time - asked_time;
        let line = path.source.line;
        let (first, last) = self.lines.unwrap_or((line, line));
        self.lines = Some((first.min(line), last.max(line)));
        self.all.blocks += 1;
        self.all.with_statements += u64::from(path.statements > 0);
        self.all.length += length;
        self.all.time += time;
        self.all.asked_time += asked_time;
    }

    #[cold]
    fn end_stretch(&mut self) {
        let Some(stretch) = self.stretch.take() else { return };
        if self.worst.as_ref().is_none_or(|worst| stretch.lost > worst.lost * 1.001) {
            self.worst = Some(stretch);
        }
    }

    /// The finding stands where the worst stretch begins.
    pub(super) fn finish(mut self, block_time: f64) -> Option<Finding> {
        self.end_stretch();
        let Sums { blocks, with_statements, length, time, asked_time } = self.all;
        let lost = time - asked_time;
        let Stretch { first, .. } = self.worst?;
        if blocks < LEAST_BLOCKS || lost < LEAST_SHARE * self.feed_time {
            return None;
        }
        let (feed, asked) = (60.0 * length / time, 60.0 * length / asked_time);
        let mean = length / blocks as f64;
        let message = format!(
            "the feed starves to {feed:.0} mm/min, {:.0}% of {asked:.0} mm/min, on {blocks} blocks \
             of about {mean:.3} mm, which loses {lost:.1} s",
            100.0 * feed / asked
        );
        let help = if 2 * with_statements > blocks {
            "the macro statements between these moves take longer than the moves: take larger \
             steps, use arcs, or compute outside the loop"
                .into()
        } else {
            format!(
                "at {:.1} ms a block this feed needs blocks of {:.3} mm: fit arcs, loosen the CAM \
                 tolerance, or use the control's high-speed mode",
                1000.0 * block_time,
                asked / 60.0 * block_time
            )
        };
        let finding = Finding::new(&BLOCK_RATE, first.source.clone(), message).help(help);
        let finding = finding.value(mean).tool(first.state.tool.clone());
        let at = first.from_known.all().then_some(first.from);
        let lines = self.lines.filter(|(first, last)| first < last);
        Some(Finding { count: blocks, lines, at, ..finding })
    }
}
