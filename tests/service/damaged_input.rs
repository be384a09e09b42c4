//! Ids, queries and bodies that were damaged on the way: each is priced as written or refused.

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::{Map, Value, json};

use crate::harness::{Answer, Server};

/// With a maturity of 0 whatever the damage, so that no case costs a solve.
const QUERY: &str = "model=hull_white&K=100&sigma=0.4&kappa=0.3&beta=0.01&rho=-0.5\
    &curve=0.5:0.04,1:0.05&dividends=0.25:1.5&t=0&r=0.05&x=90";
const MEMBERS: &str = r#""model":"hull_white","K":100,"sigma":0.4,"kappa":0.3,"beta":0.01,
    "rho":-0.5,"curve":[{"time":0.5,"zero_rate":0.04}],"dividends":[{"time":0.25,"amount":1.5}]}"#;

/// Runs `test` on the same few hundred cases every time.
pub fn check<S: Strategy>(cases: S, test: impl Fn(S::Value)) {
    let config =
        Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&cases, |case| {
        test(case);
        Ok(())
    });
    outcome.unwrap();
}

/// `text` after a few edits, each of which swaps a short run for one of `pieces`.
fn damaged(text: &str, pieces: &'static [&'static str]) -> impl Strategy<Value = String> + use<> {
    let text = text.to_owned();
    vec((any::<Index>(), 0..4usize, select(pieces)), 1..4).prop_map(move |edits| {
        edits.into_iter().fold(text.clone(), |mut text, (at, length, piece)| {
            let start = at.index(text.len() + 1);
            text.replace_range(start..text.len().min(start + length), piece);
            text
        })
    })
}

/// Sends `start` and then `text`, with each of `pieces` put in at each place, and with random edits.
///
/// A case that is answered must get the answer of `restate`, which reads it without our code and
/// sends what it read through another door.
fn assert_read_as_written_or_refused(
    [start, text]: [&str; 2],
    pieces: &'static [&'static str],
    send: impl Fn(&str) -> Answer,
    restate: impl Fn(&str) -> Option<Answer>,
) {
    let (answered, refused) = (Cell::new(0), Cell::new(0));
    let judge = |text: String| {
        let case = format!("{start}{text}");
        let answer = send(&case);
        match answer.status {
            200 => {
                let restated = restate(&case).unwrap_or_else(|| panic!("{case} was answered"));
                assert_eq!(answer.ok()["surface_id"], restated.ok()["surface_id"], "{case}");
                for name in ["t", "r", "x", "price"] {
                    assert_eq!(answer.ok()[name], restated.ok()[name], "{case}");
                }
            }
            400 => drop(answer.problem(400)),
            _ => assert!(!answer.faults().is_empty()),
        }
        let count = if answer.status == 200 { &answered } else { &refused };
        count.set(count.get() + 1);
    };
    for (before, after) in (0..=text.len()).map(|place| text.split_at(place)) {
        pieces.iter().for_each(|piece| judge(format!("{before}{piece}{after}")));
    }
    check(damaged(text, pieces), judge);
    assert!(answered.get() > 0 && refused.get() > 0, "{answered:?}, {refused:?}");
}

/// The fields of `query` as JSON, unless one is given twice or is no number.
fn as_json(query: &str) -> Option<Value> {
    let number = |text: &str| match text.trim().strip_suffix('%') {
        Some(percent) => format!("{}e-2", percent.trim()).parse::<f64>().ok(),
        None => text.trim().parse().ok(),
    };
    let list = |text: &str, second: &str| {
        let entry = |entry: &str| {
            let (time, value) = entry.split_once(':')?;
            Some(json!({"time": number(time)?, second: number(value)?}))
        };
        text.split(',').map(entry).collect::<Option<Value>>()
    };
    let mut fields = Map::new();
    for (name, text) in form_urlencoded::parse(query.as_bytes()) {
        let value = match name.trim() {
            _ if text.trim().is_empty() => continue,
            "model" => json!(text),
            "curve" => list(&text, "zero_rate")?,
            "dividends" => list(&text, "amount")?,
            _ => json!(number(&text)?),
        };
        fields.insert(name.trim().into(), value).is_none().then_some(())?;
    }
    Some(fields.into())
}

