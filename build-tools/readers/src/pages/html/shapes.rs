//! Which blocks of a page are headings, items, cells and code.

use scraper::ElementRef;
use wavetop_core::Shape;

use super::dom::{attribute, heading_level};
use crate::pages::prose::CODE;

/// How much of a table is looked at, to tell whether it only lays a page out.
const TABLE_NODES: usize = 2048;
/// HTML allows no cell to be wider.
const MOST_COLUMNS: usize = 1000;

/// What the elements around some text make of it.
#[derive(Clone, Copy, Default)]
pub(super) struct Nesting {
    shape: Shape,
    /// How many lists are open.
    lists: u8,
    in_table: bool,
}

/// What carries over from one item or cell to the next.
#[derive(Default)]
pub(super) struct Shapes {
    /// The next number of each open list that has numbers.
    numbers: Vec<Option<u32>>,
    /// An item that has had no text yet.
    new_item: Option<Shape>,
    rows: u32,
    column: usize,
    /// For each column, how many rows its cells fill so far.
    filled: Vec<u32>,
}

impl Shapes {
    pub fn enter(&mut self, element: ElementRef, mut nesting: Nesting) -> Nesting {
        let name = element.value().name();
        let number = |name| attribute(element.value(), name)?.trim().parse::<u32>().ok();
        match (name, nesting.shape) {
            // These hold only text, so a list in a cell becomes paragraphs of the cell.
            (_, Shape::Heading { .. } | Shape::Cell { .. } | Shape::Code { .. }) => {}
            ("ul" | "ol" | "menu" | "dir", _) => {
                self.numbers.resize(nesting.lists.into(), None);
                (self.numbers).push((name == "ol").then(|| number("start").unwrap_or(1)));
                nesting.lists = nesting.lists.saturating_add(1);
            }
            ("li", _) => {
                let depth = nesting.lists.saturating_sub(1);
                let list = (self.numbers.get_mut(usize::from(depth))).filter(|_| nesting.lists > 0);
                let number = list.and_then(Option::as_mut).map(|next| {
                    let own = number("value").unwrap_or(*next);
                    *next = own.saturating_add(1);
                    own
                });
                self.new_item = Some(Shape::Item { depth, number });
                nesting.shape = Shape::Continuation { depth };
            }
            ("table", _) => {
                nesting.in_table = holds_data(element);
                (self.rows, self.filled) = (0, Vec::new());
            }
            ("tr", _) => (self.rows, self.column) = (self.rows + 1, 0),
            ("td" | "th", _) if nesting.in_table => {
                let row = self.rows.saturating_sub(1);
                while self.filled.get(self.column).is_some_and(|&rows| rows > row) {
                    self.column += 1;
                }
                nesting.shape = Shape::Cell {
                    row,
                    column: self.column as u32,
                    is_header: name == "th",
                };
                let width = (number("colspan").unwrap_or(1) as usize).clamp(1, MOST_COLUMNS);
                let columns = self.column.min(MOST_COLUMNS)..MOST_COLUMNS.min(self.column + width);
                self.filled.resize(self.filled.len().max(columns.end), 0);
                self.filled[columns].fill(row.saturating_add(number("rowspan").unwrap_or(1)));
                self.column += width;
            }
            ("pre" | "listing" | "xmp" | "plaintext", _) => nesting.shape = CODE,
            _ => {
                if let Some(level) = heading_level(name) {
                    nesting.shape = Shape::Heading { level };
                }
            }
        }
        nesting
    }

    /// The shape of a block that starts with the next text.
    pub fn of(&self, nesting: Nesting) -> Shape {
        match (nesting.shape, self.new_item) {
            (Shape::Continuation { depth }, Some(item @ Shape::Item { depth: own, .. }))
                if own == depth =>
            {
                item
            }
            (shape, _) => shape,
        }
    }

    pub fn note_text(&mut self) {
        self.new_item = None;
    }
}

/// Mail and older pages set all of their text in tables, and some listings their line numbers.
fn holds_data(table: ElementRef) -> bool {
    let nodes = table.descendants().take(TABLE_NODES).skip(1);
    let mut names = nodes.filter_map(|node| Some(node.value().as_element()?.name()));
    let is_layout = |name| matches!(name, "table" | "pre") || heading_level(name).is_some();
    let has_header = names.clone().take(8).any(|name| name == "th");
    attribute(table.value(), "role") != Some("presentation")
        && (has_header || !names.any(is_layout))
}
