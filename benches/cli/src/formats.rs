//! Whether a build's time and memory grow in step with the input in each format, awkward files too.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::Result;

use crate::growth::{Program, heading};

const KILOBYTES: [usize; 2] = [300, 3000];

/// A description, an extension, how the file starts, and a piece to repeat with `@` for its number.
const FILES: &[(&str, &str, &str, &str)] = &[
    (
        "HTML sections",
        "html",
        "",
        "<h2 id=s@>Part @</h2><p>The <b>tide</b> turns at <a href=@>@</a>.</p>",
    ),
    ("HTML, misnested tags", "html", "", "<b><p>x</b></p>"),
    ("HTML, one element's attributes", "html", "<p>x<p", " a@"),
    ("HTML, stray `<` and `&`", "html", "", "<&a "),
    (
        "Markdown sections",
        "md",
        "",
        "## Part @\nThe **tide** turns at [@](@).\n\n",
    ),
    ("Markdown, unclosed marks", "md", "", "[*a_ "),
    ("text, one word repeated", "txt", "", "tide "),
    ("text, one endless word", "txt", "", "a"),
    (
        "JSON Lines",
        "jsonl",
        "",
        "{\"id\": @, \"text\": \"The tide turns at @.\"}\n",
    ),
    ("CSV", "csv", "id,text\n", "@,\"The tide, at @.\"\n"),
    (
        "TSV, unclosed quotes",
        "tsv",
        "id\ttext\n",
        "@\t\"The tide\n",
    ),
    (
        "TREC",
        "trec",
        "",
        "<DOC><DOCNO>@</DOCNO>The tide turns at @.</DOC>\n",
    ),
    (
        "WARC, every length wrong",
        "warc",
        "",
        "WARC/1.0\nWARC-Type: response\nWARC-TREC-ID: @\nContent-Length: 99999999\n\nHTTP/1.1 200 OK\n\n<p>Tide @\n\n",
    ),
];

pub fn run(binary: &Path, scratch: &Path) -> Result<()> {
    let program = Program { binary, scratch };
    heading();
    for (description, extension, start, piece) in FILES {
        for size in KILOBYTES {
            let mut file =
                BufWriter::new(File::create(scratch.join(format!("{size}.{extension}")))?);
            file.write_all(start.as_bytes())?;
            let (mut written, mut number) = (0, 0);
            while written < size * 1000 {
                let text = piece.replace('@', &number.to_string());
                file.write_all(text.as_bytes())?;
                (written, number) = (written + text.len(), number + 1);
            }
            file.flush()?;
        }
        program.compare(description, KILOBYTES, |size| {
            format!("build|{size}.{extension}|--no-config|-o|index")
        })?;
    }
    Ok(())
}
