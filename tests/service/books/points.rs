//! Books whose rows share no surface.

use super::{MARKET, Sheet, command, notices, text};
use crate::harness::Server;
use crate::load::await_metric;
use crate::wire::Wire;

/// Short options, which are quick for any engine.
fn query(more: &str) -> String {
    format!("K=100&T=0.02&accuracy=fast&{MARKET}{more}")
}

fn volatilities(rows: usize) -> String {
    (0..rows).fold("sigma,x\n".into(), |book, row| format!("{book}0.{},99\n", 20_000 + row))
}

#[test]
fn each_row_gets_its_single_answer_on_any_number_of_threads() {
    let kinds = [("point", 0.0), ("auto", -0.02), ("point", 0.03), ("pde", -0.02), ("auto", 0.0)];
    let row = |row: usize| (kinds[row % 5].0, kinds[row % 5].1, 90 + row);
    let lines = (0..25).map(row).map(|(engine, q, x)| format!("{engine},{q},{x}\n"));
    let book = format!("engine,dividend_yield,x\n{}", lines.collect::<String>());
    let target = format!("/price?{}", query("&sigma=0.4"));
    let [one, three] = ["1", "3"].map(|threads| Server::with(&[("solver_threads", threads)]));
    let answer = one.post(&target, &book);
    assert_eq!(answer.text, three.post(&target, &book).text);
    assert_eq!(one.metric(r#"solves_total{engine="point",outcome="ok"}"#), 15.0);
    assert_eq!(answer.header("stopline-failed-rows"), Some("5"));

    let sheet = Sheet::of(&answer);
    for index in [0, 1, 4, 22] {
        let (engine, q, x) = row(index);
        let single = three.get(&format!("{target}&engine={engine}&q={q}&x={x}")).ok();
        assert_eq!(Some(sheet.number("price", index)), single["price"].as_f64());
    }
}

#[test]
fn long_book_lets_a_single_price_by_and_stops_when_its_caller_hangs_up() {
    let server = Server::with(&[("solver_threads", "1")]);
    let target = format!("/price?K=100&T=1&engine=point&{MARKET}");
    let book = volatilities(10_000);
    let head = format!("POST {target} HTTP/1.1\r\nHost: test\r\nContent-Length: {}", book.len());
    let caller = Wire::open(&server, format!("{head}\r\n\r\n{book}"));
    let solves = || server.metric(r#"solves_total{engine="point""#);
    crate::harness::eventually("a solve", || (solves() > 0.0).then_some(()));
    server.get(&format!("{target}&sigma=0.4&x=90")).ok();
    drop(caller);
    await_metric(&server, "jobs_running", 0.0);
    assert!(solves() < 5000.0);
}

#[test]
fn book_with_a_surface_for_each_row_hears_once_of_the_point_engine() {
    let (server, book) = (Server::start(), volatilities(10));
    assert_eq!(notices(&server, &query(""), &book).matches("engine=point").count(), 1);
    assert_eq!(notices(&server, &query("&engine=point"), &book), "");
    let spots: String = (90..110).map(|spot| format!("{spot}\n")).collect();
    let output = command(&["-"], &query("&sigma=0.4"), format!("x\n{spots}"));
    assert_eq!(text(&output.stderr), "");
}
