//! Seeded fuzzing of the parsers that we wrote. `WAVETOP_FUZZ_ROUNDS` makes a run longer.
//!
//! These are unit tests so that the [`Lookahead`](crate::lookahead::Lookahead) reads a few bytes at
//! a time, and every record straddles its edge.

use std::path::Path;

use fastrand::Rng;
use wavetop_core::{Document, Error, Result};

use crate::{ReadOptions, Reader, read_topics};

const TREC: &str = "<DOC>\n<DOCNO> a-1 </DOCNO>\n<HL>Tide &amp; time</HL><TEXT>x < y &#233;</TEXT>\n</DOC>\n\
    <DOC>\n<DOCNO>a-2</DOCNO>\n<DOCHDR>\nhttp://a.example/\nContent-Type: text/html\n</DOCHDR>\n<p>web</doc> page\n</DOC>\n";
const WARC: &str = "WARC/1.0\r\nWARC-Type: response\r\nWARC-Record-ID: <urn:1>\r\nContent-Length: 64\r\n\r\n\
    HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n7\r\n<p>reed\r\n0\r\n\r\n\r\n\r\n\
    WARC/0.18\nWARC-Type: conversion\nWARC-TREC-ID: w-2\nContent-Type: text/plain\nContent-Length: 9\n\nmarsh\n\n";
const JSON: &str = r#"[{"id": 1, "text": "a\"}\u00e9", "meta": {"k": [1]}}, {"_id": "b", "title": "é", "text": ["c"]}]"#;
const CSV: &str = "Birds\nid;title;text\n1;\"a;\"\"b\"\"\nc\";é\n\n2;d;e\n";
const HTML: &str = "<title>t</title><main><section id=s><h2>a <a name=n>é</a><h3>b</h3></h2><table><b>c<td \
    data-pagefind-meta='k,j[id],i:v'>d</b></table><pre>e\nf</pre><svg><![CDATA[g]]></svg>&amp;\0\
    <dl><dt id=a.b><code>é<em>b</em></code>, <code>c</code><dd data-pagefind-weight=2><h4>é</h4><a href=x>y</a></dl>\
    <span id=structfield.f><code>f</code></span><section id=g()><h1>g</h1></section>";
const MARKDOWN: &str =
    "---\ntitle: &a x\ntags: [b, *a]\n---\n# é\ntext\n## c {#d}\n<h1>e\n\n| f |\n|-|\n";
const TOPICS: &str = "<top>\n<num> Number: 051\n<title> Topic: é &amp; b\n<desc> c\n</top><topic number=\"2\"><query>d</query>";

fn rounds() -> u64 {
    std::env::var("WAVETOP_FUZZ_ROUNDS")
        .map_or(400, |rounds| rounds.parse().expect("a number of rounds"))
}

fn read(path: &Path) -> Result<Vec<Document>> {
    let reader = Reader::open(&[path.into()], &ReadOptions::default())?;
    let batches = reader.batches().collect::<Result<Vec<_>>>()?;
    Ok(batches
        .into_iter()
        .flat_map(|batch| batch.documents)
        .collect())
}

fn mutate(sample: &[u8], rng: &mut Rng) -> Vec<u8> {
    let tokens: [&[u8]; 10] = [
        b"\n",
        b"\r",
        b"<",
        b"\"",
        b"\\",
        b"\xff",
        b"\0",
        b"18446744073709551615",
        b"-1",
        "\u{feff}".as_bytes(),
    ];
    let mut bytes = sample.to_vec();
    for _ in 0..rng.usize(1..5) {
        let at = rng.usize(..=bytes.len());
        let end = bytes.len().min(at + rng.usize(..24));
        let from = rng.usize(..sample.len());
        match rng.u8(..8) {
            0 => bytes.truncate(at),
            1 | 2 => _ = bytes.drain(at..end),
            3 => bytes.insert(at, rng.u8(..)),
            4 | 5 => _ = bytes.splice(at..at, tokens[rng.usize(..tokens.len())].iter().copied()),
            _ => _ = bytes.splice(at..at, sample[from..].iter().copied().take(rng.usize(..80))),
        }
    }
    bytes
}

