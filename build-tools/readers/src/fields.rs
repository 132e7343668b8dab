//! Which named values become which parts of a document, alike for JSON, tables and front matter.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use wavetop_core::Document;

use crate::encoding::Decoding;
use crate::fault::{Fault, Kind, Result, quoted};
use crate::format::{ID_FIELDS, TEXT_FIELDS};
use crate::numbers::Notations;
use crate::{ReadOptions, numbers};

/// The id field that stands for a record's number.
const NUMBERED: &str = "#";

/// Named values.
pub(crate) trait Record {
    /// The values under `name`: none for a null, several for a list, `None` if it is absent.
    fn values(&self, name: &str) -> Result<Option<Vec<String>>>;

    /// The names that it has.
    fn names(&self) -> Vec<&str>;

    /// Whether its file has no ids, so that its number stands in for one.
    fn is_numbered(&self) -> bool {
        false
    }

    /// All of it as text, if its file has no field for that.
    fn whole_text(&self) -> Option<String> {
        None
    }
}

/// Front matter and `<meta>` elements, in which a repeated name makes a list.
impl Record for Vec<(String, String)> {
    fn values(&self, name: &str) -> Result<Option<Vec<String>>> {
        let matching = self.iter().filter(|(key, _)| same_name(key, name));
        let values: Vec<_> = matching.map(|(_, value)| value.clone()).collect();
        Ok((!values.is_empty()).then_some(values))
    }

    fn names(&self) -> Vec<&str> {
        self.iter().map(|(name, _)| name.as_str()).collect()
    }
}

#[inline]
fn same_name(a: &str, b: &str) -> bool {
    a.len() == b.len()
        && (a.eq_ignore_ascii_case(b) || !b.is_ascii() && a.to_lowercase() == b.to_lowercase())
}

/// The value under `name`. Of names that differ only in case, the exact one wins.
pub(crate) fn lookup<'a, V>(
    pairs: impl Iterator<Item = (&'a str, V)>,
    name: &str,
) -> Result<Option<V>> {
    let (mut best, mut ambiguous) = (None, false);
    for (key, value) in pairs.filter(|(key, _)| same_name(key, name)) {
        let exact = key == name;
        match best {
            Some((true, _)) if !exact => {}
            Some((was_exact, _)) if was_exact == exact => ambiguous = true,
            _ => (best, ambiguous) = (Some((exact, value)), false),
        }
    }
    if ambiguous {
        return Err(Fault::malformed(format!(
            "two fields are named {}",
            quoted(name)
        )));
    }
    Ok(best.map(|(_, value)| value))
}

/// A field that the user named, or the names that it usually has.
struct Field {
    names: Vec<String>,
    /// The flag that named it.
    flag: Option<&'static str>,
    met: AtomicBool,
}

impl Field {
    fn named(flag: &'static str, name: &str) -> Self {
        Self {
            names: vec![name.trim().to_owned()],
            flag: Some(flag),
            met: AtomicBool::new(name == NUMBERED),
        }
    }

    fn usual(names: &[&str]) -> Self {
        Self {
            names: names.iter().map(|name| name.to_string()).collect(),
            flag: None,
            met: AtomicBool::new(false),
        }
    }

    fn is(&self, name: &str) -> bool {
        self.names.iter().any(|own| same_name(name, own))
    }

    fn values(&self, record: &impl Record) -> Result<Option<Vec<String>>> {
        let mut found = None;
        for name in &self.names {
            let Some(values) = record.values(name)? else {
                continue;
            };
            // Reading first keeps the cache line shared between threads.
            if !self.met.load(Relaxed) {
                self.met.store(true, Relaxed);
            }
            // An empty `body` must not hide an `abstract`.
            if values.iter().any(|value| !value.trim().is_empty()) {
                return Ok(Some(values));
            }
            found.get_or_insert(values);
        }
        Ok(found)
    }

    /// A list's items joined by `separator`.
    fn value(&self, record: &impl Record, separator: &str) -> Result<Option<String>> {
        let join = |mut values: Vec<String>| {
            if values.len() == 1 {
                values.remove(0)
            } else {
                values.join(separator)
            }
        };
        Ok(self.values(record)?.map(join))
    }

    /// Trimmed, and `None` if that leaves nothing.
    fn filled(&self, record: &impl Record) -> Result<Option<String>> {
        Ok(self
            .value(record, ", ")?
            .map(|value| value.trim().to_owned())
            .filter(|value| !value.is_empty()))
    }
}

pub(crate) struct Fields {
    id: Field,
    url: Field,
    title: Field,
    language: Field,
    text: Vec<Field>,
    filters: Vec<Field>,
    sorts: Vec<Field>,
    metas: Vec<Field>,
    numbers: Vec<Field>,
}

