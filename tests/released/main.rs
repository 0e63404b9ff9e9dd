//! The two promises: what users stored with a release opens whole, and what they wrote against its
//! library compiles.
//!
//! Each release has a folder here that is never edited. In `0.1.0/`, the release itself wrote
//! `init.toml`, `mill.toml`, `calibrated.toml`, `baseline.json` and `report.json`. Together with
//! the setups beside them, they hold every key of its schemas.

#[path = "0.1.0/api.rs"]
mod api;
#[cfg(feature = "cli")]
mod stored;

#[test]
fn a_program_written_against_the_release_runs() {
    api::run("tests/released/0.1.0".as_ref()).unwrap();
}
