//! The times at which a grid's steps end.
//!
//! Events cut the life into *periods*. Going back from the end of each, where the value may have a
//! kink, the steps start short and lengthen. Near the point they shorten again, as far as stability
//! or the concentration asks.

use super::expiry::ExpiryMarket;
use super::rate_axis::{Fan, RATE_AXES};
use super::resolution::SpotTimeMesh;
use super::tuning::{BASE_STEPS, CONCENTRATED_STEP, PERIOD_POWER};
use crate::model::gaussian::Decay;

/// BDF2 with explicit terms is stable while a step times their largest eigenvalue is under 4/3. That
/// eigenvalue is `8β²/(3s²Δξ²)`, so a step may be half of `s²Δξ²/β²`. This leaves a margin.
const STABLE_STEP: f64 = 0.47;
/// The cross term adds up to this many times `ρ²` of that eigenvalue.
const CROSS_STIFFNESS: f64 = 2.0;

/// Where an option's value has kinks, after which the steps must start short.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kinks {
    AtExpiry,
    /// A call may be exercised just before each dividend, and a Bermudan option on each of its dates.
    AtEveryEvent,
    /// The same, where a formula stands in for the steps of the last period.
    AfterFormula,
}

/// The times from `end` back to `start`, both included. `None` if there are more than `most_steps`.
pub(super) fn times(
    expiry: &ExpiryMarket,
    mesh: SpotTimeMesh,
    [start, end]: [f64; 2],
    kinks: Kinks,
    most_steps: usize,
) -> Option<Vec<f64>> {
    // Even steps of this clock are steps of time that grow in proportion to it. That grading restores
    // second order after a kink.
    let grading = if end == expiry.life() || kinks != Kinks::AtExpiry { 2 } else { 1 };
    let time_at = |clock: f64| end - (end - start) * clock.max(0.0).powi(grading);
    let stepped =
        expiry.events[expiry.events.len() - 1 - usize::from(kinks == Kinks::AfterFormula)].time;
    let least = (BASE_STEPS * expiry.share_of([start, end], stepped).powf(PERIOD_POWER)).ceil();
    let (mut times, mut clock) = (vec![start], 1.0_f64);
    while clock > 0.0 {
        let speed = f64::from(grading) * (end - start) * clock.powi(grading - 1);
        let most = (longest_step(expiry, mesh, time_at(clock)) / speed).min(least.recip());
        // Even steps over what is left, so that the last is no sliver.
        let step = clock / (clock / most - 1e-9).ceil().max(1.0);
        let parts = (1..=mesh.refinement).map(|at| at as f64 / mesh.refinement as f64);
        times.extend(parts.map(|part| time_at(clock - step * part)));
        clock -= step;
        if times.len() - 1 > most_steps {
            return None;
        }
    }
    times.dedup();
    times.reverse();
    Some(times)
}

/// The longest base step that may end at `time`.
fn longest_step(expiry: &ExpiryMarket, mesh: SpotTimeMesh, time: f64) -> f64 {
    let scale = mesh.concentration.scale();
    let concentrated = CONCENTRATED_STEP * (time + scale * scale * expiry.life());
    if !expiry.has_noise {
        return concentrated;
    }
    // The width is in proportion to the rate's volatility, so a bump of that keeps the same steps.
    let fan = Fan::with_volatility(expiry, mesh.concentration, 1.0);
    let width = fan.width(&Decay::new(expiry.mean_reversion, time));
    let stiffness = 1.0 + CROSS_STIFFNESS * expiry.market.correlation.powi(2);
    let stable =
        STABLE_STEP * (width * RATE_AXES[mesh.stability.rates].spacing).powi(2) / stiffness;
    concentrated.min(mesh.stability.from_refinement as f64 * stable)
}
