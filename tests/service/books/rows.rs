//! `POST /price`: what is priced, in what order, and at what cost.

use serde_json::{Value, json};

use super::{MARKET, PAPER_PRICE, Sheet};
use crate::harness::{PAPER, PAPER_QUERY, Server};
use crate::load::{await_metric, endless};

fn paper_with(more: Value) -> String {
    let mut body: Value = serde_json::from_str(PAPER).unwrap();
    body.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    body.to_string()
}

#[test]
fn object_without_rows_is_answered_as_a_query_is() {
    let server = Server::start();
    let posted = server.post("/price", paper_with(json!({"r": 0.0478, "x": 82.11}))).ok();
    assert_eq!(posted, server.get(&format!("/price?{PAPER_QUERY}&r=0.0478&x=82.11")).ok());
    assert!((posted["price"].as_f64().unwrap() - PAPER_PRICE).abs() < 1e-4);
}

#[test]
fn rows_mix_models_and_contracts_and_each_gets_its_own_single_answer() {
    let server = Server::start();
    let rows = json!([
        {"x": 90},
        {"x": 90, "model": "cir", "gamma": 0.1, "option_type": "call", "q": 0.05},
        {"x": 90, "model": "hull_white", "curve": [{"time": 1, "zero_rate": 0.04}]},
        {"x": 90, "expiry": "2027-03-15", "valuation_date": "2027-01-01", "K": 95},
        {"x": 90, "model": "cir", "gamma": 0.1, "option_type": "call", "q": 0.05, "r": 0.6},
    ]);
    let shared = "accuracy=fast&sigma=0.4&rho=0.5&kappa=0.3&x=90";
    let singles = [
        "K=100&T=1&theta=0.05&beta=0.01&r=0.03",
        "K=100&T=1&theta=0.05&model=cir&gamma=0.1&option_type=call&q=0.05&r=0.03",
        "K=100&T=1&beta=0.01&model=hull_white&curve=1:0.04&r=0.03",
        "K=95&T=0.2&theta=0.05&beta=0.01&r=0.03",
        "K=100&T=1&theta=0.05&model=cir&gamma=0.1&option_type=call&q=0.05&r=0.6",
    ];
    let answer = server.post("/price?r=0.03&accuracy=fast", paper_with(json!({"rows": rows}))).ok();
    let expected = singles.map(|own| server.get(&format!("/price?{shared}&{own}")).ok());
    assert_eq!(answer, json!({"rows": expected, "failed": 0}));
}

#[test]
fn bad_row_has_its_own_error_and_label_and_costs_no_other() {
    let rows =
        json!([{"label": "a", "x": -1}, {"label": 7, "x": 82.11}, 3, {"x": 80, "volatilty": 1}]);
    let answer = Server::start().post("/price", paper_with(json!({"r": 0.0478, "rows": rows})));
    assert_eq!(answer.header("stopline-failed-rows"), Some("3"));
    let answer = answer.ok();
    let rows = &answer["rows"];
    assert_eq!(
        (&answer["failed"], &rows[0]["label"], &rows[1]["label"]),
        (&json!(3), &json!("a"), &json!(7))
    );
    assert_eq!(
        (&rows[0]["error"]["status"], &rows[0]["error"]["errors"][0]["field"]),
        (&json!(422), &json!("x"))
    );
    assert!((rows[1]["price"].as_f64().unwrap() - PAPER_PRICE).abs() < 1e-4);
    assert!(rows[2]["error"]["detail"].as_str().unwrap().contains("must be an object"));
    assert!(rows[3]["error"]["detail"].as_str().unwrap().contains("did you mean volatility"));
}

#[test]
fn bad_default_is_reported_once_for_the_request() {
    let answer = Server::start()
        .post("/price", paper_with(json!({"r": 4.78, "rows": [{"x": 80}, {"x": 90}]})));
    let faults = answer.faults();
    assert!(
        faults.len() == 1 && faults[0].0 == "r" && faults[0].1.contains("0.0478"),
        "{faults:?}"
    );
}

#[test]
fn interleaved_rows_share_one_solve_for_each_surface_and_keep_their_order() {
    let rows = (0..40_000).map(|row| format!("{row},{},{},90\n", 80 + row % 41, 1 + row % 3));
    let book = format!("id,K,T,x\n{}", rows.collect::<String>());
    let [one, three] = ["1", "3"].map(|threads| {
        let server = Server::with(&[("solver_threads", threads)]);
        let answer = server.post(&format!("/price?sigma=0.4&{MARKET}"), &book);
        assert_eq!(server.metric("solves_total"), 3.0);
        answer
    });
    assert!(one.text == three.text);
    let sheet = Sheet::of(&one);
    assert!(sheet.column("id").into_iter().map(|id| id.parse::<usize>().unwrap()).eq(0..40_000));
    let prices = sheet.column("price");
    assert!(
        (123..40_000).all(|row| prices[row] == prices[row - 123] && prices[row] != prices[row - 1]
            || prices[row] == "30")
    );
}

#[test]
fn book_is_the_same_whichever_of_its_surfaces_are_cached() {
    // Row 1500 is the first on its surface, and row 2500 is outside its surface's band.
    let row = |row| {
        let (maturity, rate) =
            (if row == 1500 { 2 } else { 1 }, if row == 2500 { -0.4 } else { 0.03 });
        format!("{},{maturity},{rate},{}\n", 90 + row % 7, if row % 500 == 1 { -1 } else { 85 })
    };
    let book = format!("K,T,r,x\n{}", (0..3000).map(row).collect::<String>());
    let target = "/price?sigma=0.4&rho=0.5&kappa=0.3&theta=0.05&beta=0.01";
    let cold = Server::start().post(target, &book);
    assert_eq!(cold.header("stopline-failed-rows"), Some("6"));
    let server = Server::start();
    server.post("/boundary", PAPER).ok();
    assert!(server.post(target, &book).text == cold.text, "partly cached");
    assert!(server.post(target, &book).text == cold.text, "all cached");
}

