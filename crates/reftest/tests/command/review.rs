//! `--review`, spoken to as its page speaks to it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, ChildStdout, Stdio};

use crate::reports::results_in;
use crate::{Project, Run, expected_png, matching, scene};

/// The command, while it serves.
struct Review {
    child: Child,
    /// Kept open, since the command goes on printing.
    _output: BufReader<ChildStdout>,
    host: String,
    token: String,
}

struct Answer {
    status: u16,
    body: Vec<u8>,
}

impl Review {
    fn start(project: &Project, arguments: &str) -> Self {
        let mut command = project.command(&format!("--review {arguments}"));
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(child.stdout.take().unwrap());

        let mut lines = output.by_ref().lines().map(Result::unwrap);
        let line = lines.find(|line| line.starts_with("review: ")).unwrap();
        let address = line.strip_prefix("review: http://").unwrap();
        let (host, token) = address.trim_end_matches('/').split_once('/').unwrap();
        Self {
            child,
            _output: output,
            host: host.to_owned(),
            token: token.to_owned(),
        }
    }

    fn send(&self, request_line: &str, headers: &str) -> Answer {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let request = format!("{request_line} HTTP/1.1\r\n{headers}\r\n");
        stream.write_all(request.as_bytes()).unwrap();

        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).unwrap();
        let head_end = bytes.windows(4).position(|four| four == b"\r\n\r\n");
        let body = bytes.split_off(head_end.unwrap() + 4);

        let head = String::from_utf8(bytes).unwrap();
        let status = head.split(' ').nth(1).unwrap().parse().unwrap();
        Answer { status, body }
    }

    fn own_headers(&self) -> String {
        format!("Host: {0}\r\nOrigin: http://{0}\r\n", self.host)
    }

    fn get(&self, path: &str) -> Answer {
        let headers = format!("Host: {}\r\n", self.host);
        self.send(&format!("GET /{}/{path}", self.token), &headers)
    }

    fn post(&self, path: &str) -> Answer {
        self.send(&format!("POST /{}/{path}", self.token), &self.own_headers())
    }

    fn tests(&self) -> serde_json::Value {
        results_in(&String::from_utf8(self.get("").body).unwrap())["tests"].take()
    }

    /// Gives the command's exit status.
    fn finish(mut self) -> Option<i32> {
        assert_eq!(self.post("finish").status, 200);
        self.child.wait().unwrap().code()
    }
}

