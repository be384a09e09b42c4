//! Option chains, through the route, the command and the library.

mod back_tests;
mod command;
mod documents;
mod extras;
mod lanes;
mod layouts;
mod library;
mod route;
mod scope;
mod smile;
mod spot;
mod statuses;
mod volatilities;

use std::process::Output;

use crate::books::{Sheet, run, text};
use crate::harness::Server;

/// Black and Scholes's market, in which a contract costs least to solve.
const RATES: &str = "rate=0.04&rate_volatility=0";
const MARKET: &str = "rate=0.04&rate_volatility=0&spot=102.4&valuation_date=2027-01-15";
/// The market of `quantlib_chain.csv`.
const DIVIDENDS: &str = "dividends=2027-02-18:0.8,2027-05-20:0.8";
const QUANTLIB_CHAIN: &str = include_str!("../../data/quantlib_chain.csv");

/// Black's price of a European option, from its discounted forward and strike, and its standard deviation.
fn black(is_call: bool, share: f64, cash: f64, deviation: f64) -> f64 {
    let (sign, cdf) =
        (if is_call { 1.0 } else { -1.0 }, |x: f64| 0.5 * libm::erfc(-x / 2_f64.sqrt()));
    let d1 = (share / cash).ln() / deviation + 0.5 * deviation;
    sign * (share * cdf(sign * d1) - cash * cdf(sign * (d1 - deviation)))
}

/// Runs `stopline chain -` with `query` as flags.
fn command(query: &str, file: impl AsRef<[u8]>) -> Output {
    run(&["chain", "-"], query, file)
}

/// The result of `file` and its notices, which must be the same from the route and the command.
#[track_caller]
fn valued(server: &Server, query: &str, file: impl AsRef<[u8]>) -> (Sheet, String) {
    let answer = server.post(&format!("/chain?{query}"), &file);
    let (sheet, output) = (Sheet::of(&answer), command(query, &file));
    assert_eq!(text(&output.stdout), answer.text);
    assert_eq!(output.status.success(), answer.header("stopline-failed-rows") == Some("0"));
    let notices: Vec<String> =
        serde_json::from_str(answer.header("stopline-notices").unwrap()).unwrap();
    let lines = text(&output.stderr).lines();
    let told: Vec<_> = lines.filter_map(|line| line.strip_prefix("stopline: notice: ")).collect();
    assert_eq!(told, notices);
    (sheet, notices.join("\n"))
}
