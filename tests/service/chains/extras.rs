//! What a chain may be asked for beside its usual columns, and where its result can go next.

use super::{DIVIDENDS, MARKET, QUANTLIB_CHAIN, black, valued};
use crate::books::Sheet;
use crate::harness::Server;

#[test]
fn kept_columns_stand_before_the_error_and_stay_text() {
    let server = Server::start();
    let file = "Account,Calls,Bid,Ask,Open Interest,Strike,Puts,Bid,Ask,Open Interest,Delta\n\
        =A1,XYZ270319C00100000,0,0,12,100,XYZ270319P00100000,0,0,34,007\n";
    let query = format!("{MARKET}&keep=account,open_interest,delta");
    let (sheet, _) = valued(&server, &query, file);
    assert_eq!(
        (sheet.column("account"), sheet.column("open_interest")),
        (vec!["'=A1"; 2], vec!["12", "34"])
    );
    let answer = server.post(&format!("/chain?{query}&format=json"), file).ok();
    let end = answer["rows"][1].as_object().unwrap().iter().rev().take(4).rev();
    let end = serde_json::Value::from_iter(end.map(|(name, value)| (name.clone(), value.clone())));
    assert_eq!(
        end.to_string(),
        r#"{"account":"=A1","open_interest":34,"input_delta":"007","error":null}"#
    );
    let faults = server.post(&format!("/chain?{MARKET}&keep=desk"), file).faults();
    assert!(faults[0].0 == "keep" && faults[0].1.contains("\"Open Interest\""), "{faults:?}");
}

#[test]
fn the_rates_greeks_are_those_of_mertons_formula() {
    // At 20% no call is exercised early. With no mean reversion, the forward's variance over a year is
    // σ² + ρσβ + β²/3.
    let merton = |beta: f64, rho: f64| {
        black(
            true,
            100.0,
            110.0 * (-0.2_f64).exp(),
            (0.09 + rho * 0.3 * beta + beta * beta / 3.0).sqrt(),
        )
    };
    let market = "model=hull_white&curve=1:0.2&kappa=0&beta=0.02&rho=0.4&spot=100&greeks=all";
    let file =
        format!("type,maturity,strike,price\ncall,1,110,{}\ncall,1,110,0\n", merton(0.02, 0.4));
    let (sheet, _) = valued(&Server::start(), market, file);
    for (name, expected) in [
        ("random_rate_premium", merton(0.02, 0.4) - merton(0.0, 0.4)),
        ("rate_vega", (merton(0.0201, 0.4) - merton(0.0199, 0.4)) / 2e-4),
        ("correlation_delta", (merton(0.02, 0.41) - merton(0.02, 0.39)) / 0.02),
    ] {
        assert!((sheet.number(name, 0) / expected - 1.0).abs() < 1e-3, "{name}");
        assert_eq!(sheet.column(name)[1], "");
    }
}

#[test]
fn a_result_is_priced_back_to_its_mids_through_forms() {
    let server = Server::start();
    let parameters = ("parameters", br#"{"parameters": {"rate": 0.04, "rate_volatility": 0, "spot": 102.4, "valuation_date": "2027-01-15"}}"#.as_slice());
    let target = format!("/chain?{DIVIDENDS}&borrow=implied");
    let chain = server.post_form(&target, &[("file", QUANTLIB_CHAIN.as_bytes()), parameters]);
    assert_eq!(chain.text, server.post(&format!("{target}&{MARKET}"), QUANTLIB_CHAIN).text);
    let book = server.post_form(
        &format!("/price?{DIVIDENDS}&engine=point"),
        &[("file", chain.text.as_bytes()), parameters],
    );
    let (mids, prices) = (Sheet::of(&chain), Sheet::of(&book));
    for row in 0..mids.column("price").len() {
        assert!(
            (prices.number("price", row) - mids.number("price", row)).abs() < 4e-3,
            "{}",
            book.text
        );
    }
    assert!(!book.text.lines().next().unwrap().contains("vega"));
}