impl Fields {
    pub fn new(options: &ReadOptions) -> Self {
        let one = |flag, name: &Option<String>, usual| {
            name.as_ref()
                .map_or_else(|| Field::usual(usual), |name| Field::named(flag, name))
        };
        let many =
            |flag, names: &[String]| names.iter().map(|name| Field::named(flag, name)).collect();
        Self {
            id: one("--id-field", &options.id_field, ID_FIELDS),
            url: one("--url-field", &options.url_field, &["url"]),
            title: one("--title-field", &options.title_field, &["title"]),
            language: one(
                "--language-field",
                &options.language_field,
                &["language", "lang"],
            ),
            text: match &*options.text_field {
                [] => vec![Field::usual(TEXT_FIELDS)],
                names => many("--text-field", names),
            },
            filters: many("--filter-field", &options.filter_field),
            sorts: many("--sort-field", &options.sort_field),
            metas: many("--meta-field", &options.meta_field),
            numbers: many("--number-field", &options.number_field),
        }
    }

    /// Makes a document of a whole record. `numbered` gives its id under `--id-field '#'`.
    pub fn document(
        &self,
        record: &impl Record,
        numbered: impl FnOnce() -> String,
    ) -> Result<Document> {
        let mut document = Document {
            url: self.url.filled(record)?.unwrap_or_default(),
            ..Document::default()
        };
        document.id = match self.id.values(record)? {
            _ if self.id.is(NUMBERED) || record.is_numbered() => numbered(),
            Some(values) if values.len() > 1 => return Err(Fault::no_document("the id is a list")),
            Some(mut values) => values
                .pop()
                .filter(|id| !id.trim().is_empty())
                .ok_or_else(|| Fault::no_document("the id is empty"))?,
            None if self.id.flag.is_none() && !document.url.is_empty() => document.url.clone(),
            None => return Err(self.lacks_id(&record.names())),
        };
        let whole_text = record.whole_text();
        let mut has_text = whole_text.is_some();
        document.text = whole_text.unwrap_or_default();
        for field in &self.text {
            let Some(text) = field.value(record, "\n")? else {
                continue;
            };
            has_text = true;
            if document.text.is_empty() {
                document.text = text;
            } else if !text.is_empty() {
                document.text.extend(["\n", &text]);
            }
        }
        self.label(record, &mut document)?;
        // Named text fields may be sparse. Otherwise the text may be in a field that nothing reads.
        if !has_text && self.text[0].flag.is_none() {
            let names = record.names();
            if document.title.is_empty() || !names.iter().all(|name| self.knows(name)) {
                return Err(lacks(
                    &self.text[0],
                    &names,
                    "name its field with --text-field",
                ));
            }
        }
        Ok(document)
    }

    /// Takes all but the id and the text. A page's URL is its path, unless the user named a field.
    pub fn label(&self, record: &impl Record, document: &mut Document) -> Result<()> {
        self.take(record, document, |field| {
            field.flag.is_some() || !std::ptr::eq(field, &self.url)
        })
    }

    /// Takes only the fields that the user named, since HTML has its own title and language.
    pub fn label_page(&self, metas: &impl Record, document: &mut Document) -> Result<()> {
        self.take(metas, document, |field| field.flag.is_some())
    }

    fn take(
        &self,
        record: &impl Record,
        document: &mut Document,
        wanted: impl Fn(&Field) -> bool,
    ) -> Result<()> {
        if wanted(&self.title)
            && let Some(title) = self.title.value(record, " ")?
        {
            document.title = title;
        }
        if wanted(&self.url)
            && let Some(url) = self.url.filled(record)?
        {
            document.url = url;
        }
        if wanted(&self.language)
            && let Some(tag) = self.language.filled(record)?
        {
            document.language = language_tag(&tag);
        }
        for field in &self.filters {
            for value in field.values(record)?.unwrap_or_default() {
                add_filter(document, &field.names[0], &value);
            }
        }
        for (fields, map) in [
            (&self.sorts, &mut document.sort),
            (&self.metas, &mut document.meta),
        ] {
            for field in fields {
                map.extend(
                    field
                        .filled(record)?
                        .map(|value| (field.names[0].clone(), value)),
                );
            }
        }
        Ok(())
    }

    /// The numbers that the record has. A page gives its `source`, in which to find a bad one's line.
    pub fn numbers(&self, record: &impl Record, source: &[u8]) -> Result<BTreeMap<String, f64>> {
        self.numbers_with(record, source, None)
    }

    /// The same for a record of a collection, whose other records show how it writes numbers.
    pub fn numbers_with(
        &self,
        record: &impl Record,
        source: &[u8],
        notations: Option<&Notations>,
    ) -> Result<BTreeMap<String, f64>> {
        let mut found = BTreeMap::new();
        for field in &self.numbers {
            let (name, mut values) = (&field.names[0], field.values(record)?.unwrap_or_default());
            values.retain(|value| !value.trim().is_empty());
            values.dedup();
            let number = match &*values {
                [] => continue,
                [value] => {
                    numbers::parse(value, notations.map(|it| it.of(name)).unwrap_or_default())
                }
                _ => Err("give one value"),
            };
            let number = number.map_err(|advice| {
                let (field, value) = (quoted(name), quoted(&values.join(", ")));
                let cause =
                    format!("the field {field} has {value}, which is not a number; {advice}");
                Fault::new(Kind::Number, cause).at(line_of(source, name, &values[0]))
            })?;
            found.insert(name.clone(), number);
        }
        Ok(found)
    }

