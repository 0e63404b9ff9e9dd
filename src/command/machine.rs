//! `ncproof machine`: lists, shows and imports machines.

use std::fs;
use std::path::{Path, PathBuf};

use clap::{Subcommand, ValueHint};
use ncproof_interp::import::{BackupFile, import};
use ncproof_model::machine::{Machine, PRESETS, Preset};

use super::exit::Exit;
use crate::disk::Disk;
use crate::error::Error;
use crate::job::Job;
use crate::report::escape::printable;
use crate::report::text::layout::Table;
use crate::storage::Storage;
use crate::{files, output};

/// The files of a backup folder that hold data: Fanuc's by name, Sinumerik's by extension.
const BACKUP_NAMES: [&str; 4] = ["CNC-PARA", "TOOLOFST", "EXT_WKZ", "MACRO"];
const BACKUP_EXTENSIONS: [&str; 4] = ["INI", "TEA", "UFR", "RPA"];

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    action: MachineCommand,
}

#[derive(Subcommand)]
enum MachineCommand {
    /// List the presets
    List,
    /// Print every key of a machine, with its bases laid in, as a machine file
    Show {
        /// A preset or a machine file
        #[arg(value_name = "NAME|FILE", value_hint = ValueHint::FilePath)]
        machine: String,
    },
    /// Write a machine file from a Fanuc parameter backup or Sinumerik machine data
    Import {
        /// The backup's folder, or its files: parameters, and any offsets and variables
        #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
        paths: Vec<PathBuf>,
        /// Where to write the machine file [default: standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
}

pub(crate) fn run(args: &Args) -> Result<Exit, Error> {
    match &args.action {
        MachineCommand::List => list(),
        MachineCommand::Show { machine } => show(machine),
        MachineCommand::Import { paths, output } => import_backup(paths, output.as_deref()),
    }?;
    Ok(Exit::Pass)
}

fn list() -> Result<(), Error> {
    let mut table = Table::new(&["name", "description"]);
    for machine in PRESETS.iter().filter_map(|preset| Machine::preset(preset.name)) {
        table.row(vec![machine.name, machine.description]);
    }
    output::print(|out| out.write_all(table.render("").as_bytes()))
}

fn show(name: &str) -> Result<(), Error> {
    let machine = Machine { base: None, ..Job::load_machine(&Disk, name)? };
    let keys = toml::to_string(&machine).map_err(Error::invalid)?;
    // A preset's opening comment says where its figures come from.
    let head = Preset::named(name).map_or("", |preset| preset.text).lines();
    let head = head.take_while(|line| line.starts_with('#'));
    let is_empty_table =
        |part: &&str| part.starts_with('[') && part.trim_end().lines().count() == 1;
    let tables: Vec<&str> = keys.split("\n\n").filter(|part| !is_empty_table(part)).collect();
    let keys = tables.join("\n\n");
    output::print(|out| {
        head.chain(keys.lines()).try_for_each(|line| writeln!(out, "{}", printable(line)))
    })
}

fn import_backup(paths: &[PathBuf], target: Option<&Path>) -> Result<(), Error> {
    let mut inputs = Vec::new();
    for path in paths {
        inputs.extend(if path.is_dir() { backup_files(path)? } else { vec![path.clone()] });
    }
    let texts = inputs.iter().map(|path| Disk.read_text(path)).collect::<Result<Vec<_>, _>>()?;
    let names: Vec<String> = inputs.iter().map(|path| files::shown(path)).collect();
    let backup = names.iter().zip(&texts).map(|(name, text)| BackupFile { name, text });
    let imported = import(&backup.collect::<Vec<_>>()).map_err(Error::invalid)?;
    imported.warnings.iter().for_each(|warning| output::warn(warning));
    let write = |out: &mut dyn std::io::Write| out.write_all(imported.text.as_bytes());
    let Some(target) = target else { return output::print_data(write) };
    output::write_file(target, &inputs, write)?;
    output::remark(&format!("wrote {}", files::shown(target)));
    Ok(())
}

/// A backup folder also holds programs, whose G10 blocks are not the control's offsets.
fn backup_files(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let is_among = |part: Option<&std::ffi::OsStr>, names: [&str; 4]| {
        part.is_some_and(|part| names.iter().any(|name| part.eq_ignore_ascii_case(name)))
    };
    let entries = fs::read_dir(folder).map_err(|cause| Error::read(folder, cause))?;
    let mut found: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    found.retain(|path| {
        let is_data = is_among(path.file_stem(), BACKUP_NAMES)
            || is_among(path.extension(), BACKUP_EXTENSIONS);
        is_data && path.is_file()
    });
    found.sort();
    if found.is_empty() {
        let folder = files::shown(folder);
        return Err(Error::invalid(format!(
            "{folder} holds no CNC-PARA.TXT and no INI or TEA file; name the backup's files instead"
        )));
    }
    Ok(found)
}
