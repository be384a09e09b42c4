//! The Vasicek market's closed forms, as the integral equation needs them.

use crate::math::lanes::Lanes;
use crate::model::Stock;
use crate::model::black::{Black, BlackValue};
use crate::model::gaussian::Decay;
use crate::model::vasicek::Vasicek;

/// A put's market and maturity.
#[derive(Debug, Clone)]
pub(super) struct VasicekMarket {
    pub(super) stock: Stock,
    pub(super) rates: Vasicek,
    pub(super) maturity: f64,
}

/// A point of the state space, with a strike of 1.
#[derive(Debug, Clone, Copy)]
pub(super) struct LogState {
    pub(super) time_left: f64,
    pub(super) rate: f64,
    pub(super) log_spot: f64,
}

/// The joint law of the short rate and the log stock price at a later date, under that date's forward
/// measure. With `y` and `z` independent standard normals, the rate is `rate_mean + rate_sd·y`, and the
/// log stock price has risen by `log_growth + tilt·y + conditional_sd·z`.
#[derive(Clone, Copy)]
pub(super) struct ForwardLaw<L> {
    pub(super) bond_price: L,
    /// `−∂ ln P / ∂r`, which is also `∂ log_growth / ∂r`.
    pub(super) duration: L,
    /// `∂ rate_mean / ∂r`.
    pub(super) persistence: L,
    pub(super) rate_mean: L,
    pub(super) rate_sd: L,
    pub(super) log_growth: L,
    pub(super) tilt: L,
    pub(super) conditional_sd: L,
}

/// A claim's value and derivatives. The derivatives in the spot are scaled by it, so all are in
/// price units.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Derivatives<L = f64> {
    pub(super) value: L,
    /// `x v_x`.
    pub(super) spot: L,
    /// `x² v_xx`.
    pub(super) spot_spot: L,
    /// `v_r`.
    pub(super) rate: L,
    /// `x v_rx`.
    pub(super) rate_spot: L,
    /// `v_rr`.
    pub(super) rate_rate: L,
}

impl Derivatives {
    /// Adds the sum over the lanes of `terms`.
    #[inline(always)]
    pub(super) fn add<L: Lanes>(&mut self, terms: &Derivatives<L>) {
        self.value += terms.value.sum();
        self.spot += terms.spot.sum();
        self.spot_spot += terms.spot_spot.sum();
        self.rate += terms.rate.sum();
        self.rate_spot += terms.rate_spot.sum();
        self.rate_rate += terms.rate_rate.sum();
    }
}

impl VasicekMarket {
    /// Makes the market. The quadrature needs a rate with a density, so a rate volatility below
    /// 1e-9 is raised to that. The correlation is lowered to match, which keeps the covariance with
    /// the stock; what is left changes prices by less than 1e-8 of the strike.
    pub(super) fn new(stock: Stock, rates: Vasicek, maturity: f64) -> Self {
        let rate_volatility = rates.rate_volatility.max(1e-9);
        let correlation = stock.correlation * (rates.rate_volatility / rate_volatility);
        Self {
            stock: Stock { correlation, ..stock },
            rates: Vasicek { rate_volatility, ..rates },
            maturity,
        }
    }

    /// The rate's drift, `α(r) = κ(θ − r)`.
    pub(super) fn rate_drift(&self, rate: f64) -> f64 {
        self.rates.mean_reversion * (self.rates.long_run_rate - rate)
    }

    #[inline(always)]
    pub(super) fn forward_law<L: Lanes>(&self, rate: f64, horizon: L) -> ForwardLaw<L> {
        let Vasicek { mean_reversion, rate_volatility, .. } = self.rates;
        let decay = Decay::new(mean_reversion, horizon);
        let duration = decay.duration;
        let log_bond_price = self.rates.log_bond_price(&decay, horizon.constant(rate));
        let log_spot_variance = decay.log_spot_variance(self.stock, rate_volatility);

        let convexity = duration * duration * (0.5 * rate_volatility * rate_volatility);
        let rate_sd = decay.rate_variance(mean_reversion).sqrt() * rate_volatility;
        let covariance = self.stock.correlation * self.stock.volatility * rate_volatility;
        let tilt = (duration * covariance + convexity) / rate_sd;
        ForwardLaw {
            bond_price: log_bond_price.exp(),
            duration,
            persistence: duration * -mean_reversion + 1.0,
            rate_mean: duration * self.rate_drift(rate) + rate - convexity,
            rate_sd,
            log_growth: -log_bond_price
                - horizon * self.stock.dividend_yield
                - log_spot_variance * 0.5,
            tilt,
            conditional_sd: (log_spot_variance - tilt * tilt).sqrt(),
        }
    }

    /// The European put's value and derivatives.
    pub(super) fn european(&self, time_left: f64, rate: f64, log_spot: f64) -> Derivatives {
        let decay = Decay::new(self.rates.mean_reversion, time_left);
        // With the stock's price folded into what it retains, the delta at a spot of 1 is `x v_x`.
        let black = Black {
            log_bond: self.rates.log_bond_price(&decay, rate),
            log_retained: log_spot - self.stock.dividend_yield * time_left,
            deviation: decay.log_spot_variance(self.stock, self.rates.rate_volatility).sqrt(),
        };
        let BlackValue { price, delta: shares, cash_gamma: curvature, bonds } =
            black.value(1.0, 1.0);
        Derivatives {
            value: price,
            spot: shares,
            spot_spot: curvature,
            rate: -decay.duration * bonds,
            rate_spot: decay.duration * curvature,
            rate_rate: decay.duration * decay.duration * (bonds + curvature),
        }
    }

    /// `∂v/∂t` of a claim that is held, from the pricing equation that its formula satisfies.
    pub(super) fn theta(&self, rate: f64, claim: &Derivatives) -> f64 {
        let Stock { volatility, correlation, dividend_yield, .. } = self.stock;
        let rate_volatility = self.rates.rate_volatility;
        rate * claim.value
            - (rate - dividend_yield) * claim.spot
            - self.rate_drift(rate) * claim.rate
            - 0.5 * volatility * volatility * claim.spot_spot
            - correlation * volatility * rate_volatility * claim.rate_spot
            - 0.5 * rate_volatility * rate_volatility * claim.rate_rate
    }
}

#[cfg(test)]
mod tests {
    use crate::engine::integral::fixtures::market;

    #[test]
    fn forward_law_prices_the_stock_and_the_forward_rate() {
        let (market, horizon, step) = (market(0.03), 4.0, 1e-4);
        let law = market.forward_law(0.02, horizon);
        let variance = law.tilt * law.tilt + law.conditional_sd * law.conditional_sd;
        let stock = law.bond_price * (law.log_growth + 0.5 * variance).exp();
        assert!((stock - (-0.03 * horizon).exp()).abs() < 1e-14);
        let log_bond = |horizon: f64| market.forward_law(0.02, horizon).bond_price.ln();
        let forward_rate = (log_bond(horizon - step) - log_bond(horizon + step)) / (2.0 * step);
        assert!((law.rate_mean - forward_rate).abs() < 1e-9);
    }

    #[test]
    fn european_puts_derivatives_satisfy_the_pricing_equation() {
        let (market, step) = (market(0.03), 1e-5);
        let put = |time_left: f64| market.european(time_left, 0.02, -0.1);
        let theta = (put(0.8 - step).value - put(0.8 + step).value) / (2.0 * step);
        assert!((market.theta(0.02, &put(0.8)) - theta).abs() < 1e-9);
    }
}
