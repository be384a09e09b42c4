//! Each day on its own curve, and each stock with its own dividends.

use std::fs;

use super::{RATES, black, command, valued};
use crate::books::{Sheet, run, text};
use crate::harness::{Server, stopline};

const HEADER: &str = "quote_date,underlying_price,symbol,price\n";
/// Flat par yields. The 18th is a holiday, and has none.
const YIELDS: &str = "Date,6 Mo,2 Yr\n01/19/2027,2,2\n01/15/2027,6,6\n";

#[test]
fn each_day_takes_its_curve_and_each_stock_its_dividends() {
    // A call with no dividend to come is never exercised, so Black's formula gives its price.
    let call = |day: &str, days: f64, par_yield: f64| {
        let (years, rate) = (days / 365.0, 2.0 * (1.0 + par_yield / 2.0).ln());
        let price = black(true, 100.0, 100.0 * (-rate * years).exp(), 0.3 * years.sqrt());
        format!("{day},100,XYZ270917C00100000,{price}\n")
    };
    let other = "2027-01-15,18.2,ZZW270319P00019000,1.6\n";
    let days = [
        call("2027-01-15", 245.0, 0.06),
        call("2027-01-18", 242.0, 0.06),
        call("2027-01-19", 241.0, 0.02),
    ];
    let file = [HEADER, &days.concat(), other, &call("2027-01-14", 246.0, 0.06)].concat();
    let paid = "ticker,ex_date,amount\nZZW,2026-11-19,0.2\nABC,2027-02-01,3\nZZW,2027-02-18,0.5\n";
    let files = [("file", &*file), ("yields", YIELDS), ("dividend_history", paid)];
    let server = Server::start();
    let answer =
        server.post_form("/chain?rate_volatility=0", &files.map(|it| (it.0, it.1.as_bytes())));
    let sheet = Sheet::of(&answer);
    assert!(
        (0..3).all(|row| (sheet.number("implied_volatility", row) - 0.3).abs() < 1e-5),
        "{}",
        answer.text
    );
    assert!(sheet.column("error")[4].contains("no curve on 2027-01-14"));
    assert!(answer.header("stopline-notices").unwrap().contains("no row for XYZ"));

    let alone = format!(
        "model=hull_white&curve=1:{}&rate_volatility=0&dividends=2027-02-18:0.5",
        2.0 * 1.03_f64.ln()
    );
    let (alone, _) = valued(&server, &alone, [HEADER, other].concat());
    assert!(
        (sheet.number("implied_volatility", 3) - alone.number("implied_volatility", 0)).abs()
            < 1e-6
    );

    let folder = tempfile::tempdir().unwrap();
    let [yields, dividends] = [("yields", YIELDS), ("paid", paid)].map(|(name, contents)| {
        fs::write(folder.path().join(name), contents).unwrap();
        folder.path().join(name).display().to_string()
    });
    let output = run(
        &["chain", "-", "--yields", &yields, "--dividend-history", &dividends],
        "rate-volatility=0",
        &file,
    );
    assert_eq!(text(&output.stdout), answer.text);
}

#[test]
fn a_history_does_not_go_with_what_it_replaces() {
    let file = [HEADER, "2027-01-15,100,XYZ270917C00100000,10\n"].concat();
    let files = [("file", file.as_bytes()), ("yields", YIELDS.as_bytes())];
    let faults = Server::start().post_form(&format!("/chain?{RATES}"), &files).faults();
    assert!(faults[0].0 == "r" && faults[0].1.contains("comes from yields"), "{faults:?}");
}

#[test]
fn a_long_file_is_valued_in_parts_as_it_would_be_whole() {
    let mut rows = Vec::new();
    for (day, spot) in [(11, 100.0), (12, 101.0), (13, 99.0)] {
        for (strike, side) in (0..2500).flat_map(|strike| [(strike, "C"), (strike, "P")]) {
            // Few are quoted, so that the test is quick.
            let price = black(side == "C", spot, f64::from(strike + 1), 0.1)
                * f64::from((95..105).contains(&strike));
            rows.push(format!("2027-01-{day},XYZ270319{side}{:05}000,{price}\n", strike + 1));
        }
    }
    let server = Server::start();
    let query = "rate=0&rate_volatility=0&spot=implied";
    for is_in_order in [true, false] {
        rows.sort_by_key(
            |row| if is_in_order { row[..10].to_owned() } else { row[20..21].to_owned() },
        );
        let file = format!("quote_date,symbol,price\n{}", rows.concat());
        let answer = server.post(&format!("/chain?{query}"), &file);
        assert!(text(&command(query, &file).stdout) == answer.text);
        assert!((Sheet::of(&answer).number("spot", 14_999) - 99.0).abs() < 1e-3);
    }
}

#[test]
fn a_pipe_needs_no_temporary_folder() {
    use std::io::Write;
    use std::process::Stdio;
    let mut command = stopline();
    command.env("TMPDIR", "/no/such/folder").args([
        "chain",
        "-",
        "--rate=0.04",
        "--rate-volatility=0",
    ]);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let file = "BRK,Last: 400\nDate: January 15 2027 at 2:00 PM CST\nsymbol,bid,ask\nBRK B 270319P00400000,9,9.2\n";
    child.stdin.take().unwrap().write_all(file.as_bytes()).unwrap();
    let sheet = Sheet::new(text(&child.wait_with_output().unwrap().stdout));
    let row = ["status", "root", "valuation_date"].map(|name| sheet.column(name)[0]);
    assert_eq!(row, ["ok", "BRK B", "2027-01-15T15:00:00-05:00"]);
}
