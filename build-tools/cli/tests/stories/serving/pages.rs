//! The search page, and the pages that its hits link to.

use serde_json::json;

use super::NOTES;
use super::client::Server;
use crate::desk::{Desk, ids};

#[test]
fn one_command_serves_a_search_page_whose_hits_open() {
    for kind in ["", "--web"] {
        let desk = Desk::with(NOTES);
        let server = Server::start(&desk, &format!("build notes -o index --serve {kind}"));
        assert!(server.address.starts_with("127.0.0.1:"));
        assert!(server.get(&server.page).text().contains("<script"));
        assert!(
            server
                .get("/wavetop/wavetop.js")
                .header("content-type")
                .unwrap()
                .contains("javascript")
        );
        assert_eq!(
            server.get("/wavetop.json").json()["server"] == true,
            kind.is_empty()
        );

        let open = |query| {
            let results = server.search(json!({ "query": query })).json();
            server
                .get(&format!("/{}", results["hits"][0]["url"].as_str().unwrap()))
                .text()
        };
        assert!(open("syzygy").contains("<h2 id=\"spring-tides\">"));
        assert_eq!(open("coffee"), NOTES[1].1);
        assert_eq!(open("ferry"), NOTES[2].1);
    }
}

#[test]
fn hits_open_from_the_index_when_their_pages_are_not_served() {
    let desk = Desk::with(NOTES);
    desk.run("build notes -o index").succeeds();
    let server = Server::start(&desk, "serve index");
    assert_eq!(
        server.get("/boats/ferry.html").text(),
        "Ferry\n\nIt sails under the moon."
    );
}

#[test]
fn a_site_is_served_with_the_index_inside_it() {
    let desk = Desk::with(&[
        ("site/index.html", "<p>Home"),
        ("site/shop/index.html", "<p>Rope"),
    ]);
    desk.run("build site -o site/wavetop --web").succeeds();
    let server = Server::start(&desk, "serve site");
    assert_eq!(server.page, "/wavetop/");
    assert_eq!(server.get("/").text(), "<p>Home");
    assert_eq!(server.get("/shop").header("location"), Some("/shop/"));
    for (path, folder) in [
        ("/shop?a=1", "/shop/?a=1"),
        ("/wavetop?q=a%20b", "/wavetop/?q=a%20b"),
    ] {
        assert_eq!(server.get(path).header("location"), Some(folder));
    }
    assert_eq!(
        server.get("/wavetop/").text(),
        desk.read("site/wavetop/index.html")
    );
    assert_eq!(
        ids(&server.get("/wavetop/search?q=rope").json()),
        ["shop/index.html"]
    );
}
