//! The kinds of fault that people meet in site search: these pages, this query, this result.

use serde_json::Value;

use crate::desk::{Desk, Outcome, ids};

/// Indexed pages, known by their position from 0.
struct Site(Desk);

impl Site {
    /// Pages in English with these bodies, and one title among them.
    fn of(bodies: &[&str]) -> Self {
        Self::in_language("en", bodies)
    }

    fn in_language(language: &str, bodies: &[&str]) -> Self {
        let page = |body| format!("<html lang={language}><title>Zz</title>{body}");
        Self::of_pages(&bodies.iter().map(page).collect::<Vec<_>>())
    }

    fn of_pages(pages: &[impl AsRef<[u8]>]) -> Self {
        let desk = Desk::with(&[]);
        for (number, page) in pages.iter().enumerate() {
            desk.write(&format!("site/{number}.html"), page);
        }
        desk.run("build site -o index").succeeds();
        Self(desk)
    }

    /// `search` is a query, then any flags after ` --`.
    fn search(&self, search: &str) -> Value {
        let (query, flags) = search.split_at(search.find(" --").unwrap_or(search.len()));
        let mut command = self.0.command(&format!("search index --json {flags} --"));
        Outcome::of(command.arg(query)).json()
    }

    fn ranking(&self, search: &str) -> Vec<usize> {
        ids(&self.search(search))
            .iter()
            .map(|id| id.trim_end_matches(".html").parse().unwrap())
            .collect()
    }

    #[track_caller]
    fn finds(&self, search: &str, pages: &[usize]) -> &Self {
        let mut found = self.ranking(search);
        found.sort_unstable();
        assert_eq!(found, pages, "{search}");
        self
    }

    #[track_caller]
    fn leads_with(&self, search: &str, page: usize) -> &Self {
        assert_eq!(self.ranking(search).first(), Some(&page), "{search}");
        self
    }

    #[track_caller]
    fn shows(&self, search: &str, piece: &str) -> &Self {
        let excerpt = &self.search(search)["hits"][0]["excerpt"];
        assert!(
            excerpt
                .as_str()
                .is_some_and(|excerpt| excerpt.contains(piece)),
            "{search}: {excerpt}"
        );
        self
    }
}

#[test]
fn symbols_tell_names_apart() {
    Site::of(&[
        "Written in F",
        "Written in F#, mostly",
        "Built by g++ today",
        "Built by g",
        "In C++20, or C/C++.",
        "In C",
    ])
    .leads_with("f#", 1)
    .leads_with("F", 0)
    .leads_with("g++", 2)
    .leads_with("c++", 4)
    .leads_with("c", 5);
}

#[test]
fn a_qualified_name_is_found_whole_and_by_its_parts() {
    Site::of(&[
        "<code>ledger.postEntry(sum)</code>",
        "std::thread::spawn",
        "see nginx.conf",
        "An entry in a ledger",
    ])
    .finds("postEntry", &[0])
    .leads_with("ledger.postEntry", 0)
    .leads_with("ledger.postEntry()", 0)
    .finds("spawn", &[1])
    .finds("thread::spawn", &[1])
    .finds("nginx", &[2]);
}

#[test]
fn a_snake_case_name_is_found_by_any_stretch() {
    Site::of(&[
        "net_openSecureSocket",
        "MAX_RETRY_COUNT",
        "__init__",
        "A socket in the wall",
    ])
    .leads_with("SecureSocket", 0)
    .leads_with("openSecureSocket", 0)
    .finds("retry_count", &[1])
    .finds("max_retry_count", &[1])
    .finds("init", &[2]);
}

#[test]
fn a_camel_case_name_is_found_whole_in_any_case_and_by_its_parts() {
    Site::of(&[
        "Use a TokenBucket here",
        "An XMLHttpRequest",
        "Hosted on github",
    ])
    .finds("tokenbucket", &[0])
    .finds("TOKENBUCKET", &[0])
    .finds("bucket", &[0])
    .finds("token bucket --mode and", &[0])
    .finds("http", &[1])
    .finds("xmlhttprequest", &[1])
    .finds("GitHub", &[2]);
}

