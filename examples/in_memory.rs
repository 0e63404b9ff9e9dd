//! Checks a job that is built into the program. It needs no disk, so it also runs as WebAssembly.

use ncproof::report::Status;
use ncproof::{Checker, Error};

fn main() -> Result<(), Error> {
    let files: [(&str, &[u8]); 4] = [
        ("boss-gouge.nc", include_bytes!("../fixtures/part/boss-gouge.nc")),
        ("boss-gouge.setup.toml", include_bytes!("../fixtures/part/boss-gouge.setup.toml")),
        ("boss.stl", include_bytes!("../fixtures/part/boss.stl")),
        ("tools.json", include_bytes!("../fixtures/part/tools.json")),
    ];
    let report = Checker::new().in_memory(files).check("boss-gouge.nc")?;
    for finding in &report.findings {
        println!("{}:{}: {}", finding.file, finding.line, finding.message);
    }
    assert_eq!(report.status, Status::Fail);
    assert!(report.findings.iter().any(|finding| finding.code == "gouge" && finding.line == 14));
    Ok(())
}
