//! The same numbers, in each publisher's layout and as spreadsheets save them.

use jiff::civil::Date;
use serde_json::Value;

use super::{Upload, example, outcome, post_form};
use crate::books::workbooks::{of_one_sheet, rows};
use crate::harness::{Server, assert_near};

/// The example `name` under another `header`, with the `line` of each date and its other cells.
fn rewritten(name: &str, header: &str, line: impl Fn(Date, &str) -> String) -> String {
    let line = |text: &str| {
        let (day, cells) = text.split_once(',').unwrap();
        line(Date::strptime("%m/%d/%Y", day).or_else(|_| day[..10].parse()).unwrap(), cells)
    };
    let lines: Vec<_> = example(name).lines().skip(1).map(line).collect();
    format!("{header}\n{}\n", lines.join("\n"))
}

/// A `pattern` has the codes of `strftime` for the date, and `{}` for the other cells.
fn laid_out(name: &str, header: &str, pattern: &str) -> String {
    rewritten(name, header, |day, cells| day.strftime(pattern).to_string().replace("{}", cells))
}

fn in_decimals(header: &str) -> String {
    rewritten("rates", header, |day, rate| format!("{day},0.0{}", rate.replace('.', "")))
}

/// Asserts that each of `files` gives the fit of the example `name`.
#[track_caller]
fn assert_alike(input: &str, name: &str, files: impl IntoIterator<Item = impl AsRef<[u8]>>) {
    let (server, yields) = (Server::start(), example("yields"));
    let fit = |file: &[u8]| {
        let beside = (input == "stock_history").then_some(("yields", yields.as_bytes()));
        let files: Vec<Upload> = [(input, file)].into_iter().chain(beside).collect();
        outcome(&server, "valuation_date=2027-01-15&years=2", &files)
    };
    let expected = Ok(fit(example(name).as_bytes()).unwrap());
    for file in files {
        assert_eq!(fit(file.as_ref()), expected, "{}", String::from_utf8_lossy(file.as_ref()));
    }
}

#[test]
fn yields_of_the_treasury_and_fred_and_as_saved_again() {
    let tenors = "1 Mo,3 Mo,6 Mo,1 Yr,2 Yr,3 Yr,5 Yr,7 Yr,10 Yr,30 Yr";
    let fred = "observation_date,DGS1MO,DGS3MO,DGS6MO,DGS1,DGS2,DGS3,DGS5,DGS7,DGS10,DGS30";
    let german = laid_out("yields", &format!("Datum,{tenors}"), "%d/%m/%Y,{}");
    let sheet = rewritten("yields", &format!("Par yields\n\nDate,{tenors}"), |day, cells| {
        format!("{}@1,{cells}", (day - Date::constant(1899, 12, 30)).get_days())
    });
    let texts = [
        laid_out("yields", fred, "%F,{}") + "2026-12-25,,,,,,,,,,\n",
        laid_out("yields", &format!("Date,{tenors},1.5 Month"), "%-m/%-d/%y,{},N/A"),
        german.replace(',', ";").replace('.', ",").replace('/', ".").replace('\n', "\r\n"),
    ];
    let workbook = of_one_sheet(rows(&sheet.replace(',', "|")));
    assert_alike("yields", "yields", texts.map(String::into_bytes).into_iter().chain([workbook]));
}

