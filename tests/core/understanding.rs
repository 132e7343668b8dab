//! Queries that are not written as the text is, and the pages that must come first.

use wavetop_core::{
    Analyzer, Capacity, Definition, Document, Heading, Results, SearchOptions, Settings,
    ShardBuilder, Signals, Target,
};

use crate::support::{self, LAYOUTS, MemoryIndex, ids, options};
use crate::text_stories::{assert_finds, site};

fn search(index: &MemoryIndex, query: &str) -> Results {
    index.search(query, &SearchOptions::default()).unwrap()
}

fn while_typing(index: &MemoryIndex, query: &str) -> Results {
    index.search(query, &options(|o| o.prefix = true)).unwrap()
}

#[track_caller]
fn assert_first(texts: &[&str], cases: &[(&str, &str)]) {
    let index = site(texts);
    for (query, first) in cases {
        assert_eq!(ids(&search(&index, query)).first(), Some(first), "{query}");
    }
}

#[test]
fn operators_flags_and_sigils_beat_the_bare_word() {
    let texts = [
        "force force force, and a path, the path",
        "push with --force, and the other words of a long line",
        "echo $PATH, and the other words of a long line",
        "row ->> 'name'",
        "row -> 'name'",
        "ls -l and the rest",
        "@Override or override nothing",
        "a dry run is a dry run",
        "look first with --dry-run, and the other words of a long line",
    ];
    assert_first(
        &texts,
        &[
            ("force", "0"),
            ("--force", "1"),
            ("$PATH", "2"),
            ("ls -l", "5"),
            ("@override", "6"),
            ("--dry-run", "8"),
        ],
    );
    assert_finds(&texts, &[("->>", "3"), ("->", "4"), ("path -force", "2")]);
}

#[test]
fn the_form_and_the_accents_that_were_typed_come_first() {
    assert_first(
        &[
            "the organ",
            "the organisation",
            "the organiser",
            "fr:la côte",
            "fr:le côté",
            "fr:la cote",
            "my résumé is here today",
            "resume, resume the job",
        ],
        &[
            ("organ", "0"),
            ("organisation", "1"),
            ("organiser", "2"),
            ("côte", "3"),
            ("côté", "4"),
            ("cote", "5"),
            ("résumé", "6"),
        ],
    );
}

#[test]
fn words_are_found_apart_together_and_at_the_end_of_a_compound() {
    assert_finds(
        &[
            "the login page",
            "a data base",
            "de:Eine Regenjacke",
            "de:Das Wetter",
            "release 4.7.1",
        ],
        &[
            ("log in", "0"),
            ("database", "1"),
            ("jacke", "2"),
            ("jacken", "2"),
            ("v4.7.1", "4"),
        ],
    );
    assert_finds(&["a straitjacket"], &[("jacket", "")]);
}

#[test]
fn a_run_without_spaces_is_cut_as_if_its_words_were_typed_apart() {
    let index = site(&[
        "数据库很大",
        "修改配置文件",
        "配置一个数据库",
        "今天天气很好",
        "数据很多",
    ]);
    let [together, apart] = ["数据库配置", "数据库 配置"].map(|query| search(&index, query));
    assert_eq!(ids(&together), ["2", "0", "1"]);
    assert_eq!(together.hits, apart.hits);
}

#[test]
fn kana_particles_and_half_typed_syllables_do_not_matter() {
    let texts = ["リンゴを食べる", "도서관 이용 안내", "한국 사람"];
    assert_finds(
        &texts,
        &[("りんご", "0"), ("도서관에서", "1"), ("사람은", "2")],
    );
    for typed in ["도ㅅ", "돗", "도석", "도서고", "도서과"] {
        assert_eq!(ids(&while_typing(&site(&texts), typed)), ["1"], "{typed}");
    }
}

#[test]
fn a_correction_is_shown_as_a_person_would_write_it() {
    let index = site(&[
        "call json.loads on it",
        "fr:une fenêtre",
        "configure the HashMap",
    ]);
    for (typed, shown) in [
        ("json.lods", "json.loads"),
        ("fenetrre", "fenêtre"),
        ("HashMpa", "HashMap"),
    ] {
        let corrections = search(&index, typed).corrections;
        assert_eq!(
            (corrections[0].from.as_str(), corrections[0].to.as_str()),
            (typed, shown)
        );
    }
    assert_eq!(ids(&while_typing(&index, "cnofigu")), ["2"]);
    assert!(search(&index, "cnofigu").hits.is_empty());
}

#[test]
fn a_phrase_stays_within_a_block() {
    assert_finds(
        &["it was grey\n\nOwl nests", "a grey\nowl"],
        &[("\"grey owl\"", "1")],
    );
}

