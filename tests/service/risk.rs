//! A portfolio's positions, totals, hedge, scenarios and alerts.

use std::fs;

use serde_json::{Value, json};

use crate::books::{run, text};
use crate::harness::{Server, assert_near};

const NO_MOVE: &str = "spot_shifts=0";

fn path(name: &str) -> String {
    format!("{}/tests/data/positions/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn document(name: &str) -> Value {
    serde_json::from_slice(&fs::read(path(name)).unwrap()).unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn of_symbol<'a>(rows: &'a Value, symbol: &str) -> &'a Value {
    list(rows).iter().find(|row| row["symbol"] == symbol).unwrap()
}

fn under(mut market: Value, fields: Value) -> String {
    market.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    market.to_string()
}

/// The risk of the portfolio of `expected.json`.
fn risk(server: &Server, query: &str, market: Value) -> Value {
    let rows = json!({"rows": document("expected.json")["rows"]});
    server.post(&format!("/risk?{query}"), under(market, rows)).ok()
}

fn of_file(server: &Server, file: &[u8]) -> Value {
    let market = fs::read(path("market.json")).unwrap();
    server.post_form(&format!("/risk?{NO_MOVE}"), &[("file", file), ("parameters", &market)]).ok()
}

#[test]
fn every_brokers_layout_gives_the_same_positions() {
    let server = Server::start();
    let mut plain = csv::Reader::from_path(path("portfolio.csv")).unwrap();
    let plain = Vec::from_iter(plain.records().map(Result::unwrap));
    let files = fs::read_dir(path("")).unwrap().map(|entry| entry.unwrap().path());
    let files = Vec::from_iter(files.filter(|file| file.extension().unwrap() == "csv"));
    assert_eq!(files.len(), 7);
    for file in files {
        let found = of_file(&server, &fs::read(&file).unwrap());
        assert_eq!(list(&found["positions"]).len(), plain.len(), "{file:?}");
        assert_eq!(found["totals"]["left_out"], 0, "{file:?}: {found}");
        for row in &plain {
            let position = of_symbol(&found["positions"], &row[0]);
            for (name, column) in [("quantity", 4), ("multiplier", 5), ("mark", 8)] {
                assert_near(&position[name], row[column].parse().unwrap(), 1e-9);
            }
        }
    }
}

#[test]
fn mark_with_no_volatility_is_valued_where_exercise_is_sure() {
    // This puts the put's mark under its least price, as the call's already is.
    let file = fs::read_to_string(path("portfolio.csv"))
        .unwrap()
        .replace(",30.77,", ",30.6,")
        .replace("-3077.0", "-3060.0");
    let found = of_file(&Server::start(), file.as_bytes());
    // The stock drops by its dividend just after today's close. The call goes before that, and the put after.
    let [call, put] =
        ["SPY230915C00445000", "SPY231215P00480000"].map(|it| of_symbol(&found["positions"], it));
    assert_near(&call["price"], 450.81 - 445.0, 1e-9);
    assert_near(&put["price"], 480.0 + 1.58 - 450.81, 1e-6);
    for position in [call, put] {
        assert!(list(&position["warnings"]).iter().any(|it| it["code"] == "volatility_assumed"));
    }
}

#[test]
fn risk_is_that_of_repricing_each_position() {
    let query = "spot_shifts=-0.08,0.06&volatility_shifts=-0.03,0.05";
    let found = risk(&Server::start(), query, document("market.json"));
    let (expected, totals) = (document("expected.json"), &found["totals"]);
    for name in ["value", "delta", "gamma", "theta", "vega"] {
        let exact = number(&expected["totals"][name]);
        assert_near(&totals[name], exact, 1e-3 * exact.abs());
        assert_near(&totals[name], exact, number(&totals["error_estimates"][name]));
    }
    assert_near(&totals["dv01"], number(&expected["totals"]["dv01"]), 0.02);
    let key_rates = list(&found["key_rates"]);
    assert_near(&totals["dv01"], key_rates.iter().map(|it| number(&it["dv01"])).sum(), 1e-9);
    for rate in list(&expected["key_rates"]) {
        let own = key_rates.iter().find(|it| it["time"] == rate["time"]).unwrap();
        assert_near(&own["dv01"], number(&rate["dv01"]), 0.01);
    }
    for scenario in list(&expected["scenarios"]) {
        let is_same = |it: &&Value| {
            ["spot_shift", "volatility_shift"].iter().all(|shift| it[shift] == scenario[shift])
        };
        let own = list(&found["scenarios"]).iter().find(is_same).unwrap();
        assert_near(&own["profit"], number(&scenario["profit"]), 1.0);
    }
    let alerts = list(&found["alerts"]).iter();
    assert_eq!(
        Value::from_iter(alerts.map(|it| json!([it["symbol"], it["kind"], it["decision_date"]]))),
        json!([
            ["SPY230915C00445000", "assignment", "2023-09-14"],
            ["SPY231215P00480000", "assignment", "2023-09-15"]
        ])
    );
}

