//! The user's choices about reading.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::Format;
use crate::digest::digest;

/// The first release put this in its digest of the options, and an update still compares with that.
const DIGEST_PREFIX: &str = "0.1.0";

/// How to find and read the inputs. In kebab-case, the fields are the keys of `wavetop.toml`.
///
/// A *field* is a JSON key, a column, a key of front matter or the name of an HTML `<meta>`, in any
/// case. A dot reaches into a nested object.
///
/// ```
/// use wavetop_readers::{ReadOptions, Reader};
///
/// let folder = tempfile::tempdir()?;
/// let file = folder.path().join("books.jsonl");
/// std::fs::write(&file, r#"{"isbn": "1", "blurb": "A whale.", "shelf": {"genre": "sea"}}"#)?;
///
/// let mut options = ReadOptions::default();
/// options.id_field = Some("isbn".into());
/// options.text_field = vec!["blurb".into()];
/// options.filter_field = vec!["shelf.genre".into()];
///
/// let reader = Reader::open(&[file], &options)?;
/// let book = &reader.batches().next().expect("one batch")?.documents[0];
/// assert_eq!((&*book.id, &*book.text), ("1", "A whale."));
/// assert_eq!(book.filters["shelf.genre"], ["sea"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct ReadOptions {
    /// Reads every file as this, whatever its name.
    pub format: Option<Format>,
    /// The encoding of files that are not Unicode, such as `windows-1251`, in place of a guess.
    pub encoding: Option<String>,
    /// Makes any fault in a file of a folder an error, as it is in a file that is named as an input.
    pub strict: bool,
    /// Skips and reports a malformed record, even in a named file or under `strict`.
    pub skip_bad_records: bool,
    /// If any, only the files in folders that match one of these globs are read.
    pub include: Vec<String>,
    /// Files and folders that match one of these globs are left out.
    pub exclude: Vec<String>,
    /// Goes before every relative URL.
    pub base_url: Option<String>,
    /// Links to a folder in place of its `index.html`.
    pub clean_urls: bool,
    /// If any, only HTML that matches one of these CSS selectors is read.
    pub include_selector: Vec<String>,
    /// HTML that matches one of these CSS selectors is left out.
    pub exclude_selector: Vec<String>,
    /// The character between a table's cells, in place of the one found in its header.
    pub delimiter: Option<char>,
    /// The field with a record's id. `#` numbers the records instead.
    pub id_field: Option<String>,
    /// The field with a document's URL.
    pub url_field: Option<String>,
    /// The field with a document's title.
    pub title_field: Option<String>,
    /// The field with a document's language tag.
    pub language_field: Option<String>,
    /// The fields that make up a record's text, in order.
    pub text_field: Vec<String>,
    /// The fields to filter by.
    pub filter_field: Vec<String>,
    /// The fields to sort by.
    pub sort_field: Vec<String>,
    /// The fields to return with hits.
    pub meta_field: Vec<String>,
    /// The fields with numbers or dates, for ranges and formulas.
    pub number_field: Vec<String>,
    /// `GLOB=FACTOR` each: the scores of the files that match are multiplied. The last match counts.
    pub boost: Vec<String>,
    /// Also reads source code and what is in ZIP files, and makes any other file a document by its
    /// name. What a `.gitignore` names is then left out, and so are files of keys.
    #[serde(skip_serializing_if = "is_off")]
    pub all_files: bool,
    /// Gives each file's documents the filters `type`, `folder` and `modified`, and sorts by the last.
    #[serde(skip_serializing_if = "is_off")]
    pub file_filters: bool,
    /// Searches all of a page's front matter, and not just its title, description and tags.
    #[serde(skip_serializing_if = "is_off")]
    pub front_matter: bool,
    /// Set for an index that is not made to be published. It turns on `file_filters` and
    /// `front_matter`.
    #[doc(hidden)]
    #[serde(skip)]
    pub is_private: bool,
    /// Files and folders never to read, such as the build's own output.
    #[serde(skip)]
    pub leave_out: Vec<PathBuf>,
    /// Takes each page as it stands: none is left out as generated, titles keep the site's name, and
    /// the text keeps its line numbers. The scores of plain and of format 1 indexes rest on that.
    #[doc(hidden)]
    #[serde(skip)]
    pub plain: bool,
    /// The most bytes to spend on the texts of links and on pages read ahead, in place of 128 MiB.
    #[doc(hidden)]
    #[serde(skip)]
    pub site_memory: Option<u64>,
    /// Keeps a card of each page for the memo, so that a later reader need not read the page again.
    #[doc(hidden)]
    #[serde(skip)]
    pub keeps_cards: bool,
    /// Takes a link to an empty folder for unreadable, since that is how a disk looks when it is not
    /// mounted. An update then keeps the documents that came from there.
    #[doc(hidden)]
    #[serde(skip)]
    pub doubts_empty_links: bool,
}

impl ReadOptions {
    /// The keys that deserializing accepts, for a file that holds other options beside these.
    pub const KEYS: &[&str] = &[
        "format",
        "encoding",
        "strict",
        "skip-bad-records",
        "include",
        "exclude",
        "base-url",
        "clean-urls",
        "include-selector",
        "exclude-selector",
        "delimiter",
        "id-field",
        "url-field",
        "title-field",
        "language-field",
        "text-field",
        "filter-field",
        "sort-field",
        "meta-field",
        "number-field",
        "boost",
        "all-files",
        "file-filters",
        "front-matter",
    ];

    /// A digest by which a later build can tell whether it has the same options.
    pub(crate) fn digest(&self) -> u64 {
        let json = serde_json::to_vec(self).unwrap_or_default();
        digest((DIGEST_PREFIX, json, self.plain, self.site_memory))
    }

    pub(crate) fn has_file_filters(&self) -> bool {
        self.file_filters || self.is_private
    }

    pub(crate) fn searches_front_matter(&self) -> bool {
        self.front_matter || self.is_private
    }
}

/// An option that the first release lacked is left out while it is off, so that the digest of the
/// options stays what that release recorded.
fn is_off(option: &bool) -> bool {
    !option
}
