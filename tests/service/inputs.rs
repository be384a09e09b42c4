//! Files in vendors' and publishers' layouts, each with its command and its right result.

use serde_json::Value;

use crate::books::{Sheet, text};
use crate::harness::stopline;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/inputs");

/// A result in JSON as it is, and one in CSV as an object of `rows`.
fn as_json(output: &str) -> Value {
    serde_json::from_str(output).unwrap_or_else(|_| {
        let mut reader = csv::Reader::from_reader(output.as_bytes());
        let header = reader.headers().unwrap().clone();
        let cell = |text: &str| text.parse::<f64>().map_or_else(|_| text.into(), Value::from);
        let row =
            |row: csv::StringRecord| Value::from_iter(header.iter().zip(row.iter().map(cell)));
        Value::from_iter([(
            "rows",
            Value::from_iter(reader.records().map(Result::unwrap).map(row)),
        )])
    })
}

fn holds(check: &Value, output: &str, messages: &str) -> bool {
    let words = |key: &str| check[key].as_array().into_iter().flatten().flat_map(Value::as_str);
    if words("message_has").next().is_some() {
        return words("message_has").all(|word| messages.contains(word));
    }
    if words("or_message_has_one_of").any(|word| messages.to_lowercase().contains(word)) {
        return true;
    }
    let result = as_json(output);
    let is_near = |got: &Value, key: &str| match got.as_f64().zip(check[key].as_f64()) {
        Some((got, expected)) => (got - expected).abs() <= check["within"].as_f64().unwrap(),
        None => *got == check[key],
    };
    if let Some(field) = check["field"].as_str() {
        let path = format!("/{}", field.replace('.', "/"));
        return result
            .pointer(&path)
            .or(result["rows"].pointer(&path))
            .is_some_and(|got| is_near(got, "value"));
    }
    let (rows, wanted) = (result["rows"].as_array().unwrap(), &check["contract"]);
    let is_wanted = |row: &&Value| {
        row["option_type"] == wanted["option_type"]
            && row["strike"].as_f64() == wanted["strike"].as_f64()
            && row["expiry"].as_str().is_some_and(|it| it[..10] == wanted["expiry"])
    };
    rows.iter()
        .find(is_wanted)
        .is_some_and(|row| is_near(&row["implied_volatility"], "implied_volatility"))
        && check["rows"] == rows.len()
        && check["ok"] == rows.iter().filter(|row| row["status"] == "ok").count()
}

#[test]
fn every_file_gives_its_result() {
    let cases: Vec<Value> =
        serde_json::from_str(include_str!("../data/inputs/cases.json")).unwrap();
    for case in cases {
        let arguments = case["args"].as_array().unwrap().iter().flat_map(Value::as_str);
        let output = stopline().current_dir(FOLDER).args(arguments).output().unwrap();
        let (result, messages) = (text(&output.stdout), text(&output.stderr));
        assert!(holds(&case["check"], result, messages), "{case}\n{messages}");
    }
}

#[test]
fn a_books_symbols_imply_new_yorks_calendar_and_its_own_calendars_pass_through() {
    // The Monday before the ex-date is Labor Day, so in New York the call is exercised on Friday.
    let market = "rate=0.04&rate-volatility=0&spot=103&volatility=0.25&valuation-date=2027-09-03&dividends=2027-09-07:1";
    let price = |book: &str| {
        Sheet::new(text(&crate::books::run(&["price", "-"], market, book).stdout))
            .number("price", 0)
    };
    assert_eq!(price("symbol,calendar\nXYZ270910C00100000,TARGET\n"), 3.0);
    assert!(price("symbol,calendar\nXYZ270910C00100000,weekdays\n") > 3.01);
}
