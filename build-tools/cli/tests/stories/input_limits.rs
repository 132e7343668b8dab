//! Files past the readers' limits, and awkward ones below them, under a cap on memory and processor time.

use std::fs::File;
use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use wavetop_readers::limits::{DOCUMENT_BYTES, GZIP_GRACE_BYTES, MARKDOWN_MARKS};

use crate::desk::{Desk, Outcome};

const MIB: usize = 1 << 20;

fn build(desk: &Desk, name: &str) -> Outcome {
    // Each thread reserves address space of its own.
    let limits = "ulimit -v 1500000 && ulimit -t 60";
    desk.run_limited(limits, &format!("build {name} -o index --threads 2"))
}

/// A small gzip file of `head` and then `byte`, for `size` bytes.
fn bomb(head: &str, byte: u8, size: usize) -> Vec<u8> {
    let member = |bytes: &[u8]| {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    };
    [
        member(head.as_bytes()),
        member(&vec![byte; MIB]).repeat(size / MIB),
    ]
    .concat()
}

#[test]
fn a_huge_page_is_refused_unread() {
    let desk = Desk::with(&[]);
    File::create(desk.path("huge.txt"))
        .unwrap()
        .set_len(DOCUMENT_BYTES as u64 + 1)
        .unwrap();
    build(&desk, "huge.txt").fails(1, &["huge.txt", "limit of 128 MiB"]);
}

#[test]
fn a_page_or_record_that_unpacks_to_gigabytes_is_refused() {
    let desk = Desk::with(&[]);
    for (name, head) in [
        ("a.html.gz", "<p>"),
        ("a.jsonl.gz", "{\"id\": 1, \"text\": \""),
        ("a.json.gz", "[{\"id\": 1, \"text\": \""),
        ("a.csv.gz", "id,text\n1,"),
        ("a.trec.gz", "<DOC><DOCNO>1</DOCNO>"),
    ] {
        desk.write(name, bomb(head, b'a', 4096 * MIB));
        build(&desk, name).fails(1, &[name, "limit of 128 MiB"]);
    }
}

#[test]
fn a_collection_that_unpacks_without_end_is_refused() {
    let desk = Desk::with(&[]);
    let head = "WARC/1.0\nWARC-Type: resource\nContent-Length: 999999999999\n\n";
    desk.write(
        "a.warc.gz",
        bomb(head, b'a', 16 * GZIP_GRACE_BYTES as usize),
    );
    build(&desk, "a.warc.gz").fails(1, &["a.warc.gz", "decompressed size"]);
}

#[test]
fn endless_nesting_is_refused() {
    let desk = Desk::with(&[]);
    for (name, content) in [
        ("blocks.html", "<div>".repeat(MIB)),
        (
            "stray.html",
            "<span>".repeat(1000) + &"</x>".repeat(MIB / 8),
        ),
        ("a.jsonl", "{\"a\":".repeat(MIB)),
        ("a.json", "[{\"a\":".repeat(MIB)),
        ("a.md", "> ".repeat(MIB / 64)),
    ] {
        desk.write(name, content);
        build(&desk, name).fails(1, &[name, "nesting is past the limit"]);
    }
}

#[test]
fn markup_that_multiplies_is_refused() {
    let desk = Desk::with(&[]);
    // Each paragraph reopens the unclosed element, with its long attribute.
    desk.write(
        "a.html",
        format!("<p><b class='{}'>{}", "a ".repeat(MIB), "<p>x".repeat(MIB)),
    );
    build(&desk, "a.html").fails(1, &["a.html", "limit"]);
    desk.write("a.md", "[".repeat(MARKDOWN_MARKS + 1));
    build(&desk, "a.md").fails(1, &["a.md", "limit"]);
}

/// Each would take far longer than the cap if its cost grew with the square of its size.
#[test]
fn awkward_files_below_the_limits_are_indexed() {
    let desk = Desk::with(&[]);
    let rows: String = (0..20_000).map(|id| format!("{id},word\n")).collect();
    let attributes: String = (0..100_000).map(|number| format!(" a{number}")).collect();
    for (name, content) in [
        (
            "wide.csv",
            format!("id,text{}\n{rows}", ",x".repeat(16_000)),
        ),
        ("attributes.html", format!("<p{attributes}>word")),
        (
            "brackets.trec",
            format!("<DOC><DOCNO>1</DOCNO>word {}</DOC>", "<&".repeat(MIB / 4)),
        ),
        ("repeats.txt", "word ".repeat(MIB / 8)),
    ] {
        desk.write(name, content);
        build(&desk, name).succeeds();
        assert_eq!(desk.hits("index word -k 1").len(), 1, "{name}");
    }
}

#[test]
fn an_archive_that_unpacks_to_a_gigabyte_is_refused() {
    let desk = Desk::with(&[]);
    let mut parts = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    parts
        .start_file("content.xml", zip::write::SimpleFileOptions::default())
        .unwrap();
    (0..1024).for_each(|_| parts.write_all(&[b' '; MIB]).unwrap());
    for name in ["_rels/.rels", "META-INF/container.xml"] {
        parts.shallow_copy_file("content.xml", name).unwrap();
    }
    let bomb = parts.finish().unwrap().into_inner();
    for name in ["a.docx", "a.pptx", "a.xlsx", "a.odt", "a.ods", "a.epub"] {
        desk.write(name, &bomb);
        build(&desk, name).fails(1, &[name, "limit of"]);
    }
}

#[test]
fn a_build_that_runs_out_of_memory_says_what_to_do() {
    let desk = Desk::with(&[("a.txt", &"a b c d ".repeat(8 * MIB))]);
    let outcome = desk.run_limited(
        "ulimit -c 0 && ulimit -d 150000",
        "build a.txt -o index --threads 1",
    );
    assert!(
        outcome.code != Some(0) && outcome.stderr.contains("lower --memory"),
        "{outcome:?}"
    );
}
