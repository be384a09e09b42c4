//! A chain's smile: its fit, its file, and the options that it marks.

use jiff::ToSpan;
use jiff::civil::date;
use serde_json::{Value, json};

use super::{MARKET, RATES, black};
use crate::books::{run, text};
use crate::harness::{Server, assert_near};

const SPOT: f64 = 102.4;
const DAYS: [i32; 4] = [35, 91, 182, 364];
const EUROPEAN: &str = "exercise_style=european";
const EXAMPLE: &[u8] = include_bytes!("../../../examples/chain.csv");
const EXAMPLE_MARKET: &[u8] = include_bytes!("../../../examples/market.json");

/// Gatheral and Jacquier's SSVI, which has no arbitrage at these parameters, with a yield of 1%.
fn known_volatility(strike: f64, days: i32) -> f64 {
    let time = f64::from(days) / 365.0;
    let (variance, skew) = (0.0625 * time, -0.5);
    let turn = 0.7 / variance.sqrt() * ((strike / SPOT).ln() - 0.03 * time);
    (0.5 * variance * (1.0 + skew * turn + ((turn + skew).powi(2) + 1.0 - skew * skew).sqrt())
        / time)
        .sqrt()
}

fn expiry(days: i32) -> String {
    (date(2027, 1, 15) + days.days()).to_string()
}

/// European quotes in whole cents around that surface.
fn stock_rows() -> Vec<Value> {
    let mut rows = Vec::new();
    for (days, strike) in
        DAYS.into_iter().flat_map(|days| (14..=28).map(move |step| (days, 5.0 * f64::from(step))))
    {
        let time = f64::from(days) / 365.0;
        for option_type in ["call", "put"] {
            let deviation = known_volatility(strike, days) * time.sqrt();
            let cents = 100.0
                * black(
                    option_type == "call",
                    SPOT * (-0.01 * time).exp(),
                    strike * (-0.04 * time).exp(),
                    deviation,
                );
            let (bid, ask) = ((cents - 0.5).floor().max(0.0) / 100.0, (cents + 0.5).ceil() / 100.0);
            rows.push(json!({"root": "XYZ", "expiry": expiry(days), "option_type": option_type, "strike": strike, "bid": bid, "ask": ask}));
        }
    }
    rows
}

fn fitted(server: &Server, query: &str, rows: &[Value]) -> Value {
    server.post(&format!("/smile?{query}"), json!({"rows": rows}).to_string()).ok()
}

fn example(server: &Server) -> Value {
    server.post_form("/smile", &[("file", EXAMPLE), ("parameters", EXAMPLE_MARKET)]).ok()
}

/// The smile's parameters, under `fields`.
fn with(smile: &Value, fields: Value) -> String {
    let mut all = smile["parameters"].clone();
    all.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    all.to_string()
}

fn priced(server: &Server, smile: &Value, fields: Value) -> Value {
    server.post("/price", with(smile, fields)).ok()
}

fn codes(answer: &Value) -> Vec<&str> {
    answer["warnings"].as_array().unwrap().iter().map(|it| it["code"].as_str().unwrap()).collect()
}

fn total(smile: &Value, count: &str) -> u64 {
    smile["expiries"].as_array().unwrap().iter().map(|it| it[count].as_u64().unwrap()).sum()
}

#[test]
fn known_surface_comes_back_with_its_spot_and_its_yield() {
    let server = Server::start();
    let smile =
        fitted(&server, &format!("{RATES}&valuation_date=2027-01-15&{EUROPEAN}"), &stock_rows());
    assert_eq!((codes(&smile), total(&smile, "inside")), (vec![], total(&smile, "quotes")));
    assert_near(&smile["parameters"]["spot"], SPOT, 0.02);
    let (last, forward) = (&smile["expiries"][3], SPOT * (0.03 * 364.0 / 365.0_f64).exp());
    assert_near(&last["dividend_yield"], 0.01, 3e-4);
    assert_near(&last["forward"], forward, 0.02);
    assert_near(&last["atm_volatility"], 0.25, 3e-4);
    // Black's deltas are 0.25 and 0.75 at these two strikes.
    let [call, put] = [125.9, 90.94].map(|strike| known_volatility(strike, 364));
    assert_near(&last["risk_reversal"], call - put, 1e-3);
    assert_near(&last["butterfly"], 0.5 * (call + put) - 0.25, 1e-3);
    for (days, within) in [(35, 2e-3), (60, 3e-3), (182, 1e-3), (270, 2e-3)] {
        for strike in [92.5, 101.0, 108.0] {
            let quote = priced(&server, &smile, json!({"strike": strike, "expiry": expiry(days)}));
            assert_near(&quote["volatility"], known_volatility(strike, days), within);
            assert_eq!(codes(&quote), [""; 0]);
        }
    }
}

