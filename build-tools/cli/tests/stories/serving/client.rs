//! A running server, and a client that sends paths exactly as written, `..` and all.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Child;
use std::time::Duration;

use serde_json::Value;

use crate::desk::Desk;

pub struct Server {
    pub process: Child,
    /// Such as `127.0.0.1:41234`.
    pub address: String,
    /// The path of the search page, as the server announced it.
    pub page: String,
}

impl Server {
    pub fn start(desk: &Desk, line: &str) -> Self {
        let mut process = desk.command(&format!("{line} --port 0")).spawn().unwrap();
        let mut url = String::new();
        BufReader::new(process.stdout.take().unwrap())
            .read_line(&mut url)
            .unwrap();
        let Some((address, page)) = url.trim().trim_start_matches("http://").split_once('/') else {
            panic!("the server did not start: {:?}", process.wait_with_output());
        };
        Self {
            address: address.into(),
            page: format!("/{page}"),
            process,
        }
    }

    /// Ends the server, and gives what it wrote to standard error.
    pub fn stop(mut self) -> String {
        self.process.kill().unwrap();
        std::io::read_to_string(self.process.stderr.take().unwrap()).unwrap()
    }

    pub fn get(&self, path: &str) -> Reply {
        self.get_with(path, "Host: localhost")
    }

    pub fn get_with(&self, path: &str, headers: &str) -> Reply {
        Reply::read(self.send(&format!(
            "GET {path} HTTP/1.1\r\nConnection: close\r\n{headers}\r\n\r\n"
        )))
    }

    pub fn search(&self, body: impl ToString) -> Reply {
        let body = body.to_string();
        let mut stream = self.begin_search(body.len(), "");
        stream.write_all(body.as_bytes()).unwrap();
        Reply::read(stream)
    }

    /// Sends the head of a POST, and leaves its body to the caller.
    pub fn begin_search(&self, length: usize, more_headers: &str) -> TcpStream {
        self.send(&format!(
            "POST /search HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\
             Content-Length: {length}\r\n{more_headers}\r\n"
        ))
    }

    pub fn send(&self, request: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        // A server that never closes fails its test, and does not hang it.
        stream
            .set_read_timeout(Some(Duration::from_secs(120)))
            .unwrap();
        stream.write_all(request.as_bytes()).unwrap();
        stream
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    head: String,
    pub body: String,
}

impl Reply {
    pub fn read(mut stream: TcpStream) -> Self {
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).unwrap();
        let text = String::from_utf8_lossy(&bytes);
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        Self {
            status: head[9..12].parse().unwrap(),
            head: head.into(),
            body: body.into(),
        }
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.head
            .lines()
            .find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
    }

    #[track_caller]
    pub fn text(self) -> String {
        assert_eq!(self.status, 200, "{self:?}");
        self.body
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.text()).unwrap()
    }

    /// The error object, which must have this status and code.
    #[track_caller]
    pub fn error(self, status: u16, code: &str) -> Value {
        let error = serde_json::from_str::<Value>(&self.body).unwrap()["error"].take();
        assert_eq!(
            (self.status, error["code"].as_str()),
            (status, Some(code)),
            "{self:?}"
        );
        error
    }
}
