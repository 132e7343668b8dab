//! Running requests against the index: a few at a time, each within its time limit.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use axum::http::StatusCode;
use tokio::sync::Semaphore;
use wavetop_builder::Index;
use wavetop_core::Error;

use super::Limits;
use super::error::HttpError;
use super::live::LiveIndex;
use crate::failure::Result;

pub struct Engine {
    pub limits: Limits,
    index: LiveIndex,
    /// Searches beyond the number of cores would only slow each other, so they queue.
    slots: Arc<Semaphore>,
}

impl Engine {
    pub fn open(path: &Path, threads: usize, limits: Limits) -> Result<Self> {
        Ok(Self {
            limits,
            index: LiveIndex::open(path)?,
            slots: Arc::new(Semaphore::new(threads)),
        })
    }

    /// Runs `work` on a thread of its own. The flag that it is given rises when time is up or the
    /// client has gone.
    pub async fn run<T: Send + 'static>(
        self: &Arc<Self>,
        mut work: impl FnMut(&Index, Arc<AtomicBool>) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, HttpError> {
        let interrupt = RaiseOnDrop(Arc::default());
        let (engine, flag) = (self.clone(), interrupt.0.clone());
        let outcome = self.within_time(async {
            let slot = self.slots.clone().acquire_owned().await;
            tokio::task::spawn_blocking(move || {
                let _slot = slot;
                engine.index.read(|index| work(index, flag.clone()))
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
        outcome.await?.map_err(crashed)?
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
}

struct RaiseOnDrop(Arc<AtomicBool>);

impl Drop for RaiseOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}
