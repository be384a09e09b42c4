//! Random sets of every model and contract across the core domain, against the same set at `high`.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stopline::{
    Accuracy, CurvePillar, Dividend, Engine, Model, OptionType, ParametersBuilder, WarningCode,
};

use super::{put, quote, solve, tabulated};
use crate::promise::{is_at_the_floor, tolerance, warns_of};

const SETS: u64 = 16;
const POINTS: usize = 1000;

/// The most points in a thousand that may miss, even with a warning. Refinement is driven by the
/// price alone. A Greek that warns beside the floor is not counted.
const MOST_MISSES: [(&str, u32); 5] =
    [("no warning", 50), ("delta", 1), ("gamma", 2), ("rate_delta", 3), ("boundary", 15)];

struct Draw(ChaCha8Rng);

impl Draw {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    fn log_between(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    /// A call one time in three, and with a yield or with cash dividends one time in four each.
    fn contract(&mut self, maturity: f64, volatility: f64) -> ParametersBuilder {
        let option_type =
            if self.0.random_ratio(1, 3) { OptionType::Call } else { OptionType::Put };
        let set = put().option_type(option_type).maturity(maturity).volatility(volatility);
        let set = set.correlation(self.between(-0.95, 0.95));
        match self.0.random_range(0..4) {
            0 => set.dividend_yield(self.log_between(0.005, 0.15)),
            1 => {
                let (count, total) = (self.0.random_range(1..6), self.log_between(1.0, 25.0));
                let date = |k| maturity * (f64::from(k) + 0.4) / f64::from(count);
                let amount = total / f64::from(count);
                set.dividends((0..count).map(|k| Dividend { time: date(k), amount }).collect())
            }
            _ => set,
        }
    }

    fn rates(&mut self, set: ParametersBuilder, model: u64, maturity: f64) -> ParametersBuilder {
        let (speed, level) = (self.log_between(0.02, 3.0), self.between(-0.05, 0.25));
        let noise = self.between(0.0, 0.03);
        match model {
            0 => set.mean_reversion(speed).long_run_rate(level).rate_volatility(noise),
            1 => {
                let set = set.model(Model::Cir).mean_reversion(speed).long_run_rate(level.abs());
                set.rate_volatility(self.between(0.0, 0.5))
            }
            2 => {
                let curve = [0.1, 0.25, 0.5, 1.0].map(|share| CurvePillar {
                    time: share * maturity,
                    zero_rate: 0.5 * level + self.between(-0.005, 0.005),
                });
                let set = set.model(Model::HullWhite).curve(curve.to_vec());
                set.mean_reversion(speed).rate_volatility(noise)
            }
            _ => {
                let rows = [-0.06, 0.0, 0.05, 0.12, 0.3].map(|rate| {
                    let drift = speed * (level - rate) * self.between(0.7, 1.0);
                    [rate, drift, noise * self.between(0.5, 1.0)]
                });
                tabulated(set, &rows)
            }
        }
    }
}

#[test]
#[ignore = "takes minutes"]
fn random_sets_keep_the_promise_or_say_that_they_do_not() {
    let mut tally = std::collections::BTreeMap::<_, [u32; 2]>::new();
    let mut breaches = Vec::new();
    for seed in 0..SETS {
        let mut draw = Draw(ChaCha8Rng::seed_from_u64(seed));
        let (maturity, volatility) = (draw.log_between(0.05, 10.0), draw.log_between(0.05, 1.0));
        let set = draw.contract(maturity, volatility);
        let set = draw.rates(set, seed % 4, maturity);
        let finest = solve(set.clone().accuracy(Accuracy::High));
        for accuracy in [Accuracy::Fast, Accuracy::Standard] {
            let pricer = solve(set.clone().accuracy(accuracy));
            let mut count = |what: &'static str, holds: bool| {
                tally.entry((format!("{accuracy:?}"), what)).or_default()[usize::from(!holds)] += 1;
                holds
            };
            for index in 0..POINTS {
                let time = if index % 3 == 0 { 0.0 } else { draw.between(0.0, maturity) };
                let rate = draw.between(*pricer.rate_band().start(), 0.25);
                let left = maturity - time;
                let spot =
                    100.0 * (draw.between(-2.0, 2.0) * (volatility * left.sqrt()).min(0.5)).exp();
                let [got, best] = [&pricer, &finest].map(|pricer| quote(pricer, time, rate, spot));
                let mut breach = |field: &str, error: f64| {
                    let place = format!("set {seed} {accuracy:?} at {time}, {rate}, {spot}");
                    breaches.push(format!("{place}: {field} is off by {error:.1e}"));
                };
                let mut warnings = pricer.warnings_at(rate).unwrap().iter();
                count("no warning", warnings.all(|it| it.code != WarningCode::ToleranceNotMet));
                let error = (got.price - best.price).abs() - best.error_estimate;
                if !count("error_estimate", error <= 3.0 * got.error_estimate) {
                    breach("price, against error_estimate,", error);
                }
                let is_met = count("price", error <= 100.0 * tolerance(Engine::Pde, accuracy));
                if !is_met && !warns_of(&got, "price") {
                    breach("price", error);
                }
                if accuracy == Accuracy::Fast {
                    continue;
                }
                let is_steep = is_at_the_floor(&finest, time, rate, &best);
                for (field, error, within) in [
                    ("delta", got.delta - best.delta, 1e-3),
                    ("gamma", got.gamma - best.gamma, (0.1 * best.gamma).max(1e-4)),
                    ("rate_delta", got.rate_delta - best.rate_delta, 0.1 * left.max(0.1)),
                ] {
                    let is_named = warns_of(&got, field) || warns_of(&best, field);
                    count(field, error.abs() <= within || is_steep && is_named);
                    // Each answer may be off by the tolerance, and gamma jumps at the boundary.
                    let is_comparable = field != "gamma" || got.exercise == best.exercise;
                    if error.abs() > 2.0 * within && is_comparable && !is_named {
                        breach(field, error);
                    }
                }
                if finest.boundary(time, rate - 0.02).is_ok_and(|below| below > Some(0.0))
                    && let Some(best) = best.boundary.filter(|&boundary| boundary < 300.0)
                {
                    count("boundary", got.boundary.is_some_and(|got| (got - best).abs() <= 0.2));
                }
            }
        }
    }
    for ((accuracy, what), [holds, fails]) in &tally {
        println!("{accuracy:8} {what:14} fails at {fails} of {} points", holds + fails);
    }
    for (what, most) in MOST_MISSES {
        let [holds, fails] = tally[&("Standard".to_owned(), what)];
        if 1000 * fails > most * (holds + fails) {
            breaches.push(format!("{what} fails at more than {most} points in a thousand"));
        }
    }
    assert!(breaches.is_empty(), "{}", breaches.join("\n"));
}
