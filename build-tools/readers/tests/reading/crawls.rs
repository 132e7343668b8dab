use super::*;

#[test]
fn newswire_keeps_its_words_and_loses_its_tags() {
    let trec = "<DOC>\n<DOCNO> FT-1 </DOCNO>\n<DOCID>77</DOCID><HEADLINE><P>Rain &amp;\nsun</P></HEADLINE>\n\
        <TEXT><P>AT&T: a<b and c>d, re&hyph;use</P><!-- note --><F P=100>end</F></TEXT>\n</DOC>\n";
    let document = page("ft911", trec);
    assert_eq!(
        (&*document.id, &*document.title, &*document.text),
        ("FT-1", "Rain & sun", "AT&T: a<b and c>d, re-use\n end")
    );
    assert_eq!(page("collection.txt", trec), document);
}

#[test]
fn a_broken_trec_record_names_its_line() {
    let good = "<DOC>\n<DOCNO>1</DOCNO>\n</DOC>\n";
    for (bad, cause) in [
        ("<DOC>\ntext\n</DOC>\n", "no <DOCNO>"),
        ("<DOC>\n<DOCNO>2</DOCNO>\n", "cut short"),
        (
            "<DOC>\n<DOCNO>2</DOCNO>\n<DOC>\n<DOCNO>3</DOCNO></DOC>",
            "before the next",
        ),
        ("<DOCNO>2</DOCNO>\n</DOC>\n", "expected <DOC>"),
        ("<DOC><DOCNO>2 text</DOC>", "not closed"),
    ] {
        assert_refused(
            read_file("a.trec", format!("{good}{bad}"), ""),
            &["a.trec:4", cause],
        );
    }
}

#[test]
fn gov2_pages_have_their_own_encodings_and_addresses() {
    let record = |id: &str, kind: &str, body: &[u8]| {
        let head = format!(
            "<DOC>\n<DOCNO>{id}</DOCNO>\n<DOCHDR>\nhttp://a.example/{id}\nHTTP/1.1 200 OK\nContent-Type: {kind}\n</DOCHDR>\n"
        );
        [head.as_bytes(), body, b"\n</DOC>\n"].concat()
    };
    let file = [
        record(
            "G-1",
            "text/html; charset=koi8-r",
            b"<meta name=robots content=noindex><title>\xc4\xc1</title><doc>one</doc> two",
        ),
        record("G-2", "application/pdf", b"extracted <text>"),
    ];
    let batch = read_folder(&[("GX000/00.gz", gzip(file.concat()))], "");
    let parts: Vec<_> = batch
        .documents
        .iter()
        .map(|document| [&document.url, &document.title, &document.text])
        .collect();
    assert_eq!(
        parts,
        [
            ["http://a.example/G-1", "да", "one two"],
            ["http://a.example/G-2", "", "extracted <text>"]
        ]
    );
}

fn warc(kind: &str, id: u32, block: &[u8]) -> Vec<u8> {
    let media = if kind == "conversion" {
        "text/plain"
    } else {
        "application/http"
    };
    let head = format!(
        "WARC/1.1\r\nWARC-Type: {kind}\r\nWARC-Record-ID: <urn:{id}>\r\nWARC-Target-URI: <http://a.example/>\r\n\
         Content-Type: {media}\r\nContent-Length: {}\r\n\r\n",
        block.len()
    );
    [head.as_bytes(), block, b"\r\n\r\n"].concat()
}

#[test]
fn an_archive_gives_its_pages_and_counts_the_rest() {
    let zipped = gzip("<p>zipped");
    let head = format!(
        "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\nContent-Encoding: gzip\r\n\r\n{:x}\r\n",
        zipped.len()
    );
    let quoted = "HTTP/2 is quoted here:\nWARC/1.0\nWARC-Type: response\n\nend";
    let records = [
        warc("warcinfo", 0, b"software: x"),
        warc("request", 1, b"GET / HTTP/1.1\r\n\r\n"),
        warc(
            "response",
            2,
            &[head.as_bytes(), &zipped, b"\r\n0\r\n\r\n"].concat(),
        ),
        warc("response", 3, b"HTTP/1.1 301 Moved\r\n\r\nx"),
        warc(
            "response",
            4,
            b"HTTP/1.1 200 OK\r\nContent-Type: image/png\r\n\r\nx",
        ),
        warc(
            "response",
            5,
            format!("HTTP/1.1 200 OK\r\n\r\n{}", "<div>".repeat(1100)).as_bytes(),
        ),
        warc("conversion", 6, quoted.as_bytes()),
    ];
    let members: Vec<u8> = records.iter().flat_map(gzip).collect();
    let batch = read_file("a.warc.gz", &members, "").unwrap();
    let page = |id, text| Document {
        url: "http://a.example/".into(),
        ..Document::new(id, text)
    };
    assert_eq!(
        batch.documents,
        [page("urn:2", "zipped"), page("urn:6", quoted)]
    );
    assert_eq!(
        reasons(&batch),
        [
            SkipReason::Redirect,
            SkipReason::NoText,
            SkipReason::Unreadable
        ]
    );
    assert_refused(
        read_file("a.warc.gz", &members, "strict = true"),
        &["nesting"],
    );
}

#[test]
fn clueweb09s_line_feeds_and_wrong_lengths_lose_nothing() {
    let block = "HTTP/1.1 200 OK\nContent-Type: text/html\n\n<p>first and last";
    let record = |length| {
        format!(
            "WARC/0.18\nWARC-Type: response\nWARC-TREC-ID: cw-{length}\nContent-Length: {length}\n\n{block}\n\n"
        )
    };
    let lengths = [0, 40, block.len() + 5, 200, usize::MAX, block.len() + 9];
    let expected = lengths.map(|length| Document::new(format!("cw-{length}"), "first and last"));
    assert_eq!(documents("a.warc", lengths.map(record).concat()), expected);
}

#[test]
fn an_archive_that_is_cut_short_says_so() {
    let whole = [
        warc("conversion", 1, b"one"),
        warc("conversion", 2, b"two and more"),
    ]
    .concat();
    assert_refused(
        read_file("a.wet", &whole[..whole.len() - 8], ""),
        &["a.wet:10", "ends inside"],
    );
    let zipped = gzip(&whole);
    assert_refused(
        read_file("a.wet.gz", &zipped[..zipped.len() - 12], ""),
        &["a.wet.gz", "cut short"],
    );
}
