//! What people keep in their folders, awkward as it is.

use super::*;

fn words(document: &Document) -> String {
    Vec::from_iter(document.text.split_whitespace()).join(" ")
}

#[test]
fn a_file_without_a_better_title_has_its_name() {
    let files = [
        ("Tax return 2023.txt", "Sums owed."),
        ("Graph view.md", "Opens a graph.\n\n## Settings\n\nSeveral."),
        ("notes.md", "# Harbour\n\nBoats."),
    ];
    let batch = read_folder(&files, "");
    assert_eq!(titles(&batch), ["Graph view", "Tax return 2023", "Harbour"]);
    assert!(batch.signals[2].keywords.iter().any(|it| it == "notes"));
}

#[test]
fn files_of_no_known_format_are_counted_with_a_way_out() {
    let top = folder(&[("README", "Read me."), ("letter.doc", "x"), ("a.XYZ", "x")]);
    assert_eq!(ids(&read(top.path(), &options("")).unwrap()), ["README"]);
    let reader = Reader::open(&[top.path().into()], &options("")).unwrap();
    let passed_over = reader.passed_over();
    let kinds = passed_over
        .iter()
        .map(|file| (&*file.kind, file.advice.is_some()));
    assert_eq!(Vec::from_iter(kinds), [(".xyz", false), (".doc", true)]);
    assert_refused(
        read_file("letter.doc", b"\xd0\xcf\x11\xe0\0\0", ""),
        &["letter.doc", ".docx"],
    );
}

#[test]
fn namesakes_in_two_input_folders_get_their_folders_names() {
    let top = folder(&[("docs/README.md", "One"), ("blog/README.md", "Two")]);
    let inputs = ["docs", "blog"].map(|name| top.path().join(name));
    let reader = Reader::open(&inputs, &options("")).unwrap();
    let documents = reader.batches().flat_map(|batch| batch.unwrap().documents);
    assert_eq!(
        Vec::from_iter(documents.map(|it| it.id)),
        ["docs/README.md", "blog/README.md"]
    );
}

#[cfg(target_os = "linux")]
#[test]
fn names_in_latin_1_keep_their_accents() {
    use std::{ffi::OsStr, os::unix::ffi::OsStrExt};
    let top = tempfile::tempdir().unwrap();
    for name in [b"caf\xe8.txt", b"caf\xe9.txt"] {
        std::fs::write(top.path().join(OsStr::from_bytes(name)), "Coffee").unwrap();
    }
    assert_eq!(
        ids(&read(top.path(), &options("")).unwrap()),
        ["cafè.txt", "café.txt"]
    );
}

#[test]
fn front_matter_never_costs_a_page() {
    let batch = read_file("a.md", "---\ntitle: Tides: a primer\n---\nThe Moon.", "").unwrap();
    assert_eq!(
        (&*words(&batch.documents[0]), batch.warnings.len()),
        ("The Moon.", 1)
    );
    let listed = page(
        "a.md",
        "---\ntitle: Tides\ntags: [\n  spring,\n  neap\n]\n---\nThe Moon.",
    );
    assert_eq!((&*listed.title, &*words(&listed)), ("Tides", "The Moon."));
    let html = page(
        "a.html",
        "---\ntitle: Tides\nlayout: wide\n---\n<p>The Moon.",
    );
    assert_eq!((&*html.title, &*words(&html)), ("Tides", "The Moon."));
    let described =
        read_file("a.md", "---\ndescription: Ebb and flow\n---\nThe Moon.", "").unwrap();
    assert!(
        described.signals[0]
            .keywords
            .iter()
            .any(|it| it == "Ebb and flow")
    );
}

#[test]
fn the_imports_of_mdx_are_not_text() {
    let source = "import Tabs from '@theme/Tabs';\n\n# Duties\n\nimport duties are due.";
    assert!(words(&page("a.md", source)).ends_with("import duties are due."));
    assert!(!page("a.md", source).text.contains("Tabs"));
}

const MAIL: &str = "From: Harbour office <office@example.org>\nSubject: =?utf-8?q?Geb=C3=BChren?=\n\
    Content-Type: text/plain; charset=utf-8\nContent-Transfer-Encoding: base64\n\nTGllZ2VwbGF0eg==\n";

#[test]
fn mail_is_decoded() {
    let mail = page("a.eml", MAIL);
    assert!(
        mail.title == "Gebühren" && mail.text.contains("Liegeplatz"),
        "{mail:?}"
    );
    let utf16 = format!("\u{feff}{MAIL}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for saved in [
        format!("\u{feff}{MAIL}").into_bytes(),
        MAIL.replace('\n', "\r").into(),
        utf16,
    ] {
        assert_eq!(page("a.eml", saved), mail);
    }
    let line = "From office@example.org Sat Mar  9 10:00:00 2024\n";
    let batch = read_file(
        "a.mbox",
        format!("{line}{MAIL}\n{line}Subject: Ebb\n\n>From the quay.\n"),
        "",
    )
    .unwrap();
    assert_eq!(titles(&batch), ["Gebühren", "Ebb"]);
    assert!(
        batch.documents[1].text.ends_with("From the quay.")
            && !batch.documents[1].text.contains(">From")
    );
}

#[test]
fn a_table_without_known_columns_is_numbered_and_searched_whole() {
    let Batch {
        documents: rows,
        warnings,
        ..
    } = read_file("ports.csv", written("ports.csv"), "").unwrap();
    assert!(
        ["\"Port\"", "--id-field"]
            .iter()
            .all(|word| warnings[0].contains(word))
    );
    assert!(rows.len() == 2 && rows[0].id != rows[1].id);
    assert!(
        ["Dover", "6.7"]
            .iter()
            .all(|word| rows[0].text.contains(word))
    );
}

