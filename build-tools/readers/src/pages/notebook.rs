//! A Jupyter notebook, as Markdown in which its code and what that printed are blocks of code.

use serde::Deserialize;

use crate::fault::{Fault, Result};

#[derive(Deserialize)]
struct Notebook {
    cells: Vec<Cell>,
}

#[derive(Deserialize)]
struct Cell {
    cell_type: String,
    #[serde(default)]
    source: Text,
    #[serde(default)]
    outputs: Vec<Output>,
}

#[derive(Deserialize)]
struct Output {
    #[serde(default)]
    text: Text,
    #[serde(default)]
    data: Data,
}

/// Pictures and widgets are passed over.
#[derive(Default, Deserialize)]
struct Data {
    #[serde(default, rename = "text/plain")]
    text: Text,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Text {
    Whole(String),
    Lines(Vec<String>),
}

impl Default for Text {
    fn default() -> Self {
        Self::Lines(Vec::new())
    }
}

impl Text {
    fn joined(self) -> String {
        match self {
            Self::Whole(text) => text,
            Self::Lines(lines) => lines.concat(),
        }
    }
}

pub(super) fn to_markdown(json: &str) -> Result<String> {
    let notebook: Notebook = serde_json::from_str(json).map_err(|error| {
        Fault::malformed(format!("this is no notebook of format 4 or later: {error}"))
    })?;
    let mut markdown = String::new();
    for cell in notebook.cells {
        let mut texts = vec![cell.source];
        for output in cell.outputs {
            texts.extend([output.text, output.data.text]);
        }
        for text in texts.into_iter().map(Text::joined) {
            let backticks = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
            let fence = match &*cell.cell_type {
                "markdown" => String::new(),
                _ => "`".repeat(backticks + 3),
            };
            markdown.extend(["\n", &fence, "\n", &text, "\n", &fence, "\n"]);
        }
    }
    Ok(markdown)
}