#[test]
fn prices_have_no_arbitrage_within_the_quotes_or_beyond_them() {
    let server = Server::start();
    let smile = fitted(&server, &format!("{MARKET}&{EUROPEAN}&borrow=given&q=0.01"), &stock_rows());
    let moneyness = Vec::from_iter((1..=150).map(|step| 0.02 * f64::from(step)));
    let mut earlier = vec![0.0; moneyness.len()];
    for time in [0.002, 0.05, 0.1, 0.17, 0.25, 0.4, 0.7, 1.0, 3.0_f64] {
        let rows = moneyness.iter().map(|it| json!({"strike": it * SPOT * (0.03 * time).exp()}));
        let book = priced(
            &server,
            &smile,
            json!({"option_type": "call", "maturity": time, "rows": Vec::from_iter(rows)}),
        );
        let share = |row: &Value| row["price"].as_f64().unwrap() / (SPOT * (-0.01 * time).exp());
        let calls = Vec::from_iter(book["rows"].as_array().unwrap().iter().map(share));
        assert!(
            calls.array_windows().all(|[a, b, c]| a + c - 2.0 * b > -1e-8 && c - b < 1e-8),
            "{time}: {calls:?}"
        );
        assert!(
            calls.iter().zip(&earlier).all(|(later, earlier)| later - earlier > -1e-8),
            "{time}"
        );
        earlier = calls;
    }
}

#[test]
fn stale_and_crossed_quotes_are_counted_and_bend_nothing() {
    let (server, query, mut rows) =
        (Server::start(), format!("{MARKET}&{EUROPEAN}&borrow=given&q=0.01"), stock_rows());
    // The puts of the second expiry at 85 and at 95.
    let (stale, crossed) = (37, 41);
    (rows[stale]["bid"], rows[stale]["ask"]) = (json!(6.0), json!(6.01));
    (rows[crossed]["bid"], rows[crossed]["ask"]) = (json!(3.5), json!(3.0));
    let smile = fitted(&server, &query, &rows);
    assert_eq!(
        (total(&smile, "stale"), total(&smile, "crossed"), codes(&smile)),
        (1, 1, vec!["stale_quotes"])
    );
    for strike in [85.0, 95.0] {
        let quote = priced(&server, &smile, json!({"strike": strike, "expiry": expiry(91)}));
        assert_near(&quote["volatility"], known_volatility(strike, 91), 2e-3);
    }
    let marks = server.post("/chain", with(&smile, json!({"rows": rows}))).ok();
    let [rich, unquoted] = [stale, crossed].map(|row| &marks["rows"][row]);
    assert_near(&rich["edge"], 6.0 - rich["fair_price"].as_f64().unwrap(), 1e-12);
    assert!(unquoted["edge"].is_null() && unquoted["delta"].is_f64(), "{unquoted}");
}

