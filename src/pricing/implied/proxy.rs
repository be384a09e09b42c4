//! A closed-form proxy for the price against volatility. It steers the search, and is an answer
//! only for a European option with no cash dividends.

use implied_vol::{DefaultSpecialFn, ImpliedBlackVolatility};

use crate::model::barone_adesi_whaley::BaroneAdesiWhaley;
use crate::model::black::Black;
use crate::model::gaussian::Decay;
use crate::model::limits::{MATURITY, VOLATILITY};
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
    is_future: bool,
    may_exercise_now: bool,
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
        // The longest put that expires stands in for the perpetual one.
        let end =
            if contract.is_perpetual() { point.time + MATURITY.high } else { contract.maturity };
        let dividends = market.value_of_dividends(point.time..end, discount);
        let (spot, life) = ((point.spot / contract.strike).max(1e-12), end - point.time);
        let retained = (1.0 - dividends / contract.strike / spot).max(1e-12);
        let dividend_yield = market.dividend_yield - retained.ln() / life.max(1e-12);
        // Out of the money the premium is small and smooth, and not worth a search for the boundary.
        // Nor does a yield's boundary say anything of a call that is exercised before cash dividends.
        let needs_boundary = contract.payoff(point.spot) > 0.0
            && contract.exercise.is_open_from(point.time)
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
            is_future: market.is_future(),
            may_exercise_now: contract.exercise.is_allowed_at(point.time),
            correction: Line::default(),
            formula: if needs_boundary { american_put } else { european_put },
        };
        if let Some(bond) = law.closed_form_bond(point.time, end, point.rate) {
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
        if self.is_future {
            self.dividend_yield = self.rate;
        }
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

    /// What exercise pays now. It is below any price where exercise is not allowed.
    pub(super) fn payoff(&self) -> f64 {
        if self.may_exercise_now { self.option_type.slope() * (self.spot - 1.0) } else { f64::MIN }
    }

    /// What the option would pay at maturity if nothing were random, discounted.
    pub(super) fn forward_payoff(&self) -> f64 {
        let discount = |rate: f64| (-rate * self.decay.horizon).exp();
        self.option_type.slope() * (self.spot * discount(self.dividend_yield) - discount(self.rate))
    }

    /// A true lower bound on the price, once [`AnalyticProxy::discount_at`] has been told the bond's.
    pub(super) fn exact_forward_payoff(&self) -> Option<f64> {
        let moves_with_volatility = self.is_future && self.rising_from() > 0.0;
        (!self.has_cash_dividends && !moves_with_volatility).then(|| self.forward_payoff())
    }

    pub(super) fn price(&self, volatility: f64) -> f64 {
        self.price_by(volatility, self.formula) + self.correction.at(volatility)
    }

    /// As [`AnalyticProxy::exact_forward_payoff`], but closer, and for one volatility.
    pub(super) fn exact_european(&self, volatility: f64) -> Option<f64> {
        (self.is_gaussian && !self.has_cash_dividends)
            .then(|| self.price_by(volatility, european_put))
    }

    /// The volatility at which the European option is worth `price`, with vega there, if the proxy's
    /// formula for it is exact and only one volatility can give that. It is Jäckel's inverse of Black's
    /// formula ("Let's be rational", Wilmott, 2015).
    pub(super) fn european_root(&self, price: f64) -> Option<(f64, f64)> {
        /// A future's forward price moves so little with the volatility that a step gains digits.
        const MOST_STEPS: usize = 12;
        let (life, bond) = (self.decay.horizon, (-self.rate * self.decay.horizon).exp());
        let root = |guess: f64| {
            let black = ImpliedBlackVolatility::builder()
                .option_price(price / bond)
                .forward(self.spot * self.log_retained(guess).exp() / bond)
                .strike(1.0)
                .expiry(life)
                .is_call(self.option_type == OptionType::Call)
                .build()?
                .calculate::<DefaultSpecialFn>()?;
            let of_forward = if self.is_future { 0.0 } else { self.rate_volatility };
            self.decay.volatility_for(black * black * life, self.correlation, of_forward)
        };
        let mut volatility = root(0.0).filter(|_| self.is_gaussian && !self.has_cash_dividends)?;
        if self.is_future && self.rising_from() > 0.0 {
            let mut steps = std::iter::successors(Some((0.0, volatility)), |&(_, last)| {
                Some((last, root(last)?))
            });
            volatility = steps
                .by_ref()
                .take(MOST_STEPS)
                .find(|(before, last)| (last - before).abs() < 1e-12)?
                .1;
        }
        let step = 1e-4 * volatility;
        let [low, high] = [-step, step].map(|step| self.price_by(volatility + step, european_put));
        (VOLATILITY.contains(volatility) && self.is_only_root(volatility) && high > low)
            .then_some((volatility, (high - low) / (2.0 * step)))
    }

    /// As [`Black::log_retained`].
    fn log_retained(&self, volatility: f64) -> f64 {
        let covariance = self.correlation * volatility * self.rate_volatility * self.decay.integral;
        -self.dividend_yield * self.decay.horizon - if self.is_future { covariance } else { 0.0 }
    }

    /// The price, from a `formula` for a put at a spot.
    fn price_by(&self, volatility: f64, formula: fn(Black, f64) -> f64) -> f64 {
        let stock = Stock {
            volatility,
            correlation: self.correlation,
            dividend_yield: self.dividend_yield,
        };
        let of_forward = if self.is_future { 0.0 } else { self.rate_volatility };
        let deviation = self.decay.log_spot_variance(stock, of_forward).sqrt();
        let log_bond = -self.rate * self.decay.horizon;
        let log_retained = self.log_retained(volatility);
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
