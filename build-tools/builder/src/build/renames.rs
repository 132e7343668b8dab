//! New ids for the documents of a folder whose own are in use: the file's path, `#`, and the id.

use std::collections::{BTreeMap, HashMap, HashSet};

use wavetop_readers::{Batch, Place, Reader};

/// Ids, each with the file of every document that has it, in the order of reading.
pub type Claims = BTreeMap<String, Vec<u32>>;

/// What the index that is being updated says of an id. Its ids have to stay as they are.
pub trait Precedent {
    /// Whether a document that stays has this id.
    fn is_taken(&self, id: &str) -> bool;
    /// Which of an id and its form `with_path` the index has from this file, as far as can be told.
    fn had(&self, file: u32, id: &str, with_path: &str) -> Had;
}

/// Which form of an id a file had in the earlier index, from the best claim to the bare id to the
/// worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Had {
    Id,
    Neither,
    OnlyWithPath,
}

/// A fresh build has no earlier ids to keep.
pub struct NoPrecedent;

impl Precedent for NoPrecedent {
    fn is_taken(&self, _: &str) -> bool {
        false
    }

    fn had(&self, _: u32, _: &str, _: &str) -> Had {
        Had::Neither
    }
}

/// For a file and an id, what its first, second and later documents with that id are called.
#[derive(Default)]
pub struct Renames(HashMap<u32, HashMap<String, Vec<String>>>);

impl Renames {
    /// An id goes to a file that was named as an input, or else to the one that had it, or else to a
    /// page, or else to the first. A clash that is not forgiven is left for the check of ids to refuse.
    pub fn settle(reader: &Reader, claims: &Claims, earlier: &dyn Precedent) -> Self {
        let (mut renames, mut given) = (Self::default(), HashSet::new());
        for (id, files) in claims {
            let mut files = files.clone();
            let had = |file| earlier.had(file, id, &with_path(reader, file, id, 1));
            // False sorts first, and a file that is not forgiven is one that was named as an input.
            files.sort_by_cached_key(|&it| (reader.forgives(it), had(it), !reader.is_page(it)));
            let is_free = |new: &String| !claims.contains_key(new) && !earlier.is_taken(new);
            let first = files[0];
            let stays_renamed =
                had(first) == Had::OnlyWithPath && is_free(&with_path(reader, first, id, 1));
            let is_kept = !earlier.is_taken(id) && !stays_renamed;
            if is_kept && files.len() == 1 {
                continue;
            }
            let mut tries: HashMap<u32, u64> = HashMap::new();
            for (rank, &file) in files.iter().enumerate() {
                // Two pages of one name are one file, given twice.
                let is_given_twice = rank > 0 && reader.is_page(file) && reader.is_page(first);
                let mut new = id.clone();
                let mut is_settled =
                    rank == 0 && is_kept || is_given_twice || !reader.forgives(file);
                while !is_settled {
                    let count = tries.entry(file).or_default();
                    *count += 1;
                    new = with_path(reader, file, id, *count);
                    is_settled = is_free(&new) && given.insert(new.clone());
                }
                let of_file = renames.0.entry(file).or_default();
                of_file.entry(id.clone()).or_default().push(new);
            }
        }
        renames
    }

    /// Whether every id stays as it is.
    pub fn is_empty(&self) -> bool {
        self.changes().next().is_none()
    }

    /// Each file with an id that changes, and what that becomes.
    pub fn changes(&self) -> impl Iterator<Item = (u32, &String)> {
        self.0.iter().flat_map(|(&file, ids)| {
            let changed = ids
                .iter()
                .flat_map(|(id, all)| all.iter().filter(move |new| *new != id));
            changed.map(move |new| (file, new))
        })
    }

    /// Gives a warning for each file that has new ids.
    pub fn warnings(&self, reader: &Reader) -> impl Iterator<Item = String> {
        let mut by_file: BTreeMap<u32, (u64, &String)> = BTreeMap::new();
        for (file, new) in self.changes() {
            let (count, example) = by_file.entry(file).or_insert((0, new));
            (*count, *example) = (*count + 1, new.min(example));
        }
        by_file.into_iter().map(move |(file, (count, example))| {
            let file = reader.describe(Place { file, line: 0 });
            format!("{file}: ids that are not unique get the file's path, as {example:?} ({count} in all)")
        })
    }

    /// Renames the documents of each batch of one reading.
    pub fn apply(&self) -> impl FnMut(&mut Batch) {
        let mut seen = HashMap::<(u32, &str), usize>::new();
        move |batch| {
            for (document, place) in batch.documents.iter_mut().zip(&batch.places) {
                let of_file = self.0.get(&place.file);
                if let Some((id, all)) = of_file.and_then(|ids| ids.get_key_value(&document.id)) {
                    let earlier = seen.entry((place.file, id)).or_default();
                    document.id.clone_from(all.get(*earlier).unwrap_or(id));
                    *earlier += 1;
                }
            }
        }
    }
}

/// The new id to try at the `count`-th attempt: for the id `7`, first `notes.csv#7`, then
/// `notes.csv#7#2` and so on. A numbered record's id has the path already, and so starts at the
/// second of those.
fn with_path(reader: &Reader, file: u32, id: &str, count: u64) -> String {
    let path = reader.name(file) + "#";
    match (id.starts_with(&path), count) {
        (true, _) => format!("{id}#{}", count + 1),
        (false, 1) => path + id,
        (false, _) => format!("{path}{id}#{count}"),
    }
}
