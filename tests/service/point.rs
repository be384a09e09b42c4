//! The point engine through the routes.

use serde_json::{Value, json};

use crate::harness::{Server, assert_near};

const PAPER: &str = "K=100&T=1&rho=0.5&kappa=0.3&theta=0.05&beta=0.01&r=0.0478&x=82.11";

#[test]
fn a_price_has_every_field_but_the_boundary_and_caches_nothing() {
    let server = Server::start();
    let answer = server.get(&format!("/price?{PAPER}&sigma=0.4&engine=point&greeks=all")).ok();
    assert_eq!(server.metric("cache_entries"), 0.0);
    assert_eq!(server.metric(r#"solves_total{engine="point",outcome="ok"}"#), 1.0);
    assert!(answer["boundary"].is_null() && answer["critical_rate"].is_null());
    let from_a_surface = server.get(&format!("/price?{PAPER}&sigma=0.4&greeks=all")).ok();
    for (field, within) in
        [("price", 1e-3), ("delta", 1e-3), ("bond_hedge_ratio", 0.1), ("vega", 0.1)]
    {
        assert_near(&answer[field], from_a_surface[field].as_f64().unwrap(), within);
    }
}

#[test]
fn an_implied_volatility_takes_no_surface_and_its_id_gives_the_price_back() {
    let server = Server::start();
    let found = server.get(&format!("/implied-volatility?{PAPER}&price=22.6687&engine=point")).ok();
    assert_near(&found["implied_volatility"], 0.4, 1e-4);
    assert_eq!(found["solves"], 0);
    let id = found["surface_id"].as_str().unwrap();
    let answer = server.get(&format!("/price?surface_id={id}&r=0.0478&x=82.11")).ok();
    assert_near(&answer["price"], 22.6687, 1e-6);
    assert!(answer["boundary"].is_null());
}

/// Single precision alone would leave four in five of these further off.
#[test]
fn an_implied_volatility_gives_back_other_prices_as_closely() {
    let server = Server::start();
    for price in [20.5, 21.25, 22.0, 22.75, 23.5, 24.25] {
        let found =
            server.get(&format!("/implied-volatility?{PAPER}&price={price}&engine=point")).ok();
        let id = found["surface_id"].as_str().unwrap();
        let answer = server.get(&format!("/price?surface_id={id}&r=0.0478&x=82.11")).ok();
        assert_near(&answer["price"], price, 1e-6);
    }
}

#[test]
fn routes_that_need_a_surface_refuse_and_say_which_route_serves() {
    let server = Server::start();
    for (field, value) in [("engine", json!("point")), ("dividend_yield", json!(-0.02))] {
        let mut set = json!({"K": 100, "T": 1, "sigma": 0.3, "rate_volatility": 0});
        set[field] = value;
        let boundary = server.post("/boundary", set.to_string());
        (set["r"], set["x"]) = (json!(0.03), json!(100));
        for refusal in [boundary, server.post("/hedge-simulation", set.to_string())] {
            let (named, message) = &refusal.faults()[0];
            assert!(named == field && message.contains("/price"), "{named}: {message}");
        }
        assert!(server.post("/price", set.to_string()).ok()["boundary"].is_null());
    }
}

#[test]
fn another_model_is_refused_with_the_remedy() {
    let faults =
        Server::start().get(&format!("/price?{PAPER}&sigma=0.4&engine=point&model=cir")).faults();
    assert!(faults[0].0 == "engine" && faults[0].1.contains("use auto or pde"), "{faults:?}");
}

#[test]
fn hard_cases_are_met_without_a_warning() {
    let server = Server::start();
    let cases: Vec<Value> = serde_json::from_str(include_str!("../data/hard_cases.json")).unwrap();
    for case in &cases {
        let answer = server.post(case["route"].as_str().unwrap(), case["request"].to_string()).ok();
        let row = answer.get("rows").map_or(&answer, |rows| &rows[0]);
        let [expected, within] = ["expected", "within"].map(|it| case[it].as_f64().unwrap());
        let got = row[case["field"].as_str().unwrap()].as_f64().unwrap();
        assert!((got - expected).abs() <= within, "{got} in {case}");
        // One case has its payoff within the spread, which says nothing of our accuracy.
        let mut warnings = row["warnings"].as_array().unwrap().iter();
        assert!(warnings.all(|it| it["code"] == "exercise_value_within_spread"), "{case}: {row}");
    }
}

#[test]
fn a_chains_vega_is_the_slope_of_close_prices_where_rare_exercise_gives_it() {
    let server = Server::start();
    let chains: Vec<Value> =
        serde_json::from_str(include_str!("../data/steep_vegas.json")).unwrap();
    for mut request in chains {
        let row = server.post("/chain", request.to_string()).ok()["rows"][0].clone();
        let [volatility, vega] = ["implied_volatility", "vega"].map(|it| row[it].as_f64().unwrap());
        let (own, step) = (&request["rows"][0], 0.02 * volatility);
        request["rows"] = Value::from_iter([-step, step].map(|shift| {
            json!({"option_type": own["option_type"], "strike": own["strike"],
                "maturity": own["maturity"], "volatility": volatility + shift})
        }));
        request["accuracy"] = json!("high");
        let book = server.post("/price", request.to_string()).ok();
        let [low, high] = [0, 1].map(|at| book["rows"][at]["price"].as_f64().unwrap());
        let slope = (high - low) / (2.0 * step);
        assert!((vega - slope).abs() <= (0.01 * slope).max(1e-3), "{vega} for {slope}");
    }
}
