//! `stopline chain`: its messages, its files and its exit status.

use super::{DIVIDENDS, MARKET, QUANTLIB_CHAIN, command};
use crate::books::{Sheet, example, run, text};

#[test]
fn answer_is_the_same_on_any_number_of_threads() {
    let query =
        |threads| format!("{MARKET}&{DIVIDENDS}&borrow=implied&accuracy=fast&threads={threads}");
    let [one, five] = [1, 5].map(|threads| command(&query(threads), QUANTLIB_CHAIN).stdout);
    assert_eq!(text(&one).lines().count(), 17);
    assert_eq!(text(&one), text(&five));
}

#[test]
fn closing_line_counts_the_statuses_and_only_an_invalid_row_fails() {
    let file = "symbol,bid,ask,last\nXYZ270416P00100000,0,0,5\nXYZ270416P00100000,,,\nXYZ261218P00100000,1,2,\n";
    let output = command(MARKET, file);
    let census = "stopline: 3 contracts: 1 ok, 1 no_quote, 1 expired; 1 with last_trade_used";
    assert_eq!(
        (text(&output.stderr).lines().last(), output.status.code()),
        (Some(census), Some(0))
    );

    let output = command(MARKET, format!("{file}XYZ270416P00100000,low,2,\n"));
    assert_eq!((text(&output.stdout).lines().count(), output.status.code()), (5, Some(1)));
    let told = text(&output.stderr);
    assert!(told.contains("line 5, column 2 (bid)") && told.contains("1 invalid"), "{told}");
}

#[test]
fn refusal_ends_with_the_flags_to_give() {
    let output = command("beta=0", "strike,bid,ask\n100,1,2\n");
    assert!(!output.status.success() && output.stdout.is_empty());
    let flags =
        text(&output.stderr).lines().last().unwrap().split(' ').filter(|it| it.starts_with("--"));
    assert_eq!(
        Vec::from_iter(flags),
        ["--option-type", "--expiry", "--spot", "--valuation-date", "--rate"]
    );
}

#[test]
fn parameter_file_may_be_a_calibration_s_answer_with_a_volatility() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("market.json");
    let fit = r#"{"parameters": {"rate": 0.04, "rate_volatility": 0, "volatility": 0.9, "spot": 50,
        "valuation_date": "2027-01-15"}, "estimates": {}, "warnings": []}"#;
    std::fs::write(&path, fit).unwrap();
    let file = "symbol,bid,ask\nXYZ270416P00100000,5.1,5.2\n";
    let output = run(&["chain", "-", "--parameters", path.to_str().unwrap()], "spot=102.4", file);
    assert!(output.status.success(), "{}", text(&output.stderr));
    assert_eq!(output.stdout, command(MARKET, file).stdout);
}

#[test]
fn example_chain_is_valued() {
    let (chain, market) = (example("chain.csv"), example("market.json"));
    let output =
        run(&["chain", &chain, "--parameters", &market], "borrow=implied&accuracy=fast", "");
    assert!(output.status.success(), "{}", text(&output.stderr));
    // It was priced with a borrow of 2%, and its quotes are in cents.
    let sheet = Sheet::new(text(&output.stdout));
    assert!(
        (0..sheet.column("status").len())
            .all(|row| (sheet.number("dividend_yield", row) - 0.02).abs() < 1e-3)
    );
}
