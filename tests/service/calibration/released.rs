//! A calibration's answer is a file that users keep, so each release's must stay a parameter file.
//!
//! Release d6bb61b made the sample from the yields, closes and dividends of `examples/history/`.
//! Never change it: a new layout adds a sample of its own.

use serde_json::Value;
use stopline::ChainRequest;

use crate::books::{Sheet, run, text};

const PATH: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/tests/service/frozen/calibration-d6bb61b.json");
const ANSWER: &str = include_str!("../frozen/calibration-d6bb61b.json");
/// The put outlives two of the sample's dividends.
const CHAIN: &str = "symbol,bid,ask\nXYZ270618P00100000,7.1,7.2\n";

/// The sample's `parameters` as flags, which do not pass through the reader of parameter files.
fn flags() -> String {
    let answer: Value = serde_json::from_str(ANSWER).unwrap();
    let bare = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    let pair =
        |entry: &Value| Vec::from_iter(entry.as_object().unwrap().values().map(bare)).join(":");
    let flag = |(name, value): (&String, &Value)| match value.as_array() {
        Some(entries) => format!("{name}={}", Vec::from_iter(entries.iter().map(pair)).join(",")),
        None => format!("{name}={}", bare(value)),
    };
    Vec::from_iter(answer["parameters"].as_object().unwrap().iter().map(flag)).join("&")
}

/// What `command` prints, which must be the same with the sample as with its fields as flags.
#[track_caller]
fn output_with_the_sample(command: &[&str], query: &str, input: &str) -> String {
    let from_file = run(&[command, &["--parameters", PATH]].concat(), query, input);
    assert!(from_file.status.success(), "{}", text(&from_file.stderr));
    let from_flags = run(command, &format!("{query}&{}", flags()), input);
    assert_eq!(text(&from_file.stdout), text(&from_flags.stdout));
    text(&from_file.stdout).to_owned()
}

#[test]
fn price_takes_the_released_answer_whole() {
    let put = "strike=100&expiry=2027-06-18&volatility=0.3&spot=102.4&engine=point";
    let quote: Value = serde_json::from_str(&output_with_the_sample(&["price"], put, "")).unwrap();
    assert!(quote["price"].as_f64().unwrap() > 0.0);
}

#[test]
fn chain_takes_the_released_answer_whole_in_the_command_and_the_library() {
    let from_command = output_with_the_sample(&["chain", "-"], "spot=102.4", CHAIN);
    assert_eq!(Sheet::new(&from_command).column("status"), ["ok"]);

    let request = ChainRequest::default().parameters(ANSWER).field("spot", 102.4);
    let mut from_library = Vec::new();
    request.read(CHAIN).unwrap().value().write_csv(&mut from_library).unwrap();
    assert_eq!(text(&from_library), from_command);
}