#[test]
fn columns_that_are_not_searched_are_named() {
    let batch = read_file("a.csv", "id,body,summary\n1,ebb,low water\n", "").unwrap();
    assert!(
        ["summary", "--text-field"]
            .iter()
            .all(|word| batch.warnings[0].contains(word))
    );
}

#[test]
fn records_are_read_as_their_writers_meant() {
    let quoted = "id\ttext\n1\t\"an open quote\n2\ttwo\n3\ta 5\" pipe\n4\tfour\n";
    assert_eq!(documents("a.tsv", quoted).len(), 4);
    assert_eq!(
        page("a.jsonl", r#"{"id": 1, "body": "", "abstract": "ebb"}"#).text,
        "ebb"
    );
    let marked_up = page(
        "a.jsonl",
        r#"{"id": 1, "content": "<p>The <b>caf&eacute;</b></p>"}"#,
    );
    assert_eq!(words(&marked_up), "The café");
    assert_eq!(
        page("a.jsonl", r#"{"id": 1, "text": "a <b or Vec<T>"}"#).text,
        "a <b or Vec<T>"
    );
}

#[test]
fn dates_with_the_names_of_months_sort_by_time() {
    let table = "id,text,date\n1,a,\"March 9, 2024\"\n2,a,2 April 2023\n3,a,\"Dec 1, 2023\"\n";
    let mut rows = read_file("a.csv", table, "sort-field = ['date']")
        .unwrap()
        .documents;
    rows.sort_by_key(|row| row.sort["date"].clone());
    assert_eq!(
        Vec::from_iter(rows.iter().map(|row| &*row.id)),
        ["2", "3", "1"]
    );
}

#[test]
fn a_bad_record_names_the_way_past_it() {
    for (name, content) in [
        ("a.csv", "id,text\n1,ebb\n2,too,many\n3,flow\n"),
        (
            "a.jsonl",
            "{\"id\":1,\"text\":\"ebb\"}\n{oops\n{\"id\":3,\"text\":\"flow\"}\n",
        ),
    ] {
        assert_refused(read_file(name, content, ""), &[name, "--skip-bad-records"]);
        let batch = read_file(name, content, "skip-bad-records = true").unwrap();
        assert_eq!(
            (ids(&batch), reasons(&batch)),
            (vec!["1", "3"], vec![SkipReason::BadRecord])
        );
    }
}

#[test]
fn compress_and_zstd_are_unpacked() {
    let numbers = Vec::from_iter((1..=3000).map(|number| number.to_string())).join(" ");
    let packed = zstd::encode_all(numbers.as_bytes(), 3).unwrap();
    let lzw = written("numbers.txt.Z");
    for (name, bytes) in [("a.txt.Z", &lzw), ("a.txt.z", &lzw), ("a.txt.zst", &packed)] {
        assert_eq!(
            words(&read_folder(&[(name, bytes)], "").documents[0]),
            numbers
        );
    }
    assert_refused(
        read_file("a.txt.zst", &packed[..packed.len() / 2], ""),
        &["a.txt.zst"],
    );
}

#[test]
fn no_row_of_data_is_taken_for_the_header() {
    for (table, rows) in [
        ("Name,State\nAnn,WA\nBob,ID\nCy,OR\n", 3),
        ("Name;Preis\nTee;1,50\nKaffee;2,50\n", 2),
        (
            "Bank statement,,\nDate,Payee,Amount\n2024-03-09,Ferry,4\n",
            1,
        ),
    ] {
        assert_eq!(documents("a.csv", table).len(), rows, "{table}");
    }
}

#[test]
fn no_words_are_lost_or_run_together() {
    let attached = b"Subject: a\nContent-Type: multipart/mixed; boundary=b\n\n--b\nContent-Type: application/octet-stream\n\
        Content-Disposition: attachment; filename=n.json\n\n[\"ebb\"]\n--b--\n";
    let cases: [(&str, &[u8], &str); 10] = [
        ("a.eml", attached, "ebb"),
        (
            "a.eml",
            b"Subject: a\n\nun caf\xe9 cr\xe8me bien pr\xe9par\xe9",
            "un café crème",
        ),
        (
            "a.md",
            b"Tides\n\n<aside>Mind the ebb</aside>",
            "Mind the ebb",
        ),
        (
            "a.rtf",
            br"{\rtf1{\headerr Port}Before{\shp{\*\shpinst{\shptxt Boxed\par}}}}",
            "Before Port Boxed",
        ),
        (
            "a.rtf",
            br"{\rtf1\deff0{\fonttbl{\f0 A;}{\f1\fcharset204 B;}}\f1\'e4\'e0 \plain caf\'e9}",
            "да café",
        ),
        (
            "a.adoc",
            b"[[x]] See https://example.org[the site]",
            "the site",
        ),
        ("a.rst", b".. [1] Uses std::vector", "Uses std::vector"),
        ("a.rst", b"area = w*h*d", "w*h*d"),
        (
            "a.pdf",
            &pdf::pdf(&["BT /F 10 Tf 12 TL (impor\\255) Tj (tant) ' ET"], ""),
            "important",
        ),
        (
            "a.fodg",
            b"<document><body><p>Ebb</p></body></document>",
            "Ebb",
        ),
    ];
    for (name, content, expected) in cases {
        let found = words(&page(name, content));
        assert!(
            found.contains(expected) && !found.contains("<p>"),
            "{name}: {found}"
        );
    }
    let fenced = page("a.adoc", "= Tides\n\n```ruby\nx\n```\n\n== Ebb\n\nLow.");
    assert_eq!(headings(&fenced)[0].0, "Ebb");
    assert_eq!(
        page("Tides.rtf", r"{\rtf1{\info{\title Untitled}}Ebb}").title,
        "Tides"
    );
}
