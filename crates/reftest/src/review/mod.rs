//! `--review`: the report, served on loopback, where one key accepts a picture.
//!
//! | Request, after the token | Effect |
//! | --- | --- |
//! | `GET` | The page |
//! | `GET picture/INDEX/ROLE` | One picture of the test at that place in the run |
//! | `POST accept/INDEX` | Makes its actual picture its reference |
//! | `POST finish` | Ends the review |
//!
//! No request names a file, so none can lead to one that is not the run's own. Each connection has
//! a thread, which reads its request and has the [`Gate`] admit it. The thread that called
//! [`run`] then carries the requests out, one at a time.

mod gate;
mod http;
mod session;

use std::io;
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::thread;

use crate::error::Error;
use crate::interrupt;
use crate::outcome::Outcome;
use crate::report::terminal::say;
use gate::Gate;
use http::{Method, Request, Response, Status};
pub(crate) use session::Session;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ReviewError {
    #[error("cannot serve the review on 127.0.0.1: {0}; open the report as a file instead")]
    Listen(#[from] io::Error),
    #[error("cannot make a random token for the review: {0}")]
    Token(getrandom::Error),
}

/// A request that the gate has admitted.
struct Call {
    method: Method,
    /// What follows the token.
    path: String,
    stream: TcpStream,
}

/// Serves the page until the reviewer finishes or presses Ctrl-C, and returns the outcomes then.
pub(crate) fn run(mut session: Session<'_>) -> Result<Vec<Outcome>, Error> {
    let served = serve(&mut session);
    let outcomes = session.close()?;
    served?;
    Ok(outcomes)
}

fn serve(session: &mut Session<'_>) -> Result<(), ReviewError> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
    let gate = Gate::new(listener.local_addr()?).map_err(ReviewError::Token)?;
    say(&format!("review: {}", gate.url()));
    say("Open that address. A accepts a picture, and Finish or Ctrl-C ends the review.");

    // Nothing can wake a thread that waits for a connection, so it ends with the process.
    let (sender, calls) = mpsc::channel();
    thread::Builder::new().spawn(move || listen(&listener, &Arc::new(gate), &sender))?;

    while !interrupt::is_requested() {
        let Ok(mut call) = calls.recv_timeout(interrupt::POLL) else {
            continue;
        };

        if call.method == Method::Post && call.path == "finish" {
            _ = Response::text(Status::Ok, "").write(&mut call.stream);
            break;
        }

        // A browser that has gone on to another test may be slow to read this, or never do so.
        let response = answer(session, &call);
        thread::Builder::new().spawn(move || response.write(&mut call.stream))?;
    }
    Ok(())
}

fn listen(listener: &TcpListener, gate: &Arc<Gate>, calls: &Sender<Call>) {
    for stream in listener.incoming() {
        let Ok(stream) = stream else {
            // The process is short of something, such as files, until other connections end.
            thread::sleep(interrupt::POLL);
            continue;
        };

        let gate = gate.clone();
        let calls = calls.clone();
        _ = thread::Builder::new().spawn(move || receive(stream, &gate, &calls));
    }
}

/// Passes a connection's request on, or turns it away.
fn receive(mut stream: TcpStream, gate: &Gate, calls: &Sender<Call>) -> io::Result<()> {
    let Some(request) = Request::read(&mut stream)? else {
        return Response::text(Status::BadRequest, "That is not an HTTP request.")
            .write(&mut stream);
    };

    match gate.admit(&request) {
        Ok(path) => {
            _ = calls.send(Call {
                method: request.method,
                path: path.to_owned(),
                stream,
            });
            Ok(())
        }
        Err(denial) => Response::text(Status::Forbidden, denial.to_string()).write(&mut stream),
    }
}

fn answer(session: &mut Session<'_>, call: &Call) -> Response {
    route(session, call)
        .unwrap_or_else(|| Response::text(Status::NotFound, "This review has no such thing."))
}

fn route(session: &mut Session<'_>, call: &Call) -> Option<Response> {
    let segments: Vec<&str> = call.path.split('/').collect();

    match (call.method, segments.as_slice()) {
        (Method::Get, [""]) => Some(Response {
            status: Status::Ok,
            media_type: "text/html; charset=utf-8",
            body: session.page().into_bytes(),
        }),
        (Method::Get, ["picture", index, role]) => Some(Response {
            status: Status::Ok,
            media_type: "image/png",
            body: session.picture(index.parse().ok()?, role)?,
        }),
        (Method::Post, ["accept", index]) => match session.accept(index.parse().ok()?)? {
            Ok(()) => Some(Response::text(Status::Ok, "")),
            Err(refusal) => Some(Response::text(Status::Conflict, refusal.to_string())),
        },
        _ => None,
    }
}