impl Drop for Review {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// `a.html` and `b.html` have both changed since their PNGs were made.
fn changed_project() -> Project {
    let project = Project::new();
    for name in ["a", "b"] {
        project.write(&format!("reftests/{name}.html"), scene("", 5));
        project.write(&format!("reftests/{name}.png"), expected_png(|_| {}));
    }
    project
}

fn is_untouched(project: &Project, name: &str) -> bool {
    project.read(&format!("reftests/{name}.png")) == expected_png(|_| {})
}

#[test]
fn accepting_writes_one_reference_and_the_exit_status_tells_what_is_left() {
    let project = changed_project();
    let review = Review::start(&project, "");
    assert!(review.host.starts_with("127.0.0.1:"), "{}", review.host);

    let picture = review.get(review.tests()[0]["pictures"]["actual"].as_str().unwrap());
    assert_eq!(
        picture.body,
        project.read("target/reftest/reftests/a.html.actual.png")
    );

    assert_eq!(review.post("accept/0").status, 200);
    assert_eq!(review.tests()[0]["verdict"], "accepted");
    assert_eq!(review.tests()[1]["verdict"], "failed");
    assert_eq!(review.finish(), Some(1));
    assert!(is_untouched(&project, "b"));
    project.run("").ends(1).says("1 passed, 1 failed");

    let review = Review::start(&project, "");
    assert_eq!(review.post("accept/1").status, 200);
    assert_eq!(review.finish(), Some(0));
    project.run("--review").ends(0).says("2 passed");
}

#[test]
fn each_review_has_a_token_of_its_own() {
    let project = changed_project();
    let first = Review::start(&project, "");
    let second = Review::start(&project, "--out-dir other");

    assert_eq!(first.token.len(), 32);
    assert_ne!(first.token, second.token);
}

#[test]
fn a_request_needs_the_token_the_host_and_the_origin() {
    let project = changed_project();
    let review = Review::start(&project, "");
    let host = &review.host;
    let token = &review.token;

    let wrong_token = "0".repeat(token.len());
    for start in [
        "",
        "/",
        &format!("/{wrong_token}"),
        &format!("/{}", &token[..8]),
    ] {
        for request in [format!("GET {start}/"), format!("POST {start}/accept/0")] {
            let answer = review.send(&request, &review.own_headers());
            assert_eq!(answer.status, 403, "{request}");
        }
    }

    for headers in [
        format!("Origin: http://{host}\r\n"),
        format!("Host: example.com\r\nOrigin: http://{host}\r\n"),
        "Host: example.com\r\nOrigin: http://example.com\r\n".to_owned(),
        format!("Host: {host}\r\nHost: example.com\r\nOrigin: http://{host}\r\n"),
        format!("Host: {host}\r\nOrigin: http://example.com\r\n"),
        format!("Host: {host}\r\nOrigin: http://{host}.example.com\r\n"),
        format!("Host: {host}\r\nOrigin: http://127.0.0.1\r\n"),
        format!("Host: {host}\r\nOrigin: null\r\n"),
    ] {
        for request in [format!("GET /{token}/"), format!("POST /{token}/accept/0")] {
            assert_eq!(review.send(&request, &headers).status, 403, "{headers}");
        }
    }

    let without_origin = format!("Host: {host}\r\n");
    let answer = review.send(&format!("POST /{token}/accept/0"), &without_origin);
    assert_eq!(answer.status, 403);
    assert_eq!(review.get("accept/0").status, 404);
    assert!(is_untouched(&project, "a"));
}

#[test]
fn only_this_runs_pictures_are_served_and_only_its_references_written() {
    let project = changed_project();
    project.write("reftests/c.html", matching("a.html", 9));
    project.write("reftests/d.html", scene("", 0));
    project.run("").ends(1);
    let review = Review::start(&project, "-k b.html -k c.html");

    for path in [
        "../../reftests/a.html",
        "picture/0/../../a.html",
        "picture/9/actual",
    ] {
        assert_eq!(review.get(path).status, 404, "{path}");
    }
    for path in ["accept/2", "accept/-1", "accept/reftests/d.html"] {
        assert_eq!(review.post(path).status, 404, "{path}");
    }

    // The reference of `c.html` is a scene.
    assert_eq!(review.post("accept/1").status, 409);
    assert_eq!(project.text("reftests/a.html"), scene("", 5));
    assert!(!project.path("reftests/d.png").exists());
}

#[test]
fn a_picture_that_is_out_of_date_is_not_accepted() {
    let project = changed_project();
    let review = Review::start(&project, "");

    project.write("reftests/a.html", scene("", 9));
    assert_eq!(review.post("accept/0").status, 409);

    // Another run replaces the picture that the page may be showing.
    project.run("").ends(1);
    assert_eq!(review.post("accept/0").status, 409);
    assert!(is_untouched(&project, "a"));
}

#[test]
fn a_silent_or_garbled_connection_holds_up_nobody() {
    let project = changed_project();
    let review = Review::start(&project, "");

    let _silent = TcpStream::connect(&review.host).unwrap();
    assert_eq!(review.send("\x01", "").status, 400);
    assert_eq!(review.get("").status, 200);
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_review() {
    let project = changed_project();
    let mut review = Review::start(&project, "-k a.html");
    assert_eq!(review.post("accept/0").status, 200);

    let mut kill = std::process::Command::new("sh");
    kill.args(["-c", &format!("kill -INT {}", review.child.id())]);
    Run::of(&mut kill).ends(0);
    assert_eq!(review.child.wait().unwrap().code(), Some(0));
}

#[test]
fn it_is_refused_in_ci_where_nobody_would_end_it() {
    let project = changed_project();
    Run::of(project.command("--review").env("CI", "true"))
        .ends(2)
        .says("--review is refused while CI is set");
}
