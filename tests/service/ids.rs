//! Surface ids, which clients keep.

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::damaged_input::check;
use crate::harness::{PAPER, Server};

fn solved(server: &Server, id: &Value) -> Value {
    server.get(&format!("/boundary?surface_id={}", id.as_str().unwrap())).ok()
}

#[test]
fn an_id_works_on_a_process_that_never_saw_it() {
    let (first, second) = (Server::start(), Server::start());
    let id = first.post("/boundary", PAPER).ok()["surface_id"].take();
    let target = format!("/price?surface_id={}&r=0.05&x=90", id.as_str().unwrap());
    assert_eq!(second.get(&target).ok(), first.get(&target).ok());
}

/// Never change these samples: a new layout adds a file of its own.
#[test]
fn the_ids_of_the_first_release_still_open() {
    let server = Server::start();
    let samples: Vec<Value> = serde_json::from_str(include_str!("frozen/ids-0.1.0.json")).unwrap();
    assert_eq!(samples.len(), 5);
    for sample in samples {
        let opened = solved(&server, &sample["surface_id"]);
        for (field, value) in sample["parameters"].as_object().unwrap() {
            assert_eq!(&opened["parameters"][field], value, "{field} of {sample}");
        }
    }
}

/// Most of these have no surface, and so no answer that shows their parameters.
#[test]
fn the_ids_of_the_second_version_still_price_their_parameters() {
    let server = Server::start();
    let samples: Vec<Value> =
        serde_json::from_str(include_str!("frozen/ids-version-2.json")).unwrap();
    assert_eq!(samples.len(), 6);
    for mut sample in samples {
        let price = |mut fields: Value| {
            (fields["r"], fields["x"]) = (json!(0.05), json!(95));
            server.post("/price", fields.to_string()).ok()
        };
        let parameters = sample["parameters"].take();
        assert_eq!(price(json!({"surface_id": sample["surface_id"]})), price(parameters));
    }
}

#[test]
fn an_id_keeps_every_bit_of_its_numbers() {
    let server = Server::start();
    let decimal = |most: i32| (1..most * 1000).prop_map(|digits| f64::from(digits) / 1000.0);
    let strike = prop_oneof![decimal(1000), (-99.0..99.0).prop_map(|power| 10f64.powf(power))];
    let dividend = (decimal(50), prop_oneof![Just(5e-324), 0.0..1e15]);
    let numbers = (strike, prop_oneof![decimal(5), 0.001..5.0], -0.999..0.999, dividend);
    check(numbers, |(strike, volatility, correlation, (time, amount))| {
        let given = json!({
            "strike": strike, "maturity": 0.0, "volatility": volatility, "correlation": correlation,
            "mean_reversion": 0.0, "long_run_rate": -0.01, "rate_volatility": 0.5,
            "dividends": [{"time": time, "amount": amount}],
        });
        let id = server.post("/boundary", given.to_string()).ok()["surface_id"].take();
        let opened = solved(&server, &id);
        for (field, value) in given.as_object().unwrap() {
            assert_eq!(&opened["parameters"][field], value);
        }
    });
}
