//! Chains that were priced at known volatilities and a known borrow give them back.

use super::{DIVIDENDS, MARKET, QUANTLIB_CHAIN, command};
use crate::books::{Sheet, run, text};

#[track_caller]
fn result(query: &str, file: &str) -> Sheet {
    let output = command(query, file);
    assert!(output.status.success(), "{}", text(&output.stderr));
    Sheet::new(text(&output.stdout))
}

#[track_caller]
fn assert_within(found: &Sheet, name: &str, row: usize, expected: f64, tolerance: f64) {
    let number = found.number(name, row);
    assert!(
        (number - expected).abs() <= tolerance,
        "{name} of row {row} is {number}, not {expected}"
    );
}

#[test]
fn quantlib_chain_gives_back_its_volatilities_at_the_bid_the_mid_and_the_ask() {
    for (expiry, dividend_yield) in [("2027-04-16", 0.02), ("2027-09-17", -0.005)] {
        let is_kept = |line: &&str| line.contains("expiry") || line.contains(expiry);
        let file = Vec::from_iter(QUANTLIB_CHAIN.lines().filter(is_kept)).join("\n");
        let found = result(&format!("{MARKET}&{DIVIDENDS}&q={dividend_yield}"), &file);
        let known = Sheet::new(&file);
        assert_eq!(found.column("status"), ["ok"; 8]);
        for row in 0..8 {
            let volatility = known.number("known_volatility", row);
            assert_within(&found, "implied_volatility", row, volatility, 1e-4);
            assert_within(&found, "bid_volatility", row, volatility - 0.001, 1e-4);
            assert_within(&found, "ask_volatility", row, volatility + 0.001, 1e-4);
            assert_within(&found, "delta", row, known.number("known_delta", row), 1e-3);
        }
    }
}

#[test]
fn quantlib_chain_gives_back_the_borrow_of_each_expiry() {
    let found = result(&format!("{MARKET}&{DIVIDENDS}&borrow=implied"), QUANTLIB_CHAIN);
    let known = Sheet::new(QUANTLIB_CHAIN);
    assert_eq!(found.column("warnings"), [""; 16]);
    for row in 0..16 {
        // A yield that is off by 2e-4 moves these volatilities by up to as much.
        assert_within(&found, "dividend_yield", row, known.number("known_yield", row), 2e-4);
        let volatility = known.number("known_volatility", row);
        assert_within(&found, "implied_volatility", row, volatility, 3e-4);
    }
}

#[test]
fn chain_of_the_pde_engine_gives_back_its_volatility_and_borrow_under_a_random_rate() {
    let market =
        "model=hull_white&curve=0.5:0.05,1:0.045&kappa=0.1&beta=0.015&rho=0.3&spot=100&T=0.75";
    let terms = "option_type,strike\ncall,95\nput,95\ncall,100\nput,100\ncall,105\nput,105\n";
    let priced = run(&["price", "-"], &format!("{market}&sigma=0.25&q=0.03&engine=pde"), terms);
    let priced = Sheet::new(text(&priced.stdout));
    let quotes = ["price"].into_iter().chain(priced.column("price"));
    let file: String = terms.lines().zip(quotes).map(|(row, it)| format!("{row},{it}\n")).collect();

    let given = result(&format!("{market}&q=0.03"), &file);
    let implied = result(&format!("{market}&borrow=implied"), &file);
    for row in 0..6 {
        assert_within(&given, "implied_volatility", row, 0.25, 1e-4);
        for (name, tolerance) in
            [("delta", 1e-3), ("bond_hedge_ratio", 0.5), ("early_exercise_premium", 3e-3)]
        {
            assert_within(&given, name, row, priced.number(name, row), tolerance);
        }
        assert_within(&implied, "dividend_yield", row, 0.03, 2e-4);
        assert_within(&implied, "implied_volatility", row, 0.25, 3e-4);
    }
}

#[test]
fn expiry_without_pairs_keeps_the_given_yield_and_says_so() {
    let file = "symbol,bid,ask\nXYZ270917C00100000,11.9,12\nXYZ270917C00105000,9.3,9.4\n";
    let found = result(&format!("{MARKET}&q=0.01&borrow=implied"), file);
    assert_eq!(found.column("dividend_yield"), ["0.01"; 2]);
    assert_eq!(found.column("warnings"), ["borrow_not_implied"; 2]);
}
