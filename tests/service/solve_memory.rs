//! The bound on the memory of a solve, and of the surfaces that requests hold.

use serde_json::{Value, json};

use crate::harness::{Server, assert_near};
use crate::load::{SLOW_JOBS, await_metric, endless};
use crate::wire::Wire;

/// Cheap for the PDE engine, whose surface for it takes a third of a megabyte.
const SMALL: &str = "K=100&T=0.02&sigma=0.4&kappa=0.3&theta=0.05&beta=0.01&rho=0.5&engine=pde\
    &accuracy=fast&r=0.05";

#[test]
fn a_solve_past_its_memory_is_refused_by_name_before_it_starts() {
    let server = Server::with(&[("solve_memory_megabytes", "8")]);
    let detail = server.get(&endless(0)).problem(422)["detail"].take();
    assert!(detail.as_str().unwrap().contains("solve_memory_megabytes is 8"), "{detail}");
    assert_eq!(server.metric(r#"solves_total{engine="pde",outcome="refused"}"#), 1.0);
    server.get(&format!("/price?{SMALL}&x=100")).ok();
}

#[test]
fn greeks_are_the_same_where_the_bumped_surfaces_are_too_large_to_keep() {
    let points = json!({"rows": [{"x": 100}, {"x": 48, "K": 50, "t": 0.01}, {"x": 50}, {"x": 99, "t": 0.02}]});
    let [roomy, tight]: [Value; 2] = ["512", "1"].map(|megabytes| {
        let server = Server::with(&[("solve_memory_megabytes", megabytes)]);
        let book = server.post(&format!("/price?{SMALL}&greeks=all"), points.to_string()).ok();
        assert!(6.0 * server.metric("cache_bytes") > f64::from(1 << 20), "six surfaces would fit");
        book
    });
    assert_eq!(tight, roomy);
    assert_eq!(tight["failed"], 0);
    // Black's vega at the money, `x √(T / 2π)`.
    assert_near(&tight["rows"][0]["vega"], 5.64, 0.06);
}

#[test]
fn a_surface_that_left_the_cache_is_counted_while_a_request_holds_it() {
    let server = Server::with(&[("solver_threads", "1"), ("cache_megabytes", "1")]);
    server.get(&format!("/price?{SMALL}&x=100")).ok();
    let _blocker = Wire::get(&server, &endless(0));
    await_metric(&server, SLOW_JOBS, 1.0);
    let holder = Wire::get(&server, &format!("/price?{SMALL}&x=100&greeks=all"));
    await_metric(&server, r#"queue_depth{lane="slow"}"#, 1.0);
    assert_eq!(server.metric("uncached_surface_bytes"), 0.0);

    // Expired options take no time to solve, and fill the cache like any others.
    let rows: String = (0..2500).map(|n| format!("{n}e-4\n")).collect();
    server.post(
        "/price?K=100&T=0&sigma=0.4&kappa=0.3&theta=0.05&beta=0.01&r=0.05&x=90",
        format!("correlation\n{rows}"),
    );
    assert!(server.metric("uncached_surface_bytes") > 1e5);
    drop(holder);
    await_metric(&server, "uncached_surface_bytes", 0.0);
}
