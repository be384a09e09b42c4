//! What Vasicek and Hull-White share: an Ornstein-Uhlenbeck rate, under which the short rate, its
//! integral and the log stock price are jointly normal.

use super::Stock;
use crate::math::lanes::{Lanes, polynomial};

/// How a shock to the short rate accumulates over a horizon `s` while it decays at the rate `κ`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Decay<L = f64> {
    pub(crate) horizon: L,
    /// `g = (1 − e^{−κs})/κ`, the bond's duration.
    pub(crate) duration: L,
    /// `∫g`.
    pub(crate) integral: L,
    /// `∫g²`.
    pub(crate) square_integral: L,
}

impl<L: Lanes> Decay<L> {
    /// The closed forms cancel for small `κs`, so series serve there, and `κ = 0` needs no special case.
    #[inline(always)]
    pub(crate) fn new(mean_reversion: f64, horizon: L) -> Self {
        const SERIES_BELOW: f64 = 0.25;
        let decay = horizon * mean_reversion;
        let integral_series = polynomial(-decay, const { &series(false) }) * horizon * horizon;
        let square_series =
            polynomial(-decay, const { &series(true) }) * horizon * horizon * horizon;

        let inverse = 1.0 / mean_reversion.max(L::TINY);
        let duration = (-(-decay).exp() + 1.0) * inverse;
        let integral = (horizon - duration) * inverse;
        let square_integral = (integral - duration * duration * 0.5) * inverse;

        let limit = horizon.constant(SERIES_BELOW);
        Self {
            horizon,
            duration: decay.if_below(limit, horizon - integral_series * mean_reversion, duration),
            integral: decay.if_below(limit, integral_series, integral),
            square_integral: decay.if_below(limit, square_series, square_integral),
        }
    }

    /// The variance of the short rate at the horizon, for a volatility of 1: `(1 − e^{−2κs})/2κ`.
    #[inline(always)]
    pub(crate) fn rate_variance(&self, mean_reversion: f64) -> L {
        self.duration * (self.duration * (-0.5 * mean_reversion) + 1.0)
    }

    /// The variance of the log forward price of the stock over the horizon.
    #[inline(always)]
    pub(crate) fn log_spot_variance(&self, stock: Stock, rate_volatility: f64) -> L {
        let Stock { volatility, correlation, .. } = stock;
        self.horizon * (volatility * volatility)
            + self.integral * (2.0 * correlation * volatility * rate_volatility)
            + self.square_integral * (rate_volatility * rate_volatility)
    }
}

/// The exact move over `span` years of an Ornstein-Uhlenbeck process whose drift is now `drift`,
/// given a standard normal `shock`.
pub(super) fn increment(
    drift: f64,
    mean_reversion: f64,
    diffusion: f64,
    span: f64,
    shock: f64,
) -> f64 {
    let decay = Decay::new(mean_reversion, span);
    drift * decay.duration + diffusion * decay.rate_variance(mean_reversion).sqrt() * shock
}

/// Taylor coefficients in `−κs`, highest first: `1/(n+2)!` for `∫g / s²`, and
/// `(2ⁿ⁺² − 2)/(n+3)!` for `∫g² / s³`.
const fn series(squared: bool) -> [f64; 12] {
    let mut coefficients = [0.0; 12];
    let (mut n, mut factorial, mut power_of_two) = (0, 2.0, 4.0);
    while n < 12 {
        let next_factorial = factorial * (n + 3) as f64;
        coefficients[11 - n] =
            if squared { (power_of_two - 2.0) / next_factorial } else { 1.0 / factorial };
        (n, factorial, power_of_two) = (n + 1, next_factorial, 2.0 * power_of_two);
    }
    coefficients
}

impl Decay {
    /// The larger of the stock's volatilities for which [`Self::log_spot_variance`] is `variance`, if any is. That
    /// variance is a parabola in it.
    pub(crate) fn volatility_for(
        &self,
        variance: f64,
        correlation: f64,
        rate_volatility: f64,
    ) -> Option<f64> {
        let turn = -correlation * rate_volatility * self.integral / self.horizon;
        let square = turn * turn
            + (variance - rate_volatility.powi(2) * self.square_integral) / self.horizon;
        (square >= 0.0).then(|| turn + square.sqrt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integrals_match_simpsons_rule_on_both_sides_of_the_series_switch() {
        for mean_reversion in [0.0, 1e-8, 0.01, 0.124, 0.126, 1.0, 3.0] {
            let duration = |s: f64| match mean_reversion {
                0.0 => s,
                _ => -(-mean_reversion * s).exp_m1() / mean_reversion,
            };
            let simpson = |power: i32| {
                let at = |step: i32| duration(f64::from(step) / 4000.0).powi(power);
                (0..4000).map(|k| at(2 * k) + 4.0 * at(2 * k + 1) + at(2 * k + 2)).sum::<f64>()
                    / 12e3
            };
            let decay = Decay::new(mean_reversion, 2.0);
            assert!((decay.duration / duration(2.0) - 1.0).abs() < 1e-14);
            assert!((decay.integral / simpson(1) - 1.0).abs() < 1e-12);
            assert!((decay.square_integral / simpson(2) - 1.0).abs() < 1e-12);
        }
    }
}
