//! The coverage table of `docs/calibration.md`: `cargo bench --bench coverage [-- HISTORIES]`.

#[path = "../tests/pricing/calibration/simulated.rs"]
mod simulated;

use simulated::{Study, Truth};
use stopline::Model::{Cir, HullWhite, Vasicek};

fn main() {
    let histories = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(1000);
    let daily = Truth::daily;
    let wild = |years| Truth { beta: 0.15, ..daily(Cir, 0.3, years) };
    let cases = [
        ("Vasicek", daily(Vasicek, 0.0, 5.0)),
        ("Vasicek", daily(Vasicek, 0.3, 1.0)),
        ("Vasicek", daily(Vasicek, 0.3, 5.0)),
        ("Vasicek", daily(Vasicek, 0.3, 20.0)),
        ("Vasicek", daily(Vasicek, 0.3, 70.0)),
        ("Vasicek", daily(Vasicek, 2.0, 5.0)),
        ("Vasicek", daily(Vasicek, 10.0, 10.0)),
        ("Vasicek, from a rate of 0.02", Truth { first_rate: 0.02, ..daily(Vasicek, 0.3, 5.0) }),
        ("Vasicek, from a rate of 0.15", Truth { first_rate: 0.15, ..daily(Vasicek, 0.3, 5.0) }),
        ("Vasicek, every four weeks", Truth { weekdays_apart: 20, ..daily(Vasicek, 0.3, 5.0) }),
        ("CIR", daily(Cir, 0.3, 5.0)),
        ("CIR", daily(Cir, 0.3, 20.0)),
        ("CIR", daily(Cir, 2.0, 5.0)),
        ("CIR, γ = 0.15", wild(5.0)),
        ("CIR, γ = 0.15 and θ = 0.02, which reaches 0", Truth { theta: 0.02, ..wild(10.0) }),
        ("CIR, every four weeks", Truth { weekdays_apart: 20, ..daily(Cir, 0.3, 20.0) }),
        ("Hull-White", daily(HullWhite, 0.0, 1.0)),
        ("Hull-White", daily(HullWhite, 0.05, 0.25)),
        ("Hull-White", daily(HullWhite, 0.05, 1.0)),
        ("Hull-White", daily(HullWhite, 0.05, 5.0)),
        ("Hull-White", daily(HullWhite, 0.3, 5.0)),
    ];
    println!("| Model | Years | True κ | Mean plain κ | Mean κ | κ | θ | β | ρ | σ |");
    println!("|---|---|---|---|---|---|---|---|---|---|");
    for (name, truth) in cases {
        let Study { plain_mean, mean, coverage } = truth.study(histories);
        let plain = plain_mean.map_or(String::new(), |mean| format!("{mean:.3}"));
        let percent = |share: f64| format!("{:.1}", 100.0 * share);
        let coverage = coverage.map(|share| share.map_or(String::new(), percent)).join(" | ");
        println!(
            "| {name} | {} | {} | {plain} | {mean:.3} | {coverage} |",
            truth.years, truth.kappa
        );
    }
}