    /// The names of the fields that may hold numbers.
    pub fn numeric(&self) -> impl Iterator<Item = &str> {
        self.sorts
            .iter()
            .chain(&self.numbers)
            .map(|field| &*field.names[0])
    }

    /// Whether some part of a document comes from the field `name`.
    pub fn knows(&self, name: &str) -> bool {
        self.all().any(|field| field.is(name))
    }

    /// Whether a record with these names has an id of its own.
    pub fn has_id<'a>(&self, mut names: impl Iterator<Item = &'a str>) -> bool {
        self.id.is(NUMBERED) || names.any(|name| self.id.is(name))
    }

    /// Whether the user named the id's field, which a file then has to have.
    pub fn has_named_id(&self) -> bool {
        self.id.flag.is_some()
    }

    /// Whether nothing says which of these fields holds the text.
    pub fn lacks_text(&self, names: &[&str]) -> bool {
        self.text[0].flag.is_none() && !names.iter().any(|name| self.text[0].is(name))
    }

    pub fn is_label(&self, name: &str) -> bool {
        let labels = [&self.id, &self.url, &self.title, &self.language];
        labels.iter().any(|field| field.is(name))
    }

    /// Names the fields that no search will find, unless the user has chosen the text's own.
    pub fn warn_of_unsearched(&self, names: &[&str], decoding: &Decoding) {
        let has = |usual: &&&str| names.iter().any(|name| same_name(name, usual));
        let Some(text) = TEXT_FIELDS
            .iter()
            .find(has)
            .filter(|_| self.text[0].flag.is_none())
        else {
            return;
        };
        let is_read = |name| {
            let mut others = self
                .all()
                .filter(|field| !std::ptr::eq(*field, &self.text[0]));
            same_name(name, text) || others.any(|field| field.is(name))
        };
        let unread: Vec<_> = names
            .iter()
            .copied()
            .filter(|name| !is_read(name))
            .collect();
        if !unread.is_empty() {
            decoding.warn(format!(
                "{} is searched, and not {}; name each field to search with --text-field",
                quoted(text),
                listed(&unread)
            ));
        }
    }

    pub fn is_url(&self, name: &str) -> bool {
        self.url.is(name)
    }

    /// Whether the user named columns by number, as a table without a header needs.
    pub fn are_column_numbers(&self) -> bool {
        self.text[0].names[0].parse::<usize>().is_ok()
    }

    pub fn lacks_id(&self, names: &[&str]) -> Fault {
        lacks(
            &self.id,
            names,
            "name the id's field with --id-field, or number the records with --id-field '#'",
        )
    }

    /// The flag and name of a field that the user named and no input had: most likely a typo.
    pub fn never_met(&self) -> Option<(&'static str, &str)> {
        let mut unmet = self.all().filter(|field| !field.met.load(Relaxed));
        unmet.find_map(|field| Some((field.flag?, field.names[0].as_str())))
    }

    fn all(&self) -> impl Iterator<Item = &Field> {
        let lists = [
            &self.text,
            &self.filters,
            &self.sorts,
            &self.metas,
            &self.numbers,
        ];
        [&self.id, &self.url, &self.title, &self.language]
            .into_iter()
            .chain(lists.into_iter().flatten())
    }
}

/// The first line that has a field's name and its value, or else its name. 0 if there is none.
fn line_of(source: &[u8], name: &str, value: &str) -> u64 {
    let key = name.rsplit('.').next().unwrap_or(name).to_lowercase();
    let (source, value) = (
        String::from_utf8_lossy(source).to_lowercase(),
        value.to_lowercase(),
    );
    let mut named = source
        .lines()
        .zip(1..)
        .filter(|(line, _)| line.contains(&key));
    let with_value = named.clone().find(|(line, _)| line.contains(&value));
    with_value.or(named.next()).map_or(0, |(_, number)| number)
}

fn lacks(field: &Field, names: &[&str], remedy: &str) -> Fault {
    let (name, names) = (quoted(&field.names[0]), listed(names));
    Fault::no_document(format!("no field {name} among [{names}]; {remedy}"))
}

/// The first dozen names, for a message.
pub(crate) fn listed(names: &[&str]) -> String {
    let shown: Vec<_> = names.iter().take(12).map(|name| quoted(name)).collect();
    shown.join(", ")
}

pub(crate) fn add_filter(document: &mut Document, name: &str, value: &str) {
    if !value.trim().is_empty() {
        document
            .filters
            .entry(name.to_owned())
            .or_default()
            .push(value.trim().to_owned());
    }
}

/// `value` as a BCP 47 tag, if it looks like one: a field called "language" may say "Python".
pub(crate) fn language_tag(value: &str) -> Option<String> {
    let tag = value.trim().replace('_', "-");
    let primary = tag.split('-').next()?;
    let well_formed = tag.len() <= 35
        && tag
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
    (well_formed && matches!(primary.len(), 2 | 3)).then_some(tag)
}