/// Checks the price of `contract`, held alone in `market`, at each of `shifts` of the spot against that by `method`.
fn assert_scenarios_are_prices(market: &Value, contract: &Value, shifts: &[f64], method: &Value) {
    let server = Server::start();
    let mut row = contract.clone();
    (row["quantity"], row["multiplier"]) = (json!(1), json!(1));
    let found = server
        .post("/risk", under(market.clone(), json!({"rows": [row], "spot_shifts": shifts})))
        .ok();
    let option = serde_json::from_str::<Value>(&under(market.clone(), contract.clone())).unwrap();
    assert_eq!(list(&found["scenarios"]).len(), shifts.len());
    for (scenario, shift) in list(&found["scenarios"]).iter().zip(shifts) {
        let mut moved = option.clone();
        moved["spot"] = json!(number(&market["spot"]) * (1.0 + shift));
        let quote = server.post("/price", under(moved, method.clone())).ok();
        let profit = number(&quote["price"]) - number(&found["positions"][0]["price"]);
        let allowed = 1e-5 * number(&contract["strike"]) + number(&quote["error_estimate"]);
        assert_near(&scenario["profit"], profit, allowed);
    }
}

/// The spots come in no order, one comes twice, and there are more than share one grid. They reach from far out of the
/// money to beyond the exercise boundary.
#[test]
fn scenarios_that_share_grids_agree_with_the_pde_engine() {
    let market = json!({
        "spot": 100, "rate": 0.05, "mean_reversion": 0.3, "long_run_rate": 0.05, "rate_volatility": 0.01,
        "correlation": 0.3, "dividends": [{"time": 0.3, "amount": 1.5}],
    });
    let shifts = Vec::from_iter((0..=21).map(|step| f64::from(step * 8 % 21) * 0.035 - 0.35));
    for (option_type, maturity) in [("put", 0.1), ("put", 1.0), ("call", 0.4)] {
        let contract = json!({"option_type": option_type, "strike": 100, "maturity": maturity, "volatility": 0.25});
        assert_scenarios_are_prices(&market, &contract, &shifts, &json!({"engine": "pde"}));
    }
}

/// Its exercise turns on the rate, and 25 rates agree with 49 by chance: both are 2.3e-5 too high.
#[test]
fn scenario_of_a_deep_put_before_dividends_gets_the_rates_that_it_needs() {
    let market = document("deep_put_market.json");
    let contract = json!({"option_type": "put", "strike": 1, "maturity": 2.003353686119773});
    assert_scenarios_are_prices(
        &market,
        &contract,
        &[0.0001, 0.03],
        &json!({"engine": "point", "accuracy": "high"}),
    );
}

#[test]
fn hedged_portfolio_is_flat_in_the_spot_and_in_each_pillar() {
    let (server, market) = (Server::start(), document("market.json"));
    let found = risk(&server, "spot_shifts=-0.001,0.001", market.clone());
    let [down, up] = [0, 1].map(|index| number(&found["scenarios"][index]["profit"]));
    let of_hedge = number(&found["underlyings"][0]["hedge_shares"]) * 0.002 * 450.81;
    assert!((up - down + of_hedge).abs() < 0.005 * of_hedge.abs(), "{up} {down} {of_hedge}");

    for (index, rate) in list(&found["key_rates"]).iter().enumerate() {
        let [down, up] = [-5e-4, 5e-4].map(|shift| {
            let mut moved = market.clone();
            let zero_rate = number(&market["curve"][index]["zero_rate"]) + shift;
            moved["curve"][index]["zero_rate"] = json!(zero_rate);
            let bonds =
                number(&rate["hedge_face_value"]) * (-zero_rate * number(&rate["time"])).exp();
            number(&risk(&server, NO_MOVE, moved)["totals"]["value"]) + bonds
        });
        // Over these ten basis points the portfolio alone moves by up to 33.
        assert!((up - down).abs() < 0.5, "{rate}: {}", up - down);
    }
}

#[test]
fn passing_days_pay_dividends_and_settle_options() {
    let rows = json!([
        {"symbol": "SPY", "quantity": 100},
        {"symbol": "SPY230915C00445000", "quantity": -2, "volatility": 0.14}
    ]);
    let body = under(document("market.json"), json!({"rows": rows}));
    let found = Server::start().post("/risk?spot_shifts=0.02&days_ahead=5", body).ok();
    let rise = 0.02 * 450.81;
    assert_near(&found["scenarios"][0]["profit"], 100.0 * (rise + 1.58) - 200.0 * rise, 1e-6);
}

