//! A result of ours, sent again as a book.

use super::{MARKET, PAPER_PRICE, Sheet, notices, priced};
use crate::harness::Server;

/// Expired options cost no solve, and their ids still show every parameter.
const BOOK: &str = "\
trade,strike,maturity,volatility,spot,dividends
A-1,100,0,0.4,82.11,
A-2,100,0,0.35,90,0.5:1
";

#[test]
fn result_sent_again_is_unchanged_with_or_without_its_defaults() {
    let server = Server::start();
    let calls = "kind,K,T,sigma,x\ncall,100,0,0.4,110\nput,100,0,0.4,90\n";
    let dated = "K,valuation_date,expiry,sigma,x\n100,2027-01-15,2027-01-15,0.4,82.11\n";
    for book in [BOOK, calls, dated] {
        let first = priced(&server, MARKET, book);
        assert_eq!(Sheet::new(&first).column("error").concat(), "");
        assert_eq!(priced(&server, MARKET, &first), first);
        assert_eq!(priced(&server, "", &first), first);
        assert!(notices(&server, MARKET, &first).contains("priced before"));
    }
}

#[test]
fn edited_cell_wins_over_the_id_that_we_wrote() {
    let server = Server::start();
    let edit = |text: &str| text.replace("A-1,100,0,0.4,", "A-1,100,0,0.25,");
    let (first, expected) = (priced(&server, MARKET, BOOK), priced(&server, MARKET, edit(BOOK)));
    let id = |result: &str| Sheet::new(result).column("surface_id")[0].to_owned();
    assert_ne!(id(&expected), id(&first));
    assert_eq!(priced(&server, MARKET, edit(&first)), expected);
    assert_eq!(priced(&server, "", edit(&first)), expected);
}

#[test]
fn new_defaults_win_over_the_id_too() {
    let (server, moved) = (Server::start(), MARKET.replace("rho=0.5", "rho=-0.5"));
    let first = priced(&server, MARKET, BOOK);
    assert_eq!(priced(&server, &moved, first), priced(&server, &moved, BOOK));
}

#[test]
fn edited_type_is_read_from_the_column_that_we_added() {
    let server = Server::start();
    let first = priced(&server, MARKET, "K,T,sigma,x\n100,0,0.4,110\n");
    let again = Sheet::new(&priced(&server, MARKET, first.replace(",put,", ",call,")));
    assert_eq!((again.column("price"), again.column("option_type")), (vec!["10"], vec!["call"]));
}

#[test]
fn call_stays_a_call_when_only_its_id_says_so() {
    let server = Server::start();
    let first =
        priced(&server, &format!("{MARKET}&option_type=call"), "K,T,sigma,x\n100,0,0.4,110\n");
    let untyped = first.replace(",option_type,", ",").replace(",call,", ",");
    assert_eq!(priced(&server, MARKET, untyped), first);
}

#[test]
fn prices_go_on_to_their_volatilities_and_back() {
    let server = Server::start();
    let prices = priced(&server, MARKET, "K,T,sigma,x\n100,1,0.4,82.11\n");
    let found = Sheet::of(&server.post(&format!("/implied-volatility?{MARKET}"), prices));
    assert!((found.number("implied_volatility", 0) - 0.4).abs() < 1e-5);

    let quotes = format!("K,T,x,price\n100,1,82.11,{PAPER_PRICE}\n");
    let found = server.post(&format!("/implied-volatility?{MARKET}"), quotes).text;
    let back = Sheet::new(&priced(&server, MARKET, found));
    assert!((back.number("price", 0) - PAPER_PRICE).abs() < 1e-4);
}

#[test]
fn row_that_failed_is_priced_once_it_is_corrected() {
    let server = Server::start();
    let first = priced(&server, MARKET, "K,T,sigma,x\n100,0,forty,90\n");
    let again = Sheet::new(&priced(&server, MARKET, first.replacen("forty", "0.4", 1)));
    assert_eq!((again.column("price"), again.column("error")), (vec!["10"], vec![""]));
}

#[test]
fn failed_rows_come_back_with_no_new_reading_of_their_numbers() {
    let server = Server::start();
    let ambiguous = "trade;strike;maturity;volatility;spot\nA;2.800;0;20%;2.750\n";
    let mut result = priced(&server, MARKET, ambiguous);
    for _ in 0..2 {
        result = priced(&server, MARKET, &result);
        assert!(Sheet::new(&result).column("error")[0].contains("ambiguous"), "{result}");
    }
    let mended = result.replace("A,2.800,0,0.2,2.750", "A,2800,0,0.2,2750");
    assert_eq!(Sheet::new(&priced(&server, MARKET, mended)).column("price"), ["50"]);

    let shifted = "strike;maturity;volatility;spot\n2,875;0;0,25;1,125\n100,5;0;0,25;90,5;1\n";
    let again = Sheet::new(&priced(&server, MARKET, priced(&server, MARKET, shifted)));
    assert_eq!(again.column("price"), ["1.75", ""]);
}

#[test]
fn default_yield_reaches_every_row_that_is_sent_again() {
    let server = Server::start();
    let id_of = |query: &str, book: &str| {
        Sheet::new(&priced(&server, query, book)).column("surface_id").concat()
    };
    let with_yield = format!("{MARKET}&q=0.03");
    for book in [
        "K,T,sigma,x\n100,0,0.4,80\n100,0,bad,80\n",
        "K,T,sigma,x,q\n100,0,0.4,80,\n100,0,bad,80,\n",
    ] {
        let mended = priced(&server, &with_yield, book).replace(",bad,", ",0.3,");
        assert_eq!(id_of(MARKET, &mended), id_of(&with_yield, &book.replace("bad", "0.3")));
    }
}
