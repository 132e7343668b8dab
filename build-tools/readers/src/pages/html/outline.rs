//! A page's headings and definitions, each with the fragment that a browser would jump to.

use std::collections::HashSet;
use std::ops::Range;

use scraper::ElementRef;
use wavetop_core::{Definition, Heading};

use super::dom::{attribute, has_class, heading_level};
use super::furniture::is_section;
use super::names::{self, Caption, Member};
use super::survey::Survey;
use crate::pages::prose::Prose;
use crate::url;

/// Every heading of a section may repeat its anchor, so a longer one is passed over.
const ANCHOR_BYTES: usize = 1024;
const NAME_BYTES: usize = 256;

/// Follows a walk through a page's content.
pub(super) struct Outline<'a> {
    survey: &'a Survey<'a>,
    finds_definitions: bool,
    pub headings: Vec<Heading>,
    pub definitions: Vec<Definition>,
    /// The spans of the first `<h1>`, and of the first heading of any level.
    pub first_h1: Option<Range<usize>>,
    pub first_heading: Option<Range<usize>>,
    /// As a draft has them.
    pub targets: Vec<(u64, usize)>,
    defined: HashSet<String>,
    /// The last link target passed, and the text's length there.
    latest_target: Option<(&'a str, usize)>,
    /// Likewise for Sphinx's `module-` targets, which seldom come last.
    latest_module: Option<(&'a str, usize)>,
    /// The member whose heading comes next.
    member: Option<Member<'a>>,
    /// The level of the member's heading whose text is being read.
    member_level: Option<u8>,
    open: Option<Open<'a>>,
    /// The text's length before the first placeholder in the latest code, such as `port` in `-p port`.
    placeholder: Option<usize>,
    /// The heading that a match at this point links to.
    pub current: Option<usize>,
}

/// What an element hands down to those inside it.
#[derive(Clone, Copy, Default)]
pub(super) struct Branch<'a> {
    /// The target of the nearest section that has one.
    section: Option<&'a str>,
    /// The heading that was current before the nearest `<dl>`.
    before_list: Option<usize>,
    /// The text's length before the nearest table cell.
    cell_start: Option<usize>,
    in_description: bool,
    /// In code, a placeholder or a link, where further code names nothing.
    in_quotation: bool,
    /// Among the members of some other type.
    in_borrowed: bool,
    role: Role,
}

/// What is to be done at the element's end.
#[derive(Clone, Copy, Default, PartialEq)]
enum Role {
    #[default]
    None,
    Caption,
    Member,
    Description,
    Code {
        start: usize,
        heads_a_cell: bool,
    },
}

/// The heading or the term that is being read.
struct Open<'a> {
    /// The text's length before it.
    start: usize,
    /// From 1 to 6, or `None` for a term.
    level: Option<u8>,
    own: Option<&'a str>,
    /// The target just before it, or else its section's.
    outer: Option<&'a str>,
    module: Option<&'a str>,
    member: Option<Member<'a>>,
    codes: Vec<Range<usize>>,
}

impl<'a> Outline<'a> {
    pub fn new(survey: &'a Survey<'a>, finds_definitions: bool) -> Self {
        let mut outline = Self {
            survey,
            finds_definitions,
            headings: Vec::new(),
            definitions: Vec::new(),
            first_h1: None,
            first_heading: None,
            targets: Vec::new(),
            defined: HashSet::new(),
            latest_target: None,
            latest_module: None,
            member: None,
            member_level: None,
            open: None,
            placeholder: None,
            current: None,
        };
        outline.define(survey.subject.clone(), "");
        outline
    }

    /// Passes over an element whose text is left out. A link may still lead there.
    pub fn pass(&mut self, element: ElementRef<'a>, length: usize) {
        let is_button = element.value().name() == "button";
        if let Some(target) = self.target(element, length).filter(|_| !is_button) {
            self.latest_target = Some((target, length));
        }
    }

