//! Bad requests, and what they are told.

use crate::harness::{Answer, PAPER, PAPER_QUERY, Server};

/// Asserts that `field` alone is at fault, with a message that has `words`.
#[track_caller]
fn assert_fault(answer: &Answer, field: &str, words: &str) {
    let faults = answer.faults();
    let is_expected =
        matches!(&faults[..], [(name, text)] if name == field && text.contains(words));
    assert!(is_expected, "expected {field}: …{words}…, but got {faults:?}");
}

#[test]
fn a_body_that_is_no_json_object_is_a_400_that_says_why() {
    let server = Server::start();
    let cases: [(&[u8], &str); 6] = [
        (b"", "empty"),
        (b"{\"K\": 100,\n}", "line 2"),
        (b"[1]", "object"),
        (b"K=100&T=1", "object"),
        (b"'{K:100}'", "single quote"),
        (b"{\"\xff\": 1}", "UTF-8"),
    ];
    for (body, words) in cases {
        let problem = server.post("/boundary", body).problem(400);
        assert!(problem["detail"].as_str().unwrap().contains(words), "{problem}");
    }
}

#[test]
fn an_unknown_route_is_a_404_and_an_unknown_method_a_405() {
    let server = Server::start();
    server.get("/prices").problem(404);
    server.get("/docs/nothing.js").problem(404);
    let answer = server.send("DELETE", "/boundary", &[], "");
    answer.problem(405);
    assert!(["GET", "POST"].iter().all(|method| answer.header("allow").unwrap().contains(method)));
    server.post("/openapi.yaml", "").problem(405);
}

#[test]
fn with_no_surface_to_assume_the_409_shows_the_call_to_make() {
    let refusing = Server::with(&[("unnamed_surface", "refuse")]);
    refusing.post("/boundary", PAPER).ok();
    for server in [Server::start(), refusing] {
        for target in ["/price?r=0.05&x=90", "/boundary"] {
            let detail = server.get(target).problem(409)["detail"].take();
            assert!(detail.as_str().unwrap().contains(PAPER), "{detail}");
        }
    }
}

#[test]
fn every_bad_field_is_listed_at_once() {
    let query = "K=-1&T=one&volatilty=0.4&kappa=0.3&theta=0.05&beta=0.01&rho=2&r=4.78";
    let mut faults = Server::start().get(&format!("/price?{query}")).faults();
    faults.sort();
    let expected = [
        ("correlation", "got 2"),
        ("maturity", "got \"one\""),
        ("r", "4.78% is 0.0478"),
        ("strike", "above 0"),
        ("volatility", "required"),
        ("volatilty", "did you mean volatility?"),
        ("x", "required"),
    ];
    assert_eq!(faults.len(), expected.len(), "{faults:?}");
    for ((field, message), (name, words)) in faults.iter().zip(expected) {
        assert!(field == name && message.contains(words), "{field}: {message}");
    }
}

#[test]
fn a_bad_query_names_its_one_fault() {
    let server = Server::start();
    let cases = [
        ("x=90", "strike=100", "strike", "more than once"),
        ("x=90", "x=91", "x", "more than once"),
        ("x=NaN", "", "x", "finite"),
        ("x=inf", "", "x", "finite"),
        ("x=1,5", "", "x", "must be a number"),
        ("x=90", "t=1.5", "t", "the maturity"),
        ("x=90", "model=heston", "model", "vasicek, cir, hull_white or tabulated"),
        ("x=90", "curve=1:0.05", "curve", "set model to hull_white"),
        ("x=90", "gamma=0.1", "gamma", "set model to cir"),
        ("x=90", "dividends=0.5", "dividends", "time:amount"),
        ("x=90", "dividends=0.5:-1", "dividends[0].amount", "got -1"),
        ("x=90", "expiry=2027-01-01&valuation_date=2026-01-01", "expiry", "one or the other"),
        ("x=90", "surface_id=AQAA", "surface_id", "not both"),
        ("x=90", "engine=integral&option_type=call", "engine", "puts only"),
    ];
    for (spot, more, field, words) in cases {
        let answer = server.get(&format!("/price?{PAPER_QUERY}&r=0.05&{spot}&{more}"));
        assert_fault(&answer, field, words);
    }
}

