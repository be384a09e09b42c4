//! Contracts as they are listed: dates, times of day, ex-dates and a constant rate.

use std::process::Output;

use serde_json::{Value, json};

use crate::harness::{Server, assert_near, stopline};

/// An option that has no time left, and so takes no solve.
const EXPIRING: &str = "K=100&T=0&sigma=0.2&rate_volatility=0";

fn price(arguments: &str, file: Option<Value>) -> Output {
    let (mut command, folder) = (stopline(), tempfile::tempdir().unwrap());
    command.arg("price").args(arguments.split(' '));
    if let Some(file) = file {
        let path = folder.path().join("market.json");
        std::fs::write(&path, file.to_string()).unwrap();
        command.arg("--parameters").arg(path);
    }
    command.output().unwrap()
}

#[track_caller]
fn id_of(output: &Output) -> Value {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice::<Value>(&output.stdout).unwrap()["surface_id"].take()
}

#[test]
fn dated_cases_have_their_reference_prices() {
    let cases: Vec<Value> =
        serde_json::from_str(include_str!("../data/contract_cases.json")).unwrap();
    let dated: Vec<_> = cases.iter().filter(|case| case["request"]["expiry"].is_string()).collect();
    assert_eq!(dated.len(), 7);
    let server = Server::start();
    for case in dated {
        let answer = server.post("/price", case["request"].to_string()).ok();
        let tolerance = 1e-5 * case["request"]["strike"].as_f64().unwrap();
        assert_near(&answer["price"], case["expected"]["price"].as_f64().unwrap(), tolerance);
    }
}

#[test]
fn ex_dates_are_the_same_parameters_as_their_times_through_every_door() {
    let server = Server::start();
    let by_time = server.get(&format!("/boundary?{EXPIRING}&dividends=0.2:2.5")).ok();
    let id = &by_time["surface_id"];
    // The close before 16 March is 73 days, or a fifth of a year, after New Year's Day.
    let (today, list) =
        ("valuation_date=2027-01-01", "2026-12-16:2,2027-01-01:1,-0.5:2,16+Mar+2027:2.5");
    assert_eq!(
        &server.get(&format!("/boundary?{EXPIRING}&{today}&dividends={list}")).ok()["surface_id"],
        id
    );

    let file = json!({
        "K": 100, "sigma": 0.2, "rate_volatility": 0, "valuation_date": "2027-01-01",
        "dividends": [{"date": "2027-03-16", "amount": 2.5}, {"time": -1, "amount": 2}],
    });
    assert_eq!(&id_of(&price("--T 0 --rate 5% --spot 90", Some(file.clone()))), id);
    let flags = "--T 0 --rate 0.05 --spot 90 --dividends 16/03/27:2.5 --date-order dmy";
    assert_eq!(&id_of(&price(flags, Some(file))), id);

    let book = "valuation_date,dividends\n1/1/2027 4:00 PM,\"2026-12-16:2,2027-03-16:2.5\"\n";
    let priced = server.post(&format!("/price?{EXPIRING}&r=0.05&x=90"), book).text;
    assert!(
        priced.contains(id.as_str().unwrap()) && priced.contains("2027-01-01T16:00:00,"),
        "{priced}"
    );
}

#[test]
fn past_dividends_do_not_count_against_the_limit() {
    let server = Server::start();
    let ask = |past: usize, to_come: usize| {
        let entry = |date| json!({"date": date, "amount": 0.1});
        let dividends =
            [vec![entry("2020-01-01"); past], vec![entry("2028-01-01"); to_come]].concat();
        let body = json!({
            "K": 100, "T": 0, "sigma": 0.2, "rate_volatility": 0,
            "valuation_date": "2027-01-01", "dividends": dividends,
        });
        server.post("/boundary", body.to_string())
    };
    assert_eq!(ask(880, 120).ok()["parameters"]["dividends"].as_array().unwrap().len(), 120);
    assert!(ask(0, 121).faults()[0].1.ends_with("at most 120"));
    assert!(ask(1001, 0).faults()[0].1.ends_with("at most 1000"));
}

