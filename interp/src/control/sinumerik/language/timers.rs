//! The timers that a program sets and reads.

use rustc_hash::FxHashMap;

use crate::control::sinumerik::error::{BlockError, BlockResult};
use crate::control::sinumerik::nc::channel::Channel;

/// How long a program that does nothing but watch a timer waits between looks, in seconds.
const TIMER_TICK: f64 = 0.01;

/// The program's own run time, kept with the numbered timers.
pub(super) const CYCLE_TIMER: i32 = -1;

#[derive(Debug, Default)]
pub(super) struct Timers {
    /// Each one's value at the clock's zero and true, or the value at which it was stopped and false.
    values: FxHashMap<i32, (f64, bool)>,
    /// The clock when one was last read.
    last_reading: Option<f64>,
}

impl Timers {
    pub(super) fn read(&mut self, channel: &mut Channel, number: i32) -> f64 {
        if self.last_reading == Some(channel.core.counters.clock()) {
            channel.finish_path();
            channel.core.dwell(TIMER_TICK);
        }
        self.last_reading = Some(channel.core.counters.clock());
        channel
            .core
            .monitor
            .assume("the program's timers count the programmed feeds and dwells only");
        let (value, is_running) = self.values.get(&number).copied().unwrap_or((0.0, true));
        if is_running { value + channel.core.counters.clock() } else { value }
    }

    /// A negative value stops the timer.
    pub(super) fn set(&mut self, clock: f64, number: i32, value: f64) -> BlockResult {
        if !(CYCLE_TIMER..10_000).contains(&number) {
            return Err(BlockError::alarm(17020, format!("there is no timer {number}")));
        }
        let timer = self.values.entry(number).or_insert((0.0, true));
        *timer = match *timer {
            _ if value >= 0.0 => (value - clock, true),
            (start, true) => (start + clock, false),
            stopped => stopped,
        };
        Ok(())
    }
}
