//! A closed-form proxy for the price against volatility. It steers the search, and is never an
//! answer.

use crate::model::barone_adesi_whaley::BaroneAdesiWhaley;
use crate::model::black::Black;
use crate::model::gaussian::Decay;
use crate::model::{OptionInMarket, OptionType, Point, Stock};

/// The option at a constant rate, with the variance that a Gaussian rate would add to the stock's.
#[derive(Debug, Clone)]
pub(super) struct AnalyticProxy {
    option_type: OptionType,
    spot: f64,
    correlation: f64,
    /// The yield, with the cash dividends spread over the life.
    dividend_yield: f64,
    /// The yield to maturity.
    rate: f64,
    rate_volatility: f64,
    decay: Decay,
    has_cash_dividends: bool,
    is_gaussian: bool,
    /// What an earlier search has learnt of its error.
    correction: Line,
    /// The price of a put, from the market and the spot.
    formula: fn(Black, f64) -> f64,
}

/// A price that is linear in the volatility.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Line {
    pub(super) intercept: f64,
    pub(super) slope: f64,
}

impl Line {
    pub(super) fn at(&self, volatility: f64) -> f64 {
        self.intercept + self.slope * volatility
    }
}

impl AnalyticProxy {
    /// The proxy has a strike of 1. The point is before the maturity.
    pub(super) fn new(option: &OptionInMarket, point: Point) -> Self {
        let OptionInMarket { contract, market, .. } = option;
        let law = market.rates.law();
        let (mean_reversion, rate_volatility) = law.nearest_gaussian(point.rate);
        let discount = |time: f64| (point.rate * (point.time - time)).exp();
        let dividends = market.value_of_dividends(point.time..contract.maturity, discount);
        let (spot, life) =
            ((point.spot / contract.strike).max(1e-12), contract.maturity - point.time);
        let retained = (1.0 - dividends / contract.strike / spot).max(1e-12);
        let dividend_yield = market.dividend_yield - retained.ln() / life.max(1e-12);
        // Out of the money the premium is small and smooth, and not worth a search for the boundary.
        // Nor does a yield's boundary say anything of a call that is exercised before cash dividends.
        let needs_boundary = contract.payoff(point.spot) > 0.0
            && (contract.option_type == OptionType::Put || dividends == 0.0);
        let mut proxy = Self {
            option_type: contract.option_type,
            spot,
            correlation: market.correlation,
            dividend_yield,
            rate: point.rate,
            rate_volatility,
            decay: Decay::new(mean_reversion, life),
            has_cash_dividends: dividends > 0.0,
            is_gaussian: law.gaussian().is_some(),
            correction: Line::default(),
            formula: if needs_boundary { american_put } else { european_put },
        };
        if let Some(bond) = law.closed_form_bond(point.time, contract.maturity, point.rate) {
            proxy.discount_at(bond.price);
        }
        proxy
    }

    pub(super) fn correct_by(&mut self, line: Line) {
        self.correction.intercept += line.intercept;
        self.correction.slope += line.slope;
    }

    /// Replaces the short rate by the yield of the bond that matures with the option.
    pub(super) fn discount_at(&mut self, bond_price: f64) {
        self.rate = -bond_price.ln() / self.decay.horizon;
    }

    /// The volatility above which the price can only rise.
    ///
    /// The forward price's variance grows at `σ² + 2ρσβg + β²g²` a year, which falls in `σ` below
    /// `−ρβg`. Early exercise can do the same for a positive `ρ`.
    pub(super) fn rising_from(&self) -> f64 {
        self.correlation.abs() * self.rate_volatility * self.decay.duration
    }

    /// Whether no lower volatility can give the same price. A parabola's roots lie either side of its
    /// turn, so the larger is under twice that.
    pub(super) fn is_only_root(&self, volatility: f64) -> bool {
        volatility > 2.5 * self.rising_from()
    }

    /// What exercise pays now.
    pub(super) fn payoff(&self) -> f64 {
        self.option_type.slope() * (self.spot - 1.0)
    }

    /// What the option would pay at maturity if nothing were random, discounted.
    pub(super) fn forward_payoff(&self) -> f64 {
        let discount = |rate: f64| (-rate * self.decay.horizon).exp();
        self.option_type.slope() * (self.spot * discount(self.dividend_yield) - discount(self.rate))
    }

    /// A true lower bound on the price, once [`AnalyticProxy::discount_at`] has been told the bond's.
    pub(super) fn exact_forward_payoff(&self) -> Option<f64> {
        (!self.has_cash_dividends).then(|| self.forward_payoff())
    }

    pub(super) fn price(&self, volatility: f64) -> f64 {
        self.price_by(volatility, self.formula) + self.correction.at(volatility)
    }

    /// As [`AnalyticProxy::exact_forward_payoff`], but closer, and for one volatility.
    pub(super) fn exact_european(&self, volatility: f64) -> Option<f64> {
        (self.is_gaussian && !self.has_cash_dividends)
            .then(|| self.price_by(volatility, european_put))
    }

    /// The price, from a `formula` for a put at a spot.
    fn price_by(&self, volatility: f64, formula: fn(Black, f64) -> f64) -> f64 {
        let stock = Stock {
            volatility,
            correlation: self.correlation,
            dividend_yield: self.dividend_yield,
        };
        let deviation = self.decay.log_spot_variance(stock, self.rate_volatility).sqrt();
        let log_bond = -self.rate * self.decay.horizon;
        let log_retained = -stock.dividend_yield * self.decay.horizon;
        match self.option_type {
            OptionType::Put => formula(Black { log_bond, log_retained, deviation }, self.spot),
            // A call is a put with the roles of stock and cash exchanged.
            OptionType::Call => {
                let exchanged = Black { log_bond: log_retained, log_retained: log_bond, deviation };
                self.spot * formula(exchanged, 1.0 / self.spot)
            }
        }
    }
}

fn european_put(black: Black, spot: f64) -> f64 {
    black.value(1.0, spot).price
}

/// Without interest to earn on the strike, the put is taken to have no early exercise premium.
fn american_put(black: Black, spot: f64) -> f64 {
    if black.log_bond >= 0.0 {
        return european_put(black, spot).max(1.0 - spot);
    }
    BaroneAdesiWhaley::new(black, 1.0).price(spot)
}
