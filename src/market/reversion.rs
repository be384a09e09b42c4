//! This file corrects a fitted mean reversion for bias, and gives its interval and the long-run rate's.
//!
//! The fitted reversion of a slowly reverting rate is too high, by 4 to 5 divided by the years of
//! history. Its `t` statistic is far from normal: with no reversion it has the Dickey-Fuller
//! distribution. So each candidate reversion is tested against histories that are simulated with
//! it, from the same start. This is the grid bootstrap. The interval holds the candidates that
//! pass. The corrected estimate is the candidate whose value plus its own mean bias equals the fit.
//!
//! The statistic's distribution depends on the reversion times the span, and hardly on the number of
//! steps. So a simulated history has few steps, and the cost does not grow with the real one. The shocks
//! are drawn once from a fixed seed, so every answer is repeatable and smooth in the data.
//!
//! The *pull* is the share of its distance from the long-run rate that the rate is expected to close
//! in one step, `1 − e^{−κ step}`. The drift is linear in it.

use std::sync::LazyLock;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};

use super::statistics::{Interval, NORMAL_QUANTILE, TAIL, mean, quantile};
use crate::math::roots;

/// With this many paths, the probability of each tail is right to about 0.0035.
const PATHS: usize = 2000;
/// Dickey and Fuller's quantiles for this many steps are within 0.1 of their limits.
const MOST_STEPS: usize = 64;
/// A history that reverts faster than this in one step cannot show how fast it does.
const STRONGEST_PULL: f64 = 0.999;

/// The standard normal shocks, by step and then by path.
static SHOCKS: LazyLock<Vec<f64>> = LazyLock::new(|| {
    StandardNormal.sample_iter(ChaCha8Rng::seed_from_u64(0)).take(PATHS * MOST_STEPS).collect()
});

/// The expected change in one step, `drift − pull × (r − centre)`, as a likelihood fitted it.
#[derive(Debug, Clone, Copy)]
pub(super) struct DriftFit {
    /// The rate at which the errors of `drift` and `pull` are uncorrelated.
    pub(super) centre: f64,
    pub(super) drift: f64,
    pub(super) drift_error: f64,
    pub(super) pull: f64,
    pub(super) pull_error: f64,
    pub(super) first_rate: f64,
    pub(super) steps: usize,
    /// The time between two observations, in years.
    pub(super) step: f64,
}

/// The model's parameters that a [`DriftFit`] implies. They are not yet clamped to their limits.
#[derive(Debug, Clone, Copy)]
pub(super) struct Reversion {
    /// The maximum-likelihood `κ`, with its asymptotic normal interval.
    pub(super) uncorrected: Interval,
    pub(super) corrected: Interval,
    /// The long-run rate, whose interval is infinite where the history cannot bound it. Its value
    /// means nothing if there is no reversion.
    pub(super) long_run_rate: Interval,
}

/// The null distribution of the test statistics, over histories simulated with one candidate pull.
struct NullLaw {
    /// The bias and the two critical values of `t`, the fitted pull's excess in standard errors.
    excess: Interval,
    /// The critical value of Fieller's statistic for the long-run rate.
    fieller: f64,
}

impl DriftFit {
    /// The mean reversion `κ` that gives this `pull`.
    pub(super) fn mean_reversion(&self, pull: f64) -> f64 {
        -(-pull.min(STRONGEST_PULL)).ln_1p() / self.step
    }

    pub(super) fn reversion(&self) -> Reversion {
        let without_pull = self.null_law(0.0).excess;
        let value = self.invert(self.pull, |law| law.value);
        let low = self.invert(self.pull, |law| law.high);
        // A history that drifts away rejects every reversion, 0 too. That is no proof of a small
        // one, so it is given the bound of a history that is typical of 0.
        let typical = without_pull.value * self.pull_error;
        let high = self.invert(self.pull.max(typical), |law| law.low);
        let textbook = Interval::around(self.pull, NORMAL_QUANTILE * self.pull_error);
        let corrected = Interval { value, low, high }.with_value(value);
        Reversion {
            uncorrected: textbook.map(|pull| self.mean_reversion(pull)),
            corrected: corrected.map(|pull| self.mean_reversion(pull)),
            long_run_rate: self.long_run_rate(corrected),
        }
    }

    /// Inverts the test: finds the pull, 0 or more, at which the `t` statistic of `fitted` equals
    /// the chosen `point` of that pull's null distribution.
    fn invert(&self, fitted: f64, point: fn(Interval) -> f64) -> f64 {
        let surplus = |pull| (fitted - pull) / self.pull_error - point(self.null_law(pull).excess);
        let far = (fitted + 3.0 * self.pull_error).clamp(0.0, STRONGEST_PULL);
        let near = (fitted - 4.0 * self.pull_error).clamp(0.0, far);
        match [near, far].map(|pull| (pull, surplus(pull))) {
            [(_, ..=0.0), _] => near,
            [_, (_, 0.0..)] => far,
            [near, far] => roots::bracketed(surplus, near, far, 1e-4 * self.pull_error),
        }
    }

