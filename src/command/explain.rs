//! `ncproof explain`: the cause, an example and the fix of a finding.

use ncproof_model::finding::Code;

use super::exit::Exit;
use crate::error::Error;
use crate::output;
use crate::policy::codes;
use crate::report::Severity;
use crate::report::show::capital;
use crate::report::text::TextOptions;
use crate::report::text::layout::{BOLD, Table, hanging, paint};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A finding's code, such as `gouge`
    code: Option<String>,
}

pub(crate) fn run(args: &Args) -> Result<Exit, Error> {
    let text = match &args.code {
        None => list(),
        Some(name) => {
            let code = codes::find(&name.to_ascii_lowercase().replace('_', "-"));
            explanation(code.ok_or_else(|| Error::invalid(codes::unknown(name)))?)
        }
    };
    output::print(|out| out.write_all(text.as_bytes()))?;
    Ok(Exit::Pass)
}

fn list() -> String {
    let mut all = codes::all().collect::<Vec<_>>();
    all.sort_by_key(|code| code.name);
    all.dedup_by_key(|code| code.name);
    let mut table = Table::new(&["Code", "Severity", "Meaning"]);
    for code in all {
        table.row(vec![
            code.name.into(),
            Severity::of(code.severity).name().into(),
            capital(code.summary),
        ]);
    }
    table.render("")
}

fn explanation(code: &Code) -> String {
    let width = TextOptions::new(false).width;
    let prose = |text: &str| hanging("  ", text, width);
    let example = code.example.lines().map(|block| format!("    {block}\n")).collect();
    let (name, severity) = (code.name, Severity::of(code.severity).name());
    let default = if code.incomplete {
        format!(
            "Its severity is `{severity}`, and it makes the run incomplete. No setting, comment or \
             baseline hides it; `--allow-incomplete` exits with 0 all the same."
        )
    } else {
        format!(
            "Its severity is `{severity}`; `{name} = \"...\"` under [severity] in the setup changes \
             that. To accept it on one block, add the comment (NCPROOF ALLOW {}).",
            name.to_uppercase()
        )
    };
    let sections = [
        ("Cause", prose(code.cause)),
        ("Example", example),
        ("Fix", prose(code.fix)),
        ("Setting", prose(&default)),
    ];
    let sections = sections.map(|(title, text)| format!("\n{}\n{text}", paint(BOLD, title)));
    format!("{}: {}\n{}", paint(BOLD, name), capital(code.summary), sections.concat())
}
