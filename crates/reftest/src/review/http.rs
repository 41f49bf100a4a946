//! As much HTTP as one page needs: a request with no body, and its answer, on each connection.

use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

/// Browsers send every cookie of 127.0.0.1, whichever of its ports set it.
const MAX_HEAD_BYTES: usize = 64 * 1024;
const MAX_HEADERS: usize = 100;

/// How long a client may keep silent. Browsers open connections that they never use.
const PATIENCE: Duration = Duration::from_secs(30);

/// The page runs its own script and style, speaks only to this server, and cannot be put in a
/// frame, where another page could steer a key press to it.
const CONTENT_POLICY: &str = "default-src 'none'; script-src 'unsafe-inline'; \
    style-src 'unsafe-inline'; img-src 'self' data:; connect-src 'self'; frame-ancestors 'none'";

pub(super) struct Request {
    pub method: Method,
    /// With no query.
    pub path: String,
    pub hosts: Vec<String>,
    pub origins: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Method {
    Get,
    Post,
    Other,
}

pub(super) struct Response {
    pub status: Status,
    pub media_type: &'static str,
    pub body: Vec<u8>,
}

#[derive(Clone, Copy)]
pub(super) enum Status {
    Ok,
    BadRequest,
    Forbidden,
    NotFound,
    Conflict,
}

impl Request {
    /// Gives `None` for what is not an HTTP request, or has too long a head.
    pub(super) fn read(stream: &mut TcpStream) -> io::Result<Option<Self>> {
        stream.set_read_timeout(Some(PATIENCE))?;
        let mut buffer = vec![0; MAX_HEAD_BYTES];
        let mut length = 0;

        loop {
            let count = stream.read(&mut buffer[length..])?;
            if count == 0 {
                return Ok(None);
            }
            length += count;

            let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
            let mut head = httparse::Request::new(&mut headers);
            match head.parse(&buffer[..length]) {
                Ok(httparse::Status::Complete(_)) => return Ok(Some(Self::from_head(&head))),
                Ok(httparse::Status::Partial) => {}
                Err(_) => return Ok(None),
            }
        }
    }

    fn from_head(head: &httparse::Request<'_, '_>) -> Self {
        let values = |name: &str| {
            head.headers
                .iter()
                .filter(|header| header.name.eq_ignore_ascii_case(name))
                .map(|header| String::from_utf8_lossy(header.value).into_owned())
                .collect()
        };
        let method = match head.method {
            Some("GET") => Method::Get,
            Some("POST") => Method::Post,
            _ => Method::Other,
        };
        let target = head.path.unwrap_or_default();

        Self {
            method,
            path: target.split('?').next().unwrap_or(target).to_owned(),
            hosts: values("Host"),
            origins: values("Origin"),
        }
    }
}

impl Response {
    pub(super) fn text(status: Status, text: impl Into<String>) -> Self {
        Self {
            status,
            media_type: "text/plain; charset=utf-8",
            body: text.into().into_bytes(),
        }
    }

    pub(super) fn write(&self, stream: &mut TcpStream) -> io::Result<()> {
        let status = match self.status {
            Status::Ok => "200 OK",
            Status::BadRequest => "400 Bad Request",
            Status::Forbidden => "403 Forbidden",
            Status::NotFound => "404 Not Found",
            Status::Conflict => "409 Conflict",
        };
        let head = format!(
            "HTTP/1.1 {status}\r\n\
             Content-Type: {}\r\n\
             Content-Length: {}\r\n\
             Content-Security-Policy: {CONTENT_POLICY}\r\n\
             Cross-Origin-Resource-Policy: same-origin\r\n\
             Referrer-Policy: same-origin\r\n\
             X-Content-Type-Options: nosniff\r\n\
             Cache-Control: no-store\r\n\
             Connection: close\r\n\r\n",
            self.media_type,
            self.body.len()
        );

        stream.set_write_timeout(Some(PATIENCE))?;
        stream.write_all(head.as_bytes())?;
        stream.write_all(&self.body)
    }
}
