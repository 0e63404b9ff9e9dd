//! Why a block can't be run. The run goes on with the next.

#[derive(Debug)]
pub(super) struct Alarm(pub(super) String);

pub(super) type OrAlarm<T = ()> = Result<T, Alarm>;

pub(super) fn alarm<T>(message: impl Into<String>) -> OrAlarm<T> {
    Err(Alarm(message.into()))
}