    /// The long-run rate is a ratio, `centre + drift/pull`, so its interval is Fieller's. The
    /// interval is unbounded unless the pull differs significantly from 0.
    fn long_run_rate(&self, corrected: Interval) -> Interval {
        let Self { centre, drift, drift_error, pull, pull_error, .. } = *self;
        let value = centre + drift / pull;
        // The critical value is largest for the weakest pull that the history allows.
        let critical = self.null_law(corrected.low).fieller;
        let clearance = pull * pull - (critical * pull_error).powi(2);
        if pull <= 0.0 || clearance <= 0.0 {
            return Interval { value, low: f64::NEG_INFINITY, high: f64::INFINITY };
        }
        let width = (clearance * drift_error.powi(2) + (drift * pull_error).powi(2)).sqrt();
        let ends = Interval::around(drift * pull, critical * width);
        ends.map(|end| centre + end / clearance).with_value(value)
    }

    /// The pull and the first step's drift, in units of one shock, of a shorter history of `steps`. That
    /// history spans as much reversion as this one would with `pull`, and starts as far from its level.
    fn coarsened(&self, pull: f64, steps: usize) -> (f64, f64) {
        let ratio = self.steps as f64 / steps as f64;
        let coarse = -((-pull).ln_1p() * ratio).exp_m1();
        let first_drift = (self.drift - pull * (self.first_rate - self.centre)) / self.drift_error;
        // The drift's own sampling error adds 1 to its square, on average.
        let square = (first_drift * first_drift - 1.0).max(0.0) / self.steps as f64;
        let stretch =
            if pull > 0.0 { coarse / pull * (2.0 - pull) / (2.0 - coarse) } else { ratio };
        (coarse, (square * stretch).sqrt())
    }

    fn null_law(&self, pull: f64) -> NullLaw {
        let steps = self.steps.min(MOST_STEPS);
        let (pull, first_drift) = self.coarsened(pull, steps);
        let mut paths = vec![SimulatedHistory::default(); PATHS];
        for shocks in SHOCKS.chunks(PATHS).take(steps) {
            for (path, &shock) in paths.iter_mut().zip(shocks) {
                path.advance(first_drift - pull * path.rate, shock);
            }
        }
        let [mut excesses, mut errors, mut ratios, mut fiellers] = [(); 4].map(|()| Vec::new());
        for path in paths {
            let (excess, error, fieller) = path.statistics(steps as f64, pull, first_drift);
            excesses.push(excess);
            errors.push(error);
            ratios.push(excess / error);
            fiellers.push(fieller);
        }
        let [low, high] = [TAIL, 1.0 - TAIL].map(|share| quantile(&mut ratios, share));
        NullLaw {
            excess: Interval { value: mean(&excesses) / mean(&errors), low, high },
            fieller: quantile(&mut fiellers, 1.0 - 2.0 * TAIL),
        }
    }
}

/// A rate that starts at 0, and the sums that its regression needs.
#[derive(Debug, Clone, Copy, Default)]
struct SimulatedHistory {
    rate: f64,
    rates: f64,
    squared_rates: f64,
    shocks: f64,
    squared_shocks: f64,
    products: f64,
}

impl SimulatedHistory {
    fn advance(&mut self, drift: f64, shock: f64) {
        self.rates += self.rate;
        self.squared_rates += self.rate * self.rate;
        self.shocks += shock;
        self.squared_shocks += shock * shock;
        self.products += self.rate * shock;
        self.rate += drift + shock;
    }

    /// The fitted pull's excess over the true one, its standard error, and Fieller's statistic at
    /// the true level.
    fn statistics(&self, steps: f64, pull: f64, first_drift: f64) -> (f64, f64, f64) {
        let (centre, drift_excess) = (self.rates / steps, self.shocks / steps);
        let variation = self.squared_rates - centre * self.rates;
        let excess = (centre * self.shocks - self.products) / variation;
        let unexplained =
            self.squared_shocks - drift_excess * self.shocks - excess * excess * variation;
        let variance = unexplained / (steps - 2.0);
        // The true level lies along `(drift, pull)`, and with no pull infinitely far.
        let drift = if pull > 0.0 { first_drift - pull * centre } else { 1.0 };
        let error = (variance * (pull * pull / steps + drift * drift / variation)).sqrt();
        let fieller = (drift_excess * pull - excess * drift).abs() / error;
        (excess, (variance / variation).sqrt(), fieller)
    }
}
