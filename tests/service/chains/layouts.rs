//! One chain in many layouts, each saved in many ways, gives one result.

use serde_json::json;

use super::{MARKET, RATES, valued};
use crate::books::{Sheet, workbooks};
use crate::harness::Server;

/// Every layout holds these. They have expired, so that reading them solves nothing.
const CONTRACTS: [&str; 4] = [
    "2026-12-18 call 97.5 7.1 7.3",
    "2026-12-18 put 97.5 2.05 2.15",
    "2026-12-18 call 105 3.2 3.4",
    "2026-12-18 put 105 5.6 5.8",
];

/// Cells stand between bars, and `{date}` is the expiry. Each has what its file lacks.
const LAYOUTS: [(&str, &str); 19] = [
    // Cboe's.
    ("", "\nXYZ Corporation|Last: 102.4|Change:  0.5
        Date: January 15, 2027 at 4:31 PM EST|Bid: 102.3|Ask: 102.5|Size: 9*11|Volume: 1,039,449
        Expiration Date|Calls|Last Sale|Net|Bid|Ask|IV|Delta|Strike|Puts|Last Sale|Net|Bid|Ask|IV|Delta
        {date}|XYZ261218C00097500|7|0.2|7.1|7.3|0.9|0.7|97.50|XYZ261218P00097500|2|0|2.05|2.15|0.9|-0.3
        {date}|XYZ261218C00105000|3|0.1|3.2|3.4|0.9|0.4|105.00|XYZ261218P00105000|5|0|5.6|5.8|0.9|-0.6"),
    // Cboe's older titles.
    ("", "XYZ (XYZ CORP)|102.4|+0.5|\nJan 15 2027 @ 16:31 ET|Bid|102.3|Ask|102.5|Size|9x11|
        Expiration Date|Calls|Bid|Ask|Strike|Puts|Bid|Ask
        {date}|XYZ261218C00097500|7.1|7.3|97.500|XYZ261218P00097500|2.05|2.15
        {date}|XYZ261218C00105000|3.2|3.4|105.000|XYZ261218P00105000|5.6|5.8"),
    // Nasdaq's.
    (MARKET, "expirygroup|expiryDate|c_Bid|c_Ask|c_colour|strike|p_Bid|p_Ask
        December 18, 2026||||False|||\n|Dec 18|7.1|7.3|True|97.5|2.05|2.15\n|Dec 18|3.2|3.4|False|105|5.6|5.8"),
    // Flattened JSON.
    ("valuation_date=2027-01-15", "details.contract_type|details.expiration_date|details.strike_price|\
        last_quote.bid|last_quote.ask|underlying_asset.price|underlying_asset.bid
        call|{date}|97.5|7.1|7.3|102.4|102\nput|{date}|97.5|2.05|2.15|102.4|102
        call|{date}|105|3.2|3.4|102.4|102\nput|{date}|105|5.6|5.8|102.4|102"),
    // Two data frames, merged.
    (MARKET, "strike|contractSymbol_x|bid_x|ask_x|contractSymbol_y|bid_y|ask_y
        97.5|XYZ261218P00097500|2.05|2.15|XYZ261218C00097500|7.1|7.3
        105|XYZ261218P00105000|5.6|5.8|XYZ261218C00105000|3.2|3.4"),
    // Yahoo's, through a data frame.
    (MARKET, "|contractSymbol|lastTradeDate|strike|lastPrice|bid|ask|impliedVolatility|T
        0|XYZ261218C00097500|2026-12-17 20:44:54+00:00|97.5|7|7.1|7.3|0.9|0.5
        1|XYZ261218P00097500|2026-12-16 20:44:54+00:00|97.5|2|2.05|2.15|0.9|0.5
        2|XYZ261218C00105000|2026-12-17 20:44:54+00:00|105.0|3|3.2|3.4|0.9|0.5
        3|XYZ261218P00105000|2026-12-17 20:44:54+00:00|105.0|5|5.6|5.8|0.9|0.5"),
    (MARKET, "Contract|Bid|Ask\nXYZ   261218C00097500|7.1|7.3\nO:XYZ261218P00097500|2.05|2.15
        XYZ261218C00105000|3.2|3.4\n.XYZ261218P105|5.6|5.8"),
    // Barchart's.
    ("spot=102.4&valuation_date=2027-01-15&expiry=2026-12-18", "Type|Bid|Ask|Volume|Strike|Type|Bid|Ask|Volume
        Call|7.10|7.30|N/A|97.50|Put|2.05|2.15|10\nCall|3.20|3.40|N/A|105.00|Put|5.60|5.80|N/A
        Downloaded from Barchart.com as of 01-15-2027 03:28pm CST"),
    // The National Stock Exchange's, whose puts mirror its calls.
    ("spot=102.4&valuation_date=2027-01-15&expiry=2026-12-18", "CALLS||PUTS
        |OI|LTP|BID QTY|BID|ASK|ASK QTY|STRIKE|BID QTY|BID|ASK|ASK QTY|LTP|OI|
        |18|7|50|7.10|7.30|25|97.50|50|2.05|2.15|75|2|-|\n|-|3|50|3.20|3.40|25|105.00|50|5.60|5.80|75|-|9|"),
    // Puts on the left.
    (MARKET, "Puts|||Calls||\nBid|Ask|Strike|Bid|Ask|Expiry
        2.05|2.15|97.5|7.1|7.3|{date}\n5.6|5.8|105|3.2|3.4|{date}"),
    ("spot=102.4&valuation_date=2027-01-15&option_type=put", "Expiry|Bid|Ask|Strike|Bid|Ask
        {date}|2.05|2.15|97.5|7.1|7.3\n{date}|5.6|5.8|105|3.2|3.4"),
    // Prefixed sides.
    ("", "[QUOTE_DATE]|[UNDERLYING_LAST]|[EXPIRE_DATE]|[C_IV]|[C_BID]|[C_ASK]|[STRIKE]|[P_BID]|[P_ASK]
        2027-01-15|102.4|{date}|0.9|7.1|7.3|97.5|2.05|2.15\n2027-01-15|102.4|{date}|0.9|3.2|3.4|105|5.6|5.8"),
    (MARKET, "Expiration|Put Ask|Put Bid|Strike Price|Call Ask|Call Bid|Bid
        {date}|2.15|2.05|97.5|7.3|7.1|102.3\n{date}|5.8|5.6|105|3.4|3.2|102.3"),
    // A pivot table's two lines of names.
    (MARKET, "||bid|bid|ask|ask\n||call|put|call|put\nexpiry|strike||||
        {date}|97.5|7.1|2.05|7.3|2.15\n{date}|105|3.2|5.6|3.4|5.8"),
    // An expiry that heads its rows.
    (MARKET, "Call Bid|Call Ask|Strike|Put Bid|Put Ask\nExpiration: {date}
        7.1|7.3|97.5|2.05|2.15\n3.2|3.4|105|5.6|5.8"),
    ("", "Kurs: 102.4\nStand: 15.01.2027\nTyp|Fälligkeit|Basispreis|Geld|Brief
        Call|{date}|97.5|7.1|7.3\nPut|{date}|97.5|2.05|2.15\nCall|{date}|105|3.2|3.4\nPut|{date}|105|5.6|5.8"),
    // The type under a name that nobody knows, and as a flag.
    (MARKET, "exdate|flavour|strike|best_bid|best_offer
        {date}|C|97.5|7.1|7.3\n{date}|P|97.5|2.05|2.15\n{date}|C|105|3.2|3.4\n{date}|P|105|5.6|5.8"),
    (MARKET, "expiry|is_call|strike|bid|ask
        {date}|True|97.5|7.1|7.3\n{date}|False|97.5|2.05|2.15\n{date}|True|105|3.2|3.4\n{date}|False|105|5.6|5.8"),
    ("spot=102.4&valuation_date=2027-01-15&column=strike=Level&column=expiry=Ends&column=call_bid=A\
        &column=call_ask=B&column=put_bid=C&column=put_ask=D", "Ends|Level|A|B|C|D
        {date}|97.5|7.1|7.3|2.05|2.15\n{date}|105|3.2|3.4|5.6|5.8"),
];

/// One way in which people save a table.
#[derive(Debug, Clone, Copy)]
struct Saving {
    separator: &'static str,
    line_end: &'static str,
    date: &'static str,
    has_decimal_comma: bool,
    title: &'static str,
    encode: fn(&str) -> Vec<u8>,
}

const PLAIN: Saving = Saving {
    separator: ",",
    line_end: "\n",
    date: "2026-12-18",
    has_decimal_comma: false,
    title: "",
    encode: |text| text.into(),
};

const SAVINGS: [Saving; 6] = [
    PLAIN,
    Saving {
        line_end: "\r\n",
        date: "12/18/2026",
        encode: |text| format!("\u{FEFF}{text}").into(),
        ..PLAIN
    },
    Saving {
        separator: ";",
        date: "18.12.2026",
        has_decimal_comma: true,
        encode: |text| text.chars().map(|letter| letter as u8).collect(),
        ..PLAIN
    },
    Saving {
        separator: "\t",
        date: "18-Dec-26",
        encode: |text| {
            format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
        },
        ..PLAIN
    },
    Saving { date: "Fri Dec 18 2026", title: "Option quotes\nFor the desk only\n\n", ..PLAIN },
    Saving { separator: "|", line_end: "\r", date: "December 18, 2026", ..PLAIN },
];

impl Saving {
    fn save(self, layout: &str) -> Vec<u8> {
        let cell = |cell: &str| match cell.replace("{date}", self.date) {
            cell if self.has_decimal_comma && cell.parse::<f64>().is_ok() => cell.replace('.', ","),
            cell if cell.contains(self.separator) => format!("\"{cell}\""),
            cell => cell,
        };
        let line =
            |line: &str| Vec::from_iter(line.trim().split('|').map(cell)).join(self.separator);
        let lines: Vec<_> = self.title.lines().chain(layout.lines()).map(line).collect();
        (self.encode)(&lines.join(self.line_end))
    }
}

fn query(lacking: &str) -> String {
    if lacking == MARKET { MARKET.into() } else { format!("{RATES}&{lacking}") }
}

fn contracts(sheet: &Sheet) -> Vec<String> {
    let columns = ["expiry", "option_type", "strike", "bid", "ask"].map(|name| sheet.column(name));
    (0..columns[0].len())
        .map(|row| columns.each_ref().map(|column| column[row]).join(" "))
        .collect()
}

#[track_caller]
fn assert_read(server: &Server, lacking: &str, file: &[u8]) {
    let answer = server.post(&format!("/chain?{}", query(lacking)), file);
    let shown = format!("{}\n{}", String::from_utf8_lossy(file), answer.text);
    assert_eq!(answer.status, 200, "{shown}");
    let sheet = Sheet::of(&answer);
    assert_eq!(contracts(&sheet), CONTRACTS, "{shown}");
    assert_eq!(sheet.column("status"), ["expired"; 4], "{shown}");
    assert_eq!(answer.header("stopline-spot"), Some("102.4"), "{shown}");
    assert!(answer.header("stopline-valuation-date").unwrap().starts_with("2027-01-15"), "{shown}");
}

#[test]
fn every_layout_saved_in_every_way_gives_the_same_contracts() {
    let server = Server::start();
    for (lacking, layout) in LAYOUTS {
        SAVINGS.iter().for_each(|saving| assert_read(&server, lacking, &saving.save(layout)));
    }
}

#[test]
fn every_layout_in_a_workbook_gives_the_same_contracts() {
    let server = Server::start();
    for (lacking, layout) in LAYOUTS {
        let lines: Vec<_> = layout.lines().map(|line| line.trim().replace('@', "&#64;")).collect();
        let cells =
            lines.join("\n").replace(": {date}", ": 2026-12-18").replace("{date}", "46374@1");
        assert_read(&server, lacking, &workbooks::of_one_sheet(workbooks::rows(&cells)));
    }
}

#[test]
fn json_rows_are_read_by_the_same_names() {
    let rows = json!([
        {"contractSymbol": "XYZ261218C00097500", "bid": 7.1, "ask": 7.3, "greeks": {"delta": 0.7}},
        {"option_type": "put", "expiry": "2026-12-18", "strike": 97.5, "bid": 2.05, "ask": 2.15},
        {"option_type": "C", "expiry": 1_797_552_000, "strike": "105", "bid": 3.2, "ask": 3.4},
        {"contractSymbol": "XYZ261218P00105000", "strike": null, "bid": 5.6, "ask": 5.8},
    ]);
    let server = Server::start();
    let body = json!({"spot": 102.4, "valuation_date": "2027-01-15", "rows": rows});
    assert_read(&server, "format=csv", body.to_string().as_bytes());
    assert_read(
        &server,
        "format=csv&spot=102.4&valuation_date=2027-01-15",
        rows.to_string().as_bytes(),
    );
}

#[test]
fn notices_say_which_columns_and_titles_were_taken() {
    let server = Server::start();
    let cboe = PLAIN.save(LAYOUTS[0].1);
    let (_, notices) = valued(&server, RATES, &cboe);
    for part in [
        r#"strike from "Strike""#,
        r#"the put's symbol from "Puts", bid from "Bid" (column 13)"#,
        "took spot 102.4 and valuation_date 2027-01-15T16:31:00-05:00 from the title lines",
    ] {
        assert!(notices.contains(part), "{notices}");
    }
    assert!(!notices.contains("IV") && !notices.contains("Delta"), "{notices}");
    let (_, notices) = valued(&server, &format!("{RATES}&spot=101"), &cboe);
    assert!(notices.contains("spot 101, not 102.4"), "{notices}");
}

#[test]
fn named_price_stands_in_place_of_the_mid() {
    let file = "symbol,bid,ask,LTP\nXYZ261218C00097500,7.1,7.3,7.25\n";
    let (sheet, _) = valued(&Server::start(), &format!("{MARKET}&column=price=LTP"), file);
    assert_eq!(sheet.column("price"), ["7.25"]);
}

#[test]
fn prices_may_stand_under_call_and_put_alone() {
    let (sheet, _) =
        valued(&Server::start(), &format!("{MARKET}&T=0"), "Put,Strike,Call\n2.1,97.5,7.2\n");
    assert_eq!(
        (sheet.column("option_type"), sheet.column("price")),
        (vec!["call", "put"], vec!["7.2", "2.1"])
    );
}

#[test]
fn heading_holds_until_the_next_line_of_words() {
    let file = "XYZ calls for December 18, 2026\nStrike,Bid,Ask\n100,1,2\n\
        Put options (delayed)\n100,1,2\nPuts for December 11, 2026\n100,1,2\n\
        Calls for the 3rd Friday\n100,1,2\nThe other side\n100,1,2\n";
    let (sheet, notices) = valued(&Server::start(), MARKET, file);
    assert_eq!(sheet.column("option_type"), ["call", "put", "put", "call", ""]);
    assert_eq!(sheet.column("expiry"), ["2026-12-18", "2026-12-18", "2026-12-11", "", ""]);
    assert!(notices.contains("option_type call and expiry 2026-12-18 from the title"), "{notices}");
}

#[test]
fn expiry_in_utc_beside_a_us_symbol_is_on_new_york_s_clock() {
    let server = Server::start();
    let [timed, bare] = ["2027-01-19T21:00:00Z", "2027-01-19"].map(|expiry| {
        let file = format!("symbol,expiry,bid,ask\nXYZ270119P00102000,{expiry},1,1.1\n");
        valued(&server, MARKET, file).0.number("implied_volatility", 0)
    });
    assert_eq!(timed, bare);
}

#[test]
fn result_can_be_sent_again() {
    let server = Server::start();
    let file = "symbol,bid,ask\nXYZ270416P00100000,5.1,5.2\nXYZ270416C00200000,0,0.05\n";
    let first = server.post(&format!("/chain?{MARKET}"), file).text;
    assert_eq!(server.post(&format!("/chain?{MARKET}"), &first).text, first);
}
