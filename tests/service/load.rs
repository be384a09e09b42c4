//! Many callers, full queues, deadlines and a full cache.

use crate::harness::{PAPER, PAPER_QUERY, Server, eventually};
use crate::wire::Wire;

/// A price that takes the PDE engine many seconds. No test waits for one, and each `n` is another.
pub fn endless(n: usize) -> String {
    let dividends: Vec<_> = (1..=40).map(|year| format!("{year}:0.5")).collect();
    format!(
        "/price?K=100&T={}&sigma=0.3&kappa=0.1&theta=0.05&beta=0.03&rho=0.9&accuracy=high\
         &dividends={}&r=0.05&x=90",
        41 + n,
        dividends.join(",")
    )
}

pub fn await_metric(server: &Server, series: &str, value: f64) {
    eventually(series, || (server.metric(series) == value).then_some(()));
}

pub const SLOW_JOBS: &str = r#"jobs_running{lane="slow"}"#;

#[test]
fn a_hundred_callers_share_one_solve_even_if_the_first_hangs_up() {
    let server = Server::with(&[("solver_threads", "1"), ("slow_queue", "1")]);
    // With the one thread busy, the solve cannot end before every caller has come.
    let blocker = Wire::get(&server, &endless(0));
    await_metric(&server, SLOW_JOBS, 1.0);
    let target = format!("/price?{PAPER_QUERY}&engine=pde&accuracy=fast&r=0.05&x=90");
    let first = Wire::get(&server, &target);
    await_metric(&server, "queue_depth", 1.0);
    let mut others: Vec<_> = (0..99).map(|_| Wire::get(&server, &target)).collect();
    await_metric(&server, "cache_misses_total", 101.0);
    drop((first, blocker));

    let answers: Vec<_> = others.iter_mut().map(|wire| wire.answer().ok()).collect();
    assert!(answers.iter().all(|answer| *answer == answers[0]));
    assert_eq!(server.metric(r#"solves_total{engine="pde",outcome="ok"}"#), 1.0);
}

#[test]
fn a_hundred_callers_at_once_cause_one_quick_solve() {
    let server = Server::start();
    let target = format!("/boundary?{PAPER_QUERY}");
    let mut callers: Vec<_> = (0..100).map(|_| Wire::get(&server, &target)).collect();
    callers.iter_mut().for_each(|wire| drop(wire.answer().ok()));
    assert_eq!(server.metric("solves_total"), 1.0);
}

#[test]
fn a_full_slow_lane_refuses_at_once_while_quick_solves_and_cached_prices_flow() {
    let server = Server::with(&[("solver_threads", "1"), ("slow_queue", "1")]);
    let _waiting = [0, 1].map(|n| Wire::get(&server, &endless(n)));
    await_metric(&server, r#"queue_depth{lane="slow"}"#, 1.0);

    let refusal = server.get(&endless(2));
    refusal.problem(503);
    assert_eq!(refusal.header("retry-after"), Some("1"));
    server.post("/boundary", PAPER).ok();
    server.get("/price?r=0.05&x=90").ok();
    server.get("/ready").ok();
    assert_eq!(server.metric(r#"solves_total{engine="pde""#), 0.0);
}

#[test]
fn a_book_or_a_simulation_needs_a_place_in_the_slow_lane() {
    let server = Server::with(&[("solver_threads", "1"), ("slow_queue", "0")]);
    server.post("/boundary", PAPER).ok();
    let blocker = Wire::get(&server, &endless(0));
    await_metric(&server, SLOW_JOBS, 1.0);
    let book = || server.post("/price", "r,x\n0.05,90\n");
    book().problem(503);
    server.post("/hedge-simulation", r#"{"r":0.05,"x":90}"#).problem(503);
    server.post("/price", r#"{"r":0.05,"x":90}"#).ok();
    drop(blocker);
    eventually("a place", || (book().status == 200).then_some(()));
}

#[test]
fn a_simulation_does_not_wait_for_the_solves_that_hold_every_slow_thread() {
    let server = Server::with(&[("solver_threads", "2")]);
    server.post("/boundary", PAPER).ok();
    let _blockers = [0, 1].map(|n| Wire::get(&server, &endless(n)));
    await_metric(&server, SLOW_JOBS, 2.0);
    server.post("/hedge-simulation", r#"{"r":0.05,"x":90,"paths":20,"steps":5}"#).ok();
    assert_eq!(server.metric(r#"solves_total{engine="pde""#), 0.0);
}

#[test]
fn a_solve_that_the_integral_engine_passes_on_waits_in_the_slow_lane() {
    let server = Server::with(&[("solver_threads", "1")]);
    let _blocker = Wire::get(&server, &endless(0));
    await_metric(&server, SLOW_JOBS, 1.0);
    // The rate is far more volatile than the stock, which the integral engine cannot resolve.
    let hard = "K=100&T=5&sigma=0.001&kappa=0.3&theta=0.05&beta=0.1&rho=0.5&accuracy=fast";
    let _caller = Wire::get(&server, &format!("/boundary?{hard}"));
    await_metric(&server, r#"solves_total{engine="integral""#, 1.0);
    assert_eq!(server.metric(r#"solves_total{engine="integral",outcome="fell_back"}"#), 1.0);
    await_metric(&server, r#"queue_depth{lane="slow"}"#, 1.0);
    server.post("/boundary", PAPER).ok();
}

#[test]
fn past_its_deadline_a_request_gets_a_504_and_its_solve_stops() {
    let server = Server::with(&[("request_timeout_seconds", "0.2")]);
    server.get(&endless(0)).problem(504);
    await_metric(&server, SLOW_JOBS, 0.0);
    assert_eq!(server.metric(r#"solves_total{engine="pde",outcome="cancelled"}"#), 1.0);
}

#[test]
fn a_solve_stops_when_its_only_caller_hangs_up() {
    let server = Server::start();
    let caller = Wire::get(&server, &endless(0));
    await_metric(&server, SLOW_JOBS, 1.0);
    drop(caller);
    await_metric(&server, SLOW_JOBS, 0.0);
    assert_eq!(server.metric(r#"solves_total{engine="pde",outcome="cancelled"}"#), 1.0);
}

#[test]
fn the_cache_keeps_to_its_budget_and_an_evicted_surface_prices_the_same() {
    let server = Server::with(&[("cache_megabytes", "1")]);
    let price = |query: &str| server.get(&format!("/price?{query}&r=0.05&x=90")).ok();
    let before = price(PAPER_QUERY);
    // Expired options take no time to solve, and fill the cache like any others.
    for n in 0..2500 {
        price(&format!("K=100&T=0&sigma=0.4&kappa=0.3&theta=0.05&beta=0.01&rho={n}e-4"));
    }
    assert!(server.metric("cache_evictions_total") > 0.0);
    assert!(server.metric("cache_bytes") <= f64::from(1 << 20));

    let solves = server.metric("solves_total");
    let by_id = format!("surface_id={}", before["surface_id"].as_str().unwrap());
    assert_eq!([price(&by_id), price(&by_id)], [before.clone(), before]);
    assert_eq!(server.metric("solves_total"), solves + 1.0);
}
