//! An index whose files may be replaced while it is served, in any order and even in place.
//!
//! A new index is taken up once all of it has arrived. Until then the old one answers, unless its
//! own files were written to. An answer counts only if they were not while it was made.

use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use axum::http::StatusCode;
use wavetop_builder::Index;
use wavetop_core::{Error, Target};

use super::error::HttpError;
use super::faults;
use crate::terminal;

/// The step of the clock that stamps files. A second write within it may leave the same stamp.
const CLOCK_TICK: Duration = Duration::from_millis(10);
const CHANGING: &str = "its files changed while they were read";

pub struct LiveIndex {
    path: PathBuf,
    latest: Mutex<Arc<Opened>>,
}

impl LiveIndex {
    pub fn open(path: &Path) -> wavetop_builder::Result<Self> {
        faults::survive();
        Ok(Self {
            path: path.to_owned(),
            latest: Mutex::new(Arc::new(Opened::new(path)?)),
        })
    }

    /// Gives `work` a whole index, and a second one if the first is replaced under it.
    pub fn read<T>(
        &self,
        mut work: impl FnMut(&Index) -> Result<T, Error>,
    ) -> Result<T, HttpError> {
        for _ in 0..2 {
            let opened = self.current()?;
            let outcome = panic::catch_unwind(AssertUnwindSafe(|| work(&opened.index)));
            if matches!(outcome, Ok(Err(Error::Damaged(_) | Error::Io(_)))) && opened.has_changed()
            {
                opened.lost_a_file.store(true, Relaxed);
            }
            if opened.is_intact() {
                return Ok(outcome.unwrap_or_else(|panic| panic::resume_unwind(panic))?);
            }
        }
        Err(being_replaced(CHANGING))
    }

    fn current(&self) -> Result<Arc<Opened>, HttpError> {
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if latest.is_superseded() || !latest.is_intact() {
            match Opened::new(&self.path) {
                Ok(opened) => *latest = Arc::new(opened),
                Err(cause) => {
                    if !latest.warned.swap(true, Relaxed) {
                        terminal::warning(&format!("waiting for a whole index: {cause}"));
                    }
                    if !latest.is_intact() {
                        return Err(being_replaced(&cause.to_string()));
                    }
                }
            }
        }
        Ok(latest.clone())
    }
}

fn being_replaced(cause: &str) -> HttpError {
    let message = format!("the index is being replaced, so try again shortly ({cause})");
    HttpError::new(StatusCode::SERVICE_UNAVAILABLE, "io", message)
}

/// An index, and the state of its files when it was opened.
struct Opened {
    index: Index,
    /// The one that holds the manifest comes first.
    files: Vec<(PathBuf, Option<Stamp>)>,
    /// If not, each chunk is checked as it is read into memory, and cannot change afterwards.
    is_mapped: bool,
    faults: usize,
    lost_a_file: AtomicBool,
    warned: AtomicBool,
}

impl Opened {
    fn new(path: &Path) -> wavetop_builder::Result<Self> {
        let survey = || -> wavetop_builder::Result<Vec<_>> {
            let files = wavetop_builder::complete_files(path)?.into_iter();
            Ok(files.map(|file| (file.clone(), Stamp::of(&file))).collect())
        };
        let (faults, files) = (faults::count(), survey()?);
        std::thread::sleep(CLOCK_TICK);
        let index = wavetop_builder::open(path)?;
        if survey()? != files {
            return Err(Error::Io(CHANGING.into()).into());
        }
        Ok(Self {
            is_mapped: path.is_file() || index.stats().settings.target != Target::Web,
            index,
            files,
            faults,
            lost_a_file: AtomicBool::new(false),
            warned: AtomicBool::new(false),
        })
    }

    fn is_superseded(&self) -> bool {
        let (manifest, then) = &self.files[0];
        Stamp::of(manifest) != *then
    }

    fn has_changed(&self) -> bool {
        let mut files = self.files.iter();
        files.any(|(file, then)| Stamp::of(file) != *then)
    }

    /// A mapped file may be removed, or another renamed over it: the map keeps the old bytes.
    fn is_intact(&self) -> bool {
        let is_overwritten = |(file, then): &(PathBuf, Option<Stamp>)| {
            let stamps = Stamp::of(file).zip(*then);
            stamps.is_some_and(|(now, then)| now.identity == then.identity && now != then)
        };
        // A manifest beside its shards is read once, not mapped.
        let mapped = match &self.files[..] {
            _ if !self.is_mapped => &[],
            one_file @ [_] => one_file,
            files => &files[1..],
        };
        !mapped.iter().any(is_overwritten)
            && !self.lost_a_file.load(Relaxed)
            && faults::count() == self.faults
    }
}

/// What tells one state of a file from another.
#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    identity: u64,
    changed: (i64, i64),
    bytes: u64,
}

impl Stamp {
    /// A copy can keep the time of modification, but not the time of change.
    #[cfg(unix)]
    fn of(path: &Path) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;

        let file = path.metadata().ok()?;
        Some(Self {
            identity: file.ino(),
            changed: (file.ctime(), file.ctime_nsec()),
            bytes: file.len(),
        })
    }

    #[cfg(not(unix))]
    fn of(path: &Path) -> Option<Self> {
        let file = path.metadata().ok()?;
        let changed = file.modified().ok()?;
        let changed = changed.duration_since(std::time::UNIX_EPOCH).ok()?;
        Some(Self {
            identity: 0,
            changed: (changed.as_secs() as i64, changed.subsec_nanos().into()),
            bytes: file.len(),
        })
    }
}
