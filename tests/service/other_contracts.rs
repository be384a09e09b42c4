//! European, Bermudan and vesting options, futures, term volatility and the perpetual put.

use serde_json::{Value, json};

use crate::harness::{Server, assert_near};

const MARKET: &str = "K=100&sigma=0.4&kappa=0.3&theta=0.05&beta=0.01&rho=0.5";
const POINT: &str = "r=0.0478&x=82.11";

/// Each is held to the promise of the point and PDE engines, with no warning.
fn check_cases(file: &str, count: usize) {
    let (server, cases) = (Server::start(), serde_json::from_str::<Vec<Value>>(file).unwrap());
    assert_eq!(cases.len(), count);
    for case in cases {
        let (request, uncertainty) =
            (&case["request"], case["uncertainty"].as_f64().unwrap_or(0.0));
        let answer = server.post("/price", request.to_string()).ok();
        assert_eq!(answer["warnings"], json!([]), "{case}");
        for (field, expected) in case["expected"].as_object().unwrap() {
            let strike = request["strike"].as_f64().unwrap();
            let tolerance = match field.as_str() {
                "delta" => 1e-3,
                "rate_delta" => 1e-3 * strike * request["maturity"].as_f64().unwrap(),
                _ => 1e-5 * strike + uncertainty,
            };
            let error = answer[field].as_f64().unwrap() - expected.as_f64().unwrap();
            assert!(error.abs() <= tolerance, "{field} is {error} off in {case}");
        }
    }
}

#[test]
fn contracts_under_a_random_rate_have_their_reference_values() {
    check_cases(include_str!("../data/other_contracts.json"), 42);
}

#[test]
fn published_tables_are_met() {
    check_cases(include_str!("../data/published_contracts.json"), 66);
}

#[test]
fn what_is_not_served_names_its_field_and_the_remedy() {
    let server = Server::start();
    for (terms, field, remedy) in [
        ("T=1&exercise_dates=0.5", "exercise_dates", "set exercise_style to bermudan"),
        ("T=1&exercise_style=bermudan", "exercise_dates", "is required"),
        ("T=1&exercise_style=european&exercise_from=0.5", "exercise_from", "to american"),
        ("T=1&exercise_style=european&engine=pde", "exercise_style", "engine auto or point"),
        ("T=1&exercise_style=european&model=cir", "exercise_style", "vasicek or hull_white"),
        ("T=1&underlying_type=future&q=0.01", "dividend_yield", "remove it"),
        ("T=1&volatility_curve=1:0.2", "volatility_curve", "one or the other"),
        ("T=perpetual&option_type=call", "option_type", "set it to put"),
        ("T=perpetual&dividends=1:2", "dividends", "dividend_yield instead"),
        ("T=perpetual&engine=point", "engine", "auto or pde"),
    ] {
        let faults = server.get(&format!("/price?{MARKET}&{POINT}&{terms}")).faults();
        assert!(
            faults.len() == 1 && faults[0].0 == field && faults[0].1.contains(remedy),
            "{faults:?}"
        );
    }
    for (target, field, words) in [
        ("/price?T=1&beta=0&volatility_curve=0.5:0.4,1:0.2", "volatility_curve", "above 0.2828"),
        (
            "/price?T=perpetual&sigma=0.2&beta=0.03&kappa=0.1&theta=0.04&rho=0",
            "long_run_rate",
            "finite",
        ),
        (
            "/price?T=perpetual&sigma=0.2&beta=0.1&kappa=1&theta=0&rho=0&model=cir",
            "long_run_rate",
            "finite",
        ),
        (
            "/price?T=perpetual&sigma=0.2&rho=0&model=tabulated&coefficients=-0.1:0.01:0.01,0.1:-0.03:0.01",
            "coefficients",
            "finite",
        ),
    ] {
        let faults = server.get(&format!("{target}&K=100&{POINT}")).faults();
        assert!(faults[0].0 == field && faults[0].1.contains(words), "{faults:?}");
    }
    let constant = server.get("/price?K=100&T=perpetual&sigma=0.2&beta=0&r=-0.01&x=90").faults();
    assert!(constant[0].0 == "r" && constant[0].1.contains("finite"), "{constant:?}");
    let simulation = server.post(
        "/hedge-simulation",
        r#"{"K":100,"T":"perpetual","sigma":0.2,"beta":0,"r":0.05,"x":90}"#,
    );
    assert_eq!(simulation.faults()[0].0, "maturity");
}

#[test]
fn european_put_may_be_worth_less_than_its_payoff_and_still_has_a_volatility() {
    let (server, put) = (Server::start(), "K=100&T=2&beta=0&r=0.05&x=60&exercise_style=european");
    let quote = server.get(&format!("/price?{put}&sigma=0.2")).ok();
    assert!(quote["price"].as_f64() < Some(40.0) && quote["exercise"] == false, "{quote}");
    let found = server.get(&format!("/implied-volatility?{put}&price={}", quote["price"])).ok();
    assert_near(&found["implied_volatility"], 0.2, 1e-9);
}

#[test]
fn hedge_in_futures_costs_nothing() {
    let quote =
        Server::start().get(&format!("/price?{MARKET}&{POINT}&T=1&underlying_type=future")).ok();
    let [price, bonds, bond] =
        ["price", "bond_hedge_ratio", "bond_price"].map(|it| quote[it].as_f64().unwrap());
    assert_near(&quote["cash"], price - bonds * bond, 1e-12);
}

#[test]
fn perpetual_put_is_a_surface_with_one_curve() {
    let server = Server::start();
    let solved = server.get(&format!("/boundary?{MARKET}&T=perpetual")).ok();
    assert_eq!(
        (&solved["t"], &solved["parameters"]["maturity"]),
        (&json!([0.0]), &json!("perpetual"))
    );
    let again = server.post("/boundary", solved["parameters"].to_string()).ok();
    assert_eq!((&again["cached"], &again["surface_id"]), (&json!(true), &solved["surface_id"]));
    let plot = server.get("/boundary?format=svg").text;
    assert!(plot.contains("b(r) of a perpetual put"), "{plot}");

    let quote = server.get(&format!("/price?{POINT}")).ok();
    assert_eq!((&quote["theta"], &quote["european_price"]), (&json!(0.0), &json!(0.0)));
    let ten_years = server.get(&format!("/price?{MARKET}&{POINT}&T=10")).ok();
    assert_eq!(quote["bond_price"], ten_years["bond_price"]);
    let search = format!(
        "/implied-volatility?{}&{POINT}&T=perpetual",
        MARKET.replace("sigma=0.4", "price=38.6515")
    );
    assert_near(&server.get(&search).ok()["implied_volatility"], 0.4, 1e-4);
}

#[test]
fn book_mixes_them_and_can_be_sent_again() {
    let server = Server::start();
    let book = "T,exercise_style,exercise_dates,underlying_type\n1,European,,\n1,bermudan,\"0.25,0.5\",\n1,,,future\nperpetual,,,\n";
    let first = server.post(&format!("/price?{MARKET}&{POINT}"), book).text;
    let singles = [
        "T=1&exercise_style=european",
        "T=1&exercise_style=bermudan&exercise_dates=0.25,0.5",
        "T=1&underlying_type=future",
        "T=perpetual",
    ];
    let second = server.post("/price", &first).text;
    for ((line, again), terms) in first.lines().zip(second.lines()).skip(1).zip(singles) {
        let price =
            server.get(&format!("/price?{MARKET}&{POINT}&{terms}")).ok()["price"].to_string();
        assert!(line.contains(&price) && again.contains(&price), "{price}\n{line}\n{again}");
    }
}
