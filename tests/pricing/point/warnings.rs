//! What the engine says when it misses its tolerance.

use stopline::{Accuracy, WarningCode};

use super::{TOLERANCE, fund, quarterly, solve, today};

/// The rate is as likely to be negative as not for thirty years, and it moves far more than the stock.
#[test]
fn miss_names_every_quantity_with_its_size_on_the_quote_too() {
    let put = fund().maturity(30.0).volatility(0.01).rate_volatility(0.05).correlation(-0.99);
    let put = put.dividends(quarterly(0.1, 1.0)).accuracy(Accuracy::Standard);
    let pricer = solve(&put, today(0.0, 90.0));
    let (quote, warnings) = (pricer.quote(), pricer.warnings());
    let warning = quote.warning().unwrap();
    assert_eq!((warning.code, warnings), (WarningCode::ToleranceNotMet, &[warning.clone()][..]));
    assert!(warning.fields.len() > 1 && warning.fields[0] == "price", "{warning:?}");

    let size = |field: &str| -> f64 {
        let (_, rest) = warning.message.split_once(&format!(" {field} by ")).unwrap();
        rest.split(' ').next().unwrap().parse().unwrap()
    };
    assert!(warning.fields.iter().all(|field| size(field) > 1.0), "{warning:?}");
    let stated = size("price") * TOLERANCE / quote.error_estimate;
    assert!((0.6..1.5).contains(&stated), "{warning:?} beside {}", quote.error_estimate);
}
