//! Reads a machine file and the chain of its bases.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use ncproof_parser::Text;
use toml::{Table, Value};

use super::toml_file::{closest, reword};
use super::{Machine, PRESETS, Preset, ranges};
use crate::file_system::{FileSystem, MemoryFiles};

/// The longest chain of `base` keys.
const MAX_BASES: usize = 16;
const MAX_FILE_BYTES: u64 = 4 << 20;

#[derive(Debug, thiserror::Error)]
pub enum MachineError {
    #[error("there is no machine `{name}`; {hint}")]
    Unknown { name: String, hint: String },
    #[error("cannot read {}: {cause}", path.display())]
    Read { path: PathBuf, cause: io::Error },
    #[error("{file}:{line}: {message}")]
    Invalid { file: String, line: usize, message: String },
}

/// One file of the chain.
struct MachineLayer {
    /// The path, or the preset's name.
    label: String,
    text: String,
    path: Option<PathBuf>,
}

impl Machine {
    pub fn preset(name: &str) -> Option<Self> {
        // Reading one takes longer than running a short program, and a folder has thousands.
        static READ: Mutex<BTreeMap<&str, Option<Machine>>> = Mutex::new(BTreeMap::new());
        let preset = Preset::named(name)?;
        let read = || MachineLayer::of_preset(preset).machine(&MemoryFiles::default()).ok();
        let mut machines = READ.lock().unwrap_or_else(PoisonError::into_inner);
        machines.entry(preset.name).or_insert_with(read).clone()
    }

    /// The preset of that name, or else the file, relative to `folder`.
    pub fn resolve(
        file_system: &dyn FileSystem,
        name: &str,
        folder: &Path,
    ) -> Result<Self, MachineError> {
        let read = || MachineLayer::find(file_system, name, folder)?.machine(file_system);
        Self::preset(name).map_or_else(read, Ok)
    }

    /// From the text of a machine file whose `base`, if it has one, is a preset.
    pub fn from_toml(text: &str) -> Result<Self, MachineError> {
        let layer = MachineLayer { label: "machine".into(), text: text.into(), path: None };
        layer.machine(&MemoryFiles::default())
    }

    /// From keys that name no base, without a check of their ranges.
    // Here, so that the large deserialiser is compiled only once.
    #[inline(never)]
    pub fn from_table(keys: Table) -> Result<Self, toml::de::Error> {
        keys.try_into()
    }
}

impl MachineLayer {
    fn of_preset(preset: Preset) -> Self {
        Self { label: preset.name.into(), text: preset.text.into(), path: None }
    }

    fn find(file_system: &dyn FileSystem, name: &str, folder: &Path) -> Result<Self, MachineError> {
        if let Some(preset) = Preset::named(name) {
            return Ok(Self::of_preset(preset));
        }
        let path = folder.join(name);
        if matches!(file_system.size(&path), Ok(Some(_))) || name.contains(['/', '\\', '.']) {
            return Self::read(file_system, &path);
        }
        let names: Vec<&str> = PRESETS.iter().map(|preset| preset.name).collect();
        let hint = match closest(name, &names) {
            Some(preset) => format!("did you mean `{preset}`?"),
            None => format!("give a machine file, or one of {}", names.join(", ")),
        };
        Err(MachineError::Unknown { name: name.into(), hint })
    }

    fn read(file_system: &dyn FileSystem, path: &Path) -> Result<Self, MachineError> {
        let text = read_text(file_system, path)
            .map_err(|cause| MachineError::Read { path: path.into(), cause })?;
        Ok(Self { label: path.display().to_string(), text, path: Some(path.into()) })
    }

    fn machine(self, file_system: &dyn FileSystem) -> Result<Machine, MachineError> {
        let mut files = Vec::new();
        let table = self.merged(file_system, &mut files, 0)?;
        let mut machine = Machine::from_table(table).map_err(|error| self.rejected(&error))?;
        machine.files = files;
        Ok(machine)
    }

    /// This layer's keys laid over those of its bases.
    fn merged(
        &self,
        file_system: &dyn FileSystem,
        files: &mut Vec<PathBuf>,
        depth: usize,
    ) -> Result<Table, MachineError> {
        let mut own = self.checked()?;
        files.extend(self.path.clone());
        let stem = self.path.as_deref().and_then(Path::file_stem).map(|stem| stem.display());
        own.entry("name").or_insert(stem.map_or(self.label.clone(), |s| s.to_string()).into());
        own.entry("description").or_insert("".into());
        let Some(name) = own.get("base").and_then(Value::as_str) else { return Ok(own) };
        let at = ranges::offset_of_base(&self.text);
        if depth == MAX_BASES {
            let message = format!("`base` goes round in a circle, or over {MAX_BASES} files deep");
            return Err(self.invalid(at, message));
        }
        let folder = self.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let base = Self::find(file_system, name, folder)
            .map_err(|error| self.invalid(at, error.to_string()))?;
        let mut table = base.merged(file_system, files, depth + 1)?;
        lay_over(&mut table, own);
        Ok(table)
    }

    /// Each layer is checked alone, while its keys still have their lines.
    fn checked(&self) -> Result<Table, MachineError> {
        toml::from_str::<Machine>(&self.text).map_err(|error| self.rejected(&error))?;
        ranges::check(&self.text).map_err(|(at, message)| self.invalid(at, message))?;
        toml::from_str(&self.text).map_err(|error| self.rejected(&error))
    }

    fn rejected(&self, error: &toml::de::Error) -> MachineError {
        self.invalid(error.span().map_or(0, |span| span.start), reword(error.message()))
    }

    fn invalid(&self, offset: usize, message: String) -> MachineError {
        let line = 1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        MachineError::Invalid { file: self.label.clone(), line, message }
    }
}

fn read_text(file_system: &dyn FileSystem, path: &Path) -> io::Result<String> {
    // Opening a pipe would wait for ever.
    if file_system.size(path)?.is_none() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let bytes = file_system.read(path, MAX_FILE_BYTES + 1)?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(io::Error::other("a machine file may hold 4 MB at most"));
    }
    Ok(Text::decode(bytes).as_str().replace('\r', ""))
}

fn lay_over(base: &mut Table, over: Table) {
    for (key, value) in over {
        match (base.get_mut(&key), value) {
            (Some(Value::Table(below)), Value::Table(above)) => lay_over(below, above),
            (_, value) => drop(base.insert(key, value)),
        }
    }
}

#[cfg(test)]
mod tests;
