//! Finds an id that occurs twice, in bounded memory: an external merge sort.
//!
//! A run on disk is a sorted list of `id length: u32, id, file: u32, line: u64`.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use rayon::slice::ParallelSliceMut;
use wavetop_readers::Place;

use super::renames::Claims;
use super::source::{EARLIER_INDEX, Source};
use crate::disk;
use crate::error::{Context, Error, Result};
use crate::stored::{StoredShard, open_all};

/// The most runs that are open at once.
const FAN_IN: usize = 64;
/// Memory for one id besides its bytes: its record, spare capacity, and the allocator's header.
const OVERHEAD: usize = 2 * size_of::<Record>() + 16;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Record {
    id: Box<[u8]>,
    file: u32,
    line: u64,
}

pub struct IdCheck<'a> {
    source: &'a dyn Source,
    folder: PathBuf,
    memory: u64,
    held: Vec<Record>,
    held_bytes: u64,
    runs: VecDeque<PathBuf>,
    runs_written: u64,
    allows_duplicates: bool,
}

impl<'a> IdCheck<'a> {
    /// A check that spills to `folder` whenever it holds `memory` bytes.
    pub fn new(source: &'a dyn Source, folder: PathBuf, memory: u64) -> Self {
        Self {
            source,
            folder,
            memory,
            held: Vec::new(),
            held_bytes: 0,
            runs: VecDeque::new(),
            runs_written: 0,
            allows_duplicates: false,
        }
    }

    /// Notes an id. It may be some time before a duplicate is noticed.
    pub fn add(&mut self, id: &str, Place { file, line }: Place) -> Result<()> {
        self.held_bytes += (id.len() + OVERHEAD) as u64;
        let id = id.as_bytes().into();
        self.held.push(Record { id, file, line });
        if self.held_bytes > self.memory {
            self.merge_to_run(Vec::new())?;
        }
        Ok(())
    }

    /// Notes the ids of the shards that stay, with one shard open at a time.
    pub fn add_indexed(&mut self, shards: &[StoredShard]) -> Result<()> {
        for shard in shards {
            let mut outcome = Ok(());
            open_all([shard])?.for_each_id(|id| {
                if outcome.is_ok() {
                    outcome = self.add(id, self.source.place_of_indexed(id));
                }
            })?;
            outcome?;
        }
        Ok(())
    }

    /// Takes in the run that another check saved.
    pub fn add_run(&mut self, path: PathBuf) {
        self.runs.push_back(path);
    }

    /// Shows `visit` every id in order, with its file, and leaves the check empty. Fails if two are
    /// equal.
    pub fn finish(&mut self, mut visit: impl FnMut(&[u8], u32) -> Result<()>) -> Result<()> {
        let runs = self.last_runs()?;
        self.merge(runs, |record| visit(&record.id, record.file))
    }

    /// Reads the whole source, and gives the ids that occur more than once.
    pub fn clashes(mut self) -> Result<Claims> {
        self.allows_duplicates = true;
        for batch in self.source.batches() {
            let batch = batch?;
            for (document, &place) in batch.documents.iter().zip(&batch.places) {
                self.add(&document.id, place)?;
            }
        }
        let (mut claims, mut last) = (Claims::new(), None::<(Vec<u8>, u32)>);
        self.finish(|id, file| {
            match &last {
                Some((same, first)) if same == id => {
                    let files = claims.entry(String::from_utf8_lossy(id).into());
                    files.or_insert_with(|| vec![*first]).push(file);
                }
                _ => last = Some((id.to_vec(), file)),
            }
            Ok(())
        })?;
        Ok(claims)
    }

    /// Like `finish`, but leaves all the ids in one run.
    pub fn save(&mut self) -> Result<PathBuf> {
        let runs = self.last_runs()?;
        self.merge_to_run(runs)
    }

    /// Merges runs until those that are left can be open together.
    fn last_runs(&mut self) -> Result<Vec<PathBuf>> {
        while self.runs.len() > FAN_IN {
            let oldest = self.runs.drain(..FAN_IN).collect();
            self.merge_to_run(oldest)?;
        }
        Ok(self.runs.drain(..).collect())
    }

    fn merge_to_run(&mut self, runs: Vec<PathBuf>) -> Result<PathBuf> {
        let path = self.folder.join(format!("ids-{}", self.runs_written));
        self.runs_written += 1;
        let mut out = disk::create(&path).cannot("write", &path)?;
        self.merge(runs, |record| record.write(&mut out).cannot("write", &path))?;
        out.flush().cannot("write", &path)?;
        self.runs.push_back(path.clone());
        Ok(path)
    }