#[test]
fn json_rows_keep_their_order_over_many_rounds() {
    // A long list makes each row heavy, and so each round short.
    let dividends = vec![json!({"time": 2, "amount": 1}); 120];
    let rows: Vec<_> = (0..4000).map(|row| json!({"label": row, "x": row})).collect();
    let body =
        paper_with(json!({"T": 0, "K": 5000, "r": 0.05, "dividends": dividends, "rows": rows}));
    let answer = Server::start().post("/price", body).ok();
    let rows = answer["rows"].as_array().unwrap();
    assert_eq!(rows.len(), 4000);
    for (index, row) in rows.iter().enumerate() {
        assert_eq!((&row["label"], &row["price"]), (&json!(index), &json!(5000.0 - index as f64)));
    }
}

#[test]
fn csv_has_every_field_of_the_json_answer_in_order_with_the_same_value() {
    let server = Server::start();
    for (route, query) in [
        ("/price", format!("{PAPER_QUERY}&r=0.0478&greeks=all")),
        ("/implied-volatility", format!("K=100&T=1&{MARKET}&price=22")),
    ] {
        let sheet = Sheet::of(&server.post(&format!("{route}?{query}"), "spot\n82.11\n"));
        let json = server.get(&format!("{route}?{query}&x=82.11")).ok();
        let names =
            json.as_object().unwrap().keys().map(String::as_str).filter(|&name| name != "x");
        assert_eq!(
            sheet.header,
            ["x"].into_iter().chain(names).chain(["option_type", "error"]).collect::<Vec<_>>()
        );
        for (name, value) in json.as_object().unwrap() {
            match value {
                Value::Number(number) => {
                    assert_eq!(Some(sheet.number(name, 0)), number.as_f64(), "{name}")
                }
                Value::String(id) => assert_eq!(sheet.column(name), [id]),
                Value::Bool(flag) => assert_eq!(sheet.column(name), [flag.to_string()]),
                _ => assert_eq!(sheet.column(name), [""], "{name}"),
            }
        }
    }
}

#[test]
fn book_that_names_no_surface_takes_the_latest() {
    let server = Server::start();
    let (table, rows) = ("r,x\n0.0478,82.11\n", r#"{"rows":[{"r":0.0478,"x":82.11}]}"#);
    server.post("/price", table).problem(409);
    server.post("/price", rows).problem(409);
    server.post("/boundary", PAPER).ok();
    assert!(
        (Sheet::of(&server.post("/price", table)).number("price", 0) - PAPER_PRICE).abs() < 1e-4
    );
    assert_eq!(server.post("/price", rows).ok()["failed"], 0);
}

#[test]
fn request_takes_two_hundred_thousand_rows_and_no_more() {
    let server = Server::start();
    let target = format!("/price?K=100&T=0&sigma=0.4&{MARKET}");
    let table = |rows| format!("x\n{}", "90\n".repeat(rows));
    assert_eq!(server.post(&target, table(200_000)).text.lines().count(), 200_001);
    server.post(&target, table(200_001)).problem(413);
    server.post(&target, format!(r#"{{"rows":[{}{{}}]}}"#, "{},".repeat(200_000))).problem(413);
    assert_eq!(server.post(&target, r#"{"rows":[]}"#).ok(), json!({"rows": [], "failed": 0}));
}

#[test]
fn body_in_neither_form_hears_what_to_send() {
    let server = Server::start();
    let upload = "--a\r\nContent-Disposition: form-data; name=f\r\n\r\nx\n90\n\r\n--a--\r\n";
    for (content_type, body, advice) in [
        ("multipart/form-data; boundary=a", upload, "--data-binary"),
        ("application/json", r#"[{"x": 90}]"#, r#"{"rows""#),
        ("application/x-www-form-urlencoded", PAPER_QUERY, "query string"),
    ] {
        let answer = server.send("POST", "/price", &[("content-type", content_type)], body);
        assert!(answer.problem(400)["detail"].as_str().unwrap().contains(advice), "{body}");
    }
}

#[test]
fn json_book_may_have_a_byte_order_mark() {
    let server = Server::start();
    let body = paper_with(json!({"r": 0.05, "rows": [{"label": "é", "x": 90}]}));
    let marked = format!("\u{FEFF}{body}");
    let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(server.post("/price", &marked).ok(), server.post("/price", &body).ok());
    assert_eq!(server.post("/price", utf16).ok()["rows"][0]["label"], "é");
}

#[test]
fn book_past_its_deadline_stops_solving() {
    let server = Server::with(&[("request_timeout_seconds", "0.5"), ("solver_threads", "1")]);
    let rows: String = (0..200).map(|row| format!("0.{}\n", 2000 + row)).collect();
    server.post(&endless(0).replace("sigma=0.3&", ""), format!("sigma\n{rows}")).problem(504);
    await_metric(&server, "jobs_running", 0.0);
    assert_eq!(server.metric("queue_depth"), 0.0);
    // The first row's solve was cut short, and no other began.
    assert_eq!(server.metric(r#"solves_total{engine="pde",outcome="cancelled"}"#), 1.0);
    assert_eq!(server.metric("solves_total"), 1.0);
}
