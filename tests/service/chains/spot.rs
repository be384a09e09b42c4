//! The quotes check the spot and the day that they are given.

use jiff::ToSpan;
use jiff::civil::date;

use super::{DIVIDENDS, QUANTLIB_CHAIN, RATES, black, valued};
use crate::harness::Server;

/// With no interest nobody exercises early, so Black's prices are the American ones.
const NO_INTEREST: &str = "rate=0&rate_volatility=0";
const SPOT: f64 = 149.5;

/// Three weekly expiries, quoted at [`SPOT`] and a volatility of 50% at the close of 4 January 2027.
fn weeklies(title: &str) -> String {
    let mut file = format!("{title}symbol,bid,ask\n");
    for (days, strike, side) in [4, 11, 18].into_iter().flat_map(|days| {
        (146..154).flat_map(move |strike| ["C", "P"].map(|side| (days, strike, side)))
    }) {
        let price = black(side == "C", SPOT, strike.into(), 0.5 * (f64::from(days) / 365.0).sqrt());
        let expiry = (date(2027, 1, 4) + days.days()).strftime("%y%m%d");
        file +=
            &format!("XYZ{expiry}{side}00{strike}000,{:.2},{:.2}\n", price - 0.03, price + 0.03);
    }
    file
}

#[test]
fn a_spot_that_the_quotes_contradict_gives_way_only_if_it_is_from_after_hours() {
    let server = Server::start();
    let titled = |time| weeklies(&format!("XYZ,Last: 150.28\nDate: 2027-01-04 {time}\n"));
    for (file, query, taken) in [
        (titled("18:30"), "", SPOT),
        (titled("15:59"), "", 150.28),
        (titled("18:30"), "spot=148.9", 148.9),
    ] {
        let (sheet, notices) = valued(&server, &format!("{NO_INTEREST}&{query}"), file);
        assert!((sheet.number("spot", 0) - taken).abs() < 0.01, "{notices}");
        assert!(sheet.column("warnings").iter().all(|it| it.contains("spot_disagrees")));
        let fits: f64 = notices.split("they fit ").nth(1).unwrap()[..6]
            .trim_end_matches([',', ';', ' '])
            .parse()
            .unwrap();
        assert!((fits - SPOT).abs() < 0.015, "{notices}");
    }
}

#[test]
fn a_spot_within_the_spreads_or_a_borrow_raises_no_doubt() {
    let server = Server::start();
    let (sheet, notices) = valued(
        &server,
        &format!("{NO_INTEREST}&spot=149.53&valuation_date=2027-01-04"),
        weeklies(""),
    );
    assert!(!notices.contains("fit") && sheet.column("warnings").concat().is_empty(), "{notices}");
    // These two expiries have yields of 2% and −0.5%, which are not given.
    let market = format!("{RATES}&{DIVIDENDS}&spot=102.4&valuation_date=2027-01-15");
    assert!(!valued(&server, &market, QUANTLIB_CHAIN).1.contains("spot_disagrees"));
}

#[test]
fn the_implied_spot_is_that_of_quantlibs_american_prices() {
    let market = format!("{RATES}&{DIVIDENDS}&spot=implied&q=0.02&valuation_date=2027-01-15");
    let first_expiry = Vec::from_iter(QUANTLIB_CHAIN.lines().take(9)).join("\n");
    let (sheet, notices) = valued(&Server::start(), &market, first_expiry);
    assert!(
        (sheet.number("spot", 0) - 102.4).abs() < 0.002 && notices.contains("took spot 102."),
        "{notices}"
    );
}

#[test]
fn no_spot_is_implied_from_one_type_or_for_one_option() {
    let server = Server::start();
    let calls = "symbol,bid,ask\nXYZ270319C00100000,5,5.1\n";
    let faults = server
        .post(&format!("/chain?{RATES}&spot=implied&valuation_date=2027-01-15"), calls)
        .faults();
    assert!(faults[0].0 == "x" && faults[0].1.contains("both calls and puts"), "{faults:?}");
    let faults = server.get(&format!("/price?{RATES}&K=100&T=1&sigma=0.3&x=implied")).faults();
    assert!(faults[0].0 == "x" && faults[0].1.contains("only a chain"), "{faults:?}");
}

#[test]
fn a_day_that_the_time_values_contradict_is_questioned() {
    let server = Server::start();
    for (day, is_wrong) in
        [("2026-12-01", true), ("2027-01-11", true), ("2027-01-04", false), ("2026-12-31", false)]
    {
        let (_, notices) = valued(
            &server,
            &format!("{NO_INTEREST}&spot={SPOT}&valuation_date={day}"),
            weeklies(""),
        );
        assert_eq!(notices.contains("a day near 2027-01-04"), is_wrong, "{day}: {notices}");
    }
}

#[test]
fn a_payoff_within_the_spread_is_warned_of() {
    let file = "symbol,bid,ask\nXYZ270319P00120000,17.5,18.3\nXYZ270319P00120000,17.6,18.3\nXYZ270319P00120000,17.7,18.3\n";
    let (sheet, _) = valued(&Server::start(), super::MARKET, file);
    let warned =
        sheet.column("warnings").into_iter().map(|it| it.contains("exercise_value_within_spread"));
    assert_eq!(Vec::from_iter(warned), [true, true, false]);
}
