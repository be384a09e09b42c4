//! When to exercise: `decisions=true`.

use serde_json::{Value, json};

use crate::harness::{Server, assert_near};

/// A Thursday, with a dividend on the Monday after next.
const STOCK: &str = "valuation_date=2027-03-04&expiry=2027-06-18&sigma=0.2&r=0.05&x=100&K=100\
                     &kappa=0.1&theta=0.05&beta=0.01&rho=0.2";
const DIVIDEND: &str = "dividends=2027-03-15:2";

fn decided(server: &Server, query: &str) -> Value {
    let answer = server.get(&format!("/price?{query}&decisions=true")).ok();
    assert_eq!(answer["warnings"], json!([]));
    answer
}

#[test]
fn critical_spots_are_the_pde_engines_boundary_at_their_closes() {
    let server = Server::start();
    for (terms, date, days) in [
        ("option_type=put".into(), "2027-03-04", 0.0),
        ("option_type=call&q=0.08".into(), "2027-03-04", 0.0),
        (format!("option_type=call&{DIVIDEND}"), "2027-03-12", 8.0),
        (format!("option_type=put&{DIVIDEND}"), "2027-03-15", 11.0),
    ] {
        let answer = decided(&server, &format!("{STOCK}&{terms}&engine=point"));
        assert_eq!(answer["decision_date"], date, "{terms}");
        assert_eq!(answer["cost_of_not_exercising"], 0.0);
        let by_pde =
            server.get(&format!("/price?{STOCK}&{terms}&engine=pde&t={}", days / 365.0)).ok();
        assert_near(&answer["critical_spot"], by_pde["boundary"].as_f64().unwrap(), 0.2);
    }
}

#[test]
fn option_that_is_never_exercised_early_has_no_date() {
    let server = Server::start();
    for terms in
        ["option_type=call", "option_type=call&dividends=2027-03-15:0.5", "exercise_style=european"]
    {
        let answer = decided(&server, &format!("{STOCK}&{terms}"));
        assert!(answer["decision_date"].is_null() && answer["critical_spot"].is_null(), "{answer}");
    }
    let far = decided(&server, &STOCK.replace("x=100", "x=200"));
    assert!(far["decision_date"].is_null(), "{far}");
}

#[test]
fn of_two_boundaries_the_nearer_is_given() {
    let server = Server::start();
    let put = "valuation_date=2027-03-04&T=1&K=100&sigma=0.1&beta=0&r=-0.01&q=-0.05";
    let critical = decided(&server, &format!("{put}&x=35"))["critical_spot"].as_f64().unwrap();
    let is_exercised = |spot: f64| {
        server.get(&format!("/price?{put}&x={spot}&accuracy=high")).ok()["exercise"] == true
    };
    assert_eq!([10.0, critical - 0.3, critical + 0.3].map(is_exercised), [false, true, false]);
    assert!(decided(&server, &format!("{put}&x=5"))["decision_date"].is_null());
}

#[test]
fn missing_a_deep_calls_dividend_costs_it_less_the_interest() {
    let call = "valuation_date=2027-03-12&expiry=2027-03-19&K=100&x=150&sigma=0.2&beta=0&r=0.05&option_type=call";
    let answer = decided(&Server::start(), &format!("{call}&{DIVIDEND}"));
    let interest = 100.0 * (1.0 - (-0.05 * 7.0 / 365.0_f64).exp());
    assert_near(&answer["cost_of_not_exercising"], 2.0 - interest, 1e-4);
}

#[test]
fn missing_a_deep_puts_friday_costs_the_weekends_interest() {
    let put = "valuation_date=2027-03-12&T=1&K=100&x=60&sigma=0.2&beta=0&r=0.05";
    let answer = decided(&Server::start(), put);
    assert_near(
        &answer["cost_of_not_exercising"],
        100.0 * (1.0 - (-0.05 * 3.0 / 365.0_f64).exp()),
        1e-4,
    );
}

#[test]
fn bermudan_and_vesting_options_wait_for_their_own_dates() {
    let server = Server::start();
    for (terms, date) in [
        ("exercise_style=bermudan&exercise_dates=2027-04-16,2027-05-21", "2027-04-16"),
        ("exercise_from=2027-04-17", "2027-04-19"),
    ] {
        assert_eq!(decided(&server, &format!("{STOCK}&{terms}"))["decision_date"], date);
    }
}

#[test]
fn chains_and_books_have_the_decision_of_a_price() {
    let (server, market) =
        (Server::start(), format!("{}&{DIVIDEND}", STOCK.replace("&sigma=0.2", "")));
    let single = decided(&server, &format!("{market}&sigma=0.2&engine=point"));
    let rows = json!({"decisions": true, "rows": [{"option_type": "put", "price": single["price"], "strike": 100}]});
    let row = server.post(&format!("/chain?{market}"), rows.to_string()).ok()["rows"][0].take();
    assert_eq!(row["decision_date"], single["decision_date"]);
    assert_near(&row["critical_spot"], single["critical_spot"].as_f64().unwrap(), 0.02);
    let book =
        server.post(&format!("/price?{market}&decisions=true&engine=point"), "sigma\n0.2\n").text;
    assert!(book.contains(&format!("2027-03-15,{},0,", single["critical_spot"])), "{book}");
    let again = server.post(&format!("/price?{market}&decisions=true&engine=point"), &book).text;
    assert_eq!(again.matches("critical_spot").count(), 1, "{again}");
}

#[test]
fn decisions_say_what_they_need() {
    let server = Server::start();
    for (query, field) in [
        ("K=100&T=1&sigma=0.2&beta=0&r=0.05&x=90".into(), "valuation_date"),
        (format!("{STOCK}&model=cir"), "decisions"),
        (format!("{STOCK}&t=0.1"), "decisions"),
    ] {
        assert_eq!(server.get(&format!("/price?{query}&decisions=true")).faults()[0].0, field);
    }
}
