//! Keeps two builds out of one folder.
//!
//! The lock is the operating system's, so it ends with its process and is never stale.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::disk;

/// How often to start over because a build that was just ending removed the lock's file or folder.
const ATTEMPTS: usize = 8;

pub struct Lock {
    path: PathBuf,
    _held: Handle,
}

impl Lock {
    /// Takes the lock of a folder, which is made if need be. `None` if someone else holds it.
    pub fn acquire(folder: &Path) -> io::Result<Option<Self>> {
        let mut outcome = Self::attempt(folder);
        for _ in 1..ATTEMPTS {
            match &outcome {
                Err(error) if error.kind() == ErrorKind::NotFound => {
                    outcome = Self::attempt(folder)
                }
                _ => break,
            }
        }
        outcome
    }

    fn attempt(folder: &Path) -> io::Result<Option<Self>> {
        fs::create_dir_all(folder)?;
        let path = folder.join("lock");
        let file = File::create(&path)?;
        match file.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Ok(None),
            Err(TryLockError::Error(error)) => return Err(error),
        }
        // A lock on a file that has been removed since we opened it keeps nobody out.
        let held = Handle::from_file(file)?;
        if held != Handle::from_path(&path)? {
            return Err(ErrorKind::NotFound.into());
        }
        Ok(Some(Self { path, _held: held }))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let _ = disk::remove_file(&self.path);
    }
}
