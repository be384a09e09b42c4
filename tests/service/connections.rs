//! Clients that are too many, too slow, too large or not speaking HTTP.

use crate::harness::{PAPER, PAPER_QUERY, Server, eventually};
use crate::wire::Wire;

#[test]
fn a_declared_length_past_the_limit_is_refused_before_the_body_comes() {
    Wire::announce(&Server::start(), 1 << 30).answer().problem(413);
}

#[test]
fn a_client_that_sends_all_of_a_large_body_first_still_hears_the_413() {
    Server::start().post("/boundary", vec![b' '; 8 << 20]).problem(413);
}

#[test]
fn a_batch_may_be_as_large_as_its_setting_and_no_larger() {
    let server = Server::with(&[("max_body_megabytes", "1")]);
    let (target, rows) = (format!("/price?{PAPER_QUERY}"), r#"{"rows":[{"r":0.05,"x":90}]}"#);
    let padded = |length: usize| rows.to_owned() + &" ".repeat(length - rows.len());
    assert_eq!(server.post(&target, padded(1 << 20)).ok()["failed"], 0);
    server.post(&target, padded((1 << 20) + 1)).problem(413);
    assert_eq!(server.metric("request_memory_bytes"), 0.0);
}

#[test]
fn a_chunked_body_is_held_to_the_same_limit() {
    let head = "POST /boundary HTTP/1.1\r\nHost: test\r\nTransfer-Encoding: chunked\r\n\r\n";
    let chunks = format!("1000\r\n{}\r\n", " ".repeat(0x1000)).repeat(65);
    Wire::open(&Server::start(), format!("{head}{chunks}")).answer().problem(413);
}

#[test]
fn a_request_that_cannot_be_parsed_is_told_so_like_any_other() {
    let server = Server::start();
    Wire::get(&server, "/price?x=1 000").answer().problem(400);
    let filler = "a".repeat(70_000);
    let long_header = format!("GET /health HTTP/1.1\r\nHost: test\r\nFiller: {filler}\r\n\r\n");
    Wire::open(&server, long_header).answer().problem(431);
    let long_url = Wire::get(&server, &format!("/price?x={filler}")).answer();
    long_url.problem(if long_url.status == 414 { 414 } else { 431 });
}

#[test]
fn a_client_that_stalls_in_its_headers_is_dropped() {
    // Otherwise the limit on idleness would close it too, within the test's patience.
    let server =
        Server::with(&[("header_timeout_seconds", "0.1"), ("idle_timeout_seconds", "600")]);
    assert!(Wire::open(&server, "GET /health HTTP/1.1\r\nHo").is_closed());
    assert!(Wire::open(&server, "").is_closed());
}

#[test]
fn a_connection_may_rest_for_longer_than_its_headers_may_take() {
    let server =
        Server::with(&[("header_timeout_seconds", "0.5"), ("idle_timeout_seconds", "600")]);
    let [mut resting, mut stalling] = [(); 2].map(|()| Wire::get(&server, "/ready"));
    resting.answer().ok();
    stalling.answer().ok();
    stalling.send("GET /ready HTTP/1.1\r\nHo");
    assert!(stalling.is_closed());
    resting.send("GET /ready HTTP/1.1\r\nHost: test\r\n\r\n");
    resting.answer().ok();
}

#[test]
fn a_connection_that_rests_too_long_is_closed() {
    let server = Server::with(&[("header_timeout_seconds", "0.5"), ("idle_timeout_seconds", "1")]);
    let mut wire = Wire::get(&server, "/ready");
    wire.answer().ok();
    assert!(wire.is_closed());
}

#[test]
fn an_answer_that_leaves_a_body_unread_announces_the_close_and_no_other_does() {
    let server = Server::with(&[("api_keys", "k"), ("body_timeout_seconds", "0.5")]);
    let post = |path: &str, key: &str, length: usize, body: &str| {
        let head = format!("POST {path} HTTP/1.1\r\nHost: test\r\nAuthorization: Bearer {key}");
        Wire::open(&server, format!("{head}\r\nContent-Length: {length}\r\n\r\n{body}"))
    };
    let cases = [
        ("/boundary", "wrong", 100, 401),
        ("/nothing", "k", 100, 404),
        ("/health", "k", 100, 405),
        ("/boundary", "k", 100, 408),
        ("/boundary", "k", 1 << 30, 413),
    ];
    for (path, key, length, status) in cases {
        let mut wire = post(path, key, length, "{");
        let answer = wire.answer();
        assert_eq!((answer.status, answer.header("connection")), (status, Some("close")));
        assert!(wire.is_closed());
    }
    for (mut wire, status) in
        [(post("/boundary", "k", 2, "{}"), 422), (post("/boundary", "wrong", 0, ""), 401)]
    {
        let answer = wire.answer();
        assert_eq!((answer.status, answer.header("connection")), (status, None));
        wire.send("GET /ready HTTP/1.1\r\nHost: test\r\n\r\n");
        wire.answer().ok();
    }
}

#[test]
fn a_client_that_stalls_in_its_body_gets_a_408() {
    let server = Server::with(&[("body_timeout_seconds", "0.1")]);
    let mut wire = Wire::announce(&server, PAPER.len());
    wire.send(&PAPER[..10]);
    wire.answer().problem(408);
}

/// Asks for more than any socket's buffers hold, and reads none of it.
fn ask_and_stall(server: &Server) -> Wire {
    let axis = |count| vec!["0.012345678901234567"; count].join(",");
    let target = format!("/boundary?{PAPER_QUERY}&format=csv&t={}&r={}", axis(1000), axis(100));
    Wire::open(server, format!("GET {target} HTTP/1.1\r\nHost: test\r\n\r\n").repeat(3))
}

#[test]
fn a_client_that_stops_reading_is_dropped_with_the_memory_of_its_answer() {
    let server = Server::with(&[("body_timeout_seconds", "0.5")]);
    let _stalled = ask_and_stall(&server);
    let is_holding = || server.metric("request_memory_bytes") > 0.0;
    eventually("the answer", || is_holding().then_some(()));
    eventually("the drop", || (server.metric("connections ") == 1.0).then_some(()));
    assert!(!is_holding());
}

#[test]
fn large_requests_past_their_memory_get_a_503_and_small_ones_go_on() {
    let server = Server::with(&[("request_memory_megabytes", "1")]);
    let stall = |_| {
        let mut wire = Wire::announce(&server, 250_000);
        wire.send(vec![b' '; 200_000]);
        wire
    };
    let stalled = [(); 4].map(stall);
    let is_spent = || server.metric("request_memory_bytes") == f64::from(1 << 20);
    eventually("four bodies of 256 KB", || is_spent().then_some(()));
    let large = format!("{PAPER}{}", " ".repeat(100_000));
    server.post("/boundary", &large).problem(503);
    server.post("/boundary", PAPER).ok();
    drop(stalled);
    eventually("room", || (server.post("/boundary", &large).status == 200).then_some(()));
}

#[test]
fn a_connection_past_the_limit_gets_a_503_until_another_closes() {
    let server = Server::with(&[("max_connections", "1"), ("header_timeout_seconds", "600")]);
    let mut first = Wire::get(&server, "/health");
    first.answer().ok();
    // Kubernetes restarts a process whose liveness probe fails.
    assert_eq!(Wire::get(&server, "/health").answer().ok()["status"], "ok");
    Wire::open(&server, "").answer().problem(503);
    let refusal = Wire::get(&server, "/ready").answer();
    refusal.problem(503);
    assert_eq!(refusal.header("retry-after"), Some("1"));
    drop(first);
    eventually("room", || (Wire::get(&server, "/ready").answer().status == 200).then_some(()));
}
