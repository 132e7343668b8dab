//! What only a site's pages together can tell.

use super::*;

fn titled(title: &str, body: &str) -> String {
    format!("<html lang=en><title>{title}</title><main>{body}</main>")
}

fn copy_of(href: &str, title: &str, body: &str) -> String {
    format!("<link rel=canonical href='{href}'><title>{title}</title><p>{body}")
}

/// How many pages link to one, and their texts.
fn links<'a>(batch: &'a Batch, id: &str) -> (u32, Vec<(&'a str, u32)>) {
    let signals = &batch.signals[ids(batch).iter().position(|own| *own == id).unwrap()];
    let texts = signals.link_texts.iter();
    (
        signals.links,
        texts.map(|(text, n)| (&**text, *n)).collect(),
    )
}

#[test]
fn every_spelling_of_a_link_is_resolved() {
    for (href, target) in [
        ("../café menu.html", "café menu.html"),
        ("../caf%C3%A9%20menu.html?x=1#top", "café menu.html"),
        ("/café menu", "café menu.html"),
        ("/mount/guide/other.html", "guide/other.html"),
        ("./other", "guide/other.html"),
        ("other.md", "guide/other.html"),
        ("../api/", "api/index.html"),
        ("../api", "api/index.html"),
        ("..", "index.html"),
        ("/", "index.html"),
        ("../notes.html", "notes.md"),
        ("../paper.txt", "paper.txt"),
        ("https://acme.example/docs/api/", "api/index.html"),
        ("//acme.example/docs/notes/", "notes.md"),
        ("https://acme.example/docsapi/", ""),
        ("https://other.example/docs/api/", ""),
        ("/blog/", ""),
        ("../../index.html", ""),
        ("mailto:index.html", ""),
        ("page.html#self", ""),
    ] {
        let source = format!("<p>See <a href='{href}'>this one</a>");
        let mut files = vec![("guide/page.html", &*source)];
        let others = "café menu.html,guide/other.html,api/index.html,index.html,notes.md,paper.txt";
        files.extend(others.split(',').map(|name| (name, name)));
        let batch = read_folder(&files, "base-url = 'https://acme.example/docs/'");
        let linked = ids(&batch).into_iter().filter(|id| links(&batch, id).0 > 0);
        assert_eq!(linked.collect::<String>(), target, "{href}");
    }
}

#[test]
fn links_count_once_for_each_indexed_page_and_text() {
    let batch = read_folder(
        &[
            (
                "a.html",
                "<nav><a href=t.html>menu</a></nav><a href=t.html>trail</a><h1>A</h1>\
                <a href=t.html>tides</a> <a href=t.html#x>tides</a> <a href=t.html>the <b>sea</b></a>",
            ),
            ("b.md", "[tides](t.html), [read more](t.html)"),
            (
                "c.html",
                "<a href=t.html>Next »</a> <a rel=prev href=t.html>Tides</a>",
            ),
            (
                "d.html",
                "<meta name=robots content=noindex><a href=t.html>secret</a>",
            ),
            (
                "e/f.html",
                "<base href='../'><a href=t.html><img alt=x></a>",
            ),
            (
                "g.html",
                "<link rel=canonical href=https://x.example/v/g.html><a href=https://x.example/v/t.html>moon</a>",
            ),
            ("genindex.html", "<a href=t.html>index entry</a>"),
            (
                "old/g.html",
                "<link rel=canonical href=../g.html><a href=../t.html>stale</a>",
            ),
            ("t.html", "<a href=t.html>itself</a>"),
        ],
        "",
    );
    let texts = vec![("moon", 1), ("the sea", 1), ("tides", 2)];
    assert_eq!(links(&batch, "t.html"), (4, texts));
}

#[test]
fn short_of_memory_the_rarest_link_texts_go_and_all_else_stays() {
    let page = |n| {
        (
            format!("{n}.html"),
            format!("<a href=t.html>often</a> <a href=t.html>once {n}</a>"),
        )
    };
    let pages: Vec<_> = (0..100).map(page).collect();
    let mut files: Vec<_> = pages
        .iter()
        .map(|(name, page)| (&**name, &**page))
        .collect();
    files.push(("t.html", "target"));
    let (site, mut options) = (folder(&files), ReadOptions::default());
    let ample = read(site.path(), &options).unwrap();
    options.site_memory = Some(4000);
    let short = read(site.path(), &options).unwrap();

    assert_eq!(
        (links(&ample, "t.html").1.len(), ample.warnings.len()),
        (101, 0)
    );
    let (count, texts) = links(&short, "t.html");
    assert!(count == 100 && texts.len() <= 20 && texts.contains(&("often", 100)));
    assert!(short.warnings[0].contains("--memory"));
    assert_eq!(short.documents, ample.documents);
}

#[test]
fn generated_pages_are_left_out_unless_asked_for() {
    use SkipReason::*;
    let list = "<a href=tides.html>Tides and more</a>";
    let generated = [
        ("404.html", "<h1>Oops</h1>", NotFoundPage),
        ("_modules/tides.html", "def tide()", SourceListing),
        (
            "_sources/tides.rst.txt",
            ".. automodule:: tides",
            SourceTwin,
        ),
        ("all.html", list, GeneratedIndex),
        ("book/print.html", "<h1>One</h1><h1>Two</h1>", PrintPage),
        ("de/404.html", "<h1>Hoppla</h1>", NotFoundPage),
        ("genindex-A.html", list, GeneratedIndex),
        ("java/class-use/List.html", list, GeneratedIndex),
        (
            "src/lib.rs.html",
            "<body class='rustdoc src'>fn a()",
            SourceListing,
        ),
        ("tides.html.md", "The moon *pulls* the sea.", SourceTwin),
        ("tides.md", "The moon *pulls* the sea.", SourceTwin),
    ];
    let written = [
        (
            "builtins/all.html",
            "True if every item is. See <a href=any.html>any</a>.",
        ),
        ("builtins/print.html", "<h1>print</h1>Writes a line."),
        ("class-use.html", "How classes are used"),
        ("genindex-howto.html", "How to make an index"),
        ("src/intro.html", "Our sources"),
        ("status/403.html", "<title>403 Forbidden</title>"),
        ("status/404.html", "<title>404 Not Found</title>"),
        ("tides.html", "The moon pulls the sea."),
        ("tides.txt", "Harbour office, opening hours"),
    ];
    let mut files = Vec::from(written);
    files.extend(generated.map(|(name, content, _)| (name, content)));
    let site = folder(&files);
    let batch = read(site.path(), &options("")).unwrap();
    assert_eq!(ids(&batch), written.map(|file| file.0));
    assert_eq!(reasons(&batch), generated.map(|file| file.2));

    let mut plain = options("");
    plain.plain = true;
    for options in [options("include = ['*']"), plain] {
        assert_eq!(
            read(site.path(), &options).unwrap().documents.len(),
            files.len()
        );
    }
    assert_eq!(documents("404.html", "Oops").len(), 1);
}

#[test]
fn a_canonical_link_is_believed_unless_it_is_careless() {
    let kept = |files: &[(&str, String)]| ids(&read_folder(files, "")).join(" ");
    let latest = "https://acme.example/docs/latest/pump/";
    let versions = [
        ("1.0/pump/index.html", copy_of(latest, "Pump 1", "old")),
        ("latest/pump/index.html", copy_of(latest, "Pump 2", "new")),
        ("lost.html", copy_of("gone.html", "Lost", "lost")),
        ("pumps.html", copy_of("/latest/pump/", "Pumps", "moved")),
        (
            "x/pump.html",
            copy_of("https://other.example/latest/pump/", "Theirs", "theirs"),
        ),
    ];
    assert_eq!(
        kept(&versions),
        "latest/pump/index.html lost.html x/pump.html"
    );

    for home in ["index.html", "start.html"] {
        let careless = ["a.html", "b.html", home].map(|name| (name, copy_of(home, "Acme", name)));
        assert_eq!(kept(&careless), format!("a.html b.html {home}"));
    }
    let circle = [
        ("a.html", copy_of("b.html", "", "x")),
        ("b.html", copy_of("a.html", "", "x")),
    ];
    assert_eq!(kept(&circle), "a.html b.html");
    let translated = [
        (
            "de/a.html",
            format!("<html lang=de>{}", copy_of("../en/a.html", "A", "Hallo")),
        ),
        ("en/a.html", titled("A", "Hello")),
    ];
    assert_eq!(kept(&translated), "de/a.html en/a.html");
}

#[test]
fn a_books_index_page_is_left_out_if_it_repeats_a_chapter() {
    let chapter = |title| format!("<!-- Book generated using mdBook -->{}", titled(title, "x"));
    let files = [
        ("book/index.html", chapter("Start")),
        ("book/part/index.html", chapter("Part")),
        ("book/part/start.html", chapter("Start")),
        ("circle/a.html", copy_of("index.html", "Round", "x")),
        ("circle/index.html", chapter("Round")),
        ("no-book/a.html", titled("Same", "x")),
        ("no-book/index.html", titled("Same", "x")),
    ];
    assert_eq!(
        ids(&read_folder(&files, "")).join(" "),
        "book/part/index.html book/part/start.html circle/index.html no-book/a.html no-book/index.html"
    );
    assert_eq!(ids(&read_folder(&files, "include = ['*']")).len(), 7);

    let names_itself = chapter("Own") + "<link rel=canonical href=index.html>";
    let files = [("a.html", chapter("Other")), ("index.html", names_itself)];
    assert_eq!(ids(&read_folder(&files, "")), ["a.html", "index.html"]);
}

#[test]
fn the_name_that_most_titles_share_is_taken_out() {
    let check = |pages: &[(&str, &str, &str, &str)]| {
        let file =
            |&(name, title, heading, _)| (name, titled(title, &format!("<h1>{heading}</h1>")));
        let batch = read_folder(&Vec::from_iter(pages.iter().map(file)), "");
        assert_eq!(
            titles(&batch),
            Vec::from_iter(pages.iter().map(|page| page.3))
        );
    };
    check(&[
        ("a.html", "Input - output | Acme", "", "Input - output"),
        ("api/a.html", "List (API 2) | Acme", "", "List"),
        ("api/b.html", "Map (API 2) | Acme", "", "Map"),
        ("b.html", "Imprint", "", "Imprint"),
        ("blog/a.html", "Our blog » Spring", "", "Spring"),
        ("blog/b.html", "Our blog » Autumn", "", "Autumn"),
        ("c.html", "Cards | Acme", "", "Cards"),
        ("d.html", "Menus | Acme", "", "Menus"),
        ("index.html", "Acme", "Welcome", "Acme"),
        ("z.html", "Tabs | Acme", "", "Tabs"),
    ]);
    check(&[
        ("a.html", "Error: full", "Error: full", "Error: full"),
        ("b.html", "Error: empty", "Error: empty", "Error: empty"),
    ]);
    check(&[
        ("a.html", "Acme", "Cards", "Cards"),
        ("b.html", "Acme", "Menus", "Menus"),
    ]);
    check(&[("a.html", "Cards | Acme", "", "Cards | Acme")]);
}

#[test]
fn translations_name_their_folders_languages() {
    let languages = |names: &[&str]| {
        let files: Vec<_> = names.iter().map(|name| (*name, "text")).collect();
        let documents = read_folder(&files, "").documents.into_iter();
        Vec::from_iter(documents.map(|it| it.language.unwrap_or_default()))
    };
    let translated = ["en/a.md", "it/a.md", "it/b.md", "zh-hans/a.md"];
    assert_eq!(languages(&translated), ["en", "it", "it", "zh-hans"]);
    assert_eq!(languages(&["hr/a.md", "it/a.md"]), ["", ""]);
    let stated = page("a.html", "<meta property=og:locale content=pt_BR>oi");
    assert_eq!(stated.language.unwrap(), "pt-BR");
}

#[test]
fn clean_urls_name_folders() {
    let files = ["a/index.html", "a/reindex.html", "index.html"].map(|name| (name, name));
    let urls = |toml| {
        Vec::from_iter(
            read_folder(&files, toml)
                .documents
                .into_iter()
                .map(|it| it.url),
        )
    };
    assert_eq!(urls("clean-urls = true"), ["a/", "a/reindex.html", "./"]);
    assert_eq!(
        urls("clean-urls = true\nbase-url = '/x'"),
        ["/x/a/", "/x/a/reindex.html", "/x/"]
    );
}
