//! The names that a page, a heading or a term defines.

use std::ops::Range;

use scraper::node::Element;

use super::dom::{attribute, has_class};
use super::survey::Survey;

/// A longer term is a question or a sentence.
const TERM_WORDS: usize = 6;

/// The kinds of item that rustdoc gives a page, as in `struct.Vec.html`.
const RUST_ITEMS: &[&str] = &[
    "attr",
    "constant",
    "derive",
    "enum",
    "fn",
    "keyword",
    "macro",
    "primitive",
    "static",
    "struct",
    "trait",
    "traitalias",
    "type",
    "union",
];
/// Those that it gives an anchor, as in `#method.push`.
const RUST_MEMBERS: &[&str] = &[
    "associatedconstant",
    "associatedtype",
    "method",
    "structfield",
    "tymethod",
    "variant",
];

/// The type, function or module that a whole page of an API's reference is about.
pub(super) fn subject(stem: &str, title: &str, survey: &Survey) -> Option<String> {
    let words: Vec<_> = title.split(' ').collect();
    let name = if let Some((kind, name)) = stem.split_once('.')
        && RUST_ITEMS.contains(&kind)
        && words[0] == name
    {
        match words[1..] {
            ["in", module, ..] => format!("{module}::{name}"),
            _ => name.to_owned(),
        }
    } else if survey.is_made_by("rustdoc") && stem == "index" && words.get(1) == Some(&"-") {
        words[0].to_owned()
    } else if let Some(name) = java_subject(survey) {
        name
    } else if survey.is_made_by("doxygen") {
        let kinds = ["Class", "Struct", "Union", "Interface", "Namespace"];
        let pair = words.windows(2).find(|pair| kinds.contains(&pair[1]))?;
        pair[0].to_owned()
    } else if survey.targets.contains_key("tsd-search") && stem.ends_with(words[0]) {
        words[0].to_owned()
    } else {
        return None;
    };
    is_qualified_name(&name).then_some(name)
}

/// From `declaration: module: java.base, package: java.util, class: List`, or `java.util.List class`.
fn java_subject(survey: &Survey) -> Option<String> {
    let declared = survey.meta("description").and_then(|description| {
        let parts = description.strip_prefix("declaration: ")?.split(", ");
        let mut parts: Vec<_> = parts.filter_map(|part| part.split_once(": ")).collect();
        if let [("module", _), _, ..] = *parts {
            parts.remove(0);
        }
        Some(Vec::from_iter(parts.iter().map(|part| part.1)).join("."))
    });
    declared.or_else(|| {
        let (name, kind) = survey.meta("keywords")?.split_once(' ')?;
        (name.contains('.') && matches!(kind, "class" | "interface")).then(|| name.to_owned())
    })
}

/// A method, a field or a variant of the page's subject.
#[derive(Clone, Copy)]
pub(super) struct Member<'a> {
    pub target: Option<&'a str>,
    /// Its name, where the target spells it.
    spelled: Option<&'a str>,
    /// Whether a trait or another type defines it.
    pub is_borrowed: bool,
}

impl<'a> Member<'a> {
    /// The member whose heading is, or is in, this element.
    pub fn of(element: &Element, target: Option<&'a str>) -> Option<Self> {
        let spelled = target.and_then(|target| {
            let (kind, name) = target.split_once('.')?;
            // A repeated id ends in `-1`.
            let name = name.split('-').next()?;
            (RUST_MEMBERS.contains(&kind) && is_qualified_name(name)).then_some(name)
        });
        let is_member = spelled.is_some()
            || match element.name() {
                "section" => {
                    let is_signature = |target: &str| target.ends_with(')');
                    has_class(element, "tsd-member") || target.is_some_and(is_signature)
                }
                "h2" => has_class(element, "memtitle"),
                _ => false,
            };
        is_member.then(|| Self {
            target,
            spelled,
            is_borrowed: has_class(element, "trait-impl"),
        })
    }

    pub fn name(&self, caption: &Caption, subject: Option<&str>) -> Option<String> {
        let shown = || {
            caption
                .text
                .split(['(', '<'])
                .next()?
                .split(' ')
                .next_back()
        };
        let name = self.spelled.or_else(shown)?.replace(".field.", "::");
        let is_constructor = name == "constructor"
            || self.spelled.is_none() && subject.is_some_and(|subject| last_part(subject) == name);
        if self.is_borrowed || is_constructor || !is_qualified_name(&name) {
            return None;
        }
        Some(match subject {
            Some(subject) if self.spelled.is_some() || subject.contains("::") => {
                format!("{subject}::{name}")
            }
            Some(subject) => format!("{subject}.{name}"),
            None => name,
        })
    }
}

pub(super) fn is_code(element: &Element) -> bool {
    match element.name() {
        "code" | "tt" => true,
        "span" => attribute(element, "class").is_some_and(|class| class.contains("descname")),
        _ => false,
    }
}

