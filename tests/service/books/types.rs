//! A call is never priced as a put, whatever its column is called.

use super::{MARKET, Sheet, assert_refused, notices, priced};
use crate::harness::Server;

/// At expiry, with a spot of 110, a call is worth 10 and a put nothing.
fn query() -> String {
    format!("K=100&T=0&sigma=0.4&{MARKET}")
}

/// A book with one more column, which has `header` and these `cells`.
fn book(header: &str, cells: &[&str]) -> String {
    cells.iter().fold(format!("x,{header}\n"), |book, cell| format!("{book}110,{cell}\n"))
}

#[test]
fn type_is_found_by_its_values_under_any_header() {
    let server = Server::start();
    for (header, call, put) in [
        ("contract_type", "call", "put"),
        ("cp_flag", "C", "P"),
        ("side", "CALL", "PUT"),
        ("Typ", "Kaufoption", "Verkaufsoption"),
        ("Type", "c", "p"),
        ("is_call", "TRUE", "FALSE"),
        ("IsPut", "0", "1"),
        ("f7", "CE", "PE"),
        ("", "Call", "Put"),
        ("種類", "コール", "プット"),
        ("symbol", "AAPL250620C00185000", "SPY   250620P00450000"),
        ("Description", "AAPL Jun 20 2025 185 Call", "AAPL Jun 20 2025 185 Put"),
        ("security", "AAPL US 06/20/25 C185 Equity", "AAPL US 06/20/25 P185 Equity"),
    ] {
        let mixed = book(header, &[call, put]);
        let sheet = Sheet::new(&priced(&server, &query(), &mixed));
        assert_eq!(sheet.column("price"), ["10", "0"], "{header}");
        assert_eq!(sheet.column("option_type"), ["call", "put"], "{header}");
        assert!(notices(&server, &query(), &mixed).contains("took the option_type"), "{header}");
        let lone = Sheet::new(&priced(&server, &query(), book(header, &[call])));
        assert_eq!(lone.column("price"), ["10"], "{header}");
    }
}

#[test]
fn one_call_far_down_a_book_is_found() {
    let cells = [&[""; 1000][..], &["call"]].concat();
    let sheet = Sheet::new(&priced(&Server::start(), &query(), book("kind", &cells)));
    assert_eq!(sheet.column("price")[999..], ["0", "10"]);
}

#[test]
fn column_about_something_else_gives_no_type() {
    let server = Server::start();
    for (header, cells) in [
        ("rating", ["A", "B", "C"]),
        ("ticker", ["C", "AAPL", "MSFT"]),
        ("side", ["B", "S", "B"]),
        ("note", ["call the client", "", "rolled"]),
    ] {
        let sheet = Sheet::new(&priced(&server, &query(), book(header, &cells)));
        assert_eq!(sheet.column("price"), ["0"; 3], "{header}");
        assert_eq!(sheet.column(header), cells);
    }
}

#[test]
fn column_that_may_give_a_type_in_unknown_words_gets_a_notice() {
    let server = Server::start();
    for (header, cell) in [("Typ", "K"), ("contract_type", "OC"), ("id", "C AAPL 20250620 185")] {
        let told = notices(&server, &query(), book(header, &[cell]));
        assert!(told.contains("read as puts"), "{header}");
    }
}

#[test]
fn type_in_numbers_is_refused_since_systems_differ() {
    assert_refused(&Server::start(), book("PutCall", &["1", "0"]), 422, "write call or put");
}

#[test]
fn result_shows_the_type_just_before_the_error() {
    let sheet = Sheet::new(&priced(&Server::start(), &query(), "x\n90\n"));
    assert_eq!(sheet.header[sheet.header.len() - 3..], ["warnings", "option_type", "error"]);
    assert_eq!((sheet.column("option_type"), sheet.column("warnings")), (vec!["put"], vec![""]));
}

#[test]
fn blank_among_calls_is_a_put_with_a_warning_unless_a_default_speaks() {
    let (server, book) = (Server::start(), book("option_type", &["call", ""]));
    let sheet = Sheet::new(&priced(&server, &query(), &book));
    assert_eq!(sheet.column("option_type"), ["call", "put"]);
    assert_eq!(sheet.column("warnings"), ["", "type_assumed"]);
    assert!(notices(&server, &query(), &book).contains("read as puts"));

    let sheet = Sheet::new(&priced(&server, &format!("{}&option_type=call", query()), &book));
    assert_eq!((sheet.column("price"), sheet.column("warnings")), (vec!["10"; 2], vec![""; 2]));
}

#[test]
fn columns_that_disagree_are_never_settled_in_silence() {
    let server = Server::start();
    let found = book("kind,symbol", &["put,AAPL250620C00185000"]);
    let sheet = Sheet::new(&priced(&server, &query(), found));
    assert!(sheet.column("error")[0].contains("is put in column 2, but call in column 3"));
    let stated = book("option_type,symbol", &["put,AAPL250620C00185000"]);
    assert!(
        notices(&server, &query(), stated).contains("contradicts option_type, first in line 2")
    );
}

#[test]
fn call_is_not_priced_on_the_surface_of_a_put() {
    let server = Server::start();
    let id = server.get(&format!("/price?{}&x=90", query())).ok()["surface_id"].take();
    let query = format!("surface_id={}&r=0.05", id.as_str().unwrap());
    let sheet = Sheet::new(&priced(&server, &query, book("kind", &["call", "put"])));
    assert_eq!(sheet.column("price"), ["", "0"]);
    assert!(sheet.column("error")[0].contains("the row says call"));
}

#[test]
fn option_column_can_set_the_values_aside() {
    let query = format!("{}&column=option_type=", query());
    let sheet = Sheet::new(&priced(&Server::start(), &query, book("hedge_of", &["call"])));
    assert_eq!(sheet.column("option_type"), ["put"]);
}

#[test]
fn types_in_a_code_or_a_language_that_is_not_known_get_a_notice() {
    let server = Server::start();
    for (cells, is_doubtful) in [
        (["F", "R"], true),
        (["Kauf", "Verkauf"], true),
        (["alım", "satım"], true),
        (["buy", "sell"], false),
    ] {
        let book =
            format!("code,K,T,sigma,x\n{},100,0,0.3,90\n{},100,0,0.3,90\n", cells[0], cells[1]);
        assert_eq!(
            notices(&server, MARKET, book).contains("may speak of calls"),
            is_doubtful,
            "{cells:?}"
        );
    }
}
