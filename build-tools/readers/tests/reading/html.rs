use super::*;

fn text(html: &str) -> String {
    page("a.html", format!("<title>Page</title>{html}")).text
}

#[test]
fn blocks_part_words_and_inline_elements_do_not() {
    assert_eq!(
        text("<ul><li>ash<li>yew</ul><i>B</i>irch<br>fir<table><td>a<td>b</table>"),
        "ash\nyew\nBirch\nfir\na\nb"
    );
    assert_eq!(
        text("<p> one \n two&nbsp;&lt;3&gt; Ha&shy;sel <!-- x -->ca<!-- y -->tkin<img>end"),
        "one two <3> Hasel catkin end"
    );
    assert_eq!(text("<pre>let a;\n  let b;</pre>"), "let a;\nlet b;");
    assert_eq!(
        text("<p><ruby>東<rt>とう</rt></ruby>京の\n地図 and\nmore"),
        "東京の地図 and more"
    );
}

#[test]
fn broken_markup_is_mended_as_in_a_browser() {
    assert_eq!(
        text("<table>first<tr><td>second</table><b>th<p>i</b>rd"),
        "first\nsecond\nth\nird"
    );
    assert_eq!(
        text("<script>'<p>'; '</scrip>'</script>a < b <p id=1 id=2 hidden=until-found>c"),
        "a < b\nc"
    );
    assert_eq!(
        page(
            "a.xhtml",
            "<html><head><script src='a'/></head><body>kept</body></html>"
        )
        .text,
        "kept"
    );
}

#[test]
fn what_is_hidden_or_surrounds_the_content_is_left_out() {
    for furniture in [
        "<nav>x</nav>",
        "<footer>x</footer>",
        "<header><h1><a href=/>x</a></h1></header>",
        "<aside>x</aside>",
        "<div role=navigation>x</div>",
        "<div class='top navheader'>x</div>",
        "<div class=sidebar>x <ul><li><a href=a><b>more links</b></a></ul></div>",
        "<article><footer>x</footer></article>",
        "<article><ul class=table-of-contents><li><a href=#a>x</a></ul></article>",
        "<style>x</style>",
        "<noscript>x</noscript>",
        "<template><main>x</main></template>",
        "<p hidden>x</p>",
        "<p style='color: red; DISPLAY : none !important'>x</p>",
        "<i aria-hidden=true>x</i>",
        "<button>x</button>",
        "<svg><title>x</title></svg>",
        "<dialog>x</dialog>",
    ] {
        assert_eq!(
            text(&format!("<body>{furniture}<p>kept")),
            "kept",
            "{furniture}"
        );
    }
}

#[test]
fn content_that_resembles_furniture_is_kept() {
    for content in [
        "<article><header>kept</header></article>",
        "<header><h1>kept</h1></header>",
        "<main><aside>kept</aside></main>",
        "<h2 id=navigation><button>kept</button></h2>",
        "<div class=sidebar>kept</div>",
        "<div class=table-of-contents>kept</div>",
        "<blockquote><footer>kept</footer></blockquote>",
        "<form><p>kept</form>",
        "<div role=tabpanel hidden>kept</div>",
        "<details><p>kept</details>",
        "<body hidden>kept",
        "<main></main><p>kept",
        "<p>x</p><div role=main>kept</div><main hidden>x</main>",
    ] {
        assert_eq!(text(content), "kept", "{content}");
    }
}

#[test]
fn a_heading_has_the_anchor_that_a_browser_jumps_to() {
    let document = page(
        "a.html",
        "<title>T</title><h1 id='ü b%'>Own <a href=#>¶</a></h1>\
         <div id=outer><h2><a name=inner></a>Inner</h2></div>\
         <section id=part><div><a id=x class=indexterm></a><h2>Enclosed</h2></div><p>text<h3>Later</h3></section>\
         <a id=before></a><h2>After<br>a break</h2><p id=p>text<h2 id=part>Second use</h2><h2></h2>",
    );
    assert_eq!(
        headings(&document),
        [
            ("Own", "%C3%BC%20b%25"),
            ("Inner", "inner"),
            ("Enclosed", "part"),
            ("Later", "part"),
            ("After a break", "before"),
            ("Second use", "")
        ]
    );
}

#[test]
fn title_and_language() {
    let stated = page(
        "a.html",
        "<html lang=pt_BR><title> Rios &amp;\n mares </title><h1>Rios</h1>",
    );
    assert_eq!(
        (&*stated.title, &*stated.text, stated.language.as_deref()),
        ("Rios & mares", "Rios", Some("pt-BR"))
    );
    let unstated = page("a.html", "<h1>Rivers</h1><p>flow<h2 id=s>Seas</h2>");
    assert_eq!(
        (&*unstated.title, &*unstated.text),
        ("Rivers", "flow\nSeas")
    );
    assert_eq!(headings(&unstated), [("Seas", "s")]);
}

