//! Rows share vectors and threads, and still each has the answer that it would have alone.

use serde_json::{Value, json};

use crate::harness::{Server, eventually};
use crate::wire::Wire;

/// Calls and puts of two expiries, whose spreads and depths make them need different grids.
fn contracts() -> Vec<Value> {
    let contract = |index: u32| {
        let (is_call, strike) = (index.is_multiple_of(2), 70.0 + 1.5 * f64::from(index));
        let payoff = (if is_call { 101.0 - strike } else { strike - 100.0 }).max(0.0);
        let (option_type, maturity) = (
            if is_call { "call" } else { "put" },
            [0.3, 1.1][usize::from(index.is_multiple_of(3))],
        );
        let (bid, ask) = (payoff + 2.0, payoff + 2.1 + 0.3 * f64::from(index % 5));
        json!({"option_type": option_type, "strike": strike, "maturity": maturity, "bid": bid, "ask": ask})
    };
    (0..40).map(contract).collect()
}

fn valued(server: &Server, rows: &[Value]) -> Vec<Value> {
    let request = json!({
        "spot": 100, "rate": 0.04, "long_run_rate": 0.03, "mean_reversion": 0.1, "rate_volatility": 0.015,
        "correlation": 0.2, "dividends": "0.1:0.6,0.35:0.6,0.6:0.6", "valuation_date": "2027-01-15",
        "rows": rows,
    });
    server.post("/chain", request.to_string()).ok()["rows"].as_array().unwrap().clone()
}

#[test]
fn row_has_the_same_bits_alone_in_any_order_and_on_any_number_of_threads() {
    let [one, three] = ["1", "3"].map(|threads| Server::with(&[("solver_threads", threads)]));
    let mut rows = contracts();
    let together = valued(&one, &rows);
    assert!(together.iter().filter(|row| row["status"] == "ok").count() > 30);
    for (row, expected) in rows.iter().zip(&together) {
        assert_eq!(&valued(&one, std::slice::from_ref(row))[0], expected);
    }
    rows.reverse();
    assert!(valued(&three, &rows).iter().rev().eq(&together));
}

#[test]
fn hard_row_lets_another_chain_by() {
    // With `auto` the row goes on to the PDE engine.
    ["point", "auto"].into_iter().for_each(chain_passes_a_hard_row);
}

fn chain_passes_a_hard_row(engine: &str) {
    let server = Server::with(&[("solver_threads", "1")]);
    let dividends =
        Vec::from_iter((1..=120).map(|month| format!("{}:0.3", f64::from(month) / 12.1)));
    let hard = json!({
        "spot": 100, "rate": 0.005, "rate_volatility": 0.03, "mean_reversion": 0.05, "long_run_rate": 0,
        "correlation": -0.9, "dividends": dividends.join(","), "valuation_date": "2027-01-15",
        "accuracy": "high", "engine": engine,
        "rows": [{"option_type": "put", "maturity": 10, "strike": 200, "bid": 200, "ask": 260}],
    });
    let hard = hard.to_string();
    let head = format!("POST /chain HTTP/1.1\r\nHost: test\r\nContent-Length: {}", hard.len());
    let _caller = Wire::open(&server, format!("{head}\r\n\r\n{hard}"));
    eventually("the hard row's start", || (server.metric("jobs_running") > 0.0).then_some(()));

    assert_eq!(valued(&server, &contracts()[20..21])[0]["status"], "ok");
    // The hard row would be counted too, had it kept the one thread to its end.
    assert_eq!(server.metric(r#"solves_total{engine="point""#), 1.0);
}
