//! Files of several stocks or days.

use super::{RATES, valued};
use crate::harness::Server;

const HEADER: &str = "quote_date,underlying_price,symbol,bid,ask\n";
const FRIDAY: &str = "2027-01-15,102.4,XYZ270319P00100000,3.55,3.65\n";
const TUESDAY: &str = "2027-01-19,101,XYZ270319P00100000,4.05,4.15\n";
const OTHER: &str = "2027-01-15,18.2,ZZW270319P00019000,1.30,1.40\n";

#[test]
fn each_stock_and_day_is_valued_as_it_would_be_alone() {
    let server = Server::start();
    let (all, _) = valued(&server, RATES, [HEADER, FRIDAY, TUESDAY, OTHER].concat());
    for (index, row) in [FRIDAY, TUESDAY, OTHER].into_iter().enumerate() {
        let (alone, _) = valued(&server, RATES, [HEADER, row].concat());
        assert_eq!(all.number("implied_volatility", index), alone.number("implied_volatility", 0));
    }
    assert_eq!(all.column("root"), ["XYZ", "XYZ", "ZZW"]);
    assert_eq!(all.column("valuation_date"), ["2027-01-15", "2027-01-19", "2027-01-15"]);
    assert_eq!([0, 1, 2].map(|row| all.number("spot", row)), [102.4, 101.0, 18.2]);
}

#[test]
fn one_spot_or_one_list_of_dividends_serves_one_stock() {
    let (server, file) = (Server::start(), [HEADER, FRIDAY, FRIDAY, OTHER].concat());
    for field in ["spot=102.4", "dividends=2027-02-18:0.8"] {
        let (sheet, _) = valued(&server, &format!("{RATES}&{field}"), &file);
        assert_eq!(sheet.column("status"), ["ok", "ok", "invalid"], "{field}");
    }
    let (picked, _) = valued(&server, &format!("{RATES}&root=zzw&spot=18.2"), &file);
    assert_eq!((picked.column("root"), picked.column("status")), (vec!["ZZW"], vec!["ok"]));
    let faults = server.post(&format!("/chain?{RATES}&root=SPY"), &file).faults();
    assert!(faults[0].0 == "root" && faults[0].1.ends_with("has XYZ, ZZW"), "{faults:?}");
}

#[test]
fn a_given_spot_or_date_overrides_one_day_and_is_refused_for_several() {
    let server = Server::start();
    for (given, field) in [("spot=102.4", "x"), ("valuation_date=2027-01-15", "valuation_date")] {
        let faults = server
            .post(&format!("/chain?{RATES}&{given}"), [HEADER, FRIDAY, TUESDAY].concat())
            .faults();
        assert!(faults[0].0 == field && faults[0].1.contains("2 dates"), "{faults:?}");
    }
    let (sheet, notices) =
        valued(&server, &format!("{RATES}&valuation_date=2027-01-19"), [HEADER, FRIDAY].concat());
    assert_eq!(sheet.column("valuation_date"), ["2027-01-19"]);
    assert!(notices.contains("though the quotes are of 2027-01-15"), "{notices}");
}