#[test]
fn a_version_number_keeps_its_order() {
    Site::of(&[
        "Fixed in 2.10.3.",
        "Fixed in 3.10.2",
        "Since v5.0.8",
        "Host 10.0.0.1",
    ])
    .finds("2.10.3", &[0])
    .finds("5.0.8", &[2])
    .finds("10.0.0.1", &[3])
    .finds("2.10.4", &[]);
}

#[test]
fn a_hyphen_and_a_space_are_alike() {
    Site::of(&[
        "The Apollo-11 crew",
        "A well known tale",
        "Sold in the north\u{2011}east",
        "Apollo alone",
    ])
    .finds("apollo 11 --mode and", &[0])
    .finds("well-known", &[1])
    .finds("north-east", &[2]);
}

#[test]
fn an_apostrophe_hides_no_word() {
    Site::in_language("fr", &["Près de l’église", "Jusqu'à l'océan"])
        .finds("eglise", &[0])
        .finds("l'église", &[0])
        .finds("océan", &[1]);
    Site::in_language("it", &["Storia dell’arte", "Un treno"]).finds("arte", &[0]);
    Site::of(&["The keeper’s lamp", "Don’t run"])
        .finds("keeper", &[0])
        .finds("keeper's", &[0])
        .finds("don't", &[1]);
}

#[test]
fn accents_fold_and_excerpts_keep_them() {
    Site::of(&[
        "A jalapeño",
        "Cre\u{300}me",
        "Łódź",
        "Große Straße",
        "A plain resume",
        "İstanbul",
        "Ｗｉｄｅ",
    ])
    .shows("jalapeno", "<mark>jalapeño</mark>")
    .shows("crème", "<mark>Cre\u{300}me</mark>")
    .finds("lodz --no-correct", &[2])
    .finds("strasse --no-correct", &[3])
    .finds("résumé", &[4])
    .finds("istanbul --no-correct", &[5])
    .finds("wide", &[6]);
}

#[test]
fn scripts_without_spaces_match_by_substring() {
    Site::in_language(
        "ja",
        &[
            "明日は電車で行く",
            "電話と自転車",
            "新しいコンピューターを\n買う",
        ],
    )
    .finds("電車", &[0])
    .shows("電車", "<mark>電車</mark>")
    .finds("車", &[0, 1])
    .finds("ターを買", &[2]);
    Site::in_language("zh", &["我们用Linux搜索引擎", "引导和索取"])
        .finds("索引", &[0])
        .finds("linux", &[0]);
    Site::in_language("ko", &["학교에서 만나요", "교회와 학생"]).finds("학교", &[0]);
    Site::in_language("th", &["ฉันกินข้าวเช้า", "บ้านสีขาว"])
        .finds("ข้าว", &[0])
        .finds("ขาว", &[1]);
}

#[test]
fn an_emoji_is_a_word() {
    Site::of(&["launch🚀now", "We ❤\u{fe0f} tea", "Fine 👍🏽"])
        .finds("🚀", &[0])
        .finds("launch", &[0])
        .finds("❤", &[1])
        .finds("👍", &[2]);
}

#[test]
fn invisible_characters_do_not_split_a_word() {
    Site::in_language(
        "de",
        &[
            "Die Fahr&shy;karte",
            "Der Bahn<wbr>steig",
            "Das Stell&#x2060;werk",
        ],
    )
    .finds("fahrkarte --no-correct", &[0])
    .finds("fahr\u{ad}karte --no-correct", &[0])
    .finds("bahnsteig --no-correct", &[1])
    .finds("stellwerk --no-correct", &[2]);
}

#[test]
fn a_common_word_finds_the_page_that_it_names() {
    Site::of_pages(&[
        "<title>Hints</title><p>Rest if tired, eat if hungry, and if in doubt, ask if you may.",
        "<title>if</title><h1>if</h1><p>Runs one branch of two.",
        "<title>The Who</title><p>A band.",
        "<title>Guests</title><p>The one who came is the one who left the door open.",
    ])
    .leads_with("if", 1)
    .leads_with("the who", 2);
}

