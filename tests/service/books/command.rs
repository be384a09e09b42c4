//! `stopline price`: its flags, its files and its exit status.

use std::fs;

use serde_json::Value;

use super::{MARKET, PAPER_PRICE, Sheet, command, example, text};
use crate::harness::{PAPER_QUERY, Server};

#[track_caller]
fn point(arguments: &[&str], query: &str) -> Value {
    let output = command(arguments, query, "");
    assert!(output.status.success(), "{}", text(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn flags_price_one_point_as_the_route_does() {
    let flags = "--strike 100 --maturity 1 --volatility 0.4 --correlation -0.5 --mean-reversion 0.3 \
        --long_run_rate 0.05 --beta 0.01 --rate -0.01 --spot 90 --greeks all";
    let query = format!("{}&r=-0.01&x=90&greeks=all", PAPER_QUERY.replace("rho=", "rho=-"));
    let expected = Server::start().get(&format!("/price?{query}")).ok();
    assert_eq!(point(&flags.split(' ').collect::<Vec<_>>(), ""), expected);
}

#[test]
fn example_book_is_priced() {
    let output = command(&[&example("book.csv"), "--parameters", &example("market.json")], "", "");
    assert!(output.status.success() && output.stderr.is_empty(), "{}", text(&output.stderr));
    assert!((Sheet::new(text(&output.stdout)).number("price", 0) - PAPER_PRICE).abs() < 1e-4);
}

#[test]
fn flags_override_a_parameter_file_under_any_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("défauts 1.json");
    let file = r#"{"K": 50, "expiry": "2030-01-01", "valuation_date": "2027-01-01", "sigma": 0.4, "spot": 82.11}"#;
    fs::write(&path, format!("\u{FEFF}{file}")).unwrap();
    let answer =
        point(&["--parameters", path.to_str().unwrap()], &format!("strike=100&T=1&{MARKET}"));
    assert!((answer["price"].as_f64().unwrap() - PAPER_PRICE).abs() < 1e-4);
}

#[test]
fn price_in_place_of_volatility_asks_for_the_implied_volatility() {
    let query = format!("K=100&T=1&x=82.11&{MARKET}");
    let answer = point(&["--price", &PAPER_PRICE.to_string()], &query);
    assert!((answer["implied_volatility"].as_f64().unwrap() - 0.4).abs() < 1e-5);

    let output = command(&["-", "--implied-volatility"], &query, format!("price\n{PAPER_PRICE}\n"));
    assert!((Sheet::new(text(&output.stdout)).number("implied_volatility", 0) - 0.4).abs() < 1e-5);
    assert!(!command(&["--price", "22", "--sigma", "0.4"], &query, "").status.success());
}

#[test]
fn failed_row_fails_the_command_after_every_row_is_written() {
    let output = command(&["-"], &format!("K=100&T=0&sigma=0.4&{MARKET}"), "x\n90\nlow\n80\n");
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(Sheet::new(text(&output.stdout)).column("price"), ["10", "", "20"]);
    let summary = text(&output.stderr);
    assert!(
        summary.contains("line 3, column 1 (x)") && summary.contains("1 of 3 rows failed"),
        "{summary}"
    );
}

#[test]
fn faults_name_the_file_or_every_field() {
    let complaint = |arguments: &[&str]| {
        let output = command(arguments, "", "");
        assert!(!output.status.success() && output.stdout.is_empty());
        text(&output.stderr).to_owned()
    };
    assert!(complaint(&["no-such-book.csv"]).contains("no-such-book.csv"));
    let table = example("book.csv");
    assert!(complaint(&["--parameters", &table]).contains(&format!("{table} starts with")));
    let faults = complaint(&["--strike", "100", "--rate", "4.78"]);
    assert!(
        ["volatility: is required", "4.78% is 0.0478"].iter().all(|part| faults.contains(part)),
        "{faults}"
    );
}
