//! A job held in memory gives the report that it gives from a disk.
#![expect(clippy::disallowed_methods, reason = "they read the jobs that they put in memory")]

use std::fs;
use std::path::{Path, PathBuf};

use ncproof::report::Status;
use ncproof::{Checker, Error};

/// It has layered setups, a machine file, a callee, models, a tool library and a baseline.
const JOB: &str = "tests/released/0.1.0/";

/// The job's files, under paths that the disk doesn't have.
fn files() -> Vec<(PathBuf, Vec<u8>)> {
    let entries = ["", "macros"].map(|folder| fs::read_dir(Path::new(JOB).join(folder)).unwrap());
    let paths = entries.into_iter().flatten().map(|entry| entry.unwrap().path());
    let read = |path: PathBuf| (path.strip_prefix(JOB).unwrap().into(), fs::read(path).unwrap());
    paths.filter(|path| path.is_file()).map(read).collect()
}

#[test]
fn the_report_is_the_same() {
    for (program, machine) in
        [("plate.nc", None), ("plate.nc", Some("calibrated.toml")), ("dowel.mpf", None)]
    {
        let report = |checker: Checker, folder: &str| {
            let checker = match machine {
                Some(file) => checker.machine(format!("{folder}{file}")),
                None => checker,
            };
            serde_json::to_string(&checker.check(format!("{folder}{program}")).unwrap()).unwrap()
        };
        let from_disk = report(Checker::new(), JOB).replace(JOB, "");
        assert_eq!(report(Checker::new().in_memory(files()), ""), from_disk);
    }
}

#[test]
fn a_setup_above_the_program_and_its_baseline_apply() {
    let mut files = files();
    let setup = files.iter_mut().find(|(path, _)| path == "plate.setup.toml").unwrap();
    setup.1.splice(..0, *b"baseline = 'baseline.json'\n");
    let inside = files.into_iter().map(|(path, bytes)| match path.to_str() {
        Some("ncproof.toml" | "mill.toml") => (path, bytes),
        _ => (Path::new("plates").join(path), bytes),
    });
    let report = Checker::new().in_memory(inside).check("plates/plate.nc").unwrap();
    assert_eq!((report.machine.as_str(), report.status), ("mill-2", Status::Pass));
    assert_eq!(report.hidden.baseline, 5);
}

#[test]
fn a_file_on_the_disk_is_not_seen() {
    let check = |setup: String| {
        Checker::new().in_memory([("a.nc", "M30".into()), ("a.setup.toml", setup)]).check("a.nc")
    };
    for setup in [
        format!("machine = '{JOB}mill.toml'"),
        format!("search_path = ['{JOB}macros']"),
        format!("tool_library = '{JOB}tools.json'"),
        format!("stock.model = '{JOB}plate.obj'"),
        format!("baseline = '{JOB}baseline.json'"),
    ] {
        assert!(check(setup.clone()).is_err(), "{setup}");
    }
    let program = Checker::new().in_memory(files()).check(format!("{JOB}plate.nc"));
    assert!(matches!(program, Err(Error::Invalid(text)) if text.starts_with("cannot read")));
}
