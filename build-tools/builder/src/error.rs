//! Everything that can go wrong with an index on disk.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::MANIFEST;

/// The result of any fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an index could not be built, opened or exported.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The core or a reader refused a document, or found an index damaged.
    #[error("{0}")]
    Core(wavetop_core::Error),
    /// The options make no sense, whatever the data.
    #[error("{0}")]
    Usage(String),
    /// The operating system refused.
    #[error("cannot {action} {path}: {cause}")]
    Io {
        /// What was tried, as a verb.
        action: &'static str,
        /// The file or folder.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// There is no index at this path.
    #[error("{0} is not an index: expected a folder that holds {MANIFEST}, or a .wavetop file")]
    NoIndex(PathBuf),
    /// Another build is writing this folder.
    #[error("another build is writing {0}; wait for it to end")]
    Locked(PathBuf),
    /// A file that Wavetop did not write stands where it has to write.
    #[error("{0} is in the way, and Wavetop did not write it; move it or choose another output")]
    InTheWay(PathBuf),
}

impl Error {
    pub(crate) fn damaged(path: &Path, what: impl fmt::Display) -> Self {
        wavetop_core::Error::Damaged(format!("{} {what}", path.display())).into()
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        wavetop_core::Error::Input(message.into()).into()
    }

    /// Names the file in which the core found damage.
    pub(crate) fn in_file(path: &Path, error: wavetop_core::Error) -> Self {
        match error {
            wavetop_core::Error::Damaged(what) => Self::damaged(path, format_args!("({what})")),
            other => other.into(),
        }
    }

    /// For a store, which can only give the core's errors.
    pub(crate) fn into_core(self) -> wavetop_core::Error {
        match self {
            Self::Core(error) => error,
            other => wavetop_core::Error::Io(other.to_string()),
        }
    }
}

impl From<wavetop_core::Error> for Error {
    fn from(error: wavetop_core::Error) -> Self {
        match error {
            wavetop_core::Error::Option(message) => Self::Usage(message),
            other => Self::Core(other),
        }
    }
}

/// Gives an I/O error the action and the path that it lacks.
pub(crate) trait Context<T> {
    fn cannot(self, action: &'static str, path: &Path) -> Result<T>;
}

impl<T> Context<T> for io::Result<T> {
    fn cannot(self, action: &'static str, path: &Path) -> Result<T> {
        self.map_err(|cause| Error::Io {
            action,
            path: path.to_owned(),
            cause,
        })
    }
}
