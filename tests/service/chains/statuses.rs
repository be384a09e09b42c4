//! Every row gets an answer or a reason, and spoils no other.

use super::{MARKET, RATES, valued};
use crate::harness::Server;

#[test]
fn each_kind_of_quote_has_its_status() {
    let rows = [
        ("XYZ270416P00100000,5.1,5.2,9", "ok", "5.15", ""),
        ("XYZ270416P00100000,0,0,5.15", "ok", "5.15", "last_trade_used"),
        ("XYZ270416P00100000,N/A,,5.15", "ok", "5.15", "last_trade_used"),
        ("XYZ270416P00100000,0,5.2,5.15", "no_quote", "", ""),
        ("XYZ270416P00100000,5.2,5.1,5.15", "no_quote", "", ""),
        ("XYZ270416P00100000,,,", "no_quote", "", ""),
        ("XYZ270416P00120000,16,18.5,", "below_minimum", "17.25", ""),
        ("XYZ270416C00100000,110,112,", "above_maximum", "111", ""),
        ("XYZ270115C00100000,2.3,2.5,", "expired", "2.4", ""),
        ("XYZ261218C00100000,2.3,2.5,", "expired", "2.4", ""),
        ("XYZ1270416C00100000,7,7.2,", "adjusted", "7.1", ""),
        ("XYZ270416C00100000,seven,7.2,", "invalid", "", ""),
        ("XYZ270416C00100000,-7,7.2,", "invalid", "", ""),
        ("ABC270416C00100000,7,7.2,", "invalid", "", ""),
        ("XYZ271316C00100000,7,7.2,", "invalid", "", ""),
    ];
    let file = format!("symbol,bid,ask,last\n{}", rows.map(|row| row.0).join("\n"));
    let (sheet, _) = valued(&Server::start(), MARKET, file);
    assert_eq!(sheet.column("status"), rows.map(|row| row.1));
    assert_eq!(sheet.column("price"), rows.map(|row| row.2));
    assert_eq!(sheet.column("warnings"), rows.map(|row| row.3));

    let filled =
        |name| Vec::from_iter((0..rows.len()).filter(|&row| !sheet.column(name)[row].is_empty()));
    for name in ["implied_volatility", "error_estimate", "delta", "early_exercise_premium"] {
        assert_eq!(filled(name), [0, 1, 2], "{name}");
    }
    assert_eq!(filled("bid_volatility"), [0, 4]);
    assert_eq!(filled("ask_volatility"), [0, 3, 4, 6]);
    assert_eq!(filled("error"), [11, 12, 13, 14]);
    let causes = ["line 13, column 2 (bid)", "0 or more", "option on ABC", "an option's symbol"];
    for (error, cause) in sheet.column("error")[11..].iter().zip(causes) {
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn quote_whose_mid_would_overflow_is_invalid() {
    let (sheet, _) =
        valued(&Server::start(), MARKET, "symbol,bid,ask\nXYZ261218C00100000,1e308,1e308\n");
    assert_eq!((sheet.column("status"), sheet.column("price")), (vec!["invalid"], vec![""]));
}

#[test]
fn type_is_never_assumed_and_a_symbol_must_agree_with_its_columns() {
    let server = Server::start();
    let file = "symbol,type,expiry,strike,bid,ask\n\
        ,,2026-12-18,100,1,2\n\
        XYZ261218C00100000,put,2026-12-18,100,1,2\n\
        XYZ261218C00100000,call,2026-12-11,100,1,2\n\
        XYZ261218C00100000,call,2026-12-18,105,1,2\n\
        XYZ261218C00100000,,,,1,2\n";
    let (sheet, _) = valued(&server, MARKET, file);
    assert_eq!(sheet.column("status"), ["invalid", "invalid", "invalid", "invalid", "expired"]);
    for (error, name) in
        sheet.column("error").iter().zip(["option_type", "option_type", "expiry", "strike"])
    {
        assert!(error.contains(name), "{error}");
    }
}

#[test]
fn quotes_after_the_close_are_the_close_s() {
    let server = Server::start();
    let at = |time: &str| {
        let file = format!(
            "XYZ,Last: 102.4\n\"Date: January 15, 2027 at {time}\"\nsymbol,bid,ask\n\
            XYZ270115P00102000,0.2,0.3\nXYZ270119P00102000,1,1.1\n"
        );
        valued(&server, RATES, file).0
    };
    let (close, morning) = (at("4:00 PM EST"), at("7:00 AM PST"));
    assert_eq!(close.column("status"), ["expired", "ok"]);
    assert_eq!(morning.column("status"), ["ok", "ok"]);
    for evening in ["9:30 PM EST", "1:30 PM PST"] {
        assert_eq!(at(evening).column("implied_volatility"), close.column("implied_volatility"));
    }
    // The same price over 102 hours in place of 96.
    let ratio = morning.number("implied_volatility", 1) / close.number("implied_volatility", 1);
    assert!((ratio - (96.0_f64 / 102.0).sqrt()).abs() < 2e-3, "{ratio}");
}

#[test]
fn options_of_another_kind_say_so() {
    let server = Server::start();
    let query = format!("{MARKET}&expiry=2026-12-18");
    for (file, doubt) in [
        ("symbol,bid,ask\nSPXW261218C00100000,1,2\n", "SPXW options are European"),
        ("S&P 100 Index\ntype,strike,bid,ask\ncall,100,1,2\n", "an index"),
        ("type,strike,bid,ask,style\ncall,100,1,2,European\n", "European"),
        ("CALLS,,PUTS\nCHNG IN OI,LTP,STRIKE,LTP,CHNG IN OI\n8,1,100,2,9\n", "India"),
        ("Type,Strike,Last,Premium\nCall,100,2.25s,112.50\n", "futures"),
        ("symbol,bid,ask\nXYZ1261218C00100000,1,2\n", "adjusted"),
        ("Calls,,Puts\nlast,strike,last\n1,90,14\n3,95,9\n5,100,6\n8,105,4\n", "puts fall with"),
        ("type,strike,bid,ask\ncall,100000,1,2\n", "far from the strikes"),
        (
            "type,strike,bid,ask,dividend_yield\ncall,100,1,2,0.02\n",
            "did not read \"dividend_yield\"",
        ),
    ] {
        let (_, notices) = valued(&server, &query, file);
        assert!(notices.contains(doubt), "{notices}");
    }
    let (_, notices) =
        valued(&server, &query, "XYZ Index Fund\ntype,strike,bid,ask\ncall,100,1,2\n");
    assert_eq!(notices.lines().count(), 1, "{notices}");
}
