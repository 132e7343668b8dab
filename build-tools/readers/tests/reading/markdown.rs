use super::*;

#[test]
fn markup_goes_and_headings_get_githubs_anchors() {
    let source = "# Tea\nSteep [**well**](http://x.example) &amp; <b hidden>x</b>wait.\n## What's `next`?\n## What's next\n## Own {#mine}\n| a | b |\n|-|-|";
    let document = page("a.md", source);
    assert_eq!(
        (&*document.title, &*document.text),
        (
            "Tea",
            "Steep well & wait.\nWhat's next?\nWhat's next\nOwn\na\nb"
        )
    );
    assert_eq!(
        headings(&document),
        [
            ("What's next?", "whats-next"),
            ("What's next", "whats-next-1"),
            ("Own", "mine")
        ]
    );
    assert!(wavetop_readers::markdown_html(source.as_bytes()).contains("<h2 id=\"whats-next-1\">"));
}

#[test]
fn yaml_and_toml_front_matter_give_the_same_fields() {
    let yaml = "---\nTitle: \"Tea: a guide\"\nlang: de\ntags:\n  - hot\n  - green\nshop: {opened: 2020-05-01, bell: ~}\n---\n# Leaves";
    let toml = "+++\ntitle = 'Tea: a guide'\nlang = 'de'\ntags = ['hot', 'green']\n[shop]\nopened = 2020-05-01\n+++\n# Leaves";
    for source in [yaml, toml] {
        let document = &read_file(
            "a.md",
            source,
            "filter-field = ['tags']\nsort-field = ['shop.opened']",
        )
        .unwrap()
        .documents[0];
        assert_eq!(
            (
                &*document.title,
                &*document.text,
                document.language.as_deref()
            ),
            ("Tea: a guide", "Leaves", Some("de"))
        );
        assert_eq!(document.filters["tags"], ["green", "hot"]);
        assert_eq!(document.sort["shop.opened"], "2020-05-01");
    }
}

#[test]
fn rules_are_not_front_matter_and_bad_front_matter_names_its_line() {
    assert_eq!(
        page("a.md", "---\nJust some words\n\n---\nmore").text,
        "Just some words\nmore"
    );
    for source in ["---\na: 1\ntitle: b: c\n---\nx", "+++\na = 1\nb =\n+++\nx"] {
        let warnings = read_file("a.md", source, "").unwrap().warnings;
        assert!(
            ["a.md", "line 3", "front matter"]
                .iter()
                .all(|it| warnings[0].contains(it)),
            "{warnings:?}"
        );
    }
}

#[test]
fn a_draft_is_not_indexed() {
    assert_eq!(
        reasons(&read_folder(
            &[("a.md", "---\ndraft: true\n---\nsecret")],
            ""
        )),
        [SkipReason::NoIndex]
    );
}

#[test]
fn a_text_file_is_its_text_and_nothing_more() {
    let document = page("notes.txt", "First line\r\n\r\n  <b>second</b>\r\n");
    assert_eq!(
        (&*document.title, &*document.text),
        ("notes", "First line\n\n  <b>second</b>")
    );
}
