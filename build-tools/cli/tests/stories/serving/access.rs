//! Which files the server withholds, and which other sites may read its answers.

use super::NOTES;
use super::client::Server;
use crate::desk::{Desk, ids};

#[test]
fn a_file_of_records_is_searched_but_not_served() {
    let desk = Desk::with_paper_example();
    let server = Server::start(&desk, "build paper.jsonl -o index --serve");
    assert_eq!(ids(&server.get("/search?q=la").json()).len(), 3);
    server.get("/paper.jsonl").error(404, "not-found");
}

#[test]
fn no_other_name_makes_a_build_serve_what_it_left_out() {
    let withheld = ["draft.md", "key.pem", "other.txt", "staff.jsonl"];
    let ids = withheld.map(|id| (id, "record"));
    let desk = Desk::with(&[
        ("site/a.html", "<p>tide"),
        ("site/draft.md", "---\ndraft: true\n---\nsecret"),
        ("site/key.pem", "secret"),
        ("site/other.txt", "secret"),
        ("site/staff.jsonl", &crate::desk::records(&ids)),
        ("site/node_modules/tool/index.js", "secret"),
        ("site/private/plan.png", "secret"),
    ]);
    // The second time, the update reads nothing.
    for _ in 0..2 {
        let flags = "--include *.html --include *.md --include *.jsonl --exclude /private";
        let server = Server::start(
            &desk,
            &format!("build site -o index --update --serve {flags}"),
        );
        assert_eq!(server.get("/a.html").text(), "<p>tide");
        for name in withheld {
            assert_eq!(server.get(&format!("/{name}")).text(), "record");
        }
        for path in ["/node_modules/tool/index.js", "/site/private/plan.png"] {
            server.get(path).error(404, "not-found");
        }
    }
}

#[test]
fn a_build_serves_only_indexed_pages_and_what_they_need() {
    let served = [
        "index.html",
        "shop/index.html",
        "css/site.css",
        "app.js",
        "LOGO.PNG",
    ];
    let withheld = [
        "id_rsa",
        "credentials.json",
        "deploy.ts",
        "staff.csv",
        "private/plan.html",
        "private/plan.png",
        "old/index.html",
        "out/id_rsa",
        "out/photo.key",
    ];
    let desk = Desk::with(&[("site/draft.md", "---\ndraft: true\n---\nSoon")]);
    for name in served.iter().chain(&withheld) {
        desk.write(&format!("site/{name}"), "{}");
    }
    desk.write(
        "site/old/index.html",
        "<meta name=robots content=noindex>Gone",
    );
    let server = Server::start(
        &desk,
        "build site -o site/out --web --exclude private --serve",
    );
    for name in served {
        assert_eq!(server.get(&format!("/{name}")).text(), "{}");
    }
    for name in withheld
        .iter()
        .chain(&["draft.md", "old", "wavetop/id_rsa"])
    {
        server.get(&format!("/{name}")).error(404, "not-found");
    }
    // Whatever the build wrote answers at its own place too.
    for name in desk
        .files("site/out")
        .keys()
        .filter_map(|name| name.to_str())
    {
        if !name.starts_with('.') && !withheld.contains(&&*format!("out/{name}")) {
            assert_eq!(server.get(&format!("/out/{name}")).status, 200, "{name}");
            assert_eq!(
                server.get(&format!("/wavetop/{name}")).status,
                200,
                "{name}"
            );
        }
    }

    let whole = Server::start(&desk, "serve site/out --site site");
    assert_eq!(whole.get("/private/plan.html").text(), "{}");
    assert!(whole.stop().contains("Serving all of site"));
}

#[test]
fn a_sites_files_are_shared_only_with_origins_that_are_named() {
    let desk = Desk::with(NOTES);
    let may_read = |server: &Server, path, origin| {
        let reply = server.get_with(path, &format!("Host: localhost\r\nOrigin: {origin}"));
        assert_eq!(reply.status, 200);
        reply.header("access-control-allow-origin").is_some()
    };
    let (page, local, named) = (
        "/boats/ferry.html",
        "http://localhost:1",
        "http://localhost:2",
    );
    for line in [
        "build notes -o index --web --serve",
        "serve index --site notes",
    ] {
        let server = Server::start(&desk, line);
        assert!(!may_read(&server, page, local));
        assert!(may_read(&server, "/wavetop/wavetop.json", local));
        assert_eq!(
            server.get(page).header("cross-origin-resource-policy"),
            Some("same-origin")
        );

        let server = Server::start(&desk, &format!("{line} --allow-origin {named}"));
        assert!(may_read(&server, page, named) && !may_read(&server, page, local));
    }
}

#[cfg(unix)]
#[test]
fn nothing_outside_the_folders_is_served() {
    use std::os::unix::fs::symlink;

    let desk = Desk::with_paper_example();
    for name in ["secret.txt", "index-private/secret.txt", "site/.env"] {
        desk.write(name, "secret");
    }
    desk.write("site/open.txt", "open");
    symlink("../secret.txt", desk.path("index/link.txt")).unwrap();
    symlink("../index-private", desk.path("index/folder")).unwrap();
    symlink("../secret.txt", desk.path("site/out.txt")).unwrap();
    symlink(".env", desk.path("site/env.txt")).unwrap();
    symlink("open.txt", desk.path("site/alias.txt")).unwrap();

    let server = Server::start(&desk, "serve index --site site --site paper.jsonl");
    assert_eq!(server.get("/alias.txt").text(), "open");
    assert_eq!(server.get("/paper.jsonl").text(), desk.read("paper.jsonl"));
    let absolute = format!("/{}", desk.path("secret.txt").display());
    for path in [
        "/secret.txt",
        "/../secret.txt",
        "/%2e%2e/secret.txt",
        "/..%2fsecret.txt",
        "/wavetop/../../secret.txt",
        "/..%5csecret.txt",
        &absolute,
        "/link.txt",
        "/folder/secret.txt",
        "/out.txt",
        "/.env",
        "/env.txt",
        "/a%00",
    ] {
        server.get(path).error(404, "not-found");
    }
}

#[test]
fn other_sites_may_read_answers_only_when_allowed() {
    let desk = Desk::with_paper_example();
    let server = Server::start(
        &desk,
        "serve index --allow-origin https://docs.example --allow-host search.example",
    );
    let may_read = |origin| {
        let reply = server.get_with(
            "/search?q=la",
            &format!("Host: localhost\r\nOrigin: {origin}"),
        );
        reply.header("access-control-allow-origin") == Some(origin)
    };
    assert!(
        may_read("http://localhost:5173")
            && may_read("http://[::1]:3000")
            && may_read("https://docs.example")
    );
    assert!(
        !may_read("https://other.example")
            && !may_read("http://localhost.example")
            && !may_read("null")
    );

    server
        .get_with("/search?q=la", "Host: other.example:8080")
        .error(403, "forbidden");
    assert_eq!(
        server
            .get_with("/search?q=la", "Host: search.example")
            .status,
        200
    );
}