#[test]
fn bad_date_names_its_field_and_the_remedy() {
    let server = Server::start();
    for (dates, field, words) in [
        ("T=1&dividends=2027-04-01:2", "valuation_date", "required with a dividend's date"),
        ("expiry=2027-06-18&dividends=2027-04-01:2", "valuation_date", "never assumed"),
        ("T=1&valuation_date=2027-01-01&dividends=2027-04-31:2", "dividends", "must be a date"),
        ("T=1&valuation_date=2027-01-01&dividends=01/04/2027:2", "dividends", "date_order"),
        ("T=1&valuation_date=2027-01-01&dividends=2027-04-01T09:30:2", "dividends", "no time"),
        ("T=1&valuation_date=2027-01-01&dividends=-1:1,2027-04-01:-2", "dividends[1].amount", "-2"),
        ("valuation_date=2027-01-01T10:00Z&expiry=2027-06-18T16:00", "expiry", "or neither"),
        ("valuation_date=2027-01-01T17:00&expiry=2027-01-01", "expiry", "from the valuation"),
    ] {
        let faults = server.get(&format!("/boundary?{}", EXPIRING.replace("T=0", dates))).faults();
        assert!(
            faults.len() == 1 && faults[0].0 == field && faults[0].1.contains(words),
            "{faults:?}"
        );
    }
}

#[test]
fn order_taken_for_a_lone_date_is_told() {
    let server = Server::start();
    let dates = "valuation_date=26.12.22&expiry=26.12.22";
    let query = format!("{}&r=0.05&x=90", EXPIRING.replace("T=0", dates));
    let told = server.get(&format!("/price?{query}"));
    assert!(told.header("stopline-notices").unwrap().contains("2022-12-26"));
    assert_eq!(
        server.get(&format!("/price?{query}&date_order=ymd")).header("stopline-notices"),
        None
    );
    let output = price(&format!("--{}", query.replace('&', " --")), None);
    assert!(
        output.status.success() && String::from_utf8_lossy(&output.stderr).contains("day first")
    );
}

#[test]
fn constant_rate_needs_no_other_rate_parameter() {
    let server = Server::start();
    let spelt_out = server.get(&format!("/boundary?{EXPIRING}&kappa=0&theta=0&rho=0")).ok();
    assert_eq!(
        server.get(&format!("/boundary?{EXPIRING}")).ok()["surface_id"],
        spelt_out["surface_id"]
    );
    server.get(&format!("/boundary?{EXPIRING}&model=hull_white&curve=1:4.5%25")).ok();
    assert_eq!(
        server.get(&format!("/boundary?{EXPIRING}&kappa=0.3")).faults()[0].0,
        "long_run_rate"
    );
    assert_eq!(
        server.get(&format!("/boundary?{EXPIRING}&theta=0.03")).faults()[0].0,
        "mean_reversion"
    );
    let faults = server.get("/boundary?K=100&T=1&sigma=0.2").faults();
    assert_eq!(faults.len(), 4);
    assert!(faults.iter().all(|(_, message)| message.contains("stopline calibrate")), "{faults:?}");
}

#[test]
fn flags_take_percentages_and_the_usual_names_of_a_type() {
    let rest = "--K 100 --T 0 --rate-volatility 0 --rate 0.05 --spot 90";
    let id = |flags: &str| id_of(&price(&format!("{flags} {rest}"), None));
    assert_eq!(id("--type CE --sigma 4.78%"), id("--option-type call --sigma 0.0478"));
    assert_eq!(id("--type pe --sigma 25%"), id("--sigma 0.25"));
    let complaint = |flags: &str| String::from_utf8(price(flags, None).stderr).unwrap();
    assert!(complaint("--strike 100%").contains("cannot be a percentage"));
    for (typo, meant) in
        [("--typ", "--option-type"), ("--vol", "--volatility"), ("--strke", "--strike")]
    {
        assert!(complaint(&format!("{typo} 1")).contains(&format!("'{meant}'")), "{typo}");
    }
    assert!(!complaint("--tenor 1").contains("'--t'"));
}

#[test]
fn model_in_a_flag_leaves_aside_what_a_file_holds_for_another() {
    let shared = "--K 100 --T 0 --sigma 0.2 --rate 0.05 --spot 90";
    let file = json!({"kappa": 0.3, "theta": 0.05, "beta": 0.01, "rho": 0.5});
    let flags = format!("{shared} --model hull_white --curve 1:0.04");
    let expected = id_of(&price(&format!("{flags} --kappa 0.3 --beta 0.01 --rho 0.5"), None));
    assert_eq!(id_of(&price(&flags, Some(file.clone()))), expected);
    assert!(!price(&format!("{flags} --theta 0.05"), Some(file)).status.success());
}
