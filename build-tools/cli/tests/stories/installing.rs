//! Adding search to a site with one command.

use crate::desk::Desk;

#[test]
fn a_web_build_goes_into_the_site_and_says_what_to_paste() {
    let desk = Desk::with(&[("public/index.html", "<title>Home</title><p>Tides")]);
    let built = desk.run("build public --web").succeeds();
    let said = built.stdout + &built.stderr;
    assert!(
        said.contains("src=\"/wavetop/wavetop-ui.js\"></script>\n<wavetop-search>"),
        "{said}"
    );
    assert_eq!(desk.hits("public/wavetop tides"), ["index.html"]);
}

#[test]
fn inject_adds_the_dialog_once_and_changes_no_other_byte() {
    let (head, tail) = (
        &b"<title>Caf\xe9</title>\r\n<p>Tides"[..],
        &b"</BODY><script>'</body>'</script>"[..],
    );
    let own_box = "<title>Search</title><wavetop-search></wavetop-search>";
    let desk = Desk::with(&[
        ("public/own.html", own_box),
        ("public/piece.html", "<li>Ebb"),
    ]);
    desk.write("public/a/b.html", [head, tail].concat());
    let dialog = "<script type=\"module\" data-wavetop-injected src=\"./../wavetop/wavetop-ui.js\"></script>\
                  <wavetop-search mode=\"dialog\" floating></wavetop-search>";
    for _ in 0..2 {
        desk.run("build public --web --inject").succeeds();
        let page = std::fs::read(desk.path("public/a/b.html")).unwrap();
        assert_eq!(page, [head, dialog.as_bytes(), tail].concat());
    }
    assert_eq!(
        [desk.read("public/own.html"), desk.read("public/piece.html")],
        [own_box, "<li>Ebb"]
    );
}
