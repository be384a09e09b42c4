//! From histories to parameters. The service's tests compare whole files with SciPy and QuantLib.

mod coverage;
mod curve;
mod dividends;
mod histories;
mod rates;
mod simulated;

use stopline::{Calibration, Date, Error, MarketData, WarningCode};

fn date(text: &str) -> Date {
    text.parse().unwrap()
}

/// The messages of the warnings with this code, a line each.
fn warned(fit: &Calibration, code: WarningCode) -> String {
    let warnings = fit.warnings.iter().filter(|warning| warning.code == code);
    warnings.map(|warning| &*warning.message).collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn assert_warns(fit: &Calibration, code: WarningCode, words: &str) {
    assert!(warned(fit, code).contains(words), "no {words:?} in {:?}", fit.warnings);
}

/// Asserts that `data` has just one fault, in `field`.
#[track_caller]
fn assert_refused(data: MarketData, field: &str, cause: &str) {
    match data.calibrate() {
        Err(Error::Invalid(faults)) => assert!(
            matches!(&faults[..], [fault] if fault.field == field && fault.message.contains(cause)),
            "{faults:?}"
        ),
        other => panic!("{other:?}"),
    }
}

/// Asserts that the fit, with a contract, is within every limit.
#[track_caller]
fn assert_usable(fit: &Calibration) {
    fit.to_builder().strike(100.0).maturity(1.0).volatility(0.4).build().unwrap();
}
