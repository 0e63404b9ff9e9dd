//! A progress bar for long work, on a terminal only.

use std::io::{IsTerminal, stderr};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use ncproof_model::timed::TimedMove;

use crate::job::Job;

/// Shorter work shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
const MOVES_PER_UPDATE: u32 = 1024;

/// Dropping it clears the bar.
pub(super) struct Progress {
    bar: ProgressBar,
    by_line: bool,
    drawing: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// Counts files, or the lines of a lone file.
    pub(super) fn of_files(files: usize) -> Self {
        let unit = if files == 1 { "lines" } else { "files" };
        let mut progress = Self::start(&format!("{{bar:30}} {{human_pos}}/{{human_len}} {unit}"));
        progress.bar.set_length(files as u64);
        progress.by_line = files == 1;
        progress
    }

    /// Counts the machines that a calibration has tried. How many it will take isn't known.
    pub(super) fn of_trials() -> Self {
        Self::start("{human_pos} machines tried")
    }

    fn start(count: &str) -> Self {
        let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::hidden());
        let template = format!("{{spinner}} {count}, {{elapsed}}");
        bar.set_style(ProgressStyle::with_template(&template).unwrap_or_else(|_| bar.style()));
        let drawing = stderr().is_terminal().then(|| {
            let (stop, stopped) = mpsc::channel();
            let bar = bar.clone();
            let is_running =
                move |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            let drawer = thread::spawn(move || {
                if is_running(PATIENCE) {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    while is_running(REDRAW) {
                        bar.tick();
                    }
                    bar.finish_and_clear();
                }
            });
            (stop, drawer)
        });
        Self { bar, by_line: false, drawing }
    }

    /// A file or a trial is done.
    pub(super) fn step(&self) {
        if !self.by_line {
            self.bar.inc(1);
        }
    }

    /// An observer that moves the bar through a lone file.
    pub(super) fn follower(&self, job: &Job) -> impl FnMut(&TimedMove) + use<'_> {
        let follows = self.by_line && self.drawing.is_some();
        if follows {
            let text = job.program.file().text.as_str();
            self.bar.set_length(memchr::memchr_iter(b'\n', text.as_bytes()).count() as u64);
        }
        let mut moves = 0_u32;
        move |timed| {
            if follows && moves.is_multiple_of(MOVES_PER_UPDATE) {
                self.bar.set_position(timed.path.source.main_line().into());
            }
            moves = moves.wrapping_add(1);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, drawer)) = self.drawing.take() {
            drop(stop);
            let _ = drawer.join();
        }
    }
}
