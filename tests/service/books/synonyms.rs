//! A book reads the headers and the symbols that a chain does, but only to fill a gap.

use super::{MARKET, PAPER_PRICE, Sheet, assert_refused, notices, priced};
use crate::harness::Server;

/// On the day of expiry a price is the payoff.
fn on_expiry() -> String {
    format!("valuation_date=2027-03-19&sigma=0.4&{MARKET}")
}

#[track_caller]
fn prices(server: &Server, query: &str, book: &str) -> String {
    Sheet::new(&priced(server, query, book)).column("price").join(" ")
}

#[test]
fn vendors_headers_give_the_result_of_the_fields_own() {
    let (server, query) = (Server::start(), format!("sigma=0.4&{MARKET}"));
    let row = "T,100,2028-01-15,82.11,2027-01-15\n";
    let expected = priced(&server, &query, format!("root,strike,expiry,x,valuation_date\n{row}"));
    assert!((Sheet::new(&expected).number("price", 0) - PAPER_PRICE).abs() < 1e-4);
    for header in [
        "Strike Price,Expiration,Underlying Price,Quote Date",
        "Basispreis,Fälligkeit,Spot (INR),Datum",
        "details.strike_price,maturity,underlying_asset.price,as_of",
        "Strikes,Exp. Date,Underlying,date",
    ] {
        let book = format!("Positions,2027-01-15\nroot,{header}\n{row}");
        assert_eq!(priced(&server, &query, &book), expected, "{header}");
        assert!(notices(&server, &query, &book).starts_with("took strike from"), "{header}");
    }
}

#[test]
fn labels_of_the_page_are_read() {
    let server = Server::start();
    let row =
        "82.11,4.78,0.5,Put,100,2028-01-15,2027-01-15,0.4,0,0.75:2,Hull-White,0.3,0,0,1:0.04\n";
    let own = "x,r (%),t,Type,K,expiry,valuation_date,sigma,q,dividends,model,kappa,beta,rho,curve";
    let labels = "Stock price,Short rate (%),Time,Type,Strike,or expiry,Valuation date,Volatility,\
        Dividend yield,Cash dividends,Model,Mean reversion,Rate volatility,Correlation,Zero curve";
    let [own, labelled] =
        [own, labels].map(|header| priced(&server, "accuracy=fast", format!("{header}\n{row}")));
    assert_eq!((Sheet::new(&own).column("error"), &labelled), (vec![""], &own));

    let target = format!("/implied-volatility?K=100&T=1&x=82.11&{MARKET}");
    let found = Sheet::of(&server.post(&target, format!("or market price\n{PAPER_PRICE}\n")));
    assert!((found.number("implied_volatility", 0) - 0.4).abs() < 1e-5);
}

#[test]
fn symbol_alone_gives_the_type_the_expiry_and_the_strike() {
    let (server, query) = (Server::start(), format!("{}&x=110&option_type=put", on_expiry()));
    let book = "Symbol\nXYZ270319C00100000\nXYZ 03/19/2027 105.00 C\n.XYZ270319P112.5\nXYZ\n";
    let sheet = Sheet::new(&priced(&server, &query, book));
    assert_eq!(sheet.column("price"), ["10", "5", "2.5", ""]);
    assert!(sheet.column("error")[3].contains("it must be an option's symbol"));
    let told = notices(&server, &query, book);
    assert_eq!(told, "took strike and expiry from the symbols in \"Symbol\"");
}

#[test]
fn result_of_a_book_of_symbols_can_be_sent_again() {
    let (server, query) = (Server::start(), on_expiry());
    for book in ["symbol,x\nXYZ270319C00100000,110\n", "id,x,sigma\nXYZ_031927C100,110,0.3\n"] {
        let first = priced(&server, &query, book);
        assert_eq!(Sheet::new(&first).column("price"), ["10"]);
        assert_eq!(priced(&server, &query, &first), first);
        assert_eq!(priced(&server, "", &first), first);
    }
}

#[test]
fn synonym_passes_through_where_it_would_change_a_book_that_has_a_price() {
    let (server, query) = (Server::start(), format!("K=100&T=0&sigma=0.4&{MARKET}"));
    for (header, cell, reason) in [
        ("Strike Price", "95", "the strike is given already"),
        ("Underlying Price", "70", "the spot is given already"),
        ("Expiration", "2030-01-18", "the expiry is given already"),
        ("Time", "10:32", "its cells are no values of t"),
        ("Time", "0.5", "the book can be priced without it"),
        ("Zero curve", "1:0.04", "the book can be priced without it"),
        ("Symbol", "XYZ300118P00095000", "the strike and expiry are given"),
    ] {
        let book = format!("x,{header}\n90,{cell}\n");
        let sheet = Sheet::new(&priced(&server, &query, &book));
        assert_eq!((sheet.column("price"), sheet.column(header)), (vec!["10"], vec![cell]));
        let told = notices(&server, &query, &book);
        assert!(told.contains(&format!("\"{header}\" through, since {reason}")), "{told}");
    }
}

#[test]
fn synonym_does_not_amend_a_whole_surface() {
    let server = Server::start();
    let id = server.post("/boundary", crate::harness::PAPER).ok()["surface_id"].take();
    let book = "x,Strike Price,symbol\n82.11,95,XYZ300118P00095000\n";
    for query in [format!("surface_id={}&r=0.0478", id.as_str().unwrap()), "r=0.0478".into()] {
        let sheet = Sheet::of(&server.post(&format!("/price?{query}"), book));
        assert!((sheet.number("price", 0) - PAPER_PRICE).abs() < 1e-4);
    }
}

#[test]
fn symbol_gives_only_the_terms_that_nothing_else_does() {
    let book = "symbol,Strike Price,x\nXYZ270319C00100000,95,110\n";
    assert_eq!(prices(&Server::start(), &on_expiry(), book), "15");
}

#[test]
fn better_of_two_synonyms_is_read_and_equal_ones_are_refused() {
    let (server, query) = (Server::start(), format!("T=0&sigma=0.4&{MARKET}"));
    assert_eq!(prices(&server, &query, "Exercise Price,Strike Price,x\n95,100,90\n"), "10");
    assert_eq!(prices(&server, &query, "Exercise Price,Strike Price,x\n95,n/a,90\n"), "5");
    assert_refused(&server, "strike_x,strike_y,x\n95,100,90\n", 422, "second column for strike");
}

#[test]
fn title_of_synonyms_is_not_taken_for_the_header() {
    let book = "Underlying,Stock Price\nXYZ,70\nsymbol,x,2027\nXYZ,90,1\n";
    assert_eq!(prices(&Server::start(), &format!("K=100&T=0&sigma=0.4&{MARKET}"), book), "10");
}

#[test]
fn bad_cell_under_a_synonym_costs_only_its_row() {
    let book =
        "Symbol,Stock price\nXYZ,110\nXYZ270319C00100000,n/a\nTotal,-\nXYZ270319C00100000,110\n";
    assert_eq!(prices(&Server::start(), &on_expiry(), book), "   10");
}

#[test]
fn near_miss_of_a_synonym_is_no_typo() {
    let query = format!("K=100&T=0&sigma=0.4&{MARKET}");
    assert_eq!(prices(&Server::start(), &query, "x,Timer,Short rats\n90,1,2\n"), "10");
}
