//! `--html`: one page that opens offline.
//!
//! The `setup_sheet` is plain markup, and reads without scripts. The `data` is packed, for the
//! files in `web/script/` to turn into the view, the charts and the listing.

mod assets;
mod budget;
mod data;
mod setup_sheet;

use std::io::{self, Write};

pub(crate) use self::budget::PageBudget;
pub(crate) use self::data::PageData;
use super::Report;

/// Nothing may be fetched or sent, whatever a program's text holds.
const POLICY: &str = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; \
                      img-src data:; base-uri 'none'; form-action 'none'";

/// `data` has one entry for each of the report's programs.
pub(crate) fn write(report: &Report, data: &[PageData], out: &mut dyn Write) -> io::Result<()> {
    write!(
        out,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <link rel=\"icon\" href=\"data:,\">\n<title>{}</title>\n<style>\n{}</style>\n\
         </head>\n<body>\n{}",
        setup_sheet::title(report),
        assets::STYLE,
        setup_sheet::index(report),
    )?;
    for (number, (program, data)) in (1..).zip(report.programs.iter().zip(data)) {
        out.write_all(setup_sheet::program(number, program, data).as_bytes())?;
    }
    writeln!(out, "<footer>Checked by ncproof {}</footer>", env!("CARGO_PKG_VERSION"))?;
    for (number, data) in (1..).zip(data) {
        let json = data.json()?;
        writeln!(out, "<script type=\"application/json\" id=\"scene-{number}\">{json}</script>")?;
    }
    writeln!(out, "<script type=\"module\">\n{}</script>\n</body>\n</html>", assets::script())
}
