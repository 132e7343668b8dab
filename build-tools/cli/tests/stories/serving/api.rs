//! The JSON routes for searches and documents.

use serde_json::json;

use super::client::{Reply, Server};
use crate::desk::{Desk, ids};

#[test]
fn a_document_is_given_in_blocks_with_its_matches() {
    let desk = Desk::with(&[("notes/a.md", "# Tides\n\n- Tie `ropes` on")]);
    desk.run("build notes -o index").succeeds();
    let server = Server::start(&desk, "serve index");
    let read = |body: serde_json::Value| {
        let body = body.to_string();
        let head = format!(
            "Host: localhost\r\nConnection: close\r\nContent-Length: {}",
            body.len()
        );
        Reply::read(server.send(&format!("POST /document HTTP/1.1\r\n{head}\r\n\r\n{body}")))
    };
    let runs = json!([{ "text": "Tie " }, { "text": "ropes", "mark": 0, "code": true }, { "text": " on" }]);
    assert_eq!(
        read(json!({ "id": "a.md", "query": "rop", "prefix": true })).json()["blocks"],
        json!([{ "shape": { "kind": "item", "depth": 0, "number": null }, "runs": runs }])
    );
    read(json!({ "id": "b.md", "query": "" })).error(404, "not-found");
    read(json!({ "query": "rope" })).error(400, "option");
    assert_eq!(server.get("/a.md").header("wavetop-stand-in"), Some("text"));
}

#[test]
fn the_api_answers_as_the_command_line_does() {
    let desk = Desk::with_paper_example();
    let server = Server::start(&desk, "serve index");
    let expected = desk
        .run("search index 'la o' -k 2 --scorer lmds --json")
        .json();
    assert_eq!(ids(&expected).len(), 2);
    assert_eq!(
        server
            .search(json!({ "query": "la o", "k": 2, "scorer": { "name": "lmds" } }))
            .json(),
        expected
    );
    assert_eq!(
        server.get("/search?q=la+o&k=2&scorer=lmds").json(),
        expected
    );
    assert_eq!(
        server.get("/document?id=b").json(),
        desk.run("show index b --json").json()
    );
    assert_eq!(
        server.get("/wavetop.json").json()["stats"],
        desk.run("stats index --json").json()
    );
}

#[test]
fn bad_requests_get_typed_errors_and_the_next_one_works() {
    let desk = Desk::with_paper_example();
    let server = Server::start(&desk, "serve index --max-hits 20 --max-query 10");
    for body in [
        "",
        "[1]",
        "{\"k\": 3}",
        "{\"query\": \"la\", \"kk\": 3}",
        "{\"query\": \"la\", \"k\": -1}",
        &"[".repeat(9999),
    ] {
        server.search(body).error(400, "option");
    }
    server
        .search(json!({ "query": "la", "scorer": { "b": 2 } }))
        .error(400, "option");
    let formula = server.search(json!({ "query": "la", "scorer": { "formula": "tf * ?" } }));
    assert_eq!(formula.error(400, "formula")["position"], 5);
    server
        .search(json!({ "query": "la la la la" }))
        .error(400, "limit");
    server
        .search(json!({ "query": "la", "k": 21 }))
        .error(400, "limit");
    server
        .search(json!({ "query": "la", "offset": u64::MAX }))
        .error(400, "limit");
    server
        .search(" ".repeat(512 * 1024 + 1))
        .error(413, "limit");
    server.get("/search?q=la&k=many").error(400, "option");
    server.get("/document?id=nobody").error(404, "not-found");
    assert_eq!(
        ids(&server.get("/search?q=la+la+la+o&k=20").json()).len(),
        3
    );
}

/// Never change this: it is what a client of commit 45a9b4e asks.
#[test]
fn the_first_releases_routes_still_answer() {
    let desk = Desk::with_paper_example();
    let server = Server::start(&desk, "serve index");
    let asked =
        server.get("/search?q=la+o&k=1&offset=1&mode=and&scorer=freq&prefix=false&excerpts=false");
    let posted = server.search(json!({
        "query": "la o", "k": 1, "offset": 1, "mode": "and", "scorer": { "name": "freq" }, "prefix": false,
        "mwe": false, "mweThreshold": 10, "correct": true, "weights": { "title": 1, "heading": 1, "body": 1 },
        "filters": {}, "counts": true, "excerpts": false, "explain": true, "trace": true,
        "algorithm": "greedy", "estimator": "maximum", "leaves": false,
    }));
    assert_eq!([ids(&asked.json()), ids(&posted.json())], [["a"], ["a"]]);
    assert_eq!(server.get("/document?id=c").json()["text"], "O O LA");
    assert_eq!(server.get("/wavetop.json").json()["stats"]["documents"], 3);
    for page in ["/", "/playground.html"] {
        assert!(server.get(page).text().contains("<script"));
    }
}