#[test]
fn position_that_is_left_out_is_counted_and_fails_the_command() {
    let file = "symbol,quantity\nSPY,100\nQQQ,5\nSPY231215P00430000,1\n";
    let market = path("market.json");
    let output = run(&["risk", "-", "--parameters", &market], "root=SPY&format=json", file);
    assert_eq!(output.status.code(), Some(1), "{}", text(&output.stderr));
    let found: Value = serde_json::from_slice(&output.stdout).unwrap();
    let statuses =
        Value::from_iter(list(&found["positions"]).iter().map(|it| it["status"].clone()));
    assert_eq!(statuses, json!(["ok", "no_market", "no_volatility"]));
    assert_eq!(found["totals"]["left_out"], 2);
    assert_near(&found["totals"]["value"], 45_081.0, 1e-9);
}

#[test]
fn report_fits_a_terminal_and_is_the_same_on_any_threads() {
    let mut file = fs::read_to_string(path("portfolio.csv")).unwrap();
    file.push_str(&format!("\u{1b}[2J{},,,,1,1,,,,,\n", "LONG ".repeat(40)));
    let market = path("market.json");
    let [one, two] = ["threads=1", "threads=2"].map(|threads| {
        run(&["risk", "-", "--parameters", &market, "--root=SPY"], threads, &file).stdout
    });
    let report = text(&one);
    assert_eq!(report, text(&two));
    assert!(report.starts_with("Alerts") && !report.contains('\u{1b}'), "{report}");
    assert!(report.lines().all(|line| line.chars().count() <= 100), "{report}");
}

#[test]
fn grid_past_the_limit_is_refused() {
    let shifts = Vec::from_iter((0..50).map(|step| f64::from(step) / 1000.0));
    let rows = json!([{"symbol": "SPY", "quantity": 1}]);
    let fields = json!({"rows": rows, "spot_shifts": shifts, "volatility_shifts": shifts});
    let answer = Server::start().post("/risk", under(document("market.json"), fields));
    let problem = answer.problem(422).to_string();
    assert!(problem.contains("2000") || problem.contains("2,000"), "{problem}");
}

#[test]
fn totals_are_the_sums_of_the_prices_answers() {
    let (server, market) = (Server::start(), document("market.json"));
    let (found, rows) = (risk(&server, NO_MOVE, market.clone()), document("expected.json"));
    let (shares, options) = list(&rows["rows"]).split_first().unwrap();
    let spot = number(&found["underlyings"][0]["spot"]);
    let mut sums = [spot, 1.0, 0.0, 0.0, 0.0].map(|it| it * number(&shares["quantity"]));
    for option in options {
        let symbol = option["symbol"].as_str().unwrap();
        let contract = json!({
            "expiry": format!("20{}-{}-{}", &symbol[3..5], &symbol[5..7], &symbol[7..9]),
            "option_type": &symbol[9..10],
            "strike": symbol[10..].parse::<f64>().unwrap() / 1000.0,
            "volatility": option["volatility"],
            "engine": "point",
            "greeks": "all",
        });
        let quote = server.post("/price", under(market.clone(), contract)).ok();
        for (sum, name) in sums.iter_mut().zip(["price", "delta", "gamma", "theta", "vega"]) {
            *sum += 100.0 * number(&option["quantity"]) * number(&quote[name]);
        }
    }
    for (sum, name) in sums.into_iter().zip(["value", "delta", "gamma", "theta", "vega"]) {
        assert_near(&found["totals"][name], sum, 1e-9 * sum.abs());
    }
}

#[test]
fn a_spreadsheets_row_of_totals_and_its_fixed_spaces_change_nothing() {
    let file = "Description,Position,Mark\nSPY,300,450.81\n\
        SPY DEC2023 430 P [SPY\u{a0}231215P00430000\u{a0}100],3,4.665\nTOTAL,303,455.475\n";
    let found = of_file(&Server::start(), file.as_bytes());
    let symbols = Vec::from_iter(list(&found["positions"]).iter().map(|it| &it["symbol"]));
    assert_eq!(symbols, ["SPY", "SPY231215P00430000"]);
    assert_eq!(found["totals"]["left_out"], 0);
}

#[test]
fn mark_that_cannot_be_read_is_named_as_the_cause() {
    let found =
        of_file(&Server::start(), b"symbol,quantity,mark\nSPY231215P00430000,3,4.6 or so\n");
    let error = found["positions"][0]["error"].as_str().unwrap();
    assert!(error.starts_with("line 2: mark: got \"4.6 or so\""), "{error}");
}
