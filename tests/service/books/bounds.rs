//! A small request cannot ask for much memory. `benches/books.rs` measures the peaks.

use super::{MARKET, assert_refused};
use crate::harness::Server;

#[test]
fn wide_header_over_short_rows_is_refused_before_any_row_is_filled() {
    let names: String = (0..16_000).map(|column| format!(",c{column}")).collect();
    let book = format!("x{names}\n{}", "90\n".repeat(20_000));
    assert_refused(&Server::start(), book, 413, "the limit is 250 missing cells a row");
}

#[test]
fn header_wider_than_a_spreadsheet_is_refused() {
    let book = format!("x{}\n90\n", ",c".repeat(20_000));
    assert_refused(&Server::start(), book, 413, "the limit is 16384");
}

#[test]
fn rows_that_all_lack_everything_get_a_short_error_each() {
    let rows = vec!["{}"; 1000].join(",");
    let body = format!(r#"{{"K":100,"rows":[{rows}]}}"#);
    let answer = Server::start().post("/price", body).ok();
    let faults = |row: usize| answer["rows"][row]["error"]["errors"].as_array().unwrap();
    assert_eq!(answer["failed"], 1000);
    assert!(faults(0).len() > 5);
    assert!(
        matches!(&faults(999)[..], [one] if one["message"].as_str().unwrap().ends_with("more)"))
    );
}

#[test]
fn lone_request_past_the_memory_for_requests_is_refused_by_that_name() {
    let server = Server::with(&[("request_memory_megabytes", "2")]);
    let target = format!("/price?K=100&T=0&sigma=0.4&{MARKET}");
    let table = |rows| format!("x\n{}", "90\n".repeat(rows));
    let json = |rows| format!(r#"{{"rows":[{}]}}"#, vec![r#"{"x":90}"#; rows].join(","));
    for body in [table(20_000), json(6000), " ".repeat(3 << 20)] {
        let problem = server.post(&target, body).problem(413);
        assert!(problem["detail"].as_str().unwrap().contains("request_memory_megabytes is 2"));
    }
    assert_eq!(server.post(&target, table(2000)).text.lines().count(), 2001);
    assert_eq!(server.post(&target, json(1000)).ok()["failed"], 0);
}

#[test]
fn long_rows_at_the_top_do_not_condemn_a_book_that_fits() {
    let server = Server::with(&[("request_memory_megabytes", "4")]);
    let long = format!("90,{}\n", "a".repeat(10_000));
    let book = format!("x,note\n{}{}", long.repeat(10), "90,\n".repeat(1000));
    let answer = server.post(&format!("/price?K=100&T=0&sigma=0.4&{MARKET}"), book);
    assert_eq!((answer.status, answer.text.lines().count()), (200, 1011));
}
