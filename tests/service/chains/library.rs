//! Chains through the library's own entry.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use stopline::{ChainRequest, ChainStatus, Date, Error, ListedQuote, MarketPrices, OptionType};

use super::{DIVIDENDS, MARKET, QUANTLIB_CHAIN, command};

fn request(query: &str) -> ChainRequest {
    let fields = query.split('&').filter_map(|pair| pair.split_once('='));
    fields.fold(ChainRequest::default(), |request, (name, value)| request.field(name, value))
}

#[test]
fn file_gives_what_the_command_does() {
    let query = format!("{MARKET}&{DIVIDENDS}&accuracy=fast");
    let mut table = Vec::new();
    request(&query).read(QUANTLIB_CHAIN).unwrap().value().write_csv(&mut table).unwrap();
    assert_eq!(table, command(&query, QUANTLIB_CHAIN).stdout);
}

#[test]
fn contracts_in_memory_are_valued_and_a_bad_one_spoils_no_other() {
    let put = |strike, bid| {
        let prices = MarketPrices { bid: Some(bid), ask: Some(5.15612), price: None };
        (Date::constant(2027, 4, 16), ListedQuote { option_type: OptionType::Put, strike, prices })
    };
    let contracts = [put(100.0, 5.11658), put(100.0, f64::NAN), put(0.0, 5.0)];
    let chain =
        request(&format!("{MARKET}&{DIVIDENDS}&q=0.02")).contracts(contracts).unwrap().value();
    let rows: Vec<_> = chain.rows().collect();
    assert!((rows[0].valuation().unwrap().implied_volatility.unwrap() - 0.305).abs() < 1e-4);
    for (row, cause) in rows[1..].iter().zip(["rows[1]: bid", "rows[2]: strike"]) {
        assert_eq!(row.status(), ChainStatus::Invalid);
        assert!(row.error().unwrap().starts_with(cause), "{row:?}");
    }
}

#[test]
fn every_fault_is_listed_and_a_watcher_can_cancel() {
    let Err(Error::Invalid(faults)) = request("beta=0&r=0.04&borow=implied").read(QUANTLIB_CHAIN)
    else {
        panic!("a spot and a date are missing");
    };
    assert_eq!(Vec::from_iter(faults.iter().map(|it| &it.field)), ["borow", "x", "valuation_date"]);

    let chain = request(MARKET).read(QUANTLIB_CHAIN).unwrap();
    let outcome = chain.value_on(NonZeroUsize::MIN, |_, _| ControlFlow::Break(()));
    assert_eq!(outcome.err(), Some(Error::Cancelled));
}
