//! Running requests against the index: a few at a time, each within its time limit.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use axum::http::StatusCode;
use tokio::sync::Semaphore;
use wavetop_builder::{Index, MANIFEST};
use wavetop_core::Error;

use super::Limits;
use super::error::HttpError;
use crate::failure::Result;

pub struct Engine {
    pub limits: Limits,
    path: PathBuf,
    /// The file that a finished build replaces last.
    manifest: PathBuf,
    opened: Mutex<(Option<Stamp>, Arc<Index>)>,
    /// Searches beyond the number of cores would only slow each other, so they queue.
    slots: Arc<Semaphore>,
}

/// A file's time of change and length.
type Stamp = (SystemTime, u64);

impl Engine {
    pub fn open(path: &Path, threads: usize, limits: Limits) -> Result<Self> {
        let manifest = if path.is_file() {
            path.to_owned()
        } else {
            path.join(MANIFEST)
        };
        let opened = Mutex::new((stamp(&manifest), Arc::new(wavetop_builder::open(path)?)));
        let slots = Arc::new(Semaphore::new(threads));
        Ok(Self {
            limits,
            path: path.to_owned(),
            manifest,
            opened,
            slots,
        })
    }

    /// Runs `work` on a thread of its own. The flag that it is given rises when time is up or the
    /// client has gone.
    pub async fn run<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Index, Arc<AtomicBool>) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, HttpError> {
        let interrupt = RaiseOnDrop(Arc::default());
        let (engine, flag) = (self.clone(), interrupt.0.clone());
        let outcome = self.within_time(async {
            let slot = self.slots.clone().acquire_owned().await;
            tokio::task::spawn_blocking(move || {
                let _slot = slot;
                work(&*engine.current()?, flag)
            })
            .await
        });
        let crashed = |_| {
            HttpError::new(
                StatusCode::INTERNAL_SERVER_ERROR,
                "internal",
                "the search crashed",
            )
        };
        Ok(outcome.await?.map_err(crashed)??)
    }

    /// Gives up on a future at the time limit.
    pub async fn within_time<T>(&self, future: impl Future<Output = T>) -> Result<T, HttpError> {
        tokio::time::timeout(self.limits.timeout, future)
            .await
            .map_err(|_| {
                let seconds = self.limits.timeout.as_secs_f64();
                let message =
                    format!("the request passed this server's limit of {seconds} s (--timeout)");
                HttpError::new(
                    StatusCode::SERVICE_UNAVAILABLE,
                    Error::Interrupted.code(),
                    message,
                )
            })
    }

    /// The index, opened again if a build has replaced it. Searches under way keep the earlier one.
    fn current(&self) -> Result<Arc<Index>, Error> {
        let latest = stamp(&self.manifest);
        let mut opened = self.opened.lock().unwrap_or_else(PoisonError::into_inner);
        if latest.is_some() && latest != opened.0 {
            let index = wavetop_builder::open(&self.path).map_err(|error| match error {
                wavetop_builder::Error::Core(error) => error,
                error => Error::Io(error.to_string()),
            })?;
            *opened = (latest, Arc::new(index));
        }
        Ok(opened.1.clone())
    }
}

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

struct RaiseOnDrop(Arc<AtomicBool>);

impl Drop for RaiseOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}