/// The name with which a piece of code starts: `open` of `open(path)`, and all of `->>`.
pub(super) fn in_code(code: &str) -> Option<String> {
    let has_word = |text: &str| text.contains(char::is_alphanumeric);
    let name = match code.find(['(', '=', '[', '<', '{']) {
        Some(end) if has_word(&code[..end]) => code[..end].trim_end(),
        _ => code,
    };
    let is_name = name.split(' ').count() <= TERM_WORDS && !name.contains('\n');
    let is_number = name.chars().all(|c| c.is_ascii_digit() || c == '.');
    (is_name && !is_number).then(|| name.to_owned())
}

/// The text of a heading or a term.
pub(super) struct Caption<'a> {
    text: &'a str,
    /// The stretches of it that are code.
    codes: Vec<Range<usize>>,
}

impl<'a> Caption<'a> {
    pub fn new(page: &'a str, span: Range<usize>, codes: &[Range<usize>]) -> Self {
        let within = codes.iter().filter(|code| code.start >= span.start);
        let codes = within.map(|code| code.start - span.start..code.end - span.start);
        Self {
            codes: codes.collect(),
            text: &page[span],
        }
    }

    /// The names of a term that has a target.
    pub fn of_term(&self, target: &str) -> Vec<String> {
        // Sphinx puts C's names in a domain of their own.
        let spelled = target.strip_prefix("c.").unwrap_or(target);
        if is_qualified_name(spelled) && self.has_word(last_part(spelled)) {
            return vec![spelled.to_owned()];
        }
        let mut names = self.leading_codes();
        if names.is_empty() && !self.text.starts_with('[') && !self.text.ends_with('?') {
            let text = self.text.trim_end_matches(':');
            if text.starts_with('-') {
                let flags = text.split(", ").filter_map(|flag| flag.split(' ').next());
                names.extend(flags.filter_map(in_code));
            } else if let Some(code) = self.codes.first().filter(|_| target.starts_with("_CPP")) {
                // C++ has mangled targets, and the name follows its type and its scope.
                let start = self.text[..code.start].rfind(' ').map_or(0, |at| at + 1);
                names.extend(in_code(&self.text[start..code.end]));
            } else {
                names.extend(in_code(text));
            }
        }
        names
    }

    /// The names in the code with which a term starts: both of `-a, --all`, one of `port (integer)`.
    pub fn leading_codes(&self) -> Vec<String> {
        let mut names = Vec::new();
        let mut end = 0;
        for code in &self.codes {
            let between = &self.text[end..code.start];
            if between.contains(['(', '[']) || end == 0 && code.start > 0 {
                break;
            }
            if end == 0 || between.ends_with('\n') || between.trim_end().ends_with([',', '/']) {
                names.extend(in_code(&self.text[code.clone()]));
            }
            end = code.end;
        }
        names
    }

    /// The name of a heading whose target spells it in full, or which is code and nothing else.
    pub fn of_heading(&self, target: &str) -> Option<String> {
        let name = last_part(target);
        if target.contains('.') && is_qualified_name(target) && self.has_word(name) {
            let is_code = |code: &Range<usize>| self.text[code.clone()].contains(name);
            let is_signature =
                last_part(self.text) == name || self.text.contains(&format!("{name}("));
            if is_signature || self.codes.iter().any(is_code) {
                return Some(target.to_owned());
            }
        }
        let [code] = &*self.codes else { return None };
        let (before, after) = (&self.text[..code.start], &self.text[code.end..]);
        // `F.4.` numbers a section of an appendix.
        let is_number = before.chars().filter(|c| c.is_alphabetic()).count()
            <= before.matches('.').count().min(1);
        let is_alone = is_number && !after.contains(char::is_alphanumeric);
        in_code(&self.text[code.clone()]).filter(|_| is_alone)
    }

    /// The module that Sphinx's `module-os.path` names. "Module contents" has such a target too.
    pub fn of_module(&self, target: &str) -> Option<String> {
        let name = target.strip_prefix("module-")?;
        let is_slug = self.text.eq_ignore_ascii_case(&format!("module {name}"));
        (is_qualified_name(name) && !is_slug).then(|| name.to_owned())
    }

    /// The member of a heading `add`, whose target is `add(E)`, `add-E-` or, for a field, `add`.
    pub fn member<'t>(&self, target: &'t str, subject: Option<&str>) -> Option<Member<'t>> {
        let rest = target.strip_prefix(self.text)?;
        let is_member = rest.starts_with('(')
            || subject.is_some_and(|subject| subject.contains('.'))
                && (rest.is_empty() || rest.ends_with('-'));
        is_member.then_some(Member {
            target: Some(target),
            spelled: None,
            is_borrowed: false,
        })
    }

    fn has_word(&self, word: &str) -> bool {
        self.text.split(|c| !is_name_char(c)).any(|own| own == word)
    }
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '$')
}

/// Identifiers, joined by `.` or `::`.
fn is_qualified_name(name: &str) -> bool {
    let mut parts = name.split("::").flat_map(|part| part.split('.'));
    parts.all(|part| part.starts_with(|c: char| !c.is_numeric()) && part.chars().all(is_name_char))
}

fn last_part(name: &str) -> &str {
    name.rsplit(['.', ':']).next().unwrap_or(name)
}