/// Damages `sample`, which `read` turns into `count` items. Each result must be one that `read`
/// accepts, or a refusal that names the file.
fn fuzz<T>(name: &str, sample: &str, count: usize, read: impl Fn(&Path) -> Result<Vec<T>>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, sample).unwrap();
    assert_eq!(read(&path).unwrap().len(), count);
    let mut accepted = 0;
    for seed in 0..rounds() {
        std::fs::write(&path, mutate(sample.as_bytes(), &mut Rng::with_seed(seed))).unwrap();
        match read(&path) {
            Ok(_) => accepted += 1,
            Err(Error::Input(message)) => {
                assert!(
                    message.contains(name) && !message.contains(char::is_control),
                    "seed {seed}: {message:?}"
                );
            }
            Err(error) => panic!("seed {seed}: {error:?}"),
        }
    }
    assert!(accepted > 0, "no damaged {name} got past the first checks");
}

fn read_sound_documents(path: &Path) -> Result<Vec<Document>> {
    let documents = read(path)?;
    for document in &documents {
        assert!(!document.id.is_empty());
        let mut end = 0;
        for heading in &document.headings {
            assert!(
                end <= heading.span.start && document.text.get(heading.span.clone()).is_some(),
                "{document:?}"
            );
            end = heading.span.end;
        }
    }
    Ok(documents)
}

#[test]
fn damaged_trec() {
    fuzz("a.trec", TREC, 2, read_sound_documents);
}

#[test]
fn damaged_warc() {
    fuzz("a.warc", WARC, 2, read_sound_documents);
}

#[test]
fn damaged_json_and_tables() {
    fuzz("a.json", JSON, 2, read_sound_documents);
    fuzz("a.csv", CSV, 2, read_sound_documents);
}

#[test]
fn damaged_pages() {
    fuzz("a.html", HTML, 1, read_sound_documents);
    fuzz("a.md", MARKDOWN, 1, read_sound_documents);
}

#[test]
fn damaged_topics() {
    fuzz("topics", TOPICS, 2, read_topics);
}

#[test]
fn any_text_survives_each_format_and_any_stated_length() {
    let folder = tempfile::tempdir().unwrap();
    let words = [
        "reed", "é", "\"", ",", "\n", "<", "&", "\\", "}", "</DOC>", "WARC/1.0", " ", "\n\n",
    ];
    for seed in 0..rounds() / 4 {
        let mut rng = Rng::with_seed(seed);
        let mut files =
            ["a.jsonl", "a.json", "a.csv", "a.trec", "a.wet"].map(|name| (name, String::new()));
        files[2].1 += "id,text\n";
        let mut expected = Vec::new();
        for id in 0..rng.usize(1..5) {
            let middle: String = (0..rng.usize(..12))
                .map(|_| words[rng.usize(..words.len())])
                .collect();
            let text = format!("a{middle}z");
            let length = if rng.bool() {
                text.len()
            } else {
                rng.usize(..text.len() + 20)
            };
            let record = serde_json::json!({ "id": id, "text": text });
            files[0].1 += &format!("{record}\n");
            files[1].1 += &format!("{record:#}");
            files[2].1 += &format!("{id},\"{}\"\n", text.replace('"', "\"\""));
            files[3].1 += &format!(
                "<DOC><DOCNO>{id}</DOCNO>{}</DOC>",
                text.replace('&', "&amp;").replace('<', "&lt;")
            );
            files[4].1 += &format!(
                "WARC/1.0\nWARC-Type: conversion\nWARC-Record-ID: <{id}>\nContent-Type: text/plain\nContent-Length: {length}\n\n{text}\n\n"
            );
            expected.push(Document::new(id.to_string(), text));
        }
        for (name, content) in files {
            std::fs::write(folder.path().join(name), content).unwrap();
            assert_eq!(
                read(&folder.path().join(name)).as_ref(),
                Ok(&expected),
                "{name}, seed {seed}"
            );
        }
    }
}
