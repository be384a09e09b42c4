//! Chains in JSON documents of any shape.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::{Value, json};
use stopline::ChainRequest;

use crate::damaged_input::check;
use crate::harness::Server;

/// The terms and the bid of each contract that `document` gives.
fn contracts(document: &str) -> Result<Vec<String>, stopline::Error> {
    // On the day of expiry there is nothing to solve.
    let market =
        r#"{"rate": 0.04, "rate_volatility": 0, "spot": 100, "valuation_date": "2027-02-19"}"#;
    let chain = ChainRequest::default().parameters(market).read(document)?.value();
    let line = |it: stopline::ChainRow<'_>| {
        format!("{:?}", (it.expiry(), it.option_type(), it.strike(), it.prices().bid))
    };
    Ok(chain.rows().map(line).collect())
}

const PLAIN: &str = "expiry,type,strike,bid,ask\n2027-02-19,call,95,5,6\n2027-02-19,call,100,1,2\n";

fn shapes() -> Vec<Value> {
    let row = |strike, bid: u8| json!({"expiry": "2027-02-19", "type": "call", "strike": strike, "bid": bid, "ask": bid + 1});
    vec![
        json!([row(95, 5), row(100, 1)]),
        json!({"XYZ270219C00095000": {"quote": {"bp": 5, "ap": 6}}, "XYZ270219C00100000": {"quote": {"bp": 1, "ap": 2}}}),
        json!({"expirationDate": 1_802_995_200, "calls": [{"strike": 95, "bid": 5, "ask": 6}, {"strike": 100, "bid": 1, "ask": 2}]}),
        json!({"callMap": {"2027-02-19:35": {"095.0": [{"bid": 5, "ask": 6}], "100.0": [{"bid": 1, "ask": 2}]}}}),
        json!({"expiry": "2027-02-19", "type": "call", "strike": [95, 100], "bid": [5, 1], "ask": [6, 2]}),
        json!({"expiry": "2027-02-19", "columns": ["type", "strike", "bid", "ask"], "data": [["call", 95, 5, 6], ["call", 100, 1, 2]]}),
    ]
}

#[test]
fn rows_are_found_in_any_shape_under_any_wrapping() {
    let expected = contracts(PLAIN).unwrap();
    let wrappers = vec((select(&["data", "result", "payload", "items"][..]), any::<bool>()), 0..4);
    check((select(shapes()), wrappers), |(shape, wrappers)| {
        let document = wrappers.into_iter().fold(shape, |inner, (name, is_listed)| {
            json!({"status": "OK", "errors": [], name: if is_listed { json!([inner]) } else { inner }})
        });
        assert_eq!(contracts(&document.to_string()).as_ref(), Ok(&expected), "{document}");
    });
}

#[test]
fn a_damaged_document_is_refused_or_read_without_multiplying_its_rows() {
    let pieces =
        select(&["", "[", "]", "{", "}", "\"", ",", ":", "null", "-1", "é", "\\", "\n"][..]);
    check((select(shapes()), any::<Index>(), 0..3_usize, pieces), |(shape, at, length, piece)| {
        let mut document = shape.to_string();
        let start = at.index(document.len());
        document.replace_range(start..document.len().min(start + length), piece);
        assert!(contracts(&document).map_or(0, |rows| rows.len()) <= 3, "{document}");
    });
}

#[test]
fn large_document_that_is_too_deep_or_empty_is_refused_unsearched() {
    let server = Server::start();
    let deep = format!("{}1{}", r#"{"a":"#.repeat(1_000_000), "}".repeat(1_000_000));
    let empty = format!(r#"{{"a": [{}{{}}]}}"#, "{},".repeat(1_100_000));
    for (document, limit) in [(deep, "more than 12 levels"), (empty, "more than 1048576 empty")] {
        let refusal = server.post("/chain", document).problem(400);
        assert!(refusal["detail"].as_str().unwrap().contains(limit), "{refusal}");
    }
}
