//! The time by which a search must end.

use crate::{Error, Result};

/// Milliseconds since any fixed moment.
pub(crate) type Clock = fn() -> f64;

/// The standard library has no clock in a browser.
pub(crate) const SYSTEM_CLOCK: Option<Clock> =
    if cfg!(all(target_family = "wasm", target_os = "unknown")) {
        None
    } else {
        Some(system_time)
    };

fn system_time() -> f64 {
    use std::{sync::LazyLock, time::Instant};
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed().as_secs_f64() * 1e3
}

/// A moment on a clock.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Deadline {
    clock: Clock,
    time: f64,
}

impl Deadline {
    pub fn after(milliseconds: f64, clock: Option<Clock>) -> Result<Self> {
        let Some(clock) = clock else {
            let message = "a timeout needs a clock: call `Index::set_clock`";
            return Err(Error::Unsupported(message.to_owned()));
        };
        let time = clock() + milliseconds;
        Ok(Self { clock, time })
    }

    pub fn has_passed(self) -> bool {
        (self.clock)() >= self.time
    }
}
