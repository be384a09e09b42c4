//! `POST /chain`: its forms, its refusals and its limits.

use serde_json::json;

use super::{MARKET, RATES};
use crate::harness::{Server, assert_near, eventually};

fn many_contracts(count: usize) -> String {
    format!("symbol,bid,ask\n{}", "XYZ280121P00100000,10,10.2\n".repeat(count))
}

#[test]
fn json_gives_json_with_the_spot_and_date_that_were_taken() {
    let body = json!({
        "spot": 50, "valuation_date": "2027-01-15T18:00", "rate": 0.04, "rate_volatility": 0, "q": 0.02,
        "dividends": [{"date": "2027-02-18", "amount": 0.8}],
        "rows": [{"symbol": "XYZ270416P00100000", "bid": 5.11658, "ask": 5.15612}, 7],
    });
    let server = Server::start();
    let answer = server.post("/chain?spot=102.4", body.to_string()).ok();
    assert_eq!(server.metric(r#"chain_contracts_total{status="ok""#), 1.0);
    assert_eq!((&answer["spot"], &answer["failed"]), (&json!(102.4), &json!(1)));
    assert_eq!(answer["valuation_date"], "2027-01-15T16:00:00");
    assert_near(&answer["rows"][0]["implied_volatility"], 0.305, 1e-4);
    assert_eq!(answer["rows"][1]["error"], "rows[1]: must be an object");

    let members = answer["rows"][0].as_object().unwrap().keys().map(String::as_str);
    let table = server.post("/chain?format=csv&bom=true", body.to_string()).text;
    let header = "symbol,expiry,option_type,strike,bid,ask,price,status,implied_volatility,\
        bid_volatility,ask_volatility,error_estimate,dividend_yield,delta,gamma,theta,vega,\
        rate_delta,bond_hedge_ratio,early_exercise_premium,warnings,root,valuation_date,spot,error";
    assert_eq!(Vec::from_iter(members).join(","), header);
    assert!(table.starts_with(&format!("\u{FEFF}{header}\n")), "{table}");
}

#[test]
fn all_that_is_missing_is_asked_for_at_once() {
    let server = Server::start();
    let missing = |query: &str, file: &str| {
        let faults = server.post(&format!("/chain?{query}"), file).faults();
        assert!(faults.iter().all(|fault| fault.1.starts_with("is required")), "{faults:?}");
        Vec::from_iter(faults.into_iter().map(|fault| fault.0)).join(" ")
    };
    assert_eq!(missing(RATES, "strike,bid,ask\n100,1,2\n"), "option_type expiry x valuation_date");
    assert_eq!(
        missing("beta=0", "symbol,volume\nXYZ270416P00100000,7\n"),
        "price x valuation_date r"
    );
    assert_eq!(
        missing(MARKET, "expiry,bid,ask,strike,bid,ask\n2027-04-16,1,2,100,3,4\n"),
        "option_type"
    );
}

#[test]
fn body_that_is_no_chain_names_the_cause() {
    let server = Server::start();
    for (body, status, cause) in [
        ("", 400, "empty"),
        ("symbol,bid,ask\nNo data were found\n", 422, "option_type: is required"),
        ("apples,pears\n1,2\n", 400, "no header found"),
        ("symbol,bid,ask\n", 400, "no contract"),
        ("{\"rows\": [", 400, "not valid JSON"),
        ("{}", 422, "rows: is required"),
        ("{\"rows\": []}", 422, "no contract"),
        ("{\"sigma\": 0.3, \"rows\": [{\"bid\": 1}]}", 422, "sigma: is not a field"),
    ] {
        let problem = server.post(&format!("/chain?{MARKET}"), body).problem(status);
        assert!(problem["detail"].as_str().unwrap().contains(cause), "{body}: {problem}");
    }
    let form = [("content-type", "multipart/form-data; boundary=x")];
    assert!(server.send("POST", "/chain", &form, "--x--").text.contains("--data-binary"));
}

#[test]
fn picture_has_a_smile_for_each_expiry_and_none_of_the_file_s_text() {
    let file = "symbol,type,expiry,strike,bid,ask\n<script>,put,2027-04-16,100,5.1,5.2\n\
        =A1,call,2027-04-16,100,7.1,7.3\nc,put,2027-09-17,100,8.3,8.4\n";
    let server = Server::start();
    let answer = server.post(&format!("/chain?{MARKET}&format=svg"), file);
    assert_eq!(answer.header("content-type"), Some("image/svg+xml"));
    let count = |part| answer.text.matches(part).count();
    let counts = ["2027-04-16, 91 days", "2027-09-17, 245 days", "script"].map(count);
    assert_eq!(counts, [1, 1, 0]);
    // The key has one of each.
    assert_eq!([r#"<g class="calls">"#, r#"<g class="puts">"#].map(count), [2, 3]);
    assert!(server.post(&format!("/chain?{MARKET}"), file).text.contains("\n'=A1,"));
}

#[test]
fn chain_past_its_deadline_stops_solving_and_frees_its_memory() {
    let server = Server::with(&[("request_timeout_seconds", "1"), ("solver_threads", "1")]);
    let query =
        format!("{MARKET}&accuracy=high&dividends=0.3:1,0.6:1").replace("ility=0", "ility=0.01");
    server
        .post(&format!("/chain?{query}&kappa=0.3&theta=0.05&rho=0.5"), many_contracts(20_000))
        .problem(504);
    let held =
        || ["jobs_running", "queue_depth", "request_memory_bytes"].map(|it| server.metric(it));
    eventually("the pool to be idle", || (held() == [0.0; 3]).then_some(()));
    assert_eq!(server.metric(r#"requests_total{route="/chain",method="POST",status="504""#), 1.0);
}

#[test]
fn chain_that_cannot_fit_is_refused_before_it_is_valued() {
    let server = Server::with(&[("request_memory_megabytes", "16")]);
    let problem = server.post(&format!("/chain?{MARKET}"), many_contracts(20_000)).problem(413);
    assert!(problem["detail"].as_str().unwrap().contains("request_memory_megabytes"), "{problem}");

    let server = Server::start();
    let two_sided = format!("call_bid,strike,put_bid\n{}", "1,2,3\n".repeat(100_001));
    let problem = server.post(&format!("/chain?{MARKET}&T=1"), two_sided).problem(413);
    assert!(problem["detail"].as_str().unwrap().contains("200000 contracts"), "{problem}");
}
