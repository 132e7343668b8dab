//! Prints the documents that files make, as JSON Lines: `extract [--count] INPUT...`.
//!
//! With `--count`, prints only how much was read and how long that took.

use std::error::Error;
use std::io::{BufWriter, Write, stdout};
use std::path::PathBuf;
use std::time::Instant;

use serde_json::json;
use wavetop_readers::{ReadOptions, Reader};

fn main() -> Result<(), Box<dyn Error>> {
    let (flags, inputs): (Vec<PathBuf>, _) = std::env::args_os()
        .skip(1)
        .map(PathBuf::from)
        .partition(|arg| arg.as_os_str() == "--count");
    let (started, mut output) = (Instant::now(), BufWriter::new(stdout()));
    let (mut documents, mut text_bytes, mut bytes_read) = (0, 0, 0);
    let reader = Reader::open(&inputs, &ReadOptions::default())?;
    for batch in reader.batches() {
        let batch = batch?;
        for message in batch
            .skipped
            .iter()
            .map(|skipped| &skipped.message)
            .chain(&batch.warnings)
        {
            eprintln!("{message}");
        }
        bytes_read = batch.bytes_read;
        for (document, signals) in batch.documents.iter().zip(&batch.signals) {
            documents += 1;
            text_bytes += document.text.len();
            if flags.is_empty() {
                let headings: Vec<_> = document
                    .headings
                    .iter()
                    .map(|heading| [&document.text[heading.span.clone()], &heading.anchor])
                    .collect();
                let definitions = signals.definitions.iter();
                let definitions: Vec<_> = definitions.map(|it| [&it.name, &it.anchor]).collect();
                let record = json!({
                    "id": document.id, "url": document.url, "title": document.title, "text": document.text,
                    "language": document.language, "headings": headings,
                    "meta": document.meta, "filters": document.filters, "sort": document.sort,
                    "keywords": signals.keywords, "links": signals.links, "link_texts": signals.link_texts,
                    "definitions": definitions, "numbers": signals.numbers,
                    "block_starts": signals.block_starts,
                });
                writeln!(output, "{record}")?;
            }
        }
    }
    if !flags.is_empty() {
        let seconds = started.elapsed().as_secs_f64();
        writeln!(
            output,
            "{documents} documents and {text_bytes} bytes of text from {bytes_read} bytes in {seconds:.2} s"
        )?;
    }
    Ok(output.flush()?)
}