#[test]
fn a_literal_query_has_no_operators() {
    let index = site(&["flow with a dash", "flow"]);
    let literal = options(|o| o.literal = true);
    assert_eq!(ids(&search(&index, "flow -dash")), ["1"]);
    assert_eq!(
        ids(&index.search("\"dash flow\" -dash", &literal).unwrap()),
        ["0", "1"]
    );
}

#[test]
fn synonyms_go_one_way_or_both_and_count_for_less() {
    let texts = [
        "a car",
        "an automobile",
        "a motor car show",
        "on kubernetes",
        "on k8s",
    ];
    let documents: Vec<_> = (0..)
        .zip(texts)
        .map(|(id, text)| Document::new(format!("{id}"), text))
        .collect();
    let mut builder = ShardBuilder::new(Settings::default(), Capacity::default()).unwrap();
    builder
        .set_synonyms("automobile, motor car\nk8s => kubernetes".parse().unwrap())
        .unwrap();
    builder.fill(&documents).unwrap();
    let index = support::open([&builder.finish().unwrap()]);
    assert_eq!(ids(&search(&index, "automobiles")), ["1", "2"]);
    assert!(ids(&search(&index, "motor cars")).contains(&"1"));
    assert_eq!(ids(&search(&index, "k8s")), ["4", "3"]);
    assert_eq!(ids(&search(&index, "kubernetes")), ["3"]);
}

#[test]
fn a_name_leads_to_its_definition_however_it_is_written() {
    let filler = "Nothing else happens here. ".repeat(900);
    let text = format!("{filler}\nfill(&mut self)\nMakes it full.\n{filler}");
    let start = text.find("fill(").unwrap();
    let heading = Heading {
        span: start..start + "fill(&mut self)".len(),
        anchor: "method.fill".into(),
    };
    let reference = Document {
        url: "jar.html".into(),
        headings: vec![heading],
        ..Document::new("reference", text)
    };
    let mut signals = Signals::default();
    signals.definitions.push(Definition {
        name: "pantry::Jar::fill".into(),
        anchor: "method.fill".into(),
    });
    let guide = Document::new("guide", "Jar::fill, pantry::Jar::fill and fill");
    let others = (0..8).map(|id| Document::new(format!("{id}"), "Fill a jar."));
    let documents: Vec<_> = [reference, guide].into_iter().chain(others).collect();
    for target in [Target::Native, Target::Web] {
        let settings = support::settings(Analyzer::Text, LAYOUTS[0], target);
        let mut builder = ShardBuilder::new(settings, Capacity::default()).unwrap();
        builder
            .fill_with(&documents, std::slice::from_ref(&signals))
            .unwrap();
        let index = support::open([&builder.finish().unwrap()]);
        assert_eq!(
            ids(&while_typing(&index, "Jar::fi")).first(),
            Some(&"reference")
        );
        for query in [
            "pantry::Jar::fill",
            "Jar::fill",
            "jar.fill",
            "Jar::fill()",
            "jar fill",
            "Jar#fill",
            "fill",
        ] {
            let first = search(&index, query).hits.remove(0);
            assert_eq!(
                first.section.map(|section| section.url).as_deref(),
                Some("jar.html#method.fill"),
                "{query}"
            );
            assert!(
                first.excerpt.contains("Makes it full"),
                "{query}: {}",
                first.excerpt
            );
        }
    }
}

#[test]
fn a_title_is_whole_without_its_number() {
    let page = |id, title: &str| Document {
        title: title.into(),
        ..Document::new(id, "table basics")
    };
    let pages = [
        page("a", "Table basics again"),
        page("b", "5.1. Table Basics"),
    ];
    assert_eq!(
        ids(&search(
            &support::index(&Settings::default(), &pages),
            "table basics"
        )),
        ["b", "a"]
    );
}

#[test]
fn the_grammar_of_a_question_is_neither_marked_nor_missed() {
    let index = site(&["Read a line of the file.", "Reading is fun."]);
    let hits = search(&index, "how do I read a file").hits;
    assert_eq!(
        hits[0].excerpt,
        "<mark>Read</mark> a line of the <mark>file</mark>."
    );
    assert_eq!(
        [&hits[0].missing, &hits[1].missing],
        [&None, &Some(vec!["file".to_owned()])]
    );
}

#[test]
fn a_pasted_sentence_beats_a_page_that_has_its_words_more_often() {
    let sentence = "If the server does not answer in time, try again later.";
    let texts = [
        &format!("Some other words stand here first. {sentence}"),
        "server answer time, later try. Answer the server time, try later",
    ];
    assert_first(&texts, &[(sentence, "0")]);
}
