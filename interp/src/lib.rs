//! Runs NC programs: [`control`] turns blocks into moves, and [`motion`] times them on a machine.
//! [`import`] and [`calibrate`] write machine files. Everything is in millimetres and seconds.
//!
//! This crate is internal to `ncproof`, whose library is the stable interface.

pub mod calibrate;
pub mod control;
pub mod import;
mod machine_writer;
pub mod motion;
