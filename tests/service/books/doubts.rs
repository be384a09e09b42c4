//! Where a book could be read in another way, a notice says which was taken.

use super::{MARKET, Sheet, notices, priced};
use crate::harness::Server;

fn query() -> String {
    format!("K=100&T=0&sigma=0.4&{MARKET}")
}

/// It holds every parameter of the first row.
fn surface_id(server: &Server, query: &str, book: &str) -> String {
    Sheet::new(&priced(server, query, book)).column("surface_id")[0].into()
}

#[test]
fn short_name_that_overrides_a_default_is_read_aloud() {
    let server = Server::start();
    for (header, name, cell) in [
        ("Beta", "rate_volatility", "0.45"),
        ("Theta", "long_run_rate", "-0.02"),
        ("RHO", "correlation", "-0.3"),
        ("Q", "dividend_yield", "1"),
    ] {
        let [short, long] = [header, name].map(|header| format!("x,{header}\n90,{cell}\n"));
        assert_eq!(surface_id(&server, &query(), &short), surface_id(&server, &query(), &long));
        let told = notices(&server, &query(), short);
        assert!(told.contains(&format!("\"{header}\" as {name}")), "{told}");
        assert_eq!(notices(&server, &query(), long), "");
    }
}

#[test]
fn short_names_beside_a_greek_pass_through() {
    let server = Server::start();
    let plain = surface_id(&server, &query(), "x\n90\n");
    for (headers, cells) in [
        ("Theta,Vega", "-0.02,0.3"),
        ("Rho,Vega", "-0.4,0.3"),
        ("Beta,Delta", "0.45,-0.6"),
        ("Q,Position Delta", "1,-0.6"),
        ("Gamma,vega ($)", "0.01,30"),
    ] {
        let book = format!("x,{headers}\n90,{cells}\n");
        assert_eq!(surface_id(&server, &query(), &book), plain, "{headers}");
        assert!(notices(&server, &query(), book).contains("risk report"), "{headers}");
    }
    assert_ne!(surface_id(&server, &query(), "x,kappa,theta,vega\n90,0.3,0.02,0.3\n"), plain);
}

#[test]
fn lookalike_of_a_default_gets_a_notice_whose_advice_works() {
    let server = Server::start();
    for header in ["risk_free_rate", "Interest Rate", "rf", "Zinssatz", "USD 3M"] {
        let book = format!("x,{header}\n90,1%\n");
        let told = notices(&server, &query(), &book);
        assert!(told.ends_with(&format!("column to rate={header}")), "{told}");
    }
    let named = format!("{}&column=rate=rf", query());
    assert_eq!(Sheet::new(&priced(&server, &named, "x,rf\n90,1%\n")).column("r"), ["0.01"]);
    assert!(notices(&server, &query(), "x,Implied Vol\n90,0.25\n").contains("the volatility"));
    assert!(notices(&server, &query(), "x,exercise_price\n90,95\n").contains("the strike"));
}

#[test]
fn european_row_hears_that_it_is_priced_as_a_european_one() {
    let told = notices(&Server::start(), &query(), "x,style\n90,American\n90,European\n");
    assert!(told.contains("such rows are not taken for American options"), "{told}");
}

#[test]
fn ordinary_columns_get_no_notice() {
    let book = "trade,x,quantity,desk,fx_rate,trade date\nA-1,90,-250,Rates,0.09,2027-01-15\n";
    assert_eq!(notices(&Server::start(), &query(), book), "");
}

#[test]
fn missing_price_hears_of_the_column_that_may_hold_it() {
    let target = format!("/implied-volatility?K=100&T=1&{MARKET}");
    let sheet = Sheet::of(&Server::start().post(&target, "x,lastPrice,volume\n82.11,22.7,3\n"));
    assert!(sheet.column("error")[0].contains("price=lastPrice"), "{:?}", sheet.rows);
}

#[test]
fn quoted_cell_that_swallows_rows_gets_a_notice_and_a_note_of_two_lines_does_not() {
    let server = Server::start();
    let stray = "x,note\n90,a\n91,\"big\n92,b\n93,c\n94,12\"\n";
    assert!(notices(&server, &query(), stray).contains("lines 3 to 6 as one row"));
    assert_eq!(notices(&server, &query(), "x,note\n90,\"rolled,\nsee mail\"\n"), "");
}

#[test]
fn byte_order_mark_is_written_on_request() {
    let (server, book) = (Server::start(), "x,issuer\n90,Société\n");
    let plain = priced(&server, &query(), book);
    assert!(plain.starts_with("x,issuer"));
    assert_eq!(priced(&server, &format!("{}&bom=true", query()), book), format!("\u{FEFF}{plain}"));
}
