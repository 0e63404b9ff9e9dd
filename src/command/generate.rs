//! What is generated from the types: JSON Schemas, shell completions and man pages.

use std::path::PathBuf;

use clap::CommandFactory;
use ncproof_model::machine::Machine;
use schemars::generate::SchemaSettings;

use super::Cli;
use super::diff::Diff;
use super::exit::Exit;
use crate::error::Error;
use crate::output;
use crate::report::{Report, escape};
use crate::setup::SetupFile;

#[derive(clap::Args)]
pub(crate) struct SchemaArgs {
    of: SchemaOf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SchemaOf {
    /// What `check` and `time` print with `--format json`
    Report,
    /// NAME.setup.toml and ncproof.toml
    Setup,
    /// A machine file
    Machine,
    /// What `diff` prints with `--format json`
    Diff,
}

#[derive(clap::Args)]
pub(crate) struct CompletionsArgs {
    shell: clap_complete::Shell,
}

#[derive(clap::Args)]
pub(crate) struct ManArgs {
    /// Write a page for each command into this folder instead
    #[arg(short, long, value_name = "FOLDER", value_hint = clap::ValueHint::DirPath)]
    output: Option<PathBuf>,
}

pub(crate) fn schema(args: &SchemaArgs) -> Result<Exit, Error> {
    // Editors' TOML support knows draft 7 best.
    let settings = SchemaSettings::draft07();
    let schema = match args.of {
        SchemaOf::Report => {
            settings.for_serialize().into_generator().into_root_schema_for::<Report>()
        }
        SchemaOf::Diff => settings.for_serialize().into_generator().into_root_schema_for::<Diff>(),
        SchemaOf::Setup => settings.into_generator().into_root_schema_for::<SetupFile>(),
        SchemaOf::Machine => settings.into_generator().into_root_schema_for::<Machine>(),
    };
    output::print_data(|out| out.write_all(escape::json(&schema)?.as_bytes()))?;
    Ok(Exit::Pass)
}

pub(crate) fn completions(args: &CompletionsArgs) -> Result<Exit, Error> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "ncproof", &mut script);
    output::print_data(|out| out.write_all(&script))?;
    Ok(Exit::Pass)
}

pub(crate) fn man(args: &ManArgs) -> Result<Exit, Error> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let Some(folder) = &args.output else {
        output::print_data(|out| clap_mangen::Man::new(command).render(out))?;
        return Ok(Exit::Pass);
    };
    std::fs::create_dir_all(folder).map_err(|cause| Error::write(folder, cause))?;
    let mut commands = vec![&command];
    while let Some(command) = commands.pop() {
        commands.extend(command.get_subcommands());
        let page = clap_mangen::Man::new(command.clone());
        output::write_file(&folder.join(page.get_filename()), &[], |out| page.render(out))?;
    }
    Ok(Exit::Pass)
}
