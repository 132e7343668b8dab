use flate2::read::{DeflateEncoder, ZlibEncoder};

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
fn a_crawlers_own_records_and_logins_are_left_out() {
    let record = |(id, target)| {
        format!(
            "WARC/1.0\r\nWARC-Type: resource\r\nWARC-Record-ID: <urn:{id}>\r\nWARC-Target-URI:{target}\r\n\
             Content-Type:\r\n text/plain\r\nContent-Length: 3\r\n\r\n<b>\r\n\r\n"
        )
    };
    let targets = [
        "<metadata://gnu.org/software/wget/warc/wget_arguments.txt>",
        "dns:a.example",
        "urn:pageinfo:http://a.example/",
        "http://a.example/robots.txt",
        "\r\n\t<http://a.example/folded>",
        "HTTPS://me:secret@a.example/@you",
        "ftp://a.example/notes/robots.txt",
    ];
    let found = documents("a.warc", String::from_iter((0..).zip(targets).map(record)));
    assert_eq!(
        Vec::from_iter(found.iter().map(|document| &*document.url)),
        [
            "http://a.example/folded",
            "HTTPS://a.example/@you",
            "ftp://a.example/notes/robots.txt"
        ]
    );
    assert_eq!(found[0].text, "<b>");
}

/// The text of a response with this coding and body, unless it is skipped.
fn decoded(coding: &str, body: &[u8]) -> Option<String> {
    let head = format!(
        "HTTP/1.1 200 OK\r\nContent-Type: text/plain\r\nContent-Encoding:\r\n {coding}\r\n\r\n"
    );
    let record = warc("response", 1, &[head.as_bytes(), body].concat());
    documents("a.warc", record)
        .pop()
        .map(|document| document.text)
}

/// A text under each coding, with the coding's name.
fn codings(text: &str) -> [(&'static str, Vec<u8>); 6] {
    fn all(mut encoder: impl std::io::Read) -> Vec<u8> {
        let mut bytes = Vec::new();
        encoder.read_to_end(&mut bytes).unwrap();
        bytes
    }
    let (bytes, level) = (text.as_bytes(), Compression::default());
    let brotli = all(brotli::CompressorReader::new(bytes, 4096, 5, 22));
    [
        ("gzip", gzip(bytes)),
        ("deflate", all(ZlibEncoder::new(bytes, level))),
        ("Deflate", all(DeflateEncoder::new(bytes, level))),
        ("zstd", zstd::encode_all(bytes, 1).unwrap()),
        ("br, x-gzip", gzip(&brotli)),
        ("br", brotli),
    ]
}

fn random_words(random: &mut fastrand::Rng, count: usize) -> String {
    let word = |_| String::from_iter((0..random.usize(1..9)).map(|_| random.alphanumeric()));
    Vec::from_iter((0..count).map(word)).join(" ")
}

#[test]
fn a_body_is_decoded_unless_the_crawler_has_done_so() {
    let mut random = fastrand::Rng::with_seed(1);
    for words in 1..150 {
        let text = random_words(&mut random, words);
        for (coding, body) in codings(&text) {
            assert_eq!(decoded(coding, &body).as_ref(), Some(&text), "{coding}");
            assert_eq!(
                decoded(coding, text.as_bytes()).as_ref(),
                Some(&text),
                "{coding}"
            );
        }
    }
}

#[test]
fn a_body_that_is_cut_short_gives_its_start_and_a_damaged_one_nothing() {
    // Long enough for several of the 128 KiB blocks that zstd gives only whole.
    let text = random_words(&mut fastrand::Rng::with_seed(2), 80_000);
    for (coding, body) in codings(&text) {
        let start = decoded(coding, &body[..body.len() * 3 / 4]).expect(coding);
        assert!(
            start.len() > text.len() / 2 && text.starts_with(&start),
            "{coding}"
        );
    }
    let mut damaged = gzip(&text);
    damaged[1000] ^= 1;
    assert_eq!(decoded("gzip", &damaged), None);
    assert_eq!(decoded("compress", b"\x1f\x9d\x90word"), None);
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
