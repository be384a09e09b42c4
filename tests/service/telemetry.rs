//! Logs, request ids and metrics.

use crate::harness::{PAPER, Server, eventually};

#[test]
fn a_request_and_its_solve_are_logged_under_the_clients_id() {
    let server = Server::start();
    let answer = server.send("POST", "/boundary", &[("x-request-id", "trade-7")], PAPER);
    assert_eq!(answer.header("x-request-id"), Some("trade-7"));
    let log = eventually("two lines", || Some(server.log()).filter(|log| log.len() == 2));
    assert!(log.iter().all(|line| line["request_id"] == "trade-7"));
    assert!(log[0]["message"] == "solve" && log[0]["outcome"] == "ok", "{}", log[0]);
    assert!(log[1]["route"] == "/boundary" && log[1]["status"] == 200, "{}", log[1]);
}

#[test]
fn an_id_that_is_long_or_odd_is_replaced_by_a_fresh_one() {
    let server = Server::start();
    let ids = ["a".repeat(65), r#"a","level":"ERROR"#.into()].map(|id| {
        let answer = server.send("GET", "/nothing", &[("x-request-id", &id)], "");
        answer.header("x-request-id").unwrap().to_owned()
    });
    assert!(ids.iter().all(|id| u64::from_str_radix(id, 16).is_ok()), "{ids:?}");
    assert_ne!(ids[0], ids[1]);
}

#[test]
fn metrics_count_requests_by_route_and_the_cache_by_outcome() {
    let server = Server::start();
    server.post("/boundary", PAPER);
    for target in ["/price?r=0.05&x=90", "/price?r=0.05&x=91", "/price?r=5", "/one", "/two"] {
        server.get(target);
    }
    let expected = [
        (r#"requests_total{route="/price",method="GET",status="200"}"#, 2.0),
        (r#"requests_total{route="/price",method="GET",status="422"}"#, 1.0),
        (r#"requests_total{route="unmatched",method="GET",status="404"}"#, 2.0),
        (r#"request_duration_seconds_count{route="/price"}"#, 3.0),
        (r#"solves_total{engine="integral",outcome="ok"}"#, 1.0),
        ("cache_hits_total", 2.0),
        ("cache_misses_total", 1.0),
        ("cache_entries", 1.0),
    ];
    for (series, value) in expected {
        assert_eq!(server.metric(series), value, "{series}");
    }
    assert!((1e3..33e3).contains(&server.metric("cache_bytes")));
}

#[test]
fn the_series_that_alerts_watch_start_at_zero_before_their_first_use() {
    let server = Server::start();
    let expected = [
        r#"requests_total{route="/price",method="GET",status="500"}"#,
        r#"requests_total{route="/price",method="POST",status="503"}"#,
        r#"requests_total{route="/hedge-simulation",method="POST",status="504"}"#,
        r#"request_duration_seconds_count{route="/boundary"}"#,
        r#"solves_total{engine="pde",outcome="panicked"}"#,
        r#"solve_duration_seconds_count{engine="integral"}"#,
    ];
    for series in expected {
        assert_eq!(server.metric(series), 0.0, "{series}");
    }
}

#[test]
fn metrics_are_openmetrics_unless_only_plain_text_is_accepted() {
    let server = Server::start();
    let cases = [
        ("*/*", "application/openmetrics-text;"),
        (
            "application/openmetrics-text;version=1.0.0,text/plain;q=0.5",
            "application/openmetrics-text;",
        ),
        ("text/plain", "text/plain;"),
    ];
    for (accept, expected) in cases {
        let answer = server.send("GET", "/metrics", &[("accept", accept)], "");
        assert!(answer.header("content-type").unwrap().starts_with(expected), "{accept}");
        // The older format leaves a counter untyped unless it is declared by its whole name.
        let suffix = if accept == "text/plain" { "_total" } else { "" };
        let declaration = format!("# TYPE stopline_requests{suffix} counter\n");
        assert!(answer.text.contains(&declaration), "{accept}");
    }
}

#[test]
fn the_manual_names_every_metric_and_setting() {
    let manual = include_str!("../../docs/operations.md");
    let server = Server::start();
    server.post("/boundary", PAPER);
    let metrics = server.get("/metrics").text;
    let metrics = metrics.lines().filter_map(|line| line.strip_prefix("# TYPE stopline_"));
    let settings = include_str!("../../config/default.toml").lines();
    let settings = settings.filter(|line| line.starts_with(char::is_alphabetic));
    let names: Vec<_> = metrics.chain(settings).filter_map(|line| line.split(' ').next()).collect();
    assert!(names.contains(&"cache_bytes") && names.contains(&"bind"), "{names:?}");
    for name in names {
        let is_named = |suffix| manual.contains(&format!("`{name}{suffix}`"));
        assert!(is_named("") || is_named("_total"), "{name}");
    }
}
