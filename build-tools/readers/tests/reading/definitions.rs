//! The names that pages define, and where a match links to.

use super::*;

/// Each definition as `name #anchor`.
fn defined(name: &str, content: &str) -> Vec<String> {
    let batch = read_file(name, content, "").unwrap();
    let anchors: Vec<_> = headings(&batch.documents[0])
        .iter()
        .map(|it| it.1)
        .collect();
    let definitions = batch.signals[0].definitions.iter();
    definitions
        .inspect(|it| {
            assert!(
                it.anchor.is_empty() || anchors.contains(&&*it.anchor),
                "{it:?}"
            )
        })
        .map(|it| format!("{} #{}", it.name, it.anchor))
        .collect()
}

fn anchor_of<'a>(document: &'a Document, word: &str) -> &'a str {
    let at = document.text.find(word).unwrap();
    let mut targets = document.headings.iter().filter(|it| !it.anchor.is_empty());
    &targets.rfind(|it| it.span.start <= at).unwrap().anchor
}

#[test]
fn terms() {
    for (term, names) in [
        (
            "<dt id=os.path.join>os.path.join(a)",
            "os.path.join #os.path.join",
        ),
        ("<dt id=c.Pot.lid>int lid", "Pot.lid #c.Pot.lid"),
        (
            "<dt id=term-duck-typing>duck typing<a class=headerlink>¶</a>",
            "duck typing #term-duck-typing",
        ),
        (
            "<dt id=envvar-HOME><span class='sig-name descname'>HOME</span>",
            "HOME #envvar-HOME",
        ),
        (
            "<dt id=cmdoption-v>-v, --verbose LEVEL",
            "-v #cmdoption-v,--verbose #cmdoption-v",
        ),
        (
            "<dt id=_CPPv4N3Pot4boilEv>void Pot::<span class=descname>boil</span>()",
            "Pot::boil #_CPPv4N3Pot4boilEv",
        ),
        (
            "<dt id=GUC-WORK-MEM><code>work_mem</code> (<code>integer</code>)",
            "work_mem #GUC-WORK-MEM",
        ),
        ("<dt><a id=op></a><code>-&gt;&gt;</code>", "->> #op"),
        (
            "<dt><code>-p <em>port</em></code><br><code>--port=<em>port</em></code>",
            "-p #s,--port #s",
        ),
        (
            "<dt><em><code>Name</code></em><dt><code>size</code><dt>Returns:",
            "",
        ),
        (
            "<dt><a href=b.html><code>pg_class</code></a><dt id=n>[1]<dt id=q>Why not?",
            "",
        ),
        (
            "<table><td><code class=function>gcd</code> ( <code>a</code> )</table>",
            "gcd #s",
        ),
    ] {
        let html = format!("<title>T</title><h2 id=s>Section</h2><dl>{term}<dd>text</dl>");
        assert_eq!(defined("a.html", &html).join(","), names, "{term}");
    }
}

#[test]
fn headings_that_are_code_or_spell_a_name() {
    let markdown =
        "# `brew`\n## `brew.pour(cup)`\n## 2.1. `--hot`\n## Using `brew`\n## [`x`](x.md)";
    assert_eq!(
        defined("a.md", markdown),
        ["brew #", "brew.pour #brewpourcup", "--hot #21---hot"]
    );
    let html = "<title>T</title><section id=module-tea.pot><span id=x></span><h1>Teapots</h1></section>\
        <section id=module-contents><h2>Module contents</h2></section>\
        <h3 id=tea.Pot.boil>boil</h3><h3 id=sect.backup>Making a backup</h3>";
    assert_eq!(
        defined("a.html", html),
        ["tea.pot #module-tea.pot", "tea.Pot.boil #tea.Pot.boil"]
    );
}

#[test]
fn rustdoc() {
    let html = "<meta name=generator content=rustdoc><title>Jar in pantry::glass - Rust</title>\
        <h1>Struct Jar<button id=copy-path>Copy item path</button></h1>\
        <span id=structfield.size><a href=#structfield.size>§</a><code>size: u8</code></span><p>litres\
        <h2 id=implementations>Implementations</h2>\
        <section id=method.fill><a class='src rightside'>Source</a><h4>fn fill()</h4></section>\
        <h5 id=examples-11>Examples</h5><p>brim\
        <div id=deref-methods-Glass><section id=method.ring><h4>fn ring()</h4></section></div>\
        <h2 id=traits>Traits</h2><p>below\
        <section id=method.clone class='method trait-impl'><h4>fn clone()</h4></section>";
    let names = [
        "pantry::glass::Jar #",
        "pantry::glass::Jar::size #structfield.size",
        "pantry::glass::Jar::fill #method.fill",
    ];
    assert_eq!(defined("struct.Jar.html", html), names);
    let page = page("struct.Jar.html", html);
    let anchors = ["litres", "brim", "below"].map(|word| anchor_of(&page, word));
    assert_eq!(anchors, ["structfield.size", "method.fill", "traits"]);
    assert!(
        page.text
            .starts_with("Struct Jar\nsize: u8\nlitres\nImplementations\nfn fill()")
    );
}

#[test]
fn javadoc_doxygen_and_typedoc() {
    let java = "<title>Jar</title><meta name=description content='declaration: module: m, package: a.b, class: Jar'>\
        <section id='&lt;init&gt;()'><h3>Jar</h3></section><section id=SIZE><h3>SIZE</h3></section>\
        <section id='add(E)'><h3 id='add(java.lang.Object)'>add</h3></section>\
        <section id='add(int,E)'><h3>add</h3></section><a name=clear--></a><h4>clear</h4>";
    let names = [
        "a.b.Jar #",
        "a.b.Jar.SIZE #SIZE",
        "a.b.Jar.add #add(E)",
        "a.b.Jar.clear #clear--",
    ];
    assert_eq!(defined("Jar.html", java), names);
    let doxygen = "<meta name=generator content='Doxygen 1.9'><title>Pantry: a::Jar Class Reference</title>\
        <a id=a3f></a><h2 class=memtitle><span class=permalink><a href=#a3f>◆</a></span>fill() [1/2]</h2>";
    assert_eq!(
        defined("classJar.html", doxygen),
        ["a::Jar #", "a::Jar::fill #a3f"]
    );
    let typedoc = "<title>Jar | pantry</title><div id=tsd-search></div>\
        <section class='tsd-panel tsd-member'><a id=isfull></a><h3><code>Readonly</code> isFull</h3></section>";
    assert_eq!(
        defined("Jar.html", typedoc),
        ["Jar #", "Jar.isFull #isfull"]
    );
}

#[test]
fn text_after_a_description_links_to_what_is_around_it() {
    let html = "<title>T</title><h2 id=s>Section</h2><dl><dt id=Pot>class Pot<dd>first\
        <dl><dt id=Pot.boil>boil()<dd><h5 id=note>Note</h5>second</dl>third</dl>fourth";
    let page = page("a.html", html);
    let anchors = ["first", "second", "third", "fourth"].map(|word| anchor_of(&page, word));
    assert_eq!(anchors, ["Pot", "Pot.boil", "Pot", "s"]);
}
