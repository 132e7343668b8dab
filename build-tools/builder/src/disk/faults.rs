//! Makes the changes below one folder fail from the nth on.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    Write,
    Remove,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// Nothing more happens, not even cleaning up.
    Killed,
    /// Files can only be removed.
    DiskFull,
}

struct Plan {
    folder: PathBuf,
    fault: Fault,
    steps_left: usize,
    struck: bool,
}

static PLANS: Mutex<Vec<Plan>> = Mutex::new(Vec::new());

/// Runs `work` with a fault after `steps` changes below `folder`. Tells whether it got that far.
pub fn strikes(folder: &Path, fault: Fault, steps: usize, work: impl FnOnce()) -> bool {
    PLANS.lock().unwrap().push(Plan {
        folder: folder.to_owned(),
        fault,
        steps_left: steps,
        struck: false,
    });
    work();
    let mut plans = PLANS.lock().unwrap();
    let ours = plans.iter().position(|plan| plan.folder == folder).unwrap();
    plans.remove(ours).struck
}

pub(super) fn step(path: &Path, step: Step) -> io::Result<()> {
    let mut plans = PLANS.lock().unwrap();
    let Some(plan) = plans.iter_mut().find(|plan| path.starts_with(&plan.folder)) else {
        return Ok(());
    };
    if plan.fault == Fault::DiskFull && step == Step::Remove {
        return Ok(());
    }
    if plan.steps_left > 0 {
        plan.steps_left -= 1;
        return Ok(());
    }
    plan.struck = true;
    Err(io::ErrorKind::StorageFull.into())
}
