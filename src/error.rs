//! Why a check could not be made. A fault in a program is a finding, never an error.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

/// Why a check could not be made. The command exits with 2 on any of these.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or folder could not be read.
    #[error("cannot read {}: {source}", path.display())]
    #[non_exhaustive]
    Read {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// An output could not be written.
    #[error("cannot write {}: {source}", path.display())]
    #[non_exhaustive]
    Write {
        /// The output.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// A setup file is wrong.
    #[error("{}:{line}:{column}: {message}", path.display())]
    #[non_exhaustive]
    Setup {
        /// The setup file.
        path: PathBuf,
        /// From 1.
        line: u32,
        /// From 1, in characters.
        column: u32,
        /// The cause.
        message: String,
        /// The text of the line.
        excerpt: String,
    },
    /// An argument, a machine, a model or a program can't be used. The text says which and why.
    #[error("{0}")]
    Invalid(String),
}

impl Error {
    pub(crate) fn invalid(cause: impl Display) -> Self {
        Self::Invalid(cause.to_string())
    }

    /// The file that could not be read or understood.
    #[cfg(feature = "cli")]
    pub(crate) fn input(&self) -> Option<&Path> {
        match self {
            Self::Read { path, .. } | Self::Setup { path, .. } => Some(path),
            Self::Write { .. } | Self::Invalid(_) => None,
        }
    }

    pub(crate) fn read(path: &Path, source: io::Error) -> Self {
        Self::Read { path: path.into(), source }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn write(path: &Path, source: io::Error) -> Self {
        Self::Write { path: path.into(), source }
    }
}
