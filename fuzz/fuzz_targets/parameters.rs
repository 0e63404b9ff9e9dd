#![no_main]

use ncproof_interp::import::{BackupFile, import};
use ncproof_model::machine::Machine;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    if let Ok(imported) = import(&[BackupFile { name: "backup", text: &text }]) {
        Machine::from_toml(&imported.text).expect("an imported machine loads");
    }
});
