//! `POST` and `GET /boundary`.

use serde_json::json;

use crate::harness::{PAPER, PAPER_QUERY, Server, assert_near};

#[test]
fn a_post_fills_in_the_defaults_and_is_cached_the_second_time() {
    let server = Server::start();
    let first = server.post("/boundary", PAPER).ok();
    let expected = json!({
        "model": "vasicek", "option_type": "put", "strike": 100.0, "maturity": 1.0,
        "volatility": 0.4, "correlation": 0.5, "mean_reversion": 0.3, "long_run_rate": 0.05,
        "rate_volatility": 0.01, "dividend_yield": 0.0, "dividends": [],
        "accuracy": "standard", "engine": "auto",
    });
    assert_eq!(first["parameters"], expected);
    assert_eq!((&first["engine"], &first["cached"]), (&json!("integral"), &json!(false)));
    assert_near(&first["error_estimate"], 0.0, 1e-4);

    let mut second = server.post("/boundary", expected.to_string()).ok();
    assert_eq!(second["cached"], true);
    second["cached"] = false.into();
    assert_eq!(second, first);
}

#[test]
fn the_default_grid_fits_a_terminal() {
    let text = Server::start().post("/boundary", PAPER).text;
    assert!(text.lines().count() < 45 && text.lines().all(|line| line.len() <= 110), "{text}");
}

#[test]
fn a_grid_has_a_row_for_each_time_in_the_order_given() {
    let target = format!("/boundary?{PAPER_QUERY}&t=1,0&r=0.0478,-0.1");
    let grid = Server::start().get(&target).ok();
    assert_eq!((&grid["t"], &grid["r"]), (&json!([1.0, 0.0]), &json!([0.0478, -0.1])));
    assert_eq!(grid["boundary"][0], json!([100.0, 100.0]));
    assert_near(&grid["boundary"][1][0], 58.52, 0.025);
    assert_eq!(grid["boundary"][1][1], 0.0);
}

#[test]
fn spots_give_the_critical_rate_which_inverts_the_boundary() {
    let grid = Server::start().get(&format!("/boundary?{PAPER_QUERY}&t=0&x=58.52,120")).ok();
    assert_near(&grid["critical_rate"][0][0], 0.0478, 2e-4);
    assert_eq!(grid["critical_rate"][0].get(1), Some(&json!(null)));
    assert!(grid.get("boundary").is_none() && grid.get("r").is_none());
}

#[test]
fn the_table_holds_the_same_numbers_as_the_json() {
    let (server, target) = (Server::start(), format!("/boundary?{PAPER_QUERY}&t=0,0.5&x=60,120"));
    let rates = server.get(&target).ok()["critical_rate"].take();
    let table = server.get(&format!("{target}&format=csv"));
    assert_eq!(table.header("content-type"), Some("text/csv; charset=utf-8"));
    let (now, later) = (&rates[0][0], &rates[1][0]);
    let rows = format!("0.0,60.0,{now}\n0.0,120.0,\n0.5,60.0,{later}\n0.5,120.0,\n");
    assert_eq!(table.text, format!("t,x,critical_rate\n{rows}"));
}

#[test]
fn a_call_that_is_never_exercised_has_no_boundary() {
    let query = "option_type=call&model=cir&K=100&T=1&sigma=0.3&rho=0&kappa=0.5&theta=0.05\
        &gamma=0.1&accuracy=fast&t=0&r=0.05";
    assert_eq!(
        Server::start().get(&format!("/boundary?{query}")).ok()["boundary"],
        json!([[null]])
    );
}

#[test]
fn a_body_is_read_however_it_was_saved() {
    let server = Server::start();
    let expected = server.post("/boundary", PAPER).ok()["surface_id"].take();
    let marked = format!("\u{feff}{}\r\n", PAPER.replace(',', ",\r\n\t"));
    let bodies: [Vec<u8>; 5] = [
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        PAPER.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        PAPER.replace('}', r#","q":null,"curve":null}"#).into(),
        marked.into(),
    ];
    for body in bodies {
        assert_eq!(server.post("/boundary", body).ok()["surface_id"], expected);
    }
}

#[test]
fn an_axis_may_repeat_its_key_as_generated_clients_do() {
    let server = Server::start();
    server.post("/boundary", PAPER).ok();
    let repeated = server.get("/boundary?t=0.5&r=0.03,0.05&t=0&t=&r=0.07").ok();
    assert_eq!((&repeated["t"], &repeated["r"]), (&json!([0.5, 0.0]), &json!([0.03, 0.05, 0.07])));
    assert_eq!(repeated, server.get("/boundary?t=0.5,0&r=0.03,0.05,0.07").ok());
    let too_many = server.get(&format!("/boundary?{}", "t=0&".repeat(1001))).faults();
    assert!(too_many[0].1.contains("at most 1000"), "{too_many:?}");
}