#[test]
fn the_language_is_that_of_most_of_the_text_or_else_the_folders() {
    let batch = read_folder(
        &[
            (
                "a.html",
                "<html lang=en><div lang=de><main>Ein langer Satz <q lang=fr>oui</q></main></div>",
            ),
            (
                "b.html",
                "<html lang=de><p>Kurz<pre lang=sh>echo a much longer listing</pre>",
            ),
            (
                "it/c.html",
                "<p>A page that quotes <i lang=la>et cetera</i>",
            ),
            ("ru-RU/d.html", "<p>Пакеты"),
        ],
        "",
    );
    let languages: Vec<_> = batch
        .documents
        .iter()
        .map(|document| document.language.as_deref())
        .collect();
    assert_eq!(languages, [Some("de"), Some("de"), None, Some("ru-RU")]);

    let editions = folder(&[("de-DE/a.html", "Pakete"), ("de-DE/site/b.html", "Pakete")]);
    let language = |input| {
        read(editions.path().join(input), &options(""))
            .unwrap()
            .documents
            .remove(0)
            .language
    };
    assert_eq!(
        (language("de-DE"), language("de-DE/site")),
        (Some("de-DE".into()), None)
    );
}

#[test]
fn noindex_and_redirect_pages_are_counted() {
    let batch = read_folder(
        &[
            ("a.html", "<META NAME=Robots CONTENT='follow, NOINDEX'>x"),
            (
                "b.html",
                "<meta http-equiv=Refresh content='0;URL=e.html'>x",
            ),
            (
                "c.html",
                "<noscript><meta http-equiv=refresh content='0;e.html'></noscript><p>Moved",
            ),
            ("d.html", "<meta http-equiv=refresh content=5>reloads"),
            (
                "e.html",
                "<meta name=robots content='index, max-image-preview: none'>x",
            ),
        ],
        "strict = true",
    );
    assert_eq!(ids(&batch), ["d.html", "e.html"]);
    assert_eq!(
        reasons(&batch),
        [
            SkipReason::NoIndex,
            SkipReason::Redirect,
            SkipReason::Redirect
        ]
    );
}

#[test]
fn selectors_choose_the_content() {
    let batch = read_folder(
        &[
            (
                "a.html",
                "<main>x</main><nav class=on>one <b data-ad>x</b><i class=on>two</i></nav><p class=on>three",
            ),
            ("b.html", "x"),
        ],
        "include-selector = ['.on']\nexclude-selector = ['nav > [data-ad]']",
    );
    assert_eq!(batch.documents[0].text, "one two\nthree");
    assert_eq!(reasons(&batch), [SkipReason::OutsideSelection]);
    let error = assert_refused(
        read_file("a.html", "", "exclude-selector = ['p >']"),
        &["p >", "selector"],
    );
    assert_eq!(error.code(), "option");
}

#[test]
fn a_site_made_for_pagefind_needs_no_edits() {
    let marked = "<title>Shop</title><meta content=A data-pagefind-default-meta='author[content],kind:old'><p>x</p>\
        <div data-pagefind-body><h1>Kettle</h1><p data-pagefind-ignore data-pagefind-filter=colour>Red</p>\
        <p data-pagefind-ignore=all><b data-pagefind-filter=colour>Blue</b></p>\
        <p data-pagefind-filter='colour:Teal, dark' data-pagefind-sort=price>12</p>\
        <img src=k.png alt=copper data-pagefind-index-attrs=alt data-pagefind-meta='image[src], kind:a:b'></div>";
    let batch = read_folder(&[("a.html", marked), ("b.html", "<p>unmarked")], "");
    let document = &batch.documents[0];
    assert_eq!(
        (&*document.title, &*document.text),
        ("Kettle", "Kettle\n12\ncopper")
    );
    assert_eq!(document.filters["colour"], ["Red", "Teal, dark"]);
    assert_eq!(document.sort["price"], "12");
    assert_eq!(
        document.meta.values().collect::<Vec<_>>(),
        ["A", "k.png", "a:b"]
    );
    assert_eq!(reasons(&batch), [SkipReason::OutsideSelection]);

    let talk = read_folder(
        &[
            ("a.html", "<code>data-pagefind-body</code>"),
            ("b.html", "x"),
        ],
        "",
    );
    assert_eq!(ids(&talk), ["a.html", "b.html"]);
}

#[test]
fn meta_elements_are_fields() {
    let html = "<title>T</title><meta name=title content=no><meta name=Tag content=b><meta name=tag content=a><meta property=og:image content=i.png>";
    let document = &read_file(
        "a.html",
        html,
        "filter-field = ['tag']\nmeta-field = ['og:image']",
    )
    .unwrap()
    .documents[0];
    assert_eq!(
        (&*document.title, &*document.meta["og:image"]),
        ("T", "i.png")
    );
    assert_eq!(document.filters["tag"], ["a", "b"]);
}
