//! How the command ends.

use crate::report::Status;

pub(super) const EXIT_CODES: &str = "\
Exit codes:
  0  pass: no finding at or above --fail-on
  1  fail: there is one
  2  bad arguments, setup or machine file, or unreadable input
  3  incomplete: the program uses something that is not modelled or not supplied";

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Pass = 0,
    Fail = 1,
    Error = 2,
    Incomplete = 3,
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Pass => Self::Pass,
            Status::Incomplete => Self::Incomplete,
            Status::Fail => Self::Fail,
        }
    }
}
