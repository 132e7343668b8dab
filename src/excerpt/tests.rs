use super::*;

/// Each element is words parted by spaces, with `*` after a prefix.
fn targets(elements: &[&str]) -> Vec<Wanted> {
    let spellings = |word: &str| match word.strip_suffix('*') {
        Some(prefix) => Spellings {
            words: Vec::new(),
            prefix: Some(prefix.into()),
        },
        None => Spellings {
            words: vec![word.into()],
            prefix: None,
        },
    };
    let target = |element: &&str| Wanted {
        sought: Sought::Words(element.split(' ').map(spellings).collect()),
        weight: 1.0,
    };
    elements.iter().map(target).collect()
}

fn html(text: &str, elements: &[&str]) -> String {
    excerpt(Analyzer::Text, text, &targets(elements), Window::Best).html
}

#[test]
fn marks_the_original_spelling() {
    assert_eq!(
        html("A small Café.", &["cafe"]),
        "A small <mark>Café</mark>."
    );
    assert_eq!(
        html("(replication)", &["repl*"]),
        "(<mark>replication</mark>)"
    );
    assert_eq!(
        html("an ImageCache", &["imagecache", "cache"]),
        "an <mark>ImageCache</mark>"
    );
    assert_eq!(html("ImageCache", &["cache"]), "Image<mark>Cache</mark>");
    assert_eq!(
        html("図面と図書館で", &["図 書", "館"]),
        "図面と<mark>図書館</mark>で"
    );
    assert_eq!(
        html("la o la la la", &["la la"]),
        "la o <mark>la la la</mark>"
    );
}

#[test]
fn text_stays_text() {
    let text = "\n <i id=\"x\">\x1b[2J \t&\u{202e} sample\0";
    assert_eq!(
        html(text, &["sample"]),
        "&lt;i id=&quot;x&quot;&gt; [2J &amp; <mark>sample</mark>"
    );
}

#[test]
fn prefers_distinct_words_and_starts_at_a_sentence() {
    let filler = "and so it goes on ".repeat(30);
    let text = format!("Owl owl owl {filler}. The grey owl sleeps {filler} grey");
    let targets = targets(&["grey", "owl", "absent"]);
    let best = excerpt(Analyzer::Text, &text, &targets, Window::Best);
    assert!(
        best.html
            .starts_with("The <mark>grey</mark> <mark>owl</mark> sleeps and")
    );
    assert!((200..260).contains(&best.html.len()));
    assert_eq!(
        (best.offset, best.weight(&targets, 0..text.len())),
        (text.find("grey"), 2.0)
    );
    assert!(html(&text, &["absent"]).starts_with("Owl owl owl and so"));
}

#[test]
fn a_stray_word_in_the_block_before_is_left_out() {
    assert_eq!(
        html("An owl.\nGrey owl\nIt hunts.", &["grey", "owl"]),
        "<mark>Grey</mark> <mark>owl</mark> It hunts."
    );
    assert_eq!(
        html("An owl.\nGrey", &["grey", "owl"]),
        "An <mark>owl</mark>. <mark>Grey</mark>"
    );
}

#[test]
fn any_text_gives_a_short_excerpt_that_shows_its_match() {
    let pieces = [
        "", "a ", "x", "図", "é", "—", " ", "aB.", "\u{301}", "l'", "🎉",
    ];
    for (before, after) in pieces.iter().flat_map(|a| pieces.map(|b| (a, b))) {
        for count in [1, 7, 70, 3000] {
            let text = format!("{} owl {}", before.repeat(count), after.repeat(count));
            let shown = html(&text, &["owl"]);
            assert!(
                shown.contains("<mark>owl</mark>") && shown.len() < 260,
                "{shown}"
            );
            assert!(html(&text, &[]).len() < 260 && html(&text, &["x*", "図 図"]).len() < 1000);
        }
    }
}
