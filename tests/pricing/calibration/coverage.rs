//! The intervals cover the truth. `benches/coverage.rs` has more cases, and more histories of each.

use stopline::Model;

use super::simulated::{Study, Truth};

/// A true share of 95% then has a standard error of 1.1%.
const HISTORIES: u64 = 400;

#[track_caller]
fn covered(truth: Truth) -> Study {
    let study = truth.study(HISTORIES);
    assert!(study.coverage.iter().flatten().all(|share| (0.9..=0.99).contains(share)), "{study:?}");
    study
}

/// The plain estimate is too high by over 4 / 5 years.
#[track_caller]
fn assert_most_bias_is_gone(model: Model) {
    let Study { plain_mean, mean, .. } = covered(Truth::daily(model, 0.3, 5.0));
    let (before, after) = (plain_mean.unwrap() - 0.3, mean - 0.3);
    assert!(before > 0.8 && after.abs() < 0.4 * before, "from {before} to {after}");
}

#[test]
fn vasicek_is_covered_and_loses_most_of_its_bias() {
    assert_most_bias_is_gone(Model::Vasicek);
}

#[test]
fn cir_is_covered_and_loses_most_of_its_bias() {
    assert_most_bias_is_gone(Model::Cir);
}

#[test]
fn hull_white_is_covered_though_its_yields_are_rounded() {
    let Study { mean, .. } = covered(Truth::daily(Model::HullWhite, 0.05, 1.0));
    assert!((mean - 0.05).abs() < 0.002, "{mean}");
}
