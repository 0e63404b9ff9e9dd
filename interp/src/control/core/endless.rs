//! Proves a loop endless from one pass of it, so that it is named at once.
//!
//! A dialect sums up what a pass did as a [`LoopProgress`], which gives the outlook. It can count
//! that as it goes, or have a [`PassTracer`] work it out, which also sees through a variable that
//! is put back, or that no condition reads.

use rustc_hash::{FxHashMap, FxHashSet};

/// Counts what could make one pass of a loop differ from the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct LoopProgress {
    /// Variables changed, and positions, timers and modes read.
    pub(crate) changes: u64,
    /// Values read that something outside the program may change.
    pub(crate) inputs: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LoopOutlook {
    MayEnd,
    /// Only a signal from outside the program can end it.
    WaitsForInput,
    Endless,
}

impl LoopProgress {
    /// `before` is the count one pass earlier.
    #[inline]
    pub(crate) fn outlook_since(self, before: Self) -> LoopOutlook {
        if self.changes != before.changes {
            LoopOutlook::MayEnd
        } else if self.inputs != before.inputs {
            LoopOutlook::WaitsForInput
        } else {
            LoopOutlook::Endless
        }
    }
}

/// The jump that closes a pass.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct BackJump {
    pub(crate) call_depth: usize,
    /// Of the jump's block in its file.
    pub(crate) offset: u32,
    /// How far it goes back, in bytes.
    pub(crate) length: u32,
}

/// Traces what single passes read and write. It does so at doubling intervals, so a long loop pays
/// nothing.
#[derive(Debug, Default)]
pub(crate) struct PassTracer {
    /// What is being evaluated decides a jump.
    pub(crate) is_deciding: bool,
    jumps: u64,
    next_trace_at: u64,
    trace: Option<Box<PassTrace>>,
}

#[derive(Debug, Default)]
struct PassTrace {
    jump: BackJump,
    /// Each variable written, by its level of locals and number: its first and latest value.
    written: FxHashMap<(usize, u32), [Option<f64>; 2]>,
    /// The variables that a condition read.
    deciding: FxHashSet<u32>,
    reads_machine: bool,
    decides_by_machine: bool,
}

impl PassTrace {
    /// A pass gets nowhere if it leaves everything as it found it, or if it touches nothing that
    /// its conditions read. Locals above the level `locals` have gone with their calls.
    fn progress(&self, locals: usize) -> LoopProgress {
        let written = self.written.iter();
        let changed = written.filter(|((level, _), [old, new])| *level <= locals && old != new);
        let changed = changed.count() + usize::from(self.reads_machine);
        let deciding = self.written.keys().filter(|(_, number)| self.deciding.contains(number));
        let deciding = deciding.count() + usize::from(self.decides_by_machine);
        LoopProgress { changes: changed.min(deciding) as u64, inputs: 0 }
    }
}

impl PassTracer {
    #[inline]
    pub(crate) fn read(&mut self, number: u32) {
        if let Some(trace) = self.trace.as_mut().filter(|_| self.is_deciding) {
            trace.deciding.insert(number);
        }
    }

    /// A position, timer, offset or mode is read, which can change with no assignment.
    pub(crate) fn read_machine(&mut self) {
        if let Some(trace) = &mut self.trace {
            trace.reads_machine = true;
            trace.decides_by_machine |= self.is_deciding;
        }
    }

    #[inline]
    pub(crate) fn write(&mut self, level: usize, number: u32, old: Option<f64>, new: Option<f64>) {
        if let Some(trace) = &mut self.trace {
            trace.written.entry((level, number)).or_insert([old; 2])[1] = new;
        }
    }

    /// The program at `call_depth` returns or starts again, so a pass in it is over.
    pub(crate) fn leave(&mut self, call_depth: usize) {
        self.trace.take_if(|trace| trace.jump.call_depth >= call_depth);
    }

    /// Ends a pass. `locals` is the level of locals in use.
    pub(crate) fn jump_back(&mut self, jump: BackJump, locals: usize) -> LoopOutlook {
        self.jumps += 1;
        let is_as_deep = |trace: &PassTrace| trace.jump.call_depth == jump.call_depth;
        let closed =
            self.trace.take_if(|trace| is_as_deep(trace) && trace.jump.offset == jump.offset);
        if let Some(trace) = closed {
            return trace.progress(locals).outlook_since(LoopProgress::default());
        }
        let is_outer = |trace: &PassTrace| is_as_deep(trace) && jump.length > trace.jump.length;
        if self.trace.as_deref().is_some_and(is_outer) || self.jumps >= self.next_trace_at {
            self.trace = Some(Box::new(PassTrace { jump, ..PassTrace::default() }));
            self.next_trace_at = 2 * self.jumps + 1;
        }
        LoopOutlook::MayEnd
    }
}