    /// Uses up some runs and the ids in memory, and passes on their records in order.
    fn merge(
        &mut self,
        runs: Vec<PathBuf>,
        mut emit: impl FnMut(&Record) -> Result<()>,
    ) -> Result<()> {
        let mut held = std::mem::take(&mut self.held);
        self.held_bytes = 0;
        held.par_sort_unstable();
        let mut streams: Vec<Stream> = vec![Box::new(held.into_iter().map(Ok))];
        for path in &runs {
            streams.push(read_run(path)?);
        }

        let mut heads = BinaryHeap::new();
        for (number, stream) in streams.iter_mut().enumerate() {
            heads.extend(stream.next().transpose()?.map(|r| Reverse((r, number))));
        }
        while let Some(Reverse((record, number))) = heads.pop() {
            let next = streams[number].next().transpose()?;
            heads.extend(next.map(|r| Reverse((r, number))));
            match heads.peek() {
                Some(Reverse((twin, _))) if twin.id == record.id && !self.allows_duplicates => {
                    return Err(self.duplicate(&record, twin));
                }
                _ => emit(&record)?,
            }
        }
        drop(streams);
        runs.iter().try_for_each(|path| disk::remove_file(path))
    }

    fn duplicate(&self, first: &Record, second: &Record) -> Error {
        let [first_place, second_place] = [first, second].map(|&Record { file, line, .. }| {
            if file == EARLIER_INDEX.file {
                "the index that is being appended to".to_owned()
            } else {
                self.source.describe(Place { file, line })
            }
        });
        let id = String::from_utf8_lossy(&first.id);
        Error::input(format!(
            "duplicate id {id:?}: in {first_place} and in {second_place}"
        ))
    }
}

type Stream<'a> = Box<dyn Iterator<Item = Result<Record>> + 'a>;

fn read_run(path: &Path) -> Result<Stream<'_>> {
    let mut run = BufReader::new(File::open(path).cannot("read", path)?);
    Ok(Box::new(std::iter::from_fn(move || {
        Record::read(&mut run).cannot("read", path).transpose()
    })))
}

impl Record {
    fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let length = u32::try_from(self.id.len()).map_err(io::Error::other)?;
        out.write_all(&length.to_le_bytes())?;
        out.write_all(&self.id)?;
        out.write_all(&self.file.to_le_bytes())?;
        out.write_all(&self.line.to_le_bytes())
    }

    fn read(run: &mut impl BufRead) -> io::Result<Option<Self>> {
        fn bytes<const N: usize>(run: &mut impl Read) -> io::Result<[u8; N]> {
            let mut bytes = [0; N];
            run.read_exact(&mut bytes).map(|()| bytes)
        }
        if run.fill_buf()?.is_empty() {
            return Ok(None);
        }
        let mut id = vec![0; u32::from_le_bytes(bytes(run)?) as usize];
        run.read_exact(&mut id)?;
        Ok(Some(Self {
            id: id.into(),
            file: u32::from_le_bytes(bytes(run)?),
            line: u64::from_le_bytes(bytes(run)?),
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::build::source::Generator;

    /// Checks 1,000 scattered ids, some 250 runs of them, with one made to equal another.
    fn check(repeat: Option<(u64, u64)>) -> Result<()> {
        let folder = tempfile::tempdir().unwrap();
        let source = Generator(&std::iter::empty);
        let mut ids = IdCheck::new(&source, folder.path().into(), 300);
        for line in 1..=1000 {
            let number = repeat.filter(|pair| pair.1 == line).map_or(line, |p| p.0);
            ids.add(
                &format!("id{}", number * 7919 % 1009),
                Place { file: 0, line },
            )?;
            assert!(ids.held.len() < 5);
        }
        assert!(ids.runs.len() > 2 * FAN_IN);
        ids.finish(|_, _| Ok(()))?;
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
        Ok(())
    }

    #[test]
    fn distinct_ids_pass() {
        check(None).unwrap();
    }

    #[test]
    fn a_duplicate_is_found_within_a_run_and_across_merge_passes() {
        for (first, second) in [(1, 2), (4, 5), (1, 1000), (250, 700), (999, 1000)] {
            let message = check(Some((first, second))).unwrap_err().to_string();
            let places = format!("in document {first} and in document {second}");
            assert!(message.ends_with(&places), "{message}");
        }
    }
}
