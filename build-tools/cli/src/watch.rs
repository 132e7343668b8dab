//! Waits for inputs to change, by listing them again and again. Unlike the system's notifications,
//! that works on every file system, and sees just what a build would.

use std::thread::sleep;
use std::time::{Duration, Instant};

const LEAST_PAUSE: Duration = Duration::from_millis(200);
/// A large folder is listed for no more than one part in this many of the time.
const PAUSE_FACTOR: u32 = 10;

/// Calls `update` whenever `state` has changed from what it last worked on, and then stood still.
pub fn watch<T: PartialEq>(mut done: T, state: impl Fn() -> T, update: impl Fn()) -> ! {
    let mut pending = None;
    loop {
        let started = Instant::now();
        let now = state();
        let pause = LEAST_PAUSE.max(started.elapsed() * PAUSE_FACTOR);
        if now == done {
            pending = None;
        } else if pending.as_ref() == Some(&now) {
            update();
            done = now;
        } else {
            pending = Some(now);
        }
        sleep(pause);
    }
}
