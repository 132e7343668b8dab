//! Waits for inputs to change, by listing them again and again. Unlike the system's notifications,
//! that works on every file system, and sees just what a build would.

use std::thread::sleep;
use std::time::{Duration, Instant};

const LEAST_PAUSE: Duration = Duration::from_millis(200);
/// A large folder is listed for no more than one part in this many of the time.
const PAUSE_FACTOR: u32 = 10;
/// How long to wait for the inputs to stand still. A log never does.
const PATIENCE: Duration = Duration::from_secs(2);
/// The wait before a failed update is tried again. It doubles with each failure, up to the longest.
const FIRST_RETRY: Duration = Duration::from_secs(1);
const LONGEST_RETRY: Duration = Duration::from_secs(60);

/// Calls `update` whenever `state` has changed from what it last worked on, and again later for as
/// long as it says that it failed.
pub fn watch<T: PartialEq + Copy>(
    mut tried: T,
    state: impl Fn() -> T,
    update: impl Fn() -> bool,
) -> ! {
    let (mut previous, mut changed_at) = (tried, None);
    let (mut retry_at, mut retry_wait) = (None, FIRST_RETRY);
    loop {
        let started = Instant::now();
        let now = state();
        let pause = LEAST_PAUSE.max(started.elapsed() * PAUSE_FACTOR);
        changed_at = (now != tried).then(|| changed_at.unwrap_or(started));
        let is_due = match changed_at {
            // The inputs have stood still since the last look, or have had their time to.
            Some(since) => now == previous || since.elapsed() >= PATIENCE,
            None => retry_at.is_some_and(|time| time <= started),
        };
        if is_due {
            (retry_at, retry_wait) = match update() {
                true => (None, FIRST_RETRY),
                false => (
                    Some(Instant::now() + retry_wait),
                    LONGEST_RETRY.min(2 * retry_wait),
                ),
            };
            (tried, changed_at) = (now, None);
        }
        previous = now;
        sleep(pause);
    }
}
