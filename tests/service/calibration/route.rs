//! What only the route has: JSON, limits, admission and metrics.

use serde_json::{Value, json};

use super::{example, post_form};
use crate::harness::{Server, eventually};
use crate::load::{SLOW_JOBS, await_metric, endless};
use crate::wire::Wire;

fn yields_as_text() -> String {
    json!({"yields": example("yields")}).to_string()
}

#[test]
fn json_takes_rows_or_a_files_text() {
    let (server, file) = (Server::start(), example("rates"));
    let expected = post_form(&server, "years=10", &[("rate_history", file.as_bytes())]).ok();
    let row = |line: &str| json!({"date": line[..10], "rate": line[11..].parse::<f64>().unwrap()});
    for history in [file.lines().skip(1).map(row).collect(), Value::from(&*file)] {
        let request = json!({"rate_history": history, "years": 10});
        assert_eq!(server.post("/calibration", request.to_string()).ok(), expected);
    }
}

#[test]
fn mistaken_request_is_told_what_to_send() {
    let server = Server::start();
    for (request, field, advice) in [
        (json!({}), "yields", "is required"),
        (json!({"yield": []}), "yield", "did you mean yields?"),
        (json!({"yields": 5}), "yields", "an array of rows"),
        (json!({"rate_history": [["2027-01-15", 4]]}), "rate_history", "must be an object"),
        (json!({"rate_history": [{"date": "soon", "rate": 4}]}), "rate_history", "history[0]"),
    ] {
        let faults = server.post("/calibration", request.to_string()).faults();
        assert!(faults[0].0 == field && faults[0].1.contains(advice), "{faults:?}");
    }
    let bare_file = server.post("/calibration", example("yields")).problem(400);
    assert!(bare_file["detail"].as_str().unwrap().contains("-F yields=@"));
    let headers = [("content-type", "multipart/form-data; boundary=cut")];
    let no_at = "--cut\r\nContent-Disposition: form-data; name=yields\r\n\r\nyields.csv\r\n--cut--";
    assert!(server.send("POST", "/calibration", &headers, no_at).faults()[0].1.contains("an @"));
    server.send("POST", "/calibration", &headers, &no_at[..60]).problem(400);
}

#[test]
fn it_needs_a_key_and_a_body_within_the_limit_and_is_counted() {
    let server = Server::with(&[("api_keys", "first-secret")]);
    server.post("/calibration", "{}").problem(401);

    let server = Server::with(&[("max_body_megabytes", "1")]);
    server.post("/calibration", yields_as_text()).ok();
    let counted = || server.metric(r#"requests_total{route="/calibration""#) == 1.0;
    eventually("the count", || counted().then_some(()));
    post_form(&server, "", &[("yields", &vec![b'\n'; 1_100_000])]).problem(413);
    await_metric(&server, "request_memory_bytes", 0.0);
}

#[test]
fn it_needs_a_place_in_the_slow_lane() {
    let server = Server::with(&[("solver_threads", "1"), ("slow_queue", "0")]);
    let _blocker = Wire::get(&server, &endless(0));
    await_metric(&server, SLOW_JOBS, 1.0);
    server.post("/calibration", yields_as_text()).problem(503);
}
