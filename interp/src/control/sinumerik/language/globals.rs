//! Reads and writes the names that no DEF declares: builders' globals, and system variables that are
//! not modelled.

use crate::control::core::Monitor;
use crate::control::core::endless::LoopProgress;
use crate::control::sinumerik::data::{Value, indexed_name};
use crate::control::sinumerik::error::{BlockError, BlockResult};
use crate::control::sinumerik::nc::channel::Channel;

/// Looking one up costs this much against the limit on repetition, in blocks.
const LOOK_UP_COST: u64 = 10;

/// A system variable that is not modelled: what is known of it, or else 0.
pub(super) fn read_assumed(
    channel: &mut Channel,
    progress: &mut LoopProgress,
    name: &str,
    indices: &[Value],
) -> Value {
    recall(channel, progress, name, indices).unwrap_or_else(|| {
        let key = indexed_name(name, indices);
        channel.core.monitor.assume(format!(
            "{key} can't be known here, and is taken as 0; [variables] in the setup gives it"
        ));
        Value::ZERO
    })
}

pub(super) fn read_undeclared(
    channel: &mut Channel,
    progress: &mut LoopProgress,
    name: &str,
    indices: &[Value],
) -> Value {
    recall(channel, progress, name, indices).unwrap_or_else(|| {
        report_undeclared(&mut channel.core.monitor, name, indices);
        Value::ZERO
    })
}

fn recall(
    channel: &mut Channel,
    progress: &mut LoopProgress,
    name: &str,
    indices: &[Value],
) -> Option<Value> {
    charge_for_key(&mut channel.core.monitor, indices);
    let recalled = channel.stored.recall(name, indices);
    channel.guessed |= recalled.as_ref().is_none_or(|(_, guessed)| *guessed);
    progress.inputs += 1;
    recalled.map(|(value, _)| value)
}

pub(super) fn write_undeclared(
    channel: &mut Channel,
    progress: &mut LoopProgress,
    name: &str,
    indices: &[Value],
    value: Value,
) -> BlockResult {
    if channel.stored.given(name).is_empty()
        && channel.stored.given(&indexed_name(name, indices)).is_empty()
    {
        report_undeclared(&mut channel.core.monitor, name, indices);
    }
    remember(channel, progress, name, indices, value)
}

pub(super) fn remember(
    channel: &mut Channel,
    progress: &mut LoopProgress,
    name: &str,
    indices: &[Value],
    value: Value,
) -> BlockResult {
    charge_for_key(&mut channel.core.monitor, indices);
    progress.changes += u64::from(channel.stored.write(name, indices, value, channel.guessed)?);
    Ok(())
}

fn charge_for_key(monitor: &mut Monitor, indices: &[Value]) {
    monitor.charge(LOOK_UP_COST * (1 + indices.len() as u64));
}

fn report_undeclared(monitor: &mut Monitor, name: &str, indices: &[Value]) {
    let value = if indices.is_empty() { "0" } else { "[0, 0]" };
    let help = format!(
        "if it is a builder's global, put its .DEF file beside the program, or declare it in the setup:\n\
             [variables]\n{name} = {value}"
    );
    BlockError::unsupported(format!("{name} is not declared here")).help(help).report(monitor);
}