#[test]
fn rates_of_fred_the_new_york_fed_and_the_ecb() {
    let new_york = "Effective Date,Rate Type,Rate (%),1st Percentile (%),Volume ($Billions)";
    let ecb = r#""DATE","TIME PERIOD","Euro short-term rate (EST.B.EU000A2X2A25.WT)""#;
    let files = [
        laid_out("rates", "DATE,EFFR", "%F,{}") + "2026-12-25,.\n",
        laid_out("rates", new_york, "%m/%d/%Y,SOFR,{},1.25,849") + ",,,,\n",
        laid_out("rates", ecb, r#""%F","%d %b %Y","{}""#),
        laid_out("rates", "date,rate", "%F,{}%%"),
    ];
    assert_alike("rate_history", "rates", files);
}

#[test]
fn closes_of_yahoo_and_nasdaq() {
    let three_rows = "Price,Adj Close,Close,Volume\nTicker,ABC,ABC,ABC\nDate,,,";
    let files = [
        laid_out("closes", three_rows, "%F,{},7,1000"),
        laid_out("closes", "Date,Open,Close,Dividends", "%F 00:00:00-05:00,7,{},0.0"),
        laid_out("closes", "Date,Close/Last,Volume,Open", "%m/%d/%Y,${},1000,$7"),
    ];
    assert_alike("stock_history", "closes", files);
}

#[test]
fn dividends_of_nasdaq_and_among_yahoos_closes() {
    let nasdaq = "Payment Date,Ex/EFF Date,Type,Cash Amount";
    let files = [
        laid_out("dividends", nasdaq, "12/31/%Y,%m/%d/%Y,Cash,${}")
            + "12/31/2026,12/14/2026,Special,$0.45\n",
        laid_out("dividends", "Date,Close,Dividends", "%F,80,{}") + "2027-01-14,81,0.0\n",
    ];
    assert_alike("dividend_history", "dividends", files);
}

#[test]
fn files_of_one_input_are_joined() {
    let (server, whole) = (Server::start(), example("yields"));
    let without = |year: &str| {
        whole.lines().filter(|line| !line.contains(year)).collect::<Vec<_>>().join("\n")
    };
    let years = ["/2026", "/2027"].map(without);
    let joined = outcome(&server, "", &years.each_ref().map(|file| ("yields", file.as_bytes())));
    assert_eq!(joined.unwrap(), outcome(&server, "", &[("yields", whole.as_bytes())]).unwrap());
}

#[test]
fn unit_is_asked_for_where_a_file_does_not_show_it() {
    let server = Server::start();
    let rate = |query, file: &str| -> Result<Value, String> {
        let fit = outcome(&server, query, &[("rate_history", file.as_bytes())])?;
        Ok(fit["parameters"]["rate"].clone())
    };
    // Whoever divides a download by 100 may keep its header.
    for file in ["date,rate", "DATE,DTB3"].map(in_decimals) {
        assert!(rate("", &file).unwrap_err().contains("set rate_unit"));
        assert_eq!(rate("rate_unit=decimal", &file), Ok(0.0478.into()));
        assert_eq!(rate("rate_unit=percent", &file), Ok(0.000478.into()));
    }
    let low = |header| rewritten("rates", header, |day, rate| format!("{day},0.0{}", &rate[..1]));
    assert!(rate("", &low("date,rate")).unwrap_err().contains("set rate_unit"));
    assert_eq!(rate("", &low("DATE,DTB3")), Ok(0.0004.into()));

    let percent = example("rates");
    let answer = post_form(&server, "rate_unit=decimal", &[("rate_history", percent.as_bytes())]);
    assert_eq!(answer.ok()["parameters"]["rate"], 0.0478);
    assert!(answer.header("stopline-notices").unwrap().contains("in percent"));
    assert!(rate("", &(percent + "2027-02-12,0.0478\n")).unwrap_err().contains("one unit"));
}

#[test]
fn column_is_named_where_several_could_be_meant() {
    let (server, file) = (Server::start(), laid_out("rates", "DATE,DTB6,DTB3", "%F,9,{}"));
    let fit = |query| outcome(&server, query, &[("rate_history", file.as_bytes())]);
    assert!(fit("").unwrap_err().contains("column=rate=HEADER"));
    assert_eq!(fit("column=rate=DTB3").unwrap()["parameters"]["rate"], 0.0478);
}

#[test]
fn fault_names_the_input_the_file_and_the_cause() {
    let (server, closes) = (Server::start(), example("closes"));
    let (rates, yields) = (example("rates"), example("yields"));
    for (query, input, file, cause) in [
        ("", "yields", yields.replacen("4.79", "4.7x", 1), "line 2, under"),
        ("", "yields", closes.clone(), "names no tenor"),
        ("valuation_date=2026-08-28", "yields", yields.clone(), "too few dates"),
        ("valuation_date=2020-01-02", "yields", yields.clone(), "no dates in common"),
        ("model=cir", "rate_history", rates + "2027-02-12,-0.01\n", "0 or less"),
        ("", "rate_history", "DATE,EFFR\n".into(), "no values"),
        ("", "rate_history", closes.clone(), "no column for the rate"),
        ("", "dividend_history", closes, "no column for the amount"),
    ] {
        let fault = outcome(&server, query, &[(input, file.as_bytes())]).unwrap_err();
        assert!(
            fault.starts_with(&format!("{input}: 0.csv: ")) && fault.contains(cause),
            "{fault}"
        );
    }
    let faults = outcome(&server, "", &[("yields", b"a,b\n"), ("stock_history", b"\0\x01\x02")]);
    assert_eq!(faults.unwrap_err().lines().count(), 2);
}

#[test]
fn a_few_days_of_january_give_a_curve_beside_given_dynamics() {
    let (server, given) = (Server::start(), "rate_volatility=0.01&mean_reversion=0.1");
    let treasurys = "Date,6 Mo,2 Yr\n01/05/2027,4,4\n01/04/2027,5,5\n";
    let others = "Date,6M,2Y\n01/11/2027,4,4\n01/08/2027,5,5\n01/07/2027,5,5\n";
    for (file, day) in [(treasurys, "2027-01-05"), (others, "2027-01-11")] {
        let files = [("yields", file.as_bytes())];
        let parameters = &outcome(&server, given, &files).unwrap()["parameters"];
        assert_eq!(
            (&parameters["valuation_date"], &parameters["rate_volatility"]),
            (&day.into(), &0.01.into())
        );
        // A flat par yield that is paid twice a year.
        assert_near(&parameters["curve"][1]["zero_rate"], 2.0 * 1.02_f64.ln(), 1e-9);
        assert!(outcome(&server, "", &files).unwrap_err().contains("or give rate_volatility"));
    }
}
