//! File operations whose errors name their path.
//!
//! Every change to an index folder goes through here, so a test can stop a build at each one.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use memmap2::Mmap;
use rayon::prelude::*;

use crate::error::{Context, Result};

#[cfg(test)]
pub mod faults;

const BUFFER_BYTES: usize = 1 << 16;
/// Linux can sync a whole file system in one call. That also waits for other programs' writes, so
/// it pays only for more files than these.
#[cfg(target_os = "linux")]
const MOST_SYNCED_SINGLY: usize = 256;

/// Writes a file through to the device, and makes its folder if need be.
pub fn write_with(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let write = || {
        let mut out = create(path)?;
        fill(&mut out)?;
        out.into_inner()?.sync_all()
    };
    write().cannot("write", path)
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_with(path, |out| out.write_all(bytes))
}

/// Like [`write`], for one of many files that [`sync_all`] then sends to the device together.
pub fn write_unsynced(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || {
        let mut out = create(path)?;
        out.write_all(bytes)?;
        out.flush()
    };
    write().cannot("write", path)
}

/// Adds to the end of a file, without waiting for the device.
pub fn append(path: &Path, bytes: &[u8]) -> Result<()> {
    let file = File::options().append(true).open(path);
    file.and_then(|mut file| file.write_all(bytes))
        .cannot("write", path)
}

/// Waits until files of one file system are on the device.
pub fn sync_all(paths: &[PathBuf]) -> Result<()> {
    #[cfg(target_os = "linux")]
    if let Some(path) = paths.first().filter(|_| paths.len() > MOST_SYNCED_SINGLY) {
        let synced = File::open(path).and_then(|file| Ok(rustix::fs::syncfs(file)?));
        return synced.cannot("write", path);
    }
    // Windows syncs only a file that is open for writing.
    let open = |path| File::options().write(true).open(path);
    let hand_over = |path| {
        open(path)
            .and_then(|file| to_device(&file))
            .cannot("write", path)
    };
    paths.par_iter().try_for_each(|path| hand_over(path))?;
    let last = paths.last().filter(|_| cfg!(target_vendor = "apple"));
    last.map_or(Ok(()), |path| {
        open(path)
            .and_then(|file| file.sync_all())
            .cannot("write", path)
    })
}

/// On macOS `sync_all` also empties the drive's cache, which takes milliseconds and need only
/// happen once, after all files.
fn to_device(file: &File) -> io::Result<()> {
    #[cfg(target_vendor = "apple")]
    return Ok(rustix::fs::fsync(file)?);
    #[cfg(not(target_vendor = "apple"))]
    file.sync_all()
}

/// Starts a file, and makes its folder if need be.
pub fn create(path: &Path) -> io::Result<BufWriter<File>> {
    make_parent(path)?;
    let file = File::create(path)?;
    #[cfg(test)]
    faults::step(path, faults::Step::Write)?;
    Ok(BufWriter::with_capacity(BUFFER_BYTES, file))
}

/// Moves a file over any other of that name, in one step.
pub fn rename(from: &Path, to: &Path) -> Result<()> {
    #[cfg(test)]
    faults::step(to, faults::Step::Write).cannot("write", to)?;
    make_parent(to)
        .and_then(|()| rename_patiently(from, to))
        .cannot("write", to)
}

/// Windows refuses a rename while a search, a web server or a virus scanner has either file open.
/// That passes, so it is tried again for about five seconds.
pub fn rename_patiently(from: &Path, to: &Path) -> io::Result<()> {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    for pause in (1..=100).map(Duration::from_millis) {
        let outcome = fs::rename(from, to);
        match outcome.as_ref().err().and_then(io::Error::raw_os_error) {
            Some(ACCESS_DENIED | SHARING_VIOLATION) if cfg!(windows) => std::thread::sleep(pause),
            _ => return outcome,
        }
    }
    fs::rename(from, to)
}

/// Whether both files are there and hold the same bytes.
pub fn are_same(one: &Path, other: &Path) -> bool {
    let Ok(Some(one)) = map(one) else {
        return false;
    };
    matches!(map(other), Ok(Some(other)) if *one == *other)
}

fn make_parent(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}

/// Removes a file, if it is there.
pub fn remove_file(path: &Path) -> Result<()> {
    remove(path, |path| fs::remove_file(path))
}

/// Removes a folder and all that it holds, if it is there.
pub fn remove_tree(path: &Path) -> Result<()> {
    remove(path, |path| fs::remove_dir_all(path))
}

fn remove(path: &Path, how: fn(&Path) -> io::Result<()>) -> Result<()> {
    #[cfg(test)]
    faults::step(path, faults::Step::Remove).cannot("remove", path)?;
    if_present(how(path)).map(drop).cannot("remove", path)
}

/// Removes a folder if it is empty. One that stays does no harm.
pub fn remove_if_empty(folder: &Path) {
    let _ = fs::remove_dir(folder);
}

/// Asks that the renames into a folder outlast a power cut. Windows and some network file systems
/// have no such call, so a refusal is no error.
pub fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}

/// A file's bytes, or `None` if there is no such file.
pub fn read(path: &Path) -> Result<Option<Vec<u8>>> {
    if_present(fs::read(path)).cannot("read", path)
}

/// A file mapped into memory, or `None` if there is no such file.
pub fn map(path: &Path) -> Result<Option<Mmap>> {
    // SAFETY: the map is only sound while nobody changes the file in place. Builds never do: they
    // write new files and rename them, and an open map keeps the old contents.
    let map = File::open(path).and_then(|file| unsafe { Mmap::map(&file) });
    if_present(map).cannot("read", path)
}

fn if_present<T>(outcome: io::Result<T>) -> io::Result<Option<T>> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}