#[test]
fn american_quotes_are_marked_inside_their_spreads_in_one_step_or_two() {
    let (server, file) = (Server::start(), ("file", EXAMPLE));
    let smile = example(&server);
    let output = run(&["smile", "examples/chain.csv"], "parameters=examples/market.json", "");
    assert_eq!(serde_json::from_str::<Value>(text(&output.stdout)).unwrap(), smile);
    let stored = smile.to_string();
    let two =
        server.post_form("/chain?format=json", &[file, ("parameters", stored.as_bytes())]).ok();
    let one = server
        .post_form("/chain?format=json&smile=fit", &[file, ("parameters", EXAMPLE_MARKET)])
        .ok();
    for (row, other) in two["rows"].as_array().unwrap().iter().zip(one["rows"].as_array().unwrap())
    {
        assert!(row["edge"] == 0.0 && row["vega"].is_f64(), "{row}");
        assert_near(&other["fair_price"], row["fair_price"].as_f64().unwrap(), 1e-4);
    }
    let row = &two["rows"][21];
    let quote = priced(
        &server,
        &smile,
        json!({"strike": row["strike"], "expiry": row["expiry"], "option_type": row["option_type"]}),
    );
    assert_eq!(
        [&quote["price"], &quote["volatility"]],
        [&row["fair_price"], &row["smile_volatility"]]
    );
    let picture =
        server.post_form("/smile?format=svg", &[file, ("parameters", EXAMPLE_MARKET)]).text;
    assert_eq!(picture.matches(r#"class="density""#).count(), 4);
}

#[test]
fn strike_keeps_its_volatility_under_another_spot_or_date_and_a_given_one_wins() {
    let server = Server::start();
    let (smile, put) = (example(&server), json!({"strike": 97.5, "expiry": "2027-04-16"}));
    let varied = |name: &str, value: Value| {
        let mut fields = put.clone();
        fields[name] = value;
        priced(&server, &smile, fields)
    };
    let today = priced(&server, &smile, put.clone());
    for later in [varied("spot", json!(91)), varied("valuation_date", json!("2027-03-22"))] {
        assert_near(&later["volatility"], today["volatility"].as_f64().unwrap(), 1e-12);
        assert_ne!(later["price"], today["price"]);
    }
    assert_eq!(varied("volatility", json!(0.5))["volatility"], 0.5);
    assert_eq!(varied("dividend_yield", json!(0.07))["dividend_yield"], 0.07);
    for beyond in [
        varied("strike", json!(30)),
        varied("expiry", json!("2030-01-18")),
        varied("expiry", json!("2027-01-19")),
    ] {
        assert_eq!(codes(&beyond), ["extrapolated"]);
        assert!(beyond["volatility"].as_f64() > Some(0.2), "{beyond}");
    }
}

/// Never change this sample: a new version adds a file of its own. It is the example chain's smile.
#[test]
fn smile_of_the_first_version_still_prices_its_quotes() {
    let (server, stored) = (Server::start(), include_bytes!("../frozen/smile-version-1.json"));
    let smile: Value = serde_json::from_slice(stored).unwrap();
    for (option_type, strike, expiry, bid, ask) in [
        ("put", 92.5, "2027-02-19", 1.0, 1.06),
        ("put", 100.0, "2027-06-18", 5.99, 6.13),
        ("call", 100.0, "2027-06-18", 9.41, 9.63),
        ("call", 140.0, "2028-01-21", 2.01, 2.09),
    ] {
        let quote = priced(
            &server,
            &smile,
            json!({"option_type": option_type, "strike": strike, "expiry": expiry}),
        );
        assert!((bid..=ask).contains(&quote["price"].as_f64().unwrap()), "{quote}");
    }
}

#[test]
fn damaged_smile_or_another_stocks_is_refused_by_name() {
    let server = Server::start();
    let smile = example(&server);
    let refusal = |smile: &Value, root: &str| {
        let faults = server
            .post("/price", with(smile, json!({"strike": 100, "maturity": 0.3, "root": root})))
            .faults();
        assert!(faults.len() == 1 && faults[0].0 == "smile", "{faults:?}");
        faults[0].1.clone()
    };
    for (path, value, words) in [
        ("/slices/1/variance", json!(0.02), "damaged"),
        ("/slices/0/weights", json!([1]), "damaged"),
        ("/slices", json!(null), "damaged"),
        ("/version", json!(2), "later release"),
        ("", json!(0.2), "must be the object"),
    ] {
        let mut damaged = smile.clone();
        *damaged.pointer_mut(&format!("/parameters/smile{path}")).unwrap() = value;
        assert!(refusal(&damaged, "XYZ").contains(words), "{path}");
    }
    assert!(refusal(&smile, "ABC").contains("is XYZ's"));
    let (stored, other) = (smile.to_string(), b"symbol,bid,ask\nABC270319P00100000,3.55,3.65\n");
    let form = [("file", &other[..]), ("parameters", stored.as_bytes())];
    assert_eq!(server.post_form("/chain", &form).faults()[0].0, "smile");
    assert!(server.post_form("/price", &form).text.contains("(smile): is XYZ's"));
}

#[test]
fn thin_chains_give_a_warning_or_say_why_not() {
    let (server, query, rows) = (Server::start(), format!("{MARKET}&{EUROPEAN}"), stock_rows());
    let only = |keeps: &dyn Fn(&Value) -> bool| {
        Vec::from_iter(rows.iter().filter(|&row| keeps(row)).cloned())
    };
    let last = |row: &Value| json!({"expiry": row["expiry"], "option_type": row["option_type"], "strike": row["strike"], "last": row["ask"]});
    for (rows, code) in [
        (only(&|row| row["expiry"] == expiry(91)), "few_quotes"),
        (only(&|row| row["option_type"] == "call"), "few_quotes"),
        (only(&|row| (95.0..=105.0).contains(&row["strike"].as_f64().unwrap())), "few_quotes"),
        (rows.iter().map(last).collect(), "last_trade_used"),
    ] {
        let smile = fitted(&server, &query, &rows);
        assert!(codes(&smile).contains(&code), "{}", smile["warnings"]);
    }
    let two_strikes =
        json!({"rows": only(&|row| (100.0..=105.0).contains(&row["strike"].as_f64().unwrap()))})
            .to_string();
    let faults = server.post(&format!("/smile?{query}"), &two_strikes).faults();
    assert!(faults[0].1.contains("no expiry has 3 quotes"), "{faults:?}");
    assert_eq!(server.post(&format!("/chain?{query}&smile=fit"), two_strikes).ok()["failed"], 16);
}

#[test]
fn each_future_has_its_own_forward_price() {
    let (server, rows) = (Server::start(), stock_rows());
    let query = format!("{RATES}&valuation_date=2027-01-15&{EUROPEAN}&underlying_type=future");
    let smile = fitted(&server, &query, &rows);
    assert!(
        smile["parameters"]["spot"].is_null() && total(&smile, "inside") == total(&smile, "quotes"),
        "{smile}"
    );
    let future = SPOT * (0.03 * 182.0 / 365.0_f64).exp();
    assert_near(&smile["expiries"][2]["forward"], future, 0.02);
    let quote =
        priced(&server, &smile, json!({"strike": 97.5, "expiry": expiry(182), "spot": future}));
    assert_near(&quote["volatility"], known_volatility(97.5, 182), 1e-3);
}

#[test]
fn curves_are_the_known_surface_and_a_density_with_its_forward() {
    let body = json!({"rows": stock_rows()}).to_string();
    let answer = Server::start().post(&format!("/smile?{MARKET}&{EUROPEAN}&format=csv"), body);
    let mut table = csv::Reader::from_reader(answer.text.as_bytes());
    let rows: Vec<(String, f64, f64, f64, f64, bool)> =
        table.deserialize().map(Result::unwrap).collect();
    for days in DAYS {
        let own = Vec::from_iter(rows.iter().filter(|row| row.0 == expiry(days)));
        let moment = |power: i32| -> f64 {
            let height = |row: &(_, _, f64, _, f64, _)| row.4 * row.2.powi(power);
            own.windows(2)
                .map(|it| 0.5 * (height(it[0]) + height(it[1])) * (it[1].2 - it[0].2))
                .sum()
        };
        // A little weight lies near 0, below the first strike. It counts in the mass, and not in the mean.
        assert_near(&json!(moment(0)), 1.0, 5e-3);
        assert_near(&json!(moment(1)), SPOT * (0.03 * f64::from(days) / 365.0).exp(), 0.2);
        let near = Vec::from_iter(own.iter().filter(|row| (row.2 - SPOT).abs() < 10.0));
        assert!(near.len() > 20);
        for &&&(_, _, strike, volatility, _, is_extrapolated) in &near {
            assert_near(&json!(volatility), known_volatility(strike, days), 2e-3);
            assert!(!is_extrapolated);
        }
        assert!(own[0].5 && own[own.len() - 1].5);
    }
}

#[test]
fn root_names_the_smile_of_a_file_that_names_no_stock() {
    let mut rows = stock_rows();
    rows.iter_mut().for_each(|row| drop(row.as_object_mut().unwrap().remove("root")));
    let smile = fitted(&Server::start(), &format!("{MARKET}&{EUROPEAN}&root=ABC"), &rows);
    assert_eq!(smile["parameters"]["root"], "ABC");
}