#[test]
fn a_bad_body_names_its_one_fault() {
    let server = Server::start();
    let nested = format!(r#""q":{}{}"#, "[".repeat(50_000), "]".repeat(50_000));
    let long = format!(r#""dividends":[{}]"#, [r#"{"time":1,"amount":1}"#; 121].join(","));
    let cases = [
        (r#""K":100"#, "strike", "more than once"),
        (r#""q":"0.02""#, "dividend_yield", "without quotation marks"),
        (r#""q":1e999"#, "dividend_yield", "finite"),
        (r#""engine":1"#, "engine", "a string"),
        (r#""x":90"#, "x", "not a field"),
        (r#""dividends":[{"time":0.5}]"#, "dividends", "time, amount"),
        (&long, "dividends", "at most 120"),
        (&nested, "dividend_yield", "must be a number"),
    ];
    for (member, field, words) in cases {
        let body = format!("{{{member},{}", &PAPER[1..]);
        assert_fault(&server.post("/boundary", body), field, words);
    }
    assert_fault(&server.post("/boundary?t=0", PAPER), "query", "not read");
}

#[test]
fn expiry_never_assumes_today() {
    let server = Server::start();
    let ask = |dates| server.get(&format!("/boundary?{}", PAPER_QUERY.replace("T=1", dates)));
    assert_fault(&ask("expiry=2099-01-01"), "valuation_date", "never assumed");
    assert_fault(
        &ask("expiry=2026-01-01&valuation_date=2026-01-02"),
        "expiry",
        "from the valuation",
    );
    assert_fault(&ask("expiry=2027-02-30&valuation_date=2026-01-02"), "expiry", "must be a date");
}

#[test]
fn a_bad_grid_is_refused_before_any_solve() {
    let server = Server::start();
    let ask = |grid: &str| server.get(&format!("/boundary?{PAPER_QUERY}&{grid}"));
    let zeros = |count| vec!["0"; count].join(",");
    assert_fault(&ask(&format!("t={}", zeros(1001))), "t", "at most 1000");
    assert_fault(&ask(&format!("t={}&r={}", zeros(1000), zeros(101))), "t", "100000");
    assert_fault(&ask("r=0.05&x=90"), "x", "one or the other");
    assert_fault(&ask("option_type=call&x=90"), "x", "only a put");
    assert_fault(&ask("r=0.01,5"), "r", "5% is 0.05");
    assert_fault(&ask("format=xml"), "format", "json, csv or svg");
    assert_eq!(server.metric("solves_total"), 0.0);
}

#[test]
fn a_body_of_junk_gets_a_short_answer() {
    let members: Vec<_> = (0..5000).map(|index| format!(r#""{index:>40}":1"#)).collect();
    let answer = Server::start().post("/boundary", format!("{{{}}}", members.join(",")));
    assert!(answer.faults().len() < 100 && answer.text.len() < 64 << 10);
}

#[test]
fn each_fault_has_the_code_of_its_kind() {
    let server = Server::start();
    let search = PAPER_QUERY.replace("sigma=0.4", "price=1");
    let cases = [
        (format!("/price?{PAPER_QUERY}&r=0.05"), "x", "required"),
        (format!("/price?{PAPER_QUERY}&r=0.05&x=90&colour=red"), "colour", "unknown"),
        (format!("/price?{PAPER_QUERY}&r=0.05&x=90&spot=90"), "x", "repeated"),
        (format!("/price?{PAPER_QUERY}&r=0.05&x=90&expiry=2027-06-18"), "expiry", "conflict"),
        (format!("/price?{PAPER_QUERY}&r=0.05&x=90&curve=1:0.05"), "curve", "unused"),
        (format!("/price?{PAPER_QUERY}&r=4.78&x=90"), "r", "out_of_range"),
        (format!("/boundary?{PAPER_QUERY}&engine=point"), "engine", "unsupported"),
        (format!("/implied-volatility?{search}&r=0.05&x=90"), "price", "no_volatility"),
        (format!("/price?{PAPER_QUERY}&r=0.05&x=ninety"), "x", "invalid"),
    ];
    for (target, field, code) in cases {
        let problem = server.get(&target).problem(422);
        let faults = problem["errors"].as_array().unwrap();
        assert_eq!(faults.len(), 1, "{problem}");
        assert_eq!([&faults[0]["field"], &faults[0]["code"]], [field, code], "{target}");
    }
}
