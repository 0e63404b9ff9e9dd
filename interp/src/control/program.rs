//! A program file, ready to run.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ncproof_model::machine::Machine;
use ncproof_model::notes::Notes;
use ncproof_parser::{MAX_FILE_BYTES, Text};

use super::{OpenError, Settings, SourceFile, fanuc, sinumerik};

const SINUMERIK_EXTENSIONS: [&str; 3] = ["mpf", "spf", "arc"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Fanuc,
    Sinumerik,
}

/// What a file is for, which decides whether a run over its folder takes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Main,
    Subprogram,
    NotNc,
}

#[derive(Clone, Debug)]
pub struct Program {
    pub(super) file: Arc<SourceFile>,
    /// Where its callees lie; `None` if it didn't come from a file.
    pub(super) folder: Option<PathBuf>,
    dialect: Dialect,
}

impl Program {
    /// Reads a file. The dialect is detected unless one is given.
    pub fn open(path: &Path, dialect: Option<Dialect>) -> Result<Self, OpenError> {
        let file = SourceFile::read(path, MAX_FILE_BYTES)?;
        Ok(Self::new(file, path.parent().map(Path::to_path_buf), dialect))
    }

    /// A program held in memory. Its callees come from the search path alone.
    pub fn from_bytes(
        name: &str,
        bytes: Vec<u8>,
        dialect: Option<Dialect>,
    ) -> Result<Self, OpenError> {
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(OpenError::TooLarge { path: name.into() });
        }
        Ok(Self::new(SourceFile { path: name.into(), text: Text::decode(bytes) }, None, dialect))
    }

    fn new(file: SourceFile, folder: Option<PathBuf>, dialect: Option<Dialect>) -> Self {
        let dialect = dialect.unwrap_or_else(|| {
            let extension = file.path.extension().unwrap_or_default();
            let by_name =
                SINUMERIK_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known));
            if by_name || sinumerik::detect(&file.text) {
                Dialect::Sinumerik
            } else {
                Dialect::Fanuc
            }
        });
        Self { file: Arc::new(file), folder, dialect }
    }

    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    pub fn file(&self) -> &Arc<SourceFile> {
        &self.file
    }

    pub fn kind(&self) -> Kind {
        match self.dialect {
            Dialect::Fanuc => fanuc::kind(&self.file.text),
            Dialect::Sinumerik => sinumerik::kind(&self.file),
        }
    }

    /// The tools and stock that the program itself describes.
    pub fn notes(&self, machine: &Machine, settings: &Settings) -> Notes {
        let units = settings.units.or(machine.options.units).unwrap_or_default();
        match self.dialect {
            Dialect::Fanuc => fanuc::notes(&self.file.text, settings.program.as_deref(), units),
            Dialect::Sinumerik => {
                sinumerik::notes(&self.file.text, settings.program.as_deref(), units)
            }
        }
    }
}