#[test]
fn blocks_part_words_and_inline_elements_do_not() {
    Site::of(&[
        "<table><tr><td>iron</td><td>zinc</td></tr></table>tin<br>lead",
        "<p><span>P</span>uffin<em>s</em> dive",
    ])
    .finds("zinc", &[0])
    .finds("lead", &[0])
    .finds("ironzinc", &[])
    .shows("puffins", "<mark>Puffins</mark>");
}

#[test]
fn markup_is_not_text() {
    let site = Site::of(&[
        "<p class=banana title=mango>Salt&nbsp;&amp; vinegar&hellip;<!-- papaya --><script>guava()</script>",
    ]);
    for word in [
        "nbsp", "amp", "hellip", "banana", "mango", "papaya", "guava",
    ] {
        site.finds(word, &[]);
    }
    site.finds("vinegar", &[0]);
}

#[test]
fn a_page_that_opts_out_is_not_found() {
    Site::of(&[
        "<meta name=ROBOTS content='nofollow,noindex'>anchor",
        "anchor chain",
        "<meta http-equiv=refresh content='0; url=1.html'>anchor",
    ])
    .finds("anchor", &[1]);
}

#[test]
fn navigation_is_not_content() {
    Site::of(&[
        "<header><nav>careers</nav></header><p>Our story<footer>careers</footer>",
        "<div>careers</div><main>Maps</main>",
        "<p>Open careers",
    ])
    .finds("careers", &[2]);
}

#[test]
fn a_title_beats_repeats_in_a_body() {
    Site::of_pages(&[
        "<title>News</title><p>Invoices are late. Send invoices, file invoices, and pay invoices.",
        "<title>Invoices</title><h1>Invoices</h1><p>Each is sent on the first day of the month.",
        "<title>Old invoices and receipts</title><p>Kept for a year.",
    ])
    .leads_with("invoices", 1)
    .leads_with("invoice", 1);
}

#[test]
fn while_typing_the_whole_word_comes_first() {
    Site::of(&[
        "cartographer",
        "cart",
        "A cart stood by the road",
        "cartwheel cartwheel",
    ])
    .finds("cart --prefix", &[0, 1, 2, 3])
    .leads_with("cart --prefix", 1);
}

#[test]
fn every_prefix_of_a_word_finds_it() {
    let site = Site::of(&["On generalizations", "Happily running", "Other words"]);
    for (word, page) in [("generalizations", 0), ("happily", 1), ("running", 1)] {
        for end in 1..=word.len() {
            site.finds(&format!("{} --prefix", &word[..end]), &[page]);
        }
    }
}

#[test]
fn an_absent_word_finds_nothing() {
    let site = Site::of(&["in an hour, at the inn", "a cat on a mat"]);
    for word in [
        "innovation",
        "anchovy",
        "theatre",
        "catalogue",
        "xyz",
        "innovation --prefix",
    ] {
        site.finds(word, &[]);
    }
}

#[test]
fn a_slip_is_corrected_and_a_real_word_is_not() {
    let site = Site::of(&["Restart the database", "A form", "From here"]);
    for slip in ["datbaase", "adtabase", "databse", "dattabase", "databasr"] {
        site.finds(slip, &[0]);
    }
    site.finds("form", &[1]).finds("datbaase --no-correct", &[]);
    assert_eq!(site.search("datbaase")["corrections"][0]["to"], "database");
}

#[test]
fn a_phrase_stands_among_words() {
    Site::of(&["a red fox den", "fox red den", "a red fox"])
        .finds("den \"red fox\" --mode and", &[0])
        .finds("“red fox” den --mode and", &[0])
        .finds("\"red fox\" -den", &[2]);
}

#[test]
fn text_stays_text() {
    Site::of(&["&lt;img src=x onerror=go()&gt; &amp;lt; &lt;/mark&gt; specimen"])
        .shows(
            "specimen",
            "&lt;img src=x onerror=go()&gt; &amp;lt; &lt;/mark&gt; <mark>specimen</mark>",
        )
        .shows("img", "&lt;<mark>img</mark> src");
}