    /// Enters an element, after `length` bytes of text.
    pub fn enter(
        &mut self,
        element: ElementRef<'a>,
        parent: Branch<'a>,
        length: usize,
    ) -> Branch<'a> {
        let (value, target) = (element.value(), self.target(element, length));
        let mut branch = Branch {
            role: Role::None,
            ..parent
        };
        let in_heading = self.open.as_ref().is_some_and(|open| open.level.is_some());
        let mut level = heading_level(value.name());
        if self.finds_definitions {
            self.classify(element, target, &mut branch, length);
            // A field has no heading, and ranks with those above its text's own.
            if branch.role == Role::Member && value.name() == "span" {
                level = Some(2);
            }
        }
        let is_term = self.finds_definitions && value.name() == "dt";
        if (level.is_some() || is_term) && !in_heading {
            let just_before = |latest: &mut Option<(&'a str, usize)>| {
                let (target, at) = latest.take()?;
                (at == length).then_some(target)
            };
            branch.role = Role::Caption;
            self.open = Some(Open {
                start: length,
                level,
                own: target,
                outer: just_before(&mut self.latest_target).or(parent.section),
                module: just_before(&mut self.latest_module),
                member: self.member.take(),
                codes: Vec::new(),
            });
        } else if let Some(target) = target {
            self.latest_target = Some((target, length));
        }
        if target.is_some() && is_section(value) {
            branch.section = target;
        }
        branch
    }

    /// Notes the element's part in a definition.
    fn classify(
        &mut self,
        element: ElementRef<'a>,
        target: Option<&'a str>,
        branch: &mut Branch<'a>,
        length: usize,
    ) {
        let value = element.value();
        match value.name() {
            "dl" => branch.before_list = self.current,
            "dd" if self.current != branch.before_list => {
                (branch.role, branch.in_description) = (Role::Description, true);
            }
            "td" => branch.cell_start = Some(length),
            "em" | "var" | "i" => {
                branch.in_quotation = true;
                self.placeholder.get_or_insert(length);
            }
            "a" => {
                let leads_away = |href: &str| !href.starts_with('#');
                branch.in_quotation |= attribute(value, "href").is_some_and(leads_away);
            }
            _ if !branch.in_quotation && names::is_code(value) => {
                (branch.in_quotation, self.placeholder) = (true, None);
                branch.role = Role::Code {
                    start: length,
                    heads_a_cell: branch.cell_start == Some(length) && has_class(value, "function"),
                };
            }
            _ => {}
        }
        if let Some(target) = target {
            branch.in_borrowed |= target.starts_with("deref-methods");
            if target.starts_with("module-") {
                self.latest_module = Some((target, length));
            }
        }
        if let Some(mut member) = Member::of(value, target) {
            member.is_borrowed |= branch.in_borrowed;
            (self.member, branch.role) = (Some(member), Role::Member);
        }
    }

    pub fn leave(&mut self, branch: Branch<'a>, prose: &Prose) {
        let end = prose.text.len();
        match branch.role {
            Role::None => {}
            Role::Member => self.member = None,
            Role::Caption => {
                if let Some(open) = self.open.take() {
                    self.close(open, branch, prose);
                }
            }
            // What follows a description belongs to the section around the list again.
            Role::Description => {
                if let Some(outer) = branch.before_list.filter(|_| self.open.is_none()) {
                    self.push(end, end..end, self.headings[outer].anchor.clone());
                    self.current = Some(outer);
                }
            }
            Role::Code {
                start,
                heads_a_cell,
            } => {
                let span = prose.start_after(start)..self.placeholder.unwrap_or(end);
                match &mut self.open {
                    _ if span.is_empty() => {}
                    Some(open) => open.codes.push(span),
                    None if heads_a_cell => {
                        let name = names::in_code(&prose.text[span]);
                        self.define(name, &self.current_anchor());
                    }
                    None => {}
                }
            }
        }
    }

    fn close(&mut self, open: Open<'a>, branch: Branch<'a>, prose: &Prose) {
        let span = prose.start_after(open.start)..prose.text.len();
        let inner = self.latest_target.take().map(|(target, _)| target);
        if span.is_empty() {
            return;
        }
        let caption = Caption::new(&prose.text, span.clone(), &open.codes);
        let own = open.own.or(inner);
        let (target, names) = match open.level {
            None if own.is_none() => {
                // Without a target, a plain word is more likely a parameter or a mention.
                let mut names = caption.leading_codes();
                names.retain(|name| !name.chars().all(char::is_lowercase));
                return self.define(names, &self.current_anchor());
            }
            None => (own, caption.of_term(own.unwrap_or_default())),
            Some(level) => {
                self.first_heading.get_or_insert(span.clone());
                if level == 1 {
                    self.first_h1.get_or_insert(span.clone());
                }
                let (target, name) = self.name_heading(&open, own, &caption, branch);
                (target, Vec::from_iter(name))
            }
        };
        let anchor = target.map(url::fragment).unwrap_or_default();
        self.define(names, &anchor);
        self.push(open.start, span, anchor);
        if target.is_some() {
            self.current = Some(self.headings.len() - 1);
        }
    }

    /// A heading's target, and the name that it defines.
    fn name_heading(
        &mut self,
        open: &Open<'a>,
        own: Option<&'a str>,
        caption: &Caption,
        branch: Branch,
    ) -> (Option<&'a str>, Option<String>) {
        let target = own.or(open.outer);
        if !self.finds_definitions {
            return (target, None);
        }
        let subject = self.survey.subject.as_deref();
        if let Some(member) = open.member.or_else(|| caption.member(target?, subject)) {
            self.member_level = open.level;
            return (member.target.or(target), member.name(caption, subject));
        }
        if let Some(module) = open.module.and_then(|target| caption.of_module(target)) {
            return (open.module, Some(module));
        }
        let name = caption.of_heading(target.unwrap_or_default());
        self.member_level
            .take_if(|level| open.level <= Some(*level));
        // "Examples" under a method has no target, so that a match there links to the method.
        let is_subordinate = self.member_level.is_some() || branch.in_description;
        (target.filter(|_| name.is_some() || !is_subordinate), name)
    }

    /// Adds a heading that follows `length` bytes of text, in place of a mere target just there.
    fn push(&mut self, length: usize, span: Range<usize>, anchor: String) {
        self.end_at(length);
        self.headings.push(Heading { span, anchor });
    }

    /// Drops a target that no text follows.
    pub fn end_at(&mut self, length: usize) {
        self.headings.pop_if(|last| last.span == (length..length));
    }

    fn current_anchor(&self) -> String {
        let heading = self.current.map(|at| &self.headings[at]);
        heading.map(|it| it.anchor.clone()).unwrap_or_default()
    }

    /// Of overloads, the first stands for all.
    fn define(&mut self, names: impl IntoIterator<Item = String>, anchor: &str) {
        for name in names.into_iter().filter(|_| self.finds_definitions) {
            if name.len() <= NAME_BYTES && self.defined.insert(name.clone()) {
                let anchor = anchor.to_owned();
                self.definitions.push(Definition { name, anchor });
            }
        }
    }

    /// The fragment that leads to this element, if there is one worth linking to. Links from
    /// other pages may use any, so each is noted.
    fn target(&mut self, element: ElementRef<'a>, length: usize) -> Option<&'a str> {
        let value = element.value();
        let id =
            attribute(value, "id").filter(|id| self.survey.targets.get(id) == Some(&element.id()));
        let name = || {
            attribute(value, "name")
                .filter(|name| value.name() == "a" && !self.survey.targets.contains_key(name))
        };
        // DocBook numbers its index terms anew with each edition.
        let is_stable = || {
            !matches!(value.name(), "html" | "body")
                && attribute(value, "class") != Some("indexterm")
        };
        let target = id.or_else(name)?;
        self.targets.push((url::hash_of_id(target), length));
        Some(target).filter(|target| (1..=ANCHOR_BYTES).contains(&target.len()) && is_stable())
    }
}
