//! A program that names every item, field and trait of the library at 0.1.0.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};

use ncproof::report::{
    Call, Dialect, Finding, Hidden, LineLoss, Load, Loss, Operation, PathLength, ProgramReport,
    Severity, Status, Stock, Times, ToolUse, Units, Width,
};
use ncproof::{Checker, Error};
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

pub(crate) fn run(folder: &Path) -> Result<(), Error> {
    let checker: Checker = Checker::new()
        .setup(folder.join("plate.setup.toml"))
        .machine("haas-vmc")
        .dialect(Dialect::Fanuc)
        .set("#500", 2.5)
        .search_path(folder.join("macros"))
        .fail_on(Severity::Note);
    let checked: ProgramReport = checker.check(folder.join("plate.nc"))?;
    let timed: ProgramReport = checker.time(folder.join("plate.nc"))?;
    assert_eq!((checked.status, checked.time_s), (Status::Fail, timed.time_s));
    fields(checked);
    errors(Checker::default().time("missing.nc").unwrap_err());
    traits();
    Ok(())
}

fn fields(report: ProgramReport) {
    let _: [String; 2] = [report.file, report.machine];
    let _: (Dialect, Status, Units) = (report.dialect, report.status, report.units);
    let _: [Option<f64>; 3] = report.end_mm;
    let _: [u64; 2] = [report.operator_stops, report.optional_stops];
    let _: [Vec<String>; 2] = [report.assumptions, report.not_checked];
    let PathLength { feed, rapid, .. } = report.length_mm;
    let _: [f64; 2] = [feed, rapid];
    let Times { total, feed, rapid, dwell, spindle, tool_change, other, nominal, .. } =
        report.time_s;
    let _: [f64; 8] = [total, feed, rapid, dwell, spindle, tool_change, other, nominal];
    let Hidden { allowed, baseline, .. } = report.hidden;
    let _: [usize; 2] = [allowed, baseline];
    let _: Option<f64> = report.stock.map(|stock: Stock| stock.removed_mm3);
    if let Some(Load { max_engagement_deg, max_chip_mm, max_force_n, max_power_w, .. }) =
        report.load
    {
        let _: (f64, [Option<f64>; 3]) =
            (max_engagement_deg, [max_chip_mm, max_force_n, max_power_w]);
    }
    for Width { name, min_mm, max_mm, nominal_mm, .. } in Vec::into_iter(report.widths) {
        let _: (String, [Option<f64>; 2], f64) = (name, [min_mm, max_mm], nominal_mm);
    }
    for tool in Vec::<ToolUse>::into_iter(report.tools) {
        let _: (Option<u32>, [Option<String>; 2]) = (tool.number, [tool.name, tool.shape]);
        let _: [Option<f64>; 2] = [tool.diameter_mm, tool.min_stickout_mm];
        let _: [u32; 2] = [tool.first_line, tool.last_line];
        let _: [f64; 2] = [tool.time_s, tool.nominal_s];
        let _: (PathLength, Option<Load>) = (tool.length_mm, tool.load);
    }
    for operation in Vec::<Operation>::into_iter(report.operations) {
        let _: [Option<String>; 2] = [operation.name, operation.tool];
        let _: [u32; 2] = [operation.first_line, operation.last_line];
        let _: [f64; 2] = [operation.time_s, operation.nominal_s];
        let _: PathLength = operation.length_mm;
    }
    for Loss { cause, time_s, lines, .. } in Vec::into_iter(report.losses) {
        let _: (String, f64) = (cause, time_s);
        for LineLoss { file, line, time_s, .. } in Vec::into_iter(lines) {
            let _: (String, u32, f64) = (file, line, time_s);
        }
    }
    for found in Vec::<Finding>::into_iter(report.findings) {
        let _: [String; 4] = [found.code, found.file, found.message, found.block];
        let _: [u32; 3] = [found.line, found.column, found.end_column];
        let _: [Option<String>; 2] = [found.help, found.tool];
        let _: (Severity, u64) = (found.severity, found.count);
        let _: (Option<f64>, Option<[f64; 3]>) = (found.value, found.at_mm);
        let _: (Option<[u32; 2]>, Option<u32>) = (found.lines, found.pass);
        for Call { callee, file, line, .. } in Vec::into_iter(found.call_stack) {
            let _: (String, String, u32) = (callee, file, line);
        }
    }
    assert!(Status::Pass < Status::Incomplete && Status::Incomplete < Status::Fail);
    assert!(Severity::Note < Severity::Warning && Severity::Warning < Severity::Error);
    let _ = (Dialect::Fanuc, Dialect::Sinumerik, Units::Mm, Units::Inch);
}

fn errors(error: Error) {
    match error {
        Error::Read { path, source, .. } | Error::Write { path, source, .. } => {
            let _: (PathBuf, std::io::Error) = (path, source);
        }
        Error::Setup { path, line, column, message, excerpt, .. } => {
            let _: (PathBuf, [u32; 2], [String; 2]) = (path, [line, column], [message, excerpt]);
        }
        Error::Invalid(text) => drop::<Error>(Error::Invalid(String::clone(&text))),
        _ => {}
    }
}

macro_rules! implement {
    ([$($bounds:tt)+]: $($name:ty),+) => {{
        fn holds<T: $($bounds)+>() {}
        $(holds::<$name>();)+
    }};
}

fn traits() {
    implement!([Clone + Debug + Default + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe]: Checker);
    implement!([std::error::Error + Send + Sync + Unpin + 'static]: Error);
    implement!(
        [Clone + Debug + PartialEq + Serialize + JsonSchema + Send + Sync + UnwindSafe]:
        Call, Dialect, Finding, Hidden, LineLoss, Load, Loss, Operation, PathLength,
        ProgramReport, Severity, Status, Stock, Times, ToolUse, Units, Width
    );
    implement!([Copy]: PathLength, Times);
    implement!([Copy + Eq]: Dialect, Hidden, Severity, Status, Units);
    implement!([Ord]: Severity, Status);
    implement!([Default]: Hidden);
    implement!([DeserializeOwned]: Dialect, Severity);
    #[cfg(feature = "cli")]
    implement!([clap::ValueEnum]: Dialect, Severity);
}