/// The members of `body` as a query, if it is JSON.
fn as_query(body: &str) -> Option<String> {
    let entry = |entry: &Value| {
        format!("{}:{}", entry["time"], entry.get("amount").unwrap_or(&entry["zero_rate"]))
    };
    let mut query = form_urlencoded::Serializer::new(String::new());
    for (name, value) in serde_json::from_str::<Map<_, _>>(body).ok()? {
        let text = match value {
            Value::Null => continue,
            Value::String(text) => text,
            Value::Array(entries) => entries.iter().map(entry).collect::<Vec<_>>().join(","),
            other => other.to_string(),
        };
        query.append_pair(&name, &text);
    }
    Some(query.finish())
}

#[test]
fn a_damaged_id_is_never_taken_for_another_surface() {
    let server = Server::start();
    let id = server.get(&format!("/price?T=0&{QUERY}")).ok()["surface_id"].take();
    let id = id.as_str().unwrap();
    let edits = damaged(id, &["", "A", "B", "_", "-", "zz", "=", "%2F", "%00", "%C3%A9"]);
    let cuts = (1..id.len()).prop_map(|length| id[..length].to_owned());
    check(
        prop_oneof![3 => edits, 1 => cuts].prop_filter("damaged", |given| given != id),
        |given| {
            let faults = server.get(&format!("/price?surface_id={given}&r=0.05&x=90")).faults();
            assert!(
                matches!(&faults[..], [(field, why)] if field == "surface_id" && why.contains("damaged"))
            );
        },
    );
}

#[test]
fn a_damaged_query_is_answered_or_refused_by_field() {
    let server = Server::start();
    let pieces = &[
        "",
        "&",
        "=",
        ",",
        ":",
        "-",
        ".",
        "+",
        "e",
        "9",
        "e308",
        "e-320",
        "NaN",
        "inf",
        "%",
        "%00",
        "%FF",
        "%E2%88%92",
        "&x=",
        "&curve=",
    ];
    assert_read_as_written_or_refused(
        ["T=0&", QUERY],
        pieces,
        |query| server.get(&format!("/price?{query}")),
        |query| Some(server.post("/price", as_json(query)?.to_string())),
    );
}

#[test]
fn a_damaged_body_is_answered_or_refused() {
    let server = Server::start();
    let pieces = &[
        "", "{", "}", "[", "]", ",", ":", "\"", "\\", "\\ud800", "-", "9", "e308", "null", "true",
        "\0", "[]", "{}",
    ];
    assert_read_as_written_or_refused(
        [r#"{"T":0,"#, MEMBERS],
        pieces,
        |body| server.post("/boundary", body),
        |body| Some(server.get(&format!("/boundary?{}", as_query(body)?))),
    );
}

#[test]
fn a_damaged_row_is_priced_as_written_or_fails_alone() {
    let server = Server::start();
    let target = "/price?T=0&sigma=0.4&rho=0.5&kappa=0.3&theta=0.05&beta=0.01&r=0.05";
    let pieces = &["", ",", ";", "\"", "-", ".", "e", "9", " ", "%", "x", "NaN", "e308"];
    let answered = Cell::new(0);
    check(damaged("A-2,120.5,90.25", pieces), |row| {
        let answer = server.post(target, format!("id,K,x\nA-1,100.5,90\n{row}\nA-3,100.5,80\n"));
        let mut result = csv::Reader::from_reader(answer.text.as_bytes());
        let column = result.headers().unwrap().iter().position(|name| name == "price").unwrap();
        let prices: Vec<_> =
            result.records().map(|row| row.unwrap()[column].parse().ok()).collect();
        let [Some(10.5), price, Some(20.5)] = prices[..] else { panic!("{}", answer.text) };
        if let Some(price) = price {
            let number = |cell: &str| cell.trim_matches([' ', '"']).parse::<f64>().unwrap();
            let [_, strike, spot] = row.split(',').collect::<Vec<_>>()[..] else { panic!("{row}") };
            let exercised = (number(strike) - number(spot)).max(0.0);
            assert!((price - exercised).abs() <= 1e-12 * number(strike), "{row} gave {price}");
            answered.set(answered.get() + 1);
        }
    });
    assert!(answered.get() > 0);
}
