//! `GET /price`, and the three ways to name its surface.

use serde_json::{Value, json};

use crate::harness::{PAPER, PAPER_QUERY, Server, assert_near};

const POINT: &str = "t=0&r=0.0478&x=82.11";

#[test]
fn two_curl_calls_price_the_papers_put() {
    let server = Server::start();
    server.post("/boundary", PAPER).ok();
    let quote = server.get(&format!("/price?{POINT}")).ok();
    assert_near(&quote["price"], 22.6687, 1.5e-4);
    assert_near(&quote["delta"], -0.6127, 1.5e-4);
    assert_near(&quote["rate_delta"], -36.912, 0.01);
    assert_near(&quote["bond_hedge_ratio"], 44.83, 0.02);
    assert_near(&quote["boundary"], 58.52, 0.025);
    assert_eq!((&quote["exercise"], &quote["warnings"]), (&json!(false), &json!([])));

    // By Vasicek's and Merton's formulas, and for the rest from the figures above.
    assert_near(&quote["bond_price"], 0.953_051_874_9, 1e-10);
    assert_near(&quote["european_price"], 21.683_327_364, 1e-9);
    assert_near(&quote["early_exercise_premium"], 0.9854, 1.5e-4);
    assert_near(&quote["cash"], 30.253, 0.02);

    // The parts add up by definition, so this checks only that each has its own name.
    let number = |field: &str| quote[field].as_f64().unwrap();
    let bonds = number("bond_hedge_ratio") * number("bond_price");
    assert_near(&quote["price"], number("delta") * 82.11 + bonds + number("cash"), 1e-12);
    assert_near(
        &quote["price"],
        number("european_price") + number("early_exercise_premium"),
        1e-12,
    );
}

#[test]
fn an_id_the_parameters_and_no_name_give_one_answer_from_one_solve() {
    let server = Server::start();
    let id = server.post("/boundary", PAPER).ok()["surface_id"].take();
    let unnamed = server.get(&format!("/price?{POINT}")).ok();
    let by_id = server.get(&format!("/price?surface_id={}&{POINT}", id.as_str().unwrap())).ok();
    let first_names = "strike=1e+2&maturity=1&volatility=0.4&mean_reversion=0.3&long_run_rate=0.05\
        &rate_volatility=0.01&correlation=0.5&model=Vasicek&dividend_yield=&rate=0.0478&spot=82.11";
    assert_eq!(unnamed["surface_id"], id);
    assert_eq!(by_id, unnamed);
    assert_eq!(server.get(&format!("/price?{PAPER_QUERY}&{POINT}")).ok(), unnamed);
    assert_eq!(server.get(&format!("/price?{first_names}")).ok(), unnamed);
    assert_eq!(server.metric("solves_total"), 1.0);
}

#[test]
fn one_surface_serves_every_strike() {
    let server = Server::start();
    let hundred = server.get(&format!("/price?{PAPER_QUERY}&r=0.05&x=80")).ok();
    let query = PAPER_QUERY.replace("K=100", "K=25");
    let quarter = server.get(&format!("/price?{query}&r=0.05&x=20")).ok();
    assert_near(&quarter["price"], hundred["price"].as_f64().unwrap() / 4.0, 1e-13);
    assert_ne!(quarter["surface_id"], hundred["surface_id"]);
    assert_eq!(server.metric("solves_total"), 1.0);
}

#[test]
fn an_answer_depends_neither_on_what_was_asked_before_nor_on_the_threads() {
    let queries = [
        "K=100&r=0.05&x=90",
        "K=37&r=0.9&x=30",
        "K=100&r=0.05&x=90&accuracy=high",
        "K=100&r=0.05&x=90&accuracy=fast",
        "K=100&r=0.4&x=99&accuracy=fast&engine=pde",
        "K=100&r=0.05&x=99&accuracy=fast&engine=pde",
    ];
    let ask = |server: &Server, query: &str| {
        let market = "T=0.25&sigma=0.4&kappa=0.3&theta=0.05&beta=0.01&rho=0.5";
        server.get(&format!("/price?{market}&{query}")).ok()
    };
    let [one, three] = ["1", "3"].map(|threads| Server::with(&[("solver_threads", threads)]));
    let forwards = queries.map(|query| ask(&one, query));
    for (query, expected) in queries.iter().zip(forwards).rev() {
        assert_eq!(ask(&three, query), expected, "{query}");
    }
}

#[test]
fn only_a_successful_post_moves_the_unnamed_surface() {
    let server = Server::start();
    let first = server.post("/boundary", PAPER).ok()["surface_id"].take();
    let unnamed = || server.get(&format!("/price?{POINT}")).ok()["surface_id"].take();
    server.get(&format!("/boundary?{}", PAPER_QUERY.replace("K=100", "K=90"))).ok();
    server.post("/boundary", PAPER.replace("100", "-1")).problem(422);
    assert_eq!(unnamed(), first);
    let second = server.post("/boundary", PAPER.replace("100", "90")).ok()["surface_id"].take();
    assert_eq!(unnamed(), second);
}

#[test]
fn dates_give_the_maturity_as_actual_over_365() {
    let server = Server::start();
    // 2028 is a leap year, so these dates are 366 days apart.
    let dates = PAPER_QUERY.replace("T=1", "valuation_date=2027-06-18&expiry=2028-06-18");
    let solved = server.get(&format!("/boundary?{dates}")).ok();
    assert_eq!(solved["parameters"]["maturity"], 366.0 / 365.0);
}

#[test]
fn at_expiry_the_price_is_the_payoff_and_no_zero_is_negative() {
    let server = Server::start();
    for (spot, price, delta) in [(90, 10.0, -1.0), (100, 0.0, -0.5), (110, 0.0, 0.0)] {
        let answer = server.get(&format!("/price?{PAPER_QUERY}&t=1&r=-0.0&x={spot}"));
        let quote = answer.ok();
        assert_eq!((&quote["price"], &quote["delta"]), (&json!(price), &json!(delta)));
        assert_eq!(quote["exercise"], spot < 100);
        assert!(!answer.text.contains("-0.0,"), "{}", answer.text);
    }
}

#[test]
fn hull_white_takes_its_rate_from_its_curve() {
    let query = "model=hull_white&K=100&T=1&sigma=0.3&rho=0&kappa=0.1&beta=0.01&accuracy=fast\
        &curve=0.5:0.04,1:0.05&t=0.75&x=100";
    // The forward rate from 0.5 to 1 is (0.05·1 − 0.04·0.5) / 0.5.
    assert_near(&Server::start().get(&format!("/price?{query}")).ok()["r"], 0.06, 1e-15);
}

#[test]
fn a_rate_outside_the_band_is_answered_from_a_wider_surface() {
    let server = Server::start();
    let query = format!("{PAPER_QUERY}&engine=pde&accuracy=fast");
    let band = server.get(&format!("/boundary?{query}")).ok()["rate_band"].take();
    assert!(band[1].as_f64().unwrap() < 0.9, "{band}");
    let price = |query: &str| server.get(&format!("/price?{query}&r=0.9&x=100")).ok();
    let (wider, integral): (Value, Value) = (price(&query), price(PAPER_QUERY));
    assert_near(&wider["price"], integral["price"].as_f64().unwrap(), 1e-2);
    let grid = server.get(&format!("/boundary?{query}&t=0&r=0.05,0.9")).ok();
    assert_eq!(grid["boundary"][0][1], wider["boundary"]);
    assert_eq!(server.metric(r#"solves_total{engine="pde""#), 2.0);
}
