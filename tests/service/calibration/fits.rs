//! The example files, against SciPy and QuantLib, and on to a price.

use std::fs;

use serde_json::{Value, json};

use super::{example, example_path, outcome};
use crate::harness::{Server, assert_near, stopline};

fn expected() -> Value {
    serde_json::from_str(include_str!("../../data/calibration.json")).unwrap()
}

/// Each to 1e-4 of itself, which is far inside any interval.
#[track_caller]
fn assert_estimates(fit: &Value, model: &str) {
    assert_eq!(fit["parameters"]["model"], model);
    for (name, value) in expected()[model].as_object().unwrap() {
        let (estimate, value) = (&fit["estimates"][name], value.as_f64().unwrap());
        assert_near(&estimate["value"], value, 1e-4 * value.abs());
        assert!(estimate["low"].as_f64() < Some(value) && Some(value) < estimate["high"].as_f64());
    }
}

#[test]
fn curve_and_hull_white_match_quantlib_and_scipy() {
    let (yields, closes) = (example("yields"), example("closes"));
    let files = [("yields", yields.as_bytes()), ("stock_history", closes.as_bytes())];
    let fit = outcome(&Server::start(), "", &files).unwrap();
    assert_estimates(&fit, "hull_white");
    let (curve, expected) = (fit["parameters"]["curve"].as_array().unwrap(), expected());
    assert_eq!(curve.len(), 10);
    for (index, pillar) in curve.iter().enumerate() {
        assert_near(&pillar["zero_rate"], expected["zero_rates"][index].as_f64().unwrap(), 1e-10);
    }
    assert_eq!(fit["parameters"]["valuation_date"], "2027-01-15");
    assert_eq!(fit["warnings"], json!([]));
}

#[test]
fn vasicek_and_cir_peak_where_scipys_likelihoods_do() {
    let (server, rates) = (Server::start(), example("rates"));
    for model in ["vasicek", "cir"] {
        let query = format!("model={model}&years=30");
        let fit = outcome(&server, &query, &[("rate_history", rates.as_bytes())]).unwrap();
        assert_estimates(&fit, model);
        assert_eq!(fit["parameters"]["rate"], 0.0478);
        assert_eq!(fit["estimates"]["long_run_rate"]["measure"], "real_world");
    }
}

#[test]
fn answer_is_a_parameter_file_and_its_parameters_a_request() {
    let (server, folder) = (Server::start(), tempfile::tempdir().unwrap());
    let mut calibrate = stopline();
    calibrate.args(["calibrate", "--yields", &example_path("yields")]);
    let answer = calibrate.args(["--dividend-history", &example_path("dividends")]).output();
    let (answer, path) = (answer.unwrap().stdout, folder.path().join("market.json"));
    fs::write(&path, &answer).unwrap();

    let mut request = serde_json::from_slice::<Value>(&answer).unwrap()["parameters"].take();
    assert_eq!(request["dividends"][0], json!({"date": "2027-02-05", "amount": 0.45}));
    let mut price = stopline();
    price.arg("price").arg("--parameters").arg(path);
    let contract = [("strike", "100"), ("spot", "99"), ("sigma", "0.4"), ("expiry", "2027-01-22")];
    for (name, value) in contract.into_iter().chain([("accuracy", "fast")]) {
        request[name] = value.parse::<f64>().map_or(value.into(), Value::from);
        price.arg(format!("--{name}={value}"));
    }
    let quote = server.post("/price", request.to_string()).ok();
    assert_eq!(serde_json::from_slice::<Value>(&price.output().unwrap().stdout).unwrap(), quote);
}
