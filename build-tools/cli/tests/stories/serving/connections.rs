//! Listening, stopping and logging, and clients that are slow or many.

use std::io::Read;

use serde_json::json;

use super::client::{Reply, Server};
use crate::desk::{Desk, many_records};

#[test]
fn a_request_that_stalls_is_cut_off_at_the_time_limit() {
    let desk = Desk::with_paper_example();
    let server = Server::start(&desk, "serve index --timeout 0.05");
    Reply::read(server.begin_search(100, "")).error(503, "interrupted");
}

#[test]
fn idle_and_half_sent_connections_are_closed() {
    let desk = Desk::with_paper_example();
    let server = Server::start(&desk, "serve index --timeout 0.05");
    let stalls = [
        "",
        "GET /health HTTP/1.1\r\nHo",
        "GET /health HTTP/1.1\r\n\r\n",
        "GET /health HTTP/1.1\r\nContent-Length: 9\r\n\r\nhalf",
        "POST /search HTTP/1.1\r\nContent-Length: 9\r\n\r\nhalf",
    ];
    for (sent, mut stream) in stalls.map(|sent| (sent, server.send(sent))) {
        let ended = stream.read_to_end(&mut Vec::new());
        assert!(ended.is_ok(), "{sent:?}: {ended:?}");
    }
}

#[test]
fn requests_are_logged_when_asked_for() {
    let desk = Desk::with_paper_example();
    for (flag, logged) in [("", false), ("--log-requests", true)] {
        let server = Server::start(&desk, &format!("serve index {flag}"));
        assert_eq!(
            server.get("/health").json(),
            json!({ "status": "ok", "documents": 3 })
        );
        server.get("/search?q=la&k=\u{202e}");
        let log = server.stop();
        assert_eq!(
            log.contains("Z 127.0.0.1 GET /health 200 "),
            logged,
            "{log}"
        );
        assert_eq!(
            log.contains(" GET /search?q=la&k=\\u{202e} 400 "),
            logged,
            "{log}"
        );
    }
}

#[test]
fn many_clients_at_once_each_get_their_own_answer() {
    let desk = Desk::with(&[("many.jsonl", &many_records("d", 300))]);
    desk.run("build many.jsonl -o index").succeeds();
    let server = Server::start(&desk, "serve index --threads 2 --timeout 600");
    std::thread::scope(|scope| {
        for word in 0..8 {
            let (server, expected) = (
                &server,
                desk.run(&format!("search index w{word} --json")).json(),
            );
            scope.spawn(move || {
                for _ in 0..10 {
                    assert_eq!(server.get(&format!("/search?q=w{word}")).json(), expected);
                }
            });
        }
    });
}

#[test]
fn a_taken_port_is_reported_before_any_building() {
    let desk = Desk::with_paper_example();
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    desk.run(&format!("build paper.jsonl -o out --serve --port {port}"))
        .fails(1, &["cannot listen", &port]);
    assert!(!desk.path("out").exists());
}

#[cfg(unix)]
#[test]
fn a_request_under_way_is_answered_before_the_server_stops() {
    use std::io::Write;

    use crate::desk::ids;

    let desk = Desk::with_paper_example();
    for signal in ["INT", "TERM"] {
        let mut server = Server::start(&desk, "serve index --timeout 600");
        let body = r#"{ "query": "la" }"#;
        let mut stream = server.begin_search(body.len(), "Expect: 100-continue\r\n");
        stream
            .read_exact(&mut [0; "HTTP/1.1 100 Continue\r\n\r\n".len()])
            .unwrap();

        let kill = format!("kill -{signal} {}", server.process.id());
        assert!(
            std::process::Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
        // The port closes once the server has begun to stop.
        let closed = (0..3000).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            std::net::TcpStream::connect(&server.address).is_err()
        });
        assert!(closed);

        stream.write_all(body.as_bytes()).unwrap();
        assert_eq!(ids(&Reply::read(stream).json()).len(), 3);
        assert_eq!(server.process.wait().unwrap().code(), Some(0));
    }
}
