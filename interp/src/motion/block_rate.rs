//! The `block-rate` finding: one for each operation in which the block rate limits the feed.

use ncproof_model::finding::Finding;
use ncproof_model::path::Move;

use super::codes::BLOCK_RATE;

/// A few short blocks are in every program.
const LEAST_BLOCKS: u64 = 10;
/// The least that must be lost, as a share of the operation's feed time.
const LEAST_SHARE: f64 = 0.02;
/// Slowed blocks with more unslowed ones than this between them are separate runs.
const GAP: u32 = 20;

#[derive(Default)]
pub(super) struct BlockRateCheck {
    all: Sums,
    lines: Option<(u32, u32)>,
    run: Option<SlowRun>,
    worst: Option<SlowRun>,
    blocks_since_slowed: u32,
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

struct SlowRun {
    first: Move,
    lost: f64,
}

impl BlockRateCheck {
    /// A feed move that ran as fast as anything but the block rate allows.
    #[inline]
    pub(super) fn not_slowed(&mut self, time: f64) {
        self.blocks_since_slowed = self.blocks_since_slowed.saturating_add(1);
        self.feed_time += time;
    }

    /// A feed move that took `time`, not `asked_time`, because the control was still reading.
    #[inline]
    pub(super) fn slowed(&mut self, path: &Move, length: f64, time: f64, asked_time: f64) {
        if self.blocks_since_slowed > GAP {
            self.end_run();
        }
        self.blocks_since_slowed = 0;
        self.feed_time += time;
        let run = self.run.get_or_insert_with(|| SlowRun { first: path.clone(), lost: 0.0 });
        run.lost += time - asked_time;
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
    fn end_run(&mut self) {
        let Some(run) = self.run.take() else { return };
        if self.worst.as_ref().is_none_or(|worst| run.lost > worst.lost * 1.001) {
            self.worst = Some(run);
        }
    }

    /// The finding stands where the worst run begins.
    pub(super) fn finish(mut self, block_time: f64) -> Option<Finding> {
        self.end_run();
        let Sums { blocks, with_statements, length, time, asked_time } = self.all;
        let lost = time - asked_time;
        let SlowRun { first, .. } = self.worst?;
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
