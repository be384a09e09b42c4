//! Values from other solvers and from the literature.

use stopline::{Accuracy, Engine, OptionType, WarningCode};

use super::{TOLERANCE, assert_near, cir, quote, solve};
use crate::fixtures::{edge_cases, references};
use crate::promise::{assert_edge_case, breaches};

fn assert_promise_is_kept(accuracy: Accuracy, names: Option<&[&str]>) {
    let mut sets = references();
    sets.retain(|set| names.is_none_or(|names| names.contains(&&*set.name)));
    assert!(names.map_or(sets.len() >= 21, |names| sets.len() == names.len()), "a set is missing");
    let found: Vec<_> = sets.iter().flat_map(|set| breaches(set, Engine::Pde, accuracy)).collect();
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn references_are_met_at_fast() {
    assert_promise_is_kept(Accuracy::Fast, None);
}

#[test]
fn references_are_met_at_standard() {
    assert_promise_is_kept(Accuracy::Standard, None);
}

#[test]
fn a_reference_of_each_kind_is_met_at_high() {
    let names = ["paper", "cir", "hull_white_inverted", "call_negative_rates", "dividend_yield"];
    assert_promise_is_kept(Accuracy::High, Some(&names));
}

#[test]
#[ignore = "takes most of a minute"]
fn references_are_met_at_high() {
    assert_promise_is_kept(Accuracy::High, None);
}

#[test]
fn edge_cases_are_met() {
    for case in edge_cases() {
        assert_edge_case(&case, Engine::Pde);
    }
}

/// The trees of Appolloni, Caramellino and Zanette, extrapolated in the number of steps.
#[test]
fn published_cir_prices_are_met_and_a_failed_feller_condition_is_a_warning() {
    for (rate_volatility, price, fails) in
        [(0.08, 7.45215, false), (0.35, 7.55420, true), (0.5, 7.67297, true)]
    {
        let pricer = solve(cir(rate_volatility));
        assert_near(quote(&pricer, 0.0, 0.06, 100.0).price, price, TOLERANCE, rate_volatility);
        let codes: Vec<_> = pricer.warnings().iter().map(|warning| warning.code).collect();
        assert_eq!(codes, Vec::from_iter(fails.then_some(WarningCode::FellerViolated)));
    }
}

/// Where the rate lingers at 0, grids converge slowly. These prices are from Lewis's Fourier integral, with the characteristic function by
/// Chebyshev collocation in `√r`; 28 and 40 nodes agree to 1e-5.
#[test]
fn cir_european_prices_near_a_rate_of_zero_match_a_spectral_solve() {
    let low_rates = cir(0.1).maturity(3.0).correlation(0.6).mean_reversion(0.3).long_run_rate(0.02);
    let sets = [
        (cir(0.5), [(0.002, 88.25, 14.664853), (0.002, 100.0, 8.631014), (0.02, 100.0, 7.929331)]),
        (
            low_rates,
            [(0.002, 100.0, 16.103132), (0.002, 154.2, 4.119748), (0.02, 100.0, 14.533314)],
        ),
    ];
    for (set, points) in sets {
        // Without dividends a call is European, so it takes one solve where a put takes two.
        let pricer = solve(set.option_type(OptionType::Call).accuracy(Accuracy::High));
        for (rate, spot, put) in points {
            let call = quote(&pricer, 0.0, rate, spot);
            let by_parity = call.price - spot + 100.0 * call.bond_price;
            assert_near(by_parity, put, 0.1 * TOLERANCE, (rate, spot));
        }
    }
}
